//! `perspective` (CSS Transforms 2 §8). It becomes the first step of each child's transform, so that nothing later has
//! to know a box's parent.

use std::sync::Arc;

use crate::dom::NodeId;
use crate::fragment::{BoxFragment, BoxKind, Fragment, Source};
use crate::geom::{Point, Px};
use crate::layout::context::LayoutContext;
use crate::style::{ComputedStyle, Display, Matrix3d, Transform};

/// An eye, from the corner of the fragments' parent.
#[derive(Clone, Copy)]
struct Eye {
    at: Point,
    distance: Px,
    /// The element that has the `perspective`.
    owner: NodeId,
}

pub fn apply(context: &LayoutContext, children: &mut [Fragment]) {
    if context.tree.paged.has_depth {
        look_at(context, children, None);
    }
}

fn look_at(context: &LayoutContext, children: &mut [Fragment], eye: Option<Eye>) {
    for child in children {
        let eye = eye.map(|eye| Eye { at: eye.at - child.origin(), ..eye });
        match child {
            Fragment::Text(_) => {}
            Fragment::Line(line) => look_at(context, &mut line.children, eye),
            Fragment::Box(fragment) if fragment.source.anonymous => look_at(context, &mut fragment.children, eye),
            Fragment::Box(fragment) => {
                if let Some(eye) = eye
                    && fragment.style.has_transform()
                    && parent(context, fragment.source) == Some(eye.owner)
                {
                    add_step(fragment, eye);
                }
                if fragment.tapers() {
                    let message = "a box that is tilted in perspective is drawn with its sides parallel".into();
                    context.page.warn(context.sources, "unsupported-value", fragment.source.node, message);
                }
                let at = fragment.point_at(fragment.style.perspective_origin());
                let distance = if fragment.kind == BoxKind::Inline { None } else { fragment.style.perspective() };
                let own = distance.map(|distance| Eye { at, distance, owner: fragment.source.node });
                look_at(context, &mut fragment.children, own);
            }
        }
    }
}

/// The nearest element around it that has a box. For a block inside an inline, that is not its fragment's parent.
fn parent(context: &LayoutContext, source: Source) -> Option<NodeId> {
    let has_box =
        |&node: &NodeId| context.sources.styles.get(node).is_some_and(|style| style.display() != Display::Contents);
    context.sources.dom.ancestors(source.node).skip(usize::from(source.pseudo.is_none())).find(has_box)
}

fn add_step(fragment: &mut BoxFragment, eye: Eye) {
    let from_origin = eye.at - fragment.point_at(fragment.style.transform_origin());
    let (x, y) = (from_origin.x.to_f64(), from_origin.y.to_f64());
    let step = Matrix3d::translation(x, y, 0.0)
        * Matrix3d::perspective(eye.distance.to_f64())
        * Matrix3d::translation(-x, -y, 0.0);
    let mut style = ComputedStyle::clone(&fragment.style);
    style.set_transform(
        [Transform::Space(Arc::new(step))].into_iter().chain(fragment.style.transforms().cloned()).collect(),
    );
    style.set_translate(None);
    style.set_rotate(None);
    style.set_scale(None);
    fragment.style = style.into();
}
