//! From fragments to a display list.

mod background;
mod border;
mod border_image;
mod boxes;
mod effects;
mod fields;
mod gradient;
mod images;
mod navigation;
mod order;
mod page;
mod references;
mod shadow;
#[cfg(test)]
mod tests;
mod text;

pub use images::{BoxImage, PageImageLoader, PageImages};
pub use navigation::NavigationTracker;

use std::sync::Arc;

use crate::diagnostic::{Diagnostics, Location};
use crate::display::{
    BlendMode, DisplayItem, Drawing, Effect, Field, Picture, PlacedDrawing, Shape, Sheet, translation,
};
use crate::dom::{Dom, NodeId};
use crate::drawing::Viewport;
use crate::fragment::Page;
use crate::geom::{Point, Px, Rect, Size};
use crate::image::Image;
use crate::pdf_input::PdfPage;
use crate::resource::Resources;
use crate::style::{ComputedStyle, ImageRendering, ImageValue, Styles};

/// What painting needs of a document besides its pages.
#[derive(Clone, Copy)]
pub struct PaintContext<'a> {
    pub dom: &'a Dom,
    pub styles: &'a Styles,
    pub loader: &'a dyn PageImageLoader,
    pub resources: &'a Resources,
    pub diagnostics: &'a Diagnostics,
    /// Whether boxes and baselines are moved to whole px, as in a browser.
    pub round_metrics: bool,
    pub embedded: &'a dyn EmbeddedPainter,
    /// Pixels to the px, for what has to be a bitmap.
    pub resolution: f32,
    /// Whether form controls become fields that can be filled in.
    pub has_fields: bool,
    /// Whether the output takes a page of a PDF as it is, so that it need not be drawn.
    pub copies_pages: bool,
}

/// Draws SVG images and the documents of frames, which are styled and laid out for each size.
pub trait EmbeddedPainter: Sync {
    fn draw(&self, image: &Arc<Image>, viewport: Viewport, location: &Location) -> Option<Arc<Drawing>>;

    /// A drawing that only names the page, and has its links.
    fn undrawn(&self, image: &Arc<Image>, page: &PdfPage, location: &Location) -> Option<Arc<Drawing>>;
}

/// An image as one box uses it.
#[derive(Clone, Copy)]
struct ShownImage<'a> {
    image: &'a Arc<Image>,
    location: &'a Location,
    style: &'a ComputedStyle,
    owner: Option<NodeId>,
}

impl PaintContext<'_> {
    /// An image or a gradient of a style, stretched over `rect`. `loaded` is the image of a `url()`.
    pub fn stretched(
        self,
        value: &ImageValue,
        loaded: Option<&Arc<Image>>,
        style: &ComputedStyle,
        rect: Rect,
    ) -> Option<DisplayItem> {
        match value {
            ImageValue::Gradient(value) => Some(gradient::item(value, rect, self)),
            ImageValue::Url(value) => {
                self.image(ShownImage { image: loaded?, location: &value.location, style, owner: None }, rect)
            }
        }
    }

    fn image(self, ShownImage { image, location, style, owner }: ShownImage, rect: Rect) -> Option<DisplayItem> {
        if let Image::Raster(raster) = &**image {
            let pixelated = style.image_rendering() == ImageRendering::Pixelated;
            return Some(DisplayItem::Picture(Picture { raster: raster.clone(), rect, pixelated, owner }));
        }
        if let Image::Page(page) = &**image {
            let size = page.frame.size;
            let drawing = match self.copies_pages {
                true => self.embedded.undrawn(image, page, location)?,
                false => self.embedded.draw(image, Viewport { size, resolution: self.resolution }, location)?,
            };
            if size == rect.size() {
                return Some(DisplayItem::Drawing(PlacedDrawing { drawing, origin: rect.origin(), owner }));
            }
            let fitted = translation(rect.origin())
                .pre_scale(rect.width.ratio(size.width) as f32, rect.height.ratio(size.height) as f32);
            return Some(DisplayItem::Group(
                Effect::Transform(fitted),
                vec![DisplayItem::Drawing(PlacedDrawing { drawing, origin: Point::ZERO, owner })],
            ));
        }
        let zoom = style.image_scale(false);
        let size = Size::new(rect.width.scale(zoom.recip()), rect.height.scale(zoom.recip()));
        let drawing =
            self.embedded.draw(image, Viewport { size, resolution: self.resolution * zoom as f32 }, location)?;
        if zoom == 1.0 {
            return Some(DisplayItem::Drawing(PlacedDrawing { drawing, origin: rect.origin(), owner }));
        }
        let zoomed = Effect::Transform(translation(rect.origin()).pre_scale(zoom as f32, zoom as f32));
        Some(DisplayItem::Group(
            zoomed,
            vec![DisplayItem::Drawing(PlacedDrawing { drawing, origin: Point::ZERO, owner })],
        ))
    }
}

pub fn paint(page: &Page, context: PaintContext) -> Sheet {
    let images = &context.loader.load_images(page, context.has_fields);
    let mut painter = Painter {
        context,
        page,
        images,
        items: Vec::new(),
        fields: Vec::new(),
        decorating_baselines: Vec::new(),
        has_outlines: false,
        has_floats: false,
        has_drawings: false,
        group_start: 0,
        blur_depth: 0,
    };
    painter.sheet()
}

struct Painter<'a> {
    context: PaintContext<'a>,
    page: &'a Page,
    images: &'a PageImages,
    items: Vec<DisplayItem>,
    fields: Vec<Field>,
    /// For each text decoration in force, the baseline of the box that it comes from.
    decorating_baselines: Vec<Px>,
    has_outlines: bool,
    has_floats: bool,
    has_drawings: bool,
    /// Where the items of the innermost group start.
    group_start: usize,
    /// The most blurs and drop shadows that lie over one another in the box being painted.
    blur_depth: usize,
}

impl Painter<'_> {
    /// What `paint` adds, apart from the list.
    fn record(&mut self, paint: impl FnOnce(&mut Self)) -> Vec<DisplayItem> {
        let start = self.items.len();
        let outer = self.group_start;
        self.group_start = start;
        paint(self);
        self.group_start = outer;
        self.items.split_off(start)
    }

    fn group(&mut self, effect: Effect, paint: impl FnOnce(&mut Self)) {
        let items = self.record(paint);
        if !items.is_empty() {
            self.items.push(DisplayItem::Group(effect, items));
        }
    }

    /// What `paint` adds, blended as one.
    fn composited(&mut self, mode: BlendMode, opacity: f32, paint: impl FnOnce(&mut Self)) {
        match mode {
            _ if opacity <= 0.0 => {}
            BlendMode::Normal if opacity >= 1.0 => paint(self),
            BlendMode::Normal => self.group(Effect::Opacity(opacity), paint),
            _ => self.group(Effect::Blend(mode), |painter| painter.group(Effect::Opacity(opacity), paint)),
        }
    }

    /// Keeps the items from `start` on from blending with those before.
    fn isolate(&mut self, start: usize) {
        let items = self.items.split_off(start);
        self.items.push(DisplayItem::Group(Effect::Opacity(1.0), items));
    }

    fn clipped(&mut self, clips: &[Shape], paint: impl FnOnce(&mut Self)) {
        if clips.is_empty() {
            return paint(self);
        }
        let items = self.record(paint);
        if !items.is_empty() {
            self.items.extend(
                clips.iter().rfold(items, |items, clip| vec![DisplayItem::Group(Effect::Clip(clip.clone()), items)]),
            );
        }
    }

    fn snap(&self, length: Px) -> Px {
        if self.context.round_metrics { length.round() } else { length }
    }

    /// What has some extent keeps at least a pixel.
    fn snap_rect(&self, rect: Rect) -> Rect {
        if !self.context.round_metrics {
            return rect;
        }
        let extent = |start: Px, length: Px| {
            let least = if length > Px::ONE / 16 { Px::ONE } else { Px::ZERO };
            ((start + length).round() - start.round()).max(least)
        };
        Rect::new(rect.x.round(), rect.y.round(), extent(rect.x, rect.width), extent(rect.y, rect.height))
    }
}
