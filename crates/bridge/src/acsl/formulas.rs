//! Formulas and definitions in ACSL's logic.

use std::sync::Arc;

use logic::{Binder, Def, Domain, Form, Machine, Op, Quantifier, Relation, Sort, Term, Var};
use rustc_hash::FxHashSet;

use super::cells::view;
use super::is_c_sort;
use super::ranges::LIMITS;
use super::rewriting::{is_callable, is_term};
use crate::Construct;
use crate::shared::Writer;
use crate::shared::idioms::signed_divisions;
use crate::shared::infix::{Code, Infix, Level, listed, unbounded};
use crate::shared::layout;
use crate::shared::module::{Definition, Module};
use crate::shared::usage::{is_char, reads_value};

/// How a variable is written.
#[derive(Clone)]
pub struct Access {
    /// For an array, the pointer to its cells.
    pub value: String,
    pub size: String,
    pub changes: bool,
}

pub struct Logic {
    pub module: Module,
    pub text_as_codes: bool,
    /// How each variable is written, by slot.
    accesses: Vec<Access>,
    /// The label of the present state, which `Here` is not inside a definition.
    present: &'static str,
    /// The divisions for which ACSL's own operators will not do.
    signed: FxHashSet<Term>,
    pub in_ensures: bool,
    /// Whether `<limits.h>` is needed.
    pub has_named_a_limit: bool,
    /// The `char`s that need no cast here, since nothing depends on them unless they are ASCII.
    ascii: Vec<Term>,
    /// The user's file, if the text is for one.
    pub file: Option<super::read::Declared>,
}

impl Writer for Logic {
    fn module(&mut self) -> &mut Module {
        &mut self.module
    }
}

fn pointed(text: &str) -> Code {
    Code::new(if text.starts_with('*') { Level::Sign } else { Level::Atom }, text)
}

/// Whether `e` is a constant that a signed `char` and an unsigned one agree on.
fn is_ascii(e: &Term) -> bool {
    e.value().and_then(|value| value.small()).is_some_and(|code| (0..128).contains(&code))
}

impl Logic {
    pub fn new(module: Module, text_as_codes: bool) -> Logic {
        let (accesses, present, signed, in_ensures, has_named_a_limit, ascii) = Default::default();
        Logic { module, text_as_codes, accesses, present, signed, in_ensures, has_named_a_limit, ascii, file: None }
    }

    /// The C type of a variable of this sort, or of its cells if it is an array.
    pub fn c_type(&self, sort: &Sort) -> String {
        let spelled = self.file.iter().flat_map(|file| &file.spellings).find(|(known, _)| known == sort);
        if let Some((_, spelling)) = spelled {
            return if sort.to_string() == "i32" { "int".into() } else { spelling.clone() };
        }
        match sort {
            Sort::Array(cell) => self.c_type(cell),
            Sort::Bool => "bool".into(),
            Sort::Char if !self.text_as_codes => "char".into(),
            Sort::Nat => "unsigned".into(),
            Sort::Machine(Machine { is_size: true, is_signed, .. }) => {
                if *is_signed { "ptrdiff_t" } else { "size_t" }.into()
            }
            Sort::Machine(Machine { is_signed, bits, .. }) => {
                format!("{}int{bits}_t", if *is_signed { "" } else { "u" })
            }
            _ => "int".into(),
        }
    }

    /// Starts the contract of a function whose variables are reached by `accesses`.
    pub fn enter(&mut self, accesses: Vec<Access>, lines: &[Term]) {
        self.signed = signed_divisions(&Term::and(lines.iter().filter(|line| !line.is(false)).cloned()));
        (self.accesses, self.present) = (accesses, "Here");
    }

    pub fn definition(&mut self, definition: &Definition) -> String {
        let (Definition { name, parameters, body, .. }, mut names) = (definition, definition.names.clone());
        (self.accesses, self.present, self.in_ensures) = (Vec::new(), "L", false);
        self.signed = signed_divisions(body);
        let (mut declared, mut sizes) = (Vec::new(), Vec::new());
        for Var { name, sort, .. } in parameters {
            let size = if sort.is_array() { names.claim(&format!("{name}_size")).to_string() } else { String::new() };
            declared.push(match sort.is_array() {
                true => format!("{} *{name}, integer {size}", self.c_type(sort)),
                false => format!("integer {name}"),
            });
            sizes.extend(sort.is_array().then(|| format!("{size} < 0")));
            self.accesses.push(Access { value: name.to_string(), size, changes: false });
        }
        let is_predicate = definition.sort().is_bool();
        let keyword = if is_predicate { "predicate" } else { "logic integer" };
        let label = if sizes.is_empty() { "" } else { "{L}" };
        let declared = if declared.is_empty() { String::new() } else { format!("({})", listed(declared)) };
        let body = match self.code(body) {
            // The recursion must end for every size, not only for those that an array can have.
            body if definition.is_recursive() && !sizes.is_empty() => {
                format!(
                    "{} ? {} : {}",
                    sizes.join(" || "),
                    if is_predicate { "\\false" } else { "0" },
                    body.at(Level::Or)
                )
            }
            body => body.text,
        };
        format!("{keyword} {name}{label}{declared} =\n  {};", layout::wrapped(&body, 2))
    }

    pub fn is_in_contract(&self) -> bool {
        self.present == "Here"
    }

    pub fn pointer_of(&self, array: &Var) -> String {
        self.accesses[array.slot].value.clone()
    }

    pub fn size_of(&self, array: &Var) -> &str {
        &self.accesses[array.slot].size
    }

    fn is_past(&self, var: &Var) -> bool {
        var.old && self.in_ensures
    }

    fn label(&self, array: &Var) -> &'static str {
        if self.is_past(array) { "Pre" } else { self.present }
    }

    /// A call that reads arrays, in the state that they are in.
    fn call_on(&mut self, name: &str, arguments: &[Term]) -> Code {
        let is_past = arguments.iter().filter_map(view).any(|(array, ..)| self.is_past(array));
        self.call(&format!("{name}{}", if is_past { "{Pre}" } else { "" }), &arguments.iter().collect::<Vec<_>>())
    }

    /// Which of the helpers for `int`s and for `char`s suits the cells of `array`, if either does.
    fn helper_for(&mut self, names: [&'static str; 2], array: &Term) -> Option<logic::Name> {
        // A user's `char` is a number with a sign, which the helpers for text would drop.
        let c_type =
            Some(self.c_type(&view(array)?.0.sort)).filter(|spelling| self.file.is_none() || spelling == "int")?;
        Some(self.module.helper(names[["int", "char"].iter().position(|known| *known == c_type)?]))
    }

    fn cell(&mut self, array: &Var, index: &Term) -> Code {
        let cells = pointed(&self.accesses[array.slot].value).at(Level::Atom);
        // `\old(a[i])` would read the index in the first state too.
        let is_final = |var: &Var| self.accesses[var.slot].changes && !var.old;
        let is_final_size = |e: &Term| {
            let array = e.operands(Op::Size).and_then(|operands| operands[0].var());
            array.is_some_and(|array| self.accesses[array.slot].size.starts_with('*'))
        };
        let reads_final = reads_value(index, &is_final) || index.any(&is_final_size);
        // Inside `\old`, first values need no `\old` of their own.
        let inside = self.in_ensures && (reads_final || !array.old);
        let outside = std::mem::replace(&mut self.in_ensures, inside);
        let index = self.code(index);
        self.in_ensures = outside;
        Code::atom(match (self.is_past(array), reads_final) {
            (false, _) => format!("{cells}[{index}]"),
            (true, false) => format!("\\old({cells}[{index}])"),
            (true, true) => format!("(\\let cell_index = {index}; \\old({cells}[cell_index]))"),
        })
    }

    /// `\sum(low, high, \lambda integer i; t)` and its like, for `op` over a comprehension.
    fn fold(&mut self, op: Op, binders: &[&Binder], wanted: Option<&Term>) -> Option<Code> {
        let (Binder { name, domain: Domain::Range(range), filter, body, .. }, inner) =
            binders.split_first().map(|(x, y)| (*x, y))?
        else {
            return None;
        };
        let (keyword, neutral) = match op {
            Op::Sum | Op::Count => ("sum", Term::int(0)),
            Op::Product => ("product", Term::int(1)),
            // These have no value to stand for a cell that is left out, or for an empty inner range.
            _ if filter.is_some() || !inner.is_empty() || !body.sort().is_number() => return None,
            _ => (if op == Op::Least { "min" } else { "max" }, Term::int(0)),
        };
        let last = match range.high.form() {
            _ if range.inclusive => range.high.clone(),
            _ => range.high.binary(Op::Sub, Term::int(1)),
        };
        let (low, last) = (self.code(&range.low), self.code(&last));
        let cell = match wanted {
            _ if !inner.is_empty() => self.fold(op, inner, wanted)?,
            Some(wanted) => {
                let counts = if wanted.is(true) { body.clone() } else { body.equals(wanted) };
                self.code(&Term::and(filter.iter().cloned().chain([counts])).choose(Term::int(1), neutral))
            }
            None => self.code(&filter.as_ref().map_or(body.clone(), |filter| filter.choose(body, neutral))),
        };
        // Frama-C gives a `\lambda` the type of its body, which must be `integer` and not a type of C.
        Some(Code::atom(format!("\\{keyword}({low}, {last}, \\lambda integer {name}; (integer)({cell}))")))
    }

    /// Always in brackets, since few readers know how tightly these bind.
    fn bitwise(&mut self, x: &Term, symbol: &str, y: &Term) -> Code {
        Code::atom(format!("({} {symbol} {})", self.at(Level::Sign, x), self.at(Level::Sign, y)))
    }

    /// Whether `e` has C's type `char`. That may be signed, and would then put each byte past 127 before the space.
    fn is_byte(&self, e: &Term) -> bool {
        let is_parameter = e.var().is_some() && self.present == "L";
        !self.text_as_codes && is_char(e) && e.value().is_none() && !is_parameter
    }

    fn uncast(&mut self, e: &Term) -> Code {
        self.ascii.push(e.clone());
        let code = self.code(e);
        self.ascii.pop();
        code
    }

    /// A conjunction that holds only for ASCII characters is right as it stands, and so is its negation.
    fn within_ascii(&mut self, e: &Term) -> Code {
        let (bounds, before) = (e.negation_normal(e.op() == Some(Op::And)), self.ascii.len());
        let limited = |byte: &Term, relations: [Relation; 2]| {
            bounds.conjuncts().iter().any(|bound| match bound.form() {
                Form::Apply(Op::Compare(relation), [x, y]) => {
                    let is_bound = |bounded: &Term, relation, other: &Term| {
                        bounded == byte && relations.contains(&relation) && matches!(other.form(), Form::Char(_))
                    };
                    is_bound(x, relation, y) || is_bound(y, relation.mirrored(), x)
                }
                _ => false,
            })
        };
        for side in bounds.conjuncts().iter().flat_map(Term::children) {
            if self.is_byte(side)
                && limited(side, [Relation::Ge, Relation::Gt])
                && limited(side, [Relation::Le, Relation::Lt])
            {
                self.ascii.push(side.clone());
            }
        }
        let code = self.common(e);
        self.ascii.truncate(before);
        code
    }

    /// `None` for what `common` writes.
    fn application(&mut self, e: &Term, op: Op, operands: &[Term]) -> Option<Code> {
        Some(match (op, operands) {
            (Op::Size, [array]) if array.var().is_some() => pointed(&self.accesses[array.var()?.slot].size),
            (Op::Cell, [array, index]) => self.cell(array.var()?, index),
            (Op::Sum | Op::Product | Op::Least | Op::Greatest | Op::Count, [cells, wanted @ ..])
                if view(cells).is_none() =>
            {
                self.fold(op, &cells.comprehension()?.binders, wanted.first())?
            }
            (Op::Sum, [array]) if self.c_type(array.sort()) == "int" => {
                let name = self.module.helper("sum");
                self.call_on(&name, operands)
            }
            (Op::Count, [array, _]) => {
                let name = self.helper_for(["count", "count_chars"], array)?;
                self.call_on(&name, operands)
            }
            (Op::Perm, [a, b]) => {
                let ((first, ..), (second, ..)) = (view(a)?, view(b)?);
                (self.c_type(&first.sort) == self.c_type(&second.sort)).then_some(())?;
                let name = self.helper_for(["perm", "perm_chars"], a)?;
                self.call(&format!("{name}{{{}, {}}}", self.label(first), self.label(second)), &[a, b])
            }
            (Op::And | Op::Or, _) => self.within_ascii(e),
            (Op::Compare(relation @ (Relation::Eq | Relation::Ne)), [x, y])
                if [x, y].iter().all(|side| self.is_byte(side) || is_ascii(side)) =>
            {
                let [x, y] = [x, y].map(|side| self.uncast(side).at(Level::Sum));
                Code::new(Level::Compare, format!("{x} {} {y}", relation.symbol()))
            }
            (Op::Abs, [x]) => self.call("\\abs", &[x]),
            (Op::Min, [x, y]) => self.call("\\min", &[x, y]),
            (Op::Max, [x, y]) => self.call("\\max", &[x, y]),
            (Op::Div, [x, y]) if self.signed.contains(e) => self.helper("ediv", &[x, y]),
            (Op::Mod, [x, y]) if self.signed.contains(e) => self.helper("emod", &[x, y]),
            (Op::Quot, [x, y]) => self.binary(Level::Product, x, "/", y),
            (Op::Rem, [x, y]) => self.binary(Level::Product, x, "%", y),
            (Op::Shl, [x, y]) => self.bitwise(x, "<<", y),
            (Op::Shr, [x, y]) => self.bitwise(x, ">>", y),
            (Op::BitAnd, [x, y]) => self.bitwise(x, "&", y),
            (Op::BitOr, [x, y]) => self.bitwise(x, "|", y),
            (Op::BitXor, [x, y]) => self.bitwise(x, "^", y),
            // Both ways of rounding agree on whether anything remains.
            (Op::Compare(relation @ (Relation::Eq | Relation::Ne)), [x, zero]) if zero.is_int(0) => {
                self.common(&Term::apply(Op::Rem, x.operands(Op::Mod)?.to_vec()).compare(relation, zero))
            }
            (Op::If, [test, ..]) if !e.sort().is_bool() && !is_term(test) => {
                self.refuse(Construct::Test(test.clone()), e)
            }
            _ => return None,
        })
    }
}

impl Infix for Logic {
    fn invoke(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Code {
        if !is_callable(def, arguments)
            || !def.parameters.iter().all(|var| var.sort.is_number() || is_c_sort(&var.sort))
        {
            let call = Term::call(def, arguments.iter().cloned());
            return self.refuse(Construct::Call(call.clone()), &call);
        }
        if let Some(call) = self.declared_call(def, arguments) {
            return call;
        }
        let name = self.module.called(def);
        if arguments.is_empty() { Code::atom(name) } else { self.call_on(&name, arguments) }
    }

    fn code(&mut self, e: &Term) -> Code {
        if let Some((array, start, size)) = view(e) {
            let cells = pointed(&self.accesses[array.slot].value);
            let start = if start.is_int(0) { String::new() } else { format!(" + {}", self.at(Level::Product, &start)) };
            return Code::atom(format!("{cells}{start}, {}", self.code(&size)));
        }
        match e.form() {
            _ if !e.sort().is_scalar() => self.refuse(Construct::Term(e.clone()), e),
            _ if self.is_byte(e) && !self.ascii.contains(e) => {
                Code::new(Level::Sign, format!("(unsigned char){}", self.uncast(e).at(Level::Sign)))
            }
            Form::Int(_) => {
                let name = LIMITS.iter().find(|(limit, _)| e.is_int(*limit)).map(|(_, name)| name);
                self.has_named_a_limit |= name.is_some();
                name.map_or_else(|| self.common(e), Code::atom)
            }
            Form::Bool(truth) => Code::atom(format!("\\{truth}")),
            Form::Char(c)
                if !self.text_as_codes && (c.is_ascii_alphanumeric() || " \n\t!#%&()+,-.:;<=>[]_{|}".contains(c)) =>
            {
                Code::atom(format!("{c:?}"))
            }
            Form::Var(var) if self.is_past(var) => Code::atom(format!("\\old({})", self.accesses[var.slot].value)),
            Form::Var(var) => pointed(&self.accesses[var.slot].value),
            Form::Quantified(q) => match unbounded(q) {
                Some((names, body)) => {
                    let body = self.code(&body);
                    Code::new(Level::Open, format!("\\{} integer {}; {body}", q.kind.keyword(), listed(names)))
                }
                None => self.code(&Term::bool(q.kind == Quantifier::Forall)),
            },
            Form::Bind(Binder { name, domain: Domain::Value(value), body, .. }) => {
                Code::atom(format!("(\\let {name} = {}; {})", self.at(Level::Or, value), self.code(body)))
            }
            Form::Apply(op, operands) => self.application(e, op, operands).unwrap_or_else(|| {
                let takes = |operand: &&Term| operand.sort().is_scalar() || view(operand).is_some();
                let is_sayable = |(def, arguments): (Arc<Def>, Vec<Term>)| is_callable(&def, &arguments);
                match operands.iter().find(|operand| !takes(operand)) {
                    Some(operand) => self.refuse(Construct::Term(operand.clone()), operand),
                    None if self.module.lowered(e).is_none_or(is_sayable) => self.common(e),
                    None => self.refuse(Construct::Term(e.clone()), e),
                }
            }),
            _ => self.common(e),
        }
    }
}
