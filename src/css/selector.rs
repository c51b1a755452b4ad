//! Selectors: our types for the `selectors` crate, and the pseudo-classes and pseudo-elements that we know.

use std::borrow::Borrow;
use std::fmt;

use cssparser::{ParseError, Parser, ToCss, match_ignore_ascii_case, serialize_identifier};
use html5ever::{LocalName, Namespace};
use precomputed_hash::PrecomputedHash;
use selectors::parser::{self, ParseRelative, SelectorParseErrorKind};

use super::ignored::{NEVER_MATCHING_CLASSES, NEVER_MATCHING_ELEMENTS};
use super::values::{Direction, Keyword, Pseudo};

pub type Selector = parser::Selector<Selectors>;
pub type SelectorList = parser::SelectorList<Selectors>;

#[derive(Clone, Debug, PartialEq)]
pub struct Selectors;

/// What matching learns on its way.
#[derive(Default)]
pub struct MatchFindings {
    /// What `style/searching.rs` has counted, by the address of a selector's part and the index of an element.
    pub counted: rustc_hash::FxHashMap<(usize, usize), i32>,
    /// The controls whose `pattern` would have decided a selector.
    pub unchecked: std::collections::BTreeSet<usize>,
    /// The radio buttons whose group is required and has none checked, once a selector has asked.
    pub unanswered_radios: Option<rustc_hash::FxHashSet<usize>>,
}

impl parser::SelectorImpl for Selectors {
    type ExtraMatchingData<'a> = MatchFindings;
    type AttrValue = SelectorWord;
    type Identifier = SelectorWord;
    type LocalName = TagName;
    type NamespaceUrl = Namespace;
    type NamespacePrefix = SelectorWord;
    type BorrowedNamespaceUrl = Namespace;
    type BorrowedLocalName = LocalName;
    type NonTSPseudoClass = PseudoClass;
    type PseudoElement = PseudoElement;
}

/// An id, a class, a prefix or an attribute's value.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SelectorWord(Box<str>);

/// The same for both letter cases, since quirks mode does not tell them apart.
pub fn word_hash(word: &str) -> u32 {
    let hash =
        word.bytes().fold(0x811c_9dc5u32, |hash, byte| (hash ^ u32::from(byte | 0x20)).wrapping_mul(0x0100_0193));
    hash ^ (hash >> 15)
}

impl From<&str> for SelectorWord {
    fn from(text: &str) -> SelectorWord {
        SelectorWord(text.into())
    }
}

impl AsRef<str> for SelectorWord {
    fn as_ref(&self) -> &str {
        &self.0
    }
}

impl PrecomputedHash for SelectorWord {
    fn precomputed_hash(&self) -> u32 {
        word_hash(&self.0)
    }
}

/// The name of an element or attribute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagName(pub LocalName);

impl From<&str> for TagName {
    fn from(name: &str) -> TagName {
        TagName(name.into())
    }
}

impl Borrow<LocalName> for TagName {
    fn borrow(&self) -> &LocalName {
        &self.0
    }
}

impl PrecomputedHash for TagName {
    fn precomputed_hash(&self) -> u32 {
        word_hash(&self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PseudoClass {
    Link,
    Checked,
    Disabled,
    Enabled,
    Required,
    Optional,
    ReadOnly,
    ReadWrite,
    PlaceholderShown,
    /// `:valid` or `:invalid`.
    Valid(bool),
    InRange(bool),
    Open,
    Defined,
    Target,
    Lang(Box<[Box<str>]>),
    Dir(Direction),
    Never,
}

impl parser::NonTSPseudoClass for PseudoClass {
    fn is_active_or_hover(&self) -> bool {
        false
    }

    fn is_user_action_state(&self) -> bool {
        *self == PseudoClass::Never
    }
}

/// `None` is one that paper does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PseudoElement(pub Option<Pseudo>);

impl parser::PseudoElement for PseudoElement {
    fn accepts_state_pseudo_classes(&self) -> bool {
        self.0.is_none()
    }
}

/// The `selectors` crate requires `ToCss`. Messages quote the source instead, so these are minimal.
macro_rules! write_as {
    ($($type:ty: $self:ident => $text:expr;)+) => {$(
        impl ToCss for $type {
            fn to_css<W: fmt::Write>(&$self, out: &mut W) -> fmt::Result {
                serialize_identifier($text, out)
            }
        }
    )+};
}

write_as! {
    SelectorWord: self => &self.0;
    TagName: self => &self.0;
    PseudoClass: self => &format!("{self:?}");
    PseudoElement: self => &format!("{self:?}");
}

/// The `@namespace` rules of a sheet, with which its selectors are read.
#[derive(Default)]
pub struct Namespaces(Vec<(Option<SelectorWord>, Namespace)>);

impl Namespaces {
    pub fn declare(&mut self, prefix: Option<&str>, url: &str) {
        self.0.push((prefix.map(SelectorWord::from), url.into()));
    }

    fn get(&self, prefix: Option<&SelectorWord>) -> Option<Namespace> {
        self.0.iter().rfind(|(known, _)| known.as_ref() == prefix).map(|(_, url)| url.clone())
    }

    /// Reads a list of selectors, of a rule nested in one with the selectors `parent`.
    pub fn parse(&self, tokens: &mut Parser, parent: Option<&SelectorList>) -> Option<SelectorList> {
        let relative = if parent.is_some() { ParseRelative::ForNesting } else { ParseRelative::No };
        let list = SelectorList::parse(self, tokens, relative).ok()?;
        Some(parent.map(|parent| list.replace_parent_selector(parent)).unwrap_or(list))
    }

    /// The same directly inside `@scope`, where a selector is relative to the scope's root.
    pub fn parse_scoped(&self, tokens: &mut Parser) -> Option<SelectorList> {
        Some(SelectorList::parse(self, tokens, ParseRelative::ForScope).ok()?.replace_parent_selector(&scope_root()?))
    }
}

/// What `&` and bare declarations stand for directly inside `@scope`.
pub fn scope_root() -> Option<SelectorList> {
    Namespaces::default().parse(&mut Parser::new(":where(:scope)"), None)
}

type SelectorResult<T> = Result<T, ParseError<SelectorParseErrorKind>>;

fn unsupported<T>() -> SelectorResult<T> {
    Err(ParseError::custom(SelectorParseErrorKind::UnsupportedPseudoClassOrElement))
}

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| name.eq_ignore_ascii_case(known))
}

impl<'i> parser::Parser<'i> for Namespaces {
    type Impl = Selectors;
    type Error = SelectorParseErrorKind;

    fn parse_nth_child_of(&self) -> bool {
        true
    }

    fn parse_is_and_where(&self) -> bool {
        true
    }

    fn parse_has(&self) -> bool {
        true
    }

    fn parse_parent_selector(&self) -> bool {
        true
    }

    fn parse_host(&self) -> bool {
        true
    }

    fn parse_non_ts_pseudo_class(&self, name: &str) -> SelectorResult<PseudoClass> {
        Ok(match_ignore_ascii_case! { name,
            "link" | "any-link" => PseudoClass::Link,
            "checked" | "default" => PseudoClass::Checked,
            "disabled" => PseudoClass::Disabled,
            "enabled" => PseudoClass::Enabled,
            "required" => PseudoClass::Required,
            "optional" => PseudoClass::Optional,
            "read-only" => PseudoClass::ReadOnly,
            "read-write" => PseudoClass::ReadWrite,
            "placeholder-shown" => PseudoClass::PlaceholderShown,
            "valid" => PseudoClass::Valid(true),
            "invalid" => PseudoClass::Valid(false),
            "in-range" => PseudoClass::InRange(true),
            "out-of-range" => PseudoClass::InRange(false),
            "target" => PseudoClass::Target,
            "open" => PseudoClass::Open,
            "defined" => PseudoClass::Defined,
            _ => if is_among(name, NEVER_MATCHING_CLASSES) { PseudoClass::Never } else { return unsupported() },
        })
    }

    fn parse_non_ts_functional_pseudo_class(
        &self,
        name: &str,
        tokens: &mut Parser<'i>,
        _: bool,
    ) -> SelectorResult<PseudoClass> {
        match_ignore_ascii_case! { name,
            "lang" => {
                let ranges: SelectorResult<_> = tokens.parse_comma_separated(|tokens| Ok(tokens.expect_ident_or_string()?.as_ref().into()));
                Ok(PseudoClass::Lang(ranges?.into()))
            },
            "dir" => Ok(Direction::from_keyword(tokens.expect_ident()?).map_or(PseudoClass::Never, PseudoClass::Dir)),
            _ => unsupported(),
        }
    }

    fn parse_pseudo_element(&self, name: &str) -> SelectorResult<PseudoElement> {
        let pseudo = Pseudo::from_keyword(match name {
            "-webkit-input-placeholder" => "placeholder",
            "-webkit-file-upload-button" => "file-selector-button",
            _ => name,
        });
        let is_known = pseudo.is_some() || name.starts_with("-webkit-") || is_among(name, NEVER_MATCHING_ELEMENTS);
        if is_known { Ok(PseudoElement(pseudo)) } else { unsupported() }
    }

    fn default_namespace(&self) -> Option<Namespace> {
        self.get(None)
    }

    fn namespace_for_prefix(&self, prefix: &SelectorWord) -> Option<Namespace> {
        self.get(Some(prefix))
    }
}
