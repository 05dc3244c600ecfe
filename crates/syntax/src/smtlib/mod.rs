//! Clauses from an SMT-LIB file. `docs/smtlib.md` says what is read.

mod operators;
mod script;
mod sexp;
mod terms;

#[cfg(test)]
mod tests;

use std::path::Path;

use logic::limits::VARIABLES;
use logic::{Declaration, Name, Role, Sort, Span, Term, Theory};
use rustc_hash::{FxHashMap, FxHashSet};

use self::script::{Constant, Script};
use self::sexp::Placed;
use self::terms::Terms;
use crate::parse::Parsed;
use crate::{Mistake, Sources, TheoryError};

/// After an array's name, its size; after any variable's name, its first value.
const SIZE: &str = ".size";
const OLD: &str = ".old";

/// A theory whose variables are the file's declarations and whose vocabulary is its assertions.
pub fn theory(name: &str, text: &str) -> Parsed<Theory> {
    read(name, text, |script| {
        let stem = Path::new(name).file_stem().unwrap_or_default().to_string_lossy();
        let (declarations, names) = variables(script)?;
        let mut theory = Theory { name: legal_name(&stem, &|_| false), declarations, ..Theory::default() };
        theory.vocabulary = Terms::new(text, &theory, names).clauses(script)?;
        Ok(theory)
    })
}

/// The file's assertions as clauses over the variables of `theory`.
pub fn clauses(name: &str, text: &str, theory: &Theory) -> Parsed<Vec<Term>> {
    read(name, text, |script| {
        let hidden = theory.hidden.iter().flat_map(|hidden| &hidden.names);
        let declared_names = theory.declarations.iter().map(|declaration| &declaration.name).chain(hidden);
        let mut names: FxHashMap<&str, Name> = declared_names.map(|name| (&**name, name.clone())).collect();
        for constant in &script.constants {
            let symbol = constant.symbol.strip_suffix(OLD).unwrap_or(constant.symbol);
            let is_size = symbol.strip_suffix(SIZE).is_some_and(|array| names.contains_key(array));
            if let Some(name) = names.get(&*legal_name(symbol, &|_| false)).filter(|_| !is_size).cloned() {
                names.entry(symbol).or_insert(name);
            }
        }
        Terms::new(text, theory, names).clauses(script)
    })
}

fn read<T>(name: &str, text: &str, make: impl FnOnce(&Script) -> Placed<T>) -> Parsed<T> {
    let made = sexp::parse(text).and_then(|commands| make(&Script::new(text, &commands)?));
    made.map_err(|(mistake, span)| {
        let hint = match &mistake {
            Mistake::Unsupported(_) => {
                "clauses are read over Int, Bool and (Array Int Int); docs/smtlib.md lists the forms"
            }
            Mistake::Unbounded(_) => "bound it from both sides, as in `(and (<= 0 i) (< i a.size))`",
            Mistake::Unknown { .. } => "declare it in the theory, or with `declare-const` if this file stands alone",
            _ => return TheoryError::new(mistake, name, text, span),
        };
        TheoryError::new(mistake, name, text, span).hinting(hint)
    })
}

/// The variables of a file that stands alone, and the name that each symbol is given.
fn variables<'s>(script: &Script<'s>) -> Placed<(Vec<Declaration>, FxHashMap<&'s str, Name>)> {
    let sorts: FxHashMap<&str, Sort> =
        script.constants.iter().map(|constant| (constant.symbol, constant.sort.clone())).collect();
    let is_derived = |symbol: &str| {
        symbol.strip_suffix(OLD).is_some_and(|base| sorts.contains_key(base))
            || symbol.strip_suffix(SIZE).is_some_and(|base| sorts.get(base).is_some_and(Sort::is_array))
    };
    let variables: Vec<&Constant> = script.constants.iter().filter(|constant| !is_derived(constant.symbol)).collect();
    if let Some(excess) = variables.get(VARIABLES) {
        return Err((Mistake::Limit { what: "variables", limit: VARIABLES }, excess.span));
    }
    let outputs: FxHashSet<&str> = script.outputs.iter().map(|(symbol, _)| *symbol).collect();
    let (mut declarations, mut names, mut taken) = (Vec::new(), FxHashMap::default(), FxHashSet::<Name>::default());
    for Constant { symbol, sort, .. } in variables {
        // A name that is legal as it stands is kept for its owner.
        let name = legal_name(symbol, &|name| taken.contains(name) || (name != *symbol && sorts.contains_key(name)));
        let role = match (sorts.contains_key(format!("{symbol}{OLD}").as_str()), outputs.contains(symbol)) {
            (true, _) => Role::InOut,
            (false, true) => Role::Out,
            (false, false) => Role::In,
        };
        taken.insert(name.clone());
        names.insert(*symbol, name.clone());
        declarations.push(Declaration { name, sort: sort.clone(), role, resizable: false });
    }
    match script.outputs.iter().find(|(symbol, _)| !names.contains_key(symbol)) {
        Some((symbol, span)) => Err(unknown(symbol, *span)),
        None => Ok((declarations, names)),
    }
}

fn unknown(symbol: &str, span: Span) -> (Mistake, Span) {
    (Mistake::Unknown { what: "variable", name: symbol.into() }, span)
}

/// The nearest name to `symbol` that the theory language takes and that is not `taken`.
fn legal_name(symbol: &str, taken: &dyn Fn(&str) -> bool) -> Name {
    let mut stem: String = symbol.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
    if !stem.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        stem.insert(0, 'v');
    }
    if Sources::from_text("", &format!("theory t {{ int {stem}; }}")).load().is_err() {
        stem.push('_');
    }
    let mut candidates = [stem.clone()].into_iter().chain((2..).map(|n| format!("{stem}_{n}")));
    candidates.find(|name| !taken(name)).unwrap_or_default().into()
}
