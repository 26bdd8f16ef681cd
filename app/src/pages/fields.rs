//! A collection's own changes to its form.

use cardwright_core::publication::term_leaves;
use cardwright_core::{Field, Obligation, Profile, Term};

use super::our_fields::SaveAsProfile;
use super::prelude::*;
pub use crate::released::pages::fields;
use cardwright_model::{ShownSettings, Tallies, Vocabulary};

pub const OBLIGATIONS: [Obligation; 5] = [
    Obligation::Optional,
    Obligation::Suggested,
    Obligation::Recommended,
    Obligation::IfApplicable,
    Obligation::Required,
];

pub struct Choices<'a> {
    /// The profile without the collection's changes.
    pub base: &'a Profile,
    pub vocabularies: &'a [Vocabulary],
    /// The names of the look-up services.
    pub services: &'a [&'a str],
    pub tallies: &'a Tallies,
}

/// The terms that no field takes, where records have them or they are kept back.
fn terms_without_fields(profile: &Profile, tallies: &Tallies) -> Vec<Term> {
    let is_shown = |term: &Term| tallies.get(&format!("has:{}", term.name())) > 0 || !term_leaves(*term, profile);
    Term::ALL.iter().copied().filter(|term| profile.field(term.name()).is_none() && is_shown(term)).collect()
}

#[component]
fn TermRow(term: Term, is_harvested: bool) -> impl IntoView {
    view! {
        <tr>
            <td></td>
            <td>{term.label()} <Hidden name=format!("term.{}", term.name()) value="1" /></td>
            <td class="quiet">{term.qualified_name()}</td>
            <td class="quiet">"Not in this profile"</td>
            <td>
                <input
                    type="checkbox"
                    name=format!("harvested.{}", term.name())
                    value="1"
                    aria-label=format!("Harvest {}", term.label())
                    checked=is_harvested
                />
            </td>
            <td colspan="2"></td>
        </tr>
    }
}

pub fn fields_and_terms(collection: &Collection, user: &User, choices: Choices) -> Page {
    let Choices { base, vocabularies, services, tallies } = choices;
    let profile = &collection.profile;
    let has_marc = profile.fields.iter().any(|field| !field.marc.is_empty());
    let lists =
        options(vocabularies.iter().filter(|vocabulary| vocabulary.is_local).map(|list| (&list.name, &list.name)));
    let shown = profile.fields.iter().filter(|field| field.obligation != Obligation::HubSupplied);
    let row = |(field, position): (&Field, i64)| {
        view! {
            <FieldRow
                field
                position
                base=base.field(&field.id)
                lists=&lists
                url=collection.url(&format!("/fields/{}", field.id))
            />
        }
    };
    let advanced = shown.clone().map(|field| view! { <AdvancedRow field has_marc /> }).collect_view();
    let rows = shown.zip(1..).map(row).collect_view();
    let term_row = |term: Term| view! { <TermRow term is_harvested=term_leaves(term, profile) /> };
    let term_rows = terms_without_fields(profile, tallies).into_iter().map(term_row).collect_view();
    let columns = ["Order", "Label", "Term", "Obligation", "Harvested", "Local list", "Note and pattern"].map(Words);
    let mut advanced_columns = vec![Words("Field"), Words("CONTENTdm nickname")];
    advanced_columns.extend(has_marc.then_some(Words("MARC prefix and suffix")));
    let mut names: Vec<&str> =
        services.iter().copied().chain(vocabularies.iter().map(|vocabulary| vocabulary.name.as_str())).collect();
    names.sort_unstable();
    names.dedup();
    let names = options(names.into_iter().map(|name| (name, name)));
    let harvest_note = "A field that you begin to harvest becomes public record by record, as each is approved again. \
        Batch edit can approve them all, and shows first how many that is.";
    let local_help = "It is kept, shown and exported to sheets, but never harvested.";
    let body = view! {
        <PostForm action=collection.url("/fields") class="field-rows">
            <p class="quiet">
                "An obligation can be raised, not lowered. Local lists are kept under "
                <a href="/vocabularies">"Vocabularies"</a> "."
            </p>
            <p class="quiet">{harvest_note}</p>
            <Seen json=exact(&ShownSettings::of(collection)) />
            <Table columns>{rows} {term_rows}</Table>
            <Advanced what=if has_marc { "nicknames and MARC prefixes" } else { "nicknames" }>
                <Table columns=advanced_columns>{advanced}</Table>
            </Advanced>
            <div class="sticky">
                <Submit label="Save the fields" />
            </div>
        </PostForm>
        <div class="thirds">
            <Card title="Add a local field">
                <PostForm action=collection.url("/fields/add") class="stack">
                    <Hidden name="kind" value="local" />
                    <TextInput label="Name" name="label" required=true help=local_help />
                    <Checkbox label="It holds a list" name="list" />
                    <Checkbox label="It holds long text" name="large" />
                    <Submit label="Add local field" />
                </PostForm>
            </Card>
            <Card title="Add a field for one vocabulary">
                <PostForm action=collection.url("/fields/add") class="stack">
                    <Hidden name="kind" value="vocabulary" />
                    <Select label="For" name="term" options=options([("subject", "Subjects"), ("type", "Genres")]) />
                    <Select label="Vocabulary" name="vocabulary" options=names selected="lcsh" />
                    <Submit label="Add vocabulary field" />
                </PostForm>
            </Card>
            <SaveAsProfile collection />
        </div>
    };
    Page::in_tab(CollectionTab { collection, user, path: "/fields" }, "Fields", body)
}

/// `base` is the field as the profile has it, unless the collection added it.
#[component]
fn FieldRow<'a>(field: &'a Field, position: i64, base: Option<&'a Field>, lists: &'a Options, url: String) -> AnyView {
    let name = |part: &str| format!("{part}.{}", field.id);
    let named = |what: &str| format!("{what} of {}", field.label);
    let least = base.map_or(Obligation::Optional, |base| base.obligation);
    let allowed = OBLIGATIONS.into_iter().filter(|obligation| *obligation >= least);
    let obligations = options(allowed.map(|obligation| (obligation.label(), obligation.label())));
    let remove =
        base.is_none().then(|| view! { <Checkbox label="Remove this field; its values stay" name=name("remove") /> });
    let harvested = field.term.or(field.qualified).map(|_| {
        view! {
            <input
                type="checkbox"
                name=name("harvested")
                value="1"
                aria-label=format!("Harvest {}", field.label)
                checked=field.is_harvested()
            />
        }
    });
    let closed =
        (!lists.is_empty()).then(|| view! { <Checkbox label="Closed" name=name("closed") checked=field.closed /> });
    let has =
        [(field.note.is_some(), "note"), (field.must_match.is_some(), "pattern"), (field.always_show, "always shown")];
    let has: Vec<&str> = has.into_iter().filter_map(|(is_set, what)| is_set.then_some(what)).collect();
    let guidance = if has.is_empty() { "Add…".into() } else { format!("Change {}…", has.join(", ")) };
    view! {
        <tr>
            <td>
                <input
                    type="number"
                    step="any"
                    class="short"
                    name=name("order")
                    aria-label=named("Order")
                    value=position
                />
            </td>
            <td>{input(field, "label", "Label", Some(field.label.clone()))} {remove}</td>
            <td class="quiet">{field.term.map_or("local".into(), |term| term.qualified_name())}</td>
            <td>
                <BareSelect
                    label=named("Obligation")
                    name=name("obligation")
                    options=obligations
                    selected=field.obligation.label()
                />
            </td>
            <td>{harvested}</td>
            <td>
                <div class="pair">
                    <BareSelect
                        label=named("Local list")
                        name=name("list")
                        options=or_none("None", lists.clone())
                        selected=field.local_list.clone().unwrap_or_default()
                    />
                    {closed}
                </div>
            </td>
            <td>
                <a href=url>{guidance}<span class="unseen">{format!(" for {}", field.label)}</span></a>
            </td>
        </tr>
    }
    .into_any()
}

fn input(field: &Field, part: &str, what: &str, value: Option<String>) -> AnyView {
    view! {
        <input
            type="text"
            name=format!("{part}.{}", field.id)
            aria-label=format!("{what} of {}", field.label)
            value=value
        />
    }
    .into_any()
}

#[component]
fn AdvancedRow<'a>(field: &'a Field, has_marc: bool) -> AnyView {
    let affixes = field.marc.first().map(|target| {
        view! {
            {input(field, "prefix", "MARC prefix", target.prefix.clone())}
            {input(field, "suffix", "MARC suffix", target.suffix.clone())}
        }
    });
    view! {
        <tr>
            <th scope="row">{field.label.clone()}</th>
            <td>{input(field, "nickname", "CONTENTdm nickname", field.nickname.clone())}</td>
            {has_marc
                .then(|| {
                    view! {
                        <td>
                            <div class="pair">{affixes}</div>
                        </td>
                    }
                })}
        </tr>
    }
    .into_any()
}
