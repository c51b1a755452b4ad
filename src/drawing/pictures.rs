//! The pictures in a drawing. We decode them, and `usvg` places a stand-in of the same size for each.

use std::sync::Arc;

use usvg::{ImageHrefResolver, ImageKind};

use super::Host;
use crate::geom::{Px, Size};
use crate::image::{Image, Raster};

pub struct Pictures {
    /// Whether the stand-ins need their pixels, since `resvg` draws what is under a filter.
    may_be_filtered: bool,
    all: Vec<(Arc<Image>, ImageKind)>,
}

impl Pictures {
    pub fn new(may_be_filtered: bool) -> Pictures {
        Pictures { may_be_filtered, all: Vec::new() }
    }

    /// Takes a `data:` URL, and gives the reference to its stand-in.
    pub fn add(&mut self, url: &str, host: &dyn Host) -> Option<String> {
        let (bytes, _) = data_url::DataUrl::process(url).ok()?.decode_to_vec().ok()?;
        // A file that could not be read has had its warning, and has left no bytes.
        let image = (!bytes.is_empty()).then(|| host.decode(bytes))??;
        let index = self.all.len();
        self.all.push((image.clone(), self.stand_in(&image, index)?));
        Some(index.to_string())
    }

    fn stand_in(&self, image: &Image, index: usize) -> Option<ImageKind> {
        let natural = image.intrinsic().concrete_size(Size::new(Px::whole(300), Px::whole(150)));
        let size = format!(r#"width="{}" height="{}""#, natural.width.to_f64(), natural.height.to_f64());
        let content = match image {
            _ if !self.may_be_filtered => None,
            Image::Raster(raster) => upright_png(raster).map(|file| ImageKind::PNG(Arc::new(file))),
            _ => usvg::Tree::from_data(image.source(), &options(None)).ok().map(ImageKind::SVG),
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

fn upright_png(raster: &Raster) -> Option<Vec<u8>> {
    Some(Raster::from_pixels(raster.upright_pixels()?)?.file.to_vec())
}
