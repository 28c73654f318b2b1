//! The binary. Its code is in `lib.rs`.

fn main() -> std::process::ExitCode {
    sglrdb::main()
}
