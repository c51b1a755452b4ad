//! Computed values that depend on other properties, or on the kind of box.

use super::compute::Owner;
use super::computed::ComputedStyle;
use crate::css::LonghandId;
use crate::css::values::*;
use crate::geom::Sides;

/// Whether a property may be set on a pseudo-element (CSS Pseudo 4 §2, CSS Lists 3 §3.1.1).
pub fn applies(id: LonghandId, pseudo: Option<Pseudo>) -> bool {
    use LonghandId::*;
    let is_decoration = (TextDecorationLine..=TextDecorationThickness).contains(&id);
    let is_for_line = || {
        let sets_block = matches!(
            id,
            Direction | WritingMode | TextAlign | TextIndent | WhiteSpaceCollapse | TextWrapMode | Visibility
        );
        id.is_inherited() && !sets_block || id.group() == "background" || is_decoration || id == Opacity
    };
    match pseudo {
        Some(Pseudo::FirstLine) => is_for_line(),
        Some(Pseudo::FirstLetter) => {
            is_for_line()
                || matches!(id.group(), "spacing" | "border")
                || matches!(id, Float | VerticalAlign | InitialLetter | BoxShadow)
        }
        Some(Pseudo::Marker) => {
            id.is_inherited() && id != WritingMode || matches!(id, Content | UnicodeBidi) || is_decoration
        }
        _ => true,
    }
}

pub fn adjust(style: &mut ComputedStyle, owner: Owner) {
    adjust_display(style, owner);
    // CSS Overflow 3 §3.1: a box scrolls in both directions or in neither.
    let scrolling = |overflow| match overflow {
        Overflow::Visible => Overflow::Auto,
        Overflow::Clip => Overflow::Hidden,
        other => other,
    };
    let (x, y) = (style.overflow_x(), style.overflow_y());
    if (scrolling(x) == x) != (scrolling(y) == y) {
        style.set_overflow_x(scrolling(x));
        style.set_overflow_y(scrolling(y));
    }
    // CSS Conditional 5 §5.1.
    if style.is_size_container() {
        let size = style.contain().size || style.container_type() == ContainerType::Size;
        style.set_contain(Containment { size, inline_size: !size, style: true, ..style.contain() });
    }
    // CSS Containment 2 §3.5.
    if style.contain().paint && !style.is_scroll_container() {
        style.set_overflow_x(Overflow::Clip);
        style.set_overflow_y(Overflow::Clip);
    }
    if style.backface_visibility() == BackfaceVisibility::Hidden && shows_its_back(style) {
        style.set_opacity(0.0);
    }
    lighten_default_rule(style);
    inherit_legacy_alignment(style, owner);
    propagate_decorations(style);
}

/// Browsers shade the default border of `<hr>` from a pale grey, and not from its `color`. HTML §15.3.11 gives that border
/// in plain CSS, so any box with the same declarations must look the same.
fn lighten_default_rule(style: &mut ComputedStyle) {
    const GRAY: Color = Color::rgb(128, 128, 128);
    const PALE: ColorValue = ColorValue::Color(Color::rgb(238, 238, 238));
    if style.border_style() == Sides::all(BorderStyle::Inset)
        && style.border_color() == Sides::all(GRAY)
        && style.color() == GRAY
    {
        style.set_border_top_color(PALE);
        style.set_border_right_color(PALE);
        style.set_border_bottom_color(PALE);
        style.set_border_left_color(PALE);
    }
}

/// CSS Transforms 2 §10. A mirror image in the plane is still the front.
fn shows_its_back(style: &ComputedStyle) -> bool {
    style.transforms().fold(Matrix3d::IDENTITY, |matrix, step| matrix * step.in_space(Default::default())).0[2][2] < 0.0
}

fn inherit_legacy_alignment(style: &mut ComputedStyle, owner: Owner) {
    // CSS Align 3 §7.1.
    let inherited = owner.parent.justify_items();
    if style.justify_items() == Alignment::LEGACY
        && inherited != Alignment::LEGACY
        && inherited.qualifier == Some(AlignQualifier::Legacy)
    {
        style.set_justify_items(inherited);
    }
    // HTML §15.2: `<center>` and `align` place a table, and leave the text in it alone.
    if matches!(style.display(), Display::Table | Display::InlineTable) && style.text_align() >= TextAlign::LegacyLeft {
        style.set_text_align(TextAlign::Start);
    }
}

/// CSS 2.1 §9.7 and CSS Display 3 §2.7.
fn adjust_display(style: &mut ComputedStyle, owner: Owner) {
    let mathml = owner.element.filter(|element| element.in_mathml_namespace() && owner.pseudo.is_none());
    let specified = match style.display() {
        // MathML Core §4.1.
        Display::InlineMath if mathml.is_none() => Display::Inline,
        Display::BlockMath if mathml.is_none() => Display::Block,
        // CSS Overflow 4 §5.1.1: `-webkit-box` with a line clamp is a block container.
        display @ (Display::Flex | Display::InlineFlex)
            if style.line_clamp().is_some() && style.flex_direction() == FlexDirection::Column =>
        {
            if display == Display::Flex { Display::FlowRoot } else { Display::InlineBlock }
        }
        display => {
            if style.line_clamp().is_some_and(|clamp| clamp.is_legacy) {
                style.set_line_clamp(None);
            }
            display
        }
    };
    let is_child = matches!(owner.pseudo, None | Some(Pseudo::Before | Pseudo::After));
    let is_item = owner.parent.holds_items && is_child;
    if style.float() != Float::None {
        adjust_float(style, owner, is_child, is_item);
    }
    let is_absolute = style.leaves_static_position();
    let is_replaced = || {
        owner.pseudo.is_none()
            && owner.element.is_some_and(|element| matches!(element.name(), "img" | "br" | "input" | "object"))
    };
    let display = match specified {
        Display::Contents if owner.is_root => Display::Block,
        Display::Contents if is_replaced() => Display::None,
        _ if owner.is_root || is_item || is_absolute || style.float() != Float::None => specified.blockified(),
        // CSS Writing Modes 4 §3.2.
        Display::Inline if style.writing_mode() != owner.parent.writing_mode() => Display::InlineBlock,
        _ => specified,
    };
    style.is_inline_list_item = matches!(display, Display::InlineListItem | Display::InlineBlockListItem);
    let display = match display {
        Display::InlineListItem => Display::Inline,
        Display::InlineBlockListItem => Display::InlineBlock,
        _ => display,
    };
    if display != style.display() {
        style.set_display(display);
    }
    style.was_inline = specified.is_inline_level() && !is_item;
    let holds_math =
        mathml.is_some_and(|own| !own.is_math_token() && (display.is_math() || display == Display::TableCell));
    style.holds_items = display.is_flex_or_grid() || holds_math || display == Display::Contents && is_item;
}

fn adjust_float(style: &mut ComputedStyle, owner: Owner, is_child: bool, is_item: bool) {
    let (float, reference) = match style.float() {
        Float::PageTop => (Float::Top, FloatReference::Page),
        Float::PageBottom => (Float::Bottom, FloatReference::Page),
        Float::PageSnap => (Float::Snap, FloatReference::Page),
        Float::PageTopBottom => (Float::TopBottom, FloatReference::Page),
        Float::ColumnFootnote => (Float::Footnote, FloatReference::Column),
        float => (float, style.float_reference()),
    };
    let is_positioned = style.position().is_absolute_or_fixed() || matches!(style.position(), Position::Running(_));
    let can_leave = is_child && !owner.is_root && owner.element.is_some() && style.display() != Display::Contents;
    let is_note = float == Float::Footnote || float.is_sidenote();
    if is_positioned || (is_item && !is_note) || (style.is_inserted() && !can_leave) {
        style.set_float(Float::None);
    } else if float != style.float() {
        style.set_float(float);
        style.set_float_reference(reference);
    }
}

/// CSS 2.1 §16.3.1: decorations reach neither boxes out of flow nor the inside of atomic inlines.
fn propagate_decorations(style: &mut ComputedStyle) {
    use Display::*;
    let is_apart = style.float() != Float::None
        || style.leaves_static_position()
        || matches!(style.display(), InlineBlock | InlineTable | InlineFlex | InlineGrid | InlineMath);
    let line = style.text_decoration_line();
    let font_size = style.font_size();
    let own = (line != DecorationLines::default()).then(|| Decoration {
        line,
        style: style.text_decoration_style(),
        color: style.text_decoration_color(),
        thickness: style.text_decoration_thickness().resolve(font_size),
        offset: style.text_underline_offset().resolve(font_size),
        position: style.text_underline_position(),
        font_size,
    });
    if own.is_some() || is_apart && !style.decorations.is_empty() {
        let inherited = if is_apart { &[] } else { &style.decorations[..] };
        style.decorations = inherited.iter().copied().chain(own).collect();
    }
}
