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
pub use font_face::{FontFace, FontFaceSource};
pub use page::{PageQuery, PageRule, PageSelector, PageTarget};

use super::declaration::{DeclarationBlock, Problem, position_of};
use super::ignored;
use super::parse::{Mode, ParseContext, Unscoped, ValueInput};
use super::rules::dropped;
use super::values::Name;
use crate::dom::SourcePosition;

type AtRuleResult<T = ()> = Result<T, ParseError<()>>;

/// What `@property` says of a custom property. Its `syntax` is not enforced.
#[derive(Clone, Debug)]
pub struct Registration {
    pub inherits: bool,
    pub initial: Option<Name>,
}

impl Registration {
    pub fn describe(&mut self, name: &str, input: &mut ValueInput) -> Option<()> {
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
struct AtRuleList<D, A> {
    declaration: D,
    at_rule: A,
}

impl<D: FnMut(&str, &mut Parser, SourcePosition) -> AtRuleResult, A: FnMut(&str, &mut Parser) -> AtRuleResult>
    AtRuleList<D, A>
{
    /// Gives the problems with what could not be read.
    fn read(mut self, tokens: &mut Parser) -> Vec<Problem> {
        let failures = RuleBodyParser::new(tokens, &mut self).filter_map(Result::err);
        failures.filter_map(|(_, text, location)| dropped(text, (location.line + 1, location.column))).collect()
    }
}

impl<'i, D: FnMut(&str, &mut Parser, SourcePosition) -> AtRuleResult, A> DeclarationParser<'i> for AtRuleList<D, A> {
    type Declaration = ();
    type Error = ();

    fn parse_value(&mut self, name: CowRcStr<'i>, tokens: &mut Parser<'i>, start: &ParserState) -> AtRuleResult {
        (self.declaration)(&name, tokens, position_of(start))
    }
}

impl<'i, D, A: FnMut(&str, &mut Parser) -> AtRuleResult> AtRuleParser<'i> for AtRuleList<D, A> {
    type Prelude = CowRcStr<'i>;
    type AtRule = ();
    type Error = ();

    fn parse_prelude(&mut self, name: CowRcStr<'i>, _: &mut Parser<'i>) -> AtRuleResult<CowRcStr<'i>> {
        Ok(name)
    }

    fn parse_block(&mut self, name: CowRcStr<'i>, _: &ParserState, tokens: &mut Parser<'i>) -> AtRuleResult {
        (self.at_rule)(&name, tokens)
    }
}

impl<D, A> QualifiedRuleParser<'_> for AtRuleList<D, A> {
    type Prelude = ();
    type QualifiedRule = ();
    type Error = ();
}

impl<D, A> RuleBodyItemParser<'_, (), ()> for AtRuleList<D, A>
where
    D: FnMut(&str, &mut Parser, SourcePosition) -> AtRuleResult,
    A: FnMut(&str, &mut Parser) -> AtRuleResult,
{
    fn parse_declarations(&self) -> bool {
        true
    }

    fn parse_qualified(&self) -> bool {
        false
    }
}

fn no_rule(_: &str, _: &mut Parser) -> AtRuleResult {
    Err(ParseError::unexpected_token())
}

/// Hands each descriptor to `describe`, with its name in lower case.
pub fn descriptors(tokens: &mut Parser, mut describe: impl FnMut(&str, &mut ValueInput) -> Option<()>) -> Vec<Problem> {
    let context = ParseContext::new(Mode::default(), &Unscoped);
    let declaration = |name: &str, tokens: &mut Parser, _| {
        let input = &mut ValueInput::new(tokens, &context);
        let is_quiet = |input: &mut ValueInput| ignored::is_quiet_property(name, input.rest()).then_some(());
        describe(&name.to_ascii_lowercase(), input).or_else(|| is_quiet(input)).ok_or(ParseError::unexpected_token())
    };
    AtRuleList { declaration, at_rule: no_rule }.read(tokens)
}

impl DeclarationBlock {
    /// Reads declarations among which no rule is nested, as in a `style` attribute.
    pub fn parse(tokens: &mut Parser, mode: Mode) -> DeclarationBlock {
        DeclarationBlock::with_rules(tokens, mode, no_rule)
    }

    fn with_rules(
        tokens: &mut Parser,
        mode: Mode,
        at_rule: impl FnMut(&str, &mut Parser) -> AtRuleResult,
    ) -> DeclarationBlock {
        let mut block = DeclarationBlock::default();
        let declaration = |name: &str, tokens: &mut Parser, position| block.read(name, tokens, position, mode);
        let problems = AtRuleList { declaration, at_rule }.read(tokens);
        block.problems.extend(problems);
        block
    }
}
