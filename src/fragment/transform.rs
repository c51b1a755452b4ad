//! The matrix that a box's `transform` stands for (CSS Transforms 1 §6).

use tiny_skia::Transform;

use super::{BoxFragment, BoxKind};
use crate::geom::Point;
use crate::style::{self, Pair};

impl BoxFragment {
    /// None if it is not transformed. Its border box starts at `origin`.
    pub fn transform(&self, origin: Point) -> Option<Transform> {
        if matches!(self.kind, BoxKind::Inline | BoxKind::Table | BoxKind::Column) || !self.style.has_transform() {
            return None;
        }
        let resolve = |pair: &Pair| Point::new(pair.x.resolve(self.rect.width), pair.y.resolve(self.rect.height));
        let translation = |by: Point| Transform::from_translate(by.x.to_f32(), by.y.to_f32());
        let centre = origin + resolve(self.style.transform_origin());
        let matrix = self.style.transforms().fold(translation(centre), |matrix, step| match step {
            style::Transform::Translate(by) => matrix.pre_concat(translation(resolve(by))),
            style::Transform::Foreshorten { across, down } => matrix.pre_scale(*across as f32, *down as f32),
            style::Transform::Matrix(terms) => {
                let [a, b, c, d, e, f] = terms.map(|term| term as f32);
                matrix.pre_concat(Transform::from_row(a, b, c, d, e, f))
            }
        });
        Some(matrix.pre_translate(-centre.x.to_f32(), -centre.y.to_f32()))
    }

    /// Whether it has a transform that does something, unlike `translateZ(0)`.
    pub fn is_moved_by_transform(&self) -> bool {
        self.transform(Point::ZERO).is_some_and(|matrix| !matrix.is_identity())
    }
}
