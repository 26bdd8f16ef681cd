use crate::rules::prelude::*;
use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "several-urls",
    title: "More than one identifier could be the record's link",
    explanation: "The harvester cannot tell which URL leads to the record. Where the hub can set links to image and \
        PDF files aside, only the others count. Elsewhere any other URI, such as a URN, draws a warning too.",
    example: Example {
        profile: "orbis-2.1",
        bad: "identifier: https://example.org/items/1 ¶ identifier: https://example.org/handle/7",
        good: "identifier: https://example.org/items/1 ¶ identifier: ph0042",
    },
    default: None,
    check: Check::Field(&[Kind::Identifier], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let sets_files_aside = scope.hub_does(crate::hub::Step::RecordUrlOnly);
    let is_link = if sets_files_aside { url::is_url } else { url::is_uri };
    let links = || scope.items.iter().map(Item::clean).filter(|text| is_link(text));
    // A link that is meant to last is the one to keep, wherever it stands.
    let lasting = || links().filter(|link| text::contains_any(link, &["hdl.handle.net/", "/handle/"]));
    let Some(chosen) = links().nth(1).and_then(|_| url::record_url(lasting().chain(links()))) else {
        return Vec::new();
    };
    let rivals = scope.items.iter().filter(|item| {
        is_link(item.clean()) && item.clean() != chosen && !(sets_files_aside && url::is_file(item.clean()))
    });
    let report = |item: &Item| {
        let report = item.report("Keep one URL here, so that the harvester knows which is the record's.");
        let report = report.at_most_if(!url::is_url(item.clean()), Severity::Warning);
        let is_no_page = !url::is_url(item.clean()) || (url::is_file(item.clean()) && !url::is_file(chosen));
        report.or_move(Value::new(Key::Local("Other identifier".into()), item.text)).or_remove().likely_if(is_no_page)
    };
    rivals.map(report).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "identifier: https://example.org/1 ¶ identifier: https://example.org/1.pdf", "-"),
            (ORBIS, "identifier: https://example.org/1 ¶ identifier: urn:isbn:123", "-"),
            (
                ORBIS,
                "identifier: https://example.com/ ¶ identifier: https://example.org/handle/1/2",
                "error ?> ∅ +https://example.com/ | ∅",
            ),
            (MWDL, "identifier: https://example.org/1 ¶ identifier: urn:isbn:123", "warning ?> ∅ +urn:isbn:123 | ∅"),
            (
                MWDL,
                "identifier: https://example.org/1 ¶ identifier: https://example.org/1.pdf",
                "error ?> ∅ +https://example.org/1.pdf | ∅",
            ),
        ],
    );
}
