fn main() -> std::process::ExitCode {
    reglet::run_command_line()
}
