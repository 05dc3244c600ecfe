// Names that are keywords or built-ins. Each paragraph of this file stands alone.
def type(int method, int[] seq) = 0 <= method < seq.size and seq[method] > 0;
theory find-it {
  in int[] len; in int sum, type, method, self, lambda, int, div, array2, _, None; out int result;
  requires len.size > 0 and type(type, len);
  ensures result == sum(len) + sum + method - self * lambda + int + div + array2 + _ + None or (exists range in 0..sum: len[range] < 0);
}

theory sorted { int[] a, b; bool sorted(a); ensures sorted(a) or perm(a, b); }

theory all { int[] any; int len, len_; ensures forall abs in 0..any.size: abs(any[abs]) >= len - len_; }

// Names that would become one.
def größer-als(int ä, int a, int α, int x², int x2) = ä > a or α + x² > x2;
theory größe { inout int x; int old_x, ﬁ, fi; inout int[] a; int a_size; ensures größer-als(x, old(x), old_x, ﬁ, fi) or a[a_size] == old(a[0]); }

theory shadow { int n; int[] a; ensures forall i in 0..n: exists i in i..a.size: forall i in 0..=i: a[i] >= 0; }

theory divide { int x, y; out int q, r; requires y != 0; ensures q == x / y or r == x % y; ensures x / -2 + x % -2 != x / 2 + x % 3; }

// A read that only the precondition keeps in range.
theory get { int[] a; int k; out int r; requires 0 <= k < a.size; ensures not (r == a[k]) ==> a[k - 1] != r; }

theory sort { inout int[] a; ensures sorted(a); ensures perm(a, old(a)); }

def same(int[] s, int[] t, int k) = s[k] == t[k];
theory swap {
  inout int[] a, b; inout int k; out bool moved;
  requires 0 <= k < a.size <= b.size;
  ensures moved <==> not same(a, old(b), old(k));
  ensures old(a)[a[k]] <= old(b[a[k]]) or sorted(old(a)) or count(old(a), k) > sum(b) or old(a)[k] == 0;
}

theory copy { int[] a; out int[] b, rest; ensures b == a or rest.size > 1; }

theory reverse { int[] a; out int[] b; ensures b.size == a.size; ensures forall i in 0..a.size: b[i] == a[a.size - 1 - i]; }

def is-blank(char c) = c == ' ' or c == '\n' or c == '\'' or c == '\\' or c == '@' or c == '"' or c == '\u{1}';
theory upper {
  string s; char pad; inout string t; out char last;
  ensures forall i in 0..s.size: if 'a' <= s[i] <= 'z' then t[i] == s[i] - 32 else is-blank(s[i]) or t[i] == pad;
  ensures count(s, pad) > 0 or perm(t, old(t)) or 0 <= last <= pad;
}

theory mixed-text { string s; int[] a; char c; ensures sorted(s) or perm(s, a) or sum(s) > c or s[0] == 'é'; }

def either(bool p, int x) = p or x > 0;
def rank(int[] a, int k) = if sorted(a) then a[k] else if (exists i in 0..k: a[i] == k) then 1 else -1;
def parent(int i) = (i - 1) / 2;
def two() = 2;
theory layers { int[] a; int k; bool p; ensures either(sorted(a), rank(a, k)) <==> p or a[parent(k)] == two(); }

theory constants { int Unused; ensures forall i in 0..3: i * 2000000000 * 2 >= 0 and 2000000000 + 2000000000 > abs(-1); }

theory empty { ensures true; }
