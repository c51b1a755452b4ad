//! The boxes of a block container in a vertical writing mode.

use super::Content;
use super::builder::{Builder, Child, restyled};
use crate::fragment::Source;
use crate::style::{ComputedStyle, Display, Pair, Style, Transform, WritingMode};
use crate::text::is_justifiable_cjk;

impl Builder<'_> {
    /// Whether this is the outermost box that is set vertically. Warns of what that cannot show.
    pub fn starts_turn(&mut self, source: Source, style: &Style) -> bool {
        if style.writing_mode() == WritingMode::HorizontalTb || self.is_turned {
            return false;
        }
        use Display::*;
        let dom = self.sources.dom;
        let is_page = source.pseudo.is_none() && (source.node == dom.root() || Some(source.node) == dom.body());
        let holds_lines =
            matches!(style.display(), Block | FlowRoot | ListItem | InlineBlock | TableCell | TableCaption);
        let trouble = if is_page {
            Some("a whole document cannot be set vertically, so it is set horizontally")
        } else if !holds_lines {
            Some("`writing-mode` turns only block containers, so this box's parts are arranged horizontally")
        } else if dom.text_content(source.node).chars().any(is_justifiable_cjk) {
            Some("Chinese and Japanese are not set upright in vertical lines, but on their side")
        } else {
            Option::None
        };
        if let Some(message) = trouble {
            self.sources.diagnostics.warn("unsupported-value", dom.location(source.node), message);
        }
        self.is_turned = is_page || holds_lines;
        holds_lines && !is_page
    }

    /// Puts the children into an anonymous block that is turned a quarter.
    pub fn turned(&mut self, source: Source, style: &Style, children: Vec<Child>) -> Content {
        let sine = if style.writing_mode() == WritingMode::SidewaysLr { -1.0 } else { 1.0 };
        let style = restyled(&ComputedStyle::anonymous(style, Display::Block), |style| {
            style.set_rotate(Some(Transform::Matrix([0.0, sine, -sine, 0.0, 0.0, 0.0])));
            style.set_transform_origin(Pair::ZERO);
        });
        let source = Source { anonymous: true, ..source };
        let content = self.block_container(source, &style, children);
        Content::Turned(self.push(source, style, content))
    }
}
