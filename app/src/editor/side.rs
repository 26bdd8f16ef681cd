//! The panel beside the form.

use cardwright_core::outbound::Dialect;
use cardwright_core::text::shorten;
use cardwright_core::{Record, xml};
use leptos::prelude::*;

use super::state::Editor;
use super::{findings, history, hub, review};
use crate::browser::focus;
use crate::widgets::each;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tab {
    Checks,
    Hub,
    Xml,
    Review,
    History,
}

const TABS: [(Tab, &str); 5] = [
    (Tab::Checks, "Checks"),
    (Tab::Hub, "Hub view"),
    (Tab::Xml, "XML"),
    (Tab::Review, "Review"),
    (Tab::History, "History"),
];

pub fn side(editor: Editor) -> AnyView {
    let current = Memo::new(move |_| editor.tab.get());
    let on_key = move |event: web_sys::KeyboardEvent| {
        let step = match event.key().as_str() {
            "ArrowRight" => 1,
            "ArrowLeft" => TABS.len() - 1,
            _ => return,
        };
        let next = (current.get_untracked() as usize + step) % TABS.len();
        editor.tab.set(TABS[next].0);
        focus(format!("tab-{next}"));
    };
    let tabs = each(TABS, |(tab, label)| {
        view! {
            <button type="button" role="tab" id=format!("tab-{}", tab as usize) aria-selected=move || (current.get() == tab).to_string()
                tabindex=move || if current.get() == tab { "0" } else { "-1" } on:click=move |_| editor.tab.set(tab)>{label}</button>
        }
        .into_any()
    });
    let panel = move || match current.get() {
        Tab::Checks => findings::checks(editor),
        Tab::Hub => hub::hub(editor),
        Tab::Xml => xml_panel(editor),
        Tab::Review => review::review(editor),
        Tab::History => history::history(editor),
    };
    view! {
        <section class="side" aria-label="About this record">
            <div role="tablist" aria-label="Panels" on:keydown=on_key>{tabs}</div>
            <div role="tabpanel" tabindex="0" aria-labelledby=move || format!("tab-{}", current.get() as usize)>{panel}</div>
        </section>
    }
    .into_any()
}

/// The record with long texts cut, so that a transcript is not laid out again on every keystroke.
pub fn abridged(editor: Editor) -> Memo<Record> {
    let cut = |value: &cardwright_core::Value| cardwright_core::Value {
        text: shorten(&value.text, 3000).into_owned(),
        ..value.clone()
    };
    Memo::new(move |_| editor.record.with(|record| Record::new(record.values.iter().map(cut).collect())))
}

/// A row of buttons of which one is pressed.
pub fn switch<T: Copy + PartialEq + Send + Sync + 'static>(
    chosen: RwSignal<T>,
    options: Vec<(T, &'static str)>,
) -> AnyView {
    let buttons = each(options, |(option, label)| {
        view! { <button type="button" aria-pressed=move || (chosen.get() == option).to_string() on:click=move |_| chosen.set(option)>{label}</button> }.into_any()
    });
    view! { <div class="switch">{buttons}</div> }.into_any()
}

fn xml_panel(editor: Editor) -> AnyView {
    let (dialect, record) = (RwSignal::new(Dialect::Qualified), abridged(editor));
    let text = move || {
        let mut text = String::new();
        record.with(|record| xml::push_record(&mut text, record, &editor.profile(), dialect.get(), false));
        text
    };
    let download = move || editor.url(&format!("/download?format={}", dialect.get().prefix()));
    view! {
        <div class="spread">
            {switch(dialect, [Dialect::Qualified, Dialect::Simple].map(|dialect| (dialect, dialect.prefix())).to_vec())}
            <a href=download>"Download XML"</a>
        </div>
        <pre id="xml">{text}</pre>
    }
    .into_any()
}
