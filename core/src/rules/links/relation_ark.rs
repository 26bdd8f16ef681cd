use crate::rules::prelude::*;
use crate::syntax::url;

pub static RULE: Rule = Rule {
    name: "relation-ark",
    title: "A relation is not an Archives West ARK",
    explanation: "The hub harvests only the link to the finding aid in Archives West. Other relations stay here, \
        with a note.",
    example: Example {
        profile: "orbis-2.1",
        bad: "relation: Harbor photographs",
        good: "relation: http://archiveswest.orbiscascade.org/ark:/80444/xv57799",
    },
    default: None,
    check: Check::Field(&[Kind::Relation], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let others = scope.items.iter().filter(|item| !url::is_archives_west_ark(item.clean()));
    let report = |item: &Item| match url::archives_west_ark(item.clean()) {
        Some(link) => {
            let number = link.rsplit('/').next().unwrap_or_default();
            let is_only_the_ark = !item.clean().contains(' ') && item.clean().trim_end_matches('/').ends_with(number);
            item.report("Give the finding aid's ARK as a full Archives West link.")
                .likely()
                .replace(is_only_the_ark, link)
        }
        None => item.report("The hub harvests only an Archives West ARK, and ignores this.").at_most(Severity::Note),
    };
    others.map(report).collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (
                ORBIS,
                "relation: ark:/80444/xv57799",
                "warning => http://archiveswest.orbiscascade.org/ark:/80444/xv57799",
            ),
            (ORBIS, "isPartOf: Harbor photographs", "note"),
            (ORBIS, "relation: https://archiveswest.orbiscascade.org/ark:80444/xv57799", "-"),
        ],
    );
}
