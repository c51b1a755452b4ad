//! Loading the images of a page, just before it is painted. One that only hidden boxes use is not fetched.

use super::Prepared;
use crate::boxes::{Control, toggle_image};
use crate::fragment::{BoxFragment, BoxKind, Extra, Fragment, Page};
use crate::image::InlineSvg;
use crate::markup::Escaped;
use crate::paint::{BoxImage, PageImageLoader, PageImages};
use crate::style::{BasicShape, Color, ComputedStyle, ImageValue, Visibility};

/// How far beyond a box its clipped or masked content may still show, in px.
const REACH: u32 = 2000;

impl PageImageLoader for Prepared {
    fn load_images(&self, page: &Page, has_fields: bool) -> PageImages {
        let mut survey = PageImageSurvey { prepared: self, has_fields, images: PageImages::default() };
        survey.background(&page.style);
        if let Some((_, canvas)) = &page.canvas {
            survey.background(canvas);
        }
        survey.children(&page.children);
        survey.images
    }
}

struct PageImageSurvey<'a> {
    prepared: &'a Prepared,
    has_fields: bool,
    images: PageImages,
}

impl PageImageSurvey<'_> {
    fn children(&mut self, children: &[Fragment]) {
        for child in children {
            match child {
                Fragment::Box(fragment) => self.fragment(fragment),
                Fragment::Line(line) => self.children(&line.children),
                Fragment::Text(_) => {}
            }
        }
    }

    fn fragment(&mut self, fragment: &BoxFragment) {
        // The effects of a table are its wrapper's, and those of a column its container's.
        if !matches!(fragment.kind, BoxKind::Table | BoxKind::Column) {
            if fragment.style.opacity() <= 0.0 {
                return;
            }
            self.clip_path(fragment);
            self.masks(fragment);
        }
        if fragment.style.visibility() == Visibility::Visible {
            self.decorations(fragment);
            if self.has_fields {
                self.other_state(fragment);
            }
        }
        self.children(&fragment.children);
    }

    fn url(&mut self, value: &ImageValue) {
        let store = &self.prepared.images;
        self.images.add_url(value, |url| store.load(&url.url, &url.fragment, &url.location));
    }

    fn background(&mut self, style: &ComputedStyle) {
        for image in style.background_image().iter().rev().flatten() {
            self.url(image);
        }
    }

    fn decorations(&mut self, fragment: &BoxFragment) {
        // The background of a row or a column is painted in its cells.
        if matches!(fragment.kind, BoxKind::TableWrapper | BoxKind::TableTrack | BoxKind::Column) {
            return;
        }
        let tracks = match &fragment.extra {
            Extra::Cell { hidden: true, .. } => return,
            Extra::Cell { backgrounds, .. } => &backgrounds[..],
            _ => &[],
        };
        if !fragment.rect.is_empty() {
            for (track, _) in tracks {
                self.background(track);
            }
            self.background(&fragment.style);
        }
        if let Some(image) = fragment.style.border_image_source() {
            self.url(image);
        }
    }

    fn other_state(&mut self, fragment: &BoxFragment) {
        let Prepared { dom, images, .. } = self.prepared;
        let node = fragment.source.node;
        if matches!(fragment.extra, Extra::Image(..))
            && dom.element(node).and_then(Control::of).is_some_and(Control::is_toggle)
            && let Some(image) = toggle_image(dom, images, node, &fragment.style, dom.attr(node, "checked").is_none())
        {
            self.images.add_for_box(fragment, BoxImage::OtherState, image);
        }
    }

    fn clip_path(&mut self, fragment: &BoxFragment) {
        let Some(clip) = fragment.style.clip_path() else { return };
        let Some(BasicShape::Element(id)) = &clip.shape else { return };
        if self.is_defined(id, "clipPath") {
            self.cover(fragment, BoxImage::Clip, "clip-path", id);
        } else {
            let message = format!("no <clipPath> has the id {id:?}, so nothing is clipped");
            self.prepared.diagnostics.warn("missing-target", self.prepared.dom.location(fragment.source.node), message);
        }
    }

    fn masks(&mut self, fragment: &BoxFragment) {
        for image in fragment.style.mask_image().iter().rev().flatten() {
            match image {
                ImageValue::Url(url) if self.is_defined(&url.fragment, "mask") => {
                    self.cover(fragment, BoxImage::Mask(url.fragment.clone()), "mask", &url.fragment);
                }
                _ => self.url(image),
            }
        }
    }

    /// Whether the document has an SVG element of this name with this id.
    fn is_defined(&self, id: &str, name: &str) -> bool {
        let dom = &self.prepared.dom;
        let element = dom.by_id(id).and_then(|node| dom.element(node));
        element.is_some_and(|element| element.in_svg_namespace() && element.name() == name)
    }

    /// Makes a rectangle over the box, with `property` referring to `id`. Its stroke is no part of its bounding box.
    fn cover(&mut self, fragment: &BoxFragment, kind: BoxImage, property: &str, id: &str) {
        let Prepared { dom, styles, images, .. } = self.prepared;
        let xml = &format!(
            r##"<svg overflow="visible"><rect width="100%" height="100%" stroke="black" stroke-width="{}" {property}="url(#{})"/></svg>"##,
            2 * REACH,
            Escaped(id)
        );
        let neighbour = &|id: &str| styles.svg_definition(dom, id, &fragment.style);
        let Color { r, g, b, a, .. } = fragment.style.color();
        let svg = InlineSvg { xml, color: [r, g, b, a], neighbour };
        if let Some(image) = images.inline_svg(&svg, &dom.location(fragment.source.node)) {
            self.images.add_for_box(fragment, kind, image);
        }
    }
}
