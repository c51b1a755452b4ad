//! PNG, JPEG, GIF, WebP and BMP.

use std::hash::{Hash, Hasher};
use std::io::Cursor;
use std::sync::{Arc, OnceLock};

use ::image::metadata::Orientation;
use ::image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, RgbaImage};
use tiny_skia::{Pixmap, Transform};

use super::ImageError;
use super::resample::{USUAL_QUALITY, encode_jpeg, has_transparency, is_lossy_webp};
use crate::cache::hash_sample;
use crate::limits::Limits;

/// It holds its file alone. Pixels take far more room, so they are decoded when they are needed.
pub struct Raster {
    pub file: Arc<[u8]>,
    pub format: ImageFormat,
    /// As stored, before orientation.
    pub width: u32,
    pub height: u32,
    pub icc_profile: Option<Vec<u8>>,
    pub(super) orientation: Orientation,
    /// Set for a photograph that is no JPEG, but whose colours may become one of this quality.
    pub jpeg_quality: Option<u8>,
    /// The RGBA value of every pixel, if they are all the same.
    pub flat_color: Option<[u8; 4]>,
    /// Unset while its pixels have never been decoded.
    pub(super) damage: OnceLock<Option<ImageError>>,
}

impl PartialEq for Raster {
    fn eq(&self, other: &Raster) -> bool {
        (Arc::ptr_eq(&self.file, &other.file) || self.file == other.file)
            && (self.orientation, self.jpeg_quality) == (other.orientation, other.jpeg_quality)
    }
}

impl Eq for Raster {}

impl Hash for Raster {
    fn hash<H: Hasher>(&self, state: &mut H) {
        hash_sample(&self.file, state);
    }
}

impl std::fmt::Debug for Raster {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{:?} of {} by {}", self.format, self.width, self.height)
    }
}

impl Raster {
    pub fn decode(file: Arc<[u8]>, format: ImageFormat, limits: &Limits) -> Result<Raster, ImageError> {
        if !matches!(
            format,
            ImageFormat::Png | ImageFormat::Jpeg | ImageFormat::Gif | ImageFormat::WebP | ImageFormat::Bmp
        ) {
            return Err(ImageError::UnknownFormat);
        }
        let mut decoder = decoder(&file, format).map_err(ImageError::damaged)?;
        let (width, height) = decoder.dimensions();
        match u64::from(width) * u64::from(height) {
            0 => return Err(ImageError::damaged("it has no pixels")),
            pixels if pixels > limits.image_pixels => {
                return Err(ImageError::Limit { name: "image-pixels", value: limits.image_pixels });
            }
            _ => {}
        }
        let icc_profile = decoder.icc_profile().ok().flatten();
        let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
        let jpeg_quality = is_lossy_webp(&file).then_some(USUAL_QUALITY);
        let mut raster = Raster {
            file: file.clone(),
            format,
            width,
            height,
            icc_profile,
            orientation,
            jpeg_quality,
            flat_color: None,
            damage: None.into(),
        };
        if format == ImageFormat::Jpeg {
            return Ok(raster);
        }
        if decoder.total_bytes() > limits.image_memory {
            return Err(ImageError::Limit { name: "image-memory", value: limits.image_memory });
        }
        // Decoding it once more, only to check it, would double the time that it takes in a PDF.
        if raster.channels_beside_alpha().is_some() && super::png::is_intact(&file) {
            return Ok(Raster { damage: OnceLock::new(), ..raster });
        }
        let pixels = DynamicImage::from_decoder(decoder).map_err(ImageError::damaged)?;
        let mut colors = pixels.as_bytes().chunks(pixels.color().bytes_per_pixel().into());
        if colors.next().is_some_and(|first| colors.all(|color| color == first)) {
            let corner = raster.to_srgb(raster.with_gamma(pixels.crop_imm(0, 0, 1, 1)));
            raster.flat_color = Some(corner.get_pixel(0, 0).0);
        }
        Ok(raster)
    }

    /// What is wrong with pixels that [`Raster::decode`] has not looked at. This is quick once they have been split.
    pub fn damage(&self) -> Option<&ImageError> {
        let decode = || decoder(&self.file, self.format).and_then(DynamicImage::from_decoder);
        self.damage.get_or_init(|| decode().err().map(ImageError::damaged)).as_ref()
    }

    /// Without premultiplied alpha. Viewers interpolate colour and alpha separately, so nearly transparent pixels
    /// take the colour of the most opaque one, which avoids dark fringes.
    pub fn straight_pixels(pixmap: &Pixmap) -> Option<RgbaImage> {
        let strongest = pixmap.pixels().iter().max_by_key(|pixel| pixel.alpha())?.demultiply();
        let samples = pixmap.pixels().iter().flat_map(|pixel| {
            let color = if pixel.alpha() < 8 { strongest } else { pixel.demultiply() };
            [color.red(), color.green(), color.blue(), pixel.alpha()]
        });
        RgbaImage::from_raw(pixmap.width(), pixmap.height(), samples.collect())
    }

    pub fn from_pixmap(pixmap: &Pixmap) -> Option<Raster> {
        Raster::from_pixels(Raster::straight_pixels(pixmap)?)
    }

    pub fn from_pixels(pixels: RgbaImage) -> Option<Raster> {
        Raster::from_image(&pixels.into())
    }

    pub(super) fn from_image(pixels: &DynamicImage) -> Option<Raster> {
        let mut file = Cursor::new(Vec::new());
        pixels.write_to(&mut file, ImageFormat::Png).ok()?;
        Some(Raster {
            file: file.into_inner().into(),
            format: ImageFormat::Png,
            width: pixels.width(),
            height: pixels.height(),
            icc_profile: None,
            orientation: Orientation::NoTransforms,
            jpeg_quality: None,
            flat_color: None,
            damage: None.into(),
        })
    }

    /// The same picture in other colours. A photograph stays a JPEG, which is a tenth of the size.
    pub fn with_pixels(&self, pixels: RgbaImage) -> Option<Raster> {
        const QUALITY: u8 = 92;
        let pixels = DynamicImage::from(pixels);
        let quality = if self.format == ImageFormat::Jpeg { Some(QUALITY) } else { self.jpeg_quality };
        let mut raster = if let Some(quality) = quality
            && !has_transparency(&pixels)
            && let Some(file) = encode_jpeg(&pixels, quality)
        {
            let limits = Limits { image_pixels: u64::MAX, ..Limits::default() };
            Raster::decode(file.into(), ImageFormat::Jpeg, &limits).ok()?
        } else {
            Raster { jpeg_quality: self.jpeg_quality, ..Raster::from_image(&pixels)? }
        };
        raster.orientation = self.orientation;
        Some(raster)
    }

    pub fn is_upright(&self) -> bool {
        self.orientation == Orientation::NoTransforms
    }

    /// The pixels as stored. None for a JPEG that is damaged past its header.
    pub fn pixels(&self) -> Option<DynamicImage> {
        Some(self.with_gamma(DynamicImage::from_decoder(decoder(&self.file, self.format).ok()?).ok()?))
    }

    /// Whether every viewer shows its file alike. They differ on EXIF orientation and on colour profiles, and not all
    /// read GIF, WebP and CMYK. The orientation of a JPEG is left to the caller.
    pub fn is_plain(&self) -> bool {
        self.is_srgb()
            && match self.format {
                ImageFormat::Png => self.is_upright(),
                _ => matches!(self.jpeg_channels(), Some(1 | 3)) && !self.is_truncated(),
            }
    }

    /// In sRGB, and turned as EXIF asks.
    pub fn upright_pixels(&self) -> Option<RgbaImage> {
        let mut pixels = DynamicImage::from(self.srgb_pixels()?);
        pixels.apply_orientation(self.orientation);
        Some(pixels.into_rgba8())
    }

    /// The memory that it holds.
    pub fn cost(&self) -> usize {
        self.file.len()
    }

    pub fn upright_size(&self) -> (u32, u32) {
        if self.upright().sx == 0.0 { (self.height, self.width) } else { (self.width, self.height) }
    }

    /// Turns the unit square of the stored pixels as EXIF asks.
    pub fn upright(&self) -> Transform {
        let [a, b, c, d, e, f] = match self.orientation {
            Orientation::NoTransforms => [1., 0., 0., 1., 0., 0.],
            Orientation::FlipHorizontal => [-1., 0., 0., 1., 1., 0.],
            Orientation::FlipVertical => [1., 0., 0., -1., 0., 1.],
            Orientation::Rotate180 => [-1., 0., 0., -1., 1., 1.],
            Orientation::Rotate90 => [0., 1., -1., 0., 1., 0.],
            Orientation::Rotate270 => [0., -1., 1., 0., 0., 1.],
            Orientation::Rotate90FlipH => [0., 1., 1., 0., 0., 0.],
            Orientation::Rotate270FlipH => [0., -1., -1., 0., 1., 1.],
        };
        Transform::from_row(a, b, c, d, e, f)
    }
}

fn decoder(file: &[u8], format: ImageFormat) -> ::image::ImageResult<impl ImageDecoder> {
    ImageReader::with_format(Cursor::new(file), format).into_decoder()
}
