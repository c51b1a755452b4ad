//! Writing a snapshot.

use rustc_hash::FxHashMap;

use super::{FORMAT, HORIZONTAL_FORMAT, MAGIC, ROLES};
use crate::check::properties;
use crate::check::snapshot::{Block, Frame, Length, Line, NamedStyle, Snapshot};
use crate::css::LonghandId;

struct Writer {
    text: String,
    /// The name of each style.
    names: Vec<String>,
    /// The page and top of the last block or line.
    cursor: (usize, Length),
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
        let is_vertical = self.blocks.iter().flat_map(|block| &block.lines).any(|line| line.mode.is_vertical());
        let format = if is_vertical { FORMAT } else { HORIZONTAL_FORMAT };
        let mut writer = Writer { text: format!("{MAGIC}{format}\nsource"), names: names.collect(), cursor: (0, 0) };
        writer.string(" ", &self.source);
        writer.add(["\nreglet ", &self.version, if self.options.is_empty() { "" } else { " " }, &self.options, "\n"]);
        for (name, hash) in &self.fonts {
            writer.string("font ", name);
            writer.add([" ", hash, "\n"]);
        }
        writer.pages(self);
        writer.styles(self);
        writer.add(["\n\n"]);
        let mut depths = Vec::with_capacity(self.blocks.len());
        for block in &self.blocks {
            depths.push(block.parent.map_or(0, |parent| depths[parent] + 1));
            writer.block(block, depths[depths.len() - 1]);
        }
        writer.text + "\nend\n"
    }
}

impl Writer {
    fn add<const N: usize>(&mut self, parts: [&str; N]) {
        parts.into_iter().for_each(|part| self.text.push_str(part));
    }

    fn indent(&mut self, depth: usize) {
        self.text.extend(std::iter::repeat_n(' ', depth));
    }

    fn length(&mut self, before: &str, length: Length) {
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
                base.iter().for_each(|&base| self.text.extend([" in ", &self.names[base]]));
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
    fn y(&mut self, page: usize, y: Length) {
        match std::mem::replace(&mut self.cursor, (page, y)) {
            (last_page, last) if last_page == page => self.length(if y < last { " " } else { " +" }, y - last),
            _ => self.length(&format!(" {}:", page + 1), y),
        }
    }

    fn frame(&mut self, frame: &Frame) {
        self.length(" ", frame.x);
        self.y(frame.page, frame.y);
        self.length(" ", frame.width);
        self.length(" ", frame.height);
    }

    fn block(&mut self, block: &Block, depth: usize) {
        self.indent(depth);
        self.text.push_str(&self.names[block.style]);
        block.id.iter().for_each(|id| self.add(["#", id]));
        self.frame(&block.frames[0]);
        ROLES.iter().filter(|(role, _)| *role == block.role).for_each(|(_, mark)| self.add([" ", mark]));
        if let Some((hash, place)) = block.image.as_deref() {
            self.add([" image ", hash]);
            [place.x, place.y, place.width, place.height].into_iter().for_each(|length| self.length(" ", length));
        }
        let first = self.cursor;
        for frame in &block.frames[1..] {
            self.add(["\n"]);
            self.indent(depth + 1);
            self.add(["+"]);
            self.frame(frame);
        }
        self.cursor = first;
        self.add(["\n"]);
        block.lines.iter().for_each(|line| self.line(line, block.style, depth + 1));
    }

    fn line(&mut self, line: &Line, own_style: usize, depth: usize) {
        self.indent(depth);
        let mut x = line.runs[0].x;
        self.add(["|"]);
        if line.mode.is_vertical() {
            self.add([" ", line.mode.name()]);
        }
        self.length(" ", x);
        self.y(line.page, line.y);
        self.length(" ", line.height);
        self.length(" ", line.baseline);
        for run in &line.runs {
            if run.style != own_style {
                self.text.extend([" ", &self.names[run.style]]);
            }
            if (run.x, run.shift) != (x, 0) {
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
    let inherited = |id: LonghandId| base.and_then(|base| base.get(id)).filter(|_| id.is_inherited());
    let own =
        style.values.iter().filter(|(id, value)| inherited(*id) != Some(value)).map(|(id, value)| (*id, &**value));
    let reset =
        base.iter().flat_map(|base| &base.values).filter(|(id, _)| id.is_inherited() && style.get(*id).is_none());
    let values: Vec<_> = reset.map(|(id, _)| (*id, properties::initial(*id))).chain(own).collect();
    for (name, value) in properties::with_shorthands(&values) {
        text.extend([" ", &name, ": ", &value.replace(char::is_control, " "), ";"]);
    }
}
