//! Taking over the terminal, and giving it back however the program ends.

use std::io::{self, BufWriter, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::clipboard::CopyToClipboard;
use crossterm::event::{DisableBracketedPaste, EnableBracketedPaste};
use crossterm::terminal::{self, Clear, ClearType, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
use signal_hook::consts::SIGSTOP;

type Screen = ratatui::Terminal<CrosstermBackend<BufWriter<Box<dyn Write>>>>;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// The mouse is never captured, so that text can be selected as usual.
pub struct Terminal {
    /// Never dropped: ratatui would print to a terminal that may be gone, and that panics.
    screen: ManuallyDrop<Screen>,
}

/// Standard error when standard output is redirected, as for `--json`.
fn output() -> Box<dyn Write> {
    if io::stdout().is_terminal() { Box::new(io::stdout()) } else { Box::new(io::stderr()) }
}

fn take() -> io::Result<ManuallyDrop<Screen>> {
    let screen = Screen::new(CrosstermBackend::new(BufWriter::with_capacity(1 << 16, output())))?;
    // Crossterm takes raw mode to be on still, if the process was stopped with no chance to turn it off.
    terminal::disable_raw_mode()?;
    terminal::enable_raw_mode()?;
    IS_TAKEN.store(true, Ordering::SeqCst);
    execute!(output(), EnterAlternateScreen, Clear(ClearType::All), EnableBracketedPaste, cursor::Hide)?;
    Ok(ManuallyDrop::new(screen))
}

fn give_back() {
    if IS_TAKEN.swap(false, Ordering::SeqCst) {
        // These fail only when the terminal is gone, and then there is nothing to put right.
        let _ = execute!(output(), DisableBracketedPaste, LeaveAlternateScreen, cursor::Show);
        if is_in_foreground() {
            let _ = terminal::disable_raw_mode();
        }
    }
}

/// In the background the terminal's modes are the shell's, and a process that sets them is stopped.
fn is_in_foreground() -> bool {
    rustix::termios::tcgetpgrp(rustix::stdio::stdin()).map_or(true, |group| group == getpgrp())
}

/// The group that leads its session has no shell above it, so nobody would let it go on.
fn has_job_control() -> bool {
    getsid(None).is_ok_and(|session| session != getpgrp())
}

impl Terminal {
    pub fn open() -> io::Result<Terminal> {
        if !io::stdout().is_terminal() && !io::stderr().is_terminal() {
            return Err(io::Error::other("the output is not a terminal"));
        }
        if std::env::var_os("TERM").is_some_and(|term| term == "dumb") {
            return Err(io::Error::other("TERM is `dumb`, so it cannot move its cursor"));
        }
        // The theme has dealt with NO_COLOR. Left to crossterm, it would also drop bold and reverse.
        crossterm::style::force_color_output(true);
        let (report, owner) = (std::panic::take_hook(), std::thread::current().id());
        std::panic::set_hook(Box::new(move |panic| {
            if std::thread::current().id() == owner {
                give_back();
            }
            // The worker's panic is shown on the screen instead.
            if !IS_TAKEN.load(Ordering::SeqCst) {
                report(panic);
            }
        }));
        take().map(|screen| Terminal { screen }).inspect_err(|_| give_back())
    }

    pub fn is_taken(&self) -> bool {
        IS_TAKEN.load(Ordering::SeqCst)
    }

    pub fn draw(&mut self, paint: impl FnOnce(&mut Buffer)) -> io::Result<()> {
        self.screen.draw(|frame| paint(frame.buffer_mut())).map(drop)
    }

    /// Forgets what is on the terminal, so that the next drawing is whole.
    pub fn repaint(&mut self) -> io::Result<()> {
        let area = self.screen.get_frame().area();
        if self.is_taken() { self.screen.resize(area) } else { Ok(()) }
    }

    /// Through OSC 52, which also works over ssh.
    pub fn copy(&mut self, text: &str) -> io::Result<()> {
        execute!(output(), CopyToClipboard::to_clipboard_from(text))
    }

    /// Signals the whole job, as Ctrl-Z does outside raw mode: a `make` that ran us must stop too.
    pub fn suspend(&mut self) -> io::Result<()> {
        if has_job_control() {
            give_back();
            kill_current_process_group(Signal::TSTP)?;
        }
        Ok(())
    }

    /// What SIGTSTP does, with the terminal put right first.
    pub fn stop(&mut self) -> io::Result<()> {
        if has_job_control() {
            give_back();
            signal_hook::low_level::raise(SIGSTOP)?;
        }
        Ok(())
    }

    /// After a stop, the shell has changed the modes and written on the screen. In the background, it keeps both.
    pub fn retake(&mut self) -> io::Result<()> {
        give_back();
        if is_in_foreground() {
            self.screen = take()?;
        }
        Ok(())
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    /// Runs itself again in a terminal, to panic there.
    #[test]
    fn a_panic_gives_the_terminal_back_before_its_message() {
        if std::env::var_os("PANIC_ON_THE_SCREEN").is_some() {
            let _terminal = super::Terminal::open().unwrap();
            panic!("the cause");
        }
        let pty = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
        command.env("PANIC_ON_THE_SCREEN", "1");
        let mut child = pty.slave.spawn_command(command).unwrap();
        drop(pty.slave);
        let mut output = String::new();
        pty.master.try_clone_reader().unwrap().read_to_string(&mut output).unwrap();
        child.wait().unwrap();
        // The carriage return shows that raw mode is off.
        let (before, _) = output.split_once("the cause\r\n").unwrap_or_else(|| panic!("{output:?}"));
        assert!(before.contains("\x1b[?2004l\x1b[?1049l\x1b[?25h"), "{output:?}");
    }
}
