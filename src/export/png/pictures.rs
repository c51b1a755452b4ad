//! Pictures and tiles as pixels.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use tiny_skia::{FilterQuality, IntSize, Pattern, Pixmap, SpreadMode, Transform};

use super::canvas::{Canvas, Renderer};
use crate::display::{Picture, Shape, Tiles, translation};
use crate::image::Raster;

const MOST_BYTES_KEPT: usize = 128 << 20;
const LONGEST_CELL_SIDE: f32 = 4096.0;

/// The picture is held, so that no other gets its address.
type Kept = (Arc<Raster>, Option<Arc<Pixmap>>);

/// Decoded pictures, by their address and by how many of their pixels make one, across and down.
#[derive(Default)]
pub struct DecodedPictures {
    kept: FxHashMap<(usize, [u32; 2]), Kept>,
    bytes: usize,
}

impl DecodedPictures {
    fn get(&mut self, raster: &Arc<Raster>, shrink: [u32; 2]) -> Option<Arc<Pixmap>> {
        let key = (Arc::as_ptr(raster).addr(), shrink);
        if let Some((_, pixmap)) = self.kept.get(&key) {
            return pixmap.clone();
        }
        if self.bytes > MOST_BYTES_KEPT {
            *self = DecodedPictures::default();
        }
        let pixmap = shrunk(raster, shrink).map(Arc::new);
        self.bytes += pixmap.as_ref().map_or(0, |pixmap| pixmap.data().len());
        self.kept.insert(key, (raster.clone(), pixmap.clone()));
        pixmap
    }
}

/// The mean of each block of pixels. Sampling alone would skip thin lines.
fn shrunk(raster: &Raster, [across, down]: [u32; 2]) -> Option<Pixmap> {
    let mut pixels = raster.srgb_pixels()?;
    for pixel in pixels.pixels_mut().filter(|pixel| pixel[3] < u8::MAX) {
        let color = tiny_skia::ColorU8::from_rgba(pixel[0], pixel[1], pixel[2], pixel[3]).premultiply();
        pixel.0 = [color.red(), color.green(), color.blue(), color.alpha()];
    }
    if (across, down) != (1, 1) {
        pixels = ::image::imageops::thumbnail(&pixels, raster.width.div_ceil(across), raster.height.div_ceil(down));
    }
    let size = IntSize::from_wh(pixels.width(), pixels.height())?;
    Pixmap::from_vec(pixels.into_raw(), size)
}

/// How long the unit vectors become.
pub fn scales(transform: Transform) -> [f32; 2] {
    [transform.sx.hypot(transform.ky), transform.kx.hypot(transform.sy)]
}

impl Renderer {
    pub(super) fn picture(&mut self, picture: &Picture, canvas: &mut Canvas) -> Option<()> {
        let raster = &picture.raster;
        let rect = picture.rect;
        let from_unit = translation(rect.origin())
            .pre_scale(rect.width.to_f32(), rect.height.to_f32())
            .pre_concat(raster.upright());
        let [width, height] = scales(canvas.transform.pre_concat(from_unit));
        let shrink = |own: u32, shown: f32| ((own as f32 / shown) as u32).clamp(1, own);
        let pixmap = self.decoded.get(raster, [shrink(raster.width, width), shrink(raster.height, height)])?;
        let quality = if picture.pixelated { FilterQuality::Nearest } else { FilterQuality::Bilinear };
        let transform = from_unit.pre_scale(1.0 / pixmap.width() as f32, 1.0 / pixmap.height() as f32);
        self.fill(
            &Shape::Rect(rect),
            Pattern::new(Pixmap::as_ref(&pixmap), SpreadMode::Pad, quality, 1.0, transform),
            canvas,
        )
    }

    pub(super) fn tiles(&mut self, tiles: &Tiles, canvas: &mut Canvas) -> Option<()> {
        let [across, down] = scales(canvas.transform);
        let step = [tiles.step.width.to_f32(), tiles.step.height.to_f32()];
        let [width, height] = [step[0] * across, step[1] * down].map(|side| side.round().clamp(1.0, LONGEST_CELL_SIDE));
        let mut cell = Pixmap::new(width as u32, height as u32)?;
        let transform = Transform::from_scale(width / step[0], height / step[1]);
        self.items(&tiles.cell, &mut Canvas { pixmap: &mut cell, transform });
        let placed = translation(tiles.origin).pre_concat(transform.invert()?);
        let pattern = Pattern::new(cell.as_ref(), SpreadMode::Repeat, FilterQuality::Bilinear, 1.0, placed);
        self.fill(&Shape::Rect(tiles.area), pattern, canvas)
    }
}
