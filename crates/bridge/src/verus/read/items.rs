//! Finding a file's items among its tokens. Only signatures and the bodies of `spec fn`s are ever parsed, so code that
//! the parser does not know refuses nothing else.

use logic::Span;
use logic::limits::NESTING;
use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::read::text::comments_above;

/// Words that can follow a `}` inside a signature. Any other starts the next item.
const CONTINUING: &str = "as else is has matches requires recommends ensures default_ensures returns decreases when via opens_invariants no_unwind";

/// Where an item stands.
#[derive(Clone, Copy, Default)]
pub struct Surroundings {
    pub is_in_verus: bool,
    /// Where the `impl` or `trait` around it begins.
    pub owner: Option<usize>,
    depth: usize,
}

pub struct Item {
    /// Attributes and modifiers.
    pub lead: Vec<TokenTree>,
    /// Its tokens from the keyword on, without the body or the semicolon.
    pub head: Vec<TokenTree>,
    pub body: Option<Group>,
    /// The comments right above it, doc comments included.
    pub comments: Vec<Span>,
    /// The offset of its first comment or token.
    pub start: usize,
    pub surroundings: Surroundings,
}

pub fn span_of(span: proc_macro2::Span) -> Span {
    let range = span.byte_range();
    Span { start: range.start, end: range.end }
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

fn braces(token: &TokenTree) -> Option<&Group> {
    if let TokenTree::Group(group) = token { Some(group).filter(|g| g.delimiter() == Delimiter::Brace) } else { None }
}

impl Item {
    pub fn is(&self, keyword: &str) -> bool {
        is_word(&self.head[0], keyword)
    }

    pub fn name(&self) -> &TokenTree {
        &self.head[1]
    }

    pub fn has_modifier(&self, word: &str) -> bool {
        self.lead.iter().any(|token| is_word(token, word))
    }

    /// The attribute whose path has `word` in it.
    pub fn attribute(&self, word: &str) -> Option<&TokenTree> {
        self.lead.iter().find(|token| match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Bracket => {
                group.stream().into_iter().any(|token| is_word(&token, word))
            }
            _ => false,
        })
    }
}

/// The functions, constants and types in `stream`, which starts at the offset `start` of `text`.
pub fn collect(text: &str, stream: TokenStream, mut start: usize, surroundings: Surroundings, items: &mut Vec<Item>) {
    let tokens: Vec<TokenTree> = stream.into_iter().collect();
    let mut rest = &tokens[..];
    while !rest.is_empty() {
        let item_tokens;
        (item_tokens, rest) = rest.split_at(item_length(rest));
        let comments = comments_of(text, start, item_tokens);
        let first = span_of(item_tokens[0].span()).start;
        let top = comments.first().map_or(first, |comment| comment.start.min(first));
        let Some((last, before)) = item_tokens.split_last() else { continue };
        start = span_of(last.span()).end;
        let body = braces(last);
        let has = |word| before.iter().any(|token| is_word(token, word));
        let declares = |keyword| {
            item_tokens.windows(2).position(|pair| is_word(&pair[0], keyword) && matches!(pair[1], TokenTree::Ident(_)))
        };
        let inner = match before {
            [.., name, mark] if is_word(name, "verus") && is_mark(mark, '!') => {
                Some(Surroundings { is_in_verus: true, ..surroundings })
            }
            _ if declares("fn").is_some() => None,
            _ if has("impl") || has("trait") => Some(Surroundings { owner: Some(top), ..surroundings }),
            _ => has("mod").then_some(surroundings),
        };
        if let Some((inner, body)) = inner.filter(|inner| inner.depth < NESTING).zip(body) {
            let inner = Surroundings { depth: inner.depth + 1, ..inner };
            collect(text, body.stream(), span_of(body.span_open()).end, inner, items);
        } else if let Some(at) = ["fn", "const", "type", "struct", "enum"].into_iter().find_map(declares) {
            let head = if body.is_some() || is_mark(last, ';') { &before[at..] } else { &item_tokens[at..] };
            let (lead, head) = (item_tokens[..at].to_vec(), head.to_vec());
            items.push(Item { lead, head, body: body.cloned(), comments, start: top, surroundings });
        }
    }
}

fn item_length(tokens: &[TokenTree]) -> usize {
    if matches!(tokens, [hash, bang, _, ..] if is_mark(hash, '#') && is_mark(bang, '!')) {
        return 3;
    }
    let starts_item = |next: &TokenTree| match next {
        TokenTree::Ident(word) => !CONTINUING.split(' ').any(|continuing| word == continuing),
        _ => is_mark(next, '#'),
    };
    let ends = |at: &usize| {
        is_mark(&tokens[*at], ';') || braces(&tokens[*at]).is_some() && tokens.get(at + 1).is_none_or(starts_item)
    };
    (0..tokens.len()).find(ends).map_or(tokens.len(), |at| at + 1)
}

/// The lexer drops plain comments, so they are found in the gap from `gap` to the item's first token.
fn comments_of(text: &str, mut gap: usize, tokens: &[TokenTree]) -> Vec<Span> {
    let (first, mut plain) = (span_of(tokens[0].span()).start, Vec::new());
    while let Some(start) = text.get(gap..first).and_then(|rest| rest.find('/')).map(|at| gap + at) {
        let rest = &text[start..first];
        let length = if rest.starts_with("//") { rest.find('\n') } else { rest.find("*/").map(|at| at + 2) };
        gap = start + length.unwrap_or(rest.len());
        plain.push(Span { start, end: gap });
    }
    let attributes = tokens.chunks(2).take_while(|pair| is_mark(&pair[0], '#')).map(|pair| span_of(pair[0].span()));
    let docs = attributes.filter(|span| text[span.start..].starts_with('/'));
    comments_above(text, &plain, first).iter().copied().chain(docs).collect()
}
