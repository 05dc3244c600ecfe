//! What an export states, in no target's syntax yet: its header, and its lines with their guards spelled out.

use crate::language::text::printable;
use crate::language::{Expr, Facts, Relation, Theory, Var, guarded_lines};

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

/// That each `inout` array keeps its size.
pub fn sizes_kept(theory: &Theory) -> Expr {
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
