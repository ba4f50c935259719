//! The `modecheck` command.

fn main() -> std::process::ExitCode {
    modecheck::run_command_line()
}
