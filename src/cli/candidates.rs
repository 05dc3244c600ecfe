//! `--drafts` and `--propose`: candidates from outside become hints of the session.

use std::path::{Path, PathBuf};

use logic::{Theory, limits};
use session::{Session, shown};
use syntax::text;

use super::arguments::Selection;
use super::{Failure, console, files};
use crate::proposer::{self, Candidates, Proposer, ProposerError};
use crate::source::Opened;

/// Each file holds a theory, or a reply with several in fences.
pub fn take_drafts(session: &mut Session, theory: &Theory, paths: &[PathBuf]) -> Result<(), Failure> {
    let mut texts = Vec::new();
    for path in paths {
        let found = proposer::candidates(session.sources(), theory, &draft_text(path, theory)?);
        texts.extend(reported(found, &shown(path)));
    }
    if texts.is_empty() && !paths.is_empty() {
        return Err(Failure::NoDraft);
    }
    session.add_hints(texts);
    Ok(())
}

/// A theory is written out with all that it uses, since the session must replay without its files.
fn draft_text(path: &Path, theory: &Theory) -> Result<String, Failure> {
    if files::is_source(path) {
        let opened = Opened::new(path, &[])?;
        let function = opened.choose(Some(&theory.name)).or_else(|_| opened.choose(None))?;
        return Ok(opened.sources(function)?.text().into());
    }
    let text = text::read(path, limits::THEORY_BYTES)?;
    let whole = (!proposer::has_fence(&text)).then(|| files::theory(path, &Selection::default()).ok()).flatten();
    Ok(whole.map_or(text, |loaded| loaded.theory.to_string()))
}

/// Returns whether it brought anything new.
pub fn consult(proposer: &mut Proposer, session: &mut Session, theory: &Theory) -> Result<bool, ProposerError> {
    console::note("Asking the proposer for candidates.");
    let reply = match proposer.request(session, theory).run() {
        Ok(reply) => reply,
        Err(cause @ ProposerError::NotFound) => return Err(cause),
        Err(cause) => {
            console::note(&format!("warning: {cause}"));
            return Ok(false);
        }
    };
    let texts = reported(proposer::candidates(session.sources(), theory, &reply), "the proposer");
    Ok(session.add_hints(texts) > 0)
}

fn reported(found: Candidates, origin: &str) -> Vec<String> {
    found.complaints.iter().for_each(|complaint| console::note(&format!("warning: {origin}: {complaint}")));
    found.texts
}
