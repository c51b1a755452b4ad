//! Flex containers.

use super::*;

#[test]
fn a_container_keeps_its_lines_after_the_float_beside_it_has_ended() {
    let items: String = (1..=8).map(|number| format!("<p style='width: 100px'>{number}</p>")).collect();
    let set = set(&format!(
        "<p style='float: left; width: 100px; height: 90px'><div style='display: flex; flex-wrap: wrap'>{items}"
    ));
    assert_eq!(set.pages(), ["1 2 3 4 5", "6 7 8"]);
}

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
fn tall_items_break_side_by_side() {
    let set = set(&format!("<div style='display: flex'><p>{}<p id=a>a</div><p id=b>b", numbered(1..=6)));
    assert_eq!(set.pages(), ["1 2 3 4 a", "5 6 b"]);
    assert_eq!((set.fragments("a")[1].1[3], set.rect("b")[1]), (40.0, 40.0));
}

#[test]
fn percentages_of_a_flex_item_refer_to_its_container() {
    assert_eq!(set("<div style='display: flex'><p id=a style='padding-left: 5%'>ab").rect("a")[2], 36.0);
    let indefinite = "<div style='display: flex; flex-direction: column'><div style='display: flex'>";
    assert_eq!(set(&format!("{indefinite}<p id=a style='max-height: 50%'>a")).rect("a")[3], 20.0);
    assert_eq!(set("<div style='display: flex'><p id=a style='height: 100%'>a<p>b<br>c").rect("a")[3], 20.0);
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
fn an_item_that_an_auto_margin_puts_past_the_page_goes_to_the_next() {
    let set = set(&format!("<div style='display: flex'><p style='margin-top: auto'>a<p>{}", numbered(1..=7)));
    assert_eq!(set.pages(), ["1 2 3 4 5", "a 6 7"]);
}

#[test]
fn the_first_draft_of_flex_layout_is_understood() {
    assert_eq!(set("<div style='display: -webkit-box; -webkit-box-pack: justify'><p>a<p>b").at("b").0, 228.0);
    let clamped = "display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 1";
    assert_eq!(set(&format!("<p style='{clamped}'>a<br>b")).lines(), ["a…"]);
}

#[test]
fn items_shrink_by_factor_times_base_size() {
    // 60px too long: the weights are 1 × 200 and 4 × 100.
    let set = set("<div style='display: flex'><p id=a style='flex: 0 1 200px'><p id=b style='flex: 0 4 100px'>");
    assert_eq!((set.rect("a")[2], set.rect("b")[2]), (180.0, 60.0));
}

#[test]
fn what_an_item_cannot_take_goes_to_the_others() {
    let set = set(
        "<div style='display: flex'><p style='flex: 1; max-width: 20px'><p id=a style='flex: 1'><p style='flex: 3'>",
    );
    assert_eq!(set.rect("a"), [20.0, 0.0, 55.0, 0.0]);
}

#[test]
fn factors_below_one_leave_space_over() {
    assert_eq!(set("<div style='display: flex'><p id=a style='flex: 0.25 0 40px'>").rect("a")[2], 90.0);
}

#[test]
fn reversed_lines_start_at_the_far_corner() {
    let set = set("<div style='display: flex; flex-flow: row-reverse wrap-reverse; gap: 5px'>\
        <p id=a style='width: 200px'>a<p id=b style='width: 100px'>b");
    assert_eq!((set.rect("a"), set.rect("b")), ([40.0, 25.0, 200.0, 20.0], [140.0, 0.0, 100.0, 20.0]));
}

#[test]
fn safe_alignment_overflows_at_the_end() {
    let top = |value| {
        set(&format!("<div style='display: flex; height: 20px; margin-top: 30px; align-items: {value}'><p id=a>a<br>b"))
            .rect("a")[1]
    };
    assert_eq!(["center", "unsafe end", "safe center", "safe end"].map(top), [20.0, 10.0, 30.0, 30.0]);
}

#[test]
fn last_baselines_are_aligned_at_the_end_of_the_line() {
    let set = set(
        "<div style='display: flex; align-items: last baseline; height: 80px'><p>a<br>b<p style='padding-bottom: 9px'>c",
    );
    assert_eq!((set.at("b").1, set.at("c").1), (67.0, 67.0));
}

#[test]
fn left_and_right_ignore_the_direction() {
    let left = |style| set(&format!("<div style='display: flex; {style}'><p id=a>a")).rect("a")[0];
    assert_eq!(left("direction: rtl; justify-content: left"), 0.0);
    assert_eq!(left("flex-direction: row-reverse; justify-content: end"), 228.0);
    assert_eq!(left("flex-direction: row-reverse; justify-content: flex-end"), 0.0);
}

#[test]
fn a_stretched_height_gives_a_box_with_a_ratio_its_width() {
    assert_eq!(
        set("<div style='display: flex; height: 30px'><p id=a style='aspect-ratio: 2'>").rect("a")[2..],
        [60.0, 30.0]
    );
}

#[test]
fn a_wrapping_column_is_as_wide_as_its_lines() {
    let set =
        set("<div id=a style='display: inline-flex; flex-flow: column wrap; height: 40px; gap: 0 6px'><p>a<p>bb<p>ccc");
    assert_eq!(set.rect("a")[2], 66.0);
}

#[test]
fn a_table_flexes_with_its_caption() {
    let set = set("<div style='display: flex; flex-direction: column; height: 90px'>\
        <table style='flex: 1'><caption>a</caption><tr id=a><td>b</table>");
    assert_eq!(set.rect("a"), [0.0, 20.0, 240.0, 70.0]);
}

#[test]
fn a_vertical_container_has_a_vertical_row() {
    let set =
        set("<div style='display: flex; writing-mode: vertical-rl; height: 90px; width: 50px; align-items: start'>\
        <p>a<p id=a style='flex: 1'>b");
    assert_eq!(set.rect("a"), [30.0, 12.0, 20.0, 78.0]);
}

#[test]
fn an_orthogonal_item_of_a_column_shrinks_to_its_longest_word() {
    let set = set("<div style='display: flex; flex-direction: column; height: 10px; align-items: start'>\
        <p id=a style='writing-mode: vertical-lr'>aaa bb");
    assert_eq!(set.rect("a")[2..], [40.0, 36.0]);
}

#[test]
fn the_lines_of_a_wrapping_column_break_side_by_side() {
    let items = (1..=12).map(|number| format!("<p>{number}")).collect::<String>();
    let set = set(&format!("<div style='display: flex; flex-flow: column wrap; height: 120px'>{items}"));
    assert_eq!(set.pages(), ["1 2 3 4 5 7 8 9 10 11", "6 12"]);
}

#[test]
fn a_stretched_item_goes_on_as_long_as_its_line() {
    // `widows` takes a line off the first page, so that the text needs a third.
    let set = set(&format!("<div style='display: flex'><p id=a>a<p style='widows: 6'>{}", numbered(1..=10)));
    let pages = set.fragments("a").iter().map(|&(page, _)| page).collect::<Vec<_>>();
    assert_eq!(pages, (1..=set.pages().len()).collect::<Vec<_>>());
}

#[test]
fn deeply_nested_containers_are_each_planned_a_few_times() {
    let kinds = [
        "display: flex",
        "display: grid",
        "display: flex; flex-direction: column",
        "display: flex; align-items: baseline",
    ];
    let open: String = (0..60).map(|depth| format!("<div style='{}'>", kinds[depth % 4])).collect();
    assert_eq!(set(&format!("{open}<p id=a>a")).rect("a"), [0.0, 0.0, 12.0, 20.0]);
}
