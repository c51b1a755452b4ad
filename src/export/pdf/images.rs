//! Images as external objects: embedded once in a document, and encoded once for a batch.

use std::sync::{Arc, LazyLock, Mutex};

use ::image::{DynamicImage, RgbaImage};
use lopdf::{Dictionary, Object, ObjectId, Stream, StringFormat, dictionary};
use rustc_hash::FxHashMap;
use tiny_skia::{Pixmap, PremultipliedColorU8};

use super::Assets;
use super::objects::{Effort, PendingObjects, numbers};
use crate::cache::{Cache, lock};
use crate::diagnostic::Result;
use crate::digest::Digest;
use crate::display::{Color, DisplayItem};
use crate::image::{Planes, Raster, encode_jpeg};
use crate::limits::Limits;
use crate::stack::{guarded, with_spare_thread};

/// An object that covers the unit square, with all that it refers to.
type EncodedImage = Option<Arc<(PendingObjects, ObjectId)>>;

/// What becomes of a JPEG in CMYK.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Cmyk {
    Kept,
    /// Without a press's profile, a standard allows it only with one of its own.
    KeptWithProfile,
    /// Its inks are those of the output intent.
    Device,
}

static ENCODED: LazyLock<Cache<(Arc<Raster>, Cmyk), EncodedImage>> = LazyLock::new(|| Cache::new(20 << 20));

/// The images that a file has.
#[derive(Default)]
pub struct EmbeddedImages {
    held: FxHashMap<Arc<Raster>, Option<ObjectId>>,
    bytes_held: usize,
    /// Those that are no longer held, by their files' hashes.
    earlier: FxHashMap<Digest, Option<ObjectId>>,
    /// Those of the current page that are encoded, but not yet added.
    ahead: FxHashMap<Arc<Raster>, EncodedImage>,
}

impl EmbeddedImages {
    /// Between documents.
    pub fn let_go(&mut self) {
        if self.bytes_held > super::MOST_BYTES_HELD {
            self.earlier.extend(self.held.drain().map(|(image, id)| (Digest::of(&image.file), id)));
            self.bytes_held = 0;
        }
    }
}

impl Assets {
    fn cmyk(&self) -> Cmyk {
        match self.standards.is_empty() {
            _ if self.palette.is_press => Cmyk::Device,
            true => Cmyk::Kept,
            false => Cmyk::KeptWithProfile,
        }
    }

    pub(super) fn image(&mut self, image: &Arc<Raster>) -> Option<ObjectId> {
        let cmyk = self.cmyk();
        let EmbeddedImages { held, bytes_held, earlier, ahead } = &mut self.images;
        *held.entry(image.clone()).or_insert_with(|| {
            if !earlier.is_empty()
                && let Some(&id) = earlier.get(&Digest::of(&image.file))
            {
                return id;
            }
            *bytes_held += image.cost();
            let (mut objects, id) = Arc::unwrap_or_clone(ahead.remove(image).unwrap_or_else(|| encoded(image, cmyk))?);
            Some(self.objects.import(&mut objects, id, &mut FxHashMap::default()))
        })
    }

    /// Encodes the new pictures of a page on two threads.
    pub(super) fn encode_ahead(&mut self, items: &[DisplayItem]) -> Result<()> {
        let cmyk = self.cmyk();
        let mut pictures = Vec::new();
        add_pictures(items, &mut pictures);
        pictures.sort_unstable_by_key(|picture| Arc::as_ptr(picture));
        pictures.dedup_by_key(|picture| Arc::as_ptr(picture));
        pictures.retain(|&picture| picture.jpeg_channels().is_none() && !self.images.held.contains_key(picture));
        if pictures.len() < 2 {
            return Ok(());
        }
        let waiting = Mutex::new(pictures.into_iter());
        let encode_some = || {
            let taken = std::iter::from_fn(|| lock(&waiting).next());
            guarded("", || Ok(taken.map(|picture| (picture.clone(), encoded(picture, cmyk))).collect::<Vec<_>>()))
        };
        let mut others = Ok(Vec::new());
        let own = with_spare_thread(&Limits::default(), |thread| {
            thread.in_place_scope(|scope| {
                scope.spawn(|_| others = encode_some());
                encode_some()
            })
        });
        self.images.ahead = own?.into_iter().chain(others?).collect();
        Ok(())
    }
}

fn add_pictures<'a>(items: &'a [DisplayItem], pictures: &mut Vec<&'a Arc<Raster>>) {
    for item in items {
        match item {
            DisplayItem::Picture(picture) => pictures.push(&picture.raster),
            DisplayItem::Group(_, items) => add_pictures(items, pictures),
            _ => {}
        }
    }
}

fn encoded(image: &Arc<Raster>, cmyk: Cmyk) -> EncodedImage {
    let encode = || {
        let mut objects = PendingObjects::default();
        raster(image, cmyk, &mut objects).map(|id| Arc::new((objects, id)))
    };
    // Such a file is only copied, so there is nothing to gain by keeping the copy.
    if matches!(image.jpeg_channels(), Some(1 | 3)) && image.icc_profile.is_none() && !image.is_truncated() {
        return encode();
    }
    ENCODED.get_or_make((image.clone(), cmyk), |_| {
        let encoded = encode();
        let cost = image.cost() + encoded.as_ref().map_or(0, |encoded| encoded.0.size());
        (encoded, cost)
    })
}

fn header(width: u32, height: u32, space: Object) -> Dictionary {
    dictionary! { "Subtype" => "Image", "Width" => width, "Height" => height, "BitsPerComponent" => 8, "ColorSpace" => space }
}

impl Assets {
    /// A shadow has one colour, so only its alpha takes any room. `inks` is that colour, if it was given so.
    pub(super) fn add_pixmap(&mut self, pixmap: &Pixmap, inks: Option<Color>) -> Option<ObjectId> {
        let objects = &mut self.objects;
        let (width, height) = (pixmap.width(), pixmap.height());
        let strongest = pixmap.pixels().iter().max_by_key(|pixel| pixel.alpha())?.demultiply();
        let color = [strongest.red(), strongest.green(), strongest.blue()];
        let has_that_color = |pixel: &PremultipliedColorU8| {
            let expected = color.map(|channel| (u32::from(channel) * u32::from(pixel.alpha()) / 255) as u8);
            [pixel.red(), pixel.green(), pixel.blue()]
                .iter()
                .zip(expected)
                .all(|(own, expected)| own.abs_diff(expected) <= 2)
        };
        let alpha = pixmap.pixels().iter().map(|pixel| pixel.alpha()).collect();
        let mut image = header(width, height, "DeviceRGB".into());
        image.set("SMask", add_samples(header(width, height, "DeviceGray".into()), alpha, width, 1, objects));
        if !pixmap.pixels().iter().all(has_that_color) {
            let samples = DynamicImage::from(Raster::straight_pixels(pixmap)?).into_rgb8().into_raw();
            return Some(add_samples(image, samples, width, 3, objects));
        }
        let color = inks.unwrap_or(Color::rgb(color[0], color[1], color[2]));
        let space = self.palette.space(&[color], objects);
        let entry: Vec<_> = space.components(color).into_iter().map(|share| (share * 255.0).round() as u8).collect();
        let palette = Object::String(entry.repeat(2), StringFormat::Hexadecimal);
        image.set("ColorSpace", vec!["Indexed".into(), space.object(), 1.into(), palette]);
        image.set("BitsPerComponent", 1);
        Some(objects.add_compressed(image, &vec![0; (width.div_ceil(8) * height) as usize]))
    }
}

fn raster(raster: &Raster, cmyk: Cmyk, objects: &mut PendingObjects) -> Option<ObjectId> {
    let header = |space: Object| header(raster.width, raster.height, space);
    let passes = |channels: u8| {
        matches!(channels, 1 | 3) || (channels == 4 && (cmyk != Cmyk::KeptWithProfile || profile(raster, 4).is_some()))
    };
    if let Some(channels) = raster.jpeg_channels().filter(|&channels| passes(channels) && !raster.is_truncated()) {
        let is_device = channels == 4 && cmyk == Cmyk::Device;
        let mut image = header(if is_device { "DeviceCMYK".into() } else { color_space(raster, channels, objects) });
        image.set("Filter", "DCTDecode");
        if raster.is_unmarked_rgb_jpeg() {
            image.set("DecodeParms", dictionary! { "ColorTransform" => 0 });
        }
        // Adobe's programs store CMYK inverted, and browsers take all of it to be.
        if channels == 4 {
            image.set("Decode", numbers([1, 0, 1, 0, 1, 0, 1, 0]));
        }
        return Some(objects.add(Stream::new(image, raster.bare_jpeg())));
    }
    if raster.jpeg_quality.is_none()
        && let Some(rows) = raster.png_rows()
    {
        let mut space = color_space(raster, if rows.palette.is_some() { 3 } else { rows.channels }, objects);
        if let Some(palette) = rows.palette {
            let colors = Object::String(palette.to_vec(), StringFormat::Hexadecimal);
            space = vec!["Indexed".into(), space, (palette.len() as i64 / 3 - 1).into(), colors].into();
        }
        return Some(objects.add(predicted(header(space), rows.data.concat(), raster.width, rows.channels, rows.bits)));
    }
    if raster.jpeg_quality.is_none()
        && let Some(Planes { channels, colors, alpha }) = raster.planes()
    {
        let mut image = header(color_space(raster, channels, objects));
        if let Some(alpha) = alpha {
            image.set("SMask", objects.add(predicted(header("DeviceGray".into()), alpha, raster.width, 1, 8)));
        }
        return Some(objects.add(predicted(image, colors, raster.width, channels, 8)));
    }
    let pixels = raster.pixels()?;
    let alpha = alpha(&pixels);
    let channels = if pixels.color().has_color() { 3 } else { 1 };
    let mut image = header(color_space(raster, channels, objects));
    if let Some(alpha) = alpha {
        image.set("SMask", add_samples(header("DeviceGray".into()), alpha, raster.width, 1, objects));
    }
    if let Some(file) = raster.jpeg_quality.and_then(|quality| encode_jpeg(&pixels, quality)) {
        image.set("Filter", "DCTDecode");
        return Some(objects.add(Stream::new(image, file)));
    }
    let samples = if channels == 3 { pixels.into_rgb8().into_raw() } else { pixels.into_luma8().into_raw() };
    Some(add_samples(image, samples, raster.width, channels, objects))
}

fn alpha(pixels: &DynamicImage) -> Option<Vec<u8>> {
    let of = |pixels: &RgbaImage| pixels.as_chunks().0.iter().map(|&[_, _, _, alpha]| alpha).collect::<Vec<u8>>();
    let alpha = pixels.color().has_alpha().then(|| pixels.as_rgba8().map_or_else(|| of(&pixels.to_rgba8()), of))?;
    alpha.iter().any(|&alpha| alpha < u8::MAX).then_some(alpha)
}

/// Each row is stored as its difference from the one above, which is PNG's `Up` predictor.
fn add_samples(
    image: Dictionary,
    samples: Vec<u8>,
    width: u32,
    channels: u8,
    objects: &mut PendingObjects,
) -> ObjectId {
    const UP: u8 = 2;
    let stride = width as usize * usize::from(channels);
    let mut rows = Vec::with_capacity(samples.len() + samples.len() / stride);
    let blank = vec![0; stride];
    for (row, above) in samples.chunks(stride).zip([&blank[..]].into_iter().chain(samples.chunks(stride))) {
        rows.push(UP);
        rows.extend(row.iter().zip(above).map(|(sample, above)| sample.wrapping_sub(*above)));
    }
    let stream = super::objects::compressed(Dictionary::new(), &rows, Effort::Usual);
    if !stream.dict.has(b"Filter") {
        return objects.add(Stream::new(image, samples));
    }
    objects.add(predicted(image, stream.content, width, channels, 8))
}

/// An image of compressed rows that each start with a PNG predictor.
fn predicted(mut image: Dictionary, rows: Vec<u8>, width: u32, channels: u8, bits: u8) -> Stream {
    image.set("BitsPerComponent", bits);
    image.set("Filter", "FlateDecode");
    let parameters =
        dictionary! { "Predictor" => 15, "Colors" => channels, "BitsPerComponent" => bits, "Columns" => width };
    image.set("DecodeParms", parameters);
    Stream::new(image, rows)
}

/// The image's ICC profile, if it is one for so many channels.
fn profile(raster: &Raster, channels: u8) -> Option<&[u8]> {
    let space: &[u8] = [b"GRAY", b"    ", b"RGB ", b"CMYK"][usize::from(channels) - 1];
    // ISO 19005-2 §6.2.4.2.
    let is_allowed =
        |profile: &[u8]| matches!(&profile[12..16], b"prtr" | b"mntr" | b"scnr" | b"spac") && profile[8] < 5;
    raster.icc_profile.as_deref().filter(|profile| profile.get(16..20) == Some(space) && is_allowed(profile))
}

/// A press takes these as its own four inks. A screen shows them as browsers and our other formats do, where for
/// `DeviceCMYK` each viewer would assume a press of its own (ISO 32000-1 §8.6.6.5).
fn process_inks(objects: &mut PendingObjects) -> Object {
    /// Each of red, green and blue is what its ink and the black leave of the light.
    const TO_RGB: &[u8] = b"{1 exch sub 4 1 roll 1 exch sub 3 index mul 3 1 roll 1 exch sub 3 index mul 3 1 roll \
        1 exch sub 3 index mul 3 1 roll 4 -1 roll pop}";
    let function = dictionary! { "FunctionType" => 4, "Domain" => numbers([0, 1].repeat(4)), "Range" => numbers([0, 1].repeat(3)) };
    let inks: Vec<Object> = ["Cyan", "Magenta", "Yellow", "Black"].map(Object::from).into();
    vec!["DeviceN".into(), inks.into(), "DeviceRGB".into(), objects.add(Stream::new(function, TO_RGB.into())).into()]
        .into()
}

fn color_space(raster: &Raster, channels: u8, objects: &mut PendingObjects) -> Object {
    match (profile(raster, channels), channels) {
        (Some(profile), _) => {
            vec!["ICCBased".into(), objects.add_compressed(dictionary! { "N" => channels }, profile).into()].into()
        }
        (None, 1) => "DeviceGray".into(),
        (None, 3) => "DeviceRGB".into(),
        (None, _) => process_inks(objects),
    }
}
