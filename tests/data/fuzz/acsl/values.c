#if defined(WIDE) && WIDE > 1
typedef long number;
#else
typedef unsigned short number;
#endif
typedef struct { number low, high; } pair;

//@ requires c != '\n'; ensures \result <==> (unsigned char)c \in (48 .. 0x39);
_Bool is_digit(char c);

/*@ requires \valid_read(p); assigns \nothing;
    ensures \let m = \max(*p, 1); \result.high == m / 2 % 7 + \sum(0, 3, \lambda integer k; k << 1);
*/
pair split(const number *p);
