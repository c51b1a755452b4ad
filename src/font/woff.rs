//! WOFF and WOFF2 files, as the fonts that they hold.

use std::sync::Arc;

use super::face::Bytes;

/// `wuff` holds WOFF2 to this itself. The largest fonts in use have a third of it.
const MOST_BYTES: u64 = 128 << 20;

#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub enum FontError {
    #[error("is damaged, or is not a TrueType, OpenType, WOFF or WOFF2 font")]
    Damaged,
    #[error("would unpack to more than the limit of {} MiB for a font", MOST_BYTES >> 20)]
    TooLarge,
}

/// Any other file stays as it is.
pub fn unpacked(file: &Arc<[u8]>) -> Result<Bytes, FontError> {
    let font = match file.get(..4) {
        Some(b"wOFF") if claimed_size(file) > MOST_BYTES => return Err(FontError::TooLarge),
        Some(b"wOFF") => wuff::decompress_woff1(file),
        Some(b"wOF2") => wuff::decompress_woff2(file),
        _ => return Ok(Arc::new(file.clone())),
    };
    Ok(Arc::new(font.map_err(|_| FontError::Damaged)?))
}

/// The sum of the `origLength` in a WOFF file's table directory (WOFF 1 §5).
fn claimed_size(file: &[u8]) -> u64 {
    let Some((header, directory)) = file.split_first_chunk::<44>() else { return 0 };
    let entries = directory.as_chunks::<20>().0.iter().take(u16::from_be_bytes([header[12], header[13]]).into());
    entries.map(|entry| u64::from(u32::from_be_bytes([entry[12], entry[13], entry[14], entry[15]]))).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_table_that_claims_gigabytes_is_not_unpacked() {
        let mut file = [0; 64];
        file[..4].copy_from_slice(b"wOFF");
        (file[13], file[44 + 12]) = (1, 0xee);
        assert_eq!(unpacked(&Arc::from(file)).err(), Some(FontError::TooLarge));
    }
}
