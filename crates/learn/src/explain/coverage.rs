//! Which kinds of input the answers are about, in words that a person can act on.

use logic::{Behavior, Int, Sampler, Scale, Sort, Term, Theory, Value, Var};

use super::Judged;
use crate::setting::holds;

const SAMPLES: usize = 300;
/// Where the precondition allows fewer of the samples, they say nothing of what it rules out.
const LEAST_ALLOWED: usize = 10;
const LONG: usize = 5;

type Test = fn(&Value, &Sort) -> bool;

/// The words for an input that is such a value, those for one that holds such a value, and the test. `_` is its name.
type Row = (&'static str, &'static str, Test);

fn is_character(value: &Value, test: fn(char) -> bool) -> bool {
    value.number().and_then(Int::character).is_some_and(test)
}

fn is_at_least(value: &Value, least: i64) -> bool {
    value.number().is_some_and(|n| *n >= Int::from(least))
}

/// `is_whole` says that the input itself has this sort, and not a part of it.
fn rows(sort: &Sort, is_whole: bool) -> Vec<Row> {
    let rows: &[(bool, Row)] = match sort {
        Sort::Bool => &[
            (true, ("_ = true", "true in _", |value, _| *value == Value::Bool(true))),
            (true, ("_ = false", "false in _", |value, _| *value == Value::Bool(false))),
        ],
        Sort::Char => &[
            (true, ("a small letter as _", "small letters in _", |c, _| is_character(c, |c| c.is_ascii_lowercase()))),
            (true, ("a capital as _", "capitals in _", |c, _| is_character(c, |c| c.is_ascii_uppercase()))),
            (true, ("a digit as _", "digits in _", |c, _| is_character(c, |c| c.is_ascii_digit()))),
            (true, ("a space as _", "spaces in _", |c, _| is_character(c, |c| c == ' '))),
            (true, ("punctuation as _", "punctuation in _", |c, _| is_character(c, |c| c.is_ascii_punctuation()))),
            (true, ("_ outside ASCII", "non-ASCII text in _", |c, _| is_character(c, |c| !c.is_ascii()))),
        ],
        _ if sort.is_number() => &[
            (sort.admits(&(-1).into()), ("a negative _", "negatives in _", |n, _| !is_at_least(n, 0))),
            (true, ("_ = 0", "0 in _", |n, _| n.small() == Some(0))),
            (true, ("_ of 100 or more", "100 or more in _", |n, _| is_at_least(n, 100))),
            (sort.most().is_none() && is_whole, ("_ of 100000 or more", "", |n, _| is_at_least(n, 100_000))),
            (sort.most().is_none() && !is_whole, ("", "1000 or more in _", |n, _| is_at_least(n, 1000))),
            (
                sort.most().is_some(),
                ("the greatest _", "the greatest value in _", |n, sort| n.number() == sort.most().as_ref()),
            ),
            (
                sort.least().is_some_and(|least| least.is_negative()),
                ("the least _", "the least value in _", |n, sort| n.number() == sort.least().as_ref()),
            ),
        ],
        Sort::Option(_) => &[
            (true, ("_ = none", "none in _", |value, _| value.cells().is_empty())),
            (true, ("a value as _", "some(…) in _", |value, _| !value.cells().is_empty())),
        ],
        _ if sort.is_collection() => &[
            (true, ("an empty _", "an empty part in _", |value, _| value.cells().is_empty())),
            (true, ("_ of size 1", "a part of size 1 in _", |value, _| value.cells().len() == 1)),
            (true, ("a long _", "a long part in _", |value, _| value.cells().len() >= LONG)),
            (
                sort.is_array(),
                ("repeats in _", "repeats in a part of _", |value, _| {
                    let cells = value.cells();
                    (1..cells.len()).any(|at| cells[..at].contains(&cells[at]))
                }),
            ),
        ],
        _ => &[],
    };
    rows.iter().filter(|(applies, _)| *applies).map(|(_, row)| *row).collect()
}

/// Inputs in which some value of `sort` in `var` passes `test`.
struct InputKind {
    words: String,
    var: Var,
    sort: Sort,
    test: Test,
    is_tried: bool,
}

impl InputKind {
    fn includes(&self, input: &Behavior) -> bool {
        let mut is_found = false;
        if let Some(value) = input.0.get(self.var.slot) {
            value.visit(&self.var.sort, &mut |part, sort| is_found |= *sort == self.sort && (self.test)(part, sort));
        }
        is_found
    }
}

fn add_kinds(var: &Var, sort: &Sort, kinds: &mut Vec<InputKind>) {
    for (being, holding, test) in rows(sort, *sort == var.sort) {
        let words = if *sort == var.sort { being } else { holding }.replace('_', &var.name);
        if kinds.iter().all(|known| known.words != words) {
            kinds.push(InputKind { words, var: var.clone(), sort: sort.clone(), test, is_tried: false });
        }
    }
    sort.parts().iter().for_each(|part| add_kinds(var, part, kinds));
}

pub struct Coverage<'t> {
    theory: &'t Theory,
    kinds: Vec<InputKind>,
}

impl<'t> Coverage<'t> {
    pub fn new(theory: &'t Theory, judged: &[Judged]) -> Coverage<'t> {
        let mut kinds = Vec::new();
        theory.inputs().iter().for_each(|var| add_kinds(var, &var.sort, &mut kinds));
        for kind in &mut kinds {
            kind.is_tried = judged.iter().any(|answer| kind.includes(&answer.behavior));
        }
        Coverage { theory, kinds }
    }

    fn named(&self, is_wanted: impl Fn(&InputKind) -> bool) -> Vec<String> {
        self.kinds.iter().filter(|kind| is_wanted(kind)).map(|kind| kind.words.clone()).collect()
    }

    pub fn tried(&self) -> Vec<String> {
        self.named(|kind| kind.is_tried)
    }

    /// The untried kinds that `input` is of.
    pub fn new_in(&self, input: &Behavior) -> Vec<String> {
        self.named(|kind| !kind.is_tried && kind.includes(input))
    }

    /// Less those of which samples were drawn, and all ruled out by `pre` or `assume`.
    pub fn untried(&self, pre: &Term) -> Vec<String> {
        let (inputs, mut sampler) = (self.theory.input_count(), Sampler::new(self.theory, 0));
        let condition = Term::and([self.theory.assumption(inputs), pre.clone()]);
        let count = if condition.is(true) || !condition.within(inputs) { 0 } else { SAMPLES };
        let samples = [Scale::Small, Scale::Large].into_iter().cycle().take(count);
        let (allowed, refused): (Vec<_>, Vec<_>) =
            samples.map(|scale| sampler.behavior(inputs, scale)).partition(|input| holds(&condition, input));
        let is_ruled_out = |kind: &InputKind| {
            let has = |inputs: &[Behavior]| inputs.iter().any(|input| kind.includes(input));
            allowed.len() >= LEAST_ALLOWED && has(&refused) && !has(&allowed)
        };
        self.named(|kind| !kind.is_tried && !is_ruled_out(kind))
    }
}
