//! The variables that a document uses, as its sheets write them.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::Styles;
use crate::css::declaration::{DeclarationTarget, DeclaredValue};

/// The names in the `var()`s of a value.
pub fn variables_in(value: &str) -> impl Iterator<Item = &str> {
    value.split("var(").skip(1).filter_map(|rest| rest.split([',', ')']).next()).map(str::trim)
}

impl Styles {
    /// For each variable that a matching rule reads, the values that matching rules give it, sorted.
    pub fn variables_in_use(&self) -> BTreeMap<String, Vec<String>> {
        let matched = self.entries.iter().flat_map(|entry| &entry.matched).chain(&self.index.universal);
        let blocks: FxHashSet<u32> = matched.copied().collect();
        let mut read = FxHashSet::default();
        let mut set = Vec::new();
        for applicable in blocks.into_iter().filter_map(|id| self.block(id as usize)) {
            let declarations = applicable.block.declarations.iter();
            for declaration in declarations.filter(|declaration| matches!(declaration.value, DeclaredValue::Unparsed)) {
                let text = &applicable.source[declaration.text.clone()];
                read.extend(variables_in(text));
                if let DeclarationTarget::Custom(name) = &declaration.name {
                    set.push((&**name, text));
                }
            }
        }
        let mut variables: BTreeMap<String, Vec<String>> = read.iter().map(|&name| (name.into(), Vec::new())).collect();
        for (name, text) in set {
            if let Some(values) = variables.get_mut(name) {
                values.push(text.split_whitespace().collect::<Vec<_>>().join(" "));
            }
        }
        for values in variables.values_mut() {
            values.sort();
            values.dedup();
        }
        variables
    }
}
