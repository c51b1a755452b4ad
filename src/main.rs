fn main() -> std::process::ExitCode {
    reglet::run_supervised()
}
