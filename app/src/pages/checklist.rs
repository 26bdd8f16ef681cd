//! The steps from a new collection to its hub, and which comes next.

use cardwright_core::publication::Held;
use cardwright_model::{Reach, ShownSettings, Tallies};

use super::prelude::*;

#[derive(Clone, Copy, PartialEq)]
enum Step {
    Defaults,
    Instructions,
    Add,
    Assign,
    Review,
    Repository,
    Links,
}

const STEPS: [Step; 7] =
    [Step::Defaults, Step::Instructions, Step::Add, Step::Assign, Step::Review, Step::Repository, Step::Links];

/// How far a collection has come, in items.
struct Project<'a> {
    collection: &'a Collection,
    items: i64,
    drafts: i64,
    /// Never approved, and not in review either.
    unsubmitted: i64,
    assigned: i64,
    submitted: i64,
    approved: i64,
    waiting: i64,
    published: i64,
}

impl Project<'_> {
    fn of<'a>(collection: &'a Collection, tallies: &Tallies) -> Project<'a> {
        Project {
            collection,
            items: tallies.items("all"),
            drafts: tallies.items("state:draft"),
            unsubmitted: tallies.items(&Reach::Held(Held::Unapproved).mark())
                - tallies.items("state:in_review")
                - tallies.items("task:sent-back"),
            assigned: tallies.items("task:assigned"),
            submitted: tallies.items("state:in_review"),
            approved: tallies.items("state:approved"),
            waiting: tallies.items(&Reach::Held(Held::NoLink).mark()),
            published: tallies.items(&Reach::Published.mark()),
        }
    }

    /// A collection whose items are online needs no guide once it has records of its own to show.
    fn is_under_way(&self) -> bool {
        let settings = &self.collection.settings;
        let is_being_set_up = self.items == 0 || (self.approved == 0 && !settings.instructions.is_empty());
        !self.collection.is_archived && (self.collection.profile.not_online || is_being_set_up)
    }

    fn is_done(&self, step: Step) -> bool {
        let settings = &self.collection.settings;
        match step {
            Step::Defaults => !settings.template.values.is_empty(),
            Step::Instructions => !settings.instructions.is_empty(),
            Step::Add => self.items > 0,
            Step::Assign => self.items > 0 && self.drafts.min(self.unsubmitted) <= self.assigned,
            Step::Review => self.items > 0 && self.approved == self.items,
            Step::Repository | Step::Links => self.published > 0 && self.waiting == 0,
        }
    }

    fn next(&self) -> Option<Step> {
        if self.items == 0 {
            STEPS.into_iter().find(|step| !self.is_done(*step))
        } else if self.submitted > 0 {
            Some(Step::Review)
        } else if self.waiting > 0 {
            Some(Step::Repository)
        } else {
            Some(Step::Assign).filter(|step| !self.is_done(*step))
        }
    }

    fn action(&self, step: Step) -> (&'static str, String) {
        let collection = self.collection;
        match step {
            Step::Defaults => ("Set the defaults", collection.url("/defaults")),
            Step::Instructions => ("Write the instructions", collection.url("/overview#instructions")),
            Step::Add if collection.profile.not_online => ("Add the scans", collection.url("#scans")),
            Step::Add => ("Import records", collection.url("/import")),
            Step::Assign => ("Assign the drafts", collection.url("?state=draft&level=item#assign")),
            Step::Review => ("Review", format!("/queue?collection={}&state=in_review", collection.slug)),
            Step::Repository => ("Make your repository's sheet", collection.url("/export")),
            Step::Links => ("Add the links", collection.url("/links")),
        }
    }

    /// Its name, and how it stands.
    fn describe(&self, step: Step) -> (&'static str, String) {
        let items = |count: i64| counted(count, "item");
        let defaults = self.collection.settings.template.values.len() as i64;
        match step {
            Step::Defaults if defaults > 0 => {
                ("Defaults", format!("New records start with {}.", counted(defaults, "value")))
            }
            Step::Defaults => ("Defaults", "What most items share, such as their rights and type.".into()),
            Step::Instructions => ("Instructions", "Your own words, shown beside the form.".into()),
            Step::Add if self.items > 0 => ("Scans", format!("The collection has {}.", items(self.items))),
            Step::Add if self.collection.profile.not_online => {
                ("Scans", "Drop a folder, and each item gets a draft.".into())
            }
            Step::Add => ("Records or scans", "Bring in a sheet or a feed, or drop scans on the Records page.".into()),
            Step::Assign if self.assigned > 0 => ("Assign", format!("With catalogers now: {}.", items(self.assigned))),
            Step::Assign => ("Assign", "The drafts then stand on a cataloger's home page.".into()),
            Step::Review if self.submitted + self.approved > 0 => {
                ("Review", format!("Submitted: {}. Approved: {}.", items(self.submitted), items(self.approved)))
            }
            Step::Review => ("Review", "Approve what is submitted, or send it back.".into()),
            Step::Repository if self.waiting > 0 => {
                ("Your repository", format!("Approved, and not yet at the hub: {}.", items(self.waiting)))
            }
            Step::Repository => ("Your repository", "Load the approved items there, from a sheet.".into()),
            Step::Links if self.published > 0 => ("Links", format!("The hub gets {}.", items(self.published))),
            Step::Links => ("Links", "Once an item has its link, the hub gets it.".into()),
        }
    }
}

pub(super) fn has_checklist(collection: &Collection, tallies: &Tallies) -> bool {
    Project::of(collection, tallies).is_under_way()
}

/// What a supervisor should do next, and where.
pub(super) fn next_step(collection: &Collection, tallies: &Tallies) -> Option<(&'static str, String)> {
    let project = Project::of(collection, tallies);
    project.next().filter(|_| project.is_under_way()).map(|step| project.action(step))
}

#[component]
pub(super) fn NextStepNote<'a>(collection: &'a Collection, tallies: &'a Tallies) -> AnyView {
    let note = |(label, href): (&'static str, String)| {
        view! {
            <p class="notice spread">
                <span>"Next: " <a href=href>{label}</a></span>
                <a href=collection.url("/overview")>"All the steps"</a>
            </p>
        }
    };
    next_step(collection, tallies).map(note).into_any()
}

#[component]
pub(super) fn Checklist<'a>(collection: &'a Collection, tallies: &'a Tallies) -> AnyView {
    let project = Project::of(collection, tallies);
    if !project.is_under_way() {
        return ().into_any();
    }
    let line = |step: Step| {
        let (name, state) = project.describe(step);
        let (is_done, is_next) = (project.is_done(step), project.next() == Some(step));
        let (label, href) = project.action(step);
        let action = match step {
            Step::Instructions => view! {
                <details id="instructions" open=is_next>
                    <summary>{if is_done { "Change the instructions" } else { label }}</summary>
                    <InstructionsForm collection back="overview" />
                </details>
            }
            .into_any(),
            _ => view! {
                <a class=if is_next { "button primary" } else { "" } href=href>
                    {label}
                </a>
            }
            .into_any(),
        };
        let fill =
            (step == Step::Defaults && is_done && project.drafts > 0).then(|| view! { <ApplyDefaults collection /> });
        view! {
            <li class:done=is_done aria-current=is_next.then_some("step")>
                <div>
                    <b>{name}</b>
                    {is_done.then(|| view! { <span class="unseen">" (done)"</span> })}
                    <p class="quiet">{state}</p>
                </div>
                <div class="buttons">{action} {fill}</div>
            </li>
        }
    };
    let steps = STEPS
        .into_iter()
        .filter(|step| collection.profile.not_online || !matches!(step, Step::Repository | Step::Links));
    let lines = steps.map(line).collect_view();
    view! {
        <Card title="From here to the hub">
            <ol class="checklist">{lines}</ol>
        </Card>
    }
    .into_any()
}

#[component]
pub(super) fn ApplyDefaults<'a>(collection: &'a Collection) -> AnyView {
    view! {
        <PostButton
            action=collection.url("/batch/preview?state=draft&level=item")
            class="plain"
            label="Fill them into the drafts…"
        >
            <Hidden name="do" value="defaults" />
        </PostButton>
    }
    .into_any()
}

/// `back` is the collection's page that it stands on.
#[component]
pub(super) fn InstructionsForm<'a>(collection: &'a Collection, back: &'static str) -> AnyView {
    view! {
        <PostForm action=collection.url("/settings") class="stack">
            <Hidden name="part" value="instructions" />
            <Hidden name="back" value=back />
            <Seen json=exact(&ShownSettings::of(collection)) />
            <TextArea
                label="Instructions for catalogers"
                name="instructions"
                value=collection.settings.instructions.clone()
                rows=5
            />
            <Submit label="Save the instructions" />
        </PostForm>
    }
    .into_any()
}

#[component]
pub(super) fn OnlineQuestion(not_online: bool) -> impl IntoView {
    view! {
        <fieldset>
            <legend>"Are its items online yet?"</legend>
            <Radio label="Yes: each has its page in our repository" name="online" value="yes" checked=!not_online />
            <Radio
                label="Not yet: we describe them here first, and add their links later"
                name="online"
                value="no"
                checked=not_online
            />
        </fieldset>
    }
}
