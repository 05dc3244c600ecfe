//! A file's outline: where each `use`, `def` and `theory` starts. Bodies are parsed when they are needed.

use std::sync::Arc;

use logic::{Source, Span};

use super::Parsed;
use crate::lexer::{Kind, Token, tokens};
use crate::{Mistake, TheoryError};

#[derive(Clone, Copy, PartialEq)]
pub enum ItemKind {
    Def,
    Theory,
}

pub struct Item {
    pub kind: ItemKind,
    pub name: String,
    pub span: Span,
    /// The token after the name.
    pub body: usize,
}

pub struct File {
    pub name: String,
    pub source: Arc<Source>,
    tokens: Vec<Token>,
    /// For each token that opens a bracket, the one that closes it; for any other, itself.
    partners: Vec<usize>,
    pub uses: Vec<(String, Span)>,
    pub items: Vec<Item>,
}

impl File {
    /// Tokens only, for text that is not a whole file.
    pub fn fragment(name: &str, text: &str) -> Parsed<File> {
        let tokens = tokens(text).map_err(|(mistake, span)| TheoryError::new(mistake, name, text, span))?;
        let (mut partners, mut open): (Vec<usize>, _) = ((0..tokens.len()).collect(), Vec::new());
        for (at, token) in tokens.iter().enumerate() {
            if matches!(token.kind, Kind::Symbol("(" | "[" | "{")) {
                open.push(at);
            } else if token.ends_group()
                && let Some(opening) = open.pop()
            {
                partners[opening] = at;
            }
        }
        let source = Arc::new(Source { name: name.into(), text: text.into() });
        Ok(File { name: name.into(), source, tokens, partners, uses: Vec::new(), items: Vec::new() })
    }

    pub fn outline(name: &str, text: &str) -> Parsed<File> {
        let mut file = File::fragment(name, text)?;
        let mut names = std::collections::HashSet::new();
        let mut at = 0;
        loop {
            let kind = match &file.token(at).kind {
                Kind::End => return Ok(file),
                Kind::Symbol(";") => {
                    at += 1;
                    continue;
                }
                Kind::Word(word) if word == "def" => ItemKind::Def,
                Kind::Word(word) if word == "theory" => ItemKind::Theory,
                Kind::Word(word) if word == "use" => {
                    let Token { kind: Kind::Text(path), span } = file.token(at + 1).clone() else {
                        return Err(file.expected("a file name in quotes", at + 1));
                    };
                    file.uses.push((path, span));
                    at += 2;
                    continue;
                }
                _ => {
                    return Err(file
                        .expected("`theory`, `def` or `use`", at)
                        .hinting("a file holds `theory name { ... }`"));
                }
            };
            let (name, span, body) = file.hyphenated(at + 1).ok_or_else(|| file.expected("a name", at + 1))?;
            if !names.insert((name.clone(), kind == ItemKind::Def)) {
                return Err(file.error(Mistake::Duplicate(name), span));
            }
            file.items.push(Item { kind, name, span, body });
            at = file.statement_end(body, kind == ItemKind::Theory);
        }
    }

    pub fn token(&self, at: usize) -> &Token {
        &self.tokens[at.min(self.tokens.len() - 1)]
    }

    /// The name at `at`, which may have hyphens but no spaces, and the token after it.
    pub fn hyphenated(&self, mut at: usize) -> Option<(String, Span, usize)> {
        let (mut name, mut span) = (self.token(at).word()?.to_string(), self.token(at).span);
        while let (hyphen, next) = (self.token(at + 1), self.token(at + 2))
            && hyphen.is("-")
            && (hyphen.span.start, hyphen.span.end) == (span.end, next.span.start)
            && matches!(next.kind, Kind::Word(_) | Kind::Number(_))
        {
            name.push('-');
            name.push_str(&self.source.text[next.span.start..next.span.end]);
            (span, at) = (span.to(next.span), at + 2);
        }
        Some((name, span, at + 1))
    }

    /// The token after the one at `at`, or after the whole bracket that opens there.
    pub fn group_end(&self, at: usize) -> usize {
        self.partners.get(at).map_or(at, |partner| *partner) + 1
    }

    /// The token after the `;` that ends the statement at `at`, or if it `has_block`, after that `{ }`.
    pub fn statement_end(&self, mut at: usize, has_block: bool) -> usize {
        let mut depth = 0;
        loop {
            match self.token(at).kind {
                Kind::End => return at,
                Kind::Symbol("{") => depth += 1,
                Kind::Symbol("}") if depth == 0 => return at,
                Kind::Symbol("}") if depth == 1 && has_block => return at + 1,
                Kind::Symbol("}") => depth -= 1,
                Kind::Symbol(";") if depth == 0 => return at + 1,
                _ => {}
            }
            at += 1;
        }
    }

    /// A `def` of this name, or else a theory. `-` and `_` count as the same.
    pub fn item(&self, name: &str) -> Option<usize> {
        let same = |(a, b): (u8, u8)| a == b || matches!((a, b), (b'-', b'_') | (b'_', b'-'));
        let is_named = |item: &Item| item.name.len() == name.len() && item.name.bytes().zip(name.bytes()).all(same);
        let find = |kind| self.items.iter().position(|item| item.kind == kind && is_named(item));
        find(ItemKind::Def).or_else(|| find(ItemKind::Theory))
    }

    /// Whether the item may be a `def` or a finished predicate: a theory with `ensures`, and with no outputs.
    pub fn is_callable(&self, index: usize) -> bool {
        let Item { kind, body, .. } = self.items[index];
        let statement_starts = |word: &str| {
            (body..self.statement_end(body, true))
                .any(|at| self.token(at + 1).is(word) && ["{", "}", ";"].iter().any(|end| self.token(at).is(end)))
        };
        kind == ItemKind::Def || statement_starts("ensures") && !statement_starts("out") && !statement_starts("inout")
    }

    pub fn error(&self, mistake: Mistake, span: Span) -> Box<TheoryError> {
        TheoryError::new(mistake, &self.name, &self.source.text, span)
    }

    pub fn expected(&self, what: &str, at: usize) -> Box<TheoryError> {
        let Token { kind, span } = self.token(at);
        let found = match kind {
            Kind::End => "the end of the text".to_string(),
            _ => format!("`{}`", self.source.text[span.start..span.end].chars().take(40).collect::<String>()),
        };
        self.error(Mistake::Expected { expected: what.into(), found }, *span)
    }
}
