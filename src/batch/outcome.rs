//! What became of one document. As JSON, it is a line of the manifest.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Error, place};

/// The version of the manifest and of the journal.
pub const FORMAT: u32 = 1;
/// Of one document. Those beyond are counted.
const MOST_WARNINGS: usize = 200;
const QUOTED_CHARACTERS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Written,
    /// `--incremental` found nothing changed.
    Skipped,
    Failed,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Outcome {
    pub format: u32,
    /// Its path, or for a merged row the data's path and line.
    pub file: String,
    pub status: Status,
    pub pages: usize,
    /// Its place in a combined PDF, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_page: Option<usize>,
    pub outputs: Vec<Output>,
    /// That of its first output.
    pub hash: Option<String>,
    pub warnings: Vec<Message>,
    pub error: Option<Message>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Output {
    pub path: String,
    pub bytes: usize,
    /// Empty if nothing asks for it.
    pub sha256: String,
}

impl Outcome {
    pub fn new(file: String) -> Outcome {
        Outcome {
            format: FORMAT,
            file,
            status: Status::Written,
            pages: 0,
            first_page: None,
            outputs: Vec::new(),
            hash: None,
            warnings: Vec::new(),
            error: None,
        }
    }

    pub fn failed(self, error: &Error) -> Outcome {
        Outcome {
            status: Status::Failed,
            pages: 0,
            first_page: None,
            outputs: Vec::new(),
            hash: None,
            error: Some(error.into()),
            ..self
        }
    }
}

/// A warning or an error that no longer holds on to its source.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Message {
    pub code: String,
    pub file: String,
    /// From 1, or 0 if unknown.
    pub line: u32,
    pub column: u32,
    pub message: String,
    pub count: u32,
    /// The part of the source line around the place, and how many characters of that precede it.
    #[serde(skip)]
    pub quote: Option<(String, usize)>,
}

impl Message {
    pub fn list(diagnostics: &[Diagnostic]) -> Vec<Message> {
        let mut messages: Vec<Message> = diagnostics.iter().take(MOST_WARNINGS).map(Message::from).collect();
        if let Some(first_left) = diagnostics.get(MOST_WARNINGS) {
            let message = format!("{} more warnings are left out", diagnostics.len() - MOST_WARNINGS);
            messages.push(Message { code: "more".into(), message, count: 1, quote: None, ..first_left.into() });
        }
        messages
    }

    /// As in `a.html:3:7`.
    pub fn place(&self) -> impl fmt::Display {
        place(&self.file, self.line, self.column)
    }
}

impl From<&Diagnostic> for Message {
    fn from(Diagnostic { code, location, message, count }: &Diagnostic) -> Message {
        let quote = location.source_line().map(|line| {
            let column = location.column.saturating_sub(1) as usize;
            let indent = line.chars().take(column).take_while(|c| c.is_whitespace()).count();
            let skipped = indent.max(column.saturating_sub(QUOTED_CHARACTERS / 2));
            (line.chars().skip(skipped).take(QUOTED_CHARACTERS).collect(), column - skipped)
        });
        let (file, line, column) = (location.file.name.clone(), location.line, location.column);
        Message { code: (*code).into(), file, line, column, message: message.clone(), count: *count, quote }
    }
}

impl From<&Error> for Message {
    fn from(error: &Error) -> Message {
        Message::from(&*error.0)
    }
}
