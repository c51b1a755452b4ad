//! The tokens that most of a document is made of, read several times as fast as `html5ever`'s tokenizer reads them.
//! Whatever needs a rule of HTML §13.2.5 beyond these is left to that tokenizer.

use html5ever::tokenizer::{Tag, TagKind, Token};
use html5ever::{Attribute, LocalName, QualName, ns};
use rustc_hash::FxHashMap;

/// After these start tags the tokenizer may have to change its state.
const RAW_TEXT: [&str; 10] =
    ["iframe", "noembed", "noframes", "noscript", "plaintext", "script", "style", "textarea", "title", "xmp"];
const COMMON_REFERENCES: [(&str, &str); 5] =
    [("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&nbsp;", "\u{a0}")];
/// Each is compared with those before it.
const MOST_ATTRIBUTES: usize = 16;
const MOST_NAMES: usize = 1024;

#[derive(Default)]
pub struct SimpleTokens<'a> {
    /// Each with whether it is one of `RAW_TEXT`.
    names: FxHashMap<&'a str, (LocalName, bool)>,
}

impl<'a> SimpleTokens<'a> {
    /// The token that `markup` starts with in the data state, and what follows it.
    pub fn next(&mut self, markup: &'a str) -> Option<(Token, &'a str)> {
        let (text, rest) = match markup.as_bytes().first()? {
            b'<' => return self.tag(&markup[1..]).map(|(tag, rest)| (Token::TagToken(tag), rest)),
            b'&' => COMMON_REFERENCES.iter().find_map(|&(name, text)| Some((text, markup.strip_prefix(name)?)))?,
            _ => markup.split_at(memchr::memchr3(b'<', b'&', b'\r', markup.as_bytes()).unwrap_or(markup.len())),
        };
        (!text.is_empty()).then(|| (Token::CharacterTokens(text.into()), rest))
    }

    fn tag(&mut self, markup: &'a str) -> Option<(Tag, &'a str)> {
        let (kind, rest) = markup.strip_prefix('/').map_or((TagKind::StartTag, markup), |rest| (TagKind::EndTag, rest));
        let (name, is_raw_text, mut rest) = self.name(rest)?;
        if is_raw_text {
            return None;
        }
        let mut tag = Tag { kind, name, self_closing: false, attrs: Vec::new(), had_duplicate_attributes: false };
        loop {
            let spaced = rest.trim_ascii_start();
            match spaced.as_bytes() {
                [b'>', ..] => return Some((tag, &spaced[1..])),
                [b'/', b'>', ..] => return Some((Tag { self_closing: true, ..tag }, &spaced[2..])),
                _ if spaced.len() == rest.len() || tag.attrs.len() == MOST_ATTRIBUTES => return None,
                _ => {}
            }
            let (name, _, after_name) = self.name(spaced)?;
            let (value, after_value) = after_name.strip_prefix('=').map_or(Some(("", after_name)), value)?;
            if tag.attrs.iter().any(|earlier| earlier.name.local == name) {
                return None;
            }
            tag.attrs.push(Attribute { name: QualName::new(None, ns!(), name), value: value.into() });
            rest = after_value;
        }
    }

    /// A name in lower case, whether it is one of `RAW_TEXT`, and what follows it.
    fn name(&mut self, markup: &'a str) -> Option<(LocalName, bool, &'a str)> {
        markup.as_bytes().first().filter(|first| first.is_ascii_lowercase())?;
        let length = markup.bytes().take_while(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-')).count();
        let (name, rest) = markup.split_at(length);
        if self.names.len() == MOST_NAMES {
            self.names.clear();
        }
        let (name, is_raw_text) = self.names.entry(name).or_insert_with(|| (name.into(), RAW_TEXT.contains(&name)));
        Some((name.clone(), *is_raw_text, rest))
    }
}

/// An attribute's value, and what follows it.
fn value(markup: &str) -> Option<(&str, &str)> {
    if let Some(&quote @ (b'"' | b'\'')) = markup.as_bytes().first() {
        let (value, rest) = markup[1..].split_at(memchr::memchr3(quote, b'&', b'\r', &markup.as_bytes()[1..])?);
        return Some((value, rest.strip_prefix(char::from(quote))?));
    }
    let length = markup.bytes().take_while(|&byte| byte > b' ' && !matches!(byte, b'>' | b'&')).count();
    (length > 0).then(|| markup.split_at(length))
}
