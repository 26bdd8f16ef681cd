#![no_main]

use cardwright_core::dates;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = (dates::meaning(text), dates::year(text), dates::from_serial(text));
    let _ = dates::interpret(text).map(|date| (date.edges(), date.first_day(), date.last_day()));
    for option in dates::read(text).into_iter().flat_map(|readings| readings.options) {
        assert!(dates::parse(&option).is_ok(), "{text:?} is read as {option:?}, which is no date");
    }
});
