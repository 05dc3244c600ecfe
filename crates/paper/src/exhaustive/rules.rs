//! `forall` as an expert writes it: one range, and a line for each rule that holds inside it.
//!
//! The shortest cover often has no range, since `ok(a, i)` may itself imply `0 <= i < a.size`. So the range is taken
//! from the valuations that break a rule, and the rules are then simplified among the valuations in that range.

use logic::rewrite::tidy_lines;
use logic::{Facts, Form, Name, Op, Quantifier, Range, Relation, Term, definedness, range_of};

use super::Scope;
use crate::simplify::{Cube, implications, shortest_given};

/// Lines that fail for each `broken` valuation and for no `kept` one, which the clauses that use `name` tell apart.
///
/// `None` unless the broken ones lie in one range.
pub fn rules(broken: &[Cube], kept: &[Cube], name: &Name, scope: &Scope) -> Option<Vec<Term>> {
    let (clauses, facts) = (&scope.clauses, scope.facts());
    let literal = |(clause, truth): &(usize, bool)| clauses[*clause].negation_normal(*truth);
    let mut bounds: Vec<(usize, bool)> = broken.first()?.literals().collect();
    bounds
        .retain(|(at, truth)| is_bound(&clauses[*at], name) && broken.iter().all(|row| row.truth(*at) == Some(*truth)));
    let range = range_of(name, &bounds.iter().map(literal).collect::<Vec<_>>(), &facts)?;
    let inside = within(&range, name, &facts);
    bounds.retain(|bound| inside.proves(&literal(bound)));

    let is_open = |at: &usize| clauses[*at].mentions(name) && bounds.iter().all(|(bound, _)| bound != at);
    let in_range = Cube::new(clauses.len(), bounds.iter().copied());
    let rows = |rows: &[Cube]| {
        let narrowed = |row: &Cube| Cube::new(clauses.len(), row.literals().filter(|(at, _)| is_open(at)));
        let mut rows: Vec<Cube> = rows.iter().filter(|row| row.meets(&in_range)).map(narrowed).collect();
        rows.sort();
        rows.dedup();
        rows
    };
    let (kept, broken) = (rows(kept), rows(broken));
    if kept.is_empty() || broken.iter().any(|row| kept.binary_search(row).is_ok()) {
        return None;
    }
    let lines = shortest_given(&kept, &broken, clauses, scope.problem.inputs, &inside);
    let (cased, plain): (Vec<Term>, Vec<Term>) = lines.into_iter().partition(|line| {
        matches!(line.form(), Form::Apply(Op::Implies, _) | Form::Apply(Op::Or, _) | Form::Apply(Op::Iff, _))
    });
    let bodies = (!plain.is_empty()).then(|| Term::and(plain)).into_iter().chain(cased);
    Some(bodies.map(|body| for_all(name, &range, body, &facts)).collect())
}

/// The finished lines: none of the `cases`, which have no hidden variable, and then the `rules`.
pub fn with_ground_cases(cases: &[Term], rules: Vec<Term>, scope: &Scope) -> Vec<Term> {
    let denied = |case: &Term| case.conjuncts().iter().map(|literal| literal.negated()).collect();
    let ground = implications(cases.iter().map(denied).collect(), scope.problem.inputs);
    tidy_lines(&[ground, rules].concat(), &scope.facts())
}

/// `forall i in 0..n: i > 0 ==> p` becomes `forall i in 1..n: p`.
fn for_all(name: &Name, range: &Range, body: Term, facts: &Facts) -> Term {
    let (condition, then) = match body.form() {
        Form::Apply(Op::Implies, [condition, then]) => (condition.clone(), then.clone()),
        Form::Apply(Op::Or, cases) => {
            let (escapes, rest): (Vec<_>, Vec<_>) = cases
                .iter()
                .cloned()
                .partition(|case| matches!(case.form(), Form::Apply(Op::Not, _)) || is_bound(case, name));
            (Term::or(escapes).negation_normal(false), Term::or(rest))
        }
        _ => (Term::bool(true), body),
    };
    let conditions: Vec<Term> = condition.conjuncts().iter().map(|part| part.negation_normal(true)).collect();
    let mut bounds = range.contains(&Term::local(name)).conjuncts().to_vec();
    bounds.extend(conditions.iter().filter(|part| is_bound(part, name)).cloned());
    let range = range_of(name, &bounds, facts).unwrap_or_else(|| range.clone());
    let inside = within(&range, name, facts);
    let left = Term::and(conditions.into_iter().filter(|part| !inside.proves(part)));
    Term::quantified(Quantifier::Forall, name, range, left.implies(then))
}

fn within(range: &Range, name: &Name, facts: &Facts) -> Facts {
    facts.with(&range.contains(&Term::local(name)), true)
}

fn is_bound(e: &Term, name: &Name) -> bool {
    matches!(e.form(), Form::Apply(Op::Compare(Relation::Lt | Relation::Le | Relation::Gt | Relation::Ge), _))
        && e.mentions(name)
        && definedness(e).is(true)
}
