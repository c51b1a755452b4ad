//! What the references of an SVG document add up to. `usvg` follows them with no regard for long cycles, or for
//! patterns of patterns that multiply, so they are followed here first, each once.

use roxmltree::{Document, Node, NodeId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::image::SvgEdits;

/// Each shape draws what these name, whichever of its ancestors states them.
pub const INHERITED: [&str; 5] = ["fill", "stroke", "marker-start", "marker-mid", "marker-end"];
/// Only the element that states these draws what they name.
pub const NOT_INHERITED: [&str; 3] = ["clip-path", "mask", "filter"];
/// They are drawn only where something refers to them.
const DEFINITIONS: [&str; 9] =
    ["defs", "symbol", "pattern", "marker", "mask", "clipPath", "filter", "linearGradient", "radialGradient"];
/// A long path counts as several elements.
const BYTES_PER_ELEMENT: u64 = 100;
/// Of elements and references together. `usvg` recurses as deep.
pub const DEEPEST: usize = 1000;

/// What drawing an element once comes to.
#[derive(Clone, Copy, Default)]
pub struct DrawingCost {
    pub elements: u64,
    pub depth: usize,
    /// For each of [`INHERITED`], how often what the element inherits is drawn.
    inheriting: [u64; INHERITED.len()],
}

impl DrawingCost {
    /// Adds a child, or what a `<use>` shows.
    fn add(&mut self, inner: DrawingCost) {
        self.add_copies(inner, 1);
        self.inheriting = std::array::from_fn(|index| self.inheriting[index].saturating_add(inner.inheriting[index]));
    }

    fn add_copies(&mut self, definition: DrawingCost, count: u64) {
        self.elements = self.elements.saturating_add(definition.elements.saturating_mul(count));
        self.depth = self.depth.max(definition.depth + 1);
    }
}

pub struct ReferenceSurvey {
    pub extent: DrawingCost,
    /// They remove the reference that closes each cycle.
    pub cuts: SvgEdits,
    /// An id on a cycle.
    pub circular: Option<String>,
    /// An id that a `<use>` asks for in vain.
    pub missing: Option<String>,
}

/// `document` is as [`rewrite`](super::dialect::rewrite) leaves it: its ids are unique, and its references attributes.
pub fn survey(document: &Document) -> ReferenceSurvey {
    let mut walk = Walk {
        ids: document.descendants().filter_map(|node| Some((node.attribute("id")?, node))).collect(),
        extents: FxHashMap::default(),
        definitions: FxHashMap::default(),
        referrers: Vec::new(),
        cut: FxHashSet::default(),
        depth: 0,
        survey: ReferenceSurvey {
            extent: DrawingCost::default(),
            cuts: SvgEdits::default(),
            circular: None,
            missing: None,
        },
    };
    walk.survey.extent = walk.element(document.root_element());
    // `usvg` expands every `<use>`, also those that are never drawn.
    for node in document.descendants().filter(|node| node.has_tag_name("use")) {
        walk.survey.extent.depth = walk.survey.extent.depth.max(walk.element(node).depth);
    }
    walk.survey
}

struct Walk<'a, 'i> {
    ids: FxHashMap<&'a str, Node<'a, 'i>>,
    extents: FxHashMap<NodeId, DrawingCost>,
    /// With what they inherit from their own ancestors.
    definitions: FxHashMap<NodeId, DrawingCost>,
    /// The elements whose references are being followed.
    referrers: Vec<Node<'a, 'i>>,
    cut: FxHashSet<(NodeId, &'static str)>,
    depth: usize,
    survey: ReferenceSurvey,
}

/// The ids in a property's value.
fn urls(value: &str) -> impl Iterator<Item = &str> {
    value.split("url(").skip(1).filter_map(|rest| {
        let rest = rest.trim_start();
        let id = match rest.strip_prefix(['"', '\'']) {
            Some(quoted) => quoted.split(&rest[..1]).next()?.trim(),
            None => rest.split([')', ' ']).next()?,
        };
        id.strip_prefix('#')
    })
}

fn own_extent(node: Node) -> DrawingCost {
    let data = node.attribute("d").or(node.attribute("points")).map_or(0, str::len) as u64;
    let letters = node.children().filter(Node::is_text).filter_map(|child| child.text()).map(|text| text.trim().len());
    let inheriting = match node.tag_name().name() {
        // A vertex takes four bytes or more, but for the rare `h1v1`.
        "path" | "polyline" | "polygon" => [1, 1, 1, data / 4 + 1, 1],
        "line" | "rect" | "circle" | "ellipse" => [1, 1, 1, 4, 1],
        "text" | "tspan" | "textPath" | "tref" | "a" | "use" => [1, 1, 0, 0, 0],
        _ => [0; 5],
    };
    DrawingCost { elements: 1 + data / BYTES_PER_ELEMENT + letters.sum::<usize>() as u64, depth: 1, inheriting }
}

/// The value of a property that is not inherited, which may still say `inherit`.
fn stated<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.ancestors().map_while(|node| node.attribute(name)).find(|&value| value != "inherit")
}

impl<'a, 'i> Walk<'a, 'i> {
    fn element(&mut self, node: Node<'a, 'i>) -> DrawingCost {
        if let Some(&known) = self.extents.get(&node.id()) {
            return known;
        }
        if self.depth > DEEPEST {
            return DrawingCost { depth: self.depth, ..DrawingCost::default() };
        }
        self.depth += 1;
        let mut extent = own_extent(node);
        for child in
            node.children().filter(|child| child.is_element() && !DEFINITIONS.contains(&child.tag_name().name()))
        {
            extent.add(self.element(child));
        }
        self.add_href(node, &mut extent);
        self.add_inherited(node, node, &mut extent);
        for name in NOT_INHERITED {
            for id in stated(node, name).into_iter().flat_map(urls) {
                extent.add_copies(self.follow(node, name, id, Self::definition), 1);
            }
        }
        self.depth -= 1;
        // Nothing can refer to a shape that has no id, so it is met only once.
        if node.has_children() || node.has_attribute("id") || node.has_attribute("href") {
            self.extents.insert(node.id(), extent);
        }
        extent
    }

    fn add_href(&mut self, node: Node<'a, 'i>, extent: &mut DrawingCost) {
        let Some(id) = node.attribute("href").and_then(|href| href.trim().strip_prefix('#')) else { return };
        match node.tag_name().name() {
            "a" => {}
            "use" if !self.ids.contains_key(id) => self.survey.missing = Some(id.into()),
            "use" => extent.add(self.follow(node, "href", id, Self::element)),
            _ => extent.add_copies(self.follow(node, "href", id, Self::definition), 1),
        }
    }

    /// Counts the properties that `holder` states, for the shapes of `node` that have not been given them yet.
    fn add_inherited(&mut self, node: Node<'a, 'i>, holder: Node<'a, 'i>, extent: &mut DrawingCost) {
        for (index, name) in INHERITED.into_iter().enumerate() {
            let value = match holder.attribute(name) {
                None | Some("inherit" | "context-fill" | "context-stroke") => continue,
                Some(value) => value,
            };
            let count = std::mem::take(&mut extent.inheriting[index]);
            if count > 0
                && let Some(id) = urls(value).next()
            {
                extent.add_copies(self.follow(node, name, id, Self::definition), count);
            }
        }
    }

    /// A pattern, a mask or the like. It inherits from its own ancestors, and not from what uses it.
    fn definition(&mut self, node: Node<'a, 'i>) -> DrawingCost {
        if let Some(&known) = self.definitions.get(&node.id()) {
            return known;
        }
        let mut extent = self.element(node);
        self.depth += 1;
        if self.depth <= DEEPEST {
            node.ancestors().skip(1).for_each(|ancestor| self.add_inherited(node, ancestor, &mut extent));
        }
        self.depth -= 1;
        self.definitions.insert(node.id(), extent);
        extent
    }

    /// Measures what `from` refers to by the attribute `name`, unless that leads back to it.
    fn follow(
        &mut self,
        from: Node<'a, 'i>,
        name: &'static str,
        id: &str,
        measure: fn(&mut Self, Node<'a, 'i>) -> DrawingCost,
    ) -> DrawingCost {
        let Some(&target) = self.ids.get(id) else { return DrawingCost::default() };
        self.referrers.push(from);
        let range = target.range();
        let extent = if self.referrers.iter().any(|referrer| range.contains(&referrer.range().start)) {
            self.survey.circular.get_or_insert_with(|| id.into());
            self.cut(from, name);
            // If two masks refer to each other, both references are ignored.
            if from.has_tag_name("mask") && self.referrers.contains(&target) {
                self.cut(target, name);
            }
            DrawingCost::default()
        } else {
            measure(self, target)
        };
        self.referrers.pop();
        extent
    }

    fn cut(&mut self, node: Node, name: &'static str) {
        if !self.cut.insert((node.id(), name)) {
            return;
        }
        let none = if name == "href" { String::new() } else { format!(r#" {name}="none" "#) };
        match node.attribute_node(name) {
            Some(attribute) => self.survey.cuts.replace(attribute.range(), none),
            None => self.survey.cuts.insert(node.range().start + 1 + node.tag_name().name().len(), none),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn surveyed(content: &str) -> (u64, String) {
        let xml = format!("<svg>{content}</svg>");
        let ReferenceSurvey { extent, cuts, .. } = survey(&Document::parse(&xml).unwrap());
        (extent.elements, cuts.apply(&xml))
    }

    #[test]
    fn a_pattern_counts_for_each_shape_that_inherits_it() {
        let xml = r##"<pattern id="p"><rect/><rect/></pattern><g fill="url(#p)"><rect/><rect/><rect fill="red"/></g>"##;
        assert_eq!(surveyed(xml).0, 5 + 2 * 3);
    }

    #[test]
    fn a_cycle_is_cut_where_it_closes() {
        let masks = [("a", "b"), ("b", "c"), ("c", "a")]
            .map(|(own, next)| format!(r##"<mask id="{own}"><rect mask="url(#{next})"/></mask>"##));
        let (_, xml) = surveyed(&format!(r##"{}<rect mask="url(#a)"/>"##, masks.concat()));
        assert!(xml.contains(r#"<mask id="c"><rect  mask="none" />"#) && xml.matches("none").count() == 1, "{xml}");
    }

    #[test]
    fn a_pattern_does_not_inherit_itself() {
        let (_, xml) = surveyed(r##"<g fill="url(#p)"><pattern id="p"><rect/></pattern><rect/></g>"##);
        assert!(xml.contains(r##"<g fill="url(#p)"><pattern fill="none" "##), "{xml}");
        let (_, xml) = surveyed(r##"<g fill="url(#p)"><pattern id="p"><rect fill="red"/></pattern><rect/></g>"##);
        assert!(!xml.contains("none"), "{xml}");
    }
}
