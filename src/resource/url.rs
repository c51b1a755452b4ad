//! Absolute URLs, and resolving references against them.

use std::path::Path;
use std::sync::Arc;
use std::{env, fmt};

use percent_encoding::percent_decode_str;

use super::absolute;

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

impl Url {
    /// In full, unless it holds its own data.
    pub(super) fn for_loader(&self) -> Option<String> {
        match self {
            Url::File(path) => ::url::Url::from_file_path(path).ok().map(String::from),
            Url::Data(_) => None,
            Url::Remote(url) => Some(url.to_string()),
        }
    }
    /// A reference that starts with `/` starts from `root`. A file's URL loses its query and fragment.
    pub(super) fn join(&self, reference: &str, root: &Path) -> Url {
        let reference = reference.trim_matches(|c| c <= ' ');
        match (split_scheme(reference), self) {
            (Some((scheme, _)), _) if scheme.eq_ignore_ascii_case("data") => Url::Data(reference.into()),
            (Some((scheme, rest)), _) if scheme.eq_ignore_ascii_case("file") => file_url(reference, rest),
            (Some(_), _) => Url::Remote(reference.into()),
            (None, Url::Remote(base)) => Url::Remote(join_remote(base, reference).into()),
            (None, _) if reference.starts_with("//") => Url::Remote(format!("https:{reference}").into()),
            (None, Url::Data(_)) => Url::File(root.join("").into()).join(reference, root),
            (None, Url::File(base)) => match decode_path(reference).as_str() {
                "" => Url::File(base.clone()),
                path if path.starts_with('/') => join_file(root, path.trim_start_matches('/')),
                path if is_folder(base) => join_file(base, path),
                path => join_file(base.parent().unwrap_or(base), path),
            },
        }
    }
}

/// What follows the `#` of a reference, decoded.
pub fn fragment(reference: &str) -> String {
    reference
        .split_once('#')
        .map(|(_, fragment)| percent_decode_str(fragment.trim()).decode_utf8_lossy().into())
        .unwrap_or_default()
}

/// What cannot be resolved stays as it is, for the message that says so.
pub(super) fn join_remote(base: &str, reference: &str) -> String {
    ::url::Url::parse(base).and_then(|base| base.join(reference)).map_or_else(|_| reference.into(), String::from)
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
