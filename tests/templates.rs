//! `check`, `lint` and `explain` on templates, and expectations.

mod support;

use support::{Folder, Ran};

const LETTER: &str = "<!DOCTYPE html><style>p { margin: 0; line-height: 5mm }</style>\
    <p class=address>{{ name }}{% for line in street.split('/') %}<br>{{ line }}{% endfor %}<p>Dear {{ name }}, pay {{ sum }}";
const ROWS: &str = "id,name,street,sum\nA/1,Ada,Main St,5\nB2,Grace,Flat 2/High St,17\nC3,Edith,Low St,9\n";

fn letters() -> Folder {
    Folder::with(&[("letter.html", LETTER), ("rows.csv", ROWS)])
}

fn summaries(ran: Ran) -> Vec<(String, usize)> {
    let summary = |cause: &serde_json::Value| {
        (
            cause["summary"].as_str().unwrap().split(" (").next().unwrap().into(),
            cause["files"].as_array().unwrap().len(),
        )
    };
    ran.json()["causes"].as_array().unwrap().iter().map(summary).collect()
}

#[test]
fn each_row_has_a_snapshot_and_a_shared_cause_is_given_once() {
    let (folder, check) = (letters(), "check letter.html --data rows.csv --key id");
    folder.run(&format!("{check} --update")).exits(0);
    assert_eq!(folder.list("snapshots/letter.html"), ["A_1.snap", "B2.snap", "C3.snap"]);
    for (old, new, summary) in [
        ("Dear", "Hello", "`p`: \"Hello\", was \"Dear\""),
        ("}}, pay", "}}! pay", "`p`: \"!\", was \",\""),
        ("{{ sum }}", "{{ sum | number(2) }}", "`p`: its text has changed"),
    ] {
        folder.write("letter.html", LETTER.replace(old, new));
        assert_eq!(summaries(folder.run(&format!("{check} --json")).exits(1)), [(summary.into(), 3)]);
    }
    folder.write("letter.html", LETTER);
    folder.write("rows.csv", ROWS.replace("B2", "D4").replace("Grace", "Mary").replace("C3,Edith,Low St,9\n", ""));
    folder.run(check).exits(1).says("new: letter.html (row D4)").says("1 same, 1 new, 2 stale");
    folder.run(&format!("{check} --update")).exits(0);
    assert_eq!(folder.list("snapshots/letter.html"), ["A_1.snap", "D4.snap"]);
}

#[test]
fn data_that_cannot_be_read_makes_no_snapshot_stale() {
    let folder = letters();
    folder.run("check letter.html --data rows.csv --update").exits(0);
    folder.run("check letter.html --data gone.csv --update").exits(1).says("1 failed");
    assert_eq!(folder.list("snapshots/letter.html"), ["1.snap", "2.snap", "3.snap"]);
    folder.write("rows.csv", ROWS.replace("B2", "C3"));
    folder.run("check letter.html --data rows.csv --key id").exits(1).says("another row has the same key");
    folder.run("check letter.html --data rows.csv --key no").exits(1).says("the key `no` is no field");
}

#[test]
fn a_bare_check_does_the_whole_project() {
    let folder = letters();
    folder.run("check").exits(2);
    folder.run("check letter.html").exits(1).says("warning[unfilled-template]: `{{ name }}`");
    folder.write("docs/terms.md", "Write `{{ name }}` for a field.");
    folder.write("_list.html", "{% for row in rows %}{{ row.name }} {% endfor %}");
    folder.write("reglet.toml", "[[template]]\npath = 'letter.html'\ndata = 'rows.csv'\nkey = 'id'\n\n[[template]]\npath = '_list.html'\ndata = 'rows.csv'\nchunk = 'all'\n");
    folder.run("check --update --strict").exits(0).says("5 new");
    Ran::of(folder.command("check").current_dir(folder.path("docs"))).exits(0).says("5 same");
    folder.run("check letter.html").exits(0).says("3 same");
    folder.run("lint --strict").exits(0).says("5 documents");
    folder.run("explain letter.html --row B2 --line 2").exits(0).says("Flat 2");
    folder.run("explain letter.html --row 9").exits(2);
}

#[test]
fn data_for_all_commands_fills_only_what_is_a_template() {
    let folder = letters();
    folder.write("reglet.toml", "data = 'rows.csv'");
    folder.write("docs/a.html", "a");
    folder.run("check docs/a.html --update").exits(0).says("1 new");
    folder.run("check docs").exits(0).says("1 same");
    folder.run("check letter.html").exits(1).says("3 new");
}

#[test]
fn the_row_that_misses_an_expectation_is_not_written() {
    let folder = letters();
    let window = "inside = { x = '20mm', y = '20mm', width = '170mm', height = '12mm' }";
    folder.write("reglet.toml", format!("[[expect]]\ndocuments = 'other/*'\npages = 9\n\n[[expect]]\ndocuments = '*.html'\nselect = '.address'\n{window}\n"));
    folder.write("letter.html", LETTER.replace("p {", "body, p {"));
    let ran = folder.run("render letter.html --data rows.csv -o out --manifest run.jsonl").exits(1);
    let ran = ran.says("reglet.toml:5: error[expectation]: `p.address` (\"Grace Flat 2 High St\") passes its window by 3mm at the bottom");
    ran.says("(for rows.csv:3)").says("no file matches \"other/*\"");
    assert_eq!(folder.list("out"), ["letter-1.pdf", "letter-3.pdf"]);
    folder.run("render letter.html --data rows.csv --combine -o all.pdf").exits(1).says("2 pages");
    let result = folder.run("check letter.html --data rows.csv --update --json").exits(1).json();
    assert_eq!(result["documents"][1]["error"]["code"], "expectation");
    assert_eq!(folder.list("snapshots/letter.html"), ["1.snap", "3.snap"]);
}

#[test]
fn a_faulty_expectation_is_a_wrong_call() {
    let folder = letters();
    for (text, cause) in [
        ("[expect]\npages = 1", "reglet.toml:1: write each as [[expect]]"),
        ("[[expect]]\npage = 1", "need select"),
        ("[[expect]]\n\npagse = 1", "reglet.toml:3: an expectation has no key pagse"),
        ("[[expect]]\npages = { most = 1 }", "min = 1"),
        ("[[expect]]\nselect = 'p'\ninside = { x = '1mm' }", "height"),
        ("[[template]]\npath = 'letter.html'", "needs path and data"),
    ] {
        folder.write("reglet.toml", text);
        folder.run("check").exits(2).says(cause);
    }
}
