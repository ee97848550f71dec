//! The `taco` binary.

fn main() -> std::process::ExitCode {
    taco::main()
}
