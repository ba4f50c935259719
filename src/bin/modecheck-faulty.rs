//! `modecheck` with its planted faults, for `scripts/planted-faults`.

fn main() -> std::process::ExitCode {
    modecheck::run_command_line()
}
