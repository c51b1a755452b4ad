//! PNG: the page's SVG, drawn by resvg.

use tiny_skia::{Pixmap, Transform};

use crate::display::Sheet;

const MOST_PIXELS: f64 = 400e6;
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
    let mut options = usvg::Options::default();
    if !smooth {
        options.shape_rendering = usvg::ShapeRendering::CrispEdges;
    }
    options.image_href_resolver.resolve_string = Box::new(|_, _| None);
    let tree = usvg::Tree::from_str(&super::svg::write(sheet, None, false), &options);
    let tree = tree.map_err(|cause| format!("cannot draw the page: {cause}"))?;
    pixmap.fill(tiny_skia::Color::WHITE);
    resvg::render(&tree, Transform::from_scale(scale as f32, scale as f32), &mut pixmap.as_mut());
    Ok(pixmap)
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
