use proptest::prelude::*;

use super::*;
use crate::style::Selection;
use crate::{EmacsRules, Engine, Input, Options};

fn lay_out(name: &str, source: &str, options: Options) -> Document {
    let font_dirs = vec![concat!(env!("CARGO_MANIFEST_DIR"), "/fonts").into()];
    let engine = Engine::new(Options { system_fonts: false, font_dirs, ..options }).unwrap();
    engine.lay_out(&Input::from_text(name, source)).unwrap()
}

fn page(body: &str) -> Document {
    lay_out("page.html", &format!("<!DOCTYPE html>\n{body}"), Options::default())
}

fn causes(body: &str) -> Vec<&'static str> {
    page(body).explain().next().unwrap().causes.iter().map(|cause| cause.code).collect()
}

#[test]
fn a_superscript_is_traced_to_its_declaration() {
    let document = page(
        "<style>\nsup { font-size: 15px; vertical-align: super }</style><p style='font: 15px/20px serif'>a<sup id=n>1</sup>",
    );
    let line = document.explain().next().unwrap();
    // Two boxes of 20px, one of them raised by 15px / 3 + 1px.
    assert_eq!(line.height(), 26.0);
    assert_eq!((line.top.as_ref().unwrap().id.as_deref(), &*line.bottom.as_ref().unwrap().element), (Some("n"), "p"));
    let shift = line.steps.iter().find(|step| step.value.0 == Px::whole(6)).unwrap();
    assert_eq!(shift.declaration.as_ref().unwrap().to_string(), "from `vertical-align: super` in page.html:3:24");
}

#[test]
fn the_usual_culprits_are_named() {
    assert_eq!(causes("<p>plain"), ["line-height"]);
    assert_eq!(causes("<p style='font-size: 40px'><span style='font-size: 9px'>small"), ["strut"]);
    assert_eq!(causes("<p>a<sub>2</sub>"), ["subscript"]);
    assert_eq!(causes("<p>a 日本語"), ["fallback-font"]);
    assert_eq!(causes("<p><svg width=9 height=40></svg>"), ["image-on-baseline"]);
    assert_eq!(causes("<p style='line-height: 24px'>a<span style='font-family: Courier'>b"), ["another-ascent"]);
    assert_eq!(causes("<body style='line-height: 1.2em'><h1>big"), ["line-height", "inherited-length", "bleed"]);
    assert_eq!(causes("<p><ruby>a<rt>b</ruby>"), ["ruby"]);
    assert_eq!(causes("<p style='text-emphasis: dot'>a"), ["emphasis"]);
}

#[test]
fn the_room_that_a_line_grid_adds_is_a_step() {
    let document = page("<html style='line-height: 20px; line-snap: baseline'><body style='margin: 5px'>a");
    let line = document.explain().next().unwrap();
    assert_eq!((line.height(), line.steps[0].value.0), (35.0, Px::whole(15)));
    assert!(line.steps[0].declaration.as_ref().unwrap().to_string().contains("line-snap: baseline"));
    assert!(adds_up(&document) && line.causes[0].code == "line-snap");
}

#[test]
fn an_image_counts_by_its_margin_box_and_its_gap_is_the_depth_of_the_strut() {
    let body = "<p style='font: 20px/30px Courier'><svg width=9 height=60></svg><i style='vertical-align: -9px'>a";
    let text = page(body).explain().next().unwrap().to_string();
    // Half of 30px, less half of A - D = (1705 - 615) / 2048 × 20px.
    assert!(text.contains("top is set by <svg> (its margin box)") && text.contains("gap of 9.678px"), "{text}");
}

#[test]
fn a_query_narrows_by_selector_text_and_number() {
    let document = page("<p>one<br>two <em>three</em></p><hr><p style='break-before: page'>four");
    let lines = |query: Query| {
        query.choose(&document).iter().map(|one| (one.page, one.line.map(|line| line.0))).collect::<Vec<_>>()
    };
    assert_eq!(lines(Query { select: Selection::parse("em, hr"), ..Query::default() }), [(1, Some(2)), (1, None)]);
    assert_eq!(lines(Query { text: Some("two  three".into()), ..Query::default() }), [(1, Some(2))]);
    assert_eq!(lines(Query { line: Some(3), ..Query::default() }), [(2, Some(1))]);
}

#[test]
fn a_selected_block_shows_its_width_equation() {
    let document = page("<body style='width: 300px'><p style='width: 100px; margin: auto; padding: 10px'>a");
    let text = Query { select: Selection::parse("p"), ..Query::default() }.choose(&document)[0]
        .explain(&document.prepared)
        .to_string();
    assert!(text.contains("§10.3.3") && text.contains("90px  margin-left") && text.contains("=     300px"), "{text}");
}

#[test]
fn the_overview_puts_odd_lines_first() {
    let document = page("<p>a<br>b<br>c<sup>1</sup><br>d");
    let text = overview(&Query::default().choose(&document), &document.prepared);
    assert!(
        text.starts_with("4 lines, of which 1 differs") && text.find("--line 3") < text.find("3 lines of"),
        "{text}"
    );
}

fn inline() -> impl Strategy<Value = String> {
    let aligns = vec!["baseline", "sub", "super", "middle", "text-top", "text-bottom", "top", "bottom", "7px", "-40%"];
    let style = (
        6..60,
        proptest::sample::select(vec!["normal", "0", "1.4", "21px"]),
        proptest::sample::select(aligns),
        any::<bool>(),
    );
    let leaves = vec![
        "x",
        "日",
        "<svg width=5 height=33></svg>",
        "<button>b</button>",
        "<i style='text-emphasis: dot'>e</i>",
        "",
    ];
    proptest::sample::select(leaves).prop_map(str::to_owned).prop_recursive(3, 10, 3, move |inner| {
        (style.clone(), proptest::collection::vec(inner, 1..4)).prop_map(|((size, height, align, is_mono), inner)| {
            let family = if is_mono { "monospace" } else { "serif" };
            format!("<span style='font: {size}px/{height} {family}; vertical-align: {align}'>{}</span>", inner.concat())
        })
    })
}

fn adds_up(document: &Document) -> bool {
    document.explain().all(|line| line.steps.iter().map(|step| step.value.0).sum::<Px>() == line.height.0)
}

proptest! {
    #![proptest_config(crate::testing::seeded(150))]

    #[test]
    fn the_steps_of_a_line_add_up_to_its_height(inline in inline(), quirks: bool, round_metrics: bool, step in 0..2) {
        let source = format!("{}<li style='line-height-step: {}px'>{inline}", if quirks { "" } else { "<!DOCTYPE html>" }, 9 * step);
        let document = lay_out("line.html", &source, Options { round_metrics, ..Options::default() });
        prop_assert!(adds_up(&document));
        prop_assert!(Query::default().choose(&document).iter().all(|chosen| figure(chosen, &document).is_some()));
    }

    #[test]
    fn the_steps_of_a_row_add_up_to_its_height(
        height in proptest::sample::select(vec!["nil", "t", "40", "0.5", "(big . 0.5)", "(nil . 2)", "(30 50)", "(1.5 (t . 3))"]),
        raise in -1.0..1.0, spacing in 0..20, default in 0..9, start in 0..4, is_observed: bool,
    ) {
        let properties = format!("line-height {height} line-spacing {spacing}");
        let source = format!(
            r#"(:text #("ab\n\n" 0 1 (display (raise {raise:.2})) 2 4 ({properties})) :line-spacing {default}
                :overlays (({} 4 face big)) :faces ((big :height 2.0)))"#, start + 1
        );
        let emacs_rules = if is_observed { EmacsRules::Observed } else { EmacsRules::Manual };
        let document = lay_out("row.eld", &source, Options { emacs_rules, ..Options::default() });
        prop_assert!(adds_up(&document));
    }
}

#[test]
fn a_vertical_line_is_summed_from_its_central_baseline() {
    let document =
        page("<p style='writing-mode: vertical-rl; font: 16px/20px serif'>a<img style='width: 30px; height: 5px'>");
    let line = document.explain().next().unwrap();
    assert_eq!(line.steps.iter().map(|step| step.value.0).collect::<Vec<_>>(), [Px::whole(15); 2]);
    assert!(line.to_string().contains("is 30px wide"));
}

const BADGE: &str = "<style>@font-face { font-family: O; src: local('Liberation Sans'); ascent-override: 100%; descent-override: 0% }
    b { display: inline-block; font: 20.48px/1 O; padding: 4px; background: red; text-transform: uppercase }</style><p>a <b>New</b>";

#[test]
fn a_badge_tells_its_room_and_is_found_as_it_was_written() {
    let document = page(BADGE);
    let chosen = Query { text: Some("New".into()), ..Query::default() }.choose(&document);
    let line = serde_json::to_value(chosen[0].explain(&document.prepared)).unwrap();
    // The baseline is the bottom of the content box, and the capitals are 1409/2048 em tall.
    let room = &line["centring"][0];
    assert_eq!((room["above"].as_f64(), room["below"].as_f64()), (Some(10.39), Some(4.0)));
    assert!(room["remedy"].as_str().unwrap().contains("text-box"));
}

#[test]
fn an_icon_is_measured_against_the_capitals() {
    for style in ["", "display: flex; align-items: baseline"] {
        let document = page(&format!("<p style='font: 20.48px sans-serif; {style}'><svg width=9 height=20></svg>OK"));
        let line = serde_json::to_value(document.explain().next().unwrap()).unwrap();
        let room = &line["centring"][0];
        assert_eq!(
            (room["kind"].as_str(), room["above"].as_f64(), room["below"].as_f64()),
            (Some("icon"), Some(5.91), Some(0.0))
        );
    }
}

#[test]
fn text_in_a_fallback_font_is_not_small_contents() {
    let document = page("<p style='font: 22px/1.2 sans-serif, Noto Sans Thai'>ที่นี่");
    let text = document.explain().next().unwrap().to_string();
    assert!(text.contains("Noto Sans Thai") && text.contains("ที่นี่") && !text.contains("holds the line open"), "{text}");
}

#[test]
fn a_table_row_has_no_containing_block() {
    let document = page("<table><tr><td>a<td id=tall style='padding: 20px'>b</table>");
    let chosen = Query { select: Selection::parse("tr"), ..Query::default() }.choose(&document);
    let text = chosen[0].explain(&document.prepared).to_string();
    assert!(text.contains("td#tall") && !text.contains("in a containing block"), "{text}");
}
