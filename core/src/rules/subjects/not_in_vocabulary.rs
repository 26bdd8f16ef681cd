use crate::Record;
use crate::authority::{self, Claim, Doubt, Heading};
use crate::rules::prelude::*;
use crate::syntax::heading;
use crate::view::entries;

pub static RULE: Rule = Rule {
    name: "not-in-vocabulary",
    title: "A heading is not in the vocabulary that it claims",
    explanation: "Its field, or the file that it came from, says that the heading is from a vocabulary such as LCSH, \
        which does not have it, or leads from it to another. Only the main heading is judged, and never one that looks \
        like the name of a person, body or place. It still goes to the hub, but without the vocabulary's mark. If the \
        heading is newer than the vocabulary here, give its URI with Alt+L.",
    example: Example { profile: "mwdl-1.1", bad: "subject: Sheepherding guys", good: "subject: Sheepherding" },
    default: Some(Severity::Warning),
    // As a check of the field, it is still made of a value that has drawn a note.
    check: Check::Field(
        &[Kind::Subject, Kind::Genre, Kind::Type, Kind::Medium, Kind::Place, Kind::Period, Kind::Name],
        |scope| scope.each(check),
    ),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let claim = Claim::of(item.value, item.text, Some(scope.field))?;
    let doubt = scope.profile.doubt(&claim)?;
    let name = authority::label(&claim.vocabulary);
    let main = heading::main(item.text);
    let what =
        if main == item.text { "This".into() } else { format!("The main heading “{}”", text::shorten(main, 60)) };
    let (fault, headings) = match doubt {
        Doubt::Variant(headings) => (format!("{what} is not the form that {name} uses"), headings),
        Doubt::Absent(headings) => (format!("{what} is not in {name}"), headings),
    };
    let mut report = item.report(format!("{fault}, so it goes to the hub without the {name} mark."));
    for Heading { text, uri } in headings {
        let text = scope.profile.spaced(&text, scope.field);
        report =
            report.or_restate(Value { vocabulary: Some(claim.vocabulary.clone()), uri, ..item.value.with_text(text) });
    }
    let unclaimed = Value { vocabulary: None, field: None, ..item.value.with_text(item.text) };
    Some(if has_a_field(scope, &unclaimed) { report.or_restate(unclaimed) } else { report })
}

/// Whether the profile has a field for it that claims no vocabulary.
fn has_a_field(scope: &Scope, value: &Value) -> bool {
    let alone = Record::new(vec![value.clone()]);
    let mut fields = entries(&alone, scope.profile).into_iter().filter_map(|entry| entry.field);
    fields.any(|index| scope.profile.fields[index].vocabulary.is_none())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rules::testing::{MWDL, PA, profile};
    use crate::{Circumstances, Profile};

    fn told(id: &str, text: &str, doubt: Doubt) -> Profile {
        let profile = Profile::from(crate::profile::Definition::clone(profile(id)));
        profile.remember(&[(
            Claim { vocabulary: "lcsh".into(), kind: Kind::Subject, text: text.into(), uri: None },
            doubt,
        )]);
        profile
    }

    fn claiming(text: &str) -> Record {
        Record::new(vec![Value { vocabulary: Some("lcsh".into()), ..Value::new(Term::Subject, text) }])
    }

    #[test]
    fn each_fix_ends_the_finding_and_leaves_the_rest_of_a_list() {
        let near = Heading { text: "Dams--Utah".into(), uri: Some("http://example.org/1".into()) };
        for (id, text, expected) in [
            (MWDL, "Damms--Utah", ["Dams--Utah lcsh http://example.org/1", "Damms--Utah"]),
            (PA, "Damms--Utah", ["Dams -- Utah lcsh http://example.org/1", "Damms--Utah"]),
            (
                MWDL,
                "Damms--Utah; Mills",
                ["Mills lcsh | Dams--Utah lcsh http://example.org/1", "Mills lcsh | Damms--Utah"],
            ),
        ] {
            let profile = told(id, "Damms--Utah", Doubt::Absent(vec![near.clone()]));
            let found = |record: &Record| {
                let mut all = crate::check(record, &profile, Circumstances::default()).into_iter();
                all.find(|finding| finding.rule == RULE.name)
            };
            let finding = found(&claiming(text)).unwrap();
            assert_eq!((finding.severity, finding.likely), (Severity::Warning, false));
            let fixed = finding.fixes.iter().map(|fix| {
                let mut record = claiming(text);
                fix.apply(&mut record);
                assert_eq!(found(&record), None);
                let written = record.values.into_iter().map(|value| [Some(value.text), value.vocabulary, value.uri]);
                written
                    .map(|parts| Vec::from_iter(parts.into_iter().flatten()).join(" "))
                    .collect::<Vec<_>>()
                    .join(" | ")
            });
            assert_eq!(fixed.collect::<Vec<_>>(), expected);
        }
    }
}
