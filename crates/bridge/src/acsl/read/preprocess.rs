//! C's preprocessor: included files, conditions and macros. As in Frama-C, macros are expanded in annotations too.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use logic::{Int, Name, Place, Source, limits};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Mistake;

use super::lexer::{Lexeme, Token, lex};
use super::parser::{Parsed, Parser};
use super::standard;
use super::types::Types;
use crate::read::Refusal;
use crate::read::tree::too_deep;

/// Tokens to look at for one file, in all that it includes and all that its macros give.
const MOST_TOKENS: usize = 1_500_000;
/// The deepest nesting of `#include`s, and of macros in macros.
const MOST_LEVELS: usize = 64;

struct Macro {
    parameters: Option<Vec<Name>>,
    body: Vec<Token>,
}

/// An `#if` that has not met its `#endif`.
struct Condition {
    is_active: bool,
    /// Whether a branch has been taken, or none may be.
    is_decided: bool,
}

struct Preprocessor<'a> {
    folders: &'a [PathBuf],
    /// The parent of the first file's folder, and its subfolders. They are listed when first needed.
    neighbours: Option<Vec<PathBuf>>,
    first: &'a Path,
    macros: FxHashMap<Name, Rc<Macro>>,
    files: FxHashMap<PathBuf, Rc<[Token]>>,
    found: FxHashMap<(PathBuf, Name), Option<PathBuf>>,
    /// The files with `#pragma once`.
    once: FxHashSet<PathBuf>,
    seen: usize,
    output: Vec<Token>,
}

/// An included file that cannot be found or read is passed over, and so refuses only the contracts that need it.
pub fn preprocessed(tokens: &[Token], path: &Path, folders: &[PathBuf]) -> Parsed<Vec<Token>> {
    let (neighbours, macros, files, found, once, seen, output) = Default::default();
    let mut this = Preprocessor { folders, neighbours, first: path, macros, files, found, once, seen, output };
    let built_in = Arc::new(Source { name: "the standard headers".into(), text: standard::macros() });
    this.file(&lex(&built_in)?.tokens, Path::new(""), 0)?;
    this.file(tokens, path, 0)?;
    Ok(this.output)
}

impl Preprocessor<'_> {
    fn spend(&mut self, tokens: usize, place: &Place) -> Parsed<()> {
        self.seen += tokens;
        let limit = Mistake::Limit { what: "tokens, with includes and macros written out", limit: MOST_TOKENS };
        if self.seen > MOST_TOKENS { Err(Refusal::new(limit, place)) } else { Ok(()) }
    }

    fn file(&mut self, mut tokens: &[Token], path: &Path, depth: usize) -> Parsed<()> {
        let mut conditions: Vec<Condition> = Vec::new();
        while let Some(first) = tokens.first() {
            let is_directive = first.lexeme == Lexeme::Directive;
            let stop = if is_directive { Lexeme::DirectiveEnd } else { Lexeme::Directive };
            let (run, rest) = tokens.split_at(tokens.iter().position(|t| t.lexeme == stop).unwrap_or(tokens.len()));
            tokens = rest.get(usize::from(is_directive)..).unwrap_or_default();
            self.spend(run.len(), &first.place)?;
            let is_active = conditions.last().is_none_or(|condition| condition.is_active);
            match run {
                _ if !is_directive && is_active => {
                    let expanded = self.expanded(run, &mut Vec::new(), 0)?;
                    self.output.extend(expanded);
                }
                [_, word, line @ ..] if is_directive => match &*word.text {
                    "if" | "ifdef" | "ifndef" => {
                        let holds = is_active && self.holds(word, line)?;
                        conditions.push(Condition { is_active: holds, is_decided: holds || !is_active });
                    }
                    "elif" | "else" => {
                        if let Some(condition) = conditions.last_mut() {
                            condition.is_active = !condition.is_decided && self.holds(word, line)?;
                            condition.is_decided |= condition.is_active;
                        }
                    }
                    "endif" => drop(conditions.pop()),
                    _ if is_active => self.directive(word, line, path, depth)?,
                    _ => {}
                },
                _ => {}
            }
        }
        Ok(())
    }

    fn directive(&mut self, word: &Token, line: &[Token], path: &Path, depth: usize) -> Parsed<()> {
        match (&*word.text, line) {
            ("define", [name, rest @ ..]) => drop(self.macros.insert(name.text.clone(), defined(name, rest).into())),
            ("undef", [name]) => drop(self.macros.remove(&name.text)),
            ("pragma", [once]) if once.is("once") => self.once.extend(path.canonicalize()),
            ("include", [first, ..]) => {
                let written: String = line.iter().map(|token| &*token.text).collect();
                let Some((path, tokens)) = self.included(&written, path, &first.place)? else { return Ok(()) };
                if depth >= MOST_LEVELS {
                    let limit = Mistake::Limit { what: "levels of included files", limit: MOST_LEVELS };
                    return Err(Refusal::new(limit, &first.place));
                }
                self.file(&tokens, &path, depth + 1)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn included(&mut self, written: &str, from: &Path, place: &Place) -> Parsed<Option<(PathBuf, Rc<[Token]>)>> {
        let key = (from.with_file_name(""), Name::from(written));
        if !self.found.contains_key(&key) {
            let limit = Mistake::Limit { what: "different `#include`s", limit: 10 * limits::FILES };
            if self.found.len() >= 10 * limits::FILES {
                return Err(Refusal::new(limit, place));
            }
            let path = self.find(written, &key.0);
            self.found.insert(key.clone(), path);
        }
        let Some(path) = self.found[&key].clone() else { return Ok(None) };
        let Some(real) = path.canonicalize().ok().filter(|real| !self.once.contains(real)) else { return Ok(None) };
        if !self.files.contains_key(&real) {
            if self.files.len() >= limits::FILES {
                return Err(Refusal::new(Mistake::Limit { what: "included files", limit: limits::FILES }, place));
            }
            let text = syntax::text::read(&path, limits::THEORY_BYTES).unwrap_or_default();
            let tokens = lex(&Source { name: path.display().to_string(), text }.into()).unwrap_or_default().tokens;
            self.files.insert(real.clone(), tokens.into());
        }
        Ok(Some((path, self.files[&real].clone())))
    }

    fn find(&mut self, written: &str, beside: &Path) -> Option<PathBuf> {
        let name = written.trim_matches(['"', '<', '>']);
        if standard::HEADERS.split_whitespace().any(|header| name.strip_suffix(".h") == Some(header)) {
            return None;
        }
        let in_folder = |folder: &PathBuf| Some(folder.join(name)).filter(|path| path.is_file());
        let beside = written.starts_with('"').then(|| beside.to_path_buf());
        beside.iter().chain(self.folders).find_map(in_folder).or_else(|| {
            let neighbours = self.neighbours.get_or_insert_with(|| neighbours(self.first));
            beside.and_then(|_| neighbours.iter().find_map(in_folder))
        })
    }

    fn holds(&mut self, word: &Token, line: &[Token]) -> Parsed<bool> {
        let is_defined = |token: Option<&Token>| token.is_some_and(|name| self.macros.contains_key(&name.text));
        let number =
            |truth: bool, token: &Token| Token { lexeme: Lexeme::Number(i64::from(truth).into()), ..token.clone() };
        match &*word.text {
            "else" => return Ok(true),
            "ifdef" | "ifndef" => return Ok(is_defined(line.first()) == word.is("ifdef")),
            _ => {}
        }
        let (mut tested, mut at) = (Vec::new(), 0);
        while let Some(token) = line.get(at) {
            let brackets = usize::from(line.get(at + 1).is_some_and(|next| next.is("(")));
            let is_test = token.is("defined");
            tested.push(if is_test { number(is_defined(line.get(at + 1 + brackets)), token) } else { token.clone() });
            at += if is_test { 2 + 2 * brackets } else { 1 };
        }
        let mut tokens = self.expanded(&tested, &mut Vec::new(), 0)?;
        // A name that is no macro counts as 0.
        for token in tokens.iter_mut().filter(|token| token.lexeme == Lexeme::Word) {
            *token = number(token.is("true"), token);
        }
        let types = Types::default();
        let mut parser = Parser::new(&tokens, &types, &word.place);
        parser.chains = false;
        // `__has_include(x)` and its like ask about a compiler, and there is none.
        let value = parser.expression().ok().and_then(|condition| condition.constant());
        Ok(value.is_some_and(|value| value != Int::ZERO))
    }

    /// What a macro gives has the place of its use. The `active` ones are being expanded, and stay as they are.
    fn expanded(&mut self, mut tokens: &[Token], active: &mut Vec<Name>, depth: usize) -> Parsed<Vec<Token>> {
        let mut output = Vec::new();
        while let Some((token, rest)) = tokens.split_first() {
            tokens = rest;
            let known = self.macros.get(&token.text).filter(|_| token.lexeme == Lexeme::Word).cloned();
            let Some(known) = known.filter(|_| !active.contains(&token.text)) else {
                output.push(token.clone());
                continue;
            };
            if depth >= MOST_LEVELS {
                return Err(Refusal::new(too_deep(), &token.place));
            }
            let (mut place, mut values) = (token.place.clone(), Vec::new());
            if let Some(parameters) = &known.parameters {
                let (given, length) = arguments(rest);
                self.spend(length, &place)?;
                let Some(given) = given.filter(|given| given.len() == parameters.len().max(1)) else {
                    output.push(token.clone());
                    continue;
                };
                (place.span, tokens) = (place.span.to(rest[length - 1].place.span), &rest[length..]);
                for (name, value) in parameters.iter().zip(given) {
                    values.push((name, self.expanded(value, active, depth + 1)?));
                }
            }
            let mut body = Vec::new();
            for part in &known.body {
                let value = values.iter().find(|(name, _)| **name == part.text);
                let parts = value.map_or(std::slice::from_ref(part), |(_, value)| value);
                self.spend(parts.len() + values.len(), &place)?;
                body.extend(parts.iter().map(|part| Token { place: place.clone(), ..part.clone() }));
            }
            active.push(token.text.clone());
            output.extend(self.expanded(&body, active, depth + 1)?);
            active.pop();
        }
        Ok(output)
    }
}

fn defined(name: &Token, rest: &[Token]) -> Macro {
    let takes_arguments = rest.first().is_some_and(|next| next.is("(") && next.place.span.start == name.place.span.end);
    match rest.iter().position(|token| token.is(")")).filter(|_| takes_arguments) {
        Some(close) => {
            let names = rest[..close].iter().filter(|token| token.lexeme == Lexeme::Word);
            Macro { parameters: Some(names.map(|name| name.text.clone()).collect()), body: rest[close + 1..].into() }
        }
        None => Macro { parameters: None, body: rest.into() },
    }
}

/// The arguments between the brackets that `tokens` start with, if they do, and how many tokens that took to see.
fn arguments(tokens: &[Token]) -> (Option<Vec<&[Token]>>, usize) {
    let (mut given, mut start, mut depth) = (Vec::new(), 1, 0);
    for (at, token) in tokens.iter().enumerate() {
        match &*token.text {
            "(" => depth += 1,
            _ if depth == 0 => return (None, 0),
            "," | ")" if depth == 1 => {
                given.push(&tokens[std::mem::replace(&mut start, at + 1)..at]);
                if token.is(")") {
                    return (Some(given), at + 1);
                }
            }
            ")" => depth -= 1,
            _ => {}
        }
    }
    (None, tokens.len())
}

fn neighbours(file: &Path) -> Vec<PathBuf> {
    let parent = file.with_file_name("..");
    let entries = parent.read_dir().into_iter().flatten().flatten();
    let mut folders: Vec<PathBuf> = entries.map(|entry| entry.path()).filter(|path| path.is_dir()).collect();
    folders.sort();
    folders.truncate(limits::FILES);
    [vec![parent], folders].concat()
}
