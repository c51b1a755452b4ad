//! CSS 2.1 §10.8. Each expected pair is the line's height and its baseline.

use super::*;

fn line(html: &str) -> (f64, f64) {
    set_tall(html).line()
}

fn aligned(align: &str) -> (f64, f64) {
    line(&format!("x<img style='height: 50px; vertical-align: {align}'>"))
}

#[test]
fn leading_is_shared_above_and_below() {
    assert_eq!(line("<p style='line-height: 30px'>x"), (30.0, 21.0));
    assert_eq!(line("<p style='line-height: 10px'>x"), (10.0, 11.0));
    assert_eq!(line("<p style='line-height: normal'>x"), (20.0, 16.0));
}

#[test]
fn a_number_is_inherited_as_a_factor_and_a_percentage_as_a_length() {
    assert_eq!(line("<div style='line-height: 2'><p style='font-size: 40px'>x").0, 80.0);
    assert_eq!(line("<div style='line-height: 200%'><p style='font-size: 40px'>x").0, 40.0);
}

#[test]
fn the_strut_counts_without_text() {
    assert_eq!(line("<span style='font-size: 10px; line-height: 0'>x</span>"), (20.0, 16.0));
}

#[test]
fn a_larger_font_with_the_same_line_height_sits_higher() {
    // A = 32 and D = 8 with a leading of -20: it reaches 22 above the baseline, and the strut 4 below.
    assert_eq!(line("x<span style='font-size: 40px'>y</span>"), (26.0, 22.0));
}

#[test]
fn padding_and_borders_leave_the_line_alone() {
    assert_eq!(line("<span style='padding: 30px; border: 9px solid'>x</span>"), (20.0, 16.0));
}

#[test]
fn a_replaced_element_stands_on_its_bottom_margin_edge() {
    assert_eq!(line("x<img style='height: 50px; margin: 5px'>"), (64.0, 60.0));
}

#[test]
fn every_alignment_of_a_tall_image() {
    assert_eq!(aligned("text-top"), (50.0, 16.0));
    assert_eq!(aligned("text-bottom"), (50.0, 46.0));
    assert_eq!(aligned("top"), (50.0, 16.0));
    assert_eq!(aligned("bottom"), (50.0, 46.0));
    assert_eq!(aligned("10px"), (64.0, 60.0));
    assert_eq!(aligned("-50%"), (50.0, 40.0));
    assert_eq!(aligned("sub"), (50.0, 45.0));
    // Liberation Mono's x-height is 1082/2048 em.
    assert_eq!(aligned("middle"), (50.0, 30.3));
}

#[test]
fn a_superscript_rises_by_a_third_of_the_size_and_one_pixel() {
    assert_eq!(
        line("<p style='font-size: 30px; line-height: 30px'>x<span style='vertical-align: super'>y"),
        (41.0, 35.0)
    );
}

#[test]
fn a_subtree_is_aligned_with_the_line_as_a_whole() {
    let set = set_tall("x<span style='vertical-align: top'>y<span style='vertical-align: 10px'>z</span></span>");
    assert_eq!((set.line(), set.at("y").1, set.at("z").1), ((30.0, 16.0), 26.0, 16.0));
}

#[test]
fn an_inline_block_has_the_baseline_of_its_last_line() {
    assert_eq!(line("x<span style='display: inline-block'>a<br>b</span>"), (40.0, 36.0));
    assert_eq!(line("x<span style='display: inline-block; overflow: hidden'>a<br>b</span>"), (44.0, 40.0));
    assert_eq!(line("x<span style='display: inline-table'>a<br>b</span>"), (40.0, 16.0));
}

#[test]
fn a_line_with_nothing_in_it_has_no_height() {
    assert_eq!(set("<p id=a><span> </span></p>").rect("a")[3], 0.0);
    assert_eq!(set("<p id=a><span style='padding-left: 1px'></span></p>").rect("a")[3], 20.0);
}

#[test]
fn in_quirks_mode_a_box_without_text_has_no_strut() {
    assert_eq!(set_source(&format!("{SHEET}<p><img style='height: 50px'>")).line(), (50.0, 50.0));
}

#[test]
fn a_fallback_font_counts_under_normal_only() {
    let font = "<style>@font-face { font-family: Tall; src: local('Liberation Mono'); unicode-range: U+79; ascent-override: 200%; descent-override: 20%; line-gap-override: 0% }</style>";
    assert_eq!(line(&format!("{font}<p style='font: 20px Tall, Test'>xy")), (44.0, 40.0));
    assert_eq!(line(&format!("{font}<p style='font: 20px/20px Tall, Test'>xy")), (20.0, 16.0));
}

#[test]
fn a_block_splits_the_inline_box_around_it() {
    let set = set("<span id=a style='padding: 0 5px'>a<p>b</p>c</span>");
    assert_eq!(set.fragments("a"), [(1, [0.0, 0.0, 17.0, 20.0]), (1, [0.0, 40.0, 17.0, 20.0])]);
}

#[test]
fn line_height_step_rounds_the_line_up() {
    assert_eq!(line("<p style='line-height-step: 18px'>x"), (36.0, 24.0));
}

#[test]
fn text_box_trim_takes_the_leading_off_the_block() {
    let height = |trim| set(&format!("<div id=a style='line-height: 40px; text-box: {trim}'><p>a<br>b")).rect("a")[3];
    assert_eq!(height("trim-both text"), 60.0);
    assert_eq!(height("trim-end text alphabetic"), 66.0);
    // The cap height is 1349/2048 em.
    assert_eq!(height("trim-start cap alphabetic"), 67.15);
}

#[test]
fn ruby_and_emphasis_marks_use_the_leading_first() {
    let ruby = "<ruby>ab<rt style='font-size: 10px'>c</ruby>";
    // The em box is divided as the font's typo metrics are, at 0.765, so it ends 0.7px under the content area's top.
    assert_eq!(line(ruby), (29.3, 25.3));
    assert_eq!(line(&format!("<p style='line-height: 40px'>{ruby}")), (40.0, 26.0));
    assert_eq!(line("<p style=\"text-emphasis: '*'\">ab"), (30.0, 26.0));
}
