//! Hints from outside the search: a number, a term, a clause, or a candidate for the whole contract.

use std::sync::Arc;

use logic::{Def, Specification, Term, Theory, Var};
use session::Hint;
use syntax::{Sources, TheoryError};

use crate::search::column::Erased;

/// Names a hint's text in its errors.
const FILE: &str = "hint";

#[derive(Debug, thiserror::Error)]
pub enum HintError {
    #[error("{}", .0.summary())]
    Unreadable(#[from] Box<TheoryError>),
    #[error("it must have the same variables as the theory, but {0}")]
    OtherVariables(String),
    #[error("it has no `requires` or `ensures`")]
    NoContract,
    #[error(transparent)]
    Endless(#[from] paper::ProblemError),
}

#[derive(Default)]
pub struct Offered {
    pub candidates: Vec<Specification>,
    pub terms: Vec<Term>,
    /// The theory's own, then those of the hints. No two share a name.
    pub defs: Vec<Arc<Def>>,
}

/// Whether `text` can serve as a hint for `theory`, which `sources` gave.
pub fn check_hint(sources: &Sources, theory: &Theory, text: &str) -> Result<(), HintError> {
    Offered::new(sources, theory, &[]).add(sources, theory, text)
}

impl Offered {
    /// A hint that no longer reads, because the theory has been edited, is passed over.
    pub fn new(sources: &Sources, theory: &Theory, hints: &[Hint]) -> Offered {
        let mut offered = Offered { defs: theory.defs(), ..Offered::default() };
        hints.iter().for_each(|hint| _ = offered.add(sources, theory, &hint.text));
        offered
    }

    fn add(&mut self, sources: &Sources, theory: &Theory, text: &str) -> Result<(), HintError> {
        let Some(whole) = as_theory(theory, text) else {
            let term = sources.clone().any_term(theory, FILE, text)?;
            term.collect_defs(&mut self.defs);
            self.terms.push(term);
            return Ok(());
        };
        let mut candidate = sources.theory_beside(FILE, &whole, &[])?;
        let clashes = |def: &Arc<Def>| self.defs.iter().any(|known| known.name == def.name && known != def);
        if candidate.defs().iter().any(clashes) {
            candidate = sources.theory_beside(FILE, &whole, &self.defs)?;
        }
        paper::require_ending(&candidate)?;
        let specification = over_own_variables(theory, &candidate)?;
        specification.requires.iter().chain(&specification.ensures).for_each(|line| line.collect_defs(&mut self.defs));
        if !self.candidates.contains(&specification) {
            self.candidates.push(specification);
        }
        Ok(())
    }
}

/// `text` as a whole theory, unless it is a single term. Bare lines get the variables of `theory`.
fn as_theory(theory: &Theory, text: &str) -> Option<String> {
    let words = syntax::statement_words(text);
    if words.iter().any(|(word, _)| word == "theory") {
        return Some(text.into());
    }
    let (_, start) = words.iter().find(|(word, _)| word == "requires" || word == "ensures")?;
    let bare = Theory { name: theory.name.clone(), declarations: theory.declarations.clone(), ..Theory::default() };
    // On one line, so that an error keeps its line number.
    let heading = bare.to_string().replace('\n', " ");
    let (defs, lines) = text.split_at(*start);
    let end = if lines.trim_end().ends_with(';') { "" } else { ";" };
    Some(format!("{defs}{}{lines}{end}\n}}", heading.trim_end().trim_end_matches('}')))
}

/// A drafter may declare the variables in another order, or take `int` for `nat`.
fn over_own_variables(theory: &Theory, candidate: &Theory) -> Result<Specification, HintError> {
    let (declared, theirs) = (theory.slots(), candidate.slots());
    let is_same = |x: &Var, y: &Var| {
        let are_inputs = (x.slot < theory.input_count(), y.slot < candidate.input_count());
        (&x.name, x.old, x.sort.erased()) == (&y.name, y.old, y.sort.erased()) && are_inputs.0 == are_inputs.1
    };
    if let Some(var) = declared.iter().find(|var| !theirs.iter().any(|other| is_same(var, other))) {
        return Err(HintError::OtherVariables(format!("lacks `{} {}`", var.sort, var.name)));
    }
    if let Some(var) = theirs.iter().find(|other| !declared.iter().any(|var| is_same(var, other))) {
        return Err(HintError::OtherVariables(format!("also has `{}`", var.name)));
    }
    if candidate.specification == Specification::default() {
        return Err(HintError::NoContract);
    }
    let ours = |other: &Var| declared.iter().find(|var| is_same(var, other)).unwrap_or(other).clone();
    let lines = |lines: &[Term]| lines.iter().map(|line| line.with_vars(&ours)).collect();
    let Specification { requires, ensures } = &candidate.specification;
    Ok(Specification { requires: lines(requires), ensures: lines(ensures) })
}
