//! The hashes by which a snapshot knows images and fonts.

use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;

use crate::cache::Cache;
use crate::digest::Digest;
use crate::font::Face;
use crate::image::{Image, PROPERTIES_OF_THE_BOX};
use crate::resource::Url;
use crate::style::NODE_ATTRIBUTE;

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

/// An SVG image's is that of its meaning: line ends, comments, the order of attributes and the spelling of colour
/// functions do not count.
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
        let is_box = matches!(image, Image::Vector(vector) if vector.is_inline) && node == svg.root_element();
        let mut attributes: Vec<_> = node
            .attributes()
            .map(|attribute| (attribute.name(), canonical(attribute.name(), attribute.value(), is_box)))
            .collect();
        attributes.retain(|(name, _)| {
            (has_sheet || *name != "class") && (uses_color || *name != "color") && *name != NODE_ATTRIBUTE
        });
        attributes.sort();
        let own = if node.is_text() && node.parent().is_some_and(|parent| parent.has_tag_name("style")) {
            with_hex_colors(node.text().unwrap_or_default())
        } else if node.is_text() {
            node.text().unwrap_or_default().into()
        } else {
            format!("{} {:?} {attributes:?}", node.ancestors().count(), node.tag_name())
        };
        meaning.extend(own.split_whitespace().flat_map(|word| [word, " "]));
    }
    short(Digest::of(meaning))
}

/// An attribute's value as it is hashed. The root of an inline `<svg>` is a box, which the snapshot describes itself.
fn canonical(name: &str, value: &str, is_box: bool) -> String {
    let declaration = |text: &str| match text.split(':').next().unwrap_or_default().trim() {
        name if is_box && PROPERTIES_OF_THE_BOX.contains(&name) => String::new(),
        "transform" => text.replace("deg", "").replace("px", ""),
        _ => with_hex_colors(text),
    };
    match name {
        "style" => value.split_inclusive(';').map(declaration).collect(),
        "fill" | "stroke" | "color" | "stop-color" | "flood-color" => with_hex_colors(value),
        _ => value.into(),
    }
}

fn with_hex_colors(css: &str) -> String {
    let changed = css.split_inclusive(')').map(|piece| {
        let name = piece.rfind('(').map(|open| piece[..open].trim_end_matches(|c: char| c.is_ascii_alphabetic()).len());
        let Some((start, color)) = name.and_then(|start| Some((start, color::parse_color(&piece[start..]).ok()?)))
        else {
            return piece.to_owned();
        };
        let [r, g, b, a] = color.to_alpha_color::<color::Srgb>().to_rgba8().to_u8_array();
        format!("{}#{r:02x}{g:02x}{b:02x}{a:02x}", &piece[..start])
    });
    changed.collect()
}

pub fn font_hash(face: &Face) -> String {
    static HASHES: LazyLock<Cache<u64, String>> = LazyLock::new(|| Cache::new(1000));
    HASHES.get_or_make(face.id(), |_| (short(Digest::of(face.data())), 1))
}
