//! CSS 2.1 §9.5.

use super::*;

fn float(style: &str) -> String {
    format!("<span id=f style='float: left; width: 100px; height: 30px; {style}'></span>")
}

#[test]
fn lines_are_shortened_beside_a_float() {
    let set = set(&format!("{}a<br>b<br>c", float("")));
    assert_eq!([set.at("a").0, set.at("b").0, set.at("c").0], [100.0, 100.0, 0.0]);
}

#[test]
fn a_word_that_does_not_fit_beside_a_float_goes_below_it() {
    assert_eq!(set(&format!("{}abcdefghijklmn", float(""))).at("a"), (0.0, 46.0));
}

#[test]
fn a_float_in_a_line_stays_there_if_it_fits() {
    let set_after = |text: &str| set(&format!("{text}{}", float("")));
    assert_eq!((set_after("ab").rect("f")[1], set_after("ab").at("ab").0), (0.0, 100.0));
    assert_eq!(set_after("abcdefghijklmn").rect("f")[1], 20.0);
}

#[test]
fn a_tall_line_avoids_a_lower_float() {
    let floats = format!("{}<span style='float: left; clear: left; width: 150px; height: 30px'></span>", float(""));
    assert_eq!(set(&format!("{floats}<img id=a style='width: 10px; height: 40px'>")).rect("a")[0], 150.0);
}

#[test]
fn clearance_puts_a_block_below_the_float_whatever_its_margin() {
    assert_eq!(set(&format!("x{}<p id=a style='clear: left; margin-top: 5px'>y", float(""))).rect("a")[1], 30.0);
    assert_eq!(set(&format!("{}a<br clear=all>b", float(""))).at("b"), (0.0, 46.0));
}

#[test]
fn a_formatting_context_root_does_not_overlap_a_float() {
    let beside = |style: &str| set(&format!("{}<p id=a style='overflow: hidden; {style}'>x", float(""))).rect("a");
    assert_eq!(beside(""), [100.0, 0.0, 140.0, 20.0]);
    assert_eq!(beside("width: 200px"), [0.0, 30.0, 200.0, 20.0]);
}

#[test]
fn a_box_that_floats_push_down_leaves_its_parent_where_it_was() {
    let set = set(&format!(
        "{}<div id=a><img id=b style='display: block; width: 150px; height: 1px; margin-top: 9px'>",
        float("")
    ));
    assert_eq!((set.rect("a")[1], set.rect("b")[1]), (0.0, 30.0));
}

#[test]
fn only_earlier_floats_move_a_static_position() {
    let absolute = "<span id=a style='position: absolute'></span>";
    assert_eq!(set(&format!("{}{absolute}", float(""))).rect("a")[0], 100.0);
    assert_eq!(set(&format!("{absolute}{}", float(""))).rect("a")[0], 0.0);
}

#[test]
fn a_float_wider_than_its_containing_block_keeps_clear_of_floats_outside_it() {
    let top = |side, margin| {
        let first = format!("<p style='float: {side}; width: 20px; height: 30px'></p>");
        set(&format!("{first}<div style='margin-{margin}: 40px'><p id=a style='float: left; width: 230px'>a")).rect("a")
            [1]
    };
    assert_eq!((top("right", "right"), top("left", "left")), (30.0, 30.0));
}

#[test]
fn a_line_that_passes_a_float_of_no_height_keeps_clear_of_it() {
    let set = set(
        "<p style='float: left; width: 10px; height: 30px'></p><p style='float: left; clear: left; width: 50px'></p>a<br>b<br>c",
    );
    assert_eq!(["a", "b", "c"].map(|text| set.at(text).0), [10.0, 50.0, 0.0]);
}

#[test]
fn a_float_of_no_height_parts_no_margins() {
    let image = "<img style='display: block; width: 240px; margin-top: 20px; height: 5px'>";
    assert_eq!(set(&format!("a<div id=a><p style='float: left; width: 9px'></p>{image}")).rect("a")[1], 40.0);
}

#[test]
fn a_broken_float_moves_with_its_ancestors_on_every_page() {
    let moved = "<div style='position: relative; left: 10px; margin-left: 5px'>";
    let set = set(&format!("{moved}{moved}<p style='float: left'>{}", numbered(1..=12)));
    assert_eq!(["1", "6", "11"].map(|text| set.at(text).0), [30.0; 3]);
}

#[test]
fn a_broken_float_keeps_the_containing_block_of_what_it_holds() {
    let block = "<div style='position: relative; width: 100px; height: 260px'>";
    let inside = |style| {
        let float =
            format!("<p style='float: left'>{}<span id=a style='position: absolute; {style}'>a", numbered(1..=7));
        set(&format!("{block}{float}")).fragments("a")
    };
    assert_eq!(inside("right: 0"), [(2, [88.0, 20.0, 12.0, 20.0])]);
    assert_eq!(inside("left: 0; bottom: 0"), [(3, [0.0, 40.0, 12.0, 20.0])]);
}
