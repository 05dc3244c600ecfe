//! The example theories in `specs/`, built into the program.

use std::path::{Path, PathBuf};

use include_dir::{Dir, DirEntry, include_dir};
use syntax::Sources;

static SPECS: Dir = include_dir!("$CARGO_MANIFEST_DIR/specs");

#[derive(Clone, Debug, PartialEq)]
pub struct Example {
    /// Its path under `specs/`, without the extension.
    pub name: String,
    /// Its first comment.
    pub summary: String,
    pub text: &'static str,
}

impl Example {
    /// The folder of the case study that this is a level of.
    pub fn study(&self) -> Option<&str> {
        self.name.rsplit_once('/').map(|(folder, _)| folder).filter(|folder| folder.starts_with("studies/"))
    }

    /// A level's summary begins as in "Heap, level 2: ".
    fn level(&self) -> Option<usize> {
        self.summary.split_once(", level ")?.1.split_once(':')?.0.parse().ok()
    }
}

/// Every theory: `eina`, the other top-level ones, those in folders, and the studies by level.
pub fn examples() -> Vec<Example> {
    let example = |(path, text): (&Path, &'static str)| {
        let comment = text.lines().skip_while(|line| !line.starts_with("//")).map_while(|line| line.strip_prefix("//"));
        let summary = comment.map(str::trim).take_while(|line| !line.is_empty()).collect::<Vec<_>>().join(" ");
        Example { name: path.with_extension("").display().to_string(), summary, text }
    };
    let mut examples: Vec<Example> = theories().map(example).collect();
    examples.sort_by_cached_key(|example| {
        let place = example.study().map(|study| (study.to_string(), example.level()));
        (example.name != "eina", example.name.contains('/'), place, example.name.clone())
    });
    examples
}

/// The example with the files that it uses. `name` may end in `.spec`.
pub fn example(name: &str) -> Option<Sources> {
    let (path, _) =
        theories().find(|(path, _)| *path == Path::new(name) || path.with_extension("") == Path::new(name))?;
    let folder = path.parent()?;
    let mut sources = Sources {
        main: relative(path, folder),
        files: files(&SPECS).into_iter().map(|(path, text)| (relative(path, folder), text.into())).collect(),
        folder: None,
    };
    // A session holds a copy of every file, so those that make no difference are left out.
    let theory = sources.clone().load().ok();
    let others: Vec<String> = sources.files.keys().filter(|key| **key != sources.main).cloned().collect();
    for group in others.chunk_by(|a, b| Path::new(a).parent() == Path::new(b).parent()).chain(others.chunks(1)) {
        let mut fewer = sources.clone();
        fewer.files.retain(|key, _| !group.contains(key));
        if fewer.files.len() < sources.files.len() && theory.is_some() && fewer.clone().load().ok() == theory {
            sources = fewer;
        }
    }
    // Adds the library files that it uses. An error shows again when the caller loads it.
    let _ = sources.load();
    Some(sources)
}

fn theories() -> impl Iterator<Item = (&'static Path, &'static str)> {
    files(&SPECS).into_iter().filter(|(path, text)| {
        path.extension().is_some_and(|extension| extension == "spec")
            && text.lines().any(|line| line.starts_with("theory "))
    })
}

fn files(folder: &'static Dir) -> Vec<(&'static Path, &'static str)> {
    let inside = |entry: &'static DirEntry| match entry {
        DirEntry::Dir(folder) => files(folder),
        DirEntry::File(file) => Vec::from_iter(file.contents_utf8().map(|text| (file.path(), text))),
    };
    folder.entries().iter().flat_map(inside).collect()
}

/// `path` as a file in `folder` would name it.
fn relative(path: &Path, folder: &Path) -> String {
    let shared = path.iter().zip(folder).take_while(|(a, b)| a == b).count();
    let up = folder.iter().skip(shared).map(|_| "..".as_ref());
    up.chain(path.iter().skip(shared)).collect::<PathBuf>().display().to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_loads_and_has_a_summary() {
        let examples = examples();
        assert_eq!(examples[0].name, "eina");
        for Example { name, summary, .. } in examples {
            assert!(!summary.is_empty(), "{name} has no opening comment");
            if let Err(error) = example(&name).unwrap().load() {
                panic!("{error}");
            }
        }
    }

    #[test]
    fn a_study_lists_its_levels_from_the_lowest_up() {
        let levels: Vec<Example> = examples().into_iter().filter(|example| example.study().is_some()).collect();
        assert!(!levels.is_empty());
        for study in levels.chunk_by(|a, b| a.study() == b.study()) {
            assert!(study.iter().map(Example::level).eq((1..=study.len()).map(Some)), "{study:?}");
        }
    }

    #[test]
    fn an_example_holds_only_the_files_that_it_uses() {
        assert_eq!(Vec::from_iter(example("eina.spec").unwrap().files.into_keys()), ["eina.spec"]);
        assert_eq!(example("library/order"), None);
    }

    #[test]
    fn paths_are_relative_to_the_theory() {
        assert_eq!(relative(Path::new("trees/bst.spec"), Path::new("trees")), "bst.spec");
        assert_eq!(relative(Path::new("eina.spec"), Path::new("search/binary")), "../../eina.spec");
    }
}
