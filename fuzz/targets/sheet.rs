#![no_main]

use std::ops::ControlFlow;

use cardwright_formats::{ReadOptions, read_file};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(profile) = cardwright_core::profile::built_in("orbis-2.1") else { return };
    let options =
        ReadOptions { profile: &profile, matching: &Default::default(), encoding: None, unknown_headings: true };
    let _ = read_file(&mut std::io::Cursor::new(bytes), "input", options, &mut |_| ControlFlow::Continue(()));
});
