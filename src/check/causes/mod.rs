//! Differences told in the user's terms, with what merely follows from another left out.

mod content;
mod facts;
mod images;
mod moves;
mod style;
mod variables;

use std::fmt;

pub use content::quote;
use rustc_hash::FxHashMap;
pub use style::StyleChange;

use super::align::BlockPairing;
use super::geometry::Gauge;
use super::images::ImageIndex;
use super::snapshot::{PageRect, SnapshotBlock, with_id};
use crate::diagnostic::Location;
use crate::engine::Prepared;
use crate::fragment::Source;
use crate::geom::Px;
use style::RuleChange;

/// Of one document. The rest are counted.
pub const MOST_CAUSES: usize = 20;
/// Of one rule, or of one paragraph.
const MOST_DETAILS: usize = 4;

/// One change that makes a document look different.
#[derive(Clone, Debug)]
pub struct Cause {
    /// As in "`p.note`: line-height 18px, was 16px".
    pub what: String,
    /// As in `print.css:12`.
    pub place: Option<String>,
    /// Ever less particular ways to say it. Causes of different documents that end in the same one are one.
    pub(crate) broader: Vec<String>,
    /// What is said if it has another form in each row of a template.
    pub(crate) in_rows: Option<String>,
    /// Where it is first seen.
    pub(crate) spot: Option<PageRect>,
}

impl Cause {
    pub(crate) fn plain(what: String) -> Cause {
        Cause { what, place: None, broader: Vec::new(), in_rows: None, spot: None }
    }

    /// From the most particular to the broadest.
    pub(crate) fn wordings(&self) -> impl Iterator<Item = &str> {
        [&self.what].into_iter().chain(&self.broader).map(String::as_str)
    }

    pub(crate) fn key(&self) -> &str {
        self.broader.last().unwrap_or(&self.what)
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.what)?;
        self.place.iter().try_for_each(|place| write!(f, " ({place})"))
    }
}

/// What else could explain a finding. Only the findings of the best standing in a document are its causes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// Nothing else explains it.
    Own,
    /// An inserted or removed box could, as when it changes which rows are striped.
    AfterInsertion,
    /// That could, or new page breaks, as when they change a number or a running header.
    AfterReflow,
    /// Any other finding could.
    Echo,
    /// It is an empty box that came or went.
    Spacer,
    /// It only says that something moved.
    Unexplained,
}

/// What has happened to the document as a whole.
#[derive(Clone, Copy, Default)]
pub struct Upheaval {
    pub has_moved: bool,
    pub is_restructured: bool,
    pub is_repaginated: bool,
}

/// Frames in the old version and in the new.
pub type ChangeMarks<'a> = [&'a [PageRect]; 2];
pub const NO_MARKS: ChangeMarks = [&[], &[]];

struct CauseFinding {
    standing: Standing,
    /// If not, it counts only when something has moved.
    is_seen: bool,
    cause: Cause,
    marks: [Vec<PageRect>; 2],
    rule: Option<RuleChange>,
}

/// The new version's document. It tells where a declaration stands, and can draw an image again.
#[derive(Clone, Copy)]
pub struct AtHand<'a> {
    pub prepared: &'a Prepared,
    pub images: &'a ImageIndex,
}

pub struct CauseFindings<'a> {
    gauge: Gauge<'a>,
    alignment: &'a BlockPairing,
    document: Option<AtHand<'a>>,
    found: Vec<CauseFinding>,
    by_key: FxHashMap<String, usize>,
    styles: style::StyleMemory,
    content: content::ContentMemory,
    /// The last pair of blocks that only changed their size, which is the innermost.
    resized: Option<(usize, usize)>,
    has_move: bool,
    /// Whether the first page has another size or other margins.
    pub has_new_page_area: bool,
}

/// The first of the marks, with those near it, in either version.
pub fn spot(marks: &[Vec<PageRect>; 2]) -> Option<PageRect> {
    const NEAR: Px = Px::whole(160);
    let first = marks[1].first().or(marks[0].first())?;
    let near = marks.iter().flatten().filter(|mark| mark.page == first.page && (mark.y - first.y).abs() <= NEAR);
    Some(PageRect::of(first.page, near.fold(first.rect(), |all, mark| all.union(mark.rect()))))
}

fn place(location: &Location) -> String {
    Location { column: 0, ..location.clone() }.to_string()
}

impl<'a> CauseFindings<'a> {
    pub fn new(gauge: Gauge<'a>, alignment: &'a BlockPairing, document: Option<AtHand<'a>>) -> CauseFindings<'a> {
        CauseFindings {
            gauge,
            alignment,
            document,
            found: Vec::new(),
            by_key: FxHashMap::default(),
            styles: style::StyleMemory::default(),
            content: content::ContentMemory::default(),
            resized: None,
            has_move: false,
            has_new_page_area: false,
        }
    }

    /// A cause that lies in the document's own markup.
    pub fn about(&self, label: &str, what: &str, source: Option<Source>) -> Cause {
        let source = if label.starts_with('@') { None } else { self.document.zip(source) };
        let place = source.map(|(document, source)| place(&document.prepared.dom.location(source.node)));
        Cause { place, ..Cause::plain(format!("`{label}`: {what}")) }
    }

    /// A style's label with the id of the element that has it.
    fn with_id(&self, label: &str, source: Option<Source>) -> String {
        let id = self.document.zip(source).and_then(|(document, source)| document.prepared.dom.attr(source.node, "id"));
        with_id(label, if label.starts_with('@') { None } else { id })
    }

    /// Findings with the same key are one.
    pub fn add(&mut self, standing: Standing, is_seen: bool, cause: Cause, marks: ChangeMarks) -> usize {
        let index = *self.by_key.entry(cause.key().into()).or_insert_with(|| {
            self.found.push(CauseFinding { standing, is_seen, cause, marks: Default::default(), rule: None });
            self.found.len() - 1
        });
        let finding = &mut self.found[index];
        finding.standing = finding.standing.min(standing);
        finding.is_seen = finding.is_seen || is_seen;
        self.mark(index, marks);
        index
    }

    fn mark(&mut self, finding: usize, marks: ChangeMarks) {
        for (known, frames) in self.found[finding].marks.iter_mut().zip(marks) {
            // A box's own text comes right after it, and needs no second frame.
            let last = known.last().copied();
            known.extend(frames.iter().filter(|frame| !last.is_some_and(|last| last.holds(frame))));
        }
    }

    /// Notes a pair of blocks that are not in the same place, in case nothing explains it.
    pub fn moved(&mut self, old: usize, new: usize) {
        let (before, after) = (&self.gauge.old.blocks[old], &self.gauge.new.blocks[new]);
        if self.has_move {
            return;
        }
        let Some(what) = self.gauge.describe(before, after) else {
            self.resized = Some((old, new));
            return;
        };
        self.has_move = true;
        let cause = self.about(&self.gauge.new.label(new), &what, after.origin.source);
        self.add(Standing::Unexplained, false, cause, [&before.frames, &after.frames]);
    }

    fn add_last_resorts(&mut self) {
        let Gauge { old, new, .. } = self.gauge;
        if let Some((before, index)) = self.resized
            && !self.has_move
        {
            let (before, after) = (&old.blocks[before], &new.blocks[index]);
            let height = |block: &SnapshotBlock| block.frames.iter().map(|frame| frame.rect().height).sum::<Px>();
            let [was, is] =
                [before, after].map(|block| format!("{} by {}", block.frames[0].rect().width, height(block)));
            let cause = self.about(&new.label(index), &format!("{is}, was {was}"), after.origin.source);
            self.add(Standing::Unexplained, false, cause, [&before.frames, &after.frames]);
        } else if !self.has_move {
            self.add(Standing::Unexplained, false, Cause::plain("the layout has changed".into()), NO_MARKS);
        }
        let is_new = |name: &str| !old.fonts.is_empty() && old.fonts.iter().all(|(known, _)| known != name);
        if let Some((name, _)) = new.fonts.iter().find(|(name, _)| is_new(name)) {
            self.add(Standing::Echo, false, Cause::plain(format!("some text is now set in {name}")), NO_MARKS);
        }
    }

    /// The causes, and what they touch in each version.
    pub fn finish(mut self, upheaval: Upheaval) -> (Vec<Cause>, [Vec<PageRect>; 2]) {
        self.add_last_resorts();
        let mut found = self.found;
        style::demote_inherited_by_pages(&mut found);
        found.retain(|finding| finding.is_seen || upheaval.has_moved);
        let standing = |finding: &CauseFinding| match finding.standing {
            Standing::AfterInsertion if !upheaval.is_restructured => Standing::Own,
            Standing::AfterReflow if !upheaval.is_restructured && !upheaval.is_repaginated => Standing::Own,
            standing => standing,
        };
        let best = found.iter().map(standing).min();
        found.retain(|finding| Some(standing(finding)) == best);
        let marks = [0, 1].map(|side| found.iter().flat_map(|finding| &finding.marks[side]).copied().collect());
        let left = found.len().saturating_sub(MOST_CAUSES);
        let tell = |CauseFinding { cause, rule, marks, .. }| Cause {
            spot: spot(&marks),
            ..rule.map_or(cause, RuleChange::tell)
        };
        let mut causes: Vec<_> = found.into_iter().take(MOST_CAUSES).map(tell).collect();
        causes.extend((left > 0).then(|| Cause::plain(format!("{left} more changes"))));
        let (was, is) = (&self.gauge.old.version, &self.gauge.new.version);
        if was != is && !causes.is_empty() {
            let position = if best > Some(Standing::Echo) { 0 } else { causes.len() };
            causes.insert(position, Cause::plain(format!("the version of Reglet is {is}, was {was}")));
        }
        (causes, marks)
    }
}
