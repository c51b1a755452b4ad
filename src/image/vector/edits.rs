//! Changes to the text of an XML document.

use std::ops::Range;

use roxmltree::{Document, Error, ParsingOptions};

pub fn parse_xml(text: &str) -> Result<Document<'_>, Error> {
    Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..Default::default() })
}

/// Stretches of the text, each with what replaces it.
#[derive(Default)]
pub struct SvgEdits(Vec<(Range<usize>, String)>);

impl SvgEdits {
    pub fn replace(&mut self, range: Range<usize>, text: impl Into<String>) {
        self.0.push((range, text.into()));
    }

    pub fn insert(&mut self, at: usize, text: impl Into<String>) {
        self.replace(at..at, text);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The bytes that they add, at most.
    pub fn size(&self) -> usize {
        self.0.iter().map(|edit| edit.1.len()).sum()
    }

    /// Of edits that overlap, the first counts.
    pub fn apply(mut self, text: &str) -> String {
        self.0.sort_by_key(|edit| edit.0.start);
        let mut edited = String::with_capacity(text.len() + self.size());
        let mut copied = 0;
        for (range, replacement) in self.0 {
            if let Some(kept) = text.get(copied..range.start)
                && text.is_char_boundary(range.end)
            {
                edited.extend([kept, &replacement]);
                copied = range.end;
            }
        }
        edited + &text[copied..]
    }
}
