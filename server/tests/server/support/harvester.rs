use std::collections::BTreeMap;

use super::{Client, between};

/// What a hub holds: each record's metadata, by the number at the end of its identifier.
pub type Holdings = BTreeMap<i64, String>;

/// It always asks `from` the date of the last reply that it had.
pub struct Harvester {
    arguments: String,
    since: Option<String>,
    /// Where an unfinished list goes on.
    token: Option<String>,
    pub holdings: Holdings,
}

impl Harvester {
    pub fn new(arguments: &str) -> Harvester {
        Harvester { arguments: arguments.into(), since: None, token: None, holdings: Holdings::new() }
    }

    /// Fetches one page, and returns the records that it named.
    pub fn step(&mut self, client: &Client) -> Vec<i64> {
        let query = match (&self.token, &self.since) {
            (Some(token), _) => format!("resumptionToken={token}"),
            (None, Some(since)) => format!("{}&from={since}", self.arguments),
            (None, None) => self.arguments.clone(),
        };
        let reply = client.get(&format!("/oai?verb=ListRecords&{query}")).text;
        assert!(!reply.contains("<error") || reply.contains("noRecordsMatch"), "{reply}");
        self.since = Some(between(&reply, "<responseDate>", "<")[0].into());
        let token = between(&reply, "<resumptionToken", "</resumptionToken>").pop().and_then(|tag| tag.split_once('>'));
        self.token = token.map(|(_, token)| token.to_owned()).filter(|token| !token.is_empty());
        let mut named = Vec::new();
        for record in between(&reply, "<record><header", "</record>") {
            let id = between(record, "<identifier>", "<")[0].rsplit('-').next().unwrap().parse().unwrap();
            match between(record, "<metadata>", "</metadata>").pop() {
                Some(metadata) => self.holdings.insert(id, metadata.into()),
                None => self.holdings.remove(&id),
            };
            named.push(id);
        }
        named
    }

    /// Keeps an unfinished list in step with [`super::Site::age_datestamps`], since its token holds its `from`.
    pub fn age(&mut self) {
        let Some(token) = &mut self.token else { return };
        let mut parts: Vec<String> = token.split('~').map(String::from).collect();
        parts[2] = parts[2].parse::<i64>().map_or(String::new(), |from| (from - 1000).to_string());
        *token = parts.join("~");
    }

    /// Goes on to the end of a list, and returns the records that were named on the way.
    pub fn finish(&mut self, client: &Client) -> Vec<i64> {
        let mut named = self.step(client);
        while self.token.is_some() {
            named.extend(self.step(client));
        }
        named
    }
}

/// A full harvest.
pub fn harvest_all(client: &Client, arguments: &str) -> Holdings {
    let mut harvester = Harvester::new(arguments);
    harvester.finish(client);
    harvester.holdings
}
