#![no_main]

use std::ops::ControlFlow;

use cardwright_core::{check, hub, profile};
use cardwright_formats::Item;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = cardwright_formats::xml::read(bytes, &mut |item| {
        if let Item::Record(incoming) = item {
            for profile in ["orbis-2.1", "pa-digital-1.2", "mwdl-1.1"].into_iter().filter_map(profile::built_in) {
                check(&incoming.record, &profile, Default::default());
                for target in profile.targets() {
                    hub::transform(&incoming.record, &profile, target);
                }
            }
        }
        ControlFlow::Continue(())
    });
});
