//! The theories in `specs/`, read from the checkout.

use std::path::{Path, PathBuf};

use syntax::Sources;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// `name` is a path under `specs/`, without the extension.
pub fn example(name: &str) -> Sources {
    Sources::from_file(&repository().join(format!("specs/{name}.spec"))).expect("a shipped example")
}

pub fn example_names() -> Vec<String> {
    fn files(path: PathBuf) -> Vec<PathBuf> {
        if path.is_dir() { entries(&path).into_iter().flat_map(files).collect() } else { vec![path] }
    }
    let specs = repository().join("specs");
    let name = |path: PathBuf| Some(path.strip_prefix(&specs).ok()?.to_str()?.strip_suffix(".spec")?.to_string());
    files(specs.clone()).into_iter().filter_map(name).collect()
}
