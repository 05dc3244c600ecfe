//! The user's own Dafny, C and Rust files, for the command line and the screen alike.
//!
//! [`Opened`] reads one and makes a theory of a function in it. [`Rewrite`] puts a result back.

mod encoding;
mod origin;
mod rewrite;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use bridge::{Function, Language, Refusal, SourceFile};
use logic::{Theory, limits};
use session::shown;
use syntax::text::{self, ReadError, printable};
use syntax::{Sources, TheoryError, nearest};

pub use self::encoding::saved_like;
use self::origin::Origin;
pub use self::origin::place_of_origin;
pub use self::rewrite::{Rewrite, WriteBackError, is_write_back};

/// Names in a message, before "and N more".
const MOST_LISTED: usize = 8;

#[derive(Debug, thiserror::Error)]
pub enum SourceError {
    #[error(transparent)]
    Read(#[from] ReadError),
    #[error("{}", Box::<TheoryError>::from(.0.clone()))]
    Unread(#[from] Refusal),
    #[error("{0} is not a Dafny, C or Rust file")]
    Language(String),
    #[error("{0} has no method or function that can take a contract")]
    NoFunctions(String),
    #[error("{file} has no function called `{name}`; {advice}")]
    NoSuchFunction { file: String, name: String, advice: String },
    #[error("{file} has several functions; choose one with --function: {names}")]
    Several { file: String, names: String },
    #[error("the contract of `{name}` cannot be kept in a session: {}", .cause.mistake)]
    Unprintable { name: String, cause: Box<TheoryError> },
}

/// A source file, as it was when it was read.
pub struct Opened {
    path: PathBuf,
    include_folders: Vec<PathBuf>,
    bytes: Vec<u8>,
    text: String,
    pub file: SourceFile,
}

impl Opened {
    pub fn new(path: &Path, include_folders: &[PathBuf]) -> Result<Opened, SourceError> {
        let language = Language::of(path).ok_or_else(|| SourceError::Language(shown(path)))?;
        let bytes = text::read_bytes(path, limits::THEORY_BYTES)?;
        let text = text::decode(&bytes).map_err(|cause| ReadError::Encoding { name: shown(path), cause })?;
        let file = SourceFile::read(language, path, &text, include_folders)?;
        Ok(Opened { path: path.into(), include_folders: include_folders.into(), bytes, text, file })
    }

    /// What `--function` takes for it: its name, with `:LINE` if another function has that name too.
    pub fn label(&self, function: &Function) -> String {
        match self.namesakes(&function.name).nth(1) {
            None => function.name.clone(),
            Some(_) => format!("{}:{}", function.name, function.place.position().0),
        }
    }

    /// The functions that `wanted` names, by their name or their `label`.
    pub fn named(&self, wanted: &str) -> Vec<&Function> {
        let is_it = |function: &&Function| match wanted.strip_prefix(&function.name) {
            Some(rest) => rest.is_empty() || rest == format!(":{}", function.place.position().0),
            None => false,
        };
        self.file.functions().filter(is_it).collect()
    }

    /// The function that is `wanted`, or else the only one that can be meant.
    pub fn choose(&self, wanted: Option<&str>) -> Result<&Function, SourceError> {
        let (file, all): (_, Vec<&Function>) = (shown(&self.path), self.file.functions().collect());
        let mut candidates = wanted.map_or_else(|| all.clone(), |wanted| self.named(wanted));
        let preferences: [fn(&Function) -> bool; 2] =
            [|function| function.has_contract, |function| !function.name.eq_ignore_ascii_case("main")];
        for is_preferred in preferences {
            if candidates.iter().any(|function| is_preferred(function)) {
                candidates.retain(|function| is_preferred(function));
            }
        }
        match (&candidates[..], wanted) {
            ([only], _) => Ok(only),
            ([], Some(name)) if !all.is_empty() => {
                let advice = match nearest(name, all.iter().map(|function| function.name.as_str())) {
                    Some(near) => format!("did you mean `{}`?", printable(near)),
                    None => format!("it has {}", self.listed(&all)),
                };
                Err(SourceError::NoSuchFunction { file, name: printable(name), advice })
            }
            ([], _) => Err(SourceError::NoFunctions(file)),
            (several, _) => Err(SourceError::Several { file, names: self.listed(several) }),
        }
    }

    /// The function as the text of a theory. A session keeps this, and so needs the source file no more.
    pub fn sources(&self, function: &Function) -> Result<Sources, SourceError> {
        let theory = self.file.theory(function)?;
        let mut sources = Sources::from_text(&format!("{}.spec", theory.name), &with_comment(&theory, &function.doc));
        sources.load().map_err(|cause| SourceError::Unprintable { name: function.name.clone(), cause })?;
        Origin::new(self, function, &theory).keep_in(&mut sources);
        Ok(sources)
    }

    fn namesakes<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Function> {
        self.file.functions().filter(move |function| function.name == name)
    }

    fn listed(&self, functions: &[&Function]) -> String {
        let mut labels: Vec<String> = functions.iter().take(MOST_LISTED).map(|function| self.label(function)).collect();
        labels.extend((functions.len() > MOST_LISTED).then(|| format!("and {} more", functions.len() - MOST_LISTED)));
        printable(&labels.join(", "))
    }
}

/// The comment goes below the definitions, where it describes the theory and gives the search its hints.
fn with_comment(theory: &Theory, comment: &str) -> String {
    let mut text = theory.to_string();
    let lines: String =
        comment.lines().map(|line| format!("// {}", printable(line)).trim_end().to_owned() + "\n").collect();
    text.insert_str(text.rfind("\ntheory ").map_or(0, |end| end + 1), &lines);
    text
}
