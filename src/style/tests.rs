use std::sync::Arc;

use super::*;
use crate::diagnostic::{Diagnostics, Result};
use crate::dom::{Dom, NodeId};
use crate::geom::{Px, Size};
use crate::input::Input;
use crate::options::Options;

struct Styled {
    dom: Dom,
    styles: Styles,
    diagnostics: Arc<Diagnostics>,
}

fn style_with(input: &Input, options: &Options) -> Result<Styled> {
    let diagnostics = Arc::<Diagnostics>::default();
    let dom = input.dom(&options.limits, &diagnostics)?;
    let (cache, resources) = (SheetCache::new(options)?, Arc::new(input.resources(Some(&dom), options)));
    let styles =
        Styles::compute(&dom, Medium::Paper(None), &cache, &crate::font::tests::library(), &resources, &diagnostics)?;
    Ok(Styled { dom, styles, diagnostics })
}

fn styled(html: &str) -> Styled {
    style_with(&Input::from_text("a.html", format!("<!DOCTYPE html>{html}")), &Options::default()).unwrap()
}

impl Styled {
    fn node(&self) -> NodeId {
        self.dom.by_id("x").unwrap()
    }

    /// The style of the element `#x`.
    fn x(&self) -> Style {
        self.styles.get(self.node()).unwrap().clone()
    }

    fn warnings(&self) -> Vec<String> {
        self.diagnostics.to_vec().iter().map(ToString::to_string).collect()
    }
}

/// The style of `<div class=a><p id=x class=b lang=en-GB>` under `css`.
fn under(css: &str) -> Style {
    styled(&format!("<style>{css}</style><div class=a><p id=x class=b lang=en-GB>")).x()
}

fn px(length: &LengthOrAuto) -> f64 {
    length.resolve(Px::whole(100)).unwrap().to_f64()
}

const GREEN: Color = Color::rgb(0, 128, 0);

fn assert_green(sheets: &[&str]) {
    sheets.iter().for_each(|css| assert_eq!(under(css).color(), GREEN, "{css}"));
}

#[test]
fn the_cascade_weighs_importance_layers_specificity_and_order() {
    assert_green(&[
        "#x { color: green } p.b { color: red }",
        "p { color: red } p { color: green }",
        "p { color: green !important } #x { color: red }",
        "p { color: green } @layer a { #x { color: red } }",
        "@layer b, a; @layer a { p { color: green } } @layer b { #x { color: red } }",
        "@layer a { p { color: green !important } } #x { color: red !important }",
        "@layer a { p { color: green } @layer b { #x { color: red } } }",
        "@layer a { p { color: green } } p { color: red } #x { color: revert-layer }",
        "div { color: green } p { color: red } #x { color: revert }",
        "div { color: green } p { color: red; all: unset }",
        ":where(#x) { color: red } p { color: green }",
    ]);
}

#[test]
fn selectors_and_conditions_match() {
    assert_green(&[
        "div:has(> .b) :nth-child(1 of p):not(.c):lang(en):dir(ltr) { color: green }",
        ".a { color: red; > p { color: red; &.b { color: green } } }",
        "p { color: red; @media print { color: green } }",
        "p { & { color: red } color: green }",
        "p:hover, P[LANG|=en] { color: green }",
        "@supports (display: grid) and (not (float: up)) { p { color: green } } @supports (z: y) { p { color: red } }",
        "@namespace h 'http://www.w3.org/1999/xhtml'; @namespace s 'x'; h|p { color: green } s|p { color: red }",
    ]);
}

#[test]
fn errors_are_skipped_as_css_says() {
    assert_green(&[
        "p { color: green; color }",
        "p { color: red; color{;color:maroon}; color: green }",
        "p { color: green; color: red red; color: 'red'; color: red ! x }",
        "p { color: green } p:unknown, p { color: red }",
        "@three-dee { p { color: red } } p { color: green }",
        "p { color: green; font-family: 'open\n color: red; }",
        "p { color: green } ; p { color: red }",
        "@media print { p { color: green",
        "<!-- p { c\\olor: gr\\65 en } -->",
    ]);
}

#[test]
fn variables_inherit_fall_back_and_break_cycles() {
    assert_green(&[
        ".a { --c: 128 } p { color: rgb(0 var(--c) 0) }",
        "p { color: var(--none, var(--other, green)) }",
        "p { --a: var(--b, red); --b: var(--a, red); color: var(--a, green) }",
        "div { color: green } p { --a: 1px; color: red; color: var(--a) }",
        "p { --empty: ; color: var(--empty, red) green }",
        "@property --c { syntax: '*'; inherits: false; initial-value: green } .a { --c: red } p { color: var(--c) }",
    ]);
    assert_eq!(px(under("p { --m: 1px 2em; margin: var(--m); margin-top: 5px }").margin_left()), 32.0);
}

#[test]
fn doubling_variables_pass_a_limit() {
    let doubling: String = (0..40).map(|n| format!("--v{}: var(--v{n}) var(--v{n});", n + 1)).collect();
    let input = Input::html(format!("<p style='--v0: a; {doubling}'>"));
    assert!(style_with(&input, &Options::default()).err().unwrap().to_string().contains("variable-expansion"));
}

#[test]
fn relative_units_use_the_right_font() {
    let style = under(
        "html { font: 10px/15px serif } .a { font-size: 20px } p { font: 2em/1.5em serif; margin: 1em 1rem 1lh 1rlh }",
    );
    assert_eq!((style.font_size(), style.line_height()), (Px::whole(40), LineHeight::Length(Px::whole(60))));
    let margin = style.margin();
    assert_eq!([margin.top, margin.right, margin.bottom, margin.left].map(px), [40.0, 10.0, 60.0, 15.0]);
    assert_eq!(px(under("p { margin: clamp(1px, 50% - 2em, 38.1mm) }").margin_top()), 18.0);
    assert_eq!(px(under("@page { size: 300px; margin: 50px } p { margin: 10vw }").margin_top()), 20.0);
    assert_eq!(styled("<code id=x>").x().font_size(), Px::whole(13));
}

#[test]
fn lengths_are_exact_unless_rounded_like_a_browser() {
    let margin = |round_metrics| {
        let options = Options { round_metrics, ..Options::default() };
        px(style_with(&Input::html("<p id=x style='margin: 0.1px'>"), &options).unwrap().x().margin_top())
    };
    assert_eq!([margin(false), margin(true)], [0.1, 6.0 / 64.0]);
}

#[test]
fn shorthands_set_what_they_name_and_reset_the_rest() {
    let style = under(
        "p { font-weight: bold; font: italic small-caps 12pt Arial, serif; border: red thick dashed; border-left: none }",
    );
    assert_eq!((style.font_weight(), style.font_style()), (400, FontStyle::Italic));
    assert_eq!((style.border_width().top, style.border_width().left), (Px::whole(5), Px::ZERO));
    let style = under("p { flex: 2; columns: auto 3; list-style: none inside; white-space: pre; grid-area: a / 2 }");
    assert_eq!(
        (style.flex_grow(), style.column_count(), style.list_style_type()),
        (2.0, Some(3), &ListStyleType::None)
    );
    assert_eq!(
        (style.text_wrap_mode(), style.grid_row_end()),
        (TextWrapMode::Nowrap, &GridLine::NamedLine("a".into(), 0))
    );
    let style = under("p { background: url(a.png) right 5px / cover no-repeat, green }");
    assert_eq!((style.background_color(), style.background_layers().count()), (GREEN, 1));
}

#[test]
fn logical_properties_follow_the_direction() {
    let style = under("p { margin-right: 9px; margin-inline: 1px 2px; direction: rtl }");
    assert_eq!([px(style.margin_right()), px(style.margin_left())], [1.0, 2.0]);
}

#[test]
fn floats_absolutes_and_items_become_blocks() {
    for css in ["p { float: left }", "p { position: absolute }", ".a { display: flex }"] {
        assert_eq!(under(&format!("p {{ display: inline-table }} {css}")).display(), Display::Table);
    }
}

#[test]
fn attributes_give_hints_that_any_rule_overrides() {
    let table = "<table cellpadding=4 border><tr><td id=x bgcolor=chucknorris width='50%' align=right>";
    let cell = styled(table).x();
    assert_eq!((cell.background_color(), cell.text_align()), (Color::rgb(0xc0, 0, 0), TextAlign::LegacyRight));
    assert_eq!((cell.padding_top().resolve(Px::ZERO), cell.border_width().top), (Px::whole(4), Px::ONE));
    assert!(styled(&format!("<style>@layer a {{ * {{ width: auto }} }}</style>{table}")).x().width().is_auto());
}

#[test]
fn unitless_lengths_are_a_quirk_of_some_properties() {
    let style =
        style_with(&Input::html("<p id=x style='margin: 5; border: 5 solid'>"), &Options::default()).unwrap().x();
    assert_eq!((px(style.margin_top()), style.border_width().top), (5.0, Px::ZERO));
    assert_eq!(px(under("p { margin: 5 }").margin_top()), 16.0);
}

#[test]
fn a_long_table_has_few_styles() {
    let rows = "<tr><td>a<td class=n style='color: red'>b".repeat(500);
    let document =
        styled(&format!("<style>tr:nth-child(even) {{ color: gray }} *::before {{ margin: 0 }}</style><table>{rows}"));
    assert_eq!(document.styles.entries.len(), ["html", "head", "body", "table", "tbody"].len() + 2 * 3);
}

#[test]
fn attr_is_not_shared_between_elements() {
    let document = styled("<style>p::after { content: attr(title) }</style><p title=a><p title=b id=x>");
    let after = document.styles.pseudo(document.node(), Pseudo::After).unwrap();
    assert!(matches!(after.content().items(), Some([ContentItem::Text(text)]) if &**text == "b"));
}

#[test]
fn sheets_and_variables_reach_inside_inline_svg() {
    let css = "html { --c: red } .chart rect { fill: var(--c); stroke-dasharray: 1 2; margin: 0 }";
    let document = styled(&format!(
        "<style>{css}</style><svg id=x class=chart><rect stroke='var(--c)' style='opacity: .5'/></svg>"
    ));
    let xml = document.styles.svg_source(&document.dom, document.node(), &document.x());
    assert!(xml.contains(r#"<rect style="fill:red;stroke-dasharray:1 2;opacity: .5" stroke="red">"#), "{xml}");
}

#[test]
fn only_what_would_have_shown_is_warned_of() {
    let css = "p { cursor: pointer; -moz-x: 1; display: -moz-box }\nb { offset: 1px }\np {  float: up; offset: 2px }";
    assert_eq!(
        styled(&format!("\n<style>{css}</style><p><p class=b>")).warnings(),
        [
            "a.html:4:6: warning[unsupported-value]: `float: up` is invalid or not supported, so it is ignored",
            "a.html:4:17: warning[unsupported-property]: the property `offset` is not supported, so it is ignored",
        ]
    );
}

#[test]
fn what_would_change_the_page_is_never_ignored_quietly() {
    let warns = |css: &str| !styled(&format!("<p style='{css}'>")).warnings().is_empty();
    for css in [
        "animation: fade 1s forwards",
        "content-visibility: hidden",
        "image-orientation: none",
        "-prince-float-defer-page: 1",
        "-webkit-box-reflect: below",
        "background: -webkit-cross-fade(none, none, 50%)",
    ] {
        assert!(warns(css), "{css}");
    }
    for css in [
        "animation: spin 1s infinite",
        "-webkit-tap-highlight-color: red; -webkit-font-smoothing: antialiased; -ms-flex: 1",
        "background-image: -webkit-gradient(linear); background: linear-gradient(red, blue)",
    ] {
        assert!(!warns(css), "{css}");
    }
}

#[test]
fn the_default_sheets_have_no_faults() {
    for text in [
        include_str!("html.css"),
        include_str!("quirks.css"),
        include_str!("counters.css"),
        include_str!("../input/markdown.css"),
    ] {
        let source = crate::diagnostic::SourceFile { name: String::new(), text: text.into() };
        let sheet = crate::css::sheet::StyleSheet::parse(Arc::new(source), Default::default());
        sheet.style_rules.iter().for_each(|rule| assert!(rule.block.problems.is_empty(), "{:?}", rule.block.problems));
        assert!(!sheet.at_rules.iter().any(|(_, rule)| matches!(rule, crate::css::sheet::AtRule::Dropped(_))));
    }
}

#[test]
fn imports_come_first_and_may_be_circular() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text: &[u8]| std::fs::write(folder.path().join(name), text).unwrap();
    write("a.css", b"@import 'b.css'; @import 'screen.css' screen; p { color: green } @import 'late.css';");
    write("b.css", b"@charset \"latin1\"; @import 'a.css';\n .\xE9 { margin: 3px } p { color: red }");
    let input = Input::from_text(folder.path().join("a.html"), "<link rel=StyleSheet href=a.css><p id=x class=é>");
    let document = style_with(&input, &Options::default()).unwrap();
    assert_eq!((document.x().color(), px(document.x().margin_top())), (GREEN, 3.0));
    assert!(matches!(&document.warnings()[..], [late] if late.contains("late.css")));
}

#[test]
fn a_value_is_traced_to_its_declaration() {
    let document =
        styled("<style>\ndiv  {  font: 12pt/1.5  serif }\np { line-height: inherit }</style><div><p><b id=x>");
    let find = |property| document.styles.declaration(&document.dom, document.node(), None, property);
    let declared = find("line-height").unwrap();
    assert_eq!((declared.location.to_string(), &*declared.text), ("a.html:2:9".into(), "font: 12pt/1.5 serif"));
    assert_eq!(declared.selector.as_deref(), Some("div"));
    assert!(find("font-weight").unwrap().is_default && find("margin-top").is_none());
}

#[test]
fn pages_cascade_by_their_selectors() {
    let document = styled(
        "<style>@page :first { margin-top: 1px } @page { margin: 2px; @top-right { content: 'a' } }
         @page wide { size: landscape } @page :nth(2n + 3):left { @top-right { content: none } }</style>",
    );
    let page = |index, name: Option<&str>| {
        document.styles.page(PageQuery { name: name.map(Name::from), index, is_left: true, ..PageQuery::default() })
    };
    assert_eq!([0, 1].map(|index| px(page(index, None).style.margin_top())), [1.0, 2.0]);
    assert_eq!(page(1, Some("wide")).size, Size::new(Px::from_mm(297.0), Px::from_mm(210.0)));
    assert_eq!([0, 2, 3].map(|index| page(index, None).margin_boxes.len()), [1, 0, 1]);
    assert_eq!(page(0, None).margin_boxes[0].1.text_align(), TextAlign::Right);
}

#[test]
fn counter_styles_write_numbers() {
    let document = styled(
        "<style>@counter-style note { system: symbolic; symbols: '*' '†'; suffix: ') ' } @counter-style loop { system: extends loop; pad: 3 '0' }</style>",
    );
    let cases = [
        ("upper-roman", 1994, "MCMXCIV. "),
        ("lower-roman", 4000, "4000. "),
        ("lower-alpha", 28, "ab. "),
        ("lower-alpha", 0, "0. "),
        ("decimal-leading-zero", 7, "07. "),
        ("armenian", 1988, "ՌՋՁԸ. "),
        ("georgian", 10_008, "ჵჱ. "),
        ("hebrew", 15, "טו. "),
        ("thai", 20, "๒๐. "),
        ("simp-chinese-informal", 1011, "一千零一十一、"),
        ("japanese-informal", 1011, "千十一、"),
        ("disc", -3, "• "),
        ("note", 4, "††) "),
        ("loop", -4, "-04. "),
        ("unknown", 4, "4. "),
    ];
    for (name, value, marker) in cases {
        assert_eq!(document.styles.counter_style(&ListStyleType::Named(name.into())).marker(value), marker);
    }
}

#[test]
fn a_border_like_that_of_hr_is_pale() {
    let red = |html| styled(html).x().border_top_color().r;
    assert_eq!([red("<hr id=x>"), red("<p id=x style='border: inset; color: gray'>")], [238; 2]);
    assert_eq!(red("<hr id=x style='border-style: solid'>"), 128);
}

#[test]
fn an_image_set_gives_its_readable_option_at_1x() {
    let style = under("p { list-style-image: image-set('a#1' 2x, 'a#2' type('image/avif'), url(a#3) 96dpi) }");
    assert!(matches!(style.list_style_image(), Some(ImageValue::Url(url)) if &*url.fragment == "3"));
    assert_eq!(styled("<p id=x style='background: image-set(url(a) 2x)'>").warnings().len(), 1);
}

#[test]
fn a_fieldset_disables_the_controls_outside_its_first_legend() {
    let is_disabled = |body| styled(&format!("<style>:disabled {{ order: 1 }}</style>{body}")).x().order() == 1;
    assert!(is_disabled("<fieldset disabled><p><input id=x>"));
    assert!(!is_disabled("<fieldset disabled><legend><input id=x>"));
    assert!(is_disabled("<fieldset disabled><legend></legend><legend><input id=x>"));
}

#[test]
fn a_radio_group_is_one_name_in_one_form() {
    let is_invalid = |others| {
        let source = format!("<style>:invalid {{ order: 1 }}</style><input id=x type=radio name=a required>{others}");
        styled(&source).x().order() == 1
    };
    assert!(!is_invalid("<input type=radio name=a checked>"));
    assert!(is_invalid("<form><input type=radio name=a checked></form><input type=checkbox name=a checked>"));
}
