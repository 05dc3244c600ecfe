//! The operator table. A row says how an operator is written, its sorts, its meaning, when it is undefined, and how to
//! say it with other operators.

use super::Level::{Compare, Product, Sum};
use super::Meaning::{Arithmetic, Control, Growing, Quick, Whole};
use super::Notation::{Field, Function, Infix, Postfix, Special};
use super::signature::Shape::{
    Array, Bool, Entry, Map, Members, Multiset, Number, Optional, Set, Sized, T, U, Unordered,
};
use super::signature::Signature::{self, Fixed, Many};
use super::{Meaning, Notation, Relation, Row, lists, requirements as needs};
use crate::{Int, Term, Value};

const ARITHMETIC: Signature = Fixed(&[Number, Number], Number);

const fn row(notation: Notation, signature: Signature, meaning: Meaning) -> Row {
    Row { notation, signature, meaning, requires: None, definition: None }
}

impl Row {
    const fn requiring(self, requires: fn(&[Term]) -> Term) -> Row {
        Row { requires: Some(requires), ..self }
    }

    const fn defined_as(self, definition: &'static str) -> Row {
        Row { definition: Some(definition), ..self }
    }
}

/// Multiplying takes a step for each pair of words, and a power as long as squaring its result would.
fn steps_of_power(base_bits: u64, exponent: &Int) -> u64 {
    let bits = exponent.index().map_or(if exponent.is_negative() { 0 } else { u64::MAX }, |n| n as u64);
    (bits.saturating_mul(base_bits) / 64).saturating_pow(2)
}

macro_rules! operators {
    ($($(#[$doc:meta])* $name:ident => $row:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Op {
            $($(#[$doc])* $name,)*
            /// Never between two Booleans, which `Iff` compares.
            Compare(Relation),
            /// A part of a tuple, from 0.
            Field(u8),
        }

        impl Op {
            pub(super) const PLAIN: &[Op] = &[$(Op::$name),*];

            #[inline]
            pub(crate) fn row(self) -> &'static Row {
                match self {
                    $(Op::$name => const { &$row },)*
                    Op::Compare(_) => const { &row(Special, Fixed(&[T, T], Bool), Whole(|_| None)) },
                    Op::Field(_) => const { &row(Special, Fixed(&[], T), Quick(|_| None)) },
                }
            }
        }
    };
}

operators! {
    Cell => row(Postfix(&["[", "]"]), Fixed(&[Array(&T), Number], T), Quick(lists::cell)).requiring(needs::index),
    Size => row(Field("size"), Fixed(&[Sized], Number), Quick(|x| Some(Value::int(x[0].cells().len() as i64)))),
    Sum => row(Function("sum"), Fixed(&[Members(&Number)], Number), Whole(lists::sum))
        .defined_as("if x.size == 0 then 0 else sum(x[..x.size - 1]) + x[x.size - 1]"),
    Count => row(Function("count"), Fixed(&[Members(&T), T], Number), Whole(lists::count))
        .defined_as("if x.size == 0 then 0 else count(x[..x.size - 1], y) + (if x[x.size - 1] == y then 1 else 0)"),
    Perm => row(Function("perm"), Fixed(&[Array(&T), Array(&T)], Bool), Whole(lists::perm))
        .defined_as("x.size == y.size and (forall v in x: count(x, v) == count(y, v))"),

    Neg => row(Special, Fixed(&[Number], Number), Quick(|x| Some(x[0].number()?.negated().into()))),
    Abs => row(Function("abs"), Fixed(&[Number], Number), Quick(|x| Some(x[0].number()?.abs().into())))
        .defined_as("if x < 0 then -x else x"),
    Add => row(Infix("+", Sum), ARITHMETIC, Arithmetic(|x, y| Some(x.plus(y)))),
    Sub => row(Infix("-", Sum), ARITHMETIC, Arithmetic(|x, y| Some(x.minus(y)))),
    Mul => row(Infix("*", Product), ARITHMETIC, Arithmetic(|x, y| Some(x.times(y)))),
    /// Euclidean.
    Div => row(Infix("/", Product), ARITHMETIC, Arithmetic(Int::quotient)).requiring(needs::divisor),
    Mod => row(Infix("%", Product), ARITHMETIC, Arithmetic(Int::remainder)).requiring(needs::divisor),
    Min => row(Function("min"), ARITHMETIC, Arithmetic(|x, y| Some(x.min(y).clone())))
        .defined_as("if x < y then x else y"),
    Max => row(Function("max"), ARITHMETIC, Arithmetic(|x, y| Some(x.max(y).clone())))
        .defined_as("if x < y then y else x"),
    /// Towards zero.
    Quot => row(Function("quot"), ARITHMETIC, Arithmetic(Int::truncated_quotient))
        .requiring(needs::divisor)
        .defined_as("if x >= 0 then x / y else -(-x / y)"),
    Rem => row(Function("rem"), ARITHMETIC, Arithmetic(Int::truncated_remainder))
        .requiring(needs::divisor)
        .defined_as("if x >= 0 then x % y else -(-x % y)"),
    Gcd => row(Function("gcd"), ARITHMETIC, Arithmetic(|x, y| Some(x.gcd(y))))
        .defined_as("if y == 0 then abs(x) else gcd(y, x % y)"),
    Pow => row(Function("pow"), ARITHMETIC, Growing(Int::power, |x, y| steps_of_power(if x.bits() > 1 { x.bits() } else { 0 }, y)))
        .requiring(needs::exponent)
        .defined_as("if y == 0 then 1 else x * pow(x, y - 1)"),
    Shl => row(Function("shl"), ARITHMETIC, Growing(Int::shifted_left, |x, y| steps_of_power(x.bits().min(1), y)))
        .requiring(needs::exponent)
        .defined_as("if y == 0 then x else 2 * shl(x, y - 1)"),
    Shr => row(Function("shr"), ARITHMETIC, Arithmetic(Int::shifted_right))
        .requiring(needs::exponent)
        .defined_as("if y == 0 then x else shr(x / 2, y - 1)"),
    BitAnd => row(Function("bit_and"), ARITHMETIC, Arithmetic(|x, y| Some(x.bit_and(y)))).defined_as(
        "if x == 0 or y == 0 then 0 else if x == -1 then y else if y == -1 then x
         else 2 * bit_and(x / 2, y / 2) + (if x % 2 == 1 and y % 2 == 1 then 1 else 0)",
    ),
    BitOr => row(Function("bit_or"), ARITHMETIC, Arithmetic(|x, y| Some(x.bit_or(y))))
        .defined_as("x + y - bit_and(x, y)"),
    BitXor => row(Function("bit_xor"), ARITHMETIC, Arithmetic(|x, y| Some(x.bit_xor(y))))
        .defined_as("x + y - 2 * bit_and(x, y)"),

    /// `[x, y]`
    ArrayOf => row(Special, Many(T, Array(&T)), Quick(lists::of)),
    Slice => row(Postfix(&["[", "..", "]"]), Fixed(&[Array(&T), Number, Number], Array(&T)), Whole(lists::slice))
        .requiring(needs::slice),
    /// `a[n..]`
    Drop => row(Postfix(&["[", "..]"]), Fixed(&[Array(&T), Number], Array(&T)), Whole(lists::drop))
        .requiring(needs::cut)
        .defined_as("x[y..x.size]"),
    /// `a[..n]`
    Take => row(Postfix(&["[..", "]"]), Fixed(&[Array(&T), Number], Array(&T)), Whole(lists::take))
        .requiring(needs::cut)
        .defined_as("x[0..y]"),
    Concat => row(Infix("+", Sum), Fixed(&[Array(&T), Array(&T)], Array(&T)), Whole(lists::concat)),
    Update => row(Postfix(&["[", " := ", "]"]), Fixed(&[Array(&T), Number, T], Array(&T)), Whole(lists::update))
        .requiring(needs::index)
        .defined_as("[if i == y then z else x[i] for i in 0..x.size]"),
    Reverse => row(Function("reverse"), Fixed(&[Array(&T)], Array(&T)), Whole(lists::reverse))
        .defined_as("[x[x.size - 1 - i] for i in 0..x.size]"),
    Sort => row(Function("sort"), Fixed(&[Members(&T)], Array(&T)), Whole(lists::sort)).defined_as(
        "if x.size == 0 then x
         else let rest = sort(x[1..]): [v for v in rest where v < x[0]] + [x[0]] + [v for v in rest where v >= x[0]]",
    ),
    /// `min(a)`
    Least => row(Function("min"), Fixed(&[Members(&T)], T), Whole(|x| x[0].cells().iter().min().cloned()))
        .requiring(needs::member)
        .defined_as("if x.size == 1 then x[0] else min(x[0], min(x[1..]))"),
    /// `max(a)`
    Greatest => row(Function("max"), Fixed(&[Members(&T)], T), Whole(|x| x[0].cells().iter().max().cloned()))
        .requiring(needs::member)
        .defined_as("if x.size == 1 then x[0] else max(x[0], max(x[1..]))"),
    Product => row(Function("product"), Fixed(&[Members(&Number)], Number), Whole(lists::product))
        .defined_as("if x.size == 0 then 1 else product(x[..x.size - 1]) * x[x.size - 1]"),
    /// The cells of each row in turn. A comprehension over several variables is made of it.
    Flatten => row(Special, Fixed(&[Array(&Array(&T))], Array(&T)), Whole(lists::flatten))
        .defined_as("if x.size == 0 then [] else x[0] + [v for row in x[1..], v in row]"),
    /// `x in c`. For a map, `c` is its keys.
    Member => row(Infix("in", Compare), Fixed(&[T, Members(&T)], Bool), Whole(lists::member))
        .defined_as("exists v in y: v == x"),

    ToSet => row(Function("set"), Fixed(&[Members(&T)], Set(&T)), Whole(lists::to_set))
        .defined_as("let s = sort(x): [s[i] for i in 0..s.size where i == 0 or s[i - 1] != s[i]]"),
    ToMultiset => row(Function("multiset"), Fixed(&[Members(&T)], Multiset(&T)), Whole(lists::sort))
        .defined_as("sort(x)"),
    Union => row(Infix("+", Sum), Fixed(&[Set(&T), Set(&T)], Set(&T)), Whole(lists::union)).defined_as("set(x + y)"),
    /// Adds the counts.
    Merge => row(Infix("+", Sum), Fixed(&[Multiset(&T), Multiset(&T)], Multiset(&T)), Whole(lists::merge))
        .defined_as("sort(x + y)"),
    Intersection => row(Infix("*", Product), Fixed(&[Unordered, Unordered], T), Whole(lists::intersection))
        .defined_as("[x[i] for i in 0..x.size where count(x[..i], x[i]) < count(y, x[i])]"),
    Difference => row(Infix("-", Sum), Fixed(&[Unordered, Unordered], T), Whole(lists::difference))
        .defined_as("[x[i] for i in 0..x.size where count(x[..i], x[i]) >= count(y, x[i])]"),
    Subset => row(Infix("<=", Compare), Fixed(&[Unordered, Unordered], Bool), Whole(lists::subset))
        .defined_as("forall v in x: count(x, v) <= count(y, v)"),
    ProperSubset => row(Infix("<", Compare), Fixed(&[Unordered, Unordered], Bool), Whole(lists::proper_subset))
        .defined_as("x.size < y.size and (forall v in x: count(x, v) <= count(y, v))"),

    /// From an array of entries, in which the last one for a key wins.
    ToMap => row(Special, Fixed(&[Array(&Entry)], Map), Whole(lists::to_map))
        .defined_as("[[p for p in reverse(x) where p.0 == k][0] for k in {p.0 for p in x}]"),
    Lookup => row(Postfix(&["[", "]"]), Fixed(&[Map, T], U), Quick(lists::lookup))
        .requiring(needs::key)
        .defined_as("[p.1 for p in x where p.0 == y][0]"),
    Store => row(Postfix(&["[", " := ", "]"]), Fixed(&[Map, T, U], Map), Whole(lists::store))
        .defined_as("{p.0: p.1 for p in x + [(y, z)]}"),
    Keys => row(Field("keys"), Fixed(&[Map], Set(&T)), Whole(lists::keys)).defined_as("[p.0 for p in x]"),
    Values => row(Field("values"), Fixed(&[Map], Set(&U)), Whole(lists::values)).defined_as("{p.1 for p in x}"),

    Some => row(Function("some"), Fixed(&[T], Optional(&T)), Quick(lists::of)),
    /// `r.value`
    Unwrap => row(Field("value"), Fixed(&[Optional(&T)], T), Quick(|x| x[0].cells().first().cloned()))
        .requiring(needs::some),
    /// `(x, y)`
    TupleOf => row(Special, Signature::Tuple, Quick(lists::of)),

    Not => row(Special, Fixed(&[Bool], Bool), Control),
    And => row(Special, Many(Bool, Bool), Control),
    Or => row(Special, Many(Bool, Bool), Control),
    Implies => row(Special, Fixed(&[Bool, Bool], Bool), Control),
    Iff => row(Special, Fixed(&[Bool, Bool], Bool), Control),
    /// Reads only the branch that is taken.
    If => row(Special, Fixed(&[Bool, T, T], T), Control),
}
