//! Whether a font's rules look across a space, from one word to the next. Most fonts' do not, and only those can be
//! shaped word by word.

use ttf_parser::GlyphId;
use ttf_parser::gpos::PositioningSubtable;
use ttf_parser::gsub::SubstitutionSubtable;
use ttf_parser::opentype_layout::{ChainedContextLookup, ContextLookup, Coverage, LayoutTable};

use super::pairs::{active_lookups, lookups};
use crate::font::{Face, OpenTypeTag};

/// Other scripts than Latin have features of their own, so for them every lookup counts.
pub fn looks_across_spaces(face: &Face, features: &[(OpenTypeTag, u32)], is_latin: bool) -> bool {
    let (tables, Some(space)) = (face.tables().tables(), face.glyph(' ')) else { return false };
    let active = |table: Option<LayoutTable>| match table {
        Some(table) if is_latin => active_lookups(table, features),
        Some(table) => (0..table.lookups.len()).collect(),
        None => Vec::new(),
    };
    let substitutes = |subtable| match subtable {
        SubstitutionSubtable::Ligature(table) => {
            let mut ligatures = table.ligature_sets.into_iter().flatten();
            ligatures.any(|ligature| {
                has_inner([false].into_iter().chain(ligature.components.into_iter().map(|glyph| glyph == space)))
            })
        }
        SubstitutionSubtable::Context(lookup) => context(lookup, space),
        SubstitutionSubtable::ChainContext(lookup) => chained_context(lookup, space),
        SubstitutionSubtable::ReverseChainSingle(table) => {
            covers_inner(table.backtrack_coverages, table.coverage, table.lookahead_coverages, space)
        }
        _ => false,
    };
    let positions = |subtable| match subtable {
        PositioningSubtable::Context(lookup) => context(lookup, space),
        PositioningSubtable::ChainContext(lookup) => chained_context(lookup, space),
        _ => false,
    };
    tables.morx.is_some()
        || lookups(tables.gsub, &active(tables.gsub)).flat_map(|lookup| lookup.subtables.into_iter()).any(substitutes)
        || lookups(tables.gpos, &active(tables.gpos)).flat_map(|lookup| lookup.subtables.into_iter()).any(positions)
}

/// Whether a rule can match a space that has glyphs on both sides, given where it can match one.
fn has_inner(matches_space: impl Iterator<Item = bool>) -> bool {
    let mut rest = matches_space.skip(1);
    rest.any(|is_space| is_space) && rest.next().is_some()
}

/// The backtrack sequence runs away from the first glyph.
fn rule_has_inner(backtrack: impl Iterator<Item = bool>, first: bool, rest: impl Iterator<Item = bool>) -> bool {
    has_inner(backtrack.collect::<Vec<_>>().into_iter().rev().chain([first]).chain(rest))
}

fn covers_inner<'a>(
    backtrack: impl IntoIterator<Item = Coverage<'a>>,
    first: Coverage,
    rest: impl IntoIterator<Item = Coverage<'a>>,
    space: GlyphId,
) -> bool {
    let covers = |coverage: Coverage| coverage.contains(space);
    rule_has_inner(backtrack.into_iter().map(covers), covers(first), rest.into_iter().map(covers))
}

fn context(lookup: ContextLookup, space: GlyphId) -> bool {
    let (sets, wanted) = match lookup {
        ContextLookup::Format1 { sets, .. } => (sets, space.0),
        ContextLookup::Format2 { sets, classes, .. } => (sets, classes.get(space)),
        ContextLookup::Format3 { coverage, coverages, .. } => return covers_inner([], coverage, coverages, space),
    };
    let mut rules = (0..sets.len()).filter_map(|index| sets.get(index)).flatten();
    rules.any(|rule| has_inner([false].into_iter().chain(rule.input.into_iter().map(|value| value == wanted))))
}

fn chained_context(lookup: ChainedContextLookup, space: GlyphId) -> bool {
    let (sets, [before, within, after]) = match lookup {
        ChainedContextLookup::Format1 { sets, .. } => (sets, [space.0; 3]),
        ChainedContextLookup::Format2 { sets, backtrack_classes, input_classes, lookahead_classes, .. } => {
            (sets, [backtrack_classes, input_classes, lookahead_classes].map(|classes| classes.get(space)))
        }
        ChainedContextLookup::Format3 {
            coverage, backtrack_coverages, input_coverages, lookahead_coverages, ..
        } => {
            return covers_inner(
                backtrack_coverages,
                coverage,
                input_coverages.into_iter().chain(lookahead_coverages),
                space,
            );
        }
    };
    let may_be_first = lookup.coverage().contains(space);
    (0..sets.len()).filter_map(|index| sets.get(index)).flatten().any(|rule| {
        let input = rule.input.into_iter().map(|value| value == within);
        let rest = input.chain(rule.lookahead.into_iter().map(|value| value == after));
        rule_has_inner(rule.backtrack.into_iter().map(|value| value == before), may_be_first, rest)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::tests::{request, resolve};

    #[test]
    fn a_space_at_the_end_of_a_rule_joins_no_words() {
        assert!(!has_inner([true, false, true].into_iter()) && has_inner([false, true, false].into_iter()));
        assert!(rule_has_inner([true, false].into_iter(), false, [].into_iter()));
        assert!(!rule_has_inner([false, true].into_iter(), false, [].into_iter()));
    }

    #[test]
    fn the_built_in_fonts_are_shaped_word_by_word() {
        for family in ["Times", "Arial", "Courier"] {
            assert!(!looks_across_spaces(resolve(Vec::new(), &request(&[family])).primary().face(), &[], true));
        }
    }
}
