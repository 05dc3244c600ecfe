//! Users' text in messages, and quotes in users' files.

use std::path::Path;

use syntax::text;

/// A path as it may be shown on a terminal.
pub fn shown(path: &Path) -> String {
    text::printable(&path.display().to_string())
}

/// The start of a text that may be long, for a message.
pub fn excerpt(source: &str) -> String {
    let end = source.char_indices().nth(60).map_or(source.len(), |(at, _)| at);
    text::printable(&source[..end]) + if end < source.len() { "..." } else { "" }
}

/// RON or JSON with the typographic spaces, dashes and quotes outside its strings and characters made plain.
pub fn plain_outside_strings(source: &str) -> String {
    let (mut opening, mut escaped) = (None, false);
    let convert = |(at, c): (usize, char)| {
        let plain = text::plain(c);
        // RON's `'"'` opens no string, and its `'−'` is no minus sign.
        let is_character = || source[..at].ends_with('\'') && source[at + c.len_utf8()..].starts_with('\'');
        match opening {
            _ if c == '\n' => (opening, escaped) = (None, false),
            None if is_character() => return c,
            None => opening = (plain == '"').then_some(c),
            Some(quote) if !escaped && (c == '"' || (quote != '"' && plain == '"')) => opening = None,
            Some(_) => {
                escaped = !escaped && c == '\\';
                return c;
            }
        }
        plain
    };
    source.char_indices().map(convert).collect()
}
