//! A parsed style sheet. It depends on its text alone, so that documents can share it.

use std::ops::Range;
use std::sync::Arc;

use super::at_rules::{CounterStyleRule, FeatureValues, FontFace, PageRule, Registration};
use super::container::ContainerQuery;
use super::declaration::{DeclarationBlock, Problem};
use super::selector::SelectorList;
use super::values::Name;
use crate::diagnostic::SourceFile;
use crate::dom::SourcePosition;

pub struct StyleSheet {
    pub source: Arc<SourceFile>,
    /// In the order of the source. The first is the sheet itself.
    pub groups: Vec<RuleGroup>,
    pub style_rules: Vec<StyleRule>,
    /// Each with the index of its group.
    pub at_rules: Vec<(usize, AtRule)>,
}

/// What `@media`, `@container`, `@scope`, `@layer` or `@import` encloses.
#[derive(Default)]
pub struct RuleGroup {
    pub parent: usize,
    pub media: Option<String>,
    /// One of them has to hold.
    pub container: Option<Vec<ContainerQuery>>,
    pub scope: Option<ScopeRule>,
    /// The layer's dotted name, which is empty for an anonymous one.
    pub layer: Option<Vec<Name>>,
    pub import: Option<(String, SourcePosition)>,
}

/// CSS Cascade 6 §2.5.
pub struct ScopeRule {
    /// Without them the root is the parent of the sheet's element.
    pub roots: Option<SelectorList>,
    pub limits: Option<SelectorList>,
}

impl StyleSheet {
    /// A group and those around it, from the innermost.
    pub fn enclosing(&self, group: usize) -> impl Iterator<Item = &RuleGroup> {
        std::iter::successors(Some(group), |&group| (group > 0).then(|| self.groups[group].parent))
            .map(|group| &self.groups[group])
    }
}

pub struct StyleRule {
    pub group: usize,
    pub selectors: SelectorList,
    /// Where the selectors stand in the source.
    pub prelude: Range<usize>,
    pub block: DeclarationBlock,
}

pub enum AtRule {
    FontFace(Box<FontFace>),
    FeatureValues(FeatureValues),
    Page(PageRule),
    CounterStyle(Name, Arc<CounterStyleRule>),
    Property(Name, Registration),
    /// A rule or descriptor that was dropped.
    Dropped(Problem),
}
