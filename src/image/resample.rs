//! Pictures with fewer pixels, and photographs as JPEG.

use std::sync::{Arc, LazyLock};

use ::image::imageops::FilterType;
use ::image::{DynamicImage, ImageFormat, RgbaImage};
use jpeg_encoder::{ColorType, Encoder};

use super::Raster;
use crate::cache::Cache;
use crate::limits::Limits;

/// Of a photograph that has to be encoded again, unless the user names another.
pub const USUAL_QUALITY: u8 = 82;

type ResampleKey = (Arc<Raster>, [u32; 2], Option<u8>);

/// A photograph recurs in the documents of a batch.
static REDUCED: LazyLock<Cache<ResampleKey, Arc<Raster>>> = LazyLock::new(|| Cache::new(64 << 20));

/// Without its alpha. None if a side is longer than a JPEG's can be.
pub fn encode_jpeg(pixels: &DynamicImage, quality: u8) -> Option<Vec<u8>> {
    let size = [pixels.width(), pixels.height()];
    match pixels {
        DynamicImage::ImageRgb8(own) => encode_samples(own, size, ColorType::Rgb, quality),
        DynamicImage::ImageRgba8(own) => encode_samples(own, size, ColorType::Rgba, quality),
        _ if pixels.color().has_color() => encode_samples(&pixels.to_rgb8(), size, ColorType::Rgb, quality),
        _ => encode_samples(&pixels.to_luma8(), size, ColorType::Luma, quality),
    }
}

fn encode_samples(samples: &[u8], [width, height]: [u32; 2], kind: ColorType, quality: u8) -> Option<Vec<u8>> {
    let mut file = Vec::new();
    let mut encoder = Encoder::new(&mut file, quality);
    encoder.set_optimized_huffman_tables(true);
    encoder.encode(samples, width.try_into().ok()?, height.try_into().ok()?, kind).ok()?;
    Some(file)
}

/// Whether it is a WebP file whose colours are coded with loss (RFC 9649 §2.5).
pub fn is_lossy_webp(file: &[u8]) -> bool {
    let mut rest = file.strip_prefix(b"RIFF").and_then(|rest| rest.get(8..)).unwrap_or_default();
    while let Some((&[ref name @ .., a, b, c, d], body)) = rest.split_first_chunk::<8>() {
        if name == b"VP8 " {
            return true;
        }
        rest = body.get((u32::from_le_bytes([a, b, c, d]) as usize).next_multiple_of(2)..).unwrap_or_default();
    }
    false
}

impl Raster {
    /// With `size` pixels as stored. With a `quality`, a photograph is a JPEG of that, if it gains by it.
    pub fn reduced(self: &Arc<Raster>, size: [u32; 2], quality: Option<u8>) -> Arc<Raster> {
        let keeps_size = size == [self.width, self.height];
        if keeps_size && quality.is_none() || self.is_truncated() {
            return self.clone();
        }
        REDUCED.get_or_make((self.clone(), size, quality), |_| {
            let gains = |made: &Raster| {
                !keeps_size
                    || made.format != ImageFormat::Jpeg
                    || made.cost() < self.cost()
                    || self.format == ImageFormat::WebP
            };
            let raster = self.encoded_anew(size, quality).filter(gains).map_or_else(|| self.clone(), Arc::new);
            let cost = self.cost() + raster.cost();
            (raster, cost)
        })
    }

    fn encoded_anew(&self, size: [u32; 2], quality: Option<u8>) -> Option<Raster> {
        let of_file = |file: Vec<u8>| {
            Raster::decode(file.into(), ImageFormat::Jpeg, &Limits { image_pixels: u64::MAX, ..Limits::default() }).ok()
        };
        let made = if self.jpeg_channels() == Some(4) {
            // The four inks are scaled as four channels.
            let inks = scaled(RgbaImage::from_raw(self.width, self.height, self.inks()?)?.into(), size);
            of_file(encode_samples(inks.as_bytes(), size, ColorType::Cmyk, quality.unwrap_or(USUAL_QUALITY))?)?
        } else {
            let pixels = self.pixels()?;
            let is_lossy = self.format == ImageFormat::Jpeg || self.jpeg_quality.is_some();
            let quality = if is_lossy {
                quality.or(Some(USUAL_QUALITY))
            } else if quality.is_some() && is_photograph(&pixels) {
                quality
            } else {
                None
            };
            if quality.is_none() && size == [self.width, self.height] {
                return None;
            }
            match (quality, has_transparency(&pixels)) {
                (Some(quality), false) => of_file(encode_jpeg(&scaled(pixels, size), quality)?)?,
                (None, false) if pixels.color().has_color() => {
                    Raster::from_image(&scaled(pixels.into_rgb8().into(), size))?
                }
                (None, false) => Raster::from_image(&scaled(pixels.into_luma8().into(), size))?,
                (_, true) => Raster {
                    jpeg_quality: quality,
                    ..Raster::from_pixels(scaled_with_alpha(pixels.into_rgba8(), size))?
                },
            }
        };
        Some(Raster { icc_profile: self.icc_profile.clone(), orientation: self.orientation, ..made })
    }
}

pub fn has_transparency(pixels: &DynamicImage) -> bool {
    match pixels {
        DynamicImage::ImageRgba8(own) => own.pixels().any(|pixel| pixel[3] < u8::MAX),
        _ => pixels.color().has_alpha() && has_transparency(&pixels.to_rgba8().into()),
    }
}

/// In a drawing or a screenshot most pixels are like the one before, and JPEG would blur its edges.
fn is_photograph(pixels: &DynamicImage) -> bool {
    let bytes = pixels.as_bytes();
    let step = usize::from(pixels.color().bytes_per_pixel());
    let repeats = bytes.chunks(step).zip(bytes.chunks(step).skip(1)).filter(|(before, own)| before == own).count();
    repeats * 2 < bytes.len() / step
}

fn scaled(mut pixels: DynamicImage, [width, height]: [u32; 2]) -> DynamicImage {
    if (pixels.width(), pixels.height()) == (width, height) {
        return pixels;
    }
    // Means of blocks are quick and take no room, and the filter then has little left to do.
    if pixels.width() > 3 * width && pixels.height() > 3 * height {
        pixels = pixels.thumbnail_exact(2 * width, 2 * height);
    }
    pixels.resize_exact(width, height, FilterType::CatmullRom)
}

/// The colour of what is transparent must not leak into its neighbours.
fn scaled_with_alpha(mut pixels: RgbaImage, size: [u32; 2]) -> RgbaImage {
    let weigh = |pixels: &mut RgbaImage, change: fn(u32, u32) -> u32| {
        for pixel in pixels.pixels_mut() {
            let [colors @ .., alpha] = &mut pixel.0;
            colors.iter_mut().for_each(|own| *own = change((*own).into(), (*alpha).into()).min(255) as u8);
        }
    };
    weigh(&mut pixels, |own, alpha| (own * alpha + 127) / 255);
    let mut pixels = scaled(pixels.into(), size).into_rgba8();
    weigh(&mut pixels, |own, alpha| (own * 255 + alpha / 2).checked_div(alpha).unwrap_or(255));
    pixels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_transparent_gives_no_colour_to_an_edge() {
        let pixels = RgbaImage::from_fn(8, 8, |x, _| if x % 2 == 0 { [255, 0, 0, 255] } else { [0, 255, 0, 0] }.into());
        let [red, green, _, alpha] = scaled_with_alpha(pixels, [1, 1]).get_pixel(0, 0).0;
        assert!(red > 250 && green == 0 && alpha.abs_diff(128) < 8, "{red} {green} {alpha}");
    }

    #[test]
    fn a_quality_makes_a_jpeg_of_a_photograph_and_not_of_a_drawing() {
        let format = |shade: fn(u32, u32) -> u32| {
            let pixels = RgbaImage::from_fn(96, 96, |x, y| [shade(x, y) as u8, (shade(y, x) / 3) as u8, 0, 255].into());
            Arc::new(Raster::from_pixels(pixels).unwrap()).reduced([96, 96], Some(60)).format
        };
        assert_eq!(format(|x, y| x * y * (x + 7) % 251), ImageFormat::Jpeg);
        assert_eq!(format(|x, _| x / 48 * 200), ImageFormat::Png);
    }
}
