use super::*;
use crate::Options;

fn findings(body: &str, sheet: &str, grid: Option<i32>) -> Vec<Finding> {
    let font_dirs = vec![concat!(env!("CARGO_MANIFEST_DIR"), "/fonts").into()];
    let engine = Engine::new(Options { system_fonts: false, font_dirs, ..Options::default() }).unwrap();
    let input = Input::from_text("page.html", format!("<!DOCTYPE html>\n{body}<style>{sheet}</style>"));
    lint(&engine, &input, &Rules { grid: grid.map(f64::from), allowed: Vec::new() }, "").unwrap().findings
}

/// Checks that the findings are all of `code`, that their fixes clean the document, and gives the first.
#[track_caller]
fn fires_on_grid(code: &str, body: &str, grid: Option<i32>) -> Finding {
    let found = findings(body, "", grid);
    assert!(!found.is_empty() && found.iter().all(|finding| finding.diagnostic.code == code), "{found:#?}");
    let fixes: String =
        found.iter().map(|finding| finding.fix.clone().unwrap_or_else(|| panic!("{finding:#?}"))).collect();
    assert!(findings(body, &fixes, grid).is_empty(), "{fixes}");
    found[0].clone()
}

#[track_caller]
fn fires(code: &str, body: &str) -> Finding {
    fires_on_grid(code, body, None)
}

#[track_caller]
fn is_clean(body: &str) {
    let found = findings(body, "", None);
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn uneven_leading() {
    let finding = fires("uneven-leading", "<p>one<br>two\n<sup>1</sup><br>three<sup>2</sup>");
    assert_eq!(
        (finding.diagnostic.location.line, finding.element.as_deref(), finding.diagnostic.count),
        (3, Some("sup"), 2)
    );
    fires("uneven-leading", "<p>one<br>日本語");
    fires("uneven-leading", "<p style='line-height: 1.2'>gypsy<br><b style='font-size: 30px'>High</b>");
    fires("uneven-leading", "<style>p::first-letter { font-size: 3em }</style><p>One<br>two");
    fires("uneven-leading", "<p>one<br>two <svg width=9 height=20></svg>");
    is_clean("<p>one<br>two<sup style='line-height: 0'>1</sup>");
    is_clean("<p>one<br><svg width=90 height=90></svg><br>two");
}

#[test]
fn a_fix_spares_elements_that_are_set_otherwise() {
    let fix = |code, body| fires(code, body).fix.unwrap();
    assert_eq!(
        fix("ink-collision", "<p>text<aside><p style='font: 40px/0.7 serif'>gggg<br>hhhh"),
        "aside p { line-height: 1 !important }"
    );
    assert_eq!(
        fix("uneven-leading", "<p><span>one</span><br>two <span style='font-size:20px'>big</span>"),
        "span[style=\"font-size:20px\"] { line-height: 0 !important }"
    );
    assert_eq!(
        fix("uneven-leading", "<style>b + b { font-size: 20px }</style><p><b>one</b><b>two</b><br>three"),
        "p > b:nth-child(2) { line-height: 0 !important }"
    );
}

#[test]
fn the_fixes_of_several_faults_clean_a_paragraph_together() {
    let badge = "<b style='display: inline-block; padding: 6px; border: 1px solid'>new</b>";
    let body = format!("<p style='line-height: 1.5'>a<br>b<sup>1</sup><br>c <svg width=9 height=28></svg> {badge}");
    fires("uneven-leading", &body);
    assert!(findings(&body, "", None).iter().all(|finding| !finding.fix.as_ref().unwrap().starts_with("p ")));
}

#[test]
fn ink_collision_is_judged_from_outlines() {
    fires("ink-collision", "<p style='font: 40px/0.7 serif'>gggg<br>hhhh");
    // The content areas overlap, but there are no descenders.
    is_clean("<p style='font: 40px/0.75 serif'>AAAA<br>HHHH");
    // The glyphs' boxes overlap, but the stem of the p passes left of the stem of the d.
    is_clean("<p style='font: 40px/0.8 sans-serif'>p<br>d");
    is_clean("<p>text<span style='position: absolute; left: 8px'>stamp</span>");
}

#[test]
fn clipped_ink() {
    fires("clipped-ink", "<p style='font: 40px/0.7 serif; overflow: hidden'>Ågy");
    fires("clipped-ink", "<p style='height: 25px; overflow: hidden'>one<br>two");
    is_clean("<p style='font: 40px/0.7 serif; overflow: hidden'>axe");
    is_clean("<p style='width: 1px; height: 1px; overflow: hidden'>for screen readers");
}

#[test]
fn inherited_line_height() {
    let finding = fires("inherited-line-height", "<body style='line-height: 1.5em'><h1>Title</h1>");
    assert_eq!(finding.fix.unwrap(), "h1 { line-height: 1.2 !important }");
    assert_eq!(findings("<body style='line-height: 1.5em'><h1>A <a>link</a></h1>", "", None).len(), 1);
    is_clean("<style>p::first-letter { font: 40px/30px serif; float: left }</style><p>A drop cap");
    is_clean("<body style='line-height: 1.5'><h1>Title</h1>");
    is_clean("<body style='line-height: 24px'><p style='font-size: 18px'>text<h1 style='line-height: 32px'>Title</h1>");
}

#[test]
fn off_grid() {
    let body = |heading: &str| {
        format!("<body style='line-height: 24px'><div>a</div><h2 style='{heading}'>b</h2><div>c<br>d</div>")
    };
    fires_on_grid("off-grid", &body("line-height: 30px; margin: 7px 0"), Some(24));
    fires_on_grid("off-grid", "<p style='line-height: 22px'>a<br>b<br>c", Some(24));
    let article =
        "<h1>a</h1><p>b<br>c<br>d<h2>e</h2><ul><li>f<li>g</ul><svg height=50 style='display: block'></svg><p>h";
    fires_on_grid("off-grid", &format!("<body style='line-height: 1.5'>{}", article.repeat(4)), Some(24));
    assert!(findings(&body("font: inherit; margin: 48px 0"), "", Some(24)).is_empty());
    is_clean(&body("line-height: 30px"));
}

#[test]
fn overflow() {
    fires("overflow", "<p style='width: 50px'>incomprehensibilities");
    fires("overflow", "<p style='position: absolute; left: 700px'>incomprehensibilities");
    fires("overflow", "<p style='height: 20px'>one<br>two");
    fires("overflow", "<p><svg width=2000 height=20 viewBox='0 0 100 1'></svg>");
    is_clean(
        "<ul><li>a marker hangs<li><div style='margin: 0 -9px'>and so may a block</div></ul><p style='width: 50px'>a few words <i>of</i>",
    );
}

#[test]
fn missing_fonts_and_glyphs() {
    assert_eq!(fires("missing-font", "<p id=a style='font-family: Nowhere'><b>text").id.unwrap(), "a");
    let found = findings("<p>\u{10ffee}", "", None);
    assert_eq!((found.len(), found[0].diagnostic.code, &found[0].fix), (1, "missing-glyph", &None));
    is_clean("<p style='font-family: Arial, Nowhere'>text 日本語");
}

#[test]
fn vertical_lines_have_the_same_faults() {
    let vertical = |body: &str| format!("<html style='writing-mode: vertical-rl'>{body}");
    is_clean(&vertical("<p>one<br>two"));
    fires("ink-collision", &vertical("<p style='line-height: 0.5'>gggg<br>TTTT"));
    fires("uneven-leading", &vertical("<p>one<br>two<sup>1</sup>"));
    let overflow = fires("overflow", &vertical("<p style='width: 20px'>one<br>two<br>three"));
    assert!(overflow.fix.unwrap().contains("width: auto"));
    fires_on_grid("off-grid", &vertical("<p style='line-height: 25px; margin: 0'>one<br>two"), Some(20));
}

#[test]
fn off_centre() {
    let badge = |style: &str| {
        format!(
            "<style>@font-face {{ font-family: O; src: local('Liberation Sans'); ascent-override: 120%; descent-override: 20% }}
            b {{ font: 12px/1 O; padding: 4px; background: red; {style} }}</style><p><b>NEW</b>"
        )
    };
    assert!(fires("off-centre", &badge("display: inline-block")).fix.unwrap().contains("text-box"));
    fires("off-centre", &badge("display: inline-flex"));
    fires("off-centre", &badge(""));
    is_clean(&badge("background: none"));
    is_clean(&badge("padding-top: 9px"));
    is_clean("<button>Save</button>");
}

#[test]
fn a_fix_splits_no_number_and_no_short_word() {
    let table =
        |cell: &str| format!("<div style='width: 200px'><table><tr><td>14803<td>{cell}<td>background</table></div>");
    assert!(
        fires("overflow", &table("config::networkmanager::daemon::service")).fix.unwrap().contains("td:nth-child(2)")
    );
    assert_eq!(findings(&table("1234567890<td>1234567890"), "", None)[0].fix, None);
}

#[test]
fn a_grid_fix_keeps_gaps_and_a_heading_s_leading() {
    let style = "<style>body { font: 13px/18px serif } h2 { font: 19px/1.2 serif } p { margin: 0 0 8px }</style>";
    let body = format!("{style}<p>a<p>b<h2>c</h2><p>d<div><svg height=50></svg></div><p>e");
    let fix = fires_on_grid("off-grid", &body, Some(18)).fix.unwrap();
    assert!(fix.contains("p { margin-block: 0px 18px") && !fix.contains("line-height"), "{fix}");
}

#[test]
fn a_fix_that_harms_another_document_is_found() {
    let engine = Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap();
    let fixes = ["sup { line-height: 0 }", "p { line-height: 0.3 }", "h1 { color: red }"].map(String::from);
    let harmful = harmful_fixes(&engine, &Input::html("<p>gypsy<br>High"), &Rules::default(), &[], &fixes);
    assert_eq!(harmful, ["p { line-height: 0.3 }"]);
}
