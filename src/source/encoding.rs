//! Saving a changed text as its file was saved: the same encoding and marks, and each line with its own end.

use similar::{Algorithm, DiffTag, capture_diff_slices};
use syntax::text;

/// The bytes of a file that held `saved`, and is to read as `new`. `None` if its encoding lacks a character.
pub fn saved_like(saved: &[u8], new: &str) -> Option<Vec<u8>> {
    let (encoding, exact) = text::decode_exactly(saved).ok()?;
    let (before, body, after) = text::without_marks(&exact);
    let (old, new) = (lines(body), lines(new));
    let [old_texts, new_texts] =
        [&old, &new].map(|lines| lines.iter().map(|(text, end)| (*text, end.is_empty())).collect::<Vec<_>>());
    let mut result = String::from(before);
    for change in capture_diff_slices(Algorithm::Myers, &old_texts, &new_texts) {
        let (tag, was, now) = change.as_tag_tuple();
        if tag == DiffTag::Equal {
            old[was].iter().for_each(|(text, end)| result.extend([*text, *end]));
            continue;
        }
        let nearest = old.iter().take(was.start + 1).rev().map(|(_, end)| *end).find(|end| !end.is_empty());
        for (text, end) in &new[now] {
            result.extend([*text, nearest.filter(|_| !end.is_empty()).unwrap_or(end)]);
        }
    }
    text::encode(encoding, &(result + after))
}

/// Each line and its end, which the last may lack.
fn lines(mut text: &str) -> Vec<(&str, &str)> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        let (end, rest) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) });
        lines.push((line, end));
        text = rest;
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_changed_lines_get_new_bytes() {
        let cases: [(&[u8], &str, &[u8]); 6] = [
            (b"a\r\nb\nc\rd", "a\nx\nb\nc\nd", b"a\r\nx\nb\nc\rd"),
            (b"a\r\nb", "a\nb\nc", b"a\r\nb\r\nc"),
            (b"\xef\xbb\xbfa\r\nb\r\n\x1a", "x\nb\n", b"\xef\xbb\xbfx\r\nb\r\n\x1a"),
            (b"caf\xe9\x81\nb\n", "café\u{81}\né\n", b"caf\xe9\x81\n\xe9\n"),
            (b"\xfe\xff\0a\0\r\0\n", "a\nb\n", b"\xfe\xff\0a\0\r\0\n\0b\0\r\0\n"),
            (b"a\0\n\0", "b\n", b"b\0\n\0"),
        ];
        for (saved, new, expected) in cases {
            assert_eq!(saved_like(saved, new).as_deref(), Some(expected), "{new:?}");
        }
        assert_eq!(saved_like(b"caf\xe9\n", "café\nλ\n"), None);
    }
}
