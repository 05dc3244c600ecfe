// Each variable is named by a word that a later language gave a meaning.
theory words {
  in int[] set;
  in int nat, none, let;
  out int where;
  requires 0 <= nat < set.size;
  vocabulary {
    where == set[nat] + none;
    exists i in 0..let: set[i] == where;
  }
  ensures where == set[nat] + none;
  status exact;
}
