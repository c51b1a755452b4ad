//! What holds for any document, tried on seeded random ones.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;
use crate::geom::Px;

/// Each `@` becomes a word that stands nowhere else.
const LEAVES: &[&str] = &[
    "@ ",
    "@ @ @ @ @ @ @ ",
    "@<br>@<br>@<br>@ ",
    "<img style='align-self: start'> ",
    "<img style='display: block; align-self: start'>",
    "<b>@ <i style='vertical-align: 3px'>@</i></b> ",
];

const BOXES: &[&str] = &[
    "",
    "",
    "margin: 7px",
    "padding: 3px; border: 1px solid",
    "float: left; width: 45%",
    "float: right",
    "clear: both",
    "display: flow-root",
    "display: table",
    "display: table; border-collapse: collapse",
    "display: table-row",
    "display: table-cell; vertical-align: middle",
    "display: table-caption",
    "display: flex",
    "display: flex; flex-wrap: wrap; gap: 4px",
    "display: flex; flex-direction: column",
    "display: flex; align-items: center",
    "display: grid; grid-template-columns: 1fr 1fr",
    "grid-row: span 2",
    "columns: 2",
    "columns: 2; column-fill: auto",
    "column-span: all",
    "display: list-item; list-style: none",
    "display: inline",
    "display: inline-block",
    "display: inline-flex",
    "display: contents",
    "break-inside: avoid",
    "break-before: page",
    "break-after: avoid",
    "break-before: column",
    "height: 30px",
    "min-height: 150px",
    "max-height: 50px",
    "position: relative",
    "position: absolute",
    "box-decoration-break: clone; padding: 4px",
    "orphans: 3; widows: 3",
    "direction: rtl",
    "display: flex; justify-content: center; flex-wrap: wrap-reverse",
    "display: flex; flex-flow: column wrap; align-items: flex-end",
    "display: flex; align-items: baseline",
    "display: grid; grid-auto-flow: column; place-items: center",
    "display: grid; grid-template: subgrid / subgrid; grid-column: span 2",
    "align-self: end; justify-self: center",
    "margin: auto",
];

/// What cannot be broken or is placed apart from the flow, and so may pass the page's end.
const MONOLITHS: &[&str] = &[
    "position: absolute; bottom: 0",
    "position: absolute; top: 70px",
    "position: relative",
    "float: footnote",
    "float: footnote; float-reference: column",
    "float: top",
    "float: bottom; column-span: all",
    "float: sidenote",
    "line-snap: baseline; block-step: 30px",
    "margin-top: -30px",
    "width: 0",
    "height: 120px; align-content: center",
    "display: flex; height: 40px; align-items: center",
    "display: flex; flex-direction: column-reverse",
    "display: grid; height: 130px; align-content: end",
    "transform: rotate(5deg)",
    "transform: translateY(30px)",
    "writing-mode: vertical-rl",
    "writing-mode: vertical-lr",
    "writing-mode: sideways-lr",
    "writing-mode: horizontal-tb",
    "contain: size; height: 40px",
    "display: ruby",
    "display: ruby-text",
];

const ROOTS: &[&str] = &["", "", "", "writing-mode: vertical-rl", "writing-mode: vertical-lr"];

fn trees(styles: Vec<&'static str>) -> impl Strategy<Value = String> {
    let tree = select(LEAVES).prop_map(String::from).prop_recursive(5, 60, 5, move |inner| {
        (select(styles.clone()), prop::collection::vec(inner, 0..5))
            .prop_map(|(style, children)| format!("<div style='{style}'>{}</div>", children.concat()))
    });
    prop::collection::vec(tree, 1..4).prop_map(|trees| trees.concat())
}

/// The document with its words filled in, and those words.
fn paginate(tree: &str, height: u32) -> (Set, Vec<String>) {
    let words: Vec<String> = (0..tree.matches('@').count()).map(|number| format!("w{number}")).collect();
    let html: String = tree
        .split('@')
        .zip(words.iter().map(String::as_str).chain([""]))
        .flat_map(|(markup, word)| [markup, word])
        .collect();
    (set_with_warnings(&format!("<style>@page {{ size: 240px {height}px }}</style>{html}")), words)
}

fn inline_trees() -> impl Strategy<Value = String> {
    let align =
        select(&["baseline", "sub", "super", "top", "bottom", "middle", "text-top", "text-bottom", "7px", "-40%"][..]);
    let style = (5..50, select(&["normal", "0", "0.7", "2", "33px"][..]), align).prop_map(|(size, height, align)| {
        format!("font-size: {size}px; line-height: {height}; vertical-align: {align}")
    });
    let leaf = prop_oneof![Just("ab ".to_string()), style.clone().prop_map(|style| format!("<img style='{style}'>"))];
    leaf.prop_recursive(4, 20, 4, move |inner| {
        (style.clone(), prop::collection::vec(inner, 0..4))
            .prop_map(|(style, children)| format!("<span style='{style}'>{}</span>", children.concat()))
    })
}

/// `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make this a fuzzer.
pub fn config() -> ProptestConfig {
    let given = ProptestConfig::default();
    let rng_seed = if given.rng_seed == RngSeed::Random { RngSeed::Fixed(10) } else { given.rng_seed };
    ProptestConfig { rng_seed, failure_persistence: None, ..given }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn every_word_is_placed_exactly_once(tree in trees([BOXES, MONOLITHS].concat()), root in select(ROOTS), height in 10..300u32) {
        let (set, mut words) = paginate(&format!("<style>html {{ {root} }}</style>{tree}"), height);
        let mut placed: Vec<String> = set.pages().iter().flat_map(|page| page.split(' ')).filter(|word| word.starts_with('w')).map(String::from).collect();
        placed.sort();
        words.sort();
        prop_assert_eq!(placed, words);
    }

    #[test]
    fn no_line_is_cut_by_the_end_of_a_page(tree in trees(BOXES.to_vec()), height in 100..300u32) {
        let mut lowest = Px::ZERO;
        paginate(&tree, height).0.walk(|_, fragment, origin| if let Fragment::Line(line) = fragment { lowest = lowest.max(origin.y + line.rect.height) });
        prop_assert!(lowest.to_f64() < f64::from(height) + 0.1, "a line ends at {lowest}");
    }

    #[test]
    fn a_line_box_is_just_tall_enough_for_its_inline_boxes(html in inline_trees()) {
        for line in set_tall(&format!("<p style='margin: 500px 0'>x{html}")).line_boxes() {
            prop_assert!(line.records.iter().all(|record| record.box_top() >= Px::ZERO && record.box_bottom() <= line.rect.height));
            prop_assert_eq!(line.records[line.top as usize].box_top(), Px::ZERO);
            prop_assert_eq!(line.records[line.bottom as usize].box_bottom(), line.rect.height);
        }
    }
}
