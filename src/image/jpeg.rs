//! The segments of a JPEG file, for the formats that take it without decoding.

use super::Raster;

const EXIF: u8 = 0xe1;
const ADOBE: u8 = 0xee;

impl Raster {
    /// The marker and all bytes of each segment before the first scan.
    fn jpeg_segments(&self) -> impl Iterator<Item = (u8, &[u8])> {
        const START_OF_SCAN: u8 = 0xda;
        let mut rest = self.file.strip_prefix(&[0xff, 0xd8]).unwrap_or_default();
        std::iter::from_fn(move || {
            let &[0xff, marker, high, low] = rest.first_chunk()? else { return None };
            let segment;
            (segment, rest) = rest.split_at_checked(2 + usize::from(u16::from_be_bytes([high, low])))?;
            (marker != START_OF_SCAN).then_some((marker, segment))
        })
    }

    /// None unless it is a JPEG of 8 bits a sample, coded in a way that PDF allows.
    pub fn jpeg_channels(&self) -> Option<u8> {
        let (_, frame) = self.jpeg_segments().find(|segment| matches!(segment.0, 0xc0..=0xc2))?;
        frame.get(9).copied().filter(|_| frame[4] == 8)
    }

    /// Adobe's programs store CMYK inverted.
    pub fn is_adobe_jpeg(&self) -> bool {
        self.jpeg_segments().any(|segment| segment.0 == ADOBE)
    }

    /// The file without its EXIF data, whose orientation some viewers would apply a second time.
    pub fn bare_jpeg(&self) -> Vec<u8> {
        let mut file = vec![0xff, 0xd8];
        let mut read = file.len();
        for (marker, segment) in self.jpeg_segments() {
            file.extend(if marker == EXIF { &[] } else { segment });
            read += segment.len();
        }
        file.extend(self.file.get(read..).unwrap_or_default());
        file
    }
}
