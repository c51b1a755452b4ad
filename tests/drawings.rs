//! SVG images and frames: what they show, and what they may cost.

mod support;

use support::Folder;

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const WHITE: [u8; 3] = [255; 3];

/// A page of 100px by 100px.
fn folder(body: &str, files: &[(&str, &str)]) -> Folder {
    let style = "@page { size: 100px 100px; margin: 0 } body { margin: 0 } svg, img, iframe, object { display: block; border: 0 }";
    Folder::with(&[&[("a.html", &*format!("<!DOCTYPE html><style>{style}</style>{body}"))], files].concat())
}

fn rendered(body: &str, files: &[(&str, &str)]) -> Folder {
    let folder = folder(body, files);
    folder.run("render a.html -o . -f png,pdf,svg --strict --no-system-fonts").exits(0);
    folder
}

fn colors<const N: usize>(folder: &Folder, points: [(u32, u32); N]) -> [[u8; 3]; N] {
    let page = image::open(folder.path("a.png")).unwrap().to_rgb8();
    points.map(|point| page[point].0)
}

fn file(content: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100">{content}</svg>"#)
}

fn as_image(content: &str) -> Folder {
    rendered("<img src=i.svg>", &[("i.svg", &file(content))])
}

#[test]
fn a_file_is_styled_by_the_whole_cascade() {
    let content = r#"<style>:root { --ink: light-dark(blue, red) } @media print { g > :nth-child(2) { fill: var(--ink);
        transform: translateX(2rem) } }</style><g><desc/><rect width="20" height="20"/></g>"#;
    assert_eq!(colors(&as_image(content), [(10, 10), (42, 10)]), [WHITE, BLUE]);
}

#[test]
fn a_stroke_heeds_vector_effect_and_path_length() {
    let content = r#"<path d="M0 2H10" transform="scale(10)" stroke="red" stroke-width="4" vector-effect="non-scaling-stroke"/>
        <path d="M0 60H100" pathLength="2" stroke-dasharray="1" stroke="blue" stroke-width="4"/>"#;
    assert_eq!(colors(&as_image(content), [(50, 21), (50, 25), (45, 60), (55, 60)]), [RED, WHITE, BLUE, WHITE]);
}

#[test]
fn a_fragment_picks_a_view_and_a_target() {
    let content = r#"<style>:target { fill: red }</style><view id="v" viewBox="0 0 10 10"/><rect id="r" width="10" height="10" fill="blue"/>"#;
    let shown = |fragment| {
        colors(&rendered(&format!("<img src=i.svg#{fragment}>"), &[("i.svg", &file(content))]), [(5, 5), (90, 90)])
    };
    assert_eq!([shown("v"), shown("r")], [[BLUE, BLUE], [RED, WHITE]]);
}

#[test]
fn a_foreign_object_is_laid_out_in_place_of_its_fallback() {
    let content = r#"<switch><foreignObject x="50" width="50" height="100" requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility">
        <div xmlns="http://www.w3.org/1999/xhtml" style="display: flex; height: 100%; align-items: end"><p style="margin: 0; flex: 1; height: 20px; background: blue"/></div>
        </foreignObject><rect width="100" height="100" fill="red"/></switch>"#;
    assert_eq!(colors(&as_image(content), [(75, 90), (75, 70), (25, 90)]), [BLUE, WHITE, WHITE]);
}

#[test]
fn a_foreign_object_does_not_paint_the_background_of_its_document() {
    let body = "<body style='background: red'><svg width=100 height=100><rect width=50 height=50 fill=blue />
        <foreignObject width=100 height=100><p></p></foreignObject></svg>";
    assert_eq!(colors(&rendered(body, &[]), [(25, 25), (75, 25)]), [BLUE, RED]);
}

#[test]
fn required_features_are_always_there() {
    let content = r#"<switch><g requiredFeatures="http://www.w3.org/TR/SVG11/feature#Extensibility"/><rect width="99" height="99"/></switch>"#;
    assert_eq!(colors(&as_image(content), [(50, 50)]), [WHITE]);
}

#[test]
fn text_shares_the_font_of_the_page_and_links_work() {
    let folder =
        rendered("a<svg width=90 height=50><a href=https://example.com/><text y=20>inside</text></a></svg>", &[]);
    let pdf = lopdf::Document::load(folder.path("a.pdf")).unwrap();
    let fonts = pdf.objects.values().filter_map(|object| object.as_dict().ok()).filter(|found| found.has_type(b"Font"));
    assert_eq!(fonts.count(), 1);
    assert!(folder.read("a.pdf").contains("https://example.com/") && folder.read("a.svg").contains(">inside</text>"));
}

#[test]
fn a_filter_is_as_sharp_as_the_page_however_small_its_units() {
    let body = "<svg width=100 height=100 viewBox='0 0 1 1'><filter id=f><feOffset dx=.1 /></filter>
        <rect width=.4 height=1 fill=blue filter=url(#f) /></svg>";
    assert_eq!(colors(&rendered(body, &[]), [(8, 50), (11, 50)]), [WHITE, BLUE]);
}

#[test]
fn a_box_takes_a_clip_path_and_a_mask_of_the_page() {
    let definitions =
        "<svg width=0 height=0><clipPath id=c clipPathUnits=objectBoundingBox><rect width=.5 height=1 /></clipPath>
        <mask id=m><rect width=50 height=99 fill=white /></mask></svg>";
    for style in ["clip-path: url(#c)", "mask: url(#m)"] {
        let body = format!("<div style='height: 50px; background: red; {style}'></div>{definitions}");
        assert_eq!(colors(&rendered(&body, &[]), [(45, 25), (55, 25)]), [RED, WHITE], "{style}");
    }
}

#[test]
fn a_frame_is_a_viewport_for_its_document() {
    let inner =
        "<!DOCTYPE html><div style='position: fixed; top: 0; right: 0; width: 50vw; height: 200%; background: blue'>";
    for body in ["<iframe src=b.html width=80 height=40></iframe>", "<object data=b.html width=80 height=40></object>"]
    {
        assert_eq!(colors(&rendered(body, &[("b.html", inner)]), [(35, 20), (45, 20), (45, 45)]), [WHITE, BLUE, WHITE]);
    }
}

#[test]
fn a_frame_reads_nothing_beyond_the_root_and_may_show_itself() {
    let frames = "<!DOCTYPE html><iframe src=../secret.html></iframe><iframe src=a.html></iframe>";
    let folder = Folder::with(&[("site/a.html", frames), ("secret.html", "Hidden")]);
    folder.run("render site/a.html --root site -o a.svg").exits(0).says("secret.html").says("nest more than 8 deep");
    assert!(!folder.read("a.svg").contains("Hidden"));
}

#[test]
fn a_cycle_is_named_and_the_rest_is_drawn() {
    let ring = |make: fn(usize, usize) -> String| (0..3).map(|own| make(own, (own + 1) % 3)).collect::<String>();
    let cycles = [
        ring(|own, next| format!("<mask id=c{own}><rect width=9 height=9 mask=url(#c{next}) /></mask>"))
            + "<rect width=9 height=9 mask=url(#c0) />",
        ring(|own, next| {
            format!(
                "<pattern id=c{own} width=1 height=1><rect width=9 height=9 style='fill: url(#c{next})' /></pattern>"
            )
        }) + "<rect width=9 height=9 fill=url(#c0) />",
        ring(|own, next| format!("<linearGradient id=c{own} href=#c{next} />"))
            + "<linearGradient id=a href=#c0 /><rect width=9 height=9 fill=url(#a) />",
        ring(|own, next| format!("<g id=c{own}><use href=#c{next} /></g>")),
    ];
    for cycle in cycles {
        let folder =
            folder(&format!("<svg width=100 height=100>{cycle}<rect x=50 width=50 height=50 fill=blue /></svg>"), &[]);
        folder.run("render a.html -o a.png").exits(0).says("leads back to itself");
        assert_eq!(colors(&folder, [(75, 25)]), [BLUE]);
    }
}

#[test]
fn what_would_cost_too_much_is_refused_by_the_name_of_its_limit() {
    let level = |own: usize| {
        format!(
            r##"<pattern id="p{}" width="1" height="1">{}</pattern>"##,
            own + 1,
            format!(r##"<rect width="9" height="9" fill="url(#p{own})"/>"##).repeat(4)
        )
    };
    let patterns = (0..14).map(level).collect::<String>() + r##"<rect width="9" height="9" fill="url(#p14)"/>"##;
    let blurs = format!(
        r##"<filter id="f">{}</filter><rect width="99" height="99" filter="url(#f)"/>"##,
        r#"<feGaussianBlur stdDeviation="1"/>"#.repeat(9000)
    );
    let groups = "<g>".repeat(100_000) + &"</g>".repeat(100_000);
    for (content, limit) in [(patterns, "svg-elements"), (blurs, "filter-work"), (groups, "nesting")] {
        let folder = folder("<img src=i.svg>", &[("i.svg", &file(&content))]);
        folder.run("render a.html -o a.pdf").exits(1).says(&format!("--limit {limit}=N"));
    }
    let folder = folder("<img src=i.png>", &[]);
    image::RgbaImage::new(20, 20).save(folder.path("i.png")).unwrap();
    folder.run("render a.html -o a.pdf --limit image-memory=1599").exits(1).says("image-memory");
    folder.run("render a.html -o a.pdf --limit image-memory=1600").exits(0);
}

#[test]
fn a_filter_over_a_vast_region_is_refused_before_its_bitmap_is_made() {
    for primitive in ["<feFlood/>", r#"<feTurbulence baseFrequency="0.1"/>"#] {
        let content =
            format!(r##"<filter id="f">{primitive}</filter><rect width="90" height="1e9" filter="url(#f)"/>"##);
        let folder = folder("<img src=i.svg>", &[("i.svg", &file(&content))]);
        folder.run("render a.html -o a.pdf").exits(1).says("--limit filter-work=N");
    }
}

#[test]
fn shapes_that_reach_far_beyond_the_page_are_drawn() {
    let content = r#"<path d="M10 -1e9H30V40H10Z" fill="red"/><path d="M60 40V-1e9" stroke="blue" stroke-width="10"/>
        <path d="M0 60C1e9 60 1e9 1e9 0 1e9Z" fill="blue"/>"#;
    let points = [(20, 20), (35, 20), (60, 20), (70, 20), (50, 55), (50, 65)];
    assert_eq!(colors(&as_image(content), points), [RED, WHITE, BLUE, WHITE, WHITE, BLUE]);
    let disc = r#"<circle r="1e38" fill="red" stroke="blue" stroke-dasharray="9"/>"#;
    assert_eq!(colors(&as_image(disc), [(50, 50)]), [RED]);
}

#[test]
fn what_is_out_of_range_is_left_undrawn_with_a_warning() {
    for (content, warning) in [
        (r#"<path d="M0 0A5 1 0 0 1 1e38 0"/>"#, "a path with an arc is too large"),
        (r#"<path d="M9 9L90 -1e9L50 90Z" filter="blur(1px)"/>"#, "a filter cannot be applied"),
        (
            r#"<path d="M0 9L90 50" stroke="red" stroke-dasharray="1e-5" filter="blur(1px)"/>"#,
            "a filter cannot be applied",
        ),
        (
            r##"<filter id="f"><feTurbulence baseFrequency="1e39"/></filter><rect width="9" height="9" filter="url(#f)"/>"##,
            "out of range",
        ),
    ] {
        let folder = folder("<img src=i.svg>", &[("i.svg", &file(content))]);
        folder.run("render a.html -o a.png").exits(0).says(warning);
    }
}

#[test]
fn a_gradient_that_repeats_too_often_gets_a_warning() {
    let css = "<div style='height: 9px; width: 2000px; background: repeating-linear-gradient(90deg, red, blue 4px)'>";
    let svg = "<svg width=2000 height=9><linearGradient id=g x2=0.002 spreadMethod=repeat><stop stop-color=red />\
        <stop offset=1 /></linearGradient><rect width=2000 height=9 fill=url(#g) /></svg>";
    for body in [css, svg] {
        folder(body, &[]).run("render a.html -o a.pdf --no-system-fonts").says("repeats over 400 times");
    }
}

#[test]
fn a_foreign_object_is_masked() {
    let body = "<svg width=100 height=100><mask id=m><rect width=10 height=10 fill=white /></mask>\
        <foreignObject width=100 height=100 mask=url(#m)><div style='height: 100px; background: red'></div></foreignObject></svg>";
    assert_eq!(colors(&rendered(body, &[]), [(5, 5), (50, 50)]), [RED, WHITE]);
}
