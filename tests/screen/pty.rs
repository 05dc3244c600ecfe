//! The real program in a pseudo-terminal. Callers wait for what is on the screen, never for a time.

use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::os::fd::BorrowedFd;
use std::path::Path;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// Only turns a hang into a failure.
pub const PATIENCE: Duration = Duration::from_secs(180);
/// Every frame ends by hiding the cursor.
const END_OF_FRAME: &[u8] = b"\x1b[?25l";

pub struct Process(pub Box<dyn Child + Send + Sync>);

impl Drop for Process {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            let _ = self.0.kill();
            let _ = self.0.wait();
        }
    }
}

pub struct Pty {
    pub master: Box<dyn MasterPty + Send>,
    reader: Box<dyn Read + Send>,
    writer: Box<dyn Write + Send>,
    pub process: Process,
    pub parser: vt100::Parser,
    /// All that the program has written.
    pub raw: Vec<u8>,
}

/// A shell line that finds `specwright`, and keeps its files in `folder`.
pub fn shell(folder: &Path, line: &str) -> CommandBuilder {
    let binaries = Path::new(env!("CARGO_BIN_EXE_specwright")).parent().unwrap();
    let mut command = CommandBuilder::new("sh");
    command.args(["-c", line]);
    command.cwd(folder);
    command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    command.env("XDG_DATA_HOME", folder.join("data"));
    command.env("TMPDIR", folder);
    command.env("TERM", "xterm-256color");
    for name in ["NO_COLOR", "COLORTERM", "SPECWRIGHT_THEME", "LC_ALL", "LC_CTYPE", "LANG"] {
        command.env_remove(name);
    }
    command
}

impl Pty {
    pub fn start(command: CommandBuilder, cols: u16, rows: u16) -> Pty {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        let process = Process(pair.slave.spawn_command(command).unwrap());
        let (reader, writer) = (pair.master.try_clone_reader().unwrap(), pair.master.take_writer().unwrap());
        let [rows, cols] = [rows, cols].map(|count| NonZeroU16::new(count).unwrap());
        Pty { master: pair.master, reader, writer, process, parser: vt100::Parser::new(rows, cols, 0), raw: Vec::new() }
    }

    pub fn send(&mut self, keys: &str) -> &mut Pty {
        self.writer.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn text(&self) -> String {
        self.parser.screen().contents()
    }

    /// Takes in some output. Returns false if none came in time, or the program has closed the terminal.
    pub fn read(&mut self, patience: Duration) -> bool {
        // SAFETY: `self.master` keeps the descriptor open for longer than this borrow.
        let master = unsafe { BorrowedFd::borrow_raw(self.master.as_raw_fd().unwrap()) };
        let mut watched = [PollFd::new(&master, PollFlags::IN)];
        let timeout = Timespec::try_from(patience).unwrap();
        let is_ready = rustix::io::retry_on_intr(|| poll(&mut watched, Some(&timeout))).unwrap() > 0;
        let mut bytes = [0; 1 << 14];
        let count = if is_ready { self.reader.read(&mut bytes).unwrap_or(0) } else { 0 };
        self.parser.process(&bytes[..count]);
        self.raw.extend(&bytes[..count]);
        count > 0
    }

    /// Looks only at whole frames.
    #[track_caller]
    pub fn until(&mut self, what: &str, is_there: impl Fn(&Pty) -> bool) -> &mut Pty {
        let start = Instant::now();
        while !((self.raw.ends_with(END_OF_FRAME) || !self.parser.screen().alternate_screen()) && is_there(self)) {
            assert!(start.elapsed() < PATIENCE && self.read(PATIENCE), "no `{what}` in\n{}", self.text());
        }
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Pty {
        self.until(text, |pty| pty.text().contains(text))
    }

    /// Waits for the question with this number, and says whether it came in place of the last screen.
    #[track_caller]
    pub fn asks(&mut self, number: usize) -> bool {
        let heading = format!("question {number} ");
        let is_asking = |pty: &Pty| pty.text().lines().next().is_some_and(|line| format!("{line} ").contains(&heading));
        let has_ended =
            |pty: &Pty| ["Finished: ", "Not finished: ", "is inadequate"].iter().any(|end| pty.text().contains(end));
        is_asking(self.until(&heading, |pty| is_asking(pty) || has_ended(pty)))
    }

    /// Reads to the end, and gives the exit status.
    pub fn finish(&mut self) -> u32 {
        let start = Instant::now();
        while self.read(PATIENCE) {}
        assert!(start.elapsed() < PATIENCE, "the program goes on:\n{}", self.text());
        self.process.0.wait().unwrap().exit_code()
    }
}
