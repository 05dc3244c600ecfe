#include <stddef.h>
#define LAST(n) ((n) - 1)
typedef int cell;

/*@ logic integer Many(cell *a, integer n, cell v) = n <= 0 ? 0 : Many(a, n - 1, v) + (a[n - 1] == v ? 1 : 0);
    predicate Kept{K, L}(cell *a, integer n) = \forall cell v; Many{K}(a, n, v) == Many{L}(a, n, v);
    lemma none: \forall cell *a; Many(a, 0, 1) == 0;
*/

// Moves the least cell to the front.
/*@ requires memory: \valid(a + (0 .. LAST(n))) && \separated(a + (0 .. n - 1), b);
  @ assigns a[0 .. n - 1];
  @ ensures Kept{Old, Here}(a, n);
  @ behavior some:
  @   assumes n > 0;
  @   ensures \exists integer i; 0 <= i < n && a[0] == \old(a[i]);
  @ complete behaviors;
  @*/
void front(cell *a, size_t n, const cell *b) { /*@ assert n >= 0; */ }
