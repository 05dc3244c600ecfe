// e is in a, between left and right: the clauses come from a grammar, with one hidden index.
//
// The variables and the grammar are those of the first sample input in Attie, Zaraket, Noureddine and El-Hariri,
// "Specification Construction Using Behaviors, Equivalences, and SMT Solvers".
theory eina {
  int[] a;
  int left, right, e;
  exists 1;
  ops 1;
  grammar { (a, left, bound); (a, right, bound); (a, e, =); }
}
