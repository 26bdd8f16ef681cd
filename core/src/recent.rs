//! Remembering the last answers of a slow function. The records of a collection mostly share their rights, genres and eras.

use std::cell::RefCell;
use std::thread::LocalKey;

use xxhash_rust::xxh3::xxh3_64;

const SLOTS: usize = 32;
const LONGEST_TEXT: usize = 2000;

pub(crate) struct Recent<T>(RefCell<[Option<(String, T)>; SLOTS]>);

impl<T: Clone> Recent<T> {
    pub const fn new() -> Recent<T> {
        Recent(RefCell::new([const { None }; SLOTS]))
    }

    /// `work` must depend on the text alone.
    pub fn or_work_out(recent: &'static LocalKey<Recent<T>>, text: &str, work: impl FnOnce(&str) -> T) -> T {
        if text.len() > LONGEST_TEXT {
            return work(text);
        }
        let slot = xxh3_64(text.as_bytes()) as usize % SLOTS;
        let known = recent.with(|recent| match &recent.0.borrow()[slot] {
            Some((known, answer)) if known == text => Some(answer.clone()),
            _ => None,
        });
        known.unwrap_or_else(|| {
            let answer = work(text);
            recent.with(|recent| recent.0.borrow_mut()[slot] = Some((text.into(), answer.clone())));
            answer
        })
    }
}

#[test]
fn texts_that_share_a_slot_keep_their_own_answers() {
    thread_local!(static RECENT: Recent<String> = const { Recent::new() });
    for text in (0..200).chain(0..200).map(|number| number.to_string()) {
        assert_eq!(Recent::or_work_out(&RECENT, &text, |text| format!("<{text}>")), format!("<{text}>"));
        assert_eq!(Recent::or_work_out(&RECENT, &text, |_| "worked out again".into()), format!("<{text}>"));
    }
}
