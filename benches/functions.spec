// What the guided benchmark is to recover from the variables alone, one theory a line. All are model-written.
// The functions are of the kinds in CloverBench, ACSL by Example and MBPP-DFY.

// Textbook functions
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

// Written later
theory celsius { in int f; out int r; ensures r == (f - 32) * 5 / 9; }
theory minutes_of_day { in int h, m; out int r; requires 0 <= h < 24 and 0 <= m < 60; ensures r == 60 * h + m; }
theory round_down { in nat n; out nat r; ensures r == n - n % 8; }
theory discount { in nat price; out nat r; ensures r == (if price >= 200 then price - 20 else price); }
theory sign { in int x; out int r; ensures r == (if x > 0 then 1 else if x < 0 then -1 else 0); }
theory subtract_saturating { in u16 x, y; out u16 r; ensures r == max(x - y, 0); }
theory divide_checked { in int x, y; out option<int> r; ensures r == (if y == 0 then none else some(x / y)); }
theory is_teen { in nat age; out bool r; ensures r <==> 13 <= age <= 19; }
theory spread { in int[] a; out int r; requires a.size > 0; ensures r == max(a) - min(a); }
theory mean { in nat[] a; out nat r; requires a.size > 0; ensures r == sum(a) / a.size; }
theory dot { in int[] a, b; out int r; requires a.size == b.size; ensures r == (sum i in 0..a.size: a[i] * b[i]); }
theory count_between { in int[] a; in int lo, hi; out int r; ensures r == (count x in a: lo <= x <= hi); }
theory count_rises { in int[] a; out int r; ensures r == (count i in 1..a.size: a[i - 1] < a[i]); }
theory running_total { in int[] a; out int[] r; ensures r == [sum(a[..i + 1]) for i in 0..a.size]; }
theory differences { in int[] a; out int[] r; ensures r == [a[i + 1] - a[i] for i in 0..a.size - 1]; }
theory zero_negatives { inout int[] a; ensures a == [max(x, 0) for x in old(a)]; }
theory places_of { in int[] a; in int v; out int[] r; ensures r == [i for i in 0..a.size where a[i] == v]; }
theory remove_at { in int[] a; in nat k; out int[] r; requires k < a.size; ensures r == a[..k] + a[k + 1..]; }
theory last_or_none { in int[] a; out option<int> r; ensures r == (if a.size == 0 then none else some(a[a.size - 1])); }
theory without_spaces { in string s; out string r; ensures r == [c for c in s where c != ' ']; }
theory ends_with { in string s; in char c; out bool r; ensures r <==> s.size > 0 and s[s.size - 1] == c; }
theory has_digit { in string s; out bool r; ensures r <==> (exists c in s: '0' <= c <= '9'); }
theory lengths { in string[] words; out nat[] r; ensures r == [w.size for w in words]; }
theory row_sums { in int[][] m; out int[] r; ensures r == [sum(row) for row in m]; }
theory only_in_first { in set<int> s, t; out nat r; ensures r == (s - t).size; }
theory look_up { in map<int, int> m; in int k; out int r; ensures r == (if k in m then m[k] else 0); }
theory ordered_pair { in int x, y; out (int, int) r; ensures r == (min(x, y), max(x, y)); }
theory peaks { in int[] a; out int r; ensures r == (count i in 1..a.size - 1: a[i - 1] < a[i] and a[i + 1] < a[i]); }
theory best_gain { in int[] a; out int r; requires a.size > 0; ensures r == (max j in 0..a.size, i in 0..=j: a[j] - a[i]); }
theory word_count { in string s; out int r; ensures r == (count i in 0..s.size: s[i] != ' ' and (i == 0 or s[i - 1] == ' ')); }
