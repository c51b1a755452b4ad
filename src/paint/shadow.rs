//! Shadows of boxes (CSS Backgrounds 3 §6), and of anything else.

use super::Painter;
use super::background::Areas;
use crate::display::{
    Color, DisplayItem, DisplayText, Effect, Picture, RoundedRect, Shape, outlines, recolor, silhouette, translation,
};
use crate::geom::{Point, Px, Sides, Size};
use crate::image::ColorMatrix;
use crate::style::{BackgroundBox, ComputedStyle, Shadow};

const MOST_LAYERS: f64 = 32.0;

impl Painter<'_> {
    /// The shadows inside the box, or those outside it.
    pub(super) fn box_shadows(&mut self, style: &ComputedStyle, areas: &Areas, cut: Sides<bool>, inset: bool) {
        for shadow in style.box_shadow().iter().rev().filter(|s| s.inset == inset && !s.color.is_transparent()) {
            let offset = Point::new(shadow.x, shadow.y);
            let reach = shadow.x.abs() + shadow.y.abs() + shadow.spread.abs() + shadow.blur * 2 + Px::ONE;
            let edge = if inset { areas.curve(BackgroundBox::PaddingBox) } else { areas.border };
            // A box that goes on elsewhere casts no shadow at the cut.
            let whole = edge.inset(cut.map(|cut| if cut { -reach } else { Px::ZERO }));
            let around = whole.rect.outset(Sides::all(reach));
            let cast = whole.inset(Sides::all(if inset { shadow.spread } else { -shadow.spread })).translate(offset);
            let clip = if inset {
                edge.shape()
            } else {
                Shape::ring(&edge.rect.outset(cut.map(|cut| if cut { Px::ZERO } else { reach })).into(), &edge)
            };
            let layers = layers(shadow.blur, shadow.color).map(|(beyond, color)| {
                let curve = softened(&cast, shadow.blur, if inset { beyond } else { -beyond });
                DisplayItem::Fill(if inset { Shape::ring(&around.into(), &curve) } else { curve.shape() }, color)
            });
            self.clipped(&[clip], |painter| painter.items.extend(layers));
        }
    }
}

/// A blurred edge as flat layers, which stay vectors: how far each reaches beyond the edge, and its colour.
fn layers(blur: Px, color: Color) -> impl Iterator<Item = (Px, Color)> {
    let count = (blur.to_f64() * 3.0).ceil().clamp(1.0, MOST_LAYERS);
    let mut clear = 1.0;
    (1..=count as u32).map(f64::from).filter_map(move |number| {
        // A cubic step from one blur radius outside to one inside is within the 5% of a Gaussian that §6.1.2 allows.
        let depth = number / count;
        let cover = depth * depth * (3.0 - 2.0 * depth) * f64::from(color.a) / 255.0;
        let a = ((1.0 - (1.0 - cover) / clear) * 255.0).round() as u8;
        clear *= 1.0 - f64::from(a) / 255.0;
        (a > 0).then(|| (blur.scale(1.0 - (2.0 * number - 1.0) / count), Color { a, ..color }))
    })
}

/// The curve that runs `depth` inside a box whose corners a blur has rounded.
fn softened(cast: &RoundedRect, blur: Px, depth: Px) -> RoundedRect {
    let radius = |own: Px| Px::new(own.to_f64().hypot(0.9 * blur.to_f64())) - depth;
    RoundedRect::new(
        cast.rect.inset(Sides::all(depth)),
        cast.radii.map(|own| Size::new(radius(own.width), radius(own.height))),
    )
}

pub fn blurred(items: Vec<DisplayItem>, deviation: Px) -> Vec<DisplayItem> {
    if is_sharp(deviation) { items } else { vec![DisplayItem::Group(Effect::Blur(deviation), items)] }
}

fn is_sharp(deviation: Px) -> bool {
    deviation < Px::ONE / 8
}

/// The shadow of anything, in which no text can be selected.
pub fn cast_by(items: &[DisplayItem], shadow: Shadow, deviation: Px) -> Vec<DisplayItem> {
    let Color { r, g, b, a, inks } = shadow.color;
    let mut copy = without_text(items, !is_sharp(deviation));
    recolor(&mut copy, ColorMatrix::flood([r, g, b]));
    crate::display::each_color(&mut copy, &mut |color| color.inks = inks);
    let moved = vec![DisplayItem::Group(Effect::Transform(translation(Point::new(shadow.x, shadow.y))), copy)];
    blurred(
        if a == u8::MAX { moved } else { vec![DisplayItem::Group(Effect::Opacity(f32::from(a) / 255.0), moved)] },
        deviation,
    )
}

/// The shadow of text and its decorations. Each run is blurred by itself, which lets a PDF share its blurred glyphs.
pub fn cast_by_text(items: &[DisplayItem], shadow: Shadow) -> Vec<DisplayItem> {
    fn each(items: &[DisplayItem], shadow: Shadow, deviation: Px) -> Vec<DisplayItem> {
        let cast = |item: &DisplayItem| match item {
            DisplayItem::Text(text) if !text.run.font.face().has_color() => blurred(
                vec![DisplayItem::Text(DisplayText {
                    copyable: false,
                    owner: None,
                    color: shadow.color,
                    ..text.clone()
                })],
                deviation,
            ),
            DisplayItem::Group(turn @ Effect::Transform(_), items) => {
                vec![DisplayItem::Group(turn.clone(), each(items, shadow, deviation))]
            }
            other => cast_by(std::slice::from_ref(other), shadow, deviation),
        };
        items.iter().flat_map(cast).collect()
    }
    let deviation = shadow.blur / 2;
    if is_sharp(deviation) {
        return cast_by(items, shadow, deviation);
    }
    let moved = Effect::Transform(translation(Point::new(shadow.x, shadow.y)));
    vec![DisplayItem::Group(moved, each(items, Shadow { x: Px::ZERO, y: Px::ZERO, ..shadow }, deviation))]
}

/// The same marks, with no text to select, with nothing that belongs to an element, and with no blur to be blurred again.
/// Glyphs that will be blurred stay glyphs, whose outlines the formats share.
fn without_text(items: &[DisplayItem], is_blurred: bool) -> Vec<DisplayItem> {
    let moved = |by, items| DisplayItem::Group(Effect::Transform(translation(by)), without_text(items, is_blurred));
    let copies = items.iter().filter_map(|item| match item {
        DisplayItem::Text(text) if is_blurred && !text.run.font.face().has_color() => {
            Some(DisplayItem::Text(DisplayText { copyable: false, owner: None, ..text.clone() }))
        }
        DisplayItem::Text(text) => {
            Some(DisplayItem::Fill(Shape::Path(silhouette(outlines(&text.run, text.origin))?), text.color))
        }
        DisplayItem::Picture(picture) => Some(DisplayItem::Picture(Picture { owner: None, ..picture.clone() })),
        DisplayItem::Drawing(placed) => Some(moved(placed.origin, &placed.drawing.items)),
        DisplayItem::Group(Effect::Blur(_), items) => Some(moved(Point::ZERO, items)),
        DisplayItem::Group(effect, items) => Some(DisplayItem::Group(effect.clone(), without_text(items, is_blurred))),
        other => Some(other.clone()),
    });
    copies.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_blurred_edge_follows_a_gaussian_of_half_the_radius() {
        let cover = |beyond: i32| {
            let over = layers(Px::whole(20), Color::BLACK).filter(|layer| layer.0 > Px::whole(beyond));
            1.0 - over.map(|layer| 1.0 - f64::from(layer.1.a) / 255.0).product::<f64>()
        };
        for (beyond, gaussian) in [(20, 0.023), (10, 0.159), (0, 0.5), (-10, 0.841), (-20, 0.977)] {
            assert!((cover(beyond) - gaussian).abs() < 0.05, "{beyond}px: {}", cover(beyond));
        }
    }
}
