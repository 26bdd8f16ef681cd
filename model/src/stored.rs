//! Settings, progress and recipes as text.
//!
//! Serde's code is compiled in the crate that calls it. Called from here, it costs the optimised backend no build time.

use cardwright_core::toml_file::{self, Mistake};

use crate::{CollectionSettings, Progress, Recipe, Settings};

macro_rules! stored_as_json {
    ($($name:ty),*) => {$(
        impl $name {
            pub fn from_json(text: &str) -> serde_json::Result<Self> {
                serde_json::from_str(text)
            }

            pub fn to_json(&self) -> serde_json::Result<String> {
                serde_json::to_string(self)
            }
        }
    )*};
}

stored_as_json!(CollectionSettings, Progress, Settings);

impl Recipe {
    pub fn from_toml(text: &str) -> Result<Recipe, Mistake> {
        toml_file::read(text)
    }

    pub fn to_toml(&self) -> Result<String, toml::ser::Error> {
        toml::to_string(self)
    }
}
