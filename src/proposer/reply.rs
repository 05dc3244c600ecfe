//! The candidates in a reply: theories in Markdown fences, with any prose around them.

use logic::Theory;
use syntax::Sources;

/// Each is tried against every answer, so one reply may not bring too many.
const MOST_CANDIDATES: usize = 16;

#[derive(Default)]
pub struct Candidates {
    pub texts: Vec<String>,
    /// Why each of the others is passed over.
    pub complaints: Vec<String>,
}

pub fn has_fence(text: &str) -> bool {
    text.lines().any(|line| fence(line).is_some())
}

/// A reply with no fence is taken whole.
pub fn candidates(sources: &Sources, theory: &Theory, reply: &str) -> Candidates {
    let blocks = if has_fence(reply) { fenced(reply) } else { vec![reply.to_string()] };
    let mut found = Candidates::default();
    for (number, block) in (1..).zip(blocks.iter().take(MOST_CANDIDATES)) {
        match learn::check_hint(sources, theory, block) {
            Ok(()) => found.texts.push(block.trim().into()),
            Err(cause) => found.complaints.push(format!("candidate {number} is passed over: {cause}")),
        }
    }
    if blocks.len() > MOST_CANDIDATES {
        found.complaints.push(format!("only the first {MOST_CANDIDATES} of {} candidates are read", blocks.len()));
    }
    found
}

/// The run of backticks or tildes that `line` starts with.
fn fence(line: &str) -> Option<&str> {
    let line = line.trim_start();
    let mark = line.chars().next().filter(|c| matches!(c, '`' | '~'))?;
    Some(&line[..line.len() - line.trim_start_matches(mark).len()]).filter(|run| run.len() >= 3)
}

/// A fence that is never closed, as in a reply that was cut short, runs to the end.
fn fenced(reply: &str) -> Vec<String> {
    let (mut lines, mut blocks) = (reply.lines(), Vec::new());
    while let Some(opening) = lines.find_map(fence) {
        let inside = lines.by_ref().take_while(|line| !fence(line).is_some_and(|run| run.starts_with(opening)));
        blocks.push(inside.collect::<Vec<_>>().join("\n"));
    }
    blocks
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(reply: &str) -> Candidates {
        let mut sources = Sources::from_text("t.spec", "def twice(int n) = 2 * n;\ntheory t { in nat x; out int r; }");
        let theory = sources.load().unwrap();
        candidates(&sources, &theory, reply)
    }

    #[test]
    fn fences_of_any_kind_are_found_among_prose() {
        let reply = "Two readings.\r\n```spec\r\nensures r == x;\r\n```\r\nOr:\n  ~~~~\nensures r == twice(x)\n  ~~~~\n\
                     ```\ntheory other { out int r; in int x; ensures r > x; }";
        let found = read(reply);
        assert_eq!(found.complaints, [""; 0]);
        assert_eq!(found.texts.len(), 3);
        assert_eq!(found.texts[..2], ["ensures r == x;", "ensures r == twice(x)"]);
    }

    #[test]
    fn each_unusable_candidate_is_reported_with_its_cause() {
        for (block, cause) in [
            ("requires x > 0;\nensures r == y;", "hint:2:"),
            ("theory t { in nat x; out int s; ensures s == x; }", "lacks `int r`"),
            ("theory t { in nat x, y; out int r; ensures r == x; }", "also has `y`"),
            ("theory t { in nat x; out int r; }", "no `requires` or `ensures`"),
            ("use \"other.spec\"; theory t { in nat x; out int r; ensures r == x; }", "other.spec"),
        ] {
            let found = read(&format!("```\nensures r == 0;\n```\n```\n{block}\n```"));
            assert_eq!(found.texts, ["ensures r == 0;"]);
            assert!(
                found.complaints[0].starts_with("candidate 2 ") && found.complaints[0].contains(cause),
                "{:?}",
                found.complaints
            );
        }
    }
}
