// Things that people name. The search may call these, as it may call the user's own definitions.

def is_digit(char c) = '0' <= c <= '9';
def is_lower(char c) = 'a' <= c <= 'z';
def is_upper(char c) = 'A' <= c <= 'Z';
def is_letter(char c) = 'a' <= c <= 'z' or 'A' <= c <= 'Z';
def is_vowel(char c) = c in "aeiouAEIOU";
def to_lower(char c): int = if 'A' <= c <= 'Z' then c + 32 else c;
def to_upper(char c): int = if 'a' <= c <= 'z' then c - 32 else c;

def is_prime(int n) = n > 1 and (forall d in 2..n: n % d != 0);
def factorial(nat n): nat = if n == 0 then 1 else n * factorial(n - 1);
def digits(nat n): int[] = if n < 10 then [n] else digits(n / 10) + [n % 10];
def binary_digits(nat n): int[] = if n < 2 then [n] else binary_digits(n / 2) + [n % 2];

def ascending(int[] a) = forall i in 0..a.size - 1: a[i] <= a[i + 1];
def all_different(int[] a) = forall j in 0..a.size, i in 0..j: a[i] != a[j];
def without_repeats(int[] a): int[] = [a[i] for i in 0..a.size where a[i] not in a[..i]];

theory library {
  int x;
  vocabulary {
    is_digit(x); is_lower(x); is_upper(x); is_letter(x); is_vowel(x); to_lower(x) == to_upper(x);
    is_prime(x); factorial(x) in digits(x) + binary_digits(x);
    ascending([x]); all_different(without_repeats([x]));
  }
}
