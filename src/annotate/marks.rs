//! The marks of a page, gathered into a few paths.

use tiny_skia::PathBuilder;

use super::look::{GROUNDS, HAIRLINE, MarkLook};
use super::mark::MARKS;
use super::{Ground, Layer, Layers, Mark};
use crate::display::{BlendMode, Color, DisplayItem, Effect, Path, Pen, Shape, Transform, xy};
use crate::geom::{Point, Px, Rect};

const HATCH_STEP: f32 = 5.0;
/// Under a light line, so that it shows on any colour.
const CASING: Color = Color::rgba(0, 0, 0, 120);

/// All marks of a kind make one path, so overlaps do not darken and the page stays small.
pub struct MarkPaths {
    layers: Layers,
    paths: [[PathBuilder; GROUNDS.len()]; MARKS.len()],
    /// What applies to the marks that are added now.
    pub transform: Transform,
    /// What those lie on.
    pub ground: Ground,
}

impl MarkPaths {
    pub fn new(layers: Layers) -> MarkPaths {
        MarkPaths { layers, paths: Default::default(), transform: Transform::identity(), ground: Ground::Pale }
    }

    pub fn shows(&self, mark: Mark) -> bool {
        self.layers.contains(mark.layer())
    }

    fn trace<const N: usize>(&mut self, mark: Mark, points: [Point; N]) {
        let mut points = points.map(|point| tiny_skia::Point::from(xy(point)));
        self.transform.map_points(&mut points);
        let path = &mut self.paths[mark as usize][self.ground as usize];
        path.move_to(points[0].x, points[0].y);
        points[1..].iter().for_each(|point| path.line_to(point.x, point.y));
    }

    /// A box with no height is still marked where it is outlined.
    pub fn area(&mut self, mark: Mark, rect: Rect) {
        let is_seen =
            if matches!(mark, Mark::LineBox | Mark::InlineBox) { rect.width > Px::ZERO } else { !rect.is_empty() };
        if is_seen && self.shows(mark) {
            let (right, bottom) = (rect.right(), rect.bottom());
            self.trace(
                mark,
                [rect.origin(), Point::new(right, rect.y), Point::new(right, bottom), Point::new(rect.x, bottom)],
            );
            self.paths[mark as usize][self.ground as usize].close();
        }
    }

    /// What lies in `outer` and around `inner`.
    pub fn frame(&mut self, mark: Mark, outer: Rect, inner: Rect) {
        self.area(mark, Rect::from_edges(outer.x, outer.y, outer.right(), inner.y));
        self.area(mark, Rect::from_edges(outer.x, inner.bottom(), outer.right(), outer.bottom()));
        self.area(mark, Rect::from_edges(outer.x, inner.y, inner.x, inner.bottom()));
        self.area(mark, Rect::from_edges(inner.right(), inner.y, outer.right(), inner.bottom()));
    }

    pub fn rule(&mut self, mark: Mark, start: Point, width: Px) {
        if width > Px::ZERO {
            self.segment(mark, Rect::new(start.x, start.y, width, Px::ZERO));
        }
    }

    /// A rule from one corner of `span` to the other.
    pub fn segment(&mut self, mark: Mark, span: Rect) {
        if self.shows(mark) {
            self.trace(mark, [span.origin(), Point::new(span.right(), span.bottom())]);
        }
    }

    /// Each mark that has been added, with each ground that it lies on.
    pub fn used(&self) -> Vec<(Mark, Ground)> {
        kinds().filter(|&(mark, ground)| !self.paths[mark as usize][ground as usize].is_empty()).collect()
    }

    /// The box around all marks.
    pub fn bounds(&self) -> Option<Rect> {
        let paths = self.paths.iter().flatten().filter_map(|path| path.clone().finish());
        paths.map(|path| crate::display::from_skia(path.bounds())).reduce(Rect::union)
    }

    /// One layer's items. Hatching is drawn only within `paper`.
    pub fn take(&mut self, layer: Layer, paper: Rect) -> Vec<DisplayItem> {
        let mut items = Vec::new();
        for (mark, ground) in kinds().filter(|(mark, _)| mark.layer() == layer) {
            let Some(path) = std::mem::take(&mut self.paths[mark as usize][ground as usize]).finish() else { continue };
            let MarkLook { fill, pen, hatch } = MarkLook::of(mark, ground);
            let mut tints: Vec<_> =
                fill.map(|color| DisplayItem::Fill(Shape::Path(path.clone()), color)).into_iter().collect();
            if let Some((color, slope)) = hatch
                && let Some(lines) = hatching(&path, slope, paper)
            {
                let lines = DisplayItem::Stroke(lines, Pen::solid(Color { a: 200, ..color }, HAIRLINE));
                tints.push(DisplayItem::Group(Effect::Clip(Shape::Path(path.clone())), vec![lines]));
            }
            if ground == Ground::Strong || tints.is_empty() {
                items.extend(tints);
            } else {
                items.push(DisplayItem::Group(Effect::Blend(BlendMode::Multiply), tints));
            }
            let Some(pen) = pen else { continue };
            if ground == Ground::Strong {
                items.push(DisplayItem::Stroke(
                    path.clone(),
                    Pen { color: CASING, width: pen.width + 0.6, ..pen.clone() },
                ));
            }
            items.push(DisplayItem::Stroke(path, pen));
        }
        items
    }

    pub fn into_items(mut self, paper: Rect) -> Vec<DisplayItem> {
        self.layers.iter().flat_map(|layer| self.take(layer, paper)).collect()
    }
}

fn kinds() -> impl Iterator<Item = (Mark, Ground)> {
    MARKS.into_iter().flat_map(|mark| GROUNDS.map(|ground| (mark, ground)))
}

/// Diagonals across all of a path, on whole numbers so that they are short to write.
fn hatching(path: &Path, slope: f32, paper: Rect) -> Option<Path> {
    const MOST_LINES: f32 = 4000.0;
    let (x, y) = xy(paper.origin());
    let bounds =
        path.bounds().intersect(&tiny_skia::Rect::from_xywh(x, y, paper.width.to_f32(), paper.height.to_f32())?)?;
    let (top, bottom) = (bounds.top().floor(), bounds.bottom().ceil());
    let left = (bounds.left() - (bottom - top)).floor();
    let run = bottom - top;
    let step = HATCH_STEP.max((bounds.right() - left) / MOST_LINES);
    let (start, end) = if slope > 0.0 { (top, bottom) } else { (bottom, top) };
    let mut lines = PathBuilder::new();
    for x in (0..=((bounds.right() - left) / step) as u32).map(|count| left + count as f32 * step) {
        lines.move_to(x, start);
        lines.line_to(x + run, end);
    }
    lines.finish()
}
