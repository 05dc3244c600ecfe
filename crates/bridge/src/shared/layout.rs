//! Breaking a long formula into lines, at its loosest operators first.

use pretty::{DocAllocator, RcAllocator, RcDoc};

const WIDTH: usize = 100;
/// Deeper operands stay on one line, since their indentation would take half of it.
pub const MOST_LEVELS: usize = 11;

/// Where a line may break, in every infix target, loosest first. The operator starts the new line.
const OPERATORS: [&[&str]; 7] =
    [&[" for "], &[" <==> "], &[" else ", " ? ", " : "], &[" ==> "], &[" || ", " or "], &[" && ", " and "], &[" if "]];

/// `formula`, which starts at about column `indent`, with its later lines indented that far or further.
pub fn wrapped(formula: &str, indent: usize) -> String {
    rendered(grouped(formula, 0), indent)
}

/// The text of `doc`, which starts at `column`.
pub fn rendered(doc: RcDoc, column: usize) -> String {
    RcDoc::text(" ".repeat(column)).append(hanging(doc)).pretty(WIDTH).to_string().split_off(column)
}

/// `doc`, with its later lines indented from the column at which it starts.
pub fn hanging(doc: RcDoc) -> RcDoc {
    RcAllocator.nil().append(doc).align().into_doc()
}

/// The operands of the loosest operator in `text`, which go on one line, or else on a line each.
fn grouped(text: &str, level: usize) -> RcDoc<'_> {
    let breaks = if level < MOST_LEVELS { breaks(text) } else { Vec::new() };
    let Some(loosest) = breaks.iter().map(|(tightness, _)| *tightness).min() else { return RcDoc::text(text) };
    let ends = breaks.iter().filter(|(tightness, _)| *tightness == loosest).map(|(_, at)| *at).chain([text.len()]);
    let mut start = 0;
    let operands = ends.map(|end| grouped(text[std::mem::replace(&mut start, end)..end].trim_start(), level + 1));
    let is_outermost = level == 0 && loosest.0 == 0;
    RcDoc::intersperse(operands, RcDoc::line()).nest(if is_outermost { 0 } else { 4 }).group()
}

/// Each operator's bracket depth and rank, and its offset.
pub fn breaks(text: &str) -> Vec<((isize, usize), usize)> {
    let (mut breaks, mut depth, mut quote) = (Vec::new(), 0, None);
    let mut chars = text.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' if quote.is_some() => drop(chars.next()),
            _ if quote.is_some() => quote = quote.filter(|open| *open != c),
            '\'' | '"' => quote = Some(c),
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth -= 1,
            ' ' => {
                let rank = OPERATORS.iter().position(|alike| alike.iter().any(|word| text[at..].starts_with(word)));
                breaks.extend(rank.map(|rank| ((depth, rank), at)));
            }
            _ => {}
        }
    }
    breaks
}
