//! `forall x :: count(a, x) == count(b, x)` is `perm(a, b)`, also where a recursive helper does the counting.

use std::sync::Arc;

use logic::{Def, Form, Op, Quantifier, Relation, Term};

use super::bounds::Unbounded;

/// The occurrences of `wanted` in `cells`, or in those from one index up to another.
struct Count {
    cells: Term,
    range: Option<[Term; 2]>,
    wanted: Term,
}

pub fn permutation(
    kind: Quantifier,
    variables: &[Unbounded],
    body: &Term,
    is_open: &dyn Fn(&Arc<Def>) -> bool,
) -> Option<Term> {
    let ([variable], Quantifier::Forall) = (variables, kind) else { return None };
    let counted = |term: &Term| {
        let count = match term.form() {
            Form::Apply(Op::Count, [cells, wanted]) => {
                let cells = cells.operands(Op::ToMultiset).map_or(cells, |inner| &inner[0]).clone();
                Count { cells, range: None, wanted: wanted.clone() }
            }
            Form::Call(def, arguments) if !is_open(def) => {
                let Count { cells, range, wanted } = count_of(def)?;
                let given = |term: Term| term.with_arguments(arguments);
                Count { cells: given(cells), range: range.map(|ends| ends.map(given)), wanted: given(wanted) }
            }
            _ => return None,
        };
        let is_covered = !variable.sort.has_range() || *count.cells.sort().cell(0) == variable.sort;
        let is_fixed = count.range.iter().flatten().chain([&count.cells]).all(|part| !part.mentions(&variable.name));
        (count.wanted.is_local(&variable.name) && count.cells.sort().is_array() && is_covered && is_fixed)
            .then_some(count)
    };
    let body = body.inlined();
    let [x, y] = body.operands(Op::Compare(Relation::Eq))? else { return None };
    let (x, y) = (counted(x)?, counted(y)?);
    let Some([low, high]) = Some(x.range).filter(|range| *range == y.range)? else {
        return Some(x.cells.binary(Op::Perm, y.cells));
    };
    let slice = |cells: Term| match low.is_int(0) {
        true => cells.binary(Op::Take, &high),
        false => Term::apply(Op::Slice, [cells, low.clone(), high.clone()]),
    };
    let is_in_order = low.is_int(0) && high.sort().least().is_some_and(|least| !least.is_negative());
    let is_empty = if is_in_order { Term::bool(false) } else { high.compare(Relation::Le, &low) };
    Some(Term::or([is_empty, slice(x.cells).binary(Op::Perm, slice(y.cells))]))
}

/// Over the parameters of `def`, if that is `if n <= m then 0 else def(.., n - 1, ..) + (if a[n - 1] == v then 1 else 0)`.
fn count_of(def: &Arc<Def>) -> Option<Count> {
    let [test, zero, sum] = def.body().operands(Op::If)? else { return None };
    let (high, low) = match test.form() {
        Form::Apply(Op::Compare(Relation::Le), [high, low]) | Form::Apply(Op::Compare(Relation::Ge), [low, high]) => {
            (high, low)
        }
        _ => return None,
    };
    let [x, y] = sum.operands(Op::Add)? else { return None };
    let (rest, step) = if x.op() == Some(Op::If) { (y, x) } else { (x, y) };
    let [is_it, one, none] = step.operands(Op::If)? else { return None };
    let [cell, wanted] = is_it.operands(Op::Compare(Relation::Eq))? else { return None };
    let [cells, last] = cell.operands(Op::Cell)? else { return None };
    let Form::Call(called, arguments) = rest.form() else { return None };
    let passed = def.parameters.iter().map(|var| if var.term() == *high { last.clone() } else { var.term() });
    let is_count = Arc::ptr_eq(called, def)
        && passed.eq(arguments.iter().cloned())
        && *last == high.binary(Op::Sub, Term::int(1))
        && [high, cells, wanted].iter().all(|part| part.var().is_some())
        && (low.var().is_some() || low.is_int(0))
        && ![low, wanted].contains(&high)
        && def.parameters.iter().all(|var| var.sort.is_array() || !var.sort.has_range())
        && [(zero, 0), (one, 1), (none, 0)].iter().all(|(term, n)| term.is_int(*n));
    is_count.then(|| Count { cells: cells.clone(), range: Some([low.clone(), high.clone()]), wanted: wanted.clone() })
}
