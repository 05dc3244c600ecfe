//! Saying of an array's cells what a guarded formula says of the array: `b == reverse(a)` becomes
//! `b.size == a.size and (forall i in 0..b.size: b[i] == a[a.size - 1 - i])`.
//!
//! What is left of an array afterwards is a variable or a slice of one, which a pointer can stand for, or is refused.

use logic::{
    Binder, Binding, Domain, Facts, Form, Linear, Name, Op, Quantifier, Range, Relation, Sort, Term, Var, fresh_name,
};

use crate::shared::idioms::same_cells;
use crate::shared::infix::end_of;

/// The array variable that `e` is a slice of, where in it the slice starts, and its size.
pub fn view(e: &Term) -> Option<(&Var, Term, Term)> {
    let (whole, low) = match e.form() {
        Form::Var(var) if var.sort.is_array() => return Some((var, Term::int(0), e.size())),
        Form::Apply(Op::Slice | Op::Drop, [whole, low, ..]) => (whole, low.clone()),
        Form::Apply(Op::Take, [whole, _]) => (whole, Term::int(0)),
        _ => return None,
    };
    let (var, start, _) = view(whole)?;
    Some((var, plus(&start, &low), by_cells(&e.size())))
}

pub fn by_cells(e: &Term) -> Term {
    e.rewritten(&mut |e| match step(&e) {
        Some(simpler) => by_cells(&e.place().map_or(simpler.clone(), |place| simpler.at(place.clone()))),
        None => e,
    })
}

fn plus(x: &Term, y: &Term) -> Term {
    match () {
        () if x.is_int(0) => y.clone(),
        () if y.is_int(0) => x.clone(),
        () => x.binary(Op::Add, y),
    }
}

fn minus(x: &Term, y: &Term) -> Term {
    if y.is_int(0) { x.clone() } else { x.binary(Op::Sub, y) }
}

fn new_name(e: &Term) -> Name {
    fresh_name(&|name| e.uses_name(name))
}

/// The members of an array or a set that is written out.
fn listed(e: &Term) -> Option<Vec<Term>> {
    match e.form() {
        Form::Literal(value) if e.sort().is_collection() => {
            Some(value.cells().iter().map(|cell| Term::literal(cell.clone(), e.sort().cell(0))).collect())
        }
        Form::Apply(Op::ArrayOf, cells) => Some(cells.to_vec()),
        _ => None,
    }
}

/// An array with the same members as a set, where their order and number do not matter.
fn as_array(members: &Term) -> Term {
    match members.form() {
        Form::Apply(Op::ToSet, [cells]) => cells.clone(),
        Form::Literal(value) => Term::literal(value.clone(), &members.sort().cell(0).clone().array()),
        _ => members.clone(),
    }
}

fn step(e: &Term) -> Option<Term> {
    match e.form() {
        Form::Apply(Op::Size, [array]) if array.sort().is_array() => size(array),
        Form::Apply(Op::Cell, [array, index]) => cell(array, index),
        Form::Apply(Op::Field(at), [tuple]) => match tuple.form() {
            Form::Literal(value) => Some(Term::literal(value.cells().get(usize::from(at))?.clone(), e.sort())),
            _ => tuple.operands(Op::TupleOf)?.get(usize::from(at)).cloned(),
        },
        Form::Apply(Op::Compare(relation), [x, y]) if !x.sort().is_scalar() => {
            Some(equality(x, y, &new_name(e))?.signed(relation == Relation::Eq))
        }
        Form::Apply(Op::Member, [x, members]) => {
            let (cells, name) = (as_array(members), new_name(e));
            if let Some(cells) = listed(&cells) {
                return Some(Term::or(cells.iter().map(|cell| x.equals(cell))));
            }
            let is_it = cells.sort().is_array().then(|| cells.cell(Term::local(&name)).equals(x))?;
            Some(Term::quantified(Quantifier::Exists, &name, Range::indices(&cells), is_it))
        }
        // ACSL has its own folds over a range.
        Form::Apply(op @ (Op::Sum | Op::Product | Op::Least | Op::Greatest | Op::Count), [cells, rest @ ..]) => {
            if let (Op::Least | Op::Greatest, Some(cells)) = (op, listed(cells).filter(|_| e.sort().is_number())) {
                let pairwise = if op == Op::Least { Op::Min } else { Op::Max };
                return cells.into_iter().reduce(|x, y| x.binary(pairwise, y));
            }
            let is_kept = view(cells).is_some() || cells.comprehension().is_some() || !cells.sort().is_array();
            let name = new_name(e);
            let each =
                || Term::collect(&name, Domain::Range(Range::indices(cells)), None, cells.cell(Term::local(&name)));
            (!is_kept && size(cells).is_some()).then(|| Term::apply(op, [&[each()], rest].concat()))
        }
        Form::Bind(binder) => binding(e, binder),
        _ => None,
    }
}

fn equality(x: &Term, y: &Term, index: &Name) -> Option<Term> {
    match x.sort() {
        Sort::Tuple(parts) => {
            Some(Term::and((0..parts.len() as u8).map(|at| x.unary(Op::Field(at)).equals(y.unary(Op::Field(at))))))
        }
        sort if !sort.is_array() => None,
        _ => {
            let is_empty = [x, y].iter().any(|side| listed(side).is_some_and(|cells| cells.is_empty()));
            Some(Term::and([x.size().equals(y.size())].into_iter().chain((!is_empty).then(|| same_cells(x, y, index)))))
        }
    }
}

fn binding(e: &Term, binder: &Binder) -> Option<Term> {
    match &binder.domain {
        Domain::Value(value) if !value.sort().is_number() => Some(binder.body.substituted(&binder.name, value)),
        Domain::Members(members) => {
            let cells = if binder.kind == Binding::Collect { members.clone() } else { as_array(members) };
            let name = new_name(e);
            let cell = cells.sort().is_array().then(|| cells.cell(Term::local(&name)))?;
            let inside = binder.map_scope(&mut |term| term.substituted(&binder.name, &cell));
            Some(Term::bind(Binder { name, domain: Domain::Range(Range::indices(&cells)), ..inside }))
        }
        _ => None,
    }
}

fn size(array: &Term) -> Option<Term> {
    Some(match array.form() {
        Form::Apply(Op::Slice, [_, low, high]) => minus(high, low),
        Form::Apply(Op::Drop, [whole, low]) => minus(&whole.size(), low),
        Form::Apply(Op::Take, [_, high]) => high.clone(),
        Form::Apply(Op::Concat, [x, y]) => plus(&x.size(), &y.size()),
        Form::Apply(Op::Update | Op::Reverse, [whole, ..]) => whole.size(),
        Form::Apply(Op::If, [test, x, y]) => test.choose(x.size(), y.size()),
        Form::Bind(Binder { kind: Binding::Collect, domain: Domain::Range(range), filter: None, .. }) => {
            let size = minus(&end_of(range), &range.low);
            let is_natural = Facts::default().proves_nonnegative(&Linear::of(&size));
            if is_natural { size } else { size.binary(Op::Max, Term::int(0)) }
        }
        Form::Bind(Binder { kind: Binding::Let, name, domain: Domain::Value(value), body, .. }) => {
            body.substituted(name, value).size()
        }
        Form::Bind(filtered) => {
            Term::bind(Binder { body: Term::bool(true), ..filtered.clone() }).binary(Op::Count, Term::bool(true))
        }
        _ => Term::int(listed(array)?.len() as i64),
    })
}

fn cell(array: &Term, index: &Term) -> Option<Term> {
    Some(match array.form() {
        Form::Apply(Op::Slice | Op::Drop, [whole, low, ..]) => whole.cell(plus(low, index)),
        Form::Apply(Op::Take, [whole, _]) => whole.cell(index),
        Form::Apply(Op::Concat, [x, y]) => {
            index.compare(Relation::Lt, x.size()).choose(x.cell(index), y.cell(minus(index, &x.size())))
        }
        Form::Apply(Op::Update, [whole, at, value]) => index.equals(at).choose(value, whole.cell(index)),
        Form::Apply(Op::Reverse, [whole]) => whole.cell(minus(&minus(&whole.size(), &Term::int(1)), index)),
        Form::Apply(Op::If, [test, x, y]) => test.choose(x.cell(index), y.cell(index)),
        Form::Bind(Binder { kind: Binding::Collect, name, domain: Domain::Range(range), filter: None, body }) => {
            body.substituted(name, &plus(&range.low, index))
        }
        Form::Bind(Binder { kind: Binding::Let, name, domain: Domain::Value(value), body, .. }) => {
            body.substituted(name, value).cell(index)
        }
        _ => {
            let mut cells = (0..).zip(listed(array)?).collect::<Vec<(i64, Term)>>();
            let (_, last) = cells.pop()?;
            cells.into_iter().rfold(last, |later, (at, cell)| index.equals(Term::int(at)).choose(cell, later))
        }
    })
}
