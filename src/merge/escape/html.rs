//! Values in HTML and XHTML.

use super::tokenizer::{MarkupPlace, Quoting, Tokenizer};
use super::{OutputPiece, css, detached, names_a_tag, numeric, pieces, would_continue_markup};
use crate::input::InputFormat;
use crate::markup::Escaped;

pub fn fill(marked: &str, format: InputFormat) -> String {
    let mut tokenizer = Tokenizer::new(format == InputFormat::Xhtml);
    let mut out = String::with_capacity(marked.len());
    let mut pieces = pieces(marked).peekable();
    while let Some(piece) = pieces.next() {
        let start = out.len();
        match (piece, tokenizer.place()) {
            (OutputPiece::Literal(text), _) => out.push_str(text),
            (OutputPiece::Value(value), MarkupPlace::TagOpen) if names_a_tag(value, marked) => out.push_str(value),
            (OutputPiece::Value(value), place) => {
                let after = if let Some(OutputPiece::Literal(text)) = pieces.peek() { text } else { "" };
                out += &escape(value, place, &out, after, |text| Escaped(text).to_string());
            }
        }
        tokenizer.read(&out[start..]);
    }
    out
}

/// A value as it is written between `before` and `after`. `as_text` escapes what stands between tags or in quotes.
pub fn escape(value: &str, place: MarkupPlace, before: &str, after: &str, as_text: impl Fn(&str) -> String) -> String {
    let unquoted = |text: &str| numeric(text, |c| c.is_ascii() && !c.is_ascii_alphanumeric() && !"-_.#%".contains(c));
    let escaped = match place {
        MarkupPlace::Comment => return String::new(),
        MarkupPlace::Style => return css(value),
        MarkupPlace::Name => return unquoted(value),
        // Nothing can be escaped here, but a word joiner, which does not show, keeps an end tag from being one.
        MarkupPlace::Verbatim if before.ends_with(['<', '/']) => {
            return format!("\u{2060}{}", value.replace("</", "<\u{2060}/"));
        }
        MarkupPlace::Verbatim => return value.replace("</", "<\u{2060}/"),
        MarkupPlace::Cdata => return format!("]]>{}<![CDATA[", as_text(value)),
        // Or the next attribute would become this one's value.
        MarkupPlace::Attribute { quoting: Quoting::Undecided, .. }
            if value.is_empty() && after.starts_with(char::is_whitespace) =>
        {
            return "\"\"".into();
        }
        MarkupPlace::Attribute { quoting, is_style } => {
            let value = if is_style { css(value) } else { value.into() };
            if matches!(quoting, Quoting::Quoted(_)) { as_text(&value) } else { unquoted(&value) }
        }
        MarkupPlace::Text | MarkupPlace::TagOpen => as_text(value),
    };
    if would_continue_markup(before) { detached(escaped) } else { escaped }
}
