//! Text from bytes, in the encodings that people's programs save.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, ISO_8859_2, ISO_8859_4, ISO_8859_13, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254,
    WINDOWS_1257, WINDOWS_1258, X_USER_DEFINED,
};

use crate::diagnostic::{Diagnostics, Error, Location, Result};

/// HTML looks at 1,024 bytes, but browsers heed a later `<meta>` too, and Word writes one.
const PRESCAN_BYTES: usize = 16 << 10;
const DETECTED_BYTES: usize = 64 << 10;

pub struct DecodedText {
    /// Its lines end in LF.
    pub text: String,
    pub encoding: &'static Encoding,
    /// Why the text may not be what was meant.
    pub doubt: Option<String>,
}

impl DecodedText {
    /// Warns of a doubtful encoding, and refuses what is no text at all.
    pub fn report(&self, name: &str, diagnostics: &Diagnostics) -> Result<()> {
        let controls = self.text.bytes().take(4096).filter(|byte| matches!(byte, 0..=8 | 14..=26)).count();
        if self.text.starts_with("%PDF-") {
            let advice =
                "this is a PDF, a binary file and not text; add its pages with --append, or as an input of --combine";
            return Err(Error::new("read", Location::of_file(name), advice));
        }
        if controls > 3 && controls * 32 > self.text.len().min(4096) {
            return Err(Error::new("read", Location::of_file(name), "this is a binary file, not text"));
        }
        if let Some(doubt) = &self.doubt {
            diagnostics.warn("encoding", Location::of_file(name), doubt);
        }
        Ok(())
    }
}

/// A byte order mark counts first, then what the file declares, then what the bytes look like.
pub fn decode(bytes: Vec<u8>, declared: Option<&'static Encoding>) -> DecodedText {
    decode_as(bytes, |bytes| unmarked_utf16(bytes).map_or_else(|| choose(bytes, declared), |encoding| (encoding, None)))
}

/// An encoding, and why it may be the wrong one.
type EncodingChoice = (&'static Encoding, Option<String>);

fn decode_as(mut bytes: Vec<u8>, unmarked: impl FnOnce(&[u8]) -> EncodingChoice) -> DecodedText {
    let (encoding, mut doubt) = match Encoding::for_bom(&bytes) {
        Some((encoding, length)) => {
            bytes.drain(..length);
            (encoding, None)
        }
        None => unmarked(&bytes),
    };
    let as_is =
        if encoding == UTF_8 { String::from_utf8(bytes).map_err(|error| error.into_bytes()) } else { Err(bytes) };
    let mut text = as_is.unwrap_or_else(|bytes| {
        let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes);
        if is_damaged {
            let line = text.split('\u{FFFD}').next().unwrap_or_default().split('\n').count();
            doubt = Some(format!(
                "bytes on line {line} are not {}, and show as \u{FFFD}; save the file as UTF-8",
                encoding.name()
            ));
        }
        text.into_owned()
    });
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    DecodedText { text, encoding, doubt }
}

fn choose(bytes: &[u8], declared: Option<&'static Encoding>) -> EncodingChoice {
    let is_utf8 = str::from_utf8(bytes).is_ok();
    // Two bytes of another encoding may be UTF-8 by chance, but most of them are not.
    let is_mostly_utf8 = || {
        let letters = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count());
        letters.sum::<usize>() >= bytes.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
    };
    let guessed = |encoding: &'static Encoding, cause: &str| {
        (
            encoding,
            Some(format!("the file {cause}, so it is read as {}; if that is wrong, save it as UTF-8", encoding.name())),
        )
    };
    match declared {
        None if is_utf8 => (UTF_8, None),
        None => guessed(legacy(bytes), "is not UTF-8 and declares no encoding"),
        Some(encoding) if encoding == UTF_8 && !is_utf8 && !is_mostly_utf8() => {
            guessed(legacy(bytes), "declares UTF-8 but was not saved so")
        }
        Some(encoding) if encoding != UTF_8 && is_utf8 && !bytes.is_ascii() => (
            encoding,
            Some(format!(
                "the file declares {} but looks like UTF-8; if letters are garbled, declare UTF-8",
                encoding.name()
            )),
        ),
        Some(encoding) => (encoding, None),
    }
}

/// The guess that Firefox makes, from the text around the first byte that is not ASCII.
fn legacy(bytes: &[u8]) -> &'static Encoding {
    let first = Encoding::ascii_valid_up_to(bytes);
    let rest = &bytes[first.saturating_sub(100)..];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&rest[..rest.len().min(DETECTED_BYTES)], rest.len() <= DETECTED_BYTES);
    let guess = detector.guess(None, Utf8Detection::Deny);
    // A name or two fit several Latin encodings alike. The commonest is then kept, unless the text speaks against it.
    let is_latin =
        [WINDOWS_1250, WINDOWS_1254, WINDOWS_1257, WINDOWS_1258, ISO_8859_2, ISO_8859_4, ISO_8859_13].contains(&guess);
    let letters: BTreeSet<_> = rest.iter().take(DETECTED_BYTES).copied().filter(|byte| !byte.is_ascii()).collect();
    // Of the letters that differ between them, one is too few to tell: `è` is `č`, and `£` is `Ł`.
    let differing = letters.iter().filter(|&&byte| guess.decode(&[byte]).0 != WINDOWS_1252.decode(&[byte]).0).count();
    if is_latin && differing <= 1 && letters.into_iter().all(is_common_in_western_text) { WINDOWS_1252 } else { guess }
}

/// In windows-1252: its letters but for Icelandic's, its currency signs, quotation marks and dashes, and the no-break space.
fn is_common_in_western_text(byte: u8) -> bool {
    matches!(byte, 0x80 | 0x84 | 0x85 | 0x91..=0x97 | 0xA0 | 0xA3 | 0xA7 | 0xA9 | 0xAB | 0xAE | 0xB0 | 0xBB | 0xC0..)
        && !matches!(byte, 0xD0 | 0xDD | 0xDE | 0xF0 | 0xFD | 0xFE)
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match *bytes {
        [1..0x80, 0, 1..0x80, 0, ..] => Some(UTF_16LE),
        [0, 1..0x80, 0, 1..0x80, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The encoding that a label inside a file names. If the label could be read, the file is not UTF-16.
pub fn for_label(label: &[u8]) -> Option<&'static Encoding> {
    let encoding = Encoding::for_label_no_replacement(label)?;
    Some(if encoding == X_USER_DEFINED { WINDOWS_1252 } else { encoding.output_encoding() })
}

/// What an XML declaration or a `<meta>` declares (HTML §13.2.3.2).
pub fn declared_in_markup(bytes: &[u8]) -> Option<&'static Encoding> {
    let mut rest = &bytes[..bytes.len().min(PRESCAN_BYTES)];
    loop {
        rest = &rest[rest.iter().position(|&byte| byte == b'<')?..];
        let opens = |start: &[u8]| rest.get(..start.len()).is_some_and(|found| found.eq_ignore_ascii_case(start));
        let end = if opens(b"<!--") { find(rest, b"-->") } else { find(rest, b">") }?;
        // A `charset` in `content` counts only beside `http-equiv`.
        let is_description =
            find(&rest[..end], b"http-equiv").is_none() && value_after(&rest[..end], b"content").is_some();
        let key: Option<&[u8]> = if opens(b"<meta") {
            (!is_description || opens(b"<meta charset")).then_some(b"charset")
        } else {
            opens(b"<?xml").then_some(b"encoding")
        };
        if let Some(encoding) = key.and_then(|key| for_label(value_after(&rest[..end], key)?)) {
            return Some(encoding);
        }
        if opens(b"<body") {
            return None;
        }
        rest = &rest[end..];
    }
}

fn find(bytes: &[u8], part: &[u8]) -> Option<usize> {
    bytes.windows(part.len()).position(|window| window.eq_ignore_ascii_case(part))
}

fn value_after<'a>(tag: &'a [u8], key: &[u8]) -> Option<&'a [u8]> {
    let value = tag[find(tag, key)? + key.len()..].trim_ascii_start().strip_prefix(b"=")?;
    value.split(|byte| b"\"';/ \t\r\n".contains(byte)).find(|part| !part.is_empty())
}

/// A style sheet's text (CSS Syntax 3 §3.2). `around` is the encoding of what refers to it.
pub fn decode_sheet(bytes: Vec<u8>, served_as: Option<&'static Encoding>, around: &'static Encoding) -> DecodedText {
    let label =
        bytes.strip_prefix(b"@charset \"").and_then(|rest| rest.get(..find(&rest[..rest.len().min(1024)], b"\";")?));
    let declared = served_as.or(label.and_then(for_label));
    decode_as(bytes, |bytes| match declared {
        Some(encoding) => (encoding, None),
        None if str::from_utf8(bytes).is_ok() => (UTF_8, None),
        None if around.output_encoding() != UTF_8 => (around, None),
        None => {
            (WINDOWS_1252, Some("the sheet is not UTF-8 and has no @charset, so it is read as windows-1252".into()))
        }
    })
}
