//! SVG that stands alone: glyphs are outlines, images are embedded, and nothing refers to another file.

mod effects;
mod picture;
mod shapes;
mod text;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use svg::Document;
use svg::node::element::{Anchor, Definitions, Element, Group, Pattern, Title, Use};
use svg::node::{Node, Value};

use super::syntax::{Milli, digest, matrix};
use crate::display::{Color, DisplayItem, Drawing, LinkTarget, PlacedDrawing, Sheet, Tiles, Transform, translation};
use crate::geom::Rect;
use shapes::{painted, placed, rectangle};

/// Without `interactive`, selectable text and links are left out.
pub fn write(sheet: &Sheet, title: Option<&str>, interactive: bool) -> String {
    let mut writer = SvgWriter { interactive, ..SvgWriter::default() };
    let content = writer.filled(Group::new(), &sheet.items);

    let Rect { x, y, width, height } = sheet.media;
    let [x, y, width, height] = [x, y, width, height].map(Milli::from);
    let mut document = Document::new()
        .set("xmlns:xlink", "http://www.w3.org/1999/xlink")
        .set("xml:space", "preserve")
        .set("viewBox", format!("{x} {y} {width} {height}"))
        .set("width", width)
        .set("height", height);
    if let Some(title) = title {
        document.append(Element::from(Title::new(allowed_in_xml(title))));
    }
    document.append(writer.definitions.into_iter().fold(Definitions::new(), Definitions::add));
    document.append(painted(rectangle(sheet.media), "fill", Color::WHITE));
    document.append(content);
    for link in &sheet.links {
        if interactive && let LinkTarget::Url(url) = &link.target {
            document.append(Anchor::new().set("xlink:href", url.as_str()).add(with(
                rectangle(link.rect),
                "fill-opacity",
                0,
            )));
        }
    }
    document.to_string() + "\n"
}

impl From<Milli> for Value {
    fn from(number: Milli) -> Value {
        number.to_string().into()
    }
}

/// The crate escapes markup, but lets control characters through.
fn allowed_in_xml(text: &str) -> String {
    text.replace(
        |c| matches!(c, '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..' ' | '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}

fn with<T: Node>(mut node: T, name: &str, value: impl Into<Value>) -> T {
    node.assign(name, value);
    node
}

fn transform_value(transform: Transform) -> String {
    format!("matrix({})", matrix(transform))
}

fn reference(id: &str) -> String {
    format!("url(#{id})")
}

fn used(id: &str, transform: Transform) -> Element {
    Use::new().set("xlink:href", format!("#{id}")).set("transform", transform_value(transform)).into()
}

#[derive(Default)]
struct SvgWriter {
    interactive: bool,
    definitions: Vec<Element>,
    defined: FxHashSet<String>,
    /// The prefix of each face's glyphs' ids, by the face's id.
    faces: FxHashMap<u64, String>,
    glyphs: FxHashMap<text::GlyphKey, Option<String>>,
    pictures: FxHashMap<picture::PictureKey, Option<String>>,
    /// By their addresses. Each is held, so that no other gets its address.
    drawings: FxHashMap<usize, (Arc<Drawing>, String)>,
}

impl SvgWriter {
    /// The element, with the items as its children.
    fn filled(&mut self, parent: impl Into<Element>, items: &[DisplayItem]) -> Element {
        let mut parent = parent.into();
        items.iter().for_each(|item| self.item(item, &mut parent));
        parent
    }

    /// Defines an element once. Its id comes from its markup, so several pages can be put in one HTML document.
    fn define(&mut self, element: impl Into<Element>) -> String {
        let element = element.into();
        let id = format!("d{:012x}", digest(0, element.to_string().as_bytes()) >> 16);
        self.define_as(&id, element);
        id
    }

    fn define_as(&mut self, id: &str, element: Element) {
        if self.defined.insert(id.to_owned()) {
            self.definitions.push(with(element, "id", id));
        }
    }

    fn item(&mut self, item: &DisplayItem, parent: &mut Element) {
        let element = match item {
            DisplayItem::Fill(area, color) => Some(painted(shapes::shape(area, "fill-rule"), "fill", *color)),
            DisplayItem::Stroke(path, pen) => Some(shapes::stroked(with(shapes::path(path), "fill", "none"), pen)),
            DisplayItem::Gradient(rect, gradient) => {
                Some(with(rectangle(*rect), "fill", reference(&self.define(shapes::gradient(gradient)))))
            }
            DisplayItem::Tiles(tiles) => Some(with(rectangle(tiles.area), "fill", reference(&self.pattern(tiles)))),
            DisplayItem::Picture(picture) => self.picture(picture),
            DisplayItem::Drawing(placed) => Some(self.drawing(placed)),
            DisplayItem::Text(text) => return self.text(text, parent),
            DisplayItem::Group(effect, items) => {
                let group = self.effect(effect, items);
                Some(self.filled(group, items))
            }
        };
        if let Some(element) = element {
            parent.append(element);
        }
    }

    /// Text inside a `<use>` cannot be selected, so a drawing that is the page's own content stands where it is.
    fn drawing(&mut self, PlacedDrawing { drawing, origin, owner }: &PlacedDrawing) -> Element {
        if owner.is_some() && self.interactive && has_text(&drawing.items) {
            return self.filled(Group::new().set("transform", transform_value(translation(*origin))), &drawing.items);
        }
        let address = Arc::as_ptr(drawing).addr();
        if !self.drawings.contains_key(&address) {
            let group = self.filled(Group::new(), &drawing.items);
            let id = self.define(group);
            self.drawings.insert(address, (drawing.clone(), id));
        }
        used(&self.drawings[&address].1, translation(*origin))
    }

    fn pattern(&mut self, tiles: &Tiles) -> String {
        let pattern = placed(Pattern::new().set("patternUnits", "userSpaceOnUse"), Rect::at(tiles.origin, tiles.step));
        let pattern = self.filled(pattern, &tiles.cell);
        self.define(pattern)
    }
}

fn has_text(items: &[DisplayItem]) -> bool {
    items.iter().any(|item| match item {
        DisplayItem::Text(_) => true,
        DisplayItem::Group(_, items) => has_text(items),
        _ => false,
    })
}
