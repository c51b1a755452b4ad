//! Which computed values a snapshot keeps, and how each can be seen.

use std::sync::LazyLock;

use super::snapshot::{NamedStyle, SnapshotBlock};
use crate::css::LonghandId::{self, *};
use crate::css::values::{BorderStyle, DecorationLines, UrlValue};
use crate::css::write::{Css, ValueWriter};
use crate::geom::Px;
use crate::style::{self, ComputedStyle};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PropertyEffect {
    /// It changes the look of text.
    Ink,
    /// It changes the look of a box.
    Paint,
    /// It is seen only if something moves.
    Layout,
}

pub fn effect(id: LonghandId) -> PropertyEffect {
    match id {
        Color | TextShadow | TextEmphasisColor | Visibility => PropertyEffect::Ink,
        TextFillColor | TextStrokeWidth | TextStrokeColor => PropertyEffect::Ink,
        TextDecorationLine
        | TextDecorationStyle
        | TextDecorationColor
        | TextDecorationThickness
        | TextUnderlineOffset => PropertyEffect::Ink,
        TextDecorationSkipInk | TextUnderlinePosition => PropertyEffect::Ink,
        FontKerning | FontSynthesis | FontOpticalSizing => PropertyEffect::Layout,
        OverflowX | OverflowY | Clip | ZIndex | ColumnRuleWidth | ColumnRuleStyle | ColumnRuleColor | Marks | Bleed => {
            PropertyEffect::Paint
        }
        _ => match id.group() {
            "font" => PropertyEffect::Ink,
            "border" | "background" | "compositing" | "effects" => PropertyEffect::Paint,
            _ => PropertyEffect::Layout,
        },
    }
}

/// Whether text takes it from the boxes around it.
pub fn reaches_text(id: LonghandId) -> bool {
    id.is_inherited() || effect(id) == PropertyEffect::Ink
}

pub fn paints(style: &NamedStyle) -> bool {
    style
        .values
        .iter()
        .any(|&(id, _)| effect(id) == PropertyEffect::Paint && !matches!(id, OverflowX | OverflowY | ZIndex))
}

/// Whether a property that mostly has no effect of its own changes how this block, of this style, is painted.
pub fn repaints(id: LonghandId, block: &SnapshotBlock, style: &NamedStyle) -> bool {
    match id {
        ImageRendering => block.image.is_some() || style.get(BackgroundImage).is_some(),
        EmptyCells => style.get(Display) == Some("table-cell") && block.lines.is_empty() && paints(style),
        BoxDecorationBreak => block.frames.len() > 1 && paints(style),
        _ => false,
    }
}

/// Names each value. Four sides or corners that have the same one are named once, by their shorthand.
pub fn with_shorthands<'a>(values: &[(LonghandId, &'a str)]) -> Vec<(String, &'a str)> {
    const SHORTHANDS: [(&str, LonghandId); 7] = [
        ("margin", MarginTop),
        ("padding", PaddingTop),
        ("inset", Top),
        ("border-width", BorderTopWidth),
        ("border-style", BorderTopStyle),
        ("border-color", BorderTopColor),
        ("border-radius", BorderTopLeftRadius),
    ];
    let mut named = Vec::with_capacity(values.len());
    let mut rest = values;
    while let [(id, value), ..] = *rest {
        // The table has the four one after another.
        let are_alike = || {
            rest.len() >= 4
                && rest[..4].iter().zip(id as usize..).all(|(other, next)| other.0 as usize == next && other.1 == value)
        };
        let shorthand = SHORTHANDS.iter().find(|(_, first)| *first == id && are_alike());
        named.push((shorthand.map_or_else(|| id.name(), |(name, _)| (*name).into()), value));
        rest = &rest[if shorthand.is_some() { 4 } else { 1 }..];
    }
    named
}

/// What a property that a style leaves out is shown as.
pub fn initial(id: LonghandId) -> &'static str {
    static INITIAL: LazyLock<Vec<String>> = LazyLock::new(|| {
        let text = |&property: &LonghandId| match property {
            BorderTopWidth | BorderRightWidth | BorderBottomWidth | BorderLeftWidth | OutlineWidth
            | ColumnRuleWidth => "0px".into(),
            _ => ComputedStyle::initial_css(&ValueWriter {
                property,
                current_color: style::Color::BLACK,
                image_name: &|_| String::new(),
            }),
        };
        LonghandId::ALL.iter().map(text).collect()
    });
    &INITIAL[id as usize]
}

/// Whether the property makes a difference to this style. A border's colour makes none without a border.
fn counts(id: LonghandId, style: &ComputedStyle) -> bool {
    let is_drawn = |line: BorderStyle| line.is_drawn();
    let has_image = || style.background_image().iter().any(Option::is_some);
    // Where borders collapse, `hidden` takes the neighbours' away.
    let border = style.border_width();
    let has_side = |width: Px, line| width > Px::ZERO || line == BorderStyle::Hidden;
    match id {
        BorderTopWidth | BorderTopStyle | BorderTopColor => has_side(border.top, style.border_top_style()),
        BorderRightWidth | BorderRightStyle | BorderRightColor => has_side(border.right, style.border_right_style()),
        BorderBottomWidth | BorderBottomStyle | BorderBottomColor => {
            has_side(border.bottom, style.border_bottom_style())
        }
        BorderLeftWidth | BorderLeftStyle | BorderLeftColor => has_side(border.left, style.border_left_style()),
        OutlineWidth | OutlineColor | OutlineOffset => is_drawn(style.outline_style()),
        ColumnRuleWidth | ColumnRuleColor => is_drawn(style.column_rule_style()),
        TextEmphasisColor => style.text_emphasis_style().is_some(),
        TextDecorationSkipInk | TextUnderlinePosition => !style.decorations().is_empty(),
        TransformOrigin => style.has_transform(),
        PerspectiveOrigin => style.perspective().is_some(),
        BackgroundColor => true,
        // The text that these make, or the image that they paint, is kept itself.
        Quotes | AccentColor | Appearance | Fill | Stroke | StrokeWidth | ListStyleImage | Isolation | UnicodeBidi => {
            false
        }
        // These are kept as their effect: the font that was found, all transforms, and all lines on the text.
        FontFamily | Transform | Translate | Rotate | Scale => false,
        TextDecorationLine
        | TextDecorationStyle
        | TextDecorationColor
        | TextDecorationThickness
        | TextUnderlineOffset => false,
        _ => id.group() != "generated" && (id.group() != "background" || has_image()),
    }
}

/// The values of `style` that are not initial, of the properties that `is_wanted` picks.
pub fn values(
    style: &ComputedStyle,
    is_wanted: impl Fn(LonghandId) -> bool,
    image_name: &dyn Fn(&UrlValue) -> String,
) -> Vec<(LonghandId, String)> {
    let writer = |property| ValueWriter { property, current_color: style.color(), image_name };
    // Even at their initial values these say something: a line is `medium` wide, and has the text's colour.
    let implied = (BorderTopWidth as usize..=BorderLeftColor as usize).map(|index| LonghandId::ALL[index]);
    let mut own = style.set_properties();
    own.extend(implied.filter(|id| !(BorderTopStyle..=BorderLeftStyle).contains(id)).chain([
        OutlineWidth,
        OutlineColor,
        ColumnRuleWidth,
        ColumnRuleColor,
        TextEmphasisColor,
    ]));
    own.sort_unstable();
    own.dedup();
    let own = own.into_iter().filter(|&id| is_wanted(id) && counts(id, style));
    let mut values: Vec<_> = own.map(|id| (id, style.css(&writer(id)))).collect();
    let mut add = |id, value: &dyn Css| values.extend(is_wanted(id).then(|| (id, value.css(&writer(id)))));
    add(FontFamily, &style::Name::from(style.font().primary().family()));
    if style.has_transform() {
        add(Transform, &style.transforms().cloned().collect::<style::List<_>>());
    }
    if let Some(innermost) = style.decorations().last() {
        let any = |has: fn(DecorationLines) -> bool| style.decorations().iter().any(|decoration| has(decoration.line));
        let lines = DecorationLines {
            underline: any(|line| line.underline),
            overline: any(|line| line.overline),
            line_through: any(|line| line.line_through),
        };
        add(TextDecorationLine, &lines);
        add(TextDecorationStyle, &innermost.style);
        add(TextDecorationColor, &innermost.color);
        add(TextDecorationThickness, &innermost.thickness);
        add(TextUnderlineOffset, &innermost.offset);
    }
    values.retain(|(id, value)| value != initial(*id));
    values.sort();
    values
}
