//! URLs to bytes. Only this module reads files on a document's behalf, and only below the root.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fmt};

use percent_encoding::percent_decode_str;

use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::limits::{Limits, exceeded};
use crate::network::{Network, join_remote};

/// An absolute URL.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Url {
    /// An absolute path without `.` or `..`. A folder, which can only be a base, ends in a separator.
    File(Arc<Path>),
    /// All of a `data:` URL.
    Data(Arc<str>),
    /// All of a URL of any other scheme.
    Remote(Arc<str>),
}

/// For messages: a path below the working folder is relative to it, and data is left out.
impl fmt::Display for Url {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Url::File(path) => {
                let relative = env::current_dir().ok().and_then(|folder| path.strip_prefix(folder).ok());
                relative.unwrap_or(path).display().fmt(f)
            }
            Url::Data(url) => url.chars().take_while(|&c| c != ',').take(40).try_for_each(|c| write!(f, "{c}")),
            Url::Remote(url) => f.write_str(url),
        }
    }
}

/// What one document may read, and what it has read.
pub struct Resources {
    root: PathBuf,
    /// The root with its symbolic links followed.
    real_root: PathBuf,
    base: Url,
    size_limit: usize,
    started: Instant,
    time_limit: Duration,
    read: Mutex<BTreeSet<PathBuf>>,
    network: Option<Network>,
    used_network: AtomicBool,
}

impl Resources {
    /// For the document at `path`, which need not exist. Without a `root`, that is the working folder if the document
    /// lies below it, else the document's own folder.
    pub fn new(path: &Path, root: Option<&Path>, limits: &Limits) -> Resources {
        let path = absolute(path);
        let default_root = || {
            let working = env::current_dir().ok().filter(|folder| path.starts_with(folder));
            working.unwrap_or_else(|| path.parent().unwrap_or(&path).to_owned())
        };
        let root = root.map_or_else(default_root, absolute);
        let real_root = root.canonicalize().unwrap_or_else(|_| root.clone());
        Resources {
            root,
            real_root,
            base: Url::File(path.into()),
            size_limit: limits.input_size,
            started: Instant::now(),
            time_limit: limits.time,
            read: Mutex::default(),
            network: None,
            used_network: AtomicBool::new(false),
        }
    }

    /// Lets it fetch from the hosts that `network` allows.
    pub fn with_network(self, network: Option<Network>) -> Resources {
        Resources { network, ..self }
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

    /// A file's URL loses its query and fragment.
    pub fn resolve_from(&self, base: &Url, reference: &str) -> Url {
        let reference = reference.trim_matches(|c| c <= ' ');
        match (split_scheme(reference), base) {
            (Some((scheme, _)), _) if scheme.eq_ignore_ascii_case("data") => Url::Data(reference.into()),
            (Some((scheme, rest)), _) if scheme.eq_ignore_ascii_case("file") => file_url(reference, rest),
            (Some(_), _) => Url::Remote(reference.into()),
            (None, Url::Remote(base)) => Url::Remote(join_remote(base, reference).into()),
            (None, _) if reference.starts_with("//") => Url::Remote(format!("https:{reference}").into()),
            (None, Url::Data(_)) => self.resolve_from(&Url::File(self.root.join("").into()), reference),
            (None, Url::File(base)) => match decode_path(reference).as_str() {
                "" => Url::File(base.clone()),
                path if path.starts_with('/') => join_file(&self.root, path.trim_start_matches('/')),
                path if is_folder(base) => join_file(base, path),
                path => join_file(base.parent().unwrap_or(base), path),
            },
        }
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
        self.read.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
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
        self.read.lock().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned());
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

/// Reads a file that the user named, wherever it lies.
pub fn read_input(path: &Path, limits: &Limits) -> Result<Vec<u8>> {
    let location = || Location::of_file(path.display().to_string());
    match read_to_limit(path, limits.input_size) {
        Ok(bytes) if bytes.len() > limits.input_size => Err(exceeded("input-size", limits.input_size, location())),
        Ok(bytes) => Ok(bytes),
        Err(error) => Err(Error::new("read", location(), format!("cannot read the file: {}", describe(&error)))),
    }
}

/// Reads at most one byte more than `limit`.
fn read_to_limit(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let most = (limit as u64).saturating_add(1);
    let mut bytes = Vec::with_capacity(file.metadata()?.len().min(most) as usize + 1);
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// An I/O error without its number.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map(|(cause, _)| cause.to_lowercase()).unwrap_or(text)
}

/// An absolute path without `.` or `..`. Symbolic links are not followed.
pub fn absolute(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    let path = std::path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned());
    for component in path.components() {
        match component {
            Component::ParentDir => drop(normal.pop()),
            Component::CurDir => {}
            _ => normal.push(component),
        }
    }
    normal
}

/// A single letter is a Windows drive, not a scheme.
fn split_scheme(reference: &str) -> Option<(&str, &str)> {
    reference.split_once(':').filter(|(scheme, _)| {
        scheme.len() > 1
            && scheme.starts_with(|c: char| c.is_ascii_alphabetic())
            && scheme.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '+' | '-' | '.'))
    })
}

fn without_query(reference: &str) -> &str {
    reference.split(['?', '#']).next().unwrap_or_default()
}

fn decode_path(reference: &str) -> String {
    let path = without_query(reference).replace(['\t', '\n', '\r'], "").replace('\\', "/");
    percent_decode_str(&path).decode_utf8_lossy().into_owned()
}

fn is_folder(path: &Path) -> bool {
    path.as_os_str().as_encoded_bytes().last().is_some_and(|&byte| std::path::is_separator(byte.into()))
}

fn join_file(folder: &Path, path: &str) -> Url {
    let joined = absolute(&folder.join(path));
    let names_folder = matches!(path.rsplit('/').next(), Some("" | "." | ".."));
    Url::File(if names_folder { joined.join("") } else { joined }.into())
}

fn file_url(url: &str, after_scheme: &str) -> Url {
    let path = decode_path(after_scheme);
    let local = path.strip_prefix("//localhost/").or(path.strip_prefix("///"));
    match local {
        None if path.starts_with("//") => Url::Remote(url.into()),
        _ => join_file(Path::new("/"), local.unwrap_or(&path)),
    }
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
