//! Choices that change an export's names or signatures.

use std::str::FromStr;

#[derive(Clone, Debug, Default, clap::Args)]
pub struct ExportOptions {
    /// Start each name that the export defines with WORD, so that several exports fit in one file
    #[arg(long, value_name = "WORD")]
    pub prefix: Option<Prefix>,
    /// With `--to acsl`: write an array of unknown size to the caller's buffer, and allocate nothing
    #[arg(long)]
    pub buffers: bool,
}

/// A word that can start a name in every target.
#[derive(Clone, Debug)]
pub struct Prefix(String);

#[derive(Debug, thiserror::Error)]
#[error("a prefix starts with a letter from a to z, and goes on with those, digits and single underscores")]
pub struct NotAPrefix;

impl FromStr for Prefix {
    type Err = NotAPrefix;

    fn from_str(text: &str) -> Result<Prefix, NotAPrefix> {
        let word = text.strip_suffix('_').unwrap_or(text);
        let is_part =
            |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_lowercase() || c.is_ascii_digit());
        let is_word = word.starts_with(|c: char| c.is_ascii_lowercase()) && word.split('_').all(is_part);
        if is_word { Ok(Prefix(word.into())) } else { Err(NotAPrefix) }
    }
}

impl Prefix {
    /// In the style of `name`, which lints check: `old_len`, `_old_div`, `OldMemo`, `OLD_KNOWN`.
    pub(crate) fn before(&self, name: &str) -> String {
        let (word, rest) = (&self.0, name.trim_start_matches('_'));
        let underscores = &name[..name.len() - rest.len()];
        let capitalised = |part: &str| part[..1].to_uppercase() + &part[1..];
        match (rest.starts_with(char::is_uppercase), rest.contains(char::is_lowercase)) {
            (false, _) => format!("{underscores}{word}_{rest}"),
            (true, false) => format!("{underscores}{}_{rest}", word.to_uppercase()),
            (true, true) => format!("{underscores}{}{rest}", word.split('_').map(capitalised).collect::<String>()),
        }
    }
}
