//! `shape-outside` (CSS Shapes 1).

use super::*;

/// Where the five lines beside a float of 100 by 100 px start.
#[track_caller]
fn starts(style: &str) -> Vec<f64> {
    let set = set(&format!("<div style='float: left; width: 100px; height: 100px; {style}'></div>{}", numbered(1..=5)));
    (1..=5).map(|line| (set.at(&line.to_string()).0 * 2.0).round() / 2.0).collect()
}

#[test]
fn a_line_clears_the_widest_part_of_the_shape_beside_it() {
    assert_eq!(starts("shape-outside: polygon(0 0, 100% 100%, 0 100%)"), [20.0, 40.0, 60.0, 80.0, 100.0]);
    // 30, 40 and 50 make a right triangle, and 49 is the root of 50² − 10².
    assert_eq!(starts("shape-outside: circle()"), [90.0, 99.0, 100.0, 99.0, 90.0]);
    assert_eq!(starts("shape-outside: border-box; border-radius: 50%"), starts("shape-outside: ellipse()"));
    assert_eq!(starts("shape-outside: inset(20px 30px 40px 0)"), [0.0, 70.0, 70.0, 0.0, 0.0]);
    assert_eq!(starts("shape-outside: xywh(0 20px 70% 40px)"), starts("shape-outside: rect(20px 70px 60px auto)"));
    assert_eq!(starts("shape-outside: path(\"M0 20H70V60H0Z\")"), starts("shape-outside: xywh(0 20px 70% 40px)"));
}

#[test]
fn the_margin_rounds_a_shape_and_the_margin_box_clips_it() {
    assert_eq!(starts("shape-outside: inset(0 80px 90px 0); shape-margin: 50px"), [70.0, 69.0, 60.0, 0.0, 0.0]);
    assert_eq!(starts("shape-outside: circle(500px)"), [100.0; 5]);
}

#[test]
fn an_image_gives_the_shape_of_what_is_opaque_enough() {
    let gradient = "shape-outside: linear-gradient(to right, #000, #0000)";
    assert_eq!(starts(&format!("{gradient}; shape-image-threshold: 0.6")), [40.0; 5]);
    let svg = "data:image/svg+xml,%3Csvg xmlns=%22http://www.w3.org/2000/svg%22 viewBox=%220 0 5 5%22%3E%3Cpath d=%22M0 1H3V2H0Z%22/%3E%3C/svg%3E";
    assert_eq!(starts(&format!("shape-outside: url(\"{svg}\")")), [0.0, 60.0, 0.0, 0.0, 0.0]);
}

#[test]
fn floats_keep_clear_of_the_margin_box_and_lines_move_down_to_where_they_fit() {
    let float =
        "<div style='float: right; width: 240px; height: 80px; shape-outside: polygon(0 0, 100% 0, 100% 100%)'></div>";
    assert_eq!(set(&format!("{float}abcde")).at("abcde"), (0.0, 36.0));
    assert_eq!(set(&format!("{float}<p id=f style='float: left'>a")).rect("f")[1], 80.0);
}

#[test]
fn a_shape_runs_on_through_the_parts_of_its_float() {
    let float =
        "<div style='float: left; width: 200px; height: 200px; shape-outside: polygon(0 0, 100% 100%, 0 100%)'></div>";
    assert_eq!(set(&format!("{float}{}", numbered(1..=7))).at("6"), (120.0, 16.0));
}
