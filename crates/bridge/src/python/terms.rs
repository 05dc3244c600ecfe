//! Terms in Python.

use logic::{Binder, Binding, Domain, Form, Int, Op, Quantifier, Sort, Term, Value};

use super::Python;
use crate::shared::infix::{Code, Infix, Level, end_of, listed};

/// Where the divisor is positive, Python's rounding down is Euclidean.
fn is_positive(divisor: &Term) -> bool {
    matches!(divisor.form(), Form::Int(n) if *n > Int::ZERO) || divisor.op() == Some(Op::Size)
}

fn tuple(cells: Vec<String>) -> Code {
    Code::atom(format!("({}{})", listed(&cells), if cells.len() == 1 { "," } else { "" }))
}

impl Python {
    fn call_built_in(&mut self, name: &str, arguments: &[&Term]) -> Code {
        let name = self.built_in(name);
        self.call(&name, arguments)
    }

    fn around(&mut self, built_in: &str, inner: impl ToString) -> Code {
        Code::atom(format!("{}({})", self.built_in(built_in), inner.to_string()))
    }

    fn literal(&mut self, value: &Value, sort: &Sort) -> Code {
        // Rust and Python escape these alike.
        let is_simple = |text: &String| text.chars().all(|c| matches!(c, ' '..='~' | '\n' | '\t'));
        match value.as_text().filter(|text| sort.is_string() && !text.is_empty()).filter(is_simple) {
            Some(text) => self.around("tuple", format!("b{text:?}")),
            None => {
                let cells = value.cells().iter().enumerate();
                tuple(cells.map(|(at, cell)| self.code(&Term::literal(cell.clone(), sort.cell(at))).text).collect())
            }
        }
    }

    /// ` for x in domain if filter`
    fn clause(&mut self, Binder { name, domain, filter, .. }: &Binder) -> String {
        let members = match domain {
            Domain::Range(range) => {
                let ends = [&range.low, &end_of(range)];
                self.call_built_in("range", &ends[usize::from(range.low.is_int(0))..]).text
            }
            Domain::Members(cells) | Domain::Value(cells) => self.at(Level::Or, cells),
        };
        let filter = filter.as_ref().map(|filter| format!(" if {}", self.at(Level::Or, filter)));
        format!(" for {name} in {members}{}", filter.unwrap_or_default())
    }

    /// The cells of a collection, as the only argument of a function that takes any iterable.
    fn cells(&mut self, collection: &Term) -> String {
        let Some(comprehension) = collection.comprehension() else { return self.code(collection).text };
        let clauses: String = comprehension.binders.iter().map(|binder| self.clause(binder)).collect();
        self.at(Level::Or, comprehension.body) + &clauses
    }

    fn over_cells(&mut self, built_in: &str, collection: &Term) -> Code {
        let cells = self.cells(collection);
        self.around(built_in, cells)
    }

    fn helper_over_cells(&mut self, name: &'static str, collection: &Term) -> Code {
        Code::atom(format!("{}({})", self.module.helper(name), self.cells(collection)))
    }

    fn binder(&mut self, e: &Term, first: &Binder) -> Code {
        match (first.kind, &first.domain) {
            (Binding::Quantify(kind), _) => {
                let (mut body, mut clauses) = (e, String::new());
                while let Some(binder) = body.binder().filter(|binder| binder.kind == first.kind) {
                    clauses += &self.clause(binder);
                    body = &binder.body;
                }
                let body = self.at(Level::Or, body);
                self.around(if kind == Quantifier::Forall { "all" } else { "any" }, body + &clauses)
            }
            (_, Domain::Value(value)) => {
                Code::atom(format!("(lambda {}: {})({})", first.name, self.code(&first.body), self.code(value)))
            }
            _ => self.over_cells("tuple", e),
        }
    }

    fn subscript(&mut self, list: &Term, subscript: impl ToString) -> Code {
        Code::atom(format!("{}[{}]", self.at(Level::Atom, list), subscript.to_string()))
    }

    fn slice(&mut self, array: &Term, ends: [Option<&Term>; 2]) -> Code {
        let ends = ends.map(|end| end.map(|end| self.at(Level::Or, end)).unwrap_or_default());
        self.subscript(array, ends.join(":"))
    }

    /// Always in brackets, since few readers know how tightly these bind.
    fn bitwise(&mut self, x: &Term, symbol: &str, y: &Term) -> Code {
        Code::atom(format!("({} {symbol} {})", self.at(Level::Sign, x), self.at(Level::Sign, y)))
    }

    fn application(&mut self, e: &Term, op: Op, operands: &[Term]) -> Code {
        match (op, operands) {
            (Op::Abs, [x]) => self.call_built_in("abs", &[x]),
            (Op::Min, [x, y]) => self.call_built_in("min", &[x, y]),
            (Op::Max, [x, y]) => self.call_built_in("max", &[x, y]),
            (Op::Div, [x, y]) if is_positive(y) => self.binary(Level::Product, x, "//", y),
            (Op::Div, [x, y]) => self.helper("_div", &[x, y]),
            (Op::Mod, [x, y]) if !is_positive(y) => self.binary(Level::Product, x, "%", &y.unary(Op::Abs)),
            (Op::Gcd, [x, y]) => self.helper("gcd", &[x, y]),
            (Op::Pow, [x, y]) => self.call_built_in("pow", &[x, y]),
            (Op::Shl, [x, y]) => self.bitwise(x, "<<", y),
            (Op::Shr, [x, y]) => self.bitwise(x, ">>", y),
            (Op::BitAnd, [x, y]) => self.bitwise(x, "&", y),
            (Op::BitOr, [x, y]) => self.bitwise(x, "|", y),
            (Op::BitXor, [x, y]) => self.bitwise(x, "^", y),

            (Op::ArrayOf | Op::TupleOf | Op::Some, cells) => tuple(cells.iter().map(|x| self.code(x).text).collect()),
            (Op::Field(at), [parts]) => self.subscript(parts, at),
            (Op::Unwrap, [option]) => self.subscript(option, 0),
            (Op::Slice, [array, low, high]) => self.slice(array, [Some(low), Some(high)]),
            (Op::Drop, [array, low]) => self.slice(array, [Some(low), None]),
            (Op::Take, [array, high]) => self.slice(array, [None, Some(high)]),
            (Op::Reverse, [array]) => self.subscript(array, "::-1"),
            (Op::Concat, [x, y]) => self.binary(Level::Sum, x, "+", y),
            (Op::Flatten, _) if e.comprehension().is_some() => self.over_cells("tuple", e),
            (Op::Size, [cells]) => self.call_built_in("len", &[cells]),
            (Op::Sum, [cells]) => self.over_cells("sum", cells),
            (Op::Least, [cells]) => self.over_cells("min", cells),
            (Op::Greatest, [cells]) => self.over_cells("max", cells),
            (Op::Product, [cells]) => self.helper_over_cells("prod", cells),
            (Op::ToSet, [cells]) => self.helper_over_cells("_set", cells),
            (Op::ToMap, [cells]) => self.helper_over_cells("_map", cells),
            (Op::Sort | Op::ToMultiset, [cells]) => {
                let sorted = self.over_cells("sorted", cells);
                self.around("tuple", sorted)
            }
            // The `count` of `bytes` raises an error for a number that is no byte.
            (Op::Count, [cells, wanted]) if self.keeps_arrays => self.helper("countOf", &[cells, wanted]),
            (Op::Count, [cells, wanted]) => {
                let method = format!("{}.count", self.at(Level::Atom, cells));
                self.call(&method, &[wanted])
            }
            (Op::Perm, [a, b]) => {
                Code::new(Level::Compare, [a, b].map(|array| self.over_cells("sorted", array).text).join(" == "))
            }
            (Op::Member, [x, cells]) => Code::new(Level::Compare, self.sides(x, cells).join(" in ")),
            (Op::Lookup, [map, key]) => Code::atom(format!("{}[{}]", self.over_cells("dict", map), self.code(key))),

            (Op::Iff, [x, y]) => Code::new(Level::Compare, self.sides(x, y).join(" == ")),
            (Op::If, [test, x, y]) => {
                let (test, x) = (self.at(Level::Or, test), self.at(Level::Or, x));
                Code::new(Level::Open, format!("{x} if {test} else {}", self.code(y)))
            }
            _ => self.common(e),
        }
    }
}

impl Infix for Python {
    const AND: &str = "and";
    const OR: &str = "or";
    const NOT: (&str, Level) = ("not ", Level::Not);

    fn code(&mut self, e: &Term) -> Code {
        match (e.form(), e.binder()) {
            (_, Some(binder)) => self.binder(e, binder),
            (Form::Bool(truth), _) => Code::atom(if truth { "True" } else { "False" }),
            (Form::Char(c @ (' '..='~' | '\n' | '\t')), _) => self.around("ord", format!("{:?}", c.to_string())),
            (Form::Literal(value), _) => self.literal(value, e.sort()),
            (Form::Apply(op, operands), _) => self.application(e, op, operands),
            _ => self.common(e),
        }
    }
}
