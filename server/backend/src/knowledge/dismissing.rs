//! Remembering that a person has judged a note, and found nothing wrong.

use cardwright_authorities::term_of_dismissal;
use cardwright_core::knowledge::Topic;
use cardwright_decisions::CollectionId;
use cardwright_model::{Collection, Filter};

use crate::jobs::neighbours::check_those;
use crate::store::{Store, Stored};
use crate::{Error, Result};

/// The finding goes by its rule, value and message, as the person saw them.
pub async fn dismiss_finding(
    store: &Store,
    stored: &Stored,
    collection: &Collection,
    [rule, value, message]: [&str; 3],
) -> Result<()> {
    let topic = Topic::of_rule(rule).filter(|topic| topic.dismissal().is_some());
    topic.ok_or_else(|| Error::refused("only a supervisor's waiver sets that finding aside"))?;
    let mut findings = stored.findings(collection).into_iter();
    let finding = findings
        .find(|finding| (finding.rule, finding.value.as_deref(), &*finding.message) == (rule, Some(value), message));
    // Someone has dismissed or mended it meanwhile.
    let Some((topic, texts)) = finding.and_then(|finding| collection.profile.dismissals(&stored.record, &finding))
    else {
        return Ok(());
    };
    set_dismissed(store, Some(collection), topic, texts, true).await
}

/// A word is the whole library's. Anything else holds in its collection.
pub async fn set_dismissed(
    store: &Store,
    collection: Option<&Collection>,
    topic: Topic,
    texts: Vec<String>,
    is_dismissed: bool,
) -> Result<()> {
    let owner = collection.filter(|_| topic != Topic::Spelling).map(|collection| CollectionId(collection.id));
    let with_note = Filter::default().with("rule", topic.rule());
    let mut filters: Vec<Filter> = match topic {
        Topic::Spelling | Topic::Wording => {
            let base = if is_dismissed { with_note } else { Filter::default() };
            texts.iter().map(|text| base.with("q", term_of_dismissal(text))).collect()
        }
        _ => vec![with_note],
    };
    filters.dedup();
    let mut writing = store.write().await?;
    writing.set_dismissed(owner, topic, texts, is_dismissed).await?;
    writing.commit().await?;
    let collections = match owner {
        Some(owner) => vec![store.collection_by_id(owner.0).await?],
        None => store.collections().await?,
    };
    for collection in collections {
        check_those(store, &collection, filters.clone()).await?;
    }
    Ok(())
}
