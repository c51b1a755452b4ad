use super::*;
use crate::{Engine, Input, Options};

fn styles(bodies: &[&str]) -> Vec<TextStyle> {
    let engine = Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap();
    let mut census = Census::default();
    for body in bodies {
        census.merge(Census::of(&engine.prepare(&Input::html(format!("<!DOCTYPE html>{body}"))).unwrap()).unwrap());
    }
    census.into_styles()
}

#[test]
fn each_style_is_listed_once_with_its_lines_and_selectors() {
    let found = styles(&[
        "<body style='font: 20.48px/30px sans-serif'><p>one<br>two <b>bold</b><p hidden style='font-size: 9px'>no",
        "<ul style='font: 20.48px/30px sans-serif'><li class=a>three",
    ]);
    let found = serde_json::to_value(&found).unwrap();
    assert_eq!((found.as_array().unwrap().len(), &found[0]["weight"]), (2, &700.into()));
    // A + D is (1854 + 434) / 2048 em, and the capitals are 1409 / 2048 em tall.
    let expected = serde_json::json!({
        "font": "Liberation Sans", "weight": 400, "style": "normal", "font_size": 20.48, "line_height": 30,
        "half_leading": 3.56, "cap_height": 14.09, "lines": 3, "selectors": ["p", "li.a"], "near": [],
    });
    assert_eq!(found[1], expected);
}

#[test]
fn a_style_is_named_after_the_element_that_sets_it() {
    let found = styles(&["<h2 class=title><a><span>one</span></a></h2><p><a><i>two</i></a>"]);
    assert_eq!([&found[0].selectors[..], &found[1].selectors[..]], [["h2.title"], ["i"]]);
}

#[test]
fn styles_that_nearly_coincide_are_flagged() {
    let found = styles(&[
        "<p style='font: 20px/1.5 serif'>a<p style='font: 16px/1.5 serif'>b<p style='font: 15px/1.5 serif'>c",
    ]);
    assert_eq!(found.iter().map(|style| &style.near[..]).collect::<Vec<_>>(), [&[][..], &[2], &[1]]);
}

#[test]
fn a_long_scale_takes_several_pages_or_one_long_sheet() {
    let body: String = (10..40).map(|size| format!("<p style='font-size: {size}px'>{}", "word ".repeat(40))).collect();
    let found = styles(&[&body]);
    assert!(sheets(&found, "", true).len() > 1 && sheets(&found, "", false).len() == 1);
    assert!(found.iter().flat_map(|style| style.sample.lines(Px::whole(200))).all(|line| line.width <= Px::whole(200)));
}
