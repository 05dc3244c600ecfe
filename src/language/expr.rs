//! Checked expressions. Every name is resolved, and every quantifier has a range.

use std::sync::Arc;

use super::{Int, Sort};

pub type Name = Arc<str>;

/// A theory's variable, or a `def`'s parameter.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    /// Its place in a behavior, or among the arguments.
    pub slot: usize,
    pub name: Name,
    pub sort: Sort,
    /// The first value of an `inout` variable.
    pub old: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Arith {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Relation {
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Relation {
    pub const ALL: [Relation; 6] = [Relation::Eq, Relation::Ne, Relation::Lt, Relation::Le, Relation::Gt, Relation::Ge];

    pub fn symbol(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    /// The negation, provided that both sides are defined.
    pub fn opposite(self) -> Relation {
        use Relation::*;
        [Ne, Eq, Ge, Gt, Le, Lt][self as usize]
    }

    /// The same relation with its sides swapped.
    pub fn mirrored(self) -> Relation {
        use Relation::*;
        [Eq, Ne, Gt, Ge, Lt, Le][self as usize]
    }

    pub fn holds<T: Ord>(self, x: &T, y: &T) -> bool {
        match self {
            Relation::Eq => x == y,
            Relation::Ne => x != y,
            Relation::Lt => x < y,
            Relation::Le => x <= y,
            Relation::Gt => x > y,
            Relation::Ge => x >= y,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub enum Quantifier {
    Forall,
    Exists,
}

impl Quantifier {
    pub fn keyword(self) -> &'static str {
        if self == Quantifier::Forall { "forall" } else { "exists" }
    }

    pub fn dual(self) -> Quantifier {
        if self == Quantifier::Forall { Quantifier::Exists } else { Quantifier::Forall }
    }
}

/// Empty when an end is undefined, as the comparisons that it stands for are then false.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Range {
    pub low: Expr,
    pub high: Expr,
    pub inclusive: bool,
}

impl Range {
    pub fn until(low: Expr, high: Expr) -> Range {
        Range { low, high, inclusive: false }
    }

    pub fn contains(&self, member: &Expr) -> Expr {
        let upper = if self.inclusive { Relation::Le } else { Relation::Lt };
        Expr::and([
            self.low.clone().compare(Relation::Le, member.clone()),
            member.clone().compare(upper, self.high.clone()),
        ])
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Quantified {
    pub kind: Quantifier,
    pub name: Name,
    pub range: Range,
    pub body: Expr,
}

/// A named predicate or integer function. A finished predicate becomes one too.
#[derive(Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Def {
    pub name: Name,
    pub parameters: Vec<Var>,
    pub body: Expr,
    pub sort: Sort,
    /// `body.extent()`, kept so that measuring a caller does not expand it.
    extent: (usize, usize),
}

impl Def {
    pub fn new(name: Name, parameters: Vec<Var>, body: Expr) -> Def {
        Def { name, parameters, sort: body.sort(), extent: body.extent(), body }
    }

    /// The body with `arguments` for the parameters. It equals the call wherever the arguments are defined.
    pub fn applied(&self, arguments: &[Expr]) -> Expr {
        let array = |var: &Var| match &arguments[var.slot] {
            Expr::Var(given) => given.clone(),
            _ => var.clone(),
        };
        self.body.avoiding(arguments).rewritten(&mut |e| match e {
            Expr::Var(var) => arguments[var.slot].clone(),
            other => other.with_arrays(&array),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Expr {
    Int(Int),
    Char(char),
    Bool(bool),
    /// An array appears bare only as an argument of a call.
    Var(Var),
    /// A quantified or hidden integer.
    Local(Name),
    Cell(Var, Box<Expr>),
    Size(Var),
    Sum(Var),
    Count(Var, Box<Expr>),
    Perm(Var, Var),
    Neg(Box<Expr>),
    Abs(Box<Expr>),
    Arith(Arith, Box<Expr>, Box<Expr>),
    /// False when a side reads outside an array or divides by zero.
    Compare(Relation, Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    /// Two or more parts, none of them an `And`.
    And(Vec<Expr>),
    /// Two or more parts, none of them an `Or`.
    Or(Vec<Expr>),
    Implies(Box<Expr>, Box<Expr>),
    Iff(Box<Expr>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    Quantified(Box<Quantified>),
    /// With an undefined argument, a predicate is false and a function is undefined.
    Call(Arc<Def>, Vec<Expr>),
}

/// Constructors. They keep the normal form that the parser gives, so printing and parsing is the identity.
impl Expr {
    pub const TRUE: Expr = Expr::Bool(true);
    pub const FALSE: Expr = Expr::Bool(false);

    pub fn int(n: i64) -> Expr {
        Expr::Int(n.into())
    }

    pub fn cell(array: &Var, index: Expr) -> Expr {
        Expr::Cell(array.clone(), index.into())
    }

    pub fn arith(self, operator: Arith, other: Expr) -> Expr {
        Expr::Arith(operator, self.into(), other.into())
    }

    pub fn minus_sign(self) -> Expr {
        match self {
            Expr::Int(n) => Expr::Int(n.negated()),
            other => Expr::Neg(other.into()),
        }
    }

    pub fn compare(self, relation: Relation, other: Expr) -> Expr {
        Expr::Compare(relation, self.into(), other.into())
    }

    pub fn and(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::junction(true, parts)
    }

    pub fn or(parts: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::junction(false, parts)
    }

    /// `and` if `conjunctive`, else `or`.
    pub fn junction(conjunctive: bool, parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Expr::Bool(b) if b == conjunctive => {}
                Expr::Bool(b) => return Expr::Bool(b),
                Expr::And(inner) if conjunctive => flat.extend(inner),
                Expr::Or(inner) if !conjunctive => flat.extend(inner),
                other => flat.push(other),
            }
        }
        match flat.len() {
            0 | 1 => flat.pop().unwrap_or(Expr::Bool(conjunctive)),
            _ if conjunctive => Expr::And(flat),
            _ => Expr::Or(flat),
        }
    }

    pub fn negated(self) -> Expr {
        match self {
            Expr::Bool(b) => Expr::Bool(!b),
            Expr::Not(inner) => *inner,
            other => Expr::Not(other.into()),
        }
    }

    /// Itself if `truth`, else its negation.
    pub fn signed(self, truth: bool) -> Expr {
        if truth { self } else { self.negated() }
    }

    pub fn implies(self, then: Expr) -> Expr {
        match (self, then) {
            (Expr::Bool(true), then) => then,
            (Expr::Bool(false), _) | (_, Expr::Bool(true)) => Expr::TRUE,
            (guard, Expr::Bool(false)) => guard.negated(),
            (guard, then) => Expr::Implies(guard.into(), then.into()),
        }
    }

    pub fn iff(self, other: Expr) -> Expr {
        Expr::Iff(self.into(), other.into())
    }

    pub fn quantified(kind: Quantifier, name: &Name, range: Range, body: Expr) -> Expr {
        Expr::Quantified(Box::new(Quantified { kind, name: name.clone(), range, body }))
    }

    pub fn sort(&self) -> Sort {
        use Expr::*;
        match self {
            Var(var) => var.sort,
            Char(_) => Sort::Char,
            Cell(array, _) if array.sort == Sort::String => Sort::Char,
            Int(_) | Local(_) | Cell(..) | Size(_) | Sum(_) | Count(..) | Neg(_) | Abs(_) | Arith(..) => Sort::Int,
            If(_, then, _) => then.sort(),
            Call(def, _) => def.sort,
            Bool(_) | Perm(..) | Compare(..) | Not(_) | And(_) | Or(_) | Implies(..) | Iff(..) | Quantified(_) => {
                Sort::Bool
            }
        }
    }

    /// Nodes and depth, with calls written out.
    pub fn extent(&self) -> (usize, usize) {
        let (mut nodes, mut depth) = (0usize, 0);
        for (n, d) in self.children().into_iter().map(Expr::extent) {
            (nodes, depth) = (nodes.saturating_add(n), depth.max(d));
        }
        match self {
            Expr::Call(def, _) => (nodes.max(1).saturating_add(def.extent.0), depth + def.extent.1 + 1),
            _ => (nodes.saturating_add(1), depth + 1),
        }
    }
}
