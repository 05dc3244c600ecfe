//! The built-in library: the `def`s in `specs/library`, which every theory can call.

use std::sync::LazyLock;

use include_dir::{Dir, include_dir};

use super::parse::File;

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/specs/library");

/// Marks a library file among a theory's sources. No path that a user writes starts this way.
const PREFIX: &str = "<library>/";

pub struct Entry {
    pub name: String,
    /// The comment above the definition.
    pub summary: String,
    /// The definition as written, from `def` to `;`.
    pub definition: String,
    key: String,
}

pub fn entries() -> &'static [Entry] {
    static ENTRIES: LazyLock<Vec<Entry>> = LazyLock::new(|| {
        let mut entries = Vec::new();
        for file in FILES.files() {
            let (key, text) = (format!("{PREFIX}{}", file.path().display()), file.contents_utf8().unwrap_or(""));
            let Ok(outline) = File::outline(&key, text) else { continue };
            for item in &outline.items {
                let start = text[..item.span.start].rfind('\n').map_or(0, |at| at + 1);
                let end = outline.token(outline.statement_end(item.body) - 1).span.end;
                let mut comment: Vec<&str> =
                    text[..start].lines().rev().map_while(|line| line.strip_prefix("// ")).collect();
                comment.reverse();
                let (name, definition) = (item.name.clone(), text[start..end].to_string());
                entries.push(Entry { name, summary: comment.join(" "), definition, key: key.clone() });
            }
        }
        entries
    });
    &ENTRIES
}

pub(super) fn is_key(key: &str) -> bool {
    key.starts_with(PREFIX)
}

/// The key of the file that defines `name`.
pub(super) fn key_of(name: &str) -> Option<String> {
    let name = name.replace('-', "_");
    entries().iter().find(|entry| entry.name == name).map(|entry| entry.key.clone())
}

pub(super) fn text(key: &str) -> Option<&'static str> {
    FILES.get_file(key.strip_prefix(PREFIX)?)?.contents_utf8()
}
