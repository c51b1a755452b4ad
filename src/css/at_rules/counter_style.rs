//! `@counter-style` (CSS Counter Styles 3 §3).

use std::ops::RangeInclusive;

use crate::css::parse::ValueInput;
use crate::css::values::Name;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum System {
    Cyclic,
    Numeric,
    Alphabetic,
    #[default]
    Symbolic,
    Additive,
    /// With the value of the first symbol.
    Fixed(i32),
    Extends(Name),
}

/// A descriptor that is `None` comes from the style that this extends, or has its initial value.
#[derive(Clone, Debug, Default)]
pub struct CounterStyleRule {
    pub system: System,
    pub symbols: Vec<Name>,
    /// By falling weight.
    pub additive_symbols: Vec<(u32, Name)>,
    pub negative: Option<(Name, Name)>,
    pub prefix: Option<Name>,
    pub suffix: Option<Name>,
    /// Empty for `auto`.
    pub range: Option<Vec<RangeInclusive<i32>>>,
    pub pad: Option<(u32, Name)>,
    pub fallback: Option<Name>,
}

impl CounterStyleRule {
    pub fn describe(&mut self, name: &str, input: &mut ValueInput) -> Option<()> {
        match name {
            "system" => self.system = input.entirely(system)?,
            "symbols" => self.symbols = input.entirely(|input| input.repeated(symbol))?,
            "additive-symbols" => {
                let falls = |symbols: &Vec<(u32, Name)>| symbols.is_sorted_by(|a, b| a.0 > b.0);
                self.additive_symbols = input.entirely(|input| input.commas(weighted_symbol)).filter(falls)?;
            }
            "negative" => {
                self.negative = Some(input.entirely(|input| Some((symbol(input)?, symbol(input).unwrap_or_default())))?)
            }
            "prefix" => self.prefix = Some(input.entirely(symbol)?),
            "suffix" => self.suffix = Some(input.entirely(symbol)?),
            "range" => {
                self.range = Some(
                    input.entirely(|input| input.or_word("auto", |input| input.commas(range)))?.unwrap_or_default(),
                )
            }
            "pad" => self.pad = Some(input.entirely(weighted_symbol)?),
            "fallback" => self.fallback = Some(input.entirely(ValueInput::custom_ident)?),
            _ => return None,
        }
        Some(())
    }

    pub fn is_valid(&self, name: &str) -> bool {
        let has_symbols = match self.system {
            System::Cyclic | System::Symbolic | System::Fixed(_) => !self.symbols.is_empty(),
            System::Numeric | System::Alphabetic => self.symbols.len() >= 2,
            System::Additive => !self.additive_symbols.is_empty(),
            System::Extends(_) => self.symbols.is_empty() && self.additive_symbols.is_empty(),
        };
        has_symbols && !["decimal", "disc"].iter().any(|fixed| name.eq_ignore_ascii_case(fixed))
    }
}

fn system(input: &mut ValueInput) -> Option<System> {
    use System::*;
    if input.word("fixed") {
        return Some(Fixed(input.take().unwrap_or(1)));
    }
    if input.word("extends") {
        return input.custom_ident().map(Extends);
    }
    input.one_of(&[
        ("cyclic", Cyclic),
        ("numeric", Numeric),
        ("alphabetic", Alphabetic),
        ("symbolic", Symbolic),
        ("additive", Additive),
    ])
}

fn symbol(input: &mut ValueInput) -> Option<Name> {
    input.string().or_else(|| input.custom_ident())
}

fn weighted_symbol(input: &mut ValueInput) -> Option<(u32, Name)> {
    let (before, weight) = (symbol(input), input.take::<i32>()?.try_into().ok()?);
    Some((weight, before.or_else(|| symbol(input))?))
}

fn range(input: &mut ValueInput) -> Option<RangeInclusive<i32>> {
    let mut bound = |infinite| input.or_word("infinite", ValueInput::take).map(|bound| bound.unwrap_or(infinite));
    Some(bound(i32::MIN)?..=bound(i32::MAX)?).filter(|range| !range.is_empty())
}
