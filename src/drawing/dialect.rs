//! What browsers take in an SVG document and `usvg` does not, said in terms that it knows.

use std::fmt::Write;

use roxmltree::{Document, Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arcs;
use super::notes::{Note, Notes, StrokeNote};
use super::pictures::Pictures;
use super::references::{INHERITED, NOT_INHERITED};
use super::values::{Declarations, ValueReader};
use super::{DrawingHost, SvgSource};
use crate::css::{Longhand, LonghandId};
use crate::fragment::transform_matrix;
use crate::geom::{Point, Size};
use crate::image::{PROPERTIES_OF_THE_BOX, view_box};
use crate::markup::Escaped;
use crate::style::{self, NODE_ATTRIBUTE, Pair};

const SVG: &str = "http://www.w3.org/2000/svg";
const XHTML: &str = "http://www.w3.org/1999/xhtml";
const XLINK: &str = "http://www.w3.org/1999/xlink";
const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// `usvg` refuses a whole document that is twice as deep, and each level may get a group for a note.
const DEEPEST: usize = 500;
/// CSS can set these (SVG 2 §7), but `usvg` reads only the attributes.
const GEOMETRY: [&str; 9] = ["x", "y", "width", "height", "cx", "cy", "r", "rx", "ry"];
/// Their values are not CSS.
const VERBATIM: [&str; 8] =
    ["d", "points", "transform", "gradientTransform", "patternTransform", "id", "href", "font-family"];
/// The octaves beyond these change no pixel, and Chromium too leaves them out.
const MOST_OCTAVES: f32 = 9.0;
/// They would show something, and no browser draws them either.
const UNSUPPORTED: [&str; 4] = ["flowRoot", "meshgradient", "hatch", "textArea"];
const CONDITIONS: [&str; 2] = ["requiredExtensions", "systemLanguage"];

pub struct RewrittenSvg {
    pub xml: String,
    pub notes: Notes,
    pub pictures: Pictures,
    /// As for [`ValueReader::inks`].
    pub inks: FxHashMap<[u8; 3], crate::style::InksId>,
    /// Whether it draws outside its viewport.
    pub overflows: bool,
}

struct Rewriter<'a> {
    out: RewrittenSvg,
    host: &'a dyn DrawingHost,
    values: ValueReader,
    is_inline: bool,
    ids: FxHashSet<String>,
    /// What stands for the text nodes of the current `<text>`.
    texts: FxHashMap<NodeId, String>,
}

/// An element while it is rewritten.
struct RewrittenElement<'a> {
    name: &'a str,
    style: Declarations<'a>,
    /// They replace the attributes of the same names. One with no value only removes its own.
    replaced: Vec<(&'static str, Option<String>)>,
    notes: Vec<Note>,
}

pub fn rewrite(document: &Document, source: SvgSource, host: &dyn DrawingHost) -> RewrittenSvg {
    let SvgSource { is_inline, size: viewport, depth, .. } = source;
    let pictures = Pictures::new(depth > 0 || document.input_text().contains("filter"), depth);
    let out = RewrittenSvg {
        xml: String::new(),
        notes: Notes::default(),
        pictures,
        inks: FxHashMap::default(),
        overflows: false,
    };
    let mut rewriter = Rewriter {
        out,
        host,
        values: ValueReader { viewport, ..ValueReader::default() },
        is_inline,
        ids: FxHashSet::default(),
        texts: FxHashMap::default(),
    };
    rewriter.element(document.root_element(), viewport, 0);
    RewrittenSvg { inks: rewriter.values.inks.take(), ..rewriter.out }
}

fn href<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let plain = node.attributes().find(|attribute| attribute.name() == "href" && attribute.namespace().is_none());
    plain.map(|attribute| attribute.value()).or(node.attribute((XLINK, "href")))
}

fn is_readable(name: &str, value: &str) -> bool {
    let is_word = name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'-');
    is_word && !name.starts_with('-') && !value.is_empty() && !value.contains([';', '{'])
}

impl Rewriter<'_> {
    /// `reference` is the size of the nearest view box.
    fn element(&mut self, node: Node, reference: Size, depth: usize) {
        let name = node.tag_name().name();
        if node.tag_name().namespace() != Some(SVG)
            || matches!(name, "style" | "script" | "metadata" | "title" | "desc")
        {
            return;
        }
        if depth > DEEPEST {
            return self.host.warn("unsupported-element", format!("elements more than {DEEPEST} deep are not drawn"));
        }
        let style = node.attribute("style").map(Declarations::parse).unwrap_or_default();
        let mut element = RewrittenElement { name, style, replaced: Vec::new(), notes: Vec::new() };
        if depth == 0 {
            self.root(node, &mut element);
        }
        // `usvg` clips an inner viewport only if it has both.
        if name == "svg" && depth > 0 && node.has_attribute("width") != node.has_attribute("height") {
            let missing = if node.has_attribute("width") { "height" } else { "width" };
            element.replaced.push((missing, Some("100%".into())));
        }
        if UNSUPPORTED.contains(&name) {
            self.host.warn("unsupported-element", format!("<{name}> is not drawn; export the image as plain SVG"));
        }
        if node
            .attribute("numOctaves")
            .and_then(|count| count.trim().parse().ok())
            .is_some_and(|count: f32| count > MOST_OCTAVES)
        {
            element.replaced.push(("numOctaves", Some(MOST_OCTAVES.to_string())));
        }
        if name == "text" {
            self.white_space(node, &mut element);
        }
        self.geometry(&mut element);
        self.arcs(node, &mut element);
        self.references(node, &mut element);
        let parent = node.parent_element().map_or("", |parent| parent.tag_name().name());
        let can_be_grouped = matches!(parent, "svg" | "g" | "a" | "switch" | "symbol" | "marker" | "pattern" | "mask");
        self.transform(node, &mut element, reference, can_be_grouped);
        if can_be_grouped {
            self.add_notes(node, &mut element);
        }
        if matches!(name, "image" | "feImage")
            && let Some(url) = href(node).filter(|url| !url.starts_with('#'))
        {
            element.replaced.push(("href", self.out.pictures.add(url, self.host)));
        }

        let groups = element.notes.len();
        for note in std::mem::take(&mut element.notes) {
            let _ = write!(self.out.xml, r#"<g transform="{}""#, self.out.notes.add(note));
            self.attributes(node, &element, |name| CONDITIONS.contains(&name));
            self.out.xml.push('>');
        }
        self.start_tag(node, &element);
        let reference = node.attribute("viewBox").and_then(view_box).map_or(reference, |view| view.size());
        // The content of a `<foreignObject>` is laid out as HTML instead.
        if name != "foreignObject" {
            self.children(node, reference, depth);
        }
        let _ = write!(self.out.xml, "</{}>{}", element.name, "</g>".repeat(groups));
    }

    fn children(&mut self, node: Node, reference: Size, depth: usize) {
        let may_hold_text = !matches!(node.tag_name().name(), "svg" | "g");
        for child in node.children() {
            if child.is_element() {
                self.element(child, reference, depth + 1);
            } else if may_hold_text
                && child.is_text()
                && let Some(text) = child.text()
            {
                let text = self.texts.get(&child.id()).map_or(text, String::as_str);
                let _ = write!(self.out.xml, "{}", Escaped(text));
            }
        }
    }

    fn root(&mut self, node: Node, element: &mut RewrittenElement) {
        let Size { width, height } = self.values.viewport;
        for (name, length) in [("width", width), ("height", height)] {
            element.style.take(name);
            element.replaced.push((name, Some(length.to_f64().to_string())));
        }
        // SVG 2 §8.6.
        let mut numbers =
            node.attribute("viewBox").into_iter().flat_map(svgtypes::NumberListParser::from).flatten().skip(2);
        if numbers.any(|side| side == 0.0) {
            element.style.0.push(("display".into(), "none"));
        }
        element.replaced.push(("xmlns", Some(SVG.into())));
        if self.is_inline {
            self.out.overflows = element.style.take("overflow").or(node.attribute("overflow")) == Some("visible");
            element.style.0.retain(|(name, value)| {
                !PROPERTIES_OF_THE_BOX.contains(&&**name) || *name == "filter" && value.contains("url(")
            });
        } else if let Some(background) = element.style.take("background") {
            element.style.0.insert(0, ("background-color".into(), background));
        }
    }

    fn white_space(&mut self, node: Node, element: &mut RewrittenElement) {
        let is_preserved = matches!(element.style.take("white-space"), Some("pre" | "pre-wrap" | "break-spaces"));
        if let Some(texts) = if is_preserved { Some(FxHashMap::default()) } else { super::spaces::collapsed(node) } {
            self.texts = texts;
            element.replaced.extend([("space", None), ("xml:space", Some("preserve".into()))]);
        }
    }

    fn geometry(&self, element: &mut RewrittenElement) {
        if element.style.0.is_empty() || matches!(element.name, "text" | "tspan" | "svg" | "use") {
            return;
        }
        for name in GEOMETRY {
            if let Some(value) = element.style.take(name).filter(|value| *value != "auto") {
                element.replaced.push((name, Some(self.values.plain(value).into_owned())));
            }
        }
        if let Some(data) = element.style.take("d").and_then(|value| value.split(['"', '\'']).nth(1)) {
            element.replaced.push(("d", Some(data.into())));
        }
    }

    fn arcs(&self, node: Node, element: &mut RewrittenElement) {
        for name in ["r", "rx", "ry", "d"] {
            let declared =
                element.replaced.iter().find(|(own, _)| *own == name).and_then(|(_, value)| value.as_deref());
            let Some(value) = declared.or(node.attribute(name)) else { continue };
            if name == "d" && arcs::has_huge_arc(value) {
                self.host.warn("unsupported-element", "a path with an arc is too large, so it is not drawn".into());
                element.replaced.retain(|(own, _)| *own != name);
                element.replaced.push((name, None));
            } else if let Some(radius) = arcs::smaller_radius(value) {
                element.replaced.insert(0, (name, Some(radius)));
            }
        }
    }

    /// Leaves each id to its first element, and turns the properties that may refer to one into attributes.
    fn references(&mut self, node: Node, element: &mut RewrittenElement) {
        if node.attribute("id").is_some_and(|id| !self.ids.insert(id.into())) {
            element.replaced.push(("id", None));
        }
        let markers = element.style.take("marker");
        for name in INHERITED.into_iter().chain(NOT_INHERITED) {
            let shorthand = if name.starts_with("marker") { markers } else { None };
            let value = match element.style.take(name).or(shorthand) {
                None => continue,
                Some("" | "unset") if INHERITED.contains(&name) => "inherit".into(),
                Some(value) => self.values.plain(value).into_owned(),
            };
            element.replaced.push((name, Some(value)));
        }
    }

    /// CSS Transforms 1 §4 to §6.
    fn transform(&self, node: Node, element: &mut RewrittenElement, reference: Size, can_be_grouped: bool) {
        let of_own_box = matches!(
            element.style.take("transform-box"),
            Some("fill-box" | "stroke-box" | "content-box" | "border-box")
        );
        let mut steps = Vec::new();
        for (name, id) in
            [("translate", LonghandId::Translate), ("rotate", LonghandId::Rotate), ("scale", LonghandId::Scale)]
        {
            if let Some(Longhand::Translate(step) | Longhand::Rotate(step) | Longhand::Scale(step)) =
                element.style.take(name).and_then(|value| self.values.longhand(id, value))
            {
                steps.extend(step);
            }
        }
        let declared = element.style.take("transform");
        if declared.is_none() && steps.is_empty() && !of_own_box {
            return;
        }
        match declared.and_then(|value| self.values.longhand(LonghandId::Transform, value)) {
            Some(Longhand::Transform(list)) => steps.extend(list.iter().cloned()),
            _ => {
                let written =
                    declared.into_iter().chain(node.attribute("transform")).find_map(|text| text.parse().ok());
                steps.extend(
                    written
                        .map(|svgtypes::Transform { a, b, c, d, e, f }| style::Transform::Matrix([a, b, c, d, e, f])),
                );
            }
        }
        if of_own_box && can_be_grouped {
            let origin = element.style.take("transform-origin").or(node.attribute("transform-origin"));
            let origin = match origin.and_then(|value| self.values.longhand(LonghandId::TransformOrigin, value)) {
                Some(Longhand::TransformOrigin(origin)) => origin,
                _ => Pair::ZERO,
            };
            element.replaced.extend([("transform", None), ("transform-origin", None)]);
            return element.notes.push(Note::BoxTransform { steps, origin });
        }
        let t = transform_matrix(&steps, reference, Point::ZERO);
        element
            .replaced
            .push(("transform", Some(format!("matrix({} {} {} {} {} {})", t.sx, t.ky, t.kx, t.sy, t.tx, t.ty))));
    }

    fn add_notes(&self, node: Node, element: &mut RewrittenElement) {
        match element.name {
            "a" => element.notes.extend(href(node).map(|url| Note::Link(url.into()))),
            "text" => {
                let mut links = node.descendants().filter(|inner| inner.has_tag_name("a")).filter_map(href);
                if let (Some(url), None) = (links.next(), links.next()) {
                    element.notes.push(Note::Link(url.into()));
                }
            }
            "foreignObject" => {
                let Some(index) = node.attribute(NODE_ATTRIBUTE).and_then(|index| index.parse().ok()) else { return };
                let overflow = element.style.take("overflow").or(node.attribute("overflow"));
                element
                    .notes
                    .push(Note::Object { node: index, overflows: matches!(overflow, Some("visible" | "auto")) });
                element.name = "rect";
                element.replaced.splice(..0, ["fill", "stroke"].map(|name| (name, Some("none".into()))));
                if node.attribute("requiredExtensions") == Some(XHTML) {
                    element.replaced.push(("requiredExtensions", None));
                }
            }
            "path" | "line" | "polyline" | "polygon" | "rect" | "circle" | "ellipse" | "use" => {
                let effect = element.style.take("vector-effect").or(node.attribute("vector-effect"));
                let path_length = node.attribute("pathLength").and_then(|length| length.trim().parse().ok());
                let note = StrokeNote {
                    is_non_scaling: effect == Some("non-scaling-stroke"),
                    path_length: path_length.filter(|&length: &f32| length > 0.0),
                };
                element.notes.extend((note != StrokeNote::default()).then_some(Note::Stroke(note)));
            }
            _ => {}
        }
    }

    fn start_tag(&mut self, node: Node, element: &RewrittenElement) {
        let _ = write!(self.out.xml, "<{}", element.name);
        self.attributes(node, element, |name| name != "style" && name != "class");
        let xml = &mut self.out.xml;
        for (index, (name, value)) in element.replaced.iter().enumerate() {
            if let Some(value) = value
                && !element.replaced[..index].iter().any(|(earlier, _)| earlier == name)
            {
                let _ = write!(xml, r#" {name}="{}""#, Escaped(value));
            }
        }
        if !element.style.0.is_empty() {
            xml.push_str(r#" style=""#);
            // usvg gives up on the rest of a style at a declaration that it cannot read.
            for (name, value) in element.style.0.iter().filter(|(name, value)| is_readable(name, value)) {
                let value = if *value == "unset" { "inherit".into() } else { self.values.plain(value) };
                let _ = write!(xml, "{}:{};", Escaped(name), Escaped(&value));
            }
            xml.push('"');
        }
        xml.push('>');
    }

    /// Writes the element's own attributes that are wanted and not replaced.
    fn attributes(&mut self, node: Node, element: &RewrittenElement, is_wanted: impl Fn(&str) -> bool) {
        for attribute in node.attributes() {
            let name = attribute.name();
            let value = attribute.value();
            let prefix = match attribute.namespace() {
                // Neither is an attribute of SVG 2.
                None if matches!(name, "marker" | "requiredFeatures") => continue,
                None => "",
                Some(XLINK) if name == "href" && href(node).is_some_and(|own| std::ptr::eq(own, value)) => "",
                Some(XML) if name == "space" => "xml:",
                Some(_) => continue,
            };
            if is_wanted(name) && !element.replaced.iter().any(|(replaced, _)| *replaced == name) {
                let value = if VERBATIM.contains(&name) { value.into() } else { self.values.plain(value) };
                let _ = write!(self.out.xml, r#" {prefix}{name}="{}""#, Escaped(&value));
            }
        }
    }
}
