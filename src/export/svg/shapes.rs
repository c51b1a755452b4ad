//! Shapes, and what they are painted with.

use std::fmt::Write;

use svg::Node;
use svg::node::element::{self, Element, LinearGradient, RadialGradient, Rectangle, Stop};
use tiny_skia::PathSegment;

use super::{transform_value, with};
use crate::display::{Color, Focus, Gradient, GradientShape, LineCap, LineJoin, Path, Pen, Shape};
use crate::export::syntax::{Milli, precise};
use crate::geom::Rect;

pub fn placed(element: impl Into<Element>, rect: Rect) -> Element {
    let sides =
        [("x", rect.x), ("y", rect.y), ("width", rect.width.non_negative()), ("height", rect.height.non_negative())];
    sides.into_iter().fold(element.into(), |element, (name, length)| with(element, name, Milli::from(length)))
}

pub fn rectangle(rect: Rect) -> Element {
    placed(Rectangle::new(), rect)
}

pub fn path(path: &Path) -> Element {
    element::Path::new().set("d", path_data(path)).into()
}

/// `rule` is the attribute that takes its fill rule.
pub fn shape(shape: &Shape, rule: &str) -> Element {
    match shape {
        Shape::Rect(rect) => rectangle(*rect),
        Shape::Path(own) => path(own),
        Shape::EvenOdd(own) => with(path(own), rule, "evenodd"),
    }
}

/// The crate's own path data is half as long again.
fn path_data(path: &Path) -> String {
    /// Rasterizers work in fixed point, which overflows far beyond any page.
    const FARTHEST: f32 = 1e6;
    let mut data = String::new();
    let mut pen = tiny_skia::Point::zero();
    for segment in path.segments() {
        let (command, numbers, to): (char, &[f32], _) = match segment {
            PathSegment::MoveTo(p) => ('M', &[p.x, p.y], p),
            PathSegment::LineTo(p) if p.y == pen.y => ('H', &[p.x], p),
            PathSegment::LineTo(p) if p.x == pen.x => ('V', &[p.y], p),
            PathSegment::LineTo(p) => ('L', &[p.x, p.y], p),
            PathSegment::QuadTo(a, p) => ('Q', &[a.x, a.y, p.x, p.y], p),
            PathSegment::CubicTo(a, b, p) => ('C', &[a.x, a.y, b.x, b.y, p.x, p.y], p),
            PathSegment::Close => ('Z', &[], pen),
        };
        data.push(command);
        for (index, &number) in numbers.iter().enumerate() {
            let number = Milli::from(number.clamp(-FARTHEST, FARTHEST));
            let _ = write!(data, "{}{number}", if index == 0 || number.0 < 0 { "" } else { " " });
        }
        pen = to;
    }
    data
}

fn hex(color: Color) -> String {
    format!("#{:02x}{:02x}{:02x}", color.r, color.g, color.b)
}

fn alpha(color: Color) -> Milli {
    (f64::from(color.a) / 255.0).into()
}

/// With a `fill` or a `stroke` of this colour.
pub fn painted(element: impl Into<Element>, property: &str, color: Color) -> Element {
    let element = with(element.into(), property, hex(color));
    if color.a == u8::MAX { element } else { with(element, &format!("{property}-opacity"), alpha(color)) }
}

pub fn stroked(element: Element, pen: &Pen) -> Element {
    let mut element = with(painted(element, "stroke", pen.color), "stroke-width", Milli::from(pen.width));
    if let Some(dash) = &pen.dash {
        element.assign("stroke-dasharray", dash.lengths.iter().copied().map(precise).collect::<Vec<_>>().join(" "));
        if dash.offset != 0.0 {
            element.assign("stroke-dashoffset", precise(dash.offset));
        }
    }
    match pen.cap {
        LineCap::Butt => {}
        LineCap::Round => element.assign("stroke-linecap", "round"),
        LineCap::Square => element.assign("stroke-linecap", "square"),
    }
    match pen.join {
        LineJoin::Round => element.assign("stroke-linejoin", "round"),
        LineJoin::Bevel => element.assign("stroke-linejoin", "bevel"),
        _ if pen.miter_limit != 4.0 => element.assign("stroke-miterlimit", Milli::from(pen.miter_limit)),
        _ => {}
    }
    element
}

pub fn gradient(gradient: &Gradient) -> Element {
    let mut element: Element = match gradient.shape {
        GradientShape::Linear => LinearGradient::new().set("x2", 1).into(),
        GradientShape::Radial(Focus { x, y, radius }) => {
            let circle = RadialGradient::new().set("cx", 0).set("cy", 0).set("r", 1);
            circle.set("fx", precise(x)).set("fy", precise(y)).set("fr", precise(radius)).into()
        }
    };
    element.assign("gradientUnits", "userSpaceOnUse");
    element.assign("gradientTransform", transform_value(gradient.transform));
    for &(offset, color) in &gradient.stops {
        element.append(
            Stop::new().set("offset", precise(offset)).set("stop-color", hex(color)).set("stop-opacity", alpha(color)),
        );
    }
    element
}
