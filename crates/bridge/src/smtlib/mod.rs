//! `define-fun`s in SMT-LIB 2.6. Array sizes and first values are named as the `syntax` crate reads them.
//!
//! An array of numbers is passed as an `Array` and a size. Any other collection, and any that is computed, is a `Seq`
//! in the order of `logic::Value`. Options and tuples are datatypes.

mod helpers;
pub mod sorts;
mod terms;

use logic::{Form, Op, Relation, Sort, Term, Theory, Var};

use self::helpers::TARGET;
use self::sorts::Datatypes;
use crate::shared::lowering::Lowering;
use crate::shared::module::{Definition, Module};
use crate::shared::names::Names;
use crate::shared::statement::{TEXT_AS_CODES, checks, header};
use crate::shared::usage::only_reads_arrays;
use crate::shared::{Writer, definitions};
use crate::{ExportError, ExportOptions};

pub fn export(theory: &Theory, options: &ExportOptions) -> Result<String, ExportError> {
    let checks = checks(theory);
    let mut names = Names::ascii(TARGET.reserved).prefixed(options);
    let exported: Vec<_> = checks.iter().map(|check| names.claim_global(&check.name)).collect();
    let mut module = Module::new(theory, &TARGET, names, Lowering::for_logic());
    let mut renamed = Vec::new();
    for check in &checks {
        let mut scope = module.scope(&check.parameters, |var| var.name.to_string());
        let formula = Term::and(check.with_ranges().conjuncts().iter().filter(|e| !is_shared_size(e)).cloned());
        renamed.push((module.renamed(&formula, &mut scope), scope.parameters));
    }
    let mut smtlib = Smtlib {
        module,
        datatypes: Datatypes::new(options.prefix.clone()),
        takes_arrays: true,
        defs_take_arrays: only_reads_arrays(theory),
    };
    let mut functions = Vec::new();
    for ((check, name), (formula, parameters)) in checks.iter().zip(&exported).zip(&renamed) {
        let function = smtlib.function(name, parameters, &Sort::Bool, formula);
        functions.push(format!("; {}\n{}", check.summary, function.defined("define-fun")));
    }
    smtlib.takes_arrays = smtlib.defs_take_arrays;
    let cycles = definitions(&mut smtlib, |smtlib, d| smtlib.function(&d.name, &d.parameters, d.sort(), &d.body));
    let defs = cycles.iter().map(|cycle| defined_together(cycle)).collect();
    let items = [smtlib.datatypes.declarations(), smtlib.module.helpers(), defs, functions].concat();
    // A script may set its logic only once.
    let logic = if options.prefix.is_some() { "; It needs (set-logic ALL) above it." } else { "(set-logic ALL)" };
    smtlib.module.finish(format!("{}\n{logic}\n\n{}", header(theory, ";", &notes(theory)), items.join("\n")))
}

fn notes(theory: &Theory) -> Vec<&'static str> {
    let has = |test: &dyn Fn(&Sort) -> bool| theory.declarations.iter().any(|declared| test(&declared.sort));
    let notes = [
        (has(&Sort::is_number_array), "An array `a` comes with `a.size`, which the caller must keep at 0 or more."),
        (
            has(&|sort| sort.any(&|part| matches!(part, Sort::Set(_) | Sort::Map(_)))),
            "A set is a `Seq` of its members and a map a `Seq` of pairs. The caller must keep members and keys strictly ascending.",
        ),
        (theory.inputs().iter().any(|var| var.old), "`x.old` is the first value of `x`."),
        (has(&|sort| sort.any(&|part| *part == Sort::Char)), TEXT_AS_CODES),
    ];
    notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note).collect()
}

/// The first and final values of an `Array` share one size, so nothing need say that it is kept.
fn is_shared_size(e: &Term) -> bool {
    let Form::Apply(Op::Compare(Relation::Eq), [x, y]) = e.form() else { return false };
    let symbol = |e: &Term| e.operands(Op::Size)?[0].var().filter(|array| array.sort.is_number_array()).map(size);
    symbol(x).is_some() && symbol(x) == symbol(y)
}

struct Smtlib {
    module: Module,
    datatypes: Datatypes,
    /// Whether the function being written takes an array of numbers as an `Array` and a size, and whether `def`s do.
    takes_arrays: bool,
    defs_take_arrays: bool,
}

impl Writer for Smtlib {
    fn module(&mut self) -> &mut Module {
        &mut self.module
    }
}

struct Function {
    heading: String,
    body: String,
}

impl Function {
    fn defined(&self, command: &str) -> String {
        format!("({command} {}\n  {})\n", self.heading, self.body.replace('\n', "\n  "))
    }
}

fn defined_together(cycle: &[(Definition, Function)]) -> String {
    if let [(definition, only)] = cycle {
        return only.defined(if definition.is_recursive() { "define-fun-rec" } else { "define-fun" });
    }
    let headings: Vec<String> = cycle.iter().map(|(_, function)| format!("({})", function.heading)).collect();
    let bodies: Vec<&str> = cycle.iter().map(|(_, function)| &*function.body).collect();
    format!("(define-funs-rec\n  ({})\n  ({}))\n", headings.join("\n   "), bodies.join("\n").replace('\n', "\n   "))
}

fn symbol(var: &Var) -> String {
    format!("{}{}", var.name, if var.old { ".old" } else { "" })
}

fn size(array: &Var) -> String {
    format!("{}.size", if array.resizable { symbol(array) } else { array.name.to_string() })
}

impl Smtlib {
    fn is_array(&self, var: &Var) -> bool {
        self.takes_arrays && var.sort.is_number_array()
    }

    fn function(&mut self, name: &str, parameters: &[Var], result: &Sort, body: &Term) -> Function {
        let mut declared = Vec::new();
        for var in parameters {
            let sort = if self.is_array(var) { "(Array Int Int)".into() } else { self.datatypes.sort(&var.sort) };
            declared.push(format!("({} {sort})", symbol(var)));
            let size = format!("({} Int)", size(var));
            if self.is_array(var) && !declared.contains(&size) {
                declared.push(size);
            }
        }
        let heading = format!("{name} ({}) {}", declared.join(" "), self.datatypes.sort(result));
        Function { heading, body: self.term(body) }
    }
}
