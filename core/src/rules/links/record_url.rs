use crate::rules::prelude::*;
use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "record-url",
    title: "No identifier links to the record",
    explanation: "The hub sends visitors to your site by the URL among the identifiers. Without one the record \
        leads nowhere.",
    example: Example {
        profile: "orbis-2.1",
        bad: "identifier: ph0042",
        good: "identifier: https://digital.example.org/items/42",
    },
    default: None,
    check: Check::Field(&[Kind::Identifier], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let lacks_link = !scope.circumstances.is_page && !scope.items.iter().any(|item| url::looks_like_url(item.clean()));
    let Some(first) = scope.items.first().filter(|_| lacks_link) else { return Vec::new() };
    let resolver = |text: &str| match text.split_once(':') {
        Some(("ark", _)) => Some(format!("https://n2t.net/{text}")),
        Some(("hdl", handle)) => Some(format!("https://hdl.handle.net/{handle}")),
        Some(("doi", doi)) => Some(format!("https://doi.org/{doi}")),
        _ => None,
    };
    let links = scope.items.iter().filter_map(|item| resolver(item.clean())).filter(|link| url::is_url(link)).take(3);
    vec![links.fold(first.report("Add the URL of the item's page on your site.").likely(), |report, link| {
        report.or_add(vec![scope.field.value(link)])
    })]
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (MWDL, "identifier: ph0042", "error"),
            (ORBIS, "identifier: ark:/99999/fk4x", "error ?> +https://n2t.net/ark:/99999/fk4x"),
            (CDM, "identifier: ph0042", "-"),
        ],
    );
}
