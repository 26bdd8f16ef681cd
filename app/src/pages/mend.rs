//! One rule's offending values, each with one decision for all its records.

use cardwright_core::batch::{Edit, Remedy};
use cardwright_core::rules::Rule;
use cardwright_core::{Kind, vocab};

use super::facets::chips;
use super::prelude::*;
use cardwright_model::{Offence, Operation};

const PAGE_SIZE: usize = 50;

pub fn by_value(
    collection: &Collection,
    user: &User,
    rule: &'static Rule,
    filter: &Filter,
    scanned: &Scanned<Vec<Offence>>,
    page: i64,
) -> Page {
    let path = collection.url(&format!("/rules/{}", rule.name));
    let mending = Mending { collection, rule, scope: filter.with("rule", rule.name), back: filter.url(&path, &[]) };
    let offences = &scanned.found;
    let skipped = (page as usize - 1).saturating_mul(PAGE_SIZE);
    let rows = each(offences.iter().skip(skipped).take(PAGE_SIZE), |offence| {
        view! {
            <tr>
                <th scope="row">
                    <p class="caption">{collection.profile.label(&offence.field)}</p>
                    {offence.value.as_ref().map_or(view! { <i class="quiet">"Empty"</i> }.into_any(), |value| view! { <span class="verbatim">{shorten(value, 300).into_owned()}</span> }.into_any())}
                </th>
                <td class="number">{link(mending.records_of(offence).url(&collection.url(""), &[]), thousands(offence.records))}</td>
                <td class="half"><p>{severity(offence.severity)} " " {offence.message.clone()}</p> {user.supervises().then(|| mending.decisions(offence))}</td>
            </tr>
        }
        .into_any()
    });
    let list = match rows.is_empty() {
        true => empty("No record breaks this rule now.", link(collection.url("/overview"), "Back to the overview")),
        false => view! {
            <div class="spread">
                <b>{format!("{} in {}", counted(offences.len() as i64, "distinct value"), counted(scanned.records, "record"))}</b>
                {(user.supervises() && offences.len() > 1).then(|| mending.for_all(offences))}
            </div>
            {table(&["Value", "#Records", "Remedy"], rows)}
        }
        .into_any(),
    };
    let body = view! {
        <h2>{rule.title}</h2>
        <p class="prose">{rule.explanation} " " {link(format!("/rules/{}", rule.name), "See an example")}</p>
        {chips(&collection.profile, filter, &path, &[], &[])} {note_partial(scanned)} {list}
        {pager(page, offences.len() > skipped.saturating_add(PAGE_SIZE), |page| filter.url(&path, &[("page", page)]))}
    };
    collection_page(collection, user, "/overview", rule.title, body)
}

struct Mending<'a> {
    collection: &'a Collection,
    rule: &'static Rule,
    scope: Filter,
    back: String,
}

impl Mending<'_> {
    fn records_of(&self, offence: &Offence) -> Filter {
        match &offence.facet {
            // Other line breaks would not survive a form.
            Some((field, text)) if !text.contains(['\n', '\r']) => self.scope.with(&format!("is.{field}"), text),
            None if offence.value.is_none() => self.scope.with("lacks", &offence.field),
            _ => self.scope.clone(),
        }
    }

    fn mend(&self, offence: Option<&Offence>, remedy: Remedy) -> Operation {
        let (field, value) = offence.map(|offence| (offence.field.clone(), offence.value.clone())).unzip();
        Operation::Edit(Edit::Mend { rule: self.rule.name.into(), field, value: value.flatten(), remedy })
    }

    /// A form that previews an operation. What is typed in its `text` completes the operation.
    fn form(&self, filter: &Filter, operation: &Operation, class: &'static str, body: impl IntoAny) -> AnyView {
        let pairs = [("operation", exact(operation)), ("back", self.back.clone())];
        post(
            filter.url(&self.collection.url("/batch/preview"), &[]),
            class,
            view! { {hidden(&pairs)} {body.into_any()} },
        )
    }

    fn button(&self, filter: &Filter, operation: &Operation, class: &'static str, label: impl Into<String>) -> AnyView {
        self.form(filter, operation, "lone", view! { <button class=class>{label.into()}</button> })
    }

    /// A box, or for rights and types a menu, and a button.
    fn typed(&self, filter: &Filter, operation: &Operation, field: &str, start: &str, label: &'static str) -> AnyView {
        let profile = &self.collection.profile;
        let listed = profile
            .field(field)
            .filter(|field| start.is_empty() && matches!(field.kind(), Kind::Rights | Kind::RightsUri | Kind::Type));
        let menu = listed.map(|field| {
            let hints = options(vocab::hints(profile, field, "").into_iter().map(|hint| (hint.text, hint.label)));
            self.form(
                filter,
                operation,
                "inline",
                view! { {bare_select(format!("{label}, from the list"), "text", hints, "")} <button>{label}</button> },
            )
        });
        let input = view! { <input type="text" name="text" required value=start.to_owned() aria-label=label placeholder=listed.map(|_| "Or type something else") /> <button>{label}</button> };
        view! { {menu} {self.form(filter, operation, "inline", input)} }.into_any()
    }

    fn decisions(&self, offence: &Offence) -> AnyView {
        let (records, field) = (self.records_of(offence), &offence.field);
        let fixes = each(&offence.fixes, |(label, _)| {
            self.button(&records, &self.mend(Some(offence), Remedy::Fix(label.clone())), "fix", label)
        });
        let replace = offence.value.as_ref().map(|value| {
            self.typed(
                &records,
                &self.mend(Some(offence), Remedy::Replace(String::new())),
                field,
                if value.len() > 500 { "…" } else { value },
                "Replace",
            )
        });
        let add = self.typed(
            &records,
            &self.mend(Some(offence), Remedy::Add(String::new())),
            field,
            "",
            if offence.value.is_some() { "Add beside it" } else { "Fill in" },
        );
        let can_be_marked = offence.value.is_none()
            && self.collection.profile.field(field).is_some_and(|field| field.obligation.can_be_not_applicable());
        let mark = can_be_marked.then(|| {
            self.button(
                &records,
                &Operation::Edit(Edit::NotApplicable { field: field.clone() }),
                "",
                "Mark as not applicable",
            )
        });
        let remove = offence.value.as_ref().map(|_| {
            self.button(&records, &self.mend(Some(offence), Remedy::Replace(String::new())), "", "Remove the value")
        });
        let waiver = Operation::Waive {
            rule: self.rule.name.into(),
            field: field.clone(),
            value: offence.value.clone(),
            reason: String::new(),
        };
        let waive = self.form(&records, &waiver, "inline", view! { <input type="text" name="text" required aria-label="Reason" placeholder="Reason" /> <button>"Waive"</button> });
        let has_fixes = !fixes.is_empty();
        let first = match (has_fixes, replace) {
            (true, replace) => {
                (view! { <div class="buttons">{fixes}</div> }.into_any(), view! { {replace} {add} }.into_any())
            }
            (false, Some(replace)) => (replace, add),
            (false, None) => (view! { {add} {mark} }.into_any(), ().into_any()),
        };
        view! { <div class="stack">{first.0} <details><summary>"Something else"</summary><div class="stack">{first.1} {remove} {waive}</div></details></div> }.into_any()
    }

    /// One decision for every value at once.
    fn for_all(&self, offences: &[Offence]) -> AnyView {
        let any_fix = |safe: bool| {
            offences.iter().any(|offence| offence.fixes.first().is_some_and(|(_, is_safe)| *is_safe == safe))
        };
        let safe = any_fix(true).then(|| {
            self.button(
                &self.scope,
                &Operation::Edit(Edit::SafeFixes { rule: Some(self.rule.name.into()) }),
                "primary",
                "Apply the safe fixes",
            )
        });
        let first = any_fix(false)
            .then(|| self.button(&self.scope, &self.mend(None, Remedy::Suggested), "", "Take each first suggestion"));
        let field = &offences[0].field;
        let add = offences.iter().all(|offence| offence.field == *field).then(|| view! {
            <details class="menu"><summary>"Add one value to all"</summary><div class="stack roomy">{self.typed(&self.scope, &self.mend(None, Remedy::Add(String::new())), field, "", "Add to all")}</div></details>
        });
        view! { <div class="buttons">{safe} {first} {add}</div> }.into_any()
    }
}
