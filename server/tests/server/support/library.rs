//! An installation that is being served, with a cataloger and a supervisor.

use serde_json::json;

use super::*;

pub const QDC: &str = "metadataPrefix=oai_qdc";

pub struct Library {
    pub site: Site,
    pub cataloger: Client,
    pub supervisor: Client,
    pub server: Server,
}

impl Library {
    pub fn of(site: Site) -> Library {
        let server = site.serve("--oai-page-size 3");
        let [cataloger, supervisor] = ["cataloger", "supervisor"].map(|role| site.sign_in(&server, role));
        Library { site, cataloger, supervisor, server }
    }

    pub fn with_records(count: usize) -> Library {
        Library::of(Site::with_records(count))
    }

    /// Records that are ready to approve.
    pub fn with_drafts(count: usize) -> Library {
        let site = Site::new();
        site.write("clean.csv", sheet(count, "Image"));
        site.ok("import --collection harbor clean.csv");
        Library::of(site)
    }

    pub fn served(&self) -> String {
        harvest_all(&self.supervisor, QDC).into_values().collect()
    }

    pub fn titles(&self) -> Vec<String> {
        let (served, exported) = (self.served(), self.site.ok("export --collection harbor --to oai_qdc"));
        assert_eq!(between(&served, "<dc:title>", "<"), between(&exported, "<dc:title>", "<"));
        between(&served, "<dc:title>", "<").into_iter().map(String::from).collect()
    }

    pub fn import(&self, options: &str) -> String {
        self.site.said(&format!("import --collection harbor {options}"))
    }

    pub fn send_back(&self, id: i64) {
        assert_eq!(
            self.supervisor
                .act(id, json!({"action": "send-back-to", "person": 1, "field": null, "text": "No."}))
                .status,
            200
        );
    }

    pub fn approve(&self, id: i64) {
        assert_eq!(self.supervisor.act(id, json!({"action": "approve"})).status, 200);
    }

    pub fn settle(&self, profile: &str, harvest_pages: &str) {
        let form = [("part", "general"), ("name", "Harbor"), ("profile", profile), ("harvest-pages", harvest_pages)];
        self.supervisor.form("/collections/harbor/settings", &form);
        self.supervisor.wait_for_jobs();
    }

    /// Makes the record a document, and returns its new page.
    pub fn add_page(&self, id: i64) -> i64 {
        self.cataloger.act(id, json!({"action": "structure", "structure": "document"}));
        self.cataloger.act(id, json!({"action": "add-page"})).json()["created"].as_i64().unwrap()
    }

    pub fn preview(&self, filter: &str, operation: &[(&str, &str)]) -> String {
        self.supervisor.form(&format!("/collections/harbor/batch/preview?{filter}"), operation).text.replace("<!>", "")
    }

    pub fn total(&self, filter: &str) -> i64 {
        self.supervisor.get(&format!("/api/v1/collections/harbor/records?{filter}")).json()["total"].as_i64().unwrap()
    }
}
