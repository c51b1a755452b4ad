//! Which warnings are silenced, and which fail their documents.

use super::Message;
use crate::diagnostic::{Diagnostic, Error, Location, Result};

#[derive(Clone, Debug, Default)]
pub struct Policy {
    /// Whether all that are not allowed are denied.
    pub is_strict: bool,
    pub allowed: Vec<String>,
    /// It counts for more than `allowed`.
    pub denied: Vec<String>,
}

impl Policy {
    fn names(codes: &[String], code: &str) -> bool {
        codes.iter().any(|named| named == code)
    }

    pub fn allows(&self, code: &str) -> bool {
        Policy::names(&self.allowed, code) && !Policy::names(&self.denied, code)
    }

    /// Those that are not silenced. The ones that are denied by name come first, so that no cut leaves them out.
    pub fn messages(&self, mut diagnostics: Vec<Diagnostic>) -> Vec<Message> {
        diagnostics.retain(|diagnostic| !self.allows(diagnostic.code));
        diagnostics.sort_by_key(|diagnostic| !Policy::names(&self.denied, diagnostic.code));
        Message::list(&diagnostics)
    }

    /// The error for a document with these [`messages`](Policy::messages), if one of them fails it.
    pub fn judge(&self, warnings: &[Message], document: &str) -> Result<()> {
        let denied = warnings.iter().find(|warning| Policy::names(&self.denied, &warning.code));
        let (warning, rule) = match (denied, warnings.first()) {
            (Some(warning), _) => (warning, format!("--deny {}", warning.code)),
            (None, Some(warning)) if self.is_strict => (warning, "--strict".to_owned()),
            _ => return Ok(()),
        };
        let place = if warning.file.is_empty() { document.into() } else { warning.place().to_string() };
        let message = format!("under {rule} a warning fails it; at {place}: {}", warning.message);
        Err(Error::new("strict", Location::of_file(document), message))
    }
}
