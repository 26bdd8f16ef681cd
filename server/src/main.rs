use std::process::ExitCode;

// Records are made on one thread and freed on another, which the system allocator does slowly.
// On Linux mimalloc stands in for `malloc` itself, and so serves SQLite too.
#[cfg(target_os = "linux")]
use mimalloc as _;

#[cfg(not(target_os = "linux"))]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    cardwright::cli::main()
}
