//! Verus's types, and the conversions between those that the theory language takes for one.

use logic::{Form, Name, Op, Sort, Term, Value, fresh_name};

use super::Verus;
use crate::Construct;
use crate::shared::infix::{Code, Infix, Level, listed};

/// Text, and the type that Verus gives it.
pub struct Typed {
    pub code: Code,
    pub sort: Sort,
}

impl Typed {
    pub fn atom(text: impl ToString, sort: &Sort) -> Typed {
        Typed { code: Code::atom(text), sort: known(sort) }
    }
}

/// `sort` with `int` for any part that is not known, such as the cells of `[]`.
pub fn known(sort: &Sort) -> Sort {
    if *sort == Sort::Unknown { Sort::Int } else { sort.map_parts(known) }
}

pub fn spec_type(sort: &Sort) -> String {
    let parts = type_arguments(sort, spec_type);
    match sort {
        Sort::Array(_) => format!("Seq<{parts}>"),
        Sort::Set(_) => format!("Set<{parts}>"),
        Sort::Multiset(_) => format!("vstd::multiset::Multiset<{parts}>"),
        Sort::Map(_) => format!("Map<{parts}>"),
        Sort::Option(_) => format!("Option<{parts}>"),
        Sort::Tuple(_) => format!("({parts})"),
        scalar => known(scalar).to_string(),
    }
}

pub fn executable_type(sort: &Sort) -> String {
    let parts = type_arguments(sort, executable_type);
    match sort {
        Sort::Array(_) => format!("Vec<{parts}>"),
        Sort::Set(_) => format!("HashSet<{parts}>"),
        Sort::Map(_) => format!("HashMap<{parts}>"),
        Sort::Option(_) => format!("Option<{parts}>"),
        Sort::Tuple(_) => format!("({parts})"),
        scalar => scalar.to_string(),
    }
}

fn type_arguments(sort: &Sort, written: fn(&Sort) -> String) -> String {
    listed(if let Sort::Map(entry) = sort { entry.parts() } else { sort.parts() }.iter().map(written))
}

/// The sort of `e`, or `wanted` if `e` is a constant that can be written in that.
pub fn sort_near(e: &Term, wanted: &Sort) -> Sort {
    let is_text = |sort: &Sort| sort.any(&|part| *part == Sort::Char);
    let fits = e.value().is_some_and(|value| value.strict_flaw(wanted).is_none());
    if fits && (is_text(e.sort()) || !is_text(wanted)) { wanted.clone() } else { e.sort().clone() }
}

/// The narrowest sort in which both can be written.
pub fn common_sort(x: &Term, y: &Term) -> Sort {
    let (first, second) = match x.value() {
        Some(_) => (sort_near(x, y.sort()), y.sort().clone()),
        None => (x.sort().clone(), sort_near(y, x.sort())),
    };
    known(&first.join(&second).unwrap_or(first))
}

impl Verus {
    /// A name for a closure's parameter that hides nothing.
    pub fn fresh(&self) -> Name {
        fresh_name(&|name| self.module.is_taken(name))
    }

    /// `e` as a value of this type, which holds it.
    pub fn coerced(&mut self, e: &Term, wanted: &Sort) -> Code {
        let wanted = &known(wanted);
        let typed = match e.form() {
            Form::Int(n) if !n.is_negative() && *wanted != Sort::Char && wanted.admits(n) => return Code::atom(n),
            Form::Apply(Op::If, [test, x, y]) => return self.choice(test, x, y, wanted),
            Form::Apply(op, operands) => self.built(op, operands, wanted).unwrap_or_else(|| self.typed(e)),
            _ => match e.value().filter(|value| value.strict_flaw(wanted).is_none()) {
                Some(value) => return literal(value, wanted),
                None => self.typed(e),
            },
        };
        self.converted(typed, wanted).unwrap_or_else(|| self.refuse(Construct::Term(e.clone()), e))
    }

    /// `coerced`, for a place that does not tell Verus the type of a number.
    pub fn suffixed(&mut self, e: &Term, wanted: &Sort) -> Code {
        match e.value().filter(|value| value.strict_flaw(wanted).is_none()) {
            Some(value) => literal(value, &known(wanted)),
            None => self.coerced(e, wanted),
        }
    }

    /// `e` in its own type, for such a place.
    pub fn standing_alone(&mut self, e: &Term) -> Typed {
        match e.value() {
            Some(value) => Typed { code: literal(value, &known(e.sort())), sort: known(e.sort()) },
            None => self.typed(e),
        }
    }

    pub fn choice(&mut self, test: &Term, x: &Term, y: &Term, sort: &Sort) -> Code {
        let (test, then, otherwise) = (self.at(Level::Implies, test), self.suffixed(x, sort), self.suffixed(y, sort));
        match y.op() {
            Some(Op::If) => Code::new(Level::Open, format!("if {test} {{ {then} }} else {otherwise}")),
            _ => Code::new(Level::Open, format!("if {test} {{ {then} }} else {{ {otherwise} }}")),
        }
    }

    /// `None` for a multiset, or the keys of a map, which vstd cannot map over.
    pub fn converted(&mut self, Typed { code, sort }: Typed, wanted: &Sort) -> Option<Code> {
        if sort == *wanted {
            return Some(code);
        }
        // `x as int < y` would begin a list of type arguments, so a cast always gets its brackets.
        if sort.is_number() {
            return Some(Code::new(Level::Open, format!("{} as {wanted}", code.at(Level::Atom))));
        }
        let (name, whole) = (self.fresh(), code.at(Level::Atom));
        let mut mapped = |method: &str, from: &Sort, to: &Sort| {
            let cell = self.converted(Typed::atom(&name, from), to)?;
            Some(Code::atom(format!("{whole}.{method}(|{name}: {}| {cell})", spec_type(from))))
        };
        match (&sort, wanted) {
            (Sort::Array(from), Sort::Array(to)) => mapped("map_values", from, to),
            (Sort::Set(from), Sort::Set(to)) => mapped("map", from, to),
            (Sort::Map(from), Sort::Map(to)) if from.cell(0) == to.cell(0) => {
                mapped("map_values", from.cell(1), to.cell(1))
            }
            (Sort::Option(from), Sort::Option(to)) => {
                let value = self.converted(Typed::atom(&name, from), to)?;
                Some(Code::new(Level::Open, format!("match {whole} {{ Some({name}) => Some({value}), None => None }}")))
            }
            (Sort::Tuple(from), Sort::Tuple(to)) => {
                let part = |at: usize| self.converted(Typed::atom(format!("{whole}.{at}"), &from[at]), &to[at]);
                Some(Code::atom(format!("({})", listed((0..from.len()).map(part).collect::<Option<Vec<_>>>()?))))
            }
            _ => None,
        }
    }
}

/// A constant whose text says its type.
fn literal(value: &Value, sort: &Sort) -> Code {
    let cells = || listed(value.cells().iter().enumerate().map(|(at, cell)| literal(cell, sort.cell(at))));
    let empty = || format!("{}::empty()", spec_type(sort).replacen('<', "::<", 1));
    match (value, sort) {
        (Value::Bool(truth), _) => Code::atom(truth),
        (Value::List(list), Sort::Option(part)) if list.is_empty() => {
            Code::atom(format!("None::<{}>", spec_type(part)))
        }
        (Value::List(list), _) if list.is_empty() => Code::atom(empty()),
        (Value::List(_), Sort::Option(_)) => Code::atom(format!("Some({})", cells())),
        (Value::List(_), Sort::Tuple(_)) => Code::atom(format!("({})", cells())),
        (Value::List(_), Sort::Set(_)) => Code::atom(format!("set![{}]", cells())),
        (Value::List(_), Sort::Multiset(_)) => Code::atom(format!("seq![{}].to_multiset()", cells())),
        (Value::List(entries), Sort::Map(entry)) => {
            let inserted = |pair: &Value| format!(".insert{}", literal(pair, entry));
            Code::atom(empty() + &entries.iter().map(inserted).collect::<String>())
        }
        (Value::List(_), _) => Code::atom(format!("seq![{}]", cells())),
        _ => match (value.number(), sort) {
            (Some(n), Sort::Char) if n.character().is_some() => {
                Code::atom(format!("'{}'", n.character().unwrap_or_default().escape_default()))
            }
            (Some(n), Sort::Int) if n.is_negative() => Code::new(Level::Sign, n),
            (Some(n), _) if n.is_negative() => Code::new(Level::Open, format!("{n} as {sort}")),
            (n, _) => Code::atom(format!("{}{sort}", listed(n))),
        },
    }
}
