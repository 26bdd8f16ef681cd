//! Hashes the engine, so that a database knows when its derived data was made by another.

use std::path::Path;
use std::{fs, io};

use xxhash_rust::xxh3::Xxh3;

/// What findings, the search index and harvested records are made from. A database is checked again when these change.
const ENGINE: [&str; 6] = [
    "../../core/src",
    "../../core/data",
    "../../profiles",
    "../../formats/src/write",
    "src/store/index.rs",
    "src/store/spellings.rs",
];

fn main() -> io::Result<()> {
    let mut engine = Xxh3::new();
    for path in ENGINE {
        println!("cargo::rerun-if-changed={path}");
        hash_files(Path::new(path), &mut engine)?;
    }
    println!("cargo::rustc-env=CARDWRIGHT_ENGINE={:016x}", engine.digest());
    Ok(())
}

fn hash_files(path: &Path, hasher: &mut Xxh3) -> io::Result<()> {
    if path.is_file() {
        hasher.update(&fs::read(path)?);
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_files(entry, hasher))
}
