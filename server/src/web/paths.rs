//! The addresses that the server writes as well as reads, and those with more than one part.

use axum_extra::routing::TypedPath;
use serde::Deserialize;

#[derive(TypedPath, Deserialize)]
#[typed_path("/pkg/{version}/{name}")]
pub struct AssetPath {
    pub version: String,
    pub name: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/setup/{secret}")]
pub struct SetupPath {
    pub secret: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/records/{id}")]
pub struct RecordPath {
    pub id: i64,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/records/{id}/online/{number}")]
pub struct OnlinePicturePath {
    pub id: i64,
    pub number: usize,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/records/{id}/scans/{number}")]
pub struct ScanPath {
    pub id: i64,
    pub number: i64,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/records/{id}/scans/{number}/remove")]
pub struct ScanRemovalPath {
    pub id: i64,
    pub number: i64,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/jobs/{id}")]
pub struct JobPath {
    pub id: i64,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/profiles/{id}")]
pub struct ProfilePath {
    pub id: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/vocabularies/{name}")]
pub struct VocabularyPath {
    pub name: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/collections/{slug}/rules/{rule}")]
pub struct CollectionRulePath {
    pub slug: String,
    pub rule: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/collections/{slug}/import/{upload}")]
pub struct UploadPath {
    pub slug: String,
    pub upload: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/collections/{slug}/import/{upload}/preview")]
pub struct UploadPreviewPath {
    pub slug: String,
    pub upload: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/collections/{slug}/import/{upload}/run")]
pub struct UploadRunPath {
    pub slug: String,
    pub upload: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/api/v1/records/{id}")]
pub struct ApiRecordPath {
    pub id: i64,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/collections/{slug}/links/matches/{plan}")]
pub struct LinkPlanPath {
    pub slug: String,
    pub plan: String,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/records/{id}/versions/{revision}/remove")]
pub struct VersionRemovalPath {
    pub id: i64,
    pub revision: i64,
}

#[derive(TypedPath, Deserialize)]
#[typed_path("/collections/{slug}/fields/{field}")]
pub struct FieldPath {
    pub slug: String,
    pub field: String,
}
