//! Which rule gave a box its size. With the box's own edges, this is the whole equation of CSS 2.1 §10.3 and §10.6.

use std::sync::Arc;

use super::{Allocation, GridPart};
use crate::geom::{Px, Sides, WritingMode};

#[derive(Clone, Debug, Default)]
pub struct Sizing {
    /// The writing mode that the equations were solved in.
    pub mode: WritingMode,
    pub inline_rule: SizingRule,
    pub block_rule: SizingRule,
    pub inline_clamp: Option<Clamp>,
    pub block_clamp: Option<Clamp>,
    /// Whether the end margin or offset was ignored to make the inline sizes add up.
    pub over_constrained: bool,
    /// What `block-step` adds to its margins, its padding or its content.
    pub stepped: Px,
    /// What `line-snap` adds to the margin before a box that moves as a whole.
    pub snapped: Px,
    pub containing_inline_size: Px,
    /// None if it depends on content.
    pub containing_block_size: Option<Px>,
    /// The used `top`, `right`, `bottom` and `left` of an absolutely positioned box.
    pub insets: Option<Box<Sides<Px>>>,
    /// How a flex item, a grid item or a table row came by its room.
    pub allocation: Option<Arc<Allocation>>,
    /// A grid container's own tracks.
    pub grid: Option<Arc<GridPart>>,
}

impl Sizing {
    pub fn within(mode: WritingMode, containing_inline_size: Px, containing_block_size: Option<Px>) -> Sizing {
        Sizing { mode, containing_inline_size, containing_block_size, ..Sizing::default() }
    }

    /// What decided the box's width.
    pub fn across(&self) -> AxisSizing {
        self.axis(!self.mode.is_vertical())
    }

    /// What decided its height.
    pub fn down(&self) -> AxisSizing {
        self.axis(self.mode.is_vertical())
    }

    fn axis(&self, is_inline: bool) -> AxisSizing {
        if is_inline {
            let rule = self.inline_rule;
            let containing = Some(self.containing_inline_size);
            AxisSizing { is_inline, rule, section: rule.sections().0, clamp: self.inline_clamp, containing }
        } else {
            let rule = self.block_rule;
            let containing = self.containing_block_size;
            AxisSizing { is_inline, rule, section: rule.sections().1, clamp: self.block_clamp, containing }
        }
    }

    pub fn set_rule(&mut self, rule: SizingRule) {
        self.inline_rule = rule;
        self.block_rule = rule;
    }
}

/// One physical axis of a [`Sizing`].
#[derive(Clone, Copy)]
pub struct AxisSizing {
    pub is_inline: bool,
    pub rule: SizingRule,
    pub section: &'static str,
    pub clamp: Option<Clamp>,
    /// The containing block's size. None if it depends on content.
    pub containing: Option<Px>,
}

/// The limit that overrode the tentative size (§10.4, §10.7).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Clamp {
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum SizingRule {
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
    /// A box whose lines run across its parent's.
    Orthogonal,
    Table,
    Flex,
    Grid,
    Page,
}

impl SizingRule {
    /// The sections that state the rule for inline and for block sizes. Bare numbers are those of CSS 2.1.
    fn sections(self) -> (&'static str, &'static str) {
        match self {
            SizingRule::Inline => ("10.3.1", "10.6.1"),
            SizingRule::InlineReplaced => ("10.3.2", "10.6.2"),
            SizingRule::Block => ("10.3.3", "10.6.3"),
            SizingRule::BlockReplaced => ("10.3.4", "10.6.2"),
            SizingRule::FlowRoot => ("10.3.3", "10.6.7"),
            SizingRule::Float => ("10.3.5", "10.6.6"),
            SizingRule::FloatReplaced => ("10.3.6", "10.6.2"),
            SizingRule::Absolute => ("10.3.7", "10.6.4"),
            SizingRule::AbsoluteReplaced => ("10.3.8", "10.6.5"),
            SizingRule::InlineBlock => ("10.3.9", "10.6.6"),
            SizingRule::InlineBlockReplaced => ("10.3.10", "10.6.2"),
            SizingRule::Orthogonal => ("css-writing-modes-4 7.3", "css-writing-modes-4 7.3"),
            SizingRule::Table => ("17.5.2", "17.5.3"),
            SizingRule::Flex => ("css-flexbox-1 9", "css-flexbox-1 9"),
            SizingRule::Grid => ("css-grid-2 12", "css-grid-2 12"),
            SizingRule::Page => ("css-page-3 5.3", "css-page-3 5.3"),
        }
    }
}
