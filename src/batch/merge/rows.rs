//! A file of data, read one row at a time: CSV, a JSON list, or JSON Lines.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use minijinja::Value;
use minijinja::value::ValueKind;

use super::table::Table;
use crate::batch::inputs::is_stdio;
use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::input::encoding;
use crate::limits::Limits;
use crate::resource::describe;

/// How much is looked at to tell the encoding, and the shape of a table.
const SAMPLE: usize = 64 << 10;

/// The line on which a row starts, and its fields or what is wrong with it.
pub type Record = (u64, Result<Value, String>);
pub type Text = Box<dyn BufRead + Send>;

pub struct Data {
    pub path: PathBuf,
    /// Standard input and pipes are copied to a temporary file, since the data is read twice.
    file: File,
    encoding: &'static Encoding,
    shape: Shape,
    row_limit: usize,
}

enum Shape {
    Table(Table),
    Json,
    JsonLines,
}

impl Data {
    /// `used` are the keys of the fields that the template asks for, which help to find a table's header.
    pub fn open(path: &Path, used: &[String], limits: &Limits, diagnostics: &Diagnostics) -> Result<Data> {
        let unreadable = |error| unreadable(path, &error);
        let file = seekable(path).map_err(unreadable)?;
        let decoded = encoding::decode(telling_part(&file).map_err(unreadable)?, None);
        let name = path.display().to_string();
        if decoded.text.starts_with("PK\x03\x04") {
            return Err(Error::new(
                "data",
                Location::of_file(name),
                "this is a workbook, not text; save its sheet as CSV",
            ));
        }
        decoded.report(&name, diagnostics)?;
        let mut data = Data {
            path: path.into(),
            file,
            encoding: decoded.encoding,
            shape: Shape::Json,
            row_limit: limits.input_size,
        };
        let mut start = Vec::new();
        data.text().and_then(|text| text.take(SAMPLE as u64).read_to_end(&mut start)).map_err(unreadable)?;
        let (start, extension) =
            (String::from_utf8_lossy(&start), path.extension().unwrap_or_default().to_ascii_lowercase());
        data.shape = match (extension.to_str(), start.trim_start().chars().next()) {
            (Some("jsonl" | "ndjson"), Some('{')) => Shape::JsonLines,
            (Some("json" | "jsonl" | "ndjson"), _) => Shape::Json,
            (extension, Some('[' | '{')) if !matches!(extension, Some("csv" | "tsv")) => Shape::Json,
            _ => Shape::Table(
                Table::recognize(&start, used).map_err(|cause| Error::new("data", Location::of_file(name), cause))?,
            ),
        };
        Ok(data)
    }

    /// Whether it is a table with a column of this key.
    pub fn has_column(&self, key: &str) -> bool {
        matches!(&self.shape, Shape::Table(table) if table.keys.iter().any(|known| known == key))
    }

    pub fn records(&self) -> Result<Box<dyn Iterator<Item = Record> + Send + '_>> {
        let text = self.text().map_err(|error| unreadable(&self.path, &error))?;
        Ok(match &self.shape {
            Shape::Table(table) => Box::new(table.records(text)),
            Shape::Json => Box::new(JsonRows { text, line: 1, limit: self.row_limit, open_lists: 0, has_ended: false }),
            Shape::JsonLines => {
                let lines = (1..)
                    .zip(text.split(b'\n').map_while(Result::ok))
                    .filter(|(_, line)| !line.trim_ascii().is_empty());
                Box::new(lines.map(|(number, line)| (number, object(&line))))
            }
        })
    }

    fn text(&self) -> io::Result<Text> {
        let mut file = self.file.try_clone()?;
        file.rewind()?;
        let text = DecodeReaderBytesBuilder::new().encoding(Some(self.encoding)).strip_bom(true).build(file);
        Ok(Box::new(BufReader::new(LineFeeds { text, after_return: false })))
    }
}

fn unreadable(path: &Path, error: &io::Error) -> Error {
    Error::new(
        "read",
        Location::of_file(path.display().to_string()),
        format!("cannot read the data: {}", describe(error)),
    )
}

fn seekable(path: &Path) -> io::Result<File> {
    if path.is_file() {
        return File::open(path);
    }
    let mut copy = tempfile::tempfile()?;
    if is_stdio(path) {
        io::copy(&mut io::stdin().lock(), &mut copy)
    } else {
        io::copy(&mut File::open(path)?, &mut copy)
    }?;
    copy.rewind().map(|()| copy)
}

/// The lines that show the encoding: the first that are not UTF-8, however late they come, or else the very first.
fn telling_part(file: &File) -> io::Result<Vec<u8>> {
    let (mut reader, mut first) = (BufReader::new(file), None);
    loop {
        let mut part = Vec::new();
        reader.by_ref().take(SAMPLE as u64).read_to_end(&mut part)?;
        if first.is_none() && (Encoding::for_bom(&part).is_some() || part.contains(&0)) {
            return Ok(if part.starts_with(b"\xEF\xBB\xBF") { part[..3].into() } else { part });
        }
        reader.read_until(b'\n', &mut part)?;
        if str::from_utf8(&part).is_err() {
            return Ok(part);
        }
        if part.is_empty() {
            return Ok(first.unwrap_or(part));
        }
        first.get_or_insert(part);
    }
}

fn object(json: &[u8]) -> Result<Value, String> {
    let value: Value =
        serde_json::from_slice(json).map_err(|cause| format!("is not valid JSON: {cause} of the row"))?;
    (value.kind() == ValueKind::Map).then_some(value).ok_or_else(|| "is not a JSON object".into())
}

/// The objects of a list, or objects that follow one another. Only their ends are found here.
struct JsonRows {
    text: Text,
    line: u64,
    limit: usize,
    open_lists: usize,
    has_ended: bool,
}

impl Iterator for JsonRows {
    type Item = Record;

    fn next(&mut self) -> Option<Record> {
        let (mut row, mut start, mut depth) = (Vec::new(), self.line, 0usize);
        let (mut in_string, mut is_escaped) = (false, false);
        if std::mem::replace(&mut self.has_ended, true) {
            return None;
        }
        for byte in self.text.by_ref().bytes() {
            let Ok(byte) = byte else { return Some((self.line, Err("cannot be read".into()))) };
            self.line += u64::from(byte == b'\n');
            match (depth, byte) {
                (0, b'{') => (start, depth) = (self.line, 1),
                (0, b'[') if self.open_lists == 0 => self.open_lists = 1,
                (0, b']') if self.open_lists == 1 => self.open_lists = 0,
                (0, b',' | b' ' | b'\t' | b'\r' | b'\n') => {}
                (0, _) => return Some((self.line, Err("is not a JSON object, and nothing after it is read".into()))),
                _ if in_string => (in_string, is_escaped) = (is_escaped || byte != b'"', !is_escaped && byte == b'\\'),
                (_, b'"') => in_string = true,
                (_, b'{') => depth += 1,
                (_, b'}') => depth -= 1,
                _ => {}
            }
            row.extend((depth > 0 || !row.is_empty()).then_some(byte));
            if row.len() > self.limit {
                return Some((start, Err("exceeds the input-size limit, and nothing after it is read".into())));
            }
            if depth == 0 && !row.is_empty() {
                self.has_ended = false;
                return Some((start, object(&row)));
            }
        }
        (depth > 0 || self.open_lists > 0).then(|| (start, Err("is cut off by the end of the file".into())))
    }
}

/// Turns CRLF and CR into LF, so that lines are counted alike and cells of several lines are the same.
struct LineFeeds<R> {
    text: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (count, mut kept) = (self.text.read(buffer)?, 0);
            for index in 0..count {
                let byte = buffer[index];
                if !(std::mem::replace(&mut self.after_return, byte == b'\r') && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 || count == 0 {
                return Ok(kept);
            }
        }
    }
}
