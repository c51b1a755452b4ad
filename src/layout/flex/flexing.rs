//! Resolving flexible lengths (CSS Flexbox 1 §9.7).

use super::FlexItem;
use crate::fragment::Reason;
use crate::geom::Px;
use crate::layout::sharing::Shares;

/// An item that is not frozen.
struct Flexible<'i, 's> {
    item: &'i mut FlexItem<'s>,
    factor: f64,
    /// Its size before its limits apply.
    target: Px,
}

impl FlexItem<'_> {
    pub(super) fn clamp_main_size(&self, size: Px) -> Px {
        size.min(self.max_main_size).max(self.min_main_size)
    }

    /// Applies the limits to the main size so far. Gives how much larger than its base size the item ends up.
    fn freeze(&mut self) -> Px {
        let size = self.clamp_main_size(self.main_size.size());
        let reason = match size < self.main_size.size() {
            true => Reason::MaximumSize,
            false if self.has_automatic_minimum => Reason::AutomaticMinimum,
            false => Reason::MinimumSize,
        };
        self.main_size.record(size, reason);
        size - self.base_size
    }
}

/// Gives the items of one line their main sizes. `room` is the line's length without its gaps.
pub fn resolve_flexible_lengths(items: &mut [FlexItem], room: Px) {
    let grows = items.iter().map(FlexItem::outer_hypothetical_main_size).sum::<Px>() < room;
    let mut free = room - items.iter().map(|item| item.base_size + item.main_edges).sum();
    let mut flexible = Vec::new();
    for item in items {
        let factor = f64::from(if grows { item.style.flex_grow() } else { item.style.flex_shrink() });
        let hypothetical = item.hypothetical_main_size();
        let is_at_limit = if grows { item.base_size > hypothetical } else { item.base_size < hypothetical };
        if factor == 0.0 || is_at_limit {
            free -= item.freeze();
        } else {
            flexible.push(Flexible { target: item.base_size, item, factor });
        }
    }

    let initial_free = free;
    while !flexible.is_empty() {
        let total: f64 = flexible.iter().map(|each| each.factor).sum();
        let fraction = initial_free.scale(total.min(1.0));
        let shared = if total < 1.0 && fraction.abs() < free.abs() { fraction } else { free };
        let shared = if grows { shared.non_negative() } else { shared.min(Px::ZERO) };
        let weight = |each: &Flexible| if grows { each.factor } else { each.factor * each.item.base_size.to_f64() };
        let mut shares = Shares::new(shared, flexible.iter().map(weight).sum());
        for each in &mut flexible {
            each.target = each.item.base_size + shares.take(weight(each));
        }

        let violation = |each: &Flexible| each.item.clamp_main_size(each.target) - each.target;
        let direction = flexible.iter().map(violation).sum::<Px>().cmp(&Px::ZERO);
        for each in flexible.extract_if(.., |each| direction.is_eq() || violation(each).cmp(&Px::ZERO) == direction) {
            let factor = each.factor;
            let reason = match grows {
                true => Reason::Grown { free: shared, factor, total },
                false => Reason::Shrunk { excess: -shared, factor },
            };
            each.item.main_size.record(each.target, reason);
            free -= each.item.freeze();
        }
    }
}
