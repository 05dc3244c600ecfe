//! Terms as text, with the fewest brackets that still read clearly.

use std::fmt::{self, Display, Formatter};

use crate::{Binder, Binding, Domain, Form, Level, Notation, Op, Range, Relation, Term, Value, Var};

/// A run of `Collect`s as it is written: `body for x in a, y in b where filter`.
pub struct Comprehension<'t> {
    /// Outermost first. Only the last may have a filter.
    pub binders: Vec<&'t Binder>,
    pub filter: Option<&'t Term>,
    pub body: &'t Term,
}

/// An operator over a comprehension that is written as a binder: `sum x in a: x * x`.
pub struct Fold<'t> {
    /// `Sum`, `Product`, `Least`, `Greatest`, or `Count` of the cells that are true.
    pub op: Op,
    pub over: Comprehension<'t>,
}

impl Term {
    pub fn comprehension(&self) -> Option<Comprehension<'_>> {
        let (collect, is_flattened) = self.operands(Op::Flatten).map_or((self, false), |rows| (&rows[0], true));
        let binder = collect.binder().filter(|binder| binder.kind == Binding::Collect)?;
        if !is_flattened {
            return Some(Comprehension { binders: vec![binder], filter: binder.filter.as_ref(), body: &binder.body });
        }
        let mut inner = binder.body.comprehension().filter(|_| binder.filter.is_none())?;
        inner.binders.insert(0, binder);
        Some(inner)
    }

    pub fn fold(&self) -> Option<Fold<'_>> {
        match self.form() {
            Form::Apply(op @ (Op::Sum | Op::Product | Op::Least | Op::Greatest), [cells]) => {
                Some(Fold { op, over: cells.comprehension()? })
            }
            Form::Apply(op @ Op::Count, [cells, wanted]) if wanted.is(true) => {
                Some(Fold { op, over: cells.comprehension()? })
            }
            _ => None,
        }
    }

    /// Whether `self and next` is written as one chain, like `0 <= i < n`.
    pub fn chains_into(&self, next: &Term) -> bool {
        use Relation::*;
        matches!((self.form(), next.form()), (Form::Apply(Op::Compare(first), [_, middle]), Form::Apply(Op::Compare(second), [again, _]))
            if middle == again
                && middle.value().is_none()
                && matches!((first, second), (Lt | Le, Lt | Le) | (Gt | Ge, Gt | Ge) | (Eq, Eq)))
    }

    /// As it is written in `requires`, where a plain name is the first value.
    pub fn as_requirement(&self) -> Term {
        self.with_vars(&|var| Var { old: false, ..var.clone() })
    }
}

fn level(term: &Term) -> Level {
    match term.form() {
        _ if term.fold().is_some() => Level::Open,
        Form::Bind(binder) if binder.kind == Binding::Collect => Level::Atom,
        Form::Quantified(_) | Form::Bind(_) | Form::Apply(Op::If, _) => Level::Open,
        Form::Apply(Op::Iff, _) => Level::Iff,
        Form::Apply(Op::Implies, _) => Level::Implies,
        Form::Apply(Op::Or, _) => Level::Or,
        Form::Apply(Op::And, _) => Level::And,
        Form::Apply(Op::Not, [x]) if x.op() == Some(Op::Member) => Level::Compare,
        Form::Apply(Op::Not, _) => Level::Not,
        Form::Apply(Op::Neg, _) => Level::Sign,
        Form::Apply(op, _) => match op.notation() {
            Notation::Infix(_, level) => level,
            _ => Level::Atom,
        },
        _ => Level::Atom,
    }
}

/// A term in a place that needs at least this level.
struct At<'t>(Level, &'t Term);

impl Display for At<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if level(self.1) < self.0 { write!(f, "({})", self.1) } else { self.1.fmt(f) }
    }
}

fn listed<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// A map stands for its keys after `in`.
fn members(collection: &Term) -> At<'_> {
    At(Level::Sum, collection.operands(Op::Keys).map_or(collection, |map| &map[0]))
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if let Some(Fold { op, over }) = self.fold() {
            let Notation::Function(word) = op.notation() else { return Err(fmt::Error) };
            return write!(f, "{word} {}: {}", Generators(&over), over.body);
        }
        if let Some(over) = self.comprehension() {
            return write!(f, "[{} for {}]", over.body, Generators(&over));
        }
        match (self.form(), self.binder()) {
            (_, Some(Binder { name, domain: Domain::Value(value), body, .. })) => {
                write!(f, "let {name} = {}: {body}", At(Level::Iff, value))
            }
            (_, Some(binder)) => quantified(binder, f),
            (Form::Var(var), _) => var.fmt(f),
            (Form::Local(name), _) => name.fmt(f),
            (Form::Apply(op, operands), _) => application(op, operands, f),
            (Form::Call(def, arguments), _) => write!(f, "{}({})", def.name, listed(arguments)),
            _ => f.write_str(&self.value().map_or_else(String::new, |value: &Value| value.shown(self.sort()))),
        }
    }
}

fn application(op: Op, operands: &[Term], f: &mut Formatter) -> fmt::Result {
    match (op, operands) {
        (Op::Size, [array]) if array.var().is_some_and(Var::keeps_size) => {
            write!(f, "{}.size", array.as_requirement())
        }
        (Op::Neg, [x]) => write!(f, "-{}", At(Level::Atom, x)),
        (Op::Member, [x, collection]) => write!(f, "{} in {}", At(Level::Sum, x), members(collection)),
        (Op::Not, [x]) => match x.operands(Op::Member) {
            Some([x, collection]) => write!(f, "{} not in {}", At(Level::Sum, x), members(collection)),
            _ => write!(f, "not {}", At(Level::Atom, x)),
        },
        (Op::And, parts) => conjunction(parts, f),
        (Op::Or, parts) => parts.iter().enumerate().try_for_each(|(at, part)| {
            let is_chain = part.conjuncts().windows(2).all(|pair| pair[0].chains_into(&pair[1]));
            let level = if is_chain { Level::And } else { Level::Not };
            write!(f, "{}{}", if at > 0 { " or " } else { "" }, At(level, part))
        }),
        (Op::Implies, [x, y]) => write!(f, "{} ==> {}", At(Level::Or, x), At(Level::Implies, y)),
        (Op::Iff, [x, y]) => write!(f, "{} <==> {}", At(Level::Or, x), At(Level::Or, y)),
        (Op::If, [test, x, y]) => write!(f, "if {} then {} else {y}", At(Level::Iff, test), At(Level::Iff, x)),
        (Op::ArrayOf, cells) => write!(f, "[{}]", listed(cells)),
        (Op::TupleOf, parts) => write!(f, "({})", listed(parts)),
        (Op::Field(at), [tuple]) => write!(f, "{}.{at}", At(Level::Atom, tuple)),
        (Op::ToSet | Op::ToMap, [cells]) => braces(op, cells, f),
        // A row may be any array here, though the parser makes only comprehensions of them.
        (Op::Flatten, [rows]) => write!(f, "[cell for row in {}, cell in row]", At(Level::Sum, rows)),
        _ => match (op.notation(), operands) {
            (Notation::Function(name), _) => write!(f, "{name}({})", listed(operands)),
            (Notation::Field(name), [x]) => write!(f, "{}.{name}", At(Level::Atom, x)),
            (Notation::Infix(symbol, level), [x, y]) => {
                let (left, right) = match level {
                    Level::Sum => (Level::Sum, Level::Product),
                    Level::Product => (Level::Product, Level::Sign),
                    _ => (Level::Sum, Level::Sum),
                };
                write!(f, "{} {symbol} {}", At(left, x), At(right, y))
            }
            (Notation::Postfix(texts), [base, rest @ ..]) => {
                At(Level::Atom, base).fmt(f)?;
                let level = if op == Op::Cell || op == Op::Lookup { Level::Open } else { Level::Iff };
                texts.iter().zip(rest).try_for_each(|(text, operand)| write!(f, "{text}{}", At(level, operand)))?;
                f.write_str(texts[rest.len()])
            }
            _ => Err(fmt::Error),
        },
    }
}

/// A set or a map, from the array of its `cells`.
fn braces(op: Op, cells: &Term, f: &mut Formatter) -> fmt::Result {
    let cell = |cell: &Term| match (op, cell.form()) {
        (Op::ToSet, _) => cell.to_string(),
        (_, Form::Apply(Op::TupleOf, [key, value])) => format!("{}: {value}", At(Level::Iff, key)),
        (_, Form::Literal(entry)) => {
            let [key, value] = [0, 1].map(|at| entry.cells()[at].shown(cell.sort().cell(at)));
            format!("{key}: {value}")
        }
        _ => format!("{0}.0: {0}.1", At(Level::Atom, cell)),
    };
    match (cells.comprehension(), cells.operands(Op::ArrayOf)) {
        (Some(over), _) => write!(f, "{{{} for {}}}", cell(over.body), Generators(&over)),
        (_, Some(cells)) => write!(f, "{{{}}}", listed(cells.iter().map(cell))),
        _ if op == Op::ToSet => write!(f, "set({cells})"),
        _ => write!(f, "{{entry.0: entry.1 for entry in {}}}", At(Level::Sum, cells)),
    }
}

fn conjunction(parts: &[Term], f: &mut Formatter) -> fmt::Result {
    for (at, part) in parts.iter().enumerate() {
        match part.form() {
            _ if at == 0 => At(Level::Not, part).fmt(f)?,
            Form::Apply(Op::Compare(relation), [_, y]) if parts[at - 1].chains_into(part) => {
                write!(f, " {} {}", relation.symbol(), At(Level::Sum, y))?;
            }
            _ => write!(f, " and {}", At(Level::Not, part))?,
        }
    }
    Ok(())
}

fn quantified(first: &Binder, f: &mut Formatter) -> fmt::Result {
    let Binding::Quantify(kind) = first.kind else { return Err(fmt::Error) };
    let (mut binders, mut body) = (vec![first], &first.body);
    while let Some(inner) = body.binder().filter(|inner| inner.kind == first.kind) {
        binders.push(inner);
        body = &inner.body;
    }
    write!(f, "{} {}: {body}", kind.keyword(), Generators(&Comprehension { binders, filter: None, body }))
}

/// `i, j in 0..n, x in a where filter`
struct Generators<'t>(&'t Comprehension<'t>);

impl Display for Generators<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Comprehension { binders, filter, .. } = self.0;
        let shares = |x: &&Binder, y: &&Binder| x.domain == y.domain && !x.hides_itself();
        let group =
            |group: &[&Binder]| format!("{} in {}", listed(group.iter().map(|binder| &binder.name)), group[0].domain);
        f.write_str(&listed(binders.chunk_by(shares).map(group)))?;
        filter.map_or(Ok(()), |filter| write!(f, " where {}", At(Level::Iff, filter)))
    }
}

impl Display for Domain {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Domain::Range(range) => range.fmt(f),
            Domain::Members(collection) | Domain::Value(collection) => members(collection).fmt(f),
        }
    }
}

impl Display for Range {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let dots = if self.inclusive { "..=" } else { ".." };
        write!(f, "{}{dots}{}", At(Level::Sum, &self.low), At(Level::Sum, &self.high))
    }
}

impl Display for Var {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        if self.old { write!(f, "old({})", self.name) } else { self.name.fmt(f) }
    }
}
