// What the guided benchmark is to recover from the variables alone, one theory a line. All are model-written.
// The functions are of the kinds in CloverBench, ACSL by Example and MBPP-DFY.

// Used in tuning
theory absolute { in int x; out int r; ensures r >= 0 and (r == x or r == -x); }
theory average { in int x, y; out int r; ensures r == (x + y) / 2; }
theory median { in int x, y, z; out int r; ensures r == x + y + z - min(x, min(y, z)) - max(x, max(y, z)); }
theory square_root { in int n; out int r; requires n >= 0; ensures r >= 0 and r * r <= n < (r + 1) * (r + 1); }
theory exchange { inout int x, y; ensures x == old(y) and y == old(x); }
theory last_digit { in int n; out int r; requires n >= 0; ensures r == n % 10; }
theory same { in int x, y; out bool r; ensures r <==> x == y; }
theory first_place { in int[] a; in int v; out int k; ensures if contains(a, v) then first_index(a, v, k) else k == -1; }
theory last_place { in int[] a; in int v; out int k; ensures if contains(a, v) then last_index(a, v, k) else k == -1; }
theory binary_search { in int[] a; in int v; out int k; requires sorted(a); ensures if contains(a, v) then a[k] == v else k == -1; }
theory upper_bound { in int[] a; in int v; out int k; requires sorted(a); ensures (k == 0 or a[k - 1] <= v) and (k == a.size or a[k] > v); }
theory least { in int[] a; out int m; requires a.size > 0; ensures min_of(a, m); }
theory place_of_greatest { in int[] a; out int k; requires a.size > 0; ensures max_of(a, a[k]); }
theory sorted_until { in int[] a; out int k; ensures sorted_in(a, 0, k) and (k == a.size or a[k - 1] > a[k]); }
theory occurrences { in int[] a; in int v; out int n; ensures n == count(a, v); }
theory all_distinct { in int[] a; out bool r; ensures r <==> distinct(a); }
theory is_heap { in int[] a; out bool r; ensures r <==> max_heap(a); }
theory is_prefix { in int[] a, b; out bool r; ensures r <==> prefix(a, b); }
theory is_subset { in int[] a, b; out bool r; ensures r <==> subset(a, b); }
theory has_step { in int[] a; out bool r; ensures r <==> (exists i in 1..a.size: a[i] == a[i - 1] + 1); }
theory sort_down { inout int[] a; ensures descending(a) and perm(a, old(a)); }
theory mirror { in int[] a; out int[] b; ensures reversed(a, b); }
theory join { in int[] a, b; out int[] c; ensures c.size == a.size + b.size and prefix(a, c) and suffix(b, c); }
theory products { in int[] a, b; out int[] c; requires a.size == b.size; ensures c.size == a.size and (forall i in 0..a.size: c[i] == a[i] * b[i]); }
theory replace { inout int[] a; in int x, y; ensures forall i in 0..a.size: a[i] == (if old(a)[i] == x then y else old(a)[i]); }
theory store { inout int[] a; in int k, v; requires 0 <= k < a.size; ensures a[k] == v and equal_outside(a, old(a), k, k + 1); }
theory remove_at { in int[] a; in int k; out int[] b; requires 0 <= k < a.size; ensures b.size == a.size - 1 and (forall i in 0..b.size: b[i] == a[if i < k then i else i + 1]); }
theory running_sums { in int[] a; out int[] b; ensures b.size == a.size and (forall i in 0..a.size: b[i] == a[i] + (if i > 0 then b[i - 1] else 0)); }
theory slice { in int[] a; in int lo, hi; out int[] b; requires 0 <= lo <= hi <= a.size; ensures b.size == hi - lo and occurs_at(b, a, lo); }
theory two_sum { in int[] a; in int t; out int i, j; requires exists p in 0..a.size, q in 0..p: a[p] + a[q] == t; ensures i < j and a[i] + a[j] == t; }

// Written later
theory perimeter { in int w, h; out int r; requires w > 0 and h > 0; ensures r == 2 * (w + h); }
theory saturating_difference { in int x, y; out int r; requires x >= 0 and y >= 0; ensures r == max(x - y, 0); }
theory divides { in int d, n; out bool r; requires d > 0; ensures r <==> n % d == 0; }
theory round_up_to_even { in int x; out int r; ensures r == x + x % 2; }
theory first_greater { in int[] a; in int v; out int k; ensures (k == a.size or a[k] > v) and (forall i in 0..k: a[i] <= v); }
theory last_nonzero { in int[] a; out int k; ensures (k == -1 or a[k] != 0) and (forall i in k + 1..a.size: a[i] == 0); }
theory place_of_a_zero { in int[] a; out int k; requires contains(a, 0); ensures a[k] == 0; }
theory greatest_of_prefix { in int[] a; in int n; out int m; requires 1 <= n <= a.size; ensures contains_in(a, 0, n, m) and (forall i in 0..n: a[i] <= m); }
theory strictly_falling { in int[] a; out bool r; ensures r <==> descending(a) and distinct(a); }
theory all_in_range { in int[] a; in int lo, hi; out bool r; ensures r <==> all_within(a, lo, hi); }
theory is_reverse { in int[] a, b; out bool r; ensures r <==> reversed(a, b); }
theory zero_negatives { inout int[] a; ensures forall i in 0..a.size: a[i] == max(old(a)[i], 0); }
theory pairwise_least { in int[] a, b; out int[] c; requires a.size == b.size; ensures c.size == a.size and (forall i in 0..a.size: c[i] == min(a[i], b[i])); }
theory prepend { in int[] a; in int v; out int[] b; ensures b.size == a.size + 1 and b[0] == v and suffix(a, b); }
theory every_other { in int[] a; out int[] b; ensures b.size == (a.size + 1) / 2 and (forall i in 0..b.size: b[i] == a[2 * i]); }
