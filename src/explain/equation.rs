//! A box's width and height, as the equations of CSS 2.1 §10.3 to §10.7.

use std::fmt;

use serde::Serialize;

use super::Declaration;
use crate::engine::Prepared;
use crate::export::Length;
use crate::fragment::{BoxFragment, Clamp, Rule};
use crate::geom::{Px, Sides};

#[derive(Clone, Debug, Serialize)]
pub struct Equations {
    id: Option<String>,
    element: String,
    name: String,
    width: Equation,
    height: Equation,
}

#[derive(Clone, Debug, Serialize)]
struct Equation {
    section: String,
    terms: Vec<Term>,
    sum: Length,
    /// The containing block's extent, if it is known.
    containing_block: Option<Length>,
    notes: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
struct Term {
    property: String,
    value: Length,
    declaration: Option<Declaration>,
}

impl Equations {
    pub fn of(fragment: &BoxFragment, prepared: &Prepared) -> Equations {
        let element = prepared.dom.element(fragment.source.node);
        Equations {
            id: element.and_then(|element| element.id()).map(str::to_owned),
            element: element.map_or("", |element| element.name()).to_owned(),
            name: fragment.source.selector(&prepared.dom),
            width: Equation::of(fragment, true, prepared),
            height: Equation::of(fragment, false, prepared),
        }
    }
}

impl Equation {
    fn of(fragment: &BoxFragment, across: bool, prepared: &Prepared) -> Equation {
        let (sizing, content, style) = (&fragment.sizing, fragment.content_box(), &fragment.style);
        let (size, [start, end], extent) = if across {
            ("width", ["left", "right"], content.width)
        } else {
            ("height", ["top", "bottom"], content.height)
        };
        let ends = |sides: Sides<Px>| if across { [sides.left, sides.right] } else { [sides.top, sides.bottom] };
        let layers = [
            sizing.insets.as_deref().map(|&insets| ("", "", ends(insets))),
            Some(("margin-", "", ends(fragment.margin))),
            Some(("border-", "-width", ends(fragment.border))),
            Some(("padding-", "", ends(fragment.padding))),
        ];
        let term = |property: String, value: Px| Term {
            declaration: Declaration::of(fragment.source, &property, prepared),
            property,
            value: Length(value),
        };
        let side = |name: &'static str, index: usize| {
            layers
                .into_iter()
                .flatten()
                .map(move |(prefix, suffix, values)| term(format!("{prefix}{name}{suffix}"), values[index]))
        };
        let terms: Vec<_> = side(start, 0).chain([term(size.into(), extent)]).chain(side(end, 1).rev()).collect();

        let (rule, clamp, is_auto, section, limits) = match across {
            true => (
                sizing.inline_rule,
                sizing.inline_clamp,
                style.width().is_auto(),
                sizing.inline_rule.sections().0,
                "10.4",
            ),
            false => (
                sizing.block_rule,
                sizing.block_clamp,
                style.height().is_auto(),
                sizing.block_rule.sections().1,
                "10.7",
            ),
        };
        let unresolved = !across && sizing.containing_block_size.is_none() && style.height().has_percentage();
        let notes = [
            (is_auto || rule == Rule::Inline).then(|| automatic(rule, across).to_owned()),
            unresolved.then(|| {
                "The percentage counts as auto, as the containing block's height depends on its content (§10.5).".into()
            }),
            clamp.map(|clamp| {
                let limit = format!("{}-{size}", if clamp == Clamp::Min { "min" } else { "max" });
                let source = Declaration::of(fragment.source, &limit, prepared).map(|source| format!(", {source}"));
                format!("{limit} overrides the {size} that was found first (§{limits}){}.", source.unwrap_or_default())
            }),
            (across && sizing.over_constrained)
                .then(|| "The values are over-constrained, so the one at the end side gives way.".into()),
            (fragment.cut != Sides::default())
                .then(|| "This is one part of a box that is broken across lines, columns or pages.".into()),
        ];
        Equation {
            section: if section.starts_with("css") {
                section.replace(' ', " §")
            } else {
                format!("CSS 2.1 §{section}")
            },
            sum: Length(terms.iter().map(|term| term.value.0).sum()),
            containing_block: if across { Some(sizing.containing_inline_size) } else { sizing.containing_block_size }
                .map(Length),
            notes: notes.into_iter().flatten().collect(),
            terms,
        }
    }
}

fn automatic(rule: Rule, across: bool) -> &'static str {
    use Rule::*;
    match (rule, across) {
        (Inline, true) => "width does not apply: the box is as wide as its contents.",
        (Inline, false) => "height does not apply: the content area comes from the font.",
        (InlineReplaced | BlockReplaced | FloatReplaced | AbsoluteReplaced | InlineBlockReplaced, _) => {
            "auto takes the intrinsic size, or follows the other side by the intrinsic ratio."
        }
        (Block | FlowRoot, true) => "auto takes what the containing block leaves.",
        (Float | InlineBlock, true) => "auto shrinks to fit the contents.",
        (Absolute, _) => "auto takes what two given offsets leave, and else fits the contents.",
        (Block, false) => "auto reaches from the first line or child in flow to the last; floats do not count.",
        (FlowRoot | Float | InlineBlock, false) => "auto holds all the contents, floats included.",
        (Table, _) => "auto follows from the table's columns and rows.",
        (Flex | Grid | Page, _) => "auto is shared out by the container.",
    }
}

impl fmt::Display for Equations {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "the box of <{}>:", self.name)?;
        for (axis, equation) in [("Across", &self.width), ("Down", &self.height)] {
            writeln!(f, "  {axis} [{}]", equation.section)?;
            for (index, term) in equation.terms.iter().enumerate() {
                let source = term.declaration.as_ref().map(ToString::to_string).unwrap_or_default();
                let row = format!(
                    "  {} {:>9}  {:20} {source}",
                    if index == 0 { ' ' } else { '+' },
                    term.value.0.to_string(),
                    term.property
                );
                writeln!(f, "{}", row.trim_end())?;
            }
            let within = equation.containing_block.map(|extent| format!("  in a containing block of {}", extent.0));
            writeln!(f, "  = {:>9}{}", equation.sum.0.to_string(), within.unwrap_or_default())?;
            equation.notes.iter().try_for_each(|note| writeln!(f, "  {note}"))?;
        }
        Ok(())
    }
}
