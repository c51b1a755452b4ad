//! Users' text in HTML, XML and terminals.

use std::fmt::{self, Write};
use std::io::Write as _;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD;
use flate2::Compression;
use flate2::write::GzEncoder;
use unicode_segmentation::UnicodeSegmentation;

/// Users' text must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace('\t', " ").replace(char::is_control, "\u{FFFD}")
}

/// The start of a text, in quotes, with single spaces. Marks stay on their letters, which `{:?}` would escape.
pub fn quoted(text: &str, most_characters: usize) -> String {
    let text = printable(&squeeze(text));
    let shown: String = text.graphemes(true).take(most_characters).collect();
    format!("\"{shown}{}\"", if shown.len() < text.len() { "…" } else { "" })
}

/// With single spaces between its words, and no soft hyphens.
pub fn squeeze(text: &str) -> String {
    single_spaced(&text.replace('\u{ad}', ""))
}

/// With single spaces between its words, and none at its ends.
pub fn single_spaced(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// As a string in CSS.
pub fn css_string(text: &str) -> String {
    let mut quoted = String::new();
    let _ = cssparser::serialize_string(text, &mut quoted);
    quoted
}

/// Text in gzip and Base64, which a browser can unpack by itself.
pub fn pack(text: &str) -> String {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    STANDARD.encode(packer.write_all(text.as_bytes()).and_then(|()| packer.finish()).unwrap_or_default())
}

/// Displays text so that it stays text, between tags or in quotes. Characters that XML forbids become U+FFFD.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut rest = self.0;
        // 0xef is the first byte of U+FFFE and U+FFFF.
        while let Some(at) =
            rest.bytes().position(|byte| matches!(byte, ..b' ' | b'<' | b'>' | b'&' | b'"' | b'\'' | 0xef))
        {
            let mut chars = rest[at..].chars();
            f.write_str(&rest[..at])?;
            match chars.next().unwrap_or_default() {
                '<' => f.write_str("&lt;"),
                '>' => f.write_str("&gt;"),
                '&' => f.write_str("&amp;"),
                '"' => f.write_str("&quot;"),
                '\'' => f.write_str("&#39;"),
                c @ ('\t' | '\n' | '\r') => f.write_char(c),
                '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => f.write_char(char::REPLACEMENT_CHARACTER),
                c => f.write_char(c),
            }?;
            rest = chars.as_str();
        }
        f.write_str(rest)
    }
}
