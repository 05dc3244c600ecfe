//! Breaking a long formula into lines, at its loosest operators first.

pub const WIDTH: usize = 100;

/// Where a line may break, in every infix target, loosest first. The operator starts the new line.
const OPERATORS: [&[&str]; 7] =
    [&[" for "], &[" <==> "], &[" else ", " ? ", " : "], &[" ==> "], &[" || ", " or "], &[" && ", " and "], &[" if "]];

/// `formula`, which starts at about column `indent`, with its later lines indented that far or further.
pub fn wrapped(formula: &str, indent: usize) -> String {
    folded(formula, indent, true)
}

fn folded(text: &str, indent: usize, is_whole: bool) -> String {
    let breaks = if indent + text.len() > WIDTH && indent < WIDTH / 2 { breaks(text) } else { Vec::new() };
    let Some(loosest) = breaks.iter().map(|(tightness, _)| *tightness).min() else { return text.into() };
    let indent = if is_whole && loosest.0 == 0 { indent } else { indent + 4 };
    let ends = breaks.iter().filter(|(tightness, _)| *tightness == loosest).map(|(_, at)| *at).chain([text.len()]);
    let mut start = 0;
    let lines = ends.map(|end| folded(text[std::mem::replace(&mut start, end)..end].trim_start(), indent, false));
    lines.collect::<Vec<_>>().join(&format!("\n{}", " ".repeat(indent)))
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
