//! Passwords: the standard security handler with AES-256 (ISO 32000-2 §7.6.4), which `lopdf` computes.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use lopdf::encryption::crypt_filters::{Aes256CryptFilter, CryptFilter};
use lopdf::{Dictionary, EncryptionState, EncryptionVersion, Object, Permissions};

use crate::export::Settings;

/// Readers ignore what follows.
const MOST_BYTES: usize = 127;

/// A password of a PDF. It does not show in `Debug` output.
#[derive(Clone)]
pub struct Password(String);

impl Password {
    /// It has to have from 1 to 127 bytes, or no PDF is written.
    pub fn new(text: impl Into<String>) -> Password {
        Password(text.into())
    }

    /// Its text, if that has fields to be filled from a row.
    pub(crate) fn pattern(&self) -> Option<&str> {
        self.0.contains("{{").then_some(&self.0)
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Password")
    }
}

pub struct Lock {
    state: EncryptionState,
    pub dictionary: Dictionary,
    /// For the file's identifier, as a hash of its content would say something of that.
    pub id: [u8; 16],
}

/// Those of the user and of the owner. Whoever has the only password is the owner.
fn passwords(settings: &Settings) -> Option<[&str; 2]> {
    let [user, owner] = [&settings.password, &settings.owner_password].map(|own| own.as_ref().map(|own| &*own.0));
    Some([user.unwrap_or_default(), owner.or(user)?])
}

impl Lock {
    /// No error tells anything of a password.
    pub fn new(settings: &Settings) -> Result<Option<Lock>, String> {
        let Some([user_password, owner_password]) = passwords(settings) else { return Ok(None) };
        for Password(text) in settings.password.iter().chain(&settings.owner_password) {
            if text.trim().is_empty() {
                return Err("its password is empty, so it would not be locked".into());
            }
            if text.len() > MOST_BYTES {
                return Err(format!("its password has more than {MOST_BYTES} bytes"));
            }
        }
        let (mut key, mut id) = ([0; 32], [0; 16]);
        let random = getrandom::fill(&mut key).and_then(|()| getrandom::fill(&mut id));
        random.map_err(|cause| format!("the system gives no random numbers for its key: {cause}"))?;
        let reserved = match settings.owner_password {
            Some(_) => Permissions::MODIFIABLE | Permissions::ASSEMBLABLE | Permissions::ANNOTABLE,
            None => Permissions::empty(),
        };
        let filter: Arc<dyn CryptFilter> = Arc::new(Aes256CryptFilter);
        let state = EncryptionState::try_from(EncryptionVersion::V5 {
            encrypt_metadata: true,
            crypt_filters: BTreeMap::from([(b"StdCF".to_vec(), filter)]),
            file_encryption_key: &key,
            stream_filter: b"StdCF".to_vec(),
            string_filter: b"StdCF".to_vec(),
            owner_password,
            user_password,
            permissions: Permissions::all() - reserved,
        });
        let lock = state.ok().and_then(|state| Some(Lock { dictionary: state.encode().ok()?, state, id }));
        lock.map(Some)
            .ok_or_else(|| "its password has a character that PDF does not allow, such as a control character".into())
    }

    /// Its strings and its stream.
    pub fn encrypted(&self, number: u32, mut object: Object) -> Object {
        // Only a key of another length could fail, and then nothing may go out in the clear.
        lopdf::encryption::encrypt_object(&self.state, (number, 0), &mut object).map_or(Object::Null, |()| object)
    }
}

/// Whether a file that was written earlier has the passwords of these settings. Nothing else remembers them.
pub fn has_passwords(file: impl FnOnce() -> Option<Vec<u8>>, settings: &Settings) -> bool {
    let Some([user, owner]) = passwords(settings) else { return true };
    file().and_then(|bytes| lopdf::Document::load_mem(&bytes).ok()).is_some_and(|read| {
        read.authenticate_user_password(user).is_ok() && read.authenticate_owner_password(owner).is_ok()
    })
}
