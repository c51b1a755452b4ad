//! Everything that is seen of a document, as a tree of boxes in which page breaks split nothing.

use std::ops::Range;

use smallvec::SmallVec;

use crate::css::LonghandId;
use crate::fragment::Source;
use crate::geom::{LineAxes, Px, Rect, WritingMode};

/// In thousandths of a px.
pub type Length = i64;

pub fn length(px: Px) -> Length {
    let units = px.units().clamp(-(1 << 52), 1 << 52) * 1000;
    (units + units.signum() * (Px::UNITS / 2)) / Px::UNITS
}

pub fn px(length: Length) -> Px {
    Px::new(length as f64 / 1000.0)
}

#[derive(Debug, Default)]
pub struct Snapshot {
    /// The document's path from the folder of snapshots.
    pub source: String,
    /// The version of Reglet that made it.
    pub version: String,
    /// The flags that change the arithmetic.
    pub options: String,
    /// The name and hash of each face that sets text, sorted.
    pub fonts: Vec<(String, String)>,
    pub styles: Vec<NamedStyle>,
    pub pages: Vec<Paper>,
    /// Parents first.
    pub blocks: Vec<Block>,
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

    /// Its label without classes.
    pub fn tag(&self) -> &str {
        self.label.split('.').next().unwrap_or_default()
    }

    /// Whether a style sheet made what has it: a marker, `::before` or `::after`.
    pub fn is_generated(&self) -> bool {
        self.label.contains("::")
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Paper {
    pub width: Length,
    pub height: Length,
    pub style: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Role {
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
pub struct Frame {
    pub page: usize,
    pub x: Length,
    pub y: Length,
    pub width: Length,
    pub height: Length,
}

impl Frame {
    pub fn of(page: usize, rect: Rect) -> Frame {
        Frame { page, x: length(rect.x), y: length(rect.y), width: length(rect.width), height: length(rect.height) }
    }

    pub fn holds(self, inner: &Frame) -> bool {
        self.page == inner.page && self.rect().union(inner.rect()) == self.rect()
    }

    pub fn rect(self) -> Rect {
        Rect::new(px(self.x), px(self.y), px(self.width), px(self.height))
    }
}

/// What only the snapshot of a document at hand knows.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    pub source: Option<Source>,
    /// Whether `--ignore` picks it.
    pub is_ignored: bool,
}

#[derive(Clone, Debug)]
pub struct Block {
    pub parent: Option<usize>,
    pub role: Role,
    pub style: usize,
    pub id: Option<String>,
    /// Its border boxes: at least one.
    pub frames: SmallVec<[Frame; 1]>,
    /// Its image's hash, and where that lies from the box's corner.
    pub image: Option<Box<(String, Frame)>>,
    pub lines: Vec<Line>,
    pub origin: Origin,
}

/// The positions in a vertical line are those on a page that is turned about its corner until the line is horizontal.
#[derive(Clone, Debug)]
pub struct Line {
    pub page: usize,
    pub mode: WritingMode,
    pub y: Length,
    pub height: Length,
    /// Below its top.
    pub baseline: Length,
    /// In logical order. There is at least one.
    pub runs: SmallVec<[Run; 1]>,
}

impl Line {
    /// Where its text starts and ends.
    pub fn span(&self) -> Range<Length> {
        let start = self.runs.iter().map(|run| run.x).min().unwrap_or(0);
        start..self.runs.iter().map(|run| run.x + run.width).max().unwrap_or(0)
    }

    /// The rectangle around its text, on the page.
    pub fn frame(&self) -> Frame {
        self.frame_of(self.span())
    }

    pub fn frame_of(&self, span: Range<Length>) -> Frame {
        let in_line =
            Frame { page: self.page, x: span.start, y: self.y, width: span.end - span.start, height: self.height };
        if self.mode.is_vertical() {
            Frame::of(self.page, LineAxes::about_corner(self.mode).rect(in_line.rect()))
        } else {
            in_line
        }
    }
}

#[derive(Clone, Debug)]
pub struct Run {
    pub style: usize,
    /// A line that ends between words ends in a space, which takes no room.
    pub text: String,
    pub x: Length,
    pub width: Length,
    /// How far it lies below the line's baseline.
    pub shift: Length,
    /// Whether layout added it, as it does a hyphen or a leader.
    pub is_inserted: bool,
    pub origin: Origin,
}

impl Block {
    pub fn new(parent: Option<usize>, role: Role, style: usize, id: Option<String>) -> Block {
        Block {
            parent,
            role,
            style,
            id,
            frames: SmallVec::new(),
            image: None,
            lines: Vec::new(),
            origin: Origin::default(),
        }
    }

    pub fn is_furniture(&self) -> bool {
        matches!(self.role, Role::Repeated | Role::Margin)
    }

    /// The runs of its own text, each with its line.
    pub fn runs(&self) -> impl DoubleEndedIterator<Item = (&Line, &Run)> {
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
    pub fn is_vertical(&self, block: &Block) -> bool {
        self.styles[block.style].get(LonghandId::WritingMode).is_some()
    }

    /// As in `p#intro.note`.
    pub fn label(&self, block: usize) -> String {
        let Block { style, id, .. } = &self.blocks[block];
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

    /// Puts the blocks in the tree's order, where they were in that of their first appearance, and drops those
    /// that `keep` refuses. Their children go to their parents.
    pub fn sort_blocks(&mut self, keep: impl Fn(&Snapshot, &Block) -> bool) {
        // Each block's place among the kept ones in that order follows from how many are inside each.
        let kept: Vec<bool> = self.blocks.iter().map(|block| keep(self, block)).collect();
        let mut sizes: Vec<usize> = kept.iter().map(|&is_kept| usize::from(is_kept)).collect();
        for (index, block) in self.blocks.iter().enumerate().rev() {
            block.parent.into_iter().for_each(|parent| sizes[parent] += sizes[index]);
        }
        // For each block: where its next child goes, and the place of the parent that the child gets.
        let (mut inside, mut top) = (Vec::<(usize, Option<usize>)>::with_capacity(kept.len()), (0, None));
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
