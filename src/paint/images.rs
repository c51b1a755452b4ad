//! The images of one page. They are loaded before it is painted, so that painting reads no file.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::fragment::{BoxFragment, Page};
use crate::image::Image;
use crate::style::{ImageValue, UrlValue};

pub trait PageImageLoader: Sync {
    /// Loads what the page shows, and warns of what is missing. `has_fields` is as in
    /// [`PaintContext`](super::PaintContext).
    fn load_images(&self, page: &Page, has_fields: bool) -> PageImages;
}

/// An SVG image that is made for one box.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum BoxImage {
    /// What its `clip-path: url(#id)` lets through.
    Clip,
    /// What the `<mask>` with this id lets through.
    Mask(Arc<str>),
    /// A checkbox or a radio button in the state that it does not have.
    OtherState,
}

/// The keys are addresses in the page and its styles, so it is valid only while that page is.
#[derive(Default)]
pub struct PageImages {
    /// None for one that could not be loaded.
    of_urls: FxHashMap<usize, Option<Arc<Image>>>,
    of_boxes: FxHashMap<(usize, BoxImage), Arc<Image>>,
}

impl PageImages {
    /// `load` is called once for each `url()` of a style.
    pub fn add_url(&mut self, value: &ImageValue, load: impl FnOnce(&UrlValue) -> Option<Arc<Image>>) {
        if let ImageValue::Url(url) = value {
            self.of_urls.entry(Arc::as_ptr(url).addr()).or_insert_with(|| load(url));
        }
    }

    pub fn add_for_box(&mut self, fragment: &BoxFragment, kind: BoxImage, image: Arc<Image>) {
        self.of_boxes.insert((std::ptr::from_ref(fragment).addr(), kind), image);
    }

    /// None for a gradient, and for an image that could not be loaded.
    pub(super) fn of_url(&self, value: &ImageValue) -> Option<&Arc<Image>> {
        let ImageValue::Url(url) = value else { return None };
        self.of_urls.get(&Arc::as_ptr(url).addr())?.as_ref()
    }

    pub(super) fn of_box(&self, fragment: &BoxFragment, kind: BoxImage) -> Option<&Arc<Image>> {
        self.of_boxes.get(&(std::ptr::from_ref(fragment).addr(), kind))
    }
}
