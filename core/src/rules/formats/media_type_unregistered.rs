use crate::rules::prelude::*;
use crate::vocab::media;

pub static RULE: Rule = Rule {
    name: "media-type-unregistered",
    title: "A media type is not the registered one",
    explanation: "Some habits, such as image/jpg and audio/mp3, are understood but were never registered, and split \
        a hub's facets. Types that all software uses, such as audio/wav, pass.",
    example: Example { profile: "orbis-2.1", bad: "format: image/jpg", good: "format: image/jpeg" },
    default: Some(Severity::Note),
    check: Check::Value(&[Kind::Format], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    let has_form = media::has_form(text);
    if item.refines || text.len() > 100 || (has_form && media::is_known(text)) {
        let lower = text.to_ascii_lowercase();
        return (has_form && lower != text).then(|| item.report("Write media types in lower case.").safe(lower));
    }
    if text.eq_ignore_ascii_case("image/cpd") {
        return Some(item.report("This is CONTENTdm's mark for a compound object. Give the media type of its pages."));
    }
    let meant = media::meant_by(text);
    match meant[..] {
        [only] => {
            let report = item.report(format!("The registered media type is {only}."));
            Some(
                report
                    .likely_if(has_form && only.starts_with("application/"))
                    .replace(media::says_only(text, only), only),
            )
        }
        [] if has_form => Some(
            item.report("This media type is not a registered one. Check its spelling.").choices(media::misspelt(text)),
        ),
        [] => None,
        _ => Some(item.report("Give the media type rather than the file extension.").choices(meant)),
    }
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (CDM, "format: audio/mp3", "note => audio/mpeg"),
            (ORBIS, "format: image/cpd", "note"),
            (ORBIS, "format: Photograph/JPG", "note ?> image/jpeg"),
            (ORBIS, "format: jp2", "note => image/jp2"),
            (ORBIS, "format: image/pdf", "note ?> application/pdf"),
            (ORBIS, "format: image/jepg", "note ?> image/jpeg | image/jp2"),
            (ORBIS, "format: audio/wav; audio/x-aiff; 1 videodisc; b/w", "-"),
        ],
    );
}
