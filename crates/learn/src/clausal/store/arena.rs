//! Terms and formulas as shared nodes, so that thousands of clauses compute each common part once.

use logic::{Form, Name, Op, Quantifier, Range, Relation, Sort, Term, Theory, Var};
use rustc_hash::FxHashMap;

pub type Id = u32;

/// Variables are named by slot. `Index` is the variable of the nearest `Over`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Number(i32),
    Var(u32),
    Size(u32),
    Index,
    Cell(u32, Id),
    Arith(Op, Id, Id),
    Abs(Id),
    Neg(Id),
    Compare(Relation, Id, Id),
    Not(Id),
    And(Id, Id),
    Or(Id, Id),
    Implies(Id, Id),
    Iff(Id, Id),
    /// The range `low..high`.
    Span(Id, Id),
    /// A quantifier over a span, and its body.
    Over(Quantifier, Id, Id),
    /// A closed term or formula that is left to the ordinary evaluator.
    Opaque(u32),
    /// A node that is shown as it was written.
    Written(u32, Id),
}

pub struct Arena {
    pub slots: Vec<Var>,
    nodes: Vec<Node>,
    has_index: Vec<bool>,
    ids: FxHashMap<Node, Id>,
    texts: Vec<Term>,
    text_ids: FxHashMap<Term, u32>,
    index: Name,
}

impl Arena {
    pub fn new(theory: &Theory) -> Arena {
        let (nodes, has_index, ids, texts, text_ids) = Default::default();
        Arena { slots: theory.slots(), nodes, has_index, ids, texts, text_ids, index: theory.fresh_name(&[]) }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[id as usize]
    }

    pub fn has_index(&self, id: Id) -> bool {
        self.has_index[id as usize]
    }

    pub fn text(&self, at: u32) -> &Term {
        &self.texts[at as usize]
    }

    pub fn add(&mut self, node: Node) -> Id {
        use Node::*;
        let has_index = match node {
            Index | Span(..) => true,
            Number(_) | Var(_) | Size(_) | Over(..) | Opaque(_) => false,
            Cell(_, x) | Abs(x) | Neg(x) | Not(x) | Written(_, x) => self.has_index(x),
            Arith(_, x, y) | Compare(_, x, y) | And(x, y) | Or(x, y) | Implies(x, y) | Iff(x, y) => {
                self.has_index(x) || self.has_index(y)
            }
        };
        *self.ids.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.has_index.push(has_index);
            self.nodes.len() as Id - 1
        })
    }

    pub fn number(&mut self, n: i32) -> Id {
        self.add(Node::Number(n))
    }

    pub fn arith(&mut self, x: Id, operator: Op, y: Id) -> Id {
        self.add(Node::Arith(operator, x, y))
    }

    pub fn compare(&mut self, x: Id, relation: Relation, y: Id) -> Id {
        self.add(Node::Compare(relation, x, y))
    }

    /// `x + by`, with constants folded.
    pub fn shifted(&mut self, x: Id, by: i32) -> Id {
        match self.node(x) {
            _ if by == 0 => x,
            Node::Number(n) => self.number(n.saturating_add(by)),
            Node::Arith(operator @ (Op::Add | Op::Sub), base, step) if self.node(step) == Node::Number(1) => {
                self.shifted(base, by + if operator == Op::Add { 1 } else { -1 })
            }
            _ => {
                let step = self.number(by.abs());
                self.arith(x, if by > 0 { Op::Add } else { Op::Sub }, step)
            }
        }
    }

    /// An `inout` array keeps its size, so both of its slots share one node.
    pub fn size_of(&mut self, array: u32) -> Id {
        let name = &self.slots[array as usize].name;
        let first = self.slots.iter().position(|var| var.name == *name).map_or(array, |slot| slot as u32);
        self.add(Node::Size(first))
    }

    fn keep(&mut self, text: &Term) -> u32 {
        *self.text_ids.entry(text.clone()).or_insert_with(|| {
            self.texts.push(text.clone());
            self.texts.len() as u32 - 1
        })
    }

    pub fn opaque(&mut self, closed: &Term) -> Id {
        let text = self.keep(closed);
        self.add(Node::Opaque(text))
    }

    /// `node`, to be shown as `text`.
    pub fn shown_as(&mut self, node: Id, text: &Term) -> Id {
        let text = self.keep(text);
        self.add(Node::Written(text, node))
    }

    /// A closed formula that comes back just as it is.
    pub fn written(&mut self, formula: &Term) -> Id {
        let node = self.compile(&formula.inlined(), None).unwrap_or_else(|| self.opaque(formula));
        self.shown_as(node, formula)
    }

    /// `e` with the local `index` as `Index`. `None` if that local stands where nodes cannot follow it.
    pub fn compile(&mut self, e: &Term, index: Option<&str>) -> Option<Id> {
        let mut part = |e: &Term| self.compile(e, index);
        let node = match e.form() {
            Form::Int(n) => n.small().and_then(|n| n.try_into().ok()).map(Node::Number),
            Form::Var(var) if var.sort.is_number() => Some(Node::Var(var.slot as u32)),
            Form::Local(name) if index == Some(name) => Some(Node::Index),
            Form::Apply(Op::Size, [array]) => Some(Node::Size(array.var()?.slot as u32)),
            Form::Apply(Op::Cell, [array, at]) => Some(Node::Cell(array.var()?.slot as u32, part(at)?)),
            Form::Apply(operator @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod | Op::Min | Op::Max), [x, y]) => {
                Some(Node::Arith(operator, part(x)?, part(y)?))
            }
            Form::Apply(Op::Abs, [x]) => Some(Node::Abs(part(x)?)),
            Form::Apply(Op::Neg, [x]) => Some(Node::Neg(part(x)?)),
            Form::Apply(Op::Compare(relation), [x, y]) if x.sort().is_number() => {
                Some(Node::Compare(relation, part(x)?, part(y)?))
            }
            Form::Apply(Op::Not, [x]) => Some(Node::Not(part(x)?)),
            Form::Apply(Op::Implies, [x, y]) => Some(Node::Implies(part(x)?, part(y)?)),
            Form::Apply(Op::Iff, [x, y]) => Some(Node::Iff(part(x)?, part(y)?)),
            Form::Apply(Op::And, parts) | Form::Apply(Op::Or, parts) => {
                let join = if matches!(e.form(), Form::Apply(Op::And, _)) { Node::And } else { Node::Or };
                let parts: Vec<Id> = parts.iter().map(part).collect::<Option<_>>()?;
                return parts.into_iter().reduce(|x, y| self.add(join(x, y)));
            }
            // Only a body that reads at its index is sure to be false all the way beyond the arrays.
            Form::Quantified(q) if index.is_none() && reads_at(q.body, q.name) => {
                let (low, high) = (part(&q.range.low)?, part(&q.range.high)?);
                let high = self.shifted(high, q.range.inclusive.into());
                let span = self.add(Node::Span(low, high));
                self.compile(q.body, Some(q.name)).map(|body| Node::Over(q.kind, span, body))
            }
            _ => None,
        };
        match node {
            Some(node) => Some(self.add(node)),
            None => index.is_none_or(|name| !e.mentions(name)).then(|| self.opaque(e)),
        }
    }

    pub fn expr(&self, id: Id) -> Term {
        self.decoded(id, &self.index)
    }

    fn range(&self, low: Id, high: Id) -> Range {
        match self.node(high) {
            Node::Arith(Op::Add, last, step) if self.node(step) == Node::Number(1) => {
                Range { low: self.expr(low), high: self.expr(last), inclusive: true }
            }
            _ => Range::until(self.expr(low), self.expr(high)),
        }
    }

    fn decoded(&self, id: Id, index: &Name) -> Term {
        let part = |id| self.decoded(id, index);
        let var = |slot: u32| self.slots[slot as usize].term();
        match self.node(id) {
            Node::Number(n) => Term::int(n.into()),
            Node::Var(slot) => var(slot),
            Node::Size(slot) => var(slot).size(),
            Node::Index => Term::local(index),
            Node::Cell(slot, at) => var(slot).cell(part(at)),
            Node::Arith(operator, x, y) => part(x).binary(operator, part(y)),
            Node::Abs(x) => part(x).unary(Op::Abs),
            Node::Neg(x) => part(x).minus_sign(),
            Node::Compare(relation, x, y) => as_characters(part(x), relation, part(y)),
            Node::Not(x) => part(x).negated(),
            Node::And(x, y) => Term::and([part(x), part(y)]),
            Node::Or(x, y) => Term::or([part(x), part(y)]),
            Node::Implies(x, y) => part(x).implies(part(y)),
            Node::Iff(x, y) => part(x).iff(part(y)),
            Node::Span(low, high) => self.range(low, high).contains(&Term::local(index)),
            Node::Over(kind, span, body) => match self.node(span) {
                Node::Span(low, high) => Term::quantified(kind, index, self.range(low, high), part(body)),
                _ => unreachable!("a quantifier is always made over a span"),
            },
            Node::Opaque(text) | Node::Written(text, _) => self.text(text).clone(),
        }
    }
}

fn reads_at(body: &Term, index: &Name) -> bool {
    matches!(body.form(), Form::Apply(Op::Compare(_), _))
        && body.any(&|e| matches!(e.form(), Form::Apply(Op::Cell, [_, at]) if at.is_local(index)))
}

/// A number that is compared with text is shown as the character that it stands for.
fn as_characters(x: Term, relation: Relation, y: Term) -> Term {
    let letter = match y.form() {
        Form::Int(n) if *x.sort() == Sort::Char => n.index().filter(|code| (32..127).contains(code)),
        _ => None,
    };
    x.compare(relation, letter.map_or(y, |code| Term::char(code as u8 as char)))
}
