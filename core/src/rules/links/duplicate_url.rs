use crate::rules::prelude::*;
use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "duplicate-url",
    title: "Another record has the same URL",
    explanation: "Hubs tell records apart by their link, and WorldCat keeps only one record for each. Two records \
        with one URL usually mean that one was copied from the other.",
    example: Example {
        profile: "orbis-2.1",
        bad: "identifier: https://digital.example.org/items/1",
        good: "identifier: https://digital.example.org/items/2",
    },
    default: Some(Severity::Warning),
    check: Check::Field(&[Kind::Identifier, Kind::Url], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    if !scope.circumstances.url_shared {
        return Vec::new();
    }
    let link = url::record_url(scope.record.texts(Term::Identifier)).map(crate::text::without_final_semicolon);
    let item = scope.items.iter().find(|item| Some(crate::text::without_final_semicolon(item.text)) == link);
    item.map(|item| item.report("Another record has this URL. Give each record its own.")).into_iter().collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    let shared = crate::Circumstances { url_shared: true, is_page: false };
    let values = "identifier: p1 ¶ identifier: https://example.org/1";
    cases_under(&RULE, |id| profile(id).clone(), shared, &[(ORBIS, values, "warning"), (PA, values, "warning")]);
    cases(&RULE, &[(ORBIS, values, "-")]);
}
