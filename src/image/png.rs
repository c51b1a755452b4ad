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

impl Raster {
    /// None unless it is a PNG that is opaque, not interlaced, and of at most 8 bits a sample.
    pub fn png_rows(&self) -> Option<PngRows<'_>> {
        let mut rest = self.file.strip_prefix(b"\x89PNG\r\n\x1a\n")?;
        let chunks = std::iter::from_fn(|| {
            let (&[a, b, c, d, ref kind @ ..], body) = rest.split_first_chunk::<8>()?;
            let (body, checksum) = body.split_at_checked(u32::from_be_bytes([a, b, c, d]) as usize)?;
            rest = checksum.get(4..)?;
            Some((kind, body))
        });
        let chunks: Vec<_> = chunks.collect();
        let named = |name: &'static [u8; 4]| chunks.iter().filter(move |chunk| chunk.0 == name).map(|chunk| chunk.1);
        let &[.., bits @ 1..=8, color_type, _, _, 0] = named(b"IHDR").next()? else { return None };
        let (channels, palette) = match color_type {
            _ if named(b"tRNS").next().is_some() => return None,
            0 => (1, None),
            2 => (3, None),
            3 => (1, Some(named(b"PLTE").next().filter(|palette| palette.len() >= 3)?)),
            _ => return None,
        };
        Some(PngRows { bits, channels, palette, data: named(b"IDAT").collect() })
    }
}
