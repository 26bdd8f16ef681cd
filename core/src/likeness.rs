//! Telling that two records are probably of one item.

use std::fmt;

use xxhash_rust::xxh3::xxh3_64;

use crate::syntax::url;
use crate::text::squash;
use crate::{Record, Term};

/// More records than this with one title, date and creator are a series.
pub const MOST_ALIKE: usize = 9;

/// Hashes of what a record says, with case, accents and punctuation set aside. Nought stands for no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Likeness {
    /// Of its title, date and creator.
    pub main: i64,
    pub description: u32,
    /// Of its first identifier that is no link. Each upload of an item gets another link.
    pub identifier: u32,
}

fn detail(text: Option<&str>) -> u32 {
    text.map_or(0, |text| xxh3_64(squash(text).as_bytes()) as u32 | 1)
}

impl Likeness {
    /// `None` for a record that says too little to be told from another.
    pub fn of(record: &Record) -> Option<Likeness> {
        let first = |element: Term| {
            let of_element =
                record.values.iter().filter(|value| value.key.term().and_then(Term::element) == Some(element));
            of_element.map(|value| value.text.as_str()).find(|text| !url::looks_like_url(text))
        };
        let (title, date, creator) = (squash(record.title()?), first(Term::Date), first(Term::Creator));
        let description = first(Term::Description);
        if title.is_empty() || date.or(creator).or(description).is_none() {
            return None;
        }
        let main = [title, squash(date.unwrap_or_default()), squash(creator.unwrap_or_default())].join("\n");
        Some(Likeness {
            main: xxh3_64(main.as_bytes()).cast_signed(),
            description: detail(description),
            identifier: detail(first(Term::Identifier)),
        })
    }

    /// Nothing that both records state tells them apart, or they have the same identifier too.
    pub fn agrees_with(self, other: Likeness) -> bool {
        let agree = |one: u32, other: u32| one == other || one == 0 || other == 0;
        let shares_identifier = self.identifier != 0 && self.identifier == other.identifier;
        self.main == other.main
            && (shares_identifier
                || (agree(self.description, other.description) && agree(self.identifier, other.identifier)))
    }
}

impl fmt::Display for Likeness {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{} {} {}", self.main, self.description, self.identifier)
    }
}

#[test]
fn records_agree_unless_something_tells_them_apart() {
    let of = |values: &str| Likeness::of(&crate::rules::example_record(values));
    let ferry = of("title: The ferry ¶ date: 1912 ¶ description: At dawn ¶ identifier: p1").unwrap();
    for (values, expected) in [
        ("title: THE FERRY. ¶ created: 1912 ¶ identifier: https://example.org/2", true),
        ("title: The ferry ¶ date: 1912 ¶ description: At dusk ¶ identifier: P-1", true),
        ("title: The ferry ¶ date: 1912 ¶ description: At dusk", false),
        ("title: The ferry ¶ date: 1912 ¶ description: At dawn ¶ identifier: p2", false),
        ("title: The ferry ¶ date: 1913", false),
    ] {
        assert_eq!(ferry.agrees_with(of(values).unwrap()), expected, "{values}");
    }
    assert_eq!(of("title: The ferry"), None);
}
