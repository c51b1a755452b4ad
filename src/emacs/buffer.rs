//! What an `.eld` file holds: text with its properties and overlays, and the settings of its buffer and frame.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::face::HEIGHT_PER_PX;
use super::lisp::{LispValue, properties, property};
use super::reader::read;
use crate::diagnostic::{Diagnostics, Error, Location, Result, SourceFile};
use crate::limits::Limits;

pub struct Buffer {
    pub file: BufferFile,
    /// A string.
    pub text: LispValue,
    pub family: String,
    /// In px.
    pub size: i64,
    pub columns: i64,
    pub tab_width: i64,
    pub frame_spacing: Option<LispValue>,
    pub spacing: Option<LispValue>,
    pub terminal: bool,
    pub word_wrap: bool,
    /// The face under all its text, as when the default face is remapped.
    pub face: Option<LispValue>,
    /// The attributes of each named face.
    pub faces: FxHashMap<String, Vec<LispValue>>,
    /// The weakest first.
    pub overlays: Vec<Overlay>,
    pub title: Option<String>,
    pub header: Option<String>,
    pub page_size: Option<String>,
}

/// Positions count characters from 0.
pub struct Overlay {
    pub start: usize,
    pub end: usize,
    pub properties: Vec<LispValue>,
}

/// Turns offsets into lines and columns.
pub struct BufferFile {
    source: Arc<SourceFile>,
    /// Each line's start, and further places in a long line.
    landmarks: Vec<FileLandmark>,
}

#[derive(Clone, Copy)]
struct FileLandmark {
    offset: usize,
    line: u32,
    column: u32,
}

impl BufferFile {
    fn new(source: Arc<SourceFile>) -> BufferFile {
        let mut landmarks = vec![FileLandmark { offset: 0, line: 1, column: 1 }];
        let mut line = 1;
        let mut column = 1;
        for (at, c) in source.text.char_indices() {
            (line, column) = if c == '\n' { (line + 1, 1) } else { (line, column + 1) };
            if column % 512 == 1 {
                landmarks.push(FileLandmark { offset: at + c.len_utf8(), line, column });
            }
        }
        BufferFile { source, landmarks }
    }

    pub fn size(&self) -> usize {
        self.source.text.len()
    }

    pub fn locate(&self, offset: usize) -> Location {
        let index = self.landmarks.partition_point(|landmark| landmark.offset <= offset) - 1;
        let FileLandmark { offset: start, line, column } = self.landmarks[index];
        let before = self.source.text.get(start..offset).unwrap_or_default();
        Location { file: self.source.clone(), line, column: column + before.chars().count() as u32 }
    }

    fn error(&self, value: &LispValue, expected: &str) -> Error {
        Error::new("buffer", self.locate(value.offset), format!("{value} is not {expected}"))
    }

    fn list<'a>(&self, value: Option<&'a LispValue>, expected: &str) -> Result<&'a [LispValue]> {
        value.map_or(Ok(&[]), |value| value.list().ok_or_else(|| self.error(value, expected)))
    }

    fn string(&self, value: Option<&LispValue>) -> Result<Option<String>> {
        value.map(|value| value.string().map(str::to_owned).ok_or_else(|| self.error(value, "a string"))).transpose()
    }

    fn count(&self, value: Option<&LispValue>, default: i64, most: i64) -> Result<i64> {
        let Some(value) = value else { return Ok(default) };
        let count = value.integer().filter(|count| (1..=most).contains(count));
        count.ok_or_else(|| self.error(value, &format!("a whole number from 1 to {most}")))
    }
}

const KEYS: [&str; 14] = [
    ":text",
    ":font",
    ":columns",
    ":tab-width",
    ":frame-line-spacing",
    ":line-spacing",
    ":terminal",
    ":word-wrap",
    ":face",
    ":faces",
    ":overlays",
    ":title",
    ":header",
    ":page-size",
];

impl Buffer {
    pub fn parse(source: Arc<SourceFile>, limits: &Limits, diagnostics: &Diagnostics) -> Result<Buffer> {
        let file = BufferFile::new(source);
        let whole = read(&file.source.text, limits.nesting)
            .map_err(|(offset, cause)| Error::new("syntax", file.locate(offset), cause))?;
        let settings = whole.list().unwrap_or_default();
        let get = |key| property(settings, key);
        let text = get(":text").unwrap_or(&whole).clone();
        let length = text
            .string()
            .ok_or_else(|| file.error(&text, "a string, nor a list with one as its :text"))?
            .chars()
            .count();
        for key in settings
            .chunks(2)
            .filter(|pair| pair.len() == 1 || !pair[0].symbol().is_some_and(|key| KEYS.contains(&key)))
        {
            let message = format!("{} is ignored; the keys are {}, each with a value", key[0], KEYS.join(" "));
            diagnostics.warn("unsupported-property", file.locate(key[0].offset), message);
        }

        let mut faces: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for face in file.list(get(":faces"), "a list of faces")? {
            let parts = face.list().and_then(|list| Some((list.first()?.symbol()?, &list[1..])));
            let (name, attributes) = parts.ok_or_else(|| file.error(face, "a face's name and its attributes"))?;
            faces.insert(name.to_owned(), attributes.to_vec());
        }
        let overlays = file.list(get(":overlays"), "a list of overlays")?.iter().map(|value| {
            overlay(value, length)
                .ok_or_else(|| file.error(value, "an overlay: a start, an end, and properties with their values"))
        });
        let mut overlays = overlays.collect::<Result<Vec<_>>>()?;
        overlays.sort_by_cached_key(|overlay| {
            (priority(overlay).0, overlay.start, Reverse(overlay.end), priority(overlay).1)
        });
        let font = file.list(get(":font"), "a list with a :family and a :size")?;
        // The default face is the frame's font.
        let of_default = |name| property(faces.get("default")?, name);
        let height = of_default(":height")
            .and_then(LispValue::integer)
            .map(|height| (height as f64 / HEIGHT_PER_PX).round() as i64);
        Ok(Buffer {
            family: file
                .string(of_default(":family").or(property(font, ":family")))?
                .unwrap_or_else(|| "Liberation Mono".into()),
            size: height.unwrap_or(file.count(property(font, ":size"), 16, 4096)?).clamp(1, 4096),
            columns: file.count(get(":columns"), 80, 100_000)?,
            tab_width: file.count(get(":tab-width"), 8, 1000)?,
            frame_spacing: get(":frame-line-spacing").cloned(),
            spacing: get(":line-spacing").cloned(),
            terminal: get(":terminal").is_some(),
            word_wrap: get(":word-wrap").is_some(),
            face: get(":face").cloned(),
            header: file.string(get(":header"))?,
            title: file.string(get(":title"))?,
            page_size: file.string(get(":page-size"))?,
            faces,
            overlays,
            text,
            file,
        })
    }
}

/// As `make-overlay` does, it swaps its ends and keeps them within the text.
fn overlay(value: &LispValue, length: usize) -> Option<Overlay> {
    let [start, end, rest @ ..] = value.list()? else { return None };
    let position = |value: &LispValue| Some((value.integer()?.clamp(1, length as i64 + 1) - 1) as usize);
    let (start, end) = (position(start)?, position(end)?);
    // A later `overlay-put` replaces an earlier one, and looking up finds the first.
    let latest_first = rest.as_chunks::<2>().0.iter().rev().flatten().cloned().collect();
    (2 * properties(rest).count() == rest.len()).then(|| Overlay {
        start: start.min(end),
        end: start.max(end),
        properties: latest_first,
    })
}

/// Primary and secondary.
fn priority(overlay: &Overlay) -> (i64, i64) {
    let number = |value: &LispValue| value.integer().unwrap_or(0);
    property(&overlay.properties, "priority")
        .map_or((0, 0), |value| value.pair().map_or((number(value), 0), |(a, b)| (number(a), number(b))))
}
