use crate::rules::prelude::*;
use crate::syntax::markup;

pub static RULE: Rule = Rule {
    name: "html-markup",
    title: "HTML in a value",
    explanation: "Hubs strip tags or show them as they are. Write plain text. Removing emphasis and paragraph tags \
        is safe; links, strike-throughs, subscripts and superscripts carry meaning, so a person decides.",
    example: Example {
        profile: "orbis-2.1",
        bad: "title: <i>Oregonian</i> front page",
        good: "title: Oregonian front page",
    },
    default: Some(Severity::Warning),
    check: Check::Text(check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let report = markup::has_tags(item.text).then(|| item.report("Remove the HTML tags."))?;
    // In a list, a line break stands between two values, which must not be run together.
    let plain = match crate::view::is_divisible(item.value, scope.profile) {
        true => markup::blocks(item.text).join("; ").into(),
        false if scope.field.is_large() => markup::into_lines(item.text).into(),
        false => markup::strip_tags(item.text),
    };
    Some(if markup::has_tags(&plain) { report } else { report.replace(!markup::has_meaningful_tags(item.text), plain) })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS, "description: <p>One.</p><p>Two.</p>", "warning => One.\nTwo."),
            (ORBIS, "description: Dear <i>Ann</i>,\n\n  We sail.\n<b>Jo</b>", "warning => Dear Ann,\n\n  We sail.\nJo"),
            (ORBIS, "subject: Tides<br><i>Ferries</i><BR />", "warning => Tides; Ferries"),
            (ORBIS, "description: He <del>never</del> came.", "warning ?> He never came."),
            (ORBIS, "title: To A. <B> Smith", "warning ?> To A. Smith"),
            (ORBIS, "title: H<sub>2</sub>O", "warning ?> H2O"),
            (ORBIS, "description: Depth < 3 ft and width > 9 ft; a<b and c>d; <1920>", "-"),
        ],
    );
}
