//! CSS 2.1 §10.2 to §10.4.

use super::*;

fn across(style: &str) -> (f64, f64) {
    let [x, _, width, _] = set_tall(&format!("<div id=a style='{style}'>ab cde</div>")).rect("a");
    (x, width)
}

fn image(style: &str) -> (f64, f64) {
    let [.., width, height] = set_tall(&format!("<img id=a style='{style}'>")).rect("a");
    (width, height)
}

#[test]
fn width_does_not_apply_to_an_inline_box() {
    assert_eq!(
        set("<span id=a style='width: 100px; margin: auto; padding: 0 5px'>ab</span>").rect("a"),
        [0.0, 0.0, 34.0, 20.0]
    );
}

#[test]
fn an_auto_width_fills_what_margins_borders_and_padding_leave() {
    assert_eq!(across("margin: 0 10% 0 20px; padding: 5px"), (20.0, 196.0));
}

#[test]
fn auto_margins_share_the_rest() {
    assert_eq!(across("width: 100px; margin: auto"), (70.0, 100.0));
    assert_eq!(across("width: 50%; margin: 0 20px 0 auto"), (100.0, 120.0));
    assert_eq!(across("width: 300px; margin: auto"), (0.0, 300.0));
}

#[test]
fn an_over_constrained_block_ignores_its_end_margin() {
    let block = "<div id=a style='width: 100px; margin: 0 10px 0 30px'></div>";
    assert_eq!(set(block).rect("a")[0], 30.0);
    assert_eq!(set(&format!("<body dir=rtl>{block}")).rect("a")[0], 130.0);
}

#[test]
fn floats_and_inline_blocks_shrink_to_fit() {
    assert_eq!(across("float: right"), (168.0, 72.0));
    assert_eq!(across("display: inline-block; margin-right: 190px"), (0.0, 50.0));
    assert_eq!(across("float: left; margin-right: 230px"), (0.0, 36.0));
}

#[test]
fn the_minimum_wins_over_the_maximum() {
    assert_eq!(across("max-width: 100px; margin: auto"), (70.0, 100.0));
    assert_eq!(across("max-width: 100px; min-width: 120px"), (0.0, 120.0));
}

#[test]
fn sizing_keywords_and_box_sizing() {
    assert_eq!(across("width: min-content").1, 36.0);
    assert_eq!(across("width: max-content").1, 72.0);
    assert_eq!(across("width: 100px; padding: 10px; box-sizing: border-box").1, 100.0);
    assert_eq!(across("height: 50px; aspect-ratio: 2").1, 100.0);
}

#[test]
fn a_replaced_element_keeps_its_ratio() {
    assert_eq!(image(""), (40.0, 20.0));
    assert_eq!(image("width: 100px"), (100.0, 50.0));
    assert_eq!(image("height: 30px"), (60.0, 30.0));
    assert_eq!(set_tall("<iframe id=a style='border: 0; max-width: 200px'></iframe>").rect("a")[2..], [200.0, 150.0]);
}

#[test]
fn a_block_level_replaced_element_is_centred_by_its_margins() {
    assert_eq!(set("<img id=a style='display: block; margin: auto'>").rect("a"), [100.0, 0.0, 40.0, 20.0]);
}

#[test]
fn the_constraint_table_of_replaced_elements() {
    assert_eq!(image("max-width: 20px"), (20.0, 10.0));
    assert_eq!(image("min-width: 80px"), (80.0, 40.0));
    assert_eq!(image("max-height: 10px"), (20.0, 10.0));
    assert_eq!(image("min-height: 40px; max-width: 60px"), (60.0, 40.0));
    assert_eq!(image("max-width: 20px; max-height: 5px"), (10.0, 5.0));
    assert_eq!(image("min-width: 50px; min-height: 40px"), (80.0, 40.0));
    assert_eq!(image("min-width: 50px; max-height: 10px"), (50.0, 10.0));
    assert_eq!(image("max-width: 20px; min-height: 30px"), (20.0, 30.0));
}

#[test]
fn a_ratio_carries_the_limits_of_the_height_over_and_yields_to_content() {
    assert_eq!(set("<p id=a style='aspect-ratio: 2; max-height: 40px'>").rect("a")[2..], [80.0, 40.0]);
    assert_eq!(set("<p id=a style='aspect-ratio: 1/2; height: 40px'>abcd").rect("a")[2..], [48.0, 40.0]);
}

#[test]
fn stretch_fills_the_room_that_margins_leave() {
    assert_eq!(set("<p id=a style='float: left; width: stretch; margin: 10px'>").rect("a")[2], 220.0);
}

#[test]
fn trigonometry_gives_lengths() {
    assert_eq!(set("<p id=a style='width: calc(100px * sin(30deg) + hypot(3px, 4px) * sign(-2))'>").rect("a")[2], 45.0);
}

#[test]
fn an_image_shows_the_source_for_paper_at_its_density() {
    let url = |width| {
        format!("data:image/svg+xml,%3Csvg%20xmlns='http://www.w3.org/2000/svg'%20width='{width}'%20height='8'/%3E")
    };
    let sources = format!(
        "<source media=screen srcset=\"{}\"><source media=print srcset=\"{}, {} 4x\">",
        url(10),
        url(30),
        url(200)
    );
    assert_eq!(set(&format!("<picture>{sources}<img id=a></picture>")).rect("a")[2..], [50.0, 2.0]);
}
