//! The audit of finished pages: what a reader would miss is reported, and what an author hides is not.

use super::*;
use crate::layout::page::TextTally;

#[track_caller]
fn assert_overflows(html: &str) {
    assert_eq!(set_with_warnings(html).warnings(), ["overflow"]);
}

#[test]
fn text_past_any_edge_of_the_paper_gets_a_warning() {
    assert_overflows("<p style='margin-left: -20px'>abc");
    assert_overflows("<p style='margin-left: 220px; white-space: pre'>abc");
    assert_overflows("<p style='margin-top: -14px'>abc");
    assert_overflows("<p style='position: relative; top: 90px'>abc");
}

#[test]
fn transforms_count() {
    assert_overflows("<p style='transform: scale(3)'>abc");
    set("<p style='width: 480px; transform: scale(0.5); transform-origin: 0 0; text-align: right'>abc");
}

#[test]
fn what_an_author_hides_is_quiet() {
    for style in [
        "position: absolute; left: -9999px",
        "text-indent: -9999px",
        "margin-left: -20px; opacity: 0",
        "margin-left: -20px; visibility: hidden",
        "width: 12px; overflow: hidden",
        "height: 0; overflow: auto",
        "position: absolute; width: 1px; height: 1px; margin: -1px; overflow: hidden; clip: rect(0, 0, 0, 0)",
    ] {
        set(&format!("<p style='{style}'>abc"));
    }
}

#[test]
fn text_that_is_dropped_or_doubled_fails_the_document() {
    let set = set(&numbered(1..=7));
    let verdict = |pages: &[usize]| {
        let sources = set.0.prepared.sources();
        let tree = crate::boxes::build(sources).unwrap();
        let mut tally = TextTally::new(&tree, sources);
        pages.iter().for_each(|&index| tally.add(&set.0.pages[index]));
        tally.check().map_err(|error| error.code().to_owned())
    };
    assert_eq!(verdict(&[0, 1]), Ok(()));
    assert_eq!(verdict(&[0]), Err("internal".into()));
    assert_eq!(verdict(&[0, 1, 1]), Err("internal".into()));
}
