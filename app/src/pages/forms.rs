//! The parts that forms are made of.

use cardwright_core::{Obligation, Profile};
use cardwright_model::{Filter, Tallies};
use leptos::prelude::*;

use crate::widgets::{Content, textarea_markup};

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
    let own = profile.fields.iter().filter(|field| field.obligation != Obligation::HubSupplied);
    let mut fields = options(own.map(|field| (&field.id, &field.label)));
    for (id, _) in tallies.under("has:").filter(|(id, _)| profile.field(id).is_none()) {
        let remark = if id.starts_with("local:") { "local" } else { "not in the profile" };
        fields.push((id.to_owned(), format!("{} ({remark})", profile.label(id))));
    }
    fields
}

/// Browsers change line breaks in what a form sends, so text that must come back exact goes as JSON.
pub fn exact(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

#[component]
pub fn Hidden(#[prop(into)] name: String, #[prop(into)] value: String) -> impl IntoView {
    view! { <input type="hidden" name=name value=value /> }
}

/// What a settings form shows, so that only what is changed on it applies.
#[component]
pub fn Seen(json: String) -> impl IntoView {
    view! { <Hidden name="seen" value=json /> }
}

/// Carries a filter through a form.
#[component]
pub fn HiddenFilter<'a>(filter: &'a Filter) -> AnyView {
    filter.pairs().into_iter().map(|(name, value)| view! { <Hidden name value /> }).collect_view().into_any()
}

#[component]
pub fn PostForm(
    #[prop(into)] action: String,
    #[prop(optional)] class: &'static str,
    children: Content,
) -> impl IntoView {
    view! {
        <form method="post" action=action class=class>
            {children}
        </form>
    }
}

#[component]
pub fn GetForm(
    #[prop(into)] action: String,
    #[prop(optional)] class: &'static str,
    children: Content,
) -> impl IntoView {
    view! {
        <form method="get" action=action class=class>
            {children}
        </form>
    }
}

/// A form with files, which shows its progress.
#[component]
pub fn UploadForm(#[prop(into)] action: String, button: &'static str, children: Content) -> impl IntoView {
    view! {
        <form method="post" action=action enctype="multipart/form-data" class="stack" data-upload="true">
            {children}
            <p class="fault" role="alert"></p>
            <progress hidden aria-label="Upload"></progress>
            <Submit label=button />
        </form>
    }
}

/// A form that shows only its button. Its children are its hidden values.
#[component]
pub fn PostButton(
    #[prop(into)] action: String,
    #[prop(into)] label: String,
    #[prop(optional)] class: &'static str,
    #[prop(optional)] children: Option<Content>,
) -> impl IntoView {
    view! {
        <PostForm action class="lone">
            {children.map(IntoRender::into_render)}
            <button class=class>{label}</button>
        </PostForm>
    }
}

/// A button for what cannot be undone. It says what will be lost, and asks again.
#[component]
pub fn RemoveButton(action: String, label: &'static str, loss: &'static str) -> impl IntoView {
    view! {
        <details class="confirm">
            <summary>{format!("{label}…")}</summary>
            <p>{loss} " This cannot be undone."</p>
            <PostButton action class="danger" label />
        </details>
    }
}

/// The button of a form whose menus apply at once, for a browser that runs no script.
#[component]
pub fn Apply() -> impl IntoView {
    view! {
        <noscript>
            <button>"Show"</button>
        </noscript>
    }
}

#[component]
pub fn Submit(#[prop(into)] label: String) -> impl IntoView {
    view! {
        <div>
            <button class="primary">{label}</button>
        </div>
    }
}

#[component]
pub fn Labelled(#[prop(into)] label: String, #[prop(optional)] help: &'static str, children: Content) -> impl IntoView {
    let control = view! {
        <label>
            <span>{label}</span>
            {children}
        </label>
    };
    match help {
        "" => control.into_any(),
        help => view! { <div>{control} <p class="quiet small">{help}</p></div> }.into_any(),
    }
}

#[component]
pub fn TextInput(
    #[prop(into)] label: String,
    #[prop(into)] name: String,
    #[prop(optional, into)] value: String,
    #[prop(optional)] required: bool,
    #[prop(optional)] help: &'static str,
) -> impl IntoView {
    view! {
        <Labelled label help>
            <input type="text" dir="auto" name=name value=value required=required />
        </Labelled>
    }
}

#[component]
pub fn TextArea(
    #[prop(into)] label: String,
    #[prop(into)] name: String,
    value: String,
    rows: usize,
    #[prop(optional)] help: &'static str,
) -> impl IntoView {
    view! {
        <Labelled label help>
            <textarea dir="auto" name=name rows=rows inner_html=textarea_markup(&value)></textarea>
        </Labelled>
    }
}

#[component]
pub fn PasswordInput(
    label: &'static str,
    name: &'static str,
    #[prop(optional)] is_new: bool,
    #[prop(optional)] help: &'static str,
) -> impl IntoView {
    let kind = if is_new { "new-password" } else { "current-password" };
    view! {
        <Labelled label help>
            <input type="password" name=name required minlength=is_new.then_some("10") autocomplete=kind />
        </Labelled>
    }
}

#[component]
pub fn FileInput(label: &'static str, help: &'static str, #[prop(optional)] multiple: bool) -> impl IntoView {
    view! {
        <Labelled label help>
            <input type="file" name="file" required multiple=multiple />
        </Labelled>
    }
}

#[component]
pub fn Checkbox(
    #[prop(into)] label: String,
    #[prop(into)] name: String,
    #[prop(into, default = "1".into())] value: String,
    #[prop(optional)] checked: bool,
) -> impl IntoView {
    view! {
        <label class="check">
            <input type="checkbox" name=name value=value checked=checked />
            {label}
        </label>
    }
}

#[component]
pub fn Radio(
    #[prop(into)] label: String,
    name: &'static str,
    value: &'static str,
    #[prop(optional)] checked: bool,
) -> impl IntoView {
    view! {
        <label class="check choice">
            <input type="radio" name=name value=value checked=checked />
            {label}
        </label>
    }
}

/// A menu whose label is read out but not shown.
#[component]
pub fn BareSelect(
    #[prop(into)] label: String,
    #[prop(into)] name: String,
    options: Options,
    #[prop(optional, into)] selected: String,
    /// The values that few people want.
    #[prop(optional)]
    advanced: &'static [&'static str],
) -> impl IntoView {
    let option = |(value, label): (String, String)| {
        let is_selected = value == selected;
        view! {
            <option selected=is_selected value=value>
                {label}
            </option>
        }
    };
    let (rare, usual): (Options, Options) =
        options.into_iter().partition(|(value, _)| advanced.contains(&value.as_str()));
    let rare = (!rare.is_empty())
        .then(|| view! { <optgroup label="Advanced">{rare.into_iter().map(option).collect_view()}</optgroup> });
    view! {
        <select name=name aria-label=label>
            {usual.into_iter().map(option).collect_view()}
            {rare}
        </select>
    }
}

#[component]
pub fn Select(
    label: &'static str,
    name: &'static str,
    options: Options,
    #[prop(optional, into)] selected: String,
    #[prop(optional)] advanced: &'static [&'static str],
    #[prop(optional)] help: &'static str,
) -> impl IntoView {
    view! {
        <Labelled label help>
            <BareSelect label name options selected advanced />
        </Labelled>
    }
}
