//! A PNG photograph's colours apart from its alpha, as a PDF needs them.
//!
//! A filter predicts each sample from samples of the same channel (PNG §9.2), so filtered rows can be split as they are.

use std::io::Read;

use fdeflate::Compressor;
use flate2::bufread::ZlibDecoder;

use super::Raster;
use super::png::{chunks, unusual_gamma};

/// Smaller files are soon decoded.
const LEAST_BYTES: usize = 64 << 10;
/// Drawings and screenshots shrink to less than one part in so many. They need a compressor that finds repeats.
const DRAWING_RATIO: u64 = 8;
const ROWS_AT_ONCE: usize = 16;

/// Each is a zlib stream of filtered rows, at 8 bits a sample.
pub struct Planes {
    /// How many the colours have.
    pub channels: u8,
    pub colors: Vec<u8>,
    /// None if it is opaque.
    pub alpha: Option<Vec<u8>>,
}

impl Raster {
    /// How many channels its colours have, if it is a PNG photograph with alpha whose rows can be split.
    pub(super) fn channels_beside_alpha(&self) -> Option<u8> {
        let channels = match chunks(&self.file).next()? {
            (b"IHDR", [.., 8, 4, _, _, 0]) => 1,
            (b"IHDR", [.., 8, 6, _, _, 0]) => 3,
            _ => return None,
        };
        let samples = u64::from(self.width) * u64::from(self.height) * u64::from(channels + 1);
        let is_photograph = self.file.len() >= LEAST_BYTES && self.file.len() as u64 > samples / DRAWING_RATIO;
        (is_photograph && unusual_gamma(&self.file).is_none()).then_some(channels)
    }

    /// None for any other picture, for a damaged one, and if the planes would be much larger than the file.
    pub fn planes(&self) -> Option<Planes> {
        let planes = if self.channels_beside_alpha()? == 1 { self.split::<1, 2>() } else { self.split::<3, 4>() }?;
        self.damage.get_or_init(|| None);
        let size = planes.colors.len() + planes.alpha.as_ref().map_or(0, Vec::len);
        (size <= self.file.len() + self.file.len() / 4).then_some(planes)
    }

    fn split<const COLORS: usize, const ALL: usize>(&self) -> Option<Planes> {
        let data: Vec<_> = chunks(&self.file).filter(|(kind, _)| *kind == b"IDAT").map(|(_, body)| body).collect();
        let data = data.concat();
        let width = self.width as usize;
        let height = self.height as usize;
        let mut inflater = ZlibDecoder::new(&data[..]);
        let mut colors = Compressor::new(Vec::with_capacity(data.len())).ok()?;
        let mut alpha = Compressor::new(Vec::with_capacity(data.len() / 3)).ok()?;
        let (mut color_row, mut alpha_row) = (vec![0; 1 + width * COLORS], vec![0; 1 + width]);
        let stride = 1 + width * ALL;
        let mut rows = Vec::new();
        let mut is_opaque = true;
        for first in (0..height).step_by(ROWS_AT_ONCE) {
            rows.resize(ROWS_AT_ONCE.min(height - first) * stride, 0);
            inflater.read_exact(&mut rows).ok()?;
            for (number, row) in (first..).zip(rows.chunks(stride)) {
                let filter = row[0];
                let pixels = row[1..].as_chunks::<ALL>().0;
                (color_row[0], alpha_row[0]) = (filter, filter);
                let places = color_row[1..].as_chunks_mut::<COLORS>().0.iter_mut().zip(&mut alpha_row[1..]);
                for (pixel, (color, alpha)) in pixels.iter().zip(places) {
                    color.copy_from_slice(&pixel[..COLORS]);
                    *alpha = pixel[COLORS];
                }
                let (leftmost, other) = opaque_samples(filter, number == 0)?;
                is_opaque = is_opaque && alpha_row[1] == leftmost && alpha_row[2..].iter().all(|&own| own == other);
                colors.write_data(&color_row).and_then(|()| alpha.write_data(&alpha_row)).ok()?;
            }
        }
        let colors = colors.finish().ok()?;
        let alpha = alpha.finish().ok()?;
        Some(Planes { channels: COLORS as u8, colors, alpha: (!is_opaque).then_some(alpha) })
    }
}

/// What a filter makes of the first alpha sample of a row, and of each other, if all are 255. None if there is no such filter.
fn opaque_samples(filter: u8, is_first_row: bool) -> Option<(u8, u8)> {
    const NONE: u8 = 0;
    const SUB: u8 = 1;
    const UP: u8 = 2;
    const AVERAGE: u8 = 3;
    const PAETH: u8 = 4;
    match (filter, is_first_row) {
        (NONE, _) | (UP, true) => Some((255, 255)),
        (SUB, _) | (PAETH, true) => Some((255, 0)),
        (AVERAGE, true) => Some((255, 128)),
        (AVERAGE, false) => Some((128, 0)),
        (UP | PAETH, false) => Some((0, 0)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use ::image::{ImageFormat, RgbaImage};
    use png::{ColorType, Encoder, Filter};

    use super::*;

    const SIDE: u32 = 300;

    fn photograph(is_opaque: bool) -> RgbaImage {
        RgbaImage::from_fn(SIDE, SIDE, |x, y| {
            let noise = (x * SIDE + y).wrapping_pow(3).wrapping_mul(0x9e37_79b9).to_be_bytes().map(|byte| byte % 8);
            [noise[0], noise[1], noise[2], if is_opaque || y + 1 < SIDE { 255 } else { 254 }].into()
        })
    }

    fn file(color: ColorType, filter: Filter, write: impl FnOnce(&mut png::Writer<&mut Vec<u8>>)) -> Vec<u8> {
        let mut file = Vec::new();
        let mut encoder = Encoder::new(&mut file, SIDE, SIDE);
        encoder.set_color(color);
        encoder.set_filter(filter);
        write(&mut encoder.write_header().unwrap());
        file
    }

    fn with_rows(color: ColorType, rows: &[u8]) -> Vec<u8> {
        file(color, Filter::NoFilter, |writer| writer.write_chunk(png::chunk::IDAT, rows).unwrap())
    }

    fn raster(file: Vec<u8>) -> Raster {
        Raster::decode(file.into(), ImageFormat::Png, &Default::default()).unwrap()
    }

    #[test]
    fn planes_hold_the_pixels_under_every_filter() {
        for filter in [Filter::NoFilter, Filter::Sub, Filter::Up, Filter::Avg, Filter::Paeth] {
            for is_opaque in [true, false] {
                let pixels = photograph(is_opaque);
                let whole = raster(file(ColorType::Rgba, filter, |writer| writer.write_image_data(&pixels).unwrap()));
                let Planes { colors, alpha, .. } = whole.split::<3, 4>().unwrap();
                let samples = |color, rows: &[u8]| raster(with_rows(color, rows)).pixels().unwrap().into_bytes();
                let channels = |range: std::ops::Range<usize>| -> Vec<u8> {
                    pixels.chunks(4).flat_map(|pixel| &pixel[range.clone()]).copied().collect()
                };
                assert!(samples(ColorType::Rgb, &colors) == channels(0..3));
                assert!(alpha.map(|rows| samples(ColorType::Grayscale, &rows)) == (!is_opaque).then(|| channels(3..4)));
            }
        }
    }

    #[test]
    fn damage_is_found_even_where_the_checksums_are_right() {
        let whole = file(ColorType::Rgba, Filter::Sub, |writer| writer.write_image_data(&photograph(false)).unwrap());
        assert!(raster(whole.clone()).damage().is_none());
        assert!(Raster::decode(whole[..whole.len() - 999].into(), ImageFormat::Png, &Default::default()).is_err());
        let rows: Vec<_> =
            chunks(&whole).filter(|(kind, _)| *kind == b"IDAT").flat_map(|(_, body)| body).copied().collect();
        let short = raster(with_rows(ColorType::Rgba, &rows[..rows.len() - 999]));
        assert!(short.planes().is_none() && short.damage().is_some());
    }
}
