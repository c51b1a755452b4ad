//! Pictures, each embedded once in a page.

use std::sync::Arc;

use ::image::ImageFormat;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use svg::node::element::{Element, Image};

use super::{SvgWriter, used};
use crate::display::{Picture, translation};
use crate::image::Raster;

/// A picture, and whether it is pixelated.
pub type PictureKey = (Arc<Raster>, bool);

impl SvgWriter {
    pub(super) fn picture(&mut self, Picture { raster, rect, pixelated, .. }: &Picture) -> Option<Element> {
        let key = (raster.clone(), *pixelated);
        if !self.pictures.contains_key(&key) {
            let id = self.raster(raster, *pixelated);
            self.pictures.insert(key.clone(), id);
        }
        let unit = translation(rect.origin())
            .pre_scale(rect.width.to_f32(), rect.height.to_f32())
            .pre_concat(raster.upright());
        Some(used(self.pictures[&key].as_ref()?, unit.pre_scale(1.0 / raster.width as f32, 1.0 / raster.height as f32)))
    }

    fn raster(&mut self, raster: &Raster, pixelated: bool) -> Option<String> {
        let converted = if raster.is_plain() { None } else { Some(raster.with_pixels(raster.srgb_pixels()?)?) };
        let url = match converted.as_ref().unwrap_or(raster) {
            jpeg if jpeg.format == ImageFormat::Jpeg => {
                format!("data:image/jpeg;base64,{}", STANDARD.encode(jpeg.bare_jpeg()))
            }
            png => format!("data:image/png;base64,{}", STANDARD.encode(&png.file)),
        };
        let mut image = Image::new().set("width", raster.width).set("height", raster.height).set("xlink:href", url);
        if pixelated {
            image = image.set("image-rendering", "optimizeSpeed").set("style", "image-rendering:pixelated");
        }
        Some(self.define(image))
    }
}
