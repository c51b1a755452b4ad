//! Where the items of a flex or grid container go if nothing breaks it. `taffy` places them, and sees each as a leaf
//! that our own layout measures.

use std::rc::Rc;

use taffy::{AvailableSpace, CalcHandle, LayoutInput, LayoutOutput, NodeId, RequestedAxis, RunMode};

use super::style::{self, Calcs, Ident, TaffyStyle, is_grid, is_row, number, px};
use crate::boxes::BoxId;
use crate::geom::{LogicalPoint, LogicalRect, LogicalSides, LogicalSize, Px};
use crate::layout::Layout;
use crate::layout::caches::Constraints;
use crate::layout::frame::{ContainingBlock, Frame};
use crate::layout::intrinsic::ContentSizes;
use crate::style::{ComputedStyle, FlexWrap, LengthOrAuto};

/// In px. Items that fill a line exactly stay on it, though their widths are added up in floats.
const ROUNDING: f32 = 0.002;

pub struct Plan {
    /// From top to bottom.
    pub items: Vec<PlannedItem>,
    pub block_size: Px,
    pub baseline: Option<Px>,
}

#[derive(Clone, Copy)]
pub struct PlannedItem {
    pub id: BoxId,
    /// Its place in order-modified document order.
    pub order: usize,
    /// Its border box, in the container's content box.
    pub rect: LogicalRect,
    pub margin: LogicalSides<Px>,
    pub padding: LogicalSides<Px>,
    /// Whether percentages can refer to its height (CSS Flexbox 1 §9.8).
    pub is_definite: bool,
}

struct Node {
    id: BoxId,
    style: TaffyStyle,
    cache: taffy::Cache,
    placed: taffy::Layout,
    is_definite: bool,
}

/// One container and its items. The container is the last node.
struct Tree<'t, 'a> {
    layout: &'t mut Layout<'a>,
    nodes: Vec<Node>,
    of: &'a ComputedStyle,
    within: ContainingBlock,
    calcs: Calcs,
}

fn sides(rect: taffy::Rect<f32>) -> LogicalSides<Px> {
    LogicalSides { block_start: rect.top, line_right: rect.right, block_end: rect.bottom, line_left: rect.left }.map(px)
}

impl<'a> Layout<'a> {
    pub(super) fn plan(&mut self, id: BoxId, items: &[BoxId], frame: &Frame) -> Rc<Plan> {
        let key = (id, Constraints::of(frame));
        if let Some(plan) = self.caches.plans.get(&key) {
            return plan.clone();
        }
        let (boxes, style) = (self.context.tree, &self.context.tree[id].style);
        // A height that an outer container chose need not be definite. Only flex containers can be told so.
        let frame = &match (frame.block_size, frame.percent_base) {
            (Some(block_size), None) if is_grid(style) => {
                Frame { block_size: None, min_block_size: block_size, max_block_size: block_size, ..frame.clone() }
            }
            _ => frame.clone(),
        };
        let mut tree = self.taffy_tree(id, items, Some(frame.inline_size), frame);
        let wraps = !is_grid(style) && is_row(style) && style.flex_wrap() != FlexWrap::Nowrap;
        let room = AvailableSpace::Definite(number(frame.inline_size) + if wraps { ROUNDING } else { 0.0 });
        let output = match frame.block_size {
            None if !is_grid(style) && !is_row(style) => tree.compute_column(room, frame),
            block_size => tree.compute(RunMode::PerformLayout, room, block_size),
        };
        tree.nodes.pop();
        let planned = tree.nodes.into_iter().enumerate().map(|(order, Node { id, placed, is_definite, .. })| {
            let (mut corner, mut margin) =
                (LogicalPoint::new(px(placed.location.x), px(placed.location.y)), sides(placed.margin));
            // CSS Flexbox 1 §8.1: an item that overflows ignores its `auto` margins.
            if matches!(boxes[id].style.logical(frame.mode).margin().block_start, LengthOrAuto::Auto)
                && margin.block_start < Px::ZERO
            {
                corner.block -= std::mem::take(&mut margin.block_start);
            }
            let rect = LogicalRect::at(corner, LogicalSize::new(px(placed.size.width), px(placed.size.height)));
            PlannedItem { id, order, rect, margin, padding: sides(placed.padding), is_definite }
        });
        let mut items: Vec<_> = planned.collect();
        items.sort_by_key(|item| item.rect.block);
        let plan =
            Rc::new(Plan { items, block_size: px(output.size.height), baseline: output.baselines.first.map(px) });
        self.caches.plans.insert(key, plan.clone());
        plan
    }

    pub(super) fn grid_sizes(&mut self, id: BoxId, items: &[BoxId], within: &ContainingBlock) -> ContentSizes {
        let block_size = within.block_size;
        let frame = Frame {
            block_size,
            percent_base: block_size,
            ..Frame::new(&self.context.tree[id].style, &ContainingBlock::indefinite(within.mode))
        };
        let mut tree = self.taffy_tree(id, items, None, &frame);
        let [min, max] = [AvailableSpace::MinContent, AvailableSpace::MaxContent]
            .map(|room| px(tree.compute(RunMode::ComputeSize, room, block_size).size.width));
        ContentSizes { min, max: max.max(min) }
    }

    fn taffy_tree<'t>(
        &'t mut self,
        id: BoxId,
        items: &[BoxId],
        inline_size: Option<Px>,
        frame: &Frame,
    ) -> Tree<'t, 'a> {
        let tree = self.context.tree;
        let (of, within) = (&tree[id].style, frame.containing_block(&tree[id].style));
        let node = |id, style| Node {
            id,
            style,
            cache: taffy::Cache::new(),
            placed: taffy::Layout::new(),
            is_definite: false,
        };
        let (mut nodes, mut calcs) = (Vec::with_capacity(items.len() + 1), Calcs::default());
        for &item in items.iter().filter(|&&item| tree[item].style.is_in_flow()) {
            nodes.push(node(item, self.item_style(item, of, &within, &mut calcs)));
        }
        nodes.push(node(id, style::container(of, inline_size, frame)));
        Tree { layout: self, nodes, of, within, calcs }
    }
}

impl Tree<'_, '_> {
    /// A column of automatic height is as tall as its items before they flex. They flex only if a limit changes that.
    fn compute_column(&mut self, inline_size: AvailableSpace, frame: &Frame) -> LayoutOutput {
        let take = |node: &mut Node| [&mut node.style.flex_grow, &mut node.style.flex_shrink].map(std::mem::take);
        let factors: Vec<_> = self.nodes.iter_mut().map(take).collect();
        let output = self.compute(RunMode::PerformLayout, inline_size, None);
        if ![frame.min_block_size, frame.max_block_size].map(number).contains(&output.size.height) {
            return output;
        }
        for (node, [grow, shrink]) in self.nodes.iter_mut().zip(factors) {
            (node.style.flex_grow, node.style.flex_shrink) = (grow, shrink);
        }
        self.compute(RunMode::PerformLayout, inline_size, Some(px(output.size.height)))
    }

    fn compute(&mut self, run_mode: RunMode, inline_size: AvailableSpace, block_size: Option<Px>) -> LayoutOutput {
        let known_dimensions = taffy::Size { width: inline_size.into_option(), height: block_size.map(number) };
        let input = LayoutInput {
            run_mode,
            sizing_mode: taffy::SizingMode::InherentSize,
            axis: if run_mode == RunMode::ComputeSize { RequestedAxis::Horizontal } else { RequestedAxis::Both },
            known_dimensions,
            known_dimensions_are_definite: taffy::Size { width: true, height: self.within.block_size.is_some() },
            parent_size: known_dimensions,
            available_space: taffy::Size {
                width: inline_size,
                height: known_dimensions.height.map_or(AvailableSpace::MaxContent, AvailableSpace::Definite),
            },
            ..LayoutInput::HIDDEN
        };
        let root = NodeId::from(self.nodes.len() - 1);
        match self.node(root).style.display {
            taffy::Display::Grid => taffy::compute_grid_layout(self, root, input),
            _ => taffy::compute_flexbox_layout(self, root, input),
        }
    }

    fn node(&self, node: NodeId) -> &Node {
        &self.nodes[usize::from(node)]
    }
}

impl taffy::TraversePartialTree for Tree<'_, '_> {
    type ChildIter<'c>
        = std::iter::Map<std::ops::Range<usize>, fn(usize) -> NodeId>
    where
        Self: 'c;

    fn child_ids(&self, parent: NodeId) -> Self::ChildIter<'_> {
        (0..self.child_count(parent)).map(NodeId::from)
    }

    fn child_count(&self, parent: NodeId) -> usize {
        if usize::from(parent) + 1 == self.nodes.len() { self.nodes.len() - 1 } else { 0 }
    }

    fn get_child_id(&self, _: NodeId, index: usize) -> NodeId {
        index.into()
    }
}

impl taffy::LayoutPartialTree for Tree<'_, '_> {
    type CoreContainerStyle<'c>
        = &'c TaffyStyle
    where
        Self: 'c;
    type CustomIdent = Ident;

    fn get_core_container_style(&self, node: NodeId) -> &TaffyStyle {
        &self.node(node).style
    }

    fn set_unrounded_layout(&mut self, node: NodeId, layout: &taffy::Layout) {
        self.nodes[usize::from(node)].placed = *layout;
    }

    fn resolve_calc_value(&self, handle: CalcHandle, base: f32) -> f32 {
        self.calcs.resolve(handle, base)
    }

    fn compute_child_layout(&mut self, node: NodeId, input: LayoutInput) -> LayoutOutput {
        let node = &mut self.nodes[usize::from(node)];
        if input.run_mode == RunMode::PerformLayout {
            node.is_definite = input.known_dimensions.height.is_some() && input.known_dimensions_are_definite.height;
        }
        node.cache.get(&input).unwrap_or_else(|| {
            let output = self.layout.leaf(node.id, (self.of, self.within), &input);
            node.cache.store(&input, output.clone());
            output
        })
    }
}

macro_rules! container_trait {
    ($name:ident: $container:ident, $item:ident, $get_container:ident, $get_item:ident) => {
        impl taffy::$name for Tree<'_, '_> {
            type $container<'c>
                = &'c TaffyStyle
            where
                Self: 'c;
            type $item<'c>
                = &'c TaffyStyle
            where
                Self: 'c;

            fn $get_container(&self, node: NodeId) -> &TaffyStyle {
                &self.node(node).style
            }

            fn $get_item(&self, node: NodeId) -> &TaffyStyle {
                &self.node(node).style
            }
        }
    };
}

container_trait!(LayoutFlexboxContainer: FlexboxContainerStyle, FlexboxItemStyle, get_flexbox_container_style, get_flexbox_child_style);
container_trait!(LayoutGridContainer: GridContainerStyle, GridItemStyle, get_grid_container_style, get_grid_child_style);
