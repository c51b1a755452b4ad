//! `@page` (CSS Page 3 §4, CSS GCPM 3 §3).

use cssparser::{ParseError, Parser, Token, parse_nth};

use crate::css::declaration::DeclarationBlock;
use crate::css::parse::{Mode, ValueInput};
use crate::css::values::{Float, Keyword, MarginBox, Name};

/// What page selectors ask of a page.
#[derive(Clone, Debug, Default)]
pub struct PageQuery {
    pub name: Option<Name>,
    /// From 0.
    pub index: usize,
    /// Its index among the pages of the element that gave it its name (CSS GCPM 3 §3.1).
    pub index_in_group: usize,
    pub is_left: bool,
    pub is_blank: bool,
}

pub struct PageRule {
    pub selectors: Vec<PageSelector>,
    pub blocks: Vec<(PageTarget, DeclarationBlock)>,
}

/// What a block of declarations styles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageTarget {
    Page,
    Margin(MarginBox),
    Footnotes,
    /// Prince's `@leftnote` and the like, by the value of `float` with that name.
    Sidenotes(Float),
}

impl PageRule {
    pub fn parse(selectors: Vec<PageSelector>, tokens: &mut Parser, mode: Mode) -> PageRule {
        let mut blocks = Vec::new();
        let own = DeclarationBlock::with_rules(tokens, mode, |name, tokens| {
            // Prince and WeasyPrint also take these names.
            let others = [
                ("footnote", PageTarget::Footnotes),
                ("footnotes", PageTarget::Footnotes),
                ("top", PageTarget::Margin(MarginBox::TopCenter)),
                ("bottom", PageTarget::Margin(MarginBox::BottomCenter)),
                ("left", PageTarget::Margin(MarginBox::LeftMiddle)),
                ("right", PageTarget::Margin(MarginBox::RightMiddle)),
            ];
            let other = others.iter().find(|(word, _)| name.eq_ignore_ascii_case(word)).map(|&(_, area)| area);
            let area = MarginBox::from_keyword(name).map(PageTarget::Margin).or(other);
            let area = area.or(Float::from_keyword(name).filter(|side| side.is_sidenote()).map(PageTarget::Sidenotes));
            blocks.push((area.ok_or(ParseError::unexpected_token())?, DeclarationBlock::parse(tokens, mode)));
            Ok(())
        });
        blocks.push((PageTarget::Page, own));
        PageRule { selectors, blocks }
    }
}

pub struct PageSelector {
    name: Option<Name>,
    classes: Vec<PageClass>,
}

#[derive(Clone)]
enum PageClass {
    Left(bool),
    Blank,
    /// `an + b`, in the document or in a page group of this name.
    Nth(i32, i32, Option<Name>),
}

impl PageSelector {
    pub fn parse(input: &mut ValueInput) -> Option<PageSelector> {
        use PageClass::*;
        let name = input.custom_ident();
        let mut classes = Vec::new();
        while input.token(|token| (*token == Token::Colon).then_some(())).is_some() {
            let named = [("first", Nth(0, 1, None)), ("left", Left(true)), ("right", Left(false)), ("blank", Blank)];
            let nth = |input: &mut ValueInput| {
                let (a, b) = parse_nth(input.tokens).ok()?;
                Some(Nth(a, b, if input.word("of") { Some(input.custom_ident()?) } else { None }))
            };
            classes.push(input.one_of(&named).or_else(|| input.call("nth", nth))?);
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
                PageClass::Nth(_, _, ref group @ Some(_)) if *group != page.name => None,
                PageClass::Nth(a, b, ref group) => {
                    let index = if group.is_some() { page.index_in_group } else { page.index };
                    let step = i64::from(a);
                    let distance = index as i64 + 1 - i64::from(b);
                    (distance == 0 || step != 0 && distance % step == 0 && distance / step > 0).then_some(1 << 10)
                }
            };
            Some(specificity.saturating_add(weight?))
        })
    }
}
