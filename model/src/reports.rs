//! A collection's figures on one day.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Collection, Reach, Tallies};

/// All are counts of items, without their pages.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Figures {
    pub items: i64,
    pub ready: i64,
    pub with_errors: i64,
    pub with_warnings: i64,
    pub approved: i64,
    pub at_the_hub: i64,
}

impl Figures {
    pub const LABELS: [&str; 6] = ["Items", "Ready", "With errors", "With warnings", "Approved", "The hub gets"];

    pub fn of(tallies: &Tallies) -> Figures {
        Figures {
            items: tallies.items("all"),
            ready: tallies.items("ready"),
            with_errors: tallies.items("severity:error"),
            with_warnings: tallies.items("severity:warning"),
            approved: tallies.items("state:approved"),
            at_the_hub: tallies.items(&Reach::Published.mark()),
        }
    }

    /// In the order of [`Figures::LABELS`].
    pub fn counts(&self) -> [i64; 6] {
        [self.items, self.ready, self.with_errors, self.with_warnings, self.approved, self.at_the_hub]
    }
}

pub struct ThenAndNow {
    pub collection: Arc<Collection>,
    /// The day that the earlier figures are of. A collection that had no records yet has none.
    pub day: Option<String>,
    pub then: Figures,
    pub now: Figures,
}
