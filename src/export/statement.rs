//! What an export states, in no target's syntax yet: its header, and its lines with their guards spelled out.

use super::idioms::with_all_pairs;
use super::module::stated_lines;
use crate::language::text::printable;
use crate::language::{Expr, Facts, Relation, Sort, Specification, Theory, Var, guarded_lines};

/// The comment at the top, each line after `marker`: what the result promises and where it stops, then `notes`.
pub fn header(theory: &Theory, marker: &str, notes: &[&str]) -> String {
    let kind = if theory.is_contract() { "contract" } else { "predicate" };
    let mut lines = vec![format!("The {kind} `{}`, exported by specwright.", theory.name)];
    lines.push(match theory.status {
        Some(status) if status.is_finished() => format!("Status: {status}. {}", status.promise()),
        Some(status) => format!("NOT FINISHED, so it may be wrong. Status: {status}. {}", status.promise()),
        None => "Status: as written. It has not been checked against any answers.".into(),
    });
    lines.extend(theory.holds_up_to.map(|size| format!("It was checked only for arrays of size up to {size}.")));
    if !theory.assume.is_empty() {
        lines.push("It says nothing about behaviors outside these assumptions:".into());
        lines.extend(theory.assume.iter().map(|line| format!("  assume {line};")));
    }
    lines.extend(notes.iter().map(|note| note.to_string()));
    lines.iter().map(|line| format!("{marker} {}\n", printable(line))).collect()
}

/// One function of a runnable export. It is safe on any arguments.
pub struct Check {
    pub name: String,
    pub summary: &'static str,
    pub parameters: Vec<Var>,
    pub formula: Expr,
}

/// `NAME` for a predicate; `NAME_pre` and `NAME_post` for a contract.
pub fn checks(theory: &Theory) -> Vec<Check> {
    let (specification, nothing) = (&theory.specification, Facts::default());
    let check = |suffix: &str, summary, parameters, lines: Vec<Expr>| Check {
        name: format!("{}{suffix}", theory.name),
        summary,
        parameters,
        formula: Expr::and(lines),
    };
    if !theory.is_contract() {
        let lines = guarded_lines(&[specification.pre(), specification.post()], &nothing);
        return vec![check("", "Whether the predicate holds.", theory.slots(), lines)];
    }
    let first_values = theory.inputs().into_iter().map(|var| Var { old: false, ..var }).collect();
    let sizes = sizes_kept(theory);
    let ensures = guarded_lines(&specification.ensures, &Facts::of(&sizes));
    let post = [sizes].into_iter().chain(ensures.iter().map(|line| with_final_sizes(theory, line))).collect();
    vec![
        check("_pre", "Whether the input is allowed.", first_values, guarded_lines(&specification.requires, &nothing)),
        check("_post", "Whether the output is right for an allowed input.", theory.slots(), post),
    ]
}

/// For a verifier: `requires` lines that take in what is assumed of the inputs, and `ensures` lines that rely on them.
pub fn contract(theory: &Theory) -> Specification {
    let assumed = theory.assumption(theory.input_count());
    let mut requires = assumed.conjuncts().to_vec();
    // A predicate is false, not uncallable, where its `requires` fails.
    let mut ensures = theory.specification.ensures.clone();
    if theory.is_contract() {
        requires.extend_from_slice(&theory.specification.requires);
    } else {
        ensures.splice(0..0, theory.specification.requires.iter().cloned());
    }
    let known = Facts::of(&Expr::and(requires.iter().cloned().chain([sizes_kept(theory)])));
    let ensures = guarded_lines(&ensures, &known);
    Specification {
        requires: guarded_lines(&requires, &Facts::default()).iter().map(with_all_pairs).collect(),
        ensures: ensures.iter().map(|line| with_all_pairs(&with_final_sizes(theory, line))).collect(),
    }
}

/// Whether text is used as numbers in a way that typed `char`s and `string`s could not follow, or is not ASCII.
pub fn needs_codes(theory: &Theory) -> bool {
    let mixes = |e: &Expr| match e {
        Expr::Char(c) => !c.is_ascii(),
        Expr::Sum(array) => array.sort == Sort::String,
        Expr::Count(array, wanted) => array.sort == Sort::String && !is_char(wanted),
        Expr::Perm(a, b) => a.sort != b.sort,
        Expr::Call(def, arguments) => {
            def.parameters.iter().zip(arguments).any(|(parameter, given)| match parameter.sort {
                Sort::Char => !is_char(given),
                Sort::Array | Sort::String => given.sort() != parameter.sort,
                Sort::Int | Sort::Bool => false,
            })
        }
        _ => false,
    };
    stated_lines(theory).any(|line| line.any_within_calls(&mixes))
}

pub const TEXT_AS_CODES: &str = "Text is given as its Unicode code points.";

/// That each `inout` array keeps its size.
fn sizes_kept(theory: &Theory) -> Expr {
    let arrays = theory.outputs().into_iter().filter(|var| var.sort.is_array());
    Expr::and(arrays.filter_map(|array| {
        let first = theory.first_value(&array)?;
        Some(Expr::Size(array).compare(Relation::Eq, Expr::Size(first)))
    }))
}

/// `len(a)` reads better than `len(old_a)`, and the two are equal.
fn with_final_sizes(theory: &Theory, line: &Expr) -> Expr {
    let outputs = theory.outputs();
    line.rewritten(&mut |e| match e {
        Expr::Size(array) => Expr::Size(outputs.iter().find(|var| var.name == array.name).cloned().unwrap_or(array)),
        other => other,
    })
}

/// The name that a variable wants where its first and final values are two parameters.
pub fn with_old_prefix(var: &Var) -> String {
    if var.old { format!("old_{}", var.name) } else { var.name.to_string() }
}

/// Whether a target with a `char` type gives `e` that type.
pub fn is_char(e: &Expr) -> bool {
    matches!(e, Expr::Char(_) | Expr::Var(_) | Expr::Cell(..)) && e.sort() == Sort::Char
}

/// Whether `e` reads the value, not just the size, of a variable that passes `test`.
pub fn reads_value(e: &Expr, test: &dyn Fn(&Var) -> bool) -> bool {
    e.any(&|part| match part {
        Expr::Var(var) | Expr::Cell(var, _) | Expr::Sum(var) | Expr::Count(var, _) => test(var),
        Expr::Perm(a, b) => test(a) || test(b),
        _ => false,
    })
}
