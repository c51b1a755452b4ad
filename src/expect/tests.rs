use super::*;
use crate::engine::Engine;
use crate::geom::Px;
use crate::input::Input;
use crate::options::Options;

/// The message of the miss, if there is one. Pages are 100mm square, and lines 10mm tall.
fn miss(expectation: &Expectation, body: &str) -> Option<String> {
    let options = Options { system_fonts: false, expectations: vec![expectation.clone()], ..Options::default() };
    let style = "@page { size: 100mm; margin: 0 } body, p { margin: 0; line-height: 10mm }";
    let laid =
        Engine::new(options).unwrap().lay_out(&Input::html(format!("<!DOCTYPE html><style>{style}</style>{body}")));
    laid.err().inspect(|error| assert_eq!(error.code(), "expectation")).map(|error| error.0.message)
}

fn of(selector: &str) -> Expectation {
    Expectation { select: Some((selector.into(), Selection::parse(selector).unwrap())), ..Expectation::default() }
}

#[test]
fn pages_and_lines_are_counted() {
    let one_page = Expectation { pages: Some(Bounds { min: None, max: Some(1) }), ..Expectation::default() };
    assert_eq!(miss(&one_page, &"<p>a".repeat(10)), None);
    assert_eq!(miss(&one_page, &"<p>a".repeat(11)).unwrap(), "the document has 2 pages where at most 1 should be");
    let three = Expectation { lines: Some(Bounds::exactly(3)), ..of(".a") };
    for body in [
        "<p class=a>a<br><br><b>b</b> c",
        "x <span class=a>a<br>b<br>c</span> y<br>z",
        "<div class=a><i style='display: inline-block'>a<br>b<br>c</i>",
    ] {
        assert_eq!(miss(&three, body), None, "{body}");
    }
    assert_eq!(miss(&three, "<p class=a>a<br>b").unwrap(), "`p.a` (\"a b\") has 2 lines where 3 should be");
}

#[test]
fn text_counts_if_it_is_on_paper() {
    let wanted = Expectation { text: vec!["your IBAN".into()], ..Expectation::default() };
    let shown = [
        "<p style='width: 0'>your\n <b>IB</b>AN",
        "<p style='width: 0'>your&nbsp;IB&shy;AN",
        "<p style='padding-top: 90mm; width: 0; orphans: 1; widows: 1'>your IBAN<style>@page { @top-left { content: 'x' } }</style>",
        "<p>your <span style='display: inline-block'>IBAN</span>",
        "<svg><text y=20>your IBAN</text></svg>",
    ];
    shown.iter().for_each(|body| assert_eq!(miss(&wanted, body), None, "{body}"));
    let hidden = [
        "display: none",
        "visibility: hidden",
        "opacity: 0",
        "margin-left: 200mm",
        "width: 40px; overflow: hidden; white-space: pre",
    ];
    for style in hidden {
        assert_eq!(
            miss(&wanted, &format!("<p style='{style}'>your IBAN")).unwrap(),
            "the document lacks the text \"your IBAN\""
        );
    }
    let unwanted = Expectation { absent: vec!["None".into()], ..Expectation::default() };
    assert_eq!(miss(&unwanted, "<table><td>No<td>news"), None);
    assert_eq!(miss(&unwanted, "Dear None,").unwrap(), "the document has the text \"None\", in \"Dear None,\"");
}

#[test]
fn an_element_keeps_to_its_window_with_what_overflows_it() {
    let [x, y, width, height] = [20.0, 10.0, 50.0, 20.0].map(Px::from_mm);
    let window = Expectation { inside: Some(Rect::new(x, y, width, height)), ..of("p") };
    let address = |style: &str, text: &str| {
        miss(
            &window,
            &format!("<p style='position: absolute; left: 20mm; top: 10mm; width: 50mm; height: 20mm; {style}'>{text}"),
        )
    };
    assert_eq!(address("font-size: 20mm", "a<br>b"), None);
    assert!(
        address("line-height: 4mm", "a<br>b<br>c<br>d<br>e<br>f")
            .unwrap()
            .contains("by 4mm at the bottom (on page 1 it is 50mm by 24mm at x 20mm, y 10mm;")
    );
    assert!(address("translate: -1mm", "a").unwrap().contains("by 1mm at the left"));
    assert!(address("", &"m".repeat(20)).unwrap().contains("at the right"));
}

#[test]
fn a_selector_must_match_and_each_element_must_be_on_its_page() {
    let first = Expectation { page: Some(PageDemand::Number(Bounds::exactly(1))), ..of("b") };
    assert_eq!(miss(&first, "a").unwrap(), "`b` matches no element");
    assert_eq!(miss(&first, "<b hidden>a").unwrap(), "`b` matches only elements that are not displayed");
    let body = "<b>a</b><p style='break-before: page'><b>b</b>";
    assert_eq!(miss(&first, body).unwrap(), "`b` (\"b\") is on page 2 where it should be 1");
    assert!(
        miss(&Expectation { page: Some(PageDemand::Last), ..of("b") }, body)
            .unwrap()
            .starts_with("`b` (\"a\") is on page 1")
    );
    assert_eq!(miss(&first, "<b style='position: fixed'>a</b><p>a<p style='break-before: page'>b"), None);
}
