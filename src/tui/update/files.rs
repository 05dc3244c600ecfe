//! Writing results, exports and the session. A file that holds something else is never replaced unasked.

use std::io::Write;
use std::path::{Path, PathBuf};

use logic::limits;
use session::Store;
use session::{SaveError, shown};
use syntax::text;

use super::{Outcome, said};
use crate::source::{self, Rewrite};
use crate::tui::commands::Export;
use crate::tui::error::{FileError, Refusal};
use crate::tui::state::{App, Base, Overlay, Prompt, Scroll, Work, WriteBack, line_editor};
use crate::tui::{Exit, Leaving, words};

impl Work {
    pub(super) fn exported(&self, what: Export) -> Result<String, Refusal> {
        let step = self.current_step().ok_or(Refusal::NoResult)?;
        let result = step.result(&self.theory);
        match what {
            Export::Result => {
                Ok(self.session.revision(step).map_or_else(|| session::result_text(&result), String::from))
            }
            Export::As(_) if self.is_adequacy() => Err(Refusal::NoSpecification),
            Export::As(format) => Ok(bridge::export(&result, format)?),
            Export::Tests => Ok(session::answers_as_tests(&self.session, &self.theory)),
        }
    }

    fn write(&self, what: Export, path: &Path, force: bool) -> Result<PathBuf, FileError> {
        if let (Export::Result, Some(step)) = (what, self.current_step()) {
            return Ok(session::write_outcome(path, &self.session, &self.theory, step, force)?);
        }
        let content = self.exported(what)?;
        if !force && path.exists() && text::read(path, limits::DATA_BYTES).ok().as_ref() != Some(&content) {
            return Err(FileError::Taken(shown(path)));
        }
        let written = std::fs::File::create(path).and_then(|mut file| file.write_all(content.as_bytes()));
        written.map(|()| path.into()).map_err(|cause| FileError::System { file: shown(path), cause })
    }
}

impl App {
    pub(super) fn export(&mut self, what: Export) -> Outcome {
        let Some(work) = self.work() else { return Ok(None) };
        // A fault of the export itself is not one that another file name would mend.
        work.exported(what)?;
        self.write(Some(what), self.destination(what), false)
    }

    pub fn destination(&self, what: Export) -> PathBuf {
        let Some(work) = self.work() else { return PathBuf::new() };
        let name = &work.theory.name;
        // `NAME.py` is likely to be the user's own program.
        let file = match what {
            Export::Result => format!("{name}.spec"),
            Export::As(format) => format!("{}_spec.{}", name.replace('-', "_"), format.extension()),
            Export::Tests => format!("{name}.jsonl"),
        };
        let source = work.origin.clone().map(|(path, _)| path).filter(|path| path.is_file() && !work.is_adequacy());
        self.output.clone().or(source).filter(|_| what == Export::Result).unwrap_or(work.folder().join(file))
    }

    /// The user's own file is changed only once they have seen the diff.
    fn propose_change(&mut self, rewrite: Rewrite, path: PathBuf) -> Outcome {
        let diff = rewrite.diff();
        if diff.is_empty() {
            return said(format!("{} has this contract already", shown(&path)));
        }
        self.overlays.push(Overlay::WriteBack(WriteBack { rewrite, path, diff, scroll: Scroll::new(0) }.into()));
        Ok(None)
    }

    pub(super) fn ask_where_to_save(&mut self) {
        let Some(work) = self.work() else { return };
        let reason = work.save_error().map_or("Later answers go to the new file.".into(), SaveError::to_string);
        self.prompt(None, reason, Path::new(&format!("{}.ron", work.theory.name)), false);
    }

    fn prompt(&mut self, export: Option<Export>, reason: String, path: &Path, is_in_the_way: bool) {
        let (line, in_the_way) = (line_editor(&path.to_string_lossy()), is_in_the_way.then(|| path.into()));
        self.overlays.push(Overlay::Prompt(Prompt { export, reason, in_the_way, line }.into()));
    }

    pub(super) fn write_prompted(&mut self) -> Outcome {
        let Some(Overlay::Prompt(prompt)) = self.overlays.pop() else { return Ok(None) };
        let typed = prompt.line.lines().concat();
        let path = match (typed.trim().strip_prefix("~/"), std::env::home_dir()) {
            (Some(rest), Some(home)) => home.join(rest),
            _ => PathBuf::from(typed.trim()),
        };
        let force = prompt.in_the_way.as_ref() == Some(&path);
        self.write(prompt.export, path, force)
    }

    /// Makes the change that is in view.
    pub(super) fn write_back(&mut self) -> Outcome {
        let Some(Overlay::WriteBack(change)) = self.overlays.pop() else { return Ok(None) };
        said(format!("Wrote the contract into {}", shown(&change.rewrite.commit()?)))
    }

    /// Writes an export, or the session. If that fails, it asks for another name.
    fn write(&mut self, what: Option<Export>, path: PathBuf, force: bool) -> Outcome {
        let Base::Work(work) = &mut self.base else { return Ok(None) };
        let written = match what {
            Some(Export::Result) if source::is_write_back(&path, &work.session) => {
                let result = work.current_step().ok_or(Refusal::NoResult)?.result(&work.theory);
                match Rewrite::new(&path, &work.session, &result, force) {
                    Ok(rewrite) => return self.propose_change(rewrite, path),
                    Err(cause) => Err(cause.into()),
                }
            }
            Some(what) => work.write(what, &path, force),
            None => work.move_to(Some(&path)).map_err(FileError::from),
        };
        match written {
            Ok(path) => {
                let use_of_it = work.call_from(&path).filter(|_| what == Some(Export::Result)).unwrap_or_default();
                said(format!("Saved {} in {}{use_of_it}", what.map_or("the session", words::export), path.display()))
            }
            Err(reason) => {
                self.prompt(what, reason.to_string(), &path, what.is_some() && path.is_file());
                Ok(None)
            }
        }
    }
}

impl Work {
    /// Tells how the next theory calls a finished predicate, if it would be found at `path`.
    fn call_from(&self, path: &Path) -> Option<String> {
        let (name, is_finished) = (&self.theory.name, self.current_step()?.status().is_finished());
        let arguments: Vec<String> = self.theory.slots().iter().map(ToString::to_string).collect();
        (is_finished && !self.theory.is_contract() && !self.is_adequacy() && path.ends_with(format!("{name}.spec")))
            .then(|| format!(". A theory beside it can call {name}({})", arguments.join(", ")))
    }

    /// Goes on in another file, if the session can be saved there. `None` is a new file in the data folder.
    fn move_to(&mut self, path: Option<&Path>) -> Result<PathBuf, SaveError> {
        let mut store = Store::create(path, &self.theory.name);
        store.save(&self.session)?;
        self.saved = Some(Ok(()));
        Ok(self.store.insert(store).path().into())
    }
}

/// Saves one last time: in the data folder, or the temporary one, if the session's own file cannot be written.
pub fn close(app: App, keep_untouched: bool) -> Leaving {
    match app.base {
        Base::Menu(_) => app.python.map_or(Leaving::Plainly, Leaving::ToPython),
        Base::Work(work) => exit(*work, keep_untouched).map_or(Leaving::Plainly, |exit| Leaving::Work(exit.into())),
    }
}

fn exit(mut work: Work, keep_untouched: bool) -> Option<Exit> {
    let path = work.store.as_ref().filter(|_| keep_untouched || work.saved.is_some())?.path().to_path_buf();
    let step = work.current_step().cloned();
    if let Some(step) = &step {
        work.session.record(step, &work.theory);
    }
    work.save();
    let saved = match work.save_error().cloned() {
        None => Ok(work.store.as_ref().map_or(path, |store| store.path().into())),
        Some(cause) => {
            let spare = std::env::temp_dir().join(format!("{}-{}.ron", work.theory.name, std::process::id()));
            work.move_to(None).or_else(|_| work.move_to(Some(&spare))).map_err(|_| cause)
        }
    };
    let faults = work.faults().into_iter().map(|finding| words::finding(&work.theory, finding)).collect();
    Some(Exit { faults, session: work.session, theory: work.theory, step, questions: work.questions, saved })
}
