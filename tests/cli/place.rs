//! A scratch folder to run the program in.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_specwright");

/// A predicate with four classes, and a contract.
pub const SIGNS: &str = "theory signs {\n  int x, y;\n  vocabulary { x > 0; y > 0; }\n}\n";
pub const FIND: &str =
    "theory find {\n  in int[] a;\n  in int key;\n  out int r;\n  vocabulary { r == -1; a[r] == key; }\n}\n";

/// Builds `SIGNS`, with the same questions whatever the default strategy. The oracle's command comes next.
pub const BUILD: &str = "specwright build signs.spec --strategy exhaustive --session s.ron --oracle";

/// Means `x > 0`. `sh positive.sh N` stops after N answers.
const POSITIVE: &str = r#"left=${1:-99}
while [ $left -gt 0 ] && read -r question; do
  case $question in *'"x":'[1-9]*) echo '{"answer":"yes"}' ;; *) echo '{"answer":"no"}' ;; esac
  left=$((left - 1))
done
"#;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files under a folder of the repository, at any depth, by their path in the repository.
pub fn files_under(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = repository().join(&folder).read_dir().into_iter().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| folder.as_ref().join(entry.unwrap().file_name())).collect();
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| if repository().join(&path).is_dir() { files_under(path) } else { vec![path] })
        .collect()
}

pub struct Place(TempDir);

#[derive(Debug)]
pub struct Run {
    /// `None` if a signal ended it.
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    /// Checks the exit status, and that one of the outputs holds `text`.
    #[track_caller]
    pub fn ends(self, status: i32, text: &str) -> Run {
        let has_text = self.stdout.contains(text) || self.stderr.contains(text);
        assert!(self.status == Some(status) && has_text, "expected status {status} and `{text}`: {self:#?}");
        self
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:#?}"))
    }
}

impl Place {
    /// With signs.spec, and positive.sh to answer for it.
    pub fn new() -> Place {
        let place = Place(tempfile::tempdir().unwrap());
        place.write("signs.spec", SIGNS);
        place.write("positive.sh", POSITIVE);
        place
    }

    /// With a copy of the repository's theories, sessions and examples.
    pub fn with_shipped_files() -> Place {
        let place = Place(tempfile::tempdir().unwrap());
        for path in ["specs", "sessions", "examples"].into_iter().flat_map(files_under) {
            fs::create_dir_all(place.path(&path).parent().unwrap()).unwrap();
            fs::copy(repository().join(&path), place.path(&path)).unwrap();
        }
        place
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The answers in a session, as JSON Lines.
    #[track_caller]
    pub fn answers(&self, session: &str) -> Vec<String> {
        self.run(&format!("specwright export '{session}' --to tests"))
            .ends(0, "")
            .stdout
            .lines()
            .map(String::from)
            .collect()
    }

    /// A shell that finds `specwright`, and keeps its sessions and temporary files in this folder.
    pub fn shell(&self, line: &str) -> std::process::Command {
        let path = format!("{}:{}", Path::new(BINARY).parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut command = std::process::Command::new("sh");
        command.args(["-c", line]).current_dir(self.0.path()).env("PATH", path);
        command.env("XDG_DATA_HOME", self.path("data")).env("XDG_CONFIG_HOME", self.path("config"));
        command.env("TMPDIR", self.0.path());
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Place::finish(self.shell(line))
    }

    pub fn finish(command: std::process::Command) -> Run {
        // The time limit only turns a hang into a failure.
        let output = assert_cmd::Command::from_std(command).timeout(Duration::from_secs(600)).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    /// Why the theory in `file` does not load.
    pub fn load_error(&self, file: &str) -> Option<String> {
        let run = self.run(&format!("specwright export '{file}' --to smtlib"));
        let loads = run.status == Some(0)
            || ["nothing to export", "has no theory"].iter().any(|text| run.stderr.contains(text));
        (!loads).then_some(run.stderr)
    }
}
