//! Whether what leaves of a record meets what its hub's software demands.

use super::dpla;
use crate::profile::{Demand, Test};
use crate::syntax::url;

impl Test {
    fn holds(self, text: &str) -> bool {
        match self {
            Test::DplaRightsUri => dpla::rights_uri(text).is_some(),
            Test::BareIpLink => url::is_to_bare_ip(text),
        }
    }
}

impl Demand {
    /// By the tests on its letters alone.
    pub(crate) fn looks_at(&self, text: &str) -> bool {
        let any = |options: &[String], test: &dyn Fn(&str) -> bool| options.iter().any(|option| test(option));
        let ends = |end: &str| {
            let tail = text.len().checked_sub(end.len()).and_then(|start| text.get(start..));
            tail.is_some_and(|tail| tail.eq_ignore_ascii_case(end))
        };
        !text.is_empty()
            && (self.starts.is_empty() || any(&self.starts, &|start| text.starts_with(start)))
            && (self.contains.is_empty() || any(&self.contains, &|part| text.contains(part)))
            && (self.equals.is_empty() || any(&self.equals, &|whole| text.eq_ignore_ascii_case(whole)))
            && !any(&self.not_starts, &|start| text.starts_with(start))
            && !any(&self.not_ends, &ends)
    }

    pub(crate) fn counts(&self, text: &str) -> bool {
        (self.looks_at(text) && self.is.is_none_or(|test| test.holds(text)))
            || self.or_is.is_some_and(|test| test.holds(text))
    }
}
