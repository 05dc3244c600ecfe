//! Why a theory cannot be exported.

use logic::{Name, Place, Sort, Term};

use crate::Format;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ExportError {
    #[error("`{0}` has no `requires` and no `ensures`, so there is nothing to export; `specwright build` writes them")]
    NoSpecification(Name),
    #[error("{}the {format} export cannot say {construct}", at(.place))]
    Refused { format: Format, construct: Construct, place: Option<Place> },
}

/// What a target cannot say.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Construct {
    #[error("the sort `{sort}` of `{name}`")]
    Sort { name: Name, sort: Sort },
    #[error("`inout resizable`, as `{0}` is declared")]
    Resizable(Name),
    #[error("how large a buffer `{0}` needs; bound its size by the inputs, as in `ensures {0}.size <= a.size`")]
    Buffer(Name),
    #[error("`{0}`, a term of sort `{sort}`", sort = .0.sort())]
    Term(Term),
    #[error("`{0}`, which is beyond the i128 that it computes in; the Python export can")]
    BeyondI128(Term),
    #[error("what `{0}` is, since it comes from a `[]`, `{{}}` or `none` whose sort nothing decides")]
    UnknownSort(Term),
    #[error("mutual recursion, as between `{0}` and `{1}`")]
    MutualRecursion(Name, Name),
    #[error("the test `{0}` inside a fold, a `let` or a recursive function, where it takes only comparisons")]
    Test(Term),
    #[error("the call `{0}`, whose arrays are not of its parameters' types, or not all first or all final values")]
    Call(Term),
    #[error("a contract for a function that is outside `verus! {{ }}`")]
    OutsideVerus,
    #[error("how long `{0}` is, since no `requires` gives its size by the other parameters")]
    NoLength(Name),
}

fn at(place: &Option<Place>) -> String {
    place.as_ref().map(|place| format!("{place}: ")).unwrap_or_default()
}
