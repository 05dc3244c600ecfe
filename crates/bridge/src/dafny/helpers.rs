//! Dafny's words, and the functions that an export may come with.

use logic::Facts;

use super::slices::with_slices;
use crate::Format;
use crate::shared::idioms::with_all_pairs;
use crate::shared::module::Target;

pub const TARGET: Target = Target {
    format: Format::Dafny,
    reserved: RESERVED,
    helpers: HELPERS,
    adapt: |_, body| with_slices(&with_all_pairs(&body), &Facts::default()),
};

const RESERVED: &str = "abstract allocated array array# as assert assigned assume bool break bv# by calc case char class \
    codatatype colemma comethod const constructor continue copredicate datatype decreases default downto else ensures \
    exists expect export extends false for forall fp# free fresh function ghost greatest hide if imap import in include \
    inductive int invariant is iset iterator label least lemma map match method modifies modify module multiset nameonly \
    nat new newtype nonincreases null object old older opaque opened ORDINAL parallel predicate print protected provides reads real \
    refines replaceable replaces requires return returns reveal reveals seq set static string then this to trait true twostate type \
    unchanged var where while witness yield yields Main abs count min max sum";

const HELPERS: &[(&str, &str)] = &[
    ("Option", "datatype $Option<T> = $None | $Some(value: T)\n"),
    ("count", "function $count<T(==)>(s: seq<T>, v: T): int\n{\n  multiset(s)[v]\n}\n"),
    ("abs", "function $abs(x: int): int\n{\n  if x < 0 then -x else x\n}\n"),
    ("min", "function $min(x: int, y: int): int\n{\n  if x < y then x else y\n}\n"),
    ("max", "function $max(x: int, y: int): int\n{\n  if x < y then y else x\n}\n"),
    ("sum", "function $sum(s: seq<int>): int\n{\n  if |s| == 0 then 0 else $sum(s[..|s| - 1]) + s[|s| - 1]\n}\n"),
    (
        "codes",
        "function $codes(s: string): seq<int>
  ensures |$codes(s)| == |s|
  ensures forall i :: 0 <= i < |s| ==> $codes(s)[i] == s[i] as int
{
  if |s| == 0 then [] else $codes(s[..|s| - 1]) + [s[|s| - 1] as int]
}
",
    ),
    ("members", "function $members<T>(s: seq<T>): set<T>\n{\n  set x | x in s\n}\n"),
    (
        "listed",
        "function $listed<T>(s: multiset<T>): seq<T>
  ensures |$listed(s)| == |s|
{
  if s == multiset{} then [] else var x :| x in s; [x] + $listed(s - multiset{x})
}
",
    ),
    (
        "mapped",
        "function $mapped<K, V>(s: seq<(K, V)>): map<K, V>
{
  if |s| == 0 then map[] else $mapped(s[..|s| - 1])[s[|s| - 1].0 := s[|s| - 1].1]
}
",
    ),
];
