//! The folder of accepted snapshots.

use std::io::{self, BufRead, BufReader};
use std::path::{Component, Path, PathBuf};
use std::{fs, iter};

use walkdir::WalkDir;

use super::format::MAGIC;
use crate::diagnostic::{Error, Location, Result};
use crate::input::encoding;
use crate::resource::{absolute, describe};

pub struct Store {
    pub folder: PathBuf,
}

/// Where a document's snapshot lies, and the way from the folder of snapshots to the document.
pub struct Slot {
    pub file: PathBuf,
    pub source: PathBuf,
}

impl Store {
    /// The snapshot's name is the document's path from the nearest folder that holds both it and the snapshots. So it
    /// is the same from any working folder, and whether the document is named or found in a folder.
    pub fn slot(&self, document: &Path) -> Slot {
        let (folder, document) = (absolute(&self.folder), absolute(document));
        let shared = folder.components().zip(document.components()).take_while(|(a, b)| a == b).count();
        let own: PathBuf =
            document.components().skip(shared).filter(|part| matches!(part, Component::Normal(_))).collect();
        let source = iter::repeat_n(Path::new(".."), folder.components().count() - shared).chain([&*own]).collect();
        Slot { file: self.folder.join(own).with_added_extension("snap"), source }
    }

    /// The snapshots, with their documents' paths, of documents that were within `inputs` and are there no more.
    pub fn stale(&self, inputs: &[PathBuf], is_found: impl Fn(&Path) -> bool) -> Vec<(PathBuf, PathBuf)> {
        let inputs: Vec<_> = inputs.iter().map(|input| absolute(input)).collect();
        let files = WalkDir::new(&self.folder)
            .sort_by_file_name()
            .into_iter()
            .flatten()
            .filter(|entry| entry.file_type().is_file());
        let unclaimed = files
            .map(|entry| entry.into_path())
            .filter(|file| file.extension().is_some_and(|own| own == "snap") && !is_found(file));
        let documents = unclaimed.filter_map(|file| Some((absolute(&self.folder.join(source_of(&file)?)), file)));
        documents
            .filter(|(document, _)| !document.exists() && inputs.iter().any(|input| document.starts_with(input)))
            .map(|(document, file)| (file, document))
            .collect()
    }

    /// Removes a snapshot, and the folders that this leaves empty.
    pub fn remove(&self, file: &Path) -> Result<()> {
        fs::remove_file(file).map_err(|error| crate::staging::write_error(file, &error))?;
        let _ = file.ancestors().skip(1).take_while(|folder| *folder != self.folder).try_for_each(fs::remove_dir);
        Ok(())
    }
}

/// `None` unless the file is a snapshot.
fn source_of(file: &Path) -> Option<String> {
    let mut lines = BufReader::new(fs::File::open(file).ok()?).lines().map_while(io::Result::ok);
    lines.next()?.trim_start_matches('\u{FEFF}').strip_prefix(MAGIC)?;
    serde_json::from_str(lines.next()?.strip_prefix("source ")?).ok()
}

/// The text of the accepted snapshot, with its lines ending in LF, if there is one.
pub fn accepted(file: &Path) -> Result<Option<String>> {
    match fs::read(file) {
        Ok(bytes) => Ok(Some(encoding::decode(bytes, None).text)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(Error::new(
            "snapshot",
            Location::of_file(file.display().to_string()),
            format!("cannot read it: {}", describe(&error)),
        )),
    }
}
