//! Turning a rule's warnings and notes off for a collection, and on again.

use cardwright_core::profile::Silence;
use cardwright_core::rules::{self, Rule};

use super::prelude::*;

#[component]
pub fn SilenceForm<'a>(collection: &'a Collection, rule: &'static Rule, fields: Vec<String>) -> AnyView {
    let named = fields.into_iter().map(|id| {
        let label = format!("Only in {}", collection.profile.label(&id));
        (id, label)
    });
    let choices = options(named.chain([(String::new(), "In every field".to_owned())]));
    view! {
        <details class="menu">
            <summary>"Turn off for this collection"</summary>
            <div class="stack roomy">
                <p class="quiet small">"Its warnings and notes go; its errors stay. Overview can turn it on again."</p>
                <PostForm action=collection.url("/silences") class="stack">
                    <Hidden name="rule" value=rule.name />
                    <BareSelect label="Where" name="field" options=choices />
                    <input type="text" name="reason" required aria-label="Why" placeholder="Why" />
                    <button>"Turn off"</button>
                </PostForm>
            </div>
        </details>
    }
    .into_any()
}

#[component]
pub fn Silences<'a>(collection: &'a Collection, may_change: bool) -> AnyView {
    let row = |silence: &Silence| {
        let place = silence.field.as_ref().map_or("Every field".into(), |id| collection.profile.label(id));
        let undo = may_change.then(|| {
            view! {
                <PostButton action=collection.url("/silences/remove") label="Turn on">
                    <Hidden name="rule" value=&silence.rule />
                    <Hidden name="field" value=silence.field.clone().unwrap_or_default() />
                </PostButton>
            }
        });
        view! {
            <tr>
                <th scope="row">{rules::title_of(&silence.rule).to_owned()}</th>
                <td>{place}</td>
                <td class="wide" dir="auto">
                    {format!("{} ({})", silence.reason, silence.by)}
                </td>
                <td>{undo}</td>
            </tr>
        }
    };
    let rows: Vec<_> = collection.profile.silenced.iter().map(row).collect();
    (!rows.is_empty())
        .then(|| {
            view! {
                <Card title="Turned off">
                    <Table columns=[Words("Rule"), Words("Where"), Words("Why"), Words("Action")]>{rows}</Table>
                </Card>
            }
        })
        .into_any()
}
