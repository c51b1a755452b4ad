//! The controls that are pictures. Each is a small SVG image, which fills whatever box CSS gives it.

use std::sync::Arc;

use super::Control;
use crate::boxes::Replaced;
use crate::boxes::builder::BoxBuilder;
use crate::dom::{Dom, Element, NodeId};
use crate::geom::Px;
use crate::image::{Image, Images, InlineSvg, Intrinsic};
use crate::style::{Appearance, Color, Style};

const ACCENT: Color = Color::rgb(0, 0x75, 0xff);
const DISABLED: Color = Color::rgb(0xd1, 0xd1, 0xd1);

pub struct Widget {
    /// Its natural width and height, in px.
    size: [i32; 2],
    /// Whether it keeps its proportions in a box of another size.
    is_scaled: bool,
    shapes: String,
}

fn hex(color @ Color { r, g, b, a, .. }: Color) -> String {
    color
        .inks_css()
        .map_or_else(|| format!("#{r:02x}{g:02x}{b:02x}{a:02x}"), |css| crate::markup::Escaped(&css).to_string())
}

/// A checkbox's or a radio button's colours.
struct ToggleColors {
    is_checked: bool,
    accent: Color,
    border: String,
}

fn checkbox(ToggleColors { is_checked, accent, border }: ToggleColors) -> Widget {
    let is_light = 2 * u32::from(accent.r) + 7 * u32::from(accent.g) + u32::from(accent.b) > 1700;
    let tick = if is_light && accent != DISABLED { "#3b3b3b" } else { "#fff" };
    let shapes = match is_checked {
        true => format!(
            r#"<rect width="13" height="13" rx="2" fill="{}"/><path d="M2.6 6.5l2.6 2.6 5.2-6.5" fill="none" stroke="{tick}" stroke-width="2.08"/>"#,
            hex(accent)
        ),
        false => format!(r#"<rect x=".5" y=".5" width="12" height="12" rx="2" fill="white" stroke="{border}"/>"#),
    };
    Widget { size: [13, 13], is_scaled: true, shapes }
}

fn radio(ToggleColors { is_checked, accent, border }: ToggleColors) -> Widget {
    let circle = |radius: f32, fill: &str, stroke: &str| {
        format!(r#"<circle cx="6.5" cy="6.5" r="{radius}" fill="{fill}" stroke="{stroke}"/>"#)
    };
    let shapes = match is_checked {
        true => circle(6.0, "white", &hex(accent)) + &circle(3.9, &hex(accent), "none"),
        false => circle(6.0, "white", &border),
    };
    Widget { size: [13, 13], is_scaled: true, shapes }
}

pub fn arrow() -> Widget {
    let shapes = r#"<path d="M3 4l4 4 4-4" fill="none" stroke="currentColor" stroke-width="2"/>"#.into();
    Widget { size: [16, 12], is_scaled: true, shapes }
}

/// A value that is no `#rrggbb` stands for black (HTML §4.10.5.1.14).
fn swatch(value: &str) -> Widget {
    let digits = value
        .trim()
        .strip_prefix('#')
        .filter(|digits| digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit()));
    let shapes = format!(r##"<rect width="100%" height="100%" fill="#{}" stroke="#777"/>"##, digits.unwrap_or("000"));
    Widget { size: [40, 15], is_scaled: false, shapes }
}

/// A rounded bar in the rows that `place` gives, filled from the left.
fn track(place: &str, share: f64, color: Color) -> String {
    let whole = format!(r##"<rect width="100%" {place} fill="#efefef" stroke="#b2b2b2"/>"##);
    if share <= 0.0 {
        return whole;
    }
    format!(
        r#"{whole}<svg width="{}%"><rect width="{}%" {place} fill="{}"/></svg>"#,
        100.0 * share,
        100.0 / share,
        hex(color)
    )
}

fn bar(share: f64, color: Color) -> Widget {
    Widget { size: [160, 16], is_scaled: false, shapes: track(r#"y="25%" height="50%" ry="25%""#, share, color) }
}

fn slider(share: f64, color: Color) -> Widget {
    let track = track(r#"y="50%" height="8" ry="4" transform="translate(0 -4)""#, share, color);
    let (along, inward) = (100.0 * share, 8.0 - 16.0 * share);
    let thumb =
        format!(r#"<circle cx="{along}%" cy="50%" r="7.5" transform="translate({inward})" fill="{}"/>"#, hex(color));
    Widget { size: [129, 16], is_scaled: false, shapes: track + &thumb }
}

fn number(element: &Element, name: &str) -> Option<f64> {
    element.attr(name)?.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// How far `value` lies from `min` to `max`.
fn share(value: f64, min: f64, max: f64) -> f64 {
    if max > min { ((value - min) / (max - min)).clamp(0.0, 1.0) } else { 0.0 }
}

/// Green in the region of its optimum, yellow in the next, and red beyond (HTML §4.10.14).
fn meter(element: &Element) -> Widget {
    let stated = |name, default| number(element, name).unwrap_or(default);
    let min = stated("min", 0.0);
    let max = stated("max", 1.0);
    let value = stated("value", 0.0);
    let region = |at: f64| usize::from(at >= stated("low", min)) + usize::from(at > stated("high", max));
    let colors = [Color::rgb(0x10, 0x7c, 0x10), Color::rgb(0xff, 0xb9, 0), Color::rgb(0xd8, 0x3b, 1)];
    let distance = region(value.min(max).max(min)).abs_diff(region(stated("optimum", min.midpoint(max))));
    bar(share(value, min, max), colors[distance])
}

fn accent(element: &Element, style: &Style) -> Color {
    match element.attr("disabled") {
        Some(_) => DISABLED,
        None => style.accent_color().map_or(ACCENT, |own| own.resolve(style.color())),
    }
}

fn toggle(element: &Element, style: &Style, is_checked: bool) -> Widget {
    let border = if element.attr("disabled").is_some() { hex(DISABLED) } else { "#767676".into() };
    let look = ToggleColors { is_checked, accent: accent(element, style), border };
    if Control::of(element) == Some(Control::Radio) { radio(look) } else { checkbox(look) }
}

/// A checkbox or a radio button in either state.
pub fn toggle_image(dom: &Dom, images: &Images, node: NodeId, style: &Style, is_checked: bool) -> Option<Arc<Image>> {
    toggle(dom.element(node)?, style, is_checked).image(dom, images, node, style)
}

impl Widget {
    fn image(&self, dom: &Dom, images: &Images, node: NodeId, style: &Style) -> Option<Arc<Image>> {
        let Widget { size: [width, height], is_scaled, shapes } = self;
        let Color { r, g, b, a, .. } = style.color();
        let view =
            if *is_scaled { format!(r#"viewBox="0 0 {width} {height}""#) } else { r#"overflow="visible""#.into() };
        let svg = InlineSvg { xml: &format!("<svg {view}>{shapes}</svg>"), color: [r, g, b, a], neighbour: &|_| None };
        images.inline_svg(&svg, &dom.location(node))
    }
}

impl BoxBuilder<'_> {
    /// None for a control that is made of boxes.
    pub fn widget(&self, node: NodeId, element: &Element, style: &Style) -> Option<Replaced> {
        let accent = accent(element, style);
        let stated = |name, default| number(element, name).unwrap_or(default);
        let mut widget = match Control::of(element)? {
            Control::Checkbox | Control::Radio if style.appearance() != Appearance::None => {
                toggle(element, style, element.attr("checked").is_some())
            }
            Control::Color => swatch(element.attr("value").unwrap_or_default()),
            Control::Range => {
                let (min, max) = (stated("min", 0.0), stated("max", 100.0));
                slider(share(stated("value", min.midpoint(max)), min, max), accent)
            }
            Control::Progress => bar(share(stated("value", 0.0), 0.0, stated("max", 1.0)), accent),
            Control::Meter => meter(element),
            _ => return None,
        };
        if style.is_rtl() && !widget.is_scaled {
            widget.shapes = format!(r#"<g transform="scale(-1 1)" transform-origin="50% 50%">{}</g>"#, widget.shapes);
        }
        Some(self.drawn_widget(node, style, widget))
    }

    pub(super) fn drawn_widget(&self, node: NodeId, style: &Style, widget: Widget) -> Replaced {
        let [width, height] = widget.size;
        let intrinsic = Intrinsic { width: Some(Px::whole(width)), height: Some(Px::whole(height)), ratio: None };
        Replaced { image: widget.image(self.sources.dom, self.sources.images, node, style), intrinsic }
    }
}
