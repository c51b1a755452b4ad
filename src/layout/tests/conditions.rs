//! `@container` (CSS Conditional 5), `@scope` (CSS Cascade 6) and validity (HTML §4.16.3), by the width that they give.

use super::*;

#[track_caller]
fn width(css: &str, html: &str) -> f64 {
    set_tall(&format!("<style>{css}</style>{html}")).rect("x")[2]
}

#[test]
fn a_query_asks_the_nearest_container_that_can_answer() {
    let html = "<div style='container: page / size; height: 50px'><div style='container-type: inline-size; width: 50%; padding: 5px'><p id=x>";
    let holds = |query: &str| width(&format!("@container {query} {{ p {{ width: 7px }} }}"), html) == 7.0;
    for query in [
        "(width = 120px)",
        "(5em < inline-size <= 6em)",
        "page (min-width: 240px)",
        "(height: 50px)",
        "not (width > 200px)",
        "page",
        "none-such (width), (orientation: landscape)",
    ] {
        assert!(holds(query), "{query}");
    }
    for query in
        ["(width > 120px)", "other (width > 0)", "(width < 200px) and (height > 0)", "scroll-state(stuck: top)"]
    {
        assert!(!holds(query), "{query}");
    }
    assert_eq!(
        set_with_warnings("<style>@container (colour) { p { width: 0 } }</style><p>").warnings(),
        ["unsupported-rule"]
    );
}

#[test]
fn containers_of_one_style_and_two_sizes_style_their_children_apart() {
    let css = "div { container-type: inline-size; flex: 1 } p { width: 50cqw } @container (width > 100px) { p { height: 9px } }";
    let set = set(&format!(
        "<style>{css} div + div {{ flex: 2 }}</style><main style='display: flex'><div><p id=a></div><div><p id=b></div>"
    ));
    assert_eq!((set.rect("a"), set.rect("b")), ([0.0, 0.0, 40.0, 0.0], [80.0, 0.0, 80.0, 9.0]));
}

#[test]
fn a_query_may_resize_the_containers_inside_its_own() {
    let css = "div { container-type: inline-size } @container (width > 50px) { div { width: 50% } } p { width: 10cqi }";
    assert_eq!(width(css, "<div><div><div><div><div><p id=x>"), 3.0);
    assert_eq!(width("p { width: 10cqw }", "<p id=x>"), 24.0);
}

#[test]
fn a_pseudo_element_queries_its_own_element_and_any_element_answers_for_its_variables() {
    let css =
        "p { container-type: inline-size } @container (width > 9px) { p::before { content: 'a' } p { display: none } }";
    assert_eq!(set(&format!("<style>{css}</style><p>")).pages(), ["a"]);
    let css = "@container style(--a: b) and (not style(--c)) { p { width: 7px } }";
    assert_eq!((width(css, "<div style='--a: b'><p id=x>"), width(css, "<div style='--a: c'><p id=x>")), (7.0, 240.0));
}

#[test]
fn a_scope_reaches_from_its_root_to_its_limits() {
    let css = "@scope (.a) to (.b) { p { width: 7px } }";
    assert_eq!(width(css, "<div class=a><div><p id=x>"), 7.0);
    for outside in ["<p id=x class=a>", "<div class=a><p id=x class=b>", "<div class=a><div class=b><p id=x>"] {
        assert_eq!(width(css, outside), 240.0, "{outside}");
    }
    assert_eq!(width(css, "<div class=a><div class=b><div class=a><p id=x>"), 7.0);
    assert_eq!(width("@scope (.a) { width: 7px }", "<p id=x class=a>"), 7.0);
    assert_eq!(width("@scope (.a) { :scope > p, & > b { width: 7px } }", "<div class=a><div><p id=x>"), 240.0);
    assert_eq!(width("@scope (.a) { @scope (.b) { p { width: 7px } } }", "<div class=b><div class=a><p id=x>"), 240.0);
    let own = "<style>@scope { p { width: 7px } }</style>";
    assert_eq!(
        (width("", &format!("<div>{own}<p id=x></div>")), width("", &format!("<div>{own}</div><p id=x>"))),
        (7.0, 240.0)
    );
}

#[test]
fn the_nearer_scope_wins_after_specificity() {
    let (css, html) =
        ("@scope (.b) { p { width: 7px } } @scope (.a) { p { width: 8px } }", "<div class=a><div class=b><p id=x>");
    assert_eq!(width(&format!("{css} p {{ width: 9px }}"), html), 7.0);
    assert_eq!(width(&format!("{css} div p {{ width: 9px }}"), html), 9.0);
}

#[test]
fn controls_are_valid_or_invalid_as_they_are_written() {
    let css = "#x { all: unset; display: block; width: 1px } #x:valid { width: 2px } #x:invalid { width: 3px }";
    let cases = [
        ("<input id=x required>", 3.0),
        ("<input id=x required value=a>", 2.0),
        ("<input id=x required disabled>", 1.0),
        ("<input id=x type=email value=a.b>", 3.0),
        ("<input id=x type=number min=1 max=5 value=6>", 3.0),
        ("<input id=x type=number min=1 step=2 value=3>", 2.0),
        ("<input id=x type=radio name=r required><input type=radio name=r checked>", 2.0),
        ("<form id=x><select required><option value=''>a<option>b</select></form>", 3.0),
    ];
    for (html, expected) in cases {
        assert_eq!(set_with_warnings(&format!("<style>{css}</style>{html}")).rect("x")[2], expected, "{html}");
    }
    assert_eq!(
        set_with_warnings("<style>:invalid { color: red }</style><input pattern=a value=b>").warnings(),
        ["unsupported-value"]
    );
}
