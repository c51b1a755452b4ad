//! The files that the documents of a batch share, each read once while it stays as it is.

use std::fs::Metadata;
use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use super::disk::read_to_limit;
use crate::cache::Cache;

const BYTES_KEPT: usize = 16 << 20;
const ENTRY_BYTES: usize = 512;

/// The metadata that any change to a file changes.
#[derive(PartialEq, Eq, Hash)]
#[cfg_attr(not(unix), allow(dead_code, reason = "only Unix tells it"))]
struct FileVersion {
    length: u64,
    modified: SystemTime,
    status_changed: SystemTime,
    inode: u64,
}

pub struct Files(Cache<(PathBuf, FileVersion), Arc<[u8]>>);

impl Default for Files {
    fn default() -> Files {
        Files(Cache::new(BYTES_KEPT))
    }
}

impl Files {
    /// Reads at most one byte more than `limit`, which has to be the same in each call.
    pub fn read(&self, path: PathBuf, limit: usize) -> io::Result<Arc<[u8]>> {
        let Some(version) = version(&path.metadata()?).filter(|version| has_settled(version.status_changed)) else {
            return read_to_limit(&path, limit).map(Arc::from);
        };
        self.0.get_or_try((path, version), |(path, _)| {
            read_to_limit(path, limit).map(|bytes| (Arc::from(&bytes[..]), bytes.len() + ENTRY_BYTES))
        })
    }
}

/// A file system's clock moves in steps, and a second change within one step would not show.
fn has_settled(changed: SystemTime) -> bool {
    let counts_seconds = changed.duration_since(SystemTime::UNIX_EPOCH).is_ok_and(|time| time.subsec_nanos() == 0);
    let step = Duration::from_millis(if counts_seconds { 2000 } else { 20 });
    changed.elapsed().is_ok_and(|age| age > step)
}

#[cfg(unix)]
fn version(file: &Metadata) -> Option<FileVersion> {
    use std::os::unix::fs::MetadataExt;
    let changed = Duration::new(file.ctime().try_into().ok()?, file.ctime_nsec().try_into().ok()?);
    Some(FileVersion {
        length: file.len(),
        modified: file.modified().ok()?,
        status_changed: SystemTime::UNIX_EPOCH.checked_add(changed)?,
        inode: file.ino(),
    })
}

/// Elsewhere a program can change a file and set its time back, and nothing shows it.
#[cfg(not(unix))]
fn version(_: &Metadata) -> Option<FileVersion> {
    None
}

#[test]
fn a_change_is_seen_though_the_length_and_the_time_stay() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let files = Files::default();
    for (text, wait) in [("one", 40), ("two", 40), ("six", 0), ("ten", 0)] {
        std::fs::write(&file, text).unwrap();
        file.as_file().set_modified(SystemTime::UNIX_EPOCH).unwrap();
        std::thread::sleep(Duration::from_millis(wait));
        assert_eq!(*files.read(file.path().into(), 9).unwrap(), *text.as_bytes());
    }
}
