use crate::rules::prelude::*;
use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "relation-uri",
    title: "A relation is not a URI",
    explanation: "This hub takes a relation only as a URI, nearly always the ARK of a finding aid. A collection's \
        name can go in Source.",
    example: Example {
        profile: "orbis-2015",
        bad: "relation: Harbor photographs",
        good: "relation: http://archiveswest.orbiscascade.org/ark:/80444/xv57799",
    },
    default: None,
    check: Check::Value(&[Kind::Relation], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    (!url::is_uri(text)).then(|| {
        let links = url::archives_west_ark(text).into_iter().chain(url::urls_within(text).map(String::from)).take(1);
        item.report("Give the related resource as a URI.").choices(links).or_move(Value::new(Term::Source, text))
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                ORBIS_2015,
                "relation: See http://example.org/aid.",
                "error ?> http://example.org/aid | ∅ +See http://example.org/aid.",
            ),
            (ORBIS_2015, "relation: ark:/80444/xv57799", "-"),
        ],
    );
}
