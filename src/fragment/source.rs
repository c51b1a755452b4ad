//! What generated a box or a piece of text.

use crate::dom::{Dom, NodeId};
use crate::style::Pseudo;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    /// The element. For an anonymous box, the nearest one around it.
    pub node: NodeId,
    pub pseudo: Option<Pseudo>,
    pub anonymous: bool,
}

impl Source {
    /// An element's own box.
    pub fn of(node: NodeId) -> Source {
        Source { node, pseudo: None, anonymous: false }
    }

    /// A selector for it, as in `p#intro` or `p.note::before`.
    pub fn selector(self, dom: &Dom) -> String {
        self.spell(dom, true)
    }

    /// A selector for it and all elements like it.
    pub fn class_selector(self, dom: &Dom) -> String {
        self.spell(dom, false)
    }

    fn spell(self, dom: &Dom, with_id: bool) -> String {
        let Some(element) = dom.element(self.node) else { return "*".into() };
        let id = element.id().filter(|id| with_id && !id.is_empty());
        let mut parts = vec![("", element.name())];
        match id {
            Some(id) => parts.push(("#", id)),
            None => parts.extend(element.classes().map(|class| (".", class))),
        }
        let mut selector = String::new();
        for (sign, name) in parts {
            selector += sign;
            let _ = cssparser::serialize_identifier(name, &mut selector);
        }
        selector.extend(self.pseudo.into_iter().flat_map(|pseudo| ["::", pseudo.name()]));
        selector
    }
}
