//! Declarations, read as far as they can be before an element is known.

use std::ops::Range;

use cssparser::{Delimiter, ParseError, Parser, ParserState, Token, parse_important};

use super::parse::shorthand::Longhands;
use super::parse::{Mode, ParseContext, Unscoped, ValueInput};
use super::reach::RuleReach;
use super::values::{Keyword, Name, WideKeyword};
use super::{Property, ignored};
use crate::dom::SourcePosition;

/// Keeps the reading of a block linear.
const MOST_UNREAD: usize = 32;

pub struct Declaration {
    pub name: DeclarationTarget,
    pub value: DeclaredValue,
    /// Where the value stands in its sheet's text.
    pub text: Range<usize>,
    pub is_important: bool,
    pub position: SourcePosition,
}

pub enum DeclarationTarget {
    Property(&'static Property),
    /// A custom property, or one that is only handed on to inline SVG.
    Custom(Name),
}

pub enum DeclaredValue {
    Wide(WideKeyword),
    /// The same for every element.
    Fixed(Longhands),
    /// It depends on the element, and is read again for each style.
    Scoped,
    /// It holds `var()`, or is a custom property's.
    Unparsed,
}

/// Something in a sheet that is ignored. It becomes a warning if it would have applied.
#[derive(Clone, Debug)]
pub struct Problem {
    pub code: &'static str,
    pub message: String,
    pub position: SourcePosition,
    pub reach: RuleReach,
}

/// The declarations of one rule or attribute.
#[derive(Default)]
pub struct DeclarationBlock {
    pub declarations: Vec<Declaration>,
    pub problems: Vec<Problem>,
    /// The declarations whose values were not understood, which a later one may make up for.
    unread: Vec<(&'static Property, SourcePosition)>,
}

pub fn position_of(state: &ParserState) -> SourcePosition {
    let location = state.source_location();
    (location.line + 1, location.column)
}

/// Users' text for a message: on one line, and short.
pub fn excerpt(text: &str) -> String {
    let mut words = text.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let start: String = words.by_ref().take(60).collect();
    if words.next().is_some() { start + "…" } else { start }
}

impl Problem {
    pub fn new(code: &'static str, message: String, position: SourcePosition) -> Problem {
        Problem { code, message, position, reach: RuleReach::Unknown }
    }
    pub fn unsupported_value(name: &str, value: &str, position: SourcePosition) -> Option<Problem> {
        let message = || format!("`{name}: {}` is invalid or not supported, so it is ignored", excerpt(value));
        (!ignored::is_quiet_value(value) || name.starts_with("--"))
            .then(|| Problem::new("unsupported-value", message(), position))
    }
}

/// What a first look at a value's tokens shows.
#[derive(Default)]
struct TokenSurvey {
    has_variable: bool,
    has_braces: bool,
    is_malformed: bool,
}

impl TokenSurvey {
    fn scan(&mut self, tokens: &mut Parser, is_nested: bool) -> Result<(), ParseError<()>> {
        while let Ok(token) = tokens.next() {
            self.is_malformed |= token.is_parse_error();
            match token {
                Token::Function(name) => {
                    self.has_variable |= ["var", "env"].iter().any(|word| name.eq_ignore_ascii_case(word))
                }
                Token::CurlyBracketBlock => self.has_braces |= !is_nested,
                Token::ParenthesisBlock | Token::SquareBracketBlock => {}
                _ => continue,
            }
            self.is_malformed |= tokens.parse_nested_block(|tokens| self.scan(tokens, true)).is_err();
        }
        Ok(())
    }
}

impl DeclarationBlock {
    /// Reads what follows `name:`. It fails only for what may be a nested rule instead, such as `a:hover { }`.
    pub fn read(
        &mut self,
        name: &str,
        tokens: &mut Parser,
        position: SourcePosition,
        mode: Mode,
    ) -> Result<(), ParseError<()>> {
        tokens.skip_whitespace();
        let start = tokens.position();
        let mut survey = TokenSurvey::default();
        tokens.parse_until_before(Delimiter::Bang, |tokens| survey.scan(tokens, false))?;
        // Spaces at the end may be escaped, so they stay.
        let text = tokens.slice_from(start);
        let range = start.byte_index()..tokens.position().byte_index();
        let is_important =
            tokens.try_parse(|tokens| parse_important(tokens).and_then(|()| tokens.expect_exhausted())).is_ok();
        survey.is_malformed |= !tokens.is_exhausted();
        survey.scan(tokens, false)?;
        let is_custom = name.len() > 2 && name.starts_with("--");
        if survey.has_braces && !is_custom {
            return Err(ParseError::unexpected_token());
        }
        let target = if is_custom || ignored::is_svg_property(name) {
            Some(DeclarationTarget::Custom(name.into()))
        } else {
            Property::named(name).map(DeclarationTarget::Property)
        };
        let Some(target) = target else {
            if !ignored::is_quiet_property(name, text) {
                let message = format!("the property `{}` is not supported, so it is ignored", excerpt(name));
                self.problems.push(Problem::new("unsupported-property", message, position));
            }
            return Ok(());
        };
        let context = ParseContext::new(mode, &Unscoped);
        let value = match &target {
            _ if survey.is_malformed => None,
            _ if let Some(keyword) = wide_keyword(text) => Some(DeclaredValue::Wide(keyword)),
            DeclarationTarget::Property(property) if !survey.has_variable => {
                let values = context.read(text, |input: &mut ValueInput| property.parse(input));
                values.map(
                    |values| if context.was_consulted() { DeclaredValue::Scoped } else { DeclaredValue::Fixed(values) },
                )
            }
            _ => Some(DeclaredValue::Unparsed),
        };
        let Some(value) = value else {
            self.problems.extend(Problem::unsupported_value(name, tokens.slice_from(start), position));
            if let DeclarationTarget::Property(property) = target
                && !is_important
                && self.unread.len() < MOST_UNREAD
            {
                self.unread.push((property, position));
            }
            if ignored::is_svg_value(name, text) {
                let name = DeclarationTarget::Custom(name.into());
                let value = DeclaredValue::Unparsed;
                self.declarations.push(Declaration { name, value, text: range, is_important, position });
            }
            return Ok(());
        };
        if let DeclarationTarget::Property(property) = target {
            self.forgive_overridden(property);
        }
        self.declarations.push(Declaration { name: target, value, text: range, is_important, position });
        Ok(())
    }

    /// A value that a later declaration overrides changes nothing, as the prefixed ones before a standard one do.
    fn forgive_overridden(&mut self, later: &Property) {
        let is_overridden = |earlier: &Property| earlier.longhands.iter().all(|id| later.longhands.contains(id));
        for (_, position) in self.unread.extract_if(.., |(earlier, _)| is_overridden(earlier)) {
            self.problems.retain(|problem| problem.position != position);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.declarations.is_empty() && self.problems.is_empty()
    }
}

pub fn wide_keyword(text: &str) -> Option<WideKeyword> {
    let tokens = &mut Parser::new(text);
    let keyword = WideKeyword::from_keyword(tokens.expect_ident().ok()?)?;
    tokens.is_exhausted().then_some(keyword)
}
