//! Where in the source each painted thing stands. Floats and positioned boxes are painted out of that order.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::display::TextPart;
use crate::dom::{Dom, NodeId};

/// Text that is painted out of order is looked for in so many text nodes, and so many bytes into each.
const NODES_AHEAD: usize = 8;
const BYTES_AHEAD: usize = 1000;

/// Rises through the source. Each node has one where it starts and one where it ends.
pub type ReadingPosition = u32;

/// What has not been painted of a text node.
struct Unread {
    position: ReadingPosition,
    letters: String,
    from: usize,
}

pub struct ReadingOrder {
    extents: Vec<[ReadingPosition; 2]>,
    parents: Vec<Option<NodeId>>,
    /// Of the elements that have both text and other elements.
    mixed: FxHashMap<NodeId, VecDeque<Unread>>,
    last: Option<(NodeId, ReadingPosition)>,
}

/// What stays of text when it is collapsed, hyphenated and transformed.
fn letters(text: &str) -> String {
    let is_seen =
        |c: &char| !c.is_whitespace() && !matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}');
    text.chars().filter(is_seen).flat_map(char::to_uppercase).collect()
}

impl ReadingOrder {
    pub fn new(dom: &Dom) -> ReadingOrder {
        let count = dom.node_count();
        let mut order = ReadingOrder {
            extents: vec![[0; 2]; count],
            parents: vec![None; count],
            mixed: FxHashMap::default(),
            last: None,
        };
        order.number(dom, dom.root(), 0);
        order
    }

    /// Gives the position after it.
    fn number(&mut self, dom: &Dom, node: NodeId, start: ReadingPosition) -> ReadingPosition {
        let is_mixed = dom.children(node).any(|child| dom.element(child).is_some());
        let mut next = start + 1;
        for child in dom.children(node) {
            self.parents[child.index()] = Some(node);
            if is_mixed && let Some(letters) = dom.text(child).map(letters).filter(|own| !own.is_empty()) {
                self.mixed.entry(node).or_default().push_back(Unread { position: next, letters, from: 0 });
            }
            next = self.number(dom, child, next);
        }
        self.extents[node.index()] = [start, next];
        next + 1
    }

    pub fn start(&self, node: NodeId) -> ReadingPosition {
        self.extents[node.index()][0]
    }

    /// Of the next thing that is painted for an element: some `text`, or with none the element as a whole.
    pub fn next(&mut self, owner: NodeId, text: Option<(&str, TextPart)>) -> ReadingPosition {
        let [start, end] = self.extents[owner.index()];
        let position = match text {
            None | Some((_, TextPart::Before)) => start,
            Some((_, TextPart::After)) => end,
            Some((text, TextPart::Own)) if text.trim().is_empty() => self.after_last(owner).unwrap_or(start),
            Some((text, TextPart::Own)) => {
                self.mixed.get_mut(&owner).and_then(|nodes| read(nodes, &letters(text))).unwrap_or(start)
            }
        };
        self.last = Some((owner, position));
        position
    }

    /// A space alone stands after what was painted before it.
    fn after_last(&self, owner: NodeId) -> Option<ReadingPosition> {
        let (last, position) = self.last?;
        if last == owner {
            return Some(position);
        }
        let mut ancestors = std::iter::successors(Some(last), |node| self.parents[node.index()]);
        ancestors.find(|node| self.parents[node.index()] == Some(owner)).map(|child| self.extents[child.index()][1])
    }
}

/// Strikes `painted` from the text node that has it, and gives that node's position.
fn read(nodes: &mut VecDeque<Unread>, painted: &str) -> Option<ReadingPosition> {
    let find = |node: &Unread, ahead: usize| {
        let rest = &node.letters[node.from..];
        rest[..rest.floor_char_boundary(painted.len() + ahead)].find(painted)
    };
    let search =
        |ahead| nodes.iter().take(NODES_AHEAD).enumerate().find_map(|(index, node)| Some((index, find(node, ahead)?)));
    let (index, offset) = search(0).or_else(|| search(BYTES_AHEAD)).unwrap_or((0, 0));
    let is_last = nodes.len() == 1;
    let node = nodes.get_mut(index)?;
    match offset {
        0 => node.from = node.letters.ceil_char_boundary(node.from + painted.len()),
        _ => node.letters.replace_range(node.from + offset..node.from + offset + painted.len(), ""),
    }
    let position = node.position;
    if node.from == node.letters.len() && !is_last {
        nodes.remove(index);
    }
    Some(position)
}
