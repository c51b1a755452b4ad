//! The height of a line box: leading, half-leading and `vertical-align` (CSS 2.1 §10.8).

use smallvec::SmallVec;

use crate::font::Font;
use crate::fragment::{InlineKind, InlineRecord, Source};
use crate::geom::Px;
use crate::layout::habits::{Habits, Rounding};
use crate::style::{Style, VerticalAlign};

/// The boxes of one line, parents first.
pub struct LineStack {
    pub records: SmallVec<[InlineRecord; 1]>,
    /// Whether boxes are aligned by their central baselines, and not by their alphabetic ones.
    pub is_central: bool,
    rounding: Rounding,
    habits: Habits,
}

/// How far some boxes reach from a baseline, with y downward, and which of them reach that far.
#[derive(Clone, Copy, Debug)]
pub struct BaselineExtent {
    pub top: Px,
    pub bottom: Px,
    pub top_by: u32,
    pub bottom_by: u32,
}

/// For each box, its aligned subtree. None if nothing in it counts.
type Subtrees = SmallVec<[Option<BaselineExtent>; 8]>;

impl BaselineExtent {
    fn of(index: usize, record: &InlineRecord) -> BaselineExtent {
        let (top, bottom) = (-record.ascent - record.leading_above, record.descent + record.leading_below);
        BaselineExtent { top, bottom, top_by: index as u32, bottom_by: index as u32 }
    }

    fn lowered(self, by: Px) -> BaselineExtent {
        BaselineExtent { top: self.top + by, bottom: self.bottom + by, ..self }
    }

    pub fn height(self) -> Px {
        self.bottom - self.top
    }

    /// Of boxes that reach equally far, the earlier sets the edge.
    fn unite(self, other: BaselineExtent) -> BaselineExtent {
        let (top, top_by) = (self.top, self.top_by).min((other.top, other.top_by));
        let (bottom, bottom_by) = (-self.bottom, self.bottom_by).min((-other.bottom, other.bottom_by));
        BaselineExtent { top, bottom: -bottom, top_by, bottom_by }
    }
}

impl LineStack {
    pub fn new(is_central: bool, rounding: Rounding, habits: Habits) -> LineStack {
        LineStack { records: SmallVec::new(), is_central, rounding, habits }
    }

    fn line_height(&self, style: &Style, font: &Font) -> Px {
        let metrics = font.metrics();
        style
            .fixed_line_height()
            .map_or(metrics.ascent + metrics.descent + metrics.line_gap, |height| self.rounding.snap(height))
    }

    /// Adds a box that has no leading. `ascent` and `descent` are how far it reaches from its baseline.
    pub fn push(
        &mut self,
        kind: InlineKind,
        parent: u32,
        (source, style): (Source, &Style),
        (ascent, descent): (Px, Px),
    ) -> u32 {
        self.records.push(InlineRecord {
            kind,
            source,
            style: style.clone(),
            parent,
            font: style.font().primary().clone(),
            inline_offset: Px::ZERO,
            inline_size: Px::ZERO,
            baseline: Px::ZERO,
            shift: Px::ZERO,
            ascent,
            descent,
            leading_above: Px::ZERO,
            leading_below: Px::ZERO,
            counts: true,
        });
        self.records.len() as u32 - 1
    }

    /// Adds the inline box of a non-replaced element (§10.8.1), in `font`.
    pub fn push_inline(&mut self, kind: InlineKind, parent: u32, of: (Source, &Style), font: &Font) -> u32 {
        let metrics = font.metrics();
        let leading = self.line_height(of.1, font) - metrics.ascent - metrics.descent;
        let above = self.rounding.half(leading);
        // CSS Writing Modes 4 §4.3: the central baseline lies halfway between ascent and descent.
        let content = metrics.ascent + metrics.descent;
        let descent = if self.is_central { self.rounding.half(content) } else { metrics.descent };
        let index = self.push(kind, parent, of, (content - descent, descent));
        let record = &mut self.records[index as usize];
        record.leading_above = above;
        record.leading_below = leading - above;
        if record.font != *font {
            record.font = font.clone();
        }
        index
    }

    /// Notes that the box `owner` has text in `font` on this line. Gives the record that stands for that text.
    pub fn add_text(&mut self, owner: u32, font: &Font) -> u32 {
        let record = &mut self.records[owner as usize];
        record.counts = true;
        if record.font == *font || (font.synthesis().small_caps && record.font.face().id() == font.face().id()) {
            return owner;
        }
        let source = record.source;
        let style = record.style.clone();
        let is_same =
            |other: &InlineRecord| other.kind == InlineKind::Fallback && other.parent == owner && other.font == *font;
        self.records.iter().rposition(is_same).map(|index| index as u32).unwrap_or_else(|| {
            let index = self.push_inline(InlineKind::Fallback, owner, (source, &style), font);
            self.records[index as usize].counts = style.fixed_line_height().is_none();
            index
        })
    }

    /// How far `vertical-align` lowers a box whose extent is `own`. None if it is aligned with the line box.
    fn shift(&self, record: &InlineRecord, own: BaselineExtent) -> Option<Px> {
        let parent = &self.records[record.parent as usize];
        let size = parent.style.font().size();
        let middle = (own.top + own.bottom) / 2;
        Some(self.rounding.snap(match record.style.vertical_align() {
            _ if matches!(record.kind, InlineKind::Fallback | InlineKind::Emphasis | InlineKind::Annotation) => {
                Px::ZERO
            }
            VerticalAlign::Baseline => Px::ZERO,
            VerticalAlign::Sub => size / 5 + Px::ONE,
            VerticalAlign::Super => -(size / 3 + Px::ONE),
            VerticalAlign::TextBottom if self.is_central => (parent.ascent + parent.descent) / 2 - own.bottom,
            VerticalAlign::TextTop => -parent.ascent - own.top,
            VerticalAlign::TextBottom => parent.descent - own.bottom,

            VerticalAlign::Middle => -parent.font.metrics().x_height / 2 - middle,
            VerticalAlign::BaselineMiddle => -middle,
            VerticalAlign::Length(length) => -length.resolve(self.line_height(&record.style, &record.font)),
            VerticalAlign::Top | VerticalAlign::Bottom => return None,
        }))
    }

    /// Aligns the boxes. Gives the line's extent around the root's baseline; the records' baselines count from there.
    pub fn align(&mut self) -> BaselineExtent {
        let records = self.records.iter().enumerate();
        let mut subtrees: Subtrees =
            records.map(|(index, record)| record.counts.then(|| BaselineExtent::of(index, record))).collect();
        // The `top` and `bottom` boxes that have not been aligned yet, the last first.
        let mut apart = SmallVec::<[usize; 4]>::new();
        for index in (1..self.records.len()).rev() {
            let record = &self.records[index];
            let own = BaselineExtent::of(index, &self.records[index]);
            let aligned = if self.habits.aligns_whole_subtrees { subtrees[index].unwrap_or(own) } else { own };
            let Some(shift) = self.shift(record, aligned) else {
                let is_nested = |inner: &&usize| self.habits.nests_top_and_bottom && self.is_inside(**inner, index);
                let inside = apart.iter().rev().take_while(is_nested).count();
                if inside > 0 {
                    subtrees[index] = Some(self.align_apart(index, &apart[apart.len() - inside..], &subtrees));
                    apart.truncate(apart.len() - inside);
                }
                apart.push(index);
                continue;
            };
            if let Some(extent) = subtrees[index].map(|extent| extent.lowered(shift)) {
                let parent = &mut subtrees[record.parent as usize];
                *parent = Some(parent.map_or(extent, |parent| parent.unite(extent)));
            }
            self.records[index].shift = shift;
        }
        let line = self.align_apart(0, &apart, &subtrees);
        for index in 1..self.records.len() {
            let parent = self.records[self.records[index].parent as usize].baseline;
            let record = &mut self.records[index];
            if apart.last() == Some(&index) && !self.habits.nests_top_and_bottom {
                apart.pop();
                record.shift -= parent;
            }
            record.baseline = parent + record.shift;
        }
        line
    }

    fn is_inside(&self, inner: usize, outer: usize) -> bool {
        let parent = |&index: &usize| (index > outer).then(|| self.records[index].parent as usize);
        std::iter::successors(Some(inner), parent).any(|index| index == outer)
    }

    /// Aligns `top` and `bottom` boxes with the subtree of `host`, which grows at its other edge to hold the tallest.
    /// Their shifts then count from the host's baseline.
    fn align_apart(&mut self, host: usize, apart: &[usize], subtrees: &Subtrees) -> BaselineExtent {
        let subtree = |index: usize| {
            subtrees[index].unwrap_or(BaselineExtent {
                top: Px::ZERO,
                bottom: Px::ZERO,
                top_by: index as u32,
                bottom_by: index as u32,
            })
        };
        let is_top = |record: &InlineRecord| *record.style.vertical_align() == VerticalAlign::Top;
        let base = subtree(host);
        let mut whole = apart.iter().rev().fold(base, |whole, &index| match subtree(index) {
            own if own.height() <= whole.height() => whole,
            own if is_top(&self.records[index]) => {
                BaselineExtent { bottom: base.top + own.height(), bottom_by: own.bottom_by, ..base }
            }
            own => BaselineExtent { top: base.bottom - own.height(), top_by: own.top_by, ..base },
        });
        // A host in which nothing counts sets no edge.
        if !self.records[base.top_by as usize].counts
            && let Some(&tallest) = apart.iter().rev().find(|&&index| subtree(index).height() == whole.height())
        {
            whole.top_by = subtree(tallest).top_by;
            whole.bottom_by = subtree(tallest).bottom_by;
        }
        for &index in apart {
            let record = &mut self.records[index];
            record.shift =
                if is_top(record) { whole.top - subtree(index).top } else { whole.bottom - subtree(index).bottom };
        }
        whole
    }
}
