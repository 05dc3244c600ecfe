//! Which function a session was begun from, so that a later run can write the result back.

use std::path::{self, PathBuf};

use bridge::Function;
use logic::Theory;
use serde::{Deserialize, Serialize};
use syntax::Sources;

use super::Opened;

/// Its name among a session's files, where no theory uses it.
const KEY: &str = "origin.json";

#[derive(Serialize, Deserialize)]
pub struct Origin {
    pub function: String,
    /// Where it was when it was read.
    #[serde(default)]
    place: Option<(String, usize)>,
    /// How many functions of that name come before it.
    namesakes_before: usize,
    include_folders: Vec<String>,
    /// The theory that was read. The session's own may be edited later.
    contract: String,
}

impl Origin {
    pub fn new(opened: &Opened, function: &Function, theory: &Theory) -> Origin {
        let absolute = |path: &PathBuf| path::absolute(path).unwrap_or_default().to_string_lossy().into_owned();
        Origin {
            function: function.name.clone(),
            place: Some((absolute(&opened.path), function.place.position().0)),
            namesakes_before: opened.namesakes(&function.name).take_while(|other| *other != function).count(),
            include_folders: opened.include_folders.iter().map(absolute).collect(),
            contract: theory.to_string(),
        }
    }

    pub fn of(sources: &Sources) -> Option<Origin> {
        serde_json::from_str(sources.files.get(KEY)?).ok()
    }

    pub fn keep_in(&self, sources: &mut Sources) {
        sources.files.extend(serde_json::to_string_pretty(self).map(|text| (KEY.into(), text)));
    }

    pub fn include_folders(&self) -> Vec<PathBuf> {
        self.include_folders.iter().map(PathBuf::from).collect()
    }

    pub fn function_in<'a>(&self, opened: &'a Opened) -> Option<&'a Function> {
        opened.namesakes(&self.function).nth(self.namesakes_before)
    }

    /// Whether `theory` has the signature, the clauses and the definitions that were read.
    pub fn was(&self, theory: &Theory) -> bool {
        theory.to_string() == self.contract
    }
}

/// The source file that `sources` came from, relative to the current folder if it is in there, and the function's line.
pub fn place_of_origin(sources: &Sources) -> Option<(PathBuf, usize)> {
    let (path, line) = Origin::of(sources)?.place?;
    let (path, here) = (PathBuf::from(path), std::env::current_dir().unwrap_or_default());
    Some((path.strip_prefix(here).unwrap_or(&path).into(), line))
}
