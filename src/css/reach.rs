//! Whether a rule that could not be read would have matched anything. One that would not needs no warning.

use cssparser::{ParseError, Parser, Token};
use rustc_hash::FxHashSet;

use super::selector::word_hash;

#[derive(Clone, Debug)]
pub enum RuleReach {
    Unknown,
    /// For each of its selectors, the hashes of the tags, classes and ids that a document must have.
    Needs(Vec<Vec<u32>>),
}

impl RuleReach {
    /// Of a style rule, or of the style rules inside an at-rule.
    pub fn of_rule(text: &str) -> RuleReach {
        let mut selectors = Vec::new();
        match collect(&mut Parser::new(text), &mut selectors) {
            Ok(()) if !selectors.is_empty() => RuleReach::Needs(selectors),
            _ => RuleReach::Unknown,
        }
    }

    /// `present` gives the hashes that a document has.
    pub fn may_match<'a>(&self, present: impl FnOnce() -> &'a FxHashSet<u32>) -> bool {
        let RuleReach::Needs(selectors) = self else { return true };
        let present = present();
        selectors.iter().any(|needed| needed.iter().all(|hash| present.contains(hash)))
    }
}

/// Reads a list of rules. It fails at a declaration or an invalid selector, whose reach is unknown.
fn collect(tokens: &mut Parser, selectors: &mut Vec<Vec<u32>>) -> Result<(), ParseError<()>> {
    let mut needed = Vec::new();
    let mut previous = Token::Comma;
    let mut is_at_rule = false;
    while let Ok(token) = tokens.next().cloned() {
        match (&token, &previous) {
            (Token::AtKeyword(_), Token::Comma | Token::CurlyBracketBlock) => is_at_rule = true,
            (Token::CurlyBracketBlock, _) if is_at_rule => {
                is_at_rule = false;
                tokens.parse_nested_block(|tokens| collect(tokens, selectors))?;
            }
            (Token::Semicolon, _) => return Err(ParseError::unexpected_token()),
            _ if is_at_rule => {}
            (Token::CurlyBracketBlock | Token::Comma, _) => selectors.push(std::mem::take(&mut needed)),
            (Token::Ident(_) | Token::Function(_), Token::Colon) => {}
            (Token::Ident(name) | Token::IDHash(name), _) => needed.push(word_hash(name)),
            (Token::Colon | Token::SquareBracketBlock | Token::Delim('.' | '*' | '>' | '+' | '~' | '&'), _) => {}
            _ => return Err(ParseError::unexpected_token()),
        }
        previous = token;
    }
    if needed.is_empty() { Ok(()) } else { Err(ParseError::unexpected_token()) }
}

#[test]
fn a_rule_reaches_only_documents_that_have_all_the_names_of_one_selector() {
    let present: FxHashSet<u32> = ["p", "note"].map(word_hash).into_iter().collect();
    let reaches = |rule| RuleReach::of_rule(rule).may_match(|| &present);
    assert!(reaches("p.note:odd { color: red }") && reaches("table, :odd { color: red }"));
    assert!(!reaches("p.other:odd { color: red }") && !reaches("@container (width > 1px) { .card p { color: red } }"));
    assert!(reaches("@container (width > 1px) { .card {} .note {} }") && reaches("@unknown { color: red }"));
    assert!(reaches("} .other { color: red }"));
}
