//! Writing a snapshot.

use rustc_hash::FxHashMap;

use super::{FORMAT, MAGIC, ROLES};
use crate::check::snapshot::{Block, Frame, Length, Line, Snapshot};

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
        let mut writer = Writer { text: format!("{MAGIC}{FORMAT}\nsource"), names: names.collect(), cursor: (0, 0) };
        writer.string(" ", &self.source);
        writer.add(["\nreglet ", &self.version, if self.options.is_empty() { "" } else { " " }, &self.options, "\n"]);
        for (name, hash) in &self.fonts {
            writer.string("font ", name);
            writer.add([" ", hash, "\n"]);
        }
        writer.pages(self);
        for (style, name) in self.styles.iter().zip(&writer.names) {
            let values: Vec<_> = style
                .values
                .iter()
                .map(|(id, value)| format!(" {}: {};", id.name(), value.replace(char::is_control, " ")))
                .collect();
            writer.text.extend(["\nstyle ", name].into_iter().chain(values.iter().map(String::as_str)));
        }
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
        self.text.extend(parts);
    }

    fn indent(&mut self, depth: usize) {
        self.text.extend(std::iter::repeat_n(' ', depth));
    }

    fn length(&mut self, before: &str, length: Length) {
        let (whole, mut fraction) = (length.unsigned_abs() / 1000, length.unsigned_abs() % 1000);
        self.add([
            before,
            if length < 0 { "-" } else { "" },
            itoa::Buffer::new().format(whole),
            if fraction > 0 { "." } else { "" },
        ]);
        while fraction > 0 {
            self.text.push(char::from(b'0' + (fraction / 100) as u8));
            fraction = fraction % 100 * 10;
        }
    }

    /// As in JSON.
    fn string(&mut self, before: &str, text: &str) {
        if text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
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
        self.length("| ", x);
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
