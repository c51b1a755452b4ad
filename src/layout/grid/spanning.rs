//! Growing tracks until they hold the items that span them (CSS Grid 2 §12.5).

use super::tracks::{MaxSizing, MinSizing, Track, TrackRequest, gaps};
use crate::fragment::{Contribution, ContributionKind};
use crate::geom::Px;
use crate::layout::sharing::Shares;

/// The sub-steps of step 3, in their order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SpanningPhase {
    IntrinsicMinimums,
    ContentBasedMinimums,
    MaxContentMinimums,
    IntrinsicMaximums,
    MaxContentMaximums,
}

use SpanningPhase::*;

impl SpanningPhase {
    fn contribution(self) -> ContributionKind {
        match self {
            IntrinsicMinimums => ContributionKind::Minimum,
            ContentBasedMinimums | IntrinsicMaximums => ContributionKind::MinContent,
            MaxContentMinimums | MaxContentMaximums => ContributionKind::MaxContent,
        }
    }

    fn raises_limits(self) -> bool {
        matches!(self, IntrinsicMaximums | MaxContentMaximums)
    }

    fn affects(self, track: &Track) -> bool {
        match self {
            IntrinsicMinimums => track.has_intrinsic_min(),
            ContentBasedMinimums => matches!(track.min, MinSizing::MinContent | MinSizing::MaxContent),
            MaxContentMinimums => track.min == MinSizing::MaxContent,
            IntrinsicMaximums => track.has_intrinsic_max(),
            MaxContentMaximums => track.has_max_content_max(),
        }
    }

    fn affected_size(self, track: &Track) -> Px {
        if self.raises_limits() { track.growth_limit.unwrap_or(track.base_size) } else { track.base_size }
    }

    /// How far the affected size may grow at all.
    fn ceiling(self, track: &Track) -> Px {
        match track.max {
            MaxSizing::FitContent(limit) if self.raises_limits() => (limit - self.affected_size(track)).non_negative(),
            _ => Px::MAX,
        }
    }

    /// How far it may grow before other tracks have to.
    fn growth_potential(self, track: &Track) -> Px {
        match track.growth_limit {
            Some(limit) if !self.raises_limits() => limit - track.base_size,
            Some(_) if !track.is_infinitely_growable => Px::ZERO,
            _ => self.ceiling(track),
        }
    }

    fn grows_beyond_limit(self, track: &Track) -> bool {
        if self == MaxContentMinimums { track.has_max_content_max() } else { track.has_intrinsic_max() }
    }
}

/// The most that an item has asked a track to grow by.
#[derive(Clone, Copy)]
struct PlannedIncrease {
    amount: Px,
    by: Contribution,
}

pub fn resolve_intrinsic_sizes(tracks: &mut [Track], requests: &[TrackRequest], gap: Px) {
    // Items go by their spans, and all those that cross a flexible track come last and together.
    const FLEXIBLE: usize = usize::MAX;
    let group_of = |request: &TrackRequest| match tracks[request.tracks.clone()].iter().any(Track::is_flexible) {
        true => FLEXIBLE,
        false => request.tracks.len(),
    };
    let mut requests: Vec<_> = requests.iter().map(|request| (group_of(request), request)).collect();
    requests.sort_by_key(|&(group, _)| group);
    let mut planned: Vec<Option<PlannedIncrease>> = vec![None; tracks.len()];
    for group in requests.chunk_by(|a, b| a.0 == b.0) {
        for phase in
            [IntrinsicMinimums, ContentBasedMinimums, MaxContentMinimums, IntrinsicMaximums, MaxContentMaximums]
        {
            for &(group, request) in group {
                let spanned = &tracks[request.tracks.clone()];
                let planned = &mut planned[request.tracks.clone()];
                let by = request.contribution(phase.contribution());
                let taken = spanned.iter().map(|track| phase.affected_size(track)).sum::<Px>() + gaps(spanned, gap);
                distribute_extra_space(
                    spanned,
                    (by.size - taken).non_negative(),
                    phase,
                    group == FLEXIBLE,
                    |index, amount| {
                        if planned[index].is_none_or(|earlier| amount > earlier.amount) {
                            planned[index] = Some(PlannedIncrease { amount, by });
                        }
                    },
                );
            }
            for (track, increase) in tracks.iter_mut().zip(&mut planned) {
                apply(track, increase.take(), phase);
            }
        }
    }
}

fn apply(track: &mut Track, increase: Option<PlannedIncrease>, phase: SpanningPhase) {
    if phase.raises_limits() {
        track.is_infinitely_growable = phase == IntrinsicMaximums && track.growth_limit.is_none() && increase.is_some();
    }
    let Some(PlannedIncrease { amount, by }) = increase else { return };
    let size = phase.affected_size(track) + amount;
    let set_by = if phase.raises_limits() {
        track.growth_limit = Some(size);
        &mut track.limit_set_by
    } else {
        track.base_size = size;
        track.growth_limit = track.growth_limit.map(|limit| limit.max(size));
        &mut track.base_set_by
    };
    if amount > Px::ZERO {
        *set_by = Some(by);
    }
}

/// §12.5.1 step 2. `incur` gets the index and the increase of each affected track.
fn distribute_extra_space(
    tracks: &[Track],
    extra: Px,
    phase: SpanningPhase,
    only_flexible: bool,
    mut incur: impl FnMut(usize, Px),
) {
    let is_affected = |track: &Track| phase.affects(track) && (track.is_flexible() || !only_flexible);
    if let [track] = tracks {
        if is_affected(track) {
            incur(0, extra.min(phase.ceiling(track)));
        }
        return;
    }
    let affected: Vec<(usize, &Track)> = tracks.iter().enumerate().filter(|(_, track)| is_affected(track)).collect();
    let factors: f64 = affected.iter().map(|(_, track)| track.flex_factor()).sum();
    if factors > 0.0 {
        let mut shares = Shares::new(extra, factors);
        return affected.iter().for_each(|(index, track)| incur(*index, shares.take(track.flex_factor())));
    }

    let potentials: Vec<Px> = affected.iter().map(|(_, track)| phase.growth_potential(track)).collect();
    let within_limits = share_equally(extra, &potentials);
    let prefers_some = affected.iter().any(|(_, track)| phase.grows_beyond_limit(track));
    let room_beyond =
        |(&(_, track), &given): (&(usize, &Track), &Px)| match prefers_some && !phase.grows_beyond_limit(track) {
            true => Px::ZERO,
            false => phase.ceiling(track) - given,
        };
    let potentials: Vec<Px> = affected.iter().zip(&within_limits).map(room_beyond).collect();
    let beyond_limits = share_equally(extra - within_limits.iter().copied().sum(), &potentials);
    for (at, (index, _)) in affected.iter().enumerate() {
        incur(*index, within_limits[at] + beyond_limits[at]);
    }
}

/// Equal parts of `amount`, each at most its potential. What one cannot take goes to the others.
pub fn share_equally(mut amount: Px, potentials: &[Px]) -> Vec<Px> {
    let mut order: Vec<usize> = (0..potentials.len()).collect();
    order.sort_by_key(|&index| potentials[index]);
    let mut parts = vec![Px::ZERO; potentials.len()];
    for (served, &index) in order.iter().enumerate() {
        parts[index] = (amount / (order.len() - served) as i64).min(potentials[index]);
        amount -= parts[index];
    }
    parts
}
