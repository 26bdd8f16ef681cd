//! Hashes the engine, so that a database knows when its derived data was made by another.

mod fingerprint;

use std::fs;
use std::path::Path;

use fingerprint::Result;
use xxhash_rust::xxh3::Xxh3;

/// What findings, the search index and harvested records are made from. A database is checked again when these change.
const ENGINE: [&str; 9] = [
    "../../core/src",
    "../../core/data",
    "../../profiles",
    "../../formats/src/write",
    "../authorities/src",
    "../authorities/data",
    "../decisions/src/derived/index.rs",
    "../decisions/src/derived/search.rs",
    "../decisions/src/derived/spellings.rs",
];
/// Files that only tests use.
const TESTS: [&str; 2] = ["tests.rs", "testing.rs"];

fn main() -> Result<()> {
    // `sqlx::migrate!` cannot tell Cargo of a new file.
    println!("cargo::rerun-if-changed=../../migrations");
    let mut engine = Xxh3::new();
    for path in ENGINE {
        println!("cargo::rerun-if-changed={path}");
        hash_files(Path::new(path), &mut engine)?;
    }
    let crates = fingerprint::of_crates(&watched("../../core/Cargo.toml")?, &watched("../../Cargo.lock")?)?;
    engine.update(crates.as_bytes());
    // The standard library decides what is a letter, and its other case.
    engine.update(format!("{:?}", char::UNICODE_VERSION).as_bytes());
    println!("cargo::rustc-env=CARDWRIGHT_ENGINE={:016x}", engine.digest());
    Ok(())
}

fn watched(path: &str) -> Result<String> {
    println!("cargo::rerun-if-changed={path}");
    Ok(fs::read_to_string(path)?)
}

fn hash_files(path: &Path, hasher: &mut Xxh3) -> Result<()> {
    if path.is_dir() {
        let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
        entries.sort();
        for entry in entries.iter().filter(|entry| !TESTS.iter().any(|name| entry.ends_with(name))) {
            hash_files(entry, hasher)?;
        }
        return Ok(());
    }
    let in_file = |error| format!("{}: {error}", path.display());
    let meaning = match path.extension().and_then(|extension| extension.to_str()) {
        Some("rs") => fingerprint::of_rust(&fs::read_to_string(path)?).map_err(in_file)?.into_bytes(),
        Some("toml") => fingerprint::of_toml(&fs::read_to_string(path)?).map_err(in_file)?.into_bytes(),
        _ => fs::read(path)?,
    };
    hasher.update(&meaning);
    Ok(())
}
