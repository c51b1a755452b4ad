//! `clipped-ink`: part of a glyph's outline is cut off, by `overflow` or by the paper's edge.

use super::remedy::Remedy;
use super::survey::{LintSurvey, SurveyedLine};
use crate::fragment::Source;
use crate::geom::{Point, Px, Rect, Sides};
use crate::markup::quoted;
use crate::style::Overflow;

/// Less than this is not seen. At a line's ends it is more, as an italic's overhang always reaches a little past its line.
const BLOCK: Px = Px::from_units(Px::UNITS / 10);
const INLINE: Px = Px::from_units(Px::UNITS / 2);

/// What cuts ink off, and along which axes.
struct InkCutter {
    source: Source,
    /// As a message calls it.
    name: &'static str,
    clip: Rect,
    across: bool,
    down: bool,
}

impl InkCutter {
    /// The side that loses most, and how much.
    fn loss(&self, ink: Rect, is_vertical: bool) -> Option<(&'static str, Px)> {
        let (unseen_across, unseen_down) = if is_vertical { (BLOCK, INLINE) } else { (INLINE, BLOCK) };
        let down = [("top", self.clip.y - ink.y), ("bottom", ink.bottom() - self.clip.bottom())];
        let across = [("left", self.clip.x - ink.x), ("right", ink.right() - self.clip.right())];
        let down = down.into_iter().filter(|&(_, lost)| self.down && lost > unseen_down);
        let across = across.into_iter().filter(|&(_, lost)| self.across && lost > unseen_across);
        down.chain(across).max_by_key(|&(_, lost)| lost)
    }
}

impl LintSurvey<'_> {
    pub fn check_clipping(&mut self, line: &SurveyedLine) {
        let page = line.around.page;
        let (Some(ink), false) = (line.ink_on_page(), line.around.is_transformed) else { return };
        let is_vertical = line.fragment.mode.is_vertical();
        let cutter = match line.around.clip {
            Some((fragment, origin)) => {
                // A box does not clip on a side where a break has cut it.
                let clip = fragment
                    .padding_box()
                    .translate(origin)
                    .outset(fragment.cut.map(|cut| if cut { page.size.height } else { Px::ZERO }));
                let [across, down] = [fragment.style.overflow_x(), fragment.style.overflow_y()]
                    .map(|overflow| overflow != Overflow::Visible);
                InkCutter { source: fragment.source, name: "its overflow", clip, across, down }
            }
            None => {
                let paper = Rect::at(Point::ZERO, page.size);
                let source = line.fragment.records[0].source;
                InkCutter { source, name: "the paper's edge", clip: paper, across: is_vertical, down: !is_vertical }
            }
        };
        let InkCutter { source, name, clip, .. } = cutter;
        // Text that is all off the paper, or in a box of a pixel, is hidden by design.
        let is_hidden = clip.inset(Sides::all(Px::ONE)).is_empty()
            || (line.around.clip.is_none() && ink.intersection(clip).is_empty());
        let Some((side, lost)) = cutter.loss(ink, is_vertical) else { return };
        if is_hidden {
            return;
        }
        self.report("clipped-ink", source, "", || {
            let message = format!("{name} cuts {lost} off the {side} of {}", quoted(&line.fragment.text(), 30));
            let padding = line.around.clip.map(|(fragment, _)| line.fragment.mode.logical_sides(fragment.padding));
            let padding = padding.map_or(Px::ZERO, |padding| padding.block_start.max(padding.block_end));
            let size = if is_vertical { "width" } else { "height" };
            let remedies = [
                "line-height: normal".to_owned(),
                format!("{size}: auto; max-{size}: none"),
                "overflow: visible".into(),
                format!("overflow: visible; {size}: auto; max-{size}: none"),
                format!("white-space: normal; overflow-wrap: anywhere; {size}: auto"),
                format!("padding-block: {}", (padding + lost + Px::ONE).floor()),
            ];
            (message, remedies.map(Remedy::own).into())
        });
    }
}
