//! Fills and strokes of a PDF, in a colour, a shading or a tiling pattern (ISO 32000-1 §8.7).

use std::sync::Arc;

use hayro_interpret::encode::{EncodedShadingPattern, EncodedShadingType};
use hayro_interpret::gradient::SvgGradientKind;
use hayro_interpret::pattern::{Pattern, ShadingPattern, TilingPattern};
use hayro_interpret::{DrawProps, Paint, StrokeProps};
use kurbo::{Affine, BezPath, Cap, Join};

use super::device::{Recorder, to_path, to_skia};
use crate::display::{
    Color, Dash, DisplayItem, Effect, Focus, Gradient, GradientShape, LineCap, LineJoin, Pen, Picture, Shape, Tiles,
    transformed, translation,
};
use crate::geom::{Point, Px, Rect, Size};
use crate::image::Raster;

/// In px. A width of 0 asks for the thinnest line that a device has.
const HAIRLINE: f32 = 0.25;
/// A shading that is no plain gradient is a picture, with at most so many pixels to the px, and in all.
const SHADING_RESOLUTION: f64 = 2.0;
const MOST_SHADING_PIXELS: f64 = 1e6;
/// A cell that is larger than its step reaches into so many others at most, along each axis.
const MOST_OVERLAPS: f64 = 4.0;

pub fn color(color: &hayro_interpret::color::Color) -> Color {
    let [r, g, b, a] = color.to_rgba().to_rgba8();
    Color::rgba(r, g, b, a)
}

fn to_kurbo(rect: Rect) -> kurbo::Rect {
    kurbo::Rect::new(rect.x.to_f64(), rect.y.to_f64(), rect.right().to_f64(), rect.bottom().to_f64())
}

impl Recorder<'_> {
    pub fn filled(&self, shape: Shape, paint: &Paint, is_stroke: bool) -> Option<DisplayItem> {
        let pattern = match paint {
            Paint::Color(own) => return Some(DisplayItem::Fill(shape, color(own))),
            Paint::Pattern(pattern) => pattern,
        };
        let area = Some(shape.bounds().intersection(self.seen)).filter(|area| !area.is_empty())?;
        let item = match &**pattern {
            Pattern::Shading(shading) => self.shading(shading, area)?,
            Pattern::Tiling(tiling) => self.tiling(tiling, area, is_stroke)?,
        };
        Some(DisplayItem::Group(Effect::Clip(shape), vec![item]))
    }

    pub fn stroked(&self, path: &BezPath, stroke: &StrokeProps, props: &DrawProps) -> Option<DisplayItem> {
        let scale = Some(props.transform.determinant().abs().sqrt()).filter(|scale| scale.is_normal())?;
        let [a, b, c, d, ..] = props.transform.as_coeffs();
        let keeps_shapes = [a.hypot(b), c.hypot(d)].iter().all(|length| (length / scale - 1.0).abs() < 1e-3);
        // The path is stroked in a space whose unit is about a px, which `rest` then puts on the page.
        let to_pen = if keeps_shapes { props.transform } else { Affine::scale(scale) };
        let rest = to_skia(props.transform * to_pen.inverse());
        let path = to_path(path, to_pen)?;
        let pen = pen(stroke, scale as f32);
        let Paint::Color(own) = &props.paint else {
            if pen.has_countless_dashes(&path) {
                self.shared.has_lost_dashes.set(true);
            }
            return self.filled(Shape::Path(pen.outline(&path, 4.0)?.transform(rest)?), &props.paint, true);
        };
        let item = DisplayItem::Stroke(path, Pen { color: color(own), ..pen });
        Some(if keeps_shapes { item } else { DisplayItem::Group(Effect::Transform(rest), vec![item]) })
    }

    fn shading(&self, pattern: &ShadingPattern, area: Rect) -> Option<DisplayItem> {
        let encoded = pattern.encode();
        let item = gradient(&encoded, area).or_else(|| self.sampled(&encoded, area))?;
        Some(match pattern.shading.clip_path.as_ref().and_then(|clip| to_path(clip, Affine::IDENTITY)) {
            Some(clip) => DisplayItem::Group(Effect::Clip(Shape::Path(clip)), vec![item]),
            None => item,
        })
    }

    fn sampled(&self, shading: &EncodedShadingPattern, area: Rect) -> Option<DisplayItem> {
        let bounds = to_kurbo(area);
        let scale = SHADING_RESOLUTION.min((MOST_SHADING_PIXELS / bounds.area()).sqrt());
        let texture = shading.render_texture(bounds, scale as f32);
        self.shared.count(texture.data.len() as u64 / 1000);
        let [width, height] = [texture.width, texture.height].map(|side| Px::new(f64::from(side) / scale));
        let raster = Raster::from_pixels(::image::RgbaImage::from_raw(texture.width, texture.height, texture.data)?)?;
        let rect = Rect::new(area.x, area.y, width, height);
        Some(DisplayItem::Picture(Picture { raster: Arc::new(raster), rect, pixelated: false, owner: None }))
    }

    fn tiling(&self, pattern: &TilingPattern, area: Rect, is_stroke: bool) -> Option<DisplayItem> {
        let [a, b, c, d, ..] = pattern.matrix.as_coeffs();
        let to_cell =
            Affine::scale_non_uniform(a.hypot(b), c.hypot(d)) * Affine::translate(-pattern.bbox.origin().to_vec2());
        let steps = [f64::from(pattern.x_step.abs()) * a.hypot(b), f64::from(pattern.y_step.abs()) * c.hypot(d)];
        let step = Size::new(Px::new(steps[0]), Px::new(steps[1]));
        let ink = to_cell.transform_rect_bbox(pattern.bbox);
        if step.width.min(step.height) < Px::ONE / 100 {
            return None;
        }
        let ink = Size::new(Px::new(ink.width()), Px::new(ink.height()));
        let own = self.record(Rect::at(Point::ZERO, ink), |cell| _ = pattern.interpret(cell, to_cell, is_stroke));
        let copies = |ink: Px, step: Px| (ink.ratio(step) - 0.01).ceil().clamp(1.0, MOST_OVERLAPS) as i64;
        let mut cell = Vec::new();
        for row in 0..copies(ink.height, step.height) {
            for column in 0..copies(ink.width, step.width) {
                let shift = translation(Point::new(-step.width * column, -step.height * row));
                cell.push(DisplayItem::Group(Effect::Transform(shift), own.clone()));
            }
        }
        let rest = to_skia(pattern.matrix * to_cell.inverse());
        let tiles = Tiles { area: transformed(area, rest.invert()?), origin: Point::ZERO, step, cell };
        let item = DisplayItem::Group(Effect::Transform(rest), vec![DisplayItem::Tiles(Box::new(tiles))]);
        Some(if pattern.opacity < 1.0 {
            DisplayItem::Group(Effect::Opacity(pattern.opacity), vec![item])
        } else {
            item
        })
    }
}

fn pen(stroke: &StrokeProps, scale: f32) -> Pen {
    let has_dashes = stroke.dash_array.iter().sum::<f32>() > 0.0;
    let dash = has_dashes.then(|| {
        // An odd count of lengths takes two turns to come back to a dash.
        let turns = 1 + stroke.dash_array.len() % 2;
        let lengths = stroke.dash_array.repeat(turns).into_iter().map(|length| length.abs() * scale).collect();
        Dash { lengths, offset: stroke.dash_offset * scale }
    });
    Pen {
        color: Color::BLACK,
        width: if stroke.line_width > 0.0 { stroke.line_width * scale } else { HAIRLINE },
        dash,
        cap: match stroke.line_cap {
            Cap::Butt => LineCap::Butt,
            Cap::Round => LineCap::Round,
            Cap::Square => LineCap::Square,
        },
        join: match stroke.line_join {
            Join::Miter => LineJoin::Miter,
            Join::Round => LineJoin::Round,
            Join::Bevel => LineJoin::Bevel,
        },
        miter_limit: stroke.miter_limit.max(1.0),
    }
}

/// None unless it is axial or radial, and covers the area.
fn gradient(shading: &EncodedShadingPattern, area: Rect) -> Option<DisplayItem> {
    const TOLERANCE: f32 = 0.004;
    let EncodedShadingType::RadialAxial(own) = &shading.shading_type else { return None };
    let found = own.as_svg_gradient(shading, to_kurbo(area), TOLERANCE)?;
    let (shape, unit) = match found.kind {
        SvgGradientKind::Linear { .. } => (GradientShape::Linear, Affine::IDENTITY),
        SvgGradientKind::Radial { start_center, start_radius, end_center, end_radius } if end_radius > start_radius => {
            let focus = (start_center - end_center) / f64::from(end_radius);
            let focus = Focus { x: focus.x as f32, y: focus.y as f32, radius: start_radius / end_radius };
            (GradientShape::Radial(focus), Affine::translate(end_center.to_vec2()) * Affine::scale(end_radius.into()))
        }
        SvgGradientKind::Radial { .. } => return None,
    };
    let stops = found.stops.iter().map(|stop| {
        let [r, g, b, a] = stop.color.map(|channel| (channel * 255.0).round() as u8);
        (stop.offset, Color::rgba(r, g, b, a))
    });
    let gradient = Gradient { shape, transform: to_skia(found.transform * unit), stops: stops.collect() };
    Some(DisplayItem::Gradient(area, Box::new(gradient)))
}
