//! Values that set text.

use super::{FontUnit, OrKeyword, Parse, ValueInput, length, number};
use crate::css::values::*;
use crate::geom::Px;

/// A length, or a percentage of the font size.
fn of_font_size(input: &mut ValueInput, may_be_negative: bool) -> Option<Px> {
    let length = length::unrounded(input, may_be_negative)?;
    length.definite(None).or_else(|| Some(length.resolve(input.scope().font_unit(FontUnit::Em, false))))
}

impl Parse for LineHeight {
    fn parse(input: &mut ValueInput) -> Option<LineHeight> {
        if let Some(number) = input.or_word("normal", number::non_negative) {
            return Some(number.map_or(LineHeight::Normal, LineHeight::Number));
        }
        of_font_size(input, false).map(|height| LineHeight::Length(length::held(input, height)))
    }
}

pub fn spacing(input: &mut ValueInput) -> Option<Px> {
    if input.word("normal") { Some(Px::ZERO) } else { of_font_size(input, true) }
}

pub fn align(input: &mut ValueInput) -> Option<TextAlign> {
    use TextAlign::*;
    if input.word("match-parent") || input.word("-webkit-match-parent") {
        return Some(match input.scope().parent_alignment() {
            (Start, Direction::Ltr) | (End, Direction::Rtl) => Left,
            (Start, Direction::Rtl) | (End, Direction::Ltr) => Right,
            (align, _) => align,
        });
    }
    // HTML centres a `<th>` only if its parent has no alignment of its own.
    if input.word("-reglet-center-or-inherit") {
        return Some(Some(input.scope().parent_alignment().0).filter(|&align| align != Start).unwrap_or(Center));
    }
    let legacy = [("-webkit-left", LegacyLeft), ("-webkit-right", LegacyRight), ("-webkit-center", LegacyCenter)];
    input.one_of(&legacy).or_else(|| input.take().filter(|align| *align < LegacyLeft))
}

impl Parse for TextIndent {
    fn parse(input: &mut ValueInput) -> Option<TextIndent> {
        let (mut length, mut hanging, mut each_line) = (None, None, None);
        while input.fill(&mut length, ValueInput::take)
            || input.fill(&mut hanging, |input| input.word("hanging").then_some(()))
            || input.fill(&mut each_line, |input| input.word("each-line").then_some(()))
        {}
        Some(TextIndent { length: length?, hanging: hanging.is_some(), each_line: each_line.is_some() })
    }
}

impl Parse for TabSize {
    fn parse(input: &mut ValueInput) -> Option<TabSize> {
        number::non_negative(input).map(TabSize::Spaces).or_else(|| length::non_negative(input).map(TabSize::Length))
    }
}

impl Parse for TextCombineUpright {
    fn parse(input: &mut ValueInput) -> Option<TextCombineUpright> {
        use TextCombineUpright::*;
        if input.word("digits") {
            let most = input.take::<i32>().unwrap_or(2);
            return (2..=4).contains(&most).then_some(Digits(most as u8));
        }
        // `horizontal` is the value of the prefixed property that e-books have.
        input.one_of(&[("none", None), ("all", All), ("horizontal", All)])
    }
}

impl Parse for TextAutospace {
    fn parse(input: &mut ValueInput) -> Option<TextAutospace> {
        if let Some(is_on) = input.one_of(&[("normal", true), ("auto", true), ("no-autospace", false), ("none", false)])
        {
            return Some(TextAutospace { letters: is_on, numerals: is_on });
        }
        // The last two are Word's. They ask for spaces that its text does not show in a browser either.
        let words = ["ideograph-alpha", "ideograph-numeric", "insert", "ideograph-other", "ideograph-space"];
        let [letters, numerals, ..] = input.flags(words)?;
        Some(TextAutospace { letters, numerals })
    }
}

pub fn hyphenate_character(input: &mut ValueInput) -> Option<OrKeyword<Name>> {
    input.or_word("auto", ValueInput::string)
}

pub fn hyphenate_limit_lines(input: &mut ValueInput) -> Option<OrKeyword<u32>> {
    input.or_word("no-limit", number::positive_integer)
}

impl Parse for HyphenateLimits {
    fn parse(input: &mut ValueInput) -> Option<HyphenateLimits> {
        let mut limit = || input.or_word("auto", number::positive_integer);
        let word = limit()?;
        let before = limit().flatten();
        let after = limit().unwrap_or(before);
        let auto = HyphenateLimits::AUTO;
        let word = word.unwrap_or(auto.word);
        Some(HyphenateLimits { word, before: before.unwrap_or(auto.before), after: after.unwrap_or(auto.after) })
    }
}

impl Parse for HangingPunctuation {
    fn parse(input: &mut ValueInput) -> Option<HangingPunctuation> {
        let [first, last, force_end, allow_end] = input.flags(["first", "last", "force-end", "allow-end"])?;
        (!(force_end && allow_end)).then_some(HangingPunctuation { first, last, force_end, allow_end })
    }
}

pub fn initial_letter(input: &mut ValueInput) -> Option<OrKeyword<InitialLetter>> {
    input.or_word("normal", |input| {
        let raised = |input: &mut ValueInput| input.one_of(&[("drop", false), ("raise", true)]);
        let before = raised(input);
        let size = input.take::<f64>().filter(|&size| size >= 1.0)?;
        let sink = match before.or_else(|| raised(input)) {
            Some(true) => 1,
            Some(false) => size as u32,
            None => number::positive_integer(input).unwrap_or(size as u32),
        };
        Some(InitialLetter { size, sink })
    })
}

impl Parse for TextBoxEdge {
    fn parse(input: &mut ValueInput) -> Option<TextBoxEdge> {
        let edges = input.or_word("auto", |input| Some((input.take()?, input.take().unwrap_or(UnderEdge::Text))))?;
        let (over, under) = edges.unwrap_or((OverEdge::Text, UnderEdge::Text));
        Some(TextBoxEdge { over, under })
    }
}

impl Parse for DecorationLines {
    fn parse(input: &mut ValueInput) -> Option<DecorationLines> {
        let [underline, overline, line_through, _] = input.flags(["underline", "overline", "line-through", "blink"])?;
        Some(DecorationLines { underline, overline, line_through })
    }
}

pub fn thickness(input: &mut ValueInput) -> Option<LengthOrAuto> {
    if input.word("from-font") { Some(LengthOrAuto::Auto) } else { input.take() }
}

pub fn emphasis_style(input: &mut ValueInput) -> Option<OrKeyword<Name>> {
    const CIRCLE: [&str; 2] = ["●", "○"];
    const SESAME: [&str; 2] = ["\u{FE45}", "\u{FE46}"];
    let shapes = [
        ("dot", ["•", "◦"]),
        ("circle", CIRCLE),
        ("double-circle", ["◉", "◎"]),
        ("triangle", ["▲", "△"]),
        ("sesame", SESAME),
    ];
    input.or_word("none", ValueInput::string).or_else(|| {
        let (mut fill, mut shape) = (None, None);
        while input.fill(&mut fill, |input| input.one_of(&[("filled", 0), ("open", 1)]))
            || input.fill(&mut shape, |input| input.one_of(&shapes))
        {}
        let usual = || if input.scope().is_vertical() { SESAME } else { CIRCLE };
        (fill.is_some() || shape.is_some()).then(|| Some(shape.unwrap_or_else(usual)[fill.unwrap_or(0)].into()))
    })
}

impl Parse for EmphasisPosition {
    fn parse(input: &mut ValueInput) -> Option<EmphasisPosition> {
        let before = input.take();
        let horizontal = input.or_word("auto", ValueInput::take)?.unwrap_or(LineSide::Over);
        Some(EmphasisPosition { horizontal, vertical: before.or_else(|| input.take()).unwrap_or(VerticalSide::Right) })
    }
}

impl Parse for UnderlinePosition {
    fn parse(input: &mut ValueInput) -> Option<UnderlinePosition> {
        let (mut level, mut side) = (None, None);
        while input.fill(&mut level, ValueInput::take) || input.fill(&mut side, ValueInput::take) {}
        (level.is_some() || side.is_some())
            .then(|| UnderlinePosition { level: level.unwrap_or(UnderlineLevel::Auto), side })
    }
}

impl Parse for TextTransform {
    fn parse(input: &mut ValueInput) -> Option<TextTransform> {
        if input.word("none") {
            return Some(TextTransform::NONE);
        }
        if input.word("math-auto") {
            return Some(TextTransform { math_auto: true, ..TextTransform::NONE });
        }
        let (mut case, mut width, mut kana) = (None, None, None);
        while input.fill(&mut case, ValueInput::take)
            || input.fill(&mut width, |input| input.word("full-width").then_some(()))
            || input.fill(&mut kana, |input| input.word("full-size-kana").then_some(()))
        {}
        let transform =
            TextTransform { case, full_width: width.is_some(), full_size_kana: kana.is_some(), math_auto: false };
        (transform != TextTransform::NONE).then_some(transform)
    }
}
