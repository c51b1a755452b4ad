//! The compressed rows of a PNG file, which a PDF takes without decoding.

use super::Raster;

pub struct PngRows<'a> {
    pub bits: u8,
    pub channels: u8,
    /// The RGB value of each index, if the samples are indices.
    pub palette: Option<&'a [u8]>,
    /// The parts of one zlib stream.
    pub data: Vec<&'a [u8]>,
}

/// The name and the data of each chunk, if it is a PNG file.
pub(super) fn chunks(file: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    chunks_with_checksums(file).map(|(kind, body, _)| (kind, body))
}

fn chunks_with_checksums(file: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8], u32)> {
    let mut rest = file.strip_prefix(b"\x89PNG\r\n\x1a\n").unwrap_or_default();
    std::iter::from_fn(move || {
        let (&[a, b, c, d, ref kind @ ..], body) = rest.split_first_chunk::<8>()?;
        let (body, after) = body.split_at_checked(u32::from_be_bytes([a, b, c, d]) as usize)?;
        let (&checksum, after) = after.split_first_chunk()?;
        rest = after;
        Some((kind, body, u32::from_be_bytes(checksum)))
    })
}

/// Whether all its chunks, up to the last, are as they were written.
pub(super) fn is_intact(file: &[u8]) -> bool {
    let mut intact = chunks_with_checksums(file).take_while(|&(kind, body, checksum)| {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(kind);
        hasher.update(body);
        hasher.finalize() == checksum
    });
    intact.any(|(kind, ..)| kind == b"IEND")
}

/// A PNG's gamma, unless it is that of a screen or something better describes its colours.
pub fn unusual_gamma(file: &[u8]) -> Option<f32> {
    let header = || chunks(file).take_while(|(kind, _)| *kind != b"IDAT");
    let (_, stated) = header().find(|(kind, _)| *kind == b"gAMA")?;
    let gamma = u32::from_be_bytes(stated.try_into().ok()?) as f32 / 100_000.0;
    let is_overridden = header().any(|(kind, _)| matches!(kind, b"sRGB" | b"iCCP" | b"cICP"));
    (gamma > 0.0 && (gamma * 2.2 - 1.0).abs() > 0.05 && !is_overridden).then_some(gamma)
}

impl Raster {
    /// None unless it is a PNG that is opaque, not interlaced, of at most 8 bits a sample, and of the usual gamma.
    pub fn png_rows(&self) -> Option<PngRows<'_>> {
        let chunks: Vec<_> = chunks(&self.file).collect();
        let named = |name: &'static [u8; 4]| chunks.iter().filter(move |chunk| chunk.0 == name).map(|chunk| chunk.1);
        let &[.., bits @ 1..=8, color_type, _, _, 0] = named(b"IHDR").next()? else { return None };
        let (channels, palette) = match color_type {
            _ if named(b"tRNS").next().is_some() || unusual_gamma(&self.file).is_some() => return None,
            0 => (1, None),
            2 => (3, None),
            3 => (1, Some(named(b"PLTE").next().filter(|palette| palette.len() >= 3)?)),
            _ => return None,
        };
        Some(PngRows { bits, channels, palette, data: named(b"IDAT").collect() })
    }
}
