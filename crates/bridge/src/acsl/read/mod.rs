//! Reading a C file with ACSL annotations. Only declarations and annotations are parsed; bodies are passed over.
//!
//! `preprocess` and `unit` find the declarations. `contract` and `terms` turn them into the readers' tree.

mod annotations;
mod calls;
mod contract;
mod expression;
mod lexer;
mod memory;
mod parser;
mod preprocess;
mod rewrite;
mod standard;
mod terms;
mod types;
mod unit;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use logic::{Name, Source, Span};
use rustc_hash::FxHashMap;

use self::contract::Translated;
pub use self::rewrite::Declared;
use self::rewrite::{AcslRewriter, Callable, Site};
use self::terms::Translator;
use self::unit::{CFunction, Unit};
use crate::read::change::Rewriter;
use crate::read::text::{comments_above, prose};
use crate::read::tree::{Contract, Outline};
use crate::read::typed::standard;
use crate::read::{Function, Refusal};

pub fn read(source: &Arc<Source>, path: &Path, folders: &[PathBuf]) -> Result<(Outline, Box<dyn Rewriter>), Refusal> {
    let lexed = lexer::lex(source)?;
    let unit = Unit::of(&preprocess::preprocessed(&lexed.tokens, path, folders)?)?;
    let (mut translator, mut contracts, mut sites) = (Translator::new(&unit), Vec::new(), Vec::new());
    for (declaration, other) in declared_here(&unit, source) {
        let elsewhere = |other: &CFunction| {
            let construct =
                format!("a contract for `{}` on another declaration, at {},", declaration.name, other.place);
            Err(Refusal::unsupported(construct, &declaration.place))
        };
        let (parameters, clauses, layout) = match other.map_or_else(|| translator.contract(declaration), elsewhere) {
            Ok(Translated { parameters, clauses, layout }) => (Ok(parameters), clauses, layout),
            Err(refusal) => (Err(refusal), Vec::new(), Default::default()),
        };
        let first = declaration.annotations.first().map_or(declaration.start, |span| span.start);
        let above = comments_above(&source.text, &lexed.comments, first);
        let between = comments_above(&source.text, &lexed.comments, declaration.start);
        let function = Function {
            name: declaration.name.to_string(),
            place: declaration.place.clone(),
            doc: prose(&source.text, if above.is_empty() { between } else { above }),
            has_contract: declaration.has_requires || declaration.has_ensures,
            has_ensures: declaration.has_ensures,
        };
        contracts.push(Contract { function, parameters, clauses });
        let top = above.first().map_or(first, |comment: &Span| comment.start);
        sites.push(Site { layout, top, start: declaration.start, annotations: declaration.annotations.clone() });
    }
    let helpers = translator.helpers();
    let callable = translator.instances.all.iter().map(|(instance, _)| Callable::of(&unit, instance)).collect();
    let rewriter = AcslRewriter { sites, callable, names: unit.names.iter().cloned().collect() };
    Ok((Outline { contracts, helpers, meaning: standard }, Box::new(rewriter)))
}

/// For each function of the file itself, its declaration that has a contract, or else its first. With it comes any other
/// declaration that has a contract, as one in a header may.
fn declared_here<'u>(unit: &'u Unit, source: &Arc<Source>) -> Vec<(&'u CFunction, Option<&'u CFunction>)> {
    let mut by_name: FxHashMap<&Name, Vec<&CFunction>> = FxHashMap::default();
    unit.functions.iter().for_each(|function| by_name.entry(&function.name).or_default().push(function));
    let chosen = |all: Vec<&'u CFunction>| {
        let declaration = all.iter().filter(|function| Arc::ptr_eq(&function.place.source, source));
        let declaration = *declaration.min_by_key(|function| function.annotations.is_empty())?;
        Some((
            declaration,
            all.into_iter().find(|other| !other.annotations.is_empty() && !std::ptr::eq(*other, declaration)),
        ))
    };
    let mut declared_here: Vec<_> = by_name.into_values().filter_map(chosen).collect();
    declared_here.sort_by_key(|(declaration, _)| (declaration.place.span.start, &declaration.name));
    // The functions that one macro declares cannot be told apart by their place.
    declared_here.dedup_by_key(|(declaration, _)| declaration.place.span);
    declared_here
}
