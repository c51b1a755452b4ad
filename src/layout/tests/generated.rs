//! Generated content, lists, and the first line and letter (CSS 2.1 §12, §5.12).

use super::*;

#[test]
fn counters_nest() {
    let html = "<style>div { counter-reset: n } p::before { counter-increment: n; content: counters(n, '.') }</style>";
    assert_eq!(
        set(&format!("{html}<div><p></p><section><div><p></p><p></p></div></section><p></p></div>")).lines(),
        ["1", "1.1", "1.2", "2"]
    );
}

#[test]
fn quotes_follow_the_depth_and_the_language() {
    assert_eq!(set("<p lang=de><q>a <q>b</q></q>").lines(), ["„a ‚b‘“"]);
}

#[test]
fn a_marker_ends_where_its_item_starts() {
    let set = set("<ol start=9 style='margin: 0; padding-left: 60px'><li>a<li><p style='line-height: 40px'>b");
    assert_eq!((set.at("9."), set.at("10.")), ((24.0, 16.0), (12.0, 46.0)));
}

#[test]
fn a_reversed_list_counts_down() {
    assert_eq!(set("<ol reversed style='margin: 0'><li>a<li>b").pages(), ["2. a 1. b"]);
}

#[test]
fn the_first_line_has_its_own_style() {
    assert_eq!(
        set("<style>p::first-line { text-transform: uppercase }</style><p style='width: 84px'>maß ab cd").lines(),
        ["MASS AB", "cd"]
    );
}

#[test]
fn the_first_line_has_a_box_for_its_background() {
    let set = set("<style>p::first-line { background: red }</style><p style='text-indent: 5px'>ab<br>cde");
    let [Fragment::Box(first)] = &set.line_boxes()[0].children[..] else { panic!("the line is not in one box") };
    assert_eq!((rounded(first.rect), set.at("ab")), ([5.0, 0.0, 24.0, 20.0], (5.0, 16.0)));
}

#[test]
fn the_first_letter_takes_its_punctuation() {
    assert_eq!(set("<style>p::first-letter { margin-right: 10px }</style><p>“Abc").at("bc").0, 34.0);
}

#[test]
fn an_initial_letter_stands_on_a_later_baseline() {
    let set = set("<style>p::first-letter { initial-letter: 2 }</style><p>Ab<br>c<br>d");
    assert_eq!((set.at("A").1, set.at("c").0, set.at("d").0), (36.0, set.at("b").0, 0.0));
}

#[test]
fn a_relative_colour_takes_the_channels_of_its_origin() {
    let color = |value| set(&format!("<p style='color: {value}'>a")).texts()[0].1.style.color();
    assert_eq!(color("rgb(from #102030 b calc(g * 2) r / calc(alpha / 5))"), color("#30401033"));
    assert_eq!(color("hsl(from red calc(h + 120) s l)"), color("lime"));
}

#[test]
fn an_inline_list_item_has_its_marker_in_the_line() {
    let items = "<style>li { display: inline list-item }</style><ol style='margin: 0; padding: 0'><li>a <li>b";
    assert_eq!(set(items).lines(), ["1. a 2. b"]);
}

#[test]
fn a_list_takes_only_its_own_kind_of_type() {
    assert_eq!(set("<ol type=disc><li>a</ol><ol type=i><li>b</ol>").pages(), ["1. a i. b"]);
}

#[test]
fn an_element_with_no_box_does_not_count() {
    let style = "<style>i { counter-increment: n } b::before { content: counter(n) }</style>";
    assert_eq!(set(&format!("{style}<i></i><i style='display: contents'></i><b></b>")).lines(), ["1"]);
}

#[test]
fn a_string_takes_the_text_of_a_marker() {
    let style = "<style>@page { margin-top: 20px; @top-left { content: string(m) } } li { string-set: m content(marker) }</style>";
    let list = "<ol start=4 style='margin: 0; list-style: upper-roman inside'><li>a";
    assert_eq!(set(&format!("{style}{list}")).pages(), ["IV. a IV."]);
}

#[test]
fn content_that_cannot_be_shown_gets_a_warning() {
    for rule in [
        "p::before { content: linear-gradient(red, blue) }",
        "p::before { content: element(a) }",
        "@page { margin-top: 20px; @top-left { content: element(a) element(b) } }",
    ] {
        let running = "<div style='position: running(a)'>a</div><div style='position: running(b)'>b</div>";
        assert_eq!(set_with_warnings(&format!("<style>{rule}</style>{running}<p>c")).warnings(), ["unsupported-value"]);
    }
}
