theory not-sorted { int [] a; int x; exists int i; vocabulary { a[i] > a[i + 1]; 0 <= i; } ensures exists j. 0 ≤ j ∧ j < |a| - 1 && !(a[j] ≤ x); }
theory mix {
  inout int[] a; inout int k; in bool p; in char c; out string s; forall 1;
  requires p <==> k % 3 != abs(-k) * 2 || c = 'x';
  ensures perm(a, old(a)) ⇒ (if p then sum(a) else count(a, old(k))) >= min(k, max(len(s), 0));
  ensures ∀ i in 0..a.size, j in i..=k: a[i] - old(a[j]) ≠ 0 ∨ s[i] == '\n' or false;
  ensures sorted(a) and not-sorted(a, k) ==> true;
}
