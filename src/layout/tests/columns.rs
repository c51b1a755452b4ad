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
