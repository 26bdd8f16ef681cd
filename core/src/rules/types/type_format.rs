use crate::rules::prelude::*;
use crate::vocab::{dcmi, media};

pub static RULE: Rule = Rule {
    name: "type-format",
    title: "The type and the file format disagree",
    explanation: "A hub shows a player or a picture by the type. A recording cannot be a JPEG, nor a photograph an \
        MP3. A scan of a text is a picture, and is fine.",
    example: Example {
        profile: "orbis-2.1",
        bad: "type: Sound ¶ format: image/jpeg",
        good: "type: Sound ¶ format: audio/mpeg",
    },
    default: Some(Severity::Warning),
    check: Check::Field(&[Kind::Format], check),
};

fn suits(dcmi_type: &str, family: &str) -> bool {
    !matches!(
        (dcmi_type, family),
        ("Text" | "StillImage", "audio" | "video")
            | ("Image" | "MovingImage", "audio")
            | ("Sound" | "MovingImage", "image")
    )
}

fn check(scope: &Scope) -> Vec<Report> {
    let family = |item: &Item| {
        let (family, _) = item.clean().split_once('/').filter(|_| media::has_form(item.clean()))?;
        // A GIF can move.
        Some(if item.clean() == "image/gif" && scope.has_type("MovingImage") {
            "video".into()
        } else {
            family.to_ascii_lowercase()
        })
    };
    let types = || scope.of_term(Term::Type).take(20).filter_map(|item| dcmi::recognise(item.clean()));
    let files = || scope.items.iter().take(20).filter_map(|item| Some((item, family(item)?)));
    let has_a_match = files().any(|(_, family)| types().any(|name| suits(name, &family)));
    let clash = files().next().filter(|_| !has_a_match).zip(types().next());
    let report = |((item, family), name): ((&Item, String), &str)| {
        let said =
            format!("The type is {}, which this format cannot hold. Correct one of the two.", dcmi::spaced(name));
        // A film is often shown by one of its frames.
        item.report(said).at_most_if(name == "MovingImage" && family == "image", Severity::Note)
    };
    Vec::from_iter(clash.map(report))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "type: Sound ¶ format: image/jpeg", "warning"),
            (PA, "type: Image; StillImage ¶ format: audio/mpeg", "warning"),
            (PA, "type: Moving Image ¶ format: image/jpeg", "note"),
            (ORBIS, "type: Text ¶ format: image/jpeg", "-"),
            (ORBIS, "type: Sound; Text ¶ format: image/jpeg", "-"),
            (ORBIS, "type: Sound ¶ format: image/jpeg; audio/mpeg", "-"),
            (ORBIS, "type: MovingImage ¶ format: image/gif", "-"),
        ],
    );
}
