//! Terms as noun phrases. Arithmetic stays in symbols, which read better than words.

use logic::{Binder, Domain, Form, Op, Sort, Term};

use super::clauses::{Shape, clause};
use super::normal::{is_size_of, shifted};
use super::{folds, spoken};

/// How far a phrase seems to go on, which decides where it needs brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Reach {
    /// "x + 1", "the length of a"
    Phrase,
    /// "a followed by b"
    Joined,
    /// It ends in a clause, which would take in whatever came next: "the number of x for which ..."
    Open,
}

pub struct Noun {
    pub text: String,
    pub reach: Reach,
}

impl Noun {
    pub fn new(reach: Reach, text: impl Into<String>) -> Noun {
        Noun { text: text.into(), reach }
    }

    /// In a place that takes phrases up to this reach.
    pub fn within(self, most: Reach) -> String {
        if self.reach > most { format!("({})", self.text) } else { self.text }
    }
}

/// `e` where words follow it, or where they come before it and could be taken to end early.
pub fn phrase(e: &Term) -> String {
    noun(e).within(Reach::Phrase)
}

/// `words`, with one of `terms` for each `{}`.
pub fn filled(words: &str, terms: &[Term]) -> Noun {
    let mut pieces = words.split("{}");
    let mut text = pieces.next().unwrap_or_default().to_string();
    for (term, after) in terms.iter().zip(pieces) {
        let part = phrase(term);
        // "x + y divided by z"
        let is_split = text.is_empty() && !after.is_empty() && term.op().is_some_and(is_infix_arithmetic);
        let is_confusing = is_split || !after.is_empty() && part.contains(" and ") && !part.starts_with('(');
        text += &if is_confusing { format!("({part}){after}") } else { part + after };
    }
    Noun::new(if words.starts_with("{}") { Reach::Joined } else { Reach::Phrase }, text)
}

fn is_infix_arithmetic(op: Op) -> bool {
    matches!(op, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod)
}

pub fn noun(e: &Term) -> Noun {
    if let Some(fold) = folds::noun(e) {
        return fold;
    }
    match (e.form(), e.binder()) {
        (Form::Var(var), _) if var.old => Noun::new(Reach::Phrase, format!("the original {}", spoken(&var.name))),
        (Form::Var(var), _) => Noun::new(Reach::Phrase, spoken(&var.name)),
        (Form::Local(name), _) => Noun::new(Reach::Phrase, spoken(name)),
        _ if e.sort().is_bool() && !is_notation(e) => {
            Noun::new(Reach::Open, format!("the truth of whether {}", clause(e).within(Shape::Open)))
        }
        (Form::Apply(Op::If, _), _) => cases(e),
        // An option is described as "an integer or none", and none holds another.
        (Form::Apply(Op::Some, [value]), _) => noun(value),
        (_, Some(Binder { name, domain: Domain::Value(value), body, .. })) => {
            let text = format!("{}, where {} is {}", noun(body).within(Reach::Joined), spoken(name), noun(value).text);
            Noun::new(Reach::Open, text)
        }
        (Form::Apply(op, operands), _) => match worded(op, operands) {
            Some((words, operands)) => filled(words, &operands),
            None => Noun::new(Reach::Phrase, in_symbols(e)),
        },
        _ => Noun::new(Reach::Phrase, in_symbols(e)),
    }
}

/// "0 if x is negative, 255 if x is greater than 255, and x otherwise"
fn cases(whole: &Term) -> Noun {
    if let Some(search) = folds::position_or_default(whole) {
        return search;
    }
    let (mut rest, mut parts) = (whole, Vec::new());
    while let Some([test, then, otherwise]) = rest.operands(Op::If) {
        parts.push(format!("{} if {}", noun(then).within(Reach::Joined), clause(test).within(Shape::Open)));
        rest = otherwise;
    }
    Noun::new(Reach::Open, format!("{}, and otherwise {}", parts.join(", or else "), noun(rest).within(Reach::Joined)))
}

/// The words for an operator, and the terms that go in them. `None` for one that stays in symbols.
fn worded(op: Op, operands: &[Term]) -> Option<(&'static str, Vec<Term>)> {
    let first = operands.first()?;
    let of_first = |words| Some((words, vec![first.clone()]));
    let (is_text, is_array) = (first.sort().is_string(), first.sort().is_array());
    let words = match (op, operands) {
        (Op::Cell, [_, at]) if at.is_int(0) => {
            return of_first(if is_text { "the first character of {}" } else { "the first element of {}" });
        }
        (Op::Cell, [_, at]) if is_size_of(&shifted(at, 1), first) => {
            return of_first(if is_text { "the last character of {}" } else { "the last element of {}" });
        }
        (Op::Cell, _) if !is_notation(first) => "the element of {} at position {}",
        (Op::Lookup, _) if !is_notation(first) => "the value in {} for the key {}",
        (Op::Size, _) if first.var().is_some_and(|var| var.keeps_size()) => {
            return Some(("the length of {}", vec![first.as_requirement()]));
        }
        (Op::Size, _) if is_array => "the length of {}",
        (Op::Size, _) => "the size of {}",
        (Op::Sum, _) => "the sum of the elements of {}",
        (Op::Product, _) => "the product of the elements of {}",
        (Op::Least, _) => "the smallest element of {}",
        (Op::Greatest, _) => "the largest element of {}",
        (Op::Count, [cells, wanted]) => {
            return Some(("the number of occurrences of {} in {}", vec![wanted.clone(), cells.clone()]));
        }
        (Op::Abs, _) => "the absolute value of {}",
        (Op::Min, _) => "the smaller of {} and {}",
        (Op::Max, _) => "the larger of {} and {}",
        (Op::Quot, _) => "{} divided by {} with the quotient rounded towards zero",
        (Op::Rem, _) => "the remainder of {} by {} with the quotient rounded towards zero",
        (Op::Gcd, _) => "the greatest common divisor of {} and {}",
        (Op::Shl, _) => "{} shifted left by {} bits",
        (Op::Shr, _) => "{} shifted right by {} bits",
        (Op::BitAnd, _) => "the bitwise AND of {} and {}",
        (Op::BitOr, _) => "the bitwise OR of {} and {}",
        (Op::BitXor, _) => "the bitwise XOR of {} and {}",
        (Op::Slice, _) => "the part of {} from position {} to just before position {}",
        (Op::Drop, _) => "the part of {} from position {} on",
        (Op::Take, _) => "the part of {} before position {}",
        (Op::Concat, _) => "{} followed by {}",
        (Op::Update, _) => "{} with position {} set to {}",
        (Op::Reverse, _) => "the reverse of {}",
        (Op::Sort, _) => "{} sorted in ascending order",
        (Op::Flatten, _) => "the rows of {} joined end to end",
        (Op::ToSet | Op::ToMap, _) if first.op() == Some(Op::ArrayOf) => return None,
        (Op::ToSet, _) => "the set of the elements of {}",
        (Op::ToMultiset, _) => "the multiset of the elements of {}",
        (Op::ToMap, _) => "the map that has the last entry in {} for each key",
        (Op::Union, _) => "the union of {} and {}",
        (Op::Merge, _) => "{} together with {}",
        (Op::Intersection, _) => "the intersection of {} and {}",
        (Op::Difference, _) if matches!(first.sort(), Sort::Set(_)) => "{} without the elements of {}",
        (Op::Difference, _) => "{} with one occurrence removed for each in {}",
        (Op::Store, _) => "{} with the key {} set to {}",
        (Op::Keys, _) => "the set of the keys of {}",
        (Op::Values, _) => "the set of the values of {}",
        (Op::Unwrap, _) => "the value inside {}",
        _ => return None,
    };
    Some((words, operands.to_vec()))
}

/// Whether any programmer reads it at a glance, inside arithmetic.
fn is_notation(e: &Term) -> bool {
    use Op::*;
    match e.form() {
        Form::Apply(Neg | Add | Sub | Mul | Div | Mod | ArrayOf | TupleOf | Some | Field(_), _) => true,
        Form::Apply(Cell | Lookup | Size | Unwrap | Slice | Drop | Take, operands)
        | Form::Apply(Abs | Min | Max | Pow | Gcd | Sum | Product | Least | Greatest, operands) => {
            operands.iter().all(is_notation)
        }
        Form::Apply(..) | Form::Bind(_) | Form::Quantified(_) => false,
        _ => true,
    }
}

/// As the theory language writes it, but with words in brackets for each part that is no such notation.
pub fn in_symbols(e: &Term) -> String {
    fn with_words(e: &Term) -> Term {
        let is_braces = matches!(e.op(), Some(Op::ToSet | Op::ToMap));
        e.map_children(&mut |part| match is_notation(part) || is_braces {
            true => with_words(part),
            false => Term::local_of(&format!("({})", noun(part).text).into(), part.sort().clone()),
        })
    }
    with_words(e).to_string()
}
