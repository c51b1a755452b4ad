//! CSS 2.1 §17.

use super::*;

fn widths(html: &str) -> [f64; 2] {
    let set = set_tall(html);
    ["a", "b"].map(|id| set.rect(id)[2])
}

#[test]
fn columns_are_as_wide_as_their_widest_cells() {
    assert_eq!(widths("<table><tr><td id=a>a<td id=b>b c<tr><td>abc<td>d"), [36.0, 36.0]);
}

#[test]
fn a_late_cell_of_a_long_table_widens_its_column() {
    let rows = "<tr><td>ab cd<td>e".repeat(600);
    let table =
        |width, last| widths(&format!("<table width={width}><tr><td id=a>a<td id=b>b{rows}<tr><td>{last}<td>f"));
    assert_eq!(table("''", "ab c de"), [84.0, 12.0]);
    // No line starts with a bracket that closes.
    assert_eq!(table("1", "ab )"), [48.0, 12.0]);
}

#[test]
fn extra_width_goes_to_automatic_columns_in_proportion() {
    assert_eq!(widths("<table width=240><tr><td id=a>a<td id=b>bcd"), [60.0, 180.0]);
    assert_eq!(widths("<table width=240><tr><td id=a width=40>a<td id=b>b"), [40.0, 200.0]);
}

#[test]
fn a_narrow_table_shares_what_is_above_the_minimum() {
    assert_eq!(widths("<table width=72><tr><td id=a>a b<td id=b>c d e"), [28.0, 44.0]);
}

#[test]
fn a_percentage_column_widens_the_table() {
    assert_eq!(widths("<table><tr><td id=a width=75%>a<td id=b>bc"), [72.0, 24.0]);
}

#[test]
fn the_fixed_layout_reads_only_the_first_row() {
    assert_eq!(
        widths("<table style='table-layout: fixed; width: 100px'><tr><td id=a width=30><td id=b><tr><td>abcdefg"),
        [30.0, 70.0]
    );
}

#[test]
fn a_spanning_cell_widens_its_columns() {
    assert_eq!(widths("<table><tr><td id=a>a<td id=b>bc<tr><td colspan=2>abcdef"), [24.0, 48.0]);
}

#[test]
fn spacing_lies_around_every_cell() {
    let set = set("<table id=t style='border-spacing: 4px 2px; border: 1px solid'><tr><td>a<td id=b>b");
    assert_eq!((set.rect("t"), set.rect("b")), ([0.0, 0.0, 38.0, 26.0], [21.0, 3.0, 12.0, 20.0]));
}

#[test]
fn collapsed_borders_are_shared_and_the_wider_wins() {
    let set = set(
        "<table id=t style='border-collapse: collapse; border: 2px solid'><tr><td id=a style='border-right: 6px solid'>a<td>b",
    );
    assert_eq!((set.rect("t"), set.rect("a")), ([0.0, 0.0, 34.0, 24.0], [1.0, 1.0, 16.0, 22.0]));
}

#[test]
fn cells_are_aligned_in_their_row() {
    let cell = |align, text| format!("<td style='vertical-align: {align}'>{text}");
    let cells = [
        cell("baseline; padding: 10px 0 30px", "a"),
        cell("baseline", "b"),
        cell("top", "c"),
        cell("middle", "d"),
        cell("bottom", "e"),
    ];
    let set = set(&format!("<table><tr>{}", cells.concat()));
    assert_eq!(["a", "b", "c", "d", "e"].map(|text| set.at(text).1), [26.0, 26.0, 16.0, 36.0, 56.0]);
}

#[test]
fn a_cell_that_spans_rows_makes_them_taller() {
    assert_eq!(set("<table><tr><td rowspan=2 height=80>a<td>b<tr><td id=c>c").rect("c"), [12.0, 40.0, 12.0, 40.0]);
}

#[test]
fn columns_follow_the_direction() {
    assert_eq!(set("<table dir=rtl><tr><td id=a>a<td>bc").rect("a")[0], 24.0);
}

#[test]
fn stray_cells_get_an_anonymous_row_and_table() {
    assert_eq!(
        set("<p style='display: table-cell'>a</p> <p id=b style='display: table-cell'>b</p>").rect("b"),
        [12.0, 0.0, 12.0, 20.0]
    );
}

#[test]
fn a_caption_is_as_wide_as_its_table() {
    assert_eq!(
        set("<table><caption id=c style='caption-side: bottom'>a b</caption><tr><td>ab").rect("c"),
        [0.0, 20.0, 24.0, 40.0]
    );
}

#[test]
fn header_and_footer_repeat() {
    let rows: String = (1..=5).map(|row| format!("<tr><td>{row}")).collect();
    assert_eq!(set(&format!("<table><thead><tr><td>H<tfoot><tr><td>F<tbody>{rows}")).pages(), ["H 1 2 3 F", "H 4 5 F"]);
}

#[test]
fn a_header_does_not_end_a_page() {
    assert_eq!(set(&format!("{}<table><thead><tr><td>H<tbody><tr><td>a", numbered(1..=4))).pages(), ["1 2 3 4", "H a"]);
}

#[test]
fn the_cells_of_a_tall_row_break_side_by_side() {
    assert_eq!(
        set(&format!("<table><tr><td>{}<td>{}", numbered(1..=7), numbered(11..=18))).pages(),
        ["1 2 3 4 5 11 12 13 14 15", "6 7 16 17 18"]
    );
}

#[test]
fn a_spanning_cell_goes_on_beside_its_later_rows() {
    let rows: String = (2..=7).map(|row| format!("<tr><td>{row}")).collect();
    let set = set(&format!("<table><tr><td id=a rowspan=7>a<td>1{rows}"));
    assert_eq!(set.fragments("a"), [(1, [0.0, 0.0, 12.0, 100.0]), (2, [0.0, 0.0, 12.0, 40.0])]);
}

#[test]
fn a_short_row_moves_on_whole() {
    let html = "<style>@page { size: 240px 400px }</style><table><tr><td height=370>a<tr><td><p>b<p>c";
    assert_eq!(set(html).pages(), ["a", "b c"]);
}

#[test]
fn a_row_waits_for_a_spanning_cell_that_cannot_start() {
    let html = "<p style='height: 70px'>a</p><table><tr><td rowspan=2><img style='height: 40px'><td>b<tr><td>c";
    assert_eq!(set(html).pages(), ["a", "b c"]);
}

#[test]
fn a_fixed_table_of_a_percentage_width_widens_what_shrinks_to_fit() {
    let set = set("<div id=a style='float: left'><table style='table-layout: fixed; width: 100%'><td>a");
    assert_eq!(set.rect("a")[2], 240.0);
}

#[test]
fn a_row_that_is_set_taller_than_the_page_goes_on_and_keeps_its_text_on_paper() {
    let set = set("<table><td id=a style='height: 230px; vertical-align: bottom'>a</table>b");
    assert_eq!(
        set.fragments("a").iter().map(|(page, rect)| (*page, rect[3])).collect::<Vec<_>>(),
        [(1, 100.0), (2, 100.0), (3, 30.0)]
    );
    assert_eq!(set.pages(), ["a", "", "b"]);
}

#[test]
fn a_caption_below_goes_to_the_next_page_alone() {
    let set = set(&format!("<table><caption style='caption-side: bottom'>c</caption>{}", "<tr><td>a".repeat(5)));
    assert_eq!(set.pages(), ["a a a a a", "c"]);
}

#[test]
fn a_row_of_100_percent_takes_what_the_others_leave() {
    let set = set("<table style='height: 100px'><tr><td>a<tr id=a style='height: 100%'><td><tr id=b><td>b</table>");
    assert_eq!((set.rect("a")[3], set.rect("b")[1]), (60.0, 80.0));
}

#[test]
fn a_tables_height_goes_to_the_body_rows_that_have_none() {
    let set = set_tall(
        "<table style='height: 170px'><thead><tr><td>a<tbody><tr style='height: 30px'><td>b\
        <tr id=a><td>c<tr id=b><td>d<br>e</table>",
    );
    assert_eq!((set.rect("a")[3], set.rect("b")[3]), (40.0, 80.0));
}

#[test]
fn a_row_group_shares_its_own_height() {
    assert_eq!(set("<table><tbody style='height: 60px'><tr id=a><td>a<tr><td>b</table>").rect("a")[3], 30.0);
}

#[test]
fn a_tables_height_is_shared_across_pages() {
    let set = set("<table style='height: 200px'><tr><td>a<tr><td>b<tr><td>c<tr id=a><td>d</table>");
    assert_eq!(set.fragments("a"), [(2, [0.0, 50.0, 12.0, 50.0])]);
}

#[test]
fn center_places_a_table_and_not_its_text() {
    let set =
        set("<center><table width=100><tr><td>a</table></center><div align=right><table width=100><tr><td>b</table>");
    assert_eq!((set.at("a").0, set.at("b").0), (70.0, 140.0));
}

#[test]
fn a_percentage_column_does_not_widen_the_cell_or_the_item_that_its_table_is() {
    let inner = "<table><tr><td style='width: 100%'>a<td>b</table>";
    assert_eq!(set(&format!("<table id=a><tr><td>{inner}</table>")).rect("a")[2], 24.0);
    assert_eq!(set(&format!("<div style='display: flex'>{inner}<p id=a style='flex: 1'>")).rect("a")[0], 24.0);
}

#[test]
fn an_ellipsis_may_follow_the_last_letter_of_a_word() {
    let set = set(
        "<table style='table-layout: fixed; width: 40px'><tr><td style='overflow: clip; text-overflow: ellipsis; white-space: nowrap'>ab cd",
    );
    assert_eq!(set.lines(), ["ab…"]);
}
