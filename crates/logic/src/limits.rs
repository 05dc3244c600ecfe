//! The limits on input, in one place. `docs/limits.md` states them for users.

pub const THEORY_BYTES: u64 = 1 << 20;
/// A session, or a file of examples.
pub const DATA_BYTES: u64 = 8 << 20;
/// Examples in one file.
pub const EXAMPLES: usize = 25_000;
pub const FILES: usize = 200;
/// Depth of an expression, with the `def`s that it calls written out.
pub const NESTING: usize = 200;
/// Nodes in an expression, with the `def`s that it calls written out.
pub const EXPRESSION_NODES: usize = 200_000;
pub const VARIABLES: usize = 500;
pub const HIDDEN_VARIABLES: usize = 3;
pub const CLAUSES: usize = 2_000;
pub const OPERATORS: usize = 6;
pub const DIGITS: usize = 1_000;
/// Levels of `[]`, `set`, `map`, `option` and tuples in one sort.
pub const SORT_NESTING: usize = 8;
/// Parts of a tuple.
pub const TUPLE_PARTS: usize = 12;
/// Cells in one value of a behavior, at all its levels together.
pub const ARRAY_CELLS: usize = 10_000;
/// The largest array-size bound that the solver can be asked to use.
pub const SIZE_BOUND: usize = 64;
/// Steps that evaluating one formula on one behavior may take.
pub const EVALUATION_STEPS: u64 = 5_000_000;
/// Calls of recursive `def`s that may be under way at once.
pub const CALL_DEPTH: usize = 10_000;
/// Stack for threads that walk expressions, which `NESTING` keeps finite.
pub const STACK_BYTES: usize = 64 << 20;

/// For `--trials`. A session of so many short answers is still well within `DATA_BYTES`.
pub const TRIALS: usize = 20_000;
/// Candidates and other hints in one session.
pub const HINTS: usize = 64;
