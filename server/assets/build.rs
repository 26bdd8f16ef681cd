//! Builds the browser half and leaves it in `OUT_DIR`, so that `cargo build` alone gives the whole binary.

use std::env;
use std::error::Error;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const TARGET: &str = "wasm32-unknown-unknown";
/// Each as it is compiled, and the name that it is served under.
const PROGRAMS: [(&str, &str); 2] = [("form.wasm", "cardwright"), ("grid.wasm", "grid")];
const DEBIAN_SOURCE: &str = "lib/rustlib/src/rust/library/std/Cargo.toml";
const NO_TOOLCHAIN: &str = "no Rust toolchain for WebAssembly was found. Run

    rustup target add wasm32-unknown-unknown

or, on Debian without rustup's downloads,

    sudo apt-get install rustc-web cargo-web rust-web-src rust-web-llvm
    sudo apt-get install \"$(basename \"$(readlink /usr/bin/rust-lld)\")\"";

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("cannot build the browser half: {error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<()> {
    for watched in ["app/src", "app/entries", "app/Cargo.toml", "core", "model", "profiles", "style", "Cargo.lock"] {
        println!("cargo::rerun-if-changed=../../{watched}");
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let release = env::var("PROFILE")? == "release";
    let compiled = compile_wasm(&out, release)?;
    fs::write(out.join("cardwright.css"), stylesheet()?)?;
    let mut digest = xxhash_rust::xxh3::Xxh3::new();
    digest.update(&pack(&out, "cardwright.css", release)?);
    let (compiled, out) = (&compiled, &out);
    let bound = std::thread::scope(|scope| {
        let binding = |(entry, name)| scope.spawn(move || bind(&compiled.join(entry), out, name, release));
        PROGRAMS.map(binding).map(|thread| thread.join().unwrap_or_else(|_| Err("wasm-bindgen failed".into())))
    });
    for bytes in bound {
        digest.update(&bytes?);
    }
    println!("cargo::rustc-env=CARDWRIGHT_ASSET_VERSION={:016x}", digest.digest());
    Ok(())
}

/// Writes a program's script and its WebAssembly, and returns the bytes of both.
fn bind(compiled: &Path, out: &Path, name: &str, release: bool) -> Result<Vec<u8>> {
    wasm_bindgen_cli_support::Bindgen::new()
        .input_path(compiled)
        .out_name(name)
        .web(true)?
        .typescript(false)
        .remove_name_section(release)
        .omit_default_module_path(false)
        .generate(out)?;
    // A module file rather than an inline script, which the content security policy forbids.
    let script = format!("{name}.js");
    fs::write(out.join(&script), fs::read_to_string(out.join(&script))? + "\n__wbg_init();\n")?;
    Ok([pack(out, &script, release)?, pack(out, &format!("{name}_bg.wasm"), release)?].concat())
}

/// Writes a file's compressed forms beside it, and returns its bytes.
fn pack(out: &Path, name: &str, release: bool) -> Result<Vec<u8>> {
    let bytes = fs::read(out.join(name))?;
    fs::write(out.join(format!("{name}.br")), brotli(&bytes, release)?)?;
    fs::write(out.join(format!("{name}.gz")), gzip(&bytes, release)?)?;
    Ok(bytes)
}

fn brotli(mut bytes: &[u8], release: bool) -> Result<Vec<u8>> {
    let settings = brotli::enc::BrotliEncoderParams { quality: if release { 11 } else { 0 }, ..Default::default() };
    let mut packed = Vec::new();
    brotli::BrotliCompress(&mut bytes, &mut packed, &settings)?;
    Ok(packed)
}

/// Browsers ask for Brotli only over TLS and on loopback, so gzip is worth squeezing too.
fn gzip(bytes: &[u8], release: bool) -> Result<Vec<u8>> {
    let mut packed = Vec::new();
    if release {
        let settings = zopfli::Options { iteration_count: 1.try_into()?, ..Default::default() };
        zopfli::compress(settings, zopfli::Format::Gzip, bytes, &mut packed)?;
    } else {
        flate2::read::GzEncoder::new(bytes, flate2::Compression::none()).read_to_end(&mut packed)?;
    }
    Ok(packed)
}

fn stylesheet() -> Result<String> {
    let mut files = fs::read_dir("../../style")?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "css"));
    files.sort();
    files.iter().map(|file| Ok(fs::read_to_string(file)?)).collect()
}

fn compile_wasm(out: &Path, release: bool) -> Result<PathBuf> {
    let profile = if release { "wasm-release" } else { "wasm-dev" };
    // Beside the outer build's folders, so that build, test and clippy share one wasm build.
    let outer = out.ancestors().find(|folder| folder.ends_with("build")).and_then(Path::parent);
    let target_dir = outer.unwrap_or(out).join("browser");
    // Both halves must agree on this flag, or the server's HTML would not hydrate.
    let erased = env::var_os("CARGO_CFG_ERASE_COMPONENTS").is_some();
    let status = wasm_cargo()?
        .args(["--locked", "-p", "cardwright-app", "--examples", "--features", "hydrate"])
        .args(["--target", TARGET, "--profile", profile, "--target-dir"])
        .arg(&target_dir)
        .env("CARGO_ENCODED_RUSTFLAGS", if erased { "--cfg\u{1f}erase_components" } else { "" })
        // With jobs of its own, its long last steps run beside the server's crates, and not after them on one core.
        .args(["--jobs", &env::var("NUM_JOBS")?])
        .env_remove("CARGO_MAKEFLAGS")
        .env_remove("RUSTC_WRAPPER")
        .env_remove("RUSTC_WORKSPACE_WRAPPER")
        .status()?;
    if !status.success() {
        return Err("the WebAssembly build failed; its messages are above".into());
    }
    Ok(target_dir.join(TARGET).join(profile).join("examples"))
}

fn wasm_cargo() -> Result<Command> {
    if sysroot(&env::var("RUSTC")?).is_some_and(|root| root.join("lib/rustlib").join(TARGET).exists()) {
        let mut cargo = Command::new(env::var("CARGO")?);
        cargo.arg("build");
        return Ok(cargo);
    }
    let has_source = sysroot("/usr/bin/rustc").is_some_and(|root| root.join(DEBIAN_SOURCE).exists());
    if !has_source || !Path::new("/usr/bin/rust-lld").exists() {
        return Err(NO_TOOLCHAIN.into());
    }
    let mut cargo = Command::new("/usr/bin/cargo");
    cargo.args(["build", "-Zbuild-std=std,panic_abort"]).env("RUSTC", "/usr/bin/rustc").env("RUSTC_BOOTSTRAP", "1");
    cargo.env_remove("RUSTUP_TOOLCHAIN").env_remove("LD_LIBRARY_PATH");
    Ok(cargo)
}

fn sysroot(rustc: &str) -> Option<PathBuf> {
    let output = Command::new(rustc).args(["--print", "sysroot"]).env_remove("LD_LIBRARY_PATH").output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}
