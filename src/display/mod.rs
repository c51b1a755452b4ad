//! The display list: a page as marks, bottom first, with nothing left of CSS. Lengths are px, and y points down.

mod basic_shape;
mod color_glyph;
mod drawing;
mod field;
mod filter;
mod outline;
mod scaling;
mod shape;
mod stops;

use std::sync::Arc;

pub use basic_shape::basic_shape;
pub use color_glyph::color_glyph;
pub use drawing::{Drawing, DrawingKey, DrawnLink, PlacedDrawing};
pub use field::{Field, FieldLook};
pub use filter::{bounds, each_color, from_skia, recolor, transformed};
pub use outline::{outline, outlines};
pub use shape::{RoundedRect, Shape, elements, line_transform, polyline, rectangles, silhouette, translation, xy};
pub use stops::{mix, unit_stops};
pub use tiny_skia::{LineCap, LineJoin, Path, Transform};

use crate::dom::NodeId;
use crate::geom::{Point, Px, Rect, Size};
use crate::image::Raster;
pub use crate::style::{BlendMode, Color};
use crate::text::GlyphRun;

/// What is drawn on one sheet.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    /// The paper. It is larger than `trim` where there are printer's marks or bleed.
    pub media: Rect,
    /// How far backgrounds reach.
    pub bleed: Rect,
    /// The page box.
    pub trim: Rect,
    pub items: Vec<DisplayItem>,
    pub links: Vec<Link>,
    /// Whether there are drawings among the items, which may have links of their own.
    pub has_drawings: bool,
    pub bookmarks: Vec<Bookmark>,
    pub fields: Vec<Field>,
    /// Where elements begin: those with an `id`, and all if the document has links within itself.
    pub anchors: Vec<(NodeId, Point)>,
    /// Places that a link of any document in the file can name.
    pub named_places: Vec<(String, Point)>,
    pub label: Option<crate::fragment::PageLabel>,
}

#[derive(Clone, Debug)]
pub enum DisplayItem {
    Fill(Shape, Color),
    Stroke(Path, Pen),
    /// Covers the rectangle.
    Gradient(Rect, Box<Gradient>),
    Text(DisplayText),
    Picture(Picture),
    Drawing(PlacedDrawing),
    Tiles(Box<Tiles>),
    Group(Effect, Vec<DisplayItem>),
}

#[derive(Clone, Debug)]
pub enum Effect {
    Clip(Shape),
    Transform(Transform),
    /// Also isolates the items: they blend with nothing that is under the group.
    Opacity(f32),
    /// A format may blend the items one by one, so those that overlap belong in an opacity group.
    Blend(BlendMode),
    /// The items show as far as these are opaque, or bright.
    Mask(MaskMode, Vec<DisplayItem>),
    /// By this standard deviation.
    Blur(Px),
    /// An annotation layer of this name, which a viewer can switch. Layers are the last items of their sheet.
    Layer(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MaskMode {
    Alpha,
    Luminance,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pen {
    pub color: Color,
    pub width: f32,
    pub dash: Option<Dash>,
    pub cap: LineCap,
    pub join: LineJoin,
    pub miter_limit: f32,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Dash {
    /// Of a dash and a gap in turn.
    pub lengths: Arc<[f32]>,
    pub offset: f32,
}

/// Whether dashes and gaps of these lengths are more along `path` than `tiny-skia` makes, which stops at a million.
pub fn has_countless_dashes(path: &Path, lengths: &[f32]) -> bool {
    use kurbo::ParamCurveArclen;
    let length: f64 = kurbo::segments(elements(path)).map(|segment| segment.arclen(1.0)).sum();
    length * (lengths.len() / 2) as f64 > 0.99e6 * f64::from(lengths.iter().sum::<f32>())
}

impl Pen {
    pub const fn solid(color: Color, width: f32) -> Pen {
        Pen { color, width, dash: None, cap: LineCap::Butt, join: LineJoin::Miter, miter_limit: 4.0 }
    }

    pub fn round(color: Color, width: f32) -> Pen {
        Pen { cap: LineCap::Round, join: LineJoin::Round, ..Pen::solid(color, width) }
    }

    /// With the lengths of a dash and of a gap.
    pub fn dashed(self, lengths: [f32; 2]) -> Pen {
        Pen { dash: Some(Dash { lengths: lengths.into(), offset: 0.0 }), ..self }
    }

    pub fn to_skia(&self) -> tiny_skia::Stroke {
        let dash = self.dash.as_ref().and_then(|dash| tiny_skia::StrokeDash::new(dash.lengths.to_vec(), dash.offset));
        tiny_skia::Stroke {
            width: self.width,
            miter_limit: self.miter_limit,
            line_cap: self.cap,
            line_join: self.join,
            dash,
        }
    }

    pub fn has_countless_dashes(&self, path: &Path) -> bool {
        self.dash.as_ref().is_some_and(|dash| has_countless_dashes(path, &dash.lengths))
    }

    /// The area that it covers along `path`. Countless dashes make a solid line.
    pub fn outline(&self, path: &Path, resolution: f32) -> Option<Path> {
        /// An `f32` has no finer steps, and curves would be split without end in search of them.
        const MOST_STEPS: f32 = 5e5;
        let stroke = self.to_skia();
        let bounds = path.bounds();
        let resolution = resolution.min(MOST_STEPS / bounds.width().max(bounds.height()).max(self.width));
        let dashed = stroke.dash.as_ref().and_then(|dash| path.dash(dash, resolution));
        dashed.as_ref().unwrap_or(path).stroke(&stroke, resolution)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum GradientShape {
    /// From 0 to 1 along the x axis.
    Linear,
    /// From a circle to the unit circle.
    Radial(Focus),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Focus {
    pub x: f32,
    pub y: f32,
    pub radius: f32,
}

/// Its end colours go on.
#[derive(Clone, Debug)]
pub struct Gradient {
    pub shape: GradientShape,
    /// Puts that axis or circle on the page.
    pub transform: Transform,
    /// In rising order, from 0 to 1. Colour and alpha are interpolated apart.
    pub stops: Vec<(f32, Color)>,
}

#[derive(Clone, Debug)]
pub struct DisplayText {
    pub run: GlyphRun,
    /// The left end of the baseline.
    pub origin: Point,
    pub width: Px,
    pub color: Color,
    /// The `letter-spacing` in its advances. A reader that is told of it does not take it for spaces.
    pub tracking: Px,
    /// False for lettering that must not turn up when the document's text is selected or searched.
    pub copyable: bool,
    /// The element whose content it is. What is repeated or only decorates has none.
    pub owner: Option<NodeId>,
    pub part: TextPart,
}

/// Where text stands in its element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextPart {
    /// As a marker and a first letter are.
    Before,
    Own,
    After,
}

#[derive(Clone, Debug)]
pub struct Picture {
    pub raster: Arc<Raster>,
    pub rect: Rect,
    pub pixelated: bool,
    /// As for [`DisplayText::owner`].
    pub owner: Option<NodeId>,
}

/// Copies of a cell in every direction, clipped to `area`.
#[derive(Clone, Debug)]
pub struct Tiles {
    pub area: Rect,
    /// The corner of one copy.
    pub origin: Point,
    pub step: Size,
    /// Drawn from the cell's corner.
    pub cell: Vec<DisplayItem>,
}

#[derive(Clone, Debug)]
pub struct Link {
    pub rect: Rect,
    /// The `<a>`.
    pub node: NodeId,
    pub target: LinkTarget,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LinkTarget {
    Element(NodeId),
    /// Percent-encoded, so all ASCII.
    Url(String),
    /// One of the [`Sheet::named_places`] in the file.
    Named(String),
}

#[derive(Clone, Debug)]
pub struct Bookmark {
    pub level: u32,
    pub label: String,
    pub open: bool,
    pub at: Point,
}

impl DisplayText {
    /// Text that can be selected, and belongs to no element.
    pub fn new(run: GlyphRun, origin: Point, width: Px, color: Color) -> DisplayText {
        DisplayText { run, origin, width, color, tracking: Px::ZERO, copyable: true, owner: None, part: TextPart::Own }
    }
}

impl Tiles {
    /// The columns and the rows that reach into the area, counted from the copy at `origin`.
    pub fn indices(&self) -> [std::ops::Range<i64>; 2] {
        let span =
            |from: Px, length: Px, step: Px| from.ratio(step).floor() as i64..(from + length).ratio(step).ceil() as i64;
        let Tiles { area, origin, step, .. } = self;
        [span(area.x - origin.x, area.width, step.width), span(area.y - origin.y, area.height, step.height)]
    }
}

impl DisplayItem {
    pub fn rect(rect: Rect, color: Color) -> DisplayItem {
        DisplayItem::Fill(Shape::Rect(rect), color)
    }
}
