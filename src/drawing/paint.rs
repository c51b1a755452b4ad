//! Fills and strokes, in a colour, a gradient or a pattern.

use kurbo::ParamCurveArclen;
use tiny_skia::LineCap;

use super::DrawingHost;
use super::tree::{Converter, DrawingState};
use crate::display::{
    Color, Dash, DisplayItem, Effect, Focus, Gradient, GradientShape, Path, Pen, Shape, Tiles, Transform, elements,
    mix, transformed, unit_stops,
};
use crate::geom::{Point, Px, Rect, Sides, Size};

/// A gradient that repeats more often than this is drawn in one colour.
const MOST_REPEATS: f32 = 400.0;
/// Up to this many are drawn one by one. Viewers sample a gradient 256 times, which would move its sharp edges.
const FEW_REPEATS: f32 = 16.0;

/// A transform as a uniform scale, then one that keeps areas.
pub struct Similarity {
    pub scale: f32,
    pub rest: Transform,
}

impl Similarity {
    pub fn of(t: Transform) -> Option<Similarity> {
        let scale = (f64::from(t.sx) * f64::from(t.sy) - f64::from(t.kx) * f64::from(t.ky)).abs().sqrt() as f32;
        let term = |term: f32| {
            let own = term / scale;
            if (own - own.round()).abs() > 1e-5 { own } else { own.round() }
        };
        let rest = Transform::from_row(term(t.sx), term(t.ky), term(t.kx), term(t.sy), t.tx, t.ty);
        scale.is_normal().then_some(Similarity { scale, rest })
    }

    /// Whether a round pen stays round.
    fn keeps_shapes(&self) -> bool {
        let t = self.rest;
        (t.sx.hypot(t.ky) - 1.0).abs() < 1e-3 && (t.kx.hypot(t.sy) - 1.0).abs() < 1e-3
    }
}

pub fn color(usvg::Color { red, green, blue }: usvg::Color, opacity: f32) -> Color {
    Color::rgba(red, green, blue, (opacity * 255.0).round() as u8)
}

pub fn filled(path: &Path, rule: usvg::FillRule, transform: Transform) -> Option<Shape> {
    let path = path.clone().transform(transform)?;
    Some(if rule == usvg::FillRule::EvenOdd { Shape::EvenOdd(path) } else { Shape::Path(path) })
}

impl Converter<'_> {
    pub(super) fn path(&mut self, path: &usvg::Path, state: DrawingState, out: &mut Vec<DisplayItem>) {
        if !path.is_visible() || state.is_filtered {
            return;
        }
        let strokes_first = path.paint_order() == usvg::PaintOrder::StrokeAndFill;
        if strokes_first && let Some(stroke) = path.stroke() {
            self.stroke(path.data(), stroke, state, out);
        }
        if let Some(fill) = path.fill() {
            self.fill(path.data(), fill, state, out);
        }
        if !strokes_first && let Some(stroke) = path.stroke() {
            self.stroke(path.data(), stroke, state, out);
        }
    }

    pub(super) fn fill(&mut self, path: &Path, fill: &usvg::Fill, state: DrawingState, out: &mut Vec<DisplayItem>) {
        // Some viewers would draw a hairline for an area of no width.
        if path.bounds().width() > 0.0 && path.bounds().height() > 0.0 {
            let shape = filled(path, fill.rule(), state.transform);
            out.extend(shape.and_then(|shape| self.painted(shape, fill.paint(), fill.opacity().get(), state)));
        }
    }

    pub(super) fn stroke(
        &mut self,
        path: &Path,
        stroke: &usvg::Stroke,
        state: DrawingState,
        out: &mut Vec<DisplayItem>,
    ) {
        out.extend(self.stroked(path, stroke, state));
    }

    fn stroked(&mut self, path: &Path, stroke: &usvg::Stroke, state: DrawingState) -> Option<DisplayItem> {
        let own = Similarity::of(state.transform)?;
        // The path is stroked in a space whose unit is about a px, which `rest` then puts in the viewport.
        let (to_pen, rest) = match state.stroke.is_non_scaling || own.keeps_shapes() {
            true => (state.transform, Transform::identity()),
            false => (Transform::from_scale(own.scale, own.scale), own.rest),
        };
        let path = path.clone().transform(to_pen)?;
        let scale = if state.stroke.is_non_scaling { 1.0 } else { own.scale };
        let dash_scale = state.stroke.path_length.map_or(scale, |stated| length(&path) / stated);
        let skia = stroke.to_tiny_skia();
        let dash = stroke.dasharray().map(|lengths| {
            let lengths: std::sync::Arc<[f32]> = lengths.iter().map(|length| length * dash_scale).collect();
            Dash { offset: (stroke.dashoffset() * dash_scale).rem_euclid(lengths.iter().sum()), lengths }
        });
        let pen = Pen {
            color: Color::BLACK,
            width: skia.width * scale,
            dash,
            cap: skia.line_cap,
            join: skia.line_join,
            miter_limit: skia.miter_limit,
        };
        match *stroke.paint() {
            usvg::Paint::Color(own) if !needs_outline(&path, &pen) => {
                let item = DisplayItem::Stroke(path, Pen { color: color(own, stroke.opacity().get()), ..pen });
                Some(if rest.is_identity() { item } else { DisplayItem::Group(Effect::Transform(rest), vec![item]) })
            }
            ref paint => {
                if pen.has_countless_dashes(&path) {
                    let message = "a stroke of an SVG image has over a million dashes, so it is drawn solid";
                    self.host.warn("unsupported-element", message.into());
                }
                let outline = pen.outline(&path, self.resolution)?.transform(rest)?;
                self.painted(Shape::Path(outline), paint, stroke.opacity().get(), state)
            }
        }
    }

    fn painted(&mut self, shape: Shape, paint: &usvg::Paint, opacity: f32, state: DrawingState) -> Option<DisplayItem> {
        let area = || shape.bounds().outset(Sides::all(Px::ONE));
        let item = match paint {
            usvg::Paint::Color(own) => return Some(DisplayItem::Fill(shape, color(*own, opacity))),
            usvg::Paint::LinearGradient(gradient) => {
                linear(gradient, opacity, state.transform, shape.bounds(), self.host)?
            }
            usvg::Paint::RadialGradient(gradient) => radial(gradient, opacity, state.transform, area(), self.host)?,
            usvg::Paint::Pattern(pattern) if opacity < 1.0 => {
                DisplayItem::Group(Effect::Opacity(opacity), vec![self.pattern(pattern, state, area())?])
            }
            usvg::Paint::Pattern(pattern) => self.pattern(pattern, state, area())?,
        };
        Some(DisplayItem::Group(Effect::Clip(shape), vec![item]))
    }

    fn pattern(&mut self, pattern: &usvg::Pattern, state: DrawingState, area: Rect) -> Option<DisplayItem> {
        let t = state.transform.pre_concat(pattern.transform());
        let rect = pattern.rect();
        let (across, down) = (t.sx.hypot(t.ky), t.kx.hypot(t.sy));
        let rest = t.pre_scale(1.0 / across, 1.0 / down);
        let px = |length: f32| Px::new(length.into());
        let step = Size::new(px(rect.width() * across), px(rect.height() * down));
        if step.width.min(step.height) < Px::ONE / 100 {
            return None;
        }
        let mut cell = Vec::new();
        self.children(
            pattern.root(),
            DrawingState::new(Transform::from_scale(across, down), Rect::at(Point::ZERO, step)),
            &mut cell,
        );
        let origin = Point::new(px(rect.x() * across), px(rect.y() * down));
        let tiles = Tiles { area: transformed(area, rest.invert()?), origin, step, cell };
        Some(DisplayItem::Group(Effect::Transform(rest), vec![DisplayItem::Tiles(Box::new(tiles))]))
    }
}

/// PDF has no `miter-clip`, and draws no square cap on a subpath of no length.
fn needs_outline(path: &Path, pen: &Pen) -> bool {
    let has_dot = || path.points().windows(2).any(|pair| pair[0] == pair[1]) || path.points().len() == 1;
    pen.join == tiny_skia::LineJoin::MiterClip || (pen.cap == LineCap::Square && path.len() < 64 && has_dot())
}

fn length(path: &Path) -> f32 {
    kurbo::segments(elements(path)).map(|segment| segment.arclen(0.01)).sum::<f64>() as f32
}

/// The corners of `area` in the space that `transform` maps from.
fn corners(area: Rect, transform: Transform) -> Option<[tiny_skia::Point; 4]> {
    let corners = [(area.x, area.y), (area.right(), area.y), (area.x, area.bottom()), (area.right(), area.bottom())];
    let mut corners = corners.map(|(x, y)| tiny_skia::Point::from_xy(x.to_f32(), y.to_f32()));
    transform.invert()?.map_points(&mut corners);
    Some(corners)
}

/// The stops of so many periods from the one numbered `first`, scaled to run from 0 to 1.
fn stops(gradient: &usvg::BaseGradient, opacity: f32, first: f32, periods: f32) -> Vec<(f32, Color)> {
    let own = gradient
        .stops()
        .iter()
        .map(|stop| (f64::from(stop.offset().get()), color(stop.color(), stop.opacity().get() * opacity)));
    let one = unit_stops(&own.collect::<Vec<_>>(), 1.0);
    if periods > MOST_REPEATS {
        let mean = mix(one[0].1, one[one.len() - 1].1, 0.5);
        return vec![(0.0, mean), (1.0, mean)];
    }
    let mirrored: Vec<_> = one.iter().rev().map(|&(at, color)| (1.0 - at, color)).collect();
    let each = (0..periods as i32).flat_map(|period| {
        let is_mirrored =
            gradient.spread_method() == usvg::SpreadMethod::Reflect && (first as i32).wrapping_add(period) % 2 != 0;
        (if is_mirrored { &mirrored } else { &one })
            .iter()
            .map(move |&(at, color)| ((period as f32 + at) / periods, color))
    });
    each.collect()
}

/// Periods of less than a px cannot be seen anyway.
fn warn_of_repeats(periods: f32, area: Rect, host: &dyn DrawingHost) {
    if periods > MOST_REPEATS && periods <= area.width.to_f32().hypot(area.height.to_f32()) {
        let message = format!(
            "a gradient of an SVG image repeats over {MOST_REPEATS} times, so some or all of it has one colour"
        );
        host.warn("unsupported-element", message);
    }
}

fn linear(
    gradient: &usvg::LinearGradient,
    opacity: f32,
    transform: Transform,
    bounds: Rect,
    host: &dyn DrawingHost,
) -> Option<DisplayItem> {
    /// So little of a period is rounding, and would show as a hairline.
    const SLIVER: f32 = 1e-3;
    let area = bounds.outset(Sides::all(Px::ONE));
    let (dx, dy) = (gradient.x2() - gradient.x1(), gradient.y2() - gradient.y1());
    if (dx, dy) == (0.0, 0.0) {
        let last = gradient.stops().last()?;
        return Some(DisplayItem::rect(area, color(last.color(), last.opacity().get() * opacity)));
    }
    let axis = Transform::from_row(dx, dy, -dy, dx, gradient.x1(), gradient.y1());
    let transform = transform.pre_concat(gradient.transform()).pre_concat(axis);
    let mut first = 0.0;
    let mut periods = 1.0;
    if gradient.spread_method() != usvg::SpreadMethod::Pad {
        let along = corners(bounds, transform)?.map(|corner| corner.x);
        first = (along.into_iter().fold(f32::MAX, f32::min) + SLIVER).floor();
        periods = ((along.into_iter().fold(f32::MIN, f32::max) - SLIVER).ceil() - first).max(1.0);
        warn_of_repeats(periods, bounds, host);
    }
    let is_opaque = opacity >= 1.0 && gradient.stops().iter().all(|stop| stop.opacity().get() >= 1.0);
    if gradient.spread_method() == usvg::SpreadMethod::Repeat && is_opaque && periods <= FEW_REPEATS {
        return each_period(transform.pre_translate(first, 0.0), periods, stops(gradient, opacity, 0.0, 1.0), area);
    }
    let transform = transform.pre_translate(first, 0.0).pre_scale(periods, periods);
    let stops = stops(gradient, opacity, first, periods);
    Some(DisplayItem::Gradient(area, Box::new(Gradient { shape: GradientShape::Linear, transform, stops })))
}

/// Each period lies over the one before, from its own start on.
fn each_period(transform: Transform, periods: f32, stops: Vec<(f32, Color)>, area: Rect) -> Option<DisplayItem> {
    let reach = tiny_skia::Rect::from_points(&corners(area, transform)?)?;
    let period = |start: f32| {
        let gradient = Gradient {
            shape: GradientShape::Linear,
            transform: transform.pre_translate(start, 0.0),
            stops: stops.clone(),
        };
        let left = if start > 0.0 { start } else { reach.left() };
        let rest = tiny_skia::PathBuilder::from_rect(tiny_skia::Rect::from_ltrb(
            left,
            reach.top(),
            reach.right(),
            reach.bottom(),
        )?);
        Some(DisplayItem::Group(
            Effect::Clip(Shape::Path(rest.transform(transform)?)),
            vec![DisplayItem::Gradient(area, Box::new(gradient))],
        ))
    };
    Some(DisplayItem::Group(
        Effect::Clip(Shape::Rect(area)),
        (0..periods as u8).map(f32::from).filter_map(period).collect(),
    ))
}

fn radial(
    gradient: &usvg::RadialGradient,
    opacity: f32,
    transform: Transform,
    area: Rect,
    host: &dyn DrawingHost,
) -> Option<DisplayItem> {
    let transform = transform.pre_concat(gradient.transform()).pre_translate(gradient.fx(), gradient.fy());
    let dx = gradient.cx() - gradient.fx();
    let dy = gradient.cy() - gradient.fy();
    let start = gradient.fr().get();
    let growth = gradient.r().get() - start;
    // How much further the circle reaches with each period, on the side where it gains least.
    let gain = growth - dx.hypot(dy);
    let mut periods = 1.0;
    if gradient.spread_method() != usvg::SpreadMethod::Pad && gain > 0.0 {
        let farthest = corners(area, transform)?.iter().map(|corner| corner.length()).fold(0.0, f32::max);
        warn_of_repeats(farthest / gain, area, host);
        periods = (farthest / gain).ceil().clamp(1.0, MOST_REPEATS);
    }
    let dx = dx * periods;
    let dy = dy * periods;
    let radius = start + growth * periods;
    let shape = GradientShape::Radial(Focus { x: -dx / radius, y: -dy / radius, radius: start / radius });
    let transform = transform.pre_translate(dx, dy).pre_scale(radius, radius);
    Some(DisplayItem::Gradient(
        area,
        Box::new(Gradient { shape, transform, stops: stops(gradient, opacity, 0.0, periods) }),
    ))
}
