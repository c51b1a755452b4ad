//! Box shadows, and the blur of text shadows (CSS Backgrounds 3 §6).

use std::sync::Arc;

use ::image::{GrayImage, Rgba, RgbaImage, imageops};
use tiny_skia::{FillRule, Mask, Transform};

use super::Painter;
use super::background::Areas;
use crate::display::{Color, Item, Path, Picture, RoundedRect, Shape};
use crate::geom::{Point, Px, Rect, Sides, Size};
use crate::image::{Image, Raster};
use crate::style::{BackgroundBox, ComputedStyle};

const MOST_LAYERS: f64 = 32.0;
/// A blurred text shadow is a picture with this many pixels to the blur's standard deviation, and at most so many in all.
const PIXELS_PER_DEVIATION: f32 = 3.0;
const MOST_PIXELS: f32 = 1_000_000.0;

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
                Item::Fill(if inset { Shape::ring(&around.into(), &curve) } else { curve.shape() }, color)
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

/// A path filled with a colour and blurred by a radius, which is twice the standard deviation.
pub fn blurred(path: Path, color: Color, radius: Px) -> Option<Item> {
    if radius < Px::ONE / 4 {
        return Some(Item::Fill(Shape::Path(path), color));
    }
    let deviation = radius.to_f32() / 2.0;
    let bounds = path.bounds().outset(3.0 * deviation, 3.0 * deviation)?;
    let scale = (PIXELS_PER_DEVIATION / deviation)
        .min((MOST_PIXELS / (bounds.width() * bounds.height())).sqrt())
        .min(4096.0 / bounds.width().max(bounds.height()));
    let (width, height) = ((bounds.width() * scale).ceil() as u32, (bounds.height() * scale).ceil() as u32);
    let mut mask = Mask::new(width, height)?;
    mask.fill_path(
        &path,
        FillRule::Winding,
        true,
        Transform::from_scale(scale, scale).pre_translate(-bounds.x(), -bounds.y()),
    );
    let cover = GrayImage::from_raw(width, height, mask.data().to_vec())?;
    let cover = imageops::fast_blur(&cover, (deviation * scale).max(0.5));
    let pixels = RgbaImage::from_fn(width, height, |x, y| {
        let alpha = (u32::from(cover[(x, y)].0[0]) * u32::from(color.a) + 127) / 255;
        Rgba([color.r, color.g, color.b, alpha as u8])
    });
    let px = |length: f32| Px::new(length.into());
    let rect = Rect::new(px(bounds.x()), px(bounds.y()), px(width as f32 / scale), px(height as f32 / scale));
    let image = Arc::new(Image::Raster(Raster::from_pixels(pixels)?));
    Some(Item::Picture(Picture { image, rect, pixelated: false, owner: None }))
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
