//! The `passband` command.

fn main() -> std::process::ExitCode {
    passband::cli::main()
}
