//! Where the items of a flex or grid container go if nothing breaks it. `taffy` places them, and sees each as a leaf
//! that our own layout measures.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use taffy::{AvailableSpace, LayoutInput, LayoutOutput, NodeId, RequestedAxis, RunMode};

use super::style::{self, Ident, TaffyStyle, number};
use crate::boxes::{BoxId, Content};
use crate::geom::{Px, Rect, Sides};
use crate::layout::Layout;
use crate::layout::frame::{AutoWidth, ContainingBlock, Frame};
use crate::layout::intrinsic::Widths;
use crate::layout::measuring::Measured;

pub struct Plan {
    /// From top to bottom.
    pub items: Vec<PlannedItem>,
    pub height: Px,
    pub baseline: Option<Px>,
}

#[derive(Clone, Copy)]
pub struct PlannedItem {
    pub id: BoxId,
    /// Its place in order-modified document order.
    pub order: usize,
    /// Its border box, in the container's content box.
    pub rect: Rect,
    pub margin: Sides<Px>,
    pub padding: Sides<Px>,
}

/// The plans so far, by their container, its width and height, and what its percentages refer to.
pub type Plans = FxHashMap<(BoxId, Px, [Option<Px>; 2]), Rc<Plan>>;

struct Node {
    id: BoxId,
    style: TaffyStyle,
    cache: taffy::Cache,
    placed: taffy::Layout,
}

/// One container and its items. The container is the last node.
struct Tree<'t, 'a> {
    layout: &'t mut Layout<'a>,
    nodes: Vec<Node>,
    within: ContainingBlock,
}

fn px(length: f32) -> Px {
    Px::new(f64::from(length))
}

fn sides(rect: taffy::Rect<f32>) -> Sides<Px> {
    Sides { top: rect.top, right: rect.right, bottom: rect.bottom, left: rect.left }.map(px)
}

impl<'a> Layout<'a> {
    pub(super) fn plan(&mut self, id: BoxId, items: &[BoxId], frame: &Frame) -> Rc<Plan> {
        let key = (id, frame.width, [frame.height, frame.percent_base]);
        if let Some(plan) = self.plans.get(&key) {
            return plan.clone();
        }
        // A height that an outer container chose need not be definite (CSS Flexbox 1 §9.8).
        let frame = &match (frame.height, frame.percent_base) {
            (Some(height), None) => Frame { height: None, min_height: height, max_height: height, ..frame.clone() },
            _ => frame.clone(),
        };
        let mut tree = self.taffy_tree(id, items, Some(frame.width), frame);
        let output = tree.compute(RunMode::PerformLayout, AvailableSpace::Definite(number(frame.width)), frame.height);
        tree.nodes.pop();
        let planned = tree.nodes.into_iter().enumerate().map(|(order, Node { id, placed, .. })| {
            let rect =
                Rect::new(px(placed.location.x), px(placed.location.y), px(placed.size.width), px(placed.size.height));
            PlannedItem { id, order, rect, margin: sides(placed.margin), padding: sides(placed.padding) }
        });
        let mut items: Vec<_> = planned.collect();
        items.sort_by_key(|item| item.rect.y);
        let plan = Rc::new(Plan { items, height: px(output.size.height), baseline: output.baselines.first.map(px) });
        self.plans.insert(key, plan.clone());
        plan
    }

    pub(super) fn grid_widths(&mut self, id: BoxId, items: &[BoxId], height: Option<Px>) -> Widths {
        let frame = Frame {
            height,
            percent_base: height,
            ..Frame::new(&self.tree[id].style, &ContainingBlock::of_width(Px::ZERO))
        };
        let mut tree = self.taffy_tree(id, items, None, &frame);
        let [min, max] = [AvailableSpace::MinContent, AvailableSpace::MaxContent]
            .map(|room| px(tree.compute(RunMode::ComputeSize, room, height).size.width));
        Widths { min, max: max.max(min) }
    }

    fn taffy_tree<'t>(&'t mut self, id: BoxId, items: &[BoxId], width: Option<Px>, frame: &Frame) -> Tree<'t, 'a> {
        let tree = self.tree;
        let (of, within) = (&tree[id].style, frame.containing_block(&tree[id].style));
        let node = |id, style| Node { id, style, cache: taffy::Cache::new(), placed: taffy::Layout::new() };
        let mut nodes = Vec::with_capacity(items.len() + 1);
        for &item in items.iter().filter(|&&item| tree[item].style.is_in_flow()) {
            nodes.push(node(
                item,
                style::item(&tree[item], &self.edges_and_heights(item, &within), of, (width, frame.height)),
            ));
        }
        nodes.push(node(id, style::container(of, width, frame)));
        Tree { layout: self, nodes, within }
    }

    /// The content width of an item whose `width` is left to its content.
    fn item_width_in(&mut self, id: BoxId, frame: &Frame, room: AvailableSpace) -> Px {
        let room = match room {
            AvailableSpace::Definite(room) => px(room),
            AvailableSpace::MinContent => Px::ZERO,
            AvailableSpace::MaxContent => Px::MAX,
        };
        if !matches!(self.tree[id].content, Content::Replaced(_)) {
            return self.content_widths(id, frame.percent_base).fit(room);
        }
        let mut frame = frame.clone();
        self.resolve_width(id, &mut frame, None, AutoWidth::Fit(room));
        frame.width
    }

    /// The height of an item's content at the frame's width, and its baseline below the top of that content.
    fn item_height(&mut self, id: BoxId, mut frame: Frame) -> (Px, Option<Px>) {
        if let Content::Replaced(replaced) = &self.tree[id].content {
            return (super::super::replaced::height_for(&self.tree[id].style, replaced.intrinsic, frame.width), None);
        }
        (frame.min_height, frame.max_height) = (Px::ZERO, Px::MAX);
        let (Measured { height, baselines }, edges) = (self.measured(id, &frame), frame.edges());
        (height - edges.vertical(), baselines.first.map(|first| first - edges.top))
    }
}

impl Tree<'_, '_> {
    fn compute(&mut self, run_mode: RunMode, width: AvailableSpace, height: Option<Px>) -> LayoutOutput {
        let known_dimensions = taffy::Size { width: width.into_option(), height: height.map(number) };
        let input = LayoutInput {
            run_mode,
            sizing_mode: taffy::SizingMode::InherentSize,
            axis: if run_mode == RunMode::ComputeSize { RequestedAxis::Horizontal } else { RequestedAxis::Both },
            known_dimensions,
            parent_size: known_dimensions,
            available_space: taffy::Size {
                width,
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

    fn leaf(&mut self, node: NodeId, input: LayoutInput) -> LayoutOutput {
        let Node { id, style, .. } = &self.nodes[usize::from(node)];
        let (layout, within) =
            (&mut *self.layout, ContainingBlock { width: input.parent_size.width.map_or(Px::ZERO, px), ..self.within });
        let mut baseline = None;
        let mut output = taffy::compute_leaf_layout(
            input,
            style,
            |_, _| 0.0,
            |known, room| {
                let mut frame = layout.edges_and_heights(*id, &within);
                let edges = frame.edges();
                let height = known
                    .height
                    .or(input.known_dimensions.height)
                    .map(|height| (px(height) - edges.vertical()).non_negative());
                frame.percent_base = frame.height;
                frame.height =
                    height.or(frame.height).filter(|_| matches!(layout.tree[*id].content, Content::Replaced(_)));
                let is_sized = input.sizing_mode == taffy::SizingMode::InherentSize
                    && !style.size.width.is_auto()
                    && room.width.is_definite();
                frame.width = match (known.width.or(input.known_dimensions.width), room.width) {
                    (Some(width), _) => (px(width) - edges.horizontal()).non_negative(),
                    (None, AvailableSpace::Definite(room))
                        if is_sized
                            && layout.tree[*id].style.width().definite(input.parent_size.width.map(px)).is_some() =>
                    {
                        px(room).non_negative()
                    }
                    (None, room) => layout.item_width_in(*id, &frame, room),
                };
                let width = number(frame.width);
                if input.axis == RequestedAxis::Horizontal && input.run_mode == RunMode::ComputeSize {
                    return taffy::Size { width, height: 0.0 };
                }
                let (height, first) = layout.item_height(*id, frame);
                baseline = first.map(|first| number(first + edges.top));
                taffy::Size { width, height: number(height) }
            },
        );
        output.baselines.first = baseline;
        output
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

    fn compute_child_layout(&mut self, node: NodeId, input: LayoutInput) -> LayoutOutput {
        self.node(node).cache.get(&input).unwrap_or_else(|| {
            let output = self.leaf(node, input);
            self.nodes[usize::from(node)].cache.store(&input, output.clone());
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
