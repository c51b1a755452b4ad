//! The images and stencil masks of a PDF (ISO 32000-1 §8.9).

use std::sync::Arc;

use ::image::imageops::{FilterType, resize};
use ::image::{DynamicImage, GrayImage, ImageFormat, RgbImage, RgbaImage};
use hayro_interpret::hayro_syntax::Filter;
use hayro_interpret::hayro_syntax::object::Name;
use hayro_interpret::{CacheKey, Image, ImageData, LumaData, Paint, RasterImage};
use kurbo::Affine;

use super::device::{Recorder, to_skia};
use super::{PdfError, paint};
use crate::display::{Color, DisplayItem, Effect, MaskMode, Picture, Shape, transformed};
use crate::geom::{Px, Rect};
use crate::image::Raster;
use crate::limits::Limits;

impl Recorder<'_> {
    /// `transform` maps from the image's pixels.
    pub fn picture(&self, image: &Image, transform: Affine) -> Option<DisplayItem> {
        let limits = self.shared.limits;
        let pixels = u64::from(image.width()) * u64::from(image.height());
        if pixels > limits.image_pixels {
            self.shared.stop(PdfError::Limit { name: "image-pixels", value: limits.image_pixels });
        }
        let [width, height] = [image.width(), image.height()].map(|side| Px::new(side.into()));
        let rect = Rect::new(Px::ZERO, Px::ZERO, width, height);
        let transform = to_skia(transform);
        let placed = |raster: Arc<Raster>| {
            // Viewers smooth a photograph, and keep the edges of a few large pixels, as of a bar code.
            let pixelated = transform.sx.hypot(transform.ky) > 2.0;
            DisplayItem::Group(
                Effect::Transform(transform),
                vec![DisplayItem::Picture(Picture { raster, rect, pixelated, owner: None })],
            )
        };
        let mut item = None;
        match image {
            Image::Raster(own) => {
                let mut known = self.shared.pictures.borrow_mut();
                item = known
                    .entry(own.cache_key())
                    .or_insert_with(|| raster(own, limits).map(Arc::new))
                    .clone()
                    .map(placed);
            }
            Image::Stencil(own) => own.with_stencil(
                |stencil, paint| {
                    item = match paint {
                        Paint::Color(color) => inked(&stencil, paint::color(color)).map(placed),
                        Paint::Pattern(_) => {
                            let fill = self.filled(Shape::Rect(transformed(rect, transform)), paint, false);
                            let mask = inked(&stencil, Color::BLACK).map(placed);
                            fill.zip(mask).map(|(fill, mask)| {
                                DisplayItem::Group(Effect::Mask(MaskMode::Alpha, vec![mask]), vec![fill])
                            })
                        }
                    }
                },
                None,
            ),
        }
        item
    }
}

fn inked(stencil: &LumaData, Color { r, g, b, a, .. }: Color) -> Option<Arc<Raster>> {
    let samples = stencil.data.iter().flat_map(|&cover| [r, g, b, (u16::from(cover) * u16::from(a) / 255) as u8]);
    Raster::from_pixels(RgbaImage::from_raw(stencil.width, stencil.height, samples.collect())?).map(Arc::new)
}

fn raster(image: &RasterImage, limits: &Limits) -> Option<Raster> {
    plain_jpeg(image, limits).or_else(|| {
        let mut pixels = None;
        image.with_rgba(|colors, alpha| pixels = with_alpha(colors, alpha), None);
        Raster::from_pixels(pixels?)
    })
}

/// A JPEG that the file shows as it is, so that it need not be encoded again.
fn plain_jpeg(image: &RasterImage, limits: &Limits) -> Option<Raster> {
    let stream = image.stream();
    let entries = image.stream().dict();
    let is_plain = matches!(stream.filters()[..], [Filter::DctDecode])
        && entries.get::<Name>(b"ColorSpace").is_some_and(|space| matches!(space.as_str(), "DeviceRGB" | "DeviceGray"))
        && !["SMask", "Mask", "Decode", "DecodeParms"].iter().any(|key| entries.contains_key(key));
    let raster = Raster::decode(is_plain.then(|| stream.raw_data())?.into(), ImageFormat::Jpeg, limits).ok()?;
    // A PDF heeds neither the orientation nor the profile in the file.
    (raster.is_upright() && raster.is_plain()).then_some(raster)
}

fn with_alpha(colors: ImageData, alpha: Option<LumaData>) -> Option<RgbaImage> {
    let colors: DynamicImage = match colors {
        ImageData::Rgb(own) => RgbImage::from_raw(own.width, own.height, own.data)?.into(),
        ImageData::Luma(own) => GrayImage::from_raw(own.width, own.height, own.data)?.into(),
    };
    let mut pixels = colors.into_rgba8();
    let Some(alpha) = alpha else { return Some(pixels) };
    let mut alpha = GrayImage::from_raw(alpha.width, alpha.height, alpha.data)?;
    // The two need not have one resolution, and the finer is kept.
    if alpha.len() > pixels.len() / 4 {
        pixels = resize(&pixels, alpha.width(), alpha.height(), FilterType::Triangle);
    } else if alpha.dimensions() != pixels.dimensions() {
        alpha = resize(&alpha, pixels.width(), pixels.height(), FilterType::Triangle);
    }
    pixels.pixels_mut().zip(alpha.iter()).for_each(|(pixel, &alpha)| pixel[3] = alpha);
    Some(pixels)
}
