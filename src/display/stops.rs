//! The colours along a gradient.

use super::Color;
use crate::style::Inks;

/// The part of the stops from 0 to `seen`, scaled to run from 0 to 1.
pub fn unit_stops(stops: &[(f64, Color)], seen: f64) -> Vec<(f32, Color)> {
    let color_at = |at: f64, next: usize| match (next.checked_sub(1).map(|index| stops[index]), stops.get(next)) {
        (Some(before), Some(after)) => mix(before.1, after.1, (at - before.0) / (after.0 - before.0)),
        (before, after) => before.or(after.copied()).map_or(Color::TRANSPARENT, |stop| stop.1),
    };
    let first = stops.partition_point(|stop| stop.0 <= 0.0);
    let end = stops.partition_point(|stop| stop.0 < seen).max(first);
    let inner = stops[first..end].iter().map(|&(at, color)| ((at / seen) as f32, color));
    [(0.0, color_at(0.0, first))].into_iter().chain(inner).chain([(1.0, color_at(seen, end))]).collect()
}

/// Interpolates with premultiplied alpha.
pub fn mix(from: Color, to: Color, share: f64) -> Color {
    let weights = (f64::from(from.a) * (1.0 - share), f64::from(to.a) * share);
    let alpha = weights.0 + weights.1;
    let share = if alpha > 0.0 { weights.1 / alpha } else { share };
    if from.inks.is_some() || to.inks.is_some() {
        return Inks::of(from).mix(&Inks::of(to), share).into_color(alpha.round() as u8);
    }
    let channel = |from: u8, to: u8| (f64::from(from) * (1.0 - share) + f64::from(to) * share).round() as u8;
    Color::rgba(channel(from.r, to.r), channel(from.g, to.g), channel(from.b, to.b), alpha.round() as u8)
}
