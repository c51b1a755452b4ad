//! A picture's colours as sRGB, by its ICC profile or its gamma.

use ::image::{DynamicImage, RgbaImage};
use moxcms::{ColorProfile, DataColorSpace, Layout};
use zune_jpeg::JpegDecoder;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;

use super::Raster;

impl Raster {
    fn profile(&self) -> Option<ColorProfile> {
        ColorProfile::new_from_slice(self.icc_profile.as_ref()?).ok()
    }

    /// Whether its file shows the same colours in a viewer that ignores profiles and gamma.
    pub fn is_srgb(&self) -> bool {
        const PROBES: [u8; 16] = [200, 40, 40, 255, 40, 200, 40, 255, 40, 40, 200, 255, 100, 100, 100, 255];
        let keeps_colors = |profile: ColorProfile| {
            let converted = to_srgb(&PROBES, Layout::Rgba, &profile);
            profile.color_space == DataColorSpace::Rgb
                && converted
                    .is_none_or(|converted| converted.iter().zip(PROBES).all(|(new, old)| new.abs_diff(old) <= 2))
        };
        super::png::unusual_gamma(&self.file).is_none() && self.profile().is_none_or(keeps_colors)
    }

    /// As stored, before orientation.
    pub fn srgb_pixels(&self) -> Option<RgbaImage> {
        Some(self.to_srgb(self.pixels()?))
    }

    /// A profile that does not fit the picture is ignored.
    pub(super) fn to_srgb(&self, pixels: DynamicImage) -> RgbaImage {
        let converted = self.profile().and_then(|profile| match profile.color_space {
            DataColorSpace::Rgb => to_srgb(&pixels.to_rgba8(), Layout::Rgba, &profile),
            DataColorSpace::Gray if !pixels.color().has_color() => {
                to_srgb(&pixels.to_luma_alpha8(), Layout::GrayAlpha, &profile)
            }
            DataColorSpace::Cmyk => {
                let mut opaque = to_srgb(&self.inks()?, Layout::Rgba, &profile)?;
                opaque.iter_mut().skip(3).step_by(4).for_each(|alpha| *alpha = u8::MAX);
                Some(opaque)
            }
            _ => None,
        });
        converted
            .and_then(|samples| RgbaImage::from_raw(pixels.width(), pixels.height(), samples))
            .unwrap_or_else(|| pixels.into_rgba8())
    }

    /// A PNG's samples are light to the power of its gamma (PNG 3 §13.13).
    pub(super) fn with_gamma(&self, pixels: DynamicImage) -> DynamicImage {
        let Some(gamma) = super::png::unusual_gamma(&self.file) else { return pixels };
        let corrected: [u8; 256] = std::array::from_fn(|sample| {
            let light = (sample as f32 / 255.0).powf(1.0 / gamma);
            let encoded = if light <= 0.003_130_8 { 12.92 * light } else { 1.055 * light.powf(1.0 / 2.4) - 0.055 };
            (encoded * 255.0).round() as u8
        });
        let mut rgba = pixels.into_rgba8();
        rgba.pixels_mut()
            .flat_map(|pixel| &mut pixel.0[..3])
            .for_each(|sample| *sample = corrected[usize::from(*sample)]);
        rgba.into()
    }

    /// The cyan, magenta, yellow and black of a JPEG that has them.
    pub(super) fn inks(&self) -> Option<Vec<u8>> {
        let options = DecoderOptions::new_fast().set_max_width(u16::MAX.into()).set_max_height(u16::MAX.into());
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(&*self.file), options);
        decoder.decode_headers().ok()?;
        let space = decoder.input_colorspace().filter(|space| matches!(space, ColorSpace::CMYK | ColorSpace::YCCK))?;
        decoder.set_options(options.jpeg_set_out_colorspace(space));
        let mut samples = decoder.decode().ok()?;
        for pixel in samples.as_chunks_mut::<4>().0 {
            // They are stored inverted. The luma and chroma of YCCK are those of the inks themselves.
            let [luma, blue, red] = [f32::from(pixel[0]), f32::from(pixel[1]) - 128.0, f32::from(pixel[2]) - 128.0];
            let [c, m, y] = match space {
                ColorSpace::YCCK => {
                    [1.402 * red, -0.344 * blue - 0.714 * red, 1.772 * blue].map(|more| (luma + more + 0.5) as u8)
                }
                _ => [!pixel[0], !pixel[1], !pixel[2]],
            };
            *pixel = [c, m, y, !pixel[3]];
        }
        Some(samples)
    }
}

fn to_srgb(samples: &[u8], layout: Layout, profile: &ColorProfile) -> Option<Vec<u8>> {
    let transform =
        profile.create_transform_8bit(layout, &ColorProfile::new_srgb(), Layout::Rgba, Default::default()).ok()?;
    let mut converted = vec![0; samples.len() / layout.channels() * 4];
    transform.transform(samples, &mut converted).ok()?;
    Some(converted)
}

#[cfg(test)]
mod tests {
    use ::image::codecs::png::PngEncoder;
    use ::image::{ExtendedColorType, ImageEncoder, ImageFormat};

    use super::*;

    fn decoded(file: Vec<u8>) -> Raster {
        Raster::decode(file.into(), ImageFormat::Png, &Default::default()).unwrap()
    }

    #[test]
    fn half_the_light_is_188_in_srgb() {
        let mut file = Vec::new();
        let mut encoder = ::png::Encoder::new(&mut file, 1, 1);
        encoder.set_source_gamma(::png::ScaledFloat::new(1.0));
        encoder.write_header().unwrap().write_image_data(&[128]).unwrap();
        let raster = decoded(file);
        assert_eq!(raster.flat_color, Some([188, 188, 188, 255]));
        assert!(!raster.is_srgb() && raster.png_rows().is_none());
    }

    #[test]
    fn the_red_of_srgb_is_a_duller_one_in_display_p3() {
        let mut file = Vec::new();
        let mut encoder = PngEncoder::new(&mut file);
        encoder.set_icc_profile(ColorProfile::new_display_p3().encode().unwrap()).unwrap();
        encoder.write_image(&[234, 51, 35], 1, 1, ExtendedColorType::Rgb8).unwrap();
        let [red, green, blue, _] = decoded(file).srgb_pixels().unwrap().get_pixel(0, 0).0;
        assert!(red >= 253 && green <= 8 && blue <= 8, "{red} {green} {blue}");
    }
}
