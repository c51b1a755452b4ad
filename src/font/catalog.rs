//! The faces in a set of folders. Only their names are read until one is used.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use filebuffer::FileBuffer;
use fontdb::{Database, FaceInfo, Source};
use rustc_hash::FxHashMap;
use ttf_parser::name_id;
use walkdir::WalkDir;

use super::face::{Bytes, Face, axis_range, name};
use super::fallback::Preference;
use super::matching::FaceTraits;
use super::woff::unpacked;
use super::{FontRequest, STRETCHES, Slant};
use crate::cache::lock;

#[derive(Default)]
pub struct Catalog {
    database: Database,
    /// In the order of their paths, which does not depend on the file system.
    entries: Vec<CatalogEntry>,
    /// Entries by lower-case family name.
    families: BTreeMap<String, Vec<usize>>,
    /// The entries of each family, in order of preference. There are a few preferences for each script.
    rankings: Mutex<FxHashMap<Preference, Ranking>>,
}

type Ranking = Arc<[Vec<usize>]>;

struct CatalogEntry {
    info: FaceInfo,
    /// Shared by the faces of a collection.
    file: Arc<OnceLock<Option<Bytes>>>,
    face: OnceLock<Option<Arc<Face>>>,
    survey: OnceLock<Option<FaceTraits>>,
    coverage: OnceLock<Vec<(u32, u32)>>,
}

/// A face of a catalog.
#[derive(Clone, Copy)]
pub struct Listed<'a> {
    catalog: &'a Catalog,
    entry: &'a CatalogEntry,
}

impl Catalog {
    /// `given` are files in memory. The error is the index of one that is no font.
    pub fn of_folders(folders: &[PathBuf], given: &[Arc<[u8]>]) -> Result<Catalog, usize> {
        let mut database = Database::new();
        for (index, file) in given.iter().enumerate() {
            let source = unpacked(file).map(|font| Source::SharedFile(format!("<font {index:06}>").into(), font));
            source.ok().and_then(|source| database.load_font_source(source).first().copied()).ok_or(index)?;
        }
        folders.iter().for_each(|folder| database.load_fonts_dir(folder));
        let files = folders.iter().flat_map(|folder| WalkDir::new(folder).follow_links(true)).flatten();
        for path in files.map(walkdir::DirEntry::into_path).filter(|path| is_woff(path)) {
            if let Some(font) = std::fs::read(&path).ok().and_then(|file| unpacked(&file.into()).ok()) {
                database.load_font_source(Source::SharedFile(path, font));
            }
        }
        Ok(Catalog::new(database))
    }

    pub fn of_system() -> Catalog {
        let mut database = Database::new();
        database.load_system_fonts();
        Catalog::new(database)
    }

    fn new(database: Database) -> Catalog {
        let mut infos: Vec<_> = database.faces().cloned().collect();
        infos.sort_by(|a, b| (path(a), a.index).cmp(&(path(b), b.index)));
        let mut catalog = Catalog { database, ..Catalog::default() };
        for info in infos {
            for (name, _) in &info.families {
                catalog.families.entry(name.to_lowercase()).or_default().push(catalog.entries.len());
            }
            let sibling = catalog.entries.last().filter(|last| path(&last.info) == path(&info));
            let file = sibling.map(|sibling| sibling.file.clone()).unwrap_or_default();
            catalog.entries.push(CatalogEntry {
                info,
                file,
                face: OnceLock::new(),
                survey: OnceLock::new(),
                coverage: OnceLock::new(),
            });
        }
        catalog
    }

    /// For each family, the face that fits best, in the order of `preference`.
    pub fn ranked(&self, preference: Preference, request: &FontRequest) -> impl Iterator<Item = Listed<'_>> {
        let rank = || {
            let mut families: Vec<_> = self.families.iter().collect();
            families.sort_by_cached_key(|(name, _)| preference.rank(name));
            families.into_iter().map(|(_, entries)| entries.clone()).collect()
        };
        let ranking = lock(&self.rankings).entry(preference).or_insert_with(rank).clone();
        (0..ranking.len()).filter_map(move |place| closest(self.listed(&ranking[place]), request))
    }

    /// The family name of each face.
    pub fn names(&self) -> impl Iterator<Item = String> {
        self.entries.iter().filter_map(|entry| Some(entry.info.families.first()?.0.clone()))
    }

    fn listed<'a>(&'a self, indices: &[usize]) -> impl Iterator<Item = Listed<'a>> {
        indices.iter().map(|&index| Listed { catalog: self, entry: &self.entries[index] })
    }

    fn family(&self, lower_case_name: &str) -> impl Iterator<Item = Listed<'_>> {
        self.listed(self.families.get(lower_case_name).map_or(&[], Vec::as_slice))
    }

    /// The name may also be one such as "Roboto Medium", under which older programs know a part of a family.
    pub fn best(&self, lower_case_name: &str, request: &FontRequest) -> Option<Listed<'_>> {
        closest(self.family(lower_case_name), request).or_else(|| {
            let wholes = lower_case_name.match_indices(' ').flat_map(|(end, _)| self.family(&lower_case_name[..end]));
            let old_name = |face: &Listed| face.peek(|tables| name(tables, name_id::FAMILY)).flatten();
            closest(
                wholes.filter(|face| old_name(face).is_some_and(|name| name.to_lowercase() == lower_case_name)),
                request,
            )
        })
    }

    /// The face with this PostScript or full name.
    pub fn by_name(&self, squeezed: &str) -> Option<Listed<'_>> {
        let all = || self.entries.iter().map(|entry| Listed { catalog: self, entry });
        // A full name has to be read from the file, so only faces of a family that starts alike are asked.
        let may_have_it = |face: &Listed| {
            let first_words = face.entry.info.families.iter().filter_map(|(family, _)| family.split(' ').next());
            first_words.map(squeeze).any(|word| squeezed.contains(&word))
        };
        let has_it = |tables: &ttf_parser::Face| {
            let full_names = tables.names().into_iter().filter(|name| name.name_id == name_id::FULL_NAME);
            full_names.filter_map(|name| name.to_string()).any(|name| squeeze(&name) == squeezed)
        };
        let by_postscript_name = all().find(|face| squeeze(&face.entry.info.post_script_name) == squeezed);
        by_postscript_name.or_else(|| all().filter(may_have_it).find(|face| face.peek(has_it) == Some(true)))
    }
}

fn closest<'a>(faces: impl Iterator<Item = Listed<'a>>, request: &FontRequest) -> Option<Listed<'a>> {
    faces.filter_map(|face| Some((face, face.traits()?.distance(request)))).min_by_key(|face| face.1).map(|face| face.0)
}

impl Listed<'_> {
    fn peek<T>(self, read: impl FnOnce(&ttf_parser::Face) -> T) -> Option<T> {
        let parse = |data: &[u8], index| Some(read(&ttf_parser::Face::parse(data, index).ok()?));
        self.catalog.database.with_face_data(self.entry.info.id, parse)?
    }

    pub fn traits(self) -> Option<FaceTraits> {
        let info = &self.entry.info;
        let style = match info.style {
            fontdb::Style::Normal => Slant::Normal,
            fontdb::Style::Italic => Slant::Italic,
            fontdb::Style::Oblique => Slant::Oblique,
        };
        let stated =
            FaceTraits::fixed(info.weight.0.into(), style, STRETCHES[usize::from(info.stretch.to_number()) - 1]);
        *self.entry.survey.get_or_init(|| {
            self.peek(|tables| FaceTraits {
                // Some bold faces say so by their flag alone.
                weight: axis_range(tables, b"wght").unwrap_or(if tables.is_bold() && info.weight.0 <= 400 {
                    (700.0, 700.0)
                } else {
                    stated.weight
                }),
                stretch: axis_range(tables, b"wdth").unwrap_or(stated.stretch),
                style,
            })
        })
    }

    /// Whether its character map names `c`. The file is not kept in memory for this.
    pub fn covers(self, c: char) -> bool {
        let ranges = self.entry.coverage.get_or_init(|| self.peek(coverage).unwrap_or_default());
        let next = ranges.partition_point(|&(_, last)| last < c as u32);
        ranges.get(next).is_some_and(|&(first, _)| first <= c as u32)
    }

    pub fn face(self) -> Option<Arc<Face>> {
        let CatalogEntry { info, file, face, .. } = self.entry;
        let read = || match &info.source {
            Source::SharedFile(_, unpacked) => Some(unpacked.clone()),
            _ => read_or_map(path(info)?).ok(),
        };
        face.get_or_init(|| Face::parse(file.get_or_init(read).clone()?, info.index, Vec::new())).clone()
    }
}

/// A document needs little of a large file, such as one for Chinese or Japanese, so that is mapped.
fn read_or_map(path: &Path) -> std::io::Result<Bytes> {
    const LARGE: u64 = 2 << 20;
    if path.metadata()?.len() >= LARGE
        && let Ok(mapped) = FileBuffer::open(path)
    {
        return Ok(Arc::new(mapped));
    }
    Ok(Arc::new(std::fs::read(path)?))
}

fn coverage(tables: &ttf_parser::Face) -> Vec<(u32, u32)> {
    let mut ranges: Vec<(u32, u32)> = Vec::new();
    let maps = tables.tables().cmap.into_iter().flat_map(|cmap| cmap.subtables).filter(|map| map.is_unicode());
    // Only format 12 reaches past the basic plane, and it repeats what the others have.
    if let Some(map) = maps.max_by_key(|map| matches!(map.format, ttf_parser::cmap::Format::SegmentedCoverage(_))) {
        map.codepoints(|code| match ranges.last_mut() {
            Some((_, last)) if last.checked_add(1) == Some(code) => *last = code,
            _ => ranges.push((code, code)),
        });
    }
    ranges.sort_unstable();
    ranges
}

fn is_woff(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| ["woff", "woff2"].iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

fn path(info: &FaceInfo) -> Option<&Path> {
    match &info.source {
        Source::File(path) | Source::SharedFile(path, _) => Some(path),
        Source::Binary(_) => None,
    }
}

/// The form in which a face's full name and its PostScript name are the same.
pub fn squeeze(name: &str) -> String {
    let squeezed = name.to_lowercase().replace([' ', '-'], "");
    squeezed.strip_suffix("regular").map(str::to_owned).unwrap_or(squeezed)
}
