//! HTML's presentational attributes (HTML §15), written as declarations.

use std::fmt::{Display, Write};

use cssparser::color::parse_named_color;
use cssparser::serialize_string;
use html5ever::local_name;
use selectors::Element as _;

use super::element::StyledElement;
use crate::css::values::Direction;
use crate::dom::{Element, Quirks};

pub(super) struct Hints<'a>(&'a mut String);

/// Without `presentational`, only what says something of the content is written: direction and numbering.
pub fn write(subject: StyledElement, presentational: bool, out: &mut String) {
    let element = subject.element;
    let mut hints = Hints(out);
    if element.is_svg() {
        return hints.svg(element);
    }
    if !element.in_html_namespace() {
        if element.in_mathml_namespace() {
            hints.mathml(subject);
        }
        return;
    }
    if presentational && matches!(element.local_name, local_name!("td") | local_name!("th")) {
        let mut ancestors = std::iter::successors(subject.parent_element(), StyledElement::parent_element).take(3);
        let table = ancestors.find(|ancestor| ancestor.element.local_name == local_name!("table"));
        if let Some(table) = table {
            hints.inside_table(table.element);
        }
    }
    if subject.dom.quirks() == Quirks::Full {
        hints.add(super::quirks::dropped_margins(subject.dom, subject.node));
    }
    if presentational && element.local_name == local_name!("a") && subject.is_link() {
        hints.set("color", subject.dom.body().and_then(|body| color(subject.dom.attr(body, "link")?)));
    }
    if !element.attributes.is_empty() || element.local_name == local_name!("bdi") {
        hints.set(
            "direction",
            subject.own_direction().map(|direction| if direction == Direction::Rtl { "rtl" } else { "ltr" }),
        );
    }
    if !presentational && !matches!(element.local_name, local_name!("ol") | local_name!("li")) {
        return;
    }
    for attribute in element
        .attributes
        .iter()
        .filter(|attribute| !matches!(attribute.name, local_name!("class") | local_name!("id") | local_name!("style")))
    {
        hints.attribute(element, &attribute.name, attribute.value.trim_ascii());
    }
}

impl Hints<'_> {
    pub fn set(&mut self, property: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            let _ = write!(self.0, "{property}:{value};");
        }
    }

    pub fn add(&mut self, declarations: &str) {
        self.0.push_str(declarations);
    }

    /// Sets `property` to the value that goes with the attribute's `keyword`.
    pub fn choose(&mut self, property: &str, keyword: &str, choices: &[(&str, &str)]) {
        self.set(
            property,
            choices.iter().find(|(known, _)| keyword.eq_ignore_ascii_case(known)).map(|(_, value)| value),
        );
    }

    fn svg(&mut self, element: &Element) {
        for name in ["width", "height"] {
            let value = element
                .attr(name)
                .map(str::trim)
                .filter(|value| value.chars().all(|c| c.is_ascii_alphanumeric() || ".%".contains(c)));
            self.set(
                name,
                value.map(|value| {
                    if value.ends_with(|c: char| c.is_ascii_digit()) { format!("{value}px") } else { value.into() }
                }),
            );
        }
    }

    fn attribute(&mut self, element: &Element, name: &str, value: &str) {
        let tag = element.name();
        let is_embedded = matches!(tag, "img" | "object" | "embed" | "iframe" | "video" | "canvas")
            || tag == "input" && element.attr("type") == Some("image");
        let is_table_part = matches!(tag, "thead" | "tbody" | "tfoot" | "tr" | "td" | "th");
        let pixels = || integer(value).filter(|&number| number >= 0).map(|number| format!("{number}px"));
        match (tag, name) {
            (_, "width" | "height") if is_embedded => {
                self.set(name, dimension(value));
                if name == "width" && !value.ends_with('%') {
                    let ratio = element.attr("width").and_then(integer).zip(element.attr("height").and_then(integer));
                    self.set("aspect-ratio", ratio.map(|(width, height)| format!("auto {width}/{height}")));
                }
            }
            ("table" | "td" | "th" | "col" | "colgroup" | "hr", "width")
            | ("table" | "td" | "th" | "tr" | "thead" | "tbody" | "tfoot", "height") => {
                self.set(name, dimension(value).filter(|length| length != "0px" && length != "0%"));
            }
            (_, "hspace") if is_embedded => self.set("margin-inline", dimension(value)),
            (_, "vspace") if is_embedded => self.set("margin-block", dimension(value)),
            ("img" | "object", "border") => self.set("border", pixels().map(|width| width + " solid")),
            ("iframe", "frameborder") if integer(value).unwrap_or(0) == 0 => self.add("border:none;"),
            (_, "align") => self.align(tag, value, is_embedded, is_table_part),
            (_, "valign") if is_table_part || tag.starts_with("col") => {
                self.choose("vertical-align", value, &["top", "middle", "bottom", "baseline"].map(|word| (word, word)));
            }
            (_, "bgcolor") if is_table_part || matches!(tag, "body" | "table" | "col" | "colgroup") => {
                self.set("background-color", color(value))
            }
            (_, "background") if !value.is_empty() && (is_table_part || matches!(tag, "body" | "table")) => {
                self.add("background-image:url(");
                let _ = serialize_string(value, self.0);
                self.add(");");
            }
            ("body", "text") | ("font", "color") => self.set("color", color(value)),
            ("body", "marginheight" | "topmargin") => self.set("margin-block", pixels()),
            ("body", "marginwidth" | "leftmargin") => self.set("margin-inline", pixels()),
            ("font", "face") if !value.contains([';', '!']) => self.set("font-family", Some(value)),
            ("font", "size") => self.set("font-size", font_size(value)),
            ("br", "clear") => {
                self.choose("clear", value, &[("left", "left"), ("right", "right"), ("all", "both"), ("both", "both")])
            }
            ("pre", "wrap") => self.add("white-space:pre-wrap;"),
            ("td" | "th", "nowrap") => self.add("white-space:nowrap;"),
            ("table", _) => self.table(name, value),
            ("hr", "color" | "noshade") => {
                if name == "color" {
                    self.set("color", color(value));
                }
                self.add("border-style:solid;background-color:currentcolor;");
            }
            ("hr", "size") => match integer(value) {
                Some(..=1) => self.add("border-bottom-width:0;"),
                size => self.set("height", size.map(|size| format!("{}px", size - 2))),
            },
            ("ol", "start") => {
                self.set("counter-reset", integer(value).map(|start| format!("list-item {}", start.saturating_sub(1))))
            }
            ("li", "value") => self.set("counter-set", integer(value).map(|value| format!("list-item {value}"))),
            ("ol" | "ul" | "li", "type") => {
                let numbered = [
                    ("1", "decimal"),
                    ("a", "lower-alpha"),
                    ("A", "upper-alpha"),
                    ("i", "lower-roman"),
                    ("I", "upper-roman"),
                ];
                if tag != "ul" {
                    self.set(
                        "list-style-type",
                        numbered.iter().find(|(known, _)| *known == value).map(|(_, style)| style),
                    );
                }
                if tag != "ol" {
                    self.choose(
                        "list-style-type",
                        value,
                        &["none", "disc", "circle", "square"].map(|word| (word, word)),
                    );
                }
            }
            ("textarea", "cols") => self.set("width", integer(value).map(|count| format!("calc({count}ch + 16px)"))),
            ("textarea", "rows") => self.set("min-height", integer(value).map(|count| format!("{count}lh"))),
            _ => {}
        }
    }

    fn align(&mut self, tag: &str, value: &str, is_embedded: bool, is_table_part: bool) {
        let sides = [("left", "left"), ("right", "right")];
        match tag {
            _ if is_embedded => {
                self.choose("float", value, &sides);
                let middle = "middle";
                let on_baseline = "-webkit-baseline-middle";
                let alignments = [
                    ("top", "top"),
                    ("texttop", "text-top"),
                    ("absmiddle", middle),
                    ("abscenter", middle),
                    ("absbottom", "bottom"),
                    (middle, on_baseline),
                    ("center", on_baseline),
                ];
                self.choose("vertical-align", value, &alignments);
            }
            "table" => {
                self.choose("float", value, &sides);
                self.choose("margin-inline", value, &[("center", "auto")]);
            }
            "hr" => self.choose("margin-inline", value, &[("left", "0 auto"), ("right", "auto 0")]),
            "caption" => self.choose("caption-side", value, &[("top", "top"), ("bottom", "bottom")]),
            _ if tag == "div" || is_table_part => {
                let center = "-webkit-center";
                self.choose(
                    "text-align",
                    value,
                    &[
                        ("left", "-webkit-left"),
                        ("right", "-webkit-right"),
                        ("center", center),
                        ("middle", center),
                        ("justify", "justify"),
                    ],
                );
            }
            "legend" => self.choose("justify-self", value, &["left", "right", "center"].map(|word| (word, word))),
            "p" | "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => {
                self.choose("text-align", value, &["left", "right", "center", "justify"].map(|word| (word, word)));
            }
            _ => {}
        }
    }

    fn table(&mut self, name: &str, value: &str) {
        match name {
            "cellspacing" => self.set("border-spacing", integer(value).map(|spacing| format!("{spacing}px"))),
            "bordercolor" => self.set("border-color", color(value)),
            // These go first, since the other attributes override them.
            "border" if border_width(value) > 0 => {
                self.0.insert_str(0, &format!("border:{}px outset gray;", border_width(value)))
            }
            "rules" if is_rules(value) => self.0.insert_str(0, "border-collapse:collapse;"),
            "frame" => {
                let frames = [
                    ("void", "hidden"),
                    ("above", "solid hidden hidden"),
                    ("below", "hidden hidden solid"),
                    ("hsides", "solid hidden"),
                    ("vsides", "hidden solid"),
                    ("lhs", "hidden hidden hidden solid"),
                    ("rhs", "hidden solid hidden hidden"),
                    ("box", "solid"),
                    ("border", "solid"),
                ];
                if frames.iter().any(|(known, _)| value.eq_ignore_ascii_case(known)) {
                    self.choose("border-style", value, &frames);
                    self.add("border-width:1px;");
                }
            }
            _ => {}
        }
    }

    /// What a table's attributes say of one of its cells.
    fn inside_table(&mut self, table: &Element) {
        if table.attributes.is_empty() {
            return;
        }
        self.set("padding", table.attr("cellpadding").and_then(integer).map(|padding| format!("{padding}px")));
        match (table.attr("rules").filter(|rules| is_rules(rules)), table.attr("border").map(border_width)) {
            (Some(rules), _) => self.choose("border-style", rules, &RULES),
            (None, Some(1..)) => self.add("border-style:inset;"),
            _ => return,
        }
        self.add("border-width:1px;border-color:inherit;");
    }
}

/// The border style that each value of a table's `rules` gives its cells.
const RULES: [(&str, &str); 5] =
    [("all", "solid"), ("rows", "solid none"), ("cols", "none solid"), ("none", "none"), ("groups", "none")];

fn is_rules(value: &str) -> bool {
    RULES.iter().any(|(known, _)| value.eq_ignore_ascii_case(known))
}

fn border_width(value: &str) -> i32 {
    integer(value).filter(|&width| width >= 0).unwrap_or(1)
}

/// The digits at the start (HTML §2.3.4.1).
fn integer(value: &str) -> Option<i32> {
    let value = value.trim_ascii_start();
    let sign = usize::from(value.starts_with(['+', '-']));
    value[..sign + value[sign..].bytes().take_while(u8::is_ascii_digit).count()].parse().ok()
}

/// A length in px or a percentage (HTML §2.3.4.4).
fn dimension(value: &str) -> Option<String> {
    let (digits, rest) =
        value.split_at(value.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b'.').count());
    let number: f64 = digits.parse().ok()?;
    Some(format!("{number}{}", if rest.starts_with('%') { "%" } else { "px" }))
}

fn font_size(value: &str) -> Option<&'static str> {
    let size = integer(value)?.saturating_add(if value.starts_with(['+', '-']) { 3 } else { 0 });
    Some(["x-small", "small", "medium", "large", "x-large", "xx-large", "xxx-large"][size.clamp(1, 7) as usize - 1])
}

/// Any text is some colour (HTML §2.3.6).
fn color(value: &str) -> Option<String> {
    if value.is_empty() || value.eq_ignore_ascii_case("transparent") {
        return None;
    }
    let hex = value.strip_prefix('#').unwrap_or(value);
    if parse_named_color(value).is_ok()
        || value.len() == 4 && hex.len() == 3 && hex.bytes().all(|byte| byte.is_ascii_hexdigit())
    {
        return Some(value.into());
    }
    let mut digits: Vec<u8> = hex.chars().take(128).map(|c| c.to_digit(16).unwrap_or(0) as u8).collect();
    let length = digits.len().div_ceil(3).max(1);
    digits.resize(length * 3, 0);
    let first_used = (length.saturating_sub(8)..length).find(|&at| digits.chunks(length).any(|part| part[at] != 0));
    let start = first_used.unwrap_or(length).min(length.saturating_sub(2));
    let channel = |part: &[u8]| part[start..].iter().take(2).fold(0, |value, digit| value * 16 + digit);
    Some(digits.chunks(length).fold("#".to_owned(), |text, part| format!("{text}{:02x}", channel(part))))
}
