//! CSS 2.1 §10.1, §10.3.7, §10.3.8, §10.6.4 and §10.6.5.

use super::*;

/// A box in a containing block of 200 by 80 px at (10, 10), after one line.
fn absolute(around: &str, style: &str) -> [f64; 4] {
    let block = "position: relative; margin: 10px; width: 200px; height: 80px";
    set(&format!("<div style='{block}; {around}'>x<div id=a style='position: absolute; {style}'>ab</div></div>"))
        .rect("a")
}

#[test]
fn without_insets_a_box_is_at_its_static_position() {
    assert_eq!(absolute("", ""), [10.0, 30.0, 24.0, 20.0]);
    assert_eq!(absolute("", "display: inline"), [22.0, 10.0, 24.0, 20.0]);
    assert_eq!(absolute("direction: rtl", ""), [186.0, 30.0, 24.0, 20.0]);
}

#[test]
fn two_insets_give_the_size() {
    assert_eq!(absolute("", "inset: 10% 5px"), [15.0, 18.0, 190.0, 64.0]);
    assert_eq!(absolute("", "right: 0; bottom: 0"), [186.0, 70.0, 24.0, 20.0]);
}

#[test]
fn auto_margins_centre_but_do_not_overflow_at_the_start() {
    assert_eq!(absolute("", "inset: 0; margin: auto; width: 100px; height: 40px"), [60.0, 30.0, 100.0, 40.0]);
    assert_eq!(absolute("", "inset: 0; margin: auto; width: 220px; height: 90px"), [10.0, 5.0, 220.0, 90.0]);
    assert_eq!(absolute("", "inset: 0; margin: auto; max-width: 100px")[0], 60.0);
}

#[test]
fn an_over_constrained_box_ignores_its_end_inset() {
    assert_eq!(absolute("", "left: 5px; right: 5px; width: 50px")[0], 15.0);
    assert_eq!(absolute("direction: rtl", "left: 5px; right: 5px; width: 50px")[0], 155.0);
}

#[test]
fn a_replaced_element_is_not_stretched() {
    assert_eq!(
        set("<img id=a style='position: absolute; inset: 0; margin: auto'>").rect("a"),
        [100.0, 40.0, 40.0, 20.0]
    );
}

#[test]
fn an_inline_containing_block_runs_from_its_first_box_to_its_last() {
    let html =
        "ab<span style='position: relative'>c<br>defg<span id=a style='position: absolute; inset: 0'></span></span>";
    assert_eq!(set(html).rect("a"), [24.0, 0.0, 24.0, 40.0]);
}

#[test]
fn relative_positioning_moves_nothing_else() {
    let set = set("<p id=a style='position: relative; top: 5px; right: 10%; text-align: center'>a<p id=b>b");
    assert_eq!((&set.rect("a")[..2], set.rect("b")[1]), (&[-24.0, 5.0][..], 20.0));
}

#[test]
fn a_fixed_box_is_on_every_page() {
    let set = set(&format!("{}<p id=a style='position: fixed; right: 0; bottom: 0'>x", numbered(1..=7)));
    assert_eq!(set.fragments("a"), [1, 2].map(|page| (page, [228.0, 80.0, 12.0, 20.0])));
}

#[test]
fn an_absolute_box_goes_on_to_the_next_page() {
    assert_eq!(set(&format!("<p style='position: absolute; top: 40px'>{}", numbered(1..=5))).pages(), ["1 2 3", "4 5"]);
}

#[test]
fn a_box_at_the_bottom_waits_for_its_containing_block_to_end() {
    let html = format!(
        "<div style='position: relative'><b id=a style='position: absolute; right: 0; bottom: 0'>x</b>{}",
        numbered(1..=7)
    );
    assert_eq!(set(&html).fragments("a"), [(2, [228.0, 20.0, 12.0, 20.0])]);
}

#[test]
fn a_box_at_the_top_is_on_the_first_page_of_its_containing_block() {
    let html = format!(
        "<div style='position: relative'>{}<b id=a style='position: absolute; right: 0; top: 0'>x</b>",
        numbered(1..=7)
    );
    assert_eq!(set(&html).fragments("a"), [(1, [228.0, 0.0, 12.0, 20.0])]);
}

#[test]
fn a_box_stays_with_its_containing_block_when_the_content_overflows_to_later_pages() {
    let html = format!(
        "<div style='position: relative; height: 40px'>{}<b id=a style='position: absolute; right: 0; bottom: 0'>x</b>",
        numbered(1..=7)
    );
    assert_eq!(set(&html).fragments("a"), [(1, [228.0, 20.0, 12.0, 20.0])]);
}

#[test]
fn a_sticky_box_stays_where_it_is() {
    assert_eq!(set("<p id=a style='position: sticky; top: 50px'>a").rect("a")[1], 0.0);
}

#[test]
fn a_box_of_its_contents_size_is_centred_between_its_insets() {
    let set =
        set("<p id=a style='position: absolute; inset: 0; margin: auto; width: fit-content; height: fit-content'>ab");
    assert_eq!(set.rect("a"), [108.0, 40.0, 24.0, 20.0]);
}

#[test]
fn an_inline_static_position_heeds_the_indent_and_the_direction() {
    assert_eq!(set("<p style='text-indent: 30px'><b id=a style='position: absolute'></b>").rect("a")[0], 30.0);
    assert_eq!(set("<p dir=rtl><b id=a style='position: absolute'></b>ab").rect("a")[0], 240.0);
}

#[test]
fn a_containing_block_that_spans_pages_counts_with_its_whole_height() {
    let inside = |style| {
        let html =
            format!("<div style='position: relative'><p id=a style='position: absolute; width: 5px; {style}'></p>");
        set(&(html + &numbered(1..=12))).fragments("a")
    };
    assert_eq!(inside("top: 50%; height: 5px"), [(2, [0.0, 20.0, 5.0, 5.0])]);
    let bar = [(1, [0.0, 10.0, 5.0, 90.0]), (2, [0.0, 0.0, 5.0, 100.0]), (3, [0.0, 0.0, 5.0, 30.0])];
    assert_eq!(inside("top: 10px; bottom: 10px"), bar);
}

#[test]
fn the_initial_containing_block_is_the_first_page_until_a_break_is_forced() {
    let stamp = "<p id=a style='position: absolute; top: 0; right: 0'>a";
    assert_eq!(set(&format!("{}{stamp}", numbered(1..=7))).fragments("a"), [(1, [228.0, 0.0, 12.0, 20.0])]);
    assert_eq!(set(&format!("b<div style='break-before: page'>{stamp}")).fragments("a")[0].0, 2);
}

#[test]
fn flex_and_grid_containers_align_static_positions() {
    let corner = |container, child| {
        let html = format!("<div style='height: 60px; {container}'><p id=a style='position: absolute; {child}'>ab");
        let [x, y, ..] = set(&html).rect("a");
        (x, y)
    };
    assert_eq!(corner("display: flex; flex-direction: row-reverse", "align-self: end"), (216.0, 40.0));
    assert_eq!(corner("display: grid; place-items: center", ""), (108.0, 20.0));
}

#[test]
fn a_containing_block_with_cloned_edges_has_one_top_and_one_bottom() {
    let inside = |style| {
        let block = "<div style='position: relative; height: 160px; box-decoration-break: clone'>";
        set(&format!("{block}<p id=a style='position: absolute; {style}'>a")).fragments("a")
    };
    assert_eq!(inside("top: 10px"), [(1, [0.0, 10.0, 12.0, 20.0])]);
    assert_eq!(inside("bottom: 0"), [(2, [0.0, 40.0, 12.0, 20.0])]);
}

#[test]
fn the_bottom_of_a_grid_container_in_columns_is_in_its_last_column() {
    let grid = "<div style='columns: 2; gap: 0'><div style='display: grid; position: relative'>";
    let html = format!("{grid}<p id=a style='position: absolute; bottom: 0'>a</p><p>{}", numbered(1..=4));
    assert_eq!(set(&html).rect("a"), [120.0, 20.0, 12.0, 20.0]);
}
