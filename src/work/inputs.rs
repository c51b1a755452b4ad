//! From the paths that a user gives to the documents that they stand for.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashSet;
use walkdir::{DirEntry, WalkDir};

use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::input::{Input, InputFormat, encoding};
use crate::limits::Limits;
use crate::resource::{absolute, default_root, describe, is_stdio, read_input, read_stream};

/// A document, or a place where one could not be looked for.
pub struct FoundDocument {
    pub name: String,
    pub input: Result<Input>,
    /// Its path in a tree that mirrors the inputs.
    pub relative: PathBuf,
}

#[derive(Default)]
pub struct InputSources {
    /// Files, folders and `-`.
    pub paths: Vec<PathBuf>,
    /// A file that lists more of them.
    pub list: Option<PathBuf>,
    /// The folder that links may not lead out of, if it is not the default.
    pub root: Option<PathBuf>,
    /// Folders that are not walked into.
    pub excluded: Vec<PathBuf>,
    /// How standard input is written.
    pub stdin_format: Option<InputFormat>,
}

fn read_stdin(limits: &Limits) -> Result<Vec<u8>> {
    read_stream(Path::new("-"), limits)
        .map_err(|error| Error::new("read", Location::of_file("<stdin>"), describe(&error)))
}

impl InputSources {
    /// Whether they name one document, whatever the disk holds.
    pub fn is_single(&self) -> bool {
        self.list.is_none() && matches!(&self.paths[..], [path] if !path.is_dir())
    }

    /// The documents, in the order given, and each folder's in sorted order. One that is named twice counts once.
    pub fn find(&self, limits: &Limits) -> Result<Vec<FoundDocument>> {
        let mut found = Vec::new();
        for path in &self.paths {
            if is_stdio(path) {
                let input = read_stdin(limits).map(|bytes| {
                    Input::from_bytes("<stdin>", bytes).with_format(self.stdin_format.unwrap_or(InputFormat::Html))
                });
                found.push(FoundDocument { name: "<stdin>".into(), input, relative: "stdin".into() });
            } else {
                self.add(path, Path::new(""), &mut found);
            }
        }
        for path in self.listed(limits)? {
            let place = mirrored(&path);
            self.add(&path, if path.is_dir() { &place } else { place.parent().unwrap_or(&place) }, &mut found);
        }
        if self.paths.len() > 1 || self.list.is_some() {
            let mut seen = FxHashSet::default();
            found.retain(|found| seen.insert((absolute(Path::new(&found.name)), found.relative.clone())));
        }
        Ok(found)
    }

    /// One path to a line, or between NUL bytes as `find -print0` gives them.
    fn listed(&self, limits: &Limits) -> Result<Vec<PathBuf>> {
        let Some(list) = &self.list else { return Ok(Vec::new()) };
        let bytes = if is_stdio(list) { read_stdin(limits) } else { read_input(list, limits) }?;
        let is_wide = encoding_rs::Encoding::for_bom(&bytes).is_some();
        let bytes =
            if is_wide { bytes } else { bytes.into_iter().map(|byte| if byte == 0 { b'\n' } else { byte }).collect() };
        let decoded = encoding::decode(bytes, None);
        decoded.report(&list.display().to_string(), &Diagnostics::default())?;
        Ok(decoded.text.lines().filter(|line| !line.trim().is_empty()).map(PathBuf::from).collect())
    }

    /// `place` is the folder of the mirror in which a file, or a folder's contents, go.
    fn add(&self, path: &Path, place: &Path, found: &mut Vec<FoundDocument>) {
        if !path.is_dir() {
            let relative = place.join(path.file_name().unwrap_or_default());
            return found.push(FoundDocument {
                name: path.display().to_string(),
                input: Ok(Input::file(path)),
                relative,
            });
        }
        let root = self.root.clone().unwrap_or_else(|| default_root(&absolute(path)));
        let real_root = root.canonicalize().unwrap_or_else(|_| root.clone());
        let excluded: Vec<_> = self.excluded.iter().filter_map(|folder| folder.canonicalize().ok()).collect();
        let is_skipped = |entry: &DirEntry| {
            matches!(entry.file_name().as_encoded_bytes(), [b'.' | b'_', ..] | [b'~', b'$', ..])
                || entry.file_type().is_dir() && entry.path().canonicalize().is_ok_and(|real| excluded.contains(&real))
        };
        // Links to folders are not followed, so there are no loops.
        for entry in WalkDir::new(path)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(|entry| entry.depth() == 0 || !is_skipped(entry))
        {
            let (file, fault) = match entry {
                Ok(entry) if entry.file_type().is_dir() || InputFormat::of_path(entry.path()).is_none() => continue,
                Ok(entry) => {
                    let leaves = entry.path_is_symlink()
                        && entry.path().canonicalize().is_ok_and(|real| !real.starts_with(&real_root));
                    let is_special =
                        !entry.file_type().is_file() && entry.path().metadata().is_ok_and(|file| !file.is_file());
                    let fault = if leaves {
                        Some("it is a link to outside the root folder; name it as an input to read it")
                    } else {
                        is_special.then_some("it is not a regular file")
                    };
                    (entry.into_path(), fault.map(String::from))
                }
                Err(error) => (
                    error.path().unwrap_or(path).to_owned(),
                    Some(error.io_error().map_or_else(|| error.to_string(), describe)),
                ),
            };
            let name = file.display().to_string();
            let input = match fault {
                Some(cause) => Err(Error::new("read", Location::of_file(&name), format!("cannot read it: {cause}"))),
                None => Ok(Input::file(&file).with_root(&root)),
            };
            found.push(FoundDocument { name, input, relative: place.join(file.strip_prefix(path).unwrap_or(&file)) });
        }
    }
}

/// A listed path keeps its folders, from the working folder on, so that every part of a split list maps alike.
fn mirrored(path: &Path) -> PathBuf {
    let path = absolute(path);
    let below = std::env::current_dir().ok().and_then(|working| path.strip_prefix(working).ok());
    below.unwrap_or(&path).components().filter(|part| matches!(part, Component::Normal(_))).collect()
}
