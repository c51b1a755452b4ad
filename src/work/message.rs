//! A warning or an error, as it is printed and stored.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, Error, place};

/// Of one document. Those beyond are counted.
const MOST_WARNINGS: usize = 200;
const QUOTED_CHARACTERS: usize = 100;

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
        let file = location.file.name.clone();
        let line = location.line;
        let column = location.column;
        Message { code: (*code).into(), file, line, column, message: message.clone(), count: *count, quote }
    }
}

impl From<&Error> for Message {
    fn from(error: &Error) -> Message {
        Message::from(&*error.0)
    }
}
