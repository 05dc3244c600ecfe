//! What ACSL's expressions mean, as the readers' tree. Pointers become arrays and offsets, and labels become states.

use logic::limits::{EXPRESSION_NODES, NESTING, VARIABLES};
use logic::{Int, Name, Op, Place, Quantifier, Relation, Sort, Term, fresh_name};
use syntax::Mistake;

use super::calls::Instances;
use super::expression::{Node, Shape};
use super::memory::{Cells, Memory, Pointer};
use super::parser::{Parsed, STACK_RESERVE};
use super::types::{CType, Declared, Fields};
use super::unit::Unit;
use crate::read::Refusal;
use crate::read::tree::{Expr, Kind, Over, State, Variable, too_deep, too_large};

/// Nodes to visit for one file, with the calls that are written out.
const MOST_VISITS: usize = 5 * EXPRESSION_NODES;

#[derive(Clone)]
pub enum Meant {
    /// A number or a truth, with the sort of its C type if it has one.
    Scalar(Expr, Sort),
    Record(Expr, Fields),
    Pointer(Pointer),
    Null,
}

impl Meant {
    pub fn of(expr: Expr, ty: &CType) -> Meant {
        match ty {
            CType::Pointer(cell) => Meant::Pointer(Pointer { array: expr, cell: cell.clone(), cells: Cells::First }),
            CType::Record(fields) => Meant::Record(expr, fields.clone()),
            _ => Meant::Scalar(expr, ty.sort()),
        }
    }

    fn scalar(&self, place: &Place) -> Parsed<(&Expr, &Sort)> {
        match self {
            Meant::Scalar(expr, sort) => Ok((expr, sort)),
            _ => Err(Refusal::unsupported("a pointer or a struct in the place of a number", place)),
        }
    }

    /// A truth counts as 0 or 1.
    pub fn number(&self, place: &Place) -> Parsed<Expr> {
        let (expr, sort) = self.scalar(place)?;
        let choice = || Expr::apply(Op::If, [expr.clone(), int(1, place), int(0, place)], place.clone());
        Ok(if sort.is_bool() { choice() } else { expr.clone() })
    }

    /// A number is true unless it is 0.
    pub fn truth(&self, place: &Place) -> Parsed<Expr> {
        let (expr, sort) = self.scalar(place)?;
        Ok(match literal(expr) {
            _ if sort.is_bool() => expr.clone(),
            Some(n) => Expr::literal(Term::bool(*n != Int::ZERO), place.clone()),
            None => Expr::apply(Op::Compare(Relation::Ne), [expr.clone(), int(0, place)], place.clone()),
        })
    }

    fn is_truth(&self) -> bool {
        matches!(self, Meant::Scalar(_, Sort::Bool))
    }
}

pub fn int(n: i64, place: &Place) -> Expr {
    Expr::literal(Term::int(n), place.clone())
}

pub fn literal(expr: &Expr) -> Option<&Int> {
    if let Kind::Literal(typed) = expr.kind() { typed.term.value()?.number() } else { None }
}

pub fn formula(expr: Expr) -> Meant {
    Meant::Scalar(expr, Sort::Bool)
}

/// What the words of one clause, or of one definition's body, stand for.
#[derive(Clone)]
pub struct Scope {
    pub names: Vec<(Name, Meant)>,
    pub labels: Vec<(Name, State)>,
    /// The state in which memory is read.
    pub state: State,
}

pub struct Translator<'u> {
    pub unit: &'u Unit,
    pub scope: Scope,
    /// The names of the tree that are in reach. A call that is written out must not hide one.
    pub taken: Vec<Name>,
    /// Whether this is a conjunct of a `requires` that always applies, where `\valid` gives an array its size.
    pub is_demanded: bool,
    pub memory: Memory,
    pub instances: Instances,
    depth: usize,
    pub visits: usize,
}

impl<'u> Translator<'u> {
    pub fn new(unit: &'u Unit) -> Self {
        let scope = Scope { names: Vec::new(), labels: Vec::new(), state: State::Final };
        let (taken, is_demanded, memory, instances, depth, visits) = Default::default();
        Translator { unit, scope, taken, is_demanded, memory, instances, depth, visits }
    }

    pub fn number(&mut self, node: &Node) -> Parsed<Expr> {
        self.meant(node)?.number(&node.place)
    }

    pub fn truth(&mut self, node: &Node) -> Parsed<Expr> {
        self.meant(node)?.truth(&node.place)
    }

    pub fn meant(&mut self, node: &Node) -> Parsed<Meant> {
        self.visits += 1;
        if self.visits > MOST_VISITS || self.depth > NESTING {
            return Err(Refusal::new(if self.depth > NESTING { too_deep() } else { too_large() }, &node.place));
        }
        let outer = self.is_demanded;
        self.is_demanded &= matches!(node.shape, Shape::Apply(Op::And) | Shape::Call(..));
        self.depth += 1;
        let meant = stacker::maybe_grow(STACK_RESERVE, 4 * STACK_RESERVE, || self.by_shape(node));
        self.depth -= 1;
        self.is_demanded = outer;
        meant
    }

    /// Runs `work`, and then restores the scope.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (names, taken) = (self.scope.names.len(), self.taken.len());
        let result = work(self);
        self.scope.names.truncate(names);
        self.taken.truncate(taken);
        result
    }

    fn by_shape(&mut self, node: &Node) -> Parsed<Meant> {
        let place = &node.place;
        Ok(match (&node.shape, &node.parts[..]) {
            (Shape::Number(n), _) => Meant::Scalar(Expr::literal(Term::integer(n.clone()), place.clone()), Sort::Int),
            (Shape::Char(c), _) => Meant::Scalar(Expr::literal(Term::char(*c), place.clone()), Sort::Int),
            (Shape::Name(name), _) => self.name(name, node)?,
            (Shape::Call(name, _), _) if name.starts_with('\\') => self.built_in(name, node)?,
            (Shape::Call(name, labels), _) => self.call(name, labels, node)?,
            (Shape::Apply(op), _) => self.operator(*op, node)?,
            (Shape::Chain(relations), parts) => {
                let sides = parts.iter().map(|part| self.meant(part)).collect::<Parsed<Vec<_>>>()?;
                let links = relations
                    .iter()
                    .zip(sides.windows(2))
                    .map(|(relation, pair)| compared(*relation, &pair[0], &pair[1], place));
                formula(Expr::apply(Op::And, links.collect::<Parsed<Vec<_>>>()?, place.clone()))
            }
            (Shape::Field(name), [whole]) => {
                let unknown = || Refusal::unknown("field", name, place);
                let Meant::Record(whole, fields) = self.meant(whole)? else { return Err(unknown()) };
                let (at, (_, sort)) = (0..).zip(&*fields).find(|(_, (field, _))| field == name).ok_or_else(unknown)?;
                Meant::Scalar(Expr::apply(Op::Field(at), [whole], place.clone()), sort.clone())
            }
            (Shape::Address, [cell]) => Meant::Pointer(self.location(cell)?),
            (Shape::Cast(ty), [value]) => cast(self.meant(value)?, ty, place)?,
            (Shape::Binder(word, variables), [body]) if **word != *"\\lambda" => self.scoped(|this| {
                let kind = if **word == *"\\forall" { Quantifier::Forall } else { Quantifier::Exists };
                let variables = variables.iter().map(|variable| this.bind(variable)).collect::<Parsed<_>>()?;
                let body = this.truth(body)?;
                Ok::<_, Refusal>(formula(Expr::new(Kind::Quantified { kind, variables, body }, place.clone())))
            })?,
            // ACSL's terms always have a value, so one that is not used must not be read.
            (Shape::Let(name), [value, body]) => self.scoped(|this| {
                let value = this.meant(value)?;
                this.scope.names.push((name.clone(), value));
                this.meant(body)
            })?,
            _ => return Err(Refusal::unsupported("a range, a set or a `\\lambda` in this place", place)),
        })
    }

    fn bind(&mut self, Declared { name: written, place, ty, .. }: &Declared) -> Parsed<Variable> {
        let CType::Scalar(sort) = ty else {
            return Err(Refusal::unsupported("a bound variable that is a pointer or a struct", place));
        };
        if self.taken.len() >= VARIABLES {
            return Err(Refusal::new(Mistake::Limit { what: "variables", limit: VARIABLES }, place));
        }
        let is_taken = |name: &str| self.taken.iter().any(|taken| **taken == *name);
        let name = if is_taken(written) { fresh_name(&is_taken) } else { written.clone() };
        self.taken.push(name.clone());
        self.scope.names.push((written.clone(), Meant::of(Expr::new(Kind::Name(name.clone()), place.clone()), ty)));
        Ok(Variable { name, ty: Some(sort.clone().into()), over: None })
    }

    fn name(&mut self, name: &Name, node: &Node) -> Parsed<Meant> {
        let place = &node.place;
        if let Some((_, meant)) = self.scope.names.iter().rfind(|(known, _)| known == name) {
            // A finding should point at the use, and not at the declaration.
            let placed = |expr: &Expr| match expr.kind() {
                Kind::Name(name) => Expr::new(Kind::Name(name.clone()), place.clone()),
                _ => expr.clone(),
            };
            return Ok(match meant.clone() {
                Meant::Scalar(expr, sort) => Meant::Scalar(placed(&expr), sort),
                Meant::Pointer(pointer) => Meant::Pointer(Pointer { array: placed(&pointer.array), ..pointer }),
                other => other,
            });
        }
        match &**name {
            "\\null" => Ok(Meant::Null),
            "\\true" | "\\false" | "true" | "false" => {
                Ok(formula(Expr::literal(Term::bool(name.ends_with("true")), place.clone())))
            }
            _ if !self.unit.overloads(name).is_empty() => self.call(name, &[], node),
            "\\result" => {
                Err(Refusal::new(Mistake::OutOfPlace { name: name.to_string(), place: "this clause" }, place))
            }
            _ if name.starts_with('\\') => Err(Refusal::unsupported(format!("`{name}`"), place)),
            _ if self.unit.names.contains(name) => Err(Refusal::unsupported(format!("the global `{name}`"), place)),
            _ => Err(Refusal::unknown("parameter or constant", name, place)),
        }
    }

    fn operator(&mut self, op: Op, node: &Node) -> Parsed<Meant> {
        let (place, parts) = (&node.place, &node.parts[..]);
        let applied = |operands: Vec<Expr>| Expr::apply(op, operands, place.clone());
        match (op, parts) {
            (Op::Not | Op::And | Op::Or | Op::Implies | Op::Iff, _) => {
                Ok(formula(applied(parts.iter().map(|part| self.truth(part)).collect::<Parsed<_>>()?)))
            }
            (Op::Cell, _) => self.read(node),
            (Op::Member, [x, set]) => self.membership(x, set, place).map(formula),
            (Op::If, [test, x, y]) => {
                let (test, x, y) = (self.truth(test)?, self.meant(x)?, self.meant(y)?);
                Ok(match x.is_truth() && y.is_truth() {
                    true => formula(applied(vec![test, x.truth(place)?, y.truth(place)?])),
                    false => Meant::Scalar(applied(vec![test, x.number(place)?, y.number(place)?]), Sort::Int),
                })
            }
            _ => {
                let first = self.meant(&parts[0])?;
                if let (Op::Add | Op::Sub, Meant::Pointer(pointer), [_, by]) = (op, &first, parts) {
                    return self.moved(pointer, op, by).map(Meant::Pointer);
                }
                let operands = [first.number(place)].into_iter().chain(parts[1..].iter().map(|part| self.number(part)));
                let operands = operands.collect::<Parsed<Vec<Expr>>>()?;
                let negated = literal(&operands[0]).filter(|_| op == Op::Neg).map(Int::negated);
                let expr =
                    negated.map_or_else(|| applied(operands), |n| Expr::literal(Term::integer(n), place.clone()));
                Ok(Meant::Scalar(expr, Sort::Int))
            }
        }
    }

    fn membership(&mut self, x: &Node, set: &Node, place: &Place) -> Parsed<Expr> {
        let x = self.number(x)?;
        let mut tests = |relations: &mut dyn Iterator<Item = Relation>| {
            let test = |(part, relation)| {
                Ok(Expr::apply(Op::Compare(relation), [x.clone(), self.number(part)?], place.clone()))
            };
            set.parts.iter().zip(relations).map(test).collect::<Parsed<Vec<Expr>>>()
        };
        match set.shape {
            Shape::Range => {
                Ok(Expr::apply(Op::And, tests(&mut [Relation::Ge, Relation::Le].into_iter())?, place.clone()))
            }
            Shape::Set => Ok(Expr::apply(Op::Or, tests(&mut std::iter::repeat(Relation::Eq))?, place.clone())),
            _ => Err(Refusal::unsupported("`\\in` with anything but a range or a listed set", place)),
        }
    }

    fn built_in(&mut self, name: &str, node: &Node) -> Parsed<Meant> {
        let place = &node.place;
        if matches!(&node.shape, Shape::Call(_, labels) if labels.len() > 1) {
            return Err(Refusal::unsupported(format!("`{name}` with two labels"), place));
        }
        let is_demanded = std::mem::take(&mut self.is_demanded);
        let (op, operands) = match (name, &node.parts[..]) {
            ("\\valid" | "\\valid_read" | "\\separated", _) => return self.about_memory(name, node, is_demanded),
            ("\\old", [inner]) => return self.at("Old", inner),
            ("\\at", [inner, Node { shape: Shape::Name(label), .. }]) => return self.at(label, inner),
            ("\\abs", [x]) => (Op::Abs, vec![self.number(x)?]),
            ("\\min" | "\\max", [x, y]) => {
                (if name == "\\min" { Op::Min } else { Op::Max }, vec![self.number(x)?, self.number(y)?])
            }
            ("\\sum" | "\\product" | "\\min" | "\\max" | "\\numof", [low, high, lambda]) => {
                let cells = self.scoped(|this| this.collected(low, high, lambda, name == "\\numof"))?;
                match name {
                    "\\numof" => (Op::Count, vec![cells, Expr::literal(Term::bool(true), place.clone())]),
                    "\\sum" => (Op::Sum, vec![cells]),
                    "\\product" => (Op::Product, vec![cells]),
                    _ => (if name == "\\min" { Op::Least } else { Op::Greatest }, vec![cells]),
                }
            }
            _ => return Err(Refusal::unsupported(format!("`{name}`"), place)),
        };
        Ok(Meant::Scalar(Expr::apply(op, operands, place.clone()), Sort::Int))
    }

    /// The values of `lambda` from `low` up to and including `high`.
    fn collected(&mut self, low: &Node, high: &Node, lambda: &Node, are_truths: bool) -> Parsed<Expr> {
        let over = Some(Over::Range(self.number(low)?, super::memory::successor(&self.number(high)?)));
        let variable = match &lambda.shape {
            Shape::Binder(word, variables) if **word == *"\\lambda" && variables.len() == 1 => {
                self.bind(&variables[0])?
            }
            _ => return Err(Refusal::unsupported("a fold over anything but a `\\lambda`", &lambda.place)),
        };
        let body = if are_truths { self.truth(&lambda.parts[0])? } else { self.number(&lambda.parts[0])? };
        let variables = vec![Variable { over, ..variable }];
        Ok(Expr::new(Kind::Collect { variables, filter: None, body }, lambda.place.clone()))
    }

    pub fn state_of(&self, label: &str, place: &Place) -> Parsed<State> {
        let known = self.scope.labels.iter().find(|(known, _)| **known == *label);
        known.map(|(_, state)| *state).ok_or_else(|| Refusal::unsupported(format!("the label `{label}` here"), place))
    }

    fn at(&mut self, label: &str, inner: &Node) -> Parsed<Meant> {
        let (state, labels) = (self.state_of(label, &inner.place)?, self.scope.labels.clone());
        let outer = std::mem::replace(&mut self.scope.state, state);
        // Tools disagree on what `Here` is inside `\old`.
        self.scope.labels.retain(|(label, labelled)| **label != *"Here" || *labelled == state);
        let meant = self.meant(inner);
        (self.scope.state, self.scope.labels) = (outer, labels);
        meant
    }
}

fn compared(relation: Relation, x: &Meant, y: &Meant, place: &Place) -> Parsed<Expr> {
    let is_bit = |side: &Meant| match side {
        Meant::Scalar(expr, _) => side.is_truth() || literal(expr).is_some_and(|n| [0, 1].map(Int::from).contains(n)),
        _ => false,
    };
    let same = |truth: bool| Ok(Expr::literal(Term::bool(truth == (relation == Relation::Eq)), place.clone()));
    let sides = match (x, y) {
        _ if relation.is_order() => [x.number(place)?, y.number(place)?],
        (Meant::Pointer(_), Meant::Null) | (Meant::Null, Meant::Pointer(_)) => return same(false),
        // To read `p == q` as false would hide that the contract is about one array with two names.
        (Meant::Pointer(p), Meant::Pointer(q)) if relation == Relation::Ne && p.name() != q.name() => {
            return same(false);
        }
        (Meant::Pointer(_), Meant::Pointer(_)) => return Err(Refusal::unsupported("a comparison of addresses", place)),
        (Meant::Record(x, _), Meant::Record(y, _)) => [x.clone(), y.clone()],
        _ if (x.is_truth() || y.is_truth()) && is_bit(x) && is_bit(y) => {
            let (x, y) = (x.truth(place)?, y.truth(place)?);
            return Ok(Expr::custom([x, y], place.clone(), move |sides| {
                let (x, y) = (&sides[0].term, &sides[1].term);
                let fixed = [(x, y), (y, x)].into_iter().find(|(_, other)| other.value().is_some());
                let same = fixed.map_or_else(|| x.iff(y), |(side, truth)| side.signed(truth.is(true)));
                Ok(same.signed(relation == Relation::Eq).into())
            }));
        }
        _ => [x.number(place)?, y.number(place)?],
    };
    Ok(Expr::apply(Op::Compare(relation), sides, place.clone()))
}

/// A number that does not fit its new type wraps around.
pub fn cast(value: Meant, ty: &CType, place: &Place) -> Parsed<Meant> {
    let sort = match (&value, ty) {
        (Meant::Pointer(pointer), CType::Pointer(cell)) if pointer.cell == *cell => return Ok(value),
        (Meant::Record(_, actual), CType::Record(fields)) if actual == fields => return Ok(value),
        (_, CType::Scalar(Sort::Bool)) => return value.truth(place).map(formula),
        (_, CType::Scalar(sort)) => sort,
        _ => return Err(Refusal::unsupported("a cast to another kind of pointer or struct", place)),
    };
    let number = value.number(place)?;
    let Some((least, most)) = sort.least().zip(sort.most()).filter(|_| !fits(&value, sort)) else {
        return Ok(Meant::Scalar(number, sort.clone()));
    };
    let wrapped = Expr::custom([number], place.clone(), move |operands| {
        let (x, modulus) = (operands[0].of_sort(&Sort::Int)?, Term::integer(most.minus(&least).plus(&1.into())));
        let half = Term::integer(least.negated());
        Ok(match least.is_negative() {
            true => x.binary(Op::Add, &half).binary(Op::Mod, modulus).binary(Op::Sub, half),
            false => x.binary(Op::Mod, modulus),
        }
        .into())
    });
    Ok(Meant::Scalar(wrapped, sort.clone()))
}

/// Whether every value that `value` can have is one of `sort`.
pub fn fits(value: &Meant, sort: &Sort) -> bool {
    let Meant::Scalar(expr, actual) = value else { return false };
    let within = |end: Option<Int>| end.is_some_and(|end| sort.admits(&end));
    match literal(expr) {
        _ if !sort.has_range() || actual.is_bool() => true,
        Some(n) => sort.admits(n),
        None => within(actual.least()) && within(actual.most()),
    }
}
