//! What a batch's decisions add up to, for its preview.

use std::collections::HashMap;

use cardwright_core::publication::{gate, leaves};
use cardwright_core::text::without_final_semicolon;
use cardwright_core::view::entries;
use cardwright_core::workflow::{Counts, Standing, State};
use cardwright_core::{Kind, Profile, Record, Term, dates};
use cardwright_model::{BatchPreview, Health, Operation, Reach};

use super::Order;
use crate::derived::publishing::{HOLDS_BACK, objects_of};
use crate::tally::SAMPLES;
use crate::{Change, Decision, Prepared, Remark, Stored};

#[derive(Default)]
pub struct Forecast {
    pub preview: BatchPreview,
    /// For each link that records gain or lose, how many more will have it.
    pub link_moves: HashMap<i64, i64>,
    /// Whether each of those links will be shared. That is known only once every record has been seen.
    pub shared_links: HashMap<i64, bool>,
    /// How the compound objects and pages that change will stand. What a page's harvesters get depends on both.
    pub families: HashMap<i64, Standing>,
}

fn add_health(health: &mut Health, standing: &Standing, counts: Counts) {
    if !standing.deleted {
        health.ready += i64::from(counts.errors == 0 && !standing.has_open_flag());
        health.errors += counts.errors;
        health.warnings += counts.warnings;
    }
}

/// Whether a text that stayed at home would now be one that leaves.
fn lets_out_more(before: &Record, after: &Record, profile: &Profile) -> bool {
    let (public, private): (Vec<_>, Vec<_>) =
        entries(before, profile).into_iter().partition(|entry| leaves(entry, profile));
    let was_private =
        |text: &str| private.iter().any(|entry| entry.text == text) && public.iter().all(|entry| entry.text != text);
    !private.is_empty() && entries(after, profile).iter().any(|entry| leaves(entry, profile) && was_private(entry.text))
}

fn rights_of(record: &Record) -> impl Iterator<Item = &str> {
    let rights = record.values.iter().filter(|value| value.key.term().map(Kind::of) == Some(Kind::Rights));
    rights.map(|value| value.text.trim())
}

/// Copyright runs from the latest year that the item may be of. A range with no end has none.
fn latest_year(record: &Record) -> Option<i64> {
    let date = record
        .values
        .iter()
        .find(|value| value.key.term().is_some_and(|term| term.is_items_date() || term == Term::Issued))?;
    Some(dates::interpret(without_final_semicolon(date.text.trim()))?.last_day()?.year)
}

fn count_reach(preview: &mut BatchPreview, before: &Stored, will_leave: bool) {
    let was_published = before.reach().is_some_and(Reach::is_published);
    preview.newly_public += i64::from(will_leave && !was_published);
    preview.no_longer_public += i64::from(was_published && !will_leave);
}

impl Forecast {
    /// `stored` is a record under the filter, and `decision` what the batch does to it and its pages.
    pub fn add(&mut self, order: &Order, stored: Stored, decision: Decision) {
        for note in &decision.notes {
            match note.remark {
                Remark::SentBack => self.preview.sent_back += 1,
                Remark::Lacking => self.preview.lacking += 1,
                _ => {}
            }
        }
        let id = stored.id;
        let mut is_counted = false;
        for change in decision.changes {
            let is_own = change.id() == Some(id);
            // One that would pass a limit is named when the batch runs.
            let Some(prepared) = self.prepare(change).filter(|prepared| !prepared.change.is_empty()) else { continue };
            is_counted |= is_own;
            self.preview.following += i64::from(!is_own);
            self.count_health(&prepared);
            self.count_change(order, &prepared);
        }
        if is_counted {
            return;
        }
        let will_share = stored.url_hash.and_then(|link| self.shared_links.get(&link));
        if will_share.is_none_or(|will_share| *will_share == stored.url_shared) {
            add_health(&mut self.preview.before, &stored.standing, stored.counts);
            add_health(&mut self.preview.after, &stored.standing, stored.counts);
        } else if let Some(prepared) = self.prepare(Change::recheck(stored, &order.collection)) {
            self.count_health(&prepared);
        }
    }

    /// Once every record has been added: for an item of [`Forecast::families`], with its pages at every level.
    pub fn add_pages(&mut self, order: &Order, item: &Stored, pages: &[Stored]) {
        let foreseen = |stored: &Stored| (stored.id, self.families.get(&stored.id).unwrap_or(&stored.standing).clone());
        let family: HashMap<i64, Standing> = pages.iter().chain([item]).map(foreseen).collect();
        for page in pages {
            let standing = &family[&page.id];
            let home = if standing.collection == order.destination.id { &order.destination } else { &order.collection };
            count_reach(&mut self.preview, page, gate(standing, &objects_of(standing, &family), home.outlet()).is_ok());
        }
    }

    fn prepare(&mut self, change: Change) -> Option<Prepared> {
        let link = change.url_hash();
        let old_link = change.before.as_ref().and_then(|before| before.url_hash);
        if link != old_link {
            for (link, step) in [(old_link, -1), (link, 1)] {
                if let Some(link) = link {
                    *self.link_moves.entry(link).or_default() += step;
                }
            }
        }
        match link.and_then(|link| self.shared_links.get(&link)) {
            Some(is_shared) => change.prepare_knowing(link, *is_shared, None).ok(),
            None => change.prepare().ok(),
        }
    }

    fn count_health(&mut self, prepared: &Prepared) {
        if let Some(before) = &prepared.change.before {
            add_health(&mut self.preview.before, &before.standing, before.counts);
        }
        add_health(&mut self.preview.after, &prepared.change.standing, prepared.counts);
    }

    fn count_change(&mut self, order: &Order, prepared: &Prepared) {
        let preview = &mut self.preview;
        let change = &prepared.change;
        let Some(before) = &change.before else { return };
        let standing = &change.standing;
        let profile = &change.collection.profile;
        preview.changing += 1;
        if change.record.is_some() && !rights_of(&before.record).eq(rights_of(change.values())) {
            *preview.rights_years.entry(latest_year(change.values())).or_default() += 1;
        }
        preview.approved += i64::from(before.standing.state == State::Approved && change.record.is_some());
        if preview.samples.len() < SAMPLES {
            preview.samples.extend(change.sample());
        }
        let was_wholly_approved = before.is_wholly_approved(&order.collection);
        if change.record.is_some() && was_wholly_approved && !change.approves {
            preview.unreached.insert(before.id, before.title());
        }
        let approved = Standing { approved: standing.approved.or(change.approves.then_some(0)), ..standing.clone() };
        if change.approves && before.reach().is_some_and(Reach::is_published) {
            let was_limited = before.marks.lines().any(|mark| mark == HOLDS_BACK);
            preview.more_public += i64::from(was_limited || lets_out_more(&before.record, change.values(), profile));
        }
        if standing.page_of.is_none() {
            count_reach(preview, before, gate(&approved, &[], change.collection.outlet()).is_ok());
        }
        if standing.page_of.is_some() || standing.structure.is_some() {
            self.families.insert(before.id, approved);
        }
        let moves_approved =
            matches!(order.operation, Operation::MoveTo(_)) && standing.approved == Some(before.content);
        preview.waiting += i64::from(moves_approved && standing.exposure.holds_back(&before.record, profile));
    }
}
