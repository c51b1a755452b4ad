use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::parse::{Mode, ParseContext, Unscoped};
use super::values::Color;
use super::write::ValueWriter;
use super::*;
use crate::engine::Engine;
use crate::export::Format;
use crate::input::Input;
use crate::limits::Limits;
use crate::options::Options;
use crate::testing::{edited, edits, seeded};

/// Pieces of values, divided by `|`. Most are valid for some property, and some are extreme.
const PIECES: &str = "0|1|2|-1|0.5|1e9|1e39|-1e39|0px|1px|7px|-30px|60px|900px|1e9px|-1e9px|1e30px|0.001px|50%|100%|1e9%|-50%|3em|2lh|40vw|45deg|1fr|\
    calc(50% - 9px)|calc(1px / 0)|calc(0 / 0)|min(1px, 10%)|auto|none|normal|inherit|unset|red|#0008|oklch(70% 0.4 20)|color-mix(in lab, red, blue)|\
    solid|dotted|double|groove|wavy|left|right|both|center|top|bottom|middle|super|justify|baseline|stretch|end|space-between|wrap|column|row-reverse|\
    block|inline|inline-block|list-item|contents|flex|inline-flex|grid|table|table-row|table-cell|table-column|table-caption|table-header-group|\
    table-footer-group|ruby|ruby-text|absolute|fixed|relative|running(a)|footnote|hidden|collapse|avoid|page|all|clone|rtl|bidi-override|pre|\
    break-all|anywhere|balance|pretty|ellipsis|underline|uppercase|small-caps|inside|trim-both|min-content|max-content|border-box|round|space|dot|\
    a|'a b'|'é'|span 2|repeat(3, 1fr)|repeat(auto-fill, 1px)|minmax(0, 1fr)|rotate(9deg)|scale(0)|rect(0, 9px, 9px, 0)|linear-gradient(red, blue)|\
    repeating-radial-gradient(red, blue 1px)|counter(page)|counters(a, '.', lower-roman)|leader('.')|open-quote|element(a)|string(a)|\
    target-counter('#a', page)|var(--a, 1px)|vertical-rl|sideways-lr|sticky|-webkit-box|scroll|\
    rgb(from red b g calc(r / 0))|1px 1px 3px|,|/";

fn pieces() -> impl Strategy<Value = String> {
    prop::collection::vec(select(PIECES.split('|').collect::<Vec<_>>()), 1..5).prop_map(|pieces| pieces.join(" "))
}

fn parse(property: &Property, text: &str) -> Option<parse::shorthand::Longhands> {
    ParseContext::new(Mode::default(), &Unscoped).read(text, |input| property.parse(input))
}

/// Declarations that are all valid, with the properties that shape the box tree most often.
fn declarations() -> impl Strategy<Value = String> {
    let structural =
        ["display", "display", "position", "float", "width", "height", "margin", "padding", "columns", "content"];
    let property =
        prop_oneof![select(Property::all()), select(structural.map(|name| Property::named(name).unwrap()).to_vec())];
    let declaration = (property, any::<Index>()).prop_map(|(property, choice)| {
        let valid: Vec<_> =
            PIECES.split('|').filter(|piece| parse(property, piece).is_some()).chain(["initial"]).collect();
        format!("{}: {};", property.name, choice.get(&valid))
    });
    prop::collection::vec(declaration, 0..5).prop_map(|declarations| declarations.concat())
}

/// Any failure but that of a limit, or of a page with no room, is a fault. The engine turns a panic into an error.
fn assert_renders(name: &str, text: &str) {
    // With `--nocapture` this shows the case that never ends.
    println!("{text}");
    let limits = Limits { pages: 60, time: std::time::Duration::from_secs(2), ..Limits::default() };
    let engine = Engine::new(Options { system_fonts: false, limits, ..Options::default() }).unwrap();
    let exported = engine.lay_out(&Input::from_text(name, text)).and_then(|document| {
        [Format::Pdf, Format::Svg, Format::Json]
            .into_iter()
            .try_for_each(|format| document.export(format, &Default::default()).map(drop))
    });
    assert!(exported.as_ref().err().is_none_or(|error| matches!(error.code(), "limit" | "page")), "{exported:?}");
}

const SHEET: &str = "@import url(a.css) layer(a) supports(display: grid) print; @namespace s 'x'; @layer a.b, c;
    @font-face { font-family: F; src: local(Arial), url(f.woff) format('woff'); unicode-range: U+0-7F; font-weight: 1 900; size-adjust: 90% }
    @counter-style c { system: additive; additive-symbols: 5 v, 1 i; range: 1 99; pad: 3 '0'; negative: '(' ')'; fallback: c }
    @property --a { syntax: '*'; inherits: false; initial-value: 2px }
    @page a:nth(2n + 1):left { size: 200px 300px; @top-left { content: counter(page, c) } }
    @media (10px < width <= 900px) and (not (hover)) { p:is(.a, [b^='c' i]):has(> b):nth-child(1 of p) { & > b { --b: var(--a); margin: calc(var(--b) * 2) !important } } }
    @supports selector(a) or (a: b) { li::marker, p::first-letter { font: italic 9px/2 F, serif; list-style: c; background: url(a) 0 0 / 1px, rgb(1 2 3 / 50%) } }";

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn a_value_is_read_or_refused_and_gives_only_its_own_longhands(property in select(Property::all()), text in pieces(), edits in edits()) {
        for text in [edited(&text, &edits), text] {
            prop_assert!(parse(property, &text).into_iter().flatten().all(|value| property.longhands.contains(&value.id())));
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn no_damaged_sheet_or_markup_makes_rendering_panic(edits in edits()) {
        assert_renders("a.html", &format!("<style>{}</style><p class=a><b>a</b><ol><li>b", edited(SHEET, &edits)));
        assert_renders("a.html", &edited("<body bgcolor=1a2><table border=1 cellpadding=2><td colspan=2 rowspan=2 width=5%>a<ol start=3><li value=4><font size=+1>b<hr size=2><img width=3 height=4 alt=c>", &edits));
        assert_renders("a.xhtml", &edited("<!DOCTYPE a [<!ENTITY b 'é'>]><html><p a='>'/>&b;&nbsp;<![CDATA[<]]><!-- c --></html>", &edits));
        assert_renders("a.md", &edited("---\ntitle: a\n---\n# b\n\nc[^1] d[^2]\n\n[^1]: e[^2]\n\n[^2]: f\n\n|g|\n|-|\n|h|\n", &edits));
    }

    #[test]
    fn no_valid_declarations_make_rendering_panic(rules in prop::collection::vec(declarations(), 12)) {
        let selectors = ["@page", "html", "div", "#a", "p", "b", "p::before", "p::first-letter", "table", "td", "li", "svg"];
        let sheet: String = selectors.iter().zip(rules).map(|(selector, rule)| format!("{selector} {{ {rule} }}")).collect();
        let body = "<div><p>One <b>two three <svg width=9 height=9></svg></b> four</p><div id=a><table><thead><td>h</thead><td>c<td><p>d</table>\
            <ol><li>e f<li><b>g</b></ol></div></div><p>last words";
        assert_renders("a.html", &format!("<!DOCTYPE html><style>@page {{ size: 200px 150px; margin: 9px }} {sheet}</style>{body}"));
    }
}

fn property_list() -> String {
    let is_longhand = |property: &Property| matches!(property.longhands[..], [id] if id.name() == property.name);
    let mut text = String::from("| Property | Initial value | Inherited |\n|---|---|---|\n");
    for property in Property::all().into_iter().filter(|property| is_longhand(property)) {
        let id = property.longhands[0];
        let writer = ValueWriter { property: id, current_color: Color::BLACK, image_name: &|_| String::new() };
        let initial = match crate::style::ComputedStyle::initial_css(&writer) {
            color if color == "#000000" && id != LonghandId::Color => "currentcolor".into(),
            _ if id == LonghandId::BookmarkLabel => "content(text)".into(),
            initial => initial,
        };
        text += &format!("| `{}` | `{initial}` | {} |\n", property.name, if id.is_inherited() { "yes" } else { "" });
    }
    let names = |names: Vec<&str>| names.iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    let others =
        Property::all().into_iter().filter(|property| !is_longhand(property)).map(|property| &*property.name).collect();
    text += &format!("\n### Shorthands, logical properties and aliases\n\n{}\n", names(others));
    text + &format!(
        "\n### Ignored without a warning\n\nThese, and the names that continue them after a hyphen: {}\n",
        names(ignored::QUIET_PROPERTIES.into())
    )
}

#[test]
fn the_manual_lists_every_property() {
    const MARK: &str = "<!-- From the table of properties. To renew it: REGLET_UPDATE=1 cargo test the_manual -->\n\n";
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/writing/css.md");
    let page = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let current = format!("{}{MARK}{}", page.split(MARK).next().unwrap(), property_list());
    if std::env::var_os("REGLET_UPDATE").is_some() {
        return std::fs::write(path, current).unwrap();
    }
    assert!(page == current, "docs/writing/css.md is out of date; run the test with REGLET_UPDATE=1");
}
