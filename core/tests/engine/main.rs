//! Tests of the engine as a whole: the profiles' own examples, properties of rules, and the hubs' transformations.
#![cfg(test)]

mod examples;
mod gates;
mod hubs;
mod properties;

use std::sync::Arc;

use cardwright_core::Profile;
use cardwright_core::profile::{BUILT_IN, built_in};

fn profiles() -> impl Iterator<Item = Arc<Profile>> {
    BUILT_IN.iter().map(|(id, _)| built_in(id).unwrap())
}
