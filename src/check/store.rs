//! The folder of accepted snapshots.

use std::io::{self, BufRead, BufReader};
use std::path::{Component, Path, PathBuf};
use std::{fs, iter};

use rustc_hash::FxHashSet;
use walkdir::WalkDir;

use super::format::MAGIC;
use super::hashes::hashes_in;
use super::old_images::OldImages;
use crate::diagnostic::{Error, Location, Result};
use crate::input::encoding;
use crate::merge::file_name;
use crate::resource::{Url, absolute, describe};
use crate::work::row_name;

/// The lines in which a snapshot says whose it is, even after a merge conflict.
const HEAD_LINES: usize = 6;

pub struct Store {
    pub folder: PathBuf,
}

/// Where a document's snapshot lies.
#[derive(Default)]
pub struct SnapshotSlot {
    pub file: PathBuf,
    /// The way from the folder of snapshots to the document.
    pub source: PathBuf,
    pub row: Option<String>,
    pub images: OldImages,
}

/// A snapshot whose document, or whose row, is gone.
pub struct Stale {
    pub file: PathBuf,
    pub document: PathBuf,
    pub row: Option<String>,
}

impl Stale {
    pub fn name(&self) -> String {
        let path = Url::File(self.document.clone().into()).to_string();
        self.row.as_ref().map_or_else(|| path.clone(), |key| row_name(&path, key))
    }
}

impl Store {
    /// The snapshot's name is the document's path from the nearest folder that holds both it and the snapshots. So it
    /// is the same from any working folder, and whether the document is named or found in a folder. A template has a
    /// folder of that name, with a file for each row.
    pub fn slot(&self, document: &Path, row: Option<&str>) -> SnapshotSlot {
        let folder = absolute(&self.folder);
        let document = absolute(document);
        let shared = folder.components().zip(document.components()).take_while(|(a, b)| a == b).count();
        let own: PathBuf =
            document.components().skip(shared).filter(|part| matches!(part, Component::Normal(_))).collect();
        let source = iter::repeat_n(Path::new(".."), folder.components().count() - shared).chain([&*own]).collect();
        let mut file = self.folder.join(own);
        file.extend(row.map(file_name));
        let images = OldImages::among(&self.folder);
        SnapshotSlot { file: file.with_added_extension("snap"), source, row: row.map(Into::into), images }
    }

    fn files(&self) -> impl Iterator<Item = PathBuf> {
        let entries = WalkDir::new(&self.folder).sort_by_file_name().into_iter().flatten();
        let files = entries.filter(|entry| entry.file_type().is_file()).map(|entry| entry.into_path());
        files.filter(|file| file.extension().is_some_and(|own| own == "snap"))
    }

    /// Of the snapshots that are not `claimed`: those of documents that were within `inputs` and are there no more, and
    /// those of the `templates`, whose rows are all known.
    pub fn stale(
        &self,
        inputs: &[PathBuf],
        claimed: &FxHashSet<PathBuf>,
        templates: &FxHashSet<PathBuf>,
    ) -> Vec<Stale> {
        let inputs: Vec<_> = inputs.iter().map(|input| absolute(input)).collect();
        let is_stale = |Stale { document, .. }: &Stale| {
            templates.contains(document) || !document.exists() && inputs.iter().any(|input| document.starts_with(input))
        };
        let unclaimed = self.files().filter(|file| !claimed.contains(file));
        let owned = unclaimed.filter_map(|file| {
            let (source, row) = owner_of(&file)?;
            Some(Stale { document: absolute(&self.folder.join(source)), file, row })
        });
        owned.filter(is_stale).collect()
    }

    /// Removes the images that no snapshot has any more.
    pub fn prune_images(&self) -> Result<()> {
        let images = OldImages::among(&self.folder);
        let mut in_use = FxHashSet::default();
        if images.is_empty() {
            return Ok(());
        }
        for file in self.files() {
            in_use.extend(hashes_in(&accepted(&file)?.unwrap_or_default()).map(String::from));
        }
        images.prune(&in_use)
    }

    /// Removes a snapshot, and the folders that this leaves empty.
    pub fn remove(&self, file: &Path) -> Result<()> {
        fs::remove_file(file).map_err(|error| crate::staging::write_error(file, &error))?;
        let _ = file.ancestors().skip(1).take_while(|folder| *folder != self.folder).try_for_each(fs::remove_dir);
        Ok(())
    }
}

/// The document's path and the row's key. `None` unless the file is a snapshot.
fn owner_of(file: &Path) -> Option<(String, Option<String>)> {
    let lines = BufReader::new(fs::File::open(file).ok()?).lines().map_while(io::Result::ok);
    let head: Vec<_> = lines.take(HEAD_LINES).collect();
    head.first()?.trim_start_matches('\u{FEFF}').strip_prefix(MAGIC)?;
    let value = |keyword| head.iter().find_map(|line| serde_json::from_str(line.strip_prefix(keyword)?).ok());
    Some((value("source ")?, value("row ")))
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
