//! Rust functions for assertions and property tests. They take Rust's own types and compute in `i128`.
//!
//! Inside, a collection is a `Vec` in the order of `logic::Value`, and a variable that is no scalar is a reference.

mod bounds;
mod helpers;
mod terms;
mod types;

use logic::{Form, Name, Sort, Term, Theory, Var};
use rustc_hash::FxHashMap;

use self::bounds::Bounds;
use self::helpers::TARGET;
use self::types::{borrowed_type, owned_type, public_type};
use crate::shared::infix::{Infix, listed, without_implications};
use crate::shared::lowering::Lowering;
use crate::shared::module::{Definition, Module};
use crate::shared::names::Names;
use crate::shared::ranges::with_narrow_ranges;
use crate::shared::statement::{checks, header, with_old_prefix};
use crate::shared::{Writer, definitions};
use crate::{ExportError, ExportOptions};

const NEVER_WRAPS: &str = "Arithmetic is done in i128. Where even that could overflow, it panics; it never wraps.";

pub fn export(theory: &Theory, options: &ExportOptions) -> Result<String, ExportError> {
    let checks = checks(theory);
    let mut names = Names::ascii(TARGET.reserved).prefixed(options);
    let exported: Vec<Name> = checks.iter().map(|check| names.claim_global(&check.name)).collect();
    let mut module = Module::new(theory, &TARGET, names, Lowering::for_programs(""));
    let mut renamed = Vec::new();
    for check in &checks {
        let mut scope = module.scope(&check.parameters, with_old_prefix);
        renamed.push((module.renamed(&with_narrow_ranges(&check.formula), &mut scope), scope.parameters));
    }
    let mut rust = Rust { module, bounds: Bounds::default(), calls: FxHashMap::default(), suffixes: false };
    let mut functions = Vec::new();
    for ((check, name), (formula, parameters)) in checks.iter().zip(&exported).zip(&renamed) {
        functions.push(format!("/// {}\n{}", check.summary, rust.exported_function(name, parameters, formula)));
    }
    // Callers decide how large the arguments of a `def` can be. Once the order is known, they are written again, first.
    let needed = definitions(&mut rust, Rust::definition);
    functions.extend(needed.iter().flatten().rev().map(|(definition, _)| rust.definition(definition)));
    functions.extend(rust.module.helpers());
    rust.module.finish(format!("{}\n{}", header(theory, "//", &[NEVER_WRAPS]), functions.join("\n")))
}

struct Rust {
    module: Module,
    bounds: Bounds,
    /// For each `def`, a bound on each argument over the calls written so far.
    calls: FxHashMap<Name, Vec<f64>>,
    /// Set inside a term of literals alone, which Rust would take for an `i32`.
    suffixes: bool,
}

impl Writer for Rust {
    fn module(&mut self) -> &mut Module {
        &mut self.module
    }
}

/// The first line of a function, after any attribute that its names need.
fn heading(name: &str, parameters: &[Var], body: &Term, is_used: impl Fn(&Var) -> bool, is_public: bool) -> String {
    let is_odd = |name: &str| name.contains("__") || name.contains(char::is_uppercase);
    let has_odd_name = is_odd(name)
        || parameters.iter().any(|var| is_odd(&var.name))
        || body.any(&|e| e.binder().is_some_and(|binder| is_odd(&binder.name)));
    let declared = parameters.iter().map(|var| {
        let written = if is_public { public_type(&var.sort) } else { borrowed_type(&var.sort) };
        format!("{}{}: {written}", if is_used(var) { "" } else { "_" }, var.name)
    });
    let attribute = if has_odd_name { "#[allow(non_snake_case)]\n" } else { "" };
    format!("{attribute}{}fn {name}({})", if is_public { "pub " } else { "" }, listed(declared))
}

impl Rust {
    fn exported_function(&mut self, name: &str, parameters: &[Var], body: &Term) -> String {
        let body = without_implications(body);
        let used = body.vars();
        self.bounds = Bounds::of_sorts(parameters);
        let mut text = format!("{} -> bool {{\n", heading(name, parameters, &body, |var| used.contains(var), true));
        for var in used.iter().filter(|var| !var.sort.is_bool()) {
            text += &format!("    let {} = {};\n", var.name, self.widened_argument(var));
        }
        format!("{text}    {}\n}}\n", self.wrapped(&body, 8))
    }

    fn definition(&mut self, definition: &Definition) -> String {
        let Definition { name, parameters, .. } = definition;
        let (body, is_recursive) = (without_implications(&definition.body), definition.is_recursive());
        let given = self.calls.get(name).filter(|_| !is_recursive);
        self.bounds = Bounds::of_arguments(parameters, given.map_or(&[], Vec::as_slice));
        let used = body.vars();
        let heading = heading(name, parameters, &body, |var| is_recursive || used.contains(var), false);
        let (result, code) = (owned_type(definition.sort()), self.wrapped(&body, 8));
        if !is_recursive {
            return format!("{heading} -> {result} {{\n    {code}\n}}\n");
        }
        // Nested pairs, since a long tuple has no order.
        let pair = |rest: String, first: String| if rest == "()" { first } else { format!("({first}, {rest})") };
        let key_type = parameters.iter().map(|var| owned_type(&var.sort)).rfold("()".into(), pair);
        let key = parameters.iter().map(|var| self.code(&var.term()).text).rfold("()".into(), pair);
        let [memo, known, remembered] = ["Memo", "KNOWN", "remembered"].map(|name| self.module.helper(name));
        format!(
            "{heading} -> {result} {{\n    thread_local!(static {known}: {memo}<{key_type}, {result}> = {memo}::default());\n    \
             {remembered}(&{known}, {key}, || {{\n        {code}\n    }})\n}}\n"
        )
    }
}

/// Whether Rust holds `e` as a reference already.
fn is_reference(e: &Term) -> bool {
    !is_copied(e.sort()) && matches!(e.form(), Form::Var(_) | Form::Local(_))
}

fn is_copied(sort: &Sort) -> bool {
    sort.parts().is_empty()
}
