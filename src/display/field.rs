//! Form controls that a viewer lets its user fill in. Their frames are items of the page, and their values are not.

use super::{DisplayItem, Transform};
use crate::dom::NodeId;
use crate::geom::Rect;
use crate::style::Style;

#[derive(Clone, Debug)]
pub struct Field {
    pub node: NodeId,
    /// For the font, colour and alignment of what is typed.
    pub style: Style,
    pub rect: Rect,
    /// Puts `rect` and the items on the page.
    pub transform: Transform,
    pub look: FieldLook,
}

#[derive(Clone, Debug)]
pub enum FieldLook {
    /// Until its value changes.
    Value(Vec<DisplayItem>),
    Toggle {
        on: Vec<DisplayItem>,
        off: Vec<DisplayItem>,
    },
}
