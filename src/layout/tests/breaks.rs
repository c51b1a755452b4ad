//! Where pages end (CSS Break 3).

use super::*;

#[test]
fn a_page_that_is_filled_exactly_is_one_page() {
    assert_eq!(set(&numbered(1..=5)).pages(), ["1 2 3 4 5"]);
    assert_eq!(set("<p style='height: 100px; margin-bottom: 50px'>a").pages(), ["a"]);
}

#[test]
fn orphans_and_widows() {
    assert_eq!(set(&numbered(1..=6)).pages(), ["1 2 3 4", "5 6"]);
    assert_eq!(set(&format!("<p>{}<p>a<br>b<br>c", numbered(1..=4))).pages(), ["1 2 3 4", "a b c"]);
    assert_eq!(set(&format!("<p style='widows: 1'>{}", numbered(1..=6))).pages(), ["1 2 3 4 5", "6"]);
}

#[test]
fn forced_breaks_and_page_sides() {
    assert_eq!(set("<p>a<p style='break-before: page'>b").pages(), ["a", "b"]);
    assert_eq!(set("<p style='page-break-after: right'>a<p>b").pages(), ["a", "", "b"]);
    assert_eq!(set("<div><p style='break-before: page; break-after: page'>a</div>").pages(), ["a"]);
}

#[test]
fn a_heading_stays_with_what_follows() {
    assert_eq!(set(&format!("<p>{}<p style='break-after: avoid'>H<p>a", numbered(1..=4))).pages(), ["1 2 3 4", "H a"]);
}

#[test]
fn a_box_that_avoids_breaks_moves_whole_if_it_can() {
    let kept = |last| set(&format!("<p>a<p style='break-inside: avoid'>{}", numbered(1..=last))).pages();
    assert_eq!(kept(5), ["a", "1 2 3 4 5"]);
    assert_eq!(kept(7), ["a", "1 2 3 4 5", "6 7"]);
}

#[test]
fn a_margin_is_dropped_at_an_unforced_break_only() {
    let top =
        |style| set(&format!("<p style='height: 90px'>a<p id=b style='margin-top: 15px; {style}'>b")).rect("b")[1];
    assert_eq!((top(""), top("break-before: page")), (0.0, 15.0));
    assert_eq!((top("margin-break: keep"), top("break-before: page; margin-break: discard")), (15.0, 0.0));
}

#[test]
fn edges_are_sliced_or_cloned() {
    let second = |style| set(&format!("<p id=a style='padding: 5px; {style}'>{}", numbered(1..=6))).fragments("a")[1];
    assert_eq!(second(""), (2, [0.0, 0.0, 240.0, 45.0]));
    assert_eq!(second("box-decoration-break: clone"), (2, [0.0, 0.0, 240.0, 50.0]));
}

#[test]
fn a_fixed_height_is_shared_among_pages() {
    let heights: Vec<_> =
        set("<p id=a style='height: 250px'>").fragments("a").iter().map(|(_, rect)| rect[3]).collect();
    assert_eq!(heights, [100.0, 100.0, 50.0]);
}

#[test]
fn content_that_overflows_a_fixed_height_goes_on() {
    assert_eq!(set(&format!("<p style='height: 20px'>{}", numbered(1..=7))).pages(), ["1 2 3 4 5", "6 7"]);
}

#[test]
fn floats_break_side_by_side() {
    let html = format!(
        "<p style='float: left'>{}<p style='float: right'>{}<p style='clear: both'>a",
        numbered(1..=7),
        numbered(11..=17)
    );
    assert_eq!(set(&html).pages(), ["1 2 3 4 5 11 12 13 14 15", "6 7 16 17 a"]);
}

#[test]
fn an_image_moves_to_the_next_page_whole() {
    assert_eq!(
        set("<p>a</p><img id=a style='display: block; height: 90px'>").fragments("a"),
        [(2, [0.0, 0.0, 180.0, 90.0])]
    );
}

#[test]
fn what_fits_nowhere_overflows_with_a_warning() {
    let set = set_with_warnings("<p>a<p style='line-height: 300px'>b<p>c");
    assert_eq!(
        (set.pages(), set.warnings()),
        (vec!["a".to_string(), "b".into(), "c".into()], vec!["overflow".to_string()])
    );
}

#[test]
fn inline_blocks_that_fit_on_no_page_break_side_by_side() {
    let block = |lines| format!("<span style='display: inline-block'>{}</span>", numbered(lines));
    assert_eq!(
        set(&format!("<p>a<p>{} {}<br>b", block(1..=7), block(11..=12))).pages(),
        ["a 1 2 3 4 11 12", "5 6 7 b"]
    );
}

#[test]
fn a_heading_is_not_left_alone_before_a_box_that_has_to_break() {
    let html = format!("<p>a<p style='break-after: avoid'>H<p style='break-inside: avoid'>{}", numbered(1..=7));
    assert_eq!(set(&html).pages(), ["a", "H 1 2 3 4", "5 6 7"]);
}

#[test]
fn a_forced_break_reaches_through_tables_and_before_floats() {
    assert_eq!(set("<p>a<table><tr style='break-before: page'><td>b").pages(), ["a", "b"]);
    assert_eq!(set("<p style='break-after: page'>a<p style='float: left'>b").pages(), ["a", "b"]);
}

#[test]
fn a_float_may_force_a_page_break() {
    assert_eq!(set("<p>a</p><p style='float: left; break-before: page'>b</p><p>c").pages(), ["a", "b c"]);
}

#[test]
fn a_positioned_box_may_hold_a_forced_break() {
    assert_eq!(set("<div style='position: absolute'><p>a<p style='break-before: page'>b").pages(), ["a", "b"]);
}

#[test]
fn a_drop_cap_stays_with_its_lines() {
    let sheet = "<style>p { orphans: 1; widows: 1 } p::first-letter { initial-letter: 2 }</style>";
    assert_eq!(set(&format!("{sheet}<div>{}</div><p>Ab<br>c<br>d", numbered(1..=4))).pages()[0], "1 2 3 4");
}

#[test]
fn a_legend_is_only_in_the_first_fragment_of_its_fieldset() {
    let set = set(&format!("<fieldset style='margin: 0; padding: 0; border: 0'><legend>L</legend>{}", numbered(1..=6)));
    assert_eq!(set.pages(), ["L 1 2 3 4", "5 6"]);
}

#[test]
fn no_break_enters_a_box_with_size_containment() {
    let set = set("<p style='height: 70px'><p id=a style='contain: size; height: 50px'>");
    assert_eq!(set.fragments("a"), [(2, [0.0, 0.0, 240.0, 50.0])]);
}
