//! Everything that is seen of a document, as a tree of boxes in which page breaks split nothing.

use std::collections::BTreeMap;
use std::ops::Range;

use smallvec::SmallVec;

use super::facts::Fact;
use crate::css::LonghandId;
use crate::fragment::Source;
use crate::geom::{LineAxes, Px, Rect, WritingMode};

/// A hundredth of a px. A file's lengths are rounded, so a smaller difference says nothing.
pub const GRAIN: Px = Px::from_units(Px::UNITS / 100);

/// The label of a margin box in format 1 and in layout JSON.
pub const UNNAMED_MARGIN: &str = "@margin";

#[derive(Debug, Default)]
pub struct Snapshot {
    /// Whether it was read from format 1, which has no facts or variables, and hashes an SVG image by its source.
    pub is_format_1: bool,
    /// The document's path from the folder of snapshots.
    pub source: String,
    /// The key of the row that filled it, if it is a template.
    pub row: Option<String>,
    /// The version of Reglet that made it.
    pub version: String,
    /// The flags that change the arithmetic.
    pub options: String,
    /// The name and hash of each face that sets text, sorted.
    pub fonts: Vec<(String, String)>,
    pub facts: Vec<Fact>,
    /// The values that are declared for each variable in use. They only explain other changes.
    pub variables: BTreeMap<String, Vec<String>>,
    /// By the images' hashes. They too only explain.
    pub images: BTreeMap<String, ImageNote>,
    pub styles: Vec<NamedStyle>,
    pub pages: Vec<SnapshotPage>,
    /// Parents first.
    pub blocks: Vec<SnapshotBlock>,
}

#[derive(Clone, Debug, Default)]
pub struct ImageNote {
    /// That of its file, if it has one.
    pub name: String,
    /// The text that it draws.
    pub words: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NamedStyle {
    /// What has it, such as `p.note`. Several styles may have one label.
    pub label: String,
    /// Those that are not initial, sorted.
    pub values: Vec<(LonghandId, String)>,
}

impl NamedStyle {
    pub fn get(&self, property: LonghandId) -> Option<&str> {
        self.values.binary_search_by_key(&property, |(id, _)| *id).ok().map(|index| &*self.values[index].1)
    }

    /// Its label without classes. All margin boxes have one tag.
    pub fn tag(&self) -> &str {
        if self.label.starts_with('@') { UNNAMED_MARGIN } else { self.label.split('.').next().unwrap_or_default() }
    }

    pub fn display(&self) -> &str {
        self.get(LonghandId::Display).unwrap_or("inline")
    }

    pub fn is_out_of_flow(&self) -> bool {
        self.get(LonghandId::Float).is_some() || matches!(self.get(LonghandId::Position), Some("absolute" | "fixed"))
    }

    /// Whether a style sheet made what has it: a marker, `::before` or `::after`.
    pub fn is_generated(&self) -> bool {
        self.label.contains("::")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SnapshotPage {
    pub width: Px,
    pub height: Px,
    pub style: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlockRole {
    Flow,
    /// An inline box that paints something. Its text is with the block around it.
    Inline,
    /// A table's header or a fixed box on a later page, or part of one.
    Repeated,
    /// A page margin box, or part of one.
    Margin,
}

/// A rectangle on a page, which is counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PageRect {
    pub page: usize,
    pub x: Px,
    pub y: Px,
    pub width: Px,
    pub height: Px,
}

impl PageRect {
    pub fn of(page: usize, rect: Rect) -> PageRect {
        PageRect { page, x: rect.x, y: rect.y, width: rect.width, height: rect.height }
    }

    pub fn holds(self, inner: &PageRect) -> bool {
        self.page == inner.page && self.rect().union(inner.rect()) == self.rect()
    }

    pub fn rect(self) -> Rect {
        Rect::new(self.x, self.y, self.width, self.height)
    }
}

/// What only the snapshot of a document at hand knows.
#[derive(Clone, Copy, Debug, Default)]
pub struct SnapshotOrigin {
    pub source: Option<Source>,
    /// Whether `--ignore` picks it.
    pub is_ignored: bool,
}

#[derive(Clone, Debug)]
pub struct SnapshotBlock {
    pub parent: Option<usize>,
    pub role: BlockRole,
    pub style: usize,
    pub id: Option<String>,
    /// Its border boxes: at least one.
    pub frames: SmallVec<[PageRect; 1]>,
    /// Its image's hash, and where that lies from the box's corner.
    pub image: Option<Box<(String, PageRect)>>,
    pub lines: Vec<SnapshotLine>,
    pub origin: SnapshotOrigin,
}

/// The positions in a vertical line are those on a page that is turned about its corner until the line is horizontal.
#[derive(Clone, Debug)]
pub struct SnapshotLine {
    pub page: usize,
    pub mode: WritingMode,
    pub y: Px,
    pub height: Px,
    /// Below its top.
    pub baseline: Px,
    /// In logical order. There is at least one.
    pub runs: SmallVec<[SnapshotRun; 1]>,
}

impl SnapshotLine {
    /// Where its text starts and ends.
    pub fn span(&self) -> Range<Px> {
        let start = self.runs.iter().map(|run| run.x).min().unwrap_or_default();
        start..self.runs.iter().map(|run| run.x + run.width).max().unwrap_or_default()
    }

    /// The rectangle around its text, on the page.
    pub fn frame(&self) -> PageRect {
        self.frame_of(self.span())
    }

    pub fn frame_of(&self, span: Range<Px>) -> PageRect {
        let in_line =
            PageRect { page: self.page, x: span.start, y: self.y, width: span.end - span.start, height: self.height };
        if self.mode.is_vertical() {
            PageRect::of(self.page, LineAxes::about_corner(self.mode).rect(in_line.rect()))
        } else {
            in_line
        }
    }
}

#[derive(Clone, Debug)]
pub struct SnapshotRun {
    pub style: usize,
    /// A line that ends between words ends in a space, which takes no room.
    pub text: String,
    pub x: Px,
    pub width: Px,
    /// How far it lies below the line's baseline.
    pub shift: Px,
    /// Whether layout added it, as it does a hyphen or a leader.
    pub is_inserted: bool,
    pub origin: SnapshotOrigin,
}

impl SnapshotBlock {
    pub fn new(parent: Option<usize>, role: BlockRole, style: usize, id: Option<String>) -> SnapshotBlock {
        SnapshotBlock {
            parent,
            role,
            style,
            id,
            frames: SmallVec::new(),
            image: None,
            lines: Vec::new(),
            origin: SnapshotOrigin::default(),
        }
    }

    pub fn is_furniture(&self) -> bool {
        matches!(self.role, BlockRole::Repeated | BlockRole::Margin)
    }

    /// The runs of its own text, each with its line.
    pub fn runs(&self) -> impl DoubleEndedIterator<Item = (&SnapshotLine, &SnapshotRun)> {
        self.lines.iter().flat_map(|line| line.runs.iter().filter(|run| !run.is_inserted).map(move |run| (line, run)))
    }

    /// Its own text. Each stretch that is ignored is one `▒`.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for (_, run) in self.runs() {
            match run.origin.is_ignored {
                true if text.ends_with('▒') => {}
                true => text.push('▒'),
                false => text.extend([if text.ends_with('▒') { " " } else { "" }, &run.text]),
            }
        }
        text.replace('▒', " ▒").split_ascii_whitespace().collect::<Vec<_>>().join(" ")
    }
}

/// A label such as `p.note`, with an id after its tag.
pub fn with_id(label: &str, id: Option<&str>) -> String {
    let (tag, rest) = label.split_at(label.find(['.', ':']).unwrap_or(label.len()));
    id.map_or_else(|| label.into(), |id| format!("{tag}#{id}{rest}"))
}

impl Snapshot {
    pub fn is_vertical(&self, block: &SnapshotBlock) -> bool {
        self.styles[block.style].get(LonghandId::WritingMode).is_some()
    }

    /// As in `p#intro.note`.
    pub fn label(&self, block: usize) -> String {
        let SnapshotBlock { style, id, .. } = &self.blocks[block];
        with_id(self.styles[*style].label.trim_matches(['(', ')']), id.as_deref())
    }

    /// `block`, then the blocks around it.
    pub fn ancestors(&self, block: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(block), |&block| self.blocks[block].parent)
    }

    /// `block` and all inside it.
    pub fn subtree(&self, block: usize) -> std::ops::Range<usize> {
        let inside = self.blocks[block + 1..].iter().take_while(|later| later.parent >= Some(block)).count();
        block..block + 1 + inside
    }

    /// The start of the text in a block and inside it, without what counters make.
    pub fn excerpt(&self, block: usize) -> String {
        let blocks = &self.blocks[self.subtree(block)];
        let is_own = |block: &&SnapshotBlock| blocks.len() == 1 || !self.styles[block.style].is_generated();
        let texts = blocks.iter().filter(is_own).map(SnapshotBlock::text).filter(|text| !text.is_empty());
        texts.take(8).collect::<Vec<_>>().join(" ")
    }

    /// Puts the blocks in the tree's order, where they were in that of their first appearance, and drops those
    /// that `keep` refuses. Their children go to their parents.
    pub fn sort_blocks(&mut self, keep: impl Fn(&Snapshot, &SnapshotBlock) -> bool) {
        // Each block's place among the kept ones in that order follows from how many are inside each.
        let kept: Vec<bool> = self.blocks.iter().map(|block| keep(self, block)).collect();
        let mut sizes: Vec<usize> = kept.iter().map(|&is_kept| usize::from(is_kept)).collect();
        for (index, block) in self.blocks.iter().enumerate().rev() {
            if let Some(parent) = block.parent {
                sizes[parent] += sizes[index];
            }
        }
        // For each block: where its next child goes, and the place of the parent that the child gets.
        let mut inside = Vec::<(usize, Option<usize>)>::with_capacity(kept.len());
        let mut top = (0, None);
        let mut places = Vec::with_capacity(kept.len());
        for (index, block) in self.blocks.iter_mut().enumerate() {
            let (next, parent) = block.parent.map_or(&mut top, |parent| &mut inside[parent]);
            let place = std::mem::replace(next, *next + sizes[index]);
            block.parent = *parent;
            inside.push(if kept[index] { (place + 1, Some(place)) } else { (place, block.parent) });
            places.extend(kept[index].then_some(place));
        }
        let mut kept = kept.into_iter();
        self.blocks.retain(|_| kept.next() == Some(true));
        for index in 0..places.len() {
            while places[index] != index {
                let place = places[index];
                self.blocks.swap(index, place);
                places.swap(index, place);
            }
        }
    }
}
