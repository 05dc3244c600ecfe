// Some cell of a is larger than the next: the clauses come from one grammar rule.
//
// The variable and the grammar are those of the second sample input in Attie, Zaraket, Noureddine and El-Hariri,
// "Specification Construction Using Behaviors, Equivalences, and SMT Solvers".
theory not-sorted {
  int[] a;
  exists 1;
  ops 3;
  grammar { (a, a, <=); }
}
