//! The hashes by which a snapshot knows images and fonts.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::batch::Digest;
use crate::cache::Cache;
use crate::font::Face;
use crate::image::Image;
use crate::resource::Url;

/// The images of a document by their hashes, so that an older snapshot can be drawn with them.
#[derive(Default)]
pub struct ImageIndex {
    pub by_hash: FxHashMap<String, (Arc<Image>, Option<Url>)>,
    hashes: FxHashMap<usize, (String, Arc<Image>)>,
}

impl ImageIndex {
    pub fn add(&mut self, image: &Arc<Image>, url: Option<&Url>) -> String {
        let (hash, _) =
            self.hashes.entry(Arc::as_ptr(image).addr()).or_insert_with(|| (image_hash(image), image.clone()));
        let known = self.by_hash.entry(hash.clone()).or_insert_with(|| (image.clone(), None));
        known.1 = known.1.take().or(url.cloned());
        hash.clone()
    }
}

fn short(digest: Digest) -> String {
    format!("{:016x}", digest.short())
}

/// An SVG image's is that of its meaning: line ends, comments and the order of attributes do not count.
fn image_hash(image: &Image) -> String {
    let text = str::from_utf8(image.source()).ok().filter(|_| matches!(image, Image::Vector(_)));
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let Some(svg) = text.and_then(|text| roxmltree::Document::parse_with_options(text, options).ok()) else {
        return short(Digest::of(image.source()));
    };
    let has_sheet = svg.descendants().any(|node| node.tag_name().name() == "style");
    let uses_color = svg.input_text().to_ascii_lowercase().contains("currentcolor");
    let mut meaning = String::new();
    for node in svg.descendants().filter(|node| node.is_element() || node.is_text()) {
        let mut attributes: Vec<_> = node.attributes().map(|attribute| (attribute.name(), attribute.value())).collect();
        attributes.retain(|(name, _)| (has_sheet || *name != "class") && (uses_color || *name != "color"));
        attributes.sort();
        let own = if node.is_text() {
            node.text().unwrap_or_default().into()
        } else {
            format!("{} {:?} {attributes:?}", node.ancestors().count(), node.tag_name())
        };
        meaning.extend(own.split_whitespace().flat_map(|word| [word, " "]));
    }
    short(Digest::of(meaning))
}

pub fn font_hash(face: &Face) -> String {
    static HASHES: LazyLock<Cache<u64, String>> = LazyLock::new(|| Cache::new(1000));
    HASHES.get_or_make(face.id(), |_| (short(Digest::of(face.data())), 1))
}
