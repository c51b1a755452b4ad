//! Images as external objects: embedded once in a document, and encoded once for a batch.

use std::sync::{Arc, LazyLock};

use ::image::{DynamicImage, ImageFormat};
use lopdf::{Dictionary, Object, ObjectId, Stream, StringFormat, dictionary};
use rustc_hash::FxHashMap;

use super::Assets;
use super::objects::{Effort, Objects, numbers};
use crate::cache::Cache;
use crate::display::Picture;
use crate::geom::Size;
use crate::image::{Image, ImageKey, Raster, Vector};

/// An object that covers the unit square, with all that it refers to.
type Encoded = Option<Arc<(Objects, ObjectId)>>;

/// By the image, and whether its file keeps to a standard.
static ENCODED: LazyLock<Cache<(ImageKey, bool), Encoded>> = LazyLock::new(|| Cache::new(64 << 20));

impl Assets {
    pub(super) fn image(&mut self, picture: &Picture) -> Option<ObjectId> {
        let (size, strict) = (picture.rect.size(), !self.standards.is_empty());
        *self.images.entry(ImageKey::new(&picture.image, size)).or_insert_with_key(|key| {
            let encoded = ENCODED.get_or_make((key.clone(), strict), |_| {
                let mut objects = Objects::default();
                let id = match &*picture.image {
                    Image::Raster(raster) => self::raster(raster, strict, &mut objects),
                    Image::Vector(vector) => self::vector(vector, size, strict, &mut objects),
                };
                let cost = picture.image.cost() + objects.size();
                (id.map(|id| Arc::new((objects, id))), cost)
            })?;
            Some(self.objects.import(&mut encoded.0.clone(), encoded.1, &mut FxHashMap::default()))
        })
    }
}

fn raster(raster: &Raster, strict: bool, objects: &mut Objects) -> Option<ObjectId> {
    let header = |space: Object| {
        let (width, height) = (raster.width, raster.height);
        dictionary! { "Subtype" => "Image", "Width" => width, "Height" => height, "BitsPerComponent" => 8, "ColorSpace" => space }
    };
    // PDF/A allows CMYK only with a profile.
    let passes =
        |channels: u8| matches!(channels, 1 | 3) || (channels == 4 && (!strict || profile(raster, 4).is_some()));
    if let Some(channels) = raster.jpeg_channels().filter(|&n| raster.format == ImageFormat::Jpeg && passes(n)) {
        let mut image = header(color_space(raster, channels, objects));
        image.set("Filter", "DCTDecode");
        if channels == 4 && raster.is_adobe_jpeg() {
            image.set("Decode", numbers([1, 0, 1, 0, 1, 0, 1, 0]));
        }
        return Some(objects.add(Stream::new(image, raster.bare_jpeg())));
    }
    if let Some(rows) = raster.png_rows() {
        let mut space = color_space(raster, if rows.palette.is_some() { 3 } else { rows.channels }, objects);
        if let Some(palette) = rows.palette {
            let colors = Object::String(palette.to_vec(), StringFormat::Hexadecimal);
            space = vec!["Indexed".into(), space, (palette.len() as i64 / 3 - 1).into(), colors].into();
        }
        return Some(objects.add(predicted(header(space), rows.data.concat(), raster.width, rows.channels, rows.bits)));
    }
    let pixels = raster.pixels()?;
    let (channels, samples) =
        if pixels.color().has_color() { (3, pixels.to_rgb8().into_raw()) } else { (1, pixels.to_luma8().into_raw()) };
    let mut image = header(color_space(raster, channels, objects));
    if let Some(alpha) = alpha(&pixels) {
        image.set("SMask", add_samples(header("DeviceGray".into()), alpha, raster.width, 1, objects));
    }
    Some(add_samples(image, samples, raster.width, channels, objects))
}

fn alpha(pixels: &DynamicImage) -> Option<Vec<u8>> {
    let alpha: Vec<u8> =
        pixels.color().has_alpha().then(|| pixels.to_rgba8().pixels().map(|pixel| pixel.0[3]).collect())?;
    alpha.iter().any(|&alpha| alpha < u8::MAX).then_some(alpha)
}

/// Each row is stored as its difference from the one above, which is PNG's `Up` predictor.
fn add_samples(image: Dictionary, samples: Vec<u8>, width: u32, channels: u8, objects: &mut Objects) -> ObjectId {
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
    raster.icc_profile.as_deref().filter(|profile| profile.get(16..20) == Some(space))
}

fn color_space(raster: &Raster, channels: u8, objects: &mut Objects) -> Object {
    match (profile(raster, channels), channels) {
        (Some(profile), _) => {
            vec!["ICCBased".into(), objects.add_compressed(dictionary! { "N" => channels }, profile).into()].into()
        }
        (None, 1) => "DeviceGray".into(),
        (None, 3) => "DeviceRGB".into(),
        (None, _) => "DeviceCMYK".into(),
    }
}

/// In pixels. svg2pdf makes a bitmap of each filter's region, however large, and running out of memory ends a batch.
const LONGEST_FILTER_SIDE: f32 = 6000.0;

fn longest_filter_side(group: &usvg::Group) -> f32 {
    let region = group.layer_bounding_box().transform(group.transform()).filter(|_| !group.filters().is_empty());
    let mut longest = region.map_or(0.0, |region| region.width().max(region.height()));
    for node in group.children() {
        node.subroots(|root| longest = longest.max(longest_filter_side(root)));
        if let usvg::Node::Group(inner) = node {
            longest = longest.max(longest_filter_side(inner));
        }
    }
    longest
}

/// The one page that svg2pdf writes, as a form.
fn vector(vector: &Vector, size: Size, strict: bool, objects: &mut Objects) -> Option<ObjectId> {
    let tree = vector.tree(size)?;
    // svg2pdf embeds no colour glyphs, and its fonts do not keep to the standards.
    let embed_text = !strict && !vector.faces().any(|face| face.has_color());
    let raster_scale = (LONGEST_FILTER_SIDE / longest_filter_side(tree.root())).min(3.0);
    let options = svg2pdf::ConversionOptions { embed_text, pdfa: strict, raster_scale, ..Default::default() };
    let document =
        lopdf::Document::load_mem(&svg2pdf::to_pdf(&tree, options, svg2pdf::PageOptions::default()).ok()?).ok()?;
    let page = document.get_dictionary(document.page_iter().next()?).ok()?.clone();
    let (width, height) = (tree.size().width(), tree.size().height());
    *objects = Objects::from(document.objects);
    let id = page.get(b"Contents").and_then(Object::as_reference).ok()?;
    objects.set_key(id, "Subtype", "Form");
    objects.set_key(id, "BBox", numbers([0.0, 0.0, width, height]));
    objects.set_key(id, "Matrix", numbers([1.0 / width, 0.0, 0.0, 1.0 / height, 0.0, 0.0]));
    objects.set_key(id, "Resources", page.get(b"Resources").ok()?.clone());
    Some(id)
}
