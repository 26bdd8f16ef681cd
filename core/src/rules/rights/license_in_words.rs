use crate::rules::prelude::*;
use crate::rules::software::hub_refusal::is_one_too_many;
use crate::vocab::license_words;

pub static RULE: Rule = Rule {
    name: "license-in-words",
    title: "A Creative Commons license is named only in words",
    explanation: "A hub's filter for what visitors may reuse reads only the license's URI. Add it beside the words. \
        Where the words give no version, look it up: the versions differ.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "rights: CC BY-NC 4.0",
        good: "rights: https://creativecommons.org/licenses/by-nc/4.0/",
    },
    default: Some(Severity::Note),
    check: Check::Field(&[Kind::Rights], |scope| Vec::from_iter(report(scope))),
};

pub(super) fn report(scope: &Scope) -> Option<Report> {
    let all = || scope.of_kinds(&[Kind::Rights, Kind::RightsUri]).take(20);
    let (item, (licenses, is_outright)) =
        scope.items.iter().take(20).find_map(|item| Some((item, license_words::named_in(item.clean())?)))?;
    let uris: Vec<Value> =
        licenses.into_iter().map(|license| Value::new(item.value.key.clone(), license.uri)).collect();
    let has_no_room =
        scope.of_kinds(&[Kind::RightsUri]).next().is_some() || is_one_too_many(uris.first()?, scope.profile, scope.all);
    if has_no_room || all().any(|other| other.text.contains("creativecommons.org")) {
        return None;
    }
    let report = item.report("Add the license's URI beside its name.").likely_if(is_outright);
    Some(uris.into_iter().fold(report, |report, uri| report.or_add(vec![uri])))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "rights: CC BY-NC 4.0", "note ?> +https://creativecommons.org/licenses/by-nc/4.0/"),
            (PA, "rights: CC BY-NC 4.0 ¶ rights: http://rightsstatements.org/vocab/InC/1.0/", "-"),
            (CDM, "rights: CC0: https://creativecommons.org/publicdomain/zero/1.0/", "-"),
        ],
    );
}
