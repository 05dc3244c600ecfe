//! Clauses from a grammar or a signature.

mod equivalence;
mod grammar;
mod prune;

mod signature;

#[cfg(test)]
mod tests;

use logic::{Form, Hidden, Name, Op, Quantifier, Range, Rule, Term, Theory, limits};
use smt::{self, Work};

use crate::ProblemError;
pub use equivalence::EquivalenceTheory;

#[derive(Clone, Debug)]
pub struct Vocabulary {
    /// Written clauses first, then generated ones.
    pub clauses: Vec<Term>,
    /// Declared and injected.
    pub hidden: Option<Hidden>,
    /// Operators per generated clause.
    pub ops: usize,
    /// A warning that `ops` leaves out a whole rule of the grammar.
    pub shortfall: Option<String>,
}

impl Vocabulary {
    /// The clauses of the vocabulary and the grammar; with neither, clauses from the signature.
    pub fn of(theory: &Theory, work: &Work) -> Result<Vocabulary, ProblemError> {
        let hidden = hidden_variables(theory)?;
        let injected =
            hidden.as_ref().map_or(&[][..], |all| &all.names[theory.hidden.as_ref().map_or(0, |h| h.names.len())..]);
        let least = grammar::least_ops(theory, &theory.grammar, injected);
        let ops = theory.ops.unwrap_or(least);
        let shortfall = (ops < least).then(|| {
            format!("with {ops} operator(s) in a clause, a rule of the grammar goes unused; try --ops {least}")
        });
        let mut generated = grammar::clauses(theory, &theory.grammar, injected, ops)?;
        if !has_written_clauses(theory) {
            generated = signature::clauses(theory, hidden.as_ref().map_or(&[], |hidden| &hidden.names))?;
        } else if theory.grammar.is_empty() {
            generated = grammar::clauses(theory, &signature::reading_rules(theory, injected), injected, ops)?;
        }
        let mut written: Vec<Term> = Vec::new();
        for clause in theory.vocabulary.iter().chain(&theory.predicates) {
            if !written.contains(clause) {
                written.push(clause.clone());
            }
        }
        let clauses =
            prune::with_distinct(theory, hidden.as_ref().map_or(&[], |hidden| &hidden.names), written, generated, work);
        Ok(Vocabulary { clauses, hidden, ops, shortfall })
    }

    /// Why `clause` has no quantifier-free form. Its hidden variables count as quantified, as they are in the result.
    pub fn outside_fragment(&self, clause: &Term) -> Option<smt::Outside> {
        let names = self.hidden.iter().flat_map(|hidden| &hidden.names).filter(|name| clause.mentions(name));
        let any_range = || Range::until(Term::int(0), Term::int(0));
        let bound = |body: Term, name: &Name| Term::quantified(Quantifier::Exists, name, any_range(), body);
        // An unread comparison of indices, such as `i + 1 < n`, only ever becomes the end of a range.
        let reads =
            clause.any(&|e| matches!(e.form(), Form::Apply(Op::Cell, _) | Form::Call(..) | Form::Quantified(_)));
        smt::outside_fragment(&names.filter(|_| reads).fold(clause.clone(), bound))
    }
}

/// Whether the user chose the material for clauses, beyond naming predicates.
pub fn has_written_clauses(theory: &Theory) -> bool {
    !theory.vocabulary.is_empty() || !theory.grammar.is_empty()
}

/// The distinct clauses that `rules` give with at most `ops` operators, and with `indices` reading every array.
pub fn from_grammar(
    theory: &Theory,
    rules: &[Rule],
    indices: &[Name],
    ops: usize,
    work: &Work,
) -> Result<Vec<Term>, ProblemError> {
    Ok(prune::with_distinct(theory, indices, Vec::new(), grammar::clauses(theory, rules, indices, ops)?, work))
}

/// A grammar that compares cells and has no index to read them with gets one `exists` variable unasked.
fn hidden_variables(theory: &Theory) -> Result<Option<Hidden>, ProblemError> {
    let needed = grammar::lacks_index(&theory.grammar)
        .then(|| (theory.hidden.as_ref().map_or(Quantifier::Exists, |h| h.kind), 1));
    let Some((kind, count @ 1..)) = theory.inject.or(needed) else { return Ok(theory.hidden.clone()) };
    let mut hidden = theory.hidden.clone().unwrap_or(Hidden { kind, names: Vec::new() });
    if hidden.kind != kind {
        return Err(ProblemError::MixedHidden(kind));
    }
    if hidden.names.len() + count > limits::HIDDEN_VARIABLES {
        return Err(ProblemError::TooManyHidden);
    }
    for _ in 0..count {
        hidden.names.push(theory.fresh_name(&hidden.names));
    }
    Ok(Some(hidden))
}
