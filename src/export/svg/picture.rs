//! Images, each embedded once in a page.

use std::borrow::Cow;
use std::io::Cursor;
use std::sync::Arc;

use ::image::ImageFormat;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::Writer;
use crate::display::{Picture, Transform, translation};
use crate::export::syntax::{digest, matrix};
use crate::geom::Size;
use crate::image::{Image, ImageKey, Raster, Vector};

/// An image, and whether it is pixelated.
pub type Key = (ImageKey, bool);

impl Writer {
    pub(super) fn picture(&mut self, picture: &Picture) -> String {
        let size = picture.rect.size();
        let key = (ImageKey::new(&picture.image, size), picture.pixelated);
        if !self.pictures.contains_key(&key) {
            let id = match &*picture.image {
                Image::Raster(raster) => self.raster(raster, picture.pixelated),
                Image::Vector(vector) => self.vector(&picture.image, vector, size),
            };
            self.pictures.insert(key.clone(), id);
        }
        let Some(id) = &self.pictures[&key] else { return String::new() };
        let mut transform = translation(picture.rect.origin());
        if let Image::Raster(raster) = &*picture.image {
            let to_unit = Transform::from_scale(1.0 / raster.width as f32, 1.0 / raster.height as f32);
            transform = transform.pre_scale(size.width.to_f32(), size.height.to_f32());
            transform = transform.pre_concat(raster.upright()).pre_concat(to_unit);
        }
        format!(r##"<use xlink:href="#{id}" transform="matrix({})"/>"##, matrix(transform))
    }

    fn raster(&mut self, raster: &Raster, pixelated: bool) -> Option<String> {
        // Viewers differ on EXIF orientation, and not all read GIF, WebP and CMYK.
        let (kind, file) = match raster.format {
            ImageFormat::Png if raster.is_upright() => ("png", Cow::Borrowed(&*raster.file)),
            ImageFormat::Jpeg if raster.jpeg_channels() != Some(4) => ("jpeg", Cow::Owned(raster.bare_jpeg())),
            _ => {
                let mut file = Cursor::new(Vec::new());
                raster.pixels()?.write_to(&mut file, ImageFormat::Png).ok()?;
                ("png", Cow::Owned(file.into_inner()))
            }
        };
        let (width, height, data) = (raster.width, raster.height, STANDARD.encode(file));
        let manner =
            if pixelated { r#" image-rendering="optimizeSpeed" style="image-rendering:pixelated""# } else { "" };
        let rest =
            format!(r#" width="{width}" height="{height}"{manner} xlink:href="data:image/{kind};base64,{data}"/>"#);
        Some(self.define("image", &rest))
    }

    /// What usvg writes has no scripts, no text and no references to other files.
    fn vector(&mut self, image: &Arc<Image>, vector: &Vector, size: Size) -> Option<String> {
        let seed = (size.width.units() ^ size.height.units().rotate_left(32)) as u64;
        let id_prefix = Some(format!("v{:08x}-", digest(seed, image.source()) >> 32));
        let options = usvg::WriteOptions { id_prefix, indent: usvg::Indent::None, ..Default::default() };
        Some(self.define("g", &format!(">{}</g>", vector.tree(size)?.to_string(&options))))
    }
}
