//! A Dafny method or predicate, in syntax that Dafny 2.3 and Dafny 4 share.

mod helpers;
mod layout;
pub mod read;
mod slices;
pub mod termination;
mod terms;
mod triggers;

use std::collections::BTreeMap;

use logic::{Name, Sort, Term, Theory, Var};
use rustc_hash::FxHashSet;

use self::helpers::TARGET;
use self::slices::contract_with_slices;
use self::terms::is_opaque;
use crate::shared::idioms::with_all_pairs;
use crate::shared::infix::{Infix, listed};
use crate::shared::lowering::{Lowering, kept_in_range};
use crate::shared::module::{Definition, Module, domain};
use crate::shared::names::Names;
use crate::shared::statement::{TEXT_AS_CODES, contract, header, with_old_prefix};
use crate::shared::usage::{needs_codes, stated_defs, uses};
use crate::shared::{Writer, definitions};
use crate::{ExportError, ExportOptions};

pub fn export(theory: &Theory, options: &ExportOptions) -> Result<String, ExportError> {
    let mut names = Names::ascii(TARGET.reserved).prefixed(options);
    let name = names.claim_global(&theory.name);
    let mut module = Module::new(theory, &TARGET, names, Lowering::for_logic());
    let wanted = |var: &Var| if var.keeps_size() { var.name.to_string() } else { with_old_prefix(var) };
    let mut scope = module.scope(&theory.slots(), wanted);
    let lines = contract_with_slices(contract(theory));
    let [requires, ensures] = [lines.requires, lines.ensures].map(|lines| module.renamed_lines(&lines, &mut scope));
    let (inputs, outputs) = scope.parameters.split_at(theory.input_count());

    let mut dafny = Dafny::new(theory, module);
    let main = match theory.is_contract() {
        true => dafny.method(&name, inputs, outputs, &requires, &ensures),
        false => {
            let heading = dafny.heading(&name, inputs, &Sort::Bool) + &dafny.clauses("requires", &requires);
            heading + &dafny.body(&Term::and(ensures))
        }
    };
    let notes = if dafny.text_as_codes { &[TEXT_AS_CODES][..] } else { &[] };
    let items = [dafny.items(), vec![main]].concat();
    dafny.module.finish(format!("{}\n{}", header(theory, "//", notes), items.join("\n")))
}

struct Dafny {
    module: Module,
    text_as_codes: bool,
    /// Whether Dafny could infer `nat` or a machine integer for a bound variable.
    has_ranges: bool,
    /// The name of each machine integer's type.
    machines: BTreeMap<Sort, Name>,
    /// The `inout` arrays that keep their size. They are `array`s, and every other array is a `seq`.
    mutable: Vec<Var>,
    /// Whether a first value needs `old`.
    in_ensures: bool,
    /// The bound variables whose domains are `is_opaque`.
    opaque_locals: FxHashSet<Name>,
    /// The user's file, if the text is for one.
    file: Option<read::Declared>,
}

impl Writer for Dafny {
    fn module(&mut self) -> &mut Module {
        &mut self.module
    }
}

impl Dafny {
    fn new(theory: &Theory, module: Module) -> Dafny {
        let has = |test: &dyn Fn(&Sort) -> bool| {
            uses(theory, &|e| e.sort().any(test))
                || stated_defs(theory).iter().flat_map(|def| &def.parameters).any(|var| var.sort.any(test))
        };
        // The functions that stand in for operators and comprehensions take only numbers.
        let text_as_codes = needs_codes(theory) || has(&|sort| *sort == Sort::Char) && uses(theory, &is_opaque);
        let (machines, mutable, in_ensures, opaque_locals) = Default::default();
        Dafny {
            module,
            text_as_codes,
            has_ranges: has(&Sort::has_range),
            machines,
            mutable,
            in_ensures,
            opaque_locals,
            file: None,
        }
    }

    /// The types and functions that the text so far needs, each after those that it uses.
    fn items(&mut self) -> Vec<String> {
        self.file.iter_mut().for_each(|file| file.is_in_definition = true);
        self.mutable.clear();
        self.in_ensures = false;
        let mut functions = Vec::new();
        for cycle in definitions(self, Dafny::definition) {
            let measures = termination::measures(&cycle.iter().map(|(definition, _)| definition).collect::<Vec<_>>());
            for ((_, (heading, body)), measure) in cycle.iter().zip(measures) {
                let measure = listed(measure.iter().map(|part| self.code(part)));
                let decreases = if measure.is_empty() { measure } else { format!("  decreases {measure}\n") };
                functions.push(format!("{heading}{decreases}{body}"));
            }
        }
        [self.subset_types(), self.module.helpers(), functions].concat()
    }

    fn is_mutable(&self, var: &Var) -> bool {
        self.mutable.iter().any(|array| array.name == var.name)
    }

    fn type_of(&mut self, sort: &Sort) -> String {
        let parts = if let Sort::Map(entry) = sort { entry.parts() } else { sort.parts() };
        let parts = listed(parts.iter().map(|part| self.type_of(part)));
        match sort {
            Sort::Char if self.text_as_codes => "int".into(),
            Sort::Unknown => "int".into(),
            Sort::Int | Sort::Nat | Sort::Char | Sort::Bool => sort.to_string(),
            Sort::Machine(_) => self
                .machines
                .entry(sort.clone())
                .or_insert_with(|| self.module.new_global(&sort.to_string()))
                .to_string(),
            Sort::Array(_) if parts == "char" => "string".into(),
            Sort::Array(_) => format!("seq<{parts}>"),
            Sort::Set(_) => format!("set<{parts}>"),
            Sort::Multiset(_) => format!("multiset<{parts}>"),
            Sort::Map(_) => format!("map<{parts}>"),
            Sort::Option(_) => format!("{}<{parts}>", self.module.helper("Option")),
            Sort::Tuple(_) => format!("({parts})"),
        }
    }

    fn subset_types(&self) -> Vec<String> {
        let declared = |(sort, name): (&Sort, &Name)| {
            Some(format!("type {name} = x: int | {} <= x <= {}\n", sort.least()?, sort.most()?))
        };
        self.machines.iter().filter_map(declared).collect()
    }

    fn declared<'v>(&mut self, parameters: impl IntoIterator<Item = &'v Var>) -> String {
        listed(parameters.into_iter().map(|var| match self.is_mutable(var) {
            true => format!("{}: array<{}>", var.name, self.type_of(var.sort.cell(0))),
            false => format!("{}: {}", var.name, self.type_of(&var.sort)),
        }))
    }

    fn clauses(&mut self, keyword: &str, lines: &[Term]) -> String {
        lines.iter().map(|line| format!("  {keyword} {}\n", self.wrapped(line, keyword.len() + 3))).collect()
    }

    fn heading(&mut self, name: &str, parameters: &[Var], result: &Sort) -> String {
        let parameters = self.declared(parameters);
        match result {
            Sort::Bool => format!("predicate {name}({parameters})\n"),
            Sort::Char => format!("function {name}({parameters}): int\n"),
            _ => format!("function {name}({parameters}): {}\n", self.type_of(result)),
        }
    }

    fn body(&mut self, body: &Term) -> String {
        format!("{{\n  {}\n}}\n", self.wrapped(body, 2))
    }

    /// What comes before a `decreases` clause, and what comes after.
    fn definition(&mut self, definition: &Definition) -> (String, String) {
        let Definition { name, parameters, def, .. } = definition;
        self.opaque_locals.clear();
        let body = match definition.sort() {
            // The guards around each call keep the result within its sort, but Dafny could not see why.
            sort if sort.has_range() && definition.body.any(&is_opaque) => {
                let name = definition.names.clone().claim("result");
                self.body(&kept_in_range(&definition.body, sort, &name))
            }
            _ => self.body(&definition.body),
        };
        let mut heading = self.heading(name, parameters, definition.sort());
        if definition.made.is_none() {
            let domain = self.module.inside(definition, &with_all_pairs(&domain(def)));
            heading += &self.clauses("requires", domain.conjuncts());
        }
        if let Some(size) = self.module.lowering.size_of(def) {
            let (size, arguments) =
                (self.module.inside(definition, &size), listed(parameters.iter().map(|var| &var.name)));
            heading += &format!("  ensures |{name}({arguments})| == {}\n", self.code(&size));
        }
        (heading, body)
    }

    fn method(&mut self, name: &str, inputs: &[Var], outputs: &[Var], requires: &[Term], ensures: &[Term]) -> String {
        self.mutable = inputs.iter().filter(|var| var.old && var.keeps_size()).cloned().collect();
        let mut text = format!("method {name}({})", self.declared(inputs));
        let results: Vec<&Var> = outputs.iter().filter(|var| !self.is_mutable(var)).collect();
        text += &if results.is_empty() { "\n".into() } else { format!(" returns ({})\n", self.declared(results)) };
        let mutable = self.mutable.clone();
        for (at, array) in mutable.iter().enumerate() {
            for other in &mutable[at + 1..] {
                if self.type_of(&other.sort) == self.type_of(&array.sort) {
                    text += &format!("  requires {} != {}\n", array.name, other.name);
                }
            }
        }
        text += &self.clauses("requires", requires);
        if !mutable.is_empty() {
            text += &format!("  modifies {}\n", listed(mutable.iter().map(|array| &array.name)));
        }
        self.in_ensures = true;
        text + &self.clauses("ensures", ensures)
    }
}
