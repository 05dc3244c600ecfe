//! The session file: RON, one answer a line. It has its own types, so that it stays put when the engine's change.

mod answer;
mod settings;

use std::collections::BTreeMap;

use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::{Deserialize, Serialize};

use self::answer::StoredAnswer;
use self::settings::StoredSettings;
use super::history::{Edit, Recorded, Session};
use super::plain_outside_strings;
use crate::language::text::{plain, printable};
use crate::language::{Sources, Status};

const VERSION: u64 = 1;
const HEADING: &str = "// A specwright session.";

#[derive(Deserialize)]
#[serde(rename = "Session", deny_unknown_fields)]
struct StoredSession {
    version: u64,
    theory: StoredTheory,
    settings: StoredSettings,
    answers: Vec<StoredAnswer>,
    #[serde(default)]
    undo: Vec<(usize, StoredEdit)>,
    #[serde(default)]
    redo: Vec<StoredEdit>,
    #[serde(default)]
    result: Option<StoredResult>,
}

/// All that can be asked of a file from a later version.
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
enum StoredEdit {
    Push(StoredAnswer),
    Insert(usize, StoredAnswer),
    Replace(usize, StoredAnswer),
    Remove(usize),
    Change(StoredTheory, StoredSettings),
}

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

fn lines(text: &str) -> Vec<String> {
    text.split('\n').map(String::from).collect()
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub fn print(session: &Session) -> Result<String, ron::Error> {
    let mut text = format!("{HEADING} Go on with `specwright resume FILE`.\nSession(\n  version: {VERSION},\n");
    text += &field("theory", &StoredTheory::from(&session.sources), 3)?;
    text += &field("settings", &StoredSettings::from(&session.settings), 0)?;
    text += &field("answers", &session.answers.iter().map(StoredAnswer::from).collect::<Vec<_>>(), 1)?;
    if !session.undo.is_empty() {
        let undo: Vec<_> = session.undo.iter().map(|(after, edit)| (after, StoredEdit::from(edit))).collect();
        text += &field("undo", &undo, 1)?;
    }
    if !session.redo.is_empty() {
        text += &field("redo", &session.redo.iter().map(StoredEdit::from).collect::<Vec<_>>(), 1)?;
    }
    if let Some(Recorded { status, text: result }) = &session.recorded {
        text += &field("result", &StoredResult { status: status.to_string(), text: lines(result) }, 2)?;
    }
    Ok(text + ")\n")
}

/// One field of the session, broken into lines down to `depth`.
fn field(name: &str, value: &impl Serialize, depth: usize) -> Result<String, ron::Error> {
    let layout = PrettyConfig::new().depth_limit(depth).indentor("  ").new_line("\n  ");
    Ok(format!("  {name}: {},\n", options().to_string_pretty(value, layout)?))
}

/// The version of a file that does not parse. Ours state it at the top, which spares reading a huge one twice.
fn stated_version(text: &str) -> Option<u64> {
    let top: String = text.chars().take(400).collect();
    let at_top = top.split_once("version:").and_then(|(_, rest)| rest.split_once(',')?.0.trim().parse().ok());
    at_top.or_else(|| Some(options().from_str::<Header>(text).ok()?.version))
}

/// Whether `text` is meant as a session, even a damaged one, and not as a theory.
pub fn is_session(text: &str) -> bool {
    let code = text.lines().filter(|line| !line.trim_start().starts_with("//")).flat_map(str::chars);
    let start: String = code.filter(|c| plain(*c) != ' ').take(8).collect();
    // RON lets the name be left out. SMT-LIB starts with a bracket too.
    start == "Session(" || start == "(version" || text.starts_with(HEADING)
}

pub fn parse(name: &str, text: &str) -> Result<Session, String> {
    let text = plain_outside_strings(text);
    let stored = options().from_str::<StoredSession>(&text);
    let version = match &stored {
        Ok(stored) => stored.version,
        Err(_) => stated_version(&text).unwrap_or(VERSION),
    };
    let problem = match stored {
        _ if version > VERSION => {
            format!(
                "is from a newer specwright: its format is {version}, and this one reads {VERSION}. Upgrade to open it"
            )
        }
        _ if text.trim().is_empty() => "is empty, so it is not a session".into(),
        Ok(stored) => match stored.restored() {
            Ok(session) => return Ok(session),
            Err(cause) => format!("is damaged: {cause}"),
        },
        Err(_) if !is_session(&text) => "is not a session. If it is a theory, use `specwright build`".into(),
        Err(error) if !text.trim_end().ends_with("\n)") => format!("is cut short or damaged: {}", place(&error)),
        Err(error) => format!("is damaged: {}", place(&error)),
    };
    Err(printable(&format!("{name} {problem}")))
}

fn place(error: &ron::error::SpannedError) -> String {
    let cause = match &error.code {
        ron::Error::ExceededRecursionLimit => "brackets are nested too deeply".into(),
        other => other.to_string().chars().take(300).collect::<String>(),
    };
    format!("line {}, column {}: {cause}", error.span.end.line, error.span.end.col)
}

impl StoredSession {
    fn restored(self) -> Result<Session, String> {
        let recorded = self.result.map(|StoredResult { status, text }| {
            let known = Status::ALL.into_iter().find(|known| known.to_string() == status);
            known.map(|status| Recorded { status, text: text.join("\n") }).ok_or(format!("`{status}` is no status"))
        });
        let undo = self.undo.into_iter().map(|(after, edit)| Ok((after, edit.restored()?)));
        Ok(Session {
            sources: self.theory.restored()?,
            settings: self.settings.restored()?,
            answers: self.answers.into_iter().map(Into::into).collect(),
            undo: undo.collect::<Result<_, String>>()?,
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
    fn restored(self) -> Result<Sources, String> {
        if !self.files.contains_key(&self.main) {
            return Err(format!("its theory, {}, is not among its files", self.main));
        }
        let files = self.files.into_iter().map(|(name, lines)| (name, lines.join("\n"))).collect();
        Ok(Sources { main: self.main, files, folder: None })
    }
}

impl From<&Edit> for StoredEdit {
    fn from(edit: &Edit) -> Self {
        match edit {
            Edit::Push(answer) => Self::Push(answer.into()),
            Edit::Insert(index, answer) => Self::Insert(*index, answer.into()),
            Edit::Replace(index, answer) => Self::Replace(*index, answer.into()),
            Edit::Remove(index) => Self::Remove(*index),
            Edit::Change(sources, settings) => Self::Change(sources.into(), settings.into()),
        }
    }
}

impl StoredEdit {
    fn restored(self) -> Result<Edit, String> {
        Ok(match self {
            Self::Push(answer) => Edit::Push(answer.into()),
            Self::Insert(index, answer) => Edit::Insert(index, answer.into()),
            Self::Replace(index, answer) => Edit::Replace(index, answer.into()),
            Self::Remove(index) => Edit::Remove(index),
            Self::Change(theory, settings) => Edit::Change(theory.restored()?, settings.restored()?),
        })
    }
}
