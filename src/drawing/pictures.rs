//! The pictures in a drawing. We decode them, and `usvg` places a stand-in of the same size for each.

use std::sync::Arc;

use ::image::ImageFormat;
use usvg::{ImageHrefResolver, ImageKind};

use super::{DrawingHost, ParsedSvg, SvgSource};
use crate::geom::{Px, Size};
use crate::image::{Image, Raster};

const DEEPEST: usize = 4;

pub struct Pictures {
    /// Whether the stand-ins need their pixels, since `resvg` draws what is under a filter.
    may_be_filtered: bool,
    /// How many SVG images are around this one in a stand-in.
    depth: usize,
    all: Vec<(Arc<Image>, ImageKind)>,
}

impl Pictures {
    pub fn new(may_be_filtered: bool, depth: usize) -> Pictures {
        Pictures { may_be_filtered, depth, all: Vec::new() }
    }

    /// Takes a `data:` URL, and gives the reference to its stand-in.
    pub fn add(&mut self, url: &str, host: &dyn DrawingHost) -> Option<String> {
        let Some((bytes, _)) = data_url::DataUrl::process(url).ok().and_then(|url| url.decode_to_vec().ok()) else {
            let start: String = url.chars().take(60).collect();
            host.warn("missing-image", format!("cannot use the picture \"{start}\" in an SVG image"));
            return None;
        };
        // A file that could not be read has had its warning, and has left no bytes.
        let image = (!bytes.is_empty()).then(|| host.decode(bytes))??;
        let index = self.all.len();
        self.all.push((image.clone(), self.stand_in(&image, index, host)?));
        Some(index.to_string())
    }

    fn stand_in(&self, image: &Image, index: usize, host: &dyn DrawingHost) -> Option<ImageKind> {
        let natural = image.intrinsic().concrete_size(Size::new(Px::whole(300), Px::whole(150)));
        let size = format!(r#"width="{}" height="{}""#, natural.width.to_f64(), natural.height.to_f64());
        let content = match image {
            _ if !self.may_be_filtered => None,
            Image::Raster(raster) => for_resvg(raster),
            Image::Vector(vector) if self.depth < DEEPEST => {
                let source = SvgSource { xml: vector.source(), is_inline: false, size: natural, depth: self.depth + 1 };
                ParsedSvg::new(source, host).ok().map(|parsed| ImageKind::SVG(parsed.tree))
            }
            _ => None,
        };
        let xml = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size}><g id="{index}"><image {size} href="content"/></g></svg>"#
        );
        usvg::Tree::from_str(&xml, &options(content)).ok().map(ImageKind::SVG)
    }

    /// `usvg` itself opens no file.
    pub fn resolver(&self) -> ImageHrefResolver<'_> {
        ImageHrefResolver {
            resolve_data: Box::new(|_, _, _| None),
            resolve_string: Box::new(|index, _| Some(self.all.get(index.parse::<usize>().ok()?)?.1.clone())),
        }
    }

    pub fn behind(&self, stand_in: &ImageKind) -> Option<&Arc<Image>> {
        let ImageKind::SVG(tree) = stand_in else { return None };
        Some(&self.all.get(tree.root().children().first()?.id().parse::<usize>().ok()?)?.0)
    }
}

/// Options under which every reference to a picture gives `content`.
fn options(content: Option<ImageKind>) -> usvg::Options<'static> {
    let mut options = usvg::Options::default();
    options.image_href_resolver.resolve_data = Box::new(|_, _, _| None);
    options.image_href_resolver.resolve_string = Box::new(move |_, _| content.clone());
    options
}

/// `resvg` knows nothing of profiles, gamma or orientation.
fn for_resvg(raster: &Raster) -> Option<ImageKind> {
    Some(match raster.format {
        ImageFormat::Jpeg if raster.is_plain() && raster.is_upright() => ImageKind::JPEG(Arc::new(raster.bare_jpeg())),
        ImageFormat::Png if raster.is_plain() => ImageKind::PNG(Arc::new(raster.file.to_vec())),
        _ => ImageKind::PNG(Arc::new(Raster::from_pixels(raster.upright_pixels()?)?.file.to_vec())),
    })
}
