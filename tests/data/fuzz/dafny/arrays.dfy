predicate Sorted(a: array<int>, lo: nat, hi: nat)
  requires lo <= hi <= a.Length
  reads a
{
  forall i, j :: lo <= i < j < hi ==> a[i] <= a[j]
}

// Sorts the first n cells.
method Sort(a: array?<int>, n: nat) returns (moved: bool)
  requires a != null && n <= a.Length
  modifies a
  ensures multiset(a[..]) == multiset(old(a[..])) /* the same cells */
  ensures moved <==> exists k | 0 <= k < n :: a[k] != old(a[k])
  ensures Sorted(a, 0, n)
  decreases n
{
}
