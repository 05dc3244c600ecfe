//! A specification in plain English, composed from its terms.
//!
//! `normal` spells out the guards, so that a sentence never rests on the rule for undefined terms. `clauses` then words
//! formulas and `nouns` other terms. Names of variables and `def`s are never read for their meaning.

mod clauses;
mod folds;
mod normal;
mod nouns;
mod properties;
mod quantifiers;
mod searches;
mod walks;

use logic::{Declaration, Def, Role, Sort, Term, Theory};
use syntax::text::printable;

use self::clauses::{condition, conjunction};
use self::normal::{normalised, normalised_body};
use crate::shared::infix::listed;
use crate::shared::statement::{header, sizes_kept, with_final_sizes};

/// Sentences with no capital and no full stop, since most start with a variable's name.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct English {
    /// The result says nothing of a behavior outside these.
    pub assumes: Vec<String>,
    /// What makes an input allowed. A predicate has none.
    pub requires: Vec<String>,
    /// What makes an output right, or a predicate true.
    pub ensures: Vec<String>,
    /// A sentence for each `def` that the other sentences name.
    pub definitions: Vec<String>,
}

impl English {
    pub fn of(theory: &Theory) -> English {
        let (lines, nothing) = (&theory.specification, Term::bool(true));
        let (requires, ensures) = if theory.is_contract() {
            let ensures = normalised(&lines.ensures, &Term::and([lines.pre(), sizes_kept(theory)]));
            let requires = normalised(&lines.requires, &nothing).iter().map(Term::as_requirement).collect();
            (requires, ensures.iter().map(|line| with_final_sizes(theory, line)).collect())
        } else {
            (Vec::new(), normalised(&[lines.pre(), lines.post()], &nothing))
        };
        let assumes = normalised(&theory.assume, &sizes_kept(theory));
        let (mut defs, mut definitions) = (Vec::new(), Vec::new());
        let note_calls = |e: &Term, defs: &mut Vec<_>| {
            e.visit(&mut |part| match part.form() {
                logic::Form::Call(def, _) if !defs.contains(def) => defs.push(def.clone()),
                _ => {}
            })
        };
        assumes.iter().chain(&requires).chain(&ensures).for_each(|line| note_calls(line, &mut defs));
        while let Some(def) = defs.get(definitions.len()).cloned() {
            let body = normalised_body(def.body());
            note_calls(&body, &mut defs);
            definitions.push(printable(&definition(&def, &body)).to_string());
        }
        let [assumes, requires, ensures] = [assumes, requires, ensures]
            .map(|lines: Vec<Term>| conjunction(&lines).iter().map(|line| printable(&line.text).to_string()).collect());
        English { assumes, requires, ensures, definitions }
    }
}

fn definition(def: &Def, body: &Term) -> String {
    let call = format!("{}({})", def.name, listed(def.parameters.iter().map(|var| &var.name)));
    match def.sort {
        Sort::Bool => format!("{call} holds exactly when {}", condition(body)),
        _ => format!("{call} is {}", nouns::noun(body).text),
    }
}

pub fn export(theory: &Theory) -> String {
    let English { assumes, requires, ensures, definitions } = English::of(theory);
    let top = header(&Theory { assume: Vec::new(), ..theory.clone() }, "", &[]);
    let variables = |role| theory.declarations.iter().filter(move |declared| declared.role == role).map(variable);
    let or_else = |lines: Vec<String>, instead: &str| if lines.is_empty() { vec![instead.into()] } else { lines };
    let mut sections = vec![
        ("It takes", variables(Role::In).collect()),
        ("It changes", variables(Role::InOut).collect()),
        ("It gives", variables(Role::Out).collect()),
        ("Nothing is promised unless", assumes),
    ];
    if theory.is_contract() {
        sections.push(("An input is allowed when", or_else(requires, "always")));
        sections.push(("An output is right when", or_else(ensures, "always")));
    } else {
        sections.push(("It holds exactly when", or_else(ensures, "always")));
    }
    sections.push(("Here", definitions));
    let mut text: String = top.lines().map(|line| format!("{}\n", line.trim_start())).collect();
    for (heading, lines) in sections.iter().filter(|(_, lines)| !lines.is_empty()) {
        text += &format!("\n{heading}:\n");
        text.extend(lines.iter().map(|line| format!("- {line}\n")));
    }
    let applies = |(signs, _): &&(&[&str], &str)| signs.iter().any(|sign| text.contains(sign));
    let notes: String = NOTES.iter().filter(applies).map(|(_, note)| format!("{note}\n")).collect();
    if notes.is_empty() { text } else { format!("{text}\n{notes}") }
}

/// Each is added if the text has one of its signs.
const NOTES: [(&[&str], &str); 6] = [
    (&["position", "] "], "Positions count from 0."),
    (&[" from "], "A range includes both its ends, and is empty if the second is the smaller."),
    (&[" / ", " % "], "The remainder x % y is never negative, so x / y rounds down for a positive y."),
    (&[".."], "a[i..j] is the part of a from position i to just before position j."),
    (&["old("], "old(x) is the original x."),
    (&["ascending order", "descending order"], "Unless an order is strict, equal values may follow each other."),
];

fn variable(Declaration { name, sort, role, resizable }: &Declaration) -> String {
    let size = match (role, resizable) {
        (Role::InOut, true) => ", whose length may change",
        (Role::InOut, false) if sort.is_array() => ", which keeps its length",
        _ => "",
    };
    format!("{}, {}{size}", spoken(name), described(sort, false))
}

fn described(sort: &Sort, is_plural: bool) -> String {
    let (noun, rest) = match (sort, sort.least().zip(sort.most())) {
        (_, Some((least, most))) => ("integer", format!(" between {least} and {most} inclusive")),
        (Sort::Nat, _) => ("non-negative integer", String::new()),
        (Sort::Bool, _) => ("Boolean", String::new()),
        (Sort::Char, _) => ("character", String::new()),
        _ if sort.is_string() => ("string", String::new()),
        (Sort::Array(cell), _) => ("list", format!(" of {}", described(cell, true))),
        (Sort::Set(cell) | Sort::Multiset(cell), _) => ("set", format!(" of {}", described(cell, true))),
        (Sort::Map(entry), _) => {
            ("map", format!(" of {} to {}", described(entry.cell(0), true), described(entry.cell(1), true)))
        }
        (Sort::Option(part), _) => return format!("{} or none", described(part, is_plural)),
        (Sort::Tuple(parts), _) => ("tuple", format!(" ({})", listed(parts.iter().map(|part| described(part, false))))),
        _ => ("integer", String::new()),
    };
    match is_plural {
        true => format!("{noun}s{rest}"),
        false => format!("{} {noun}{rest}", if noun == "integer" { "an" } else { "a" }),
    }
}

/// A name, in quotes if a sentence would mean something else with the plain word: "x is `even`".
fn spoken(name: &str) -> String {
    const WORDS: [&str; 11] =
        ["empty", "even", "odd", "positive", "negative", "none", "unchanged", "is", "of", "the", "it"];
    if WORDS.contains(&name) { format!("`{name}`") } else { name.into() }
}
