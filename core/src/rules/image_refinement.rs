use super::prelude::*;

pub static RULE: Rule = Rule {
    name: "image-refinement",
    title: "Image is not refined",
    explanation: "This hub wants to know whether an image is still or moving. Give both Image and the narrower \
        term.",
    example: Example { profile: "mwdl-1.1", bad: "type: Image", good: "type: Image; StillImage" },
    default: None,
    check: Check::Field(&[Kind::Type], check),
};

fn check(scope: &Scope) -> Vec<Report> {
    let refinements = ["StillImage", "MovingImage"];
    let image = scope.items.iter().find(|item| crate::vocab::dcmi::recognise(item.clean()) == Some("Image"));
    let Some(image) = image.filter(|_| !refinements.iter().any(|name| scope.has_type(name))) else { return Vec::new() };
    let report = image.report("Add StillImage or MovingImage beside Image.");
    vec![refinements.into_iter().fold(report, |report, name| report.or_add(vec![scope.field.value(name)]))]
}

#[test]
fn table() {
    use super::testing::*;
    cases(&RULE, &[(ORBIS_2015, "type: Image", "warning ?> +StillImage | +MovingImage"), (ORBIS, "type: Image", "-")]);
}
