//! A C prototype with its ACSL contract.
//!
//! An array is a pointer and a size, so only what can be said of its cells is exported. `cells` does that rewriting.

mod behaviors;
mod cells;
mod formulas;
mod frames;
mod helpers;
mod prototype;
mod ranges;
pub mod read;
mod rewriting;

use logic::{Machine, Op, Role, Sort, Specification, Term, Theory};

use self::formulas::Logic;
use self::helpers::{C_LIBRARY, ON_INTS, TARGET};
use self::prototype::{Prototype, fixed_size};
use self::ranges::Ranges;
use self::rewriting::{expressible, with_two_state_predicates_written_out};
use crate::shared::definitions;
use crate::shared::lowering::Lowering;
use crate::shared::module::Module;
use crate::shared::names::Names;
use crate::shared::statement::{TEXT_AS_CODES, contract, header, without_truisms};
use crate::shared::usage::{needs_codes, stated_lines};
use crate::{Construct, ExportError, ExportOptions, Format};

const MACHINE_INTEGERS: &str = "Parameters are C's `int`s; the arithmetic of the contract is unbounded.";
const RESULTS_FIT: &str = "The preconditions include what the results need to fit their types.";
const STDINT: &str = "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t";

pub fn export(theory: &Theory, options: &ExportOptions) -> Result<String, ExportError> {
    check_declarations(theory)?;
    let mut names = Names::ascii(TARGET.reserved).prefixed(options);
    let has = |test: &dyn Fn(&Sort) -> bool| theory.declarations.iter().any(|declared| declared.sort.any(test));
    let has_machine = has(&|sort| matches!(sort, Sort::Machine(_)));
    if has_machine {
        names.reserve(STDINT);
    }
    let name = function_name(theory, &mut names);
    let mut module = Module::new(theory, &TARGET, names, Lowering::for_logic_over_pointers());
    let mut scope = module.scope(&theory.slots(), |var| var.name.to_string());
    let (mut lines, text_as_codes) = (guarded_lines(theory), needs_codes(theory));
    let inputs = theory.input_count();
    let fixed = |array| Some((logic::Var::term(array).size(), fixed_size(array, &lines.ensures, inputs)?.1));
    let outputs = theory.outputs();
    let sizes = outputs.iter().filter(|var| var.sort.is_array()).filter_map(fixed).collect();
    let ranges = Ranges::conditions(&lines, sizes, inputs, text_as_codes);
    lines.requires.extend(ranges.iter().map(expressible));
    let [requires, ensures] = [lines.requires, lines.ensures].map(|lines| module.renamed_lines(&lines, &mut scope));

    let mut logic = Logic::new(module, text_as_codes);
    let lines = Specification { requires, ensures };
    let prototype = Prototype::new(theory, &mut scope, &mut logic, lines, options.buffers).text(&name, &mut logic);
    let items: String = annotations(&mut logic).iter().map(|item| format!("{item}\n\n")).collect();
    let notes = [(true, MACHINE_INTEGERS), (!ranges.is_empty(), RESULTS_FIT), (text_as_codes, TEXT_AS_CODES)];
    let notes: Vec<&str> = notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| *note).collect();
    let includes = [
        (logic.has_named_a_limit, "#include <limits.h>\n"),
        (!theory.is_contract() || has(&Sort::is_bool), "#include <stdbool.h>\n"),
        (theory.has_arrays() || has_machine, "#include <stddef.h>\n"),
        (has_machine, "#include <stdint.h>\n"),
    ];
    let includes: String = includes.iter().filter(|(is_needed, _)| *is_needed).map(|(_, line)| *line).collect();
    let top = format!("{}\n{includes}", header(theory, "//", &notes));
    logic.module.finish(format!("{}\n\n{items}{prototype}", top.trim_end()))
}

fn function_name(theory: &Theory, names: &mut Names) -> logic::Name {
    let signature: Vec<_> = theory.declarations.iter().map(|declared| (declared.role, &declared.sort)).collect();
    let agrees = ON_INTS.contains(&&*theory.name) && signature == [(Role::In, &Sort::Int), (Role::Out, &Sort::Int)];
    // Only this name gives way: a parameter may hide a function, and logic has names of its own.
    let mut outside = names.clone();
    outside.reserve(if agrees { "" } else { C_LIBRARY });
    let name = outside.claim_global(&theory.name);
    names.reserve(&name);
    name
}

/// The contract in the forms that ACSL has. An `inout` array has one size, which is read from its first value.
fn guarded_lines(theory: &Theory) -> Specification {
    let mut simpler = theory.clone();
    for lines in [&mut simpler.specification.requires, &mut simpler.specification.ensures, &mut simpler.assume] {
        lines.iter_mut().for_each(|line| *line = with_two_state_predicates_written_out(line));
    }
    let first_size = |e: &Term| Some(theory.size_of(e.operands(Op::Size)?[0].var()?));
    let fitted = |line: &Term| without_truisms(&expressible(line).rewritten(&mut |e| first_size(&e).unwrap_or(e)));
    let lines = contract(&simpler);
    let [requires, ensures] = [lines.requires, lines.ensures].map(|lines| lines.iter().map(fitted).collect());
    Specification { requires, ensures }
}

/// The helpers and functions that have been called, each as a comment, callees first.
fn annotations(logic: &mut Logic) -> Vec<String> {
    let mut functions = Vec::new();
    for cycle in definitions(logic, Logic::definition) {
        if let [(first, _), (second, _), ..] = &cycle[..] {
            let construct = Construct::MutualRecursion(first.def.name.clone(), second.def.name.clone());
            logic.module.refuse_at(construct, first.def.place.clone().or(second.def.place.clone()));
        }
        functions.extend(cycle.into_iter().map(|(_, text)| text));
    }
    let items = logic.module.helpers().into_iter().chain(functions);
    items.map(|item| format!("/*@ {}\n*/", item.replace('\n', "\n    "))).collect()
}

/// Whether C has a type for it, or for its cells.
fn is_c_sort(sort: &Sort) -> bool {
    let value = if sort.is_array() { sort.cell(0) } else { sort };
    value.is_scalar() && !matches!(value, Sort::Machine(Machine { bits: 128, .. }))
}

fn check_declarations(theory: &Theory) -> Result<(), ExportError> {
    let Some(var) = theory.slots().into_iter().find(|var| var.resizable || !is_c_sort(&var.sort)) else {
        return Ok(());
    };
    // A declaration keeps no place, so the first use stands for it.
    let mut uses: Vec<&Term> = Vec::new();
    for line in stated_lines(theory) {
        line.visit(&mut |e| uses.extend(e.var().is_some_and(|used| used.name == var.name).then_some(e)));
    }
    let construct = match is_c_sort(&var.sort) {
        true => Construct::Resizable(var.name),
        false => Construct::Sort { name: var.name, sort: var.sort },
    };
    Err(ExportError::Refused {
        format: Format::Acsl,
        construct,
        place: uses.into_iter().find_map(Term::place).cloned(),
    })
}
