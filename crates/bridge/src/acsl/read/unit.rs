//! The declarations of a preprocessed file: types, logic, and functions with their contracts. Bodies are passed over.

use logic::{Name, Place, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use syntax::Mistake;

use super::annotations::{Overload, Written, is_contract};
use super::lexer::{Lexeme, Token};
use super::parser::{Parsed, Parser};
use super::types::{CType, Declared, Types};
use crate::read::Refusal;

/// A prototype, or a definition.
pub struct CFunction {
    pub name: Name,
    pub place: Place,
    /// Where its declaration starts.
    pub start: usize,
    /// Each comment that holds a part of its contract.
    pub annotations: Vec<Span>,
    pub has_requires: bool,
    pub has_ensures: bool,
    pub signature: Parsed<(Vec<Declared>, CType)>,
    pub clauses: Parsed<Vec<Written>>,
}

#[derive(Default)]
pub struct Unit {
    pub functions: Vec<CFunction>,
    pub logic: Vec<Overload>,
    /// Every word outside the bodies and parameters of functions, which a new definition must not be called.
    pub names: FxHashSet<Name>,
    by_name: FxHashMap<Name, Vec<usize>>,
    types: Types,
}

/// An annotation, with its `Open` and its `Close`.
type Annotation<'t> = &'t [Token];

impl Unit {
    pub fn of(mut tokens: &[Token]) -> Parsed<Unit> {
        let (mut unit, mut contract) = (Unit::default(), Vec::new());
        while let Some(first) = tokens.first() {
            let length = match tokens {
                _ if first.lexeme == Lexeme::Open => annotation_length(tokens),
                [_, language, brace, ..] if first.is("extern") && language.is("\"C\"") && brace.is("{") => 3,
                _ if first.is("}") => 1,
                _ => declaration_length(tokens)?,
            };
            let item;
            (item, tokens) = tokens.split_at(length);
            match item {
                [_, inside @ .., _] if first.lexeme == Lexeme::Open && is_contract(inside) => contract.push(item),
                [_, inside @ .., close] if first.lexeme == Lexeme::Open => {
                    for overload in Parser::new(inside, &unit.types, &close.place).overloads() {
                        unit.names.insert(overload.name.clone());
                        unit.by_name.entry(overload.name.clone()).or_default().push(unit.logic.len());
                        unit.logic.push(overload);
                    }
                }
                _ => unit.declare(item, &std::mem::take(&mut contract)),
            }
        }
        Ok(unit)
    }

    /// The indices in `logic` of those with this name.
    pub fn overloads(&self, name: &str) -> &[usize] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    fn declare(&mut self, tokens: &[Token], contract: &[Annotation]) {
        let Some(last) = tokens.last() else { return };
        let mut parser = Parser::new(tokens, &self.types, &last.place);
        let (mut outermost, mut function) = (Vec::<&Token>::new(), None);
        while let Some(token) = parser.token().filter(|token| !token.is("=")) {
            let named = outermost.last().filter(|name| name.lexeme == Lexeme::Word && !name.text.starts_with("__a"));
            function = function.or(named.copied().filter(|_| token.is("(") && parser.ahead(1) != "*"));
            outermost.push(token);
            parser.skip();
        }
        let words = || outermost.iter().filter(|token| token.lexeme == Lexeme::Word);
        self.names.extend(words().map(|word| word.text.clone()));
        let whole = || Parser::new(tokens, &self.types, &last.place);
        let mut types = Vec::new();
        if let Some([_, tag, _]) = outermost.windows(3).find(|three| three[0].is("struct") && three[2].is("{")) {
            types.push((format!("struct {}", tag.text).into(), whole().base_type().map(|(ty, _)| ty)));
        }
        if tokens[0].is("typedef") {
            let mut parser = whole();
            match parser.base_type().and_then(|base| parser.list(";", |p| p.declarator(&base))) {
                Ok(all) => types.extend(all.into_iter().map(|declared| (declared.name, Ok(declared.ty)))),
                Err(why) => types.extend(words().skip(2).last().map(|name| (name.text.clone(), Err(why)))),
            }
        } else if let Some(name) = function {
            let function = self.function(name, tokens, contract);
            self.functions.push(function);
        }
        self.types.extend(types);
    }

    fn function(&self, name: &Token, tokens: &[Token], contract: &[Annotation]) -> CFunction {
        let mut parser = Parser::new(tokens, &self.types, &name.place);
        let signature = parser.base_type().and_then(|(base, _)| {
            let result = parser.pointers(&base)?;
            if matches!(result, CType::Pointer(_)) {
                return parser.unsupported("a result that is a pointer", parser.at - 1);
            }
            Ok((parser.expect(&name.text).and_then(|()| parser.parameters())?, result))
        });
        let mut behavior = 0;
        let mut clauses_of = |annotation: &Annotation| {
            let close = annotation.len() - 1;
            Parser::new(&annotation[1..close], &self.types, &annotation[close].place).clauses(&mut behavior)
        };
        let clauses = contract.iter().map(&mut clauses_of).collect::<Parsed<Vec<_>>>();
        let has = |keyword: &str| contract.iter().any(|annotation| annotation.iter().any(|token| token.is(keyword)));
        let span = |annotation: &Annotation| annotation[0].place.span.to(annotation[annotation.len() - 1].place.span);
        let is_beside = std::sync::Arc::ptr_eq(&tokens[0].place.source, &name.place.source);
        CFunction {
            name: name.text.clone(),
            place: name.place.clone(),
            start: if is_beside { &tokens[0] } else { name }.place.span.start,
            annotations: contract.iter().map(span).collect(),
            has_requires: has("requires"),
            has_ensures: has("ensures"),
            signature,
            clauses: clauses.map(|all| all.into_iter().flatten().collect()),
        }
    }
}

fn annotation_length(tokens: &[Token]) -> usize {
    tokens.iter().position(|token| token.lexeme == Lexeme::Close).map_or(tokens.len(), |close| close + 1)
}

/// Up to its `;`, or the end of its body. A macro that was never defined may lack both, so an annotation ends it too.
fn declaration_length(tokens: &[Token]) -> Parsed<usize> {
    let (mut at, mut open, mut is_body) = (0, Vec::new(), false);
    while let Some(token) = tokens.get(at) {
        match &*token.text {
            _ if token.lexeme == Lexeme::Open && open.is_empty() => return Ok(at),
            _ if token.lexeme == Lexeme::Open => at += annotation_length(&tokens[at..]) - 1,
            ";" if open.is_empty() => return Ok(at + 1),
            "{" => {
                is_body |= open.is_empty() && at > 0 && tokens[at - 1].is(")");
                open.push(token);
            }
            "}" if open.pop().is_none() || open.is_empty() && is_body => return Ok(at + 1),
            _ => {}
        }
        at += 1;
    }
    open.pop().map_or(Ok(tokens.len()), |brace| Err(Refusal::new(Mistake::Unclosed("brace"), &brace.place)))
}
