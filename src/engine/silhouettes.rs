//! The shapes that images give to floats (CSS Shapes 1 §4). An image is drawn as it is for the page.

use super::Prepared;
use crate::boxes::Silhouettes;
use crate::export::cutout;
use crate::geom::{Px, Rect};
use crate::style::{ComputedStyle, ImageRendering, ImageValue};

impl Silhouettes for Prepared {
    fn of(&self, image: &ImageValue, style: &ComputedStyle, rect: Rect) -> Option<Vec<Rect>> {
        // Smoothing would spread the edges of an enlarged image.
        let mut sharp = style.clone();
        sharp.set_image_rendering(ImageRendering::Pixelated);
        let loaded = match image {
            ImageValue::Url(url) => self.images.load(&url.url, &url.fragment, &url.location),
            ImageValue::Gradient(_) => None,
        };
        let item = self.context().stretched(image, loaded.as_ref(), &sharp, rect)?;
        if rect.is_empty() {
            return Some(Vec::new());
        }
        let Some(drawn) = cutout(&[item], rect, 1.0) else { return Some(Vec::new()) };
        let (width, height) = (drawn.pixmap.width() as usize, drawn.pixmap.height() as usize);
        let x = |column: usize| drawn.rect.x + drawn.rect.width.scale(column as f64 / width as f64);
        let y = |row: usize| drawn.rect.y + drawn.rect.height.scale(row as f64 / height as f64);
        let threshold = (style.shape_image_threshold() * 255.0) as u8;
        let is_opaque = |column: usize, row: usize| drawn.pixmap.pixels()[row * width + column].alpha() > threshold;
        let ends = |count: usize, holds: &dyn Fn(usize) -> bool| {
            Some(((0..count).find(|&at| holds(at))?, (0..count).rfind(|&at| holds(at))? + 1))
        };
        let strip = |[left, top, right, bottom]: [Px; 4]| Rect::from_edges(left, top, right, bottom);
        // Lines meet the outermost pixels of each row, or in vertical text of each column.
        let rows = (0..height).filter_map(|row| {
            ends(width, &|column| is_opaque(column, row)).map(|(from, to)| strip([x(from), y(row), x(to), y(row + 1)]))
        });
        let columns = (0..width).filter_map(|column| {
            ends(height, &|row| is_opaque(column, row))
                .map(|(from, to)| strip([x(column), y(from), x(column + 1), y(to)]))
        });
        Some(if style.writing_mode().is_vertical() { columns.collect() } else { rows.collect() })
    }
}
