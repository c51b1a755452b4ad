//! The cascade proper: which declaration wins each property (CSS Cascade 5 §6).

use rustc_hash::FxHashMap;

use super::sheets::{CascadeOrigin, SheetPlace};
use super::variables::Specified;
use crate::css::declaration::{Declaration, DeclarationBlock, DeclarationTarget, DeclaredValue};
use crate::css::values::{Name, WideKeyword};
use crate::css::{LonghandId, Property};
use crate::geom::FlowDirection;

/// A block of declarations that applies.
#[derive(Clone, Copy)]
pub struct Applicable<'a> {
    pub block: &'a DeclarationBlock,
    /// The text that it was read from.
    pub source: &'a str,
    pub selector: Option<&'a str>,
    pub place: &'a SheetPlace,
    pub layer: u32,
    pub specificity: u32,
    /// How many generations above the element the root of its `@scope` is.
    pub proximity: Option<u32>,
}

impl Applicable<'_> {
    /// At equal specificity the nearer scope wins, and any scope over none (CSS Cascade 6 §2.1).
    fn weight(&self) -> u64 {
        u64::from(self.specificity) << 32 | u64::from(self.proximity.map_or(0, |distance| !distance))
    }
}

#[derive(Clone, Copy)]
pub struct Ranked<'a> {
    pub declaration: &'a Declaration,
    pub from: &'a Applicable<'a>,
}

impl<'a> Ranked<'a> {
    pub fn text(&self) -> &'a str {
        &self.from.source[self.declaration.text.clone()]
    }

    pub fn property(&self) -> Option<&'static Property> {
        match self.declaration.name {
            DeclarationTarget::Property(property) => Some(property),
            DeclarationTarget::Custom(_) => None,
        }
    }

    /// The flow that its longhands have to be mapped to, if they do.
    pub fn mapping(&self, flow: FlowDirection) -> Option<FlowDirection> {
        (flow != FlowDirection::default() && self.property().is_some_and(|property| property.is_logical))
            .then_some(flow)
    }

    /// The longhands that it sets.
    pub fn longhands(&self, flow: FlowDirection) -> impl Iterator<Item = LonghandId> + use<> {
        let mapping = self.mapping(flow);
        let written = self.property().into_iter().flat_map(|property| &property.longhands);
        written.map(move |&id| mapping.map_or(id, |flow| id.in_flow(flow)))
    }

    /// Whether it is a `revert` or `revert-layer` that rolls back past `other`.
    fn rolls_back(&self, other: &Ranked) -> bool {
        let (own, other) = (self.from, other.from);
        // Presentational hints count as the author's here.
        let same_origin = own.place.origin.min(CascadeOrigin::Hint) == other.place.origin.min(CascadeOrigin::Hint);
        match self.declaration.value {
            DeclaredValue::Wide(WideKeyword::Revert) => same_origin,
            _ => {
                own.place.origin == other.place.origin
                    && own.layer == other.layer
                    && own.place.is_attribute == other.place.is_attribute
            }
        }
    }

    fn reverts(&self) -> bool {
        matches!(self.declaration.value, DeclaredValue::Wide(WideKeyword::Revert | WideKeyword::RevertLayer))
    }
}

/// Declarations from the strongest to the weakest.
pub struct Cascade<'a>(pub Vec<Ranked<'a>>);

impl<'a> Cascade<'a> {
    /// `blocks` are in their order of appearance.
    pub fn new(blocks: &'a [Applicable<'a>]) -> Cascade<'a> {
        let mut order: Vec<&Applicable> = blocks.iter().collect();
        let pick = |order: &[&'a Applicable<'a>], important: bool, out: &mut Vec<Ranked<'a>>| {
            for &from in order.iter().rev() {
                let declarations =
                    from.block.declarations.iter().rev().filter(|declaration| declaration.is_important == important);
                out.extend(declarations.map(|declaration| Ranked { declaration, from }));
            }
        };
        let mut ranked = Vec::with_capacity(blocks.iter().map(|applicable| applicable.block.declarations.len()).sum());
        // Importance turns origins and layers round.
        order.sort_by_key(|block| {
            (std::cmp::Reverse(block.place.origin), block.place.is_attribute, !block.layer, block.weight())
        });
        pick(&order, true, &mut ranked);
        order.sort_by_key(|block| (block.place.origin, block.place.is_attribute, block.layer, block.weight()));
        pick(&order, false, &mut ranked);
        Cascade(ranked)
    }

    /// For each longhand, the index of the declaration that wins it.
    pub fn winners(&self, flow: FlowDirection) -> Winners {
        let mut winners = Winners([NONE; LonghandId::COUNT]);
        for (index, ranked) in self.0.iter().enumerate() {
            for id in ranked.longhands(flow) {
                let holder = winners.get(id).map(|holder| &self.0[holder]);
                if holder.is_none_or(|holder| holder.reverts() && !holder.rolls_back(ranked)) {
                    winners.0[id as usize] = index as u32;
                }
            }
        }
        winners
    }

    pub fn custom_properties(&self) -> FxHashMap<Name, Specified<'a>> {
        let mut specified = FxHashMap::default();
        for ranked in &self.0 {
            let DeclarationTarget::Custom(name) = &ranked.declaration.name else { continue };
            specified.entry(name.clone()).or_insert(match ranked.declaration.value {
                DeclaredValue::Wide(WideKeyword::Initial) => Specified::Initial,
                DeclaredValue::Wide(_) => Specified::Inherit,
                _ => Specified::Text(ranked.text().trim()),
            });
        }
        specified
    }
}

const NONE: u32 = u32::MAX;

pub struct Winners([u32; LonghandId::COUNT]);

impl Winners {
    pub fn get(&self, id: LonghandId) -> Option<usize> {
        Some(self.0[id as usize]).filter(|&index| index != NONE).map(|index| index as usize)
    }
}
