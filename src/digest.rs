//! Hashes of content.

use std::fmt;
use std::sync::Arc;

use sha2::{Digest as _, Sha256};

use crate::cache::{Cache, FileKey};

/// A SHA-256 hash. It displays as `sha256sum` prints it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Digest([u8; 32]);

impl Digest {
    pub fn of(bytes: impl AsRef<[u8]>) -> Digest {
        Digest(Sha256::digest(bytes).into())
    }

    /// As much as tells any two names of a batch apart.
    pub fn short(self) -> u64 {
        self.0[..8].iter().fold(0, |short, &byte| short << 8 | u64::from(byte))
    }
}

impl From<Sha256> for Digest {
    fn from(hasher: Sha256) -> Digest {
        Digest(hasher.finalize().into())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// The hashes of files that many documents read. Comparing bytes is quicker than hashing them again.
pub struct Digests(Cache<FileKey, Digest>);

impl Default for Digests {
    fn default() -> Digests {
        Digests(Cache::new(32 << 20))
    }
}

impl Digests {
    pub fn of(&self, bytes: &Arc<[u8]>) -> Digest {
        self.0.get_or_make(FileKey(bytes.clone()), |_| (Digest::of(bytes), bytes.len() + 64))
    }
}
