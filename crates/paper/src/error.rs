//! Why work on a theory cannot start.

use logic::{Halt, Name, Quantifier, limits};
use smt::GaveUp;
use syntax::TheoryError;

/// Families are given as text, since the error outlives the theory.
#[derive(Debug, thiserror::Error)]
pub enum ProblemError {
    #[error(transparent)]
    Theory(#[from] Box<TheoryError>),
    #[error("{halt}, on {behavior}")]
    Endless { halt: Halt, behavior: String },
    #[error("theory `{0}` has no variables; declare some, as in `int x;`")]
    NoVariables(Name),
    #[error("theory `{0}` has no `requires` or `ensures` to audit; `build` writes them")]
    NothingToAudit(Name),
    #[error("there is no clause to build from: {}", .0.as_deref().unwrap_or(
        "a grammar needs a rule that compares, as in `(x, y, <=)`, and a clause must be able to fail"))]
    NoClauses(Option<String>),
    #[error(
        "more than {} clauses would be generated; lower --ops, or write a vocabulary or fewer rules",
        limits::CLAUSES
    )]
    TooManyClauses,
    #[error("cannot inject `{}` variables: the theory declares `{}` ones", .0.keyword(), .0.dual().keyword())]
    MixedHidden(Quantifier),
    #[error("more than {} hidden variables, declared and injected", limits::HIDDEN_VARIABLES)]
    TooManyHidden,
    #[error("theory `{0}` has no `vocabulary` or `grammar` to test for adequacy")]
    NoVocabulary(Name),
    #[error(
        "adequacy needs each behavior to be in one class, but the vocabulary has the hidden variable `{0}`; \
         write its clauses with their quantifiers, as in `exists {0} in 0..a.size: a[{0}] == e`"
    )]
    HiddenAdequacy(Name),
    #[error("theory `{0}` has no arrays, so it needs no threshold")]
    NoArrays(Name),
    #[error(
        "theory `{0}` has no equivalence theory; add one, such as\n  \
         equivalence {{ x < y; for i in 0..a.size: a[i] == x; }}\nor\n  \
         equivalence {{ ops 2; grammar {{ (x, y, =, <); (a, x, =); }} }}"
    )]
    NoEquivalence(Name),
    #[error(
        "the equivalence theory has more than {} formulas at array size {size}, with `{family}`; \
         lower the bound or narrow the range",
        limits::CLAUSES
    )]
    TooManyFormulas { family: String, size: usize },
    #[error(
        "the range of `{family}` reads `{name}`, but may depend on array sizes alone; move that condition into the formula"
    )]
    RangeReads { family: String, name: Name },
    #[error(
        "the range of `{family}` is not monotonic in the size: it has {members} when {array}.size is {size}, \
         but not when it is {}. Count from the start of the array, as in `for c in 0..{array}.size`",
        size + 1
    )]
    RangeShrinks { family: String, members: String, array: Name, size: i64 },
    #[error("the range of `{family}` could not be shown monotonic in the size: {reason}")]
    RangeUndecided { family: String, reason: GaveUp },
}
