//! What the interpreter draws, as display-list items in px of the page.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use hayro_interpret::font::{Glyph, GlyphRun};
use hayro_interpret::hayro_syntax::object::{self, Dict};
use hayro_interpret::{
    BlendMode as Blend, ClipPath, Device, DrawMode, DrawProps, FillRule, Image, ImageDrawProps, MaskType, SoftMask,
};
use kurbo::{Affine, BezPath, PathEl};
use rustc_hash::FxHashMap;
use tiny_skia::PathBuilder;

use super::words::WordGatherer;
use super::{PdfError, Word, paint};
use crate::display::{BlendMode, DisplayItem, Effect, MaskMode, Path, Shape, Transform, from_skia};
use crate::geom::Rect;
use crate::image::Raster;
use crate::limits::Limits;

/// Of clips and groups. Painting recurses as deep.
const DEEPEST: usize = 500;

/// What the recorders of one page share: those of its masks and patterns, and its own.
pub struct SharedRecording<'a> {
    pub limits: &'a Limits,
    pub pictures: RefCell<FxHashMap<u128, Option<Arc<Raster>>>>,
    /// Whether a stroke had too many dashes to be outlined.
    pub has_lost_dashes: Cell<bool>,
    marks: Cell<u64>,
    failure: RefCell<Option<PdfError>>,
}

impl SharedRecording<'_> {
    pub fn new(limits: &Limits) -> SharedRecording<'_> {
        SharedRecording {
            limits,
            pictures: RefCell::default(),
            has_lost_dashes: Cell::new(false),
            marks: Cell::new(0),
            failure: RefCell::new(None),
        }
    }

    /// The interpreter cannot be told to stop, and forms that each draw the next one twice would never end.
    pub fn stop(&self, cause: PdfError) -> ! {
        self.failure.replace(Some(cause));
        std::panic::resume_unwind(Box::new(()))
    }

    pub fn count(&self, marks: u64) {
        self.marks.set(self.marks.get().saturating_add(marks));
        if self.marks.get() > self.limits.svg_elements {
            self.stop(PdfError::Limit { name: "svg-elements", value: self.limits.svg_elements });
        }
    }

    pub fn verdict(&self) -> Result<(), PdfError> {
        self.failure.take().map_or(Ok(()), Err)
    }
}

/// A clip or a group that is open, with the items and the clip that were current before it.
struct OpenGroup {
    /// Innermost first.
    effects: Vec<Effect>,
    outer: Vec<DisplayItem>,
    seen: Rect,
}

pub struct Recorder<'a> {
    pub shared: &'a SharedRecording<'a>,
    /// Nothing shows outside it.
    pub seen: Rect,
    items: Vec<DisplayItem>,
    open: Vec<OpenGroup>,
    /// None where text is only a part of a mask, a pattern or a glyph.
    words: Option<WordGatherer>,
}

impl<'a> Recorder<'a> {
    pub fn of_page(shared: &'a SharedRecording<'a>, seen: Rect) -> Recorder<'a> {
        Recorder { shared, seen, items: Vec::new(), open: Vec::new(), words: Some(WordGatherer::default()) }
    }

    /// What `draw` adds, apart from the page.
    pub fn record(&self, seen: Rect, draw: impl FnOnce(&mut Recorder<'a>)) -> Vec<DisplayItem> {
        let mut inner = Recorder { words: None, ..Recorder::of_page(self.shared, seen) };
        draw(&mut inner);
        inner.finish().0
    }

    pub fn finish(mut self) -> (Vec<DisplayItem>, Vec<Word>) {
        while !self.open.is_empty() {
            self.close();
        }
        (self.items, self.words.map(WordGatherer::finish).unwrap_or_default())
    }

    fn begin(&mut self, effects: Vec<Effect>) {
        self.shared.count(1);
        if self.open.len() >= DEEPEST {
            self.shared.stop(PdfError::Damaged("its clips and groups nest too deep"));
        }
        self.open.push(OpenGroup { effects, outer: std::mem::take(&mut self.items), seen: self.seen });
    }

    fn close(&mut self) {
        let Some(OpenGroup { effects, outer, seen }) = self.open.pop() else { return };
        let inner = std::mem::replace(&mut self.items, outer);
        self.seen = seen;
        self.add(inner, effects);
    }

    fn add(&mut self, items: Vec<DisplayItem>, effects: Vec<Effect>) {
        self.shared.count(1);
        if !items.is_empty() {
            self.items.extend(effects.into_iter().fold(items, |items, effect| vec![DisplayItem::Group(effect, items)]));
        }
    }

    fn compositing(&self, mask: Option<SoftMask>, blend: Blend) -> Vec<Effect> {
        let mask = mask.map(|mask| {
            let mut items = self.record(self.seen, |recorder| mask.interpret(recorder));
            if mask.mask_type() == MaskType::Alpha {
                return Effect::Mask(MaskMode::Alpha, items);
            }
            items.insert(0, DisplayItem::rect(self.seen, paint::color(&mask.background_color())));
            Effect::Mask(MaskMode::Luminance, items)
        });
        mask.into_iter().chain(blend_mode(blend).map(Effect::Blend)).collect()
    }
}

impl<'pdf> Device<'pdf> for Recorder<'_> {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'pdf>, mode: &DrawMode) {
        let (fill, stroke) = match mode {
            DrawMode::Fill(rule) => (Some(*rule), None),
            DrawMode::Stroke(pen) => (None, Some(pen)),
            DrawMode::FillAndStroke(rule, pen) => (Some(*rule), Some(pen)),
            DrawMode::Invisible => return,
        };
        let fill = fill.and_then(|rule| self.filled(shape(path, props.transform, rule)?, &props.paint, false));
        let stroke = stroke.and_then(|pen| self.stroked(path, pen, &props));
        let effects = self.compositing(props.soft_mask, props.blend_mode);
        self.add(fill.into_iter().chain(stroke).collect(), effects);
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        let shape = shape(&clip.path, Affine::IDENTITY, clip.fill).unwrap_or(Shape::NOTHING);
        let inside = self.seen.intersection(shape.bounds());
        // The page's own edge is clipped by whoever shows it, but a pattern's cell is not.
        let is_idle = self.words.is_some() && matches!(shape, Shape::Rect(_)) && inside == self.seen;
        self.begin(if is_idle { Vec::new() } else { vec![Effect::Clip(shape)] });
        self.seen = inside;
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'pdf>>, blend: Blend) {
        let mut effects = self.compositing(mask, blend);
        if opacity < 1.0 || !effects.is_empty() {
            effects.insert(0, Effect::Opacity(opacity));
        }
        self.begin(effects);
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'pdf>, props: DrawProps<'pdf>, mode: &DrawMode) {
        self.shared.count(run.glyphs().len() as u64);
        if let Some(words) = &mut self.words {
            words.add(run, props.transform);
        }
        if matches!(mode, DrawMode::Invisible) {
            return;
        }
        let mut outlines = BezPath::new();
        for glyph in run.glyphs() {
            match &**glyph {
                Glyph::Outline(own) => outlines.extend(glyph.transform() * own.outline()),
                Glyph::Type3(own) => {
                    let items = self.record(self.seen, |recorder| {
                        own.interpret(recorder, props.transform, glyph.transform(), &props.paint)
                    });
                    self.add(items, Vec::new());
                }
            }
        }
        if !outlines.is_empty() {
            self.draw_path(&outlines, props, mode);
        }
    }

    fn draw_image(&mut self, image: Image<'pdf, '_>, props: ImageDrawProps<'pdf>) {
        let item = self.picture(&image, props.transform);
        let effects = self.compositing(props.soft_mask, props.blend_mode);
        self.add(item.into_iter().collect(), effects);
    }

    fn pop_clip(&mut self) {
        self.close();
    }

    fn pop_transparency_group(&mut self) {
        self.close();
    }

    fn begin_marked_content(&mut self, _: &[u8], properties: Option<&Dict>) {
        let stated = properties.and_then(|properties| properties.get::<object::String>(b"ActualText"));
        let text =
            stated.and_then(|text| lopdf::decode_text_string(&lopdf::Object::string_literal(text.as_bytes())).ok());
        if let Some(words) = &mut self.words {
            words.begin_span(text);
        }
    }

    fn end_marked_content(&mut self) {
        if let Some(words) = &mut self.words {
            words.end_span();
        }
    }
}

pub fn to_skia(transform: Affine) -> Transform {
    let [a, b, c, d, e, f] = transform.as_coeffs().map(|term| term as f32);
    Transform::from_row(a, b, c, d, e, f)
}

pub fn to_path(path: &BezPath, transform: Affine) -> Option<Path> {
    let mut builder = PathBuilder::new();
    let xy = |point: kurbo::Point| (point.x as f32, point.y as f32);
    for element in path.iter() {
        match transform * element {
            PathEl::MoveTo(to) => builder.move_to(xy(to).0, xy(to).1),
            PathEl::LineTo(to) => builder.line_to(xy(to).0, xy(to).1),
            PathEl::QuadTo(via, to) => builder.quad_to(xy(via).0, xy(via).1, xy(to).0, xy(to).1),
            PathEl::CurveTo(first, second, to) => {
                let [first, second, to] = [first, second, to].map(xy);
                builder.cubic_to(first.0, first.1, second.0, second.1, to.0, to.1);
            }
            PathEl::ClosePath => builder.close(),
        }
    }
    builder.finish()
}

fn shape(path: &BezPath, transform: Affine, rule: FillRule) -> Option<Shape> {
    let path = to_path(path, transform)?;
    if let ([a, b, c, d], true) = (path.points(), path.len() <= 5)
        && path
            .segments()
            .all(|part| !matches!(part, tiny_skia::PathSegment::CubicTo(..) | tiny_skia::PathSegment::QuadTo(..)))
        && ([a.y, b.x, c.y, d.x] == [b.y, c.x, d.y, a.x] || [a.x, b.y, c.x, d.y] == [b.x, c.y, d.x, a.y])
    {
        return Some(Shape::Rect(from_skia(path.bounds())));
    }
    Some(if rule == FillRule::EvenOdd { Shape::EvenOdd(path) } else { Shape::Path(path) })
}

fn blend_mode(mode: Blend) -> Option<BlendMode> {
    Some(match mode {
        Blend::Normal => return None,
        Blend::Multiply => BlendMode::Multiply,
        Blend::Screen => BlendMode::Screen,
        Blend::Overlay => BlendMode::Overlay,
        Blend::Darken => BlendMode::Darken,
        Blend::Lighten => BlendMode::Lighten,
        Blend::ColorDodge => BlendMode::ColorDodge,
        Blend::ColorBurn => BlendMode::ColorBurn,
        Blend::HardLight => BlendMode::HardLight,
        Blend::SoftLight => BlendMode::SoftLight,
        Blend::Difference => BlendMode::Difference,
        Blend::Exclusion => BlendMode::Exclusion,
        Blend::Hue => BlendMode::Hue,
        Blend::Saturation => BlendMode::Saturation,
        Blend::Color => BlendMode::Color,
        Blend::Luminosity => BlendMode::Luminosity,
    })
}
