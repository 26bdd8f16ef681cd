//! The corrections and comments that others have made on one person's work.

use std::collections::{BTreeMap, HashMap, HashSet};

use cardwright_core::Record;
use cardwright_core::merge::differences;
use cardwright_model::{Collection, Feedback, FieldFeedback, Remarked, User};

use crate::store::{Revision, Store, Stored, Verb};
use crate::{Result, time};

const LATEST_RECORDS: i64 = 300;

type Fields = BTreeMap<String, FieldFeedback>;

/// One record's history, the earliest first, with each run of autosaves as its last.
struct Story<'a> {
    stored: &'a Stored,
    collection: &'a Collection,
    steps: Vec<&'a Revision>,
    contents: HashMap<i64, Record>,
}

impl Story<'_> {
    fn remarked<T>(&self, step: &Revision, what: T) -> Remarked<T> {
        let by = step.author.clone().unwrap_or("the command line".into());
        let by = if step.job.is_some() { format!("{by}, in a batch") } else { by };
        Remarked { record: self.stored.id, title: self.stored.title(), by, day: time::day(step.made_at), what }
    }

    /// A field is a person's while its latest values are theirs. A record that they submit is all theirs until it is
    /// approved, since what they left out counts too. Returns whether there was anything to tell.
    fn tell(&self, person: &User, fields: &mut Fields) -> bool {
        let (profile, blank) = (&self.collection.profile, &Record::default());
        let (mut written, mut has_submitted, mut has_any) = (HashSet::new(), false, false);
        let values = |step: Option<&&Revision>| step.and_then(|step| self.contents.get(&step.content)).unwrap_or(blank);
        for (index, step) in self.steps.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| &self.steps[before]);
            let is_own = step.author.as_ref() == Some(&person.name);
            let is_correction = !is_own && matches!(step.verb, Verb::Edited | Verb::Restored | Verb::Batch);
            for difference in differences(values(before), values(Some(step)), profile) {
                if is_own && step.job.is_none() {
                    written.insert(difference.label);
                } else if (written.remove(&difference.label) || (has_submitted && step.job.is_none())) && is_correction
                {
                    fields
                        .entry(difference.label.clone())
                        .or_default()
                        .corrections
                        .push(self.remarked(step, difference));
                    has_any = true;
                }
            }
            let is_said = !is_own && matches!(step.verb, Verb::SentBack | Verb::Flagged | Verb::Commented);
            let is_theirs = has_submitted || !written.is_empty() || step.standing.owner == Some(person.id);
            if let Some(comment) = step.standing.comments.last().filter(|_| is_said && is_theirs) {
                let label = comment.field.as_ref().map(|field| profile.label(field)).unwrap_or_default();
                fields.entry(label).or_default().comments.push(self.remarked(step, comment.text.clone()));
                has_any = true;
            }
            match step.verb {
                Verb::Submitted => has_submitted = is_own,
                Verb::Approved => has_submitted = false,
                _ => {}
            }
        }
        has_any
    }
}

/// From the collections that `reader` may open.
pub async fn on_work_of(store: &Store, person: &User, reader: &User) -> Result<Feedback> {
    let (mut feedback, mut fields, mut collections) = (Feedback::default(), Fields::new(), HashMap::new());
    for stored in store.records(&store.records_worked_on(person.id, LATEST_RECORDS).await?).await? {
        if stored.standing.deleted || !reader.may_open(stored.standing.collection) {
            continue;
        }
        feedback.records += 1;
        let history = store.history(stored.revision).await?;
        let is_one_step = |later: &Revision, earlier: &Revision| {
            (later.verb, earlier.verb) == (Verb::Edited, Verb::Edited) && later.author == earlier.author
        };
        let mut steps: Vec<&Revision> = history.chunk_by(is_one_step).map(|run| &run[0]).collect();
        steps.retain(|step| step.erased.is_none());
        steps.reverse();
        if steps.iter().all(|step| step.author.as_ref() == Some(&person.name)) {
            continue;
        }
        let contents = store.contents(&Vec::from_iter(steps.iter().map(|step| step.content))).await?;
        let collection = store.known_collection(stored.standing.collection, &mut collections).await?;
        feedback.remarked +=
            i64::from(Story { stored: &stored, collection: &collection, steps, contents }.tell(person, &mut fields));
    }
    feedback.fields = fields.into_iter().map(|(label, field)| FieldFeedback { label, ..field }).collect();
    for field in &mut feedback.fields {
        field.corrections.sort_by(|one, other| other.day.cmp(&one.day));
        field.comments.sort_by(|one, other| other.day.cmp(&one.day));
    }
    feedback.fields.sort_by_key(|field| std::cmp::Reverse(field.corrections.len() + field.comments.len()));
    Ok(feedback)
}
