//! SMT-LIB text to S-expressions.

use crate::Mistake;
use crate::text::plain;
use logic::limits::{DIGITS, NESTING};
use logic::{Int, Span};

pub type Placed<T> = Result<T, (Mistake, Span)>;

pub enum Form {
    /// Without its bars, if it had any.
    Symbol(String),
    /// With its colon.
    Keyword(String),
    Number(Int),
    /// A literal of a sort that theories do not have, and what to call it.
    Foreign(&'static str),
    List(Vec<Sexp>),
}

pub struct Sexp {
    pub form: Form,
    pub span: Span,
}

impl Sexp {
    pub fn symbol(&self) -> Option<&str> {
        if let Form::Symbol(symbol) = &self.form { Some(symbol) } else { None }
    }

    pub fn items(&self) -> Option<&[Sexp]> {
        if let Form::List(items) = &self.form { Some(items) } else { None }
    }

    pub fn is_keyword(&self, wanted: &str) -> bool {
        matches!(&self.form, Form::Keyword(keyword) if keyword == wanted)
    }

    /// The symbol that a list starts with, and the rest.
    pub fn application(&self) -> Option<(&str, &[Sexp])> {
        let (head, rest) = self.items()?.split_first()?;
        Some((head.symbol()?, rest))
    }
}

pub fn parse(text: &str) -> Placed<Vec<Sexp>> {
    // The lists that are open, each with its bracket and the items before it.
    let mut open: Vec<(Span, Vec<Sexp>)> = Vec::new();
    let (mut items, mut start) = (Vec::new(), 0);
    while let Some(first) = text[start..].chars().next() {
        let (rest, mut span) = (&text[start..], Span { start, end: start + first.len_utf8() });
        match plain(first) {
            ' ' | '\n' => {}
            ';' => span.end = start + rest.find('\n').unwrap_or(rest.len()),
            '(' if open.len() >= NESTING => {
                return Err((Mistake::Limit { what: "levels of nesting", limit: NESTING }, span));
            }
            '(' => open.push((span, std::mem::take(&mut items))),
            ')' => {
                let (opening, before) = open.pop().ok_or((Mistake::Character(')'), span))?;
                let form = Form::List(std::mem::replace(&mut items, before));
                let list = Sexp { form, span: opening.to(span) };
                // A solver reads no further, so what follows may be anything.
                if open.is_empty() && matches!(list.application(), Some(("exit", []))) {
                    break;
                }
                items.push(list);
            }
            _ => {
                let (form, length) = atom(rest).map_err(|mistake| (mistake, span))?;
                span.end = start + length;
                items.push(Sexp { form, span });
            }
        }
        start = span.end;
    }
    open.first().map_or(Ok(items), |(opening, _)| Err((Mistake::Unclosed("bracket"), *opening)))
}

/// The atom at the start of `rest`, and its length.
fn atom(rest: &str) -> Result<(Form, usize), Mistake> {
    if let Some(inside) = rest.strip_prefix('|') {
        let length = inside.find('|').ok_or(Mistake::Unclosed("quoted symbol"))?;
        return Ok((Form::Symbol(inside[..length].into()), length + 2));
    }
    if let Some(inside) = rest.strip_prefix('"') {
        // A doubled quote inside a string reads as two strings in a row, which does no harm.
        return Ok((Form::Foreign("a string literal"), inside.find('"').ok_or(Mistake::Unclosed("quote"))? + 2));
    }
    let length = rest.find(|c| "|\"".contains(c) || " \n();".contains(plain(c))).unwrap_or(rest.len());
    let word: String = rest[..length].chars().map(plain).collect();
    // `-1` is not standard, but solvers take it.
    let digits = word.strip_prefix('-').unwrap_or(&word);
    let form = if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        Form::Number(word.parse().map_err(|_| Mistake::Limit { what: "digits", limit: DIGITS })?)
    } else if digits.starts_with(|c: char| c.is_ascii_digit()) {
        Form::Foreign("a number that is not an integer")
    } else if word.starts_with('#') {
        Form::Foreign("a bit-vector literal")
    } else if word.starts_with(':') {
        Form::Keyword(word)
    } else {
        Form::Symbol(word)
    };
    Ok((form, length))
}
