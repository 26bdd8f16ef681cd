use crate::rules::prelude::*;
use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "url-syntax",
    title: "A link is broken in form",
    explanation: "A link starts with http:// or https:// and has no spaces. This rule looks only at its form.",
    example: Example {
        profile: "orbis-2.1",
        bad: "identifier: www.example.org/items/1",
        good: "identifier: https://www.example.org/items/1",
    },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Identifier, Kind::Url, Kind::Thumbnail], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let (text, kind) = (item.clean(), scope.field.kind());
    if url::is_url(text) {
        if let Some((scheme, rest)) = text.split_once(':').filter(|(scheme, _)| scheme.contains(char::is_uppercase)) {
            let report = item.report("Write the link's start in lower case.").at_most(Severity::Warning);
            return Some(report.safe(format!("{}:{rest}", scheme.to_ascii_lowercase())));
        }
        let bare = text::without_final_semicolon(text);
        return (bare != text && !bare.ends_with(';')).then(|| {
            item.report("Remove the semicolon from the end of the link.").at_most(Severity::Warning).safe(bare)
        });
    }
    if item.refines || (kind == Kind::Identifier && !url::looks_like_url(text)) {
        return None;
    }
    let is_the_link = kind == Kind::Url
        || (kind == Kind::Identifier
            && scope.applies(&super::record_url::RULE)
            && !scope.items.iter().take(50).any(|other| url::is_url(other.clean())));
    let report = item.report("Write the link in full, starting with https:// or http://, with no spaces.");
    Some(
        report
            .at_most_if(!is_the_link, Severity::Warning)
            // After a space may come more of the link, or a remark on it.
            .likely_if(!text.contains(' '))
            .choices(url::repair(text).filter(|_| url::looks_like_url(text))),
    )
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "identifier: http:/example.org/a b", "error ?> http://example.org/a%20b"),
            (
                ORBIS,
                "identifier: www.example.org ¶ identifier: https://example.org/1",
                "warning ?> https://www.example.org",
            ),
            (PA, "identifier: HTTP://example.org/1", "error => http://example.org/1"),
            (ORBIS, "identifier: http://https://example.org/1", "error ?> https://example.org/1"),
            (ORBIS_2015, "thumbnail: small.jpg", "warning"),
            (ORBIS, "identifier: ph0042", "-"),
        ],
    );
}
