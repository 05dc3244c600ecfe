//! What the infix targets share: precedence, chains of comparisons, and the forms that they write alike.

use std::fmt;
use std::sync::Arc;

use logic::{Def, Form, Op, Quantified, Quantifier, Range, Relation, Term};

use super::{Writer, layout};
use crate::Construct;

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Open,
    Implies,
    Or,
    And,
    Not,
    Compare,
    Sum,
    Product,
    Sign,
    Atom,
}

pub struct Code {
    pub text: String,
    pub level: Level,
}

impl Code {
    pub fn new(level: Level, text: impl ToString) -> Code {
        Code { text: text.to_string(), level }
    }

    pub fn atom(text: impl ToString) -> Code {
        Code::new(Level::Atom, text)
    }

    /// The text for a place that needs at least `level`.
    pub fn at(self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.text)
    }
}

pub fn listed(items: impl IntoIterator<Item = impl ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

pub trait Infix: Writer {
    const AND: &str = "&&";
    const OR: &str = "||";
    const NOT: (&str, Level) = ("!", Level::Sign);
    /// Whether `0 <= i < n` can be written.
    const CHAINS: bool = true;

    /// Writes the forms that are the target's own, and leaves the rest to `common`.
    fn code(&mut self, e: &Term) -> Code;

    fn at(&mut self, level: Level, e: &Term) -> String {
        self.code(e).at(level)
    }

    fn call(&mut self, name: &str, arguments: &[&Term]) -> Code {
        Code::atom(format!("{name}({})", listed(arguments.iter().map(|argument| self.code(argument)))))
    }

    /// An operator that groups to the left.
    fn binary(&mut self, level: Level, x: &Term, symbol: &str, y: &Term) -> Code {
        let tighter = if level == Level::Sum { Level::Product } else { Level::Sign };
        Code::new(level, format!("{} {symbol} {}", self.at(level, x), self.at(tighter, y)))
    }

    fn sides(&mut self, x: &Term, y: &Term) -> [String; 2] {
        [x, y].map(|side| self.at(Level::Sum, side))
    }

    /// Whether the next comparison can go on from this one, which ends with the term that it starts with.
    fn chains(&self, comparison: &Term, next: &Term) -> bool {
        Self::CHAINS && comparison.chains_into(next)
    }

    /// A call of a user's `def`, or of one that stands in for what the target lacks.
    fn invoke(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Code {
        let name = self.module().called(def);
        self.call(&name, &arguments.iter().collect::<Vec<_>>())
    }

    /// A call of one of the target's own helpers.
    fn helper(&mut self, name: &'static str, arguments: &[&Term]) -> Code {
        let name = self.module().helper(name);
        self.call(&name, arguments)
    }

    /// What stands for `term` in a text that will be thrown away.
    fn refuse(&mut self, construct: Construct, term: &Term) -> Code {
        self.module().refuse(construct, term);
        Code::atom("?")
    }

    /// The forms as C writes them. Any other operator becomes a call of its definition.
    fn common(&mut self, e: &Term) -> Code {
        match e.form() {
            Form::Int(n) => Code::new(if n.is_negative() { Level::Sign } else { Level::Atom }, n),
            Form::Char(c) => Code::atom(c as u32),
            Form::Bool(truth) => Code::atom(truth),
            Form::Var(var) => Code::atom(&var.name),
            Form::Local(name) => Code::atom(name),
            Form::Call(def, arguments) => self.invoke(def, arguments),
            Form::Apply(Op::Cell, [array, index]) => {
                Code::atom(format!("{}[{}]", self.at(Level::Atom, array), self.code(index)))
            }
            Form::Apply(Op::Neg, [x]) => Code::new(Level::Sign, format!("-{}", self.at(Level::Atom, x))),
            Form::Apply(Op::Add, [x, y]) => self.binary(Level::Sum, x, "+", y),
            Form::Apply(Op::Sub, [x, y]) => self.binary(Level::Sum, x, "-", y),
            Form::Apply(Op::Mul, [x, y]) => self.binary(Level::Product, x, "*", y),
            Form::Apply(Op::Div, [x, y]) => self.binary(Level::Product, x, "/", y),
            Form::Apply(Op::Mod, [x, y]) => self.binary(Level::Product, x, "%", y),
            Form::Apply(Op::Compare(relation), [x, y]) => {
                let [x, y] = self.sides(x, y);
                Code::new(Level::Compare, format!("{x} {} {y}", relation.symbol()))
            }
            Form::Apply(Op::Not, [x]) => Code::new(Self::NOT.1, format!("{}{}", Self::NOT.0, self.at(Level::Atom, x))),
            Form::Apply(Op::And, parts) => self.junction(Level::And, Self::AND, parts),
            Form::Apply(Op::Or, parts) => self.junction(Level::Or, Self::OR, parts),
            Form::Apply(Op::Implies, [x, y]) => {
                Code::new(Level::Implies, format!("{} ==> {}", self.at(Level::Or, x), self.at(Level::Implies, y)))
            }
            Form::Apply(Op::Iff, [x, y]) => {
                Code::new(Level::Open, format!("{} <==> {}", self.at(Level::Or, x), self.at(Level::Or, y)))
            }
            Form::Apply(Op::If, [test, x, y]) => {
                let [test, x, y] = [test, x, y].map(|part| self.at(Level::Or, part));
                Code::new(Level::Open, format!("{test} ? {x} : {y}"))
            }
            _ => match self.module().lowered(e) {
                Some((def, arguments)) => self.invoke(&def, &arguments),
                None => self.refuse(Construct::Term(e.clone()), e),
            },
        }
    }

    fn junction(&mut self, level: Level, operator: &str, parts: &[Term]) -> Code {
        let mut written: Vec<String> = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            match (written.last_mut(), part.form()) {
                (None, _) => written.push(self.at(Level::Not, part)),
                (Some(chain), Form::Apply(Op::Compare(relation), [x, y]))
                    if level == Level::And && self.chains(&parts[at - 1], part) =>
                {
                    let [_, y] = self.sides(x, y);
                    chain.push_str(&format!(" {} {y}", relation.symbol()));
                }
                _ => written.push(format!("{operator} {}", self.at(Level::Not, part))),
            }
        }
        Code::new(if written.len() == 1 { Level::Compare } else { level }, written.join(" "))
    }

    /// `e` for a place at column `indent`, on several lines if it is long.
    fn wrapped(&mut self, e: &Term, indent: usize) -> String {
        layout::wrapped(&self.code(e).text, indent)
    }
}

/// A guarded formula for a language with no `==>`.
pub fn without_implications(e: &Term) -> Term {
    e.rewritten(&mut |e| {
        let Form::Apply(Op::Implies, [x, y]) = e.form() else { return e };
        match x.form() {
            Form::Apply(Op::Compare(relation), [left, right]) => {
                Term::or([left.compare(relation.opposite(), right), y.clone()])
            }
            _ => Term::or([x.negated(), y.clone()]),
        }
    })
}

/// The first integer past `range`.
pub fn end_of(range: &Range) -> Term {
    match range.high.form() {
        _ if !range.inclusive => range.high.clone(),
        Form::Apply(Op::Sub, [end, one]) if one.is_int(1) => end.clone(),
        _ => range.high.binary(Op::Add, Term::int(1)),
    }
}

/// Adds the range of `q` to those of the quantifiers around it, in one chain where it can: `0 <= i < j < n`.
fn with_range(mut outer: Vec<Term>, q: Quantified) -> Vec<Term> {
    let (member, Range { low, high, inclusive }) = (q.local(), q.range);
    let (low, from) = match low.form() {
        Form::Apply(Op::Add, [before, one]) if one.is_int(1) => (before, Relation::Lt),
        _ => (low, Relation::Le),
    };
    let to = if *inclusive { Relation::Le } else { Relation::Lt };
    let bounds = [low.compare(from, &member), member.compare(to, high)];
    // A bound of the outer variable goes without saying if the inner one lies between the two.
    if outer.last() == Some(&low.compare(to, high)) {
        outer.pop();
    } else if outer.len() == 2 && outer[0] == low.compare(from, high) {
        return [&bounds[..], &outer[1..]].concat();
    }
    [outer, bounds.into()].concat()
}

/// The names of a run of like quantifiers over ranges, and their body with the ranges written into it.
///
/// `None` if the body is a constant that decides the whole, which would leave the names with no use to type them by.
pub fn unbounded(first: Quantified<'_>) -> Option<(Vec<&str>, Term)> {
    let (mut names, mut conditions, mut body) = (vec![&**first.name], with_range(Vec::new(), first), first.body);
    while let Form::Quantified(q) = body.form()
        && q.kind == first.kind
    {
        names.push(q.name);
        (conditions, body) = (with_range(conditions, q), q.body);
    }
    let body = restricted(first.kind, Term::and(conditions), body);
    body.value().is_none().then_some((names, body))
}

/// The body for a quantifier over all values, from that of one over the values that meet `condition`.
pub fn restricted(kind: Quantifier, condition: Term, body: &Term) -> Term {
    match (kind, body.form()) {
        (Quantifier::Forall, Form::Apply(Op::Implies, [guard, then])) => {
            Term::and([condition, guard.clone()]).implies(then)
        }
        (Quantifier::Forall, _) => condition.implies(body),
        (Quantifier::Exists, _) => Term::and([condition, body.clone()]),
    }
}
