#![no_main]

use cardwright_core::{Record, Term, check, profile};

libfuzzer_sys::fuzz_target!(|source: &str| {
    // Whatever it extends is itself, so that loops are tried too.
    if let Ok(profile) = profile::load(source, &|_| Some(source.into())) {
        check(&Record::of(&[(Term::Title, "Dock"), (Term::Date, "ca. 1914")]), &profile, Default::default());
    }
});
