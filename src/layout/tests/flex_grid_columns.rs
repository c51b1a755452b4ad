//! Flex, grid and multi-column containers.

use super::*;

#[test]
fn flex_items_grow_and_stretch() {
    let set = set("<div style='display: flex; gap: 10px'><p id=a>ab<p id=b style='flex: 1'>c<br>d");
    assert_eq!((set.rect("a"), set.rect("b")), ([0.0, 0.0, 24.0, 40.0], [34.0, 0.0, 206.0, 40.0]));
}

#[test]
fn flex_items_align_by_our_baselines() {
    let set =
        set("<div style='display: flex; align-items: baseline'><p>a<p style='line-height: 60px; padding-top: 5px'>b");
    assert_eq!((set.at("a").1, set.at("b").1), (41.0, 41.0));
}

#[test]
fn a_flex_item_does_not_shrink_below_its_content() {
    assert_eq!(set("<div style='display: flex; width: 10px'><p id=a>ab c").rect("a")[2..], [24.0, 40.0]);
}

#[test]
fn an_image_in_a_flex_row_keeps_its_ratio() {
    assert_eq!(
        set("<div style='display: flex; align-items: start'><img id=a style='flex: 0 0 100px'>").rect("a")[2..],
        [100.0, 50.0]
    );
}

#[test]
fn grid_items_take_their_areas() {
    let set = set(
        "<div style=\"display: grid; grid-template: 'x y' 30px 'z y' auto / 1fr 2fr\"><p id=a style='grid-area: y'><p id=b style='grid-area: z'>b",
    );
    assert_eq!((set.rect("a"), set.rect("b")), ([80.0, 0.0, 160.0, 50.0], [0.0, 30.0, 80.0, 20.0]));
}

#[test]
fn rows_of_items_move_whole_and_keep_their_gaps() {
    let set = set(&format!(
        "<div style='display: grid; grid-template-columns: 1fr 1fr; gap: 5px'>{}<p id=a>z",
        "<p>x<br>y".repeat(6)
    ));
    assert_eq!(set.fragments("a"), [(2, [0.0, 45.0, 117.5, 20.0])]);
}

#[test]
fn tall_items_break_side_by_side() {
    let set = set(&format!("<div style='display: flex'><p>{}<p id=a>a</div><p id=b>b", numbered(1..=6)));
    assert_eq!(set.pages(), ["1 2 3 4 a", "5 6 b"]);
    assert_eq!((set.fragments("a")[1].1[3], set.rect("b")[1]), (40.0, 40.0));
}

#[test]
fn columns_are_balanced() {
    let set = set(&format!("<div id=a style='columns: 2; column-gap: 20px'>{}", numbered(1..=7)));
    assert_eq!((set.rect("a")[3], set.at("5")), (80.0, (130.0, 16.0)));
}

#[test]
fn columns_fill_each_page_and_balance_on_the_last() {
    let set = set(&format!("<div id=a style='columns: 2'>{}", numbered(1..=14)));
    assert_eq!(set.fragments("a"), [(1, [0.0, 0.0, 240.0, 100.0]), (2, [0.0, 0.0, 240.0, 40.0])]);
}

#[test]
fn a_spanning_element_divides_the_columns() {
    let set =
        set("<div style='columns: 2'><p>a<p>b<p id=s style='column-span: all'>s<p>c<p style='break-before: column'>d");
    assert_eq!((set.rect("s"), set.at("d")), ([0.0, 20.0, 240.0, 20.0], (130.0, 56.0)));
}

#[test]
fn a_gap_is_dropped_at_a_break() {
    let set = set(&format!("<div style='display: grid; gap: 10px'><p>{}<p id=a>a", numbered(1..=5)));
    assert_eq!(set.fragments("a"), [(2, [0.0, 0.0, 240.0, 20.0])]);
}

#[test]
fn a_forced_break_ends_a_column_that_has_no_height_limit() {
    let set = set(
        "<div id=a style='display: inline-block; width: 220px; columns: 2'><p>a<p style='break-before: column'>b<br>c</div>",
    );
    assert_eq!((set.rect("a")[3], set.at("b")), (40.0, (120.0, 16.0)));
}

#[test]
fn percentages_of_a_flex_item_refer_to_its_container() {
    assert_eq!(set("<div style='display: flex'><p id=a style='padding-left: 5%'>ab").rect("a")[2], 36.0);
    let indefinite = "<div style='display: flex; flex-direction: column'><div style='display: flex'>";
    assert_eq!(set(&format!("{indefinite}<p id=a style='max-height: 50%'>a")).rect("a")[3], 20.0);
    assert_eq!(set("<div style='display: flex'><p id=a style='height: 100%'>a<p>b<br>c").rect("a")[3], 20.0);
}

#[test]
fn math_functions_of_a_grid_item_refer_to_its_area() {
    let set =
        set("<div style='display: grid; grid-template-columns: 100px 1fr'><p id=a style='width: calc(50% - 10px)'>");
    assert_eq!(set.rect("a")[2], 40.0);
}

#[test]
fn an_image_that_is_stretched_in_a_line_of_automatic_height_keeps_its_width() {
    let set = set("<div style='display: flex'><img id=a><p>a<br>b<br>c");
    assert_eq!(set.rect("a")[2..], [40.0, 60.0]);
}

#[test]
fn a_column_of_automatic_height_adds_up_its_items_before_they_flex() {
    let column = "<div id=a style='display: flex; flex-direction: column";
    assert_eq!(set(&format!("{column}'><p style='height: 75px; flex: 2'>a")).rect("a")[3], 20.0);
    assert_eq!(set(&format!("{column}; min-height: 90px'><p id=b style='flex: 1'>a<p>b")).rect("b")[3], 70.0);
}

#[test]
fn a_row_that_shrinks_to_fit_does_not_wrap() {
    let items = "<p style='width: 33.3px'>a</p>".repeat(7);
    assert_eq!(
        set(&format!("<div id=a style='display: flex; flex-wrap: wrap; float: left'>{items}")).rect("a")[3],
        20.0
    );
}

#[test]
fn an_item_that_overflows_ignores_its_auto_margin() {
    assert_eq!(set("<div style='display: flex; height: 10px'><p id=a style='margin-top: auto'>a").rect("a")[1], 0.0);
}

#[test]
fn columns_that_only_forced_breaks_end_are_as_tall_as_their_content() {
    let set = set("<div id=a style='columns: 2; column-fill: auto'>a<p style='break-before: column'>b");
    assert_eq!(set.rect("a")[3], 20.0);
}

#[test]
fn an_item_that_an_auto_margin_puts_past_the_page_goes_to_the_next() {
    let set = set(&format!("<div style='display: flex'><p style='margin-top: auto'>a<p>{}", numbered(1..=7)));
    assert_eq!(set.pages(), ["1 2 3 4 5", "a 6 7"]);
}

#[test]
fn nested_columns_are_no_more_than_have_any_width() {
    let set = set("<div style='columns: 2; width: 40px; gap: 0'><div style='columns: 999; gap: 9px'><p id=a>a");
    // Of 20px, two columns and their gap leave 5.5px to each, and three would have less than 1px.
    assert_eq!(set.rect("a")[2], 5.5);
}

#[test]
fn the_first_draft_of_flex_layout_is_understood() {
    assert_eq!(set("<div style='display: -webkit-box; -webkit-box-pack: justify'><p>a<p>b").at("b").0, 228.0);
    let clamped = "display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 1";
    assert_eq!(set(&format!("<p style='{clamped}'>a<br>b")).lines(), ["a…"]);
}
