use crate::rules::prelude::*;

pub static RULE: Rule = Rule {
    name: "subject-subdivision",
    title: "A subject's place or form is not in its own field",
    explanation: "The hub's facets for place and format never see a subdivision inside a subject. Give the place or \
        the form in its own field too.",
    example: Example {
        profile: "pa-digital-1.2",
        bad: "subject: Harlem Renaissance -- Maps",
        good: "subject: Harlem Renaissance ¶ type: Maps",
    },
    default: None,
    check: Check::Value(&[Kind::Subject], check),
};

pub(super) const FORMS: &[&str] = &[
    "Maps",
    "Photographs",
    "Pictorial works",
    "Periodicals",
    "Newspapers",
    "Correspondence",
    "Diaries",
    "Interviews",
    "Posters",
    "Postcards",
    "Portraits",
    "Aerial photographs",
    "Directories",
    "Catalogs",
    "Drawings",
    "Guidebooks",
    "Yearbooks",
];

fn check(scope: &Scope, item: &Item) -> Option<Report> {
    if !item.suspect && !text::any_byte(item.text.as_bytes(), |byte| byte == b'-') {
        return None;
    }
    let (_, subdivisions) = item.clean().split_once("--").or(item.clean().split_once('—'))?;
    let parts: Vec<&str> = subdivisions
        .split(['—'])
        .flat_map(|part| part.split("--"))
        .map(|part| part.trim().trim_end_matches('.'))
        .collect();
    let is_place = |part: &&&str| crate::vocab::places::is_region(part);
    if let Some(region) = parts.iter().find(is_place).filter(|_| scope.of_kinds(&[Kind::Place]).next().is_none()) {
        return Some(
            item.report(format!("Give “{region}” as a place too."))
                .or_add(vec![Value::new(Term::Spatial, *region)])
                .likely(),
        );
    }
    let form = parts.iter().find(|part| text::is_one_of(part, FORMS))?;
    let given = scope.of_term(Term::Type).take(50).any(|other| other.clean().eq_ignore_ascii_case(form));
    (!given).then(|| {
        item.report(format!("Give “{form}” as a format too.")).or_add(vec![Value::new(Term::Type, *form)]).likely()
    })
}

#[test]
fn table() {
    use crate::rules::testing::*;
    cases(
        &RULE,
        &[
            (PA, "subject: Civil rights movements -- Pennsylvania -- Philadelphia", "note ?> +Pennsylvania"),
            (
                PA,
                "subject: Mills -- Pennsylvania ¶ spatial: Erie (Pa.) ¶ subject: Coal miners -- Social conditions",
                "-",
            ),
        ],
    );
}
