// rv is a place of e in a between left and right, or -1 if there is none: built on the predicate eina.
//
// The variables and the grammar are those of the third sample input in Attie, Zaraket, Noureddine and El-Hariri,
// "Specification Construction Using Behaviors, Equivalences, and SMT Solvers".

def eina(int[] a, int left, int right, int e) =
  0 <= left <= right < a.size and (exists i in left..=right: a[i] == e);

theory ls-post {
  int[] a;
  int left, right, e, rv;
  bool eina(a, left, right, e);
  ops 1;
  grammar { (a, left, bound); (a, right, bound); (a, rv, index); (a, e, =); }
}
