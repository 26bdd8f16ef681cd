//! One change to every record under a filter.

use std::collections::HashSet;
use std::sync::Arc;

use cardwright_core::workflow::{State, Waiver};
use cardwright_model::{BatchPreview, Collection, Operation, Scanned};

use super::{CHUNK, Run, SAMPLES};
use crate::Result;
use crate::analysis;
use crate::cataloging::{actions, compound};
use crate::store::{Change, Scope, Store, Stored, Verb};

#[derive(Clone)]
pub struct Batch {
    pub collection: Arc<Collection>,
    /// Where a move goes; otherwise the same collection.
    pub destination: Arc<Collection>,
    pub scope: Scope,
    pub operation: Operation,
    pub keep_approved: bool,
    /// The latest revision when the count was shown. A record that has changed since is passed over.
    pub watermark: i64,
    pub by: String,
}

impl Batch {
    pub fn describe(&self) -> String {
        match &self.operation {
            Operation::Edit(edit) => edit.describe(&self.collection.profile),
            Operation::MoveTo(_) => format!("Move to {}", self.destination.name),
            Operation::Approve => "Approve the clean records".into(),
            Operation::Delete => "Move to the bin".into(),
            Operation::Undelete => "Restore from the bin".into(),
            Operation::Withhold(true) => "Withhold from harvesting".into(),
            Operation::Withhold(false) => "Release for harvesting".into(),
            Operation::Waive { rule, reason, .. } => format!("Waive {rule}: “{reason}”"),
        }
    }

    fn change(&self, stored: Stored) -> Option<Change> {
        let (collection, was_approved) = (&self.collection, stored.standing.state == State::Approved);
        let is_page = stored.standing.page_of.is_some();
        let mut change = match &self.operation {
            Operation::Undelete if !is_page => Change::to(stored, collection, Verb::Undeleted),
            _ if stored.standing.deleted => return None,
            Operation::Edit(edit) => {
                let edited =
                    edit.apply(&stored.record, &collection.profile, stored.circumstances(), &stored.standing.waivers)?;
                Change::to(stored, collection, Verb::Batch).with_record(edited)
            }
            Operation::Approve if was_approved || actions::obstacle(&stored, collection).is_some() => return None,
            Operation::Approve => {
                return Some(Change { approve_if_clean: true, ..Change::to(stored, collection, Verb::Approved) });
            }
            // Pages go where their object goes.
            Operation::MoveTo(_) | Operation::Delete | Operation::Undelete if is_page => return None,
            Operation::MoveTo(_) => Change::to(stored, &self.destination, Verb::Batch),
            Operation::Delete | Operation::Undelete => Change::to(stored, collection, Verb::Deleted),
            Operation::Withhold(withheld) => {
                Change::to(stored, collection, if *withheld { Verb::Withheld } else { Verb::Released })
            }
            Operation::Waive { rule, field, value, reason } => {
                let mut findings = stored.findings(collection);
                findings.retain(|finding| {
                    (finding.rule, &finding.field, &finding.value) == (rule, field, value)
                        && !stored.standing.is_waived(finding)
                });
                let mut change = Change::to(stored, collection, Verb::Waived);
                change.standing.waivers.extend(findings.first().map(|finding| Waiver::of(finding, reason, &self.by)));
                change
            }
        };
        change.standing.deleted = self.operation == Operation::Delete;
        if let Operation::Withhold(withheld) = self.operation {
            change.standing.withheld = withheld;
        }
        change.approve_if_clean = self.keep_approved && was_approved && change.record.is_some();
        (!change.is_empty()).then_some(change)
    }

    pub async fn preview(&self, store: &Store, cap: i64) -> Result<Scanned<BatchPreview>> {
        let batch = self.clone();
        let add = move |preview: &mut BatchPreview, stored: Stored| {
            let Some(change) = batch.change(stored) else { return };
            let Some(before) = &change.before else { return };
            preview.changing += 1;
            preview.approved += i64::from(before.standing.state == State::Approved && change.record.is_some());
            if preview.samples.len() < SAMPLES {
                preview.samples.extend(change.sample());
            }
        };
        analysis::scan(store, &self.scope, cap, BatchPreview::default(), add).await
    }

    pub async fn run(&self, run: &mut Run) -> Result<()> {
        let store = run.store.clone();
        run.progress.total = Some(store.count(&self.scope, i64::MAX).await?.0);
        let (mut after, mut followed) = (0, HashSet::new());
        loop {
            let chunk = store.scan(&self.scope, after, CHUNK as i64).await?;
            let Some(last) = chunk.last() else { return Ok(()) };
            (after, run.progress.done) = (last.id, run.progress.done + chunk.len() as i64);
            let mut changes = Vec::new();
            for stored in chunk.into_iter().filter(|stored| !followed.contains(&stored.id)) {
                let is_newer = stored.revision > self.watermark;
                match self.change(stored) {
                    Some(Change { before: Some(before), .. }) if is_newer => {
                        run.skip(&before, "it changed after the count was shown")
                    }
                    Some(change) => changes.push(change),
                    None => run.progress.unchanged += 1,
                }
            }
            let own = changes.len();
            if changes.iter().any(|change| change.standing.structure.is_some())
                && !matches!(self.operation, Operation::Edit(_))
            {
                run.flush().await?;
                changes = compound::with_pages(&store, changes).await?;
                followed.extend(changes[own..].iter().filter_map(|change| Some(change.before.as_ref()?.id)));
            }
            run.submit(changes).await?;
        }
    }
}
