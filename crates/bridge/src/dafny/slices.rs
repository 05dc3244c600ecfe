//! Saying with `in` and slices what a guarded formula says cell by cell, wherever Dafny can see that the slice exists.

use logic::{Facts, Form, Op, Quantified, Quantifier, Relation, Specification, Term, definedness};

use super::terms::is_opaque;
use crate::shared::idioms::rewritten_with_facts;
use crate::shared::infix::end_of;
use crate::shared::usage::is_char;

pub fn contract_with_slices(lines: Specification) -> Specification {
    let mut facts = Facts::default();
    let mut rewritten = |line: &Term| {
        let with_slices = with_slices(line, &facts);
        facts.assume(line, true);
        with_slices
    };
    let requires = lines.requires.iter().map(&mut rewritten).collect();
    Specification { requires, ensures: lines.ensures.iter().map(rewritten).collect() }
}

pub fn with_slices(e: &Term, facts: &Facts) -> Term {
    let e = rewritten_with_facts(e, facts, &|e| matches!(e.form(), Form::Quantified(_)), &mut |e, facts| {
        let Form::Quantified(q) = e.form() else { return e };
        (!e.any(&is_opaque)).then(|| restated(q, facts)).flatten().unwrap_or(e)
    });
    e.rewritten(&mut |e| without_implied_sizes(&e).unwrap_or(e))
}

fn restated(q: Quantified, facts: &Facts) -> Option<Term> {
    let Form::Apply(Op::Compare(relation @ (Relation::Eq | Relation::Ne)), [x, y]) = q.body.form() else { return None };
    let is_found = (q.kind == Quantifier::Exists) == (relation == Relation::Eq);
    let truth = relation == Relation::Eq;
    if is_char(x) != is_char(y) {
        return None;
    }
    match (cells_read(x, q, facts), cells_read(y, q, facts)) {
        (Some(x), Some(y)) if !is_found && x.sort() == y.sort() => Some(x.compare(relation, y)),
        (Some(cells), None) | (None, Some(cells)) if is_found => {
            let value = [x, y].into_iter().find(|side| !side.mentions(q.name))?;
            // It might have a value only because the range is not empty.
            facts.proves(&definedness(value)).then(|| value.binary(Op::Member, cells).signed(truth))
        }
        _ => None,
    }
}

/// The slice whose cells `cell` goes through, if it is `a[i]`.
fn cells_read(cell: &Term, q: Quantified, facts: &Facts) -> Option<Term> {
    let [array, index] = cell.operands(Op::Cell)? else { return None };
    (array.var().is_some() && index.is_local(q.name)).then_some(())?;
    let (low, end) = (&q.range.low, end_of(q.range));
    let slice = Term::apply(Op::Slice, [array.clone(), low.clone(), end.clone()]);
    let reaches_end = facts.proves(&end.equals(array.size()));
    facts.proves(&definedness(&slice)).then(|| match (low.is_int(0), reaches_end) {
        (true, true) => array.clone(),
        (true, false) => array.binary(Op::Take, end),
        (false, true) => array.binary(Op::Drop, low),
        (false, false) => slice,
    })
}

/// `a.size == b.size and a == b` is `a == b`.
fn without_implied_sizes(e: &Term) -> Option<Term> {
    let parts = e.operands(Op::And)?;
    let is_implied = |at: usize| match parts.get(at + 1).map(Term::form) {
        Some(Form::Apply(Op::Compare(Relation::Eq), [x, y])) if x.sort().is_array() => {
            [x.size().equals(y.size()), y.size().equals(x.size())].contains(&parts[at])
                && x.var().is_some()
                && y.var().is_some()
        }
        _ => false,
    };
    (0..parts.len())
        .any(is_implied)
        .then(|| Term::and((0..parts.len()).filter(|at| !is_implied(*at)).map(|at| parts[at].clone())))
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;
    use syntax::testing::{Generator, behavior, formula_of, sample_theory};

    use super::*;
    use crate::shared::module::safe;

    #[test]
    fn slices_keep_the_meaning() {
        let (theory, mut rng) = (sample_theory(), Rng::with_seed(5));
        let written = [
            ("0 <= x <= y < a.size and (exists i in x..=y: a[i] == 1)", "1 in a[x..y + 1]"),
            ("0 <= x <= a.size ==> (forall i in x..a.size: y != a[i])", "y not in a[x..]"),
            ("forall i in 0..b.size: exists j in 0..a.size: a[j] == b[i]", "b[i] in a"),
            ("0 <= x <= a.size <= b.size and (exists i in 0..x: a[i] != b[i])", "a[..x] != b[..x]"),
            ("p or a == b", "p or a == b"),
            ("0 <= x and y <= a.size and (exists i in x..y: a[i] == 1)", "exists"),
        ];
        let mut formulas = written.map(|(text, _)| formula_of(&theory, text)).to_vec();
        formulas.extend((0..500).map(|_| Generator::first_release(&theory).formula(&mut rng, 3)));
        for (at, formula) in formulas.iter().enumerate() {
            let sliced = with_slices(&safe(formula), &Facts::default());
            assert!(written.get(at).is_none_or(|(_, wanted)| sliced.to_string().contains(wanted)), "{sliced}");
            for case in (0..if at < written.len() { 500 } else { 10 }).map(|_| behavior(&theory, &mut rng)) {
                assert_eq!(sliced.truth(&case), formula.truth(&case), "{sliced} for {formula}");
            }
        }
    }
}
