use crate::rules::prelude::*;
use crate::vocab::{genres, media};

pub static RULE: Rule = Rule {
    name: "media-type",
    title: "A format is not a media type",
    explanation: "Here Format names the digital file's type, as type/subtype. Sizes go in Extent, and the \
        original's physical form in the description or source.",
    example: Example { profile: "mwdl-1.1", bad: "format: 8 x 10 print", good: "format: image/jpeg" },
    default: None,
    check: Check::Value(&[Kind::Format], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    // A media type's parameter is split off at its semicolon.
    if item.refines || media::has_form(text) || text.starts_with("charset=") {
        return None;
    }
    let report = item.report(format!("Give {} as a media type, such as image/jpeg or application/pdf.", scope.label()));
    let is_media_type = |word: &&str| media::has_form(word) && media::is_known(word);
    if let Some(named) = text.split([' ', ',', '(', ')']).take(20).find(is_media_type) {
        return Some(report.choices([named]).likely_if(text.len() < named.len() + 3));
    }
    let likely = || {
        let mut found = media::misspelt(text);
        // As in "PDF, 15 pages". Lower-case words are too often ordinary ones.
        let named = text::words(text).take(20).filter(|word| word.len() >= 3 && !word.contains(char::is_lowercase));
        found.extend(
            named
                .map(media::meant_by)
                .find(|meant| !meant.is_empty())
                .filter(|_| found.is_empty())
                .into_iter()
                .flatten(),
        );
        found
    };
    let has_media_type = scope.items.iter().take(20).any(|other| media::has_form(other.clean()));
    Some(match media::meant_by(text)[..] {
        [only] => report.replace(media::says_only(text, only), only),
        [] if text.contains(|c: char| c.is_ascii_digit()) => {
            let found = likely();
            let is_size = found.is_empty() && text.starts_with(|c: char| c.is_ascii_digit()) && has_media_type;
            report.likely_if(is_size).choices(found).or_move(Value::new(Term::Extent, text))
        }
        [] => {
            let found = likely();
            let is_medium =
                found.is_empty() && has_media_type && genres::named_in(text).is_some_and(|(_, outright)| outright);
            report.likely_if(is_medium).choices(found).or_move(Value::new(Term::Medium, text))
        }
        ref several => report.choices(several.iter().copied()),
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (MWDL, "format: PDF", "error => application/pdf"),
            (MWDL, "format: Adobe PDF", "error ?> application/pdf | ∅ +Adobe PDF"),
            (MWDL, "format: application/pdf https://example.org/1.pdf", "error ?> application/pdf"),
            (MWDL, "format: mp4", "error ?> audio/mp4 | video/mp4"),
            (PA, "format: 20 x 25 cm.", "warning ?> ∅ +20 x 25 cm."),
            (MWDL, "format: audio/mp3; application/pdf;", "-"),
            (ORBIS, "format: bronze 22 in.", "-"),
        ],
    );
}
