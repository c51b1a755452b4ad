//! Noticing that files have changed. It polls, which works alike on every system and on network disks.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use walkdir::WalkDir;

use crate::options::Options;

const INTERVAL: Duration = Duration::from_millis(200);

/// A file's date and size, if it is there.
pub type Stamp = Option<(SystemTime, u64)>;

pub fn stamp(path: &Path) -> Stamp {
    path.metadata().and_then(|file| Ok((file.modified()?, file.len()))).ok()
}

fn files_below(folder: &Path) -> impl Iterator<Item = (PathBuf, Stamp)> + use<> {
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(|entry| (entry.path().into(), stamp(entry.path())))
}

/// Every file in the folders where fonts are looked for.
pub fn font_stamps(options: &Options) -> Vec<(PathBuf, Stamp)> {
    let shared =
        ["/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "/System/Library/Fonts", "C:\\Windows\\Fonts"];
    let own = [".fonts", ".local/share/fonts", "Library/Fonts", "AppData/Local/Microsoft/Windows/Fonts"];
    let system = shared
        .map(PathBuf::from)
        .into_iter()
        .chain(own.iter().filter_map(|folder| Some(std::env::home_dir()?.join(folder))));
    let mut folders = options.font_dirs.clone();
    if options.system_fonts {
        folders.extend(system);
    }
    folders.iter().flat_map(|folder| files_below(folder)).collect()
}

/// The files that one run depended on, as they were when it started.
pub struct Watcher {
    started: SystemTime,
    stamps: BTreeMap<PathBuf, Stamp>,
    has_changed: bool,
}

impl Watcher {
    /// Starts with the sheets and fonts that the options name. A folder's date changes when a file is added.
    pub fn new(options: &Options) -> Watcher {
        let named = options.stylesheets.iter().chain(&options.font_dirs).map(|path| (path.clone(), stamp(path)));
        let stamps = named.chain(options.font_dirs.iter().flat_map(|folder| files_below(folder))).collect();
        Watcher { started: SystemTime::now(), stamps, has_changed: false }
    }

    pub fn add(&mut self, path: PathBuf) {
        let stamp = *self.stamps.entry(path).or_insert_with_key(|path| stamp(path));
        self.has_changed |= stamp.is_some_and(|(modified, _)| (self.started..SystemTime::now()).contains(&modified));
    }

    pub fn has_changed(&self) -> bool {
        self.has_changed || self.stamps.iter().any(|(path, known)| stamp(path) != *known)
    }

    /// Returns once a file has changed, or `listing` gives something else than it gave for the run.
    pub fn wait<T: PartialEq>(self, listed: T, listing: impl Fn() -> T) {
        while !self.has_changed() && listing() == listed {
            std::thread::sleep(INTERVAL);
        }
        // An editor may still be saving.
        std::thread::sleep(INTERVAL / 4);
    }
}
