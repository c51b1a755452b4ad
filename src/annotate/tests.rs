use proptest::prelude::*;

use super::*;
use crate::paint::paint;
use crate::{Engine, Format, Input, Options, Settings};

/// The first page as it is, and with these layers.
fn sheets(body: &str, layers: Layers) -> (Sheet, Sheet) {
    let engine = Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap();
    let document = engine.lay_out(&Input::html(format!("<!DOCTYPE html>{body}"))).unwrap();
    let plain = paint(&document.pages[0], document.prepared.context());
    let mut annotated = plain.clone();
    annotate(
        &document.pages[0],
        layers,
        None,
        &AnnotationScope::new(&document.prepared.dom, None, None),
        &mut annotated,
    );
    (plain, annotated)
}

/// The text of the document, or else the lettering, each with the room that it takes.
fn texts(items: &[DisplayItem], copyable: bool) -> Vec<(String, Rect)> {
    let found = items.iter().flat_map(|item| match item {
        DisplayItem::Text(text) if text.copyable == copyable => {
            text.run.ink().map(|ink| (text.run.text().to_owned(), ink.translate(text.origin))).into_iter().collect()
        }
        DisplayItem::Group(_, items) => texts(items, copyable),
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
        prop_assert_eq!((plain.trim, texts(&plain.items, true)), (annotated.trim, text.clone()));
        prop_assert!(lettering.iter().any(|label| label.0 == "baseline"), "there is no legend");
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
    let is_baseline = |item: &DisplayItem| matches!(item, DisplayItem::Stroke(path, _) if path.points() == [(90.0, 0.0).into(), (90.0, 100.0).into()]);
    assert!(
        sheet.items.iter().any(|layer| matches!(layer, DisplayItem::Group(_, items) if items.iter().any(is_baseline)))
    );
}

fn lay_out(body: &str) -> crate::Document {
    let engine = Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap();
    engine
        .lay_out(&Input::html(format!(
            "<!DOCTYPE html><style>@page {{ margin: 100px }} * {{ margin: 0 }}</style>{body}"
        )))
        .unwrap()
}

fn marks(body: &str, only: Option<&str>, layers: Layers) -> MarkPaths {
    let (document, only) = (lay_out(body), only.map(|only| only.parse().unwrap()));
    PageAnnotation::of(
        &document.pages[0],
        layers,
        None,
        &AnnotationScope::new(&document.prepared.dom, only.as_ref(), None),
    )
    .marks
}

#[test]
fn only_chosen_elements_are_marked() {
    let body = "<body style='font: 10px/20px monospace'><p>one<p class=a>two<p>a <b>b</b> c";
    let line_boxes = marks(body, Some(".a"), Layers::default().with(Layer::LineBoxes)).bounds().unwrap();
    assert_eq!((line_boxes.y, line_boxes.height), (Px::whole(120), Px::whole(20)));
    // One letter of 0.6em, after two.
    let inline = marks(body, Some("b"), Layers::USUAL).bounds().unwrap();
    assert_eq!([inline.x, inline.width].map(Px::round), [112, 6].map(Px::whole));
}

#[test]
fn cap_height_and_x_height_are_the_font_s() {
    let rule = |layer| {
        marks("<p style='font: 2048px/0 sans-serif'>H", None, Layers::default().with(layer)).bounds().unwrap().y
    };
    // Liberation Sans has 2048 units to the em, capitals of 1409 and an x-height of 1082.
    assert_eq!((rule(Layer::Baselines) - rule(Layer::CapHeights)).round(), Px::whole(1409));
    assert_eq!((rule(Layer::Baselines) - rule(Layer::XHeights)).round(), Px::whole(1082));
}

#[test]
fn marks_suit_their_background() {
    let grounds = |body| {
        let used = marks(body, None, Layers::default().with(Layer::Baselines)).used();
        used.into_iter().map(|used| used.1).collect::<Vec<_>>()
    };
    assert_eq!(grounds("<p style='background: #eee'>a"), [Ground::Pale]);
    assert_eq!(grounds("<p style='background: #0d6efd'>a"), [Ground::Strong]);
    assert_eq!(grounds("<p style='background: linear-gradient(red, blue); color: white'>a"), [Ground::Strong]);
    assert_eq!(grounds("<p>a <span style='background: black'>b</span>"), [Ground::Pale, Ground::Strong]);
}

#[test]
fn a_label_stays_in_its_own_cell() {
    let cells = "<td style='line-height: 20px'>a<td style='line-height: 30px'>b";
    let style =
        "<style>@page { margin: 100px } body { margin: 0 } td { width: 98px; padding: 0; border: 1px solid }</style>";
    let (_, sheet) =
        sheets(&format!("{style}<table cellspacing=0>{cells}</table>"), Layers::default().with(Layer::Labels));
    let labels = texts(&sheet.items, false);
    let second = labels.iter().find(|label| label.0 == "30px").unwrap().1;
    assert!(second.x > Px::whole(201) && second.right() < Px::whole(299), "{labels:?}");
}

#[test]
fn a_crop_is_a_page_for_each_element() {
    let document = lay_out("<p>caption<div style='width: 50px; height: 30px'>a</div><div style='height: 40px'>b</div>");
    let crop = |selector: &str, layers| {
        let settings = Settings { crop: selector.parse().ok(), layers, ..Settings::default() };
        document
            .export(Format::Svg, &settings)
            .map(|files| files.into_iter().map(|file| String::from_utf8(file).unwrap()).collect::<Vec<_>>())
    };
    let files = crop("div", Layers::default()).unwrap();
    assert!(files.len() == 2 && files[0].contains(r#"width="50""#) && !files[0].contains("caption"), "{files:?}");
    assert!(crop("div", Layers::ALL).unwrap()[1].contains("reglet-labels"));
    assert_eq!(crop("table", Layers::default()).unwrap_err().code(), "pages");
}
