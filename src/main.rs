fn main() -> std::process::ExitCode {
    specwright::run()
}
