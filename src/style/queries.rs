//! Questions that layout asks of computed values.

use super::ComputedStyle;
use crate::css::values::*;
use crate::geom::{FlowDirection, Px};
use crate::text::TextSetting;

impl ComputedStyle {
    /// How its glyphs stand in their line.
    pub fn setting(&self) -> TextSetting {
        match self.text_orientation() {
            _ if !self.has_central_baseline() => TextSetting::Horizontal,
            TextOrientation::Upright => TextSetting::Upright,
            _ => TextSetting::Mixed,
        }
    }

    pub fn is_floating(&self) -> bool {
        (Float::Left..=Float::Outside).contains(&self.float()) && !self.leaves_static_position()
    }

    /// Whether it is a page float, a footnote or a sidenote.
    pub fn is_inserted(&self) -> bool {
        self.float() >= Float::Top
    }

    /// Whether it is absolutely positioned, a running element or inserted, so that only a mark stays in the flow.
    pub fn leaves_static_position(&self) -> bool {
        !matches!(self.position(), Position::Static | Position::Relative | Position::Sticky) || self.is_inserted()
    }

    /// What `margin-inside` and `margin-outside` say of the left and the right margin.
    pub fn spread_margins(&self, on_left_page: bool) -> [Option<&LengthPercentage>; 2] {
        let (inside, outside) = (self.margin_inside().as_ref(), self.margin_outside().as_ref());
        if on_left_page { [outside, inside] } else { [inside, outside] }
    }

    pub fn is_in_flow(&self) -> bool {
        self.float() == Float::None && !self.leaves_static_position()
    }

    /// Upright text always runs down its line (CSS Writing Modes 4 §5.1).
    pub fn is_rtl(&self) -> bool {
        self.direction() == Direction::Rtl && !self.is_upright()
    }

    /// Whether its writing mode is vertical for text too, and not only a horizontal one turned sideways.
    pub fn is_set_vertically(&self) -> bool {
        matches!(self.writing_mode(), WritingMode::VerticalRl | WritingMode::VerticalLr)
    }

    pub fn is_upright(&self) -> bool {
        self.text_orientation() == TextOrientation::Upright && self.has_central_baseline()
    }

    /// The side of the line that emphasis marks go on.
    pub fn emphasis_side(&self) -> LineSide {
        let position = self.text_emphasis_position();
        match position.vertical {
            _ if !self.is_set_vertically() => position.horizontal,
            VerticalSide::Right => LineSide::Over,
            VerticalSide::Left => LineSide::Under,
        }
    }

    pub fn flow_direction(&self) -> FlowDirection {
        FlowDirection { mode: self.writing_mode(), rtl: self.is_rtl() }
    }

    /// Whether the central baseline is the dominant one, and not the alphabetic (CSS Writing Modes 4 §4.2).
    pub fn has_central_baseline(&self) -> bool {
        self.is_set_vertically() && self.text_orientation() != TextOrientation::Sideways
    }

    pub fn wraps(&self) -> bool {
        self.text_wrap_mode() == TextWrapMode::Wrap
    }

    pub fn is_scroll_container(&self) -> bool {
        !matches!(self.overflow_y(), Overflow::Visible | Overflow::Clip)
    }

    /// Whether it is the containing block of all that is positioned in it, fixed boxes included.
    pub fn contains_fixed(&self) -> bool {
        let is_transformed =
            self.has_transform() || self.perspective().is_some() || self.will_change() == WillChange::Transform;
        (is_transformed || self.contains_layout_or_paint()) && self.display() != Display::Inline
    }

    /// Either kind makes a box a formatting context's root, a stacking context, and the containing block of all that is
    /// positioned in it (CSS Containment 2 §3.2, §3.5).
    pub fn contains_layout_or_paint(&self) -> bool {
        self.contain().layout || self.contain().paint
    }

    /// Whether its width is found as if it were empty (CSS Containment 2 §3.1).
    pub fn contains_width(&self) -> bool {
        self.contain().size || self.contain().inline_size && !self.writing_mode().is_vertical()
    }

    pub fn contains_height(&self) -> bool {
        self.contain().size || self.contain().inline_size && self.writing_mode().is_vertical()
    }

    /// Whether it spans all columns, if it is in the flow of a multi-column container.
    pub fn spans_columns(&self) -> bool {
        self.column_span() == ColumnSpan::All && self.is_in_flow()
    }

    pub fn is_multi_column(&self) -> bool {
        self.column_count().is_some() || self.column_width().is_some()
    }

    /// The `line-height` as a length, or None for `normal`.
    pub fn fixed_line_height(&self) -> Option<Px> {
        match self.line_height() {
            LineHeight::Normal => None,
            LineHeight::Number(factor) => Some(self.font_size().scale(factor)),
            LineHeight::Length(length) => Some(length),
        }
    }

    /// Whether it has a marker, and counts in its list.
    pub fn is_list_item(&self) -> bool {
        self.display() == Display::ListItem || self.is_inline_list_item
    }

    /// The style of a marker that no rule can select: that of a pseudo-element's list item.
    pub fn marker(item: &super::Style) -> super::Style {
        let mut style = item.inherit();
        style.set_white_space_collapse(WhiteSpaceCollapse::Preserve);
        style.set_text_transform(TextTransform::NONE);
        style.set_unicode_bidi(UnicodeBidi::Isolate);
        style.into()
    }

    /// Makes a marker's box a single line, as wide as its text (CSS Lists 3 §3.5).
    pub fn set_outside_marker(&mut self, is_bullet: bool) {
        if is_bullet {
            // A bullet is narrow, and one space would leave it huddled against the text.
            self.set_word_spacing(self.font_size() / 3);
        }
        self.set_display(Display::InlineBlock);
        self.set_text_align(TextAlign::Start);
        self.set_text_align_last(TextAlignLast::Auto);
        self.set_white_space_collapse(WhiteSpaceCollapse::Preserve);
        self.set_text_wrap_mode(TextWrapMode::Nowrap);
        self.set_text_indent(TextIndent { length: LengthPercentage::ZERO, hanging: false, each_line: false });
    }

    /// The same style, for marks that no ancestor's underline runs through.
    pub fn undecorated(self) -> ComputedStyle {
        ComputedStyle { decorations: List::default(), ..self }
    }

    /// The style of text in an Emacs face, within this box.
    pub fn for_face(&self, font: crate::font::FontChain, decoration: Option<Decoration>) -> ComputedStyle {
        let mut style = self.inherit();
        style.set_font_size(font.size().into());
        style.font = font;
        style.decorations = decoration.into_iter().collect();
        style
    }

    /// The same style with its font at another size.
    pub fn with_font_size(&self, size: Px, fonts: &crate::font::DocumentFonts) -> ComputedStyle {
        let mut style = self.clone();
        style.font = fonts.resolve(&crate::font::FontRequest { size, ..self.font.request().clone() });
        style
    }
}

impl BreakBetween {
    pub fn forces_page(self) -> bool {
        self == BreakBetween::Page || self.wants_left_page(false).is_some()
    }

    /// Whether the next page has to be a left one, or a right one. `leftward` is the page progression.
    pub fn wants_left_page(self, leftward: bool) -> Option<bool> {
        match self {
            BreakBetween::Left => Some(true),
            BreakBetween::Right => Some(false),
            BreakBetween::Recto => Some(leftward),
            BreakBetween::Verso => Some(!leftward),
            _ => None,
        }
    }

    pub fn avoids(self, in_column: bool) -> bool {
        self == BreakBetween::Avoid
            || self == if in_column { BreakBetween::AvoidColumn } else { BreakBetween::AvoidPage }
    }

    /// Of two values at one break, the one that counts (CSS Break 3 §3.1.1). Between equals it is `other`.
    pub fn or_stronger(self, other: BreakBetween) -> BreakBetween {
        let rank = |value: BreakBetween| match value {
            BreakBetween::Auto => 0,
            BreakBetween::Avoid | BreakBetween::AvoidPage | BreakBetween::AvoidColumn => 1,
            BreakBetween::Column => 2,
            BreakBetween::Page => 3,
            _ => 4,
        };
        if rank(self) > rank(other) { self } else { other }
    }
}

impl BreakInside {
    pub fn avoids(self, in_column: bool) -> bool {
        self == BreakInside::Avoid || self == if in_column { BreakInside::AvoidColumn } else { BreakInside::AvoidPage }
    }
}
