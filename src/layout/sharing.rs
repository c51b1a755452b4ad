//! Dividing a length by weights, so that the parts add up to it exactly.

use crate::geom::Px;

pub struct Shares {
    amount: Px,
    total_weight: f64,
    passed_weight: f64,
    given: Px,
}

impl Shares {
    pub fn new(amount: Px, total_weight: f64) -> Shares {
        Shares { amount, total_weight, passed_weight: 0.0, given: Px::ZERO }
    }

    /// The next part. All are zero if the weights are.
    pub fn take(&mut self, weight: f64) -> Px {
        if weight <= 0.0 {
            return Px::ZERO;
        }
        self.passed_weight += weight;
        let due = self.amount.scale(self.passed_weight / self.total_weight);
        due - std::mem::replace(&mut self.given, due)
    }
}

/// The weight of a subject. One whose weight is zero takes no part.
pub type Weight<'w, T> = &'w dyn Fn(&T) -> f64;

/// Shares `amount` by the first of the `weights` under which any subject takes part.
pub fn share<T>(subjects: &mut [T], amount: Px, weights: &[Weight<T>], mut give: impl FnMut(&mut T, Px)) {
    for weight in weights {
        let total: f64 = subjects.iter().map(weight).sum();
        if total > 0.0 {
            let mut shares = Shares::new(amount, total);
            for subject in subjects {
                let part = shares.take(weight(subject));
                give(subject, part);
            }
            return;
        }
    }
}

/// `weight` if the condition holds, and else zero.
pub fn weight_if(condition: bool, weight: Px) -> f64 {
    if condition { weight.to_f64() } else { 0.0 }
}
