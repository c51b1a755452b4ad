//! Aspect ratios, sizing keywords, containment, and the alignment of blocks.

use super::*;

fn size(html: &str) -> [f64; 2] {
    let [.., width, height] = set_tall(html).rect("a");
    [width, height]
}

#[test]
fn a_ratio_is_of_the_box_that_box_sizing_names_unless_it_is_auto() {
    let boxed = |ratio| {
        size(&format!(
            "<p id=a style='width: 100px; padding-left: 40px; box-sizing: border-box; aspect-ratio: {ratio}'>"
        ))
    };
    assert_eq!(["2", "auto 2"].map(boxed), [[100.0, 50.0], [100.0, 30.0]]);
    assert_eq!(
        size("<img id=a style='width: 100px; padding-left: 40px; box-sizing: border-box; aspect-ratio: 1'>"),
        [100.0, 100.0]
    );
}

#[test]
fn content_makes_a_box_taller_than_its_ratio_unless_min_height_says_otherwise() {
    assert_eq!(size("<p id=a style='width: 20px; aspect-ratio: 1'>a b"), [20.0, 40.0]);
    assert_eq!(size("<p id=a style='width: 20px; aspect-ratio: 1; min-height: 0'>a b"), [20.0, 20.0]);
}

#[test]
fn content_keywords_limit_a_height() {
    assert_eq!(size("<p id=a style='height: 5px; min-height: min-content'>a")[1], 20.0);
    assert_eq!(size("<p id=a style='height: 90px; max-height: fit-content'>a")[1], 20.0);
}

#[test]
fn size_containment_sizes_a_box_as_if_it_were_empty() {
    assert_eq!(size("<p id=a style='float: left; contain: size; padding: 1px'>a"), [2.0, 2.0]);
    assert_eq!(
        size("<p id=a style='float: left; contain: size; contain-intrinsic-size: 30px auto 50px'>a"),
        [30.0, 50.0]
    );
    assert_eq!(size("<p id=a style='float: left; contain: inline-size'>a b"), [0.0, 40.0]);
    assert_eq!(size("<img id=a style='contain: size; contain-intrinsic-size: 7px'>"), [7.0, 7.0]);
}

#[test]
fn a_size_contained_grid_keeps_its_explicit_tracks() {
    assert_eq!(
        size("<div id=a style='display: inline-grid; contain: size; grid-template: 9px auto / 8px auto'><p>a<p>b<p>c"),
        [8.0, 9.0]
    );
}

#[test]
fn layout_containment_holds_floats_margins_and_positioned_boxes() {
    let set = set(
        "<p>a<div id=a style='contain: layout'><p style='float: left; margin-top: 5px'>b<p id=b style='position: fixed; top: 0'>c",
    );
    assert_eq!((set.rect("a")[3], set.rect("b")[1]), (25.0, 20.0));
}

#[test]
fn style_containment_keeps_counters_in() {
    let set =
        set("<style>body { counter-reset: n } p { counter-increment: n } p::before { content: counter(n) }</style>\
        <p></p><div style='contain: style'><p></p><p></p></div><p>");
    assert_eq!(set.lines(), ["1", "1", "2", "2"]);
}

#[test]
fn justify_self_shrinks_a_block_to_fit_and_aligns_it() {
    assert_eq!(set("<p id=a style='justify-self: center'>ab").rect("a"), [108.0, 0.0, 24.0, 20.0]);
    assert_eq!(set("<div style='justify-items: end'><p id=a>ab").rect("a")[0], 216.0);
    assert_eq!(set("<p id=a style='justify-self: end; margin-right: auto'>ab").rect("a")[0], 0.0);
}

#[test]
fn a_legacy_justify_items_reaches_descendants() {
    let set = set("<div style='justify-items: legacy right'><div style='width: 100px'><p id=a>a");
    assert_eq!(set.rect("a")[0], 228.0);
}

#[test]
fn a_positioned_box_is_aligned_between_its_insets() {
    let set = set(
        "<div style='position: relative; height: 80px'><p id=a style='position: absolute; inset: 10px; place-self: end center'>ab",
    );
    assert_eq!(set.rect("a"), [108.0, 50.0, 24.0, 20.0]);
}
