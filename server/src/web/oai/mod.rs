//! OAI-PMH 2.0.

mod request;

use std::collections::HashMap;
use std::sync::Arc;

use axum::http::header;
use axum::response::{IntoResponse, Response};
use cardwright_app::pages;
use cardwright_core::Profile;
use cardwright_core::outbound::Dialect;
use cardwright_core::xml::escape;
use cardwright_formats::write::{Format, OAI_START, Outgoing, XML_DECLARATION, marcxml, push_metadata};
use cardwright_model::Collection;

use super::assets;
use super::guard::header_text;
use super::params::Params;
use super::visit::Anyone;
use crate::outgoing::identifiers::Identifiers;
use crate::store::{Published, Selection};
use crate::{Result, time};
use request::{FORMATS, Fault, List, Request};

/// A reply ends early at this size, so that long transcripts do not make it huge.
const PAGE_BYTES: usize = 8 << 20;

pub async fn by_get(visit: Anyone) -> Result<Response> {
    if !(visit.query.pairs().is_empty() && is_browser(&visit)) {
        return answer(&visit, &visit.query).await;
    }
    let (settings, collections) = (visit.store.settings().await?, visit.store.collections().await?);
    let base_url = format!("{}/oai", visit.base_url().await?);
    Ok(visit.render(pages::oai::landing(&settings, &base_url, &collections, &FORMATS.map(Format::name)), None, None))
}

pub async fn by_post(visit: Anyone, mut form: Params) -> Result<Response> {
    visit.query.pairs().iter().for_each(|(name, text)| form.push(name.clone(), text.clone()));
    answer(&visit, &form).await
}

/// Some harvesters' HTTP libraries ask for HTML too, but none for XHTML.
fn is_browser(visit: &Anyone) -> bool {
    header_text(&visit.headers, header::ACCEPT)
        .is_some_and(|accepted| accepted == "text/html" || accepted.contains("application/xhtml+xml"))
}

async fn answer(visit: &Anyone, params: &Params) -> Result<Response> {
    let now = time::stamp(time::now());
    let repository = Repository {
        visit,
        base_url: escape(&format!("{}/oai", visit.base_url().await?)),
        identifiers: Identifiers::of(&visit.store).await?,
        collections: visit.store.collections().await?,
    };
    let outcome = match Request::parse(params.pairs()) {
        Ok(request) => repository.answer(request).await?,
        Err(fault) => Err(fault),
    };
    let is_illegal = matches!(outcome, Err(Fault { code: "badVerb" | "badArgument", .. }));
    let echoed: String =
        params.pairs().iter().filter(|_| !is_illegal).map(|(name, text)| request::attribute(name, text)).collect();
    let (element, attributes, content) = match outcome {
        Ok(content) => (params.text("verb"), ">\n".into(), content),
        Err(fault) => ("error", format!(" code=\"{}\">", fault.code), escape(&fault.message)),
    };
    let style = if is_browser(visit) {
        format!("<?xml-stylesheet type=\"text/css\" href=\"{}/oai.css\"?>\n", assets::FOLDER)
    } else {
        String::new()
    };
    let base_url = &repository.base_url;
    let head = format!(
        "{XML_DECLARATION}{style}{OAI_START}<responseDate>{now}</responseDate>\n<request{echoed}>{base_url}</request>\n"
    );
    // In one piece of the right size, since the content may be megabytes.
    let xml = [&head, "<", element, &attributes, &content, "</", element, ">\n</OAI-PMH>\n"].concat();
    Ok(([(header::CONTENT_TYPE, "text/xml; charset=utf-8")], xml).into_response())
}

struct Repository<'a> {
    visit: &'a Anyone,
    /// Escaped.
    base_url: String,
    identifiers: Identifiers,
    collections: Vec<Arc<Collection>>,
}

/// The reply's content, or the protocol's reason for having none.
type Answer = Result<std::result::Result<String, Fault>>;

impl Repository<'_> {
    async fn answer(&self, request: Request) -> Answer {
        match request {
            Request::Identify => self.identify().await.map(Ok),
            Request::ListSets if self.collections.is_empty() => {
                Ok(Err(Fault::new("noSetHierarchy", "There are no collections yet.")))
            }
            Request::ListSets => {
                let set = |collection: &Arc<Collection>| {
                    format!(
                        "<set><setSpec>{}</setSpec><setName>{}</setName></set>\n",
                        collection.slug,
                        escape(&collection.name)
                    )
                };
                Ok(Ok(self.collections.iter().map(set).collect()))
            }
            Request::ListMetadataFormats(None) => Ok(Ok(FORMATS.into_iter().map(describe).collect())),
            Request::ListMetadataFormats(Some(identifier)) => {
                Ok(self.find(&identifier).await?.and_then(|published| match published.is_deleted {
                    true => Err(Fault::new("noMetadataFormats", "This record has been deleted.")),
                    false => {
                        Ok(FORMATS.into_iter().filter(|format| is_in(&published, *format)).map(describe).collect())
                    }
                }))
            }
            Request::GetRecord(identifier, format) => match self.find(&identifier).await? {
                Ok(published) if is_in(&published, format) => {
                    let mut out = String::new();
                    let made_at = self.made_at(Some(format), std::slice::from_ref(&published)).await?;
                    self.push_record(&mut out, &published, Some(format), &made_at, &mut HashMap::new())
                        .map(|()| Ok(out))
                }
                Ok(_) => Ok(Err(Fault::new(
                    "cannotDisseminateFormat",
                    "The pages of a compound object have no MARC record.",
                ))),
                Err(fault) => Ok(Err(fault)),
            },
            Request::List(list) => self.list(list).await,
        }
    }

    async fn identify(&self) -> Result<String> {
        let (store, base_url) = (&self.visit.store, &self.base_url);
        let settings = store.settings().await?;
        let earliest = time::stamp(store.earliest_datestamp().await?.unwrap_or_else(time::now));
        let (name, contact, sample) =
            (escape(&settings.repository_name), escape(&settings.contact), self.identifiers.own(1));
        Ok(format!(
            "<repositoryName>{name}</repositoryName>\n<baseURL>{base_url}</baseURL>\n<protocolVersion>2.0</protocolVersion>\n\
             <adminEmail>{contact}</adminEmail>\n<earliestDatestamp>{earliest}</earliestDatestamp>\n\
             <deletedRecord>persistent</deletedRecord>\n\
             <granularity>YYYY-MM-DDThh:mm:ssZ</granularity>\n\
             <compression>gzip</compression>\n<compression>deflate</compression>\n\
             <description><oai-identifier xmlns=\"http://www.openarchives.org/OAI/2.0/oai-identifier\" \
             xsi:schemaLocation=\"http://www.openarchives.org/OAI/2.0/oai-identifier \
             http://www.openarchives.org/OAI/2.0/oai-identifier.xsd\">\
             <scheme>oai</scheme><repositoryIdentifier>{}</repositoryIdentifier><delimiter>:</delimiter>\
             <sampleIdentifier>{sample}</sampleIdentifier></oai-identifier></description>\n",
            settings.identifier_prefix
        ))
    }

    async fn find(&self, identifier: &str) -> Result<std::result::Result<Published, Fault>> {
        let selection = Selection {
            record: Some(self.identifiers.resolve(identifier).unwrap_or(0)),
            with_bodies: true,
            ..Selection::default()
        };
        Ok(self
            .visit
            .store
            .published(&selection, 1)
            .await?
            .pop()
            .ok_or_else(|| Fault::new("idDoesNotExist", "No record has this identifier.")))
    }

    async fn list(&self, list: List) -> Answer {
        let nothing = || Ok(Err(Fault::new("noRecordsMatch", "No record matches.")));
        let collection = match &list.set {
            Some(_) if self.collections.is_empty() => {
                return Ok(Err(Fault::new("noSetHierarchy", "There are no collections yet.")));
            }
            Some(set) => match self.collections.iter().find(|collection| collection.slug == *set) {
                Some(collection) => Some(collection.id),
                None => return nothing(),
            },
            None => None,
        };
        let size = self.visit.app.oai_page_size;
        let (from, until, after, with_bodies) = (list.from, list.until, list.after, list.with_metadata);
        let selection = Selection {
            record: None,
            collection,
            from,
            until,
            after,
            without_pages: list.format == Format::MarcXml,
            with_bodies,
        };
        // The reply's date was taken before this wait, so no change can be dated earlier and yet be missed.
        let store = &self.visit.store;
        let settled = store.settled_sequence().await?;
        let sequence = list.sequence.unwrap_or(settled);
        // One more than a page shows whether this page is the last.
        let mut found = store.published_by(&selection, sequence, size + 1).await?;
        found.extend(store.published_since(&selection, sequence, size + 1 - found.len() as i64).await?);
        let (mut out, mut profiles, mut written) = (String::with_capacity(found.len() * 2400), HashMap::new(), 0);
        let format = with_bodies.then_some(list.format);
        let made_at = self.made_at(format, &found).await?;
        for published in found.iter().take(size as usize) {
            self.push_record(&mut out, published, format, &made_at, &mut profiles)?;
            written += 1;
            if out.len() > PAGE_BYTES {
                break;
            }
        }
        let Some(last) = found[..written].last() else { return nothing() };
        let next = List {
            after: if last.sequence > sequence { i64::MAX } else { last.id },
            sequence: Some(sequence.max(last.sequence)),
            cursor: list.cursor.saturating_add(written as u64),
            ..list.clone()
        };
        let token = (written < found.len()).then(|| next.token());
        if token.is_some() || list.after > 0 {
            out.push_str(&format!(
                "<resumptionToken cursor=\"{}\">{}</resumptionToken>\n",
                list.cursor,
                token.unwrap_or_default()
            ));
        }
        Ok(Ok(out))
    }

    /// When each record was first made, which only MARC asks.
    async fn made_at(&self, format: Option<Format>, records: &[Published]) -> Result<HashMap<i64, i64>> {
        let dated = records.iter().filter(|_| format == Some(Format::MarcXml));
        self.visit.store.made_at(&dated.map(|published| published.id).collect::<Vec<_>>()).await
    }

    /// Without a format, only the header.
    fn push_record(
        &self,
        out: &mut String,
        published: &Published,
        format: Option<Format>,
        made_at: &HashMap<i64, i64>,
        profiles: &mut HashMap<i64, Arc<Profile>>,
    ) -> Result<()> {
        let collection = self.collections.iter().find(|collection| collection.id == published.collection);
        let collection = collection
            .ok_or_else(|| crate::Error::Internal("a record was published in a collection made a moment ago".into()))?;
        let (id, datestamp) = (self.identifiers.own(published.id), time::stamp(published.datestamp));
        // A collection's settings hold at once, before its records have been checked again.
        let is_deleted = published.is_deleted || (published.is_page && !collection.settings.harvest_pages);
        out.extend([
            format.map_or("", |_| "<record>"),
            if is_deleted { "<header status=\"deleted\">" } else { "<header>" },
        ]);
        out.extend([
            "<identifier>",
            &id,
            "</identifier><datestamp>",
            &datestamp,
            "</datestamp><setSpec>",
            &collection.slug,
            "</setSpec></header>",
        ]);
        if let Some((format, record)) = format.filter(|_| !is_deleted).zip(published.values(collection)?) {
            let profile = profiles.entry(collection.id).or_insert_with(|| format.crosswalk(&collection.profile));
            let datestamp = made_at.get(&published.id).copied().map_or(datestamp, time::stamp);
            out.push_str("<metadata>\n");
            push_metadata(
                out,
                format,
                &Outgoing { id: &id, datestamp: &datestamp, record: &record, parent: None, structure: None },
                profile,
                false,
            );
            out.push_str("</metadata>");
        }
        out.push_str(format.map_or("\n", |_| "</record>\n"));
        Ok(())
    }
}

fn is_in(published: &Published, format: Format) -> bool {
    format != Format::MarcXml || !published.is_page
}

fn describe(format: Format) -> String {
    let (schema, namespace) = match format {
        Format::MarcXml => (marcxml::SCHEMA, marcxml::NAMESPACE),
        Format::OaiQdc => (Dialect::Qualified.schema(), Dialect::Qualified.namespace()),
        _ => (Dialect::Simple.schema(), Dialect::Simple.namespace()),
    };
    let prefix = format.name();
    format!(
        "<metadataFormat><metadataPrefix>{prefix}</metadataPrefix><schema>{schema}</schema>\
         <metadataNamespace>{namespace}</metadataNamespace></metadataFormat>\n"
    )
}
