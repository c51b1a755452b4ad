//! SVG that stands alone: glyphs are outlines, images are embedded, and nothing refers to another file.

mod picture;
mod text;

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};
use svg::node::Blob;
use svg::node::element::{Definitions, Group, Rectangle};
use svg::{Document, Node};
use tiny_skia::PathSegment;

use super::syntax::{Milli, digest, escape_xml, matrix};
use crate::display::{Color, Effect, Gradient, Item, Path, Pen, Shape, Sheet, Target, Tiles, bounds};
use crate::geom::Rect;
use crate::image::ColorMatrix;

/// Without `interactive`, selectable text and links are left out.
pub fn write(sheet: &Sheet, title: Option<&str>, interactive: bool) -> String {
    let Rect { x, y, width, height } = sheet.media;
    let [x, y, width, height] = [x, y, width, height].map(|length| Milli::from(length).to_string());
    let mut writer = Writer { interactive, ..Writer::default() };
    let mut groups = Vec::new();
    for items in sheet.items.chunk_by(|_, next| !matches!(next, Item::Group(Effect::Layer(_), _))) {
        let (mut group, mut items) = (Group::new(), items);
        if let [Item::Group(Effect::Layer(name), inner)] = items {
            group.assign("class", format!("reglet-{name}"));
            items = inner;
        }
        groups.push(group.add(Blob::new(writer.markup(items).trim_end())));
    }

    let mut document = document(sheet.media);
    if let Some(title) = title {
        document.append(Blob::new(format!("<title>{}</title>", escape_xml(title))));
    }
    document.append(Definitions::new().add(Blob::new(writer.definitions.trim_end())));
    document
        .append(Rectangle::new().set("x", x).set("y", y).set("width", width).set("height", height).set("fill", "#fff"));
    groups.into_iter().for_each(|group| document.append(group));
    for link in sheet.links.iter().filter(|_| interactive) {
        if let Target::Url(url) = &link.target {
            let (url, place) = (escape_xml(url), place(link.rect));
            document.append(Blob::new(format!(r#"<a xlink:href="{url}"><rect {place} fill-opacity="0"/></a>"#)));
        }
    }
    document.to_string() + "\n"
}

/// Items on no paper, seen through `window`.
pub fn cutout(items: &[Item], window: Rect) -> String {
    let mut writer = Writer::default();
    let markup = Blob::new(writer.markup(items));
    document(window).add(Definitions::new().add(Blob::new(writer.definitions))).add(markup).to_string()
}

fn document(window: Rect) -> Document {
    let [x, y, width, height] = [window.x, window.y, window.width, window.height].map(Milli::from);
    Document::new()
        .set("xmlns:xlink", "http://www.w3.org/1999/xlink")
        .set("xml:space", "preserve")
        .set("viewBox", format!("{x} {y} {width} {height}"))
        .set("width", width.to_string())
        .set("height", height.to_string())
}

#[derive(Default)]
struct Writer {
    interactive: bool,
    out: String,
    definitions: String,
    defined: FxHashSet<String>,
    /// The prefix of each face's glyphs' ids, by the face's id.
    faces: FxHashMap<u64, String>,
    glyphs: FxHashMap<text::GlyphKey, Option<String>>,
    pictures: FxHashMap<picture::Key, Option<String>>,
}

impl Writer {
    fn markup(&mut self, items: &[Item]) -> String {
        let outer = std::mem::take(&mut self.out);
        items.iter().for_each(|item| self.item(item));
        std::mem::replace(&mut self.out, outer)
    }

    /// Defines an element once, given all that follows its name. The id comes from that, so several pages can be put
    /// in one HTML document.
    fn define(&mut self, element: &str, rest: &str) -> String {
        let id = format!("d{:012x}", digest(0, rest.as_bytes()) >> 16);
        if self.defined.insert(id.clone()) {
            let _ = writeln!(self.definitions, r#"<{element} id="{id}"{rest}"#);
        }
        id
    }

    fn item(&mut self, item: &Item) {
        let line = match item {
            Item::Fill(area, color) => format!("<{}{}/>", shape(area, "fill-rule"), paint("fill", *color)),
            Item::Stroke(path, pen) => format!(r#"<path d="{}" fill="none"{}/>"#, path_data(path), stroke(pen)),
            Item::Gradient(rect, gradient) => {
                format!(r#"<rect {} fill="url(#{})"/>"#, place(*rect), self.gradient(gradient))
            }
            Item::Tiles(tiles) => format!(r#"<rect {} fill="url(#{})"/>"#, place(tiles.area), self.pattern(tiles)),
            Item::Picture(picture) => self.picture(picture),
            Item::Text(text) => return self.text(text),
            Item::Group(effect, items) => {
                let attribute = self.effect(effect, items);
                let _ = writeln!(self.out, "<g {attribute}>");
                items.iter().for_each(|item| self.item(item));
                "</g>".to_owned()
            }
        };
        self.out.push_str(&line);
        self.out.push('\n');
    }

    fn effect(&mut self, effect: &Effect, items: &[Item]) -> String {
        match effect {
            Effect::Clip(area) => {
                let id = self.define("clipPath", &format!("><{}/></clipPath>", shape(area, "clip-rule")));
                format!(r#"clip-path="url(#{id})""#)
            }
            Effect::Transform(transform) => format!(r#"transform="matrix({})""#, matrix(*transform)),
            Effect::Opacity(1.0) => r#"style="isolation:isolate""#.into(),
            Effect::Opacity(opacity) => format!(r#"opacity="{}""#, Milli::from(*opacity)),
            Effect::Blend(mode) => {
                let name = format!("{mode:?}")
                    .replace("Light", "-light")
                    .replace("ColorD", "color-d")
                    .replace("ColorB", "color-b");
                format!(r#"style="mix-blend-mode:{}""#, name.to_lowercase())
            }
            Effect::Blur(deviation) => {
                let deviation = Milli::from(*deviation);
                let blur =
                    format!(r#"<feGaussianBlur color-interpolation-filters="sRGB" stdDeviation="{deviation}"/>"#);
                self.filter(&blur, effect.bounds(bounds(items).unwrap_or_default()))
            }
            // Not all viewers know `mask-type`, so the mask is made white and counts by its luminance.
            Effect::Mask(mask) => {
                let region = bounds(mask).unwrap_or_default();
                let (white, mask) =
                    (self.filter(&ColorMatrix::flood([u8::MAX; 3]).to_svg(), region), self.markup(mask));
                let rest = format!(r#" maskUnits="userSpaceOnUse" {}><g {white}>{mask}</g></mask>"#, place(region));
                format!(r#"mask="url(#{})""#, self.define("mask", &rest))
            }
            Effect::Layer(name) => format!(r#"class="reglet-{name}""#),
        }
    }

    /// The attribute for a filter of one primitive.
    fn filter(&mut self, primitive: &str, region: Rect) -> String {
        let rest = format!(r#" filterUnits="userSpaceOnUse" {}>{primitive}</filter>"#, place(region));
        format!(r#"filter="url(#{})""#, self.define("filter", &rest))
    }

    fn gradient(&mut self, gradient: &Gradient) -> String {
        let (element, geometry) = if gradient.radial {
            ("radialGradient", r#"cx="0" cy="0" r="1""#)
        } else {
            ("linearGradient", r#"x2="1""#)
        };
        let transform = matrix(gradient.transform);
        let mut rest =
            format!(r#" {geometry} gradientUnits="userSpaceOnUse" gradientTransform="matrix({transform})">"#);
        for &(offset, color) in &gradient.stops {
            let (offset, alpha) = (super::syntax::precise(offset), alpha(color));
            let _ = write!(rest, r#"<stop offset="{offset}" stop-color="{}" stop-opacity="{alpha}"/>"#, hex(color));
        }
        self.define(element, &format!("{rest}</{element}>"))
    }

    fn pattern(&mut self, tiles: &Tiles) -> String {
        let (place, cell) = (place(Rect::at(tiles.origin, tiles.step)), self.markup(&tiles.cell));
        self.define("pattern", &format!(r#" {place} patternUnits="userSpaceOnUse">{cell}</pattern>"#))
    }
}

fn place(rect: Rect) -> String {
    let [x, y, width, height] =
        [rect.x, rect.y, rect.width.non_negative(), rect.height.non_negative()].map(Milli::from);
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}

/// An element's name and geometry.
fn shape(shape: &Shape, rule: &str) -> String {
    match shape {
        Shape::Rect(rect) => format!("rect {}", place(*rect)),
        Shape::Path(path) => format!(r#"path d="{}""#, path_data(path)),
        Shape::EvenOdd(path) => format!(r#"path d="{}" {rule}="evenodd""#, path_data(path)),
    }
}

fn path_data(path: &Path) -> String {
    /// Rasterizers work in fixed point, which overflows far beyond any page.
    const FARTHEST: f32 = 1e6;
    let mut data = String::new();
    let mut pen = tiny_skia::Point::zero();
    for segment in path.segments() {
        let (command, numbers, to): (char, &[f32], _) = match segment {
            PathSegment::MoveTo(p) => ('M', &[p.x, p.y], p),
            PathSegment::LineTo(p) if p.y == pen.y => ('H', &[p.x], p),
            PathSegment::LineTo(p) if p.x == pen.x => ('V', &[p.y], p),
            PathSegment::LineTo(p) => ('L', &[p.x, p.y], p),
            PathSegment::QuadTo(a, p) => ('Q', &[a.x, a.y, p.x, p.y], p),
            PathSegment::CubicTo(a, b, p) => ('C', &[a.x, a.y, b.x, b.y, p.x, p.y], p),
            PathSegment::Close => ('Z', &[], pen),
        };
        data.push(command);
        for (index, &number) in numbers.iter().enumerate() {
            let number = Milli::from(number.clamp(-FARTHEST, FARTHEST));
            let _ = write!(data, "{}{number}", if index == 0 || number.0 < 0 { "" } else { " " });
        }
        pen = to;
    }
    data
}

fn hex(color: Color) -> String {
    format!("#{:02x}{:02x}{:02x}", color.r, color.g, color.b)
}

fn alpha(color: Color) -> Milli {
    (f64::from(color.a) / 255.0).into()
}

/// The attributes for a `fill` or a `stroke` of this colour.
fn paint(property: &str, color: Color) -> String {
    match color.a {
        u8::MAX => format!(r#" {property}="{}""#, hex(color)),
        _ => format!(r#" {property}="{}" {property}-opacity="{}""#, hex(color), alpha(color)),
    }
}

fn stroke(pen: &Pen) -> String {
    let mut attributes = format!(r#"{} stroke-width="{}""#, paint("stroke", pen.color), Milli::from(pen.width));
    if let Some([dash, gap]) = pen.dash.map(|lengths| lengths.map(super::syntax::precise)) {
        let _ = write!(attributes, r#" stroke-dasharray="{dash} {gap}""#);
    }
    if pen.round {
        attributes.push_str(r#" stroke-linecap="round""#);
    }
    attributes
}
