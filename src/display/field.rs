//! Form controls that a viewer lets its user fill in. Their frames are items of the page, and their values are not.

use super::{Item, Transform};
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
    pub look: Look,
}

#[derive(Clone, Debug)]
pub enum Look {
    /// Until its value changes.
    Value(Vec<Item>),
    Toggle {
        on: Vec<Item>,
        off: Vec<Item>,
    },
}
