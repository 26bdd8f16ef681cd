//! Compound objects: records with ordered pages.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Structure {
    Document,
    /// Its pages may have pages of their own.
    Monograph,
    Postcard,
    PictureCube,
}

impl Structure {
    pub const ALL: [Structure; 4] =
        [Structure::Document, Structure::Monograph, Structure::Postcard, Structure::PictureCube];

    pub fn label(self) -> &'static str {
        match self {
            Structure::Document => "Document",
            Structure::Monograph => "Monograph",
            Structure::Postcard => "Postcard",
            Structure::PictureCube => "Picture cube",
        }
    }

    /// The titles of its pages, where their number is fixed.
    pub fn fixed_pages(self) -> Option<&'static [&'static str]> {
        match self {
            Structure::Postcard => Some(&["Front", "Back"]),
            Structure::PictureCube => Some(&["Front", "Back", "Left", "Right", "Top", "Bottom"]),
            Structure::Document | Structure::Monograph => None,
        }
    }
}
