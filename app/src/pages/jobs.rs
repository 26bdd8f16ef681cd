//! Jobs: their progress, their outcome, and the way back.

use super::facets::ranked;
use super::prelude::*;
use crate::browser::progress::caption;
use cardwright_model::{Job, JobKind, JobState, Problem, Tallies};

fn undo(job: &Job) -> Option<AnyView> {
    job.can_be_undone().then(|| post_button(format!("/jobs/{}/undo", job.id), "", "Undo", &[]))
}

fn state(job: &Job) -> AnyView {
    match job.state {
        _ if job.undone => tag("quiet", "Undone"),
        JobState::Done => tag("approved", "Done"),
        JobState::Running => tag("in_review", "Running"),
        state => tag("changes_requested", state.label()),
    }
}

pub fn list(collection: &Collection, user: &User, jobs: &[Job]) -> Page {
    let rows = each(jobs, |job| {
        view! {
            <tr>
                <th scope="row">{link(format!("/jobs/{}", job.id), job.description.clone())}</th>
                <td>{state(job)}</td>
                <td>{job.progress.summary(job.kind)}</td>
                <td class="quiet tight">{job.started.clone()} " · " {job.author.clone().unwrap_or("command line".into())}</td>
                <td>{undo(job)}</td>
            </tr>
        }
        .into_any()
    });
    let body = match rows.is_empty() {
        true => empty(
            "Nothing has run yet.",
            "Imports, harvests and batch edits are listed here, and can be undone from here.",
        ),
        false => table(&["Job", "State", "Outcome", "Started", "Undo"], rows),
    };
    collection_page(collection, user, "/jobs", "Jobs", body)
}

pub fn job(collection: Option<&Collection>, user: &User, job: &Job, problems: &[Problem]) -> Page {
    let url = format!("/jobs/{}", job.id);
    let content = match job.state {
        JobState::Running => view! {
            <div class="card stack">
                <progress id="job-progress" data-url=format!("{url}/progress") aria-label="Progress" max=job.progress.total value=job.progress.total.map(|_| job.progress.done)></progress>
                <p><span id="job-caption">{caption(&job.progress)}</span> <span class="quiet">". You can leave this page; the job goes on."</span></p>
                {post_button(format!("{url}/cancel"), "", "Cancel", &[])}
            </div>
            {problem_list(&url, problems)}
        }
        .into_any(),
        _ => outcome(collection, job, problem_list(&url, problems)),
    };
    let body = view! { <h2>{job.description.clone()} " " {state(job)}</h2> {content} };
    let page = match collection {
        Some(collection) => collection_page(
            collection,
            user,
            if job.kind == JobKind::Preview { "/import" } else { "/jobs" },
            &job.description,
            body,
        ),
        None => Page::new(&job.description, view! { <h1>"Job"</h1> {body} }),
    };
    if job.state == JobState::Running { page.with_script() } else { page }
}

fn problem_list(url: &str, problems: &[Problem]) -> Option<AnyView> {
    let rows = each(problems, |problem| {
        let place = problem
            .record
            .map_or(problem.place.clone().into_any(), |id| link(format!("/records/{id}"), problem.place.clone()));
        view! { <tr><th scope="row">{place}</th><td>{problem.cause.clone()}</td></tr> }.into_any()
    });
    (!rows.is_empty()).then(|| {
        card(
            "To look at",
            view! { {table(&["Where", "What"], rows)} {link(format!("{url}/problems"), "Download the whole list")} },
        )
    })
}

fn outcome(collection: Option<&Collection>, job: &Job, problems: Option<AnyView>) -> AnyView {
    let progress = &job.progress;
    let is_import = matches!(job.kind, JobKind::Import | JobKind::Preview | JobKind::Harvest);
    let figures = [
        ("New", progress.new),
        ("Changed", progress.changed),
        ("Unchanged", progress.unchanged),
        ("Deleted", progress.deleted),
        ("Unreadable", progress.unreadable),
    ];
    let figures = is_import.then(|| view! { <div class="figures">{each(figures, |(label, count)| view! { <p data-figure=label><b>{thousands(count)}</b> " " {label}</p> }.into_any())}</div> });
    let unfinished = match job.state {
        JobState::Done | JobState::Running => None,
        _ if !job.has_revisions => Some("Nothing was changed."),
        _ => Some("What it wrote before it stopped is kept. Run it again to finish, or undo it."),
    };
    let fault = unfinished.map(
        |next| view! { <p class="notice bad">{progress.error.as_ref().map(|error| format!("{error}. "))} {next}</p> },
    );
    let next = job.next_page.clone().or(collection.map(|collection| collection.url("")));
    let unapproved = (progress.unapproved > 0).then(|| {
        format!(
            " {} will need approval again; until then harvesters get the approved version.",
            counted(progress.unapproved, "changed record")
        )
    });
    let samples = (!progress.samples.is_empty())
        .then(|| card("A sample of the changes", super::batch::sample_list(progress.samples.clone())));
    let onward = match (job.kind, next) {
        (JobKind::Preview, Some(next)) if job.state == JobState::Done => post(next, "stack", view! {
            <p>"Nothing has been written yet." {unapproved}</p> {check("Approve the records that have no error", "approve", "1", false)}
            <div class="buttons"><button class="primary">"Import"</button> {collection.map(|collection| link(collection.url("/import"), "Cancel"))}</div>
        }),
        (JobKind::Preview, _) => collection.map(|collection| link(collection.url("/import"), "Back to the import")).into_any(),
        (_, next) => view! {
            <p id="outcome">{format!("Outcome: {}.", progress.summary(job.kind))}</p>
            <div class="buttons">{next.map(|next| view! { <a class="button primary" href=next>"Continue"</a> })} {undo(job)}</div>
        }
        .into_any(),
    };
    let tallies = Tallies(progress.findings.iter().map(|(rule, count)| (format!("finding:{rule}"), *count)).collect());
    let rows = each(ranked(&tallies), |(rule, grade, count)| {
        view! { <tr><td>{severity(grade)}</td><th scope="row" class="wide">{link(format!("/rules/{}", rule.name), rule.title)}</th><td class="number">{thousands(count)}</td></tr> }.into_any()
    });
    let findings = (!rows.is_empty())
        .then(|| card("Findings in the new and changed records", table(&["Severity", "Rule", "#Records"], rows)));
    view! { {fault} {figures} <div class="card stack">{onward}</div> {problems} {samples} {findings} }.into_any()
}
