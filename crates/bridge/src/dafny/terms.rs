//! Terms in Dafny.

use std::sync::Arc;

use logic::{Binder, Binding, Def, Domain, Form, Op, Quantifier, Sort, Term, Value, Var};

use super::triggers::{Trigger, trigger};
use super::{Dafny, layout};
use crate::Construct;
use crate::shared::infix::{Code, Infix, Level, listed, restricted, unbounded};
use crate::shared::lowering::plain;
use crate::shared::module::domain;
use crate::shared::usage::{is_char, reads_value};

/// Whether `e` itself is written as a function of which Dafny knows less than the guards assume, such as that a
/// product of `nat`s is not negative.
pub fn is_opaque(e: &Term) -> bool {
    use Op::*;
    match e.form() {
        Form::Apply(Sum, [cells]) => cells.sort().has_range() || cells.var().is_none(),
        Form::Apply(op, _) => !matches!(
            op,
            Cell | Size
                | Count
                | Perm
                | Neg
                | Abs
                | Add
                | Sub
                | Mul
                | Div
                | Mod
                | Min
                | Max
                | Compare(_)
                | ArrayOf
                | Slice
                | Drop
                | Take
                | Concat
                | Update
                | Member
                | Union
                | Merge
                | Intersection
                | Difference
                | Subset
                | ProperSubset
                | Lookup
                | Store
                | Keys
                | Values
                | Some
                | Unwrap
                | TupleOf
                | Field(_)
                | Not
                | And
                | Or
                | Implies
                | Iff
                | If
        ),
        Form::Bind(binder) => binder.kind == Binding::Collect,
        _ => false,
    }
}

/// Whether the text of a constant leaves its type open, as `[]` and `None` do.
fn lacks_type(value: &Value) -> bool {
    matches!(value, Value::List(cells) if cells.is_empty() || cells.iter().any(lacks_type))
}

impl Dafny {
    fn is_char(&self, e: &Term) -> bool {
        !self.text_as_codes && is_char(e)
    }

    fn has_opaque_part(&self, e: &Term) -> bool {
        e.any(&|part| is_opaque(part) || matches!(part.form(), Form::Local(name) if self.opaque_locals.contains(name)))
    }

    /// Whether Dafny would have to prove something of an opaque operand, to see that `e` has a value.
    fn needs_total_form(&self, e: &Term) -> bool {
        let is_opaque_at = |at: usize| e.children().get(at).is_some_and(|operand| self.has_opaque_part(operand));
        match e.form() {
            Form::Apply(Op::Div | Op::Mod, _) => is_opaque_at(1),
            // An update would have to keep the cells within their sort.
            Form::Apply(Op::Update | Op::Store, [whole, ..]) if whole.sort().has_range() => true,
            Form::Apply(op, _) => op.can_be_undefined() && !is_opaque(e) && (0..3).any(is_opaque_at),
            Form::Call(def, given) => {
                (0..given.len()).any(is_opaque_at)
                    && !self.module.lowering.is_made(def)
                    && (def.parameters.iter().any(|var| var.sort.has_range()) || !domain(def).is(true))
            }
            _ => false,
        }
    }

    fn variable(&self, var: &Var) -> String {
        match (self.is_mutable(var), var.old && self.in_ensures) {
            (false, _) => var.name.to_string(),
            (true, false) => format!("{}[..]", var.name),
            (true, true) => format!("old({}[..])", var.name),
        }
    }

    /// A variable, cell or literal in its own type, which may be `char`.
    fn uncast(&mut self, e: &Term) -> Code {
        match e.form() {
            Form::Char(c @ (' '..='~' | '\n' | '\t' | '\r' | '\0')) if self.is_char(e) => Code::atom(format!("{c:?}")),
            Form::Char(c) if self.is_char(e) => Code::atom(format!("({} as char)", c as u32)),
            Form::Var(var) => Code::atom(self.variable(var)),
            Form::Apply(Op::Cell, [cells, index]) => match cells.var().filter(|array| self.is_mutable(array)) {
                Some(array) if !(array.old && self.in_ensures) => {
                    Code::atom(format!("{}[{}]", array.name, self.code(index)))
                }
                // `old(a[i])` would read the index in the first state too.
                Some(array) if !reads_value(index, &|read| self.is_mutable(read) && !read.old) => {
                    self.in_ensures = false;
                    let cell = format!("old({}[{}])", array.name, self.code(index));
                    self.in_ensures = true;
                    Code::atom(cell)
                }
                _ => self.common(e),
            },
            _ => self.common(e),
        }
    }

    /// `e` for a place that has this sort, and so decides its type.
    pub(super) fn typed(&mut self, e: &Term, sort: &Sort) -> Code {
        match e.form() {
            _ if *sort == Sort::Char && self.is_char(e) => self.uncast(e),
            Form::Literal(value) => self.literal(value, e.sort()),
            _ if sort.is_array() => self.cells(e),
            _ => self.code(e),
        }
    }

    /// `e` in a place where `other` has the same type.
    fn beside(&mut self, e: &Term, other: &Term) -> Code {
        match e.form() {
            Form::Literal(value) if other.value().is_none() => self.literal(value, e.sort()),
            _ => self.code(e),
        }
    }

    fn literal(&mut self, value: &Value, sort: &Sort) -> Code {
        if let Some(text) = self.declared_text(value, sort) {
            return text;
        }
        let cell = |(at, cell): (usize, &Value)| Term::literal(cell.clone(), &plain(sort.cell(at)));
        let mut cells = value.cells().iter().enumerate().map(cell);
        let written = match sort {
            Sort::Map(entry) => listed(value.cells().iter().map(|pair| {
                let part = |at: usize| Term::literal(pair.cells()[at].clone(), &plain(entry.cell(at)));
                [part(0), part(1)].map(|part| self.typed(&part, &Sort::Unknown).text).join(" := ")
            })),
            _ => listed(cells.by_ref().map(|cell| self.typed(&cell, &Sort::Unknown))),
        };
        self.display(sort, &written)
    }

    fn display(&mut self, sort: &Sort, cells: &str) -> Code {
        Code::atom(match sort {
            Sort::Set(_) => format!("{{{cells}}}"),
            Sort::Multiset(_) => format!("multiset{{{cells}}}"),
            Sort::Map(_) => format!("map[{cells}]"),
            Sort::Tuple(_) => format!("({cells})"),
            Sort::Option(_) => {
                let [_, none, some] = ["Option", "None", "Some"].map(|name| self.module.helper(name));
                if cells.is_empty() { none.to_string() } else { format!("{some}({cells})") }
            }
            _ => format!("[{cells}]"),
        })
    }

    /// Any collection as a `seq`, in the order of `logic::Value`.
    fn cells(&mut self, e: &Term) -> Code {
        let bag = match e.sort() {
            Sort::Set(_) => format!("multiset({})", self.code(e)),
            Sort::Map(_) => format!("multiset({}.Items)", self.at(Level::Atom, e)),
            Sort::Multiset(_) => self.code(e).text,
            _ => return self.code(e),
        };
        let unsorted =
            Term::local_of(&format!("{}({bag})", self.module.helper("listed")).into(), plain(e.sort().cell(0)).array());
        self.common(&unsorted.unary(Op::Sort))
    }

    /// The collection of this sort that has the cells of a `seq`.
    fn with_cells(&mut self, sort: &Sort, cells: Code) -> Code {
        match sort {
            Sort::Set(_) => Code::atom(format!("{}({cells})", self.module.helper("members"))),
            Sort::Map(_) => Code::atom(format!("{}({cells})", self.module.helper("mapped"))),
            Sort::Multiset(_) => Code::atom(format!("multiset({cells})")),
            _ => cells,
        }
    }

    fn binder(&mut self, e: &Term, binder: &Binder) -> Code {
        let mut inner = Some(binder);
        while let Some(Binder { name, domain, body, .. }) = inner {
            if domain.terms().any(|term| self.has_opaque_part(term)) {
                self.opaque_locals.insert(name.clone());
            }
            inner = body.binder();
        }
        let Binder { kind, name, domain, body, .. } = binder;
        let (declared, names, kind, body) = match (e.form(), kind, domain) {
            (Form::Quantified(q), ..) => {
                let Some((names, body)) = unbounded(q) else { return Code::atom(q.kind == Quantifier::Forall) };
                // Left to itself, Dafny would take for a `nat` a variable that meets one, and drop part of its range.
                let is_natural = names.len() == 1 && matches!(q.range.low.form(), Form::Int(n) if !n.is_negative());
                let typed = if self.has_ranges || body.applies(Op::Count) && !is_natural { ": int" } else { "" };
                (listed(names.iter().map(|name| format!("{name}{typed}"))), names, q.kind, body)
            }
            (_, Binding::Quantify(kind), _) => {
                let declared = format!("{name}: {}", self.type_of(&plain(domain.sort())));
                (declared, vec![&**name], *kind, restricted(*kind, domain.contains(&binder.local()), body))
            }
            (.., Domain::Value(value)) => {
                let (sort, value) =
                    (self.type_of(&plain(value.sort())), self.typed(value, &Sort::Unknown).at(Level::Implies));
                return Code::new(Level::Open, format!("var {name}: {sort} := {value}; {}", self.code(body)));
            }
            _ => return self.common(e),
        };
        let attribute = match trigger(&names, &body) {
            Trigger::Found => String::new(),
            Trigger::Given(terms) => format!(" {{:trigger {}}}", listed(terms.iter().map(|term| self.pattern(term)))),
            Trigger::None => " {:nowarn}".into(),
        };
        Code::new(Level::Open, format!("{} {declared}{attribute} :: {}", kind.keyword(), self.code(&body)))
    }

    fn pattern(&mut self, e: &Term) -> Code {
        if self.is_char(e) { self.uncast(e) } else { self.code(e) }
    }

    fn infix(&mut self, level: Level, x: &Term, symbol: &str, y: &Term) -> Code {
        let (left, right) = if level == Level::Compare { (Level::Sum, Level::Sum) } else { (level, Level::Sign) };
        Code::new(level, format!("{} {symbol} {}", self.beside(x, y).at(left), self.beside(y, x).at(right)))
    }

    /// `base`, then each operand after its text, then `]`.
    fn bracketed(&mut self, base: &Term, parts: &[(&str, &Term)], end: &str) -> Code {
        let is_slice = end.starts_with("..") || parts.iter().any(|(text, _)| text.ends_with(".."));
        let is_present = |array: &&Var| is_slice && self.is_mutable(array) && !(array.old && self.in_ensures);
        let array = base.var().filter(is_present).map(|array| array.name.to_string());
        let base = array.unwrap_or_else(|| self.at(Level::Atom, base));
        let parts: String =
            parts.iter().map(|(text, part)| format!("{text}{}", self.at(Level::Implies, part))).collect();
        Code::atom(format!("{base}{parts}{end}"))
    }

    fn member(&mut self, x: &Term, symbol: &str, collection: &Term) -> Code {
        let collection = collection.operands(Op::Keys).map_or(collection, |map| &map[0]);
        let x = self.sought(x, collection).at(Level::Sum);
        Code::new(Level::Compare, format!("{x} {symbol} {}", self.at(Level::Sum, collection)))
    }

    fn application(&mut self, e: &Term, op: Op, operands: &[Term]) -> Code {
        match (op, operands) {
            (Op::Cell, _) => self.uncast(e),
            (Op::Size, [cells]) if cells.sort().is_collection() => match cells.var() {
                Some(array) if self.is_mutable(array) => Code::atom(format!("{}.Length", array.name)),
                _ => Code::atom(format!("|{}|", self.at(Level::Sum, cells))),
            },
            // Dafny gives `-x` the type of `x`, and then demands that it be in range.
            (Op::Neg, [x]) if self.has_ranges => self.binary(Level::Sum, &Term::int(0), "-", x),
            (Op::Abs, [x]) => self.helper("abs", &[x]),
            (Op::Min, [x, y]) => self.helper("min", &[x, y]),
            (Op::Max, [x, y]) => self.helper("max", &[x, y]),
            (Op::Sum, [cells]) => Code::atom(format!("{}({})", self.module.helper("sum"), self.cells(cells))),
            (Op::Count, [cells, wanted]) => {
                let name = self.module.helper("count");
                Code::atom(format!("{name}({}, {})", self.cells(cells), self.sought(wanted, cells)))
            }
            (Op::Perm, [a, b]) => {
                let same_cells = format!("multiset({}) == multiset({})", self.code(a), self.code(b));
                if a.var().zip(b.var()).is_some_and(|(a, b)| a.name == b.name) {
                    return Code::new(Level::Compare, same_cells);
                }
                // Later reads rely on the equal sizes, which Dafny does not deduce unprompted.
                Code::new(Level::And, format!("{} && {same_cells}", self.code(&a.size().equals(b.size()))))
            }
            (Op::ArrayOf | Op::TupleOf | Op::Some, cells) => {
                let cells = listed(cells.iter().map(|cell| self.code(cell)));
                self.display(e.sort(), &cells)
            }
            (Op::ToSet | Op::ToMultiset | Op::ToMap, [cells]) => {
                let cells = self.cells(cells);
                self.with_cells(e.sort(), cells)
            }
            (Op::Slice, [array, low, high]) => self.bracketed(array, &[("[", low), ("..", high)], "]"),
            (Op::Drop, [array, low]) => self.bracketed(array, &[("[", low)], "..]"),
            (Op::Take, [array, high]) => self.bracketed(array, &[("[..", high)], "]"),
            (Op::Lookup, [map, key]) => self.bracketed(map, &[("[", key)], "]"),
            (Op::Update | Op::Store, [whole, at, value]) => self.bracketed(whole, &[("[", at), (" := ", value)], "]"),
            (Op::Keys, [map]) => self.bracketed(map, &[], ".Keys"),
            (Op::Values, [map]) => self.bracketed(map, &[], ".Values"),
            (Op::Unwrap, [option]) => self.bracketed(option, &[], ".value"),
            (Op::Field(at), [tuple]) => self.bracketed(tuple, &[], &format!(".{at}")),
            (Op::Concat | Op::Union | Op::Merge, [x, y]) => self.infix(Level::Sum, x, "+", y),
            (Op::Difference, [x, y]) => self.infix(Level::Sum, x, "-", y),
            (Op::Intersection, [x, y]) => self.infix(Level::Product, x, "*", y),
            (Op::Subset, [x, y]) => self.infix(Level::Compare, x, "<=", y),
            (Op::ProperSubset, [x, y]) => self.infix(Level::Compare, x, "<", y),
            (Op::Member, [x, collection]) => self.member(x, "in", collection),
            (Op::Not, [inner]) => match inner.operands(Op::Member) {
                Some([x, collection]) => self.member(x, "!in", collection),
                _ => self.common(e),
            },
            (Op::If, [test, x, y]) => {
                let (test, then) = (self.at(Level::Implies, test), self.beside(x, y).at(Level::Implies));
                Code::new(Level::Open, format!("if {test} then {then} else {}", self.beside(y, x)))
            }
            _ if !is_opaque(e) => self.common(e),
            _ => match self.module.lowered(e) {
                Some((def, arguments)) if def.sort.is_array() => {
                    let cells = self.invoke(&def, &arguments);
                    self.with_cells(e.sort(), cells)
                }
                _ => self.common(e),
            },
        }
    }

    /// What is counted or looked for in `cells`.
    fn sought(&mut self, wanted: &Term, cells: &Term) -> Code {
        if cells.sort().is_string() && self.is_char(wanted) { self.uncast(wanted) } else { self.code(wanted) }
    }
}

impl Infix for Dafny {
    fn sides(&mut self, x: &Term, y: &Term) -> [String; 2] {
        let are_chars = self.is_char(x) && self.is_char(y);
        // Dafny 2.3 infers `nat` for whatever meets a multiplicity, and then refuses to read a cell as one.
        let is_read =
            |e: &Term| e.var().is_none() && !e.sort().is_scalar() || matches!(e.op(), Some(Op::Cell | Op::If));
        let reads_cells = [x, y].iter().any(|side| side.any(&is_read));
        [(x, y), (y, x)].map(|(side, other)| match side.form() {
            Form::Apply(Op::Count, [cells, wanted])
                if !reads_cells && !self.has_ranges && cells.sort().is_number_array() =>
            {
                format!("multiset({})[{}]", self.code(cells), self.sought(wanted, cells))
            }
            _ if are_chars => self.uncast(side).at(Level::Sum),
            _ => self.beside(side, other).at(Level::Sum),
        })
    }

    fn wrapped(&mut self, e: &Term, indent: usize) -> String {
        layout::aligned(&self.code(e).text, indent)
    }

    fn chains(&self, comparison: &Term, next: &Term) -> bool {
        let compares_chars = |e: &Term| e.children().into_iter().all(|side| self.is_char(side));
        comparison.chains_into(next) && compares_chars(comparison) == compares_chars(next)
    }

    fn invoke(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Code {
        let name = self.module.called(def);
        let written = def.parameters.iter().zip(arguments).map(|(parameter, given)| match parameter.sort.is_array() {
            true if !given.sort().is_array() => self.cells(given),
            _ => self.typed(given, &parameter.sort),
        });
        Code::atom(format!("{name}({})", listed(written)))
    }

    fn code(&mut self, e: &Term) -> Code {
        if let Some(code) = self.as_declared(e) {
            return code;
        }
        match (e.form(), e.binder()) {
            _ if self.is_char(e) => Code::atom(format!("({} as int)", self.uncast(e))),
            _ if self.needs_total_form(e) => {
                let (def, arguments) = self.module.lowering.totalised(e);
                self.invoke(&def, &arguments)
            }
            (_, Some(binder)) => self.binder(e, binder),
            (Form::Var(_), _) => self.uncast(e),
            (Form::Local(_), _) if !e.sort().is_known() => self.refuse(Construct::UnknownSort(e.clone()), e),
            (Form::Literal(value), _) if lacks_type(value) => {
                let (sort, literal) = (self.type_of(&plain(e.sort())), self.literal(value, e.sort()));
                Code::atom(format!("(var typed: {sort} := {literal}; typed)"))
            }
            (Form::Literal(value), _) => self.literal(value, e.sort()),
            (Form::Apply(op, operands), _) => self.application(e, op, operands),
            _ => self.common(e),
        }
    }
}
