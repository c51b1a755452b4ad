//! Reading a page's fragments for what they assign and what refers to them.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::context::{PageValue, PageValueKey, References};
use crate::boxes::{Assignment, BoxId};
use crate::dom::NodeId;
use crate::fragment::{BoxKind, Extra, Fragment};
use crate::geom::Point;
use crate::layout::Layout;
use crate::style::Position;

/// What the pages so far have shown.
#[derive(Default)]
pub struct PageSurvey {
    pub references: References,
    started: FxHashSet<NodeId>,
}

enum Event {
    Starts(NodeId),
    Runs(BoxId),
}

impl PageSurvey {
    /// Notes the elements that start among `children`: they may renumber the page, set its strings and be targets.
    pub fn read(&mut self, layout: &mut Layout, children: &[Fragment]) {
        let tree = layout.context.tree;
        let paged = &layout.context.tree.paged;
        if !paged.has_positioned && paged.assignments.is_empty() && paged.targets.is_empty() {
            return;
        }
        let mut events = Vec::new();
        let mut at_start = true;
        let mut visit = |fragment: &Fragment, _| match fragment {
            Fragment::Box(fragment) => {
                let node = fragment.source.node;
                let mut matters = |node| {
                    (paged.assignments.contains_key(&node) || paged.targets.contains(&node))
                        && self.started.insert(node)
                };
                match fragment.extra {
                    // It starts where it is inserted.
                    Extra::StaticPosition(_) if fragment.style.is_inserted() => {}
                    Extra::StaticPosition(id) if matches!(fragment.style.position(), Position::Running(_)) => {
                        events.push((Event::Runs(BoxId(id)), at_start));
                        for node in layout.context.sources.dom.descendants(node) {
                            if matters(node) {
                                events.push((Event::Starts(node), at_start));
                            }
                        }
                    }
                    _ if matters(node) => events.push((Event::Starts(node), at_start)),
                    _ => {}
                }
                at_start &= fragment.kind != BoxKind::Replaced;
            }
            Fragment::Text(_) => at_start = false,
            Fragment::Line(_) => {}
        };
        children.iter().for_each(|child| child.walk(Point::ZERO, &mut visit));

        let mut resets = events
            .iter()
            .filter_map(|(event, _)| if let Event::Starts(node) = event { paged.page_resets.get(node) } else { None });
        layout.context.page.number = resets.next_back().copied().unwrap_or(layout.context.page.number);
        for (event, at_start) in events {
            match event {
                Event::Runs(id) => {
                    let Position::Running(name) = tree[id].style.position() else { continue };
                    Rc::make_mut(&mut layout.context.page.named).assign(
                        PageValueKey::Element(name.clone()),
                        PageValue::Element(id),
                        at_start,
                    );
                }
                Event::Starts(node) => self.start(layout, node, at_start),
            }
        }
    }

    fn start(&mut self, layout: &mut Layout, node: NodeId, at_start: bool) {
        let paged = &layout.context.tree.paged;
        if paged.targets.contains(&node) {
            self.references.targets.insert(node, layout.context.page.number);
        }
        for (name, assignment) in paged.assignments.get(&node).into_iter().flatten() {
            let (key, value) = match assignment {
                Assignment::String(items) => {
                    (PageValueKey::String(name.clone()), PageValue::String(layout.context.assigned_text(items)))
                }
                Assignment::Counter(value) => (PageValueKey::Counter(name.clone()), PageValue::Counter(*value)),
            };
            Rc::make_mut(&mut layout.context.page.named).assign(key, value, at_start);
        }
    }
}
