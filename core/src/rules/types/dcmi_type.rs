use crate::rules::prelude::*;
use crate::vocab::{dcmi, genres};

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
        || scope.field.satisfied_by.iter().any(|id| scope.is_filled(id))
        || (scope.field.obligation.can_be_not_applicable() && scope.record.not_applicable.contains(&scope.field.id));
    if excused || scope.of_term(Term::Type).any(|item| dcmi::recognise(item.clean()).is_some()) {
        return Vec::new();
    }
    let named = || scope.of_term(Term::Type).take(5).filter_map(|item| genres::named_in(item.clean()));
    let misspelt = dcmi::misspelt(first.clean());
    if !misspelt.is_empty() && named().next().is_none() {
        let is_slip = misspelt.len() == 1 && first.clean().len() > 4;
        return vec![first.report("This is not a DCMI type, but it is near one.").choices(misspelt).likely_if(is_slip)];
    }
    let mut suggested: Vec<&str> =
        scope.of_term(Term::Type).take(5).flat_map(|item| dcmi::for_genre(item.clean())).collect();
    // A recording's file settles what an oral history is. A scan's does not say whether it is of a text.
    let by_file = scope.of_term(Term::Format).take(5).find_map(|item| match item.clean().split_once('/')?.0 {
        "audio" => Some("Sound"),
        "video" => Some("MovingImage"),
        _ => None,
    });
    let outright: Vec<_> = named().filter(|(_, is_outright)| *is_outright).map(|(genre, _)| genre).collect();
    let only = outright.iter().find(|genre| genre.types().count() == 1).and_then(|genre| genre.types().next());
    let agreed = only.filter(|only| outright.iter().all(|genre| genre.types().any(|name| name == *only)));
    let likely = by_file.or(agreed).map(|name| if name == "StillImage" { "Image" } else { name });
    suggested.splice(..0, likely);
    if suggested.is_empty() {
        suggested = vec!["Text", "Image"];
    }
    let mut seen = foldhash::HashSet::default();
    suggested.retain(|name| seen.insert(*name));
    let report =
        first.report("Add a DCMI type, such as Text or Image. A genre can stay beside it.").likely_if(likely.is_some());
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
    likely(
        &RULE,
        &[
            (ORBIS, "type: Lantern slide", "+Image"),
            (ORBIS, "type: Oral histories", "-"),
            (ORBIS, "type: Oral histories ¶ format: audio/mpeg", "+Sound"),
            (ORBIS, "type: Letters; Photographs", "-"),
            (ORBIS, "type: Test", "-"),
            (ORBIS, "type: Mixed material", "-"),
        ],
    );
}
