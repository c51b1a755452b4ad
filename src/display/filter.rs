//! What is done to many items at once: measuring them, and changing their colours.

use std::sync::Arc;

use super::{Color, DisplayItem, Effect, Path, Pen, Shape, Transform};
use crate::geom::{Px, Rect, Sides};
use crate::image::ColorMatrix;

/// A blur reaches no further than so many standard deviations.
const BLUR_REACH: f64 = 3.0;

pub fn from_skia(rect: tiny_skia::Rect) -> Rect {
    let [x, y, width, height] = [rect.x(), rect.y(), rect.width(), rect.height()].map(|term| Px::new(term.into()));
    Rect::new(x, y, width, height)
}

/// The upright box around a rectangle that is transformed.
pub fn transformed(rect: Rect, matrix: Transform) -> Rect {
    let [x, y, width, height] = [rect.x, rect.y, rect.width, rect.height].map(Px::to_f32);
    tiny_skia::Rect::from_xywh(x, y, width, height).and_then(|rect| rect.transform(matrix)).map_or(rect, from_skia)
}

fn path_bounds(path: &Path) -> Rect {
    from_skia(path.bounds())
}

impl Shape {
    pub fn bounds(&self) -> Rect {
        match self {
            Shape::Rect(rect) => *rect,
            Shape::Path(path) | Shape::EvenOdd(path) => path_bounds(path),
        }
    }
}

/// A box that holds all that the items draw.
pub fn bounds(items: &[DisplayItem]) -> Option<Rect> {
    let each = items.iter().filter_map(|item| match item {
        DisplayItem::Fill(shape, _) => Some(shape.bounds()),
        DisplayItem::Stroke(path, pen) => {
            let reach =
                pen.width * if pen.join == super::LineJoin::Miter { pen.miter_limit.max(2.0) / 2.0 } else { 1.0 };
            Some(path_bounds(path).outset(Sides::all(Px::new(reach.into()))))
        }
        DisplayItem::Gradient(rect, _) => Some(*rect),
        // Glyphs may reach far beyond their advances and their font's ascent.
        DisplayItem::Text(text) => Some(
            Rect::new(text.origin.x, text.origin.y, text.width, Px::ZERO).outset(Sides::all(text.run.font.size() * 2)),
        ),
        DisplayItem::Picture(picture) => Some(picture.rect),
        DisplayItem::Drawing(placed) => Some(placed.drawing.bounds.translate(placed.origin)),
        DisplayItem::Tiles(tiles) => Some(tiles.area),
        DisplayItem::Group(effect, items) => bounds(items).map(|inner| effect.bounds(inner)),
    });
    each.filter(|rect| !rect.is_empty()).reduce(Rect::union)
}

impl Effect {
    /// Where it draws what lies in `inner`.
    pub fn bounds(&self, inner: Rect) -> Rect {
        match self {
            Effect::Clip(shape) => inner.intersection(shape.bounds()),
            Effect::Transform(matrix) => transformed(inner, *matrix),
            Effect::Blur(deviation) => inner.outset(Sides::all(deviation.scale(BLUR_REACH))),
            Effect::Opacity(_) | Effect::Blend(_) | Effect::Mask(..) | Effect::Layer(_) => inner,
        }
    }
}

/// Visits the colours that the items state themselves, which leaves out those of pictures and drawings.
pub fn each_color(items: &mut [DisplayItem], visit: &mut dyn FnMut(&mut Color)) {
    for item in items {
        match item {
            DisplayItem::Fill(_, color) | DisplayItem::Stroke(_, Pen { color, .. }) => visit(color),
            DisplayItem::Text(text) => visit(&mut text.color),
            DisplayItem::Gradient(_, gradient) => gradient.stops.iter_mut().for_each(|(_, color)| visit(color)),
            DisplayItem::Picture(_) | DisplayItem::Drawing(_) => {}
            DisplayItem::Tiles(tiles) => each_color(&mut tiles.cell, visit),
            DisplayItem::Group(_, items) => each_color(items, visit),
        }
    }
}

/// Changes each colour where it is stated, so that vectors stay vectors and text stays text.
pub fn recolor(items: &mut [DisplayItem], matrix: ColorMatrix) {
    let change = |color: &mut Color| {
        let [r, g, b] = matrix.apply([color.r, color.g, color.b]);
        *color = Color::rgba(r, g, b, color.a);
    };
    for item in items {
        match item {
            DisplayItem::Fill(_, color) | DisplayItem::Stroke(_, Pen { color, .. }) => change(color),
            DisplayItem::Text(text) => change(&mut text.color),
            DisplayItem::Gradient(_, gradient) => gradient.stops.iter_mut().for_each(|(_, color)| change(color)),
            DisplayItem::Picture(picture) => picture.raster = picture.raster.recolored(matrix),
            DisplayItem::Drawing(placed) => Arc::make_mut(&mut placed.drawing).recolor(matrix),
            DisplayItem::Tiles(tiles) => recolor(&mut tiles.cell, matrix),
            DisplayItem::Group(_, items) => recolor(items, matrix),
        }
    }
}
