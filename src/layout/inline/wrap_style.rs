//! `text-wrap-style` (CSS Text 4 §5.4): where lines end when the whole paragraph is looked at.

use super::fill::Filler;
use super::measure::Measure;
use super::paragraph::{Cursor, Ending, Paragraph};
use crate::geom::Px;
use crate::layout::frame::ContainingBlock;
use crate::layout::{Layout, SLACK};
use crate::style::TextWrapStyle;

/// Longer text gains nothing from balancing.
const MOST_BALANCED_LINES: usize = 10;
/// Optimal fit looks at every pair of stops that one line can join, so it is kept to paragraphs of a sane length.
const MOST_OPTIMISED_STOPS: usize = 5000;

/// A line costs the square of the share of its room that it leaves empty. These are in the same unit.
const HYPHEN_COST: f64 = 0.004;
const SECOND_HYPHEN_COST: f64 = 0.01;
const SHORT_LAST_LINE_COST: f64 = 0.03;
const LINE_COST: f64 = 0.002;

/// A stop, measured from the start of the stretch.
#[derive(Clone, Copy)]
struct WrapStop {
    at: Cursor,
    ending: Ending,
    /// Where a line that starts here starts, and where one that ends here ends.
    start: Px,
    end: Px,
    cost: f64,
    previous: usize,
}

impl Layout<'_> {
    /// The ends of the lines from `start` to the next forced break, last first. Empty if they are filled one by one.
    pub(super) fn plan_lines(&mut self, paragraph: &Paragraph, start: Cursor, within: &ContainingBlock) -> Vec<Cursor> {
        match paragraph.style.text_wrap_style() {
            _ if paragraph.features.floats || paragraph.features.tabs => Vec::new(),
            TextWrapStyle::Auto => Vec::new(),
            TextWrapStyle::Balance => self.balance(paragraph, start, within),
            TextWrapStyle::Pretty => self.optimal_fit(paragraph, start, within),
        }
    }

    /// The ends of greedy lines, unless there are more than `most` or one overflows.
    fn greedy(
        &mut self,
        paragraph: &Paragraph,
        start: Cursor,
        within: &ContainingBlock,
        room: Px,
        most: usize,
    ) -> Option<Vec<Cursor>> {
        let mut ends: Vec<Cursor> = Vec::new();
        while ends.len() < most {
            let mut filler = Filler::new(paragraph, ends.last().copied().unwrap_or(start), within);
            filler.may_split_word = false;
            let span = Some(filler.fill(self, room)).filter(|span| span.inline_size <= room + SLACK)?;
            ends.push(span.end);
            if span.ending == Ending::Forced {
                return Some(ends);
            }
        }
        None
    }

    /// The narrowest setting that needs no more lines.
    fn balance(&mut self, paragraph: &Paragraph, start: Cursor, within: &ContainingBlock) -> Vec<Cursor> {
        let Some(mut best) = self.greedy(paragraph, start, within, within.inline_size, MOST_BALANCED_LINES) else {
            return Vec::new();
        };
        let (mut too_narrow, mut enough) = (Px::ZERO, within.inline_size);
        while best.len() > 1 && enough - too_narrow > Px::ONE {
            let room = (too_narrow + enough) / 2;
            match self.greedy(paragraph, start, within, room, best.len()) {
                Some(ends) => {
                    best = ends;
                    enough = room;
                }
                None => too_narrow = room,
            }
        }
        best.reverse();
        best
    }

    /// The breaks with the least total cost, by dynamic programming as Knuth and Plass describe it.
    fn optimal_fit(&mut self, paragraph: &Paragraph, start: Cursor, within: &ContainingBlock) -> Vec<Cursor> {
        let room = within.inline_size;
        let first = Filler::new(paragraph, start, within).span.indent;
        let mut nodes =
            vec![WrapStop { at: start, ending: Ending::Forced, start: -first, end: Px::ZERO, cost: 0.0, previous: 0 }];
        let mut inline_offset = Px::ZERO;
        for &stop in paragraph.stops[paragraph.stop_after(start)..].iter().take(MOST_OPTIMISED_STOPS) {
            let from = nodes[nodes.len() - 1].at;
            inline_offset = self.advance(paragraph, from..stop.at, inline_offset, Px::MAX, Measure::Used(within));
            let end = inline_offset - paragraph.trailing(from, stop.at).0 + self.hyphen_advance(paragraph, from, stop);
            let line_start = inline_offset - paragraph.indent(stop.at, room);
            let mut node =
                WrapStop { at: stop.at, ending: stop.ending, start: line_start, end, cost: f64::INFINITY, previous: 0 };
            for (index, earlier) in
                nodes.iter().enumerate().rev().take_while(|(_, earlier)| end - earlier.start <= room + SLACK)
            {
                let cost = earlier.cost + line_cost(earlier, &node, room, index + 1 == nodes.len());
                if cost < node.cost {
                    node.cost = cost;
                    node.previous = index;
                }
            }
            nodes.push(node);
            if stop.ending == Ending::Forced {
                break;
            }
        }
        let last = nodes[nodes.len() - 1];
        if last.ending != Ending::Forced || last.cost.is_infinite() {
            return Vec::new();
        }
        std::iter::successors(Some(last), |node| (node.previous > 0).then(|| nodes[node.previous]))
            .map(|node| node.at)
            .collect()
    }
}

fn line_cost(from: &WrapStop, to: &WrapStop, room: Px, is_one_piece: bool) -> f64 {
    let empty = 1.0 - (to.end - from.start).ratio(room);
    LINE_COST
        + match (from.ending, to.ending) {
            (Ending::Forced, Ending::Forced) => 0.0,
            (_, Ending::Forced) if (is_one_piece && empty > 0.66) || empty > 0.88 => SHORT_LAST_LINE_COST,
            (Ending::Hyphen, Ending::Forced) => SECOND_HYPHEN_COST,
            (_, Ending::Forced) => 0.0,
            (Ending::Hyphen, Ending::Hyphen) => empty * empty + SECOND_HYPHEN_COST,
            (_, Ending::Hyphen) => empty * empty + HYPHEN_COST,
            (_, Ending::Wrap) => empty * empty,
        }
}
