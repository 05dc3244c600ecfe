//! What the infix targets share: precedence, chains of comparisons, and the forms that they write alike.

use std::collections::BTreeSet;
use std::fmt;

use super::layout;
use crate::language::{Arith, Expr, Quantified, Quantifier, Range, Relation};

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

pub trait Infix {
    const AND: &str = "&&";
    const OR: &str = "||";
    const NOT: (&str, Level) = ("!", Level::Sign);
    /// Whether `0 <= i < n` can be written.
    const CHAINS: bool = true;

    /// Writes the forms that are the target's own, and leaves the rest to `common`.
    fn code(&mut self, e: &Expr) -> Code;

    fn at(&mut self, level: Level, e: &Expr) -> String {
        self.code(e).at(level)
    }

    fn call(&mut self, name: &str, arguments: &[&Expr]) -> Code {
        Code::atom(format!("{name}({})", listed(arguments.iter().map(|argument| self.code(argument)))))
    }

    /// An operator that groups to the left.
    fn binary(&mut self, level: Level, x: &Expr, symbol: &str, y: &Expr) -> Code {
        let tighter = if level == Level::Sum { Level::Product } else { Level::Sign };
        Code::new(level, format!("{} {symbol} {}", self.at(level, x), self.at(tighter, y)))
    }

    fn sides(&mut self, x: &Expr, y: &Expr) -> [String; 2] {
        [x, y].map(|side| self.at(Level::Sum, side))
    }

    /// Whether the next comparison can go on from this one, which ends with the term that it starts with.
    fn chains(&self, comparison: &Expr, next: &Expr) -> bool {
        Self::CHAINS && comparison.chains_into(next)
    }

    /// The forms as C writes them, with a function call for what has no operator.
    fn common(&mut self, e: &Expr) -> Code {
        match e {
            Expr::Int(n) => Code::new(if n.is_negative() { Level::Sign } else { Level::Atom }, n),
            Expr::Char(c) => Code::atom(*c as u32),
            Expr::Bool(b) => Code::atom(b),
            Expr::Var(var) => Code::atom(&var.name),
            Expr::Local(name) => Code::atom(name),
            Expr::Cell(array, index) => Code::atom(format!("{}[{}]", array.name, self.code(index))),
            Expr::Size(array) => self.call("len", &[&Expr::Var(array.clone())]),
            Expr::Sum(array) => self.call("sum", &[&Expr::Var(array.clone())]),
            Expr::Count(array, wanted) => self.call("count", &[&Expr::Var(array.clone()), wanted]),
            Expr::Perm(a, b) => self.call("perm", &[&Expr::Var(a.clone()), &Expr::Var(b.clone())]),
            Expr::Neg(x) => Code::new(Level::Sign, format!("-{}", self.at(Level::Atom, x))),
            Expr::Abs(x) => self.call("abs", &[x]),
            Expr::Arith(operator, x, y) => match operator {
                Arith::Add => self.binary(Level::Sum, x, "+", y),
                Arith::Sub => self.binary(Level::Sum, x, "-", y),
                Arith::Mul => self.binary(Level::Product, x, "*", y),
                Arith::Div => self.binary(Level::Product, x, "/", y),
                Arith::Mod => self.binary(Level::Product, x, "%", y),
                Arith::Min => self.call("min", &[x, y]),
                Arith::Max => self.call("max", &[x, y]),
            },
            Expr::Compare(relation, x, y) => {
                let [x, y] = self.sides(x, y);
                Code::new(Level::Compare, format!("{x} {} {y}", relation.symbol()))
            }
            Expr::Not(x) => Code::new(Self::NOT.1, format!("{}{}", Self::NOT.0, self.at(Level::Atom, x))),
            Expr::And(parts) => self.junction(Level::And, Self::AND, parts),
            Expr::Or(parts) => self.junction(Level::Or, Self::OR, parts),
            Expr::Implies(x, y) => {
                Code::new(Level::Implies, format!("{} ==> {}", self.at(Level::Or, x), self.at(Level::Implies, y)))
            }
            Expr::Iff(x, y) => {
                Code::new(Level::Open, format!("{} <==> {}", self.at(Level::Or, x), self.at(Level::Or, y)))
            }
            Expr::If(test, x, y) => {
                let [test, x, y] = [test, x, y].map(|part| self.at(Level::Or, part));
                Code::new(Level::Open, format!("{test} ? {x} : {y}"))
            }
            Expr::Quantified(_) => unreachable!("every target writes its own quantifiers"),
            Expr::Call(def, arguments) => self.call(&def.name, &arguments.iter().collect::<Vec<_>>()),
        }
    }

    fn junction(&mut self, level: Level, operator: &str, parts: &[Expr]) -> Code {
        let mut written: Vec<String> = Vec::new();
        for (at, part) in parts.iter().enumerate() {
            match (written.last_mut(), part) {
                (None, _) => written.push(self.at(Level::Not, part)),
                (Some(chain), Expr::Compare(relation, x, y))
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
    fn wrapped(&mut self, e: &Expr, indent: usize) -> String {
        layout::wrapped(&self.code(e).text, indent)
    }
}

/// A guarded formula for a language with no `==>`.
pub fn without_implications(e: &Expr) -> Expr {
    e.rewritten(&mut |e| match e {
        Expr::Implies(x, y) => match *x {
            Expr::Compare(relation, left, right) => Expr::or([Expr::Compare(relation.opposite(), left, right), *y]),
            x => Expr::or([x.negated(), *y]),
        },
        other => other,
    })
}

/// `forall i in r: forall j in s: F` as its names, the condition that they are in range, and `F`.
fn binders(first: &Quantified) -> (Vec<&str>, Expr, &Expr) {
    let (mut q, mut names, mut conditions) = (first, Vec::new(), Vec::new());
    loop {
        names.push(&*q.name);
        conditions = with_range(conditions, q);
        match &q.body {
            Expr::Quantified(inner) if inner.kind == q.kind => q = inner,
            body => return (names, Expr::and(conditions), body),
        }
    }
}

/// Adds the range of `q` to those of the quantifiers around it, in one chain where it can: `0 <= i < j < n`.
fn with_range(mut outer: Vec<Expr>, q: &Quantified) -> Vec<Expr> {
    let (member, Range { low, high, inclusive }) = (Expr::Local(q.name.clone()), &q.range);
    let (low, from) = match low {
        Expr::Arith(Arith::Add, before, one) if **one == Expr::int(1) => (&**before, Relation::Lt),
        _ => (low, Relation::Le),
    };
    let to = if *inclusive { Relation::Le } else { Relation::Lt };
    let own = [low.clone().compare(from, member.clone()), member.compare(to, high.clone())];
    // A bound of the outer variable goes without saying if the inner one lies between the two.
    if outer.last() == Some(&low.clone().compare(to, high.clone())) {
        outer.pop();
    } else if outer.len() == 2 && outer[0] == low.clone().compare(from, high.clone()) {
        return [&own[..], &outer[1..]].concat();
    }
    [outer, own.into()].concat()
}

/// The names of a run of like quantifiers, and their body with the ranges written into it.
pub fn unbounded(q: &Quantified) -> (Vec<&str>, Expr) {
    let (names, in_range, body) = binders(q);
    let body = match (q.kind, body.clone()) {
        (Quantifier::Forall, Expr::Implies(guard, then)) => Expr::Implies(Expr::and([in_range, *guard]).into(), then),
        (Quantifier::Forall, body) => Expr::Implies(in_range.into(), body.into()),
        // Not `Expr::and`, which would drop the range before a `false` and leave the names without a type.
        (Quantifier::Exists, body) => Expr::And([in_range.conjuncts(), body.conjuncts()].concat()),
    };
    (names, body)
}

/// The texts of the `used` helpers, in the order of `table`.
pub fn helpers<'t>(table: &[(&str, &'t str)], used: &BTreeSet<&str>) -> Vec<&'t str> {
    table.iter().filter(|(name, _)| used.contains(name)).map(|(_, text)| *text).collect()
}
