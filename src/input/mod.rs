//! From a file's bytes to a document tree.

mod attributes;
pub(crate) mod encoding;
mod front_matter;
mod highlight;
mod html;
mod markdown;
mod simple_tokens;
mod tex;
mod text;
mod xhtml;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
pub(crate) use front_matter::fenced;
pub(crate) use markdown::OPTIONS as MARKDOWN_OPTIONS;

pub(crate) use xhtml::checked_xml;

use crate::deadline::{Cancel, Deadline};
use crate::diagnostic::{Diagnostics, Location, Result, SourceFile};
use crate::dom::{Dom, SourcePosition};
use crate::limits::{Limits, exceeded};
use crate::options::{MarkdownExtensions, Options};
use crate::resource::{Resources, read_input};

/// How a document is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InputFormat {
    Html,
    Xhtml,
    Markdown,
    Text,
    /// An Emacs buffer.
    Buffer,
}

impl InputFormat {
    pub fn of_path(path: &Path) -> Option<InputFormat> {
        Some(match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "html" | "htm" => InputFormat::Html,
            "xhtml" | "xht" => InputFormat::Xhtml,
            "md" | "markdown" => InputFormat::Markdown,
            "txt" => InputFormat::Text,
            "eld" => InputFormat::Buffer,
            _ => return None,
        })
    }
}

/// A document to typeset: a file, or text in memory.
#[derive(Clone, Debug)]
pub struct Input {
    path: PathBuf,
    content: InputContent,
    format: InputFormat,
    root: Option<PathBuf>,
    base_url: Option<String>,
    cancel: Option<Cancel>,
    is_filled: bool,
}

#[derive(Clone, Debug)]
enum InputContent {
    File,
    Bytes(Arc<[u8]>),
    /// Already decoded, whatever encoding it declares.
    Text(Arc<str>),
}

impl Input {
    /// The file at `path`. Its extension picks the reader, and HTML is the default.
    pub fn file(path: impl Into<PathBuf>) -> Input {
        let path = path.into();
        Input {
            format: InputFormat::of_path(&path).unwrap_or(InputFormat::Html),
            path,
            content: InputContent::File,
            root: None,
            base_url: None,
            cancel: None,
            is_filled: false,
        }
    }

    /// HTML, whose relative URLs start from the working folder.
    pub fn html(text: impl Into<String>) -> Input {
        Input::from_text("<input>", text)
    }

    /// Text that is read as if it were the file at `path`, which need not exist.
    pub fn from_text(path: impl Into<PathBuf>, text: impl Into<String>) -> Input {
        Input { content: InputContent::Text(text.into().into()), ..Input::file(path) }
    }

    /// The same for bytes, whose encoding is found as a file's is.
    pub fn from_bytes(path: impl Into<PathBuf>, bytes: impl Into<Arc<[u8]>>) -> Input {
        Input { content: InputContent::Bytes(bytes.into()), ..Input::file(path) }
    }

    /// Makes its relative URLs start from `url` instead of from its path.
    pub fn with_base_url(self, url: impl Into<String>) -> Input {
        Input { base_url: Some(url.into()), ..self }
    }

    /// Lets `cancel` stop the work on this document.
    pub fn with_cancel(self, cancel: Cancel) -> Input {
        Input { cancel: Some(cancel), ..self }
    }

    /// It counts from now.
    pub(crate) fn deadline(&self, limits: &Limits) -> Deadline {
        Deadline::new(limits.time, self.cancel.clone())
    }

    /// This template with the text that a row makes of it.
    pub(crate) fn filled(&self, text: String) -> Input {
        Input { content: InputContent::Text(text.into()), is_filled: true, ..self.clone() }
    }

    pub(crate) fn is_filled(&self) -> bool {
        self.is_filled
    }

    /// Another file that may read what this one may.
    pub(crate) fn sibling(&self, path: impl Into<PathBuf>) -> Input {
        Input { root: self.root.clone(), ..Input::file(path) }
    }

    /// With its file read now, and not again.
    pub(crate) fn loaded(self, limits: &Limits) -> Result<Input> {
        let InputContent::File = self.content else { return Ok(self) };
        Ok(Input { content: InputContent::Bytes(self.bytes(limits)?.into()), ..self })
    }

    /// Reads its bytes in this encoding, unless they say otherwise.
    pub(crate) fn with_encoding(self, encoding: &'static Encoding, beats_meta: bool, limits: &Limits) -> Result<Input> {
        let bytes = self.bytes(limits)?;
        if matches!(self.content, InputContent::Text(_))
            || !beats_meta && encoding::declared_in_markup(&bytes).is_some()
        {
            return Ok(self);
        }
        let content = InputContent::Text(encoding.decode(&bytes).0.into());
        Ok(Input { content, ..self })
    }

    pub(crate) fn with_format(self, format: InputFormat) -> Input {
        Input { format, ..self }
    }

    /// Sets the folder below which it may read, for options that name none.
    pub(crate) fn with_root(self, root: impl Into<PathBuf>) -> Input {
        Input { root: Some(root.into()), ..self }
    }

    pub(crate) fn format(&self) -> InputFormat {
        self.format
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub(crate) fn bytes(&self, limits: &Limits) -> Result<Cow<'_, [u8]>> {
        let bytes = match &self.content {
            InputContent::File => return read_input(&self.path, limits).map(Cow::Owned),
            InputContent::Bytes(bytes) => bytes,
            InputContent::Text(text) => text.as_bytes(),
        };
        let too_large = || exceeded("input-size", limits.input_size, Location::of_file(self.name()));
        (bytes.len() <= limits.input_size).then_some(Cow::Borrowed(bytes)).ok_or_else(too_large)
    }

    /// By its name, or else by its content.
    pub(crate) fn is_pdf(&self, limits: &Limits) -> bool {
        self.path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pdf"))
            || self.bytes(limits).is_ok_and(|bytes| bytes.starts_with(b"%PDF-"))
    }

    /// Its decoded text.
    pub(crate) fn source(&self, limits: &Limits, diagnostics: &Diagnostics) -> Result<Arc<SourceFile>> {
        Ok(self.decode(limits, diagnostics)?.0)
    }

    fn decode(&self, limits: &Limits, diagnostics: &Diagnostics) -> Result<(Arc<SourceFile>, &'static Encoding)> {
        let bytes = self.bytes(limits)?.into_owned();
        let declared = match (&self.content, self.format) {
            (InputContent::Text(_), _) => Some(encoding_rs::UTF_8),
            (_, InputFormat::Html | InputFormat::Xhtml) => encoding::declared_in_markup(&bytes),
            _ => None,
        };
        let decoded = encoding::decode(bytes, declared);
        decoded.report(&self.name(), diagnostics)?;
        if decoded.text.trim_start().is_empty() && !matches!(self.content, InputContent::Text(_)) {
            diagnostics.warn("empty", Location::of_file(self.name()), "the file is empty, so its page is blank");
        }
        Ok((Arc::new(SourceFile { name: self.name(), text: decoded.text }), decoded.encoding))
    }

    pub(crate) fn dom(&self, limits: &Limits, diagnostics: &Diagnostics) -> Result<Dom> {
        self.dom_with(MarkdownExtensions::default(), limits, diagnostics)
    }

    pub(crate) fn dom_with(
        &self,
        extensions: MarkdownExtensions,
        limits: &Limits,
        diagnostics: &Diagnostics,
    ) -> Result<Dom> {
        let (file, encoding) = self.decode(limits, diagnostics)?;
        let dom = Dom::new(file.clone(), encoding);
        match self.format {
            InputFormat::Html => html::parse(dom, &file.text, LineCounter::new(&file.text), limits),
            InputFormat::Xhtml => xhtml::parse(dom, limits, diagnostics),
            InputFormat::Markdown => markdown::parse(dom, extensions, limits, diagnostics),
            InputFormat::Text | InputFormat::Buffer => text::parse(dom, limits),
        }
    }

    /// What it may read, with the `<base>` of its tree.
    pub(crate) fn resources(&self, dom: Option<&Dom>, options: &Options) -> Resources {
        let mut resources =
            Resources::new(&self.path, options.root.as_deref().or(self.root.as_deref()), &options.limits)
                .with_conventions(&options.conventions);
        for base in [self.base_url.as_deref(), dom.and_then(Dom::base_href)].into_iter().flatten() {
            resources.set_base(base);
        }
        resources
    }
}

/// The tree of `markup`, which stands for a file of another kind.
pub(crate) fn stand_in(file: Arc<SourceFile>, markup: &str, limits: &Limits) -> Result<Dom> {
    html::parse(Dom::new(file, encoding_rs::UTF_8), markup, LineCounter::new(""), limits)
}

/// The line and the column of the byte at `offset`.
pub(crate) fn position(text: &str, offset: usize) -> SourcePosition {
    LineCounter::new(text).position(offset)
}

/// Finds the place in the source of each offset in the markup. Offsets never go back.
trait Locate {
    fn position(&mut self, offset: usize) -> SourcePosition;
}

struct LineCounter<'a> {
    text: &'a [u8],
    offset: usize,
    position: SourcePosition,
}

impl<'a> LineCounter<'a> {
    fn new(text: &'a str) -> LineCounter<'a> {
        LineCounter { text: text.as_bytes(), offset: 0, position: (1, 1) }
    }
}

impl Locate for LineCounter<'_> {
    fn position(&mut self, offset: usize) -> SourcePosition {
        let passed = self.text.get(self.offset..offset).unwrap_or_default();
        self.offset += passed.len();
        // Most stretches are a tag or a few words.
        if passed.len() < 32 {
            for &byte in passed {
                let (line, column) = self.position;
                self.position =
                    if byte == b'\n' { (line + 1, 1) } else { (line, column + u32::from(byte & 0xC0 != 0x80)) };
            }
            return self.position;
        }
        let starts = |block: &[u8]| u32::from(block.iter().map(|&byte| u8::from(byte & 0xC0 != 0x80)).sum::<u8>());
        let characters = |bytes: &[u8]| bytes.chunks(128).map(starts).sum::<u32>();
        let (line, column) = self.position;
        self.position = match memchr::memrchr(b'\n', passed) {
            Some(last) => (line + memchr::memchr_iter(b'\n', passed).count() as u32, characters(&passed[last..])),
            None => (line, column + characters(passed)),
        };
        self.position
    }
}

#[cfg(test)]
mod tests;
