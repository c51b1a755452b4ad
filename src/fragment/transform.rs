//! The matrix that a box's `transform` stands for (CSS Transforms 1 §6).

use tiny_skia::Transform;

use super::{BoxFragment, BoxKind};
use crate::geom::{Point, Size};
use crate::style::{self, Matrix3d, Pair};

/// Percentages are of `reference`.
fn product<'a>(steps: impl IntoIterator<Item = &'a style::Transform>, reference: Size) -> Matrix3d {
    steps.into_iter().fold(Matrix3d::IDENTITY, |matrix, step| matrix * step.in_space(reference))
}

/// Transform functions about `centre` as one matrix of the page. Percentages are of `reference`.
pub fn transform_matrix<'a>(
    steps: impl IntoIterator<Item = &'a style::Transform>,
    reference: Size,
    centre: Point,
) -> Transform {
    let (x, y) = (centre.x.to_f32(), centre.y.to_f32());
    let [a, b, c, d, e, f] = product(steps, reference).flat().map(|term| term as f32);
    Transform::from_row(a, b, c, d, e + x, f + y).pre_translate(-x, -y)
}

impl BoxFragment {
    /// From the corner of its border box.
    pub fn point_at(&self, position: &Pair) -> Point {
        Point::new(position.x.resolve(self.rect.width), position.y.resolve(self.rect.height))
    }

    /// None if it is not transformed. Its border box starts at `origin`.
    pub fn transform(&self, origin: Point) -> Option<Transform> {
        if matches!(self.kind, BoxKind::Inline | BoxKind::Table | BoxKind::Column) || !self.style.has_transform() {
            return None;
        }
        let centre = origin + self.point_at(self.style.transform_origin());
        Some(transform_matrix(self.style.transforms(), self.rect.size(), centre))
    }

    /// Whether its transform would make its sides converge, which no matrix of the page can.
    pub fn tapers(&self) -> bool {
        self.style.has_transform() && product(self.style.transforms(), self.rect.size()).tapers()
    }

    /// Whether it has a transform that does something, unlike `translateZ(0)`.
    pub fn is_moved_by_transform(&self) -> bool {
        self.transform(Point::ZERO).is_some_and(|matrix| !matrix.is_identity())
    }
}
