//! Which elements are annotated.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::dom::{Dom, NodeId};
use crate::style::Selection;

pub struct AnnotationScope<'a> {
    dom: &'a Dom,
    /// Only what is within an element that matches.
    only: Option<&'a Selection>,
    /// Only what is within this element, to which the page is cut.
    pub cropped_to: Option<NodeId>,
    known: RefCell<FxHashMap<NodeId, bool>>,
}

impl<'a> AnnotationScope<'a> {
    pub fn new(dom: &'a Dom, only: Option<&'a Selection>, cropped_to: Option<NodeId>) -> AnnotationScope<'a> {
        AnnotationScope { dom, only, cropped_to, known: RefCell::default() }
    }

    pub fn is_everything(&self) -> bool {
        self.only.is_none() && self.cropped_to.is_none()
    }

    pub fn holds(&self, node: NodeId) -> bool {
        if self.is_everything() {
            return true;
        }
        *self.known.borrow_mut().entry(node).or_insert_with(|| {
            let around = || self.dom.ancestors(node);
            self.only.is_none_or(|only| around().any(|outer| only.matches(self.dom, outer)))
                && self.cropped_to.is_none_or(|element| around().any(|outer| outer == element))
        })
    }
}
