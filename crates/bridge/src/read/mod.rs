//! Contracts in the user's own source files: reading them as theories, and writing theories back.
//!
//! Start with [`SourceFile`]. A language's reader only parses, into the tree of `tree.rs`, and says what its operators
//! mean. `elaborate/` makes terms of that tree. `change.rs` works out which clauses a new theory leaves untouched, and
//! the language's writer makes edits of the rest.

pub(crate) mod agreement;
pub(crate) mod change;
pub(crate) mod elaborate;
mod error;
mod extremes;
pub(crate) mod placing;
pub(crate) mod text;
pub(crate) mod tree;
pub(crate) mod typed;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use logic::{Place, Source, Term, Theory};

use self::change::{Change, Rewriter};
use self::elaborate::Reading;
pub use self::error::{Refusal, RewriteError};
use self::tree::{Contract, Outline};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Dafny,
    Acsl,
    Verus,
}

impl Language {
    /// The language that the extension of `path` stands for.
    pub fn of(path: &Path) -> Option<Language> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "dfy" => Some(Language::Dafny),
            "c" | "h" => Some(Language::Acsl),
            "rs" => Some(Language::Verus),
            _ => None,
        }
    }
}

/// A function that can have a contract: a Dafny method, a C function or an executable Verus function.
#[derive(Clone, Debug, PartialEq)]
pub struct Function {
    pub name: String,
    /// Where its name is written. No two functions of a file share that.
    pub place: Place,
    /// The comment above it, without the comment marks.
    pub doc: String,
    /// Whether it has a `requires` or an `ensures`, readable or not.
    pub has_contract: bool,
    pub has_ensures: bool,
}

/// A parsed file. It can be shared between threads.
pub struct SourceFile {
    language: Language,
    path: PathBuf,
    include_folders: Vec<PathBuf>,
    source: Arc<Source>,
    outline: Outline,
    rewriter: Box<dyn Rewriter>,
}

impl SourceFile {
    /// `text` is what `syntax::text::decode` gave for the file at `path`. Places name the file as `path` does.
    ///
    /// It fails only if the functions cannot be told apart, as after a comment that is never closed.
    pub fn read(language: Language, path: &Path, text: &str, include_folders: &[PathBuf]) -> Result<Self, Refusal> {
        let source = Arc::new(Source { name: path.display().to_string(), text: text.into() });
        let (outline, rewriter) = match language {
            Language::Dafny => crate::dafny::read::read(&source, path)?,
            Language::Acsl => crate::acsl::read::read(&source, path, include_folders)?,
            Language::Verus => crate::verus::read(&source)?,
        };
        Ok(SourceFile {
            language,
            path: path.into(),
            include_folders: include_folders.into(),
            source,
            outline,
            rewriter,
        })
    }

    /// The functions that can have a contract, in the order of the file.
    pub fn functions(&self) -> impl Iterator<Item = &Function> {
        self.outline.contracts.iter().map(|contract| &contract.function)
    }

    /// The signature and contract of one of its `functions`. Each line has its place in the user's file.
    pub fn theory(&self, function: &Function) -> Result<Theory, Refusal> {
        Ok(self.reading(function)?.theory)
    }

    /// The quantifiers in a function's contract that are true, or false, whatever the values. Its theory lacks them.
    pub fn constant_quantifiers(&self, function: &Function) -> Vec<(Place, bool)> {
        self.reading(function).map(|reading| reading.constant_quantifiers).unwrap_or_default()
    }

    /// The text of the file once `function` has the contract of `theory`, which must have the same variables.
    ///
    /// Clauses that `theory` still has keep their text, and so does all else but the definitions that are added.
    pub fn rewritten(&self, function: &Function, theory: &Theory) -> Result<String, RewriteError> {
        let reading = self.reading(function)?;
        let change = Change::new(&self.outline, &reading, theory)?;
        let text = text::edited(&self.source.text, self.rewriter.edits(&change)?);
        // The user's file is about to be replaced, so a fault of the writer must not get that far.
        let again = SourceFile::read(self.language, &self.path, &text, &self.include_folders);
        let written = again.ok().and_then(|file| {
            let same = file.functions().nth(reading.function).filter(|found| found.name == function.name)?;
            Some(file.theory(same))
        });
        // Only the parser of Verus knows all of its language.
        let is_broken = |refusal: &Refusal| {
            self.language == Language::Verus && matches!(*refusal.mistake, syntax::Mistake::Expected { .. })
        };
        match written {
            Some(Ok(written)) if agreement::difference(&change.theory, &written).is_none() => Ok(text),
            // A writer can say more than its reader takes.
            Some(Err(refusal)) if !is_broken(&refusal) => Ok(text),
            _ => Err(RewriteError::Altered(function.name.clone())),
        }
    }

    /// A formula over the variables of `function`, on one line in the file's own syntax, if that can say it.
    pub fn shown(&self, function: &Function, formula: &Term) -> Option<String> {
        self.rewriter.shown(&self.outline, &self.reading(function).ok()?, formula)
    }

    fn reading(&self, function: &Function) -> Result<Reading, Refusal> {
        let is_it = |contract: &Contract| contract.function.place.span == function.place.span;
        let unknown = || Refusal::unknown("function", &function.name, &function.place);
        elaborate::reading(&self.outline, self.outline.contracts.iter().position(is_it).ok_or_else(unknown)?)
    }
}
