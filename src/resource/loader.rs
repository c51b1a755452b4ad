//! The caller's own source of URLs.

use std::sync::Arc;
use std::{fmt, io};

type Load = dyn Fn(&str) -> io::Result<Option<Vec<u8>>> + Send + Sync;

/// A function that is asked first for every URL that a document refers to, other than `data:` URLs.
#[derive(Clone)]
pub struct Loader(Arc<Load>);

impl Loader {
    /// `load` gets an absolute URL, such as `file:///srv/logo.png` or `app://assets/logo.png`. It gives the bytes, or
    /// `None` to leave the URL to Reglet and its confinement. An error becomes the warning for a missing resource.
    pub fn new(load: impl Fn(&str) -> io::Result<Option<Vec<u8>>> + Send + Sync + 'static) -> Loader {
        Loader(Arc::new(load))
    }

    pub(super) fn load(&self, url: &str) -> io::Result<Option<Vec<u8>>> {
        (self.0)(url)
    }
}

impl fmt::Debug for Loader {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Loader")
    }
}
