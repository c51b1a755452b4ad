//! Form controls (HTML §15.5), with the look that Chromium gives them.

mod select;
mod widget;

pub use select::{label as option_label, selected_options};
pub use widget::toggle_image;

use super::builder::{BoxBuilder, Child, restyled};
use super::{BoxText, InlineItem};
use crate::dom::{Element, NodeId};
use crate::fragment::Source;
use crate::geom::{Px, Size};
use crate::style::{
    Appearance, BorderStyle, BoxSizing, Color, ColorValue, ComputedStyle, Display, LengthPercentage, Pair, Pseudo,
    SizeValue, Style,
};

/// Gives an empty field a line and a baseline.
const BLANK: &str = "\u{a0}";
/// The default sheet's colours.
const BORDER: [u8; 3] = [0x76; 3];
const BACKGROUNDS: [[u8; 3]; 2] = [[0xff; 3], [0xef; 3]];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Control {
    /// One line of text, with room for so many characters unless `size` says otherwise.
    Field(u32),
    Password,
    TextArea,
    Button,
    /// An `<input>` that is a button, with its label for when it has no `value`.
    InputButton(&'static str),
    Image,
    File,
    Color,
    Checkbox,
    Radio,
    Range,
    Progress,
    Meter,
    DropDown,
    ListBox,
}

impl Control {
    pub fn of(element: &Element) -> Option<Control> {
        if !element.in_html_namespace() {
            return None;
        }
        Some(match element.name() {
            "input" => match &*element.attr("type").unwrap_or_default().to_ascii_lowercase() {
                "password" => Control::Password,
                "submit" => Control::InputButton("Submit"),
                "reset" => Control::InputButton("Reset"),
                "button" => Control::InputButton(BLANK),
                "image" => Control::Image,
                "file" => Control::File,
                "color" => Control::Color,
                "checkbox" => Control::Checkbox,
                "radio" => Control::Radio,
                "range" => Control::Range,
                "date" | "week" | "month" => Control::Field(13),
                "time" => Control::Field(10),
                _ => Control::Field(20),
            },
            "textarea" => Control::TextArea,
            "button" => Control::Button,
            "progress" => Control::Progress,
            "meter" => Control::Meter,
            "select" if select::rows(element) > 1 => Control::ListBox,
            "select" => Control::DropDown,
            _ => return None,
        })
    }

    pub fn is_toggle(self) -> bool {
        matches!(self, Control::Checkbox | Control::Radio)
    }

    /// Whether PDF has a field of its kind.
    pub fn is_fillable(self) -> bool {
        use Control::{DropDown, Field, ListBox, Password, TextArea};
        self.is_toggle() || matches!(self, Field(_) | Password | TextArea | DropDown | ListBox)
    }

    /// The style of its box. While `appearance` is not `none`, that is not quite what the cascade says (CSS UI 4 §7.2).
    pub fn used_style(self, style: &Style, element: &Element) -> Style {
        restyled(style, |style| {
            let is_inline = style.display().is_inline_level();
            match self {
                Control::DropDown => style.set_display(if is_inline { Display::InlineFlex } else { Display::Flex }),
                _ if style.display() == Display::Inline => style.set_display(Display::InlineBlock),
                _ => {}
            }
            match self {
                Control::Color => add_padding(style, Size::new(Px::whole(2), Px::whole(4))),
                Control::ListBox => select::make_room_for_rows(style, element),
                _ => {}
            }
            match self {
                _ if style.appearance() == Appearance::None => {}
                Control::Checkbox | Control::Radio => remove_decorations(style),
                Control::DropDown if has_default_frame(style) => {
                    style.set_background_color(ColorValue::Color(Color::WHITE));
                    smooth_frame(style);
                }
                _ if has_default_frame(style) => smooth_frame(style),
                _ => {}
            }
        })
    }
}

/// A control whose border or background an author has changed is drawn as CSS says.
fn has_default_frame(style: &ComputedStyle) -> bool {
    let rgb = |Color { r, g, b, .. }| [r, g, b];
    let (colors, widths) = (style.border_color(), style.border_width());
    [colors.top, colors.right, colors.bottom, colors.left].map(rgb) == [BORDER; 4]
        && widths.top > Px::ZERO
        && [widths.right, widths.bottom, widths.left] == [widths.top; 3]
        && style.border_radii().iter().all(|radius| **radius == Pair::ZERO)
        && BACKGROUNDS.contains(&rgb(style.background_color()))
        && style.background_layers().next().is_none()
}

/// A thin, rounded border in the room of the default one.
fn smooth_frame(style: &mut ComputedStyle) {
    let is_bevelled = matches!(style.border_top_style(), BorderStyle::Inset | BorderStyle::Outset);
    let width = if is_bevelled { style.border_width().top / 2 } else { style.border_width().top };
    let spare = style.border_width().top - width;
    add_padding(style, Size::new(spare, spare));
    set_border(style, width, width * 2);
}

fn remove_decorations(style: &mut ComputedStyle) {
    set_border(style, Px::ZERO, Px::ZERO);
    style.set_background_color(ColorValue::Color(Color::TRANSPARENT));
    style.set_background_image([None].into());
    for set in PADDINGS {
        set(style, LengthPercentage::ZERO);
    }
}

const PADDINGS: [fn(&mut ComputedStyle, LengthPercentage); 4] = [
    ComputedStyle::set_padding_top,
    ComputedStyle::set_padding_right,
    ComputedStyle::set_padding_bottom,
    ComputedStyle::set_padding_left,
];

fn add_padding(style: &mut ComputedStyle, by: Size) {
    let own =
        [style.padding_top(), style.padding_right(), style.padding_bottom(), style.padding_left()].map(Clone::clone);
    for ((set, own), more) in PADDINGS.into_iter().zip(own).zip([by.height, by.width].into_iter().cycle()) {
        if let LengthPercentage::Length(own) = own {
            set(style, LengthPercentage::Length(own + more));
        }
    }
}

fn set_border(style: &mut ComputedStyle, width: Px, radius: Px) {
    use ComputedStyle as S;
    for set in
        [S::set_border_top_width, S::set_border_right_width, S::set_border_bottom_width, S::set_border_left_width]
    {
        set(style, width);
    }
    for set in
        [S::set_border_top_style, S::set_border_right_style, S::set_border_bottom_style, S::set_border_left_style]
    {
        set(style, BorderStyle::Solid);
    }
    for set in [
        S::set_border_top_left_radius,
        S::set_border_top_right_radius,
        S::set_border_bottom_right_radius,
        S::set_border_bottom_left_radius,
    ] {
        set(style, Pair { x: LengthPercentage::Length(radius), y: LengthPercentage::Length(radius) });
    }
}

fn fixed(length: Px) -> SizeValue {
    SizeValue::Length(LengthPercentage::Length(length))
}

fn text_child(text: &str) -> Child {
    Child::Inline(InlineItem::Text(BoxText::Generated(text.into())))
}

/// The width that Chromium gives so many characters: that of average ones, but for one of the widest.
fn columns_width(style: &ComputedStyle, columns: u32) -> Px {
    let font = style.font().primary();
    let face = font.face();
    let zero = font.metrics().zero_advance;
    let Some(average) = face.average_advance() else { return zero * i64::from(columns) };
    let ink = face.tables().global_bounding_box();
    let [average, widest] = [average.into(), f64::from(ink.x_max) - f64::from(ink.x_min)]
        .map(|units| Px::new(units * font.scale()).round());
    average * i64::from(columns - 1) + widest.max(average)
}

/// The value or the placeholder that a text field shows.
struct FieldText<'t> {
    source: Source,
    style: Style,
    text: &'t str,
}

impl BoxBuilder<'_> {
    pub fn control(&self, source: Source) -> Option<(Control, &Element)> {
        let element = self.element_of(source)?;
        Some((Control::of(element)?, element))
    }

    /// Adds what a control shows in place of its children. False if it shows those.
    pub fn control_content(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) -> bool {
        let dom = self.sources.dom;
        let node = source.node;
        let Some((control, element)) = dom.element(node).and_then(|element| Some((Control::of(element)?, element)))
        else {
            return false;
        };
        let value = element.attr("value").filter(|value| !value.is_empty());
        match control {
            Control::Button => return false,
            Control::ListBox => {
                self.unlisted.extend(select::out_of_view(dom, node));
                return false;
            }
            Control::TextArea if dom.children(node).next().is_some() => return false,
            Control::TextArea => {
                out.extend(self.placeholder(node).map(|own| self.text_block(own.source, own.style, own.text)))
            }
            Control::Field(columns) => out.push(self.field(source, style, value, columns)),
            Control::Password => {
                let bullets = value.map(|value| "•".repeat(value.chars().count()));
                out.push(self.field(source, style, bullets.as_deref(), 20));
            }
            Control::InputButton(label) => out.push(text_child(value.unwrap_or(label))),
            Control::Image => out.push(text_child(element.attr("alt").or(value).unwrap_or("Submit"))),
            Control::File => self.file_chooser(node, element, out),
            Control::DropDown => self.drop_down(source, style, out),
            Control::Color
            | Control::Checkbox
            | Control::Radio
            | Control::Range
            | Control::Progress
            | Control::Meter => {}
        }
        true
    }

    fn text_block(&mut self, source: Source, style: Style, text: &str) -> Child {
        let content = self.block_container(source, &style, vec![text_child(text)]);
        let id = self.push(source, style, content);
        self.classify(id)
    }

    /// It is one line high, and asks for the width of its columns. Once the control has a width, it takes that.
    fn field(&mut self, source: Source, style: &Style, value: Option<&str>, columns: u32) -> Child {
        let dom = self.sources.dom;
        let placeholder = if value.is_none() { self.placeholder(source.node) } else { None };
        let FieldText { source: inner_source, style: inner, text } = placeholder.unwrap_or_else(|| FieldText {
            source: Source { anonymous: true, ..source },
            style: ComputedStyle::anonymous(style, Display::Block),
            text: value.unwrap_or(BLANK),
        });
        let stated = dom.attr(source.node, "size").and_then(|size| size.trim().parse().ok()).filter(|&size| size > 0);
        let width = fixed(columns_width(style, stated.unwrap_or(columns)));
        let whole = SizeValue::Length(LengthPercentage::Percentage(1.0));
        let inner = restyled(&inner, |inner| match style.writing_mode().is_vertical() {
            true if style.height().is_auto() => inner.set_height(width),
            false if style.width().is_auto() => {
                inner.set_width(width);
                inner.set_min_width(whole.clone());
                inner.set_max_width(whole);
            }
            _ => {}
        });
        self.text_block(inner_source, inner, &text.replace(['\n', '\r'], ""))
    }

    fn file_chooser(&mut self, node: NodeId, element: &Element, out: &mut Vec<Child>) {
        let pseudo = Pseudo::FileSelectorButton;
        if let Some(style) = self.sources.styles.pseudo(node, pseudo).filter(|style| style.display() != Display::None) {
            let label = if element.attr("multiple").is_some() { "Choose Files" } else { "Choose File" };
            let source = Source { node, pseudo: Some(pseudo), anonymous: false };
            out.push(self.text_block(source, Control::Button.used_style(style, element), label));
        }
        out.push(text_child("No file chosen"));
    }
}

impl<'a> BoxBuilder<'a> {
    fn placeholder(&self, node: NodeId) -> Option<FieldText<'a>> {
        let text = self.sources.dom.attr(node, "placeholder").filter(|text| !text.is_empty())?;
        let style =
            self.sources.styles.pseudo(node, Pseudo::Placeholder).filter(|style| style.display() != Display::None)?;
        let style = restyled(style, |style| {
            style.set_display(Display::Block);
            style.set_box_sizing(BoxSizing::BorderBox);
        });
        Some(FieldText { source: Source { node, pseudo: Some(Pseudo::Placeholder), anonymous: false }, style, text })
    }
}
