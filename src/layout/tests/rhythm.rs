//! Line grids (CSS Line Grid 1) and stepped block sizes (CSS Rhythmic Sizing 1 §2). The root's grid has baselines at
//! 16, 36, 56 px and so on.

use super::*;

#[track_caller]
fn snapped(html: &str) -> Set {
    set(&format!("<style>html {{ line-snap: baseline; orphans: 1; widows: 1 }}</style>{html}"))
}

#[test]
fn a_line_moves_down_to_the_next_grid_line() {
    let set = snapped("<p>a<p style='margin-top: 5px; line-height: 24px'>b<p>c");
    assert_eq!(["a", "b", "c"].map(|text| set.at(text).1), [16.0, 56.0, 96.0]);
    // The second line starts at 25, and has its baseline 18 below that.
    assert_eq!(set.line_boxes()[1].snapped.to_f64(), 13.0);
    assert_eq!(snapped("<p>a<p style='margin-top: 5px; line-snap: none'>b").at("b").1, 41.0);
}

#[test]
fn a_box_makes_a_grid_from_its_own_content_edge_and_line_height() {
    let set = snapped(
        "<div style='line-grid: create; padding-top: 3px; line-height: 30px'><p>a<p style='line-height: 20px'>b</div>",
    );
    assert_eq!((set.at("a").1, set.at("b").1), (24.0, 54.0));
}

#[test]
fn contain_centres_a_line_among_grid_lines() {
    // Its content area of 30px lies in the 40px of two lines, and has an ascent of 24px.
    assert_eq!(snapped("<p style='line-snap: contain; font-size: 30px'>a").at("a").1, 29.0);
}

#[test]
fn the_grid_holds_in_columns_floats_and_notes_and_below_page_floats() {
    let set = snapped(
        "<style>@page { size: 240px 207px } body { line-grid: create } ::footnote-call { content: none }</style>
        <div style='float: top; height: 27px'></div><p style='float: left; padding-top: 3px'>f</p>
        <div style='columns: 2; padding-top: 2px'>a<i style='float: footnote; font-size: 9px; line-height: 1'>n</i><br>b</div>
        <table style='padding-top: 1px'><td>t</table>",
    );
    assert_eq!(["f", "a", "b", "t", "n"].map(|text| set.at(text).1), [56.0, 56.0, 56.0, 96.0, 196.0]);
}

#[test]
fn vertical_lines_keep_to_a_grid() {
    for (mode, step) in [("vertical-rl", -40.0), ("vertical-lr", 40.0)] {
        let set =
            snapped(&format!("<style>html {{ writing-mode: {mode} }}</style><p>a<p style='margin-block-start: 5px'>b"));
        assert_eq!(set.at("b").0 - set.at("a").0, step);
    }
}

#[test]
fn a_block_is_a_whole_number_of_steps_tall() {
    let with = |step: &str| {
        let set = set(&format!("<div id=a style='padding: 3px 0; block-step: {step}'><p id=c>a</div><p id=b>b"));
        [set.rect("a")[1], set.rect("a")[3], set.rect("c")[1], set.rect("b")[1]]
    };
    assert_eq!(with("20px"), [7.0, 26.0, 10.0, 40.0]);
    assert_eq!(with("20px start"), [0.0, 26.0, 3.0, 40.0]);
    assert_eq!(with("20px padding-box end"), [0.0, 40.0, 17.0, 40.0]);
    assert_eq!(with("20px content-box"), [0.0, 40.0, 3.0, 40.0]);
    assert_eq!(with("20px nearest padding-box"), [0.0, 20.0, 0.0, 20.0]);
    assert_eq!(with("13px"), [0.0, 26.0, 3.0, 26.0]);
}
