use crate::rules::prelude::*;
use crate::rules::software::hub_refusal::is_one_too_many;

pub static RULE: Rule = Rule {
    name: "rights-statement",
    title: "Add a standard rights statement",
    explanation: "A standard URI lets a hub filter by what visitors may do with an item. Words of your own can \
        stand beside it.",
    example: Example {
        profile: "orbis-2015",
        bad: "rights: In the public domain.",
        good: "rights: http://rightsstatements.org/vocab/NoC-US/1.0/",
    },
    default: None,
    check: Check::Field(&[Kind::Rights], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    // Where the hub takes one URI, a licence's will do.
    let statement = Value::new(Term::Rights, "http://rightsstatements.org/vocab/InC/1.0/");
    if scope.of_kinds(&[Kind::RightsUri]).next().is_some() || is_one_too_many(&statement, scope.profile, scope.all) {
        return Vec::new();
    }
    let has_uri_field = scope.profile.fields.iter().any(|field| field.kind() == Kind::RightsUri);
    if has_uri_field
        && scope.applies(&super::license_in_words::RULE)
        && super::license_in_words::report(scope).is_some()
    {
        return Vec::new();
    }
    super::rights_pair::lacks_statement(scope, "Add a RightsStatements.org statement.").into_iter().collect()
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS_2015, "rights: All rights reserved.", "warning ?> +http://rightsstatements.org/vocab/InC/1.0/"),
            (PA, "rights: All rights reserved.", "note ?> +http://rightsstatements.org/vocab/InC/1.0/"),
            (PA, "rights: All rights reserved. ¶ rights: https://creativecommons.org/licenses/by/4.0/", "-"),
            ("mwdl-3.0", "rights: http://creativecommons.org/licenses/by/4.0/", "-"),
        ],
    );
}
