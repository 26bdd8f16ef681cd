//! One rule's offending values, each with one decision for all its records.

use cardwright_core::batch::{Edit, Remedy};
use cardwright_core::knowledge::Topic;
use cardwright_core::rules::Rule;
use cardwright_core::{Kind, Severity, vocab};
use cardwright_model::{Offence, Operation};

use super::facets::Chips;
use super::prelude::*;
use super::silences::SilenceForm;

const PAGE_SIZE: usize = 50;

pub fn by_value(
    collection: &Collection,
    user: &User,
    rule: &'static Rule,
    filter: &Filter,
    scanned: &Scanned<Vec<Offence>>,
    page: i64,
) -> Page {
    let path = &collection.url(&format!("/rules/{}", rule.name));
    let mending = &Mending { collection, rule, scope: filter.with("rule", rule.name), back: filter.url(path, &[]) };
    let offences = &scanned.found[..];
    let skipped = (page as usize - 1).saturating_mul(PAGE_SIZE);
    let has_more = offences.len() > skipped.saturating_add(PAGE_SIZE);
    let shown = offences.iter().skip(skipped).take(PAGE_SIZE);
    let list = if shown.len() == 0 {
        view! {
            <Empty what="No record breaks this rule now.">
                <a href=collection.url("/overview")>"Back to the overview"</a>
            </Empty>
        }
        .into_any()
    } else {
        let mild = offences.iter().filter(|offence| offence.severity < Severity::Error);
        let mut fields: Vec<String> = mild.map(|offence| offence.field.clone()).collect();
        fields.sort();
        fields.dedup();
        let total =
            format!("{} in {}", counted(offences.len() as i64, "distinct value"), counted(scanned.records, "record"));
        view! {
            <div class="spread">
                <b>{total}</b>
                <div class="buttons">
                    {(user.supervises() && offences.len() > 1 && !mending.is_for_each_record())
                        .then(|| view! { <DecisionsForAll mending offences /> })}
                    {(user.supervises() && !fields.is_empty())
                        .then(|| view! { <SilenceForm collection rule fields /> })}
                </div>
            </div>
            <Table columns=[
                Words("Value"),
                Number("Records"),
                Words("Remedy"),
            ]>
                {shown
                    .map(|offence| view! { <OffenceRow mending offence may_mend=user.supervises() /> })
                    .collect_view()}
            </Table>
        }
        .into_any()
    };
    let elsewhere = match Topic::of_rule(rule.name) {
        Some(Topic::Duplicate) => Some(("/duplicates", "Compare them side by side")),
        Some(Topic::Spelling) => Some(("/words", "See the words, and add them to ours")),
        Some(Topic::Wording) => Some(("/words", "See the terms")),
        _ => None,
    };
    let body = view! {
        <h2>{rule.title}</h2>
        <p class="prose">{rule.explanation} " " <a href=format!("/rules/{}", rule.name)>"See an example"</a></p>
        {elsewhere
            .map(|(path, label)| {
                view! {
                    <p>
                        <a class="button" href=collection.url(path)>
                            {label}
                        </a>
                    </p>
                }
            })}
        <Chips profile=&collection.profile filter path />
        <PartialNote scanned />
        {list}
        <Pager page has_more url=filter.url(path, &[]) />
    };
    Page::in_tab(CollectionTab { collection, user, path: "/overview" }, rule.title, body)
}

struct Mending<'a> {
    collection: &'a Collection,
    rule: &'static Rule,
    scope: Filter,
    back: String,
}

/// An operation on some records, ready to be previewed.
struct Decision {
    action: String,
    operation: Operation,
    back: String,
}

impl Mending<'_> {
    fn is_for_each_record(&self) -> bool {
        matches!(Topic::of_rule(self.rule.name), Some(Topic::Wording | Topic::Duplicate))
    }

    /// Without an offence, all that break the rule.
    fn records_of(&self, offence: Option<&Offence>) -> Filter {
        match offence {
            // Other line breaks would not survive a form.
            Some(Offence { facet: Some((field, text)), .. }) if !text.contains(['\n', '\r']) => {
                self.scope.with(&format!("is.{field}"), text)
            }
            Some(Offence { facet: None, value: None, field, .. }) => self.scope.with("lacks", field),
            _ => self.scope.clone(),
        }
    }

    fn decide(&self, offence: Option<&Offence>, operation: Operation) -> Decision {
        let action = self.records_of(offence).url(&self.collection.url("/batch/preview"), &[]);
        Decision { action, operation, back: self.back.clone() }
    }

    fn mend(&self, offence: Option<&Offence>, remedy: Remedy) -> Decision {
        let field = offence.map(|offence| offence.field.clone());
        let value = offence.and_then(|offence| offence.value.clone());
        self.decide(offence, Operation::Edit(Edit::Mend { rule: self.rule.name.into(), field, value, remedy }))
    }

    /// The terms to offer in a menu, which only rights and types have.
    fn listed_terms(&self, field: &str) -> Options {
        let profile = &self.collection.profile;
        let listed =
            profile.field(field).filter(|field| matches!(field.kind(), Kind::Rights | Kind::RightsUri | Kind::Type));
        let hints = listed.into_iter().flat_map(|field| vocab::hints(profile, field, ""));
        options(hints.map(|hint| (hint.text, hint.label)))
    }
}

/// What is typed in its `text` completes the operation.
#[component]
fn DecisionForm<'a>(decision: &'a Decision, class: &'static str, children: Content) -> AnyView {
    view! {
        <PostForm action=&decision.action class>
            <Hidden name="operation" value=exact(&decision.operation) />
            <Hidden name="back" value=&decision.back />
            {children}
        </PostForm>
    }
    .into_any()
}

#[component]
fn DecisionButton(
    decision: Decision,
    #[prop(into)] label: String,
    #[prop(optional)] class: &'static str,
) -> impl IntoView {
    view! {
        <DecisionForm decision=&decision class="lone">
            <button class=class>{label}</button>
        </DecisionForm>
    }
}

/// A box and a button, after a menu where there are `terms`.
#[component]
fn TypedDecision(
    decision: Decision,
    label: &'static str,
    #[prop(optional)] terms: Options,
    #[prop(optional, into)] start: String,
) -> impl IntoView {
    let placeholder = (!terms.is_empty()).then_some("Or type something else");
    let menu = (!terms.is_empty()).then(|| {
        let terms = [options([("", "Choose…")]), terms].concat();
        view! {
            <DecisionForm decision=&decision class="inline">
                <BareSelect label=format!("{label}, from the list") name="text" options=terms />
                <button>{label}</button>
            </DecisionForm>
        }
    });
    // A box of one line would drop the value's line breaks.
    let typed = if start.len() > 120 || start.contains('\n') {
        view! {
            <textarea
                dir="auto"
                name="text"
                rows="4"
                required
                aria-label=label
                inner_html=textarea_markup(&start)
            ></textarea>
        }
        .into_any()
    } else {
        view! { <input type="text" dir="auto" name="text" required value=start aria-label=label placeholder=placeholder /> }.into_any()
    };
    view! {
        {menu}
        <DecisionForm decision=&decision class="inline">
            {typed}
            <button>{label}</button>
        </DecisionForm>
    }
}

#[component]
fn OffenceRow<'a>(mending: &'a Mending<'a>, offence: &'a Offence, may_mend: bool) -> AnyView {
    let collection = mending.collection;
    let value = match &offence.value {
        Some(text) => view! { <Verbatim text /> }.into_any(),
        None => view! { <i class="quiet">"Empty"</i> }.into_any(),
    };
    view! {
        <tr>
            <th scope="row">
                <p class="caption">{collection.profile.label(&offence.field)}</p>
                {value}
            </th>
            <CountCell count=offence.records href=mending.records_of(Some(offence)).url(&collection.url(""), &[]) />
            <td class="half">
                <p>
                    <SeverityMark severity=offence.severity />
                    " "
                    {offence.message.clone()}
                </p>
                {may_mend.then(|| view! { <Decisions mending offence /> })}
            </td>
        </tr>
    }
    .into_any()
}

/// The likeliest way to mend a value stands in view, and the rest behind "Something else".
#[component]
fn Decisions<'a>(mending: &'a Mending<'a>, offence: &'a Offence) -> AnyView {
    let Offence { field, value, fixes, .. } = offence;
    if mending.is_for_each_record() {
        let href = mending.records_of(Some(offence)).url(&mending.collection.url(""), &[]);
        return view! { <a href=href>"Read each record"</a> }.into_any();
    }
    let mend = |remedy: Remedy| mending.mend(Some(offence), remedy);
    let fix = |(label, _): &(String, bool)| {
        let decision = mend(Remedy::Fix(label.clone()));
        view! { <DecisionButton decision class="fix" label /> }
    };
    let replace = value.as_ref().map(|value| {
        view! { <TypedDecision decision=mend(Remedy::Replace(String::new())) label="Replace" start=value /> }
    });
    let add_label = if value.is_some() { "Add beside it" } else { "Fill in" };
    let terms = mending.listed_terms(field);
    let add = view! { <TypedDecision decision=mend(Remedy::Add(String::new())) label=add_label terms /> };
    let can_be_marked =
        mending.collection.profile.field(field).is_some_and(|field| field.obligation.can_be_not_applicable());
    let mark = can_be_marked.then(|| {
        let marking = Operation::Edit(Edit::NotApplicable { field: field.clone() });
        view! { <DecisionButton decision=mending.decide(Some(offence), marking) label="Mark as not applicable" /> }
    });
    let remove = value
        .is_some()
        .then(|| view! { <DecisionButton decision=mend(Remedy::Replace(String::new())) label="Remove the value" /> });
    let rule = mending.rule.name.into();
    let waiver = Operation::Waive { rule, field: field.clone(), value: value.clone(), reason: String::new() };
    let waiving = &mending.decide(Some(offence), waiver);
    let (likeliest, others) = if !fixes.is_empty() {
        let buttons = view! { <div class="buttons">{fixes.iter().map(fix).collect_view()}</div> };
        (buttons.into_any(), (replace, add).into_any())
    } else if let Some(replace) = replace {
        (replace.into_any(), add.into_any())
    } else {
        ((add, mark).into_any(), ().into_any())
    };
    view! {
        <div class="stack">
            {likeliest} <details>
                <summary>"Something else"</summary>
                <div class="stack">
                    {others} {remove} <DecisionForm decision=waiving class="inline">
                        <input type="text" name="text" required aria-label="Reason" placeholder="Reason" />
                        <button>"Waive"</button>
                    </DecisionForm>
                </div>
            </details>
        </div>
    }
    .into_any()
}

/// One decision for every value at once.
#[component]
fn DecisionsForAll<'a>(mending: &'a Mending<'a>, offences: &'a [Offence]) -> AnyView {
    let first_fixes = || offences.iter().filter_map(|offence| offence.fixes.first());
    let safe = first_fixes().any(|(_, is_safe)| *is_safe).then(|| {
        let fixing = Operation::Edit(Edit::SafeFixes { rule: Some(mending.rule.name.into()) });
        view! { <DecisionButton decision=mending.decide(None, fixing) class="primary" label="Apply the safe fixes" /> }
    });
    let is_suggested =
        |offence: &&Offence| offence.is_likely && offence.fixes.first().is_some_and(|(_, is_safe)| !is_safe);
    let suggestions = offences.iter().filter(is_suggested).count();
    let suggested = (suggestions > 0).then(|| {
        let left = offences.iter().filter(|offence| !offence.is_likely).count();
        let note = (left > 0).then(|| format!("Leaves {} without evidence", counted(left as i64, "value")));
        view! {
            <DecisionButton decision=mending.mend(None, Remedy::Suggested) label="Take each first suggestion" />
            <span class="quiet small">{note}</span>
        }
    });
    let only_field =
        offences.first().map(|first| &first.field).filter(|field| offences.iter().all(|other| other.field == **field));
    // A rights decision is never taken at once for different texts.
    let profile = &mending.collection.profile;
    let is_rights =
        |id: &&String| profile.field(id).is_some_and(|field| matches!(field.kind(), Kind::Rights | Kind::RightsUri));
    let add = only_field.filter(|id| !is_rights(id)).map(|field| {
        view! {
            <details class="menu">
                <summary>"Add one value to all"</summary>
                <div class="stack roomy">
                    <TypedDecision
                        decision=mending.mend(None, Remedy::Add(String::new()))
                        label="Add to all"
                        terms=mending.listed_terms(field)
                    />
                </div>
            </details>
        }
    });
    (safe, suggested, add).into_any()
}
