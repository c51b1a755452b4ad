//! The shapes of `clip-path` and `shape-outside` (CSS Shapes 1 §3.1).

use std::f64::consts::SQRT_2;

use svgtypes::{SimplePathSegment, SimplifyingPathParser};
use tiny_skia::PathBuilder;

use super::{Path, RoundedRect, Shape, polyline, translation};
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::style::{BasicShape, Pair, RadialExtent, ShapeRadius};

/// Without a `shape`, that of the reference box itself.
pub fn basic_shape(shape: Option<&BasicShape>, reference: RoundedRect) -> Shape {
    let Rect { width, height, .. } = reference.rect;
    let size = |pair: &Pair| Size::new(pair.x.resolve(width), pair.y.resolve(height));
    let point = |pair: &Pair| reference.rect.origin() + Point::new(size(pair).width, size(pair).height);
    let radius = |radius: &ShapeRadius, base: Px, sides: &[Px]| match radius {
        ShapeRadius::Length(length) => length.resolve(base),
        ShapeRadius::Side(RadialExtent::ClosestSide) => sides.iter().copied().fold(Px::MAX, Px::min),
        ShapeRadius::Side(_) => sides.iter().copied().fold(Px::ZERO, Px::max),
    };
    let to_sides = |center: &Pair| {
        let Size { width: x, height: y } = size(center);
        [x, width - x, y, height - y].map(Px::abs)
    };
    let ellipse = |center: &Pair, x: Px, y: Px| {
        let rect = Rect::at(point(center) - Point::new(x, y), Size::new(x * 2, y * 2));
        RoundedRect::new(rect, [Size::new(x, y); 4]).shape()
    };
    let filled =
        |path: Option<Path>, even_odd| path.map_or(Shape::NOTHING, if even_odd { Shape::EvenOdd } else { Shape::Path });
    match shape {
        None | Some(BasicShape::Element(_)) => reference.shape(),
        Some(BasicShape::Inset(inset)) => {
            let (Sides { top, right, bottom, left }, radii) = &**inset;
            let (top, bottom) = (top.resolve(height), bottom.resolve(height));
            let rect =
                reference.rect.inset(Sides { top, right: right.resolve(width), bottom, left: left.resolve(width) });
            RoundedRect::new(rect, radii.each_ref().map(size)).shape()
        }
        Some(BasicShape::Circle(both, center)) => {
            let both = radius(both, Px::new(width.to_f64().hypot(height.to_f64()) / SQRT_2), &to_sides(center));
            ellipse(center, both, both)
        }
        Some(BasicShape::Ellipse([x, y], center)) => {
            let sides = to_sides(center);
            ellipse(center, radius(x, width, &sides[..2]), radius(y, height, &sides[2..]))
        }
        Some(BasicShape::Polygon { even_odd, corners }) => {
            filled(polyline(&corners.iter().map(point).collect::<Vec<_>>(), true), *even_odd)
        }
        Some(BasicShape::Path { even_odd, data }) => {
            filled(svg_path(data).and_then(|path| path.transform(translation(reference.rect.origin()))), *even_odd)
        }
    }
}

/// As in SVG, a path ends at its first fault.
fn svg_path(data: &str) -> Option<Path> {
    let mut path = PathBuilder::new();
    for segment in SimplifyingPathParser::from(data).map_while(Result::ok) {
        match segment {
            SimplePathSegment::MoveTo { x, y } => path.move_to(x as f32, y as f32),
            SimplePathSegment::LineTo { x, y } => path.line_to(x as f32, y as f32),
            SimplePathSegment::Quadratic { x1, y1, x, y } => path.quad_to(x1 as f32, y1 as f32, x as f32, y as f32),
            SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => {
                path.cubic_to(x1 as f32, y1 as f32, x2 as f32, y2 as f32, x as f32, y as f32);
            }
            SimplePathSegment::ClosePath => path.close(),
        }
    }
    path.finish()
}
