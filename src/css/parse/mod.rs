//! Values, read from tokens straight to their computed form.
//!
//! A value that asks its [`ValueScope`] for anything, such as the size of an em, is read again for each style it applies to.
//! Any other is read once, with its sheet.

pub mod align;
pub mod color;
pub mod content;
pub mod effects;
pub mod font;
pub mod grid;
pub mod image;
pub mod layout;
pub mod length;
pub mod number;
pub mod paint;
pub mod shorthand;
pub mod text;

use std::cell::Cell;
use std::path::Path;

use cssparser::{CowRcStr, ParseError, Parser, ParserState, Token};

use super::values::{Color, Direction, FontSize, Keyword, List, MathStyle, Name, TextAlign, UrlValue};
use crate::diagnostic::Location;
use crate::geom::{Px, Size, WritingMode};
use crate::resource::Url;

/// A length that a font decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FontUnit {
    Em,
    Ex,
    Ch,
    Cap,
    Lh,
}

/// What a value may depend on. The defaults stand in while a sheet is read, and serve media queries.
pub trait ValueScope {
    fn font_unit(&self, unit: FontUnit, _of_root: bool) -> Px {
        if matches!(unit, FontUnit::Ex | FontUnit::Ch) { Px::whole(8) } else { Px::whole(16) }
    }
    fn viewport(&self) -> Size {
        Size::new(Px::from_mm(170.0), Px::from_mm(257.0))
    }
    /// What container units refer to (CSS Conditional 5 §7).
    fn container(&self) -> Size {
        self.viewport()
    }
    fn parent_font_size(&self) -> FontSize {
        FontSize::MEDIUM
    }
    /// The parent's `math-depth` and `math-style`.
    fn parent_math(&self) -> (i32, MathStyle) {
        (0, MathStyle::Normal)
    }
    /// What `font-size: math` multiplies the parent's size by.
    fn math_scale(&self) -> f64 {
        1.0
    }
    fn parent_font_weight(&self) -> u16 {
        400
    }
    fn parent_alignment(&self) -> (TextAlign, Direction) {
        (TextAlign::Start, Direction::Ltr)
    }
    fn color(&self) -> Color {
        Color::BLACK
    }
    fn direction(&self) -> Direction {
        Direction::Ltr
    }
    fn writing_mode(&self) -> WritingMode {
        WritingMode::HorizontalTb
    }
    /// What absolute lengths are multiplied by. A value that is read with its sheet is read again where it is not 1.
    fn zoom(&self) -> f64 {
        1.0
    }
    /// Whether the element's own text is set vertically, and not only sideways.
    fn is_vertical(&self) -> bool {
        false
    }
    fn attribute(&self, _name: &str) -> Option<&str> {
        None
    }
    fn url(&self, _reference: &str) -> UrlValue {
        UrlValue { url: Url::File(Path::new("").into()), fragment: Name::default(), location: Location::default() }
    }
}

/// The scope of no element.
pub struct Unscoped;

impl ValueScope for Unscoped {}

/// How a document's values are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Mode {
    pub round_metrics: bool,
    /// Whether that rounding is to whole px.
    pub whole_pixels: bool,
    /// Whether lengths may lack their unit, and colours their `#`.
    pub quirks: bool,
}

pub struct ParseContext<'a> {
    pub mode: Mode,
    scope: &'a dyn ValueScope,
    consulted: Cell<bool>,
}

impl<'a> ParseContext<'a> {
    pub fn new(mode: Mode, scope: &'a dyn ValueScope) -> ParseContext<'a> {
        ParseContext { mode, scope, consulted: Cell::new(false) }
    }

    /// Whether anything read so far depends on the scope.
    pub fn was_consulted(&self) -> bool {
        self.consulted.get()
    }

    /// Reads all of `text`.
    pub fn read<T>(&self, text: &str, parse: impl FnOnce(&mut ValueInput) -> Option<T>) -> Option<T> {
        ValueInput::new(&mut Parser::new(text), self).entirely(parse)
    }
}

/// Tokens to read a value from. A method that fails consumes nothing.
pub struct ValueInput<'a, 'i> {
    pub tokens: &'a mut Parser<'i>,
    context: &'a ParseContext<'a>,
    quirks: bool,
}

/// A value that is `None` for the keyword that its property takes instead, such as `auto` or `none`.
pub type OrKeyword<T> = Option<T>;

/// A type with one syntax. After a failure the input may stand anywhere: [`ValueInput::take`] goes back.
pub trait Parse: Sized {
    fn parse(input: &mut ValueInput) -> Option<Self>;
}

impl<T: Keyword> Parse for T {
    fn parse(input: &mut ValueInput) -> Option<T> {
        T::from_keyword(&input.ident()?)
    }
}

pub fn comma_list<T: Parse>(input: &mut ValueInput) -> Option<List<T>> {
    input.commas(T::parse).map(List::from)
}

impl<'a, 'i> ValueInput<'a, 'i> {
    pub fn new(tokens: &'a mut Parser<'i>, context: &'a ParseContext<'a>) -> ValueInput<'a, 'i> {
        ValueInput { tokens, context, quirks: context.mode.quirks }
    }

    /// Only some properties have quirks.
    pub fn allow_quirks(&mut self, allowed: bool) {
        self.quirks = allowed && self.context.mode.quirks;
    }

    pub fn scope(&self) -> &'a dyn ValueScope {
        self.context.consulted.set(true);
        self.context.scope
    }

    pub fn zoom(&self) -> f64 {
        self.context.scope.zoom()
    }

    pub fn state(&self) -> ParserState {
        self.tokens.state()
    }

    pub fn is_done(&mut self) -> bool {
        self.tokens.is_exhausted()
    }

    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.state();
        let value = parse(self);
        if value.is_none() {
            self.tokens.reset(&start);
        }
        value
    }

    pub fn entirely<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.attempt(|input| {
            let value = parse(input)?;
            input.is_done().then_some(value)
        })
    }

    pub fn take<T: Parse>(&mut self) -> Option<T> {
        self.attempt(T::parse)
    }

    /// Fills an empty `slot`, for the parts of a value that come in any order.
    pub fn fill<T>(&mut self, slot: &mut Option<T>, parse: impl FnOnce(&mut Self) -> Option<T>) -> bool {
        slot.is_none() && {
            *slot = self.attempt(parse);
            slot.is_some()
        }
    }

    pub fn token<T>(&mut self, accept: impl FnOnce(&Token<'i>) -> Option<T>) -> Option<T> {
        self.attempt(|input| accept(input.tokens.next().ok()?))
    }

    pub fn ident(&mut self) -> Option<CowRcStr<'i>> {
        self.attempt(|input| input.tokens.expect_ident_cloned().ok())
    }

    /// A name of the author's choosing.
    pub fn custom_ident(&mut self) -> Option<Name> {
        const RESERVED: [&str; 7] = ["initial", "inherit", "unset", "revert", "revert-layer", "default", "none"];
        let is_free = |name: &CowRcStr| !RESERVED.iter().any(|word| name.eq_ignore_ascii_case(word));
        self.attempt(|input| input.ident().filter(is_free)).map(|name| Name::from(&*name))
    }

    pub fn string(&mut self) -> Option<Name> {
        self.attempt(|input| input.tokens.expect_string().ok().map(|text| Name::from(&**text)))
    }

    pub fn url(&mut self) -> Option<CowRcStr<'i>> {
        self.attempt(|input| input.tokens.expect_url().ok())
    }

    pub fn word(&mut self, word: &str) -> bool {
        self.tokens.try_parse(|tokens| tokens.expect_ident_matching(word)).is_ok()
    }

    /// The value that goes with the next keyword.
    pub fn one_of<T: Clone>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        self.attempt(|input| {
            let ident = input.ident()?;
            choices.iter().find(|(word, _)| ident.eq_ignore_ascii_case(word)).map(|(_, value)| value.clone())
        })
    }

    /// `none`, or some of `words` in any order, each at most once.
    pub fn flags<const N: usize>(&mut self, words: [&str; N]) -> Option<[bool; N]> {
        let mut flags = [false; N];
        if self.word("none") {
            return Some(flags);
        }
        while let Some(index) = (0..N).find(|&index| !flags[index] && self.word(words[index])) {
            flags[index] = true;
        }
        flags.contains(&true).then_some(flags)
    }

    /// The keyword `word`, or else what `parse` reads.
    pub fn or_word<T>(&mut self, word: &str, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<OrKeyword<T>> {
        if self.word(word) { Some(None) } else { self.attempt(parse).map(Some) }
    }

    pub fn delim(&mut self, delimiter: char) -> bool {
        self.token(|token| (*token == Token::Delim(delimiter)).then_some(())).is_some()
    }

    pub fn comma(&mut self) -> bool {
        self.tokens.try_parse(Parser::expect_comma).is_ok()
    }

    /// What `parse` reads, if a comma follows. The comma is consumed too.
    pub fn before_comma<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.attempt(|input| {
            let value = parse(input)?;
            input.comma().then_some(value)
        })
    }

    /// What `parse` reads after a comma, or `default` if no comma follows.
    pub fn after_comma<T>(&mut self, default: T, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.comma() { parse(self) } else { Some(default) }
    }

    /// One or more values.
    pub fn repeated<T>(&mut self, mut parse: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        let values: Vec<T> = std::iter::from_fn(|| self.attempt(&mut parse)).collect();
        (!values.is_empty()).then_some(values)
    }

    /// One or more values with commas between them.
    pub fn commas<T>(&mut self, mut parse: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        self.attempt(|input| {
            let mut values = vec![parse(input)?];
            while input.comma() {
                values.push(parse(input)?);
            }
            Some(values)
        })
    }

    /// `parse` gets the function's name in lower case, and must read all its arguments.
    pub fn function<T>(&mut self, parse: impl FnOnce(&str, &mut ValueInput<'_, 'i>) -> Option<T>) -> Option<T> {
        self.attempt(|input| {
            let name = input.tokens.expect_function().ok()?.to_ascii_lowercase();
            input.inside(|arguments| parse(&name, arguments))
        })
    }

    pub fn call<T>(&mut self, name: &str, parse: impl FnOnce(&mut ValueInput<'_, 'i>) -> Option<T>) -> Option<T> {
        self.attempt(|input| input.tokens.expect_function_matching(name).ok().and_then(|()| input.inside(parse)))
    }

    /// The contents of the block that starts with `opening`.
    pub fn block<T>(&mut self, opening: Token, parse: impl FnOnce(&mut ValueInput<'_, 'i>) -> Option<T>) -> Option<T> {
        self.attempt(|input| (*input.tokens.next().ok()? == opening).then(|| input.inside(parse))?)
    }

    /// Skips what is left, and gives its text.
    pub fn rest(&mut self) -> &'i str {
        let start = self.tokens.position();
        while self.tokens.next().is_ok() {}
        self.tokens.slice_from(start).trim()
    }

    fn inside<T>(&mut self, parse: impl FnOnce(&mut ValueInput<'_, 'i>) -> Option<T>) -> Option<T> {
        let context = self.context;
        let read = |tokens: &mut Parser<'i>| {
            parse(&mut ValueInput { tokens, context, quirks: false }).ok_or(ParseError::<()>::unexpected_token())
        };
        self.tokens.parse_nested_block(read).ok()
    }
}
