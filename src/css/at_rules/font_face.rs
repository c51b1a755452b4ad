//! `@font-face` (CSS Fonts 4 §4).

use std::ops::RangeInclusive;

use cssparser::UnicodeRange;

use crate::css::parse::{OrKeyword, ValueInput, font, number};
use crate::css::values::{FontFeatures, FontStyle, Name, Variations};
use crate::dom::SourcePosition;

#[derive(Default)]
pub struct FontFace {
    pub family: Option<Name>,
    pub sources: Vec<FontFaceSource>,
    pub weight: Option<(f32, f32)>,
    pub stretch: Option<(f32, f32)>,
    pub style: Option<FontStyle>,
    pub unicode_range: Vec<RangeInclusive<u32>>,
    pub ascent: Option<f64>,
    pub descent: Option<f64>,
    pub line_gap: Option<f64>,
    pub size_adjust: Option<f64>,
    pub features: FontFeatures,
    pub variations: Variations,
    pub position: SourcePosition,
}

pub enum FontFaceSource {
    Local(Name),
    Url(String),
}

impl FontFace {
    pub fn new(position: SourcePosition) -> FontFace {
        FontFace { position, ..FontFace::default() }
    }

    pub fn is_complete(&self) -> bool {
        self.family.is_some() && !self.sources.is_empty()
    }

    pub fn describe(&mut self, name: &str, input: &mut ValueInput) -> Option<()> {
        let metric = |input: &mut ValueInput| input.entirely(|input| input.or_word("normal", number::percentage));
        match name {
            "font-family" => self.family = Some(input.entirely(font::family_name)?),
            "src" => self.sources = sources(input)?,
            "font-weight" => self.weight = range(input, |input| font::absolute_weight(input).map(f32::from))?,
            "font-stretch" | "font-width" => self.stretch = range(input, font::stretch)?,
            "font-style" => {
                self.style = Some(input.or_word("auto", ValueInput::take)?.unwrap_or(FontStyle::Normal));
                // The angles of `oblique` are skipped.
                input.rest();
            }
            "unicode-range" => {
                let range = |input: &mut ValueInput| {
                    UnicodeRange::parse(input.tokens).ok().map(|range| range.start..=range.end)
                };
                self.unicode_range = input.entirely(|input| input.commas(range))?;
            }
            "ascent-override" => self.ascent = metric(input)?,
            "descent-override" => self.descent = metric(input)?,
            "line-gap-override" => self.line_gap = metric(input)?,
            "font-feature-settings" => self.features = input.entirely(font::features)?,
            "font-variation-settings" => self.variations = input.entirely(font::variations)?,
            "size-adjust" => self.size_adjust = Some(input.entirely(number::percentage)?),
            _ => return None,
        }
        Some(())
    }
}

fn range(input: &mut ValueInput, value: impl Fn(&mut ValueInput) -> Option<f32>) -> Option<OrKeyword<(f32, f32)>> {
    let ends = |input: &mut ValueInput| value(input).map(|first| (first, value(input).unwrap_or(first)));
    input.entirely(|input| input.or_word("auto", ends))
}

/// Files in a format that cannot be used are left out.
fn sources(input: &mut ValueInput) -> Option<Vec<FontFaceSource>> {
    let mut usable = Vec::new();
    let source = |input: &mut ValueInput| {
        if let Some(name) = input.call("local", font::family_name) {
            usable.push(FontFaceSource::Local(name));
            return Some(());
        }
        let url = input.url()?.to_string();
        let format = input.call("format", |input| Some(input.rest().to_ascii_lowercase())).unwrap_or_default();
        input.call("tech", |input| Some(input.rest().is_empty()));
        if !format.contains("svg") && !format.contains("embedded-opentype") {
            usable.push(FontFaceSource::Url(url));
        }
        Some(())
    };
    input.entirely(|input| input.commas(source))?;
    Some(usable)
}
