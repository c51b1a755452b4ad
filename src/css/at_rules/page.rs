//! `@page` (CSS Page 3 §4, CSS GCPM 3 §3).

use cssparser::{ParseError, Parser, Token, parse_nth};

use crate::css::declaration::Block;
use crate::css::parse::{Input, Mode};
use crate::css::values::{Keyword, MarginBox, Name};

/// What page selectors ask of a page.
#[derive(Clone, Debug, Default)]
pub struct PageQuery {
    pub name: Option<Name>,
    /// From 0.
    pub index: usize,
    pub is_left: bool,
    pub is_blank: bool,
}

pub struct PageRule {
    pub selectors: Vec<PageSelector>,
    pub blocks: Vec<(PageArea, Block)>,
}

/// What a block of declarations styles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageArea {
    Page,
    Margin(MarginBox),
    Footnotes,
}

impl PageRule {
    pub fn parse(selectors: Vec<PageSelector>, tokens: &mut Parser, mode: Mode) -> PageRule {
        let mut blocks = Vec::new();
        let own = Block::with_rules(tokens, mode, |name, tokens| {
            let footnotes = ["footnote", "footnotes"].iter().any(|word| name.eq_ignore_ascii_case(word));
            let area = MarginBox::from_keyword(name).map(PageArea::Margin).or(footnotes.then_some(PageArea::Footnotes));
            blocks.push((area.ok_or(ParseError::unexpected_token())?, Block::parse(tokens, mode)));
            Ok(())
        });
        blocks.push((PageArea::Page, own));
        PageRule { selectors, blocks }
    }
}

pub struct PageSelector {
    name: Option<Name>,
    classes: Vec<PageClass>,
}

#[derive(Clone, Copy)]
enum PageClass {
    Left(bool),
    Blank,
    /// `an + b`.
    Nth(i32, i32),
}

impl PageSelector {
    pub fn parse(input: &mut Input) -> Option<PageSelector> {
        use PageClass::*;
        let name = input.custom_ident();
        let mut classes = Vec::new();
        while input.token(|token| (*token == Token::Colon).then_some(())).is_some() {
            let named =
                input.one_of(&[("first", Nth(0, 1)), ("left", Left(true)), ("right", Left(false)), ("blank", Blank)]);
            classes.push(
                named.or_else(|| input.call("nth", |input| parse_nth(input.tokens).ok().map(|(a, b)| Nth(a, b))))?,
            );
        }
        Some(PageSelector { name, classes })
    }

    /// Its specificity, if it matches.
    pub fn matches(&self, page: &PageQuery) -> Option<u32> {
        let named = self.name.as_ref().map_or(Some(0), |name| (page.name.as_ref() == Some(name)).then_some(1 << 20))?;
        self.classes.iter().try_fold(named, |specificity: u32, class| {
            let weight = match *class {
                PageClass::Left(is_left) => (page.is_left == is_left).then_some(1),
                PageClass::Blank => page.is_blank.then_some(1 << 10),
                PageClass::Nth(a, b) => {
                    let (step, distance) = (i64::from(a), page.index as i64 + 1 - i64::from(b));
                    (distance == 0 || step != 0 && distance % step == 0 && distance / step > 0).then_some(1 << 10)
                }
            };
            Some(specificity.saturating_add(weight?))
        })
    }
}
