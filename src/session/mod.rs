//! The answer history, undo, and the files that hold answers and results.

mod atomic;
mod format;
mod history;
pub mod json;
mod result;
mod splice;
mod store;

#[cfg(test)]
mod tests;

pub use history::Session;
pub use json::answers_as_tests;
pub use result::write_result;
pub use store::{Store, Summary, recent};

use crate::language::text;

/// A path as it may be shown on a terminal.
pub fn shown(path: &std::path::Path) -> String {
    text::printable(&path.display().to_string())
}

/// RON or JSON with the typographic spaces, dashes and quotes outside its strings made plain.
fn plain_outside_strings(source: &str) -> String {
    let (mut opening, mut escaped) = (None, false);
    let convert = |c: char| {
        let plain = text::plain(c);
        match opening {
            _ if c == '\n' => (opening, escaped) = (None, false),
            None => opening = (plain == '"').then_some(c),
            Some(quote) if !escaped && (c == '"' || (quote != '"' && plain == '"')) => opening = None,
            Some(_) => {
                escaped = !escaped && c == '\\';
                return c;
            }
        }
        plain
    };
    source.chars().map(convert).collect()
}
