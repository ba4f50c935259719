//! The `modecheck` command.

/// A large model is millions of small vectors, on which this saves about a quarter of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    modecheck::run_command_line()
}
