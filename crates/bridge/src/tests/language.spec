// Each kind of sort and of term, as contracts use them. Each paragraph of this file stands alone.
theory saturate { u8 x; i16 y; usize at; nat n; out u8 r; ensures r == min(255, max(0, x + y)) or r == bit_xor(x, shr(at, n % 4)); }

theory truncate { i32 x, y; out i32 q, r; requires y != 0; ensures q == quot(x, y) or r == rem(x, y) + bit_and(x, y) - bit_or(x, 3); }

theory powers { int x; nat n; u128 wide; i128 signed; ensures let k = n % 5: pow(x, k) < shl(wide, k) + signed or x / gcd(x, n) > 1; }

def narrow(u128 x, i128 y) = x > y;
theory widest { int x, y; ensures narrow(x, y * 2); }

def fib(nat n): nat = if n < 2 then n else fib(n - 1) + fib(n - 2);
theory fibonacci { int n; out nat r; ensures r <= fib(n % 10 - 1); }

def total(int[] a, nat n): int = if n == 0 then 0 else total(a, n - 1) + a[n - 1];
def upward(int[] a, int i): bool = i >= a.size - 1 or (a[i] <= a[i + 1] and upward(a, i + 1));
theory prefix { int[] a; int k; ensures total(a, k) > 2 or upward(a, 0); }

def euclid(nat x, nat y): nat = if y == 0 then x else euclid(y, x % y);
def runs(int[] a): nat = if a.size < 2 then a.size else runs(a[1..]) + (if a[0] == a[1] then 0 else 1);
theory measures { nat x, y; int[] a; ensures euclid(x, y) <= runs(a); }

def distance(string s, string t): nat =
  if s == "" or t == "" then s.size + t.size else min([distance(s[1..], t), distance(s, t[1..])]) + 1;
theory near { string s, t; ensures distance(s, t) < 4; }

def even(nat n): bool = n == 0 or odd(n - 1);
def odd(nat n): bool = n != 0 and even(n - 1);
theory parity { int n; ensures even(n % 7); }

def digits(nat n): string = (if n < 10 then [] else digits(n / 10)) + ['0' + n % 10];
theory decimal { int n; string s; ensures digits(n).size <= s.size or s == "a\"\\ or {$x}" or s + "é\n" == digits(n); }

theory rotate { inout int[] a; nat k; requires k <= a.size; ensures a == old(a)[k..] + old(a)[..k] or a == reverse(old(a))[0 := k]; }

theory retain { inout resizable int[] a; int floor; ensures a == [x for x in old(a) where x > floor] or a.size < old(a).size; }

theory squares { nat n; out int[] r; ensures r == [i * i for i in 0..n % 4]; ensures n % 4 > 0 ==> r[0] == 0; }

theory folds {
  u8[] a; bool[] flags; out int r;
  ensures r <= (sum x in a where x > 1: x * x) + (count f in flags: f) + (product i in 0..a.size, j in 0..i: a[j] % 2 + 1);
  ensures r in a or r in {1, 2} or r > (max x in a: x - 1) or r == min(a) + sum(a) - count(a, 1) + product(a);
}

theory ragged { int[][] rows; string[] words; ensures [x for row in rows, x in row].size > 2 or sort(words) == words or min(rows) == []; }

theory sets { set<int> s, t; set<string> tags; ensures s * t <= s - {1} + {2} and sum(s) >= (s + t).size or "a" in tags or s < t; }

theory bags { int[] a, b; ensures multiset(a) * multiset(b) <= multiset(a) - multiset([1]) + multiset(b[..1]); }

theory tally {
  inout map<char, nat> m; char c; map<(int, bool), option<string>> odd;
  ensures m == old(m)[c := old(m)[c] + 1] or m.keys <= old(m).keys or {m[k]: k for k in m}.size < odd.values.size;
}

theory first { option<(nat, string)> o; (int, int[]) p; out option<u8> r; ensures r == none or r.value == o.value.0 or p == (r.value, []); }

theory unsorted { bool[] flags; ensures let e = []: flags == e or [none, some(true)][flags.size] != none; }

// Names that a target's own helpers, types and built-ins would like.
def tuple(int[] slice): int[] = if slice == [] then [] else tuple(slice[1..]) + [slice[0]];
def inverse(int n): int = if n <= 0 then 1 / n else inverse(n - 1);
def inverse_defined(int n) = n > 1;
theory dict {
  int[] reverse, cells; int gcd, pow, KNOWN, Some, collected, low; u8 u8; option<int> None; map<int, int> cell;
  ensures tuple(reverse) == reverse(cells) or gcd(gcd, u8) == pow(pow, 2) + KNOWN or None == some(Some) or cell[low] == 1;
  ensures [collected + low for end in cells] != cells or inverse(low % 3) > 0 or inverse_defined(low);
}
