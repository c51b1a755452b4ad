//! Reading a sheet's rules, with the error recovery of CSS Syntax 3.

use std::mem;
use std::ops::Range;
use std::sync::Arc;

use cssparser::{
    AtRuleParser, CowRcStr, DeclarationParser, ParseError, Parser, ParserState, QualifiedRuleParser,
    RuleBodyItemParser, RuleBodyParser, StyleSheetParser, Token,
};

use super::at_rules::{self, CounterStyleRule, FeatureValues, FontFace, PageRule, PageSelector, Registration};
use super::container::ContainerQuery;
use super::declaration::{DeclarationBlock, Problem, excerpt, position_of};
use super::parse::{Mode, ParseContext, Unscoped, ValueInput, font};
use super::selector::{Namespaces, SelectorList, scope_root};
use super::sheet::{AtRule, RuleGroup, ScopeRule, StyleRule, StyleSheet};
use super::values::Name;
use super::{condition, ignored};
use crate::diagnostic::SourceFile;

/// Each `&` repeats the parent's selectors, so nesting can double the work of matching at every level.
const MOST_SELECTOR_BYTES: usize = 1 << 20;

type RuleResult<T> = Result<T, ParseError<()>>;

fn required<T>(value: Option<T>) -> RuleResult<T> {
    value.ok_or(ParseError::unexpected_token())
}

impl StyleSheet {
    pub fn parse(source: Arc<SourceFile>, mode: Mode) -> StyleSheet {
        let sheet = StyleSheet {
            source: source.clone(),
            groups: vec![RuleGroup::default()],
            style_rules: Vec::new(),
            at_rules: Vec::new(),
        };
        let mut reader = RuleReader {
            sheet,
            mode,
            namespaces: Namespaces::default(),
            stage: Stage::Imports,
            group: 0,
            parent: None,
            block: DeclarationBlock::default(),
        };
        let tokens = &mut Parser::new(&source.text);
        let mut rules = StyleSheetParser::new(tokens, &mut reader);
        while let Some(result) = rules.next() {
            if let Err((_, text, location)) = result {
                let problem = dropped(text, (location.line + 1, location.column));
                rules.parser.sheet.at_rules.extend(problem.map(|problem| (0, AtRule::Dropped(problem))));
            }
        }
        reader.sheet
    }
}

/// The problem with a rule or declaration that could not be read.
pub fn dropped(text: &str, position: (u32, u32)) -> Option<Problem> {
    let head = text.split('{').next().unwrap_or(text).trim().trim_end_matches(';');
    let at_name = head.strip_prefix('@').and_then(|rest| rest.split(|c: char| c.is_whitespace() || c == '(').next());
    // `*zoom: 1` is for old versions of Internet Explorer.
    let is_hack = head.starts_with('*') && !text.contains('{');
    let is_quiet = at_name.map_or(is_hack || ignored::is_quiet_selector(head), ignored::is_quiet_rule);
    let message = format!("`{}` is invalid, misplaced or not supported, so it is ignored", excerpt(head));
    (!is_quiet).then(|| Problem {
        reach: super::reach::RuleReach::of_rule(text),
        ..Problem::new("unsupported-rule", message, position)
    })
}

/// Which rules may still come.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Stage {
    Imports,
    Namespaces,
    Body,
}

/// The selectors of a style rule.
#[derive(Clone)]
struct RuleSelectors {
    selectors: SelectorList,
    prelude: Range<usize>,
    /// Their length with every `&` written out.
    bytes: usize,
    /// Whether it stands for the root of `@scope`.
    is_scope: bool,
}

struct RuleReader {
    sheet: StyleSheet,
    mode: Mode,
    namespaces: Namespaces,
    stage: Stage,
    group: usize,
    /// The style rule being read, and its declarations since the last nested rule.
    parent: Option<RuleSelectors>,
    block: DeclarationBlock,
}

enum Prelude {
    Import(Option<RuleGroup>),
    Namespace(Option<String>, String),
    Media(String),
    Supports(bool),
    Layer(Vec<Vec<Name>>),
    FontFace,
    FeatureValues(Vec<Name>),
    Page(Vec<PageSelector>),
    CounterStyle(Name),
    Property(Name),
    Container(Vec<ContainerQuery>),
    Scope(ScopeRule, RuleSelectors),
    /// It is refused after its block, so that the warning can tell whether the rules in that would have matched.
    Unsupported,
}

impl RuleReader {
    fn prelude(&self, name: &str, input: &mut ValueInput) -> Option<Prelude> {
        let url = |input: &mut ValueInput| {
            input.tokens.try_parse(|tokens| tokens.expect_url_or_string()).ok().map(|url| url.to_string())
        };
        Some(match name {
            "media" => Prelude::Media(input.rest().into()),
            "supports" => Prelude::Supports(condition::supports(input, &self.namespaces)?),
            "container" | "scope" => {
                let queries = |input: &mut ValueInput| input.commas(ContainerQuery::parse).map(Prelude::Container);
                let read = input.entirely(|input| if name == "scope" { self.scope(input) } else { queries(input) });
                input.rest();
                read.unwrap_or(Prelude::Unsupported)
            }
            "layer" => Prelude::Layer(input.commas(layer_name).unwrap_or_default()),
            _ if self.parent.is_some() => return None,
            "import" if self.stage == Stage::Imports => {
                let import = Some((url(input)?, (0, 0)));
                let layer = if input.word("layer") { Some(Vec::new()) } else { input.call("layer", layer_name) };
                let condition = |input: &mut ValueInput| {
                    let truth = condition::supports(input, &self.namespaces);
                    input.rest();
                    Some(truth)
                };
                let is_supported = input.call("supports", condition).is_none_or(|truth| truth == Some(true));
                let group =
                    RuleGroup { parent: 0, media: Some(input.rest().into()), layer, import, ..RuleGroup::default() };
                Prelude::Import(is_supported.then_some(group))
            }
            "namespace" if self.stage <= Stage::Namespaces => {
                Prelude::Namespace(input.ident().map(|prefix| prefix.to_string()), url(input)?)
            }
            "font-face" => Prelude::FontFace,
            "font-feature-values" => Prelude::FeatureValues(input.commas(font::family_name)?),
            "page" => Prelude::Page(input.commas(PageSelector::parse)?),
            "counter-style" => Prelude::CounterStyle(input.custom_ident()?),
            "property" => Prelude::Property(input.custom_ident().filter(|name| name.starts_with("--"))?),
            _ => return None,
        })
    }

    fn scope(&self, input: &mut ValueInput) -> Option<Prelude> {
        let start = input.tokens.position();
        let roots = input.block(Token::ParenthesisBlock, |input| self.subject(input.tokens));
        let limits = match input.word("to") {
            true => Some(input.block(Token::ParenthesisBlock, |input| self.namespaces.parse_scoped(input.tokens))?),
            false => None,
        };
        let prelude = start.byte_index()..input.tokens.position().byte_index();
        let root = RuleSelectors { selectors: scope_root()?, prelude, bytes: 1, is_scope: true };
        Some(Prelude::Scope(ScopeRule { roots: roots.map(|roots| roots.selectors), limits }, root))
    }

    fn subject(&self, tokens: &mut Parser) -> Option<RuleSelectors> {
        let start = tokens.position();
        let selectors = match &self.parent {
            Some(parent) if parent.is_scope => self.namespaces.parse_scoped(tokens)?,
            parent => self.namespaces.parse(tokens, parent.as_ref().map(|parent| &parent.selectors))?,
        };
        let text = tokens.slice_from(start);
        let repeats = text.matches('&').count().max(selectors.len());
        let inherited = self.parent.as_ref().map_or(0, |parent| parent.bytes.saturating_mul(repeats));
        let prelude = start.byte_index()..tokens.position().byte_index();
        (inherited <= MOST_SELECTOR_BYTES).then(|| RuleSelectors {
            selectors,
            prelude,
            bytes: text.len() + inherited,
            is_scope: false,
        })
    }

    /// Makes a rule of the declarations read so far.
    fn flush(&mut self) {
        let block = mem::take(&mut self.block);
        match self.parent.clone() {
            _ if block.is_empty() => {}
            Some(RuleSelectors { selectors, prelude, .. }) => {
                self.sheet.style_rules.push(StyleRule { group: self.group, selectors, prelude, block });
            }
            None => block.problems.into_iter().for_each(|problem| self.add(AtRule::Dropped(problem))),
        }
    }

    fn add(&mut self, rule: AtRule) {
        self.sheet.at_rules.push((self.group, rule));
    }

    fn descriptors(&mut self, tokens: &mut Parser, describe: impl FnMut(&str, &mut ValueInput) -> Option<()>) {
        at_rules::descriptors(tokens, describe).into_iter().for_each(|problem| self.add(AtRule::Dropped(problem)));
    }

    fn body(&mut self, tokens: &mut Parser) {
        let mut items = RuleBodyParser::new(tokens, self);
        while let Some(result) = items.next() {
            if let Err((_, text, location)) = result {
                items.parser.block.problems.extend(dropped(text, (location.line + 1, location.column)));
            }
        }
        self.flush();
    }

    fn group(&mut self, group: RuleGroup, tokens: &mut Parser) {
        let parent = mem::replace(&mut self.group, self.sheet.groups.len());
        self.sheet.groups.push(RuleGroup { parent, ..group });
        self.body(tokens);
        self.group = parent;
    }
}

fn layer_name(input: &mut ValueInput) -> Option<Vec<Name>> {
    let mut parts = vec![input.custom_ident()?];
    while input.delim('.') {
        parts.push(input.custom_ident()?);
    }
    Some(parts)
}

impl<'i> AtRuleParser<'i> for RuleReader {
    type Prelude = Prelude;
    type AtRule = ();
    type Error = ();

    fn parse_prelude(&mut self, name: CowRcStr<'i>, tokens: &mut Parser<'i>) -> RuleResult<Prelude> {
        let context = ParseContext::new(Mode::default(), &Unscoped);
        required(self.prelude(&name.to_ascii_lowercase(), &mut ValueInput::new(tokens, &context)))
    }

    fn rule_without_block(&mut self, prelude: Prelude, start: &ParserState) -> Result<(), ()> {
        match prelude {
            Prelude::Import(group) => self.sheet.groups.extend(
                group
                    .map(|group| RuleGroup { import: group.import.map(|(url, _)| (url, position_of(start))), ..group }),
            ),
            Prelude::Namespace(prefix, url) => {
                self.stage = Stage::Namespaces;
                self.namespaces.declare(prefix.as_deref(), &url);
            }
            Prelude::Layer(names) if !names.is_empty() => {
                let declare = |name| RuleGroup { parent: self.group, layer: Some(name), ..RuleGroup::default() };
                self.sheet.groups.extend(names.into_iter().map(declare));
            }
            _ => return Err(()),
        }
        Ok(())
    }

    fn parse_block(&mut self, prelude: Prelude, start: &ParserState, tokens: &mut Parser<'i>) -> RuleResult<()> {
        if matches!(prelude, Prelude::Import(_) | Prelude::Namespace(..) | Prelude::Unsupported) {
            return Err(ParseError::unexpected_token());
        }
        self.flush();
        self.stage = Stage::Body;
        match prelude {
            Prelude::Media(queries) => self.group(RuleGroup { media: Some(queries), ..RuleGroup::default() }, tokens),
            Prelude::Container(queries) => {
                self.group(RuleGroup { container: Some(queries), ..RuleGroup::default() }, tokens)
            }
            Prelude::Scope(rule, root) => {
                let outer = self.parent.replace(root);
                self.group(RuleGroup { scope: Some(rule), ..RuleGroup::default() }, tokens);
                self.parent = outer;
            }
            Prelude::Supports(true) => self.body(tokens),
            Prelude::Supports(false) => while tokens.next().is_ok() {},
            Prelude::Layer(mut names) if names.len() <= 1 => {
                self.group(RuleGroup { layer: Some(names.pop().unwrap_or_default()), ..RuleGroup::default() }, tokens);
            }
            Prelude::FontFace => {
                let mut face = FontFace::new(position_of(start));
                self.descriptors(tokens, |name, input| face.describe(name, input));
                if face.is_complete() {
                    self.add(AtRule::FontFace(Box::new(face)));
                }
            }
            Prelude::FeatureValues(families) => {
                let mut rule = FeatureValues { families, values: Vec::new() };
                rule.read(tokens).into_iter().for_each(|problem| self.add(AtRule::Dropped(problem)));
                self.add(AtRule::FeatureValues(rule));
            }
            Prelude::CounterStyle(name) => {
                let mut style = CounterStyleRule::default();
                self.descriptors(tokens, |name, input| style.describe(name, input));
                self.add(AtRule::CounterStyle(required(style.is_valid(&name).then_some(name))?, Arc::new(style)));
            }
            Prelude::Property(name) => {
                let mut registration = Registration { inherits: true, initial: None };
                self.descriptors(tokens, |name, input| registration.describe(name, input));
                self.add(AtRule::Property(name, registration));
            }
            Prelude::Page(selectors) => self.add(AtRule::Page(PageRule::parse(selectors, tokens, self.mode))),
            Prelude::Import(_) | Prelude::Namespace(..) | Prelude::Layer(_) | Prelude::Unsupported => {
                return Err(ParseError::unexpected_token());
            }
        }
        Ok(())
    }
}

impl<'i> QualifiedRuleParser<'i> for RuleReader {
    type Prelude = RuleSelectors;
    type QualifiedRule = ();
    type Error = ();

    fn parse_prelude(&mut self, tokens: &mut Parser<'i>) -> RuleResult<RuleSelectors> {
        required(self.subject(tokens))
    }

    fn parse_block(&mut self, subject: RuleSelectors, _: &ParserState, tokens: &mut Parser<'i>) -> RuleResult<()> {
        self.flush();
        self.stage = Stage::Body;
        let outer = self.parent.replace(subject);
        self.body(tokens);
        self.parent = outer;
        Ok(())
    }
}

impl<'i> DeclarationParser<'i> for RuleReader {
    type Declaration = ();
    type Error = ();

    fn parse_value(&mut self, name: CowRcStr<'i>, tokens: &mut Parser<'i>, start: &ParserState) -> RuleResult<()> {
        self.block.read(&name, tokens, position_of(start), self.mode)
    }
}

impl RuleBodyItemParser<'_, (), ()> for RuleReader {
    fn parse_declarations(&self) -> bool {
        self.parent.is_some()
    }

    fn parse_qualified(&self) -> bool {
        true
    }
}
