//! Values in the names of files, which have to be right on any system.

use std::path::{Path, PathBuf, is_separator};

/// Whether an output name has fields in it.
pub fn is_pattern(output: &Path) -> bool {
    output.to_str().is_some_and(|output| output.contains("{{") || output.contains("{%"))
}

/// A value as part of a name.
pub fn part(value: &str) -> String {
    let is_barred = |index, c: char| c.is_control() || "/\\:*?\"<>|{}".contains(c) || index == 0 && c == '.';
    value.trim().char_indices().map(|(index, c)| if is_barred(index, c) { '_' } else { c }).collect()
}

/// A value as a whole name.
pub fn file_name(value: &str) -> String {
    unreserved(&part(value))
}

/// The path for `filled`, which `pattern` gave. `None` if an empty value has changed its shape.
pub fn path(filled: &str, pattern: &str) -> Option<PathBuf> {
    // Values hold no separator and start with no dot.
    let odd_parts =
        |path: &str| path.split(is_separator).filter(|part| part.is_empty() || part.starts_with('.')).count();
    if odd_parts(filled) > odd_parts(pattern) {
        return None;
    }
    let mut path = String::new();
    for piece in filled.split_inclusive(is_separator) {
        let name = piece.trim_end_matches(is_separator);
        let is_given = pattern.split(is_separator).any(|given| given == name);
        path += &if is_given { name.into() } else { unreserved(name) };
        path += &piece[name.len()..];
    }
    Some(path.into())
}

/// Windows takes `NUL` and `con.pdf` for devices, and drops dots and spaces from the end of a name.
fn unreserved(name: &str) -> String {
    let stem = name.split('.').next().unwrap_or_default().trim_end();
    let upper = stem.to_ascii_uppercase();
    let port = upper.strip_prefix("COM").or(upper.strip_prefix("LPT"));
    let is_device = ["CON", "PRN", "AUX", "NUL", "CONIN$", "CONOUT$"].contains(&&*upper)
        || port.is_some_and(|port| port.chars().count() == 1 && port.contains(|c| "0123456789¹²³".contains(c)));
    let mut name = if is_device { format!("{stem}_{}", &name[stem.len()..]) } else { name.into() };
    if name.ends_with(['.', ' ']) {
        name.replace_range(name.len() - 1.., "_");
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_that_windows_reserves_are_kept_out() {
        let name = |filled| path(filled, "../aux/{{ a }}/{{ b }}.pdf").unwrap().display().to_string();
        assert_eq!(name("../aux/Acme Inc./Con.pdf"), "../aux/Acme Inc_/Con_.pdf");
        assert_eq!(name("../aux/LPT1/com10.pdf"), "../aux/LPT1_/com10.pdf");
    }
}
