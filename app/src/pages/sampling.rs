//! Reviewing a random sample, and approving the rest.

use cardwright_model::{RandomSample, Verdict};

use super::facets::Chips;
use super::prelude::*;

const USUAL_SIZE: i64 = 20;

fn progress(sample: &RandomSample) -> String {
    let faulty = sample.count(Verdict::NeededChanges);
    let read = faulty + sample.count(Verdict::Good);
    format!("{read} of {} read, and {faulty} needed changes", sample.records.len())
}

/// `population` is how many items under the filter are ready to approve.
pub fn start(
    collection: &Collection,
    user: &User,
    filter: &Filter,
    population: i64,
    largest: i64,
    earlier: &[RandomSample],
) -> Page {
    let path = &collection.url("/samples");
    let form = if population == 0 {
        view! {
            <Empty what="Nothing here is ready to approve.">
                "A sample is drawn from the items that have no error, and are not approved, sent back or assigned."
            </Empty>
        }
        .into_any()
    } else {
        view! {
            <PostForm action=filter.url(path, &[]) class="stack card narrow">
                <p>
                    {format!("Ready to approve: {}.", counted(population, "item"))}
                    " Read a few that are drawn at random. You then see what share needed changes, and can approve the rest."
                </p>
                <Labelled label="How many to read">
                    <input
                        type="number"
                        class="short"
                        name="size"
                        min="1"
                        max=largest.min(population)
                        value=USUAL_SIZE.min(population)
                        required
                    />
                </Labelled>
                <Submit label="Draw the sample" />
            </PostForm>
        }.into_any()
    };
    let line = |sample: &RandomSample| {
        view! {
            <li>
                <a href=format!("/samples/{}", sample.id)>{format!("Sample of {}", sample.day)}</a>
                {format!(": {}.", progress(sample))}
            </li>
        }
    };
    let earlier = (!earlier.is_empty()).then(|| {
        view! {
            <h2>"Earlier samples"</h2>
            <ul>{earlier.iter().map(line).collect_view()}</ul>
        }
    });
    let body = view! {
        <h2>"Review a random sample"</h2>
        <Chips profile=&collection.profile filter path />
        {form}
        {earlier}
    };
    Page::in_tab(CollectionTab { collection, user, path: "" }, "Review a random sample", body)
}

/// The form, within the sample's records.
pub fn record_url(sample: i64, record: i64) -> String {
    Filter { sample: Some(sample), ..Filter::default() }.url(&format!("/records/{record}"), &[("review", "1")])
}

/// `rest` is how many of the others are still as they were at the draw.
#[component]
fn Conclusion<'a>(collection: &'a Collection, sample: &'a RandomSample, rest: i64) -> AnyView {
    let again = view! { <a href=sample.filter.url(&collection.url("/samples"), &[])>"Draw another sample"</a> };
    let Some((low, high)) = sample.likely_shares() else {
        return view! { <p>"These records were changed in bulk before anyone had read them, so the sample shows nothing. " {again}</p> }.into_any();
    };
    let faulty = sample.count(Verdict::NeededChanges);
    let read = faulty + sample.count(Verdict::Good);
    let [least, most] = [(low * rest as f64).floor(), (high * rest as f64).ceil()].map(|count| thousands(count as i64));
    let estimate = (rest > 0).then(|| {
        format!("Of the other {}, probably {least} to {most} need changes too (95% confidence).", counted(rest, "item"))
    });
    let moved_on = sample.population - sample.records.len() as i64 - rest;
    let moved_on = (moved_on > 0).then(|| {
        view! {
            <p class="quiet">
                {format!("Outside the sample, approved or changed since the draw: {}.", counted(moved_on, "item"))}
            </p>
        }
    });
    let approve = (rest > 0).then(|| {
        view! {
            <PostButton
                action=sample.rest().url(&collection.url("/batch/preview"), &[])
                class=if faulty == 0 { "primary" } else { "" }
                label=format!("Approve the other {}…", thousands(rest))
            >
                <Hidden name="do" value="approve" />
                <Hidden name="back" value=format!("/samples/{}", sample.id) />
            </PostButton>
        }
    });
    view! {
        <p id="share">
            <b>{format!("{faulty} of {read} needed changes ({}).", percent(faulty, read))}</b>
            " "
            {estimate}
        </p>
        {moved_on}
        <div class="buttons">{approve} {again}</div>
    }
    .into_any()
}

pub fn outcome(collection: &Collection, user: &User, sample: &RandomSample, rest: i64) -> Page {
    let state = match sample.records.iter().find(|(.., verdict)| *verdict == Verdict::Unread) {
        Some((next, ..)) => view! {
            <p id="share">
                <b>{format!("{}.", progress(sample))}</b>
                " Approve each one, correct it, or send it back."
            </p>
            <a class="button primary" href=record_url(sample.id, *next)>
                "Read the next"
            </a>
        }
        .into_any(),
        None => view! { <Conclusion collection sample rest /> }.into_any(),
    };
    let row = |(id, title, verdict): &(i64, String, Verdict)| {
        let (tone, text) = match verdict {
            Verdict::Unread => ("quiet", "Not read yet"),
            Verdict::Good => ("approved", "Approved as it was"),
            Verdict::NeededChanges => ("flag", "Needed changes"),
            Verdict::Overtaken => ("quiet", "Changed in bulk, so not counted"),
        };
        view! {
            <tr>
                <th scope="row" class="wide">
                    <a dir="auto" href=record_url(sample.id, *id)>
                        {title_or_blank(title)}
                    </a>
                </th>
                <td>
                    <Tag tone text />
                </td>
            </tr>
        }
    };
    let body = view! {
        <Card title=format!(
            "Random sample of {}: {} of {}",
            sample.day,
            sample.records.len(),
            counted(sample.population, "item"),
        )>{state}</Card>
        <Table columns=["Title", "Outcome"].map(Words)>{sample.records.iter().map(row).collect_view()}</Table>
    };
    Page::in_tab(CollectionTab { collection, user, path: "" }, "Random sample", body)
}
