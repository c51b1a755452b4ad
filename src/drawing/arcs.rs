//! Arcs of absurd size. `usvg` makes curves of them that are exact to a tenth of a unit, however many that takes.

use svgtypes::{PathParser, PathSegment};

/// A circle of this radius takes some 150 curves.
const LARGEST: f64 = 1e12;

/// What stands for a radius that is too large.
pub fn smaller_radius(value: &str) -> Option<String> {
    let length: svgtypes::Length = value.trim().parse().ok()?;
    (length.number > LARGEST).then(|| LARGEST.to_string())
}

pub fn has_huge_arc(data: &str) -> bool {
    if !data.contains(['a', 'A']) {
        return false;
    }
    let is_huge = |numbers: &[f64]| numbers.iter().any(|number| number.abs() > LARGEST);
    // The radii grow until they span the arc's ends (SVG 2 §9.5.1), so every end counts.
    PathParser::from(data).map_while(Result::ok).any(|segment| match segment {
        PathSegment::EllipticalArc { rx, ry, x, y, .. } => is_huge(&[rx, ry, x, y]),
        PathSegment::MoveTo { x, y, .. }
        | PathSegment::LineTo { x, y, .. }
        | PathSegment::CurveTo { x, y, .. }
        | PathSegment::SmoothCurveTo { x, y, .. }
        | PathSegment::Quadratic { x, y, .. }
        | PathSegment::SmoothQuadratic { x, y, .. } => is_huge(&[x, y]),
        PathSegment::HorizontalLineTo { x: end, .. } | PathSegment::VerticalLineTo { y: end, .. } => is_huge(&[end]),
        PathSegment::ClosePath { .. } => false,
    })
}
