//! Values of every sort as Z3 terms. As in `Value`, a compound one is a list, here with a term for each possible cell.

use std::rc::Rc;

use logic::{Op, Relation, Sort, Value};
use z3::FuncDecl;

use crate::scalars::{Number, Truth};

#[derive(Clone)]
pub enum Symbolic {
    Number(Number),
    Truth(Truth),
    List(Rc<List>),
    /// An array of numbers with no bound on its size, which can only be measured and read.
    Function(Rc<Function>),
}

pub struct Function {
    pub size: Number,
    pub cells: FuncDecl,
    pub sort: Sort,
}

/// A possible cell, and whether the list has it.
pub type Item = (Truth, Symbolic);

pub struct List {
    pub size: Number,
    pub items: Vec<Item>,
    /// The cells are the first `size` items. A filter leaves gaps, which only reading by index needs closed.
    is_packed: bool,
}

impl Function {
    /// A cell outside its sort stands for some value inside it, so no quantifier need say that none is.
    pub fn read(&self, index: &Number) -> Number {
        let cell = Number::any(self.cells.apply(&[&index.ast]).as_int().expect("cells are integers"));
        Number::choose(&cell.is_within(&self.sort), &cell, &Number::of('a' as i64))
    }
}

impl Symbolic {
    pub fn constant(value: &Value) -> Symbolic {
        match value {
            Value::Int(n) => Symbolic::Number(Number::constant(n)),
            Value::Bool(truth) => Symbolic::Truth(Truth::Known(*truth)),
            Value::List(cells) => Symbolic::exactly(cells.iter().map(Symbolic::constant).collect()),
        }
    }

    /// Stands in where a term is undefined.
    pub fn blank(sort: &Sort) -> Symbolic {
        Symbolic::constant(&Value::default_for(sort))
    }

    pub fn exactly(cells: Vec<Symbolic>) -> Symbolic {
        Symbolic::first(&Number::of(cells.len() as i64), cells)
    }

    /// The first `size` of `cells`.
    pub fn first(size: &Number, mut cells: Vec<Symbolic>) -> Symbolic {
        cells.truncate(size.most.max(0) as usize);
        let size = Number::between(size.ast.clone(), size.least.clamp(0, cells.len() as i64), cells.len() as i64);
        let items = (0..).zip(cells).map(|(at, cell)| (Number::of(at).compare(Relation::Lt, &size), cell)).collect();
        Symbolic::List(List { size, items, is_packed: true }.into())
    }

    /// The items that are present, in order.
    pub fn present(mut items: Vec<Item>) -> Symbolic {
        items.retain(|(is_present, _)| !is_present.is(false));
        let is_packed = items.iter().rev().skip(1).all(|(is_present, _)| is_present.is(true));
        Symbolic::List(
            List { size: tally(items.iter().map(|(is_present, _)| is_present.clone())), items, is_packed }.into(),
        )
    }

    pub fn number(&self) -> Option<&Number> {
        if let Symbolic::Number(number) = self { Some(number) } else { None }
    }

    pub fn truth(&self) -> Option<&Truth> {
        if let Symbolic::Truth(truth) = self { Some(truth) } else { None }
    }

    pub fn list(&self) -> Option<&List> {
        if let Symbolic::List(list) = self { Some(list) } else { None }
    }

    pub fn size(&self) -> Option<&Number> {
        if let Symbolic::Function(function) = self { Some(&function.size) } else { Some(&self.list()?.size) }
    }

    /// Its value, if nothing in it is open.
    pub fn known(&self) -> Option<Value> {
        match self {
            Symbolic::Number(number) => number.known().map(Value::int),
            Symbolic::Truth(Truth::Known(truth)) => Some(Value::Bool(*truth)),
            Symbolic::List(list) => {
                let cell = |(is_present, cell): &Item| cell.known().filter(|_| is_present.is(true));
                list.items.iter().map(cell).collect::<Option<Vec<_>>>().map(Value::list)
            }
            _ => None,
        }
    }

    /// A measure of the work that an operation on all of it takes.
    pub fn weight(&self) -> u64 {
        1 + self.list().map_or(0, |list| list.items.iter().map(|(_, cell)| cell.weight()).sum())
    }

    pub fn choose(test: &Truth, then: &Symbolic, otherwise: &Symbolic) -> Symbolic {
        match (test, then, otherwise) {
            (Truth::Known(false), ..) => otherwise.clone(),
            (Truth::Open(_), Symbolic::Number(x), Symbolic::Number(y)) => Symbolic::Number(Number::choose(test, x, y)),
            (Truth::Open(_), Symbolic::Truth(x), Symbolic::Truth(y)) => {
                Symbolic::Truth(test.choose(x.clone(), y.clone()))
            }
            (Truth::Open(_), Symbolic::List(x), Symbolic::List(y)) => {
                let (xs, ys) = (x.cells(), y.cells());
                let cell = |at: usize| match (xs.get(at), ys.get(at)) {
                    (Some(x), Some(y)) => Some(Symbolic::choose(test, x, y)),
                    (x, y) => x.or(y).cloned(),
                };
                Symbolic::first(&Number::choose(test, &x.size, &y.size), (0..).map_while(cell).collect())
            }
            _ => then.clone(),
        }
    }

    /// `None` for an array with no size bound.
    pub fn equals(&self, other: &Symbolic) -> Option<Truth> {
        Some(match (self, other) {
            (Symbolic::Number(x), Symbolic::Number(y)) => x.compare(Relation::Eq, y),
            (Symbolic::Truth(x), Symbolic::Truth(y)) => x.choose(y.clone(), y.negated()),
            _ => {
                let (x, y) = (self.list()?, other.list()?);
                let mut parts = vec![x.size.compare(Relation::Eq, &y.size)];
                for (at, (first, second)) in (0..).zip(x.cells().iter().zip(&y.cells())) {
                    parts.push(Truth::any([x.size.compare(Relation::Le, &Number::of(at)), first.equals(second)?]));
                }
                Truth::all(parts)
            }
        })
    }

    /// In the order of `Value`.
    pub fn precedes(&self, other: &Symbolic) -> Option<Truth> {
        Some(match (self, other) {
            (Symbolic::Number(x), Symbolic::Number(y)) => x.compare(Relation::Lt, y),
            (Symbolic::Truth(x), Symbolic::Truth(y)) => Truth::all([x.negated(), y.clone()]),
            _ => {
                let (x, y) = (self.list()?, other.list()?);
                let (xs, ys) = (x.cells(), y.cells());
                let mut later = x.size.compare(Relation::Lt, &y.size);
                for (at, (first, second)) in xs.iter().zip(&ys).enumerate().rev() {
                    let both_have =
                        Truth::all([x, y].map(|list| Number::of(at as i64).compare(Relation::Lt, &list.size)));
                    later =
                        Truth::all([both_have, first.equals(second)?.negated()]).choose(first.precedes(second)?, later);
                }
                later
            }
        })
    }
}

/// How many of them hold.
pub fn tally(truths: impl IntoIterator<Item = Truth>) -> Number {
    let one_if = |truth: Truth| Number::choose(&truth, &Number::of(1), &Number::of(0));
    truths.into_iter().fold(Number::of(0), |count, truth| count.arith(Op::Add, &one_if(truth)))
}

impl List {
    /// By index. Those from `size` on are arbitrary.
    pub fn cells(&self) -> Vec<Symbolic> {
        if self.is_packed {
            return self.items.iter().map(|(_, cell)| cell.clone()).collect();
        }
        let before = |at: usize| tally(self.items[..at].iter().map(|(is_present, _)| is_present.clone()));
        self.placed(&(0..self.items.len()).map(before).collect::<Vec<_>>())
    }

    /// Each item that is present, at its place among `places`.
    fn placed(&self, places: &[Number]) -> Vec<Symbolic> {
        let cell = |at: usize| {
            let is_here = |(item, place): (&Item, &Number)| {
                Truth::all([item.0.clone(), place.compare(Relation::Eq, &Number::of(at as i64))])
            };
            let candidates = self.items.iter().zip(places).map(|pair| (is_here(pair), &pair.0.1));
            candidates.fold(self.items[at].1.clone(), |other, (is_here, cell)| Symbolic::choose(&is_here, cell, &other))
        };
        (0..self.items.len()).map(cell).collect()
    }

    /// The value out of range is arbitrary; the caller guards it.
    pub fn read(&self, index: &Number) -> Option<Symbolic> {
        let reachable = (0..).zip(self.cells()).filter(|(at, _)| (index.least..=index.most).contains(at));
        let later = |(_, earlier): (i64, Symbolic), (at, cell): (i64, Symbolic)| {
            (at, Symbolic::choose(&Number::of(at).compare(Relation::Le, index), &cell, &earlier))
        };
        reachable.reduce(later).map(|(_, cell)| cell)
    }

    /// For ends that are in order and in range.
    pub fn slice(&self, low: &Number, high: &Number) -> Symbolic {
        let Some(low) = low.known() else {
            let is_inside = |at: Number| Truth::all([low.compare(Relation::Le, &at), at.compare(Relation::Lt, high)]);
            return Symbolic::present(
                (0..).zip(self.cells()).map(|(at, cell)| (is_inside(Number::of(at)), cell)).collect(),
            );
        };
        Symbolic::first(
            &high.arith(Op::Sub, &Number::of(low)),
            self.cells().into_iter().skip(low.max(0) as usize).collect(),
        )
    }

    pub fn sorted(&self) -> Option<Symbolic> {
        let mut places = Vec::new();
        for (at, (_, cell)) in self.items.iter().enumerate() {
            let comes_before = |(other, (is_present, rival)): (usize, &Item)| {
                let is_before = if other < at { cell.precedes(rival)?.negated() } else { rival.precedes(cell)? };
                Some(Truth::all([is_present.clone(), is_before]))
            };
            let others = self.items.iter().enumerate().filter(|(other, _)| *other != at);
            places.push(tally(others.map(comes_before).collect::<Option<Vec<_>>>()?));
        }
        Some(Symbolic::first(&self.size, self.placed(&places)))
    }

    /// Whether each item is present and equals `wanted`.
    pub fn matches(&self, wanted: &Symbolic) -> Option<Vec<Truth>> {
        self.items
            .iter()
            .map(|(is_present, cell)| Some(Truth::all([is_present.clone(), cell.equals(wanted)?])))
            .collect()
    }

    /// The sum or the product.
    pub fn folded(&self, op: Op) -> Option<Number> {
        let unit = Number::of(i64::from(op == Op::Mul));
        let step = |total: Number, (is_present, cell): &Item| {
            Some(total.arith(op, &Number::choose(is_present, cell.number()?, &unit)))
        };
        self.items.iter().try_fold(unit.clone(), step)
    }

    /// The least or the greatest cell. `None` also if it can have no cell.
    pub fn extreme(&self, is_least: bool) -> Option<Symbolic> {
        let (mut has_any, mut best) = self.items.first()?.clone();
        for (is_present, cell) in &self.items[1..] {
            let is_better = if is_least { cell.precedes(&best)? } else { best.precedes(cell)? };
            best = Symbolic::choose(
                &Truth::all([is_present.clone(), Truth::any([has_any.negated(), is_better])]),
                cell,
                &best,
            );
            has_any = Truth::any([has_any, is_present.clone()]);
        }
        Some(best)
    }

    pub fn is_permutation_of(&self, other: &List) -> Option<Truth> {
        let mut parts = Vec::new();
        for (is_present, cell) in &self.items {
            let same_count = tally(self.matches(cell)?).compare(Relation::Eq, &tally(other.matches(cell)?));
            parts.push(Truth::any([is_present.negated(), same_count]));
        }
        parts.push(self.size.compare(Relation::Eq, &other.size));
        // Equal sums follow from equal counts, but Z3 would have to try every permutation to see that.
        parts.extend(self.folded(Op::Add).zip(other.folded(Op::Add)).map(|(x, y)| x.compare(Relation::Eq, &y)));
        Some(Truth::all(parts))
    }
}
