//! What became of one document. As JSON, it is a line of the manifest.

use serde::{Deserialize, Serialize};

use crate::diagnostic::Error;
use crate::work::Message;

/// The version of the manifest and of the journal.
pub const FORMAT: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum RenderStatus {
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
    pub status: RenderStatus,
    pub pages: usize,
    /// Its place in a combined PDF, from 1.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_page: Option<usize>,
    pub outputs: Vec<WrittenFile>,
    /// That of its first output.
    pub hash: Option<String>,
    pub warnings: Vec<Message>,
    pub error: Option<Message>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct WrittenFile {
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
            status: RenderStatus::Written,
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
            status: RenderStatus::Failed,
            pages: 0,
            first_page: None,
            outputs: Vec::new(),
            hash: None,
            error: Some(error.into()),
            ..self
        }
    }
}
