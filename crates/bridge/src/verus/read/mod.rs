//! Reading a Rust file: the contracts inside `verus!`, and the signatures of all its functions.

mod expression;
mod items;
mod meaning;
mod methods;
mod patterns;
mod signature;
mod types;

use std::sync::Arc;

use logic::limits::NESTING;
use logic::{Place, Source, Span};
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use rustc_hash::FxHashMap;
use syntax::Mistake;
use verus_syn::parse::Parser as _;

use self::items::{Item, Surroundings, span_of};
use super::write::FileLayout;
use crate::read::Refusal;
use crate::read::change::Rewriter;
use crate::read::tree::{Expr, Helper, Outline, too_deep};

/// The most tokens in one signature, or in one definition.
const MOST_TOKENS: usize = 10_000;
/// The parser recurses with no limit of its own, at worst once for each token.
const STACK_FOR_A_TOKEN: usize = 48 << 10;
const STACK_RESERVE: usize = 2 << 20;

type Read<T> = Result<T, Refusal>;

/// What reading one item needs to know.
struct Reader<'f> {
    source: &'f Arc<Source>,
    /// By name, the file's `spec fn`s and constants, and its types.
    helpers: &'f FxHashMap<String, Vec<&'f Item>>,
    types: &'f FxHashMap<String, Vec<&'f Item>>,
    /// The item's type parameters.
    generics: Vec<String>,
    depth: usize,
}

pub fn read(source: &Arc<Source>) -> Read<(Outline, Box<dyn Rewriter>)> {
    let read = outline(source);
    // The lexer keeps a copy of every text for the life of the thread.
    proc_macro2::extra::invalidate_current_thread_spans();
    read
}

fn outline(source: &Arc<Source>) -> Read<(Outline, Box<dyn Rewriter>)> {
    let stream: TokenStream = source.text.parse().map_err(|error: proc_macro2::LexError| {
        let found = "a bracket, quote or comment with no partner, or a character that Rust lacks".into();
        let place = Place { source: source.clone(), span: span_of(error.span()) };
        Refusal::new(Mistake::Expected { expected: "Rust".into(), found }, &place)
    })?;
    let mut items = Vec::new();
    items::collect(&source.text, stream, 0, Surroundings::default(), &mut items);
    let is_ghost = |item: &Item| ["spec", "proof", "axiom"].iter().any(|mode| item.has_modifier(mode));
    let is_helper = |item: &Item| item.is("const") || item.is("fn") && item.has_modifier("spec");
    let helpers = by_name(&items, is_helper);
    let types = by_name(&items, |item| !item.is("fn") && !item.is("const"));
    let reader = || Reader { source, helpers: &helpers, types: &types, generics: Vec::new(), depth: 0 };

    let mut outline = Outline { contracts: Vec::new(), helpers: Vec::new(), meaning: meaning::of_operator };
    let mut layout = FileLayout::new(source, items.iter().map(|item| item.name().to_string()).collect());
    for item in &items {
        if item.is("fn") && !is_ghost(item) {
            let (contract, site) = with_stack_for(&item.head, || reader().contract(item));
            outline.contracts.push(contract);
            layout.functions.push(site);
        } else if is_helper(item) && item.surroundings.owner.is_none() {
            let (name, place) = (item.name().to_string(), reader().place(item.name()));
            let tokens = [&item.head[..], &Vec::from_iter(item.body.clone().map(TokenTree::Group))].concat();
            let definition = match helpers[&name].len() {
                1 => with_stack_for(&tokens, || reader().definition(item)),
                _ => Err(Refusal::unsupported(format!("`{name}`, a name that several modules define,"), &place)),
            };
            outline.helpers.push(Helper { name: name.into(), place, definition });
        }
    }
    Ok((outline, Box::new(layout)))
}

fn by_name(items: &[Item], is_wanted: impl Fn(&Item) -> bool) -> FxHashMap<String, Vec<&Item>> {
    let mut named: FxHashMap<String, Vec<&Item>> = FxHashMap::default();
    for item in items.iter().filter(|item| is_wanted(item) && item.surroundings.owner.is_none()) {
        named.entry(item.name().to_string()).or_default().push(item);
    }
    named
}

/// How many tokens there are at all levels, and how deep their brackets go.
fn extent(tokens: &[TokenTree]) -> (usize, usize) {
    let (mut count, mut deepest) = (0, 0);
    let mut waiting: Vec<(TokenTree, usize)> = tokens.iter().map(|token| (token.clone(), 0)).collect();
    while let Some((token, depth)) = waiting.pop() {
        (count, deepest) = (count + 1, depth.max(deepest));
        if let TokenTree::Group(group) = token {
            waiting.extend(group.stream().into_iter().map(|token| (token, depth + 1)));
        }
    }
    (count, deepest)
}

fn with_stack_for<T>(tokens: &[TokenTree], work: impl FnOnce() -> T) -> T {
    let needed = STACK_RESERVE + extent(tokens).0.min(MOST_TOKENS) * STACK_FOR_A_TOKEN;
    stacker::maybe_grow(needed, needed, work)
}

/// From the first token that was written to the last. Printing may add brackets, which have no span.
fn covered(stream: TokenStream) -> Option<Span> {
    let spans = stream.into_iter().filter_map(|token| match (span_of(token.span()), token) {
        (span, _) if span.start < span.end => Some(span),
        (_, TokenTree::Group(group)) => covered(group.stream()),
        _ => None,
    });
    spans.reduce(|all, span| Span { start: all.start.min(span.start), end: all.end.max(span.end) })
}

impl Reader<'_> {
    fn place(&self, node: &impl ToTokens) -> Place {
        Place { source: self.source.clone(), span: covered(node.to_token_stream()).unwrap_or_default() }
    }

    fn text(&self, node: &impl ToTokens) -> String {
        let Span { start, end } = self.place(node).span;
        self.source.text[start..end].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn unsupported<T>(&self, construct: impl Into<String>, node: &impl ToTokens) -> Read<T> {
        Err(Refusal::unsupported(construct, &self.place(node)))
    }

    /// `tokens` are not empty.
    fn parsed<T>(
        &self,
        tokens: &[TokenTree],
        parse: fn(verus_syn::parse::ParseStream) -> verus_syn::Result<T>,
    ) -> Read<T> {
        let start = self.place(&tokens[0]);
        match extent(tokens) {
            (_, depth) if depth > NESTING => return Err(Refusal::new(too_deep(), &start)),
            (count, _) if count > MOST_TOKENS => {
                return Err(Refusal::new(Mistake::Limit { what: "tokens in one item", limit: MOST_TOKENS }, &start));
            }
            _ => {}
        }
        parse.parse2(verus_syn::rejoin_tokens(tokens.iter().cloned().collect())).map_err(|error| {
            let span = Some(span_of(error.span())).filter(|span| span.start < span.end).unwrap_or(start.span);
            let found = format!("an error: {error}");
            Refusal::new(Mistake::Expected { expected: "Verus".into(), found }, &Place { span, ..start })
        })
    }

    /// What cannot be read refuses only the contracts that need it.
    fn formula(&mut self, node: &verus_syn::Expr) -> Expr {
        self.expr(node).unwrap_or_else(Expr::from)
    }
}
