//! Terms in Rust. `code` gives an owned value, and `borrowed` a reference to one that is no scalar.

use std::sync::Arc;

use logic::{Behavior, Binder, Binding, Def, Domain, Form, Int, Op, Quantifier, Sort, Term, Value};

use super::types::{borrowed_type, owned_type};
use super::{Rust, is_copied, is_reference};
use crate::Construct;
use crate::shared::infix::{Code, Infix, Level, listed};

fn is_literal(e: &Term) -> bool {
    match e.form() {
        Form::Int(_) => true,
        Form::Apply(Op::Neg | Op::Add | Op::Sub | Op::Mul, parts) | Form::Apply(Op::If, [_, parts @ ..]) => {
            parts.iter().all(is_literal)
        }
        Form::Bind(binder) => binder.kind == Binding::Let && is_literal(&binder.body),
        _ => false,
    }
}

fn as_i128(n: &Int) -> Option<i128> {
    n.to_string().parse().ok()
}

/// Whether `e` is a power that would overflow on every call, as `pow(2, 127)` does.
fn always_overflows(e: &Term) -> bool {
    e.vars().is_empty() && e.is_closed() && e.number(&Behavior::default()).is_some_and(|n| as_i128(&n).is_none())
}

impl Rust {
    /// `e` as an `i128` whatever its surroundings.
    fn typed(&mut self, level: Level, e: &Term) -> String {
        let outer = std::mem::replace(&mut self.suffixes, is_literal(e));
        let text = self.at(level, e);
        self.suffixes = outer;
        text
    }

    /// `e` as its `borrowed_type`, or as a reference to a `Vec`.
    fn borrowed(&mut self, e: &Term) -> String {
        match is_copied(e.sort()) {
            true => self.code(e).text,
            false if is_reference(e) => self.receiver(e),
            false => format!("&{}", self.at(Level::Atom, e)),
        }
    }

    /// `e` before a dot, where a reference does as well as a value.
    fn receiver(&mut self, e: &Term) -> String {
        if is_reference(e) { self.variable(e) } else { self.typed(Level::Atom, e) }
    }

    fn variable(&mut self, e: &Term) -> String {
        if e.sort().is_known() { self.common(e) } else { self.refuse(Construct::UnknownSort(e.clone()), e) }.text
    }

    fn method(&mut self, receiver: &Term, name: &str, arguments: &[&Term]) -> Code {
        let receiver = self.receiver(receiver);
        self.call(&format!("{receiver}.{name}"), arguments)
    }

    fn checked(&mut self, operation: &str, x: &Term, arguments: &[&Term]) -> Code {
        Code::atom(format!("{}.expect(\"overflow\")", self.method(x, &format!("checked_{operation}"), arguments)))
    }

    fn integer(&mut self, e: &Term, n: &Int) -> Code {
        match as_i128(n) {
            // A comparison with either as a literal is a warning.
            Some(i128::MAX) => Code::atom("i128::MAX"),
            Some(i128::MIN) => Code::atom("i128::MIN"),
            Some(_) => {
                let Code { text, level } = self.common(e);
                Code::new(level, text + if self.suffixes { "_i128" } else { "" })
            }
            None => self.refuse(Construct::BeyondI128(e.clone()), e),
        }
    }

    fn compound(&mut self, sort: &Sort, cells: &[Term]) -> Code {
        let (cell, written) =
            (owned_type(sort.cell(0)), listed(cells.iter().map(|cell| self.typed(Level::Open, cell))));
        Code::atom(match (sort, cells) {
            (Sort::Tuple(_), _) => format!("({written})"),
            (Sort::Option(_), []) => format!("None::<{cell}>"),
            (Sort::Option(_), _) => format!("Some({written})"),
            (_, []) => format!("Vec::<{cell}>::new()"),
            _ => format!("vec![{written}]"),
        })
    }

    fn literal(&mut self, e: &Term, value: &Value) -> Code {
        if let Some(text) = value.as_text().filter(|_| e.sort().is_string()) {
            return Code::atom(format!("{}({text:?})", self.module.helper("codes")));
        }
        let cell = |(at, cell): (usize, &Value)| {
            let cell = Term::literal(cell.clone(), e.sort().cell(at));
            e.place().map_or(cell.clone(), |place| cell.at(place.clone()))
        };
        self.compound(e.sort(), &value.cells().iter().enumerate().map(cell).collect::<Vec<_>>())
    }

    fn binder(&mut self, binder: &Binder) -> Code {
        let Binder { kind, name, domain, filter, body } = binder;
        let members = match domain {
            Domain::Range(range) => {
                format!("({})", self.sides(&range.low, &range.high).join(if range.inclusive { "..=" } else { ".." }))
            }
            Domain::Members(cells) => {
                format!("{}.iter(){}", self.receiver(cells), if is_copied(domain.sort()) { ".copied()" } else { "" })
            }
            Domain::Value(value) => self.borrowed(value),
        };
        self.bounds.bind(name, domain);
        let pattern =
            |scope: &Term, prefix: &str| if scope.mentions(name) { format!("{prefix}{name}") } else { "_".into() };
        let variable = pattern(body, "");
        match kind {
            Binding::Quantify(kind) => {
                let method = if *kind == Quantifier::Forall { "all" } else { "any" };
                Code::atom(format!("{members}.{method}(|{variable}| {})", self.code(body)))
            }
            Binding::Collect => {
                let filter =
                    filter.as_ref().map(|test| format!(".filter(|{}| {})", pattern(test, "&"), self.code(test)));
                let (filter, cell) = (filter.unwrap_or_default(), self.typed(Level::Open, body));
                Code::atom(format!("{members}{filter}.map(|{variable}| {cell}).collect::<Vec<_>>()"))
            }
            Binding::Let => {
                let declared = format!("{variable}: {}", borrowed_type(domain.sort()));
                // In the editions before 2024, a temporary in the last expression of a block outlives its variables.
                let body = match self.code(body) {
                    body if is_copied(domain.sort()) => body.text,
                    body => format!("let result = {body}; result"),
                };
                Code::new(Level::Open, format!("{{ let {declared} = {members}; {body} }}"))
            }
        }
    }

    /// Always in brackets as an operand, since few readers know how tightly these bind.
    fn bitwise(&mut self, x: &Term, symbol: &str, y: &Term) -> Code {
        Code::new(Level::Open, format!("{} {symbol} {}", self.typed(Level::Sign, x), self.at(Level::Sign, y)))
    }

    /// A helper that takes a collection and one value like its cells.
    fn with_cell(&mut self, name: &'static str, cells: &Term, cell: &Term) -> Code {
        Code::atom(format!("{}({}, {})", self.module.helper(name), self.borrowed(cells), self.code(cell)))
    }

    fn application(&mut self, e: &Term, op: Op, operands: &[Term]) -> Code {
        let may_overflow = || self.bounds.may_overflow(e);
        match (op, operands) {
            (Op::Neg, [x]) if may_overflow() => self.checked("neg", x, &[]),
            (Op::Abs, [x]) if may_overflow() => self.checked("abs", x, &[]),
            (Op::Add, [x, y]) if may_overflow() => self.checked("add", x, &[y]),
            (Op::Sub, [x, y]) if may_overflow() => self.checked("sub", x, &[y]),
            (Op::Mul, [x, y]) if may_overflow() => self.checked("mul", x, &[y]),
            (Op::Abs, [x]) => self.method(x, "abs", &[]),
            (Op::Div, [x, y]) => self.method(x, "div_euclid", &[y]),
            (Op::Mod, [x, y]) => self.method(x, "rem_euclid", &[y]),
            (Op::Quot, [x, y]) => self.checked("div", x, &[y]),
            (Op::Rem, [x, y]) => self.method(x, "wrapping_rem", &[y]),
            (Op::Min, [x, y]) => self.method(x, "min", &[y]),
            (Op::Max, [x, y]) => self.method(x, "max", &[y]),
            (Op::Pow | Op::Shl, _) if always_overflows(e) => self.refuse(Construct::BeyondI128(e.clone()), e),
            (Op::Pow, [x, y]) => self.helper("power", &[x, y]),
            (Op::Shl, [x, y]) => self.helper("shifted_left", &[x, y]),
            (Op::Shr, [x, y]) => self.helper("shifted_right", &[x, y]),
            (Op::BitAnd, [x, y]) => self.bitwise(x, "&", y),
            (Op::BitOr, [x, y]) => self.bitwise(x, "|", y),
            (Op::BitXor, [x, y]) => self.bitwise(x, "^", y),

            (Op::ArrayOf | Op::TupleOf | Op::Some, cells) => self.compound(e.sort(), cells),
            (Op::Field(at), [tuple]) => Code::atom(format!(
                "{}.{at}{}",
                self.receiver(tuple),
                if is_copied(e.sort()) { "" } else { ".clone()" }
            )),
            (Op::Unwrap, [option]) => self.method(option, "clone().unwrap", &[]),
            (Op::Cell, [array, index]) => self.helper("at", &[array, index]),
            (Op::Slice, [array, low, high]) => self.helper("slice", &[array, low, high]),
            (Op::Concat, [x, y]) => self.helper("joined", &[x, y]),
            (Op::Flatten, [rows]) => self.method(rows, "concat", &[]),
            (Op::Size, [cells]) if cells.sort().is_collection() => self.helper("len", &[cells]),
            (Op::Sum, [cells]) => self.helper("sum", &[cells]),
            (Op::Product, [cells]) => self.helper("product", &[cells]),
            (Op::Least, [cells]) => self.method(cells, "iter().min().cloned().unwrap", &[]),
            (Op::Greatest, [cells]) => self.method(cells, "iter().max().cloned().unwrap", &[]),
            (Op::Sort, [cells]) => self.helper("ascending", &[cells]),
            (Op::Count, [cells, wanted]) => self.with_cell("count", cells, wanted),
            (Op::Perm, [a, b]) => self.helper("perm", &[a, b]),
            (Op::Member, [x, cells]) => {
                Code::atom(format!("{}.contains(&{})", self.receiver(cells), self.at(Level::Atom, x)))
            }

            // Whatever is computed is at most `i128::MAX`, so the check that it fits a `u128` can stop there.
            (Op::Compare(relation @ logic::Relation::Le), [x, most]) if matches!(most.form(), Form::Int(n) if n.to_string() == u128::MAX.to_string()) => {
                Code::new(Level::Compare, format!("{} {} i128::MAX", self.at(Level::Sum, x), relation.symbol()))
            }
            (Op::Iff, [x, y]) => Code::new(Level::Compare, [x, y].map(|side| self.at(Level::Sign, side)).join(" == ")),
            (Op::If, [test, x, y]) => {
                let (test, x) = (self.code(test), self.block(x));
                let otherwise = if y.op() == Some(Op::If) { self.code(y).text } else { self.block(y) };
                Code::new(Level::Open, format!("if {test} {x} else {otherwise}"))
            }
            _ => self.common(e),
        }
    }

    fn block(&mut self, e: &Term) -> String {
        let is_block = e.binder().is_some_and(|binder| binder.kind == Binding::Let);
        if is_block { self.code(e).text } else { format!("{{ {} }}", self.code(e)) }
    }
}

impl Infix for Rust {
    const CHAINS: bool = false;

    fn sides(&mut self, x: &Term, y: &Term) -> [String; 2] {
        if !is_copied(x.sort()) {
            return [x, y].map(|side| self.borrowed(side));
        }
        [if is_literal(y) { self.typed(Level::Sum, x) } else { self.at(Level::Sum, x) }, self.at(Level::Sum, y)]
    }

    fn call(&mut self, name: &str, arguments: &[&Term]) -> Code {
        Code::atom(format!("{name}({})", listed(arguments.iter().map(|argument| self.borrowed(argument)))))
    }

    fn invoke(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Code {
        let name = self.module.called(def);
        let largest = self.calls.entry(name.clone()).or_insert_with(|| vec![0.0; arguments.len()]);
        largest.iter_mut().zip(arguments).for_each(|(largest, given)| *largest = largest.max(self.bounds.of(given)));
        self.call(&name, &arguments.iter().collect::<Vec<_>>())
    }

    fn code(&mut self, e: &Term) -> Code {
        match (e.form(), e.binder()) {
            (_, Some(binder)) => self.binder(binder),
            (Form::Int(n), _) => self.integer(e, n),
            (Form::Char(c), _) => Code::atom(format!("{}({c:?})", self.module.helper("code"))),
            (Form::Literal(value), _) => self.literal(e, value),
            (Form::Var(_) | Form::Local(_), _) if is_reference(e) => {
                self.method(e, if e.sort().is_collection() { "to_vec" } else { "clone" }, &[])
            }
            (Form::Local(_), _) => Code::atom(self.variable(e)),
            (Form::Apply(op, operands), _) => self.application(e, op, operands),
            _ => self.common(e),
        }
    }
}
