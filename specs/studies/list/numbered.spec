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
  ensures forall i in 0..prev.size: rank[i] == 0 or (0 <= prev[i] < rank.size and rank[i] == rank[prev[i]] + 1);
  ensures forall i in 0..rank.size: prev[i] == -1 or rank[i] != 0;
  status exact up to 6;
}
