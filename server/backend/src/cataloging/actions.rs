//! Moving one record through its life.

use std::sync::Arc;

use cardwright_core::workflow::{Comment, CommentKind, State, Waiver};
use cardwright_core::{Key, Severity, Term};
use cardwright_model::{Act, Action, Collection, User};

use super::{compound, editing};
use crate::store::{Change, Store, Stored, Verb};
use crate::{Error, Result, time};

const LONGEST_COMMENT: usize = 4000;
const MOST_COMMENTS: usize = 500;

/// Why a record cannot be approved, if it cannot.
pub fn obstacle(stored: &Stored, collection: &Collection) -> Option<&'static str> {
    let has_error = || {
        stored
            .findings(collection)
            .iter()
            .any(|finding| finding.severity == Severity::Error && !stored.standing.is_waived(finding))
    };
    match () {
        () if stored.standing.deleted => Some("it is in the bin"),
        () if stored.standing.has_open_flag() => Some("it has an open question; resolve that first"),
        () if has_error() => Some("it has errors; mend or waive them first"),
        () => None,
    }
}

fn checked_text(text: &str, what: &str) -> Result<String> {
    let text = Some(text.trim()).filter(|text| (1..=LONGEST_COMMENT).contains(&text.chars().count()));
    text.map(String::from).ok_or_else(|| Error::refused(format!("write {what}, of up to 4,000 characters")))
}

/// Returns the id of any record that the action made.
pub async fn act(store: &Store, user: &User, id: i64, Act { seen, action }: &Act) -> Result<Option<i64>> {
    let (stored, collection) = editing::open(store, user, id).await?;
    let is_for_supervisors = matches!(
        action,
        Action::Approve
            | Action::SendBack { .. }
            | Action::Waive { .. }
            | Action::Unwaive { .. }
            | Action::Withhold { .. }
            | Action::MakeTemplate
    );
    if is_for_supervisors && !user.supervises() {
        return Err(Error::Forbidden("only a supervisor may do this"));
    }
    // What harvesters get is a supervisor's decision, and so is taking it from them.
    if matches!(action, Action::Delete | Action::Undelete) && stored.standing.approved.is_some() && !user.supervises() {
        return Err(Error::Forbidden("this record has been approved, so only a supervisor may delete or restore it"));
    }
    if matches!(action, Action::Approve | Action::Restore { .. })
        && store.values_at(id, *seen).await?.0 != stored.content
    {
        return Err(Error::Stale);
    }
    if stored.standing.deleted && !matches!(action, Action::Undelete | Action::StartNew { .. }) {
        return Err(Error::refused("this record is in the bin; restore it first"));
    }
    let changes = match action {
        Action::Delete if stored.is_unbegun() => return Ok(None),
        Action::Duplicate => return compound::duplicate(store, user, stored, &collection).await.map(Some),
        Action::StartAnother => return store.reserve(collection.id, user, None, &template(&stored)).await.map(Some),
        Action::StartNew { template } => return editing::start(store, &collection, user, *template).await.map(Some),
        Action::KeepTemplate { name } => {
            let name = Some(name.trim()).filter(|name| (1..=100).contains(&name.chars().count()));
            let name = name.ok_or_else(|| Error::refused("a template needs a name of up to 100 characters"))?;
            return store.keep_template(collection.id, user, name, &template(&stored)).await.map(|()| None);
        }
        Action::RemoveTemplate { template } => {
            return store.remove_template(collection.id, user, *template).await.map(|()| None);
        }
        Action::AddPages { count } => compound::add_several(store, user, stored, &collection, *count).await?,
        Action::MakeTemplate => {
            return store
                .update_collection(collection.id, |_, _, settings| settings.template = template(&stored))
                .await
                .map(|_| None);
        }
        Action::Propose { field, text } => {
            let list = collection.profile.field(field).and_then(|field| field.local_list.as_ref());
            let list = store.vocabulary(list.ok_or_else(|| Error::refused("this field has no local list"))?).await?;
            return store.propose(list.id, &checked_text(text, "a term")?, &user.name).await.map(|()| None);
        }
        Action::AddPage => {
            return Ok(store.apply(compound::add(store, user, stored, &collection).await?, user.into()).await?.pop());
        }
        Action::Structure { structure } => compound::restructure(store, user, stored, &collection, *structure).await?,
        Action::MovePage { later } => compound::shift(store, stored, &collection, *later).await?,
        Action::Restore { revision } => {
            let (content, record) = store.values_at(id, *revision).await?;
            // Other revisions may hold only a difference, so their values are written out again.
            let same_as =
                Some(content).filter(|_| [stored.standing.approved, stored.standing.imported].contains(&Some(content)));
            vec![Change { same_as, ..Change::to(stored, &collection, Verb::Restored).with_record(record) }]
        }
        action => {
            if matches!(action, Action::Delete | Action::Undelete) {
                compound::allow_removal_or_return(store, &stored).await?;
            }
            compound::with_pages(store, vec![restand(stored, &collection, user, action)?]).await?
        }
    };
    let changes = changes.into_iter().filter(|change| !change.is_empty() || change.approve_if_clean).collect();
    store.apply(changes, user.into()).await.map(|_| None)
}

fn template(stored: &Stored) -> cardwright_core::Record {
    let mut record = stored.record.without_identity();
    record.values.retain(|value| value.key != Key::Term(Term::Title));
    record
}

/// An action that changes only a record's standing.
fn restand(stored: Stored, collection: &Arc<Collection>, user: &User, action: &Action) -> Result<Change> {
    if let Some(why) = obstacle(&stored, collection).filter(|_| *action == Action::Approve) {
        return Err(Error::refused(format!("this record cannot be approved: {why}")));
    }
    let (findings, is_approved) = (stored.findings(collection), stored.is_wholly_approved(collection));
    let mut change = Change::to(stored, collection, Verb::Edited);
    let standing = &mut change.standing;
    let mut comment = |kind, field: &Option<String>, text: &str| {
        if standing.comments.len() >= MOST_COMMENTS {
            return Err(Error::TooLarge("the discussion", "500 comments"));
        }
        let (field, text) =
            (field.clone().filter(|field| (1..200).contains(&field.len())), checked_text(text, "a comment")?);
        standing.comments.push(Comment {
            kind,
            field,
            text,
            by: user.name.clone(),
            at: time::readable(time::now()),
            open: kind != CommentKind::Remark,
        });
        Ok(())
    };
    let verb = match action {
        Action::Flag { field, text } => comment(CommentKind::Flag, field, text).map(|()| Verb::Flagged)?,
        Action::Remark { field, text } => comment(CommentKind::Remark, field, text).map(|()| Verb::Commented)?,
        Action::SendBack { field, text } => {
            comment(CommentKind::SentBack, field, text)?;
            // Sending back answers the questions that were asked.
            standing
                .comments
                .iter_mut()
                .filter(|comment| comment.kind == CommentKind::Flag)
                .for_each(|comment| comment.open = false);
            standing.state = State::ChangesRequested;
            Verb::SentBack
        }
        Action::Resolve { comment } => {
            let comment = standing.comments.get_mut(*comment).ok_or_else(|| Error::NotFound("such comment".into()))?;
            if comment.by != user.name && !user.supervises() {
                return Err(Error::Forbidden("only a supervisor, or whoever raised it, may resolve a question"));
            }
            comment.open = false;
            Verb::Resolved
        }
        // Someone who was given an approved record, and found nothing to change, says so by submitting it.
        Action::Submit if standing.state == State::Approved => {
            standing.assignee.take().ok_or_else(|| Error::refused("this record is approved already"))?;
            Verb::Submitted
        }
        Action::Submit => {
            standing
                .comments
                .iter_mut()
                .filter(|comment| comment.kind == CommentKind::SentBack)
                .for_each(|comment| comment.open = false);
            (standing.state, standing.owner, standing.assignee) = (State::InReview, Some(user.id), None);
            Verb::Submitted
        }
        Action::Approve => {
            // Only a supervisor who is looking at this very record can overrule its being sent back.
            if standing.state == State::ChangesRequested {
                standing.state = State::InReview;
            }
            change.approve_if_clean = !is_approved;
            Verb::Approved
        }
        Action::Waive { waiver } => {
            let finding = findings
                .iter()
                .find(|finding| waiver.covers(finding))
                .ok_or_else(|| Error::refused("the record no longer has that finding"))?;
            standing.waivers.retain(|other| !other.covers(finding));
            standing.waivers.push(Waiver::of(finding, &checked_text(&waiver.reason, "a reason")?, &user.name));
            Verb::Waived
        }
        Action::Unwaive { waiver } => {
            standing.waivers.retain(|other| other != waiver);
            Verb::Unwaived
        }
        Action::Withhold { withheld } => {
            standing.withheld = *withheld;
            if *withheld { Verb::Withheld } else { Verb::Released }
        }
        Action::Delete | Action::Undelete => {
            standing.deleted = *action == Action::Delete;
            if standing.deleted { Verb::Deleted } else { Verb::Undeleted }
        }
        _ => return Err(Error::Internal("not a change of standing".into())),
    };
    // A question about a record that nobody has yet comes back to whoever asked it.
    standing.owner = standing.owner.or((verb == Verb::Flagged).then_some(user.id));
    Ok(Change { verb: Some(verb), ..change })
}
