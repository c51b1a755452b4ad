//! Images under a colour filter.

use std::sync::{Arc, LazyLock};

use super::Raster;
use crate::cache::Cache;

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
}

type RecolorKey = (Arc<Raster>, [[u32; 4]; 3]);

/// A logo is filtered on every page, and in every document of a batch.
static RECOLORED: LazyLock<Cache<RecolorKey, Arc<Raster>>> = LazyLock::new(|| Cache::new(64 << 20));

impl Raster {
    pub fn recolored(self: &Arc<Raster>, matrix: ColorMatrix) -> Arc<Raster> {
        RECOLORED.get_or_make((self.clone(), matrix.0.map(|row| row.map(f32::to_bits))), |_| {
            let raster = recolored(self, matrix).map_or_else(|| self.clone(), Arc::new);
            let cost = self.cost() + raster.cost();
            (raster, cost)
        })
    }
}

fn recolored(raster: &Raster, matrix: ColorMatrix) -> Option<Raster> {
    let mut pixels = raster.srgb_pixels()?;
    for pixel in pixels.pixels_mut() {
        let [r, g, b, _] = &mut pixel.0;
        [*r, *g, *b] = matrix.apply([*r, *g, *b]);
    }
    raster.with_pixels(pixels)
}
