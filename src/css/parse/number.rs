//! Numbers, dimensions and math functions (CSS Values 4).

use std::f64::consts;

use cssparser::{Token, match_ignore_ascii_case};

use super::{FontUnit, Parse, ValueInput};
use crate::css::values::Calc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberKind {
    Number,
    /// In degrees.
    Angle,
    /// In px.
    Length,
    Percentage,
    /// Lengths and percentages together.
    Mixed,
}

/// A number with its unit, or the result of a math function.
#[derive(Clone, Debug)]
pub struct Quantity {
    pub kind: NumberKind,
    pub calc: Calc,
    /// The result of a function is clamped to a property's range, where a literal outside it is invalid.
    pub is_literal: bool,
}

impl Quantity {
    fn new(kind: NumberKind, value: f64) -> Quantity {
        let calc = if kind == NumberKind::Percentage { Calc::Linear(0.0, value) } else { Calc::Linear(value, 0.0) };
        Quantity { kind, calc, is_literal: false }
    }

    /// Its size, with 100% as 1. Always finite.
    pub fn value(&self) -> f64 {
        let value = self.calc.evaluate(1.0);
        if value.is_nan() { 0.0 } else { value.clamp(-1e30, 1e30) }
    }

    /// The value, if it is of `kind` and not less than `least`.
    pub fn at_least(&self, kind: NumberKind, least: f64) -> Option<f64> {
        (self.kind == kind && (self.value() >= least || !self.is_literal)).then(|| self.value().max(least))
    }

    fn scaled(self, factor: f64) -> Quantity {
        // Zero times infinity must not spoil the half of a linear term that is absent.
        let times = |value: f64| if value == 0.0 { 0.0 } else { value * factor };
        let calc = match self.calc {
            Calc::Linear(px, fraction) => Calc::Linear(times(px), times(fraction)),
            Calc::Scaled(calc, earlier) => Calc::Scaled(calc, times(earlier)),
            calc => Calc::Scaled(Box::new(calc), factor),
        };
        Quantity { calc, ..self }
    }

    fn plus(self, other: Quantity) -> Option<Quantity> {
        let kind = common_kind(self.kind, other.kind)?;
        let calc = match (self.calc, other.calc) {
            (Calc::Linear(a, b), Calc::Linear(c, d)) => Calc::Linear(a + c, b + d),
            (Calc::Sum(mut terms), term) => {
                terms.push(term);
                Calc::Sum(terms)
            }
            (a, b) => Calc::Sum(vec![a, b]),
        };
        Some(Quantity { kind, calc, is_literal: false })
    }
}

fn common_kind(a: NumberKind, b: NumberKind) -> Option<NumberKind> {
    let is_length = |kind| matches!(kind, NumberKind::Length | NumberKind::Percentage | NumberKind::Mixed);
    if a == b { Some(a) } else { (is_length(a) && is_length(b)).then_some(NumberKind::Mixed) }
}

impl Parse for Quantity {
    fn parse(input: &mut ValueInput) -> Option<Quantity> {
        match input.attempt(literal) {
            Some(quantity) => Some(Quantity { is_literal: true, ..quantity }),
            None => input.function(math_function),
        }
    }
}

/// The next token if it is numeric: its value as written, and its unit, `%` or an empty string.
pub fn dimension<'i>(input: &mut ValueInput<'_, 'i>) -> Option<(f64, cssparser::CowRcStr<'i>)> {
    input.tokens.skip_whitespace();
    let start = input.tokens.position();
    let unit = input.token(|token| match token {
        Token::Number { .. } => Some("".into()),
        Token::Percentage { .. } => Some("%".into()),
        Token::Dimension { unit, .. } => Some(unit.clone()),
        _ => None,
    })?;
    // The token's own value is an `f32`, in which 38.1mm is not 144px.
    let text = input.tokens.slice_from(start);
    let end = text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)).unwrap_or(text.len());
    let digits = text[..end].trim_end_matches(|c: char| !c.is_ascii_digit());
    Some((digits.parse().ok()?, unit))
}

fn literal(input: &mut ValueInput) -> Option<Quantity> {
    let (value, unit) = dimension(input)?;
    let angle = |degrees: f64| Some(Quantity::new(NumberKind::Angle, value * degrees));
    match_ignore_ascii_case! { &unit,
        "" => Some(Quantity::new(NumberKind::Number, value)),
        "%" => Some(Quantity::new(NumberKind::Percentage, value / 100.0)),
        "deg" => angle(1.0),
        "grad" => angle(0.9),
        "rad" => angle(180.0 / consts::PI),
        "turn" => angle(360.0),
        _ => Some(Quantity::new(NumberKind::Length, value * px_per_unit(&unit, input)?)),
    }
}

fn px_per_unit(unit: &str, input: &ValueInput) -> Option<f64> {
    let font = |unit, of_root| input.scope().font_unit(unit, of_root).to_f64();
    Some(match_ignore_ascii_case! { unit,
        "em" | "ic" => font(FontUnit::Em, false),
        "ex" => font(FontUnit::Ex, false),
        "ch" => font(FontUnit::Ch, false),
        "cap" => font(FontUnit::Cap, false),
        "lh" => font(FontUnit::Lh, false),
        "rem" | "ric" => font(FontUnit::Em, true),
        "rex" => font(FontUnit::Ex, true),
        "rch" => font(FontUnit::Ch, true),
        "rcap" => font(FontUnit::Cap, true),
        "rlh" => font(FontUnit::Lh, true),
        _ => px_per_unzoomed_unit(unit, input)? * input.zoom(),
    })
}

fn px_per_unzoomed_unit(unit: &str, input: &ValueInput) -> Option<f64> {
    let viewport = || input.scope().viewport();
    let container = || input.scope().container();
    let in_flow = || input.scope().writing_mode().logical_size(viewport());
    Some(match_ignore_ascii_case! { unit,
        "px" => 1.0,
        "pt" => 96.0 / 72.0,
        "pc" => 16.0,
        "in" => 96.0,
        "cm" => 96.0 / 2.54,
        "mm" => 96.0 / 25.4,
        "q" => 96.0 / 101.6,
        "vw" | "svw" | "lvw" | "dvw" => viewport().width.to_f64() / 100.0,
        "vh" | "svh" | "lvh" | "dvh" => viewport().height.to_f64() / 100.0,
        "vi" | "svi" | "lvi" | "dvi" => in_flow().inline.to_f64() / 100.0,
        "vb" | "svb" | "lvb" | "dvb" => in_flow().block.to_f64() / 100.0,
        "vmin" | "svmin" | "lvmin" | "dvmin" => viewport().width.min(viewport().height).to_f64() / 100.0,
        "vmax" | "svmax" | "lvmax" | "dvmax" => viewport().width.max(viewport().height).to_f64() / 100.0,
        "cqw" => container().width.to_f64() / 100.0,
        "cqh" => container().height.to_f64() / 100.0,
        "cqi" => input.scope().writing_mode().logical_size(container()).inline.to_f64() / 100.0,
        "cqb" => input.scope().writing_mode().logical_size(container()).block.to_f64() / 100.0,
        "cqmin" => container().width.min(container().height).to_f64() / 100.0,
        "cqmax" => container().width.max(container().height).to_f64() / 100.0,
        _ => return None,
    })
}

fn math_function(name: &str, input: &mut ValueInput) -> Option<Quantity> {
    match name {
        "calc" | "-webkit-calc" => sum(input),
        "min" => extreme(input.commas(sum)?, Calc::Min),
        "max" => extreme(input.commas(sum)?, Calc::Max),
        "clamp" => {
            let [least, value, most] = input.commas(sum)?.try_into().ok()?;
            extreme(vec![least, extreme(vec![value, most], Calc::Min)?], Calc::Max)
        }
        "round" => {
            type Round = fn(f64) -> f64;
            let nearest: Round = |value| (value + 0.5).floor();
            let ways = [("nearest", nearest), ("up", f64::ceil), ("down", f64::floor), ("to-zero", f64::trunc)];
            let round = input.before_comma(|input| input.one_of(&ways)).unwrap_or(nearest);
            plain_function(input, None, |_, arguments| match *arguments {
                [value] => Some(round(value)),
                [value, step] => Some(round(value / step.abs()) * step.abs()),
                _ => None,
            })
        }
        "abs" | "mod" | "rem" | "hypot" => plain_function(input, None, |_, arguments| match (name, arguments) {
            ("abs", [value]) => Some(value.abs()),
            ("mod", [a, b]) => Some(a - b * (a / b).floor()),
            ("rem", [a, b]) => Some(a % b),
            ("hypot", terms) => Some(terms.iter().fold(0.0, |total, term| term.hypot(total))),
            _ => None,
        }),
        "asin" | "acos" | "atan" | "atan2" => plain_function(input, Some(NumberKind::Angle), |kind, arguments| {
            let radians = match (name, kind, arguments) {
                ("asin", NumberKind::Number, [value]) => value.asin(),
                ("acos", NumberKind::Number, [value]) => value.acos(),
                ("atan", NumberKind::Number, [value]) => value.atan(),
                ("atan2", _, [y, x]) => y.atan2(*x),
                _ => return None,
            };
            Some(radians.to_degrees())
        }),
        "sign" | "pow" | "sqrt" | "exp" | "log" | "sin" | "cos" | "tan" => {
            plain_function(input, Some(NumberKind::Number), |kind, arguments| number_function(name, kind, arguments))
        }
        _ => None,
    }
}

fn number_function(name: &str, kind: NumberKind, arguments: &[f64]) -> Option<f64> {
    Some(match (name, kind, arguments) {
        ("sign", _, [value]) => f64::from(i8::from(*value > 0.0) - i8::from(*value < 0.0)),
        ("sin" | "cos" | "tan", NumberKind::Angle, [angle]) => {
            number_function(name, NumberKind::Number, &[angle.to_radians()])?
        }
        ("sin", NumberKind::Number, [value]) => value.sin(),
        ("cos", NumberKind::Number, [value]) => value.cos(),
        ("tan", NumberKind::Number, [value]) => value.tan(),
        ("pow", NumberKind::Number, [a, b]) => a.powf(*b),
        ("sqrt", NumberKind::Number, [value]) => value.sqrt(),
        ("exp", NumberKind::Number, [value]) => value.exp(),
        ("log", NumberKind::Number, [value]) => value.ln(),
        ("log", NumberKind::Number, [value, base]) => value.log(*base),
        _ => return None,
    })
}

/// A function of arguments that are all of one kind, and known now. Its result is of that kind unless one is given.
fn plain_function(
    input: &mut ValueInput,
    result: Option<NumberKind>,
    apply: impl Fn(NumberKind, &[f64]) -> Option<f64>,
) -> Option<Quantity> {
    let arguments = input.commas(sum)?;
    let kind = Some(arguments.first()?.kind).filter(|&kind| kind != NumberKind::Mixed)?;
    let values: Option<Vec<f64>> = arguments.iter().map(|argument| argument.at_least(kind, f64::MIN)).collect();
    Some(Quantity::new(result.unwrap_or(kind), apply(kind, &values?)?))
}

fn extreme(arguments: Vec<Quantity>, choose: fn(Vec<Calc>) -> Calc) -> Option<Quantity> {
    let kind = arguments.iter().try_fold(arguments.first()?.kind, |kind, next| common_kind(kind, next.kind))?;
    let calc = choose(arguments.into_iter().map(|argument| argument.calc).collect());
    Some(match kind {
        NumberKind::Mixed => Quantity { kind, calc, is_literal: false },
        _ => Quantity::new(kind, calc.evaluate(1.0)),
    })
}

fn sum(input: &mut ValueInput) -> Option<Quantity> {
    let sign = |input: &mut ValueInput| {
        input.tokens.expect_whitespace().ok()?;
        let sign = if input.delim('+') { 1.0 } else { input.delim('-').then_some(-1.0)? };
        input.tokens.expect_whitespace().ok().map(|_| sign)
    };
    let mut total = product(input)?;
    while let Some(sign) = input.attempt(sign) {
        total = total.plus(product(input)?.scaled(sign))?;
    }
    Some(total)
}

fn product(input: &mut ValueInput) -> Option<Quantity> {
    let mut total = factor(input)?;
    loop {
        total = if input.delim('*') {
            match factor(input)? {
                next if next.kind == NumberKind::Number => total.scaled(next.value()),
                next => next.scaled(total.at_least(NumberKind::Number, f64::MIN)?),
            }
        } else if input.delim('/') {
            match factor(input)? {
                next if next.kind == NumberKind::Number => total.scaled(next.value().recip()),
                next if next.kind == NumberKind::Mixed => return None,
                next => Quantity::new(NumberKind::Number, total.at_least(next.kind, f64::MIN)? / next.value()),
            }
        } else {
            return Some(total);
        };
    }
}

fn factor(input: &mut ValueInput) -> Option<Quantity> {
    let constants = [("pi", consts::PI), ("e", consts::E), ("infinity", f64::INFINITY), ("-infinity", -f64::INFINITY)];
    (input.attempt(literal))
        .or_else(|| input.function(math_function))
        .or_else(|| input.block(Token::ParenthesisBlock, sum))
        .or_else(|| input.one_of(&constants).map(|value| Quantity::new(NumberKind::Number, value)))
}

impl Parse for f64 {
    fn parse(input: &mut ValueInput) -> Option<f64> {
        input.take::<Quantity>()?.at_least(NumberKind::Number, f64::MIN)
    }
}

impl Parse for i32 {
    fn parse(input: &mut ValueInput) -> Option<i32> {
        let rounded =
            |name: &str, input: &mut ValueInput| math_function(name, input)?.at_least(NumberKind::Number, f64::MIN);
        let literal = input.attempt(|input| input.tokens.expect_integer().ok());
        literal.or_else(|| input.function(rounded).map(|value| (value + 0.5).floor() as i32))
    }
}

pub fn non_negative(input: &mut ValueInput) -> Option<f64> {
    input.attempt(|input| input.take::<Quantity>()?.at_least(NumberKind::Number, 0.0))
}

pub fn positive_integer(input: &mut ValueInput) -> Option<u32> {
    input.attempt(|input| u32::try_from(input.take::<i32>()?).ok().filter(|&value| value > 0))
}

/// A percentage that is not negative, with 100% as 1.
pub fn percentage(input: &mut ValueInput) -> Option<f64> {
    input.attempt(|input| input.take::<Quantity>()?.at_least(NumberKind::Percentage, 0.0))
}

/// A number, or a percentage of `whole`.
pub fn number_or_percentage(input: &mut ValueInput, whole: f64) -> Option<f64> {
    input.attempt(|input| match input.take::<Quantity>()? {
        quantity if quantity.kind == NumberKind::Percentage => Some(quantity.value() * whole),
        quantity => quantity.at_least(NumberKind::Number, f64::MIN),
    })
}

/// In dots for each px.
pub fn resolution(input: &mut ValueInput) -> Option<f64> {
    let (dots, unit) = dimension(input)?;
    match_ignore_ascii_case! { &unit,
        "dpi" => Some(dots / 96.0),
        "dpcm" => Some(dots * 2.54 / 96.0),
        "dppx" | "x" => Some(dots),
        _ => None,
    }
}

/// In degrees. A bare zero is taken too.
pub fn angle(input: &mut ValueInput) -> Option<f64> {
    input.attempt(|input| {
        let quantity = input.take::<Quantity>()?;
        (quantity.kind == NumberKind::Angle || quantity.kind == NumberKind::Number && quantity.value() == 0.0)
            .then(|| quantity.value())
    })
}
