//! PNG: the display list as pixels, a band of rows at a time.

mod blur;
mod canvas;
mod dashes;
mod pictures;
mod reach;

use std::io::Write;

use tiny_skia::{Pixmap, Transform};

use crate::display::{DisplayItem, Sheet};
use crate::geom::{Px, Rect};
use canvas::{Canvas, Renderer};

const MOST_PIXELS: f64 = 400e6;
const BAND_PIXELS: u32 = 2 << 20;
/// The limits of a picture that stands in for what a PDF cannot draw.
const MOST_PICTURE_PIXELS: f64 = 2e6;
const LONGEST_SIDE: f64 = 4096.0;
const INCHES_PER_METRE: f64 = 39.3701;

/// A sheet at a resolution.
struct RasterSheet<'a> {
    sheet: &'a Sheet,
    scale: f32,
    width: u32,
    height: u32,
}

impl RasterSheet<'_> {
    fn new(sheet: &Sheet, dpi: f64) -> Result<RasterSheet<'_>, String> {
        let scale = dpi / 96.0;
        let [width, height] =
            [sheet.media.width, sheet.media.height].map(|side| (side.to_f64() * scale).round().max(1.0));
        if !(dpi > 0.0 && width * height <= MOST_PIXELS) {
            return Err(format!("cannot make a PNG of {width} by {height} pixels; change --dpi"));
        }
        Ok(RasterSheet { sheet, scale: scale as f32, width: width as u32, height: height as u32 })
    }

    fn band(&self, top: u32, rows: u32, renderer: &mut Renderer) -> Result<Pixmap, String> {
        let mut pixmap = Pixmap::new(self.width, rows).ok_or("the page is too wide for a PNG; change --dpi")?;
        pixmap.fill(tiny_skia::Color::WHITE);
        let transform = view(self.sheet.media, self.scale).post_translate(0.0, -(top as f32));
        renderer.items(&self.sheet.items, &mut Canvas { pixmap: &mut pixmap, transform });
        Ok(pixmap)
    }
}

fn view(window: Rect, scale: f32) -> Transform {
    Transform::from_scale(scale, scale).pre_translate(-window.x.to_f32(), -window.y.to_f32())
}

pub fn write(sheet: &Sheet, dpi: f64) -> Result<Vec<u8>, String> {
    write_in_bands(sheet, dpi, BAND_PIXELS)
}

fn write_in_bands(sheet: &Sheet, dpi: f64, band_pixels: u32) -> Result<Vec<u8>, String> {
    let failed = |cause: &dyn std::fmt::Display| format!("cannot write the PNG: {cause}");
    let paper = RasterSheet::new(sheet, dpi)?;
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, paper.width, paper.height);
    let per_metre = (dpi * INCHES_PER_METRE).round() as u32;
    // The paper is opaque, so there is no alpha to keep.
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header().map_err(|cause| failed(&cause))?;
    let mut stream = writer.stream_writer_with_size(1 << 16).map_err(|cause| failed(&cause))?;
    let rows = (band_pixels / paper.width).max(1);
    let mut renderer = Renderer::new(true);
    let mut rgb = Vec::new();
    for top in (0..paper.height).step_by(rows as usize) {
        let band = paper.band(top, rows.min(paper.height - top), &mut renderer)?;
        rgb.clear();
        rgb.extend(band.pixels().iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]));
        stream.write_all(rgb.as_flattened()).map_err(|cause| failed(&cause))?;
    }
    stream.finish().and_then(|()| writer.finish()).map_err(|cause| failed(&cause))?;
    Ok(file)
}

/// A whole sheet. Unless it is `smooth`, a pixel has the colour at its centre.
pub fn rasterize(sheet: &Sheet, dpi: f64, smooth: bool) -> Result<Pixmap, String> {
    let paper = RasterSheet::new(sheet, dpi)?;
    paper.band(0, paper.height, &mut Renderer::new(smooth))
}

/// Items on no paper, and the area that their pixels cover.
pub struct Cutout {
    pub pixmap: Pixmap,
    pub rect: Rect,
}

/// What lies in `window`, with at most `scale` pixels to the px.
pub fn cutout(items: &[DisplayItem], window: Rect, scale: f64) -> Option<Cutout> {
    let (width, height) = (window.width.to_f64(), window.height.to_f64());
    let scale = scale.min((MOST_PICTURE_PIXELS / (width * height)).sqrt()).min(LONGEST_SIDE / width.max(height));
    let [width, height] = [width, height].map(|side| (side * scale).ceil());
    let mut pixmap = Pixmap::new(width as u32, height as u32)?;
    Renderer::new(true).items(items, &mut Canvas { pixmap: &mut pixmap, transform: view(window, scale as f32) });
    Some(Cutout { pixmap, rect: Rect::new(window.x, window.y, Px::new(width / scale), Px::new(height / scale)) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::{BlendMode, Color, Effect, RoundedRect, Shape};
    use crate::geom::Size;

    fn square(from: i32, side: i32) -> Rect {
        Rect::new(Px::whole(from), Px::whole(from), Px::whole(side), Px::whole(side))
    }

    fn sheet(items: Vec<DisplayItem>) -> Sheet {
        Sheet { media: square(0, 40), items, ..Sheet::default() }
    }

    #[test]
    fn bands_leave_no_seams() {
        let disc = RoundedRect::new(square(4, 30), [Size::new(Px::whole(15), Px::whole(15)); 4]).shape();
        let blurred =
            DisplayItem::Group(Effect::Blur(Px::whole(3)), vec![DisplayItem::rect(square(10, 12), Color::BLACK)]);
        let sheet = sheet(vec![DisplayItem::Group(Effect::Clip(disc), vec![blurred])]);
        let pixels =
            |band| ::image::load_from_memory(&write_in_bands(&sheet, 96.0, band).unwrap()).unwrap().into_bytes();
        let (whole, banded) = (pixels(1600), pixels(7 * 40));
        assert!(whole.iter().any(|&sample| sample < 100));
        assert!(whole.iter().zip(&banded).all(|(a, b)| a.abs_diff(*b) <= 8));
    }

    #[test]
    fn millions_of_dashes_are_still_dashes() {
        let row = |lengths: [f32; 2]| {
            let ends = [-8_000_000, 8_000_000].map(|x| crate::geom::Point::new(Px::whole(x), Px::whole(20)));
            let pen = crate::display::Pen::solid(Color::BLACK, 4.0).dashed(lengths);
            let page = rasterize(
                &sheet(vec![DisplayItem::Stroke(crate::display::polyline(&ends, false).unwrap(), pen)]),
                96.0,
                true,
            );
            [1, 3, 5, 7].map(|x| page.as_ref().unwrap().pixel(x, 20).unwrap().red())
        };
        assert_eq!(row([2.0, 2.0]), [0, 255, 0, 255]);
        assert_eq!(row([0.01, 0.04]), [204; 4]);
    }

    #[test]
    fn a_blend_reaches_through_a_clip() {
        let yellow = DisplayItem::rect(square(0, 40), Color::rgba(255, 255, 0, 255));
        let cyan = DisplayItem::Group(
            Effect::Blend(BlendMode::Multiply),
            vec![DisplayItem::rect(square(0, 40), Color::rgba(0, 255, 255, 255))],
        );
        let page = rasterize(
            &sheet(vec![yellow, DisplayItem::Group(Effect::Clip(Shape::Rect(square(10, 10))), vec![cyan])]),
            96.0,
            true,
        )
        .unwrap();
        let red = |at| page.pixel(at, at).unwrap().red();
        assert_eq!([red(5), red(15), page.pixel(15, 15).unwrap().blue()], [255, 0, 0]);
    }
}
