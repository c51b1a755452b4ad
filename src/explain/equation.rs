//! A box's width and height, as the equations of CSS 2.1 §10.3 to §10.7.

use std::fmt;

use serde::Serialize;

use super::CitedDeclaration;
use super::allocation::{Derivation, derivations};
use crate::engine::Prepared;
use crate::export::Length;
use crate::fragment::{AxisSizing, BoxFragment, BoxKind, Clamp, SizingRule};
use crate::geom::{Px, Sides};

#[derive(Clone, Debug, Serialize)]
pub struct Equations {
    id: Option<String>,
    element: String,
    name: String,
    width: Equation,
    height: Equation,
    /// For a flex item, a grid and its items, and a table row.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sizes: Vec<Derivation>,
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
    declaration: Option<CitedDeclaration>,
}

impl Equations {
    pub fn of(fragment: &BoxFragment, prepared: &Prepared) -> Equations {
        let element = prepared.dom.element(fragment.source.node);
        Equations {
            id: element.and_then(|element| element.id()).map(str::to_owned),
            element: element.map_or("", |element| element.name()).to_owned(),
            name: fragment.source.selector(&prepared.dom),
            width: Equation::of(fragment, true, prepared),
            sizes: derivations(fragment, prepared),
            height: Equation::of(fragment, false, prepared),
        }
    }
}

impl Equation {
    fn of(fragment: &BoxFragment, across: bool, prepared: &Prepared) -> Equation {
        let sizing = &fragment.sizing;
        let content = fragment.content_box();
        let style = &fragment.style;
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
            declaration: CitedDeclaration::of(fragment.source, &property, prepared),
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

        let AxisSizing { is_inline, rule, section, clamp, containing } =
            if across { sizing.across() } else { sizing.down() };
        let specified = if across { style.width() } else { style.height() };
        let is_auto = specified.is_auto();
        let limits = if is_inline { "10.4" } else { "10.7" };
        let unresolved = containing.is_none() && specified.has_percentage() && rule != SizingRule::Orthogonal;
        let is_own_inline_axis = across != style.writing_mode().is_vertical();
        let is_cell = matches!(fragment.kind, BoxKind::TableTrack | BoxKind::TableCell);
        let rule = if is_cell { SizingRule::Table } else { rule };
        let notes = [
            (is_auto || rule == SizingRule::Inline)
                .then(|| automatic(rule, if rule == SizingRule::Orthogonal { is_own_inline_axis } else { is_inline }, size)),
            unresolved.then(|| {
                format!(
                    "The percentage counts as auto, as the containing block's {size} depends on its content (§10.5)."
                )
            }),
            clamp.map(|clamp| {
                let limit = format!("{}-{size}", if clamp == Clamp::Min { "min" } else { "max" });
                let source = CitedDeclaration::of(fragment.source, &limit, prepared).map(|source| format!(", {source}"));
                format!("{limit} overrides the {size} that was found first (§{limits}){}.", source.unwrap_or_default())
            }),
            (!is_inline && sizing.stepped != Px::ZERO).then(|| {
                let source = CitedDeclaration::of(fragment.source, "block-step-size", prepared).map(|source| format!(", {source}"));
let room = sizing.stepped;
let source = source.unwrap_or_default();
                format!("block-step adds {room}, to make the sum a whole number of steps (CSS Rhythmic Sizing 1 §2){source}.")
            }),
            (!is_inline && sizing.snapped != Px::ZERO).then(|| {
                format!("line-snap adds {} to the first margin, to put the first baseline on the line grid.", sizing.snapped)
            }),
            (is_inline && sizing.over_constrained)
                .then(|| "The values are over-constrained, so the one at the end side gives way.".into()),
            (fragment.continued_sides() != Sides::default())
                .then(|| "This is one part of a box that is broken across lines, columns or pages.".into()),
        ];
        Equation {
            section: if section.starts_with("css") {
                section.replace(' ', " §")
            } else {
                format!("CSS 2.1 §{section}")
            },
            sum: Length(terms.iter().map(|term| term.value.0).sum()),
            // A table shares its size out, so its parts are not measured against a containing block.
            containing_block: if is_cell { None } else { containing.map(Length) },
            notes: notes.into_iter().flatten().collect(),
            terms,
        }
    }
}

/// What `auto` means for the `size` of this name.
fn automatic(rule: SizingRule, is_inline: bool, size: &str) -> String {
    use SizingRule::*;
    let text = match (rule, is_inline) {
        (Inline, true) if size == "width" => "width does not apply: the box is as wide as its contents.",
        (Inline, true) => "height does not apply: the box is as long as its contents.",
        (Inline, false) => return format!("{size} does not apply: the content area comes from the font."),
        (Orthogonal, true) => "auto fits the lines, up to the containing block's size or else the page's.",
        (Orthogonal, false) => "auto holds all the lines, which run across those of the parent.",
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
    };
    text.into()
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
        self.sizes.iter().try_for_each(|derivation| write!(f, "{derivation}"))
    }
}
