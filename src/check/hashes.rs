//! The hashes by which a snapshot knows fonts and images.

use std::sync::{Arc, LazyLock};

use crate::cache::Cache;
use crate::digest::Digest;
use crate::display::{Color, DisplayItem, DisplayText, Drawing, Effect, GradientShape, Path, Pen, Shape, Transform};
use crate::font::Face;
use crate::geom::{Point, Px, Rect};
use crate::markup::single_spaced;

const HASH_LENGTH: usize = 16;

pub fn short_hash(bytes: impl AsRef<[u8]>) -> String {
    format!("{:016x}", Digest::of(bytes).short())
}

pub fn is_hash(word: &str) -> bool {
    word.len() == HASH_LENGTH && word.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The hashes in a computed value, or in a whole snapshot.
pub fn hashes_in(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| is_hash(word))
}

pub fn font_hash(face: &Face) -> String {
    static HASHES: LazyLock<Cache<u64, String>> = LazyLock::new(|| Cache::new(1000));
    HASHES.get_or_make(face.id(), |_| (short_hash(face.data()), 1))
}

/// What a drawing shows, whatever its source looks like.
#[derive(Clone)]
pub struct DrawingLook {
    pub hash: String,
    pub words: String,
}

pub fn look_of(drawing: &Arc<Drawing>) -> DrawingLook {
    /// By the drawing's address, which no other gets while it is held here.
    static LOOKS: LazyLock<Cache<usize, (DrawingLook, Arc<Drawing>)>> = LazyLock::new(|| Cache::new(8 << 20));
    let make = |_: &usize| {
        let mut marks = DisplayBytes::default();
        marks.items(&drawing.items);
        let words = single_spaced(&marks.words);
        ((DrawingLook { hash: short_hash(&marks.bytes), words }, drawing.clone()), drawing.cost + (16 << 10))
    };
    LOOKS.get_or_make(Arc::as_ptr(drawing).addr(), make).0
}

/// A display list as bytes. Numbers are rounded, so that their last bits do not count.
#[derive(Default)]
struct DisplayBytes {
    bytes: Vec<u8>,
    words: String,
}

impl DisplayBytes {
    fn name(&mut self, name: &str) {
        self.bytes.extend(name.bytes().chain([0]));
    }

    fn numbers(&mut self, numbers: impl IntoIterator<Item = f32>) {
        self.bytes.extend(numbers.into_iter().flat_map(|number| ((number * 64.0).round() as i32).to_le_bytes()));
    }

    fn point(&mut self, point: Point) {
        self.numbers([point.x, point.y].map(Px::to_f32));
    }

    fn rect(&mut self, rect: Rect) {
        self.numbers([rect.x, rect.y, rect.width, rect.height].map(Px::to_f32));
    }

    fn color(&mut self, color: Color) {
        self.bytes.extend([color.r, color.g, color.b, color.a]);
        self.bytes.extend(color.inks_css().unwrap_or_default().bytes());
    }

    fn transform(&mut self, Transform { sx, kx, ky, sy, tx, ty }: Transform) {
        // The first four multiply lengths, so they count more finely.
        self.numbers([sx, kx, ky, sy].map(|term| term * 256.0).into_iter().chain([tx, ty]));
    }

    fn path(&mut self, path: &Path) {
        self.bytes.extend(path.verbs().iter().map(|&verb| verb as u8));
        self.numbers(path.points().iter().flat_map(|point| [point.x, point.y]));
    }

    fn shape(&mut self, shape: &Shape) {
        match shape {
            Shape::Rect(rect) => self.rect(*rect),
            Shape::Path(path) => self.path(path),
            Shape::EvenOdd(path) => {
                self.name("even-odd");
                self.path(path);
            }
        }
    }

    fn pen(&mut self, pen: &Pen) {
        self.color(pen.color);
        self.bytes.extend([pen.cap as u8, pen.join as u8]);
        self.numbers([pen.width, pen.miter_limit]);
        self.numbers(pen.dash.iter().flat_map(|dash| dash.lengths.iter().copied().chain([dash.offset])));
    }

    fn text(&mut self, text: &DisplayText) {
        let font = &text.run.font;
        self.words.extend([text.run.text(), " "]);
        self.name(&font_hash(font.face()));
        self.name(&format!("{:?} {:?}", font.face().variations(), font.synthesis()));
        self.numbers([font.size().to_f32()]);
        self.color(text.color);
        for glyph in text.run.positioned() {
            self.bytes.extend(glyph.id.to_le_bytes());
            self.point(text.origin + Point::new(glyph.x, glyph.y));
        }
    }

    fn effect(&mut self, effect: &Effect) {
        match effect {
            Effect::Clip(shape) => self.shape(shape),
            Effect::Transform(transform) => self.transform(*transform),
            Effect::Opacity(opacity) => self.numbers([opacity * 4.0]),
            Effect::Mask(mode, items) => {
                self.name(&format!("{mode:?}"));
                self.items(items);
            }
            other => self.name(&format!("{other:?}")),
        }
    }

    fn items(&mut self, items: &[DisplayItem]) {
        for item in items {
            self.item(item);
            self.bytes.push(b';');
        }
    }

    fn item(&mut self, item: &DisplayItem) {
        match item {
            DisplayItem::Fill(shape, color) => {
                self.shape(shape);
                self.color(*color);
            }
            DisplayItem::Stroke(path, pen) => {
                self.path(path);
                self.pen(pen);
            }
            DisplayItem::Gradient(rect, gradient) => {
                self.rect(*rect);
                self.transform(gradient.transform);
                if let GradientShape::Radial(focus) = gradient.shape {
                    self.numbers([focus.x, focus.y, focus.radius].map(|share| share * 256.0));
                }
                for &(offset, color) in &gradient.stops {
                    self.numbers([offset * 256.0]);
                    self.color(color);
                }
            }
            DisplayItem::Text(text) => self.text(text),
            DisplayItem::Picture(picture) => {
                self.name(&short_hash(&picture.raster.file));
                self.rect(picture.rect);
                self.bytes.push(picture.pixelated.into());
            }
            DisplayItem::Drawing(placed) => {
                self.point(placed.origin);
                self.items(&placed.drawing.items);
            }
            DisplayItem::Tiles(tiles) => {
                self.rect(tiles.area);
                self.rect(Rect::at(tiles.origin, tiles.step));
                self.items(&tiles.cell);
            }
            DisplayItem::Group(effect, items) => {
                self.effect(effect);
                self.items(items);
            }
        }
    }
}
