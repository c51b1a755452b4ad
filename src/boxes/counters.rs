//! The counters in scope during the walk (CSS 2.1 §12.4).

use std::sync::Arc;

use super::FOOTNOTE;
use crate::dom::NodeId;

pub const LIST_ITEM: &str = "list-item";

#[derive(Clone, Debug)]
struct Counter {
    name: Arc<str>,
    value: i32,
    /// The list that made it, if it is `list-item`.
    list: Option<NodeId>,
    reversed: bool,
}

/// Outermost first.
#[derive(Clone, Debug, Default)]
pub struct Counters {
    stack: Vec<Counter>,
    /// Where the counters made by the current element's siblings start.
    siblings: usize,
    /// Style containment keeps those before this index from being changed (CSS Containment 2 §3.3).
    contained_from: usize,
}

/// What [`Counters::leave`] goes back to.
pub struct CounterScope {
    siblings: usize,
    contained_from: usize,
}

impl Counters {
    /// Starts the children of an element.
    pub fn enter(&mut self) -> CounterScope {
        CounterScope {
            siblings: std::mem::replace(&mut self.siblings, self.stack.len()),
            contained_from: self.contained_from,
        }
    }

    /// Keeps the children that have just been entered from changing the counters around them.
    pub fn contain(&mut self) {
        self.contained_from = self.siblings;
    }

    pub fn leave(&mut self, scope: CounterScope) {
        self.stack.truncate(self.siblings);
        self.siblings = scope.siblings;
        self.contained_from = scope.contained_from;
    }

    /// A list's numbering ends with it, so a list directly inside another leaves the outer one's alone.
    pub fn leave_list(&mut self, node: NodeId) {
        if let Some(index) = self.stack[self.siblings..].iter().position(|counter| counter.list == Some(node)) {
            self.stack.remove(self.siblings + index);
        }
    }

    pub fn snapshot_if(&self, wanted: bool) -> Option<Counters> {
        wanted.then(|| self.clone())
    }

    pub fn reset(&mut self, name: &Arc<str>, value: i32) {
        self.create(Counter { name: name.clone(), value, list: None, reversed: false });
    }

    pub fn start_list(&mut self, list: NodeId, value: i32, reversed: bool) {
        self.create(Counter { name: LIST_ITEM.into(), value, list: Some(list), reversed });
    }

    fn create(&mut self, counter: Counter) {
        match self.stack[self.siblings..].iter_mut().find(|sibling| sibling.name == counter.name) {
            Some(sibling) => *sibling = counter,
            None => self.stack.push(counter),
        }
    }

    /// The innermost counter of this name. One is made if there is none. Footnotes are numbered for the page, which
    /// no box contains.
    fn innermost(&mut self, name: &str) -> &mut Counter {
        let found = self.stack.iter().rposition(|counter| &*counter.name == name);
        let index = found.filter(|&index| index >= self.contained_from || name == FOOTNOTE).unwrap_or_else(|| {
            self.stack.push(Counter { name: name.into(), value: 0, list: None, reversed: false });
            self.stack.len() - 1
        });
        &mut self.stack[index]
    }

    pub fn increment(&mut self, name: &str, by: i32) {
        let counter = self.innermost(name);
        counter.value = counter.value.saturating_add(by);
    }

    pub fn next_list_item(&mut self) {
        let step = if self.innermost(LIST_ITEM).reversed { -1 } else { 1 };
        self.increment(LIST_ITEM, step);
    }

    pub fn set(&mut self, name: &str, value: i32) {
        self.innermost(name).value = value;
    }

    /// The values of this name, outermost first.
    pub fn values(&self, name: &str) -> impl Iterator<Item = i32> {
        self.stack.iter().filter(move |counter| &*counter.name == name).map(|counter| counter.value)
    }

    pub fn value(&self, name: &str) -> i32 {
        self.values(name).last().unwrap_or(0)
    }
}
