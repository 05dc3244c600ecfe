//! An executable function with its contract, or a `spec fn`, inside `verus!`.
//!
//! Verus converts nothing by itself, so each term is written together with its type: see `types`.

mod collections;
mod retype;
mod rewrite;
mod terms;
mod triggers;
mod types;

use std::sync::Arc;

use logic::{Def, Name, Op, Sort, Term, Theory, Var};
use rustc_hash::FxHashMap;

pub use self::rewrite::{FileLayout, FunctionLayout};
use self::types::{executable_type, spec_type};
use crate::dafny::termination;
use crate::shared::idioms::with_all_pairs;
use crate::shared::infix::{Infix, listed};
use crate::shared::lowering::{Lowering, well_founded};
use crate::shared::module::{Definition, Module, Target};
use crate::shared::names::Names;
use crate::shared::statement::{contract, header, in_range};
use crate::shared::{Writer, definitions, layout};
use crate::{ExportError, ExportOptions, Format};

const TARGET: Target = Target { format: Format::Verus, reserved: RESERVED, helpers: HELPERS, adapt };

const RESERVED: &str = "_ abstract as assert assume async await become box break broadcast by choose closed const \
    continue crate decreases do dyn else ensures enum exec exists extern false final fn for forall gen ghost has hide if \
    impl implies in int invariant is let loop macro main match matches mod move mut nat no_unwind old open \
    opens_invariants override priv proof pub real recommends ref requires return returns reveal self Self spec static \
    struct super trait tracked trigger true try type typeof unsafe unsized use via virtual when where while with yield \
    Err None Ok Some Ghost Tracked Seq Set Map Multiset";

const HELPERS: &[(&str, &str)] = &[("each", "spec fn $each<T>(value: T) -> bool {\n    true\n}\n")];

const NARROWED: &str = "An executable function has no `int` or `nat`, so they are `i64` and `u64` in its signature.";

/// A `spec fn` is total, and must end on all arguments. Its parameters' types keep them within their sorts.
fn adapt(def: &Def, body: Term) -> Term {
    let numbers = def.parameters.iter().filter(|var| var.sort.is_number());
    let ranges = Term::and(numbers.map(|var| in_range(&var.term(), &var.sort)));
    let founded = well_founded(def, body);
    with_all_pairs(&match founded.operands(Op::If) {
        Some([test, inner, _]) if *test == ranges => inner.clone(),
        _ if founded.sort().is_bool() => {
            Term::and(founded.conjuncts().iter().filter(|part| !ranges.conjuncts().contains(part)).cloned())
        }
        _ => founded,
    })
}

pub fn export(written: &Theory, options: &ExportOptions) -> Result<String, ExportError> {
    let narrowed = if written.is_contract() { retype::executable(written) } else { written.clone() };
    let theory = retype::specialised(&narrowed, &|_| false);
    let mut names = Names::ascii(RESERVED).prefixed(options);
    let name = names.claim_global(&theory.name);
    let mut module = Module::new(&theory, &TARGET, names, Lowering::for_logic_over_pointers());
    let mut scope = module.scope(&theory.slots(), |var| var.name.to_string());
    let lines = contract(&theory);
    let [requires, ensures] = [lines.requires, lines.ensures].map(|lines| module.renamed_lines(&lines, &mut scope));
    let (inputs, outputs) = scope.parameters.split_at(theory.input_count());

    let mut verus = Verus::new(module, "pub open ");
    let main = match theory.is_contract() {
        true => verus.function(&name, inputs, outputs, &requires, &ensures),
        false => {
            let clauses = verus.clauses("recommends", &requires);
            verus.heading(&name, inputs, &Sort::Bool, &clauses) + &verus.body(&Term::and(ensures), &Sort::Bool)
        }
    };
    let items = [verus.spec_functions(), vec![main]].concat().join("\n");
    let has = |test: fn(&Sort) -> bool| theory.is_contract() && theory.slots().iter().any(|var| var.sort.any(&test));
    let imports = [
        (has(|sort| matches!(sort, Sort::Map(_))), "use std::collections::HashMap;\n"),
        (has(|sort| matches!(sort, Sort::Set(_))), "use std::collections::HashSet;\n"),
        (true, "use vstd::prelude::*;\n"),
    ];
    let mut imports: String = imports.into_iter().filter_map(|(is_needed, line)| is_needed.then_some(line)).collect();
    if options.prefix.is_some() {
        // A file may import a name only once, but a whole module any number of times.
        imports = imports.replace("HashMap", "*").replace("HashSet", "*");
    }
    let notes = if theory.declarations == written.declarations { &[][..] } else { &[NARROWED] };
    verus.module.finish(format!("{}\n{imports}\nverus! {{\n\n{items}\n}} // verus!\n", header(written, "//", notes)))
}

struct Verus {
    module: Module,
    /// Before each `spec fn`. A public function's contract may call only public ones.
    visibility: &'static str,
    /// Whether variables have executable types, such as `Vec`, and so need a view.
    in_contract: bool,
    /// The parameters that are `&mut`.
    mutable: Vec<Name>,
    /// The parameters that are references, if one of them may be a number.
    borrowed: Vec<Name>,
    /// Whether the last value of a `&mut` is written `final(x)`.
    says_final: bool,
    /// Each `def` that the user's file has already, and its name there.
    existing: Vec<(Arc<Def>, Name)>,
    /// The types of the bound variables.
    locals: FxHashMap<Name, Sort>,
}

impl Writer for Verus {
    fn module(&mut self) -> &mut Module {
        &mut self.module
    }
}

impl Verus {
    fn new(module: Module, visibility: &'static str) -> Verus {
        let (mutable, borrowed, existing, locals) = Default::default();
        Verus { module, visibility, in_contract: false, mutable, borrowed, says_final: true, existing, locals }
    }

    fn clauses(&mut self, keyword: &str, lines: &[Term]) -> String {
        let lines: String = lines.iter().map(|line| format!("        {},\n", self.wrapped(line, 12))).collect();
        if lines.is_empty() { lines } else { format!("    {keyword}\n{lines}") }
    }

    /// All that comes before the body of a `spec fn`.
    fn heading(&self, name: &str, parameters: &[Var], result: &Sort, clauses: &str) -> String {
        let parameters = listed(parameters.iter().map(|var| format!("{}: {}", var.name, spec_type(&var.sort))));
        let heading = format!("{}spec fn {name}({parameters}) -> {}", self.visibility, spec_type(result));
        if clauses.is_empty() { heading + " " } else { format!("{heading}\n{clauses}") }
    }

    fn body(&mut self, body: &Term, sort: &Sort) -> String {
        format!("{{\n    {}\n}}\n", layout::wrapped(&self.coerced(body, sort).text, 4))
    }

    /// Every `spec fn` that the text so far calls.
    fn spec_functions(&mut self) -> Vec<String> {
        self.in_contract = false;
        let mut functions = Vec::new();
        for cycle in definitions(self, |verus, definition| verus.body(&definition.body, definition.sort())) {
            let members: Vec<&Definition> = cycle.iter().map(|(definition, _)| definition).collect();
            for ((definition, body), measure) in cycle.iter().zip(termination::measures(&members)) {
                let decreases = if definition.is_recursive() { self.decreases(definition, measure) } else { None };
                let Definition { name, parameters, .. } = definition;
                functions
                    .push(self.heading(name, parameters, definition.sort(), &decreases.unwrap_or_default()) + body);
            }
        }
        let helpers = self.module.helpers().into_iter().map(|helper| format!("{}{helper}", self.visibility));
        helpers.chain(functions).collect()
    }

    /// Verus guesses no measure, so where none was found the parameters serve in their order.
    fn decreases(&mut self, definition: &Definition, found: Vec<Term>) -> Option<String> {
        let amount = |var: &Var| match &var.sort {
            sort if sort.is_collection() => Some(var.term().size()),
            sort => sort.is_number().then(|| var.term()),
        };
        let measure = if found.is_empty() { definition.parameters.iter().filter_map(amount).collect() } else { found };
        let written = measure.iter().map(|part| self.standing_alone(part).code);
        Some(listed(written)).filter(|parts| !parts.is_empty()).map(|parts| format!("    decreases {parts},\n"))
    }

    fn function(&mut self, name: &str, inputs: &[Var], outputs: &[Var], requires: &[Term], ensures: &[Term]) -> String {
        self.in_contract = true;
        self.mutable = inputs.iter().filter(|var| var.old).map(|var| var.name.clone()).collect();
        let parameter = |var: &Var| match &var.sort {
            sort if var.old => format!("{}: &mut {}", var.name, executable_type(sort)),
            sort if sort.is_string() => format!("{}: &str", var.name),
            sort => format!("{}: {}{}", var.name, if sort.is_collection() { "&" } else { "" }, executable_type(sort)),
        };
        let results: Vec<&Var> = outputs.iter().filter(|var| !self.mutable.contains(&var.name)).collect();
        let names = listed(results.iter().map(|var| &var.name));
        let types = listed(results.iter().map(|var| executable_type(&var.sort)));
        let result = match results.len() {
            0 => String::new(),
            1 => format!(" -> ({names}: {types})"),
            _ => format!(" -> (({names}): ({types}))"),
        };
        // Nothing else keeps a `Vec` from growing.
        let kept = outputs.iter().filter_map(|last| {
            let first = inputs.iter().find(|first| first.name == last.name && first.keeps_size())?;
            Some(last.term().size().equals(first.term().size()))
        });
        let ensures: Vec<Term> = kept.chain(ensures.iter().cloned()).collect();
        let clauses = self.clauses("requires", requires) + &self.clauses("ensures", &ensures);
        let parameters = listed(inputs.iter().map(parameter));
        format!(
            "#[verifier::external_body]\npub fn {name}({parameters}){result}\n{clauses}{{\n    unimplemented!()\n}}\n"
        )
    }
}
