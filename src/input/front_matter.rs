//! The YAML between two lines of `---` at the start of a Markdown file.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use yaml_rust2::ScanError;
use yaml_rust2::parser::{Event, Parser};

use crate::diagnostic::{Diagnostics, Location, SourceFile};

/// Each key, in lower case, with its value or the items of its list.
#[derive(Default)]
pub struct FrontMatter(FxHashMap<String, Vec<String>>);

impl FrontMatter {
    /// A file's front matter, and what follows it. A block that is no mapping is Markdown: a rule, and more.
    pub fn split<'a>(file: &'a Arc<SourceFile>, diagnostics: &Diagnostics) -> (FrontMatter, &'a str) {
        let mut matter = FrontMatter::default();
        let Some((yaml, body)) = fenced(&file.text) else { return (matter, &file.text) };
        let read = matter.read(yaml);
        if matter.0.is_empty() {
            return (matter, &file.text);
        }
        if let Err(error) = read {
            let (line, column) = (error.marker().line() as u32 + 1, error.marker().col() as u32 + 1);
            let message = format!(
                "the front matter is not valid YAML ({}), so the rest of it is ignored; try quotes around the value",
                error.info()
            );
            diagnostics.warn("front-matter", Location { file: file.clone(), line, column }, message);
        }
        (matter, body)
    }

    pub fn values(&self, key: &str) -> &[String] {
        self.0.get(key).map_or(&[], |values| values)
    }

    /// None unless the key is there and says yes or no.
    pub fn flag(&self, key: &str) -> Option<bool> {
        match &*self.values(key).first()?.to_lowercase() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" => Some(false),
            _ => None,
        }
    }

    /// It follows the parser's events, as a tree would expand aliases without bound.
    fn read(&mut self, yaml: &str) -> Result<(), ScanError> {
        let mut parser = Parser::new_from_str(yaml);
        // For each collection that is open: whether it is a mapping, and then the key that waits for its value.
        let mut open: Vec<(bool, Option<String>)> = Vec::new();
        loop {
            match (parser.next_token()?.0, &mut open[..]) {
                (Event::StreamEnd, _) | (Event::SequenceStart(..) | Event::Scalar(..), []) => return Ok(()),
                (Event::MappingStart(..), _) => open.push((true, None)),
                (Event::SequenceStart(..), _) => open.push((false, None)),
                (Event::Scalar(text, ..), [(true, key @ None)]) => {
                    self.0.entry(key.insert(text.to_lowercase()).clone()).or_default();
                }
                (Event::Scalar(text, ..), [.., (true, key @ None)]) => *key = Some(text),
                (Event::Scalar(text, ..), [(_, Some(key)), inner @ ..]) => {
                    // Of an author with several fields, the name counts.
                    let counts = inner.iter().all(|(_, key)| key.as_deref().is_none_or(|key| key == "name"));
                    let value = Some(text.trim().to_owned()).filter(|text| counts && !text.is_empty() && text != "~");
                    self.0.entry(key.clone()).or_default().extend(value);
                    if let Some((_, key)) = open.last_mut() {
                        *key = None;
                    }
                }
                (event @ (Event::MappingEnd | Event::SequenceEnd | Event::Alias(_)), _) => {
                    if !matches!(event, Event::Alias(_)) {
                        open.pop();
                    }
                    if let Some((_, key)) = open.last_mut() {
                        *key = None;
                    }
                }
                _ => {}
            }
        }
    }
}

/// What stands between the two lines of `---` at the start of a text, and what follows them.
pub fn fenced(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix("---")?.trim_start_matches(' ').strip_prefix('\n')?;
    let mut length = 0;
    let mut lines = inner.split_inclusive('\n').inspect(|line| length += line.len());
    let closing = lines.find(|line| matches!(line.trim_end(), "---" | "..."))?;
    Some((&inner[..length - closing.len()], &inner[length..]))
}
