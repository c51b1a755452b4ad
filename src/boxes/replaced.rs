//! Replaced elements (HTML §15.4), and the text that stands for an image.

use std::sync::Arc;

use super::builder::{BoxBuilder, restyled};
use super::controls::Control;
use super::source_set;
use crate::diagnostic::Location;
use crate::dom::{Element, NodeId};
use crate::fragment::Source;
use crate::geom::Px;
use crate::image::{FrameDocument, Image, Images, InlineSvg, Intrinsic};
use crate::resource::{Url, fragment};
use crate::style::{ContentItem, Display, ImageValue, Style};

#[derive(Debug)]
pub struct Replaced {
    /// None if there is nothing to draw.
    pub image: Option<Arc<Image>>,
    pub intrinsic: Intrinsic,
}

impl Replaced {
    pub fn of(image: Arc<Image>) -> Replaced {
        Replaced { intrinsic: image.intrinsic(), image: Some(image) }
    }

    /// With the natural size that `zoom` and `image-resolution` give it.
    pub fn in_style(self, style: &Style) -> Replaced {
        let is_raster = self.image.as_deref().is_some_and(Image::is_raster);
        self.at_density(style.image_scale(is_raster).recip())
    }

    fn at_density(self, density: f64) -> Replaced {
        Replaced { intrinsic: self.intrinsic.scaled(density.recip()), ..self }
    }

    fn blank(size: Option<Px>) -> Replaced {
        Replaced { image: None, intrinsic: Intrinsic { width: size, height: size, ratio: None } }
    }
}

impl BoxBuilder<'_> {
    pub fn image(&self, node: NodeId, image: &ImageValue) -> Option<Arc<Image>> {
        match image {
            ImageValue::Url(value) => self.sources.images.load(&value.url, &value.fragment, &value.location),
            ImageValue::Gradient(_) => {
                let message = "a gradient is not drawn in `content` or as a list marker; use it as a background";
                self.sources.diagnostics.warn("unsupported-value", self.sources.dom.location(node), message);
                None
            }
        }
    }

    fn linked_image(&self, node: NodeId, reference: Option<&str>) -> Option<Replaced> {
        self.linked(node, reference, Images::load)
    }

    fn linked_frame(&self, node: NodeId, reference: Option<&str>) -> Option<Replaced> {
        self.linked(node, reference.filter(|reference| reference.trim() != "about:blank"), Images::load_frame)
    }

    fn linked(
        &self,
        node: NodeId,
        reference: Option<&str>,
        load: fn(&Images, &Url, &str, &Location) -> Option<Arc<Image>>,
    ) -> Option<Replaced> {
        let reference = reference.filter(|reference| !reference.trim().is_empty())?;
        let url = self.sources.resources.resolve(reference);
        let location = self.sources.dom.location(node);
        load(self.sources.images, &url, &fragment(reference), &location).map(Replaced::of)
    }

    pub fn replaced(&self, source: Source, style: &Style) -> Option<Replaced> {
        let dom = self.sources.dom;
        let node = source.node;
        let element = self.element_of(source)?;
        if let Some([ContentItem::Image(image)]) = style.content().items()
            && style.display() != Display::Contents
        {
            // CSS Content 3 §1.1: an image that is missing still replaces the element.
            return Some(self.image(node, image).map_or(Replaced::blank(Some(Px::ZERO)), Replaced::of));
        }
        if element.is_svg() {
            return Some(self.inline_svg(node, style).map_or(Replaced::blank(None), Replaced::of));
        }
        match element.name() {
            _ if !element.in_html_namespace() => None,
            "img" => {
                let image = source_set::select(dom, self.sources.styles, node).and_then(|candidate| {
                    self.linked_image(node, Some(candidate.url)).map(|image| image.at_density(candidate.density))
                });
                image.or_else(|| alt_text(element).is_none().then(|| Replaced::blank(Some(Px::ZERO))))
            }
            "object" => self.linked_frame(node, element.attr("data")).or_else(|| {
                let has_fallback = dom
                    .children(node)
                    .any(|child| dom.text(child).map_or(!dom.is_html(child, "param"), |text| !text.trim().is_empty()));
                (!has_fallback).then(|| Replaced::blank(None))
            }),
            "embed" => Some(self.linked_frame(node, element.attr("src")).unwrap_or(Replaced::blank(None))),
            "video" => Some(self.linked_image(node, element.attr("poster")).unwrap_or(Replaced::blank(None))),
            "iframe" => {
                let own = element.attr("srcdoc").map(|text| FrameDocument { bytes: text.as_bytes().into(), url: None });
                let image = own.map(|own| Arc::new(Image::Document(own)));
                // A frame takes no size from what it shows.
                let image = image.or_else(|| self.linked_frame(node, element.attr("src"))?.image);
                Some(Replaced { image, intrinsic: Intrinsic::default() })
            }
            "canvas" => {
                let message = "no script runs, so the <canvas> is left empty; use an image";
                self.sources.diagnostics.warn("unsupported-element", dom.location(node), message);
                Some(Replaced::blank(None))
            }
            "input" if Control::of(element) == Some(Control::Image) => self.linked_image(node, element.attr("src")),
            _ => self.widget(node, element, style),
        }
    }

    fn inline_svg(&self, node: NodeId, style: &Style) -> Option<Arc<Image>> {
        let dom = self.sources.dom;
        let color = style.color();
        let styles = self.sources.styles;
        let neighbour = &|id: &str| styles.svg_definition(dom, id, style);
        let xml = &styles.svg_source(dom, node, style);
        let color = [color.r, color.g, color.b, color.a];
        self.sources.images.inline_svg(&InlineSvg { xml, color, neighbour }, &dom.location(node))
    }

    /// A missing image that was given a size keeps it, with its text inside.
    pub fn with_room_for_alt_text(&self, source: Source, style: Style) -> Style {
        let sized = style.display() == Display::Inline && !(style.width().is_auto() && style.height().is_auto());
        if sized && source.pseudo.is_none() && self.sources.dom.is_html(source.node, "img") {
            restyled(&style, |style| style.set_display(Display::InlineBlock))
        } else {
            style
        }
    }

    /// The text that an element shows in place of its children.
    pub fn stand_in_text(&self, node: NodeId) -> Option<String> {
        let dom = self.sources.dom;
        let element = dom.element(node).filter(|element| element.in_html_namespace())?;
        match element.name() {
            "img" => alt_text(element).map(String::from),
            "option" => element.attr("label").filter(|label| !label.is_empty()).map(String::from),
            _ => None,
        }
    }
}

fn alt_text(image: &Element) -> Option<&str> {
    image.attr("alt").filter(|alt| !alt.trim().is_empty())
}
