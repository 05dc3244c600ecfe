//! The cells of an `inout` array that a contract lets change, for `assigns`.

use logic::{Facts, Form, Linear, Name, Op, Quantifier, Range, Relation, Term, Var, definedness, range_of};

use crate::shared::infix::end_of;

/// Each conjunct can double the number of runs.
const MOST_RUNS: usize = 32;

/// Runs within the array, over the inputs, outside which `ensures` keeps every cell. `None` for the whole array.
///
/// `facts` come from the precondition, and `ensures` gives the array's size as that of `first`.
pub fn changed_cells(first: &Var, last: &Var, ensures: &[Term], facts: &Facts, inputs: usize) -> Option<Vec<Range>> {
    let name: Name = "changed cell".into();
    let (index, whole) = (Term::local(&name), Range::indices(&first.term()));
    let cell = Cell { first, last, index: &index, inputs };
    let conditions = ensures.iter().flat_map(Term::conjuncts).filter_map(|line| cell.may_change_under(line));
    let inside = facts.with(&whole.contains(&index), true);
    let mut runs: Vec<Range> = Vec::new();
    for case in cases(&Term::and(conditions), &inside)? {
        let found = range_of(
            &name,
            &[case, vec![whole.contains(&index)]]
                .concat()
                .iter()
                .flat_map(Term::conjuncts)
                .cloned()
                .collect::<Vec<_>>(),
            facts,
        )?;
        let holds = |condition: Term| facts.proves(&condition);
        let is_known = |end: &Term| facts.proves(&definedness(end));
        let low = Some(found.low.clone()).filter(|low| is_known(low) && holds(Term::int(0).compare(Relation::Le, low)));
        let end = Some(end_of(&found)).filter(|end| is_known(end) && holds(end.compare(Relation::Le, &whole.high)));
        let run = Range::until(low.unwrap_or(Term::int(0)), end.unwrap_or(whole.high.clone()));
        if run == whole {
            return None;
        }
        runs.extend((!runs.contains(&run)).then_some(run));
    }
    Some(runs)
}

struct Cell<'c> {
    first: &'c Var,
    last: &'c Var,
    index: &'c Term,
    inputs: usize,
}

impl Cell<'_> {
    /// What `line` needs of the index and the inputs, for the cell to change.
    fn may_change_under(&self, line: &Term) -> Option<Term> {
        let Form::Quantified(q) = line.form() else { return None };
        let mut offsets = Vec::new();
        q.body.visit(&mut |e| {
            let read = e.operands(Op::Cell).filter(|operands| operands[0].var() == Some(self.last));
            offsets.extend(read.and_then(|operands| Linear::of(&operands[1]).split(q.name)));
        });
        let (_, offset) = offsets.into_iter().find(|(slope, offset)| *slope == 1 && offset.expr().is_closed())?;
        let member = Linear::of(self.index).plus(&offset, -1).expr();
        let instance = q.range.contains(&member).implies(q.body.substituted(q.name, &member));
        (q.kind == Quantifier::Forall).then(|| self.if_changed(&instance.negation_normal(true)))
    }

    fn if_changed(&self, e: &Term) -> Term {
        let is_read = |e: &Term, array: &Var| {
            e.operands(Op::Cell)
                .is_some_and(|read| read[0].var() == Some(array) && Linear::of(&read[1]) == Linear::of(self.index))
        };
        let either = |test: &Term, x: Term, y: Term| {
            let [yes, no] = [(true, x), (false, y)]
                .map(|(truth, then)| Term::and([test.negation_normal(truth), then.negation_normal(true)]));
            self.if_changed(&Term::or([yes, no]))
        };
        match e.form() {
            _ if e.within(self.inputs) => e.clone(),
            Form::Apply(op @ (Op::And | Op::Or), parts) => {
                Term::apply(op, parts.iter().map(|part| self.if_changed(part)))
            }
            Form::Apply(Op::If, [test, x, y]) => either(test, x.clone(), y.clone()),
            Form::Apply(Op::Compare(Relation::Eq), [x, y]) if is_read(x, self.last) || is_read(y, self.last) => {
                let (cell, value) = if is_read(x, self.last) { (x, y) } else { (y, x) };
                match value.operands(Op::If) {
                    Some([test, x, y]) => either(test, cell.equals(x), cell.equals(y)),
                    _ => Term::bool(!is_read(value, self.first)),
                }
            }
            _ => Term::bool(true),
        }
    }
}

/// The conjunctions of atoms of which `e`, in negation normal form, is the disjunction, but for those that `facts` refute.
pub fn cases(e: &Term, facts: &Facts) -> Option<Vec<Vec<Term>>> {
    let is_possible = |case: &Vec<Term>| {
        let is_denied = |part: &Term| case.contains(&part.negation_normal(false));
        !case.iter().any(is_denied)
            && !facts.with(&Term::and(case.iter().cloned()), true).proves_nonnegative(&Linear::default().offset(-1))
    };
    let found = match e.form() {
        Form::Apply(Op::Or, parts) => parts.iter().map(|part| cases(part, facts)).collect::<Option<Vec<_>>>()?.concat(),
        Form::Apply(Op::And, parts) => parts.iter().try_fold(vec![Vec::new()], |before, part| {
            let part_cases = cases(part, facts)?;
            let both = before.iter().flat_map(|case| part_cases.iter().map(|more| [&case[..], more].concat()));
            Some(both.filter(is_possible).collect::<Vec<_>>()).filter(|cases| cases.len() <= MOST_RUNS)
        })?,
        _ if e.is(false) => Vec::new(),
        _ => [e.conjuncts().to_vec()].into_iter().filter(is_possible).collect(),
    };
    (found.len() <= MOST_RUNS).then_some(found)
}
