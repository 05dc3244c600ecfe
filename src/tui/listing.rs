//! The user's own source files and their functions, for the start screen. Listing a file never runs it.

use std::fs;
use std::path::{Path, PathBuf};

use bridge::{Language, Refusal};
use check::SourceContract;
use logic::{Theory, limits};
use syntax::text;

use super::chores::Checked;
use crate::source::{Opened, SourceError};

const MOST_FILES: usize = 200;

pub struct ListedFunction {
    /// What `--function` or `--python` takes for it.
    pub label: String,
    pub line: usize,
    pub doc: String,
    /// Its first lines, as they stand in the file.
    pub excerpt: String,
    pub contract: Contract,
}

pub enum Contract {
    /// With what `check` found, once it has run.
    Written(Box<Theory>, SourceContract, Option<Checked>),
    /// It has no `ensures`.
    Missing,
    Unread(Refusal),
    Python,
}

fn is_python(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "py")
}

/// Those in `folder` and in its `src`, by name.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let within = |folder: PathBuf| {
        let entries = fs::read_dir(Path::new(".").join(&folder)).into_iter().flatten().flatten();
        let names = entries.map(|entry| entry.file_name()).filter(|name| !name.as_encoded_bytes().starts_with(b"."));
        let mut paths: Vec<PathBuf> = names.map(|name| folder.join(name)).collect();
        paths.retain(|path| (Language::of(path).is_some() || is_python(path)) && path.is_file());
        paths.sort();
        paths
    };
    [folder.into(), folder.join("src")].into_iter().flat_map(within).take(MOST_FILES).collect()
}

pub fn functions(path: &Path) -> Result<Vec<ListedFunction>, SourceError> {
    if is_python(path) {
        return Ok(python_functions(&text::read(path, limits::THEORY_BYTES)?));
    }
    let opened = Opened::new(path, &[])?;
    let listed = |function: &bridge::Function| {
        let contract = match opened.file.theory(function) {
            Err(refusal) => Contract::Unread(refusal),
            Ok(_) if !function.has_ensures => Contract::Missing,
            Ok(theory) => {
                let source = SourceContract { constant_quantifiers: opened.file.constant_quantifiers(function) };
                Contract::Written(theory.into(), source, None)
            }
        };
        let line = function.place.position().0;
        let excerpt = excerpt(&function.place.source.text, line);
        ListedFunction { label: opened.label(function), line, doc: function.doc.clone(), excerpt, contract }
    };
    Ok(opened.file.functions().map(listed).collect())
}

fn excerpt(text: &str, line: usize) -> String {
    let lines = text.lines().skip(line.saturating_sub(1)).take(12).take_while(|line| !line.trim().is_empty());
    lines.collect::<Vec<_>>().join("\n")
}

/// Each `def` at the left margin, outside a long string.
fn python_functions(text: &str) -> Vec<ListedFunction> {
    let (mut functions, mut open_quotes) = (Vec::new(), None);
    for (line, code) in (1..).zip(text.lines()) {
        if let Some((name, _)) =
            code.strip_prefix("def ").and_then(|rest| rest.split_once('(')).filter(|_| open_quotes.is_none())
        {
            let (label, excerpt) = (name.trim().into(), excerpt(text, line));
            functions.push(ListedFunction { label, line, doc: String::new(), excerpt, contract: Contract::Python });
        }
        for quotes in ["\"\"\"", "'''"].into_iter().filter(|quotes| code.matches(quotes).count() % 2 == 1) {
            open_quotes = open_quotes.map_or(Some(quotes), |open| (open != quotes).then_some(open));
        }
    }
    functions
}
