//! Files as people save them, and text that is safe to show. Every file is read through here.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ReadError {
    /// `cause` is the system's message, since `io::Error` cannot be copied.
    #[error("cannot read {name}: {cause}")]
    System { name: String, cause: String },
    #[error("{name} is larger than the limit of {} MiB", .limit >> 20)]
    TooLarge { name: String, limit: u64 },
    #[error("cannot read {name}: {cause}")]
    Encoding { name: String, cause: DecodeError },
    #[error("cannot read {0}: it is not among the files that this theory came with")]
    NotKept(String),
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum DecodeError {
    #[error("it is UTF-32; save it as UTF-8")]
    Utf32,
    #[error("it starts as {0} but is not valid; save it as UTF-8")]
    Invalid(&'static str),
    #[error("it holds NUL bytes, so it is not a text file")]
    Binary,
}

/// The decoded text of a file of at most `limit` bytes.
pub fn read(path: &Path, limit: u64) -> Result<String, ReadError> {
    let bytes = read_bytes(path, limit)?;
    decode(&bytes).map_err(|cause| ReadError::Encoding { name: printable(&path.display().to_string()), cause })
}

pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, ReadError> {
    let name = printable(&path.display().to_string());
    let mut bytes = Vec::new();
    match std::fs::File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)) {
        Err(error) => Err(ReadError::System { name, cause: error.to_string() }),
        Ok(length) if length as u64 > limit => Err(ReadError::TooLarge { name, limit }),
        Ok(_) => Ok(bytes),
    }
}

/// UTF-8, UTF-16 or Windows-1252, with every kind of line end made `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    let (_, text) = decode_exactly(bytes)?;
    Ok(without_marks(&text).1.replace("\r\n", "\n").replace('\r', "\n"))
}

/// The byte-order mark, the text itself, and the end-of-file mark of DOS.
pub fn without_marks(text: &str) -> (&str, &str, &str) {
    let rest = text.trim_start_matches('\u{feff}');
    let (body, after) = rest.split_at(rest.trim_end_matches('\u{1a}').len());
    (&text[..text.len() - rest.len()], body, after)
}

/// `None` if the encoding lacks a character.
pub fn encode(encoding: &'static Encoding, text: &str) -> Option<Vec<u8>> {
    // `encoding_rs` reads UTF-16 and does not write it.
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Some(text.encode_utf16().flat_map(bytes).collect());
    }
    let (bytes, _, is_lossy) = encoding.encode(text);
    (!is_lossy).then(|| bytes.into())
}

/// With its marks and line ends as they are, so that `encode` gives the same bytes again.
pub fn decode_exactly(bytes: &[u8]) -> Result<(&'static Encoding, String), DecodeError> {
    if bytes.starts_with(&[0xff, 0xfe, 0, 0]) || bytes.starts_with(&[0, 0, 0xfe, 0xff]) {
        return Err(DecodeError::Utf32);
    }
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|byte| **byte == 0).count();
    let (encoding, _) = Encoding::for_bom(bytes).unwrap_or_else(|| match std::str::from_utf8(bytes) {
        _ if zeros(1) > bytes.len() / 4 => (UTF_16LE, 0),
        _ if zeros(0) > bytes.len() / 4 => (UTF_16BE, 0),
        Ok(_) => (UTF_8, 0),
        Err(_) => (WINDOWS_1252, 0),
    });
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(bytes) else {
        return Err(DecodeError::Invalid(encoding.name()));
    };
    if text.contains('\0') {
        return Err(DecodeError::Binary);
    }
    Ok((encoding, text.into()))
}

/// A Markdown page with all but its theories blanked, byte for byte. `None` if no fence in it holds one.
pub fn unfenced(page: &str) -> Option<String> {
    let (mut code, mut lines) = (String::new(), page.split_inclusive('\n'));
    let blank = |text: &str| text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect::<String>();
    while let Some(opening) = lines.next() {
        code += &blank(opening);
        let Some(fence) = ["```", "~~~"].into_iter().find(|fence| opening.trim_start().starts_with(fence)) else {
            continue;
        };
        let inside: Vec<&str> = lines.clone().take_while(|line| !line.trim_start().starts_with(fence)).collect();
        let has = |word: &str| inside.iter().any(|line| line.trim_start().starts_with(word));
        let language = opening.trim().trim_start_matches(['`', '~']).split_whitespace().next().unwrap_or("");
        let is_ours = has("theory ") || ["", "spec", "text"].contains(&language) && (has("def ") || has("use \""));
        code += &if is_ours { inside.concat() } else { blank(&inside.concat()) };
        code.extend(lines.nth(inside.len()).map(blank));
    }
    Some(code).filter(|code| !code.trim().is_empty())
}

/// The keyboard character that a typographic one stands for, as when text is pasted from a PDF.
pub fn plain(c: char) -> char {
    match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' | '\u{ff0d}' => '-',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{201c}' | '\u{201d}' => '"',
        '\u{200b}' | '\u{2060}' | '\u{feff}' => ' ',
        '\n' => c,
        _ if c.is_whitespace() => ' ',
        _ => c,
    }
}

/// One line with nothing that a terminal would act on. Each character stays one character.
pub fn printable(text: &str) -> String {
    let safe = |c: char| match c {
        '\t' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}' => '?',
        _ if c.is_control() => '?',
        _ => c,
    };
    text.chars().map(safe).collect()
}

/// `printable`, keeping the line ends.
pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}
