//! Computed values written as CSS.
//!
//! What is painted reads back as the same value. Values that only layout uses are written to be compared and shown.

use std::fmt::Debug;
use std::sync::Arc;

use super::LonghandId;
use super::parse::{Mode, ParseContext, Unscoped};
use super::values::*;
use crate::geom::{Px, Sides, Size};
use crate::markup::css_string as string;

pub struct ValueWriter<'a> {
    pub property: LonghandId,
    pub current_color: Color,
    /// What stands for an image in `url()`.
    pub image_name: &'a dyn Fn(&UrlValue) -> String,
}

pub trait Css {
    fn css(&self, writer: &ValueWriter) -> String;
}

/// With at most four decimals.
fn number(value: f64) -> String {
    ((value * 1e4).round() / 1e4 + 0.0).to_string()
}

fn words<const N: usize>(parts: [&dyn Css; N], writer: &ValueWriter) -> String {
    parts.iter().map(|part| part.css(writer)).collect::<Vec<_>>().join(" ")
}

fn joined<T: Css>(items: &[T], separator: &str, writer: &ValueWriter) -> String {
    items.iter().map(|item| item.css(writer)).collect::<Vec<_>>().join(separator)
}

/// `FlowRoot` as `flow-root`.
pub fn kebab(name: &str) -> String {
    let mut text = String::with_capacity(name.len() + 2);
    for c in name.chars() {
        text.extend((c.is_ascii_uppercase() && text.ends_with(|c: char| c.is_ascii_lowercase())).then_some('-'));
        text.push(c.to_ascii_lowercase());
    }
    text
}

fn structure(value: &impl Debug) -> String {
    kebab(&format!("{value:?}")).replace('_', "-")
}

impl<T: Keyword + Debug> Css for T {
    fn css(&self, _: &ValueWriter) -> String {
        structure(self)
    }
}

macro_rules! css {
    ($($($type:ty),+ => |$value:pat_param, $writer:pat_param| $text:expr;)+) => {$($(
        impl Css for $type {
            fn css(&self, $writer: &ValueWriter) -> String {
                let $value = self;
                $text
            }
        }
    )+)+};
}

/// The word for "nothing" is whichever one the property takes.
fn nothing(writer: &ValueWriter) -> String {
    let context = ParseContext::new(Mode::default(), &Unscoped);
    let is_taken = |word: &&str| context.read(word, |input| writer.property.parse(input)).is_some();
    ["auto", "normal", "no-limit"].into_iter().find(is_taken).unwrap_or("none").into()
}

impl<T: Css> Css for Option<T> {
    fn css(&self, writer: &ValueWriter) -> String {
        self.as_ref().map_or_else(|| nothing(writer), |value| value.css(writer))
    }
}

impl<T: Css> Css for List<T> {
    fn css(&self, writer: &ValueWriter) -> String {
        let has_spaces = matches!(
            writer.property,
            LonghandId::Transform
                | LonghandId::Filter
                | LonghandId::FontVariantAlternates
                | LonghandId::GridAutoRows
                | LonghandId::GridAutoColumns
        );
        if self.is_empty() { nothing(writer) } else { joined(self, if has_spaces { " " } else { ", " }, writer) }
    }
}

impl<T: Css> Css for ([u8; 4], T) {
    fn css(&self, writer: &ValueWriter) -> String {
        format!("{} {}", string(&String::from_utf8_lossy(&self.0)), self.1.css(writer))
    }
}

impl<T: Css> Css for NamedTracks<T> {
    fn css(&self, writer: &ValueWriter) -> String {
        joined(&self.tracks, " ", writer)
    }
}

css! {
    u16, u32, i32 => |value, _| value.to_string();
    f32 => |value, writer| number(f64::from(*value)) + if writer.property == LonghandId::FontStretch { "%" } else { "" };
    f64 => |value, writer| number(*value) + if writer.property == LonghandId::ImageResolution { "dppx" } else { "" };
    Px => |length, _| length.to_string();
    Name => |text, _| string(text);
    Size => |size, writer| words([&size.width, &size.height], writer);
    Pair => |pair, writer| words([&pair.x, &pair.y], writer);
    (Repeat, Repeat) => |(across, down), writer| words([across, down], writer);
    Sides<Option<Px>> => |sides, writer| format!("rect({})", joined(&[sides.top, sides.right, sides.bottom, sides.left], ", ", writer));
    Color => |&Color { r, g, b, a, inks }, _| match a {
        _ if let Some(inks) = inks => inks.get().css(a),
        0 => "transparent".into(),
        255 => format!("#{r:02x}{g:02x}{b:02x}"),
        _ => format!("#{r:02x}{g:02x}{b:02x}{a:02x}"),
    };
    ColorValue => |color, writer| color.resolve(writer.current_color).css(writer);
    Calc => |calc, writer| match calc {
        Calc::Linear(px, fraction) => format!("calc({}px + {}%)", number(*px), number(fraction * 100.0)),
        Calc::Sum(terms) => format!("calc({})", joined(terms, " + ", writer)),
        Calc::Scaled(term, factor) => format!("calc({} * {})", term.css(writer), number(*factor)),
        Calc::Min(terms) => format!("min({})", joined(terms, ", ", writer)),
        Calc::Max(terms) => format!("max({})", joined(terms, ", ", writer)),
    };
    LengthPercentage => |length, writer| match length {
        LengthPercentage::Length(length) => length.to_string(),
        LengthPercentage::Percentage(fraction) => number(fraction * 100.0) + "%",
        LengthPercentage::Calc(calc) => calc.css(writer),
    };
    LengthOrAuto => |value, writer| if let LengthOrAuto::Length(length) = value { length.css(writer) } else { "auto".into() };
    SizeValue => |size, writer| match size {
        SizeValue::Length(length) => length.css(writer),
        SizeValue::Auto => nothing(writer),
        keyword => structure(keyword),
    };
    VerticalAlign => |value, writer| if let VerticalAlign::Length(length) = value { length.css(writer) } else { structure(value) };
    LineHeight => |height, _| match height {
        LineHeight::Normal => "normal".into(),
        LineHeight::Number(factor) => number(*factor),
        LineHeight::Length(length) => length.to_string(),
    };
    FontSize => |size, _| size.length.to_string();
    FontSizeAdjust => |adjust, _| match adjust.metric {
        crate::font::AdjustedMetric::ExHeight => number(adjust.value),
        metric => format!("{} {}", structure(&metric), number(adjust.value)),
    };
    FontFamily => |family, writer| match family {
        FontFamily::Named(name) => string(name),
        FontFamily::Generic(generic) => generic.css(writer),
    };
    FontSynthesis => |value, _| flags([(value.weight, "weight"), (value.style, "style"), (value.small_caps, "small-caps")]);
    DecorationLines => |lines, _| flags([(lines.underline, "underline"), (lines.overline, "overline"), (lines.line_through, "line-through")]);
    PageMarks => |marks, _| flags([(marks.crop, "crop"), (marks.cross, "cross")]);
    HangingPunctuation => |value, _| flags([(value.first, "first"), (value.last, "last"), (value.force_end, "force-end"), (value.allow_end, "allow-end")]);
    GridAutoFlow => |flow, _| flags([(!flow.column, "row"), (flow.column, "column"), (flow.dense, "dense")]);
    TextIndent => |indent, writer| {
        indent.length.css(writer) + if indent.hanging { " hanging" } else { "" } + if indent.each_line { " each-line" } else { "" }
    };
    TabSize => |size, _| match size {
        TabSize::Spaces(count) => number(*count),
        TabSize::Length(length) => length.to_string(),
    };
    TextCombineUpright => |value, _| match value {
        TextCombineUpright::Digits(most) => format!("digits {most}"),
        keyword => structure(keyword),
    };
    TextTransform => |value, writer| {
        let case = value.case.map(|case| case.css(writer)).unwrap_or_default();
        flags([(value.case.is_some(), &case), (value.full_width, "full-width"), (value.full_size_kana, "full-size-kana"), (value.math_auto, "math-auto")])
    };
    EmphasisPosition => |value, writer| value.horizontal.css(writer) + if value.vertical == VerticalSide::Left { " left" } else { "" };
    UnderlinePosition => |value, writer| match (value.level, value.side) {
        (level, None) => level.css(writer),
        (UnderlineLevel::Auto, Some(side)) => side.css(writer),
        (level, Some(side)) => words([&level, &side], writer),
    };
    TextAutospace => |value, _| match value.letters || value.numerals {
        true => flags([(value.letters, "ideograph-alpha"), (value.numerals, "ideograph-numeric")]),
        false => "no-autospace".into(),
    };
    Alternate => |alternate, writer| match alternate {
        Alternate::HistoricalForms => "historical-forms".into(),
        Alternate::Named(kind, names) => format!("{}({})", kind.css(writer), names.join(", ")),
    };
    HyphenateLimits => |limits, writer| words([&limits.word, &limits.before, &limits.after], writer);
    InitialLetter => |letter, writer| words([&letter.size, &letter.sink], writer);
    TextBoxEdge => |edge, writer| words([&edge.over, &edge.under], writer);
    AspectRatio => |value, _| flags([(value.auto, "auto"), (value.ratio.is_some(), &number(value.ratio.unwrap_or(0.0)))]);
    ListStyleType => |style, _| match style {
        ListStyleType::None => "none".into(),
        ListStyleType::Named(name) => name.to_string(),
        ListStyleType::String(text) => string(text),
    };
    PageSize => |value, writer| if let PageSize::Size(size) = value { size.css(writer) } else { structure(value) };
    Shadow => |shadow, writer| {
        let spread = if writer.property == LonghandId::BoxShadow { format!(" {}", shadow.spread) } else { String::new() };
        words([&shadow.color, &shadow.x, &shadow.y, &shadow.blur], writer) + &spread + if shadow.inset { " inset" } else { "" }
    };
    Transform => |transform, writer| match transform {
        Transform::Translate(by) => format!("translate({}, {})", by.x.css(writer), by.y.css(writer)),
        Transform::Space(matrix) if !matrix.has_perspective() && matrix.0[2][3] == 0.0 => format!("matrix({})", joined(&matrix.flat(), ", ", writer)),
        Transform::Space(matrix) => {
            let columns: [f64; 16] = std::array::from_fn(|index| matrix.0[index % 4][index / 4]);
            format!("matrix3d({})", joined(&columns, ", ", writer))
        }
        Transform::Matrix(terms) => format!("matrix({})", joined(terms, ", ", writer)),
    };
    Filter => |filter, writer| match filter {
        Filter::Color(FilterFunction::HueRotate, degrees) => format!("hue-rotate({}deg)", number(*degrees)),
        Filter::Color(function, amount) => format!("{}({})", function.css(writer), number(*amount)),
        Filter::Blur(deviation) => format!("blur({deviation})"),
        Filter::DropShadow(shadow) => format!("drop-shadow({})", shadow.css(writer)),
    };
    Arc<ClipPath> => |clip, writer| ClipPath::css(clip, writer);
    Arc<ShapeOutside> => |outside, writer| match &**outside {
        ShapeOutside::Shape(shape) => shape.css(writer),
        ShapeOutside::Image(image) => image.css(writer),
    };
    ContainerNames => |names, _| if names.0.is_empty() { "none".into() } else { names.0.join(" ") };
    ClipPath => |clip, writer| clip.shape.iter().map(|shape| shape.css(writer) + " ").collect::<String>() + &clip.reference.css(writer);
    ShapeRadius => |radius, writer| match radius {
        ShapeRadius::Length(length) => length.css(writer),
        ShapeRadius::Side(side) => side.css(writer),
    };
    BasicShape => |shape, writer| match shape {
        BasicShape::Inset(inset) => {
            let (across, down) = (inset.1.clone().map(|radius| radius.x), inset.1.clone().map(|radius| radius.y));
            format!("inset({} round {} / {})", inset.0.css(writer), joined(&across, " ", writer), joined(&down, " ", writer))
        }
        BasicShape::Element(id) => format!("url({})", string(&format!("#{id}"))),
        BasicShape::Circle(radius, center) => format!("circle({} at {})", radius.css(writer), center.css(writer)),
        BasicShape::Ellipse(radii, center) => format!("ellipse({} at {})", joined(radii, " ", writer), center.css(writer)),
        BasicShape::Polygon { even_odd, corners } => format!("polygon({}{})", fill_rule(*even_odd), joined(corners, ", ", writer)),
        BasicShape::Path { even_odd, data } => format!("path({}{})", fill_rule(*even_odd), string(data)),
    };
    BorderImageSide => |side, writer| match side {
        BorderImageSide::Auto => "auto".into(),
        BorderImageSide::Number(times) => number(*times),
        BorderImageSide::Length(length) => length.css(writer),
    };
    Sides<BorderImageSide>, Sides<LengthPercentage> => |sides, writer| words([&sides.top, &sides.right, &sides.bottom, &sides.left], writer);
    BorderImageSlice => |slice, writer| slice.sides.css(writer) + if slice.fill { " fill" } else { "" };
    [BorderImageRepeat; 2] => |repeat, writer| joined(repeat, " ", writer);
    BackgroundSize => |size, writer| if let BackgroundSize::Explicit(width, height) = size { words([width, height], writer) } else { structure(size) };
    ImageValue => |image, writer| match image {
        ImageValue::Url(url) => format!("url({})", (writer.image_name)(url)),
        ImageValue::Gradient(gradient) => gradient.css(writer),
    };
    ColorStop => |stop, writer| {
        let hint = stop.hint.as_ref().map(|hint| hint.css(writer) + ", ");
        let position = stop.position.as_ref().map(|position| format!(" {}", position.css(writer)));
        [hint, Some(stop.color.css(writer)), position].into_iter().flatten().collect()
    };
    ColorInterpolation => |method, _| {
        let space = super::parse::color::SPACES.iter().find(|(_, space)| *space == method.space).map_or("srgb", |(name, _)| name);
        let hue = if method.hue == ::color::HueDirection::Shorter { String::new() } else { format!(" {} hue", structure(&method.hue)) };
        format!(" in {space}{hue}")
    };
    CssGradient => |gradient, writer| {
        let (kind, shape) = match &gradient.shape {
            CssGradientShape::Linear(degrees) => ("linear", number(*degrees) + "deg"),
            &CssGradientShape::LinearToCorner { right, bottom } => {
                ("linear", flags([(true, "to"), (right, "right"), (!right, "left"), (bottom, "bottom"), (!bottom, "top")]))
            }
            CssGradientShape::Conic { from, center } => ("conic", format!("from {}deg at {}", number(*from), center.css(writer))),
            CssGradientShape::Radial { circle, size, center } => {
                let size: &dyn Css = match size {
                    RadialSize::Extent(extent) => extent,
                    RadialSize::Radii(radii) => if *circle { &radii.x } else { radii },
                };
                ("radial", format!("{} {} at {}", if *circle { "circle" } else { "ellipse" }, size.css(writer), center.css(writer)))
            }
        };
        let method = gradient.interpolation.map(|method| method.css(writer)).unwrap_or_default();
        format!("{}{kind}-gradient({shape}{method}, {})", if gradient.repeating { "repeating-" } else { "" }, joined(&gradient.stops, ", ", writer))
    };
    TrackBreadth => |breadth, writer| match breadth {
        TrackBreadth::Length(length) => length.css(writer),
        TrackBreadth::Fr(share) => number(*share) + "fr",
        TrackBreadth::FitContent(length) => format!("fit-content({})", length.css(writer)),
        keyword => structure(keyword),
    };
    TrackSize => |TrackSize { min, max }, writer| {
        if min == max || *min == TrackBreadth::Auto && matches!(max, TrackBreadth::Fr(_) | TrackBreadth::FitContent(_)) {
            max.css(writer)
        } else {
            format!("minmax({}, {})", min.css(writer), max.css(writer))
        }
    };
    TemplateTrack => |track, writer| match track {
        TemplateTrack::Single(size) => size.css(writer),
        TemplateTrack::Repeat(RepeatCount::Count(times), tracks) => format!("repeat({times}, {})", tracks.css(writer)),
        TemplateTrack::Repeat(automatic, tracks) => format!("repeat({}, {})", structure(automatic), tracks.css(writer)),
    };
    Arc<GridTemplate> => |template, writer| match &**template {
        GridTemplate::Tracks(tracks) => tracks.css(writer),
        GridTemplate::Subgrid(_) => "subgrid".into(),
    };
    Alignment => |value, _| match value.qualifier {
        Some(qualifier) if value.keyword != Align::Normal => format!("{} {}", structure(&qualifier), structure(&value.keyword)),
        _ if value.keyword == Align::LastBaseline => "last baseline".into(),
        _ => structure(&value.keyword),
    };
    ColumnSpan => |span, _| if let ColumnSpan::Count(count) = span { count.to_string() } else { structure(span) };
    LineClamp => |clamp, _| clamp.lines.to_string();
    Containment => |value, _| {
        flags([(value.size, "size"), (value.inline_size, "inline-size"), (value.layout, "layout"), (value.style, "style"), (value.paint, "paint")])
    };
    GridArea => |GridArea { name, rows, columns }, _| format!("{name} {} / {} / {} / {}", rows.start, columns.start, rows.end, columns.end);
    Arc<GridAreas> => |grid, writer| joined(&grid.areas, ", ", writer);
    GridLine => |line, _| match line {
        GridLine::Auto => "auto".into(),
        GridLine::Line(number) => number.to_string(),
        GridLine::NamedLine(name, number) => flags([(true, name), (*number != 0, &number.to_string())]),
        GridLine::Span(count) => format!("span {count}"),
        GridLine::NamedSpan(name, count) => format!("span {count} {name}"),
    };
    Position, Quotes, ContentValue, ContentItem, CounterChange, StringSet => |value, _| structure(value);
}

fn fill_rule(even_odd: bool) -> &'static str {
    if even_odd { "evenodd, " } else { "" }
}

fn flags<const N: usize>(words: [(bool, &str); N]) -> String {
    let set: Vec<_> = words.into_iter().filter(|(is_set, _)| *is_set).map(|(_, word)| word).collect();
    if set.is_empty() { "none".into() } else { set.join(" ") }
}
