//! `hyphenate-limit-last` (CSS Text 4 §6.3.5).

use super::BlockLines;
use super::fill::Filler;
use super::paragraph::{Cursor, Ending, Paragraph};
use crate::layout::Layout;
use crate::layout::breaking::BreakPoint;
use crate::style::{ComputedStyle, HyphenateLimitLast};

impl Layout<'_> {
    /// Whether the last line of this page or column is to end in a whole word.
    pub(super) fn keeps_last_word_whole(&self, style: &ComputedStyle) -> bool {
        let breaker = &self.state.breaker;
        let tree = self.context.tree;
        let ends_page = !breaker.in_column || breaker.ends_page;
        match style.hyphenate_limit_last() {
            HyphenateLimitLast::None => false,
            HyphenateLimitLast::Always | HyphenateLimitLast::Column => true,
            HyphenateLimitLast::Page => ends_page,
            HyphenateLimitLast::Spread => {
                let leftward = tree.root.is_some_and(|root| tree[root].style.flow_direction().pages_run_leftward());
                ends_page && self.context.page.is_left == leftward
            }
        }
    }

    /// Bars a hyphen from the line with this `number` if it is known to be the last before a break, or the last full
    /// one of its block.
    pub(super) fn limit_last_hyphen(
        &mut self,
        lines: &mut BlockLines,
        paragraph: &Paragraph,
        start: Cursor,
        number: u32,
    ) {
        let within = lines.container.containing_block;
        let is_before_break = self.state.breaker.stops_at(BreakPoint::AfterLines(lines.id, number))
            && self.keeps_last_word_whole(paragraph.style);
        let mut is_last_full_line = || {
            let own = Filler::new(paragraph, start, &within).fill(self, within.inline_size);
            own.ending == Ending::Hyphen
                && Filler::new(paragraph, own.end, &within).fill(self, within.inline_size).end == paragraph.end()
        };
        if is_before_break
            || (paragraph.style.hyphenate_limit_last() == HyphenateLimitLast::Always && is_last_full_line())
        {
            lines.ends_whole = Some(start);
        }
    }
}
