//! The oracle's process. Threads do its reading and writing, so that nothing it does can block us past the timeout.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process_group};
use session::json::LINE_BYTES;

use super::Silence;

/// After this, the user is told that we are waiting.
const SLOW: Duration = Duration::from_secs(5);
/// The time that the oracle gets to end by itself.
const GRACE: Duration = Duration::from_secs(1);

pub struct Process {
    child: Child,
    /// Dropping this closes the oracle's input.
    questions: Option<Sender<String>>,
    replies: Receiver<String>,
    timeout: Option<Duration>,
}

impl Process {
    pub fn start(command: &str, timeout: Option<Duration>) -> Result<Process, Silence> {
        let mut shell = Command::new("sh");
        shell.args(["-c", command]);
        Process::spawn(shell, timeout).map_err(Silence::NotStarted)
    }

    pub fn spawn(mut command: Command, timeout: Option<Duration>) -> io::Result<Process> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        // In a group of its own, all of a pipeline can be ended. Without a timeout it stays in ours, so that it gets
        // Ctrl-C and can use the terminal.
        if timeout.is_some() {
            command.process_group(0);
        }
        let mut child = command.spawn()?;
        let mut input = child.stdin.take().expect("the input is piped");
        let mut output = BufReader::new(child.stdout.take().expect("the output is piped"));
        let (questions, to_send) = mpsc::channel::<String>();
        let (to_receive, replies) = mpsc::sync_channel(0);
        // A failed write needs no report: the reader then sees the oracle end, or the time runs out.
        thread::spawn(move || to_send.iter().try_for_each(|line| input.write_all(line.as_bytes())));
        thread::spawn(move || {
            let mut bytes = Vec::new();
            while output.by_ref().take(LINE_BYTES + 1).read_until(b'\n', &mut bytes).is_ok_and(|count| count > 0) {
                let line = String::from_utf8_lossy(&bytes);
                if !line.trim().is_empty() && to_receive.send(line.trim_end_matches(['\r', '\n']).into()).is_err() {
                    return;
                }
                bytes.clear();
            }
        });
        Ok(Process { child, questions: Some(questions), replies, timeout })
    }

    /// Sends one line, and gives the next that is not blank.
    pub fn exchange(&mut self, line: &str, slow: impl FnOnce()) -> Result<String, Silence> {
        self.exchange_within(line, self.timeout.unwrap_or(Duration::MAX), slow)
    }

    pub fn exchange_within(&mut self, line: &str, limit: Duration, slow: impl FnOnce()) -> Result<String, Silence> {
        let _ = self.questions.as_ref().map(|questions| questions.send(format!("{line}\n")));
        let mut reply = self.replies.recv_timeout(limit.min(SLOW));
        if reply == Err(RecvTimeoutError::Timeout) && limit > SLOW {
            slow();
            reply = self.replies.recv_timeout(limit - SLOW);
        }
        reply.map_err(|error| match error {
            RecvTimeoutError::Timeout => Silence::TimedOut(limit),
            RecvTimeoutError::Disconnected => match self.finish() {
                // The shell's codes for a command that it cannot find or cannot run.
                Some(status) if matches!(status.code(), Some(126 | 127)) => Silence::NotFound,
                status => Silence::Closed(status.filter(|status| !status.success())),
            },
        })
    }

    /// Ends it, with no time to finish.
    pub fn kill(mut self) {
        self.questions = None;
    }

    /// Closes the oracle's input, and gives its status if it ends in time.
    fn finish(&mut self) -> Option<ExitStatus> {
        let grace = if self.questions.take().is_some() { GRACE } else { Duration::ZERO };
        let deadline = Instant::now() + grace;
        loop {
            match self.child.try_wait() {
                Ok(None) if Instant::now() < deadline => thread::sleep(Duration::from_millis(2)),
                ended => return ended.ok().flatten(),
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // An oracle that is still writing then gets a closed pipe.
        self.replies = mpsc::channel().1;
        if self.finish().is_none() {
            if self.timeout.is_some() {
                let _ = kill_process_group(Pid::from_child(&self.child), Signal::KILL);
            }
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
