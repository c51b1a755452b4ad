//! An `<svg>` as an XML document of its own, with what the style sheets and variables say written into it.

use std::fmt::Write;

use html5ever::ns;
use rustc_hash::FxHashSet;
use selectors::context::SelectorCaches;

use super::cascade::{Applicable, Cascade};
use super::element::{StyledElement, context};
use super::sheets::{CascadeOrigin, SheetPlace};
use super::variables::{Resolver, Variables};
use super::{ComputedStyle, Styles, index};
use crate::css::declaration::{DeclarationBlock, DeclarationTarget};
use crate::dom::{Attribute, Dom, Element, NodeId};
use crate::markup::Escaped;

/// Gives a `<foreignObject>` the index of its node, by which it is laid out later.
pub const NODE_ATTRIBUTE: &str = "data-reglet-node";

/// A `<use>` that sets variables gets its own copy of what it shows, and that may hold more of them.
const MOST_COPIES_DEEP: usize = 4;
const MOST_BYTES_WITH_COPIES: usize = 64 << 20;

struct SvgStyleWriter<'a> {
    styles: &'a Styles,
    dom: &'a Dom,
    caches: SelectorCaches,
    xml: String,
    /// Those of the root.
    outermost: Variables,
    /// How many values have had a variable so far.
    substitutions: usize,
    /// Elements that were found to have none.
    constant: FxHashSet<NodeId>,
    copies_deep: usize,
}

#[derive(Clone, Copy)]
enum SvgRole<'a> {
    /// An `<svg>` of the page, with the declarations that it inherits. Its own box heeds its rules.
    Box(&'a str),
    FileRoot,
    Inner,
    /// The copy for one `<use>`, under another id.
    Copy(&'a str),
}

impl Styles {
    fn svg_writer<'a>(&'a self, dom: &'a Dom, outermost: &Variables) -> SvgStyleWriter<'a> {
        SvgStyleWriter {
            styles: self,
            dom,
            caches: SelectorCaches::default(),
            xml: String::new(),
            outermost: outermost.clone(),
            substitutions: 0,
            constant: FxHashSet::default(),
            copies_deep: 0,
        }
    }

    /// `style` is that of the `<svg>` itself.
    pub fn svg_source(&self, dom: &Dom, node: NodeId, style: &ComputedStyle) -> String {
        let paints = [("fill", style.fill()), ("stroke", style.stroke()), ("stroke-width", style.stroke_width())];
        let mut inherited: String =
            paints.into_iter().filter_map(|(name, value)| Some(format!("{name}:{};", value.as_ref()?))).collect();
        if dom.attr(node, "color").is_none() {
            inherited.extend(style.color().inks_css().map(|color| format!("color:{color};")));
        }
        if dom.descendants(node).any(|node| dom.element(node).is_some_and(|element| element.name() == "text")) {
            let font = [
                ("font-family", format!("'{}'", style.font().primary().family().replace(['\'', '\\'], ""))),
                ("font-size", style.font_size().to_string()),
                ("font-weight", style.font_weight().to_string()),
                ("font-style", format!("{:?}", style.font_style()).to_lowercase()),
            ];
            let unstated = font.iter().filter(|(name, _)| dom.attr(node, name).is_none());
            inherited.extend(unstated.map(|(name, value)| format!("{name}:{value};")));
        }
        let mut writer = self.svg_writer(dom, &style.variables);
        writer.node(node, SvgRole::Box(&inherited), &style.variables);
        writer.xml
    }

    /// An `<svg>` that holds the page's SVG element with this id, for the box of this `style` to use.
    pub fn svg_definition(&self, dom: &Dom, id: &str, style: &ComputedStyle) -> Option<String> {
        let node = dom.by_id(id).filter(|&node| dom.element(node).is_some_and(Element::in_svg_namespace))?;
        let mut writer = self.svg_writer(dom, &style.variables);
        writer.node(node, SvgRole::Inner, &style.variables);
        Some(format!(r#"<svg xmlns="{}" xmlns:xlink="{}">{}</svg>"#, &*ns!(svg), &*ns!(xlink), writer.xml))
    }

    /// `dom` is an SVG file, and these are its styles.
    pub fn svg_file_source(&self, dom: &Dom) -> String {
        let mut writer = self.svg_writer(dom, &Variables::default());
        writer.node(dom.root(), SvgRole::FileRoot, &Variables::default());
        writer.xml
    }
}

fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'))
}

/// Whether a property that boxes have also means something to an SVG element.
fn applies(name: &str, role: SvgRole) -> bool {
    const SHARED: [&str; 21] = [
        "white-space",
        "fill",
        "stroke",
        "stroke-width",
        "color",
        "opacity",
        "display",
        "visibility",
        "letter-spacing",
        "word-spacing",
        "translate",
        "rotate",
        "scale",
        "filter",
        "clip-path",
        "mask",
        "mix-blend-mode",
        "isolation",
        "writing-mode",
        "image-rendering",
        "overflow",
    ];
    match role {
        SvgRole::Box(_) => false,
        SvgRole::FileRoot if matches!(name, "background" | "background-color") => true,
        SvgRole::Inner if matches!(name, "width" | "height") => true,
        _ => {
            ["font", "text-decoration", "transform"].iter().any(|stem| name.starts_with(stem)) || SHARED.contains(&name)
        }
    }
}

/// The root is clipped unless it says otherwise, so only a rule that changes that is written.
fn overrides_clip(overflow: &str, style: &str) -> bool {
    overflow.trim() == "visible" || style.contains("overflow:")
}

impl SvgStyleWriter<'_> {
    fn node(&mut self, node: NodeId, role: SvgRole, inherited: &Variables) {
        let styles = self.styles;
        let dom = self.dom;
        let Some(subject) = StyledElement::new(dom, node).filter(|subject| {
            matches!(subject.element.namespace, ns!(svg) | ns!(html)) && is_name(subject.element.name())
        }) else {
            let _ = write!(self.xml, "{}", Escaped(dom.text(node).unwrap_or_default()));
            return;
        };
        let element = subject.element;
        let mut matched = Vec::new();
        let environment = &styles.environment;
        let context = &mut context(dom, &mut self.caches);
        styles.index.matching(subject, &index::hashes(element), None, context, &mut matched);
        let proximities = styles.match_scoped(subject, &mut matched, 0, context);
        let around = || dom.ancestors(node).skip(1).find_map(|node| styles.get(node)).unwrap_or(&environment.initial);
        matched.retain(|&id| !styles.index.candidates[id as usize].is_queried || styles.queries_hold(id, around()));
        let mut blocks = styles.blocks(&matched, &proximities, None);
        blocks.retain(|block| block.place.origin == CascadeOrigin::Author);
        let source = element.attr("style").unwrap_or_default();
        let own = source.contains("--").then(|| {
            let place = SheetPlace {
                origin: CascadeOrigin::Author,
                base: environment.resources.base().clone(),
                start: dom.location(node),
                is_attribute: true,
            };
            (DeclarationBlock::parse(&mut cssparser::Parser::new(source), environment.mode), place)
        });
        blocks.extend(own.iter().map(|(block, place)| Applicable {
            proximity: None,
            block,
            source,
            selector: None,
            place,
            layer: 0,
            specificity: 0,
        }));
        let cascade = Cascade::new(&blocks);
        let specified = if matches!(role, SvgRole::Box(_)) { Default::default() } else { cascade.custom_properties() };
        let resolver = Resolver::new(specified, inherited, &environment.registered, &environment.limits);
        let mut resolve = |text: &str| {
            if !text.contains("var(") {
                return text.to_owned();
            }
            self.substitutions += 1;
            resolver.substitute(text).unwrap_or_default().trim().to_owned()
        };

        let mut style = if let SvgRole::Box(inherited) = role { inherited.to_owned() } else { String::new() };
        for ranked in cascade.0.iter().rev().filter(|ranked| !ranked.from.place.is_attribute) {
            let name = match &ranked.declaration.name {
                DeclarationTarget::Custom(name) if !name.starts_with("--") => &**name,
                DeclarationTarget::Property(property) if applies(&property.name, role) => &property.name,
                DeclarationTarget::Property(property)
                    if property.name == "overflow" && overrides_clip(ranked.text(), &style) =>
                {
                    "overflow"
                }
                _ => continue,
            };
            let weight = if ranked.declaration.is_important { "!important" } else { "" };
            let _ = write!(style, "{name}:{}{weight};", resolve(ranked.text()).trim());
        }
        style.extend(source.split_inclusive(';').map(&mut resolve));
        let mut attributes = Vec::with_capacity(element.attributes.len() + 1);
        if matches!(role, SvgRole::Box(_) | SvgRole::FileRoot) {
            attributes.extend([("", "xmlns", ns!(svg).to_string()), ("xmlns:", "xlink", ns!(xlink).to_string())]);
        }
        attributes.extend((!style.is_empty()).then_some(("", "style", style)));
        attributes.extend(element.is_foreign_object().then(|| ("", NODE_ATTRIBUTE, node.index().to_string())));
        for Attribute { namespace, name, value } in
            element.attributes.iter().filter(|attribute| is_name(&attribute.name))
        {
            attributes.extend(match (namespace, &**name, role) {
                (_, "xmlns" | "style" | NODE_ATTRIBUTE, _) => None,
                (&ns!(), "id", SvgRole::Copy(id)) => Some(("", "id", id.to_owned())),
                (&ns!(), name, _) => Some(("", name, resolve(value))),
                (&ns!(xlink), name, _) => Some(("xlink:", name, value.to_string())),
                (&ns!(xml), name, _) => Some(("xml:", name, value.to_string())),
                _ => None,
            });
        }
        let variables = resolver.finish(&self.styles.environment.substituted).unwrap_or_default();
        if matches!(role, SvgRole::FileRoot) {
            self.outermost = variables.clone();
        }
        if element.name() == "use"
            && let Some((_, _, href)) = attributes.iter_mut().find(|(_, name, _)| *name == "href")
        {
            self.copy_for_use(href, &variables);
        }

        let _ = write!(self.xml, "<{}", element.name());
        for (prefix, name, value) in &attributes {
            let _ = write!(self.xml, r#" {prefix}{name}="{}""#, Escaped(value));
        }
        self.xml.push('>');
        dom.children(node).for_each(|child| self.node(child, SvgRole::Inner, &variables));
        let _ = write!(self.xml, "</{}>", element.name());
    }

    /// What a `<use>` shows inherits its variables (SVG 2 §5.6.3). If that matters, `href` is turned to a copy.
    fn copy_for_use(&mut self, href: &mut String, variables: &Variables) {
        let Some(target) = href.strip_prefix('#').and_then(|id| self.dom.by_id(id)) else { return };
        let is_exhausted = self.copies_deep >= MOST_COPIES_DEEP || self.xml.len() > MOST_BYTES_WITH_COPIES;
        if variables.is_same(&self.outermost) || self.constant.contains(&target) || is_exhausted {
            return;
        }
        let start = self.xml.len();
        let substitutions = self.substitutions;
        let id = format!("{}-{start}", &href[1..]);
        self.xml.push_str("<defs>");
        self.copies_deep += 1;
        self.node(target, SvgRole::Copy(&id), variables);
        self.copies_deep -= 1;
        self.xml.push_str("</defs>");
        if self.substitutions == substitutions {
            self.constant.insert(target);
            return self.xml.truncate(start);
        }
        *href = format!("#{id}");
    }
}
