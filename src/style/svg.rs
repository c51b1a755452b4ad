//! An inline `<svg>` as an XML document of its own, with what the document's sheets and variables say written into it.

use std::fmt::Write;

use html5ever::ns;
use selectors::context::SelectorCaches;

use super::cascade::Cascade;
use super::element::{Subject, context};
use super::sheets::Origin;
use super::variables::{Resolver, Variables};
use super::{ComputedStyle, Styles, index};
use crate::css::declaration::Target;
use crate::css::ignored::is_svg_property;
use crate::dom::{Attribute, Dom, NodeId};
use crate::markup::Escaped;

struct Writer<'a> {
    styles: &'a Styles,
    dom: &'a Dom,
    caches: SelectorCaches,
    xml: String,
}

impl Styles {
    /// `style` is that of the `<svg>` itself.
    pub fn svg_source(&self, dom: &Dom, node: NodeId, style: &ComputedStyle) -> String {
        let paints = [("fill", style.fill()), ("stroke", style.stroke()), ("stroke-width", style.stroke_width())];
        let mut inherited: String =
            paints.into_iter().filter_map(|(name, value)| Some(format!("{name}:{};", value.as_ref()?))).collect();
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
        let mut writer = Writer { styles: self, dom, caches: SelectorCaches::default(), xml: String::new() };
        writer.node(node, Some(&inherited), &style.variables);
        writer.xml
    }
}

fn is_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '_'))
}

/// The root's own box heeds these already.
fn is_for_inside(name: &str) -> bool {
    name.starts_with("font")
        || name.starts_with("text-decoration")
        || ["fill", "stroke", "stroke-width", "color", "opacity", "display", "visibility", "letter-spacing"]
            .contains(&name)
}

impl Writer<'_> {
    /// The root has `inherited` declarations.
    fn node(&mut self, node: NodeId, inherited: Option<&str>, variables: &Variables) {
        let (styles, dom) = (self.styles, self.dom);
        let Some(subject) = Subject::new(dom, node).filter(|subject| {
            matches!(subject.element.namespace, ns!(svg) | ns!(html)) && is_name(subject.element.name())
        }) else {
            return self.xml.push_str(&Escaped(dom.text(node).unwrap_or_default()).to_string());
        };
        let (element, mut matched) = (subject.element, Vec::new());
        styles.index.matching(
            subject,
            &index::hashes(element),
            None,
            &mut context(dom, &mut self.caches),
            &mut matched,
        );
        let mut blocks = styles.blocks(&matched, None);
        blocks.retain(|block| block.place.origin == Origin::Author);
        let cascade = Cascade::new(&blocks);
        let own_variables = if inherited.is_some() { Default::default() } else { cascade.custom_properties() };
        let resolver =
            Resolver::new(own_variables, variables, &styles.environment.registered, &styles.environment.limits);
        let resolve = |text: &str| {
            if text.contains("var(") {
                resolver.substitute(text).unwrap_or_default().trim().to_owned()
            } else {
                text.into()
            }
        };

        let mut style = inherited.unwrap_or_default().to_owned();
        for ranked in cascade.0.iter().rev() {
            let name = match &ranked.declaration.name {
                Target::Custom(name) => Some(&**name).filter(|name| is_svg_property(name)),
                Target::Property(property) => {
                    Some(&*property.name).filter(|name| inherited.is_none() && is_for_inside(name))
                }
            };
            style.extend(name.map(|name| format!("{name}:{};", resolve(ranked.text()).trim())));
        }
        style.extend(element.attr("style").unwrap_or_default().split_inclusive(';').map(resolve));

        let _ = write!(self.xml, "<{}", element.name());
        let mut attribute =
            |prefix: &str, name: &str, value: &str| self.xml += &format!(" {prefix}{name}=\"{}\"", Escaped(value));
        if inherited.is_some() {
            attribute("", "xmlns", &ns!(svg));
            attribute("xmlns:", "xlink", &ns!(xlink));
        }
        if !style.is_empty() {
            attribute("", "style", &style);
        }
        for Attribute { namespace, name, value } in
            element.attributes.iter().filter(|attribute| is_name(&attribute.name))
        {
            match (namespace, &**name) {
                (_, "xmlns" | "style") => {}
                (&ns!(), _) => attribute("", name, &resolve(value)),
                (&ns!(xlink), _) => attribute("xlink:", name, value),
                (&ns!(xml), _) => attribute("xml:", name, value),
                _ => {}
            }
        }
        self.xml.push('>');
        let variables = resolver.finish().unwrap_or_default();
        dom.children(node).for_each(|child| self.node(child, None, &variables));
        let _ = write!(self.xml, "</{}>", element.name());
    }
}
