//! URLs to bytes. Only this module reads files on a document's behalf, and only below the root.

mod disk;
mod network;
mod url;

use std::collections::BTreeSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

pub use self::url::{Url, fragment};
use crate::cache::lock;
use crate::diagnostic::{Diagnostics, Location, Result};
use crate::limits::{Limits, exceeded};
use disk::read_to_limit;
pub use disk::{absolute, default_root, describe, read_input};
pub use network::Network;

/// What one document may read, and what it has read.
#[derive(Clone)]
pub struct Resources {
    root: PathBuf,
    /// The root with its symbolic links followed.
    real_root: PathBuf,
    base: Url,
    size_limit: usize,
    started: Instant,
    time_limit: Duration,
    read: Arc<Mutex<BTreeSet<PathBuf>>>,
    network: Option<Network>,
    used_network: Arc<AtomicBool>,
}

impl Resources {
    /// For the document at `path`, which need not exist. Without a `root`, it has the [`default_root`].
    pub fn new(path: &Path, root: Option<&Path>, limits: &Limits) -> Resources {
        let path = absolute(path);
        let root = root.map_or_else(|| default_root(path.parent().unwrap_or(&path)), absolute);
        let real_root = root.canonicalize().unwrap_or_else(|_| root.clone());
        Resources {
            root,
            real_root,
            base: Url::File(path.into()),
            size_limit: limits.input_size,
            started: Instant::now(),
            time_limit: limits.time,
            read: Arc::default(),
            network: None,
            used_network: Arc::default(),
        }
    }

    /// Lets it fetch from the hosts that `network` allows.
    pub fn with_network(self, network: Option<Network>) -> Resources {
        Resources { network, ..self }
    }

    /// For a document inside this one. It has the same confinement and the same time, and what it reads counts here.
    pub fn for_nested(&self, base: Url) -> Resources {
        Resources { base, ..self.clone() }
    }

    /// Fails once the document has had its time.
    pub fn check_time(&self, location: impl FnOnce() -> Location) -> Result<()> {
        let is_late = self.started.elapsed() > self.time_limit;
        if is_late { Err(exceeded("time", self.time_limit.as_secs_f64(), location())) } else { Ok(()) }
    }

    pub fn used_network(&self) -> bool {
        self.used_network.load(Ordering::Relaxed)
    }

    /// Heeds `<base href>`.
    pub fn set_base(&mut self, reference: &str) {
        self.base = self.resolve(reference);
    }

    pub fn base(&self) -> &Url {
        &self.base
    }

    /// A URL that the document itself holds.
    pub fn resolve(&self, reference: &str) -> Url {
        self.resolve_from(&self.base, reference)
    }

    pub fn resolve_from(&self, base: &Url, reference: &str) -> Url {
        base.join(reference, &self.root)
    }

    /// The bytes of `url`, or the reason why it cannot be had. Only a limit is an error.
    pub fn try_load(&self, url: &Url, location: &Location) -> Result<Result<Vec<u8>, String>> {
        let loaded = match (url, &self.network) {
            (Url::Data(url), _) => data_url::DataUrl::process(url)
                .ok()
                .and_then(|data| Some(data.decode_to_vec().ok()?.0))
                .ok_or_else(|| "the data: URL is malformed".to_owned()),
            (Url::Remote(_), None) => {
                Err("nothing is fetched without --allow-host; or save a copy next to the document".to_owned())
            }
            (Url::Remote(url), Some(network)) => {
                self.check_time(|| location.clone())?;
                self.used_network.store(true, Ordering::Relaxed);
                network.fetch(url).map(|bytes| bytes.to_vec())
            }
            (Url::File(path), _) => self.read_confined(path).map_err(|error| describe(&error)),
        };
        match loaded {
            Ok(bytes) if bytes.len() > self.size_limit => {
                Err(exceeded("input-size", self.size_limit, location.clone()))
            }
            loaded => Ok(loaded),
        }
    }

    /// The bytes of `url`, or a warning at `location`.
    pub fn load(&self, url: &Url, kind: Kind, location: &Location, log: &Diagnostics) -> Result<Option<Vec<u8>>> {
        let (code, noun) = match kind {
            Kind::Image => ("missing-image", "image"),
            Kind::Font => ("missing-font", "font"),
            Kind::Sheet => ("missing-sheet", "style sheet"),
        };
        let warn = |reason: String| log.warn(code, location.clone(), format!("cannot load the {noun} {url}: {reason}"));
        Ok(self.try_load(url, location)?.map_err(warn).ok())
    }

    /// Every file that was asked for, whether it was there or not.
    pub fn files_read(&self) -> Vec<PathBuf> {
        lock(&self.read).iter().cloned().collect()
    }

    /// Where the file at `path` really lies, if the document may read it. It then counts as read.
    pub fn admit(&self, path: &Path) -> io::Result<PathBuf> {
        let outside = || {
            let root = self.root.display();
            io::Error::other(format!("it lies outside the root folder {root}; widen that with --root"))
        };
        let real = path.canonicalize();
        // What lies outside gets one answer, so that a document cannot learn which files exist there.
        if !real.as_ref().map_or(path.starts_with(&self.root), |real| real.starts_with(&self.real_root)) {
            return Err(outside());
        }
        lock(&self.read).insert(path.to_owned());
        real.and_then(|real| if real.is_file() { Ok(real) } else { Err(io::Error::other("it is not a regular file")) })
    }

    fn read_confined(&self, path: &Path) -> io::Result<Vec<u8>> {
        read_to_limit(&self.admit(path)?, self.size_limit)
    }
}

/// What a URL is loaded as.
#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Image,
    Font,
    Sheet,
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;

    use super::*;

    fn resolve(base: Option<&str>, reference: &str) -> String {
        let mut resources = Resources::new(Path::new("/site/a/doc.html"), Some(Path::new("/site")), &Limits::default());
        base.inspect(|base| resources.set_base(base));
        resources.resolve(reference).to_string()
    }

    #[test]
    fn references_resolve_against_the_document_its_base_and_the_root() {
        assert_eq!(resolve(None, " ../b/caf%C3%A9 1.png?v=2#x"), "/site/b/café 1.png");
        assert_eq!(resolve(None, "/logo.png"), "/site/logo.png");
        assert_eq!(resolve(None, "img\\a.png"), "/site/a/img/a.png");
        assert_eq!(resolve(None, "FILE:///other/a.png"), "/other/a.png");
        assert_eq!(resolve(Some("assets/"), "a.png"), "/site/a/assets/a.png");
        assert_eq!(resolve(Some("https://example.com/x/y?q"), "a.png"), "https://example.com/x/a.png");
        assert_eq!(resolve(Some("https://example.com/x/y/z"), "./../a.png"), "https://example.com/x/a.png");
        assert_eq!(resolve(Some("https://example.com"), "/a.png"), "https://example.com/a.png");
    }

    #[test]
    fn nothing_outside_the_root_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let (root, secret) = (folder.path().join("root"), folder.path().join("secret.txt"));
        fs::create_dir(&root).unwrap();
        fs::write(&secret, "secret").unwrap();
        fs::write(root.join("open.txt"), "open").unwrap();
        std::os::unix::fs::symlink(&secret, root.join("link.txt")).unwrap();
        let resources = Resources::new(&root.join("doc.html"), None, &Limits::default());
        let load = |reference: &str| resources.try_load(&resources.resolve(reference), &Location::default()).unwrap();

        assert_eq!(load("open.txt").unwrap(), b"open");
        assert_eq!(load("data:text/plain;base64,aGk=").unwrap(), b"hi");
        let by_url = format!("file://{}", secret.display());
        for reference in ["../secret.txt", "%2e%2e/secret.txt", "/../secret.txt", "link.txt", "../absent", &by_url] {
            assert!(load(reference).unwrap_err().contains("outside the root"), "{reference}");
        }
        assert_eq!(resources.files_read(), [root.join("open.txt")]);
    }
}
