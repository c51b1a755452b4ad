//! The at-rules that hold descriptors or declarations.

mod counter_style;
mod feature_values;
mod font_face;
mod page;

pub use counter_style::{CounterStyleRule, System};
use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState, QualifiedRuleParser,
    RuleBodyItemParser, RuleBodyParser,
};
pub use feature_values::FeatureValues;
pub use font_face::{FontFace, Source};
pub use page::{PageArea, PageQuery, PageRule, PageSelector};

use super::declaration::{Block, Problem, position_of};
use super::ignored;
use super::parse::{Context, Input, Mode, Unscoped};
use super::rules::dropped;
use super::values::Name;
use crate::dom::Position;

type Parsed<T = ()> = Result<T, ParseError<()>>;

/// What `@property` says of a custom property. Its `syntax` is not enforced.
#[derive(Clone, Debug)]
pub struct Registration {
    pub inherits: bool,
    pub initial: Option<Name>,
}

impl Registration {
    pub fn describe(&mut self, name: &str, input: &mut Input) -> Option<()> {
        match name {
            "inherits" => self.inherits = input.entirely(|input| input.one_of(&[("true", true), ("false", false)]))?,
            "initial-value" => self.initial = Some(input.rest().into()),
            "syntax" => drop(input.string()?),
            _ => return None,
        }
        Some(())
    }
}

/// A list of declarations, and of at-rules without a prelude.
struct List<D, A> {
    declaration: D,
    at_rule: A,
}

impl<D: FnMut(&str, &mut Parser, Position) -> Parsed, A: FnMut(&str, &mut Parser) -> Parsed> List<D, A> {
    /// Gives the problems with what could not be read.
    fn read(mut self, tokens: &mut Parser) -> Vec<Problem> {
        let failures = RuleBodyParser::new(tokens, &mut self).filter_map(Result::err);
        failures.filter_map(|(_, text, location)| dropped(text, (location.line + 1, location.column))).collect()
    }
}

impl<'i, D: FnMut(&str, &mut Parser, Position) -> Parsed, A> DeclarationParser<'i> for List<D, A> {
    type Declaration = ();
    type Error = ();

    fn parse_value(&mut self, name: CowRcStr<'i>, tokens: &mut Parser<'i>, start: &ParserState) -> Parsed {
        (self.declaration)(&name, tokens, position_of(start))
    }
}

impl<'i, D, A: FnMut(&str, &mut Parser) -> Parsed> AtRuleParser<'i> for List<D, A> {
    type Prelude = CowRcStr<'i>;
    type AtRule = ();
    type Error = ();

    fn parse_prelude(&mut self, name: CowRcStr<'i>, _: &mut Parser<'i>) -> Parsed<CowRcStr<'i>> {
        Ok(name)
    }

    fn parse_block(&mut self, name: CowRcStr<'i>, _: &ParserState, tokens: &mut Parser<'i>) -> Parsed {
        (self.at_rule)(&name, tokens)
    }
}

impl<D, A> QualifiedRuleParser<'_> for List<D, A> {
    type Prelude = ();
    type QualifiedRule = ();
    type Error = ();
}

impl<D, A> RuleBodyItemParser<'_, (), ()> for List<D, A>
where
    D: FnMut(&str, &mut Parser, Position) -> Parsed,
    A: FnMut(&str, &mut Parser) -> Parsed,
{
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        false
    }
}

fn no_rule(_: &str, _: &mut Parser) -> Parsed {
    Err(ParseError::unexpected_token())
}

/// Hands each descriptor to `describe`, with its name in lower case.
pub fn descriptors(tokens: &mut Parser, mut describe: impl FnMut(&str, &mut Input) -> Option<()>) -> Vec<Problem> {
    let context = Context::new(Mode::default(), &Unscoped);
    let declaration = |name: &str, tokens: &mut Parser, _| {
        let input = &mut Input::new(tokens, &context);
        let is_quiet = |input: &mut Input| ignored::is_quiet_property(name, input.rest()).then_some(());
        describe(&name.to_ascii_lowercase(), input).or_else(|| is_quiet(input)).ok_or(ParseError::unexpected_token())
    };
    List { declaration, at_rule: no_rule }.read(tokens)
}

impl Block {
    /// Reads declarations among which no rule is nested, as in a `style` attribute.
    pub fn parse(tokens: &mut Parser, mode: Mode) -> Block {
        Block::with_rules(tokens, mode, no_rule)
    }

    fn with_rules(tokens: &mut Parser, mode: Mode, at_rule: impl FnMut(&str, &mut Parser) -> Parsed) -> Block {
        let mut block = Block::default();
        let declaration = |name: &str, tokens: &mut Parser, position| block.read(name, tokens, position, mode);
        let problems = List { declaration, at_rule }.read(tokens);
        block.problems.extend(problems);
        block
    }
}
