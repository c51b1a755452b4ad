//! What `--incremental` remembers: for each document, what went in and what came out.
//!
//! The journal is a file of JSON lines to which each finished document is appended, so a killed run loses nothing.
//! Memory holds only where each document's line is.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::outcome::{FORMAT, Outcome, RenderStatus};
use crate::cache::{Cache, lock};
use crate::diagnostic::Result;
use crate::digest::Digest;
use crate::engine::Engine;
use crate::resource::{Resources, Root};
use crate::staging::{Staged, write_error};
use crate::work::{Shard, watch};

const HASHES_KEPT: usize = 10_000;

#[derive(Serialize, Deserialize)]
struct JournalEntry {
    /// Stands for the document's first output.
    key: u64,
    /// The hash of its source and of all options.
    source: String,
    /// The folder that it was confined to.
    #[serde(default)]
    root: PathBuf,
    /// Each file that it asked for, with the hash of the bytes that it got.
    reads: Vec<(PathBuf, Option<String>)>,
    outcome: Outcome,
}

pub struct Journal {
    path: PathBuf,
    /// The hash of everything that all documents depend on.
    setup: Digest,
    /// By root and file.
    hashes: Cache<(PathBuf, PathBuf), Option<String>>,
    state: Mutex<JournalState>,
}

struct JournalState {
    file: File,
    /// The offset and length of each key's latest line.
    lines: FxHashMap<u64, (u64, u32)>,
    length: u64,
}

impl Journal {
    /// `settings` describes whatever, beyond the engine's options, decides the output.
    pub fn open(folder: &Path, shard: Shard, engine: &Engine, settings: &str) -> Result<Journal> {
        let path = folder.join(".reglet").join(format!("{}-of-{}.jsonl", shard.number, shard.count));
        let state = JournalState::read(&path).map_err(|error| write_error(&path, &error))?;
        let (options, sheets) = (engine.options(), engine.sheet_digests());
        let fonts = watch::font_stamps(options);
        let program = std::env::current_exe().ok().map(|path| watch::stamp(&path));
        let version = env!("CARGO_PKG_VERSION");
        let epoch = std::env::var_os("SOURCE_DATE_EPOCH");
        let setup = Digest::of(format!("{version} {program:?} {epoch:?} {options:?} {settings} {sheets:?} {fonts:?}"));
        Ok(Journal { path, setup, hashes: Cache::new(HASHES_KEPT), state: Mutex::new(state) })
    }

    pub fn source_hash(&self, name: &Path, source: &[u8]) -> String {
        Digest::of(format!("{} {name:?} {}", self.setup, Digest::of(source))).to_string()
    }

    /// The earlier outcome and the files that it read, if they, its source and its outputs are all as they were.
    pub fn unchanged(&self, output: &Path, source: &str) -> Option<(Outcome, Vec<PathBuf>)> {
        let line = lock(&self.state).line(key(output))?;
        let entry: JournalEntry = serde_json::from_slice(&line).ok()?;
        let is_same = entry.outcome.format == FORMAT
            && entry.source == source
            && entry.reads.iter().all(|(path, hash)| self.hash(&entry.root, path) == *hash)
            && entry
                .outcome
                .outputs
                .iter()
                .all(|output| hash_file(Path::new(&output.path)).as_ref() == Some(&output.sha256));
        is_same.then(|| {
            (
                Outcome { status: RenderStatus::Skipped, ..entry.outcome },
                entry.reads.into_iter().map(|(path, _)| path).collect(),
            )
        })
    }

    /// Notes a document that was written, unless more than files decided it.
    pub fn record(&self, output: &Path, source: String, resources: &Resources, outcome: &Outcome) -> Result<()> {
        if !resources.is_repeatable() {
            return Ok(());
        }
        let reads = resources.reads().into_iter().map(|(path, digest)| (path, digest.map(|digest| digest.to_string())));
        let root = resources.root().to_owned();
        let outcome = outcome.clone();
        let entry = JournalEntry { key: key(output), source, root, reads: reads.collect(), outcome };
        // A path that is not Unicode cannot be noted, so its document is never skipped.
        let Ok(line) = serde_json::to_string(&entry) else { return Ok(()) };
        lock(&self.state).append(entry.key, line + "\n").map_err(|error| write_error(&self.path, &error))
    }

    /// Drops the lines that later ones replaced, once they are most of the file.
    pub fn close(self) -> Result<()> {
        let mut state = lock(&self.state);
        if state.lines.values().map(|&(_, length)| u64::from(length)).sum::<u64>() * 2 >= state.length {
            return Ok(());
        }
        let mut keys: Vec<_> = state.lines.iter().map(|(&key, &(offset, _))| (offset, key)).collect();
        keys.sort_unstable();
        let mut staged = Staged::default();
        let mut file = staged.create(&self.path)?;
        let copied = keys.into_iter().filter_map(|(_, key)| state.line(key)).try_for_each(|line| file.write_all(&line));
        copied.map_err(|error| write_error(&self.path, &error))?;
        staged.commit()
    }

    /// That of what a document would get if it asked now.
    fn hash(&self, root: &Path, path: &Path) -> Option<String> {
        self.hashes.get_or_make((root.to_owned(), path.to_owned()), |_| {
            (Root::new(root.to_owned()).admit(path).ok().and_then(|real| hash_file(&real)), 1)
        })
    }
}

fn key(output: &Path) -> u64 {
    Digest::of(output.as_os_str().as_encoded_bytes()).short()
}

fn hash_file(path: &Path) -> Option<String> {
    path.is_file().then(|| fs::read(path).ok())?.map(|bytes| Digest::of(bytes).to_string())
}

impl JournalState {
    /// A line that cannot be read, as a kill may leave, is passed over.
    fn read(path: &Path) -> io::Result<JournalState> {
        #[derive(Deserialize)]
        struct Keyed {
            key: u64,
        }
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        let file = File::options().read(true).append(true).create(true).open(path)?;
        let mut reader = BufReader::new(&file);
        let mut line = Vec::new();
        let mut lines = FxHashMap::default();
        let mut length = 0;
        while reader.read_until(b'\n', &mut line)? > 0 && line.ends_with(b"\n") {
            lines.extend(serde_json::from_slice(&line).ok().map(|Keyed { key }| (key, (length, line.len() as u32))));
            length += line.len() as u64;
            line.clear();
        }
        if !line.is_empty() {
            File::options().write(true).open(path)?.set_len(length)?;
        }
        Ok(JournalState { file, lines, length })
    }

    fn line(&mut self, key: u64) -> Option<Vec<u8>> {
        let &(offset, length) = self.lines.get(&key)?;
        let mut line = vec![0; length as usize];
        self.file.seek(SeekFrom::Start(offset)).and_then(|_| self.file.read_exact(&mut line)).ok().map(|()| line)
    }

    fn append(&mut self, key: u64, line: String) -> io::Result<()> {
        self.file.write_all(line.as_bytes())?;
        self.lines.insert(key, (self.length, line.len() as u32));
        self.length += line.len() as u64;
        Ok(())
    }
}
