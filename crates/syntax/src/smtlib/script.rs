//! A file's commands, sorted by what they contribute.

use logic::limits::{CLAUSES, VARIABLES};
use logic::{Sort, Span};
use rustc_hash::FxHashSet;

use super::sexp::{Placed, Sexp};
use crate::Mistake;

/// Commands that only steer a solver, and so change no clause.
const STEERING: &str = "set-logic set-option set-info check-sat get-model get-value get-assignment get-assertions \
    get-unsat-core get-proof get-info get-option echo";

pub struct Constant<'s> {
    pub symbol: &'s str,
    pub sort: Sort,
    pub span: Span,
}

pub struct Function<'s> {
    pub symbol: &'s str,
    pub parameters: Vec<Constant<'s>>,
    pub sort: Sort,
    pub body: &'s Sexp,
}

#[derive(Default)]
pub struct Script<'s> {
    pub constants: Vec<Constant<'s>>,
    pub functions: Vec<Function<'s>>,
    pub assertions: Vec<&'s Sexp>,
    /// From `(set-info :outputs (r s))`.
    pub outputs: Vec<(&'s str, Span)>,
}

impl<'s> Script<'s> {
    pub fn new(text: &str, commands: &'s [Sexp]) -> Placed<Script<'s>> {
        let (mut script, mut declared) = (Script::default(), FxHashSet::default());
        for command in commands {
            let (head, rest) = command.application().ok_or_else(|| expected("a command", text, command))?;
            let mut declare = |name: &'s Sexp, sort: &Sexp| {
                let constant = constant(text, name, sort)?;
                let is_new = declared.insert(constant.symbol);
                if is_new { Ok(constant) } else { Err((Mistake::Duplicate(constant.symbol.into()), name.span)) }
            };
            match (head, rest) {
                ("assert", [term]) => script.assertions.push(term),
                ("declare-const", [name, sort]) => script.constants.push(declare(name, sort)?),
                ("declare-fun", [name, arguments, sort]) => match arguments.items() {
                    Some([]) => script.constants.push(declare(name, sort)?),
                    _ => return Err((Mistake::Unsupported("an uninterpreted function".into()), command.span)),
                },
                ("define-fun", [name, _, sort, body]) | ("define-const", [name, sort, body]) => {
                    let parameters = if head == "define-fun" { sorted_variables(text, &rest[1])? } else { Vec::new() };
                    let Constant { symbol, sort, .. } = declare(name, sort)?;
                    script.functions.push(Function { symbol, parameters, sort, body });
                }
                ("set-info", [keyword, names]) if keyword.is_keyword(":outputs") => {
                    for name in names.items().unwrap_or(std::slice::from_ref(names)) {
                        script.outputs.push((symbol(text, name)?, name.span));
                    }
                }
                ("assert" | "declare-const" | "declare-fun" | "define-fun" | "define-const", _) => {
                    return Err(expected(&format!("a well-formed `{head}`"), text, command));
                }
                _ if STEERING.split_whitespace().any(|steering| steering == head) => {}
                _ => return Err((Mistake::Unsupported(format!("the command `{head}`")), command.span)),
            }
            // An array may come with a size and a first value.
            within(script.constants.len().div_ceil(3), VARIABLES, "variables", command.span)?;
            within(script.assertions.len(), CLAUSES, "clauses", command.span)?;
        }
        Ok(script)
    }
}

pub fn within(count: usize, limit: usize, what: &'static str, span: Span) -> Placed<()> {
    if count > limit { Err((Mistake::Limit { what, limit }, span)) } else { Ok(()) }
}

/// `sexp` as it is written, cut short.
pub fn quoted(text: &str, sexp: &Sexp) -> String {
    format!("`{}`", text[sexp.span.start..sexp.span.end].chars().take(40).collect::<String>())
}

pub fn expected(what: &str, text: &str, found: &Sexp) -> (Mistake, Span) {
    (Mistake::Expected { expected: what.into(), found: quoted(text, found) }, found.span)
}

pub fn symbol<'s>(text: &str, name: &'s Sexp) -> Placed<&'s str> {
    name.symbol().ok_or_else(|| expected("a name", text, name))
}

/// The pairs in `((x Int) (y Int))` or `((x 1) (y 2))`.
pub fn pairs<'s>(text: &str, list: &'s Sexp) -> Placed<Vec<(&'s Sexp, &'s Sexp)>> {
    let items = list.items().ok_or_else(|| expected("a list of pairs", text, list))?;
    within(items.len(), VARIABLES, "variables", list.span)?;
    let pair = |item: &'s Sexp| match item.items() {
        Some([name, value]) => Ok((name, value)),
        _ => Err(expected("a pair in brackets", text, item)),
    };
    items.iter().map(pair).collect()
}

pub fn sorted_variables<'s>(text: &str, list: &'s Sexp) -> Placed<Vec<Constant<'s>>> {
    pairs(text, list)?.into_iter().map(|(name, sort)| constant(text, name, sort)).collect()
}

fn constant<'s>(text: &str, name: &'s Sexp, sort: &Sexp) -> Placed<Constant<'s>> {
    let sort = match (sort.symbol(), sort.application()) {
        (Some("Int"), _) => Sort::Int,
        (Some("Bool"), _) => Sort::Bool,
        (_, Some(("Array", [index, cell]))) if [index, cell].map(Sexp::symbol) == [Some("Int"); 2] => Sort::Int.array(),
        _ => return Err((Mistake::Unsupported(format!("the sort {}", quoted(text, sort))), sort.span)),
    };
    Ok(Constant { symbol: symbol(text, name)?, sort, span: name.span })
}
