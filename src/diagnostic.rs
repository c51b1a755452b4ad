//! Warnings and errors, with their places in the source.

use std::fmt;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;

use crate::cache::lock;

/// The code of every warning. `docs/messages.md` explains them.
pub const WARNING_CODES: &[&str] = &[
    "data",
    "emacs-rules",
    "empty",
    "encoding",
    "factur-x",
    "font-licence",
    "formula",
    "front-matter",
    "highlight",
    "ill-formed-xml",
    "imported-pdf",
    "invalid-value",
    "large-image",
    "limit",
    "missing-font",
    "missing-glyph",
    "missing-image",
    "missing-sheet",
    "missing-target",
    "no-hyphenation",
    "no-match",
    "overflow",
    "template",
    "total-row",
    "unfilled-template",
    "unsupported-element",
    "unsupported-option",
    "unsupported-property",
    "unsupported-rule",
    "unsupported-value",
];

/// A decoded input, kept so that a message can quote its line.
#[derive(Debug, Default)]
pub struct SourceFile {
    /// The name that messages use.
    pub name: String,
    pub text: String,
}

/// A place in a source. Lines and columns count from 1, and 0 means unknown.
#[derive(Clone, Debug, Default)]
pub struct Location {
    pub file: Arc<SourceFile>,
    pub line: u32,
    pub column: u32,
}

impl Location {
    /// A file as a whole.
    pub fn of_file(name: impl Into<String>) -> Location {
        Location { file: Arc::new(SourceFile { name: name.into(), text: String::new() }), line: 0, column: 0 }
    }

    pub fn source_line(&self) -> Option<&str> {
        self.file.text.lines().nth(self.line.checked_sub(1)? as usize)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        place(&self.file.name, self.line, self.column).fmt(f)
    }
}

/// As in `a.html:3:7`, without what is unknown.
pub fn place(file: &str, line: u32, column: u32) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_str(file)?;
        [line, column].into_iter().take_while(|&n| n > 0).try_for_each(|n| write!(f, ":{n}"))
    })
}

/// A warning about a document. It displays as `file:line:column: warning[code]: message`.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) code: &'static str,
    pub(crate) location: Location,
    pub(crate) message: String,
    pub(crate) count: u32,
}

impl Diagnostic {
    pub(crate) fn new(code: &'static str, location: Location, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, location, message: message.into(), count: 1 }
    }

    /// The kind of trouble, such as `missing-font`.
    pub fn code(&self) -> &str {
        self.code
    }

    /// The name of the file that it is about. It is empty if there is none.
    pub fn file(&self) -> &str {
        &self.location.file.name
    }

    /// The line and the column, from 1. Each is 0 if it is not known.
    pub fn position(&self) -> (u32, u32) {
        (self.location.line, self.location.column)
    }

    /// What is wrong, and what to do about it.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How often it came up.
    pub fn count(&self) -> u32 {
        self.count
    }

    fn write(&self, f: &mut fmt::Formatter, severity: &str) -> fmt::Result {
        if !self.location.file.name.is_empty() {
            write!(f, "{}: ", self.location)?;
        }
        write!(f, "{severity}[{}]: {}", self.code, self.message)?;
        if self.count > 1 { write!(f, " ({} times)", self.count) } else { Ok(()) }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.write(f, "warning")
    }
}

/// Why a document could not be read, laid out or written. It displays as `file:line:column: error[code]: message`.
#[derive(Clone, Debug)]
pub struct Error(pub(crate) Box<Diagnostic>);

impl Error {
    pub(crate) fn new(code: &'static str, location: Location, message: impl Into<String>) -> Error {
        Error(Box::new(Diagnostic::new(code, location, message)))
    }

    /// The kind of trouble, such as `limit`.
    pub fn code(&self) -> &str {
        self.0.code
    }

    /// Its place and its message.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.write(f, "error")
    }
}

impl std::error::Error for Error {}

/// For a writer's or a sink's failure. Its code is `write`.
impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Error {
        Error::new("write", Location::default(), format!("cannot write it: {}", describe(&error)))
    }
}

/// An I/O error without its number.
pub fn describe(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map(|(cause, _)| cause.to_lowercase()).unwrap_or(text)
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// As in `1 page` and `2 pages`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The warnings of one document, in the order of their first occurrence. A repeat is counted.
#[derive(Debug, Default)]
pub struct Diagnostics(Mutex<Log>);

#[derive(Debug, Default)]
struct Log {
    entries: Vec<Diagnostic>,
    by_message: FxHashMap<String, usize>,
}

impl Diagnostics {
    pub fn warn(&self, code: &'static str, location: Location, message: impl Into<String>) {
        self.push(Diagnostic::new(code, location, message));
    }

    pub fn push(&self, diagnostic: Diagnostic) {
        debug_assert!(WARNING_CODES.contains(&diagnostic.code) || diagnostic.code == "cancelled", "{diagnostic}");
        let mut log = lock(&self.0);
        if let Some(&index) = log.by_message.get(&diagnostic.message) {
            let entry = &mut log.entries[index];
            entry.count = entry.count.saturating_add(diagnostic.count);
        } else {
            let index = log.entries.len();
            log.by_message.insert(diagnostic.message.clone(), index);
            log.entries.push(diagnostic);
        }
    }

    pub fn to_vec(&self) -> Vec<Diagnostic> {
        lock(&self.0).entries.clone()
    }
}

#[test]
fn the_manual_explains_every_warning() {
    let manual = include_str!("../docs/messages.md");
    for code in WARNING_CODES {
        assert!(manual.contains(&format!("\n| `{code}` |")), "{code}");
    }
}
