//! Paths with more dashes than the rasterizer takes at once. Only those that can be seen are made.

use kurbo::{PathEl, Point, Rect};
use tiny_skia::{PathBuilder, PathStroker};

use super::canvas::{Canvas, Renderer};
use crate::display::{Color, Dash, Path, Pen, elements};

impl Renderer {
    pub(super) fn countless_dashes(&self, path: &Path, pen: &Pen, dash: &Dash, canvas: &mut Canvas) -> Option<()> {
        let scale = PathStroker::compute_resolution_scale(&canvas.transform);
        let period = dash.lengths.iter().sum::<f32>();
        if period * scale < dash.lengths.len() as f32 / 2.0 {
            // Dashes that are finer than pixels make a paler line, unless their caps close the gaps.
            let covered = if pen.cap == tiny_skia::LineCap::Butt {
                dash.lengths.iter().step_by(2).sum::<f32>() / period
            } else {
                1.0
            };
            let color = Color { a: (f32::from(pen.color.a) * covered).round() as u8, ..pen.color };
            return self.stroke(path, &Pen { color, dash: None, ..pen.clone() }, canvas);
        }
        let pixels = tiny_skia::Rect::from_xywh(0.0, 0.0, canvas.pixmap.width() as f32, canvas.pixmap.height() as f32)?;
        let seen = pixels.transform(canvas.transform.invert()?)?.outset(pen.width, pen.width)?;
        let seen = Rect::new(seen.left().into(), seen.top().into(), seen.right().into(), seen.bottom().into());
        let mut start = Point::ZERO;
        let mut at = Point::ZERO;
        let mut travelled = 0.0;
        kurbo::flatten(elements(path), f64::from(0.1 / scale), |element| {
            let to = match element {
                PathEl::MoveTo(to) => {
                    start = to;
                    at = to;
                    travelled = 0.0;
                    return;
                }
                PathEl::LineTo(to) => to,
                _ => start,
            };
            if let Some([first, last]) = part_within(at, to, seen) {
                let offset = (f64::from(dash.offset) + travelled + at.distance(first)).rem_euclid(period.into());
                let pen = Pen { dash: Some(Dash { offset: offset as f32, ..dash.clone() }), ..pen.clone() };
                let mut line = PathBuilder::new();
                line.move_to(first.x as f32, first.y as f32);
                line.line_to(last.x as f32, last.y as f32);
                if let Some(line) = line.finish() {
                    self.plain_stroke(&line, &pen, canvas);
                }
            }
            travelled += at.distance(to);
            at = to;
        });
        Some(())
    }
}

/// Liang and Barsky's clipping of a line.
fn part_within(from: Point, to: Point, area: Rect) -> Option<[Point; 2]> {
    let (mut first, mut last) = (0f64, 1f64);
    for (start, step, low, high) in
        [(from.x, to.x - from.x, area.x0, area.x1), (from.y, to.y - from.y, area.y0, area.y1)]
    {
        if step != 0.0 {
            let [a, b] = [low, high].map(|edge| (edge - start) / step);
            (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
        } else if !(low..=high).contains(&start) {
            return None;
        }
    }
    (first < last).then(|| [from.lerp(to, first), from.lerp(to, last)])
}
