use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "file-size-unit",
    title: "A file size is not in bytes",
    explanation: "Kilobytes and megabytes are rounded, and mean different things to different programs. Give the \
        exact number of bytes.",
    example: Example {
        profile: "mwdl-1.1",
        bad: "local:masterExtent: 70 MB",
        good: "local:masterExtent: 73,628,928 bytes",
    },
    default: None,
    check: Check::Value(&[Kind::Extent, Kind::Text], check),
};

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    let is_rounded = |part: &str| {
        let unit = part.trim_start_matches(|c: char| c.is_ascii_digit() || ",. ".contains(c));
        unit.len() < part.len() && text::is_one_of(unit, &["kb", "mb", "gb", "kilobytes", "megabytes", "gigabytes"])
    };
    let rounded = text::split_list(item.clean()).any(is_rounded) && !item.clean().contains(" bytes");
    rounded.then(|| item.report(format!("Give the size in {} as a number of bytes.", scope.label())))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (MWDL, "extent: 1.7 MB", "note"),
            (MWDL, "local:masterFormat: TIFF; 70 MB", "note"),
            (MWDL, "extent: 109,568 bytes; 00:16 minutes;", "-"),
        ],
    );
}
