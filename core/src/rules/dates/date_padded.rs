use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "date-padded",
    title: "A date says more than is known, or is given twice",
    explanation: "A date that another column calls approximate goes to the hub as exact, unless it says so itself. \
        Digital Commons writes a year as the first of January at some hour, which a hub shows as that day. A \
        year beside a fuller date of the same year is shown as a second date.",
    example: Example { profile: "pa-digital-1.2", bad: "created: 1922-01-01T08:00:00Z", good: "created: 1922" },
    default: Some(Severity::Warning),
    check: Check::Value(&[Kind::Date], check),
};

/// Some sheets keep that in a column of its own: `date is approximate: yes`.
fn is_called_approximate(scope: &Scope) -> bool {
    scope.record.values.iter().any(|value| match &value.key {
        Key::Local(name) if text::is_one_of(value.text.trim(), &["yes", "y", "true", "x"]) => {
            let name = name.to_ascii_lowercase();
            name.contains("circa") || (name.contains("approx") && name.contains("date"))
        }
        _ => false,
    })
}

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let text = item.clean();
    if text.len() == 20 && text.ends_with(":00:00Z") && text.get(4..11) == Some("-01-01T") {
        return Some(
            item.report("If only the year is known, give it alone.")
                .at_most(Severity::Note)
                .choices([&text[..4], &text[..10]]),
        );
    }
    if text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-') && is_called_approximate(scope) {
        let report = item.report("A local field calls this date approximate, but the hub gets it as exact.");
        let approximate =
            scope.profile.conventions.dates.contains(&crate::dates::Form::Edtf).then(|| format!("{text}~"));
        return Some(report.choices(approximate.filter(|date| crate::dates::parse(date).is_ok())).likely());
    }
    let is_fuller = |other: &Item| {
        let rest = other.text.strip_prefix(text).filter(|_| other.value.key == item.value.key);
        rest.is_some_and(|rest| rest.starts_with('-') && rest.len() == 6)
    };
    (text.len() == 4 && scope.items.iter().take(20).any(is_fuller))
        .then(|| item.report("A fuller date has this year already.").at_most(Severity::Note).or_remove())
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "date: 1922-01-01T08:00:00Z", "note ?> 1922 | 1922-01-01"),
            (ORBIS, "date: 1938 ¶ local:date is approximate: yes", "warning ?> 1938~"),
            (ORBIS, "date: 1938 ¶ local:date is approximate: no", "-"),
            (PA, "date: 2017-09-21 ¶ date: 2017", "note ?> ∅"),
            (PA, "date: 1922-03-01T08:00:00Z ¶ date: 1923 ¶ date: 1923-1930", "-"),
        ],
    );
}
