//! The result of checking one document.

use serde::Serialize;

use super::causes::Cause;
use super::compare::Comparison;
use super::report::{self, PagePictures};
use super::version::Version;
use crate::diagnostic::{Error, Result};
use crate::engine::Engine;
use crate::work::Message;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum CheckStatus {
    #[default]
    Same,
    Changed,
    New,
    Renamed,
    Stale,
    Failed,
}

impl CheckStatus {
    pub const ALL: [CheckStatus; 6] = [
        CheckStatus::Same,
        CheckStatus::Changed,
        CheckStatus::New,
        CheckStatus::Renamed,
        CheckStatus::Stale,
        CheckStatus::Failed,
    ];

    pub fn name(self) -> &'static str {
        ["same", "changed", "new", "renamed", "stale", "failed"][self as usize]
    }
}

#[derive(Default)]
pub struct Checked {
    /// The document's path, with the row's key if it is a template.
    pub file: String,
    /// Set if it is one row of this template.
    pub template: Option<String>,
    pub status: CheckStatus,
    /// What it was called, if it is renamed.
    pub former_name: Option<String>,
    /// Whether `--update` made its snapshot agree with it.
    pub is_accepted: bool,
    /// Whether it was compared with another document, so that there is nothing to accept.
    pub is_reference_test: bool,
    /// Whether its snapshot is of format 1.
    pub has_old_format: bool,
    pub causes: Vec<Cause>,
    pub effects: Vec<String>,
    pub pictures: Vec<PagePictures>,
    pub warnings: Vec<Message>,
    pub error: Option<Message>,
}

impl Checked {
    pub fn new(file: String, status: CheckStatus) -> Checked {
        Checked { file, status, ..Checked::default() }
    }

    pub fn failed(self, error: &Error) -> Checked {
        let Checked { file, template, warnings, .. } = self;
        Checked { template, warnings, error: Some(error.into()), ..Checked::new(file, CheckStatus::Failed) }
    }

    pub fn passes(&self) -> bool {
        self.status == CheckStatus::Same || self.is_accepted
    }

    /// Whether `--update` would make it pass.
    pub fn can_be_accepted(&self) -> bool {
        !self.passes() && self.status != CheckStatus::Failed && !self.is_reference_test
    }

    /// The inputs with which `--update` accepts it.
    pub fn inputs(&self) -> Vec<&str> {
        let own = self.template.as_deref().unwrap_or(&self.file);
        let former = if self.template.is_none() { self.former_name.as_deref() } else { None };
        [own].into_iter().chain(former).collect()
    }

    /// Takes on what a comparison found. With an `engine`, it draws the pages that changed.
    pub fn note(&mut self, comparison: &Comparison, versions: [&Version; 2], engine: Option<&Engine>) -> Result<()> {
        if !comparison.causes.is_empty() {
            self.status = CheckStatus::Changed;
            self.causes = comparison.causes.clone();
            self.effects = comparison.effects.clone();
            self.pictures = engine.map_or(Ok(Vec::new()), |engine| report::pictures(engine, versions, comparison))?;
        }
        Ok(())
    }

    /// Why it does not pass, a sentence to a line. The first is the main one.
    pub fn explanation(&self) -> Vec<String> {
        match (self.status, &self.error) {
            (_, Some(error)) => vec![format!("{}: {}", error.place(), error.message)],
            (CheckStatus::New, _) => vec!["it has no snapshot".into()],
            (CheckStatus::Renamed, _) => {
                self.former_name.iter().map(|name| format!("it was {name}, and looks the same")).collect()
            }
            (CheckStatus::Stale, _) => vec!["it has a snapshot, but the document is gone".into()],
            _ => {
                let mut lines: Vec<_> = self.causes.iter().map(Cause::to_string).collect();
                match &mut lines[..] {
                    [only] => self.effects.iter().for_each(|effect| only.extend(["; ", effect])),
                    _ => {
                        lines.extend((!self.effects.is_empty()).then(|| format!("in all, {}", self.effects.join("; "))))
                    }
                }
                lines
            }
        }
    }
}
