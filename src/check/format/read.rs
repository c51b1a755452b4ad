//! Reading a snapshot.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::across::AlignedPart;
use super::{FORMAT, MAGIC, ROLES, from_thousandths, has_conflict};
use crate::check::facts::{Fact, FactKind};
use crate::check::properties;
use crate::check::snapshot::{
    BlockRole, ImageNote, NamedStyle, PageRect, Snapshot, SnapshotBlock, SnapshotLine, SnapshotOrigin, SnapshotPage,
    SnapshotRun,
};
use crate::css::Property;
use crate::css::values::{Keyword, WritingMode};
use crate::diagnostic::{Error, Location, Result};
use crate::geom::Px;

/// In thousandths of a px. Sums of lengths up to this stay far from overflowing.
const LONGEST: i64 = 1 << 55;
const CONFLICT: &str = "the snapshot has a merge conflict; --update writes it anew";
const MOST_PAGES: usize = 10_000_000;

/// A page, and a y in thousandths of a px.
type PageLevel = (usize, i64);

#[derive(Default)]
struct SnapshotReader<'a> {
    snapshot: Snapshot,
    styles: FxHashMap<&'a str, usize>,
    /// Their styles are named before they are defined.
    pages: Vec<(usize, &'a str, Px, Px)>,
    /// The last block at each depth.
    open: Vec<usize>,
    /// The x and the width of each column, by its depth and its number.
    columns: FxHashMap<(usize, &'a str), (Px, Px)>,
    cursor: PageLevel,
    /// Where the frame before was, for one that continues a block.
    last_frame: PageLevel,
}

impl Snapshot {
    /// `name` is the file's, for messages.
    pub fn from_text(text: &str, name: &str) -> Result<Snapshot> {
        let fault = |line: usize, message: &str| {
            Error::new("snapshot", Location { line: line as u32, ..Location::of_file(name) }, message)
        };
        let mut lines = text.trim_start_matches('\u{FEFF}').lines().zip(1..);
        let mut reader = SnapshotReader::default();
        match lines.next().and_then(|(first, _)| first.strip_prefix(MAGIC)).map(|format| format.parse::<u32>()) {
            Some(Ok(format @ (1 | FORMAT))) => reader.snapshot.is_format_1 = format == 1,
            Some(Ok(format)) if format > FORMAT => {
                return Err(fault(1, &format!("the snapshot has format {format}, which needs a newer Reglet")));
            }
            _ if has_conflict(text) => return Err(fault(1, CONFLICT)),
            _ => return Err(fault(0, "this is no snapshot, or its first line is damaged; it is left as it is")),
        }
        let damaged = |line| {
            let advice = "the snapshot is damaged; restore it, or delete it and accept the document with --update";
            fault(line, if has_conflict(text) { CONFLICT } else { advice })
        };
        // Blank lines divide it into the head, the styles, the blocks and the end.
        let mut part = 0;
        let mut last = 1;
        for (line, number) in lines {
            last = number;
            let read = match (part, line) {
                (3, "end") | (0..3, "") => {
                    part += 1;
                    if part == 2 { reader.place_pages() } else { Some(()) }
                }
                (0, _) => reader.head(LineRest(line)),
                (1, _) => reader.style(line),
                (2, _) => reader.body(line),
                _ => line.is_empty().then_some(()),
            };
            read.ok_or_else(|| damaged(number))?;
        }
        if part == 4 { Ok(reader.snapshot) } else { Err(damaged(last)) }
    }
}

/// What is left of a line.
struct LineRest<'a>(&'a str);

impl<'a> LineRest<'a> {
    fn word(&mut self) -> Option<&'a str> {
        let (word, rest) = self.0.split_once(' ').unwrap_or((self.0, ""));
        self.0 = rest;
        (!word.is_empty()).then_some(word)
    }

    fn skip(&mut self, mark: &str) -> bool {
        let Some(rest) = self.0.strip_prefix(mark) else { return false };
        self.0 = rest.trim_start_matches(' ');
        true
    }

    fn length(&mut self) -> Option<Px> {
        length(self.word()?)
    }

    fn string(&mut self) -> Option<String> {
        let mut strings = serde_json::Deserializer::from_str(self.0).into_iter();
        let text = strings.next()?.ok()?;
        self.0 = self.0.get(strings.byte_offset()..)?.trim_start_matches(' ');
        Some(text)
    }
}

fn length(word: &str) -> Option<Px> {
    parse_thousandths(word).map(from_thousandths)
}

/// As in `l12.5`.
fn anchored(word: &str) -> Option<(AlignedPart, Px)> {
    AlignedPart::ALL.into_iter().find_map(|anchor| Some((anchor, length(word.strip_prefix(anchor.mark())?)?)))
}

fn parse_thousandths(word: &str) -> Option<i64> {
    let (whole, fraction) = word.split_once('.').unwrap_or((word, "0"));
    let thousandths = i64::from(fraction.parse::<u16>().ok()?) * 10_i64.pow(3_u32.checked_sub(fraction.len() as u32)?);
    let size = whole.parse::<i64>().ok()?.checked_abs()?.checked_mul(1000)?.checked_add(thousandths)?;
    bounded(if whole.starts_with('-') { -size } else { size })
}

fn bounded(length: i64) -> Option<i64> {
    (length.abs() <= LONGEST).then_some(length)
}

impl<'a> SnapshotReader<'a> {
    fn head(&mut self, mut words: LineRest<'a>) -> Option<()> {
        match words.word()? {
            "source" => self.snapshot.source = words.string()?,
            "row" => self.snapshot.row = Some(words.string()?),
            "image" => {
                let hash = words.word()?.into();
                let name = words.string()?;
                self.snapshot.images.insert(hash, ImageNote { name, words: words.string().unwrap_or_default() });
            }
            "variable" => {
                let name = words.string()?;
                self.snapshot.variables.insert(name, std::iter::from_fn(|| words.string()).collect());
            }
            "reglet" => {
                self.snapshot.version = words.word()?.into();
                self.snapshot.options = words.0.into();
            }
            "font" => self.snapshot.fonts.push((words.string()?, words.word()?.into())),
            "pages" => self.pages.push((words.word()?.parse().ok()?, words.word()?, words.length()?, words.length()?)),
            keyword => {
                let kind = FactKind::ALL.into_iter().find(|kind| kind.keyword() == keyword)?;
                let subject = if matches!(kind, FactKind::Title | FactKind::Language) {
                    String::new()
                } else {
                    words.string()?
                };
                let value = if kind == FactKind::Warning { String::new() } else { words.string()? };
                self.snapshot.facts.push(Fact::new(kind, subject, value));
            }
        }
        Some(())
    }

    fn place_pages(&mut self) -> Option<()> {
        for &(count, style, width, height) in &self.pages {
            if count > MOST_PAGES - self.snapshot.pages.len() {
                return None;
            }
            self.snapshot
                .pages
                .extend(std::iter::repeat_n(SnapshotPage { width, height, style: *self.styles.get(style)? }, count));
        }
        (!self.snapshot.pages.is_empty()).then_some(())
    }

    fn style(&mut self, line: &'a str) -> Option<()> {
        let mut words = LineRest(line.strip_prefix("style ")?);
        let name = words.word()?;
        let mut values = Vec::new();
        if words.skip("in ") {
            let base = &self.snapshot.styles[*self.styles.get(words.word()?)?];
            values.extend(base.values.iter().filter(|(id, _)| id.is_inherited()).cloned());
        }
        while let Some(property) = words.word() {
            let (mut in_string, mut is_escaped) = (false, false);
            let end = words.0.bytes().position(|byte| {
                in_string ^= byte == b'"' && !is_escaped;
                is_escaped = byte == b'\\' && !is_escaped;
                byte == b';' && !in_string
            })?;
            // A later Reglet may know more properties in the same format.
            for &id in Property::named(property.strip_suffix(':')?).into_iter().flat_map(|property| &property.longhands)
            {
                values.retain(|(known, _)| *known != id);
                values.extend((words.0[..end] != *properties::initial(id)).then(|| (id, words.0[..end].to_owned())));
            }
            words.0 = words.0[end + 1..].trim_start_matches(' ');
        }
        values.sort();
        self.styles.insert(name, self.snapshot.styles.len());
        self.snapshot.styles.push(NamedStyle { label: name.split('~').next()?.into(), values });
        Some(())
    }

    fn y(&self, word: &str, (page, last): PageLevel) -> Option<PageLevel> {
        match word.split_once(':') {
            Some((page, y)) => Some((
                page.parse::<usize>().ok()?.checked_sub(1).filter(|&page| page < self.snapshot.pages.len())?,
                parse_thousandths(y)?,
            )),
            None => Some((page, bounded(last + parse_thousandths(word)?)?)),
        }
    }

    /// `beside` is the frame of the box around it, or else the one that it continues. Its y counts from `from`.
    fn frame(
        &mut self,
        words: &mut LineRest<'a>,
        depth: usize,
        beside: Option<PageRect>,
        from: PageLevel,
    ) -> Option<PageRect> {
        let x = words.word()?;
        let level = self.y(words.word()?, from)?;
        let width = words.word()?;
        let (x, width) = match (x.split_once('='), anchored(x)) {
            (Some(("", "")), _) => (beside?.x, beside?.width),
            (Some(("", column)), _) => *self.columns.get(&(depth, column))?,
            (Some((column, x)), _) => {
                let extent = (length(x)?, length(width)?);
                self.columns.insert((depth, column), extent);
                extent
            }
            (None, Some((anchor, offset))) => {
                let within = beside?;
                let to_edge = anchored(width);
                let width = to_edge.map(|(_, inset)| within.width - offset - inset).or_else(|| length(width))?;
                (anchor.start(offset, width, &within), width)
            }
            (None, None) => (length(x)?, length(width)?),
        };
        self.last_frame = level;
        Some(PageRect { page: level.0, x, y: from_thousandths(level.1), width, height: words.length()? })
    }

    fn body(&mut self, line: &'a str) -> Option<()> {
        let mut words = LineRest(line.trim_start_matches(' '));
        let depth = line.len() - words.0.len();
        match words.word()? {
            "|" => self.line(&mut words)?,
            "+" => {
                let continued = self.snapshot.blocks.last()?.frames.last().copied();
                let frame = self.frame(&mut words, depth, continued, self.last_frame)?;
                self.snapshot.blocks.last_mut()?.frames.push(frame);
            }
            name => self.block(name, depth, &mut words)?,
        }
        words.0.is_empty().then_some(())
    }

    fn block(&mut self, name: &str, depth: usize, words: &mut LineRest<'a>) -> Option<()> {
        let (style, id) = name.split_once('#').map_or((name, None), |(style, id)| (style, Some(id.into())));
        if depth > self.open.len() {
            return None;
        }
        self.open.truncate(depth);
        let around = self.open.last().map(|&parent| self.snapshot.blocks[parent].frames[0]);
        let frame = self.frame(words, depth, around, self.cursor)?;
        self.cursor = self.last_frame;
        let role = ROLES.iter().find(|(_, mark)| words.skip(mark)).map_or(BlockRole::Flow, |(role, _)| *role);
        let mut block = SnapshotBlock::new(self.open.last().copied(), role, *self.styles.get(style)?, id);
        block.frames.push(frame);
        if words.skip("image") {
            let hash = words.word()?.into();
            block.image = Some(Box::new((
                hash,
                PageRect {
                    page: 0,
                    x: words.length()?,
                    y: words.length()?,
                    width: words.length()?,
                    height: words.length()?,
                },
            )));
        }
        self.open.push(self.snapshot.blocks.len());
        self.snapshot.blocks.push(block);
        Some(())
    }

    fn line(&mut self, words: &mut LineRest) -> Option<()> {
        let first = words.word()?;
        let (mode, start) = match WritingMode::from_keyword(first) {
            Some(mode) => (mode, words.word()?),
            None => (WritingMode::default(), first),
        };
        let anchor = anchored(start);
        let mut x = if anchor.is_some() { Px::ZERO } else { length(start)? };
        self.cursor = self.y(words.word()?, self.cursor)?;
        let mut line = SnapshotLine {
            page: self.cursor.0,
            mode,
            y: from_thousandths(self.cursor.1),
            height: words.length()?,
            baseline: words.length()?,
            runs: SmallVec::new(),
        };
        let block = self.snapshot.blocks.last_mut()?;
        while line.runs.is_empty() || !words.0.is_empty() {
            let style =
                if words.0.starts_with(['"', '>', '*']) { block.style } else { *self.styles.get(words.word()?)? };
            let (gap, shift) = if words.skip(">") { (words.length()?, words.length()?) } else { Default::default() };
            let is_inserted = words.skip("*");
            let text = words.string()?;
            let width = words.length()?;
            line.runs.push(SnapshotRun {
                style,
                text,
                x: x + gap,
                width,
                shift,
                is_inserted,
                origin: SnapshotOrigin::default(),
            });
            x += gap + width;
        }
        if let Some((anchor, offset)) = anchor {
            let span = line.span();
            let shift = anchor.start(offset, span.end - span.start, &block.frames[0]) - span.start;
            line.runs.iter_mut().for_each(|run| run.x += shift);
        }
        block.lines.push(line);
        Some(())
    }
}
