//! Numbers as programmers write them: `2**31 - 1`, `0xFF` and `i32::MAX`.

use logic::{Int, Sort, Value};
use syntax::text::plain;
use syntax::{ValueError, parse_value};

use super::{TypingError, literal};

/// A number this near to a limit, or to a power of two, is named after it.
const NEAR: i64 = 2;
/// Smaller powers of two are known by sight.
const LEAST_NAMED_POWER: u32 = 15;
const MOST_POWERS: usize = 16;

fn beside(name: String, anchor: &Int, n: &Int) -> Option<String> {
    match n.minus(anchor).small().filter(|offset| (-NEAR..=NEAR).contains(offset))? {
        0 => Some(name),
        offset => Some(format!("{name}{offset:+}")),
    }
}

/// `i32::MAX` or `i8::MIN+1`, if `n` is at or near a limit of `sort`.
pub fn limit_name(n: &Int, sort: &Sort) -> Option<String> {
    let limits = [("MAX", sort.most()), ("MIN", sort.least().filter(Int::is_negative))];
    limits.into_iter().find_map(|(name, limit)| beside(format!("{sort}::{name}"), &limit?, n))
}

/// `2**31-1`, if `n` is at or near a large power of two.
pub fn power_name(n: &Int) -> Option<String> {
    let bits = u32::try_from(n.abs().bits()).ok().filter(|bits| *bits >= LEAST_NAMED_POWER)?;
    [bits - 1, bits].into_iter().find_map(|exponent| match Int::power_of_two(exponent) {
        power if n.is_negative() => beside(format!("-2**{exponent}"), &power.negated(), n),
        power => beside(format!("2**{exponent}"), &power, n),
    })
}

pub fn one(text: &str, sort: &Sort) -> Result<Value, TypingError> {
    let text: String = text.chars().map(plain).collect();
    let text = text.trim();
    if let Ok(number) = text.parse() {
        return Ok(Value::Int(number));
    }
    let is_list = text.split([' ', ',']).all(|word| word.is_empty() || word.parse::<Int>().is_ok());
    if is_list && !text.contains(" -") {
        return Err(TypingError::Number);
    }
    let term = with_pow(with_limits(text, sort)?.replace("**", "^"));
    match term.map(|term| parse_value(&term, &Sort::Int)) {
        Some(Ok(value)) => Ok(value),
        Some(Err(cause @ ValueError::Halt(_))) => Err(cause.into()),
        _ => Err(TypingError::Word(text.into())),
    }
}

/// With spaces between, `4 -1` is two numbers. So that a missing space is no subtraction, `4-1` is refused.
pub fn several(text: &str, sort: &Sort) -> Result<Vec<Value>, TypingError> {
    let text: String = text.chars().map(plain).collect();
    let is_operator = |word: &str| ["+", "-", "*", "**", "^"].contains(&word);
    let mut values = Vec::new();
    for part in literal::split(literal::without_brackets(&text).trim_start_matches('['), &[',']) {
        for words in literal::split(part, &[' ']).chunk_by(|left, right| is_operator(left) || is_operator(right)) {
            let cell = words.join(" ");
            if cell.parse::<Int>().is_err() && cell.chars().all(|c| c.is_ascii_digit() || c == '-') {
                return Err(TypingError::Word(cell));
            }
            values.push(one(&cell, sort)?);
        }
    }
    Ok(values)
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_:".contains(c)
}

fn with_limits(text: &str, sort: &Sort) -> Result<String, TypingError> {
    let mut replaced = String::new();
    for piece in text.split_inclusive(|c| !is_in_word(c)) {
        let word = piece.trim_end_matches(|c| !is_in_word(c));
        let (owner, name) =
            word.split_once("::").map_or((Some(sort.clone()), word), |(owner, name)| (Sort::named(owner), name));
        match (owner, name) {
            (Some(owner), "MAX" | "MIN") => {
                let limit = if name == "MAX" { owner.most() } else { owner.least() };
                replaced += &format!("({}){}", limit.ok_or(TypingError::NoLimit(owner))?, &piece[word.len()..]);
            }
            _ => replaced += piece,
        }
    }
    Ok(replaced)
}

/// Each `x^y` as `pow(x, y)`, from the right.
fn with_pow(mut text: String) -> Option<String> {
    for _ in 0..MOST_POWERS {
        let Some((left, right)) = text.rsplit_once('^') else { return Some(text) };
        let (left, right) = (left.trim_end(), right.trim_start());
        let (before, base) = left.split_at(left.len() - operand_length(left.chars().rev(), ')', '('));
        let (exponent, after) = right.split_at(operand_length(right.chars(), '(', ')'));
        text = format!("{before}pow({base}, {exponent}){after}");
    }
    None
}

/// Of the number, call or bracket that `characters` start with.
fn operand_length(characters: impl Iterator<Item = char>, opening: char, closing: char) -> usize {
    let mut depth = 0;
    let belongs = |c: &char| {
        let is_inside = depth > 0;
        depth += i32::from(*c == opening) - i32::from(*c == closing);
        is_inside || *c == opening || is_in_word(*c)
    };
    characters.take_while(belongs).map(char::len_utf8).sum()
}
