//! Which physical property a flow-relative one stands for (CSS Logical Properties 1 §4).
//!
//! A flow-relative property is parsed as the physical one that it is in horizontal, left-to-right text.

use super::{Longhand, LonghandId};
use crate::geom::{FlowDirection, Sides};

/// For each side in horizontal, left-to-right text, clockwise from the top: the side that it is in this flow.
fn sides(flow: FlowDirection) -> [usize; 4] {
    let sides = flow.mode.logical_sides(Sides { top: 0, right: 1, bottom: 2, left: 3 });
    [sides.block_start, sides.inline_end(flow.rtl), sides.block_end, sides.inline_start(flow.rtl)]
}

/// The same for corners, clockwise from the top left one. Each lies before the side of its own number.
fn corners(flow: FlowDirection) -> [usize; 4] {
    let sides = sides(flow);
    std::array::from_fn(|corner| {
        let (before, after) = (sides[(corner + 3) % 4], sides[corner]);
        if (before + 1) % 4 == after { after } else { before }
    })
}

fn axes(flow: FlowDirection) -> [usize; 2] {
    if flow.mode.is_vertical() { [1, 0] } else { [0, 1] }
}

macro_rules! property_groups {
    ($($order:ident: $($id:ident)+;)+) => {
        impl LonghandId {
            pub fn in_flow(self, flow: FlowDirection) -> LonghandId {
                $(
                    let group = [$(LonghandId::$id),+];
                    if let Some(index) = group.iter().position(|&id| id == self) {
                        return group[$order(flow)[index]];
                    }
                )+
                self
            }
        }

        impl Longhand {
            pub fn in_flow(self, flow: FlowDirection) -> Longhand {
                let target = self.id().in_flow(flow);
                match self {
                    $($(Longhand::$id(value))|+ => {
                        $(if target == LonghandId::$id {
                            return Longhand::$id(value);
                        })+
                        unreachable!("a property stays in its group")
                    })+
                    other => other,
                }
            }
        }
    };
}

property_groups! {
    sides: MarginTop MarginRight MarginBottom MarginLeft;
    sides: PaddingTop PaddingRight PaddingBottom PaddingLeft;
    sides: Top Right Bottom Left;
    sides: BorderTopWidth BorderRightWidth BorderBottomWidth BorderLeftWidth;
    sides: BorderTopStyle BorderRightStyle BorderBottomStyle BorderLeftStyle;
    sides: BorderTopColor BorderRightColor BorderBottomColor BorderLeftColor;
    corners: BorderTopLeftRadius BorderTopRightRadius BorderBottomRightRadius BorderBottomLeftRadius;
    axes: Width Height;
    axes: MinWidth MinHeight;
    axes: MaxWidth MaxHeight;
    axes: ContainIntrinsicWidth ContainIntrinsicHeight;
    axes: OverflowX OverflowY;
}
