//! Linear, radial and conic gradients (CSS Images 4 §3).

use std::f64::consts::SQRT_2;

use super::PaintContext;
use crate::diagnostic::Location;
use crate::display::{self, Color, DisplayItem, Effect, Shape, Transform, mix, unit_stops};
use crate::geom::{Point, Px, Rect};
use crate::style::{CssGradient, CssGradientShape, Pair, RadialExtent, RadialSize};

/// A gradient that repeats more often than this is drawn in one colour.
const MOST_REPEATS: f64 = 400.0;
/// The straight pieces that stand for a curved transition.
const STEPS: u32 = 8;
/// The same for a transition in another colour space, which may pass through every hue.
const FINE_STEPS: u32 = 32;

type Stops = Vec<(f64, Color)>;

pub fn item(gradient: &CssGradient, rect: Rect, context: PaintContext) -> DisplayItem {
    let (x, y, width, height) = (rect.x.to_f64(), rect.y.to_f64(), rect.width.to_f64(), rect.height.to_f64());
    let linear = |angle: f64| {
        let (sin, cos) = angle.sin_cos();
        let length = (width * sin).abs() + (height * cos).abs();
        let (dx, dy) = (length * sin, -length * cos);
        ([dx, dy, -dy, dx, x + (width - dx) / 2.0, y + (height - dy) / 2.0], length, length)
    };
    // The matrix, the length that percentages are of, and the length that is seen.
    let (matrix, base, seen) = match &gradient.shape {
        CssGradientShape::Linear(degrees) => linear(degrees.to_radians()),
        CssGradientShape::LinearToCorner { right, bottom } => {
            linear((if *right { height } else { -height }).atan2(if *bottom { -width } else { width }))
        }
        CssGradientShape::Conic { from, center } => return conic(gradient, *from, center, rect),
        CssGradientShape::Radial { circle, size, center } => {
            let (cx, cy) = (center.x.resolve(rect.width).to_f64(), center.y.resolve(rect.height).to_f64());
            let sides =
                |pick: fn(f64, f64) -> f64| (pick(cx.abs(), (width - cx).abs()), pick(cy.abs(), (height - cy).abs()));
            let (rx, ry) = match size {
                RadialSize::Radii(radii) => {
                    (radii.x.resolve(rect.width).to_f64(), radii.y.resolve(rect.height).to_f64())
                }
                RadialSize::Extent(extent) => {
                    let closest = matches!(extent, RadialExtent::ClosestSide | RadialExtent::ClosestCorner);
                    let pick = if closest { f64::min } else { f64::max };
                    let (dx, dy) = sides(pick);
                    match (matches!(extent, RadialExtent::ClosestSide | RadialExtent::FarthestSide), circle) {
                        (true, true) => (pick(dx, dy), pick(dx, dy)),
                        (true, false) => (dx, dy),
                        (false, true) => (dx.hypot(dy), dx.hypot(dy)),
                        (false, false) => (dx * SQRT_2, dy * SQRT_2),
                    }
                }
            };
            let (rx, ry) = (rx.max(0.01), ry.max(0.01));
            let (far_x, far_y) = sides(f64::max);
            let seen = far_x.hypot(far_y * rx / ry);
            ([seen, 0.0, 0.0, seen * ry / rx, x + cx, y + cy], rx, seen)
        }
    };
    let mut stops = resolve(gradient, base);
    if gradient.repeating {
        // A period of less than a px cannot be seen, and is meant to become one colour (CSS Images 3 §3.3).
        let period = stops.last().zip(stops.first()).map_or(0.0, |(last, first)| last.0 - first.0);
        if period >= 1.0 && seen > period * MOST_REPEATS {
            let message = format!(
                "a gradient repeats over {MOST_REPEATS} times, so it is drawn in one colour; tile it with background-size"
            );
            context.diagnostics.warn("unsupported-value", Location::of_file(&context.dom.file().name), message);
        }
        stops = repeat(stops, seen);
    }
    let [a, b, c, d, e, f] = matrix.map(|term| term as f32);
    let shape = match gradient.shape {
        CssGradientShape::Radial { .. } => display::GradientShape::Radial(display::Focus::default()),
        _ => display::GradientShape::Linear,
    };
    let transform = Transform::from_row(a, b, c, d, e, f);
    DisplayItem::Gradient(rect, Box::new(display::Gradient { shape, transform, stops: unit_stops(&stops, seen) }))
}

/// Neither PDF nor SVG has these, so it is made of sectors: one for a single colour, and thin ones for a transition.
fn conic(gradient: &CssGradient, from: f64, center: &Pair, rect: Rect) -> DisplayItem {
    let stops = resolve(gradient, 360.0);
    let stops = unit_stops(&if gradient.repeating { repeat(stops, 360.0) } else { stops }, 360.0);
    let apex = rect.origin() + Point::new(center.x.resolve(rect.width), center.y.resolve(rect.height));
    let reach = ((apex.x - rect.x).abs() + (apex.y - rect.y).abs() + rect.width + rect.height) * 2;
    let ray = |turn: f64| {
        let (sin, cos) = (from + turn * 360.0).to_radians().sin_cos();
        apex + Point::new(reach.scale(sin), -reach.scale(cos))
    };
    // Opaque sectors reach under the next, so that no seam shows.
    let lap = if stops.iter().all(|stop| stop.1.a == u8::MAX) { 0.02 } else { 0.0 };
    let mut sectors = Vec::new();
    for [(start, first), (end, last)] in stops.array_windows().filter(|pair| pair[1].0 > pair[0].0) {
        let (start, span) = (f64::from(*start), f64::from(end - start));
        let count = if first == last { 1.0 } else { (span * 180.0).ceil() };
        for step in (0..count as u32).map(f64::from) {
            let (near, far) = (start + span * step / count, (start + span * (step + 1.0) / count + lap).min(1.0));
            let corners = ((far - near) * 8.0).ceil().max(1.0);
            let rim = (0..=corners as u32).map(|corner| ray(near + (far - near) * f64::from(corner) / corners));
            let sector = Shape::polygon(&[apex].into_iter().chain(rim).collect::<Vec<_>>());
            sectors.push(DisplayItem::Fill(sector, mix(*first, *last, (step + 0.5) / count)));
        }
    }
    DisplayItem::Group(Effect::Clip(Shape::Rect(rect)), sectors)
}

/// Gives each stop a place in px (§3.4.3), and adds stops where the transition is not straight.
fn resolve(gradient: &CssGradient, base: f64) -> Stops {
    let stops = &gradient.stops;
    let px = |length: &crate::style::LengthPercentage| length.resolve(Px::new(base)).to_f64();
    let stated = |index: usize| stops[index].position.as_ref().map(px);
    let mut resolved: Stops = Vec::new();
    let mut previous: Option<(f64, Color)> = None;
    for (index, stop) in stops.iter().enumerate() {
        let Some((from, before)) = previous else {
            previous = Some((stated(0).unwrap_or(0.0), stop.color));
            resolved.extend(previous);
            continue;
        };
        let next = (index..stops.len()).find_map(|next| Some((next, stated(next)?))).unwrap_or((stops.len() - 1, base));
        let to = from + (next.1 - from).max(0.0) / (next.0 - index + 1) as f64;
        let hint = stop.hint.as_ref().map(|hint| ((px(hint) - from) / (to - from)).clamp(0.001, 0.999));
        // A transparent stop has no colour of its own, so it takes that of each neighbour.
        let like = |color: Color, other: Color| if color.a == 0 { Color { a: 0, ..other } } else { color };
        let (start, end) = (like(before, stop.color), like(stop.color, before));
        if start != before {
            resolved.push((from, start));
        }
        // Inks are mixed as inks, whatever the space.
        let method = if start.inks.is_some() || end.inks.is_some() { None } else { gradient.interpolation };
        if to > from && (hint.is_some() || method.is_some() || (start.a != end.a && Color { a: end.a, ..start } != end))
        {
            let power = hint.map_or(1.0, |hint| 0.5f64.ln() / hint.ln());
            let steps = if method.is_some() && !gradient.repeating { FINE_STEPS } else { STEPS };
            let shares = (1..steps).map(|step| f64::from(step) / f64::from(steps));
            let color = |share| method.map_or_else(|| mix(start, end, share), |method| method.mix(start, end, share));
            resolved.extend(shares.map(|share| (from + (to - from) * share.powf(1.0 / power), color(share))));
        }
        resolved.push((to, end));
        previous = Some((to, stop.color));
    }
    resolved
}

fn repeat(stops: Stops, seen: f64) -> Stops {
    let (Some(&(first, from)), Some(&(last, to))) = (stops.first(), stops.last()) else { return stops };
    let period = last - first;
    // Browsers agree on the last colour, where CSS Images 3 §3.3 asks for the mean.
    if period <= 0.0 {
        return vec![(0.0, to)];
    }
    if seen > period * MOST_REPEATS {
        return vec![(0.0, mix(from, to, 0.5))];
    }
    let start = first.rem_euclid(period) - period;
    let shifts = (0..=(seen / period) as u32 + 1).map(|turn| start - first + f64::from(turn) * period);
    shifts.flat_map(|shift| stops.iter().map(move |&(at, color)| (at + shift, color))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::style::{ColorStop, LengthPercentage};

    fn stop(color: Color, at: Option<i32>) -> ColorStop {
        ColorStop { color, position: at.map(|at| LengthPercentage::Length(Px::whole(at))), hint: None }
    }

    fn linear(stops: &[ColorStop]) -> CssGradient {
        CssGradient {
            shape: CssGradientShape::Linear(180.0),
            repeating: false,
            interpolation: None,
            stops: stops.to_vec(),
        }
    }

    #[test]
    fn stops_are_spread_and_never_go_back() {
        let stops = [Some(20), None, Some(60), Some(10), None].map(|at| stop(Color::BLACK, at));
        let places: Vec<_> = resolve(&linear(&stops), 100.0).iter().map(|stop| stop.0).collect();
        assert_eq!(places, [20.0, 40.0, 60.0, 60.0, 100.0]);
    }

    #[test]
    fn fading_to_transparent_passes_through_no_grey() {
        let stops = resolve(&linear(&[stop(Color::WHITE, None), stop(Color::TRANSPARENT, None)]), 100.0);
        assert_eq!(unit_stops(&stops, 50.0), [(0.0, Color::WHITE), (1.0, Color::rgba(255, 255, 255, 128))]);
    }
}
