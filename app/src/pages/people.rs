//! The people, and what each may do.

use std::sync::Arc;

use cardwright_core::workflow::Role;

use super::prelude::*;

#[component]
fn Access<'a>(#[prop(optional)] person: Option<&'a User>, collections: &'a [Arc<Collection>]) -> AnyView {
    let assigned = person.and_then(|person| person.collections.as_ref());
    let checkbox = |collection: &Arc<Collection>| {
        let checked = assigned.is_some_and(|ids| ids.contains(&collection.id));
        view! { <Checkbox label=&collection.name name="collection" value=collection.id.to_string() checked /> }
    };
    let limits = (!collections.is_empty()).then(|| {
        view! {
            <fieldset>
                <legend>"Limit a cataloger to these collections (none ticked: all)"</legend>
                <div class="buttons">{collections.iter().map(checkbox).collect_view()}</div>
            </fieldset>
        }
    });
    let roles = options(Role::ALL.map(|role| (role.name(), role.name())));
    view! {
        <Select label="Role" name="role" options=roles selected=person.map_or("", |person| person.role.name()) />
        {limits}
    }
    .into_any()
}

#[component]
fn PersonRow<'a>(person: &'a User, collections: &'a [Arc<Collection>]) -> AnyView {
    let open = collections.iter().filter(|collection| person.may_open(collection.id));
    let names: Vec<&str> = open.map(|collection| collection.name.as_str()).collect();
    let is_unlimited = person.supervises() || person.collections.is_none();
    view! {
        <tr>
            <th scope="row">{person.name.clone()} " " {person.disabled.then(|| view! { <Tag text="Disabled" /> })}</th>
            <td>{person.role.name()}</td>
            <td>{if is_unlimited { "All".into() } else { names.join(", ") }}</td>
            <td class="half">
                <details>
                    <summary>{format!("Change {}", person.name)}</summary>
                    <div class="stack">
                        <PostForm action="/people/change" class="stack">
                            <Hidden name="id" value=person.id.to_string() />
                            <Access person collections />
                            <Checkbox label="Disabled" name="disabled" checked=person.disabled />
                            <Submit label="Save" />
                        </PostForm>
                        <PostForm action="/people/reset" class="inline">
                            <Hidden name="id" value=person.id.to_string() />
                            <PasswordInput label="New password" name="password" is_new=true />
                            <button>"Reset password"</button>
                        </PostForm>
                    </div>
                </details>
            </td>
        </tr>
    }
    .into_any()
}

pub fn people(people: &[User], collections: &[Arc<Collection>]) -> Page {
    let lead = "Catalogers edit and submit. Supervisors also review, import and mend collections. \
        Administrators also manage people and settings.";
    let help = "At least 10 characters. For single sign-on, give their e-mail address as the name, and no password.";
    let body = view! {
        <Heading title="People" lead />
        <Table columns=["Name", "Role", "Collections", "Change"]
            .map(Words)>{people.iter().map(|person| view! { <PersonRow person collections /> }).collect_view()}</Table>
        <div class="narrow">
            <Card title="Add a person">
                <PostForm action="/people" class="stack">
                    <TextInput label="Name" name="name" required=true />
                    <Labelled label="First password">
                        <input type="password" name="password" autocomplete="new-password" />
                    </Labelled>
                    <p class="quiet small">{help}</p>
                    <Access collections />
                    <Submit label="Add person" />
                </PostForm>
            </Card>
        </div>
    };
    Page::new("People", body)
}
