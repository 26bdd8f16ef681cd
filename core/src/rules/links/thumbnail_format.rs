use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "thumbnail-format",
    title: "A thumbnail is not a JPEG",
    explanation: "The hub asks for a JPEG of 160 pixels on its longer side. Only the link's file extension can be \
        checked here.",
    example: Example {
        profile: "orbis-2015",
        bad: "thumbnail: https://example.org/thumbs/1.tif",
        good: "thumbnail: https://example.org/thumbs/1.jpg",
    },
    default: None,
    check: Check::Value(&[Kind::Thumbnail], check),
};

fn check(_: &Scope, item: &Item) -> Option<Report> {
    let extension = crate::syntax::url::extension(item.clean());
    text::is_one_of(extension, &["png", "gif", "tif", "tiff", "jp2", "bmp", "webp", "svg", "pdf"])
        .then(|| item.report("Link to a JPEG thumbnail."))
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (ORBIS_2015, "thumbnail: https://example.org/1.png?w=160", "warning"),
            (ORBIS_2015, "thumbnail: https://example.org/thumbnail/1", "-"),
        ],
    );
}
