//! Expressions as text, with the fewest brackets that still read clearly.

use std::fmt::{self, Display, Formatter};

use super::{Arith, Expr, Quantified, Range, Relation, Var};

/// How tightly a form binds, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Open,
    Iff,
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

fn level(e: &Expr) -> Level {
    match e {
        Expr::Quantified(_) | Expr::If(..) => Level::Open,
        Expr::Iff(..) => Level::Iff,
        Expr::Implies(..) => Level::Implies,
        Expr::Or(_) => Level::Or,
        Expr::And(_) => Level::And,
        Expr::Not(_) => Level::Not,
        Expr::Compare(..) => Level::Compare,
        Expr::Arith(Arith::Add | Arith::Sub, ..) => Level::Sum,
        Expr::Arith(Arith::Mul | Arith::Div | Arith::Mod, ..) => Level::Product,
        Expr::Neg(_) => Level::Sign,
        _ => Level::Atom,
    }
}

/// An expression in a place that needs at least this level.
struct At<'a>(Level, &'a Expr);

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if level(self.1) < self.0 { write!(f, "({})", self.1) } else { self.1.fmt(f) }
    }
}

impl Expr {
    /// Whether `self and next` is written as one chain, like `0 <= i < n`.
    pub fn chains_into(&self, next: &Expr) -> bool {
        use Relation::*;
        matches!((self, next), (Expr::Compare(first, _, middle), Expr::Compare(second, again, _))
            if middle == again
                && !matches!(**middle, Expr::Int(_) | Expr::Char(_))
                && matches!((first, second), (Lt | Le, Lt | Le) | (Gt | Ge, Gt | Ge) | (Eq, Eq)))
    }

    /// As it is written in `requires`, where a plain name is the first value.
    pub fn as_requirement(&self) -> Expr {
        self.with_vars(&|var| Var { old: false, ..var.clone() })
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Expr::Int(n) => n.fmt(f),
            Expr::Char(c) => write!(f, "{c:?}"),
            Expr::Bool(b) => b.fmt(f),
            Expr::Var(var) => var.fmt(f),
            Expr::Local(name) => name.fmt(f),
            Expr::Cell(array, index) => write!(f, "{array}[{index}]"),
            Expr::Size(array) => write!(f, "{}.size", array.name),
            Expr::Sum(array) => write!(f, "sum({array})"),
            Expr::Count(array, wanted) => write!(f, "count({array}, {wanted})"),
            Expr::Perm(a, b) => write!(f, "perm({a}, {b})"),
            Expr::Neg(x) => write!(f, "-{}", At(Level::Atom, x)),
            Expr::Abs(x) => write!(f, "abs({x})"),
            Expr::Arith(operator, x, y) => match operator {
                Arith::Min => write!(f, "min({x}, {y})"),
                Arith::Max => write!(f, "max({x}, {y})"),
                Arith::Add => write!(f, "{} + {}", At(Level::Sum, x), At(Level::Product, y)),
                Arith::Sub => write!(f, "{} - {}", At(Level::Sum, x), At(Level::Product, y)),
                Arith::Mul => write!(f, "{} * {}", At(Level::Product, x), At(Level::Sign, y)),
                Arith::Div => write!(f, "{} / {}", At(Level::Product, x), At(Level::Sign, y)),
                Arith::Mod => write!(f, "{} % {}", At(Level::Product, x), At(Level::Sign, y)),
            },
            Expr::Compare(relation, x, y) => {
                write!(f, "{} {} {}", At(Level::Sum, x), relation.symbol(), At(Level::Sum, y))
            }
            Expr::Not(x) => write!(f, "not {}", At(Level::Atom, x)),
            Expr::And(parts) => conjunction(parts, f),
            Expr::Or(parts) => parts.iter().enumerate().try_for_each(|(at, part)| {
                let is_chain = part.conjuncts().windows(2).all(|pair| pair[0].chains_into(&pair[1]));
                write!(
                    f,
                    "{}{}",
                    if at > 0 { " or " } else { "" },
                    At(if is_chain { Level::And } else { Level::Not }, part)
                )
            }),
            Expr::Implies(x, y) => write!(f, "{} ==> {}", At(Level::Or, x), At(Level::Implies, y)),
            Expr::Iff(x, y) => write!(f, "{} <==> {}", At(Level::Or, x), At(Level::Or, y)),
            Expr::If(test, x, y) => write!(f, "if {} then {} else {y}", At(Level::Iff, test), At(Level::Iff, x)),
            Expr::Quantified(q) => quantified(q, f),
            Expr::Call(def, arguments) => {
                write!(f, "{}({})", def.name, arguments.iter().map(Expr::to_string).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

fn conjunction(parts: &[Expr], f: &mut Formatter) -> fmt::Result {
    for (at, part) in parts.iter().enumerate() {
        match part {
            _ if at == 0 => At(Level::Not, part).fmt(f)?,
            Expr::Compare(relation, _, y) if parts[at - 1].chains_into(part) => {
                write!(f, " {} {}", relation.symbol(), At(Level::Sum, y))?;
            }
            _ => write!(f, " and {}", At(Level::Not, part))?,
        }
    }
    Ok(())
}

fn quantified(mut q: &Quantified, f: &mut Formatter) -> fmt::Result {
    write!(f, "{} {}", q.kind.keyword(), q.name)?;
    while let Expr::Quantified(inner) = &q.body
        && inner.kind == q.kind
    {
        if inner.range != q.range {
            write!(f, " in {}", q.range)?;
        }
        write!(f, ", {}", inner.name)?;
        q = inner;
    }
    write!(f, " in {}: {}", q.range, q.body)
}

impl Display for Range {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(
            f,
            "{}{}{}",
            At(Level::Sum, &self.low),
            if self.inclusive { "..=" } else { ".." },
            At(Level::Sum, &self.high)
        )
    }
}

impl Display for Var {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if self.old { write!(f, "old({})", self.name) } else { self.name.fmt(f) }
    }
}
