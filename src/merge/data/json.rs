//! Rows in JSON: the objects of a list, or one object on each line.

use std::io::{BufRead, Read};

use minijinja::Value;
use minijinja::value::ValueKind;

use super::DataLine;
use super::file::TextReader;

pub fn lines(text: TextReader) -> impl Iterator<Item = DataLine> + Send {
    let lines = (1..).zip(text.split(b'\n').map_while(Result::ok));
    lines.filter(|(_, json)| !json.trim_ascii().is_empty()).map(|(line, json)| object(line, &json))
}

/// `limit` is the most bytes that one of them may have.
pub fn objects(text: TextReader, limit: usize) -> impl Iterator<Item = DataLine> + Send {
    JsonObjects { text, line: 1, limit, open_lists: 0, has_ended: false }
}

fn object(line: u64, json: &[u8]) -> DataLine {
    match serde_json::from_slice::<Value>(json) {
        Ok(fields) if fields.kind() == ValueKind::Map => DataLine { line, fields, fault: None },
        Ok(_) => DataLine::faulty(line, "is not a JSON object"),
        Err(cause) => DataLine::faulty(line, format!("is not valid JSON: {cause} of the row")),
    }
}

/// The objects of a list, or objects that follow one another. Only their ends are found here.
struct JsonObjects {
    text: TextReader,
    line: u64,
    limit: usize,
    open_lists: usize,
    has_ended: bool,
}

impl Iterator for JsonObjects {
    type Item = DataLine;

    fn next(&mut self) -> Option<DataLine> {
        let mut row = Vec::new();
        let mut start = self.line;
        let mut depth = 0usize;
        let (mut in_string, mut is_escaped) = (false, false);
        if std::mem::replace(&mut self.has_ended, true) {
            return None;
        }
        for byte in self.text.by_ref().bytes() {
            let Ok(byte) = byte else { return Some(DataLine::faulty(self.line, "cannot be read")) };
            self.line += u64::from(byte == b'\n');
            match (depth, byte) {
                (0, b'{') => {
                    start = self.line;
                    depth = 1;
                }
                (0, b'[') if self.open_lists == 0 => self.open_lists = 1,
                (0, b']') if self.open_lists == 1 => self.open_lists = 0,
                (0, b',' | b' ' | b'\t' | b'\r' | b'\n') => {}
                (0, _) => {
                    return Some(DataLine::faulty(self.line, "is not a JSON object, and nothing after it is read"));
                }
                _ if in_string => {
                    in_string = is_escaped || byte != b'"';
                    is_escaped = !is_escaped && byte == b'\\';
                }
                (_, b'"') => in_string = true,
                (_, b'{') => depth += 1,
                (_, b'}') => depth -= 1,
                _ => {}
            }
            if depth > 0 || !row.is_empty() {
                row.push(byte);
            }
            if row.len() > self.limit {
                return Some(DataLine::faulty(start, "exceeds the input-size limit, and nothing after it is read"));
            }
            if depth == 0 && !row.is_empty() {
                self.has_ended = false;
                return Some(object(start, &row));
            }
        }
        (depth > 0 || self.open_lists > 0).then(|| DataLine::faulty(start, "is cut off by the end of the file"))
    }
}
