//! Multi-column containers.

use super::*;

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
fn a_forced_break_ends_a_column_that_has_no_height_limit() {
    let set = set(
        "<div id=a style='display: inline-block; width: 220px; columns: 2'><p>a<p style='break-before: column'>b<br>c</div>",
    );
    assert_eq!((set.rect("a")[3], set.at("b")), (40.0, (120.0, 16.0)));
}

#[test]
fn columns_that_only_forced_breaks_end_are_as_tall_as_their_content() {
    let set = set("<div id=a style='columns: 2; column-fill: auto'>a<p style='break-before: column'>b");
    assert_eq!(set.rect("a")[3], 20.0);
}

#[test]
fn nested_columns_are_no_more_than_have_any_width() {
    let set = set("<div style='columns: 2; width: 40px; gap: 0'><div style='columns: 999; gap: 9px'><p id=a>a");
    // Of 20px, two columns and their gap leave 5.5px to each, and three would have less than 1px.
    assert_eq!(set.rect("a")[2], 5.5);
}

#[test]
fn a_blank_box_is_balanced_over_nested_columns() {
    let set = set(
        "<div style='columns: 2; gap: 0; height: 90px'><div style='columns: 2; gap: 0'><p id=a style='height: 200px'>",
    );
    assert_eq!(set.fragments("a"), [0.0, 60.0, 120.0, 180.0].map(|x| (1, [x, 0.0, 60.0, 50.0])));
}

#[test]
fn a_spanning_element_cuts_the_boxes_around_it() {
    let set = set(
        "<div style='columns: 2; gap: 0'><div style='padding-left: 9px'>a<br>b<p id=s style='column-span: all'>s</p>c",
    );
    assert_eq!((set.rect("s"), set.at("c")), ([0.0, 40.0, 240.0, 20.0], (9.0, 76.0)));
}

#[test]
fn a_positioned_box_is_broken_over_the_columns_of_its_containing_block() {
    let set = set(
        "<div style='columns: 2; gap: 0; column-fill: auto; height: 50px'><div style='position: relative; height: 100px'>\
        <p id=a style='position: absolute; top: 30px; width: 10px; height: 40px'>",
    );
    assert_eq!(set.fragments("a"), [(1, [0.0, 30.0, 10.0, 20.0]), (1, [120.0, 0.0, 10.0, 20.0])]);
}

#[test]
fn avoid_page_holds_only_in_the_last_column_of_a_page() {
    let kept = "<p style='break-inside: avoid-page; orphans: 1; widows: 1'>x<br>y</p>";
    let after = |lines| set(&format!("<div style='columns: 2; column-fill: auto'><p>{}{kept}", numbered(1..=lines)));
    assert_eq!(after(4).at("x"), (0.0, 96.0));
    assert_eq!(after(9).pages()[1], "x y");
}

#[test]
fn a_list_marker_stands_beside_a_spanning_element_that_has_the_first_line() {
    let set = set("<div style=\"display: list-item; list-style: '-'; columns: 2; margin-left: 20px\">\
        <p style='height: 40px'><p style='column-span: all'>a</p>b");
    assert_eq!(set.at("-"), (8.0, 36.0));
}

#[test]
fn columns_that_can_hold_nothing_do_not_multiply_with_their_depth() {
    let set = set(&format!("<p style='height: 90px'></p>{}a", "<div style='columns: 2; width: 240px'>".repeat(30)));
    let mut columns = 0;
    set.walk(|_, own, _| columns += usize::from(matches!(own, Fragment::Box(own) if own.kind == BoxKind::Column)));
    assert_eq!(set.pages(), ["", "a"]);
    assert!(columns <= 60, "{columns}");
}
