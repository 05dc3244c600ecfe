//! Arguments, wiring and exit status.

pub fn run() -> std::process::ExitCode {
    std::process::ExitCode::from(2)
}
