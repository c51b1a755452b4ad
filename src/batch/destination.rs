//! Which files a document is written to.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::FxHashSet;

use crate::cache::lock;
use crate::diagnostic::{Error, Location, Result};
use crate::digest::Digest;
use crate::export::Format;
use crate::staging::is_stream;

const PAGE: &str = "{page}";

/// What `-o` and `-f` ask for.
#[derive(Clone, Debug)]
pub struct Destination {
    pub path: PathBuf,
    kind: DestinationKind,
    pub formats: Vec<Format>,
    /// The template's extension, if the filled template is written too.
    pub filled: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum DestinationKind {
    Stream,
    File,
    Folder,
}

/// None if the path names a folder.
pub fn file_extension(path: &Path) -> Option<&str> {
    let names_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    if names_folder { None } else { path.extension()?.to_str() }
}

impl Destination {
    /// `is_one_name` says whether `path` can be a file: there is one document, or it is a pattern that names each.
    pub fn new(path: PathBuf, formats: Vec<Format>, is_one_name: bool) -> Result<Destination, String> {
        Destination::with_filled(path, formats, None, is_one_name)
    }

    pub fn with_filled(
        path: PathBuf,
        mut formats: Vec<Format>,
        mut filled: Option<String>,
        is_one_name: bool,
    ) -> Result<Destination, String> {
        let extension = file_extension(&path);
        let kind = match (extension.and_then(Format::from_extension), extension) {
            _ if is_stream(&path) && is_one_name && formats.len() + filled.iter().len() <= 1 => DestinationKind::Stream,
            _ if is_stream(&path) => {
                return Err("a stream takes one document in one format; give a folder to -o".into());
            }
            (Some(_), _) if !is_one_name => {
                return Err(format!(
                    "{} names one file, but there may be several documents; give a folder to -o, or add --combine",
                    path.display()
                ));
            }
            (Some(format), _) if formats.is_empty() && filled.is_none() || formats.contains(&format) => {
                formats.push(format);
                DestinationKind::File
            }
            (Some(_), _) => return Err(format!("-f leaves out the format of {}", path.display())),
            (None, Some(extension)) if is_one_name && filled.is_some() => {
                filled = Some(extension.into());
                DestinationKind::File
            }
            (None, Some(extension)) if is_one_name => {
                return Err(format!(
                    ".{extension} is no format: there are pdf, svg, png and json; to write to a folder, end it with /"
                ));
            }
            (None, _) => DestinationKind::Folder,
        };
        if formats.is_empty() && filled.is_none() {
            formats.push(Format::Pdf);
        }
        formats.sort();
        formats.dedup();
        Ok(Destination { path, kind, formats, filled })
    }

    /// The folder that everything is written in or below. A pattern's is the part before its first field.
    pub fn folder(&self) -> PathBuf {
        let folder =
            if self.kind == DestinationKind::Folder { &self.path } else { self.path.parent().unwrap_or(&self.path) };
        folder
            .components()
            .take_while(|part| !["{{", "{%", PAGE].iter().any(|mark| part.as_os_str().to_string_lossy().contains(mark)))
            .collect()
    }

    pub fn is_folder(&self) -> bool {
        self.kind == DestinationKind::Folder
    }

    pub fn is_stream(&self) -> bool {
        self.kind == DestinationKind::Stream
    }

    /// The first file of each format.
    pub fn first_files(&self, target: &OutputNames) -> Vec<PathBuf> {
        let filled = self.filled.iter().map(|extension| target.with_extension(extension, 1));
        self.formats.iter().map(|&format| target.file(format, 1)).chain(filled).collect()
    }

    /// For the document at `relative` in the tree of inputs.
    pub fn target(&self, relative: &Path) -> OutputNames {
        self.target_at(self.path.clone(), relative)
    }

    /// As [`Destination::target`], with `path` for the pattern filled in.
    pub fn target_at(&self, path: PathBuf, relative: &Path) -> OutputNames {
        let has_page = path.to_str().is_some_and(|path| path.contains(PAGE));
        let path = if self.kind == DestinationKind::Folder { path.join(relative) } else { path };
        OutputNames { path, kind: self.kind, has_page }
    }
}

/// The names of one document's files.
#[derive(Clone, Debug)]
pub struct OutputNames {
    path: PathBuf,
    kind: DestinationKind,
    has_page: bool,
}

impl OutputNames {
    /// The file for a page, counted from 1. A format that is not paged has only that of the first.
    pub fn file(&self, format: Format, page: usize) -> PathBuf {
        self.with_extension(format.extension(), page)
    }

    pub fn with_extension(&self, extension: &str, page: usize) -> PathBuf {
        let own = self
            .path
            .extension()
            .filter(|own| self.kind == DestinationKind::File && own.eq_ignore_ascii_case(extension));
        let extension = own.unwrap_or(extension.as_ref());
        match self.kind {
            DestinationKind::Stream => self.path.clone(),
            _ if self.has_page => {
                self.path.with_extension(extension).to_string_lossy().replace(PAGE, &page.to_string()).into()
            }
            _ if page == 1 => self.path.with_extension(extension),
            _ => {
                let mut name = OsString::from(self.path.file_stem().unwrap_or_default());
                name.extend([format!("-{page}.").as_ref(), extension]);
                self.path.with_file_name(name)
            }
        }
    }
}

/// The files that a run has promised to some document. It holds 8 bytes for each.
#[derive(Default)]
pub struct Claims(Mutex<FxHashSet<u64>>);

impl Claims {
    pub fn claim(&self, file: &Path, document: &str) -> Result<()> {
        let normal: PathBuf = file.components().filter(|part| *part != std::path::Component::CurDir).collect();
        let name = normal.into_os_string();
        // These systems' disks do not tell letter cases apart.
        let name =
            if cfg!(any(windows, target_os = "macos")) { name.to_string_lossy().to_lowercase().into() } else { name };
        if lock(&self.0).insert(Digest::of(name.as_encoded_bytes()).short()) {
            return Ok(());
        }
        let message = format!(
            "it would overwrite {}, which another file of this run is; give each a name of its own",
            file.display()
        );
        Err(Error::new("same-output", Location::of_file(document), message))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(out: &str, is_one_name: bool, format: Format, page: usize) -> String {
        let destination = Destination::new(out.into(), Vec::new(), is_one_name).unwrap();
        destination.target(Path::new("a/b.v2.html")).file(format, page).display().to_string().replace('\\', "/")
    }

    #[test]
    fn pages_are_numbered_from_the_second_unless_the_name_has_a_place() {
        assert_eq!(file("out", false, Format::Pdf, 1), "out/a/b.v2.pdf");
        assert_eq!(file("out.v1", false, Format::Svg, 2), "out.v1/a/b.v2-2.svg");
        assert_eq!(file("x.SVG", true, Format::Svg, 3), "x-3.SVG");
        assert_eq!(file("p{page}.png", true, Format::Png, 1), "p1.png");
    }
}
