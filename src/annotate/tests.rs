use proptest::prelude::*;

use super::*;
use crate::paint::paint;
use crate::{Engine, Input, Options};

/// The first page as it is, and with these layers.
fn sheets(body: &str, layers: Layers) -> (Sheet, Sheet) {
    let engine = Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap();
    let document = engine.lay_out(&Input::html(format!("<!DOCTYPE html>{body}"))).unwrap();
    let plain = paint(&document.pages[0], document.prepared.context());
    let mut annotated = plain.clone();
    annotate(&document.pages[0], layers, None, &mut annotated);
    (plain, annotated)
}

/// The text of the document, or else the lettering, each with the room that it takes.
fn texts(items: &[Item], copyable: bool) -> Vec<(String, Rect)> {
    let found = items.iter().flat_map(|item| match item {
        Item::Text(text) if text.copyable == copyable => {
            text.run.ink().map(|ink| (text.run.text().to_owned(), ink.translate(text.origin))).into_iter().collect()
        }
        Item::Group(_, items) => texts(items, copyable),
        _ => Vec::new(),
    });
    found.collect()
}

#[test]
fn the_legend_names_only_what_the_page_shows() {
    let legend = |height| texts(&sheets(&format!("<p style='line-height: {height}'>a"), Layers::USUAL).1.items, false);
    let names = |height| legend(height).into_iter().map(|text| text.0).collect::<Vec<_>>();
    assert_eq!(names("2"), ["content area", "half-leading", "line box", "baseline"]);
    assert_eq!(names("1"), ["content area", "negative leading", "bleed", "line box", "baseline"]);
    assert!(legend("1").iter().all(|text| text.1.y > Px::from_mm(277.0)));
}

#[test]
fn a_run_of_like_lines_has_one_label() {
    let (_, sheet) = sheets(
        "<p style='line-height: 20px'>a<br>b<p style='line-height: 20px'>b<br><span style='line-height: 21px'>c</span>",
        Layers::default().with(Layer::Labels),
    );
    assert_eq!(
        texts(&sheet.items, false).into_iter().map(|text| text.0).collect::<Vec<_>>(),
        ["20px", "21px", "= 15.75pt"]
    );
}

proptest! {
    #![proptest_config(crate::testing::seeded(40))]

    #[test]
    fn annotation_moves_nothing_and_its_lettering_covers_nothing(
        margin in 0..90, columns in 1..4, blocks in proptest::collection::vec((6..50, 0.3..2.5, 1..30usize), 1..12),
    ) {
        let blocks = blocks.iter().map(|(size, height, words)| format!("<p style='font: {size}px/{height} serif'>{}", "glyph <sup>Q</sup> ".repeat(*words)));
        let body = format!("<style>@page {{ margin: {margin}px }}</style><body style='columns: {columns}'>{}", blocks.collect::<String>());
        let (plain, annotated) = sheets(&body, Layers::ALL);
        let (text, lettering) = (texts(&annotated.items, true), texts(&annotated.items, false));
        prop_assert_eq!((plain.media, texts(&plain.items, true)), (annotated.media, text.clone()));
        for (index, (label, place)) in lettering.iter().enumerate() {
            let covered = text.iter().chain(&lettering[..index]).find(|other| !other.1.intersection(*place).is_empty());
            prop_assert!(covered.is_none(), "{label} covers {covered:?}");
        }
    }
}

#[test]
fn the_baseline_of_a_vertical_line_runs_down_its_middle() {
    let body = "<style>@page { size: 100px; margin: 0 }</style><body style='writing-mode: vertical-rl; margin: 0; line-height: 20px'>a";
    let (_, sheet) = sheets(body, Layers::USUAL);
    let is_baseline = |item: &Item| matches!(item, Item::Stroke(path, _) if path.points() == [(90.0, 0.0).into(), (90.0, 100.0).into()]);
    assert!(sheet.items.iter().any(|layer| matches!(layer, Item::Group(_, items) if items.iter().any(is_baseline))));
}
