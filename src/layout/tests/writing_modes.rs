//! CSS Writing Modes 4. A vertical page holds twelve lines of eight letters.

use super::*;

fn in_mode(mode: &str, html: &str) -> Set {
    set(&format!("<html style='writing-mode: {mode}'>{html}"))
}

#[test]
fn blocks_and_lines_start_where_the_mode_says() {
    let html = "<p id=a style='inline-size: 50px; margin-inline-start: 5px; margin-block-start: 7px'>abc<br>d";
    assert_eq!(in_mode("vertical-rl", html).rect("a"), [193.0, 5.0, 40.0, 50.0]);
    assert_eq!(in_mode("sideways-rl", html).rect("a"), [193.0, 5.0, 40.0, 50.0]);
    assert_eq!(in_mode("vertical-lr", html).rect("a"), [7.0, 5.0, 40.0, 50.0]);
    assert_eq!(in_mode("sideways-lr", html).rect("a"), [7.0, 45.0, 40.0, 50.0]);
    assert_eq!(in_mode("vertical-rl; direction: rtl", html).rect("a"), [193.0, 45.0, 40.0, 50.0]);
}

#[test]
fn the_over_side_of_a_line_is_its_right_except_in_sideways_lr() {
    assert_eq!(in_mode("vertical-rl", "ab").at("ab"), (224.0, 0.0));
    assert_eq!(in_mode("vertical-lr", "ab").at("ab"), (4.0, 0.0));
    assert_eq!(in_mode("sideways-lr", "ab").at("ab"), (16.0, 100.0));
}

#[test]
fn boxes_share_the_central_baseline_unless_text_is_sideways() {
    let html = "a<img id=a style='width: 10px; height: 10px'>";
    assert_eq!(in_mode("vertical-rl", html).rect("a"), [225.0, 12.0, 10.0, 10.0]);
    assert_eq!(in_mode("vertical-rl; text-orientation: sideways", html).rect("a"), [224.0, 12.0, 10.0, 10.0]);
    assert_eq!(in_mode("sideways-lr", html).rect("a"), [6.0, 78.0, 10.0, 10.0]);
}

#[test]
fn an_inline_block_has_the_baseline_of_its_last_line() {
    let html = "a<span style='display: inline-block'>b<br>c</span>";
    for mode in ["vertical-rl", "vertical-lr", "sideways-lr"] {
        let set = in_mode(mode, html);
        assert_eq!(set.at("a").0, set.at("c").0, "{mode}");
    }
}

#[test]
fn an_orthogonal_box_fits_its_lines_within_its_parent_or_the_page() {
    assert_eq!(set("<p id=a style='writing-mode: vertical-rl'>abc<br>d").rect("a"), [0.0, 0.0, 40.0, 36.0]);
    assert_eq!(set("<p id=a style='writing-mode: sideways-lr; height: 30px'>ab cd ef").rect("a")[2..], [60.0, 30.0]);
    let long = "<p id=a style='writing-mode: vertical-rl'>ab cd ef gh";
    assert_eq!(set(long).rect("a")[2..], [40.0, 100.0]);
    assert_eq!(set(&format!("<div style='max-height: 30px'>{long}")).rect("a")[2..], [80.0, 30.0]);
    assert_eq!(
        in_mode("vertical-rl", "<p id=a style='writing-mode: horizontal-tb'>abc").rect("a"),
        [204.0, 0.0, 36.0, 20.0]
    );
}

#[test]
fn an_orthogonal_cell_sets_its_lines_in_the_height_of_its_row() {
    assert_eq!(set("<table><th id=a style='writing-mode: vertical-lr'>abcd<td>e").rect("a")[2..], [20.0, 48.0]);
    let centred = set("<table><th style='writing-mode: vertical-lr; width: 60px'>ab<td style='height: 80px'>e");
    assert_eq!(centred.at("ab"), (24.0, 28.0));
}

#[test]
fn an_orthogonal_cell_that_spans_a_page_break_is_set_once() {
    let html = "<style>tr { height: 40px }</style>\
        <table><tr><td>a<td rowspan=4 style='writing-mode: vertical-rl'>v<tr><td>b<tr><td>c<tr><td>d";
    assert_eq!(set(html).pages(), ["a v b", "c d"]);
    let beside = "<table><td style='writing-mode: vertical-rl'>v<td>1<br>2<br>3<br>4<br>5<br>6<br>7";
    assert_eq!(set(beside).pages(), ["v 1 2 3 4 5", "6 7"]);
}

#[test]
fn floats_go_to_the_line_left_and_line_right() {
    let html = "<p id=a style='float: left'>a</p><p id=b style='float: right'>b</p>";
    assert_eq!(["a", "b"].map(|id| in_mode("vertical-rl", html).rect(id)[1]), [0.0, 88.0]);
    assert_eq!(["a", "b"].map(|id| in_mode("sideways-lr", html).rect(id)[1]), [88.0, 0.0]);
}

#[test]
fn a_positioned_box_keeps_to_the_start_sides_of_its_containing_block() {
    let static_position = "<p>a</p><p id=a style='position: absolute; writing-mode: horizontal-tb'>bc";
    assert_eq!(in_mode("vertical-rl", static_position).rect("a"), [196.0, 0.0, 24.0, 20.0]);
    let over_constrained = "<p id=a style='position: absolute; inset: 10px; width: 30px; height: 30px'>";
    assert_eq!(in_mode("vertical-rl", over_constrained).rect("a"), [200.0, 10.0, 30.0, 30.0]);
    assert_eq!(in_mode("sideways-lr", over_constrained).rect("a"), [10.0, 60.0, 30.0, 30.0]);
}

#[test]
fn rows_and_columns_follow_the_mode() {
    let table = in_mode("vertical-rl", "<table><tr><td>a<td id=a>b<tr><td id=b>c");
    assert_eq!((table.rect("a"), table.rect("b")), ([220.0, 12.0, 20.0, 12.0], [200.0, 0.0, 20.0, 12.0]));
    let columns = in_mode("vertical-rl", "<div style='columns: 2; gap: 0'><p>a<p id=a>b");
    assert_eq!(columns.rect("a"), [220.0, 50.0, 20.0, 50.0]);
}

#[test]
fn pages_break_in_the_block_axis_and_run_the_way_that_lines_do() {
    let html = format!("<style>@page :left {{ margin-top: 10px }}</style>{}", numbered(1..=14));
    let leftward = in_mode("vertical-rl", &html);
    assert_eq!(leftward.pages()[1], "13 14");
    assert_eq!((leftward.at("1"), leftward.at("13")), ((224.0, 10.0), (224.0, 0.0)));
    let rightward = in_mode("vertical-lr", &html);
    assert_eq!((rightward.at("1"), rightward.at("13")), ((4.0, 0.0), (4.0, 10.0)));
}

#[test]
fn the_body_gives_the_pages_its_mode() {
    assert_eq!(set("<body style='writing-mode: vertical-rl'><p id=a>a").rect("a"), [220.0, 0.0, 20.0, 100.0]);
}

#[test]
fn footnotes_stand_at_the_block_end_of_the_page() {
    let style = "<style>@page { @footnote { border: 0; margin: 0; padding: 0 } }</style>";
    let set = in_mode("vertical-rl", &format!("{style}a<span id=a style='float: footnote; font: inherit'>b</span>"));
    assert_eq!(set.rect("a")[0], 0.0);
}

#[test]
fn flow_relative_corners_follow_the_mode() {
    let set = in_mode("vertical-rl", "<p id=a style='border-start-start-radius: 3px'>");
    let style = set.0.prepared.styles.get(set.0.prepared.dom.by_id("a").unwrap()).unwrap();
    assert_eq!(style.border_radii().map(|radius| *radius != crate::style::Pair::ZERO), [false, true, false, false]);
}
