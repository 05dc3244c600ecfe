//! Putting a result into the text of its theory, so that comments, layout and unchanged lines stay.

use std::ops::Range;

use logic::{Specification, Term, Theory};
use syntax::Sources;
use syntax::text::{plain, unfenced};

/// The text of `sources`, which gave `old`, changed to give `result`. `None` if they differ in more than the
/// specification, the status and added clauses. The new text is loaded and compared, so it is never subtly wrong.
pub fn updated(sources: &Sources, old: &Theory, result: &Theory) -> Option<String> {
    let text = sources.text();
    let (code, comments) = without_comments(unfenced(text).as_deref().unwrap_or(text));
    let (statements, end) = last_theory(&code)?;
    let (was, now) = (&old.specification, &result.specification);
    let (mut requires, mut ensures) = (was.requires.iter(), was.ensures.iter());
    let mut new = String::new();
    let mut done = 0;
    for statement in statements {
        let stays = match first_word(&code[statement.clone()]) {
            "requires" => has(&now.requires, requires.next()?),
            "ensures" => has(&now.ensures, ensures.next()?),
            word => word != "status",
        };
        if !stays {
            new += &text[done..statement.start];
            let inside = comments.iter().filter(|comment| statement.contains(&comment.start));
            inside.for_each(|comment| new += &format!("{}\n  ", &text[comment.clone()]));
            done = statement.end + text[statement.end..].find(|c| c != ' ').unwrap_or(0);
            if text[done..].starts_with('\n') {
                new.truncate(new.trim_end_matches([' ', '\t']).len());
                done += usize::from(new.ends_with('\n'));
            }
        }
    }
    new += &text[done..end];
    new = format!("{}\n{}{}", new.trim_end(), additions(old, result), &text[end..]);
    let known = old.defs();
    let defs = result.defs().into_iter().filter(|def| known.iter().all(|known| known.name != def.name));
    let with_defs = defs.fold(new.clone(), |text, def| format!("{}\n\n{def}\n", text.trim_end()));
    [new, with_defs].into_iter().find(|text| sources.with_text(text).load().is_ok_and(|got| same(&got, result)))
}

/// The statements that `result` has and `old` lacks.
fn additions(old: &Theory, result: &Theory) -> String {
    let added = |was: &[Term], now: &[Term]| now.iter().filter(|line| !has(was, line)).cloned().collect();
    let (was, now) = (&old.specification, &result.specification);
    let extra = Theory {
        declarations: Vec::new(),
        vocabulary: added(&old.vocabulary, &result.vocabulary),
        specification: Specification {
            requires: added(&was.requires, &now.requires),
            ensures: added(&was.ensures, &now.ensures),
        },
        status: result.status,
        holds_up_to: result.holds_up_to,
        ..Theory::default()
    };
    let text = extra.to_string();
    let body = text.lines().skip_while(|line| !line.starts_with("theory ")).filter(|line| line.starts_with(' '));
    body.map(|line| format!("{line}\n")).collect()
}

fn has(lines: &[Term], line: &Term) -> bool {
    let line = line.to_string();
    lines.iter().any(|other| other.to_string() == line)
}

/// Equal but for the order of lines.
fn same(a: &Theory, b: &Theory) -> bool {
    let lines = |theory: &Theory| {
        let mut lines: Vec<String> = theory.to_string().lines().map(String::from).collect();
        lines.sort();
        lines.dedup();
        lines
    };
    a.declarations == b.declarations
        && a.defs().iter().all(|def| b.defs().iter().any(|other| other.to_string() == def.to_string()))
        && lines(a) == lines(b)
}

/// `text` with its comments and quoted text blanked, byte for byte, and the places of the comments.
fn without_comments(text: &str) -> (String, Vec<Range<usize>>) {
    let (mut code, mut comments) = (String::new(), Vec::new());
    while let Some(first) = text[code.len()..].chars().next() {
        let rest = &text[code.len()..];
        let mut escaped = false;
        let closes = |c: char| {
            let is_plain = !escaped;
            escaped = is_plain && c == '\\';
            is_plain && c == first
        };
        let blank = match first {
            '/' if rest.starts_with("//") => rest.find('\n').or(Some(rest.len())),
            '/' if rest.starts_with("/*") => rest[2..].find("*/").map(|at| at + 4),
            '"' | '\'' => rest[1..].find(closes).map(|at| at + 2),
            _ => None,
        };
        match blank {
            Some(length) => {
                comments.extend((first == '/').then_some(code.len()..code.len() + length));
                code += &" ".repeat(length);
            }
            None => code.push(first),
        }
    }
    (code, comments)
}

fn first_word(code: &str) -> &str {
    code.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("")
}

/// The statements of the last theory, and the place of its closing brace.
fn last_theory(code: &str) -> Option<(Vec<Range<usize>>, usize)> {
    let theory =
        statements(code, 0..code.len()).into_iter().rfind(|item| first_word(&code[item.clone()]) == "theory")?;
    let body = theory.start + code[theory.clone()].find('{')? + 1..theory.end - 1;
    Some((statements(code, body.clone()), body.end))
}

/// Each ends with a semicolon or with its block. In a formula, braces are a set or a map, and end nothing.
fn statements(code: &str, within: Range<usize>) -> Vec<Range<usize>> {
    let (mut statements, mut depth, mut start) = (Vec::new(), 0, None);
    for (at, c) in code[within.clone()].char_indices().filter(|(_, c)| plain(*c) != ' ' && *c != '\n') {
        let (first, end) = (*start.get_or_insert(within.start + at), within.start + at + 1);
        depth += i32::from(c == '{') - i32::from(c == '}');
        let has_block = || !["def", "assume", "requires", "ensures", "bool"].contains(&first_word(&code[first..]));
        if depth == 0 && (c == ';' || c == '}' && has_block()) {
            statements.push(first..end);
            start = None;
        }
    }
    statements
}
