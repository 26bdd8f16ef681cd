use crate::rules::prelude::*;
use crate::vocab::{dcmi, genres};

pub static RULE: Rule = Rule {
    name: "image-refinement",
    title: "Image and its narrower term do not stand together",
    explanation: "This hub wants to know whether an image is still or moving. Give both Image and the narrower \
        term.",
    example: Example { profile: "mwdl-1.1", bad: "type: Image", good: "type: Image; StillImage" },
    default: None,
    check: Check::Field(&[Kind::Type], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let refinements = ["StillImage", "MovingImage"];
    let find = |names: &[&str]| {
        scope.items.iter().find(|item| dcmi::recognise(item.clean()).is_some_and(|name| names.contains(&name)))
    };
    let lacks = |names: &[&str]| !names.iter().any(|name| scope.has_type(name));
    let by_genre = || {
        scope
            .of_term(Term::Type)
            .take(5)
            .filter_map(|item| genres::named_in(item.clean()))
            .filter(|(_, outright)| *outright)
    };
    let has_file = |family: &str| scope.of_term(Term::Format).take(5).any(|item| item.clean().starts_with(family));
    let is_shown = |name: &str, family: &str| has_file(family) || by_genre().any(|(genre, _)| genre.types().eq([name]));
    let (report, missing) = match (find(&["Image"]), find(&refinements)) {
        (Some(image), _) if lacks(&refinements) => {
            let (is_still, is_moving) = (is_shown("StillImage", "image/"), is_shown("MovingImage", "video/"));
            let order: &[&str] =
                if is_moving { &["MovingImage", "StillImage"] } else { &["StillImage", "MovingImage"] };
            (image.report("Add StillImage or MovingImage beside Image.").likely_if(is_still != is_moving), order)
        }
        (_, Some(narrower)) if lacks(&["Image"]) => {
            (narrower.report("Add Image beside this.").at_most(Severity::Note).likely(), &["Image"][..])
        }
        _ => return Vec::new(),
    };
    vec![missing.iter().fold(report, |report, name| report.or_add(vec![scope.field.value(*name)]))]
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS_2015, "type: Image", "warning ?> +StillImage | +MovingImage"),
            (MWDL, "type: StillImage", "note ?> +Image"),
            (ORBIS, "type: Image", "-"),
        ],
    );
}
