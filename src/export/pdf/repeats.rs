//! A chart draws one small shape in many places. Each copy is written as the same bytes under a translation, which is
//! quick, and compresses to almost nothing.

use tiny_skia::{Path, Point, Transform};

use super::content::ContentStream;

/// Shorter paths gain nothing, and longer ones seldom recur.
const POINTS: std::ops::RangeInclusive<usize> = 8..=64;
/// In px. Points are written to a thousandth.
const TOLERANCE: f32 = 5e-4;

/// The last small shape, with its first point at the origin.
pub struct RepeatedDrawing {
    shape: Path,
    /// Empty until it has come again.
    operators: Vec<u8>,
}

fn is_copy(path: &Path, start: Point, shape: &Path) -> bool {
    let is_near = |(own, known): (&Point, &Point)| (*own - start - *known).length() < TOLERANCE;
    path.verbs() == shape.verbs() && path.points().iter().zip(shape.points()).all(is_near)
}

impl ContentStream<'_> {
    /// Writes a path, and the operator that fills or strokes it.
    pub(super) fn painted_path(&mut self, path: &Path, operator: &str) {
        let start = path.points()[0];
        match self.repeat.take() {
            Some(mut repeat) if is_copy(path, start, &repeat.shape) => {
                self.out.extend_from_slice(b"q 1 0 0 1 ");
                self.operands([start.x, start.y]);
                self.out.extend_from_slice(b"cm ");
                if repeat.operators.is_empty() {
                    let from = self.out.len();
                    self.path(&repeat.shape);
                    repeat.operators = self.out.split_off(from);
                }
                self.out.extend_from_slice(&repeat.operators);
                self.out.extend_from_slice(operator.as_bytes());
                self.operator(" Q");
                self.repeat = Some(repeat);
            }
            _ => {
                self.path(path);
                self.operator(operator);
                if POINTS.contains(&path.points().len()) {
                    let shape = path.clone().transform(Transform::from_translate(-start.x, -start.y));
                    self.repeat = shape.map(|shape| RepeatedDrawing { shape, operators: Vec::new() });
                }
            }
        }
    }
}
