//! `clipped-ink`: part of a glyph's outline is cut off, by `overflow` or by the paper's edge.

use super::remedy::Remedy;
use super::survey::{LintSurvey, SurveyedLine};
use crate::geom::{Point, Px, Rect, Sides};
use crate::markup::quoted;
use crate::style::Overflow;

/// Less than this is not seen. At a line's ends it is more, as an italic's overhang always reaches a little past its line.
const BLOCK: Px = Px::from_units(Px::UNITS / 10);
const INLINE: Px = Px::from_units(Px::UNITS / 2);

/// The side that loses most, and how much.
fn loss(ink: Rect, clip: Rect, across: bool, down: bool, is_vertical: bool) -> Option<(&'static str, Px)> {
    let (unseen_across, unseen_down) = if is_vertical { (BLOCK, INLINE) } else { (INLINE, BLOCK) };
    let losses = [
        ("top", clip.y - ink.y, down, unseen_down),
        ("bottom", ink.bottom() - clip.bottom(), down, unseen_down),
        ("left", clip.x - ink.x, across, unseen_across),
        ("right", ink.right() - clip.right(), across, unseen_across),
    ];
    losses.into_iter().filter(|loss| loss.2 && loss.1 > loss.3).map(|loss| (loss.0, loss.1)).max_by_key(|loss| loss.1)
}

impl LintSurvey<'_> {
    pub fn check_clipping(&mut self, line: &SurveyedLine) {
        let page = line.around.page;
        let (Some(ink), false) = (line.ink_on_page(), line.around.is_transformed) else { return };
        let is_vertical = line.fragment.mode.is_vertical();
        let (source, clip, across, down, cutter) = match line.around.clip {
            Some((fragment, origin)) => {
                // A box goes on where it is cut open.
                let clip = fragment
                    .padding_box()
                    .translate(origin)
                    .outset(fragment.cut.map(|cut| if cut { page.size.height } else { Px::ZERO }));
                let [across, down] = [fragment.style.overflow_x(), fragment.style.overflow_y()]
                    .map(|overflow| overflow != Overflow::Visible);
                (fragment.source, clip, across, down, "its overflow")
            }
            None => {
                let paper = Rect::at(Point::ZERO, page.size);
                (line.fragment.records[0].source, paper, is_vertical, !is_vertical, "the paper's edge")
            }
        };
        // Text that is all off the paper, or in a box of a pixel, is hidden by design.
        let is_hidden = clip.inset(Sides::all(Px::ONE)).is_empty()
            || (line.around.clip.is_none() && ink.intersection(clip).is_empty());
        let Some((side, lost)) = loss(ink, clip, across, down, is_vertical) else { return };
        if is_hidden {
            return;
        }
        self.report("clipped-ink", source, "", || {
            let message = format!("{cutter} cuts {lost} off the {side} of {}", quoted(&line.fragment.text(), 30));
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
