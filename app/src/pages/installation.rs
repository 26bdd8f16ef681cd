//! The installation's settings.

use cardwright_model::Settings;

use super::prelude::*;

fn without_secret(settings: &Settings) -> Settings {
    let mut shown = settings.clone();
    shown.sign_on.client_secret.clear();
    shown
}

#[component]
fn SignOnSettings<'a>(settings: &'a Settings) -> AnyView {
    let own = &settings.sign_on;
    let base = if settings.base_url.is_empty() { "BASE-URL" } else { &settings.base_url };
    let lead = format!("By OpenID Connect. Give the provider {base}/sign-on/return as the redirect address.");
    let roles: Vec<String> = own.roles.iter().map(|(value, role)| format!("{value} = {}", role.name())).collect();
    let roles_help = "One a line: library-staff = cataloger. Without any, only people whom you have added get in.";
    view! {
        <Card title="Single sign-on">
            <div class="stack">
                <p class="quiet">{lead}</p>
                <TextInput label="Issuer" name="issuer" value=&own.issuer />
                <TextInput label="Client id" name="client-id" value=&own.client_id />
                <Labelled label="Client secret">
                    <input
                        type="password"
                        name="client-secret"
                        autocomplete="new-password"
                        placeholder=(!own.client_secret.is_empty()).then_some("Unchanged")
                    />
                </Labelled>
                <TextInput
                    label="Claim that gives roles"
                    name="role-claim"
                    value=&own.role_claim
                    help="Such as groups."
                />
                <TextArea
                    label="Its values, and their roles"
                    name="roles"
                    value=roles.join("\n")
                    rows=2
                    help=roles_help
                />
                <Checkbox label="Switch passwords off" name="passwords-off" checked=own.passwords_off />
            </div>
        </Card>
    }
    .into_any()
}

/// `services` are each look-up service's name, label and usual address.
pub fn installation(settings: &Settings, services: &[[&str; 3]]) -> Page {
    let service_row = |[name, label, url]: &[&str; 3]| {
        let checked = settings.services.iter().any(|on| on == name);
        view! {
            <tr>
                <th scope="row">
                    <Checkbox label=*label name="service" value=*name checked />
                </th>
                <td class="wide">
                    <input
                        type="url"
                        name=format!("url.{name}")
                        aria-label=format!("Address of {label}")
                        placeholder=url.to_string()
                        value=settings.service_urls.get(*name).cloned()
                    />
                </td>
            </tr>
        }
    };
    let url_help = "Where people reach Cardwright, such as https://metadata.example.org. Harvesters use it with /oai.";
    let prefix_help = "A domain name of yours. Set it before the first harvest: to a hub, a new prefix makes every \
        record a new one.";
    let disclosure = "What catalogers type in name, subject, place and genre fields is sent to each service that you \
        switch on.";
    let body = view! {
        <Heading title="Settings" lead="For the whole installation." />
        <PostForm action="/settings">
            <Seen json=exact(&without_secret(settings)) />
            <div class="halves">
                <Card title="Harvesting">
                    <div class="stack">
                        <TextInput label="Repository name" name="name" value=&settings.repository_name required=true />
                        <TextInput label="Contact email" name="contact" value=&settings.contact required=true />
                        <TextInput label="Base URL" name="base-url" value=&settings.base_url help=url_help />
                        <TextInput
                            label="Identifier prefix"
                            name="prefix"
                            value=&settings.identifier_prefix
                            required=true
                            help=prefix_help
                        />
                        <Checkbox
                            label="Show items that are online: this server fetches pictures from the hosts that records link to"
                            name="online-items"
                            checked=settings.shows_online_items
                        />
                        <Checkbox
                            label="Let harvests and pictures come from private and loopback addresses"
                            name="private"
                            checked=settings.allow_private_harvest
                        />
                    </div>
                </Card>
                <Card title="Look-up services">
                    <p class="quiet">{disclosure}</p>
                    <Table columns=["Service", "Address"]
                        .map(Words)>{services.iter().map(service_row).collect_view()}</Table>
                    <TextInput label="GeoNames account name" name="geonames-user" value=&settings.geonames_user />
                </Card>
                <SignOnSettings settings />
            </div>
            <Submit label="Save the settings" />
        </PostForm>
    };
    Page::new("Settings", body)
}
