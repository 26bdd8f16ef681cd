use crate::rules::prelude::*;
use crate::vocab::dcmi;

pub static RULE: Rule = Rule {
    name: "dcmi-type",
    title: "There is no DCMI type",
    explanation: "Hubs sort everything into the twelve DCMI types, such as Text, Image and Sound. A genre such as \
        \"Photograph\" is welcome beside the type, but not in its place.",
    example: Example { profile: "orbis-2.1", bad: "type: Photograph", good: "type: Image; Photograph" },
    default: Some(Severity::Warning),
    check: Check::Field(&[Kind::Type], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let Some(first) = scope.items.first().or(scope.of_term(Term::Type).next()) else { return Vec::new() };
    let excused = scope.circumstances.is_page
        || (scope.field.obligation.can_be_not_applicable() && scope.record.not_applicable.contains(&scope.field.id));
    if excused || scope.of_term(Term::Type).any(|item| dcmi::recognise(item.clean()).is_some()) {
        return Vec::new();
    }
    let misspelt = dcmi::misspelt(first.clean());
    if !misspelt.is_empty() {
        return vec![first.report("This is not a DCMI type, but it is near one.").choices(misspelt)];
    }
    let mut suggested: Vec<&str> =
        scope.of_term(Term::Type).take(5).flat_map(|item| dcmi::for_genre(item.clean())).collect();
    if suggested.is_empty() {
        suggested = vec!["Text", "Image"];
    }
    let mut seen = std::collections::HashSet::new();
    suggested.retain(|name| seen.insert(*name));
    let report = first.report("Add a DCMI type, such as Text or Image. A genre can stay beside it.");
    vec![suggested.into_iter().fold(report, |report, name| {
        let names = match name {
            "Image" if scope.applies(&super::image_refinement::RULE) => vec!["Image", "StillImage"],
            name => vec![name],
        };
        report.or_add(names.into_iter().map(|name| scope.field.value(name)).collect())
    })]
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "type: Black-and-white photographs", "error ?> +Image"),
            (ORBIS, "type: Imgae", "error ?> Image"),
            (MWDL, "type: Color slides", "error ?> +Image +StillImage"),
            (PA, "type: Theses", "warning ?> +Text"),
            (ORBIS, "type: Articles; text", "-"),
        ],
    );
}
