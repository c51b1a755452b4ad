//! PNG: the page's SVG, drawn by resvg.

use std::sync::Arc;

use tiny_skia::{ColorU8, Pixmap, Transform};

use crate::display::{Item, Picture, Sheet};
use crate::geom::{Px, Rect};
use crate::image::{Image, Raster};

const MOST_PIXELS: f64 = 400e6;
/// The limits of a picture that stands in for what a PDF cannot draw.
const MOST_PICTURE_PIXELS: f64 = 2e6;
const LONGEST_SIDE: f64 = 4096.0;
const INCHES_PER_METRE: f64 = 39.3701;

pub fn write(sheet: &Sheet, dpi: f64) -> Result<Vec<u8>, String> {
    encode(&rasterize(sheet, dpi, true)?, dpi).map_err(|cause| format!("cannot write the PNG: {cause}"))
}

/// Unless it is `smooth`, a pixel has the colour at its centre.
pub fn rasterize(sheet: &Sheet, dpi: f64, smooth: bool) -> Result<Pixmap, String> {
    let scale = dpi / 96.0;
    let [width, height] = [sheet.media.width, sheet.media.height].map(|side| (side.to_f64() * scale).round().max(1.0));
    let pixmap = (dpi > 0.0 && width * height <= MOST_PIXELS).then(|| Pixmap::new(width as u32, height as u32));
    let mut pixmap =
        pixmap.flatten().ok_or_else(|| format!("cannot make a PNG of {width} by {height} pixels; change --dpi"))?;
    pixmap.fill(tiny_skia::Color::WHITE);
    draw(&super::svg::write(sheet, None, false), scale as f32, smooth, &mut pixmap)?;
    Ok(pixmap)
}

/// What lies in `window` as a picture, with at most `scale` pixels to the px.
pub fn picture(items: &[Item], window: Rect, scale: f64) -> Option<Picture> {
    let (width, height) = (window.width.to_f64(), window.height.to_f64());
    let scale = scale.min((MOST_PICTURE_PIXELS / (width * height)).sqrt()).min(LONGEST_SIDE / width.max(height));
    let [width, height] = [width, height].map(|side| (side * scale).ceil());
    let mut pixmap = Pixmap::new(width as u32, height as u32)?;
    draw(&super::svg::cutout(items, window), scale as f32, true, &mut pixmap).ok()?;
    let mut pixels: Vec<_> = pixmap.pixels().iter().map(|pixel| pixel.demultiply()).collect();
    // Viewers blend neighbouring pixels apart from their alpha, so the unseen ones take the strongest one's colour.
    let strongest = *pixels.iter().max_by_key(|pixel| pixel.alpha())?;
    for pixel in pixels.iter_mut().filter(|pixel| pixel.alpha() < 8) {
        *pixel = ColorU8::from_rgba(strongest.red(), strongest.green(), strongest.blue(), pixel.alpha());
    }
    let samples = pixels.iter().flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue(), pixel.alpha()]).collect();
    let raster = Raster::from_pixels(::image::RgbaImage::from_raw(pixmap.width(), pixmap.height(), samples)?)?;
    let rect = Rect::new(window.x, window.y, Px::new(width / scale), Px::new(height / scale));
    Some(Picture { image: Arc::new(Image::Raster(raster)), rect, pixelated: false, owner: None })
}

fn draw(svg: &str, scale: f32, smooth: bool, pixmap: &mut Pixmap) -> Result<(), String> {
    let mut options = usvg::Options::default();
    if !smooth {
        options.shape_rendering = usvg::ShapeRendering::CrispEdges;
    }
    options.image_href_resolver.resolve_string = Box::new(|_, _| None);
    let tree = usvg::Tree::from_str(svg, &options).map_err(|cause| format!("cannot draw the page: {cause}"))?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    Ok(())
}

/// The paper is opaque, so there is no alpha to keep.
fn encode(pixmap: &Pixmap, dpi: f64) -> Result<Vec<u8>, png::EncodingError> {
    let rgb: Vec<[u8; 3]> = pixmap.pixels().iter().map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]).collect();
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixmap.width(), pixmap.height());
    let per_metre = (dpi * INCHES_PER_METRE).round() as u32;
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    let mut writer = encoder.write_header()?;
    writer.write_image_data(rgb.as_flattened())?;
    writer.finish()?;
    Ok(file)
}
