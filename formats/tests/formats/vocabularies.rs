use std::io::{Cursor, Write};
use std::ops::ControlFlow;

use cardwright_formats::vocabulary;

fn labels(name: &str, bytes: &[u8]) -> Result<String, String> {
    let mut shown = Vec::new();
    let result = vocabulary::read(&mut Cursor::new(bytes), name, &mut |label| {
        let place = label.place.map_or(String::new(), |place| format!(" in {}", place.names[1..].join("/")));
        shown.push(format!("{}{} {}{place}", if label.is_preferred { "" } else { "~" }, label.text, label.concept));
        ControlFlow::Continue(())
    });
    result.map(|()| shown.join(" | ")).map_err(|error| error.to_string())
}

#[test]
fn reads_each_format_plain_or_gzipped() {
    let skos = "http://www.w3.org/2004/02/skos/core#";
    let label = "<http://www.w3.org/2000/01/rdf-schema#label>";
    let geonames = "2\tElm\tElm\tUlmus\t1.5\t2.5\tP\tPPL\tXX\t\t01\t\t\t\t0\t\t0\tUTC\t2020-01-01\n\
        1\tOak\tOak\t\t1\t2\tA\tADM1\tXX\t\t01\t\t\t\t0\t\t0\tUTC\t2020-01-01\n";
    for (name, text, expected) in [
        ("a.txt", "Roe, Ann\r\n\r\nCars USE Autos".to_owned(), "Roe, Ann Roe, Ann | Autos Autos | ~Cars Autos"),
        ("a.csv", "\u{feff}URI;Term;Variants\nx:1;Autos;Cars|Motors".into(), "Autos x:1 | ~Cars x:1 | ~Motors x:1"),
        ("a.nt", format!("<http://x/1> <{skos}altLabel> \"Caf\\u00E9s\"@en .\n<http://x/1> <{skos}prefLabel> \
            \"Inns\"@en .\n"), "~Cafés http://x/1 | Inns http://x/1"),
        ("a.csv", "# Made in 2020\nOur terms,\nTerm,URI\nAutos,x:1".into(), "Autos x:1"),
        ("a.txt", "# Ours\n#MeToo".into(), "#MeToo #MeToo"),
        (
            "d.bin",
            "*NEWRECORD\nMH = Ships\nENTRY = Boats|T073\nMN = J01\nUI = D012767\n".into(),
            "Ships http://id.nlm.nih.gov/mesh/D012767 | ~Boats http://id.nlm.nih.gov/mesh/D012767",
        ),
        (
            "mesh.nt",
            ["D01.268", "D012767"].map(|id| format!("<http://id.nlm.nih.gov/mesh/{id}> {label} \"Ships\"@en .\n")).concat(),
            "Ships http://id.nlm.nih.gov/mesh/D012767",
        ),
        ("a.jsonl", r#"{"id":"x:1","scheme":"X","subject":"Autos"}"#.into(), "Autos x:1"),
        (
            "a.jsonld",
            r#"{"@id":"/s/1","@graph":[{"@id":"http://x/s/2","skos:prefLabel":"Other"},{"@id":"http://x/s/1","skos:prefLabel":{"@value":"Autos"},"skos:altLabel":[{"@value":"Cars"}]}]}"#.into(),
            "Autos http://x/s/1 | ~Cars http://x/s/1",
        ),
        ("XX.txt", geonames.into(), "Elm https://sws.geonames.org/2/ in Oak/XX | ~Ulmus https://sws.geonames.org/2/ | \
            Oak https://sws.geonames.org/1/ in XX"),
    ] {
        let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        packed.write_all(text.as_bytes()).unwrap();
        assert_eq!(labels(name, text.as_bytes()).as_deref(), Ok(expected));
        assert_eq!(labels(name, &packed.finish().unwrap()).as_deref(), Ok(expected));
        let zipped = crate::zipped(&[("readme.txt", &[b'x'; 900]), (name, text.as_bytes())]);
        assert_eq!(labels("a.zip", &zipped).as_deref(), Ok(expected));
    }
    assert!(labels("a", b"{\"label\":\"A\"}\n{oops").unwrap_err().starts_with("a, line 2: this line is not JSON"));
}
