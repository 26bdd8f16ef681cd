//! What other people's programs and networks expect.

use std::process::Command;

use crate::support::*;

const LINT: &str = r#"
    use MARC::File::XML (BinaryEncoding => 'utf8'); use MARC::Lint;
    my ($file, $lint) = (MARC::File::XML->in($ARGV[0]), MARC::Lint->new);
    while (my $record = $file->next) {
        $lint->check_record($record);
        print "$_\n" for $lint->warnings, grep { length($_->as_usmarc) > 9999 } $record->fields;
        print length($record->as_usmarc) > 99999 ? "too long\n" : "read\n";
    }"#;

#[test]
#[ignore = "needs MARC::Lint, which ./test installs"]
fn a_bare_collection_passes_marc_lint() {
    let site = Site::new();
    let transcript = "The tide turned.\n".repeat(7000);
    site.write("long.csv", format!("Title,Language,Description\n\"The dock: a\nview\",cmn,\"{transcript}\"\n"));
    site.ok(&format!("import --collection harbor --profile contentdm-3.1 long.csv {SAMPLE}"));
    site.query("UPDATE revisions SET made_at = 86400 * 365; SELECT 'done'");
    let xml = site.ok("export --collection harbor --all --to marcxml --bare");
    assert_valid("marcxml", &xml);
    assert!(xml.contains("\"008\">710101") && xml.contains("chi d<") && xml.contains(">a view.<"));
    site.write("marc.xml", &xml);
    let lint = Command::new("perl").args(["-e", LINT]).arg(site.path("marc.xml")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&lint.stdout), "read\n".repeat(41), "{}", String::from_utf8_lossy(&lint.stderr));
}

#[test]
#[ignore = "needs openapi-spec-validator, which ./test installs"]
fn the_description_of_the_api_is_valid() {
    let site = Site::new();
    site.write("openapi.json", cardwright::web::api::openapi().to_json().unwrap());
    let mut validator = Command::new(std::env::var("SICKLE_PYTHON").unwrap());
    let output = validator.args(["-m", "openapi_spec_validator"]).arg(site.path("openapi.json")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&[output.stdout, output.stderr].concat()));
}

#[test]
fn each_scheme_has_its_own_proxy() {
    let (repository, proxy) = (Mock::start(|_| http("404 Not Found", "")), Mock::start(|_| http("403 Forbidden", "")));
    let asked = |variable: &str| {
        let limits = format!(
            "unset NO_PROXY no_proxy ALL_PROXY all_proxy http_proxy HTTP_PROXY; export \
            {variable}={}",
            proxy.url
        );
        let mut child = Site::new().command(&limits, &format!("check --profile dpla {}/oai", repository.url));
        let mut child = child.current_dir("/").spawn().unwrap();
        let before = repository.requests().len() * usize::from(variable == "HTTP_PROXY");
        eventually(|| repository.requests().len() + proxy.requests().len() > before);
        let _ = child.kill().and(child.wait());
        !proxy.requests().is_empty()
    };
    assert_eq!([asked("HTTPS_PROXY"), asked("HTTP_PROXY")], [false, true]);
}

#[test]
fn library_spellings_are_found_as_people_type_them() {
    let site = Site::new();
    site.write("titles.csv", "Title\nHawaiʻi\nQurʼan\nO'Brien\nOBrien\nประวัติศาสตร์ไทยสมัยใหม่\n");
    site.ok("import --collection harbor titles.csv");
    for (sought, count) in
        [("Hawaii", 1), ("Hawai'i", 1), ("Quran", 1), ("O’Brien", 2), ("brien", 1), ("ไทย", 1), ("ยทไ", 0)]
    {
        let xml = site.ok(&format!("export --collection harbor --all --to oai_dc --filter \"q={sought}\""));
        assert_eq!(xml.matches("<metadata>").count(), count, "{sought}");
    }
}

#[test]
fn a_reset_unlocks_the_name_and_ends_its_tokens() {
    let site = Site::with_records(1);
    let server = site.serve("");
    let client = site.sign_in(&server, "cataloger");
    let try_out =
        |password: &str| server.stranger().form("/sign-in", &[("name", "cataloger"), ("password", password)]).status;
    assert_eq!((0..11).map(|_| try_out("a wrong guess")).max(), Some(429));
    let said = site.ok("user reset cataloger");
    assert_eq!(try_out(said.trim().rsplit(' ').next().unwrap()), 303);
    assert_eq!(client.get("/api/v1/collections").status, 401);
}

#[test]
fn harvested_marc_is_dated_by_the_records_first_day() {
    let site = Site::with_records(1);
    site.query("UPDATE revisions SET made_at = 86400 * 365; SELECT 'done'");
    let server = site.serve("");
    let list = server.stranger().get("/oai?verb=ListRecords&metadataPrefix=marcxml").text;
    let id = between(&list, "<identifier>", "<")[0];
    let one = server.stranger().get(&format!("/oai?verb=GetRecord&metadataPrefix=marcxml&identifier={id}")).text;
    [&list, &one].into_iter().for_each(|xml| assert_has(xml, "\"008\">710101"));
}
