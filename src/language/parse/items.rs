//! A file's outline: where each `use`, `def` and `theory` starts. Bodies are parsed when they are needed.

use super::Parsed;
use crate::language::lexer::{Kind, Token, tokens};
use crate::language::{Mistake, Span, TheoryError};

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
    pub text: String,
    tokens: Vec<Token>,
    pub uses: Vec<(String, Span)>,
    pub items: Vec<Item>,
}

impl File {
    /// Tokens only, for text that is not a whole file.
    pub fn fragment(name: &str, text: &str) -> Parsed<File> {
        let tokens = tokens(text).map_err(|(mistake, span)| TheoryError::new(mistake, name, text, span))?;
        Ok(File { name: name.into(), text: text.into(), tokens, uses: Vec::new(), items: Vec::new() })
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
            at = file.statement_end(body);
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
            name.push_str(&self.text[next.span.start..next.span.end]);
            (span, at) = (span.to(next.span), at + 2);
        }
        Some((name, span, at + 1))
    }

    /// The token after the `;` or the `{ }` block that ends the statement at `at`.
    pub fn statement_end(&self, mut at: usize) -> usize {
        let mut depth = 0;
        loop {
            match self.token(at).kind {
                Kind::End => return at,
                Kind::Symbol("{") => depth += 1,
                Kind::Symbol("}") if depth == 0 => return at,
                Kind::Symbol("}") if depth == 1 => return at + 1,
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

    pub fn error(&self, mistake: Mistake, span: Span) -> Box<TheoryError> {
        TheoryError::new(mistake, &self.name, &self.text, span)
    }

    pub fn expected(&self, what: &str, at: usize) -> Box<TheoryError> {
        let Token { kind, span } = self.token(at);
        let found = match kind {
            Kind::End => "the end of the text".to_string(),
            _ => format!("`{}`", self.text[span.start..span.end].chars().take(40).collect::<String>()),
        };
        self.error(Mistake::Expected { expected: what.into(), found }, *span)
    }
}
