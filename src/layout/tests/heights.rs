//! CSS 2.1 §10.5 to §10.7, and collapsing margins (§8.3.1).

use super::*;

fn down(html: &str) -> (f64, f64) {
    let [_, y, _, height] = set_tall(html).rect("a");
    (y, height)
}

#[test]
fn a_percentage_height_needs_a_definite_containing_block() {
    assert_eq!(down("<div style='height: 200px'><p id=a style='height: 25%'>x"), (0.0, 50.0));
    assert_eq!(down("<div><p id=a style='height: 25%'>x"), (0.0, 20.0));
    assert_eq!(down("<html id=a style='height: 10%'>"), (0.0, 200.0));
}

#[test]
fn an_inline_box_is_as_tall_as_its_content_area_and_edges() {
    assert_eq!(down("<p style='line-height: 40px'><span id=a style='padding: 3px'>x</span>"), (7.0, 26.0));
}

#[test]
fn height_limits() {
    assert_eq!(down("<p id=a style='min-height: 50px'>x").1, 50.0);
    assert_eq!(down("<p id=a style='max-height: 5px'>x").1, 5.0);
    assert_eq!(down("<p id=a style='height: 90px; max-height: 5px; min-height: 30px'>x").1, 30.0);
}

#[test]
fn adjoining_margins_collapse() {
    assert_eq!(down("<p style='margin-bottom: 30px'>x<p id=a style='margin-top: 10px'>y").0, 50.0);
    assert_eq!(down("<p style='margin-bottom: 30px'>x<p id=a style='margin-top: -10px'>y").0, 40.0);
    assert_eq!(down("<div id=a style='margin-top: 5px'><p style='margin: 30px'>x"), (30.0, 20.0));
    assert_eq!(down("<p>x<p style='margin: 10px 0 25px'></p><p id=a style='margin-top: 15px'>y").0, 45.0);
}

#[test]
fn borders_and_formatting_contexts_keep_margins_inside() {
    assert_eq!(down("<div id=a style='border: 1px solid'><p style='margin: 30px'>x"), (0.0, 82.0));
    assert_eq!(down("<div id=a style='display: flow-root'><p style='margin: 30px'>x"), (0.0, 80.0));
}

#[test]
fn only_a_formatting_context_root_grows_around_its_floats() {
    let float = "<p style='float: left; height: 70px; width: 1px'></p>x";
    assert_eq!(down(&format!("<div id=a>{float}")).1, 20.0);
    assert_eq!(down(&format!("<div id=a style='overflow: hidden'>{float}")).1, 70.0);
    assert_eq!(down(&format!("<div id=a style='display: inline-block'>{float}")).1, 70.0);
}

#[test]
fn align_content_moves_what_a_block_holds() {
    assert_eq!(down("<div style='height: 100px; align-content: center'><p id=a>x"), (40.0, 20.0));
}

#[test]
fn the_border_of_a_fieldset_grows_to_hold_its_legend() {
    let set = set("<fieldset id=a style='border-width: 2px; padding: 0'><legend id=b>x</legend>y</fieldset>");
    assert_eq!((set.rect("b")[1], set.rect("a")[1], set.rect("a")[3]), (0.0, 0.0, 42.0));
}

#[test]
fn quirks_mode_drops_default_margins_only_at_the_edges_of_cells_and_the_body() {
    let sheet = "<style>@page { margin: 0 } body { margin: 0; font: 20px/20px serif }</style>";
    let top = |html| set_source(&format!("{sheet}{html}")).rect("a")[1];
    assert_eq!(top(" <div><p id=a>a"), 0.0);
    assert_eq!(top("text<p id=a>a"), 40.0);
    assert_eq!(
        top("<table cellspacing=0 cellpadding=0><td style='line-height: 20px'><ul><li>a</ul></table><div id=a>"),
        20.0
    );
}
