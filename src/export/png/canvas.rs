//! Drawing items on pixels. A group gets a layer of its own, no larger than what shows of it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tiny_skia::{
    FillRule, FilterQuality, GradientStop, IntRect, LinearGradient, Mask, MaskType, Paint, PathBuilder, PathStroker,
    Pixmap, PixmapPaint, Point, RadialGradient, Shader, SpreadMode, Transform,
};

use super::blur::blur;
use super::pictures::{DecodedPictures, scales};
use super::reach::{confined, is_within_reach};
use crate::display::{
    BlendMode, Color, DisplayItem, DisplayText, Effect, Gradient, GradientShape, MaskMode, Path, Pen, Shape, bounds,
    color_glyph, translation, xy,
};
use crate::font::Synthesis;
use crate::geom::{self, Rect};

/// In pixels. A wider blur is made at a lower resolution, which cannot be seen.
const WIDEST_DEVIATION: f32 = 8.0;

pub struct Canvas<'a> {
    pub pixmap: &'a mut Pixmap,
    pub transform: Transform,
}

pub struct Renderer {
    smooth: bool,
    /// By their face's id.
    outlines: FxHashMap<(u64, u16), Option<Arc<Path>>>,
    pub(super) decoded: DecodedPictures,
}

fn skia_rect(rect: Rect) -> Option<tiny_skia::Rect> {
    tiny_skia::Rect::from_ltrb(rect.x.to_f32(), rect.y.to_f32(), rect.right().to_f32(), rect.bottom().to_f32())
}

fn skia_color(Color { r, g, b, a, .. }: Color) -> tiny_skia::Color {
    tiny_skia::Color::from_rgba8(r, g, b, a)
}

impl Canvas<'_> {
    /// The pixels that a rectangle touches, if it comes within `margin` of the canvas.
    fn window(&self, rect: Rect, margin: f32) -> Option<IntRect> {
        let (width, height) = (self.pixmap.width() as f32, self.pixmap.height() as f32);
        let seen = tiny_skia::Rect::from_ltrb(-margin, -margin, width + margin, height + margin)?;
        let shown = skia_rect(rect)?.transform(self.transform)?.intersect(&seen)?;
        let [left, top] = [shown.left(), shown.top()].map(|edge| edge.floor() as i32);
        IntRect::from_ltrb(left, top, shown.right().ceil() as i32, shown.bottom().ceil() as i32)
    }

    fn transform_in(&self, window: IntRect) -> Transform {
        self.transform.post_translate(-window.x() as f32, -window.y() as f32)
    }

    fn composite(&mut self, layer: &Pixmap, window: IntRect, paint: PixmapPaint) {
        self.pixmap.draw_pixmap(window.x(), window.y(), layer.as_ref(), &paint, Transform::identity(), None);
    }
}

impl Renderer {
    pub fn new(smooth: bool) -> Renderer {
        Renderer { smooth, outlines: FxHashMap::default(), decoded: DecodedPictures::default() }
    }

    pub fn items(&mut self, items: &[DisplayItem], canvas: &mut Canvas) {
        for item in items {
            self.item(item, canvas);
        }
    }

    /// `None` if nothing of it shows.
    fn item(&mut self, item: &DisplayItem, canvas: &mut Canvas) -> Option<()> {
        let window = canvas.window(bounds(std::slice::from_ref(item))?, 0.0)?;
        match item {
            DisplayItem::Fill(shape, color) => self.fill(shape, Shader::SolidColor(skia_color(*color)), canvas),
            DisplayItem::Stroke(path, pen) => self.stroke(path, pen, canvas),
            DisplayItem::Gradient(rect, gradient) => self.fill(&Shape::Rect(*rect), shader(gradient)?, canvas),
            DisplayItem::Text(text) => self.text(text, canvas),
            DisplayItem::Picture(picture) => self.picture(picture, canvas),
            DisplayItem::Tiles(tiles) => self.tiles(tiles, canvas),
            DisplayItem::Drawing(placed) => self.transformed(&placed.drawing.items, translation(placed.origin), canvas),
            DisplayItem::Group(effect, items) => self.group(effect, items, window, canvas),
        }
    }

    fn transformed(&mut self, items: &[DisplayItem], by: Transform, canvas: &mut Canvas) -> Option<()> {
        self.items(items, &mut Canvas { pixmap: canvas.pixmap, transform: canvas.transform.pre_concat(by) });
        Some(())
    }

    fn paint<'s>(&self, shader: Shader<'s>) -> Paint<'s> {
        Paint { shader, anti_alias: self.smooth, ..Paint::default() }
    }

    pub(super) fn fill(&self, shape: &Shape, shader: Shader, canvas: &mut Canvas) -> Option<()> {
        let (path, rule) = device_path(shape, canvas.transform, canvas.pixmap)?;
        let mut paint = self.paint(shader);
        paint.shader.transform(canvas.transform);
        canvas.pixmap.fill_path(&path, &paint, rule, Transform::identity(), None);
        Some(())
    }

    pub(super) fn stroke(&self, path: &Path, pen: &Pen, canvas: &mut Canvas) -> Option<()> {
        match &pen.dash {
            Some(dash) if pen.has_countless_dashes(path) => self.countless_dashes(path, pen, dash, canvas),
            _ => self.plain_stroke(path, pen, canvas),
        }
    }

    pub(super) fn plain_stroke(&self, path: &Path, pen: &Pen, canvas: &mut Canvas) -> Option<()> {
        let shader = Shader::SolidColor(skia_color(pen.color));
        let spread = pen.width * pen.miter_limit.max(2.0) / 2.0;
        let ink = path.bounds().outset(spread, spread).and_then(|ink| ink.transform(canvas.transform));
        if ink.is_some_and(|ink| is_within_reach(ink, canvas.pixmap)) {
            canvas.pixmap.stroke_path(path, &self.paint(shader), &pen.to_skia(), canvas.transform, None);
            return Some(());
        }
        let resolution = PathStroker::compute_resolution_scale(&canvas.transform);
        self.fill(&Shape::Path(pen.outline(path, resolution)?), shader, canvas)
    }

    fn text(&mut self, text: &DisplayText, canvas: &mut Canvas) -> Option<()> {
        let font = &text.run.font;
        let face = text.run.font.face();
        let to_line = text.run.glyph_transform();
        if text.color.is_transparent() {
            return None;
        }
        let mut all = PathBuilder::new();
        for glyph in text.run.positioned() {
            let (x, y) = xy(text.origin + geom::Point::new(glyph.x, glyph.y));
            let placed = to_line.post_translate(x, y);
            if let Some(items) = face.has_color().then(|| color_glyph(face, glyph.id, text.color)).flatten() {
                self.transformed(&items, placed, canvas);
                continue;
            }
            let outline =
                self.outlines.entry((face.id(), glyph.id)).or_insert_with(|| face.outline(glyph.id).map(Arc::new));
            if let Some(path) = outline.as_deref().and_then(|outline| outline.clone().transform(placed)) {
                all.push_path(&path);
            }
        }
        let path = all.finish()?;
        if font.synthesis().bold {
            self.stroke(&path, &Pen::round(text.color, font.size().to_f32() * Synthesis::STROKE), canvas);
        }
        self.fill(&Shape::Path(path), Shader::SolidColor(skia_color(text.color)), canvas)
    }

    fn layer(&mut self, items: &[DisplayItem], window: IntRect, canvas: &Canvas) -> Option<Pixmap> {
        let mut layer = Pixmap::new(window.width(), window.height())?;
        self.items(items, &mut Canvas { pixmap: &mut layer, transform: canvas.transform_in(window) });
        Some(layer)
    }

    fn group(&mut self, effect: &Effect, items: &[DisplayItem], window: IntRect, canvas: &mut Canvas) -> Option<()> {
        let mut paint = PixmapPaint::default();
        match effect {
            Effect::Transform(transform) => return self.transformed(items, *transform, canvas),
            Effect::Layer(_) => return self.transformed(items, Transform::identity(), canvas),
            Effect::Clip(shape) => return self.clipped(items, shape, window, canvas),
            Effect::Blur(deviation) => return self.blurred(items, effect, deviation.to_f32(), canvas),
            Effect::Opacity(opacity) => paint.opacity = *opacity,
            Effect::Blend(mode) => paint.blend_mode = blend_mode(*mode),
            Effect::Mask(..) => {}
        }
        let mut layer = self.layer(items, window, canvas)?;
        if let Effect::Mask(mode, mask) = effect {
            let kind = if *mode == MaskMode::Alpha { MaskType::Alpha } else { MaskType::Luminance };
            layer.apply_mask(&Mask::from_pixmap(self.layer(mask, window, canvas)?.as_ref(), kind));
        }
        canvas.composite(&layer, window, paint);
        Some(())
    }

    /// The items are drawn on a copy of what is under them, since a clip does not keep them from blending with it.
    fn clipped(&mut self, items: &[DisplayItem], shape: &Shape, window: IntRect, canvas: &mut Canvas) -> Option<()> {
        if matches!((shape, bounds(items)), (Shape::Rect(rect), Some(ink)) if rect.union(ink) == *rect) {
            return self.transformed(items, Transform::identity(), canvas);
        }
        let mut copy = canvas.pixmap.clone_rect(window)?;
        let transform = canvas.transform_in(window);
        let mut mask = Mask::new(copy.width(), copy.height())?;
        let (path, rule) = device_path(shape, transform, &copy)?;
        mask.fill_path(&path, rule, self.smooth, Transform::identity());
        self.items(items, &mut Canvas { pixmap: &mut copy, transform });
        let stride = canvas.pixmap.width() as usize;
        let width = copy.width() as usize;
        let rows = canvas.pixmap.data_mut().as_chunks_mut::<4>().0.chunks_mut(stride).skip(window.y() as usize);
        for ((row, drawn), covers) in
            rows.zip(copy.data().as_chunks::<4>().0.chunks(width)).zip(mask.data().chunks(width))
        {
            for ((under, over), &cover) in row[window.x() as usize..].iter_mut().zip(drawn).zip(covers) {
                let mix = |under: u8, over: u8| {
                    ((u32::from(under) * u32::from(!cover) + u32::from(over) * u32::from(cover) + 127) / 255) as u8
                };
                *under = std::array::from_fn(|channel| mix(under[channel], over[channel]));
            }
        }
        Some(())
    }

    fn blurred(&mut self, items: &[DisplayItem], effect: &Effect, deviation: f32, canvas: &mut Canvas) -> Option<()> {
        let [across, down] = scales(canvas.transform);
        let deviation = deviation * (across * down).sqrt();
        let window = canvas.window(effect.bounds(bounds(items)?), 3.0 * deviation)?;
        let coarseness = (deviation / WIDEST_DEVIATION).max(1.0);
        let [width, height] = [window.width(), window.height()].map(|side| (side as f32 / coarseness).ceil() as u32);
        let mut layer = Pixmap::new(width, height)?;
        let transform = canvas.transform_in(window).post_scale(1.0 / coarseness, 1.0 / coarseness);
        self.items(items, &mut Canvas { pixmap: &mut layer, transform });
        blur(&mut layer, deviation / coarseness);
        let back = Transform::from_row(coarseness, 0.0, 0.0, coarseness, window.x() as f32, window.y() as f32);
        let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
        canvas.pixmap.draw_pixmap(0, 0, layer.as_ref(), &paint, back, None);
        Some(())
    }
}

/// A shape in pixels, cut down to the rasterizer's reach.
fn device_path(shape: &Shape, transform: Transform, pixmap: &Pixmap) -> Option<(Path, FillRule)> {
    let (path, rule) = match shape {
        Shape::Rect(rect) if !transform.has_skew() => {
            let around =
                tiny_skia::Rect::from_ltrb(-1.0, -1.0, pixmap.width() as f32 + 1.0, pixmap.height() as f32 + 1.0)?;
            (PathBuilder::from_rect(skia_rect(*rect)?.transform(transform)?.intersect(&around)?), FillRule::Winding)
        }
        Shape::Rect(rect) => (PathBuilder::from_rect(skia_rect(*rect)?).transform(transform)?, FillRule::Winding),
        Shape::Path(path) => (path.clone().transform(transform)?, FillRule::Winding),
        Shape::EvenOdd(path) => (path.clone().transform(transform)?, FillRule::EvenOdd),
    };
    Some((confined(path, pixmap)?, rule))
}

fn shader(gradient: &Gradient) -> Option<Shader<'static>> {
    let stops = gradient.stops.iter().map(|&(at, color)| GradientStop::new(at, skia_color(color))).collect();
    let origin = Point::zero();
    let transform = gradient.transform;
    match gradient.shape {
        GradientShape::Linear => {
            LinearGradient::new(origin, Point::from_xy(1.0, 0.0), stops, SpreadMode::Pad, transform)
        }
        GradientShape::Radial(focus) => {
            let start = Point::from_xy(focus.x, focus.y);
            RadialGradient::new(start, focus.radius, origin, 1.0, stops, SpreadMode::Pad, transform)
        }
    }
}

fn blend_mode(mode: BlendMode) -> tiny_skia::BlendMode {
    use tiny_skia::BlendMode as Skia;
    match mode {
        BlendMode::Normal => Skia::SourceOver,
        BlendMode::Multiply => Skia::Multiply,
        BlendMode::Screen => Skia::Screen,
        BlendMode::Overlay => Skia::Overlay,
        BlendMode::Darken => Skia::Darken,
        BlendMode::Lighten => Skia::Lighten,
        BlendMode::ColorDodge => Skia::ColorDodge,
        BlendMode::ColorBurn => Skia::ColorBurn,
        BlendMode::HardLight => Skia::HardLight,
        BlendMode::SoftLight => Skia::SoftLight,
        BlendMode::Difference => Skia::Difference,
        BlendMode::Exclusion => Skia::Exclusion,
        BlendMode::Hue => Skia::Hue,
        BlendMode::Saturation => Skia::Saturation,
        BlendMode::Color => Skia::Color,
        BlendMode::Luminosity => Skia::Luminosity,
    }
}
