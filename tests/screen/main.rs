//! The screen, through the real binary in a pseudo-terminal.

mod faults;
mod guided;
mod journeys;
mod own_files;
mod picture;
mod pty;
mod reading;
mod reflexes;
mod saving;
mod sorts;
mod telling;
mod user;

use std::fs;

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use pty::{Pty, shell};

/// The exhaustive strategy asks yes or no, once for each class, whatever the solver.
const BUILD: &str = "specwright build signs.spec --strategy exhaustive --session s.ron";
const ESC: &str = "\x1b[27u";

/// A scratch folder with signs.spec, a predicate with four classes.
struct Place(TempDir);

impl Place {
    fn new() -> Place {
        let place = Place(TempDir::new().unwrap());
        place.write("signs.spec", "theory signs { int x, y; vocabulary { x > 0; y > 0; } }");
        place
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn start(&self, line: &str) -> Pty {
        Pty::start(shell(self.0.path(), line), 80, 24)
    }

    /// At the first question, in the process that was started.
    fn asking(&self, variables: &str) -> Pty {
        let mut pty = self.start(&format!("exec env {variables} {BUILD}"));
        pty.shows("question 1");
        pty
    }

    /// The answers in a session, as JSON Lines.
    fn answers(&self, session: &str) -> Vec<String> {
        let mut export = std::process::Command::new(env!("CARGO_BIN_EXE_specwright"));
        let output = export.args(["export", session, "--to", "tests"]).current_dir(self.0.path()).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout).unwrap().lines().map(String::from).collect()
    }
}

impl Pty {
    fn pid(&self) -> u32 {
        self.process.0.process_id().unwrap()
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_raw(self.pid() as i32).unwrap(), signal).unwrap();
    }

    fn has_written(&self, text: &str) -> bool {
        self.raw.windows(text.len()).any(|bytes| bytes == text.as_bytes())
    }

    fn cells(&self) -> impl Iterator<Item = &vt100::Cell> {
        let screen = self.parser.screen();
        let (rows, columns) = screen.size();
        (0..rows.get()).flat_map(move |row| (0..columns.get()).filter_map(move |column| screen.cell(row, column)))
    }
}
