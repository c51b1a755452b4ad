//! Content streams, written straight from the display list.

use std::collections::BTreeSet;

use lopdf::{Dictionary, ObjectId, dictionary};
use tiny_skia::PathSegment;

use super::Assets;
use super::objects::numbers;
use super::repeats::RepeatedDrawing;
use super::structure::MarkedContent;
use super::text::{TextState, is_space_after};
use crate::display::{
    Color, DisplayItem, Effect, LineCap, LineJoin, Path, Pen, Picture, Shape, TextPart, Tiles, Transform, rectangles,
    translation,
};
use crate::dom::NodeId;
use crate::export::syntax::{Milli, matrix, precise, write_fixed};
use crate::geom::{Point, Rect};

/// The objects that a stream names, by their kind. Each is named `R` and its number.
#[derive(Default)]
pub struct StreamResources {
    named: BTreeSet<(&'static str, ObjectId)>,
    default_rgb: Option<ObjectId>,
}

impl StreamResources {
    /// Gives its name.
    pub fn add(&mut self, kind: &'static str, id: ObjectId) -> String {
        self.named.insert((kind, id));
        format!("R{}", id.0)
    }

    pub fn append(&mut self, other: StreamResources) {
        self.named.extend(other.named);
        self.default_rgb = self.default_rgb.or(other.default_rgb);
    }

    pub fn dictionary(&self) -> Dictionary {
        let all: Vec<_> = self.named.iter().collect();
        let kinds = all.chunk_by(|a, b| a.0 == b.0).map(|ids| {
            (ids[0].0, Dictionary::from_iter(ids.iter().map(|(_, id)| (format!("R{}", id.0), (*id).into()))).into())
        });
        let mut resources = Dictionary::from_iter(kinds);
        if let Some(id) = self.default_rgb {
            let mut spaces = resources.get(b"ColorSpace").and_then(lopdf::Object::as_dict).cloned().unwrap_or_default();
            spaces.set("DefaultRGB", id);
            resources.set("ColorSpace", spaces);
        }
        resources
    }
}

/// The part of the graphics state that is set only when it changes. None is unknown.
#[derive(Clone, Copy, Default)]
pub struct GraphicsState {
    fill: Option<Color>,
    stroke: Option<Color>,
    alpha: Option<u8>,
    pen: Option<PenState>,
    /// Whether the line is known to have no dashes.
    is_solid: bool,
    pub text: TextState,
    /// From user space to the stream's own.
    pub transform: Transform,
    /// How many states are saved.
    pub depth: u32,
}

#[derive(Clone, Copy, PartialEq)]
struct PenState {
    width: Milli,
    cap: LineCap,
    join: LineJoin,
    miter_limit: Milli,
}

pub struct TextLineStart {
    pub x: Milli,
    pub y: Milli,
    pub is_oblique: bool,
}

pub struct ContentStream<'a> {
    pub assets: &'a mut Assets,
    pub out: Vec<u8>,
    pub resources: StreamResources,
    pub state: GraphicsState,
    /// The start of the current line of text, while a text object is open.
    pub line: Option<TextLineStart>,
    /// By marked content id, if this stream is part of the structure tree.
    pub marks: Option<Vec<MarkedContent>>,
    /// The marked content that is open.
    marked: Option<Marked>,
    /// What can be seen, in the stream's own space.
    pub bounds: [f32; 4],
    pub repeat: Option<RepeatedDrawing>,
}

impl<'a> ContentStream<'a> {
    pub fn new(assets: &'a mut Assets, bounds: [f32; 4], tagged: bool) -> ContentStream<'a> {
        let state = GraphicsState { alpha: Some(u8::MAX), ..GraphicsState::default() };
        let resources = StreamResources { default_rgb: assets.palette.default_rgb, ..StreamResources::default() };
        ContentStream {
            assets,
            out: Vec::new(),
            resources,
            state,
            line: None,
            marks: tagged.then(Vec::new),
            marked: None,
            bounds,
            repeat: None,
        }
    }

    pub fn items(&mut self, items: &[DisplayItem]) {
        let mut rest = items.iter().peekable();
        while let Some(item) = rest.next() {
            match item {
                DisplayItem::Text(text) => {
                    let space =
                        rest.next_if(|next| matches!(next, DisplayItem::Text(next) if is_space_after(text, next)));
                    self.text(text, space.is_some());
                }
                DisplayItem::Group(effect, items) => self.group(effect, items),
                DisplayItem::Picture(picture) => self.picture(picture),
                DisplayItem::Drawing(placed) => self.drawing(placed),
                DisplayItem::Fill(Shape::Rect(rect), _) if rect.is_empty() => {}
                DisplayItem::Fill(shape, color) => {
                    self.begin_graphics(None);
                    self.set_fill(*color);
                    match shape {
                        Shape::Path(path) => self.painted_path(path, "f"),
                        _ => self.shape(shape, "f"),
                    }
                }
                DisplayItem::Stroke(path, pen) => {
                    self.begin_graphics(None);
                    self.set_pen(pen);
                    self.painted_path(path, "S");
                }
                DisplayItem::Gradient(rect, gradient) => self.gradient(*rect, gradient),
                DisplayItem::Tiles(tiles) => self.tiles(tiles),
            }
        }
        self.end_marked();
    }

    #[inline]
    pub fn operator(&mut self, operator: &str) {
        self.out.extend_from_slice(operator.as_bytes());
        self.out.push(b'\n');
    }

    #[inline]
    pub fn operands<T: Into<Milli>>(&mut self, operands: impl IntoIterator<Item = T>) {
        for operand in operands {
            operand.into().write(&mut self.out);
            self.out.push(b' ');
        }
    }

    pub fn resource(&mut self, kind: &'static str, id: ObjectId) {
        self.resources.named.insert((kind, id));
        self.out.extend_from_slice(b"/R");
        write_fixed(id.0.into(), 0, &mut self.out);
        self.out.push(b' ');
    }

    pub fn transform(&mut self, transform: Transform) {
        self.operator(&(matrix(transform) + " cm"));
        self.state.transform = self.state.transform.pre_concat(transform);
    }

    /// Runs `draw` between `q` and `Q`.
    pub fn saved(&mut self, draw: impl FnOnce(&mut Self)) {
        let state = self.state;
        self.state.depth += 1;
        self.operator("q");
        draw(self);
        self.operator("Q");
        self.state = state;
    }

    /// Says whose content follows (ISO 32000-1 §14.7.4, §14.8.2.2).
    pub fn mark(&mut self, owner: Option<NodeId>, text: Option<(&str, TextPart)>) {
        let (Some(structure), Some(_)) = (&mut self.assets.structure, &self.marks) else { return };
        let mark = owner.and_then(|owner| structure.mark(owner, text));
        let marked = Some(mark.map_or(Marked::Artifact, Marked::Element));
        if self.marked == marked {
            return;
        }
        self.end_marked();
        self.marked = marked;
        let begin = mark.zip(self.marks.as_mut()).map(|(mark, marks)| {
            marks.push(mark);
            format!("/{}<</MCID {}>>BDC", mark.tag, marks.len() - 1)
        });
        self.operator(begin.as_deref().unwrap_or("/Artifact BMC"));
    }

    pub fn end_marked(&mut self) {
        self.end_text();
        if self.marked.take().is_some() {
            self.operator("EMC");
        }
    }

    pub fn begin_graphics(&mut self, owner: Option<NodeId>) {
        self.end_text();
        self.mark(owner, None);
    }

    pub fn set_alpha(&mut self, alpha: u8) {
        if self.state.alpha.replace(alpha) != Some(alpha) {
            let Assets { objects, alphas, .. } = &mut *self.assets;
            let value = (f32::from(alpha) / 0.255).round() / 1000.0;
            let id = *alphas.entry(alpha).or_insert_with(|| objects.add(dictionary! { "ca" => value, "CA" => value }));
            self.set_parameters(id);
        }
    }

    pub fn set_parameters(&mut self, dictionary: ObjectId) {
        self.resource("ExtGState", dictionary);
        self.operator("gs");
    }

    #[inline]
    pub fn set_fill(&mut self, color: Color) {
        self.set_alpha(color.a);
        if self.state.fill.replace(color) != Some(color) {
            self.color(color, false);
        }
    }

    pub fn set_pen(&mut self, pen: &Pen) {
        self.set_alpha(pen.color.a);
        if self.state.stroke.replace(pen.color) != Some(pen.color) {
            self.color(pen.color, true);
        }
        let width = Milli::from(pen.width);
        let limit = Milli::from(pen.miter_limit);
        let wanted = PenState { width, cap: pen.cap, join: pen.join, miter_limit: limit };
        if self.state.pen.replace(wanted) != Some(wanted) {
            let cap = [LineCap::Butt, LineCap::Round, LineCap::Square].iter().position(|&cap| cap == pen.cap);
            let join = [LineJoin::Miter, LineJoin::Round, LineJoin::Bevel].iter().position(|&join| join == pen.join);
            self.operator(&format!("{width} w {} J {} j {limit} M", cap.unwrap_or(0), join.unwrap_or(0)));
        }
        match &pen.dash {
            Some(dash) => {
                let lengths: Vec<_> = dash.lengths.iter().copied().map(precise).collect();
                self.operator(&format!("[{}]{} d", lengths.join(" "), precise(dash.offset)));
            }
            None if !self.state.is_solid => self.operator("[]0 d"),
            None => {}
        }
        self.state.is_solid = pen.dash.is_none();
    }

    /// Fills with `f`, or clips with `W`.
    pub fn shape(&mut self, shape: &Shape, operator: &str) {
        match shape {
            Shape::Rect(rect) => {
                self.operands([rect.x, rect.y, rect.width, rect.height]);
                self.out.extend_from_slice(b"re ");
            }
            Shape::Path(path) | Shape::EvenOdd(path) => self.path(path),
        }
        self.out.extend_from_slice(operator.as_bytes());
        self.operator(if matches!(shape, Shape::EvenOdd(_)) { "*" } else { "" });
    }

    pub fn clip(&mut self, shape: &Shape) {
        self.shape(shape, "W");
        self.operator("n");
    }

    pub(super) fn path(&mut self, path: &Path) {
        if let Some(rectangles) = rectangles(path) {
            for [from, _, to, _] in rectangles {
                let [left, top, right, bottom] = [from.x, from.y, to.x, to.y].map(Milli::from);
                self.operands([left, top, Milli(right.0 - left.0), Milli(bottom.0 - top.0)]);
                self.out.extend_from_slice(b"re ");
            }
            return;
        }
        let mut pen = tiny_skia::Point::zero();
        for segment in path.segments() {
            let toward = |from: tiny_skia::Point, to: tiny_skia::Point| {
                tiny_skia::Point::from_xy((from.x + 2.0 * to.x) / 3.0, (from.y + 2.0 * to.y) / 3.0)
            };
            let (operator, points): (&[u8], &[_]) = match segment {
                PathSegment::MoveTo(to) => (b"m ", &[to]),
                PathSegment::LineTo(to) => (b"l ", &[to]),
                PathSegment::QuadTo(via, to) => (b"c ", &[toward(pen, via), toward(to, via), to]),
                PathSegment::CubicTo(first, second, to) => (b"c ", &[first, second, to]),
                PathSegment::Close => (b"h ", &[]),
            };
            self.operands(points.iter().flat_map(|point| [point.x, point.y]));
            self.out.extend_from_slice(operator);
            pen = points.last().copied().unwrap_or(pen);
        }
    }

    pub fn picture(&mut self, picture: &Picture) {
        if let Some(id) = self.assets.image(&picture.raster) {
            self.image(id, picture.rect, picture.raster.upright(), picture.owner);
        }
    }

    /// `turn` moves the unit square onto itself.
    pub fn image(&mut self, id: ObjectId, rect: Rect, turn: Transform, owner: Option<NodeId>) {
        let transform =
            translation(rect.origin()).pre_scale(rect.width.to_f32(), rect.height.to_f32()).pre_concat(turn);
        self.begin_graphics(owner);
        self.set_alpha(u8::MAX);
        self.saved(|content| {
            content.transform(transform.pre_concat(Transform::from_row(1.0, 0.0, 0.0, -1.0, 0.0, 1.0)));
            content.resource("XObject", id);
            content.operator("Do");
        });
    }

    fn each_tile(&mut self, tiles: &Tiles) {
        let cell = Effect::Clip(Shape::Rect(Rect::at(Point::ZERO, tiles.step)));
        let form = self.plain_form(&[DisplayItem::Group(cell, tiles.cell.clone())]);
        let [columns, rows] = tiles.indices();
        self.begin_graphics(None);
        self.set_alpha(u8::MAX);
        self.saved(|content| {
            content.clip(&Shape::Rect(tiles.area));
            for (column, row) in rows.flat_map(|row| columns.clone().map(move |column| (column, row))) {
                content.saved(|content| {
                    content.transform(translation(
                        tiles.origin + Point::new(tiles.step.width * column, tiles.step.height * row),
                    ));
                    content.resource("XObject", form);
                    content.operator("Do");
                });
            }
        });
    }

    fn tiles(&mut self, tiles: &Tiles) {
        /// Up to this many are drawn one by one, which viewers place more exactly than a pattern's.
        const FEW_COPIES: i64 = 64;
        const MANY_COPIES: i64 = 4096;
        let [columns, rows] = tiles.indices();
        let is_upright = !self.state.transform.has_skew();
        let copies = (columns.end - columns.start).saturating_mul(rows.end - rows.start);
        if is_upright && copies <= FEW_COPIES {
            return self.each_tile(tiles);
        }
        // PDFium rounds the step to whole pixels if the cell's box matches it, and the copies then drift. Poppler is
        // slow if it does not.
        let left = if is_upright && copies <= MANY_COPIES { 0.0001 } else { 0.0 };
        let bounds = [left, 0.0, tiles.step.width.to_f32(), tiles.step.height.to_f32()];
        let mut cell = ContentStream::new(self.assets, bounds, false);
        cell.items(&tiles.cell);
        let ContentStream { out, resources, .. } = cell;
        let t = self.state.transform.pre_concat(translation(tiles.origin));
        let pattern = dictionary! {
            "PatternType" => 1, "PaintType" => 1, "TilingType" => 2, "BBox" => numbers(bounds),
            "XStep" => bounds[2], "YStep" => bounds[3], "Matrix" => numbers([t.sx, t.ky, t.kx, t.sy, t.tx, t.ty]),
            "Resources" => resources.dictionary(),
        };
        let id = self.assets.objects.add_compressed(pattern, &out);
        self.begin_graphics(None);
        self.set_alpha(u8::MAX);
        self.operator("/Pattern cs");
        self.resource("Pattern", id);
        self.operator("scn");
        self.state.fill = None;
        self.shape(&Shape::Rect(tiles.area), "f");
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Marked {
    Artifact,
    Element(MarkedContent),
}
