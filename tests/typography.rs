//! `explain`, `lint` and `font`, as a user calls them.

mod support;

use support::Folder;

const PAGE: &str =
    "<!DOCTYPE html>\n<p style='font: 15px/20px serif'>one<br>two<sup id=n style='font-size: 15px'>1</sup>";

#[test]
fn explain_gives_json_and_draws_a_figure() {
    let folder = Folder::with(&[("a.html", PAGE)]);
    let lines = folder.run("explain a.html --select sup --json -o line.svg").exits(0).json();
    assert_eq!((&lines[0]["line"], &lines[0]["height"], &lines[0]["top"]["id"]), (&2.into(), &26.into(), &"n".into()));
    assert!(folder.read("line.svg").contains("raised 6px"));
    folder.run("explain a.html --line 3").exits(1).says("the document has 2 lines on 1 page");
    folder.run("explain a.html -o line.txt").exits(2);
}

#[test]
fn the_fixes_of_lint_clean_the_document() {
    let folder = Folder::with(&[("a.html", PAGE), ("b.html", PAGE)]);
    let shared = folder.run("lint a.html b.html --json --fixes site.css").exits(1).says("1 finding").json();
    assert_eq!(shared[0]["files"], serde_json::json!(["a.html", "b.html"]));
    folder.run("lint a.html b.html -s site.css").exits(0);
    let findings = folder.run("lint a.html --json --fixes fixes.css").exits(1).json();
    assert_eq!(
        (&findings[0]["code"], &findings[0]["line"], &findings[0]["id"]),
        (&"uneven-leading".into(), &2.into(), &"n".into())
    );
    folder.run("lint a.html -s fixes.css").exits(0).says("0 findings");
    folder.run("lint a.html --allow uneven-leading").exits(0);
    folder.run("lint a.html --allow uneven").exits(2);
}

#[test]
fn font_goes_on_past_a_damaged_file() {
    let folder = Folder::with(&[("fonts/bad.ttf", "no font")]);
    let ran =
        folder.run("font fonts Arial --json -o specimen.pdf").exits(1).says("bad.ttf: error[font]: it is damaged");
    assert_eq!(ran.json()[0]["hhea"], serde_json::json!({ "ascent": 1854, "descent": 434, "line_gap": 67 }));
    assert!(folder.read("specimen.pdf").starts_with("%PDF"));
}
