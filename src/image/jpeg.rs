//! The segments of a JPEG file, for the formats that take it without decoding.

use super::Raster;

const START_OF_IMAGE: [u8; 2] = [0xff, 0xd8];
const END_OF_IMAGE: [u8; 2] = [0xff, 0xd9];
const START_OF_SCAN: u8 = 0xda;
const EXIF: u8 = 0xe1;
const ADOBE: u8 = 0xee;

impl Raster {
    /// The marker and all bytes of each segment. The last is the first scan, with the rest of the file.
    fn jpeg_segments(&self) -> impl Iterator<Item = (u8, &[u8])> {
        let mut rest = self.file.strip_prefix(&START_OF_IMAGE).unwrap_or_default();
        std::iter::from_fn(move || {
            // Fill bytes may precede a marker (T.81 §B.1.1.2), and some writers leave other bytes there too.
            rest = &rest[rest.windows(2).position(|pair| pair[0] == 0xff && !matches!(pair[1], 0 | 0xff))?..];
            let &[_, marker, high, low] = rest.first_chunk()?;
            let length =
                if marker == START_OF_SCAN { rest.len() } else { 2 + usize::from(u16::from_be_bytes([high, low])) };
            Some((marker, rest.split_off(..length)?))
        })
    }

    fn jpeg_frame(&self) -> Option<&[u8]> {
        Some(self.jpeg_segments().find(|segment| matches!(segment.0, 0xc0..=0xc2))?.1)
    }

    /// None unless it is a JPEG of 8 bits a sample, coded in a way that PDF allows.
    pub fn jpeg_channels(&self) -> Option<u8> {
        let [_, _, _, _, 8, _, _, _, _, channels, ..] = *self.jpeg_frame()? else { return None };
        Some(channels)
    }

    /// Whether only the names of its channels say that they are red, green and blue, and not luma and chroma.
    pub fn is_unmarked_rgb_jpeg(&self) -> bool {
        let names = self.jpeg_frame().and_then(|frame| frame.get(10..)).unwrap_or_default().iter().step_by(3);
        names.eq(b"RGB") && !self.jpeg_segments().any(|segment| segment.0 == ADOBE)
    }

    /// Whether it is a JPEG whose data stops before its end.
    pub fn is_truncated(&self) -> bool {
        let scans = self.jpeg_segments().find(|segment| segment.0 == START_OF_SCAN);
        scans.is_some_and(|(_, scans)| memchr::memmem::rfind(scans, &END_OF_IMAGE).is_none())
    }

    /// The file without its EXIF data, whose orientation some viewers would apply a second time.
    pub fn bare_jpeg(&self) -> Vec<u8> {
        let mut file = START_OF_IMAGE.to_vec();
        self.jpeg_segments().filter(|segment| segment.0 != EXIF).for_each(|segment| file.extend(segment.1));
        file
    }
}

#[cfg(test)]
mod tests {
    use ::image::{GrayImage, ImageFormat};

    use super::*;

    #[test]
    fn fill_bytes_are_skipped_and_a_missing_end_is_noticed() {
        let mut file = std::io::Cursor::new(Vec::new());
        GrayImage::from_fn(64, 64, |x, y| [(x * y) as u8].into()).write_to(&mut file, ImageFormat::Jpeg).unwrap();
        let file = file.into_inner();
        let decoded = |bytes: &[u8]| Raster::decode(bytes.into(), ImageFormat::Jpeg, &Default::default()).unwrap();
        let filled = decoded(&[&file[..2], &[0xff, 0xff], &file[2..]].concat());
        assert_eq!((filled.jpeg_channels(), filled.is_truncated()), (Some(1), false));
        assert_eq!(filled.bare_jpeg(), file);
        assert!(decoded(&file[..file.len() - 100]).is_truncated());
    }
}
