//! Writing a snapshot.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::across::{AlignedPart, ColumnNumber, Placing, WrittenColumns};
use super::{FORMAT, MAGIC, ROLES, thousandths};
use crate::check::facts::FactKind;
use crate::check::properties;
use crate::check::snapshot::{NamedStyle, PageRect, Snapshot, SnapshotBlock, SnapshotLine};
use crate::css::LonghandId;
use crate::geom::Px;

struct SnapshotWriter {
    text: String,
    /// The name of each style.
    names: Vec<String>,
    placings: Vec<Placing>,
    columns: WrittenColumns,
    /// The page and top of the last block or line, in thousandths of a px.
    cursor: (usize, i64),
}

impl Snapshot {
    pub fn to_text(&self) -> String {
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        let names = self.styles.iter().map(|style| {
            match *uses.entry(&style.label).and_modify(|uses| *uses += 1).or_insert(1) {
                1 => style.label.clone(),
                number => format!("{}~{number}", style.label),
            }
        });
        let mut writer = SnapshotWriter {
            text: format!("{MAGIC}{FORMAT}"),
            names: names.collect(),
            placings: self.styles.iter().map(Placing::of).collect(),
            columns: WrittenColumns::default(),
            cursor: (0, 0),
        };
        writer.head(self);
        writer.pages(self);
        writer.styles(self);
        writer.add(["\n\n"]);
        let mut depths = Vec::with_capacity(self.blocks.len());
        for (index, block) in self.blocks.iter().enumerate() {
            depths.push(block.parent.map_or(0, |parent| depths[parent] + 1));
            writer.block(self, index, depths[index]);
        }
        writer.text + "\nend\n"
    }
}

impl SnapshotWriter {
    fn add<const N: usize>(&mut self, parts: [&str; N]) {
        parts.into_iter().for_each(|part| self.text.push_str(part));
    }

    fn indent(&mut self, depth: usize) {
        self.text.extend(std::iter::repeat_n(' ', depth));
    }

    fn length(&mut self, before: &str, length: Px) {
        self.number(before, thousandths(length));
    }

    fn number(&mut self, before: &str, length: i64) {
        let (whole, fraction) = (length.unsigned_abs() / 1000, length.unsigned_abs() % 1000);
        self.text.push_str(before);
        if length < 0 {
            self.text.push('-');
        }
        self.text.push_str(itoa::Buffer::new().format(whole));
        if fraction > 0 {
            self.text.push('.');
            for place in [100, 10, 1].into_iter().take_while(|place| fraction % (place * 10) > 0) {
                self.text.push(char::from(b'0' + (fraction / place % 10) as u8));
            }
        }
    }

    /// As in JSON.
    fn string(&mut self, before: &str, text: &str) {
        if text.bytes().fold(false, |found, byte| found | (byte < b' ') | (byte == b'"') | (byte == b'\\')) {
            self.add([before, &serde_json::Value::from(text).to_string()]);
        } else {
            self.add([before, "\"", text, "\""]);
        }
    }

    fn head(&mut self, snapshot: &Snapshot) {
        self.string("\nsource ", &snapshot.source);
        if let Some(row) = &snapshot.row {
            self.string("\nrow ", row);
        }
        self.add([
            "\nreglet ",
            &snapshot.version,
            if snapshot.options.is_empty() { "" } else { " " },
            &snapshot.options,
        ]);
        for (name, hash) in &snapshot.fonts {
            self.string("\nfont ", name);
            self.add([" ", hash]);
        }
        for fact in &snapshot.facts {
            self.add(["\n", fact.kind.keyword()]);
            if !matches!(fact.kind, FactKind::Title | FactKind::Language) {
                self.string(" ", &fact.subject);
            }
            if fact.kind != FactKind::Warning {
                self.string(" ", &fact.value);
            }
        }
        for (hash, note) in &snapshot.images {
            self.add(["\nimage ", hash]);
            self.string(" ", &note.name);
            if !note.words.is_empty() {
                self.string(" ", &note.words);
            }
        }
        for (name, values) in &snapshot.variables {
            self.string("\nvariable ", name);
            values.iter().for_each(|value| self.string(" ", value));
        }
        self.add(["\n"]);
    }

    fn pages(&mut self, snapshot: &Snapshot) {
        for like in snapshot.pages.chunk_by(|a, b| a == b) {
            self.text.extend(["pages ", &like.len().to_string(), " ", &self.names[like[0].style]]);
            self.length(" ", like[0].width);
            self.length(" ", like[0].height);
            self.add(["\n"]);
        }
    }

    /// A style takes its inherited values from that of the block in which it is first used.
    fn styles(&mut self, snapshot: &Snapshot) {
        let mut is_written = vec![false; snapshot.styles.len()];
        let mut write = |style: usize, base: Option<usize>| {
            if !std::mem::replace(&mut is_written[style], true) {
                self.text.extend(["\nstyle ", &self.names[style]]);
                if let Some(base) = base {
                    self.text.extend([" in ", &self.names[base]]);
                }
                declarations(&snapshot.styles[style], base.map(|base| &snapshot.styles[base]), &mut self.text);
            }
        };
        snapshot.pages.iter().for_each(|page| write(page.style, None));
        for block in &snapshot.blocks {
            write(block.style, block.parent.map(|parent| snapshot.blocks[parent].style));
            block.lines.iter().flat_map(|line| &line.runs).for_each(|run| write(run.style, Some(block.style)));
        }
    }

    /// A `y` on another page than the cursor's is given from that page's top, as in `3:75.5`.
    fn y(&mut self, page: usize, y: Px) {
        let y = thousandths(y);
        match std::mem::replace(&mut self.cursor, (page, y)) {
            (last_page, last) if last_page == page => self.number(if y < last { " " } else { " +" }, y - last),
            _ => self.number(&format!(" {}:", page + 1), y),
        }
    }

    fn anchored(&mut self, anchor: AlignedPart, span: Range<Px>, within: &PageRect) {
        self.add([" ", anchor.mark()]);
        self.length("", anchor.offset(span, within));
    }

    /// `before` comes before its x.
    fn frame(&mut self, before: &str, frame: &PageRect) {
        self.length(before, frame.x);
        self.y(frame.page, frame.y);
        self.length(" ", frame.width);
        self.length(" ", frame.height);
    }

    /// `name` stands for the x and the width of an earlier frame.
    fn frame_like(&mut self, name: &str, frame: &PageRect) {
        self.add([" =", name]);
        self.y(frame.page, frame.y);
        self.length(" = ", frame.height);
    }

    fn first_frame(&mut self, snapshot: &Snapshot, index: usize, depth: usize) {
        let block = &snapshot.blocks[index];
        let frame = &block.frames[0];
        let placing = self.placings[block.style];
        let Some(parent) = block.parent.map(|parent| &snapshot.blocks[parent]) else { return self.frame(" ", frame) };
        let around = self.placings[parent.style];
        let grid = if placing.is_cell {
            snapshot.ancestors(index).find(|&outer| self.placings[snapshot.blocks[outer].style].is_table)
        } else if around.is_grid {
            block.parent
        } else {
            None
        };
        if let Some(grid) = grid {
            return match self.columns.find_or_add(grid, depth, frame) {
                ColumnNumber::Known(known) => self.frame_like(itoa::Buffer::new().format(known), frame),
                ColumnNumber::New(new) => self.frame(&format!(" {new}="), frame),
            };
        }
        let span = frame.x..frame.x + frame.width;
        let within = &parent.frames[0];
        self.anchored(placing.anchor.unwrap_or(around.text_anchor), span.clone(), within);
        self.y(frame.page, frame.y);
        if placing.fills && !around.is_flex && block.image.is_none() {
            self.anchored(AlignedPart::Right, span, within);
        } else {
            self.length(" ", frame.width);
        }
        self.length(" ", frame.height);
    }

    fn block(&mut self, snapshot: &Snapshot, index: usize, depth: usize) {
        let block = &snapshot.blocks[index];
        self.indent(depth);
        self.text.push_str(&self.names[block.style]);
        if let Some(id) = &block.id {
            self.add(["#", id]);
        }
        self.first_frame(snapshot, index, depth);
        ROLES.iter().filter(|(role, _)| *role == block.role).for_each(|(_, mark)| self.add([" ", mark]));
        if let Some((hash, place)) = block.image.as_deref() {
            self.add([" image ", hash]);
            [place.x, place.y, place.width, place.height].into_iter().for_each(|length| self.length(" ", length));
        }
        let first = self.cursor;
        for (last, frame) in block.frames.iter().zip(&block.frames[1..]) {
            self.add(["\n"]);
            self.indent(depth + 1);
            self.add(["+"]);
            if (last.x, last.width) == (frame.x, frame.width) {
                self.frame_like("", frame);
            } else {
                self.frame(" ", frame);
            }
        }
        self.cursor = first;
        self.add(["\n"]);
        block.lines.iter().for_each(|line| self.line(line, block, depth + 1));
    }

    fn line(&mut self, line: &SnapshotLine, block: &SnapshotBlock, depth: usize) {
        self.indent(depth);
        let mut x = line.runs[0].x;
        self.add(["|"]);
        if line.mode.is_vertical() {
            self.add([" ", line.mode.name()]);
            self.length(" ", x);
        } else {
            self.anchored(self.placings[block.style].text_anchor, line.span(), &block.frames[0]);
        }
        self.y(line.page, line.y);
        self.length(" ", line.height);
        self.length(" ", line.baseline);
        for run in &line.runs {
            if run.style != block.style {
                self.text.extend([" ", &self.names[run.style]]);
            }
            if thousandths(run.x - x) != 0 || thousandths(run.shift) != 0 {
                self.length(" >", run.x - x);
                self.length(" ", run.shift);
            }
            self.string(if run.is_inserted { " * " } else { " " }, &run.text);
            self.length(" ", run.width);
            x = run.x + run.width;
        }
        self.add(["\n"]);
    }
}

fn declarations(style: &NamedStyle, base: Option<&NamedStyle>, text: &mut String) {
    let inherited = |id: LonghandId| if id.is_inherited() { base.and_then(|base| base.get(id)) } else { None };
    let own =
        style.values.iter().filter(|(id, value)| inherited(*id) != Some(value)).map(|(id, value)| (*id, &**value));
    let reset =
        base.iter().flat_map(|base| &base.values).filter(|(id, _)| id.is_inherited() && style.get(*id).is_none());
    let values: Vec<_> = reset.map(|(id, _)| (*id, properties::initial(*id))).chain(own).collect();
    for (name, value) in properties::with_shorthands(&values) {
        text.extend([" ", &name, ": ", &value.replace(char::is_control, " "), ";"]);
    }
}
