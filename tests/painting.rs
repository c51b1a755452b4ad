//! Effects and SVG images, by the colours of pixels that the specifications give.

mod support;

use image::RgbImage;
use support::Folder;

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const WHITE: [u8; 3] = [255; 3];

/// A page of 100px by 100px, which must give no warning. A `div` fills it with red.
fn page_with(body: &str, files: &[(&str, &str)]) -> RgbImage {
    let style = "@page { size: 100px 100px; margin: 0 } body { margin: 0 } svg, img { display: block }
        div { box-sizing: border-box; height: 100px; background: red }";
    let html = format!("<!DOCTYPE html><style>{style}</style>{body}");
    let folder = Folder::with(&[&[("a.html", &*html)], files].concat());
    folder.run("render a.html -o out -f png,pdf --strict --no-system-fonts").exits(0);
    image::open(folder.path("out/a.png")).unwrap().to_rgb8()
}

fn colors<const N: usize>(body: &str, points: [(u32, u32); N]) -> [[u8; 3]; N] {
    let page = page_with(body, &[]);
    points.map(|point| page[point].0)
}

fn styled<const N: usize>(style: &str, points: [(u32, u32); N]) -> [[u8; 3]; N] {
    colors(&format!("<div style=\"{style}\"></div>"), points)
}

#[test]
fn each_basic_shape_keeps_what_is_inside_it() {
    let cases = [
        ("circle()", (16, 16), (12, 12)),
        ("circle(20% at 0 0)", (17, 1), (22, 1)),
        ("ellipse(closest-side farthest-side at 20px 30px)", (20, 97), (42, 30)),
        ("inset(10px 20% round 0 30px)", (21, 11), (77, 12)),
        ("polygon(0 0, 100% 0, 0 100%)", (45, 50), (55, 50)),
        ("path(evenodd, 'M0 0h100v100H0zM40 40h20v20H40z')", (38, 50), (42, 50)),
        ("content-box; padding: 10px", (11, 11), (8, 50)),
    ];
    for (shape, inside, outside) in cases {
        assert_eq!(styled(&format!("clip-path: {shape}"), [inside, outside]), [RED, WHITE], "{shape}");
    }
}

#[test]
fn a_mask_counts_by_its_alpha_whatever_its_colour() {
    let style = "mask: linear-gradient(to right, black 50%, #0000 50%) 0 0 / 100% 50% no-repeat";
    assert_eq!(styled(style, [(25, 25), (75, 25), (25, 75)]), [RED, WHITE, WHITE]);
}

#[test]
fn filters_apply_in_turn() {
    assert_eq!(styled("filter: invert(1) brightness(0.2)", [(50, 50)]), [[0, 51, 51]]);
    let shadow = "width: 40px; filter: drop-shadow(50px 0 blue)";
    assert_eq!(styled(shadow, [(20, 50), (45, 50), (70, 50)]), [RED, WHITE, BLUE]);
    // One standard deviation beyond the edge, a Gaussian leaves 16%.
    let [[_, green, _]] = styled("width: 50px; filter: blur(8px)", [(58, 50)]);
    assert!(green.abs_diff(217) < 8, "{green}");
}

#[test]
fn a_box_blends_with_its_own_stacking_context_only() {
    let blue = "<div style='background: blue; mix-blend-mode: screen'></div>";
    assert_eq!(colors(&format!("<div>{blue}</div>"), [(50, 50)]), [[255, 0, 255]]);
    assert_eq!(colors(&format!("<div><section style='isolation: isolate'>{blue}"), [(50, 50)]), [BLUE]);
    assert_eq!(colors(&format!("<style>@page {{ marks: crop }}</style>{blue}"), [(90, 90)]), [BLUE]);
}

#[test]
fn a_background_can_be_clipped_to_the_text() {
    let body = "<div style='font: 100px/100px monospace; -webkit-background-clip: text; -webkit-text-fill-color: transparent'>█";
    assert_eq!(colors(body, [(30, 50), (80, 50)]), [RED, WHITE]);
}

#[test]
fn a_border_image_takes_the_place_of_the_border() {
    let style = "background: none; border: 10px solid; border-image: linear-gradient(red 50%, blue 50%) 1 / 20px";
    assert_eq!(styled(style, [(50, 15), (50, 50), (15, 80), (50, 85)]), [RED, WHITE, BLUE, BLUE]);
}

#[test]
fn an_svg_reaches_other_elements_and_other_files() {
    let sprites =
        r#"<svg xmlns="http://www.w3.org/2000/svg"><rect id="b" x="30" width="30" height="30" fill="red"/></svg>"#;
    let picture =
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><rect width="1" height="1" fill="blue"/></svg>"#;
    let body = "<svg style='display: none'><symbol id=a><rect width=30 height=30 fill=currentColor /></symbol></svg>
        <svg width=100 height=100 style='color: blue'><use href=#a /><use href=s.svg#b /><image href=p.svg x=60 width=30 height=30 />";
    let page = page_with(body, &[("s.svg", sprites), ("p.svg", picture)]);
    assert_eq!([15, 45, 75, 95].map(|x| page[(x, 15)].0), [BLUE, RED, BLUE, WHITE]);
}

#[test]
fn an_svg_is_made_translucent_once_and_may_overflow() {
    let svg =
        |style| format!("<svg width=50 height=50 style='{style}'><rect width=80 height=50 fill='rgb(0 0 255)' />");
    assert_eq!(colors(&svg("opacity: 0.2"), [(25, 25), (70, 25)]), [[204, 204, 255], WHITE]);
    assert_eq!(colors(&svg("overflow: visible"), [(70, 25), (90, 25)]), [BLUE, WHITE]);
}

#[test]
fn svg_text_uses_the_fonts_of_the_document() {
    // A full block is 0.6em wide in Liberation Mono, and 0.71em in the default font.
    let body = "<style>@font-face { font-family: F; src: local('Liberation Mono') }</style>
        <svg width=100 height=100><text y=80 font-size=100 font-family=F fill=blue>█";
    assert_eq!(colors(body, [(55, 50), (65, 50)]), [BLUE, WHITE]);
}

#[test]
fn what_an_svg_lacks_is_named() {
    let body = "<!DOCTYPE html><svg><image href=gone.png /><text>𓀀</text><use href=#lost /></svg>";
    let folder = Folder::with(&[("a.html", body)]);
    folder.run("render a.html -o a.pdf --no-system-fonts").exits(0).says("gone.png").says("U+13000").says("#lost");
}

#[test]
fn a_prefixed_gradient_names_the_side_that_it_starts_from() {
    for start in ["left", "0deg"] {
        let style = format!("background: -webkit-linear-gradient({start}, red 50%, blue 50%)");
        assert_eq!(styled(&style, [(25, 90), (75, 10)]), [RED, BLUE]);
    }
}

#[test]
fn no_background_shows_around_a_curved_border() {
    let page = page_with("<div style='border: 9px solid white; border-radius: 50%'></div>", &[]);
    assert!((10..20).all(|along| page[(along, along)].0 == WHITE));
}

#[test]
fn a_row_casts_a_shadow() {
    let body = "<table cellspacing=0><tr style='box-shadow: 0 10px blue'><td style='padding: 10px'>";
    assert_eq!(colors(body, [(10, 10), (10, 25)]), [WHITE, BLUE]);
}

#[test]
fn perspective_enlarges_what_comes_nearer() {
    let body = "<section style='perspective: 100px; perspective-origin: 0 0'><div style='width: 20px; transform: translateZ(50px)'>";
    assert_eq!(colors(body, [(38, 50), (42, 50)]), [RED, WHITE]);
    let inside = |display| colors(&body.replace("<div", &format!("<span style='display: {display}'><div")), [(38, 50)]);
    assert_eq!([inside("inline"), inside("contents")], [[WHITE], [RED]]);
    assert_eq!(styled("transform: rotate3d(0, 2, 0, 60deg)", [(23, 50), (27, 50)]), [WHITE, RED]);
    let tilted =
        Folder::with(&[("a.html", "<!DOCTYPE html><p style='transform: perspective(900px) rotateY(30deg)'>a")]);
    tilted.run("render a.html -o a.pdf").exits(0).says("sides parallel");
}
