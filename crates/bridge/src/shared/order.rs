//! Sorting values of any sort, for targets that can compare only numbers.

use std::sync::Arc;

use logic::{Def, Op, Relation, Sort, Term, Var};
use rustc_hash::FxHashMap;

use super::lowering::as_cells;

/// The functions that order each sort, made once.
#[derive(Default)]
pub struct Orders {
    comparisons: FxHashMap<Sort, Arc<Def>>,
    insertions: FxHashMap<Sort, Arc<Def>>,
}

impl Orders {
    /// The body of `op` over the array `x`, if it is one of the operators that need an order.
    pub fn definition(&mut self, op: Op, x: &Term) -> Option<Term> {
        let sorted = || x.unary(Op::Sort);
        match op {
            Op::Sort => {
                let inserted = Term::call(&self.insertion(x.sort()), [first(x), rest(x).unary(Op::Sort)]);
                Some(is_empty(x).choose(x, inserted))
            }
            _ if x.sort().is_number_array() => None,
            Op::Least => Some(first(&sorted())),
            Op::Greatest => Some(sorted().cell(x.size().binary(Op::Sub, Term::int(1)))),
            _ => None,
        }
    }

    /// By how much the result of `def` is longer than its last argument, if it is an insertion.
    pub fn size_of(&self, def: &Arc<Def>) -> Option<Term> {
        let array = def.parameters.last()?;
        let is_insertion = self.insertions.get(&array.sort).is_some_and(|known| Arc::ptr_eq(known, def));
        is_insertion.then(|| array.term().size().binary(Op::Add, Term::int(1)))
    }

    /// `inserted(v, s)`: the ascending array `s`, with `v` in its place.
    fn insertion(&mut self, array: &Sort) -> Arc<Def> {
        if let Some(known) = self.insertions.get(array) {
            return known.clone();
        }
        let parameters = [Var::new(0, "v", array.cell(0).clone()), Var::new(1, "s", array.clone())];
        let [v, s] = parameters.each_ref().map(Var::term);
        let def = Def::declared("inserted".into(), parameters.into(), array.clone(), None);
        let before = |cell: &Term, cells: Term| cell.unary(Op::ArrayOf).binary(Op::Concat, cells);
        let later = before(&first(&s), Term::call(&def, [v.clone(), rest(&s)]));
        let goes_later = self.precedes(&first(&s), &v);
        def.define(is_empty(&s).choose(v.unary(Op::ArrayOf), goes_later.choose(later, before(&v, s.clone()))));
        self.insertions.insert(array.clone(), def.clone());
        def
    }

    /// The order of `logic::Value`: `false` and `none` first, and compound values by their first difference.
    fn precedes(&mut self, x: &Term, y: &Term) -> Term {
        match x.sort() {
            Sort::Bool => Term::and([x.negated(), y.clone()]),
            sort if sort.is_number() => x.compare(Relation::Lt, y),
            sort => Term::call(&self.comparison(&as_cells(sort)), [x.clone(), y.clone()]),
        }
    }

    fn comparison(&mut self, sort: &Sort) -> Arc<Def> {
        if let Some(known) = self.comparisons.get(sort) {
            return known.clone();
        }
        let parameters = [Var::new(0, "x", sort.clone()), Var::new(1, "y", sort.clone())];
        let [x, y] = parameters.each_ref().map(Var::term);
        let def = Def::declared("precedes".into(), parameters.into(), Sort::Bool, None);
        let mut by = |x: Term, y: Term, tie: Term| Term::or([self.precedes(&x, &y), Term::and([x.equals(&y), tie])]);
        def.define(match sort {
            Sort::Tuple(parts) => (0..parts.len() as u8)
                .rfold(Term::bool(false), |tie, at| by(x.unary(Op::Field(at)), y.unary(Op::Field(at)), tie)),
            Sort::Option(_) => {
                let is_some = |option: &Term| Op::Unwrap.requirement(std::slice::from_ref(option));
                let values = by(x.unary(Op::Unwrap), y.unary(Op::Unwrap), Term::bool(false));
                Term::and([is_some(&y), is_some(&x).implies(values)])
            }
            _ => {
                let cells = by(first(&x), first(&y), Term::call(&def, [rest(&x), rest(&y)]));
                Term::and([is_empty(&y).negated(), Term::or([is_empty(&x), cells])])
            }
        });
        self.comparisons.insert(sort.clone(), def.clone());
        def
    }
}

fn is_empty(array: &Term) -> Term {
    array.size().equals(Term::int(0))
}

fn first(array: &Term) -> Term {
    array.cell(Term::int(0))
}

fn rest(array: &Term) -> Term {
    array.binary(Op::Drop, Term::int(1))
}
