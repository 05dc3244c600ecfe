//! A C prototype with its ACSL contract.

mod logic;
mod terms;

use self::logic::{Logic, Place};
use self::terms::{expressible, with_choices};
use super::idioms::with_all_pairs;
use super::infix::{Infix, Level, listed};
use super::layout;
use super::module::{Module, Scope};
use super::names::Names;
use super::statement::{TEXT_AS_CODES, contract, header, needs_codes};
use crate::language::{Expr, Facts, Relation, Sort, Theory, Var, definedness, guarded};

const RESERVED: &str = "alignas alignof asm auto bool break case char const constexpr continue default do double else enum \
    extern false float for goto if inline int long nullptr register restrict return short signed sizeof static \
    static_assert struct switch thread_local true typedef typeof union unsigned void volatile while \
    NULL i386 linux main max_align_t offsetof ptrdiff_t size_t unix wchar_t \
    admit allocates assert assigns assumes axiom axiomatic behavior behaviors boolean breaks check complete continues \
    contract decreases disjoint ensures exits frees function ghost global impact import inductive integer invariant \
    lemma let logic loop model module pragma predicate reads real requires returns set sign slice terminates type variant \
    atan2 atan2f exp expf fmod fmodf log log10 log10f logf pow powf sqrt sqrtf \
    Here Init L L1 L2 LoopCurrent LoopEntry Old Post Pre cell_index count count_chars ediv emod perm perm_chars sum";

/// Characters that fit on the line of `ensures \result <==>`.
const SHORT_FORMULA: usize = 60;

const MACHINE_INTEGERS: &str = "Parameters are C's `int`s; the arithmetic of the contract is unbounded.";

pub fn export(theory: &Theory) -> String {
    let mut names = Names::ascii(RESERVED);
    let name = names.claim(&theory.name);
    let mut module = Module::new(theory, names);
    module.text_as_codes = needs_codes(theory);
    module.guard = |body| with_choices(&with_all_pairs(&guarded(&expressible(body), &Facts::default())));

    let mut simpler = theory.clone();
    for lines in [&mut simpler.specification.requires, &mut simpler.specification.ensures, &mut simpler.assume] {
        lines.iter_mut().for_each(|line| *line = expressible(line));
    }
    let mut scope = module.scope(&theory.slots(), |var| var.name.to_string());
    let lines = contract(&simpler);
    let [requires, ensures] = [lines.requires, lines.ensures]
        .map(|lines| module.renamed_lines(&lines.iter().map(with_choices).collect::<Vec<_>>(), &mut scope));

    let mut logic = Logic::default();
    let definitions: Vec<String> = module.definitions.iter().map(|definition| logic.definition(definition)).collect();
    let prototype = Prototype::new(theory, &mut scope, requires, ensures).text(&name, &mut logic);
    let items = logic.helpers().into_iter().map(String::from).chain(definitions);
    let items: String = items.map(|item| format!("/*@ {}\n*/\n\n", item.replace('\n', "\n    "))).collect();
    let notes = &[MACHINE_INTEGERS, TEXT_AS_CODES][..1 + usize::from(module.text_as_codes)];
    let has_bool = !theory.is_contract() || theory.slots().iter().any(|var| var.sort == Sort::Bool);
    let includes = [(has_bool, "#include <stdbool.h>\n"), (theory.has_arrays(), "#include <stddef.h>\n")];
    let includes: String = includes.iter().filter(|(is_needed, _)| *is_needed).map(|(_, line)| *line).collect();
    format!("{}\n\n{items}{prototype}", format!("{}\n{includes}", header(theory, "//", notes)).trim_end())
}

/// How each variable crosses the call, and the clauses that follow from that.
#[derive(Default)]
struct Prototype {
    result: Option<&'static str>,
    parameters: Vec<String>,
    places: Vec<Place>,
    /// Memory that the function only reads, and that it may write.
    read: Vec<String>,
    written: Vec<String>,
    /// Arrays that the function allocates: the pointer to each, and its cells.
    allocated: Vec<(String, String)>,
    requires: Vec<Expr>,
    ensures: Vec<Expr>,
    is_predicate: bool,
}

fn c_type(sort: Sort) -> &'static str {
    match sort {
        Sort::Int | Sort::Array => "int",
        Sort::Char | Sort::String => "char",
        Sort::Bool => "bool",
    }
}

impl Prototype {
    fn new(theory: &Theory, scope: &mut Scope, requires: Vec<Expr>, ensures: Vec<Expr>) -> Prototype {
        let mut prototype = Prototype { requires, ensures, is_predicate: !theory.is_contract(), ..Default::default() };
        let (inputs, outputs) = scope.parameters.split_at(theory.input_count());
        let is_inout = |var: &Var| inputs.iter().any(|input| input.name == var.name);
        let returned = outputs.iter().find(|var| !var.sort.is_array() && !is_inout(var));
        for var in &scope.parameters {
            let is_output = var.slot >= inputs.len();
            let place = if let Some(first) = inputs.iter().find(|input| is_output && input.name == var.name) {
                prototype.places[first.slot].clone()
            } else if Some(var) == returned {
                prototype.result = Some(c_type(var.sort));
                Place { value: "\\result".into(), size: String::new(), changes: true }
            } else if var.sort.is_array() {
                let size = scope.names.claim(&format!("{}_size", var.name));
                let is_given = !is_output || prototype.requires_size(var, inputs.len());
                prototype.array(var, &size, is_output || var.old, is_given)
            } else {
                prototype.scalar(var, is_output || var.old)
            };
            prototype.places.push(place);
        }
        prototype
    }

    /// If `ensures` fixes the size of an output array by the inputs, the caller can supply it: that becomes a `requires`.
    fn requires_size(&mut self, array: &Var, inputs: usize) -> bool {
        let size = Expr::Size(array.clone());
        let is_known = |e: &Expr| e.within(inputs) && definedness(e) == Expr::TRUE;
        let fixes = |e: &&Expr| {
            matches!(e, Expr::Compare(Relation::Eq, x, y)
            if (**x == size && is_known(y)) || (**y == size && is_known(x)))
        };
        let Some(fixed) = self.ensures.iter().flat_map(Expr::conjuncts).find(fixes).cloned() else { return false };
        for line in &mut self.ensures {
            *line = Expr::and(line.conjuncts().iter().filter(|part| **part != fixed).cloned());
        }
        self.ensures.retain(|line| *line != Expr::TRUE);
        self.requires.push(fixed);
        true
    }

    fn scalar(&mut self, var: &Var, changes: bool) -> Place {
        let value = format!("{}{}", if changes { "*" } else { "" }, var.name);
        self.parameters.push(format!("{} {value}", c_type(var.sort)));
        self.written.extend(changes.then(|| var.name.to_string()));
        Place { value, size: String::new(), changes }
    }

    fn array(&mut self, var: &Var, size: &str, changes: bool, is_given: bool) -> Place {
        let (name, cell) = (&var.name, c_type(var.sort));
        if !is_given {
            self.parameters.push(format!("{cell} **{name}, size_t *{size}"));
            self.written.extend([name.to_string(), size.to_string()]);
            self.allocated.push((format!("*{name}"), format!("*{name} + (0 .. *{size} - 1)")));
            return Place { value: format!("*{name}"), size: format!("*{size}"), changes };
        }
        self.parameters.push(format!("{}{cell} *{name}, size_t {size}", if changes { "" } else { "const " }));
        let memory = if changes { &mut self.written } else { &mut self.read };
        memory.push(format!("{name} + (0 .. {size} - 1)"));
        Place { value: name.to_string(), size: size.to_string(), changes }
    }

    fn text(self, name: &str, logic: &mut Logic) -> String {
        let mut clauses: Vec<String> =
            self.read.iter().map(|cells| format!("requires \\valid_read({cells})")).collect();
        clauses.extend(self.written.iter().map(|cells| format!("requires \\valid({cells})")));
        // Arrays that are only read may overlap each other.
        let apart =
            |read: Option<&String>| format!("requires \\separated({})", listed(read.into_iter().chain(&self.written)));
        match self.written.len() {
            0 => {}
            1 if self.read.is_empty() => {}
            _ if self.read.is_empty() => clauses.push(apart(None)),
            _ => clauses.extend(self.read.iter().map(Some).map(apart)),
        }
        logic.enter(self.places, &[&self.requires[..], &self.ensures].concat());
        clauses.extend(self.requires.iter().map(|line| format!("requires {}", logic.wrapped(line, 6))));
        let location = |cells: &String| match cells.split_once(" + (") {
            Some((array, range)) => format!("{array}[{}]", range.trim_end_matches(')')),
            None => format!("*{cells}"),
        };
        let assigned =
            if self.written.is_empty() { "\\nothing".into() } else { listed(self.written.iter().map(location)) };
        clauses.push(format!("assigns {assigned}"));
        if !self.allocated.is_empty() {
            clauses.push(format!("allocates {}", listed(self.allocated.iter().map(|(pointer, _)| pointer))));
        }
        clauses.extend(self.allocated.iter().map(|(_, cells)| format!("ensures \\valid({cells})")));
        logic.in_ensures = true;
        if self.is_predicate {
            let formula = logic.at(Level::Or, &Expr::and(self.ensures));
            let gap = if formula.len() <= SHORT_FORMULA { " " } else { "\n      " };
            clauses.push(format!("ensures \\result <==>{gap}{}", layout::wrapped(&formula, 6)));
        } else {
            clauses.extend(self.ensures.iter().map(|line| format!("ensures {}", logic.wrapped(line, 6))));
        }
        let result = self.result.unwrap_or(if self.is_predicate { "bool" } else { "void" });
        let parameters = if self.parameters.is_empty() { "void".into() } else { listed(self.parameters) };
        format!("/*@ {};\n*/\n{result} {name}({parameters});\n", clauses.join(";\n    "))
    }
}
