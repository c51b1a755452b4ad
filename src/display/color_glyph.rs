//! Glyphs in colour: the layers of `COLR`, and the pictures of `CBDT` and `sbix`.

use std::sync::Arc;

use ttf_parser::colr::{ClipBox, ColorStop, CompositeMode, Paint};
use ttf_parser::{GlyphId, RasterImageFormat, RgbaColor};

use super::{Color, DisplayItem, Effect, Focus, Gradient, GradientShape, Picture, Shape, Transform, unit_stops};
use crate::font::Face;
use crate::geom::{Px, Rect};
use crate::image::Raster;

/// A glyph's marks in font units with y upward, if it has colours of its own.
pub fn color_glyph(face: &Face, glyph: u16, foreground: Color) -> Option<Vec<DisplayItem>> {
    let mut layers = GlyphLayers { face, outline: Shape::NOTHING, items: Vec::new(), open: Vec::new() };
    let Color { r, g, b, a, .. } = foreground;
    match face.tables().paint_color_glyph(GlyphId(glyph), 0, RgbaColor::new(r, g, b, a), &mut layers) {
        Some(()) => Some(layers.items),
        None => picture(face, glyph).map(|picture| vec![picture]),
    }
}

fn picture(face: &Face, glyph: u16) -> Option<DisplayItem> {
    let strike = face.tables().glyph_raster_image(GlyphId(glyph), u16::MAX);
    let strike = strike.filter(|strike| strike.format == RasterImageFormat::PNG && strike.pixels_per_em > 0)?;
    let raster = Raster::decode(strike.data.into(), ::image::ImageFormat::Png, &Default::default()).ok()?;
    let units = |pixels: f64| Px::new(pixels * face.units_per_em() / f64::from(strike.pixels_per_em));
    let (width, height) = (units(raster.width.into()), units(raster.height.into()));
    let rect = Rect::new(units(strike.x.into()), -units(strike.y.into()) - height, width, height);
    let picture = Picture { raster: Arc::new(raster), rect, pixelated: false, owner: None };
    Some(DisplayItem::Group(Effect::Transform(Transform::from_scale(1.0, -1.0)), vec![DisplayItem::Picture(picture)]))
}

struct GlyphLayers<'a> {
    face: &'a Face,
    /// The outline that was named last.
    outline: Shape,
    items: Vec<DisplayItem>,
    /// The groups that have been opened, each with where its items start.
    open: Vec<(Option<Effect>, usize)>,
}

fn color(color: RgbaColor) -> Color {
    Color::rgba(color.red, color.green, color.blue, color.alpha)
}

impl GlyphLayers<'_> {
    fn push(&mut self, effect: Option<Effect>) {
        self.open.push((effect, self.items.len()));
    }

    fn pop(&mut self) {
        if let Some((Some(effect), start)) = self.open.pop() {
            let items = self.items.split_off(start);
            self.items.push(DisplayItem::Group(effect, items));
        }
    }

    /// Covers whatever clips are in force.
    fn plane(&self) -> Rect {
        let reach = Px::new(4.0 * self.face.units_per_em());
        Rect::new(-reach, -reach, reach * 2, reach * 2)
    }

    fn gradient(&mut self, shape: GradientShape, transform: Transform, stops: impl Iterator<Item = (f32, ColorStop)>) {
        let mut stops: Vec<_> = stops.map(|(at, stop)| (f64::from(at), color(stop.color))).collect();
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        let gradient = Gradient { shape, transform, stops: unit_stops(&stops, 1.0) };
        self.items.push(DisplayItem::Gradient(self.plane(), Box::new(gradient)));
    }
}

impl<'a> ttf_parser::colr::Painter<'a> for GlyphLayers<'a> {
    fn outline_glyph(&mut self, glyph: GlyphId) {
        self.outline = self.face.outline(glyph.0).map_or(Shape::NOTHING, Shape::Path);
    }

    fn paint(&mut self, paint: Paint<'a>) {
        let coordinates = self.face.tables().variation_coordinates();
        match paint {
            Paint::Solid(solid) if self.open.iter().any(|open| matches!(open.0, Some(Effect::Clip(_)))) => {
                self.items.push(DisplayItem::rect(self.plane(), color(solid)));
            }
            Paint::Solid(solid) => self.items.push(DisplayItem::Fill(self.outline.clone(), color(solid))),
            Paint::LinearGradient(g) => {
                let axes = Transform::from_row(g.x1 - g.x0, g.y1 - g.y0, g.x2 - g.x0, g.y2 - g.y0, g.x0, g.y0);
                self.gradient(
                    GradientShape::Linear,
                    axes,
                    g.stops(0, coordinates).map(|stop| (stop.stop_offset, stop)),
                );
            }
            Paint::RadialGradient(g) => {
                let at = |stop: &ColorStop| (g.r0 + stop.stop_offset * (g.r1 - g.r0)) / g.r1.max(1.0);
                let circle = Transform::from_row(g.r1, 0.0, 0.0, g.r1, g.x1, g.y1);
                self.gradient(
                    GradientShape::Radial(Focus::default()),
                    circle,
                    g.stops(0, coordinates).map(|stop| (at(&stop), stop)),
                );
            }
            // Neither PDF nor SVG has these, so the first colour stands for all.
            Paint::SweepGradient(g) => {
                self.items.extend(
                    g.stops(0, coordinates).next().map(|stop| DisplayItem::rect(self.plane(), color(stop.color))),
                );
            }
        }
    }

    fn push_clip(&mut self) {
        self.push(Some(Effect::Clip(self.outline.clone())));
    }

    fn push_clip_box(&mut self, clip: ClipBox) {
        let [left, top, right, bottom] = [clip.x_min, clip.y_min, clip.x_max, clip.y_max].map(|v| Px::new(v.into()));
        self.push(Some(Effect::Clip(Shape::Rect(Rect::from_edges(left, top, right, bottom)))));
    }

    fn pop_clip(&mut self) {
        self.pop();
    }

    /// Layers in other blend modes are shading on top of a finished picture, and are left out.
    fn push_layer(&mut self, mode: CompositeMode) {
        self.push((mode != CompositeMode::SourceOver).then_some(Effect::Clip(Shape::NOTHING)));
    }

    fn pop_layer(&mut self) {
        self.pop();
    }

    fn push_transform(&mut self, t: ttf_parser::Transform) {
        self.push(Some(Effect::Transform(Transform::from_row(t.a, t.b, t.c, t.d, t.e, t.f))));
    }

    fn pop_transform(&mut self) {
        self.pop();
    }
}
