//! A C prototype with its ACSL contract.
//!
//! An array is a pointer and a size, so only what can be said of its cells is exported. `cells` does that rewriting.

mod cells;
mod formulas;
mod helpers;
mod prototype;
mod rewriting;

use logic::{Machine, Sort, Term, Theory};

use self::formulas::Logic;
use self::helpers::TARGET;
use self::prototype::Prototype;
use self::rewriting::{expressible, with_two_state_predicates_written_out};
use crate::shared::definitions;
use crate::shared::lowering::Lowering;
use crate::shared::module::Module;
use crate::shared::names::Names;
use crate::shared::statement::{TEXT_AS_CODES, contract, header};
use crate::shared::usage::{needs_codes, stated_lines};
use crate::{Construct, ExportError, Format};

const MACHINE_INTEGERS: &str = "Parameters are C's `int`s; the arithmetic of the contract is unbounded.";
const STDINT: &str = "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t";

pub fn export(theory: &Theory) -> Result<String, ExportError> {
    check_declarations(theory)?;
    let mut names = Names::ascii(TARGET.reserved);
    let has = |test: &dyn Fn(&Sort) -> bool| theory.declarations.iter().any(|declared| declared.sort.any(test));
    let has_machine = has(&|sort| matches!(sort, Sort::Machine(_)));
    if has_machine {
        names.reserve(STDINT);
    }
    let name = names.claim(&theory.name);
    let mut module = Module::new(theory, &TARGET, names, Lowering::for_logic_over_pointers());
    let mut scope = module.scope(&theory.slots(), |var| var.name.to_string());
    let mut simpler = theory.clone();
    for lines in [&mut simpler.specification.requires, &mut simpler.specification.ensures, &mut simpler.assume] {
        lines.iter_mut().for_each(|line| *line = with_two_state_predicates_written_out(line));
    }
    let lines = contract(&simpler);
    let [requires, ensures] = [lines.requires, lines.ensures]
        .map(|lines| module.renamed_lines(&lines.iter().map(expressible).collect::<Vec<_>>(), &mut scope));

    let mut logic = Logic::new(module, needs_codes(theory));
    let prototype = Prototype::new(theory, &mut scope, &logic, requires, ensures).text(&name, &mut logic);
    let mut functions = Vec::new();
    for cycle in definitions(&mut logic, Logic::definition) {
        if let [(first, _), (second, _), ..] = &cycle[..] {
            let construct = Construct::MutualRecursion(first.def.name.clone(), second.def.name.clone());
            logic.module.refuse_at(construct, first.def.place.clone().or(second.def.place.clone()));
        }
        functions.extend(cycle.into_iter().map(|(_, text)| text));
    }
    let items = logic.module.helpers().into_iter().chain(functions);
    let items: String = items.map(|item| format!("/*@ {}\n*/\n\n", item.replace('\n', "\n    "))).collect();
    let notes = &[MACHINE_INTEGERS, TEXT_AS_CODES][..1 + usize::from(logic.text_as_codes)];
    let includes = [
        (!theory.is_contract() || has(&Sort::is_bool), "#include <stdbool.h>\n"),
        (theory.has_arrays() || has_machine, "#include <stddef.h>\n"),
        (has_machine, "#include <stdint.h>\n"),
    ];
    let includes: String = includes.iter().filter(|(is_needed, _)| *is_needed).map(|(_, line)| *line).collect();
    let top = format!("{}\n{includes}", header(theory, "//", notes));
    logic.module.finish(format!("{}\n\n{items}{prototype}", top.trim_end()))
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
