//! Templates filled with rows of data.

mod support;

use support::Folder;

const LETTER: &str = "<p>{{ name }} owes {{ unit_price | number(2) }}";
const CALL: &str = "render t.html -o out/{{id}}.json --data";

#[test]
fn every_way_of_saving_the_rows_gives_the_same_pages() {
    let clean = "id,name,unit_price\n1,\"Müller, Zoë\",1200.5\n2,Bo,3\n";
    let files: [(&str, Vec<u8>); 12] = [
        ("a.csv", clean.into()),
        ("a.CSV", format!("\u{FEFF}{}", clean.replace('\n', "\r\n")).into()),
        ("a.csv", clean.replace('\n', "\r").into()),
        ("a.csv", encoding_rs::WINDOWS_1252.encode(clean).0.into()),
        ("a.txt", "\u{FEFF}id\tname\tunit_price\r\n1\tMüller, Zoë\t1200.5\r\n2\tBo\t3".encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("a.csv", "sep=;\nID;Name;Unit Price\n1;Müller, Zoë;1.200,50\n2;Bo;3\n".into()),
        ("a.csv", "Debts, by name;;\n;;\nid;name;unit_price\n\n1;Müller, Zoë;1200,5\n;;\n2;Bo;3\n\n".into()),
        ("a.csv", "Debts\n\n id , name , unit-price,\n1,\"Müller, Zoë\",\"1,200.50\",\n2, Bo ,3,\n".into()),
        ("a.json", r#"[{"id": 1, "name": "Müller, Zoë", "unit_price": 1200.5, "x": {"}": "\""}}, {"id": 2, "name": "Bo", "unit_price": 3}]"#.into()),
        ("a.jsonl", "{\"ID\": 1, \"Name\": \"Müller, Zoë\", \"Unit_Price\": \"1200.5\"}\r\n\r\n{\"id\": 2, \"name\": \"Bo\", \"unit_price\": 3}".into()),
        ("rows", "{\"id\": 1, \"name\": \"Müller, Zoë\",\n \"unit_price\": 1200.5}\n{\"id\": 2, \"name\": \"Bo\", \"unit_price\": 3}".into()),
        ("late.csv", encoding_rs::WINDOWS_1252.encode(&clean.replacen('\n', &"\n".repeat(70_000), 1)).0.into()),
    ];
    for (name, bytes) in files {
        let folder = Folder::with(&[("t.html", LETTER)]);
        folder.write(name, &bytes);
        folder.run(&format!("{CALL} {name}")).exits(0).says("Rendered 2 documents");
        assert_eq!(
            [folder.lines("out/1.json"), folder.lines("out/2.json")].concat(),
            ["Müller, Zoë owes 1,200.50", "Bo owes 3.00"]
        );
    }
}

#[test]
fn a_bad_row_is_named_and_the_others_are_written() {
    let rows = "id,name,unit_price\n1,A,1\n2,B\n3,C, Jr.,1\n4,D,\"1,234\"\n5,E,1\n";
    let folder = Folder::with(&[
        ("t.html", LETTER),
        ("a.csv", rows),
        ("a.jsonl", "{\"id\": 6, \"unit_price\": 1}\n{oops\n{\"id\": 7, \"name\": 1}"),
    ]);
    let ran =
        folder.run(&format!("{CALL} a.csv")).exits(1).says("a.csv:3: error[data]: row 2 has no field `unit_price`");
    ran.says("a.csv:4: error[data]: row 3 has 4 cells").says("in row 4, column `unit_price`: the comma in `1,234`");
    let ran =
        folder.run(&format!("{CALL} a.jsonl")).exits(1).says("error[missing-field]: row 1 has no field for `name`");
    ran.says("(for a.jsonl:1)")
        .says("a.jsonl:2: error[data]: row 2 is not valid JSON")
        .says("row 3 has no field for `unit_price");
    assert_eq!(folder.list("out"), ["1.json", "5.json"]);
}

#[test]
fn data_that_is_cut_short_is_an_error() {
    let cases = [
        ("id\n", "no rows"),
        ("id,x\n1,\"a\n2,b\n", "nothing closes"),
        ("[{\"id\": 1},", "cut off"),
        ("[]", "no rows"),
    ];
    for (data, message) in cases {
        Folder::with(&[("t.html", "a"), ("rows", data)]).run(&format!("{CALL} rows")).exits(1).says(message);
    }
}

#[test]
fn a_value_stays_text() {
    let value = "</style><b>*a* \"b\" &amp; {{ id }}";
    let row = serde_json::json!([{ "id": 1, "name": value }]).to_string();
    let html = "<style>p::before { content: \"{{ name }}\" }</style><p></p>{% set again %}{{ name }}{% endset %}<div>{{ again }}</div>";
    let folder = Folder::with(&[
        ("t.html", html),
        ("t.md", "<style>@page { @bottom-center { content: none } }</style>\n\n{{ name }}"),
        ("t.txt", "{{ name }}"),
        ("a.json", &row),
    ]);
    for (template, times) in [("t.html", 2), ("t.md", 1), ("t.txt", 1)] {
        folder.run(&format!("render {template} -o out/{{{{id}}}}.json --data a.json")).exits(0);
        assert_eq!(folder.lines("out/1.json"), vec![value; times]);
    }
}

#[test]
fn a_value_neither_leaves_the_folder_nor_takes_another_row_s_file() {
    let folder = Folder::with(&[("t.html", "{{ n }}"), ("a.csv", "id,n\n../x,1\n/y,2\n..,3\na/b,4\na_b,5\n,6\n")]);
    folder
        .run("render t.html --data a.csv -o out/{{id|safe}}/p.json")
        .exits(1)
        .says("a.csv:6: error[same-output]")
        .says("row 6 has an empty field");
    assert_eq!(
        folder.list("."),
        ["a.csv", "out/_._x/p.json", "out/__/p.json", "out/_y/p.json", "out/a_b/p.json", "t.html"]
    );
    assert_eq!(folder.lines("out/a_b/p.json"), ["4"]);
}

#[test]
fn templates_include_loop_and_format_dates() {
    let template = "{% for item in items %}{% include '_item.html' %}{% endfor %}{% if note %}!{% endif %}";
    let row = r#"{"id": 1, "items": [{"day": "2024-03-09"}, {"day": "1.12.2025"}]}"#;
    let folder = Folder::with(&[
        ("t.html", template),
        ("_item.html", "<p>{{ row_number }}: {{ item.day | date }}"),
        ("a.json", row),
    ]);
    folder.run(&format!("{CALL} a.json")).exits(0);
    assert_eq!(folder.lines("out/1.json"), ["1: 9 March 2024", "1: 1 December 2025"]);
}

#[test]
fn computing_with_a_bare_cell_is_a_warning() {
    let template = "<p>{{ name.upper() }} {{ price | float * 2 }}\n{% if price > 5 %}{% endif %}";
    let folder = Folder::with(&[("t.html", template), ("a.csv", "id;name;Price\n1;Bo;1.200,25")]);
    folder.run(&format!("{CALL} a.csv")).exits(0).says("t.html:2:7: warning[template]: `price` is text");
    assert_eq!(folder.lines("out/1.json"), ["BO 2400.5"]);
}

#[test]
fn the_fields_of_an_included_template_are_checked_too() {
    let folder = Folder::with(&[
        ("t.html", "{% set n = n | int %}{% include '_sum.html' %}"),
        ("_sum.html", "{{ n * 2 }} {{ price * 2 }}"),
        ("a.csv", "id,n,price\n1,2,3"),
        ("twice.csv", "id,n,price,price\n1,2,3,4"),
    ]);
    let ran = folder.run(&format!("{CALL} a.csv")).exits(0).says("_sum.html:1:16: warning[template]: `price` is text");
    assert!(!ran.err.contains("`n` is text"));
    folder.run(&format!("{CALL} twice.csv")).exits(1).says("two columns are named `price`");
}

#[test]
fn a_runaway_template_meets_a_limit() {
    let folder = Folder::with(&[
        ("t.html", "{% for a in range(9999) %}{% for b in range(9999) %}x{% endfor %}{% endfor %}"),
        ("a.csv", "id\n1"),
    ]);
    folder.run(&format!("{CALL} a.csv --limit template-work=10k")).exits(1).says("template-work limit");
    folder.run(&format!("{CALL} a.csv --limit input-size=1k")).exits(1).says("input-size limit");
    folder
        .write("t.html", "{% set s = namespace(v='a') %}{% for _ in range(60) %}{% set s.v = s.v ~ s.v %}{% endfor %}");
    folder.run(&format!("{CALL} a.csv")).exits(1).says("template-work limit");
}

#[test]
fn under_duplex_each_document_starts_on_a_front_side() {
    let template = "{% for _ in range(pages | int) %}<p style='break-before: page'>a{% endfor %}";
    let folder = Folder::with(&[("t.html", template), ("a.csv", "pages\n1\n2\nx\n3\n1")]);
    for (flag, expected, pages) in [("", [1, 2, 0, 4, 7], 7), (" --duplex", [1, 3, 0, 5, 9], 9)] {
        let result =
            folder.run(&format!("render t.html --data a.csv --combine -o all.pdf --json{flag}")).exits(1).json();
        let first_pages =
            result["documents"].as_array().unwrap().iter().map(|row| row["first_page"].as_u64().unwrap_or(0));
        assert_eq!(first_pages.collect::<Vec<_>>(), expected);
        assert_eq!(lopdf::Document::load(folder.path("all.pdf")).unwrap().get_pages().len(), pages);
    }
}

#[test]
fn only_one_record_may_go_to_a_plain_name() {
    let folder = Folder::with(&[("t.html", "<p>{{ rows | length }} {{ name }}"), ("a.csv", "name\nA & B\nC")]);
    folder.run("render t.html --data a.csv --chunk 1 -o one.json").exits(2).says("a name of its own");
    folder.run("render t.html --data a.csv --chunk all -o one.json -f json,filled").exits(0);
    assert_eq!((folder.lines("one.json"), folder.read("one.html")), (vec!["2 A & B".into()], "<p>2 A &amp; B".into()));
    folder.run("render t.html --data a.csv --chunk all -f filled -o -").exits(0).says("<p>2 A &amp; B");
    folder.run("render t.html --data a.csv --chunk all -f filled -o ./t.html").exits(2).says("overwrite the template");
    folder.run("render t.html --data a.csv --chunk all -f json,filled -o t.json").exits(1).says("same-output");
}

#[test]
fn rows_from_standard_input_are_grouped_as_the_configuration_says() {
    let folder = Folder::with(&[
        ("t.txt", "{{ rows | sum('n') | number(1) }}"),
        ("rows", "id;n\nA;1.000\nB;2\nA;3"),
        ("reglet.toml", "decimal-mark = ','\n[render]\ngroup-by = 'id'"),
    ]);
    let mut command = folder.command("render t.txt --data - -f filled -o out");
    support::Ran::of(command.stdin(std::fs::File::open(folder.path("rows")).unwrap())).exits(0);
    assert_eq!([folder.read("out/t-1.txt"), folder.read("out/t-2.txt")], ["1,003.0", "2.0"]);
}

#[test]
fn a_template_s_mistake_is_printed_once() {
    let folder =
        Folder::with(&[("t.html", "{% include 'none.html' ignore missing %}{{ nmae }}"), ("a.csv", "name\na\nb\nc")]);
    let ran = folder.run("render t.html --data a.csv -o out").exits(1).says("3 failed");
    assert_eq!(ran.err.matches("error[missing-field]").count(), 1);
    ran.says("2 more documents failed here too: a.csv:3, a.csv:4");
}

#[test]
fn combining_gives_one_file_with_every_page() {
    let folder = Folder::with(&[("t.html", "{{ id }}"), ("a.csv", "id\n1\n2\n3")]);
    folder.run("render t.html --data a.csv --combine -o all.pdf").exits(0);
    assert_eq!(lopdf::Document::load(folder.path("all.pdf")).unwrap().get_pages().len(), 3);
}
