//! One sheet of fixes for many documents. A fix was tried on its own document, and may harm another.

use super::{Faults, Rules, faults_with};
use crate::engine::Engine;
use crate::input::Input;

/// Those of `all` that give a document a fault that it does not have with its `own` fixes alone.
pub fn harmful_fixes(engine: &Engine, input: &Input, rules: &Rules, own: &[String], all: &[String]) -> Vec<String> {
    let (accepted, foreign): (Vec<_>, Vec<_>) = all.iter().partition(|fix| own.contains(fix));
    let try_out = |fixes: &[&String]| {
        let in_order = all.iter().filter(|fix| fixes.contains(fix));
        faults_with(&in_order.map(String::as_str).collect::<Vec<_>>().join("\n"), engine, input, rules)
    };
    if foreign.is_empty() {
        return Vec::new();
    }
    let Some(before) = try_out(&accepted) else { return Vec::new() };
    let mut search = Search { try_out: &try_out, before, accepted, harmful: Vec::new() };
    search.add(&foreign);
    search.harmful
}

struct Search<'a> {
    try_out: &'a dyn Fn(&[&String]) -> Option<Faults>,
    before: Faults,
    accepted: Vec<&'a String>,
    harmful: Vec<String>,
}

impl<'a> Search<'a> {
    /// Most fixes do no harm, so they are tried together, and halved only if they do.
    fn add(&mut self, fixes: &[&'a String]) {
        let together = [&self.accepted, fixes].concat();
        if (self.try_out)(&together).is_some_and(|after| after.is_subset(&self.before)) {
            self.accepted = together;
        } else if let [fix] = fixes {
            self.harmful.push((*fix).clone());
        } else {
            let (first, second) = fixes.split_at(fixes.len() / 2);
            self.add(first);
            self.add(second);
        }
    }
}
