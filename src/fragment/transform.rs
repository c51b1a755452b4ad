//! The matrix that a box's `transform` stands for (CSS Transforms 1 §6).

use tiny_skia::Transform;

use super::{BoxFragment, BoxKind};
use crate::geom::{Point, Size};
use crate::style::{self, Pair};

/// Transform functions about `centre` as one matrix. Percentages are of `reference`.
pub fn transform_matrix<'a>(
    steps: impl IntoIterator<Item = &'a style::Transform>,
    reference: Size,
    centre: Point,
) -> Transform {
    let (x, y) = (centre.x.to_f32(), centre.y.to_f32());
    let matrix = steps.into_iter().fold(Transform::from_translate(x, y), |matrix, step| match step {
        style::Transform::Translate(by) => {
            matrix.pre_translate(by.x.resolve(reference.width).to_f32(), by.y.resolve(reference.height).to_f32())
        }
        style::Transform::Foreshorten { across, down } => matrix.pre_scale(*across as f32, *down as f32),
        style::Transform::Matrix(terms) => {
            let [a, b, c, d, e, f] = terms.map(|term| term as f32);
            matrix.pre_concat(Transform::from_row(a, b, c, d, e, f))
        }
    });
    matrix.pre_translate(-x, -y)
}

impl BoxFragment {
    /// None if it is not transformed. Its border box starts at `origin`.
    pub fn transform(&self, origin: Point) -> Option<Transform> {
        if matches!(self.kind, BoxKind::Inline | BoxKind::Table | BoxKind::Column) || !self.style.has_transform() {
            return None;
        }
        let (size, Pair { x, y }) = (self.rect.size(), self.style.transform_origin());
        let centre = origin + Point::new(x.resolve(size.width), y.resolve(size.height));
        Some(transform_matrix(self.style.transforms(), size, centre))
    }

    /// Whether it has a transform that does something, unlike `translateZ(0)`.
    pub fn is_moved_by_transform(&self) -> bool {
        self.transform(Point::ZERO).is_some_and(|matrix| !matrix.is_identity())
    }
}
