//! Whether two boxes or lines are in the same place, within the tolerance.

use super::properties::{PropertyEffect, effect};
use super::snapshot::{GRAIN, NamedStyle, PageRect, Snapshot, SnapshotBlock, SnapshotLine};
use crate::geom::Px;

#[derive(Clone, Copy)]
pub struct Gauge<'a> {
    pub old: &'a Snapshot,
    pub new: &'a Snapshot,
    pub tolerance: Px,
}

/// How one block's lines differ from its partner's.
#[derive(Default)]
pub struct Moves {
    pub down: usize,
    pub up: usize,
    pub sideways: usize,
    /// Lines whose words are other ones, or are spaced otherwise.
    pub reset: usize,
    pub changes_page: bool,
}

impl Moves {
    pub fn add(&mut self, other: &Moves) {
        self.down += other.down;
        self.up += other.up;
        self.sideways += other.sideways;
        self.reset += other.reset;
        self.changes_page |= other.changes_page;
    }

    pub fn any(&self) -> bool {
        self.down + self.up + self.sideways + self.reset > 0
    }
}

/// A stretch of a line that looks alike, however elements divide it.
struct UniformStretch {
    text: String,
    x: Px,
    right: Px,
    baseline: Px,
}

impl Gauge<'_> {
    pub fn near(&self, a: Px, b: Px) -> bool {
        (a - b).abs() <= self.tolerance
    }

    /// Whether two values are the same but for lengths within the tolerance.
    pub fn same_value(&self, old: &str, new: &str) -> bool {
        let in_px = |word: &str| word.strip_suffix("px")?.parse::<f64>().ok().map(Px::new);
        let words = |value| str::split(value, [' ', ',', '(', ')']);
        let same = |(a, b)| a == b || in_px(a).zip(in_px(b)).is_some_and(|(a, b)| self.near(a, b));
        words(old).count() == words(new).count() && words(old).zip(words(new)).all(same)
    }

    fn same_across(&self, old: &PageRect, new: &PageRect) -> bool {
        old.page == new.page && self.near(old.x, new.x) && self.near(old.width, new.width)
    }

    fn same_down(&self, old: &PageRect, new: &PageRect) -> bool {
        old.page == new.page && self.near(old.y, new.y) && self.near(old.height, new.height)
    }

    pub fn same_frame(&self, old: &PageRect, new: &PageRect) -> bool {
        self.same_across(old, new) && self.same_down(old, new)
    }

    /// For frames of `block`. If it is `loose`, only its block axis counts.
    pub fn same_frame_of(&self, block: &SnapshotBlock, old: &PageRect, new: &PageRect, loose: bool) -> bool {
        match loose {
            false => self.same_frame(old, new),
            true if self.new.is_vertical(block) => self.same_across(old, new),
            true => self.same_down(old, new),
        }
    }

    pub fn same_frames(&self, old: &SnapshotBlock, new: &SnapshotBlock, loose: bool) -> bool {
        old.frames.len() == new.frames.len()
            && old.frames.iter().zip(&new.frames).all(|(before, after)| self.same_frame_of(new, before, after, loose))
    }

    /// Compares lines one for one, and hands each that differs to `differs`.
    pub fn lines(
        &self,
        old: &SnapshotBlock,
        new: &SnapshotBlock,
        loose: bool,
        mut differs: impl FnMut(Option<&SnapshotLine>, Option<&SnapshotLine>),
    ) -> Moves {
        let mut moves = Moves::default();
        for index in 0..old.lines.len().max(new.lines.len()) {
            let (before, after) = (old.lines.get(index), new.lines.get(index));
            let counter =
                before.zip(after).map_or(Some(Move::Reset), |(before, after)| self.line(before, after, loose));
            let Some(kind) = counter else { continue };
            match kind {
                Move::Down => moves.down += 1,
                Move::Up => moves.up += 1,
                Move::Sideways => moves.sideways += 1,
                Move::Reset => moves.reset += 1,
            }
            moves.changes_page |= before.zip(after).is_some_and(|(before, after)| before.page != after.page);
            differs(before, after);
        }
        moves
    }

    fn line(&self, old: &SnapshotLine, new: &SnapshotLine, loose: bool) -> Option<Move> {
        if old.mode != new.mode {
            return Some(Move::Reset);
        }
        let (before, after) = ((old.page, old.y + old.baseline), (new.page, new.y + new.baseline));
        let block_move = match after > before {
            _ if before.0 == after.0 && self.near(before.1, after.1) => None,
            _ if new.mode.is_vertical() => Some(Move::Sideways),
            true => Some(Move::Down),
            false => Some(Move::Up),
        };
        let is_identical = old.runs.len() == new.runs.len()
            && old.runs.iter().zip(&new.runs).all(|(a, b)| {
                a.text == b.text && self.near(a.x, b.x) && self.near(a.width, b.width) && self.near(a.shift, b.shift)
            });
        if loose || is_identical {
            return block_move;
        }
        let (before, after) = (stretches(old, self.old), stretches(new, self.new));
        let (left, right) = (old.span(), new.span());
        // Where the look changes in other places, only the line as a whole can be compared.
        let is_same = if before.len() == after.len() {
            before.iter().zip(&after).all(|(a, b)| {
                a.text.trim() == b.text.trim()
                    && self.near(a.x - left.start, b.x - right.start)
                    && self.near(a.right - a.x, b.right - b.x)
                    && self.near(a.baseline, b.baseline)
            })
        } else {
            let text =
                |stretches: &[UniformStretch]| stretches.iter().map(|stretch| &*stretch.text).collect::<String>();
            let lowest = |stretches: &[UniformStretch]| {
                stretches.iter().map(|stretch| stretch.baseline.abs()).max().unwrap_or_default()
            };
            text(&before).trim() == text(&after).trim()
                && self.near(left.end - left.start, right.end - right.start)
                && self.near(lowest(&before), lowest(&after))
        };
        let inline_move = match new.frame().y > old.frame().y {
            _ if self.near(left.start, right.start) => None,
            _ if !new.mode.is_vertical() => Some(Move::Sideways),
            true => Some(Move::Down),
            false => Some(Move::Up),
        };
        if is_same { block_move.or(inline_move) } else { Some(Move::Reset) }
    }

    /// What is said of a block when nothing is known of why it changed.
    pub fn describe(&self, old: &SnapshotBlock, new: &SnapshotBlock) -> Option<String> {
        let (before, after) = (old.frames[0], new.frames[0]);
        let (before, after) = match (old.lines.first(), new.lines.first()) {
            (Some(old), Some(new))
                if self
                    .same_frame(&PageRect { height: Px::ZERO, ..before }, &PageRect { height: Px::ZERO, ..after }) =>
            {
                (old.frame(), new.frame())
            }
            _ => (before, after),
        };
        let moved = |from: Px, to: Px, words: [&str; 2]| {
            (!self.near(from, to)).then(|| format!("moved {} {}", (to - from).abs(), words[usize::from(to < from)]))
        };
        (before.page != after.page)
            .then(|| format!("moved to page {}, from page {}", after.page + 1, before.page + 1))
            .or_else(|| moved(before.y, after.y, ["down", "up"]))
            .or_else(|| moved(before.x, after.x, ["right", "left"]))
            .or_else(|| self.lines(old, new, false, |_, _| {}).any().then(|| "its lines are set differently".into()))
    }
}

enum Move {
    Down,
    Up,
    Sideways,
    Reset,
}

fn ink(style: &NamedStyle) -> impl Iterator<Item = &(crate::css::LonghandId, String)> {
    style.values.iter().filter(|(id, _)| effect(*id) == PropertyEffect::Ink)
}

fn stretches(line: &SnapshotLine, snapshot: &Snapshot) -> Vec<UniformStretch> {
    let mut stretches: Vec<UniformStretch> = Vec::new();
    let mut style = 0;
    for run in &line.runs {
        let continues = |last: &&mut UniformStretch| {
            (last.right - run.x).abs() <= GRAIN
                && last.baseline == run.shift
                && ink(&snapshot.styles[style]).eq(ink(&snapshot.styles[run.style]))
        };
        let text = if run.origin.is_ignored { "▒" } else { &run.text };
        match stretches.last_mut().filter(continues) {
            Some(last) => {
                last.text += text;
                last.right = run.x + run.width;
            }
            None => stretches.push(UniformStretch {
                text: text.into(),
                x: run.x,
                right: run.x + run.width,
                baseline: run.shift,
            }),
        }
        style = run.style;
    }
    stretches
}
