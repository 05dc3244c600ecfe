//! A theory from a Python function's annotations.

use logic::{Sampler, Scale, Term, Var};
use syntax::Sources;
use syntax::text::printable;

use super::child::{Change, Child, Description, Reply, sort_of, value_of};
use super::{FunctionName, PythonError, is_mutable};

/// Calls that look for a changed argument.
const PROBES: usize = 200;
const COMMENT_WIDTH: usize = 100;

/// The names of the parameters that get a value. One with a default and no sort keeps its default.
pub fn inputs(description: &Description) -> Vec<&str> {
    let given = description.parameters.iter().filter(|parameter| parameter.sort.is_some() || !parameter.optional);
    given.map(|parameter| &*parameter.name).collect()
}

pub fn theory(name: &FunctionName, child: &mut Child, description: &Description) -> Result<Sources, PythonError> {
    let untyped = |what: String, annotation: &Option<String>| PythonError::NoSort {
        name: name.clone(),
        what,
        annotation: annotation.clone(),
    };
    let (mut vars, mut changes, wanted) = (Vec::new(), Vec::new(), inputs(description));
    for parameter in description.parameters.iter().filter(|parameter| wanted.contains(&&*parameter.name)) {
        let sort = parameter.sort.as_ref().and_then(sort_of);
        let sort = sort.ok_or_else(|| untyped(format!("the parameter `{}`", parameter.name), &parameter.annotation))?;
        changes.push(parameter.change.filter(|_| is_mutable(&sort)));
        vars.push(Var::new(vars.len(), &*parameter.name, sort));
    }
    let result = match (description.result.sort.as_ref().and_then(sort_of), &description.result.annotation) {
        (None, annotation) if annotation.as_deref() != Some("None") => {
            return Err(untyped("the result".into(), annotation));
        }
        (sort, _) => sort,
    };
    probe(child, &vars, description, &mut changes)?;
    if result.is_none() && changes.iter().all(Option::is_none) {
        return Err(PythonError::NoEffect(name.clone()));
    }

    let mut taken: Vec<String> = vars.iter().map(|var| var.name.to_string()).collect();
    let mut lines = Vec::new();
    for (var, change) in vars.iter().zip(changes) {
        let role = match change {
            Some(Change::Size) if var.sort.is_array() => "inout resizable",
            Some(_) => "inout",
            None => "in",
        };
        let spelled = if is_name(&var.name) { var.name.to_string() } else { unused(&var.name, &mut taken) };
        lines.push(format!("  {role} {} {spelled};\n", var.sort));
    }
    lines.extend(result.map(|sort| format!("  out {sort} {};\n", unused("result", &mut taken))));
    let title = unused(name.function.rsplit('.').next().unwrap_or_default(), &mut Vec::new());
    let text = format!("{}theory {title} {{\n{}}}\n", comment(description), lines.concat());
    Ok(Sources::from_text(&format!("{title}.spec"), &text))
}

/// Adds to `changes` what the function is seen to do to its arguments.
fn probe(
    child: &mut Child,
    vars: &[Var],
    description: &Description,
    changes: &mut [Option<Change>],
) -> Result<(), PythonError> {
    let numbers = description.constants.iter().filter_map(|text| text.parse().ok());
    let constants: Vec<Term> = numbers.map(Term::integer).collect();
    let mut sampler = Sampler::near(vars, &constants, 0);
    let can_change = vars.iter().any(|var| is_mutable(&var.sort));
    for scale in [Scale::Small, Scale::Large].into_iter().cycle().take(if can_change { PROBES } else { 0 }) {
        let given = sampler.behavior(vars.len(), scale).0;
        let finals = match child.call(vars, &given, None)? {
            Reply::Returned(finals) => finals,
            // The questions will meet the same trouble, and report it.
            Reply::TimedOut | Reply::Exited(_) => break,
            _ => continue,
        };
        for (var, last) in vars.iter().zip(&finals) {
            let first = &given[var.slot];
            let resized = |last: logic::Value| last.cells().len() != first.cells().len();
            let change = value_of(last, &var.sort).filter(|last| last != first).map(resized);
            let change = change.map(|is_resized| if is_resized { Change::Size } else { Change::Cells });
            changes[var.slot] = changes[var.slot].max(change);
        }
    }
    Ok(())
}

/// The search takes the constants in it for hints.
fn comment(description: &Description) -> String {
    let constants = description.constants.join(", ");
    let constants = if constants.is_empty() { constants } else { format!("Its constants: {constants}.") };
    let mut text = String::new();
    for paragraph in [&description.summary, &constants] {
        let mut lines: Vec<String> = Vec::new();
        for word in paragraph.split_whitespace() {
            match lines.last_mut().filter(|line| line.len() + word.len() < COMMENT_WIDTH) {
                Some(line) => *line += &format!(" {word}"),
                None => lines.push(format!("// {word}")),
            }
        }
        text.extend(lines.iter().map(|line| format!("{}\n", printable(line))));
    }
    text
}

fn is_name(word: &str) -> bool {
    Sources::from_text("name.spec", &format!("theory {word} {{ in int {word}; }}")).load().is_ok()
}

/// `wanted`, with `_` after it until it is no keyword and is not `taken`.
fn unused(wanted: &str, taken: &mut Vec<String>) -> String {
    let mut name: String = wanted.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
    name.extend((!is_name(&name)).then_some('_'));
    while taken.contains(&name) {
        name.push('_');
    }
    taken.push(name.clone());
    name
}
