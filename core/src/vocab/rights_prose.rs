//! What a rights statement in a library's own words says about copyright.

use std::sync::LazyLock;

use super::rights::{Stance, Statement, named, statement};
use crate::recent::Recent;
use crate::text::{WordList, contains_any, words};

const FREE: &[&str] = &[
    "public domain",
    "no known copyright",
    "no copyright",
    "copyright has expired",
    "copyright expired",
    "free of copyright",
    "not protected by copyright",
    "not in copyright",
    "not under copyright",
    "out of copyright",
];
const HELD: &[&str] = &[
    "all rights reserved",
    "©",
    "copyright (c)",
    "copyright 19",
    "copyright 20",
    "copyright held by",
    "copyright is held",
    "copyright is owned",
    "copyright is retained",
    "copyright retained",
    "copyright belongs",
    "copyright remains with",
    "retains copyright",
    "retains the copyright",
    "holds the copyright",
    "owns the copyright",
    "is protected by copyright",
    "are protected by copyright",
    "is in copyright",
    "is under copyright",
    "is copyrighted",
    "copyrighted material",
];
/// In the sentence that makes a claim, these deny it, put it off, or leave it open.
const HEDGES: &str = "not no never neither cannot unknown unclear undetermined uncertain if whether unless except until \
    will would when once may might possibly some portions parts many most information status determination \
    infringement intended responsible responsibility determine determining assume assumed presume claim claims claimed \
    warranty representation guarantee either prior metadata but believed believe expired website site";
/// These show that a claim or a license is a past one, or is for something beside the item.
pub(super) const OF_ANOTHER_TIME_OR_THING: &[&str] =
    &["formerly", "previously", "withdrawn", "revoked", "transcription", "transcript", "aid", "captions"];

/// Anywhere in a text, these show that "public domain" is not said of the whole item, or is part of a name.
const QUALIFIERS: &[&str] = &[
    "some ",
    "portions",
    "except",
    "domain?",
    "copyrighted",
    "with permission",
    "courtesy of public",
    "domain review",
];
/// A United States copyright from this year or before has expired unless it was renewed.
const LAST_EXPIRED_YEAR: &str = "1963";

/// Whether a sentence makes one of the claims, and whether it does so outright.
fn claim(sentence: &str, claims: &[&str]) -> Option<bool> {
    let made = claims.iter().filter(|claim| sentence.contains(**claim));
    let first = made.clone().filter_map(|claim| sentence.find(claim)).min()?;
    let rest = made.fold(sentence.to_owned(), |rest, claim| rest.replace(claim, " "));
    // What follows "and" is about something else: "is in the public domain and may be used freely".
    let clause =
        rest.get(first..).and_then(|after| after.find(" and ")).map_or(rest.as_str(), |at| &rest[..first + at]);
    static KNOWN: LazyLock<WordList> = LazyLock::new(|| WordList::new(HEDGES));
    Some(!words(clause).any(|word| KNOWN.contains(word) || OF_ANOTHER_TIME_OR_THING.contains(&word)))
}

/// What lower-case prose claims, where it claims one thing plainly.
pub fn stance_of(prose: &str) -> Option<Stance> {
    let (mut free, mut held) = (None, prose.starts_with("in copyright").then_some(true));
    let speaks_of_it = prose.contains("public domain") || prose.contains("copyright");
    if !speaks_of_it && !contains_any(prose, &HELD[..2]) {
        return None;
    }
    for sentence in prose.split(['\n', ';']).flat_map(|part| part.split(". ")).take(40) {
        let says_free = claim(sentence, FREE);
        let says_held = claim(sentence, HELD).filter(|_| !contains_any(sentence, &FREE[6..9]));
        for (all, this) in [(&mut free, says_free), (&mut held, says_held)] {
            *all = this.map(|outright| outright && all.unwrap_or(true)).or(*all);
        }
    }
    match (free, held) {
        (Some(true), None) if !contains_any(prose, QUALIFIERS) => Some(Stance::Free),
        (None, Some(true)) => Some(Stance::InCopyright),
        _ => None,
    }
}

/// What a text forbids, that a free item or an open license would allow.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Condition {
    NotCommercial,
    Permission,
    AllRightsReserved,
}

/// Of lower-case prose.
pub(crate) fn condition_in(prose: &str) -> Option<Condition> {
    let in_sentence = |sentence: &str| {
        let has = |phrases: &[&str]| contains_any(sentence, phrases);
        let is_denial =
            has(&["may not", "must not", "cannot", "not be ", "not permitted", "not allowed", "prohibited"]);
        let is_for_some =
            has(&["non-commercial", "noncommercial", "non-profit", "nonprofit", "educational", "personal", "research"]);
        let is_waived = has(&[
            "no permission",
            "not required",
            "not needed",
            "not need",
            "not require",
            "commercial and",
            "commercial or",
        ]);
        match () {
            () if is_waived => None,
            () if has(&["all rights reserved"]) => Some(Condition::AllRightsReserved),
            () if has(&["no commercial", "not for commercial"]) || (has(&["commercial"]) && is_denial) => {
                Some(Condition::NotCommercial)
            }
            () if is_for_some && has(&["only", "solely", "limited to", "restricted to"]) => {
                Some(Condition::NotCommercial)
            }
            () if has(&["permission"]) && (is_denial || has(&["requir", "must "])) => Some(Condition::Permission),
            () => None,
        }
    };
    prose.split(['\n', ';']).flat_map(|part| part.split(". ")).take(40).find_map(in_sentence)
}

/// The ids to choose among, and whether the prose is evidence for the first.
type Weight = (&'static [&'static str], bool);

fn weigh(text: &str) -> Weight {
    let prose = text.to_ascii_lowercase();
    let is_licensed =
        prose.starts_with("cc by") || prose.starts_with("cc-by") || prose.contains("creative commons attribution");
    let permits = |use_: &str| {
        let is_denied = |sentence: &str| words(sentence).any(|word| matches!(word, "not" | "no" | "prohibited"));
        prose.split(". ").any(|sentence| sentence.contains(use_) && !is_denied(sentence))
    };
    let is_of_copy = || {
        ["digital", "transcription", "scan", "electronic"].iter().any(|copy| {
            prose.split(". ").any(|sentence| {
                sentence
                    .find(copy)
                    .zip(sentence.find("copyright").or(sentence.find('©')))
                    .is_some_and(|(at, claim)| at < claim && claim - at < 25)
            })
        })
    };
    let has_expired = || words(&prose).any(|word| word.len() == 4 && ("1600"..=LAST_EXPIRED_YEAR).contains(&word));
    let is_abroad = || {
        prose.contains("domaine public")
            || prose.split("public domain in ").skip(1).any(|place| {
                !contains_any(&place[..place.floor_char_boundary(20)], &["united states", "the u.s", "the us"])
            })
    };
    match stance_of(&prose) {
        // A claim on the scan, or one that has run out, says little of the item today.
        Some(Stance::InCopyright) if is_of_copy() || has_expired() => (&["InC", "NoC-US", "CNE"], false),
        Some(Stance::Free) if is_abroad() => (&["NoC-US", "NKC", "CNE"], false),
        Some(Stance::Free) if prose.contains("no known") => (&["NKC", "NoC-US"], true),
        Some(Stance::Free) if contains_any(&prose, &["commercial", "contract", "agreement"]) => {
            (&["NoC-US", "NoC-NC", "NoC-CR"], false)
        }
        Some(Stance::Free) => (&["NoC-US", "NKC"], true),
        // Only what is in copyright can be licensed.
        _ if is_licensed => (&["InC"], true),
        Some(Stance::InCopyright) if contains_any(&prose, &["unlocat", "unidentif", "orphan"]) => {
            (&["InC-RUU", "InC"], false)
        }
        Some(Stance::InCopyright) if permits("educational") => (&["InC-EDU", "InC"], true),
        Some(Stance::InCopyright) => (&["InC"], true),
        _ if prose.contains("public domain") && prose.contains("believe") => (&["NKC", "NoC-US", "UND"], false),
        _ if prose.contains("cc0") => (&["NoC-US"], false),
        _ if contains_any(&prose, &["not been evaluated", "not evaluated"]) => (&["CNE"], true),
        _ if prose.contains("undetermined") => (&["UND", "CNE"], prose.len() < 60),
        _ if permits("educational") => (&["InC-EDU", "InC", "CNE"], false),
        _ => (&["CNE", "UND", "InC", "NoC-US"], false),
    }
}

/// Statements that a person might choose for this prose.
pub fn suggested_for(text: &str) -> Vec<Statement> {
    likely_for(text).0
}

/// The same, and whether there is evidence for the first.
pub fn likely_for(text: &str) -> (Vec<Statement>, bool) {
    thread_local!(static RECENT: Recent<(Vec<Statement>, bool)> = const { Recent::new() });
    Recent::or_work_out(&RECENT, text, suggest_for)
}

fn suggest_for(text: &str) -> (Vec<Statement>, bool) {
    if let Some(statement) = text.lines().find_map(named) {
        return (vec![statement], true);
    }
    let (ids, is_likely) = weigh(text);
    (ids.iter().filter_map(|id| statement(id)).collect(), is_likely)
}

#[test]
fn a_claim_counts_only_when_it_is_made_outright() {
    for (prose, expected) in [
        ("This item is in the public domain and may be used freely.", "NoC-US"),
        ("No known copyright restrictions.", "NKC"),
        ("The author retains copyright. It may not be sold.", "InC"),
        ("© 1990. Educational use is permitted.", "InC-EDU"),
        ("© 1990. Not for educational use.", "InC"),
        ("It enters the public domain when the estate's term ends.", ""),
        ("Copyright 1908 by the Outing Company.", ""),
        ("Digital image copyright 2010, the library.", ""),
        ("Public domain in Canada", ""),
        ("The finding aid is in the public domain.", ""),
        ("domaine public\npublic domain", ""),
        ("In copyright - rights holder unlocatable", ""),
        ("This item is not in the public domain.", ""),
        ("Text is public domain, but illustrations are copyrighted", ""),
        ("Public Domain Review, 2015. Used with permission.", ""),
        ("Is this in the public domain?", ""),
        ("Website design © 2020 State Library", ""),
        ("No copyright infringement is intended.", ""),
        ("The library makes no copyright claim to this item.", ""),
        ("Users must determine that it is in the public domain.", ""),
        ("Copyright in items published prior to 1923 has expired (i.e., they are in the public domain).", ""),
        ("No copyright information is available.", ""),
        ("This material may be protected by copyright.", ""),
        ("The text is in the public domain. The photographs are protected by copyright.", ""),
    ] {
        let (ids, is_likely) = weigh(prose);
        assert_eq!(if is_likely { ids[0] } else { "" }, expected, "{prose}");
    }
}
