//! Images and their slices.

use std::sync::Arc;

use super::EmacsEnvironment;
use super::face::FontExtent;
use super::lisp::{LispValue, property};
use crate::diagnostic::Location;
use crate::image::Image;
use crate::resource::Url;

/// The side of the empty box that Emacs shows for an image which it cannot load.
const MISSING: f64 = 30.0;
const LARGEST: f64 = 1e6;

/// Lengths are px, across and then down.
#[derive(Clone)]
pub struct BufferPicture {
    pub image: Option<Arc<Image>>,
    pub size: [i64; 2],
    /// The part that is shown: its corner and its size.
    pub slice: ([i64; 2], [i64; 2]),
    /// The margins before the slice, and after it.
    pub margins: ([i64; 2], [i64; 2]),
    pub extent: FontExtent,
}

impl BufferPicture {
    /// `font` is the extent of the face that it is shown in. None if the specification is not valid.
    pub fn new(
        spec: &[LispValue],
        slice: &[LispValue],
        font: FontExtent,
        location: &Location,
        environment: &EmacsEnvironment,
    ) -> Option<BufferPicture> {
        let length =
            |value: &LispValue| value.integer().filter(|&length| length >= 0).map(|length| length.min(LARGEST as i64));
        let margin = match property(spec, ":margin") {
            Some(value) => value.pair().map_or([length(value); 2], |(x, y)| [length(x), length(y)]),
            None => [Some(0); 2],
        };
        let relief =
            property(spec, ":relief").and_then(LispValue::number).map_or(0, |relief| relief.abs().min(LARGEST) as i64);
        let margin = [margin[0]? + relief, margin[1]? + relief];
        let percent = match property(spec, ":ascent") {
            Some(value) if value.symbol() == Some("center") => None,
            Some(value) => Some(length(value).filter(|&percent| percent <= 100)?),
            None => Some(50),
        };
        let url = match (property(spec, ":file"), property(spec, ":data")) {
            (Some(file), None) => environment.resources.resolve_from(environment.base, &file_url(file.string()?)),
            (None, Some(data)) => data_url(data.string()?),
            _ => return None,
        };
        let image = environment.images.load(&url, "", location);
        let size = scaled(image.as_deref(), spec);

        let part = |index: usize, default: i64| {
            let value = slice.get(index);
            let whole = size[index % 2];
            let fraction = value.and_then(LispValue::float).map(|fraction| (fraction * whole as f64) as i64);
            fraction.or(value.and_then(LispValue::integer)).unwrap_or(default).clamp(0, whole)
        };
        let corner = [part(0, 0), part(1, 0)];
        let shown = [0, 1].map(|axis| part(axis + 2, size[axis]).min(size[axis] - corner[axis]));
        let before = [0, 1].map(|axis| if corner[axis] == 0 { margin[axis] } else { 0 });
        let after = [0, 1].map(|axis| if corner[axis] + shown[axis] == size[axis] { margin[axis] } else { 0 });
        let height = shown[1] + before[1];
        let ascent = match percent {
            Some(percent) => (height as f64 * (percent as f64 / 100.0)) as i64,
            None => (height + font.ascent - font.descent + 1) / 2,
        };
        let extent = FontExtent { ascent, descent: (height + after[1] - ascent).max(0) };
        Some(BufferPicture { image, size, slice: (corner, shown), margins: (before, after), extent })
    }

    pub fn is_empty(&self) -> bool {
        self.slice.1.contains(&0)
    }

    pub fn width(&self) -> i64 {
        self.margins.0[0] + self.slice.1[0] + self.margins.1[0]
    }
}

/// An absolute name starts from the machine's root, not from the document's.
fn file_url(name: &str) -> String {
    format!("{}{}", if name.starts_with('/') { "file://" } else { "" }, encode(name.as_bytes()))
}

fn encode(name: &[u8]) -> String {
    const SPECIAL: &percent_encoding::AsciiSet = &percent_encoding::NON_ALPHANUMERIC.remove(b'/').remove(b'.');
    percent_encoding::percent_encode(name, SPECIAL).to_string()
}

/// A string holds a byte in each character, unless it is the decoded source of an SVG.
fn data_url(data: &str) -> Url {
    let bytes: Option<Vec<u8>> = data.chars().map(|c| u8::try_from(c).ok()).collect();
    let bytes = bytes.filter(|bytes| !data.trim_start().starts_with('<') || std::str::from_utf8(bytes).is_ok());
    Url::Data(format!("data:,{}", encode(bytes.as_deref().unwrap_or(data.as_bytes()))).into())
}

fn scaled(image: Option<&Image>, spec: &[LispValue]) -> [i64; 2] {
    let number = |name| property(spec, name).and_then(LispValue::number).filter(|&number| number > 0.0);
    let natural = image.map(Image::intrinsic).unwrap_or_default();
    let [width, height] =
        [natural.width, natural.height].map(|side| side.map_or(MISSING, |side| side.to_f64().max(1.0)));
    let scale = number(":scale").unwrap_or(1.0);
    let size = match (number(":width"), number(":height")) {
        (Some(wanted), None) => [wanted, height * wanted / width],
        (None, Some(wanted)) => [width * wanted / height, wanted],
        (across, down) => [across.unwrap_or(width), down.unwrap_or(height)],
    };
    let fit = |name, side: f64| number(name).map_or(scale, |most| scale.min(most / side));
    let scale = fit(":max-width", size[0]).min(fit(":max-height", size[1]));
    size.map(|side| (side * scale - 1e-9).ceil().clamp(1.0, LARGEST) as i64)
}
