//! The parts that forms are made of.

use cardwright_core::{Obligation, Profile};
use leptos::prelude::*;

use crate::widgets::{each, textarea_markup};
use cardwright_model::Tallies;

/// Each option's value and label.
pub type Options = Vec<(String, String)>;

pub fn options<V: ToString, L: ToString>(pairs: impl IntoIterator<Item = (V, L)>) -> Options {
    pairs.into_iter().map(|(value, label)| (value.to_string(), label.to_string())).collect()
}

/// With a first option that chooses nothing.
pub fn or_none(label: &str, rest: Options) -> Options {
    [(String::new(), label.to_owned())].into_iter().chain(rest).collect()
}

/// The profile's fields, then whatever else the records hold.
pub fn field_options(profile: &Profile, tallies: &Tallies) -> Options {
    let own = profile
        .fields
        .iter()
        .filter(|field| field.obligation != Obligation::HubSupplied)
        .map(|field| (field.id.clone(), field.label.clone()));
    let others = tallies.under("has:").filter(|(id, _)| profile.field(id).is_none());
    own.chain(others.map(|(id, _)| {
        (
            id.to_owned(),
            format!(
                "{} ({})",
                profile.label(id),
                if id.starts_with("local:") { "local" } else { "not in the profile" }
            ),
        )
    }))
    .collect()
}

/// Browsers change line breaks in what a form sends, so text that must come back exact goes as JSON.
pub fn exact(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

pub fn hidden<N: AsRef<str>, T: AsRef<str>>(pairs: &[(N, T)]) -> Vec<AnyView> {
    each(pairs, |(name, text)| {
        view! { <input type="hidden" name=name.as_ref().to_owned() value=text.as_ref().to_owned() /> }.into_any()
    })
}

pub fn post(action: impl Into<String>, class: &'static str, body: impl IntoAny) -> AnyView {
    view! { <form method="post" action=action.into() class=class>{body.into_any()}</form> }.into_any()
}

pub fn get(action: impl Into<String>, class: &'static str, body: impl IntoAny) -> AnyView {
    view! { <form method="get" action=action.into() class=class>{body.into_any()}</form> }.into_any()
}

/// A form with files, which shows its progress.
pub fn upload(action: impl Into<String>, body: impl IntoAny, label: &'static str) -> AnyView {
    view! {
        <form method="post" action=action.into() enctype="multipart/form-data" class="stack" data-upload="true">
            {body.into_any()} <p class="fault" role="alert"></p> <progress hidden aria-label="Upload"></progress> {submit(label)}
        </form>
    }
    .into_any()
}

pub fn post_button(
    action: impl Into<String>,
    class: &'static str,
    label: impl Into<String>,
    pairs: &[(&str, &str)],
) -> AnyView {
    post(action, "lone", view! { {hidden(pairs)} <button class=class>{label.into()}</button> })
}

pub fn submit(label: impl Into<String>) -> AnyView {
    view! { <div><button class="primary">{label.into()}</button></div> }.into_any()
}

pub fn labelled(label: impl Into<String>, control: impl IntoAny) -> AnyView {
    view! { <label><span>{label.into()}</span> {control.into_any()}</label> }.into_any()
}

pub fn explained(control: AnyView, help: impl Into<String>) -> AnyView {
    view! { <div>{control}<p class="quiet small">{help.into()}</p></div> }.into_any()
}

pub fn text(label: impl Into<String>, name: impl Into<String>, value: &str) -> AnyView {
    labelled(label, view! { <input type="text" name=name.into() value=value.to_owned() /> })
}

pub fn needed(label: impl Into<String>, name: &'static str, value: &str) -> AnyView {
    labelled(label, view! { <input type="text" name=name value=value.to_owned() required /> })
}

pub fn lines(label: impl Into<String>, name: impl Into<String>, value: &str, rows: usize) -> AnyView {
    labelled(label, view! { <textarea name=name.into() rows=rows inner_html=textarea_markup(value)></textarea> })
}

pub fn password(label: &'static str, name: &'static str, is_new: bool) -> AnyView {
    let kind = if is_new { "new-password" } else { "current-password" };
    labelled(
        label,
        view! { <input type="password" name=name required minlength=is_new.then_some("10") autocomplete=kind /> },
    )
}

pub fn file(label: &'static str, multiple: bool) -> AnyView {
    labelled(label, view! { <input type="file" name="file" required multiple=multiple /> })
}

pub fn check(label: impl Into<String>, name: impl Into<String>, value: impl Into<String>, checked: bool) -> AnyView {
    view! { <label class="check"><input type="checkbox" name=name.into() value=value.into() checked=checked />{label.into()}</label> }.into_any()
}

/// A menu whose label is read out but not shown.
pub fn bare_select(label: impl Into<String>, name: impl Into<String>, options: Options, current: &str) -> AnyView {
    let options = each(options, |(value, label)| {
        view! { <option selected={value == current} value=value.clone()>{label}</option> }.into_any()
    });
    view! { <select name=name.into() aria-label=label.into()>{options}</select> }.into_any()
}

pub fn select(label: &'static str, name: &'static str, options: Options, current: &str) -> AnyView {
    labelled(label, bare_select(label, name, options, current))
}

pub fn card(title: impl Into<String>, body: impl IntoAny) -> AnyView {
    view! { <section class="card"><h2>{title.into()}</h2>{body.into_any()}</section> }.into_any()
}
