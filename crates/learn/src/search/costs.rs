//! The one table of costs. A cost is roughly in bits: how surprised a reader would be to meet the thing in a contract.

use std::sync::LazyLock;

use logic::{Op, Term};

pub type Cost = u32;

pub const VARIABLE: Cost = 2;
/// The cell that a binder is at.
pub const OWN_CELL: Cost = 1;
/// A term or a constant that the user wrote.
pub const HINT: Cost = 3;
pub const COMPARE: Cost = 2;
/// `and`, `or` and `==>`.
pub const JOIN: Cost = 1;
/// `not`, where no opposite relation says the same.
pub const DENIAL: Cost = 1;
/// For saying a condition of the variables in every order.
pub const EVERY_ORDER: Cost = 3;
/// For `0 <=` before an upper bound. From 1 it costs a bit more.
pub const FROM_ZERO: Cost = 2;
/// For a roundabout bound, such as `x / 7 == 1` or `x >= x * x`.
pub const ROUNDABOUT: Cost = 3;
/// `abs(x - y)`, which is read as one thing.
pub const DISTANCE: Cost = 3;
pub const BRANCH: Cost = 2;
/// A quantifier, a fold or a comprehension.
pub const BINDER: Cost = 3;
/// For mixing a position with a cell, and twice that for mixing a character with a number.
pub const MIXING: Cost = 2;
/// Less, for comparing a variable with both cells of a pair at once. That is what most pairs are bound for.
pub const BOTH_CELLS: Cost = 2;
/// For what a precondition seldom speaks of: a fold, or a cell at a place that no variable names.
pub const UNUSUAL_REQUIREMENT: Cost = 3;

/// `None` for what the search builds from a goal, and so never lists. An operator without a row is a rare one.
pub fn operator(op: Op) -> Option<Cost> {
    use Op::*;
    Option::Some(match op {
        Size | Field(_) | Unwrap | Keys => 1,
        Add | Sub | Cell | Lookup | Member => 2,
        Mul | Div | Mod | Min | Max | Abs | Neg => 3,
        Sum | Count | Least | Greatest | Perm | Take | Drop | Concat | Reverse | Sort | ToSet | ArrayOf => 3,
        Union | Intersection | Difference | Subset | Values | Update | Store => 3,
        Slice | Product | ProperSubset => 4,
        Gcd | Quot | Rem | Pow | BitAnd | BitOr | BitXor => 6,
        Not | And | Or | Implies | Iff | If | Compare(_) | Some | TupleOf | ToMap | Flatten => return None,
        ToMultiset | Merge => return None,
        _ => 8,
    })
}

/// Whether the operand at `at` is a position in an array.
pub fn takes_position(op: Op, at: usize) -> bool {
    matches!((op, at), (Op::Cell | Op::Take | Op::Drop | Op::Update | Op::Slice, 1) | (Op::Slice, 2))
}

/// Whether its size is better said without it, as `a.size - k` is for `a[k..].size`.
pub fn has_plain_size(array: &Term) -> bool {
    matches!(array.op(), Some(Op::Take | Op::Drop | Op::Slice | Op::Concat))
}

/// Round numbers and powers of two are cheap; others cost their digits.
pub fn number(n: i64) -> Cost {
    let size = n.unsigned_abs();
    let bits = 64 - size.leading_zeros();
    let zeros = (1..=18).take_while(|k| size.is_multiple_of(10u64.pow(*k))).count() as Cost;
    let positive = match size {
        0 | 1 => 2,
        2 => 3,
        3 | 10 => 4,
        4 | 5 | 100 => 5,
        6..=9 => 6,
        _ if size / 10u64.pow(zeros) < 10 => {
            5 + zeros.min(4) + Cost::from(!matches!(size / 10u64.pow(zeros), 1 | 2 | 5))
        }
        _ if size.is_power_of_two() => 7 + bits / 16,
        _ if size > 100 && (size + 1).is_power_of_two() => 7 + bits / 16,
        _ if size < 100 && (size.is_multiple_of(5) || size.is_multiple_of(6)) => 7,
        _ => (4 + bits).saturating_sub(2 * zeros + Cost::from(size.is_multiple_of(25))).max(8),
    };
    positive + if n == -1 { 1 } else { 2 * Cost::from(n < 0) }
}

pub fn character(code: i64) -> Cost {
    match u8::try_from(code) {
        Ok(b' ' | b'0' | b'9' | b'a' | b'z' | b'A' | b'Z') => 5,
        Ok(b'!'..=b'~' | b'\n' | b'\t') => 6,
        _ => 12,
    }
}

/// The numbers that cost less than their digits, ascending.
pub static ROUND: LazyLock<Vec<i64>> = LazyLock::new(|| {
    let decimal = (0..10).flat_map(|zeros| (1..10).chain([12, 15, 18, 24, 25, 75]).map(move |n| n * 10i64.pow(zeros)));
    let binary = (4..=32).flat_map(|bits| [1 << bits, (1 << bits) - 1]);
    let mut all: Vec<i64> =
        decimal.chain(binary).chain((15..100).step_by(5)).flat_map(|n| [n, -n]).chain([0]).collect();
    all.sort_unstable();
    all.dedup();
    all
});
