//! Our expressions as Z3 terms, with "an undefined comparison is false" made explicit.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use z3::{FuncDecl, ast};

use super::terms::{FAR, Number, Truth};
use crate::language::{Arith, Expr, Name, Quantified, Quantifier, Relation, Sort, Var};

/// Quantifiers are unrolled this far past an array's ends, since a body may read `a[i + 2]`.
const MARGIN: i64 = 2;
/// Nodes that one formula may unroll to.
const MOST_NODES: u64 = 400_000;

pub enum Cells {
    /// One term for each cell up to the size bound.
    Listed(Vec<ast::Int>),
    Function(FuncDecl),
}

#[derive(Clone)]
pub enum Slot {
    Number(Number),
    Truth(Truth),
    Array(Number, Rc<Cells>),
}

/// A term, and when it is defined.
type Partial = (Number, Truth);

pub struct Encoder {
    pub slots: Vec<Slot>,
    /// Hidden variables and Skolem constants, made when first met.
    pub free: Vec<(Name, Number)>,
    size_bound: Option<i64>,
    locals: Vec<(Name, Number)>,
    cache: FxHashMap<Expr, Truth>,
    nodes_left: u64,
}

impl Encoder {
    pub fn new(vars: &[Var], size_bound: Option<usize>) -> Encoder {
        let size_bound = size_bound.map(|bound| bound as i64);
        let mut slots: Vec<Slot> = Vec::new();
        let fresh = || ast::Int::fresh_const("v");
        for var in vars {
            let first_value = vars.iter().find(|other| other.name == var.name).and_then(|first| slots.get(first.slot));
            slots.push(match var.sort.plain() {
                Sort::Bool => Slot::Truth(Truth::Open(ast::Bool::fresh_const("p"))),
                Sort::Int => Slot::Number(Number::any(fresh())),
                _ => {
                    let size = match first_value {
                        Some(Slot::Array(size, _)) => size.clone(),
                        _ => Number::between(fresh(), 0, size_bound.unwrap_or(FAR)),
                    };
                    let int = z3::Sort::int();
                    let cells = match size_bound {
                        Some(bound) => Cells::Listed((0..bound).map(|_| fresh()).collect()),
                        None => Cells::Function(FuncDecl::new(format!("cells{}", var.slot), &[&int], &int)),
                    };
                    Slot::Array(size, Rc::new(cells))
                }
            });
        }
        Encoder { slots, size_bound, free: Vec::new(), locals: Vec::new(), cache: FxHashMap::default(), nodes_left: 0 }
    }

    /// What the bounds on sizes take for granted.
    pub fn size_limits(&self) -> Vec<ast::Bool> {
        let sizes =
            self.slots.iter().filter_map(|slot| if let Slot::Array(size, _) = slot { Some(&size.ast) } else { None });
        sizes.flat_map(|size| [Some(size.ge(0)), self.size_bound.map(|bound| size.le(bound))]).flatten().collect()
    }

    /// `None` if it unrolls too far, or needs a size bound and there is none.
    pub fn encode(&mut self, formula: &Expr) -> Option<Truth> {
        match formula {
            Expr::Not(inner) => Some(self.encode(inner)?.negated()),
            Expr::And(parts) | Expr::Or(parts) => {
                let parts: Option<Vec<Truth>> = parts.iter().map(|part| self.encode(part)).collect();
                Some(Truth::junction(matches!(formula, Expr::And(_)), parts?))
            }
            _ if self.cache.contains_key(formula) => self.cache.get(formula).cloned(),
            _ => {
                self.nodes_left = MOST_NODES;
                self.locals.clear();
                let truth = self.formula(formula, &self.slots.clone())?;
                self.cache.insert(formula.clone(), truth.clone());
                Some(truth)
            }
        }
    }

    pub fn encode_term(&mut self, term: &Expr) -> Option<Number> {
        self.nodes_left = MOST_NODES;
        Some(self.term(term, &self.slots.clone())?.0)
    }

    fn arguments(&mut self, given: &[Expr], frame: &[Slot]) -> Option<(Vec<Slot>, Truth)> {
        let (mut slots, mut defined) = (Vec::new(), Vec::new());
        for argument in given {
            slots.push(match argument {
                Expr::Var(var) => frame.get(var.slot)?.clone(),
                _ if argument.sort() == Sort::Bool => Slot::Truth(self.formula(argument, frame)?),
                _ => {
                    let (number, is_defined) = self.term(argument, frame)?;
                    defined.push(is_defined);
                    Slot::Number(number)
                }
            });
        }
        Some((slots, Truth::all(defined)))
    }

    fn formula(&mut self, e: &Expr, frame: &[Slot]) -> Option<Truth> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        Some(match e {
            Expr::Bool(b) => Truth::Known(*b),
            Expr::Var(var) => {
                if let Slot::Truth(truth) = frame.get(var.slot)? {
                    truth.clone()
                } else {
                    None?
                }
            }
            Expr::Compare(relation, x, y) => {
                let ((x, x_defined), (y, y_defined)) = (self.term(x, frame)?, self.term(y, frame)?);
                Truth::all([x_defined, y_defined, x.compare(*relation, &y)])
            }
            Expr::Perm(a, b) => {
                let (cells, others) = (listed(a, frame)?, listed(b, frame)?);
                self.nodes_left = self.nodes_left.checked_sub((cells.len() * cells.len()) as u64)?;
                let same_count = |(cell, present): &Partial| {
                    Truth::any([present.negated(), count(&cells, cell).compare(Relation::Eq, &count(&others, cell))])
                };
                let same_size = array(a, frame)?.0.compare(Relation::Eq, array(b, frame)?.0);
                // Equal sums follow from equal counts, but Z3 would have to try every permutation to see that.
                let same_sum = sum(&cells).compare(Relation::Eq, &sum(&others));
                Truth::all(cells.iter().map(same_count).chain([same_size, same_sum]))
            }
            Expr::Not(x) => self.formula(x, frame)?.negated(),
            Expr::And(parts) | Expr::Or(parts) => {
                let conjunctive = matches!(e, Expr::And(_));
                let mut truths: Vec<Truth> = Vec::new();
                for part in parts {
                    if !truths.last().is_some_and(|last| last.is(!conjunctive)) {
                        truths.push(self.formula(part, frame)?);
                    }
                }
                Truth::junction(conjunctive, truths)
            }
            Expr::Implies(x, y) => match self.formula(x, frame)? {
                Truth::Known(false) => Truth::Known(true),
                x => Truth::any([x.negated(), self.formula(y, frame)?]),
            },
            Expr::Iff(x, y) => {
                let (x, y) = (self.formula(x, frame)?, self.formula(y, frame)?);
                x.choose(y.clone(), y.negated())
            }
            Expr::If(test, x, y) => self.formula(test, frame)?.choose(self.formula(x, frame)?, self.formula(y, frame)?),
            Expr::Quantified(q) => self.has_case(q, frame)?.signed(q.kind == Quantifier::Exists),
            Expr::Call(def, given) => match self.arguments(given, frame)? {
                (_, Truth::Known(false)) => Truth::Known(false),
                (arguments, defined) => Truth::all([defined, self.formula(&def.body, &arguments)?]),
            },
            _ => None?,
        })
    }

    /// Whether the range holds an example of an `exists`, or a counterexample of a `forall`.
    ///
    /// The part of the range near the arrays is unrolled. Beyond it every read is undefined, so the body
    /// usually folds to a constant; only if it does not is a quantifier left for Z3.
    fn has_case(&mut self, q: &Quantified, frame: &[Slot]) -> Option<Truth> {
        let ((low, low_defined), (high, high_defined)) =
            (self.term(&q.range.low, frame)?, self.term(&q.range.high, frame)?);
        let end = if q.range.inclusive { high.arith(Arith::Add, &Number::of(1)) } else { high };
        let (first, past) = match self.size_bound {
            _ if end.most - low.least <= 2 * self.size_bound.unwrap_or(4) + 2 * MARGIN => (low.least, end.most),
            Some(bound) => (-MARGIN, bound + MARGIN),
            None => (FAR, FAR),
        };
        let mut cases = Vec::new();
        for at in first.max(low.least)..past.min(end.most) {
            let at = Number::of(at);
            cases.push(Truth::all([
                low.compare(Relation::Le, &at),
                at.compare(Relation::Lt, &end),
                self.is_case(q, at, frame)?,
            ]));
        }
        let mut rest = Vec::new();
        if low.least < first {
            rest.push((
                low.clone(),
                if first == FAR { end.clone() } else { end.arith(Arith::Min, &Number::of(first)) },
            ));
        }
        if end.most > past {
            rest.push((low.arith(Arith::Max, &Number::of(past)), end));
        }
        for (low, end) in rest {
            let member = ast::Int::fresh_const("i");
            cases.push(match self.is_case(q, Number::between(member.clone(), low.least, end.most - 1), frame)? {
                Truth::Known(b) => Truth::all([Truth::Known(b), low.compare(Relation::Lt, &end)]),
                Truth::Open(body) => {
                    let case = ast::Bool::and(&[low.ast.le(&member), member.lt(&end.ast), body]);
                    Truth::Open(ast::exists_const(&[&member], &[], &case))
                }
            });
        }
        Some(Truth::all([low_defined, high_defined, Truth::any(cases)]))
    }

    fn is_case(&mut self, q: &Quantified, member: Number, frame: &[Slot]) -> Option<Truth> {
        self.locals.push((q.name.clone(), member));
        let body = self.formula(&q.body, frame);
        self.locals.pop();
        Some(body?.signed(q.kind == Quantifier::Exists))
    }

    fn term(&mut self, e: &Expr, frame: &[Slot]) -> Option<Partial> {
        self.nodes_left = self.nodes_left.checked_sub(1)?;
        let total = |number: Number| (number, Truth::Known(true));
        let zero = Number::of(0);
        Some(match e {
            Expr::Int(n) => total(Number::constant(n)),
            Expr::Char(c) => total(Number::of(*c as i64)),
            Expr::Var(var) => {
                if let Slot::Number(number) = frame.get(var.slot)? {
                    total(number.clone())
                } else {
                    None?
                }
            }
            Expr::Local(name) => total(self.local(name)),
            Expr::Size(a) => total(array(a, frame)?.0.clone()),
            Expr::Cell(a, index) => {
                let ((size, cells), (index, defined)) = (array(a, frame)?, self.term(index, frame)?);
                let defined =
                    Truth::all([defined, zero.compare(Relation::Le, &index), index.compare(Relation::Lt, size)]);
                (if defined.is(false) { zero } else { read(cells, &index) }, defined)
            }
            Expr::Sum(a) => total(sum(&listed(a, frame)?)),
            Expr::Count(a, wanted) => {
                let (wanted, defined) = self.term(wanted, frame)?;
                (count(&listed(a, frame)?, &wanted), defined)
            }
            Expr::Neg(x) => self.term(x, frame).map(|(x, defined)| (zero.arith(Arith::Sub, &x), defined))?,
            Expr::Abs(x) => {
                self.term(x, frame).map(|(x, defined)| (x.arith(Arith::Max, &zero.arith(Arith::Sub, &x)), defined))?
            }
            Expr::Arith(operator, x, y) => {
                let ((x, x_defined), (y, y_defined)) = (self.term(x, frame)?, self.term(y, frame)?);
                let divides = matches!(operator, Arith::Div | Arith::Mod);
                let divisor = if divides { y.compare(Relation::Ne, &zero) } else { Truth::Known(true) };
                (x.arith(*operator, &y), Truth::all([x_defined, y_defined, divisor]))
            }
            Expr::If(test, x, y) => {
                let (test, x, y) = (self.formula(test, frame)?, self.term(x, frame)?, self.term(y, frame)?);
                (Number::choose(&test, &x.0, &y.0), test.choose(x.1, y.1))
            }
            Expr::Call(def, given) => {
                let (arguments, defined) = self.arguments(given, frame)?;
                let (number, body_defined) = self.term(&def.body, &arguments)?;
                (number, Truth::all([defined, body_defined]))
            }
            _ => None?,
        })
    }

    fn local(&mut self, name: &Name) -> Number {
        if let Some((_, number)) = self.locals.iter().rev().chain(&self.free).find(|(known, _)| known == name) {
            return number.clone();
        }
        let number = Number::any(ast::Int::fresh_const("h"));
        self.free.push((name.clone(), number.clone()));
        number
    }
}

fn array<'a>(var: &Var, frame: &'a [Slot]) -> Option<(&'a Number, &'a Cells)> {
    if let Slot::Array(size, cells) = frame.get(var.slot)? { Some((size, cells)) } else { None }
}

/// Each cell up to the size bound, and whether the array reaches it.
fn listed(var: &Var, frame: &[Slot]) -> Option<Vec<Partial>> {
    let (size, Cells::Listed(cells)) = array(var, frame)? else { return None };
    Some(
        (0..)
            .zip(cells)
            .map(|(at, cell)| (Number::any(cell.clone()), Number::of(at).compare(Relation::Lt, size)))
            .collect(),
    )
}

fn sum(cells: &[Partial]) -> Number {
    let zero = Number::of(0);
    cells.iter().fold(zero.clone(), |sum, (cell, present)| sum.arith(Arith::Add, &Number::choose(present, cell, &zero)))
}

fn count(cells: &[Partial], wanted: &Number) -> Number {
    cells.iter().fold(Number::of(0), |count, (cell, present)| {
        let matches = Truth::all([present.clone(), cell.compare(Relation::Eq, wanted)]);
        count.arith(Arith::Add, &Number::choose(&matches, &Number::of(1), &Number::of(0)))
    })
}

/// The value out of range is arbitrary; the caller guards it.
pub fn read(cells: &Cells, index: &Number) -> Number {
    match cells {
        Cells::Function(function) => Number::any(function.apply(&[&index.ast]).as_int().expect("cells are integers")),
        Cells::Listed(cells) => {
            let reachable = (0..).zip(cells).filter(|(at, _)| (index.least..=index.most).contains(at));
            let chosen = reachable.fold(None, |earlier: Option<Number>, (at, cell)| {
                let cell = Number::any(cell.clone());
                let from_here = Number::of(at).compare(Relation::Le, index);
                Some(earlier.map_or(cell.clone(), |earlier| Number::choose(&from_here, &cell, &earlier)))
            });
            chosen.unwrap_or_else(|| Number::of(0))
        }
    }
}
