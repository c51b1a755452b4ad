//! Images under a colour filter.

use std::sync::{Arc, LazyLock};

use super::{Image, ImageKey, Raster};
use crate::cache::Cache;
use crate::geom::Size;

/// For each of red, green and blue, the weights of those three and a constant. Channels run from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColorMatrix(pub [[f32; 4]; 3]);

impl ColorMatrix {
    /// Gives everything one colour.
    pub fn flood(rgb: [u8; 3]) -> ColorMatrix {
        ColorMatrix(rgb.map(|channel| [0.0, 0.0, 0.0, f32::from(channel) / 255.0]))
    }

    pub fn apply(self, rgb: [u8; 3]) -> [u8; 3] {
        let [r, g, b] = rgb.map(f32::from);
        self.0.map(|row| (row[0] * r + row[1] * g + row[2] * b + row[3] * 255.0 + 0.5) as u8)
    }

    /// As a primitive of an SVG filter.
    pub fn to_svg(self) -> String {
        let rows = self.0.map(|[r, g, b, constant]| format!("{r} {g} {b} 0 {constant} ")).concat();
        format!(r#"<feColorMatrix color-interpolation-filters="sRGB" values="{rows}0 0 0 1 0"/>"#)
    }
}

type Key = (ImageKey, [[u32; 4]; 3]);

/// A logo is filtered on every page, and in every document of a batch.
static RECOLORED: LazyLock<Cache<Key, Arc<Image>>> = LazyLock::new(|| Cache::new(64 << 20));

impl Image {
    pub fn recolored(self: &Arc<Image>, matrix: ColorMatrix) -> Arc<Image> {
        let key = (ImageKey::new(self, Size::default()), matrix.0.map(|row| row.map(f32::to_bits)));
        RECOLORED.get_or_make(key, |_| {
            let changed = match &**self {
                Image::Raster(raster) => recolored(raster, matrix).map(Image::Raster),
                Image::Vector(vector) => vector.filtered(&matrix.to_svg()).map(Image::Vector),
            };
            let image = changed.map_or_else(|| self.clone(), Arc::new);
            let cost = self.cost() + image.cost();
            (image, cost)
        })
    }
}

fn recolored(raster: &Raster, matrix: ColorMatrix) -> Option<Raster> {
    let mut pixels = raster.pixels()?.to_rgba8();
    for pixel in pixels.pixels_mut() {
        let [r, g, b, _] = &mut pixel.0;
        [*r, *g, *b] = matrix.apply([*r, *g, *b]);
    }
    raster.with_pixels(pixels)
}
