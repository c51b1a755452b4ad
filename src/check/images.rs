//! The images of a document at hand, by the hashes that its snapshot has for them.

use std::collections::BTreeMap;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::format::source_hash;
use super::hashes::{hashes_in, look_of, short_hash};
use super::snapshot::{ImageNote, Snapshot};
use crate::diagnostic::Location;
use crate::display::{DisplayItem, Drawing, PlacedDrawing, Sheet};
use crate::drawing::Viewport;
use crate::engine::Prepared;
use crate::export::picture_svg;
use crate::fragment::Source;
use crate::geom::{Point, Px, Rect, Size};
use crate::image::Image;
use crate::resource::Url;

/// The default object size of CSS Images 3 §4.1.
const DEFAULT_SIZE: Size = Size { width: Px::whole(300), height: Px::whole(150) };

#[derive(Default)]
pub struct ImageIndex {
    by_hash: BTreeMap<String, KnownImage>,
    /// By the image's address, and the size of a drawing. Each holds its image, so that no other gets that address.
    hashes: FxHashMap<(usize, Option<Size>), (String, Arc<Image>)>,
}

#[derive(Clone)]
struct KnownImage {
    image: Arc<Image>,
    /// Set if a style uses it.
    url: Option<Url>,
    note: ImageNote,
    /// With the size that it was drawn for. A raster image has none.
    drawn: Option<(Arc<Drawing>, Size)>,
}

fn draw(prepared: &Prepared, image: &Arc<Image>, size: Size, location: &Location) -> Option<Arc<Drawing>> {
    let context = prepared.context();
    context.embedded.draw(image, Viewport { size, resolution: context.resolution }, location)
}

fn file_name(url: &Url) -> String {
    match url {
        Url::Data(_) => String::new(),
        url => url.to_string().rsplit(['/', '\\']).next().unwrap_or_default().into(),
    }
}

impl ImageIndex {
    /// The hash of a replaced element's image, at the size that it is shown in.
    pub fn add_element(&mut self, prepared: &Prepared, image: &Arc<Image>, size: Size, source: Source) -> String {
        let key = (Arc::as_ptr(image).addr(), (!image.is_raster()).then_some(size));
        if let Some((hash, _)) = self.hashes.get(&key) {
            return hash.clone();
        }
        let reference = ["src", "data"].into_iter().find_map(|name| prepared.dom.attr(source.node, name));
        let name = reference.map(|reference| file_name(&prepared.resources.resolve(reference))).unwrap_or_default();
        let (hash, known) = KnownImage::new(prepared, image, size, name, &prepared.dom.location(source.node));
        self.hashes.insert(key, (hash.clone(), image.clone()));
        self.by_hash.entry(hash.clone()).or_insert(known);
        hash
    }

    /// The hash of an image in a style, which has no one size.
    pub fn add_decoration(
        &mut self,
        prepared: &Prepared,
        image: &Arc<Image>,
        url: &Url,
        location: &Location,
    ) -> String {
        let key = (Arc::as_ptr(image).addr(), None);
        if let Entry::Vacant(entry) = self.hashes.entry(key) {
            let size = image.intrinsic().concrete_size(DEFAULT_SIZE);
            let (mut hash, known) = KnownImage::new(prepared, image, size, file_name(url), location);
            // A second size shows how it is stretched.
            let wider = Size::new(size.width * 2, size.height);
            if let Some(stretched) = known.drawn.as_ref().and_then(|_| draw(prepared, image, wider, location)) {
                hash = short_hash(format!("{hash} {} {size:?}", look_of(&stretched).hash));
            }
            entry.insert((hash.clone(), image.clone()));
            self.by_hash.entry(hash).or_insert(known);
        }
        let hash = self.hashes[&key].0.clone();
        self.by_hash.entry(hash.clone()).and_modify(|known| _ = known.url.get_or_insert_with(|| url.clone()));
        hash
    }

    pub fn notes(&self) -> BTreeMap<String, ImageNote> {
        let says_something = |known: &KnownImage| !known.note.name.is_empty() || !known.note.words.is_empty();
        let noted = self.by_hash.iter().filter(|(_, known)| says_something(known));
        noted.map(|(hash, known)| (hash.clone(), known.note.clone())).collect()
    }

    pub fn hashes(&self) -> impl Iterator<Item = &str> {
        self.by_hash.keys().map(String::as_str)
    }

    pub fn image(&self, hash: &str) -> Option<Arc<Image>> {
        Some(self.by_hash.get(hash)?.image.clone())
    }

    pub fn drawing(&self, hash: &str) -> Option<&Drawing> {
        Some(&self.by_hash.get(hash)?.drawn.as_ref()?.0)
    }

    /// The URL under which a style can load it.
    pub fn url(&self, hash: &str) -> Option<String> {
        Some(match self.by_hash.get(hash)?.url.as_ref()? {
            Url::File(path) => format!("file://{}", path.display()).replace('%', "%25"),
            Url::Data(url) | Url::Remote(url) => url.to_string(),
        })
    }

    /// The hash that an element's image would have at another size.
    pub fn hash_at(&self, prepared: &Prepared, hash: &str, size: Size) -> Option<String> {
        let drawing = draw(prepared, &self.by_hash.get(hash)?.image, size, &Location::default())?;
        Some(look_of(&drawing).hash)
    }

    /// A file that shows it and needs nothing else, with its extension.
    pub fn file(&self, hash: &str) -> Option<(Vec<u8>, &'static str)> {
        let known = self.by_hash.get(hash)?;
        if let Image::Raster(raster) = &*known.image {
            return Some((raster.file.to_vec(), raster.format.extensions_str().first()?));
        }
        let (drawing, size) = known.drawn.clone()?;
        let media = Rect::at(Point::ZERO, size);
        let placed = PlacedDrawing { drawing, origin: Point::ZERO, owner: None };
        let sheet =
            Sheet { media, bleed: media, trim: media, items: vec![DisplayItem::Drawing(placed)], ..Sheet::default() };
        Some((picture_svg(&sheet).into_bytes(), "svg"))
    }

    /// Gives the images in the document's `snapshot` the hashes that format 1 has for them.
    pub fn use_source_hashes(&mut self, snapshot: &mut Snapshot) {
        let drawn = self.by_hash.iter().filter(|(_, known)| !known.image.is_raster());
        let renamed: FxHashMap<_, _> = drawn.map(|(hash, known)| (hash.clone(), source_hash(&known.image))).collect();
        for (hash, _) in snapshot.blocks.iter_mut().filter_map(|block| block.image.as_deref_mut()) {
            if let Some(old) = renamed.get(hash) {
                hash.clone_from(old);
            }
        }
        for (_, value) in snapshot.styles.iter_mut().flat_map(|style| &mut style.values) {
            let found: Vec<_> = hashes_in(value).filter_map(|hash| renamed.get_key_value(hash)).collect();
            found.into_iter().for_each(|(hash, old)| *value = value.replace(hash, old));
        }
        for (hash, old) in renamed {
            let known = self.by_hash[&hash].clone();
            snapshot.images.insert(old.clone(), known.note.clone());
            self.by_hash.insert(old, known);
        }
    }
}

impl KnownImage {
    fn new(
        prepared: &Prepared,
        image: &Arc<Image>,
        size: Size,
        name: String,
        location: &Location,
    ) -> (String, KnownImage) {
        let drawing = if image.is_raster() { None } else { draw(prepared, image, size, location) };
        let (hash, words) = match drawing.as_ref().map(look_of) {
            Some(look) => (look.hash, look.words),
            None => (short_hash(image.source()), String::new()),
        };
        let drawn = drawing.map(|drawing| (drawing, size));
        (hash, KnownImage { image: image.clone(), url: None, note: ImageNote { name, words }, drawn })
    }
}
