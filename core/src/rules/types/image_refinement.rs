use crate::rules::prelude::*;
use crate::vocab::dcmi;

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
    let (report, missing) = match (find(&["Image"]), find(&refinements)) {
        (Some(image), _) if lacks(&refinements) => {
            (image.report("Add StillImage or MovingImage beside Image."), &refinements[..])
        }
        (_, Some(narrower)) if lacks(&["Image"]) => {
            (narrower.report("Add Image beside this.").at_most(Severity::Note), &["Image"][..])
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
