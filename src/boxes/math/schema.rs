//! Which layout each MathML element asks for, from its name, its attributes and its children.

use super::dictionary::OperatorForm;
use super::length::{Adjustment, length};
use super::{Math, MathOperator, MathSchema, Padding, Scripts, Strikes, UnderOver, flag};
use crate::boxes::BoxId;
use crate::boxes::builder::BoxBuilder;
use crate::dom::Element;
use crate::fragment::Source;
use crate::geom::Px;
use crate::style::{Display, LengthPercentage, Style};

/// Elements that only group their children, or that are empty.
const GROUPS: [&str; 11] = [
    "math",
    "mrow",
    "mstyle",
    "merror",
    "mphantom",
    "semantics",
    "maction",
    "none",
    "mprescripts",
    "maligngroup",
    "malignmark",
];

/// The notations of `<menclose>` that its style draws.
const BORDERS: [&str; 10] =
    ["box", "roundedbox", "circle", "actuarial", "madruwb", "longdiv", "left", "right", "top", "bottom"];

impl BoxBuilder<'_> {
    pub(super) fn schema(
        &mut self,
        source: Source,
        style: &Style,
        element: &Element,
        children: &mut Vec<BoxId>,
    ) -> MathSchema {
        let size = |name| length(element.attr(name)?, style);
        let adjustment = |name| Adjustment::parse(element.attr(name)?, style);
        let scripts = |base, pair| MathSchema::Scripts(Scripts { base, before: Vec::new(), after: vec![pair] });
        match (element.name(), &children[..]) {
            (name, _) if GROUPS.contains(&name) => MathSchema::Row,
            ("mspace", []) => {
                let [width, height, depth] =
                    ["width", "height", "depth"].map(|name| size(name).map_or(Px::ZERO, |size| size.resolve(Px::ZERO)));
                MathSchema::Space { width, height, depth }
            }
            ("mfrac", [_, _]) => MathSchema::Fraction(match element.attr("linethickness") {
                Some("thin") => Some(LengthPercentage::Percentage(0.5)),
                Some("thick") => Some(LengthPercentage::Percentage(2.0)),
                _ => size("linethickness"),
            }),
            ("msqrt", _) => MathSchema::SquareRoot,
            ("mroot", [_, _]) => MathSchema::Root,
            ("msub", &[base, sub]) => scripts(base, [Some(sub), None]),
            ("msup", &[base, sup]) => scripts(base, [None, Some(sup)]),
            ("msubsup", &[base, sub, sup]) => scripts(base, [Some(sub), Some(sup)]),
            ("mmultiscripts", _) if let Some(scripts) = self.multiscripts(children) => MathSchema::Scripts(scripts),
            ("munder", &[base, under]) => self.under_over(element, base, Some(under), None),
            ("mover", &[base, over]) => self.under_over(element, base, None, Some(over)),
            ("munderover", &[base, under, over]) => self.under_over(element, base, Some(under), Some(over)),
            ("mpadded", _) => MathSchema::Padded(Box::new(Padding {
                width: adjustment("width"),
                height: adjustment("height"),
                depth: adjustment("depth"),
                lspace: adjustment("lspace"),
                voffset: adjustment("voffset"),
            })),
            ("menclose", _) => self.enclosure(source, element.attr("notation").unwrap_or_default()),
            ("mfenced", _) => {
                *children = self.fenced(source, style, element, children);
                MathSchema::Row
            }
            (name, _) => {
                let message = format!(
                    "<{name}> is not supported in a formula, or not with {} children, so they are set in a row",
                    children.len()
                );
                self.warn_of_formula(source, message);
                MathSchema::Row
            }
        }
    }

    fn multiscripts(&self, children: &[BoxId]) -> Option<Scripts> {
        let (&base, scripts) = children.split_first()?;
        let divides = |&id: &BoxId| {
            self.sources.dom.element(self.tree[id].source.node).is_some_and(|own| own.name() == "mprescripts")
        };
        let pairs = |scripts: &[BoxId]| {
            let (pairs, []) = scripts.as_chunks::<2>() else { return None };
            Some(pairs.iter().map(|pair| pair.map(Some)).collect())
        };
        let mut sides = scripts.splitn(2, divides);
        Some(Scripts { base, after: pairs(sides.next()?)?, before: pairs(sides.next().unwrap_or_default())? })
    }

    fn under_over(&self, element: &Element, base: BoxId, under: Option<BoxId>, over: Option<BoxId>) -> MathSchema {
        let is_accent = |name, script: Option<BoxId>| {
            let says_so = || script.and_then(|id| self.tree.core_operator(id)).is_some_and(|(_, own)| own.accent);
            flag(element, name).unwrap_or_else(says_so)
        };
        let (accent_under, accent) = (is_accent("accentunder", under), is_accent("accent", over));
        MathSchema::UnderOver(UnderOver { base, under, over, accent_under, accent })
    }

    /// MathML 3 §3.3.9.
    fn enclosure(&self, source: Source, notations: &str) -> MathSchema {
        let mut strikes = Strikes::default();
        for notation in notations.split_ascii_whitespace().filter(|notation| !BORDERS.contains(notation)) {
            match notation {
                "radical" if notations.trim() == notation => return MathSchema::SquareRoot,
                "updiagonalstrike" => strikes.upward = true,
                "downdiagonalstrike" => strikes.downward = true,
                "horizontalstrike" => strikes.horizontal = true,
                "verticalstrike" => strikes.vertical = true,
                _ => self.warn_of_formula(source, format!("the notation \"{notation}\" of <menclose> is not drawn")),
            }
        }
        MathSchema::Struck(strikes)
    }

    /// The children of `<mfenced>` with its fences around them and its separators between them (MathML 3 §3.3.8).
    fn fenced(&mut self, source: Source, style: &Style, element: &Element, children: &[BoxId]) -> Vec<BoxId> {
        let mut operator = |text: &str, form| {
            (!text.is_empty()).then(|| {
                self.anonymous((source, style), Display::BlockMath, |_, _, style| {
                    Math::leaf(MathSchema::Operator(MathOperator::new(text.into(), form, None, style)), false)
                })
            })
        };
        let separators: Vec<_> = element
            .attr("separators")
            .unwrap_or(",")
            .chars()
            .filter(|c| !c.is_whitespace())
            .map(String::from)
            .collect();
        let mut row = Vec::from_iter(operator(element.attr("open").unwrap_or("(").trim(), OperatorForm::Prefix));
        for (index, &child) in children.iter().enumerate() {
            let separator = index.checked_sub(1).and_then(|gap| separators.get(gap).or(separators.last()));
            row.extend(separator.and_then(|text| operator(text, OperatorForm::Infix)));
            row.push(child);
        }
        row.extend(operator(element.attr("close").unwrap_or(")").trim(), OperatorForm::Postfix));
        row
    }
}
