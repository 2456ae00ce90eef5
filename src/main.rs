//! The `passband` command.

/// Parquet pages are allocated on one thread and freed on another, which it does quickly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    passband::cli::main()
}
