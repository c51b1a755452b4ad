//! Keeping paths within the rasterizer's reach. Its fixed-point numbers overflow far from the pixmap.

use kurbo::{Point, Rect};
use tiny_skia::{Path, PathBuilder, PathSegment, Pixmap};

/// How many pixels from the pixmap a point may lie.
const REACH: f64 = 16384.0;
/// So many halvings bring the largest `f32` down to a pixel.
const MOST_HALVINGS: u32 = 130;

fn area(pixmap: &Pixmap) -> Rect {
    Rect::new(0.0, 0.0, pixmap.width().into(), pixmap.height().into())
}

pub fn is_within_reach(bounds: tiny_skia::Rect, pixmap: &Pixmap) -> bool {
    let bounds = Rect::new(bounds.left().into(), bounds.top().into(), bounds.right().into(), bounds.bottom().into());
    area(pixmap).inflate(REACH, REACH).contains_rect(bounds)
}

/// A path within reach that fills the same pixels of the pixmap.
pub fn confined(path: Path, pixmap: &Pixmap) -> Option<Path> {
    if is_within_reach(path.bounds(), pixmap) {
        return Some(path);
    }
    let seen = area(pixmap).inflate(1.0, 1.0);
    let reach = area(pixmap).inflate(REACH, REACH);
    let mut outline = ClippedOutline { seen, reach, builder: PathBuilder::new() };
    let wide = |point: tiny_skia::Point| Point::new(point.x.into(), point.y.into());
    let (mut start, mut at) = (Point::ZERO, Point::ZERO);
    for segment in path.segments() {
        let curve = match segment {
            PathSegment::MoveTo(_) | PathSegment::Close => vec![at, start],
            PathSegment::LineTo(to) => vec![at, wide(to)],
            PathSegment::QuadTo(via, to) => vec![at, wide(via), wide(to)],
            PathSegment::CubicTo(first, second, to) => vec![at, wide(first), wide(second), wide(to)],
        };
        outline.add(&curve, 0);
        at = curve[curve.len() - 1];
        if let PathSegment::MoveTo(to) = segment {
            (start, at) = (wide(to), wide(to));
            let (x, y) = outline.clamped(start);
            outline.builder.move_to(x, y);
        }
    }
    outline.add(&[at, start], 0);
    outline.builder.finish()
}

struct ClippedOutline {
    seen: Rect,
    reach: Rect,
    builder: PathBuilder,
}

impl ClippedOutline {
    fn clamped(&self, point: Point) -> (f32, f32) {
        (point.x.clamp(self.reach.x0, self.reach.x1) as f32, point.y.clamp(self.reach.y0, self.reach.y1) as f32)
    }

    /// Adds a Bézier curve. A part that keeps to one side of what is seen winds around it as a line on that side does.
    fn add(&mut self, curve: &[Point], halvings: u32) {
        let hull = curve.iter().fold(Rect::from_points(curve[0], curve[0]), |hull, &point| hull.union_pt(point));
        let is_near = self.reach.contains_rect(hull);
        if !is_near && hull.overlaps(self.seen) && halvings < MOST_HALVINGS {
            return halves(curve).iter().for_each(|half| self.add(half, halvings + 1));
        }
        match curve.iter().map(|&point| self.clamped(point)).collect::<Vec<_>>()[..] {
            [_, via, to] if is_near => self.builder.quad_to(via.0, via.1, to.0, to.1),
            [_, first, second, to] if is_near => {
                self.builder.cubic_to(first.0, first.1, second.0, second.1, to.0, to.1)
            }
            [from, .., to] if from != to => self.builder.line_to(to.0, to.1),
            _ => {}
        }
    }
}

/// De Casteljau's construction.
fn halves(curve: &[Point]) -> [Vec<Point>; 2] {
    let (mut first, mut second) = (vec![curve[0]], curve.to_vec());
    for end in (1..curve.len()).rev() {
        for index in 0..end {
            second[index] = second[index].midpoint(second[index + 1]);
        }
        first.push(second[0]);
    }
    [first, second]
}
