//! URLs to bytes. Only this module reads files on a document's behalf, and only below the root.

mod disk;
mod files;
mod loader;
#[cfg(feature = "network")]
mod network;
#[cfg(not(feature = "network"))]
#[path = "no_network.rs"]
mod network;
mod root;
mod url;

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use encoding_rs::Encoding;

pub use self::url::{Url, fragment};
use crate::cache::lock;
use crate::deadline::Deadline;
pub use crate::diagnostic::describe;
use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::digest::{Digest, Digests};
use crate::limits::{Limits, exceeded};
use crate::options::Conventions;
pub use disk::{absolute, default_root, is_read_once, is_stdio, keep_streams_in, open_stream, read_input, read_stream};
use files::Files;
pub use loader::Loader;
pub use network::Network;
pub use root::Root;

/// Each file that was asked for. It has a hash if it could be read and hashes were asked for.
pub type Reads = BTreeMap<PathBuf, Option<Digest>>;

/// What the documents of an engine get their URLs through, besides the disk.
#[derive(Clone, Default)]
pub struct Providers {
    pub loader: Option<Loader>,
    pub network: Option<Network>,
    /// Set if the files that are read are to be hashed.
    pub digests: Option<Arc<Digests>>,
    pub files: Arc<Files>,
}

/// What a URL gave.
#[derive(Clone)]
pub struct Response {
    pub bytes: Arc<[u8]>,
    /// Where redirects led, if there were any.
    pub moved_to: Option<Url>,
    /// The charset of its media type.
    pub encoding: Option<&'static Encoding>,
}

impl Response {
    fn of(bytes: impl Into<Arc<[u8]>>) -> Response {
        Response { bytes: bytes.into(), moved_to: None, encoding: None }
    }
}

/// Why a URL gave nothing.
#[derive(Debug)]
pub enum LoadError {
    /// The document can go on without it. This is the reason.
    Unavailable(String),
    /// A limit, which ends the document.
    Fatal(Error),
}

impl LoadError {
    /// For a resource that the document cannot do without.
    pub fn or_fatal(self, unavailable: impl FnOnce(String) -> Error) -> Error {
        match self {
            LoadError::Unavailable(reason) => unavailable(reason),
            LoadError::Fatal(error) => error,
        }
    }
}

/// What one document may read, and what it has read.
#[derive(Clone)]
pub struct Resources {
    root: Root,
    more_roots: Vec<Root>,
    has_absolute_paths: bool,
    base: Url,
    size_limit: usize,
    pub deadline: Deadline,
    providers: Providers,
    read: Arc<Mutex<Reads>>,
    is_repeatable: Arc<AtomicBool>,
}

impl Resources {
    /// For the document at `path`, which need not exist. Without a `root`, it has the [`default_root`].
    pub fn new(path: &Path, root: Option<&Path>, limits: &Limits) -> Resources {
        let path = absolute(path);
        Resources {
            root: Root::new(root.map_or_else(|| default_root(path.parent().unwrap_or(&path)), absolute)),
            more_roots: Vec::new(),
            has_absolute_paths: false,
            base: Url::File(path.into()),
            size_limit: limits.input_size,
            deadline: Deadline::new(limits.time, None),
            providers: Providers::default(),
            read: Arc::default(),
            is_repeatable: Arc::new(AtomicBool::new(true)),
        }
    }

    pub fn with_providers(self, providers: Providers) -> Resources {
        Resources { providers, ..self }
    }

    pub fn with_conventions(self, conventions: &Conventions) -> Resources {
        let more_roots = conventions.more_roots.iter().map(|folder| Root::new(absolute(folder))).collect();
        Resources { more_roots, has_absolute_paths: conventions.absolute_paths, ..self }
    }

    /// For a document inside this one. It has the same confinement and the same time, and what it reads counts here.
    pub fn for_nested(&self, base: Url) -> Resources {
        Resources { base, ..self.clone() }
    }

    /// Fails once the document has had its time.
    pub fn check_time(&self, location: impl FnOnce() -> Location) -> Result<()> {
        self.deadline.check(location)
    }

    /// Whether files alone decided what it read, each with one content.
    pub fn is_repeatable(&self) -> bool {
        self.is_repeatable.load(Ordering::Relaxed)
    }

    pub fn root(&self) -> &Path {
        &self.root.path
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
        let top = if self.has_absolute_paths { self.root.path.ancestors().last() } else { None };
        base.join(reference, top.unwrap_or(&self.root.path))
    }

    pub fn try_load(&self, url: &Url, location: &Location) -> Result<Vec<u8>, LoadError> {
        Ok(self.request(url, location)?.bytes.to_vec())
    }

    /// The bytes of `url`, or a warning at `location`.
    pub fn load(
        &self,
        url: &Url,
        kind: ResourceKind,
        location: &Location,
        log: &Diagnostics,
    ) -> Result<Option<Arc<[u8]>>> {
        Ok(self.fetch(url, kind, location, log)?.map(|response| response.bytes))
    }

    /// The same, with what came beside the bytes.
    pub fn fetch(
        &self,
        url: &Url,
        kind: ResourceKind,
        location: &Location,
        log: &Diagnostics,
    ) -> Result<Option<Response>> {
        let (code, noun) = match kind {
            ResourceKind::Image => ("missing-image", "image"),
            ResourceKind::Font => ("missing-font", "font"),
            ResourceKind::Sheet => ("missing-sheet", "style sheet"),
        };
        match self.request(url, location) {
            Ok(response) => Ok(Some(response)),
            Err(LoadError::Fatal(error)) => Err(error),
            Err(LoadError::Unavailable(reason)) => {
                log.warn(code, location.clone(), format!("cannot load the {noun} {url}: {reason}"));
                Ok(None)
            }
        }
    }

    fn request(&self, url: &Url, location: &Location) -> Result<Response, LoadError> {
        self.check_time(|| location.clone()).map_err(LoadError::Fatal)?;
        let response = self.ask_loader(url).unwrap_or_else(|| self.respond(url)).map_err(LoadError::Unavailable)?;
        if response.bytes.len() > self.size_limit {
            return Err(LoadError::Fatal(exceeded("input-size", self.size_limit, location.clone())));
        }
        Ok(response)
    }

    /// `None` if the URL is left to us.
    fn ask_loader(&self, url: &Url) -> Option<Result<Response, String>> {
        let loader = self.providers.loader.as_ref()?;
        let loaded = loader.load(&url.for_loader()?).transpose()?;
        self.is_repeatable.store(false, Ordering::Relaxed);
        Some(loaded.map(Response::of).map_err(|error| describe(&error)))
    }

    fn respond(&self, url: &Url) -> Result<Response, String> {
        match (url, &self.providers.network) {
            (Url::Data(url), _) => decode_data(url).ok_or_else(|| "the data: URL is malformed".to_owned()),
            (Url::Remote(_), None) => {
                Err("nothing is fetched without --allow-host; or save a copy next to the document".to_owned())
            }
            (Url::Remote(url), Some(network)) => {
                self.is_repeatable.store(false, Ordering::Relaxed);
                network.fetch(url)
            }
            (Url::File(path), _) => {
                let bytes = self.real_path(path).and_then(|real| self.providers.files.read(real, self.size_limit));
                self.note(path, bytes.as_ref().ok());
                bytes.map(Response::of).map_err(|error| describe(&error))
            }
        }
    }

    fn note(&self, path: &Path, bytes: Option<&Arc<[u8]>>) {
        let digest = self.providers.digests.as_ref().zip(bytes).map(|(digests, bytes)| digests.of(bytes));
        if lock(&self.read).insert(path.to_owned(), digest).is_some_and(|earlier| earlier != digest) {
            self.is_repeatable.store(false, Ordering::Relaxed);
        }
    }

    /// Every file that was asked for, whether it was there or not.
    pub fn files_read(&self) -> Vec<PathBuf> {
        lock(&self.read).keys().cloned().collect()
    }

    pub fn reads(&self) -> Reads {
        lock(&self.read).clone()
    }

    /// Where the file at `path` really lies, if the document may read it. It then counts as read.
    pub fn admit(&self, path: &Path) -> io::Result<PathBuf> {
        self.real_path(path).inspect(|_| self.note(path, None))
    }

    fn real_path(&self, path: &Path) -> io::Result<PathBuf> {
        self.more_roots.iter().find_map(|root| root.admit(path).ok()).map_or_else(|| self.root.admit(path), Ok)
    }

    /// The document itself.
    pub fn fetch_document(&self, address: &str) -> Result<Response> {
        let location = Location::of_file(address);
        let response = self.request(&self.resolve(address), &location);
        response
            .map_err(|error| error.or_fatal(|cause| Error::new("read", location, format!("cannot load it: {cause}"))))
    }
}

fn decode_data(url: &str) -> Option<Response> {
    let data = data_url::DataUrl::process(url).ok()?;
    Some(Response { encoding: charset_of(data.mime_type()), ..Response::of(data.decode_to_vec().ok()?.0) })
}

/// A `data:` URL that names no type has the charset US-ASCII, which says nothing of its bytes.
fn charset_of(media_type: &data_url::mime::Mime) -> Option<&'static Encoding> {
    let label = media_type.get_parameter("charset").filter(|&label| label != "US-ASCII")?;
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// What a URL is loaded as.
#[derive(Clone, Copy, Debug)]
pub enum ResourceKind {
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
        std::os::unix::fs::symlink(folder.path(), root.join("up")).unwrap();
        std::os::unix::fs::symlink(folder.path().join("absent"), root.join("dangling")).unwrap();
        let resources = Resources::new(&root.join("doc.html"), None, &Limits::default());
        let load = |reference: &str| {
            resources
                .try_load(&resources.resolve(reference), &Location::default())
                .map_err(|error| format!("{error:?}"))
        };

        assert_eq!(load("open.txt").unwrap(), b"open");
        assert_eq!(load("data:text/plain;base64,aGk=").unwrap(), b"hi");
        let by_url = format!("file://{}", secret.display());
        let through_links = ["link.txt", "up/secret.txt", "up/absent", "up/secret.txt/x", "dangling"];
        let direct = ["../secret.txt", "%2e%2e/secret.txt", "/../secret.txt", "../absent", &by_url];
        for reference in direct.into_iter().chain(through_links) {
            assert!(load(reference).unwrap_err().contains("outside the root"), "{reference}");
        }
        assert!(load("absent/too").unwrap_err().contains("no such file"));
    }
}
