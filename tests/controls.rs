//! Form controls. The sizes are those that Chromium gives them with the Liberation fonts.

mod support;

use support::Folder;

fn rendered(body: &str) -> Folder {
    let html =
        format!("<!DOCTYPE html><style>@page {{ size: 400px 200px; margin: 0 }} body {{ margin: 0 }}</style>{body}");
    let folder = Folder::with(&[("a.html", &html)]);
    folder.run("render a.html -o . -f png,json --round-metrics --strict --no-system-fonts").exits(0);
    folder
}

fn color(body: &str, point: (u32, u32)) -> [u8; 3] {
    image::open(rendered(body).path("a.png")).unwrap().to_rgb8()[point].0
}

/// The words that a control shows.
fn words(body: &str) -> String {
    let folder = rendered(body);
    folder.run("render a.html -o a.svg").exits(0);
    let svg = folder.read("a.svg");
    let tree = roxmltree::Document::parse(&svg).unwrap();
    let texts = tree.descendants().filter(|node| node.has_tag_name("text")).filter_map(|node| node.text());
    texts.collect::<Vec<_>>().join("|")
}

#[test]
fn controls_have_their_usual_sizes() {
    let cases = [
        ("<input id=a>", [185.0, 21.0]),
        ("<input id=a size=5>", [65.0, 21.0]),
        ("<input id=a type=checkbox style='border: 9px solid; padding: 9px'>", [13.0, 13.0]),
        ("<input id=a type=color>", [50.0, 27.0]),
        ("<input id=a type=range>", [129.0, 16.0]),
        ("<select id=a><option>One<option>The longest one</select>", [118.0, 19.0]),
        ("<div style='display: grid; width: 300px'><input id=a>", [300.0, 21.0]),
    ];
    for (body, expected) in cases {
        let layout = rendered(body).json("a.json");
        let found = layout["pages"][0]["boxes"].as_array().unwrap().iter().find(|found| found["id"] == "a").unwrap();
        let size = ["width", "height"].map(|side| found[side].as_f64().unwrap());
        assert!(size.iter().zip(expected).all(|(own, expected)| (own - expected).abs() < 1.0), "{body}: {size:?}");
    }
}

#[test]
fn a_checkbox_outlasts_a_reset_but_not_appearance_none() {
    let checkbox = |style| {
        format!(
            "<input type=checkbox checked style='display: block; margin: 0; border: 0; width: 52px; height: 52px; {style}'>"
        )
    };
    assert_eq!(color(&checkbox("background: red"), (8, 8)), [0, 0x75, 0xff]);
    assert_eq!(color(&checkbox("accent-color: green"), (8, 8)), [0, 128, 0]);
    assert_eq!(color(&checkbox("background: red; appearance: none"), (8, 8)), [255, 0, 0]);
}

#[test]
fn a_bar_is_filled_as_far_as_its_value() {
    let bar = "<progress value=1 max=4 style='display: block; width: 400px; height: 40px'></progress>";
    assert_eq!([color(bar, (95, 20)), color(bar, (105, 20))], [[0, 0x75, 0xff], [0xef; 3]]);
}

#[test]
fn a_select_shows_what_is_chosen() {
    assert_eq!(words("<select><option disabled>a<option label=B>b<option>c</select>"), "B");
    assert_eq!(words("<select><option selected>a<option selected>b</select>"), "b");
    assert_eq!(
        words("<select multiple size=2><option>a<option>b<option selected>c<option>d<option selected>e</select>"),
        "b|c|e"
    );
}

#[test]
fn a_field_shows_its_value_or_else_its_placeholder() {
    assert_eq!(words("<input value=a placeholder=b><input placeholder=c><input type=password value=de>"), "a|c|••");
    let hint =
        "<style>::placeholder { color: red }</style><input placeholder=█ style='font: 50px monospace; width: 90px'>";
    assert_eq!(color(hint, (20, 30)), [255, 0, 0]);
}
