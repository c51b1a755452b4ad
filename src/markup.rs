//! Users' text in HTML, XML and terminals.

use std::fmt::{self, Write};

/// Users' text must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace('\t', " ").replace(char::is_control, "\u{FFFD}")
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
