//! Writing terms over variables and functions as the user declared them, where an export would declare them otherwise.

use std::sync::Arc;

use logic::{Def, Form, Name, Op, Sort, Term, Value};
use rustc_hash::FxHashMap;

use super::rewrite::Site;
use super::types::OptionType;
use crate::Construct;
use crate::dafny::Dafny;
use crate::read::change::same_def;
use crate::read::elaborate::Reading;
use crate::read::tree::Outline;
use crate::read::typed::Type;
use crate::shared::infix::{Code, Infix, Level, listed};
use crate::shared::usage::{is_char, reads_value};

#[derive(Default)]
pub struct FileNames {
    /// The name of every declaration in the file.
    pub all: Vec<Name>,
    /// For each helper, the module or class that it is in.
    pub owners: Vec<Option<usize>>,
    /// An option type, with its name.
    pub option: Option<(Name, OptionType)>,
    /// If so, a machine integer may need a cast before it meets an `int`.
    pub has_newtypes: bool,
}

/// A function of the file that the method can call by its bare name.
#[derive(Clone)]
struct Callable {
    def: Arc<Def>,
    name: String,
    parameters: Vec<Type>,
    result: Type,
}

/// A variable, or a part of one that indices lead to.
#[derive(Clone)]
struct Stored {
    text: String,
    ty: Type,
    /// Whether it is itself an `array`, whatever its cells are.
    is_array: bool,
    is_matrix: bool,
    is_old: bool,
}

pub struct Declared {
    /// How the file declares each variable, by slot.
    variables: Vec<Stored>,
    callable: Vec<Callable>,
    option: Option<(Name, OptionType)>,
    has_newtypes: bool,
    /// Whether text was used in a way that `char` and `string` cannot follow.
    pub needs_codes: bool,
    /// Whether the variables are those of a new function, and not the method's.
    pub is_in_definition: bool,
}

impl Declared {
    pub fn new(outline: &Outline, reading: &Reading, site: &Site, names: &FileNames) -> Declared {
        let parameters = outline.contracts[reading.function].parameters.as_deref().unwrap_or_default();
        let stored = |var: &logic::Var| {
            let at = reading.theory.declarations.iter().position(|declaration| declaration.name == var.name)?;
            let (parameter, word) = (&parameters[at], &site.layout.types[at]);
            let (text, ty) = (parameter.name.to_string(), parameter.ty.clone());
            let is_array = ty.reference_depth == 1 || word.starts_with("array");
            Some(Stored { text, ty, is_array, is_matrix: word.starts_with("array2"), is_old: var.old })
        };
        let callable = |(def, at): &(Arc<Def>, usize)| {
            let (helper, is_near) =
                (&outline.helpers[*at], names.owners[*at].is_none_or(|owner| site.owners.contains(&owner)));
            let definition = helper.definition.as_ref().ok().filter(|_| is_near)?;
            let name = helper.name.split('#').next()?.to_string();
            let parameters = definition.parameters.iter().map(|(_, ty)| ty.clone()).collect();
            Some(Callable { def: def.clone(), name, parameters, result: definition.result.clone() })
        };
        Declared {
            variables: reading.theory.slots().iter().filter_map(stored).collect(),
            callable: reading.helpers.iter().filter_map(callable).collect(),
            option: names.option.clone(),
            has_newtypes: names.has_newtypes,
            needs_codes: false,
            is_in_definition: false,
        }
    }

    pub fn written_name(&self, slot: usize) -> Name {
        self.variables[slot].text.as_str().into()
    }

    pub fn is_array(&self, slot: usize) -> bool {
        self.variables[slot].is_array
    }

    pub fn option_names(&self) -> FxHashMap<&'static str, Name> {
        let names =
            |(name, option): (Name, OptionType)| [("Option", name), ("None", option.none), ("Some", option.some)];
        self.option.clone().into_iter().flat_map(names).collect()
    }
}

fn has_text(sort: &Sort) -> bool {
    sort.any(&|part| *part == Sort::Char)
}

/// Whether `e` itself can be written with `char`s and `string`s.
fn keeps_text(e: &Term) -> bool {
    let is_text = |term: &Term| !term.sort().is_scalar() && has_text(term.sort());
    let suits = |given: &Term, sort: &Sort| match sort {
        Sort::Char => is_char(given),
        _ => {
            given.sort() == sort && (given.value().is_none() || sort.is_string()) || !is_text(given) && !has_text(sort)
        }
    };
    match e.form() {
        Form::Call(def, given) => {
            def.parameters.iter().zip(given).all(|(parameter, given)| suits(given, &parameter.sort))
                && (def.sort.is_scalar() || suits(def.body(), &def.sort))
        }
        _ if !is_text(e) && !e.children().into_iter().any(is_text) => true,
        Form::Var(_) | Form::Apply(Op::Size | Op::Cell | Op::Slice | Op::Take | Op::Drop, _) => true,
        Form::Literal(_) => e.sort().is_string(),
        Form::Apply(Op::Concat | Op::Compare(_) | Op::Perm | Op::If, [.., x, y]) => {
            suits(x, y.sort()) && suits(y, x.sort())
        }
        Form::Apply(Op::Member, [x, cells]) | Form::Apply(Op::Count, [cells, x]) => {
            suits(x, cells.sort().cell(0)) && suits(cells, cells.sort()) && cells.sort().is_array()
        }
        Form::Apply(Op::ArrayOf, cells) => cells.iter().all(|cell| suits(cell, e.sort().cell(0))),
        _ => false,
    }
}

impl Dafny {
    /// The text of `e` in a user's file, unless it is as in an export.
    pub(in crate::dafny) fn as_declared(&mut self, e: &Term) -> Option<Code> {
        let file = self.file.as_mut()?;
        file.needs_codes |= !keeps_text(e);
        match e.form() {
            Form::Call(def, arguments) => self.declared_call(def, arguments),
            Form::Apply(Op::ArrayOf, cells) if e.sort().is_string() && !self.text_as_codes => {
                Some(Code::atom(format!("[{}]", listed(cells.iter().map(|cell| self.typed(cell, &Sort::Char))))))
            }
            Form::Apply(Op::Unwrap, [option]) => Some(match file.option.as_ref()?.1.field.clone() {
                Some(field) => Code::atom(format!("{}.{field}", self.at(Level::Atom, option))),
                None => self.refuse(Construct::Term(e.clone()), e),
            }),
            Form::Apply(Op::Size, [cells]) => self.declared_size(cells),
            Form::Apply(Op::Compare(relation), [x, y]) if !x.sort().is_scalar() => {
                let [x, y] = [self.special(x)?, self.special(y)?];
                let is_alike = x.ty.sort == y.ty.sort && x.ty.bits == y.ty.bits;
                let (x, y) = (self.value_of(&x)?, self.value_of(&y)?);
                is_alike.then(|| Code::new(Level::Compare, format!("{x} {} {y}", relation.symbol())))
            }
            _ => {
                let stored = self.special(e)?;
                let converted = self.value_of(&stored).and_then(|text| self.converted(text, &stored.ty));
                Some(converted.unwrap_or_else(|| self.refuse(Construct::Term(e.clone()), e)))
            }
        }
    }

    /// A literal `string`.
    pub(in crate::dafny) fn declared_text(&self, value: &Value, sort: &Sort) -> Option<Code> {
        (self.file.is_some() && sort.is_string() && !self.text_as_codes).then_some(())?;
        let chars: Vec<char> = value.cells().iter().map(|cell| cell.number()?.character()).collect::<Option<_>>()?;
        Some(Code::atom(match chars.iter().all(|c| matches!(c, ' '..='~' | '\n' | '\t' | '\r')) {
            true => format!("{:?}", String::from_iter(chars)),
            false => format!("[{}]", listed(chars.iter().map(|c| format!("{} as char", *c as u32)))),
        }))
    }

    /// Whether the numbers or characters in a value of this type are no `int`s to Dafny, as they are to us.
    fn needs_cast(&self, ty: &Type) -> bool {
        let may_be_new =
            |sort: &Sort| matches!(sort, Sort::Machine(_)) && self.file.as_ref().is_some_and(|file| file.has_newtypes);
        ty.bits.is_some() || ty.sort.any(&may_be_new) || self.text_as_codes && has_text(&ty.sort)
    }

    fn converted(&mut self, text: String, ty: &Type) -> Option<Code> {
        Some(Code::atom(match &ty.sort {
            sort if !self.needs_cast(ty) && *sort != Sort::Char => text,
            sort if sort.is_scalar() => format!("({text} as int)"),
            sort if sort.is_string() => format!("{}({text})", self.module.helper("codes")),
            _ => return None,
        }))
    }

    /// `stored`, if `e` starts from a variable that an export would not declare so.
    fn special(&mut self, e: &Term) -> Option<Stored> {
        let mut root = e;
        while let Form::Apply(Op::Cell | Op::Slice | Op::Take | Op::Drop, [whole, ..]) = root.form() {
            root = whole;
        }
        let Stored { ty, is_matrix, .. } = self.stored(root)?;
        (self.needs_cast(&ty) || ty.reference_depth > 1 || is_matrix).then(|| self.stored(e))?
    }

    fn stored(&mut self, e: &Term) -> Option<Stored> {
        let file = self.file.as_ref().filter(|file| !file.is_in_definition)?;
        let (op, whole, indices) = match e.form() {
            Form::Var(var) => return file.variables.get(var.slot).cloned(),
            Form::Apply(op @ (Op::Cell | Op::Slice | Op::Take | Op::Drop), [whole, indices @ ..]) => {
                (op, whole, indices)
            }
            _ => return None,
        };
        let whole = self.stored(whole)?;
        let indices = self.in_state(whole.is_old, indices, |this| {
            indices.iter().map(|index| this.at(Level::Implies, index)).collect::<Vec<_>>()
        })?;
        let (text, first, depth) = (&whole.text, &indices[0], whole.ty.reference_depth);
        let text = match op {
            Op::Cell if whole.is_matrix && whole.is_array => format!("{text}[{first}"),
            Op::Cell if whole.is_matrix => format!("{text}, {first}]"),
            _ if whole.is_matrix || depth > 2 => return None,
            Op::Take => format!("{text}[..{first}]"),
            Op::Drop => format!("{text}[{first}..]"),
            _ => format!("{text}[{}]", indices.join("..")),
        };
        let sliced = || Type { reference_depth: if depth == 1 { 0 } else { depth }, ..whole.ty.clone() };
        let ty = if op == Op::Cell { whole.ty.member() } else { sliced() };
        // A row of a matrix has no text of its own: its bracket is still open.
        let is_matrix = whole.is_matrix && whole.is_array;
        Some(Stored { text, is_array: ty.reference_depth == 1, ty, is_matrix, is_old: whole.is_old })
    }

    /// Runs `write` for a text that will stand inside `old`, if it `is_old`. Then no `operand` may read a final value.
    fn in_state<T>(&mut self, is_old: bool, operands: &[Term], write: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let (outside, file) = (self.in_ensures, self.file.as_ref()?);
        let is_final = |var: &logic::Var| {
            let variable = &file.variables[var.slot];
            !variable.is_old && file.variables.iter().any(|other| other.is_old && other.text == variable.text)
        };
        if is_old && outside && operands.iter().any(|operand| reads_value(operand, &is_final)) {
            return None;
        }
        self.in_ensures &= !is_old;
        let written = write(self);
        self.in_ensures = outside;
        Some(written)
    }

    fn in_old(&self, is_old: bool, text: String) -> String {
        if is_old && self.in_ensures { format!("old({text})") } else { text }
    }

    /// The text of `stored` as a value and not a reference: `a[..]` for an `array`.
    fn value_of(&self, stored: &Stored) -> Option<String> {
        let text = format!("{}{}", stored.text, if stored.is_array { "[..]" } else { "" });
        (!stored.is_matrix && stored.ty.reference_depth <= 1).then(|| self.in_old(stored.is_old, text))
    }

    fn declared_size(&mut self, cells: &Term) -> Option<Code> {
        let Stored { text, is_array, is_matrix, is_old, .. } = self.special(cells)?;
        let is_variable = cells.var().is_some();
        Some(Code::atom(match (is_matrix, is_array) {
            (true, true) => format!("{text}.Length0"),
            (true, false) => format!("{}.Length1", text.split('[').next()?),
            (false, true) => self.in_old(is_old && !is_variable, format!("{text}.Length")),
            (false, false) => self.in_old(is_old && !is_variable, format!("|{text}|")),
        }))
    }

    /// Where the file's own function cannot take these arguments, a new one is written.
    fn declared_call(&mut self, def: &Arc<Def>, arguments: &[Term]) -> Option<Code> {
        let file = self.file.as_ref()?;
        let Callable { name, parameters, result, .. } =
            file.callable.iter().find(|callee| same_def(&callee.def, def))?.clone();
        let is_exact = |ty: &Type| ty.reference_depth > 0 || self.needs_cast(ty);
        let exact: Vec<bool> = parameters.iter().map(is_exact).collect();
        let is_generic_text = self.text_as_codes
            && parameters.iter().zip(arguments).any(|(ty, given)| !ty.sort.is_known() && has_text(given.sort()));
        let is_old = |(ty, given): (&Type, &Term)| ty.reference_depth > 0 && given.vars().iter().any(|var| var.old);
        let is_old = parameters.iter().zip(arguments).any(is_old);
        if result.reference_depth > 0 || is_generic_text || arguments.is_empty() {
            return None;
        }
        let argument = |this: &mut Self, at: usize| {
            let (ty, given) = (&parameters[at], &arguments[at]);
            if !exact[at] {
                return Some(this.typed(given, &def.parameters[at].sort).text);
            }
            let stored = this
                .stored(given)
                .filter(|known| known.ty.bits == ty.bits && (!ty.sort.is_known() || known.ty.sort == ty.sort))?;
            match ty.reference_depth {
                0 => this.value_of(&stored),
                depth => (stored.ty.reference_depth == depth && (!stored.is_matrix || stored.is_array))
                    .then_some(stored.text),
            }
        };
        let written = self.in_state(is_old, arguments, |this| {
            (0..arguments.len()).map(|at| argument(this, at)).collect::<Option<Vec<_>>>()
        })??;
        let call = self.in_old(is_old, format!("{name}({})", listed(written)));
        self.converted(call, &Type { sort: def.sort.clone(), ..result })
    }
}
