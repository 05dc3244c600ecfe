//! The examples in README.md and docs/. Each page gets its own copy of specs/, sessions/ and examples/.
//!
//! - A `spec` block must load, at the top of the copy or in specs/. It is saved as NAME.spec, after its last theory.
//! - Any block with a file name after its language, as in `csv cases.csv`, is saved under that name.
//! - In a `console` block, each `$ ` line is run with no terminal. The lines under it are all of its output, with or
//!   without standard error. `...` stands for text within one line, such as a count that depends on the version of Z3.
//! - Such a command must exit with 0, unless it ends with a comment such as `# exits with 1`.
//! - Commands that need a terminal or the checkout belong in an `sh` block, which is not run.

use std::fs;
use std::path::PathBuf;

use crate::place::{Place, files_under, repository};

struct Block {
    line: usize,
    language: String,
    file: Option<String>,
    text: String,
}

fn blocks(page: &str) -> Vec<Block> {
    let mut lines = page.lines().zip(1..);
    let mut blocks = Vec::new();
    while let Some((opening, line)) = lines.find(|(line, _)| line.trim_start().starts_with("```")) {
        let (indent, info) = opening.split_once("```").unwrap();
        let inside = lines.by_ref().take_while(|(line, _)| line.trim() != "```");
        let text = inside.map(|(line, _)| format!("{}\n", line.strip_prefix(indent).unwrap_or(line))).collect();
        let mut words = info.split_whitespace().map(String::from);
        blocks.push(Block { line, language: words.next().unwrap_or_default(), file: words.next(), text });
    }
    blocks
}

fn fault_in_spec(place: &Place, block: &Block) -> Option<String> {
    let theory = block.text.lines().rev().find_map(|line| line.strip_prefix("theory ")?.split([' ', '{']).next());
    let file = block.file.clone().unwrap_or(format!("{}.spec", theory.unwrap_or("definitions")));
    place.write(&file, &block.text);
    let error = place.load_error(&file)?;
    place.write("specs/from-the-docs.spec", &block.text);
    place.load_error("specs/from-the-docs.spec").and(Some(error))
}

fn fault_in_console(place: &Place, block: &Block) -> Option<String> {
    let text = format!("\n{}", block.text.replace("\\\n", ""));
    if !text.starts_with("\n$ ") {
        return Some("a console block starts with `$ `".into());
    }
    let (mut moves, mut faults) = (String::new(), Vec::new());
    for example in text.split("\n$ ").skip(1) {
        let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
        if command.starts_with("cd ") {
            moves += &format!("{command} || exit 2\n");
            continue;
        }
        let run = place.run(&format!("{moves}{command}"));
        let status = command.rsplit_once("# exits with ").map_or(Some(0), |(_, status)| status.parse().ok());
        // Progress comes before the report, and a last note after it.
        let cuts = run.stderr.match_indices('\n').map(|(at, _)| at + 1).chain([0]);
        let mut outputs = cuts.map(|at| [&run.stderr[..at], &run.stdout, &run.stderr[at..]].concat());
        let is_shown = matches(expected, &run.stdout) || outputs.any(|output| matches(expected, &output));
        if run.status != status || !is_shown {
            faults.push(format!(
                "$ {command}\nexpected:\n{expected}\ngot {:?}:\n{}{}",
                run.status, run.stderr, run.stdout
            ));
        }
    }
    (!faults.is_empty()).then(|| faults.join("\n"))
}

fn matches(pattern: &str, output: &str) -> bool {
    let [patterns, lines] = [pattern, output].map(|text| text.trim().lines().map(str::trim_end).collect::<Vec<_>>());
    patterns.len() == lines.len() && patterns.iter().zip(lines).all(|(pattern, line)| matches_line(pattern, line))
}

fn matches_line(pattern: &str, line: &str) -> bool {
    let pieces: Vec<&str> = pattern.split("...").collect();
    let [first, middle @ .., last] = &pieces[..] else { return pattern == line };
    let rest = line.strip_prefix(first).and_then(|rest| rest.strip_suffix(last));
    rest.and_then(|rest| middle.iter().try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1))).is_some()
}

fn faults_in(page: &str) -> Vec<String> {
    let place = Place::with_shipped_files();
    let check = |block: &Block| {
        let fault = match (block.language.as_str(), &block.file) {
            ("spec", _) => fault_in_spec(&place, block),
            ("console", _) => fault_in_console(&place, block),
            (_, file) => {
                file.iter().for_each(|file| place.write(file, &block.text));
                None
            }
        };
        fault.map(|fault| format!("line {}: {fault}", block.line))
    };
    blocks(page).iter().filter_map(check).collect()
}

#[test]
fn every_example_in_the_docs_works() {
    let pages =
        files_under("docs").into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    let faults = |path: PathBuf| {
        let faults = faults_in(&fs::read_to_string(repository().join(&path)).unwrap());
        faults.into_iter().map(move |fault| format!("{}, {fault}", path.display()))
    };
    let faults: Vec<String> = pages.chain(["README.md".into()]).flat_map(faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_wrong_example_is_found() {
    for (block, is_right) in [
        ("spec\ntheory t { int x; ensures x > 0; }", true),
        ("spec\ntheory t { int x; ensures y > 0; }", false),
        ("spec\ndef p(int x) = y > 0;", false),
        ("console\n$ specwright --version\nspecwright ... (Z3 ...)", true),
        ("console\n$ specwright --version\nspecwright ... (cvc5 ...)", false),
        ("console\n$ specwright --version\nspecwright", false),
        ("console\n$ specwright --version", false),
        ("console\n$ seq 3\n1\n...", false),
        ("console\n$ false", false),
        ("console\n$ false  # exits with 1", true),
        ("console\n$ true  # exits with 1", false),
        ("console\n$ cd specs\n$ ls eina.spec\neina.spec", true),
    ] {
        assert_eq!(faults_in(&format!("```{block}\n```\n")).is_empty(), is_right, "{block}");
    }
}
