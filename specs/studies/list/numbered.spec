// Linked list, level 3: rank counts the nodes before each node, which rules out a ring.
theory numbered {
  int[] prev, rank;
  forall int i;
  assume prev.size == rank.size;
  vocabulary {
    0 <= i;
    i < prev.size;
    prev[i] == -1;
    rank[i] == 0;
    rank[i] == rank[prev[i]] + 1;
  }
  ensures forall i in 0..prev.size: prev[i] == -1 ==> rank[i] == 0;
  ensures forall i in 0..prev.size: prev[i] != -1 ==> 0 <= prev[i] < rank.size and rank[i] == rank[prev[i]] + 1;
  status exact up to 6;
}
