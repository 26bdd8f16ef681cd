//! Records that may be of one item, side by side.

use cardwright_core::Record;
use cardwright_core::view::entries;
use cardwright_core::workflow::State;
use cardwright_model::Alike;

use super::prelude::*;

pub const PAGE_SIZE: usize = 20;

pub struct Duplicates<'a> {
    /// This page's.
    pub groups: &'a [Alike],
    pub likely: usize,
    pub all: usize,
    pub page: i64,
}

pub fn duplicates(collection: &Collection, user: &User, shown: &Duplicates) -> Page {
    let Duplicates { groups, likely, all, page } = *shown;
    let url = collection.url("/duplicates");
    let back = &format!("{url}?page={page}");
    let content = if groups.is_empty() {
        let what = if all == 0 { "No two records look like one item." } else { "There are no more." };
        let href = collection.url(if all == 0 { "/overview" } else { "/duplicates" });
        view! {
            <Empty what>
                <a href=href>"Go back"</a>
            </Empty>
        }
        .into_any()
    } else {
        let lead = format!(
            "{} of records with the same title, date and creator. Likely duplicates ({}) come first: nothing but \
            their links, or less important fields, tells them apart.",
            counted(all as i64, "group"),
            thousands(likely as i64)
        );
        view! {
            <p class="lead">{lead}</p>
            {groups
                .iter()
                .map(|group| view! { <Group collection group back may_delete=user.supervises() /> })
                .collect_view()}
        }
        .into_any()
    };
    let body = view! {
        <h2>"Duplicates"</h2>
        {content}
        <Pager page has_more=(page as usize).saturating_mul(PAGE_SIZE).lt(&all) url />
    };
    Page::in_tab(CollectionTab { collection, user, path: "/duplicates" }, "Duplicates", body)
}

/// Each field that any of the records has, with each record's values in it.
fn by_field(collection: &Collection, group: &Alike) -> Vec<(String, Vec<Vec<String>>)> {
    let mut rows: Vec<(String, Vec<Vec<String>>)> = Vec::new();
    for (column, (.., record)) in group.records.iter().enumerate() {
        for entry in entries(record, &collection.profile) {
            let field = entry.field_id(&collection.profile);
            let row = rows.iter().position(|(known, _)| *known == field).unwrap_or_else(|| {
                rows.push((field.into(), vec![Vec::new(); group.records.len()]));
                rows.len() - 1
            });
            rows[row].1[column].push(entry.text.into());
        }
    }
    rows.sort_by_key(|(field, _)| collection.profile.field_index(field).unwrap_or(usize::MAX));
    if group.pages.iter().any(|pages| *pages > 0) {
        rows.push(("local:Pages".into(), group.pages.iter().map(|pages| vec![pages.to_string()]).collect()));
    }
    rows
}

#[component]
fn Group<'a>(collection: &'a Collection, group: &'a Alike, back: &'a str, may_delete: bool) -> AnyView {
    let heading = |(id, state, _): &(i64, State, Record)| {
        view! {
            <th scope="col">
                <a href=format!("/records/{id}")>{format!("Record {id}")}</a>
                " "
                <Tag text=state.label() />
            </th>
        }
    };
    let row = |(field, cells): (String, Vec<Vec<String>>)| {
        let differs = cells.iter().any(|cell| *cell != cells[0]);
        let cell = |texts: &Vec<String>| {
            view! {
                <td>
                    {texts
                        .iter()
                        .map(|text| {
                            view! {
                                <div>
                                    <Verbatim text />
                                </div>
                            }
                        })
                        .collect_view()}
                </td>
            }
        };
        view! {
            <tr class=differs.then_some("differs")>
                <th scope="row">
                    {collection.profile.label(&field)} {differs.then(|| view! { <small>" differs"</small> })}
                </th>
                {cells.iter().map(cell).collect_view()}
            </tr>
        }
    };
    let removal = |(id, ..): &(i64, State, Record)| {
        let action = Filter { ids: vec![*id], ..Filter::default() }.url(&collection.url("/batch/preview"), &[]);
        view! {
            <td>
                <PostButton action label=format!("Move record {id} to the trash…")>
                    <Hidden name="do" value="delete" />
                    <Hidden name="back" value=back />
                </PostButton>
            </td>
        }
    };
    let removals = may_delete.then(|| {
        view! {
            <tr>
                <td></td>
                {group.records.iter().map(removal).collect_view()}
            </tr>
        }
    });
    let title = group.records.first().and_then(|(.., record)| record.title()).unwrap_or_default();
    view! {
        <section class="card alike">
            <div class="spread">
                <h3 dir="auto">
                    {shorten(title, 120).into_owned()} " "
                    {group.is_likely.then(|| view! { <Tag tone="flag" text="Likely" /> })}
                </h3>
                <PostButton action=collection.url("/duplicates") label="These are different items">
                    {group
                        .records
                        .iter()
                        .map(|(id, ..)| view! { <Hidden name="record" value=id.to_string() /> })
                        .collect_view()}
                    <Hidden name="back" value=back />
                </PostButton>
            </div>
            <table>
                <thead>
                    <tr>
                        <th scope="col">"Field"</th>
                        {group.records.iter().map(heading).collect_view()}
                    </tr>
                </thead>
                <tbody>{by_field(collection, group).into_iter().map(row).collect_view()} {removals}</tbody>
            </table>
        </section>
    }
    .into_any()
}
