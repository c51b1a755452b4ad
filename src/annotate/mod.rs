//! Annotation: what line stacking recorded, drawn over a page in layers that a viewer can switch.

pub mod crop;
mod labels;
mod layers;
mod legend;
mod lettering;
mod look;
mod mark;
mod marks;
mod room;
mod scope;
#[cfg(test)]
mod tests;
mod tracing;

pub use labels::{dimension, px};
pub use layers::{Layer, Layers};
pub use legend::{Legend, SWATCH, swatch};
pub use lettering::Lettering;
pub use look::Ground;
pub use mark::{MARKS, Mark};
pub use marks::MarkPaths;
pub use scope::AnnotationScope;
pub use tracing::{mark_line, mark_record};

use crate::display::{Color, DisplayItem, Effect, Shape, Sheet, polyline};
use crate::fragment::Page;
use crate::geom::{Point, Px, Rect, Sides};
use room::LabelRoom;

/// The marks and labels of a page, before they are put on a sheet.
pub struct PageAnnotation {
    layers: Layers,
    marks: MarkPaths,
    labels: Vec<DisplayItem>,
    room: LabelRoom,
}

impl PageAnnotation {
    pub fn of(page: &Page, layers: Layers, grid: Option<Px>, scope: &AnnotationScope) -> PageAnnotation {
        let mut marks = MarkPaths::new(layers);
        tracing::mark_page(page, scope, grid, &mut marks);
        // A cropped sheet grows to hold its labels.
        let beyond = if scope.cropped_to.is_some() { Px::whole(200) } else { Px::ZERO };
        let mut room = LabelRoom::around(page, Rect::at(Point::ZERO, page.size).outset(Sides::all(beyond)));
        let mut labels = Vec::new();
        if layers.contains(Layer::Labels) {
            labels::label_lines(page, scope, &mut room, &mut labels);
        }
        PageAnnotation { layers, marks, labels, room }
    }

    pub fn used(&self) -> Vec<(Mark, Ground)> {
        self.marks.used()
    }

    /// A group for each layer, with its part of the legend.
    pub fn into_layers(mut self, paper: Rect, mut legend: Vec<(Layer, DisplayItem)>) -> Vec<DisplayItem> {
        let draw = |layer: Layer| {
            let mut items = self.marks.take(layer, paper);
            // The grid runs across the whole page, of which a part may be shown.
            if let (Layer::Grid, Some(DisplayItem::Fill(shape, _))) = (layer, plate(paper, Color::WHITE)) {
                items = vec![DisplayItem::Group(Effect::Clip(shape), items)];
            }
            if layer == Layer::Labels {
                items.append(&mut self.labels);
            }
            items.extend(legend.extract_if(.., |entry| entry.0 == layer).map(|entry| entry.1));
            DisplayItem::Group(Effect::Layer(layer.name()), items)
        };
        self.layers.iter().map(draw).collect()
    }
}

/// Adds the layers to a page's sheet, and cuts the sheet if the scope says so. Nothing on it moves.
pub fn annotate(page: &Page, layers: Layers, grid: Option<Px>, scope: &AnnotationScope, sheet: &mut Sheet) {
    let element = scope.cropped_to.and_then(|element| crop::extent(page, element));
    if layers.is_empty() {
        if let Some(element) = element {
            cut(sheet, element);
        }
        return;
    }
    let mut annotation = PageAnnotation::of(page, layers, grid, scope);
    let used = annotation.used();
    let mut legend = None;
    if let Some(element) = element {
        let mut own = MarkPaths::new(layers.without(Layer::Grid));
        tracing::mark_page(page, scope, grid, &mut own);
        let all = [own.bounds(), annotation.room.lettering].into_iter().flatten().fold(element, Rect::union);
        cut(sheet, all.outset(Sides::all(Px::whole(8))));
    } else {
        legend = Legend::on_page(page, &used, &mut annotation.room);
    }
    let marked = sheet.media;
    if legend.is_none() && !used.is_empty() {
        let shown = std::mem::take(&mut sheet.items);
        sheet.items.push(DisplayItem::Group(Effect::Clip(Shape::Rect(marked)), shown));
        legend = Some(Legend::below(&mut sheet.media, &used));
    }
    sheet.items.extend(annotation.into_layers(marked, legend.unwrap_or_default()));
}

/// Makes the sheet whole px around `rect`.
fn cut(sheet: &mut Sheet, rect: Rect) {
    let (left, top) = (rect.x.floor(), rect.y.floor());
    let (right, bottom) = (-(-rect.right()).floor(), -(-rect.bottom()).floor());
    let paper = Rect::from_edges(left, top, right.max(left + Px::ONE), bottom.max(top + Px::ONE));
    sheet.media = paper;
    sheet.bleed = paper;
    sheet.trim = paper;
}

/// A filled rectangle. As a path it needs no form of its own in a PDF's layer.
fn plate(rect: Rect, color: Color) -> Option<DisplayItem> {
    let (right, bottom) = (rect.right(), rect.bottom());
    let corners = [rect.origin(), Point::new(right, rect.y), Point::new(right, bottom), Point::new(rect.x, bottom)];
    Some(DisplayItem::Fill(Shape::Path(polyline(&corners, true)?), color))
}
