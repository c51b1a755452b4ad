use crate::display::{Color, DisplayItem, Effect, LinkTarget, Shape, Sheet};
use crate::geom::{Px, Rect};
use crate::{Engine, Input, Options};

use super::{NavigationTracker, paint};

fn sheet_with(options: Options, body: &str) -> Sheet {
    let options = Options { system_fonts: false, margin: Some("0".into()), ..options };
    let source = format!("<!DOCTYPE html><style>body, p {{ margin: 0 }} div {{ height: 10px }}</style>{body}");
    let document = Engine::new(options).unwrap().lay_out(&Input::html(source)).unwrap();
    let (page, context) = (&document.pages[0], document.prepared.context());
    let mut sheet = paint(page, context);
    NavigationTracker::new(context).add(page, &mut sheet);
    sheet
}

fn sheet(body: &str) -> Sheet {
    sheet_with(Options::default(), body)
}

/// Each fill as its blue value, each text as itself, and each group in brackets.
fn outline(items: &[DisplayItem]) -> String {
    let parts = items.iter().map(|item| match item {
        DisplayItem::Fill(_, color) => color.b.to_string(),
        DisplayItem::Text(text) => text.run.text().trim().to_owned(),
        DisplayItem::Group(Effect::Clip(_), items) => format!("clip[{}]", outline(items)),
        DisplayItem::Group(_, items) => format!("[{}]", outline(items)),
        _ => "?".into(),
    });
    parts.collect::<Vec<_>>().join(" ")
}

/// `{3 ...}` is a block of blue 3 with these declarations, up to its `</div>`.
fn order(body: &str) -> String {
    let body = body.split('{').fold(String::new(), |html, part| match part.split_once('}') {
        Some((style, rest)) => format!("{html}<div style='background: #00000{}; {}'>{rest}", &style[..1], &style[1..]),
        None => html + part,
    });
    outline(&sheet(&body).items)
}

fn rects(sheet: &Sheet) -> Vec<[f64; 4]> {
    let edges = |rect: &Rect| [rect.x, rect.y, rect.width, rect.height].map(Px::to_f64);
    sheet
        .items
        .iter()
        .filter_map(|item| if let DisplayItem::Fill(Shape::Rect(rect), _) = item { Some(edges(rect)) } else { None })
        .collect()
}

#[test]
fn the_steps_of_appendix_e_come_in_order() {
    let body = "{6 position: relative; z-index: 1}</div>{5 position: relative}</div><p>text</p>{3 float: left; width: 9px}</div>\
                {2}</div>{1 position: relative; z-index: -1}</div>";
    assert_eq!(order(body), "1 2 3 text 5 6");
}

#[test]
fn only_a_stacking_context_keeps_its_positioned_descendants() {
    let inner = "{2 position: relative; z-index: 9}</div></div>{3 position: relative; z-index: 1}</div>";
    assert_eq!(order(&format!("{{1 position: relative}}{inner}")), "1 3 2");
    assert_eq!(order(&format!("{{1 opacity: 0.5}}{inner}")), "[1 2] 3");
}

#[test]
fn an_absolute_box_escapes_the_clips_below_its_containing_block() {
    let inner = "{2 position: absolute; width: 9px}</div>{3}</div>";
    assert_eq!(order(&format!("{{1 overflow: hidden}}{inner}")), "1 clip[3] 2");
    assert_eq!(order(&format!("{{1 overflow: hidden; position: relative}}{inner}")), "1 clip[3] clip[2]");
}

#[test]
fn a_hidden_box_may_have_visible_children() {
    assert_eq!(order("{1 visibility: hidden}unseen{2 visibility: visible}"), "2");
}

#[test]
fn the_background_of_the_body_covers_the_canvas_once() {
    let sheet = sheet("<style>@page { size: 100px 50px }</style><body style='background: red'>");
    assert_eq!(rects(&sheet), [[0.0, 0.0, 100.0, 50.0]]);
}

#[test]
fn sides_of_one_colour_overlap_so_that_no_seam_shows() {
    let sheet = sheet("<div style='width: 10px; border: 2px solid'></div>");
    assert_eq!(
        rects(&sheet),
        [[0.0, 0.0, 14.0, 2.0], [0.0, 12.0, 14.0, 2.0], [12.0, 0.0, 2.0, 14.0], [0.0, 0.0, 2.0, 14.0]]
    );
}

#[test]
fn round_metrics_snaps_edges_to_pixels() {
    let body = "<div style='margin: 0.25px 0.5px; width: 10.25px; background: red'></div>";
    assert_eq!(
        rects(&sheet_with(Options { round_metrics: true, ..Options::default() }, body)),
        [[1.0, 0.0, 10.0, 10.0]]
    );
}

#[test]
fn an_underline_stays_level_under_a_superscript_and_skips_descenders() {
    let level = rects(&sheet("<u>a<sup>2</sup></u>"));
    assert_eq!((level.len(), level[0][1], level[0][3]), (2, level[1][1], level[1][3]));
    assert_eq!(rects(&sheet("<u>oogoo</u>")).len(), 2);
    assert_eq!(rects(&sheet("<u style='text-decoration-skip-ink: none'>oogoo</u>")).len(), 1);
}

#[test]
fn crop_marks_enlarge_the_paper_and_the_page_background_bleeds() {
    let sheet = sheet("<style>@page { size: 100px 100px; marks: crop; bleed: 10px; background: red }</style>");
    assert_eq!(rects(&sheet), [[-10.0, -10.0, 120.0, 120.0]]);
    assert_eq!(
        sheet
            .items
            .iter()
            .filter(|item| matches!(item, DisplayItem::Stroke(_, pen) if pen.color == Color::BLACK))
            .count(),
        8
    );
    assert!(sheet.media.x < sheet.bleed.x && sheet.trim.width == Px::whole(100));
}

#[test]
fn a_bookmark_label_may_have_counters() {
    let sheet = sheet(
        "<h1 style='counter-reset: part 4; bookmark-label: counter(part, upper-roman) \": \" content()'>End</h1>",
    );
    assert_eq!(sheet.bookmarks[0].label, "IV: End");
}

#[test]
fn links_lead_within_and_without_but_not_to_scripts() {
    let sheet = sheet(
        "<h1 id=é>A  <i>title</i></h1><a href=#%C3%A9>a</a> <a href='https://example.com/ü x'>b</a> <a href=' JavaScript:x()'>c</a>",
    );
    assert!(matches!(sheet.links[0].target, LinkTarget::Element(_)));
    assert_eq!(
        (&sheet.links[1].target, sheet.links.len()),
        (&LinkTarget::Url("https://example.com/%C3%BC%20x".into()), 2)
    );
    assert_eq!(sheet.bookmarks[0].label, "A title");
}

#[test]
fn a_bookmark_has_the_text_that_is_shown() {
    let sheet = sheet(
        "<h1>One<a style='visibility: hidden'>¶</a><i hidden>no</i><small style='display: block'>two</small></h1>",
    );
    assert_eq!(sheet.bookmarks[0].label, "One two");
}

#[test]
fn the_background_of_a_row_has_no_seams() {
    let sheet = sheet("<table cellspacing=0 cellpadding=5><tr style='background: red'><td><td><td></table>");
    assert_eq!(rects(&sheet), [[0.0, 0.0, 30.0, 10.0]]);
}

#[test]
fn an_image_in_a_line_is_transformed() {
    let items = sheet("<img width=10 height=10 style='background: #000001; transform: rotate(10deg)'>").items;
    assert!(
        matches!(&items[..], [DisplayItem::Group(Effect::Transform(_), inner)] if outline(inner) == "1"),
        "{items:?}"
    );
}

#[test]
fn only_the_images_that_a_page_shows_are_loaded() {
    let source = "<!DOCTYPE html><style>p { background: url(data:,a) } i { background: url(data:,b) }</style>\
        <p style='visibility: hidden'>a<div style='opacity: 0'><p>a</div><p style='break-before: page'>a";
    let options = Options { system_fonts: false, ..Options::default() };
    let document = Engine::new(options).unwrap().lay_out(&Input::html(source)).unwrap();
    let warnings_after = |page: usize| {
        paint(&document.pages[page], document.prepared.context());
        document.diagnostics().iter().filter(|warning| warning.code == "missing-image").count()
    };
    assert_eq!([warnings_after(0), warnings_after(1)], [0, 1]);
}

#[test]
fn a_gradient_is_interpolated_in_the_space_that_it_names() {
    let items =
        sheet("<div style='width: 64px; background: linear-gradient(to right in hsl longer hue, red, blue)'>").items;
    let [DisplayItem::Gradient(_, gradient)] = &items[..] else { panic!("{items:?}") };
    // Halfway from a hue of 0° to one of 240° is 120°.
    let middle = gradient.stops.iter().find(|(at, _)| (at - 0.5).abs() < 1e-3).unwrap();
    assert_eq!(middle.1, Color::rgb(0, 255, 0));
}
