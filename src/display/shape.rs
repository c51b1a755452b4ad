//! Areas to fill and to clip by.

use tiny_skia::{Path, PathBuilder, PathSegment, Transform};

use crate::geom::{LineAxes, Point, Px, Rect, Sides, Size};

#[derive(Clone, Debug)]
pub enum Shape {
    Rect(Rect),
    /// Filled by the non-zero rule.
    Path(Path),
    /// Filled by the even-odd rule.
    EvenOdd(Path),
}

impl Shape {
    pub const NOTHING: Shape = Shape::Rect(Rect::new(Px::ZERO, Px::ZERO, Px::ZERO, Px::ZERO));

    pub fn polygon(corners: &[Point]) -> Shape {
        polyline(corners, true).map_or(Shape::NOTHING, Shape::Path)
    }

    /// What lies in one of the two and not in the other.
    pub fn ring(outer: &RoundedRect, inner: &RoundedRect) -> Shape {
        let mut path = PathBuilder::new();
        outer.trace(&mut path);
        inner.trace(&mut path);
        path.finish().map_or(Shape::NOTHING, Shape::EvenOdd)
    }
}

/// Several paths as one.
pub fn silhouette(paths: impl IntoIterator<Item = Path>) -> Option<Path> {
    let mut all = PathBuilder::new();
    paths.into_iter().for_each(|path| all.push_path(&path));
    all.finish()
}

pub fn elements(path: &Path) -> impl Iterator<Item = kurbo::PathEl> {
    let point = |point: tiny_skia::Point| kurbo::Point::new(point.x.into(), point.y.into());
    path.segments().map(move |segment| match segment {
        PathSegment::MoveTo(to) => kurbo::PathEl::MoveTo(point(to)),
        PathSegment::LineTo(to) => kurbo::PathEl::LineTo(point(to)),
        PathSegment::QuadTo(via, to) => kurbo::PathEl::QuadTo(point(via), point(to)),
        PathSegment::CubicTo(first, second, to) => kurbo::PathEl::CurveTo(point(first), point(second), point(to)),
        PathSegment::Close => kurbo::PathEl::ClosePath,
    })
}

pub fn xy(point: Point) -> (f32, f32) {
    (point.x.to_f32(), point.y.to_f32())
}

pub fn translation(by: Point) -> Transform {
    Transform::from_translate(by.x.to_f32(), by.y.to_f32())
}

/// From a line's own coordinates to the page's.
pub fn line_transform(axes: LineAxes) -> Transform {
    let turned = |x, y| xy(axes.point(Point::new(x, y)) - axes.origin);
    let along = turned(Px::ONE, Px::ZERO);
    let across = turned(Px::ZERO, Px::ONE);
    let origin = xy(axes.origin);
    Transform::from_row(along.0, along.1, across.0, across.1, origin.0, origin.1)
}

/// The corners of each subpath, if all are upright rectangles that start with a horizontal side.
pub fn rectangles(path: &Path) -> Option<&[[tiny_skia::Point; 4]]> {
    let is_expected = |(index, segment): (usize, PathSegment)| {
        matches!(
            (index % 5, segment),
            (0, PathSegment::MoveTo(_)) | (1..=3, PathSegment::LineTo(_)) | (4, PathSegment::Close)
        )
    };
    let is_upright = |[a, b, c, d]: &[tiny_skia::Point; 4]| a.y == b.y && b.x == c.x && c.y == d.y && d.x == a.x;
    let corners = path.points().as_chunks().0;
    let are_all = path.len() == 5 * corners.len() && corners.iter().all(is_upright);
    (are_all && path.segments().enumerate().all(is_expected)).then_some(corners)
}

pub fn polyline(points: &[Point], closed: bool) -> Option<Path> {
    let mut path = PathBuilder::with_capacity(points.len() + 1, points.len());
    let (x, y) = xy(*points.first()?);
    path.move_to(x, y);
    points[1..].iter().map(|&point| xy(point)).for_each(|(x, y)| path.line_to(x, y));
    if closed {
        path.close();
    }
    path.finish()
}

#[derive(Clone, Copy, Debug)]
pub struct RoundedRect {
    pub rect: Rect,
    /// Clockwise from the top left corner.
    pub radii: [Size; 4],
}

impl From<Rect> for RoundedRect {
    fn from(rect: Rect) -> RoundedRect {
        RoundedRect { rect, radii: [Size::default(); 4] }
    }
}

impl RoundedRect {
    /// Radii that would overlap are all reduced alike (CSS Backgrounds 3 §4.5).
    pub fn new(rect: Rect, radii: [Size; 4]) -> RoundedRect {
        let radii = radii.map(|r| if r.width > Px::ZERO && r.height > Px::ZERO { r } else { Size::default() });
        let [a, b, c, d] = radii;
        let (across, down) =
            ((a.width + b.width).max(c.width + d.width), (a.height + d.height).max(b.height + c.height));
        let fit = |room: Px, sum: Px| if sum > room { room.ratio(sum) } else { 1.0 };
        let factor = fit(rect.width, across).min(fit(rect.height, down));
        RoundedRect { rect, radii: radii.map(|r| Size::new(r.width.scale(factor), r.height.scale(factor))) }
    }

    pub fn is_square(&self) -> bool {
        self.radii == [Size::default(); 4]
    }

    /// The curve that runs `by` inside this one. Square corners stay square if `by` is negative.
    pub fn inset(&self, by: Sides<Px>) -> RoundedRect {
        let rect = self.rect.inset(by);
        if self.is_square() {
            return rect.into();
        }
        let less = |r: Size, x, y| if r == Size::default() { r } else { Size::new(r.width - x, r.height - y) };
        let [a, b, c, d] = self.radii;
        let (top, bottom) = (by.top, by.bottom);
        let radii =
            [less(a, by.left, top), less(b, by.right, top), less(c, by.right, bottom), less(d, by.left, bottom)];
        RoundedRect::new(rect, radii)
    }

    pub fn translate(&self, by: Point) -> RoundedRect {
        RoundedRect { rect: self.rect.translate(by), ..*self }
    }

    pub fn shape(&self) -> Shape {
        if self.is_square() { Shape::Rect(self.rect) } else { self.path().map_or(Shape::NOTHING, Shape::Path) }
    }

    pub fn path(&self) -> Option<Path> {
        let mut path = PathBuilder::new();
        self.trace(&mut path);
        path.finish()
    }

    fn trace(&self, path: &mut PathBuilder) {
        /// How far the control points of a quarter ellipse lie from the corner, for each unit of radius.
        const CONTROL: f32 = 0.447_715;
        if self.rect.is_empty() {
            return;
        }
        let (left, top) = xy(self.rect.origin());
        let right = self.rect.right().to_f32();
        let bottom = self.rect.bottom().to_f32();
        let [a, b, c, d] = self.radii.map(|r| (r.width.to_f32(), r.height.to_f32()));
        // Each corner, with the steps from it to where its curve starts and ends.
        let corners = [
            ((left, top), (0.0, a.1), (a.0, 0.0)),
            ((right, top), (-b.0, 0.0), (0.0, b.1)),
            ((right, bottom), (0.0, -c.1), (-c.0, 0.0)),
            ((left, bottom), (d.0, 0.0), (0.0, -d.1)),
        ];
        for (index, ((x, y), start, end)) in corners.into_iter().enumerate() {
            if index == 0 {
                path.move_to(x + start.0, y + start.1);
            } else {
                path.line_to(x + start.0, y + start.1);
            }
            if start != end {
                let control = |step: (f32, f32)| (x + step.0 * CONTROL, y + step.1 * CONTROL);
                let (first, second) = (control(start), control(end));
                path.cubic_to(first.0, first.1, second.0, second.1, x + end.0, y + end.1);
            }
        }
        path.close();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn radii_that_overlap_shrink_together() {
        let radius = Size::new(Px::whole(40), Px::whole(40));
        let rect = Rect::at(Point::ZERO, Size::new(Px::whole(100), Px::whole(20)));
        assert_eq!(RoundedRect::new(rect, [radius; 4]).radii[2], Size::new(Px::whole(10), Px::whole(10)));
    }
}
