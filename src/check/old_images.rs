//! The images of accepted snapshots, each kept once under its hash, so that a report can show what was there before.

use std::fs;
use std::path::{Path, PathBuf};

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use rustc_hash::FxHashSet;

use super::hashes::is_hash;
use super::images::ImageIndex;
use crate::diagnostic::Result;
use crate::staging::{write_error, write_file};

/// In the folder of snapshots.
const FOLDER: &str = "_images";
const EXTENSIONS: [&str; 6] = ["svg", "png", "jpg", "gif", "webp", "bmp"];

/// Without a folder it keeps nothing.
#[derive(Clone, Default)]
pub struct OldImages(Option<PathBuf>);

impl OldImages {
    pub fn among(snapshots: &Path) -> OldImages {
        OldImages(Some(snapshots.join(FOLDER)))
    }

    /// Those of the nearest folder above a snapshot that has some.
    pub fn near(snapshot: &Path) -> OldImages {
        OldImages(snapshot.ancestors().skip(1).map(|folder| folder.join(FOLDER)).find(|folder| folder.is_dir()))
    }

    fn find(&self, hash: &str) -> Option<(PathBuf, &'static str)> {
        if !is_hash(hash) {
            return None;
        }
        let folder = self.0.as_ref()?;
        let files = EXTENSIONS.into_iter().map(|extension| (folder.join(hash).with_extension(extension), extension));
        files.into_iter().find(|(file, _)| file.symlink_metadata().is_ok_and(|file| file.is_file()))
    }

    /// The file's bytes and its extension.
    pub fn read(&self, hash: &str) -> Option<(Vec<u8>, &'static str)> {
        let (file, extension) = self.find(hash)?;
        Some((fs::read(file).ok()?, extension))
    }

    pub fn url(&self, hash: &str) -> Option<String> {
        let (bytes, extension) = self.read(hash)?;
        Some(format!("data:image/{extension};base64,{}", STANDARD.encode(bytes)))
    }

    pub fn keep(&self, images: &ImageIndex, hashes: &[String]) -> Result<()> {
        let Some(folder) = &self.0 else { return Ok(()) };
        for hash in hashes.iter().filter(|hash| self.find(hash).is_none()) {
            if let Some((bytes, extension)) = images.file(hash) {
                write_file(&folder.join(hash).with_extension(extension), bytes)?;
            }
        }
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.0.as_ref().is_none_or(|folder| !folder.is_dir())
    }

    /// Removes the images that are not `in_use`. A file that is not named by a hash is not ours, and stays.
    pub fn prune(&self, in_use: &FxHashSet<String>) -> Result<()> {
        let Some(folder) = &self.0 else { return Ok(()) };
        for file in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
            let name = file.file_name().and_then(|name| name.to_str()?.split_once('.'));
            if name.is_some_and(|(hash, own)| is_hash(hash) && EXTENSIONS.contains(&own) && !in_use.contains(hash)) {
                fs::remove_file(&file).map_err(|error| write_error(&file, &error))?;
            }
        }
        let _ = fs::remove_dir(folder);
        Ok(())
    }
}
