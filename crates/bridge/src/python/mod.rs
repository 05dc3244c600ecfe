//! A Python module that needs only the standard library, and on top of that the `icontract` and `hypothesis` exports.
//!
//! Every compound argument becomes a tuple in the shape of `logic::Value`, so that Python's own equality, order and
//! hashing are the language's.

mod calls;
mod helpers;
mod hypothesis;
mod terms;

use logic::{Name, Sort, Term, Theory, Var};

use self::calls::Call;
use self::helpers::{BUILT_INS, ICONTRACT_WORDS, TARGET, TESTING_MODULES};
use crate::shared::infix::{Infix, listed, without_implications};
use crate::shared::lowering::Lowering;
use crate::shared::module::{Definition, Module};
use crate::shared::names::Names;
use crate::shared::ranges::with_narrow_ranges;
use crate::shared::statement::{checks, header, with_old_prefix};
use crate::shared::usage::only_reads_arrays;
use crate::shared::{Writer, definitions};
use crate::{ExportError, ExportOptions, Format};

pub fn export(theory: &Theory, format: Format, options: &ExportOptions) -> Result<String, ExportError> {
    let checks = checks(theory);
    let mut names = Names::unicode(TARGET.reserved).prefixed(options);
    let suffix = match format {
        Format::Icontract => Some("contract"),
        Format::Hypothesis => Some("test"),
        _ => None,
    };
    suffix.iter().for_each(|_| names.reserve(TESTING_MODULES));
    if format == Format::Icontract {
        names.reserve(ICONTRACT_WORDS);
    }
    let exported: Vec<Name> = checks.iter().map(|check| names.claim_global(&check.name)).collect();
    let tester = suffix.map(|suffix| names.claim_global(&format!("{}_{suffix}", theory.name)));
    names.reserve(BUILT_INS);
    let mut module = Module::new(theory, &TARGET, names, Lowering::for_programs("_"));
    let mut renamed = Vec::new();
    for check in &checks {
        let mut scope = module.scope(&check.parameters, with_old_prefix);
        renamed.push((module.renamed(&with_narrow_ranges(&check.with_ranges()), &mut scope), scope.parameters));
    }
    let tester = tester.map(|name| (name, module.scope(&theory.inputs(), |var| var.name.to_string())));
    let keeps_arrays = only_reads_arrays(theory);
    let mut python = Python { module, exported: exported.clone(), keeps_arrays, imports: Vec::new() };
    let mut functions = Vec::new();
    for ((check, name), (formula, parameters)) in checks.iter().zip(&exported).zip(&renamed) {
        functions.push(python.exported_function(name, parameters, formula, check.summary));
    }
    functions.extend(tester.map(|(name, scope)| {
        let call = Call { theory, checks: &exported, scope };
        if format == Format::Icontract { python.icontract(&name, call) } else { python.hypothesis(&name, call) }
    }));
    let defs = definitions(&mut python, Python::definition).into_iter().flatten().map(|(_, text)| text).collect();
    let helpers = python.helpers();
    python.imports.sort_by_key(|line| (line.starts_with("from"), line.clone()));
    python.imports.dedup();
    // Python takes this only at the top of a file. Without it, the annotations need Python 3.10.
    let future = if options.prefix.is_some() { "" } else { "from __future__ import annotations\n\n" };
    let top = format!("{}\n{future}{}", header(theory, "#", &[]), python.imports.join("\n"));
    python.module.finish([vec![format!("{}\n", top.trim_end())], helpers, defs, functions].concat().join("\n\n"))
}

struct Python {
    module: Module,
    exported: Vec<Name>,
    /// Whether arrays can stay the sequences that the caller gave.
    keeps_arrays: bool,
    imports: Vec<String>,
}

impl Writer for Python {
    fn module(&mut self) -> &mut Module {
        &mut self.module
    }
}

impl Python {
    /// A name of the user's that hides a built-in stays, and the built-in is then reached through `builtins`.
    fn built_in(&mut self, name: &str) -> String {
        let is_hidden = match BUILT_INS.split(' ').any(|reserved| reserved == name) {
            true => self.exported.iter().any(|exported| **exported == *name),
            false => self.module.is_taken(name),
        };
        self.imports.extend(is_hidden.then(|| "import builtins".into()));
        format!("{}{name}", if is_hidden { "builtins." } else { "" })
    }

    fn helpers(&mut self) -> Vec<String> {
        let mut functions = Vec::new();
        for helper in self.module.helpers() {
            let mut pieces = helper.split("builtins.");
            let mut text = pieces.next().unwrap_or_default().to_string();
            for piece in pieces {
                let (name, rest) = piece.split_at(piece.find(|c: char| !c.is_alphabetic()).unwrap_or(0));
                text += &(self.built_in(name) + rest);
            }
            match text.trim_end().rsplit_once(" as ") {
                _ if !text.starts_with("from") => functions.push(text),
                Some((import, name)) if import.ends_with(name) => self.imports.push(import.into()),
                _ => self.imports.push(text.trim_end().into()),
            }
        }
        functions
    }

    /// The type annotation of an argument, in the form that the caller gives it.
    fn annotation(&mut self, sort: &Sort) -> String {
        let parts = if let Sort::Map(entry) = sort { entry.parts() } else { sort.parts() };
        let parts = match sort.is_text() {
            true => return format!("{} | {}", self.built_in("str"), self.annotation(&sort.plain())),
            false => listed(parts.iter().map(|part| self.annotation(part))),
        };
        match sort {
            Sort::Bool => self.built_in("bool"),
            Sort::Array(_) => format!("{}[{parts}]", self.module.helper("Sequence")),
            Sort::Set(_) | Sort::Multiset(_) => format!("{}[{parts}]", self.module.helper("Collection")),
            Sort::Map(entry) => {
                let [mapping, pairs] = ["Mapping", "Sequence"].map(|name| self.module.helper(name));
                format!("{mapping}[{parts}] | {pairs}[{}]", self.annotation(entry))
            }
            Sort::Option(_) => format!("{parts} | None"),
            Sort::Tuple(_) => format!("{}[{parts}]", self.built_in("tuple")),
            _ => self.built_in("int"),
        }
    }

    fn inner_annotation(&mut self, sort: &Sort) -> String {
        if sort.is_scalar() || self.keeps_arrays { self.annotation(&sort.plain()) } else { self.built_in("tuple") }
    }

    /// The argument `given` in the shape of `logic::Value`.
    fn converted(&mut self, given: &str, sort: &Sort) -> String {
        let cells = match sort {
            Sort::Char => return format!("{}({given})", self.module.helper("_code")),
            Sort::Option(part) => return format!("(() if {given} is None else ({},))", self.converted(given, part)),
            Sort::Tuple(parts) => {
                let parts = parts.iter().enumerate().map(|(at, part)| self.converted(&format!("{given}[{at}]"), part));
                return format!("({})", listed(parts));
            }
            _ if sort.is_scalar() => return given.into(),
            _ if sort.is_string() => format!("{}({given})", self.module.helper("_codes")),
            _ => {
                let cells = match sort {
                    Sort::Map(_) => format!("{}({given})", self.module.helper("_entries")),
                    _ => given.into(),
                };
                match self.converted("cell", sort.cell(0)) {
                    same if same == "cell" => cells,
                    cell => format!("{cell} for cell in {cells}"),
                }
            }
        };
        match sort {
            Sort::Set(_) => format!("{}({cells})", self.module.helper("_set")),
            Sort::Map(_) => format!("{}({cells})", self.module.helper("_map")),
            _ if self.keeps_arrays && sort.is_number_array() => cells,
            _ => format!("{}({cells})", self.built_in("tuple")),
        }
    }

    fn exported_function(&mut self, name: &str, parameters: &[Var], body: &Term, summary: &str) -> String {
        let typed = listed(parameters.iter().map(|var| format!("{}: {}", var.name, self.annotation(&var.sort))));
        let mut text = format!("def {name}({typed}) -> {}:\n    \"\"\"{summary}\"\"\"\n", self.built_in("bool"));
        for var in body.vars() {
            let converted = self.converted(&var.name, &var.sort);
            text.extend((converted != *var.name).then(|| format!("    {} = {converted}\n", var.name)));
        }
        text + &self.returning(body)
    }

    fn definition(&mut self, definition: &Definition) -> String {
        let Definition { name, parameters, body, .. } = definition;
        let decorator = definition.is_recursive().then(|| format!("@{}\n", self.module.helper("_recursive")));
        let typed = listed(parameters.iter().map(|var| format!("{}: {}", var.name, self.inner_annotation(&var.sort))));
        let result = self.inner_annotation(definition.sort());
        format!("{}def {name}({typed}) -> {result}:\n{}", decorator.unwrap_or_default(), self.returning(body))
    }

    fn returning(&mut self, body: &Term) -> String {
        match self.wrapped(&without_implications(body), 8) {
            lines if lines.contains('\n') => format!("    return (\n        {lines}\n    )\n"),
            line => format!("    return {line}\n"),
        }
    }
}
