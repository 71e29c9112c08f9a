//! The `ringcheck` binary.

fn main() -> std::process::ExitCode {
    ringcheck::Cli::new().run()
}
