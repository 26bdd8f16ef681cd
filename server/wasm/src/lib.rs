//! Only a build script, which compiles the browser half for `cardwright-assets`.
//!
//! In a crate of its own, that long work need not wait for the tools that pack its result.
