//! Expectations: what must be true of every document, such as that its address lies in the envelope's window.
//!
//! They are judged while the pages go by, so a run that keeps no page can hold them.

mod sighting;
#[cfg(test)]
mod tests;
mod verdict;

use std::fmt;
use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};

pub use sighting::Inspection;

use crate::diagnostic::Location;
use crate::geom::Rect;
use crate::resource::absolute;
use crate::style::Selection;

/// Without `select` its demands are about the document, and with it about each element that matches.
#[derive(Clone, Debug, Default)]
pub struct Expectation {
    /// Where it is written.
    pub location: Location,
    pub documents: Option<DocumentPatterns>,
    /// The selector as it is written, and parsed.
    pub select: Option<(String, Selection)>,
    pub pages: Option<Bounds>,
    pub text: Vec<String>,
    pub absent: Vec<String>,
    pub lines: Option<Bounds>,
    pub page: Option<PageDemand>,
    pub inside: Option<Rect>,
}

/// Patterns of paths from a folder.
#[derive(Clone, Debug)]
pub struct DocumentPatterns {
    /// It is absolute.
    pub folder: PathBuf,
    pub patterns: Vec<Pattern>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Bounds {
    pub min: Option<usize>,
    pub max: Option<usize>,
}

#[derive(Clone, Copy, Debug)]
pub enum PageDemand {
    Number(Bounds),
    Last,
}

impl DocumentPatterns {
    /// A pattern that names a folder includes all below it.
    pub fn includes(&self, document: &Path) -> bool {
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::new() };
        let document = absolute(document);
        let Ok(relative) = document.strip_prefix(&self.folder) else { return false };
        relative.ancestors().any(|path| self.patterns.iter().any(|pattern| pattern.matches_path_with(path, options)))
    }

    /// A pattern that no file has, and so is likely to be misspelt.
    pub fn idle_pattern(&self) -> Option<&str> {
        let folder = Pattern::escape(&self.folder.to_string_lossy());
        let is_idle = |pattern: &&Pattern| {
            glob::glob(&format!("{folder}/{pattern}")).is_ok_and(|mut found| found.next().is_none())
        };
        self.patterns.iter().find(is_idle).map(Pattern::as_str)
    }
}

impl Bounds {
    pub fn exactly(number: usize) -> Bounds {
        Bounds { min: Some(number), max: Some(number) }
    }

    fn admit(self, number: usize) -> bool {
        self.min.is_none_or(|min| number >= min) && self.max.is_none_or(|max| number <= max)
    }
}

impl fmt::Display for Bounds {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.min, self.max) {
            (Some(min), Some(max)) if min == max => write!(f, "{min}"),
            (Some(min), Some(max)) => write!(f, "{min} to {max}"),
            (Some(min), None) => write!(f, "at least {min}"),
            (None, max) => write!(f, "at most {}", max.unwrap_or(usize::MAX)),
        }
    }
}
