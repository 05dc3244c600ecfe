//! The session file: RON, one answer a line. It has its own types, so that it stays put when the engine's change.

mod answer;
mod error;
mod settings;
mod value;

use std::collections::BTreeMap;

use logic::{Declaration, Status, Value};
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::{Deserialize, Serialize};
use syntax::Sources;
use syntax::text::{plain, printable};

use self::answer::StoredAnswer;
pub use self::error::{Damage, OpenError};
use self::settings::StoredSettings;
use self::value::{Sorted, Stored};
use crate::history::{Edit, Recorded, Session};
use crate::quoting::plain_outside_strings;

const VERSION: u64 = 2;
const HEADING: &str = "// A specwright session.";

#[derive(Deserialize)]
#[serde(rename = "Session", deny_unknown_fields)]
struct StoredSession<V> {
    #[serde(rename = "version")]
    _version: u64,
    theory: StoredTheory,
    settings: StoredSettings,
    answers: Vec<StoredAnswer<V>>,
    #[serde(default = "Vec::new")]
    undo: Vec<(usize, StoredEdit<V>)>,
    #[serde(default = "Vec::new")]
    redo: Vec<StoredEdit<V>>,
    #[serde(default)]
    result: Option<StoredResult>,
}

/// The one field that every version of the file has, so that a later version is recognised and named.
#[derive(Deserialize)]
#[serde(rename = "Session")]
struct Header {
    version: u64,
}

/// Texts are kept as lines, which read well and survive a change of line ends.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredTheory {
    main: String,
    files: BTreeMap<String, Vec<String>>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredResult {
    status: String,
    text: Vec<String>,
}

#[derive(Serialize, Deserialize)]
enum StoredEdit<V> {
    Push(StoredAnswer<V>),
    Insert(usize, StoredAnswer<V>),
    Replace(usize, StoredAnswer<V>),
    Remove(usize),
    Change(StoredTheory, StoredSettings),
}

/// Lets a reader leave out `Some(...)`. Writing does not use this: a value has no type that would say where one is
/// meant.
fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

fn lines(text: &str) -> Vec<String> {
    text.split('\n').map(String::from).collect()
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// The variables whose sorts choose how values are written. A theory that does not load has none, which loses nothing.
pub(crate) fn declarations(sources: &Sources) -> Vec<Declaration> {
    sources.clone().load().map(|theory| theory.declarations).unwrap_or_default()
}

pub fn print(session: &Session) -> Result<String, ron::Error> {
    print_with(session, &declarations(&session.sources))
}

pub(crate) fn print_with(session: &Session, declarations: &[Declaration]) -> Result<String, ron::Error> {
    let (answer, edit) = (|answer| StoredAnswer::new(answer, declarations), |edit| StoredEdit::new(edit, declarations));
    let mut text = format!("{HEADING} Go on with `specwright resume FILE`.\nSession(\n  version: {VERSION},\n");
    text += &field("theory", &StoredTheory::from(&session.sources), 3)?;
    text += &field("settings", &StoredSettings::from(&session.settings), 0)?;
    text += &field("answers", &session.answers.iter().map(answer).collect::<Vec<_>>(), 1)?;
    if !session.undo.is_empty() {
        let undo: Vec<_> = session.undo.iter().map(|(after, undone)| (after, edit(undone))).collect();
        text += &field("undo", &undo, 1)?;
    }
    if !session.redo.is_empty() {
        text += &field("redo", &session.redo.iter().map(edit).collect::<Vec<_>>(), 1)?;
    }
    if let Some(Recorded { status, text: result }) = &session.recorded {
        text += &field("result", &StoredResult { status: status.to_string(), text: lines(result) }, 2)?;
    }
    Ok(text + ")\n")
}

/// One field of the session, broken into lines down to `depth`.
fn field(name: &str, value: &impl Serialize, depth: usize) -> Result<String, ron::Error> {
    let layout = PrettyConfig::new().depth_limit(depth).indentor("  ").new_line("\n  ");
    Ok(format!("  {name}: {},\n", ron::ser::to_string_pretty(value, layout)?))
}

/// The version of the file. One that specwright wrote has it first, which spares parsing a large file twice.
fn stated_version(text: &str) -> Option<u64> {
    let top: String = code(text).take(40).collect();
    let fields = top.strip_prefix("Session").unwrap_or(&top);
    let at_top = fields.strip_prefix("(version:").and_then(|rest| rest.split_once(',')?.0.parse().ok());
    at_top.or_else(|| Some(options().from_str::<Header>(text).ok()?.version))
}

/// Without spaces, and without the lines that are comments.
fn code(text: &str) -> impl Iterator<Item = char> {
    let lines = text.lines().filter(|line| !line.trim_start().starts_with("//"));
    lines.flat_map(str::chars).filter(|c| plain(*c) != ' ')
}

/// Whether `text` is meant as a session, even a damaged one, and not as a theory.
pub fn is_session(text: &str) -> bool {
    let start: String = code(text).take(8).collect();
    // RON lets the name be left out. SMT-LIB starts with a bracket too.
    start == "Session(" || start == "(version" || text.starts_with(HEADING)
}

pub fn parse(name: &str, text: &str) -> Result<Session, OpenError> {
    let (file, text) = (printable(name), plain_outside_strings(text));
    let read = match stated_version(&text).unwrap_or(VERSION) {
        ..=1 => options().from_str(&text).map(StoredSession::<Stored<1>>::restored),
        VERSION => options().from_str(&text).map(StoredSession::<Stored<VERSION>>::restored),
        version => return Err(OpenError::Newer { file, version }),
    };
    match read {
        Ok(restored) => restored.map_err(|damage| OpenError::Damaged { file, damage }),
        Err(_) if text.trim().is_empty() => Err(OpenError::Empty(file)),
        Err(_) if !is_session(&text) => Err(OpenError::NotASession(file)),
        Err(error) if !text.trim_end().ends_with("\n)") => Err(OpenError::CutShort { file, damage: error.into() }),
        Err(error) => Err(OpenError::Damaged { file, damage: error.into() }),
    }
}

impl<V: Into<Value>> StoredSession<V> {
    fn restored(self) -> Result<Session, Damage> {
        let recorded = self.result.map(|StoredResult { status, text }| {
            let known = Status::ALL.into_iter().find(|known| known.to_string() == status);
            known.map(|status| Recorded { status, text: text.join("\n") }).ok_or(Damage::Status(status))
        });
        let undo = self.undo.into_iter().map(|(after, edit)| Ok((after, edit.restored()?)));
        Ok(Session {
            sources: self.theory.restored()?,
            settings: self.settings.restored()?,
            answers: self.answers.into_iter().map(Into::into).collect(),
            undo: undo.collect::<Result<_, Damage>>()?,
            redo: self.redo.into_iter().map(StoredEdit::restored).collect::<Result<_, _>>()?,
            recorded: recorded.transpose()?,
        })
    }
}

impl From<&Sources> for StoredTheory {
    fn from(sources: &Sources) -> Self {
        let files = sources.files.iter().map(|(name, text)| (name.clone(), lines(text))).collect();
        StoredTheory { main: sources.main.clone(), files }
    }
}

impl StoredTheory {
    fn restored(self) -> Result<Sources, Damage> {
        if !self.files.contains_key(&self.main) {
            return Err(Damage::NoTheory(self.main));
        }
        let files = self.files.into_iter().map(|(name, lines)| (name, lines.join("\n"))).collect();
        Ok(Sources { main: self.main, files, folder: None })
    }
}

impl<'a> StoredEdit<Sorted<'a>> {
    fn new(edit: &'a Edit, declarations: &'a [Declaration]) -> Self {
        let stored = |answer| StoredAnswer::new(answer, declarations);
        match edit {
            Edit::Push(answer) => Self::Push(stored(answer)),
            Edit::Insert(index, answer) => Self::Insert(*index, stored(answer)),
            Edit::Replace(index, answer) => Self::Replace(*index, stored(answer)),
            Edit::Remove(index) => Self::Remove(*index),
            Edit::Change(sources, settings) => Self::Change(sources.into(), settings.into()),
        }
    }
}

impl<V: Into<Value>> StoredEdit<V> {
    fn restored(self) -> Result<Edit, Damage> {
        Ok(match self {
            Self::Push(answer) => Edit::Push(answer.into()),
            Self::Insert(index, answer) => Edit::Insert(index, answer.into()),
            Self::Replace(index, answer) => Edit::Replace(index, answer.into()),
            Self::Remove(index) => Edit::Remove(index),
            Self::Change(theory, settings) => Edit::Change(theory.restored()?, settings.restored()?),
        })
    }
}
