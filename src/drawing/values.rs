//! The CSS values of an SVG element, in the few forms that `usvg` reads.

use std::borrow::Cow;
use std::cell::RefCell;
use std::fmt::Write;

use cssparser::{Delimiter, ParseError, Parser, Token, parse_important};
use rustc_hash::FxHashMap;

use crate::css::parse::{Mode, ParseContext, ValueInput, ValueScope};
use crate::css::{Longhand, LonghandId};
use crate::geom::{Px, Size};
use crate::style::{Color, ColorValue, InksId};

/// The declarations of a `style` attribute, weakest first, with their names in lower case.
#[derive(Default)]
pub struct Declarations<'a>(pub Vec<(Cow<'a, str>, &'a str)>);

impl<'a> Declarations<'a> {
    pub fn parse(text: &'a str) -> Declarations<'a> {
        let tokens = &mut Parser::new(text);
        let mut normal = Vec::new();
        let mut important = Vec::new();
        while !tokens.is_exhausted() {
            let _ = tokens.parse_until_after(Delimiter::Semicolon, |tokens| -> Result<(), ParseError<()>> {
                let name = Cow::Owned(tokens.expect_ident()?.to_ascii_lowercase());
                tokens.expect_colon()?;
                let start = tokens.position();
                tokens.parse_until_before(Delimiter::Bang, skip)?;
                let value = tokens.slice_from(start).trim();
                (if tokens.try_parse(parse_important).is_ok() { &mut important } else { &mut normal })
                    .push((name, value));
                Ok(())
            });
        }
        normal.append(&mut important);
        Declarations(normal)
    }

    /// Removes those for a property, and gives the strongest one's value.
    pub fn take(&mut self, name: &str) -> Option<&'a str> {
        self.0.extract_if(.., |(own, _)| own == name).last().map(|(_, value)| value)
    }
}

fn skip(tokens: &mut Parser) -> Result<(), ParseError<()>> {
    while tokens.next().is_ok() {}
    Ok(())
}

/// Reads values with our own parsers.
#[derive(Default)]
pub struct ValueReader {
    pub viewport: Size,
    /// The colours that were given as inks, by the sRGB that `usvg` gets in their place.
    pub inks: RefCell<FxHashMap<[u8; 3], InksId>>,
}

impl ValueScope for ValueReader {
    fn viewport(&self) -> Size {
        self.viewport
    }
}

impl ValueReader {
    fn read<T>(&self, text: &str, parse: impl FnOnce(&mut ValueInput) -> Option<T>) -> Option<T> {
        ParseContext::new(Mode::default(), self).read(text, parse)
    }

    pub fn longhand(&self, id: LonghandId, text: &str) -> Option<Longhand> {
        self.read(text, |input| id.parse(input))
    }

    /// With colour functions as sRGB, `calc()` and the newer units as px, and each `var()` that is left as its fallback.
    pub fn plain<'t>(&self, text: &'t str) -> Cow<'t, str> {
        let has_new_unit = || ["rem", "vw", "vh", "vmin", "vmax", "ch"].iter().any(|unit| text.contains(unit));
        if !text.contains(['(', '*']) && !has_new_unit() {
            return text.into();
        }
        let mut out = String::with_capacity(text.len());
        match self.rewrite(&mut Parser::new(text), &mut out) {
            Ok(()) => out.into(),
            Err(_) => text.into(),
        }
    }

    fn rewrite(&self, tokens: &mut Parser, out: &mut String) -> Result<(), ParseError<()>> {
        loop {
            let start = tokens.position();
            let Ok(token) = tokens.next_including_whitespace_and_comments().cloned() else { return Ok(()) };
            match token {
                Token::Comment(_) => {}
                Token::Function(name) if name.eq_ignore_ascii_case("var") => tokens.parse_nested_block(|tokens| {
                    tokens.expect_ident()?;
                    tokens.expect_comma()?;
                    tokens.skip_whitespace();
                    self.rewrite(tokens, out)
                })?,
                // Its stand-in has to stay inks.
                Token::Function(name) if name.eq_ignore_ascii_case("spot") => {
                    tokens.parse_nested_block(skip)?;
                    self.write_computed(tokens.slice_from(start), out);
                }
                Token::Function(name) => {
                    let mut call = format!("{}(", &*name);
                    tokens.parse_nested_block(|tokens| self.rewrite(tokens, &mut call))?;
                    call.push(')');
                    self.write_computed(&call, out);
                }
                Token::ParenthesisBlock => {
                    out.push('(');
                    tokens.parse_nested_block(|tokens| self.rewrite(tokens, out))?;
                    out.push(')');
                }
                Token::Dimension { unit, .. } if !["em", "ex", "px"].contains(&&*unit) => {
                    self.write_computed(tokens.slice_from(start), out)
                }
                _ => out.push_str(tokens.slice_from(start)),
            }
        }
    }

    /// Writes a colour or a length plainly, and anything else as it is.
    fn write_computed(&self, text: &str, out: &mut String) {
        let _ = match self.read(text, |input| input.take::<ColorValue>()) {
            Some(ColorValue::Current) => write!(out, "currentColor"),
            Some(color) => {
                let Color { r, g, b, a, inks } = color.resolve(Color::BLACK);
                self.inks.borrow_mut().extend(inks.map(|inks| ([r, g, b], inks)));
                write!(out, "#{r:02x}{g:02x}{b:02x}{a:02x}")
            }
            None => match self.read(text, |input| input.take::<Px>()) {
                Some(length) => write!(out, "{}px", length.to_f64()),
                None => write!(out, "{text}"),
            },
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_lose_what_usvg_cannot_read() {
        let plain = |text| ValueReader::default().plain(text);
        assert_eq!(
            plain("drop-shadow(1rem 2em light-dark(rgb(0 0 255 / 20%), red))"),
            "drop-shadow(16px 2em #0000ff33)"
        );
        assert_eq!(plain("url(#a) var(--unset, red)"), "url(#a) red");
        assert_eq!(plain("/* a */red"), "red");
        assert_eq!(plain("calc(1in - 6px)"), "90px");
    }

    #[test]
    fn an_important_declaration_outranks_a_later_one() {
        assert_eq!(Declarations::parse("FILL: url('a;b') !important; ?; fill: red").take("fill"), Some("url('a;b')"));
    }
}
