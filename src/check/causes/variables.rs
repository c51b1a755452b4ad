//! Changes that come from outside their declarations: from a variable, or from the size of the page.

use std::collections::VecDeque;

use super::{Cause, CauseFindings, place};
use crate::css::declaration::excerpt;
use crate::fragment::Source;
use crate::style::{Declared, variables_in};

/// Of one declaration, with those that they read in turn.
const MOST_FOLLOWED: usize = 32;

fn value_of(declared: &Declared) -> &str {
    declared.text.split_once(": ").map_or("", |(_, value)| value)
}

/// Whether a value has a length in `vw`, `svh` or the like.
fn has_viewport_unit(value: &str) -> bool {
    value.split(|c: char| !c.is_ascii_alphanumeric()).any(|word| {
        let unit = word.trim_start_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
        unit.len() < word.len()
            && ["vw", "vh", "vi", "vb", "vmin", "vmax"].contains(&unit.strip_prefix(['s', 'l', 'd']).unwrap_or(&unit))
    })
}

impl CauseFindings<'_> {
    /// The variables that a declaration reads, nearest first, each with its own declaration if it has one.
    fn variables_read(&self, declared: &Declared, source: Source) -> Vec<(String, Option<Declared>)> {
        let mut read: Vec<(String, Option<Declared>)> = Vec::new();
        let mut readers = VecDeque::from([declared.clone()]);
        while let Some(reader) = readers.pop_front() {
            // A variable is looked up from the element whose declaration reads it.
            let from = if reader.node == source.node { source } else { Source::of(reader.node) };
            for name in variables_in(&reader.text) {
                if read.len() < MOST_FOLLOWED && read.iter().all(|(known, _)| known != name) {
                    let set = self.declared(Some(from), name);
                    readers.extend(set.clone());
                    read.push((name.into(), set));
                }
            }
        }
        read
    }

    /// The variable that has changed the value of `declared`, if one has.
    pub(super) fn changed_variable(&self, declared: &Declared, source: Source) -> Option<Cause> {
        let old = self.gauge.old;
        let new = self.gauge.new;
        let read = self.variables_read(declared, source);
        if old.is_format_1 {
            // It has no variables, so the one at the end of the chain is the likeliest.
            let (name, set) = read.iter().rev().find_map(|(name, set)| Some((name, set.as_ref()?)))?;
            let what = format!("`{name}`: now {}", excerpt(value_of(set)));
            return Some(Cause { place: Some(place(&set.location)), ..Cause::plain(what) });
        }
        read.iter().find_map(|(name, set)| {
            let (before, after) = (old.variables.get(name)?, new.variables.get(name)?);
            let gone = before.iter().find(|value| !after.contains(value));
            let is_known = |set: &Declared| before.iter().any(|value| value == value_of(set));
            if before == after || gone.is_none() && set.as_ref().is_none_or(is_known) {
                return None;
            }
            let is = set.as_ref().map_or_else(|| "not set".into(), |set| excerpt(value_of(set)));
            let only = if let [only] = &before[..] { Some(only) } else { None };
            let was = match gone.or(only) {
                Some(value) => format!(", was {}", excerpt(value)),
                None => ", newly set".into(),
            };
            let place = set.as_ref().map(|set| place(&set.location));
            let in_rows = Some(format!("`{name}`: its value has changed"));
            Some(Cause { place, in_rows, ..Cause::plain(format!("`{name}`: {is}{was}")) })
        })
    }

    /// Whether the page has changed, and `declared` depends on its size.
    pub(super) fn follows_the_page(&self, declared: &Declared, source: Source) -> bool {
        let in_variables = || {
            let read = self.variables_read(declared, source);
            read.iter().filter_map(|(_, set)| set.as_ref()).any(|set| has_viewport_unit(value_of(set)))
        };
        self.has_new_page_area && (has_viewport_unit(value_of(declared)) || in_variables())
    }
}
