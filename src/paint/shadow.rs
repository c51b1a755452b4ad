//! Box shadows, and the blur that text shadows share (CSS Backgrounds 3 §6).

use std::sync::Arc;

use ::image::{GrayImage, Rgba, RgbaImage, imageops};
use tiny_skia::{FillRule, Mask, Transform};

use super::Painter;
use super::background::Areas;
use crate::display::{Color, Item, Picture, RoundedRect, Shape};
use crate::geom::{Point, Px, Rect, Sides};
use crate::image::{Image, Raster};
use crate::style::{BackgroundBox, ComputedStyle};

/// A blurred shadow is a picture with this many pixels to the blur's standard deviation, and at most so many in all.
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
            let (shape, clip) = if inset {
                let hole = whole.inset(Sides::all(shadow.spread)).translate(offset);
                (Shape::ring(&whole.rect.outset(Sides::all(reach)).into(), &hole), edge.shape())
            } else {
                let around = RoundedRect::from(edge.rect.outset(cut.map(|cut| if cut { Px::ZERO } else { reach })));
                (whole.inset(Sides::all(-shadow.spread)).translate(offset).shape(), Shape::ring(&around, &edge))
            };
            self.clipped(&[clip], |painter| painter.items.extend(blurred(shape, shadow.color, shadow.blur)));
        }
    }
}

/// A shape filled with a colour and blurred by a radius, which is twice the standard deviation.
pub fn blurred(shape: Shape, color: Color, radius: Px) -> Option<Item> {
    let (path, rule) = match shape {
        shape if radius < Px::ONE / 4 => return Some(Item::Fill(shape, color)),
        Shape::Rect(rect) => (RoundedRect::from(rect).path()?, FillRule::Winding),
        Shape::Path(path) => (path, FillRule::Winding),
        Shape::EvenOdd(path) => (path, FillRule::EvenOdd),
    };
    let deviation = radius.to_f32() / 2.0;
    let bounds = path.bounds().outset(3.0 * deviation, 3.0 * deviation)?;
    let scale = (PIXELS_PER_DEVIATION / deviation)
        .min((MOST_PIXELS / (bounds.width() * bounds.height())).sqrt())
        .min(4096.0 / bounds.width().max(bounds.height()));
    let (width, height) = ((bounds.width() * scale).ceil() as u32, (bounds.height() * scale).ceil() as u32);
    let mut mask = Mask::new(width, height)?;
    mask.fill_path(&path, rule, true, Transform::from_scale(scale, scale).pre_translate(-bounds.x(), -bounds.y()));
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
