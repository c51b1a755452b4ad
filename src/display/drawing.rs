//! Items that are drawn once and may be placed many times: an SVG image, a page of a PDF, or a frame's document.

use std::sync::Arc;

use super::{DisplayItem, bounds, recolor};
use crate::dom::NodeId;
use crate::geom::{Point, Rect};
use crate::image::{ColorMatrix, ImageKey};
use crate::pdf_input::PdfPage;

/// Nothing in it belongs to an element.
#[derive(Clone, Debug)]
pub struct Drawing {
    pub items: Vec<DisplayItem>,
    pub links: Vec<DrawnLink>,
    pub bounds: Rect,
    /// The memory that it would hold if it shared nothing, roughly.
    pub cost: usize,
    /// Set if it depends on its file alone, so that a drawing with the same key in another document is the same.
    pub key: Option<DrawingKey>,
    pub has_pictures: bool,
    /// The page that the items show. A PDF takes that itself, with its fonts and its colours.
    pub page: Option<PdfPage>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DrawingKey {
    pub image: ImageKey,
    /// The bits of the resolution of its bitmaps, then those of each colour filter.
    pub manner: Vec<u32>,
}

#[derive(Clone, Debug)]
pub struct DrawnLink {
    pub rect: Rect,
    /// As written.
    pub href: String,
}

#[derive(Clone, Debug)]
pub struct PlacedDrawing {
    pub drawing: Arc<Drawing>,
    pub origin: Point,
    /// As for [`Text::owner`](super::Text::owner). Only a drawing that has one has live links.
    pub owner: Option<NodeId>,
}

impl Drawing {
    pub fn new(items: Vec<DisplayItem>, links: Vec<DrawnLink>) -> Drawing {
        let bounds = bounds(&items).unwrap_or_default();
        let has_pictures = has_pictures(&items);
        Drawing { bounds, cost: cost(&items), items, links, key: None, has_pictures, page: None }
    }

    pub(super) fn recolor(&mut self, matrix: ColorMatrix) {
        recolor(&mut self.items, matrix);
        self.page = None;
        if let Some(key) = &mut self.key {
            key.manner.extend(matrix.0.as_flattened().iter().map(|term| term.to_bits()));
        }
    }
}

fn has_pictures(items: &[DisplayItem]) -> bool {
    items.iter().any(|item| match item {
        DisplayItem::Picture(_) => true,
        DisplayItem::Drawing(placed) => placed.drawing.has_pictures,
        DisplayItem::Tiles(tiles) => has_pictures(&tiles.cell),
        DisplayItem::Group(_, items) => has_pictures(items),
        _ => false,
    })
}

fn cost(items: &[DisplayItem]) -> usize {
    let own = |item: &DisplayItem| match item {
        DisplayItem::Fill(super::Shape::Path(path) | super::Shape::EvenOdd(path), _) | DisplayItem::Stroke(path, _) => {
            9 * path.points().len()
        }
        DisplayItem::Picture(picture) => picture.raster.cost(),
        DisplayItem::Drawing(placed) => placed.drawing.cost,
        DisplayItem::Tiles(tiles) => cost(&tiles.cell),
        DisplayItem::Group(_, items) => cost(items),
        _ => 200,
    };
    items.iter().map(|item| size_of::<DisplayItem>() + own(item)).sum()
}
