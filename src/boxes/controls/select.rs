//! `<select>`, as a drop-down or as a list box.

use rustc_hash::FxHashSet;

use super::{BLANK, add_padding, fixed, widget};
use crate::boxes::BoxContent;
use crate::boxes::builder::{BoxBuilder, Child, restyled};
use crate::dom::{Dom, Element, NodeId};
use crate::fragment::Source;
use crate::geom::{Px, Size};
use crate::style::{Appearance, BoxSizing, ComputedStyle, Display, LengthPercentage, Overflow, Style};
use crate::text::{TextSetting, set_line};

/// Its display size (HTML §4.10.7).
pub fn rows(select: &Element) -> usize {
    let stated = select.attr("size").and_then(|size| size.trim().parse().ok()).filter(|&size: &u16| size > 0);
    stated.map_or(if select.attr("multiple").is_some() { 4 } else { 1 }, usize::from)
}

fn options(dom: &Dom, select: NodeId) -> impl Iterator<Item = NodeId> {
    dom.descendants(select).filter(|&node| dom.is_html(node, "option"))
}

pub fn label(dom: &Dom, option: NodeId) -> String {
    match dom.attr(option, "label") {
        Some(label) if !label.is_empty() => label.into(),
        _ => dom.text_content(option).split_ascii_whitespace().collect::<Vec<_>>().join(" "),
    }
}

/// The last that is marked, else the first that can be chosen (HTML §4.10.7).
fn chosen(dom: &Dom, select: NodeId) -> Option<NodeId> {
    let is_enabled = |&option: &NodeId| {
        dom.ancestors(option).take_while(|&node| node != select).all(|node| dom.attr(node, "disabled").is_none())
    };
    let marked = options(dom, select).filter(|&option| dom.attr(option, "selected").is_some()).last();
    marked.or_else(|| options(dom, select).find(is_enabled))
}

/// Its options, each with whether it is selected.
pub fn selected_options(dom: &Dom, select: NodeId) -> Vec<(NodeId, bool)> {
    let only = chosen(dom, select);
    let is_multiple = dom.attr(select, "multiple").is_some();
    let is_list = dom.element(select).is_some_and(|select| rows(select) > 1);
    let is_selected = |option: NodeId| match dom.attr(option, "selected") {
        Some(_) => is_multiple || only == Some(option),
        None => !is_list && only == Some(option),
    };
    options(dom, select).map(|option| (option, is_selected(option))).collect()
}

/// The rows of a list box that do not show. It is scrolled to its first chosen option. Paper cannot be scrolled
/// further, so every other chosen one is added.
pub fn out_of_view(dom: &Dom, select: NodeId) -> Vec<NodeId> {
    let all: Vec<_> =
        dom.descendants(select).filter(|&node| dom.is_html(node, "option") || dom.is_html(node, "optgroup")).collect();
    let is_chosen = |&row: &NodeId| dom.attr(row, "selected").is_some();
    let count = dom.element(select).map_or(1, rows);
    let start = all.iter().position(is_chosen).map_or(0, |first| (first + 1).saturating_sub(count));
    let shown = all.iter().skip(start).take(count).copied().chain(all.iter().copied().filter(is_chosen));
    let shown: FxHashSet<_> = shown.flat_map(|row| [Some(row), dom.parent(row)]).flatten().collect();
    all.into_iter().filter(|row| !shown.contains(row)).collect()
}

pub fn make_room_for_rows(style: &mut ComputedStyle, select: &Element) {
    if style.height().is_auto() && style.min_height().is_auto() && !style.writing_mode().is_vertical() {
        let border =
            if style.box_sizing() == BoxSizing::BorderBox { style.border_width().vertical() } else { Px::ZERO };
        // As the default sheet makes an option.
        style.set_min_height(fixed((style.font_size().scale(1.2) + Px::ONE) * rows(select) as i64 + border));
    }
}

impl BoxBuilder<'_> {
    /// Two flex items: the chosen option, in the width of the widest, and the arrow.
    pub(super) fn drop_down(&mut self, source: Source, style: &Style, out: &mut Vec<Child>) {
        let dom = self.sources.dom;
        let has_arrow = style.appearance() != Appearance::None;
        let width =
            |option| set_line(&label(dom, option), style.font(), TextSetting::Horizontal).iter().map(|run| run.1).sum();
        let widest: Px = options(dom, source.node).map(width).max().unwrap_or_default();
        let part = Source { anonymous: true, ..source };
        let plain = ComputedStyle::anonymous(style, Display::Block);
        let own = restyled(&plain, |own| {
            own.set_flex_grow(1.0);
            own.set_overflow_x(Overflow::Clip);
            own.set_min_width(fixed(Px::ZERO));
            if !style.writing_mode().is_vertical() && style.letter_spacing() == Px::ZERO {
                own.set_width(fixed(widest));
            }
            if has_arrow {
                add_padding(own, Size::new(Px::ZERO, Px::ONE));
                let indent = LengthPercentage::Length(Px::whole(4));
                if style.is_rtl() { own.set_padding_right(indent) } else { own.set_padding_left(indent) }
            }
        });
        let text = chosen(dom, source.node).map(|option| label(dom, option)).filter(|text| !text.is_empty());
        out.push(self.text_block(part, own, text.as_deref().unwrap_or(BLANK)));
        if has_arrow {
            let arrow = self.drawn_widget(source.node, style, widget::arrow());
            let style = restyled(&plain, |style| style.set_flex_shrink(0.0));
            out.push(Child::Block(self.push(part, style, BoxContent::Replaced(Box::new(arrow)))));
        }
    }
}
