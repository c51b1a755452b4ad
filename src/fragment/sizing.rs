//! Which rule gave a box its size. With the box's own edges, this is the whole equation of CSS 2.1 §10.3 and §10.6.

use crate::geom::{Px, Sides, WritingMode};

#[derive(Clone, Debug, Default)]
pub struct Sizing {
    /// The writing mode that the equations were solved in.
    pub mode: WritingMode,
    pub inline_rule: Rule,
    pub block_rule: Rule,
    pub inline_clamp: Option<Clamp>,
    pub block_clamp: Option<Clamp>,
    /// Whether the end margin or offset was ignored to make the inline sizes add up.
    pub over_constrained: bool,
    pub containing_inline_size: Px,
    /// None if it depends on content.
    pub containing_block_size: Option<Px>,
    /// The used `top`, `right`, `bottom` and `left` of an absolutely positioned box.
    pub insets: Option<Box<Sides<Px>>>,
}

impl Sizing {
    pub fn within(mode: WritingMode, containing_inline_size: Px, containing_block_size: Option<Px>) -> Sizing {
        Sizing { mode, containing_inline_size, containing_block_size, ..Sizing::default() }
    }

    pub fn set_rule(&mut self, rule: Rule) {
        self.inline_rule = rule;
        self.block_rule = rule;
    }
}

/// The limit that overrode the tentative size (§10.4, §10.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clamp {
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Rule {
    Inline,
    InlineReplaced,
    #[default]
    Block,
    BlockReplaced,
    /// The automatic height of a block formatting context's root.
    FlowRoot,
    Float,
    FloatReplaced,
    Absolute,
    AbsoluteReplaced,
    InlineBlock,
    InlineBlockReplaced,
    Table,
    Flex,
    Grid,
    Page,
}

impl Rule {
    /// The sections that state the rule for widths and for heights. Bare numbers are those of CSS 2.1.
    pub fn sections(self) -> (&'static str, &'static str) {
        match self {
            Rule::Inline => ("10.3.1", "10.6.1"),
            Rule::InlineReplaced => ("10.3.2", "10.6.2"),
            Rule::Block => ("10.3.3", "10.6.3"),
            Rule::BlockReplaced => ("10.3.4", "10.6.2"),
            Rule::FlowRoot => ("10.3.3", "10.6.7"),
            Rule::Float => ("10.3.5", "10.6.6"),
            Rule::FloatReplaced => ("10.3.6", "10.6.2"),
            Rule::Absolute => ("10.3.7", "10.6.4"),
            Rule::AbsoluteReplaced => ("10.3.8", "10.6.5"),
            Rule::InlineBlock => ("10.3.9", "10.6.6"),
            Rule::InlineBlockReplaced => ("10.3.10", "10.6.2"),
            Rule::Table => ("17.5.2", "17.5.3"),
            Rule::Flex => ("css-flexbox-1 9", "css-flexbox-1 9"),
            Rule::Grid => ("css-grid-2 12", "css-grid-2 12"),
            Rule::Page => ("css-page-3 5.3", "css-page-3 5.3"),
        }
    }
}
