//! The track sizing algorithm (CSS Grid 2 §12.3 to §12.8).

use std::ops::Range;

use super::spanning;
use crate::fragment::{Contribution, ContributionKind, Reason, Source, Steps};
use crate::geom::Px;
use crate::layout::sharing::{Shares, share};
use crate::style::{TrackBreadth, TrackSize};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MinSizing {
    Fixed(Px),
    Auto,
    MinContent,
    MaxContent,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MaxSizing {
    Fixed(Px),
    Auto,
    MinContent,
    MaxContent,
    FitContent(Px),
    Flex(f64),
}

#[derive(Clone, Debug)]
pub struct Track {
    pub min: MinSizing,
    pub max: MaxSizing,
    /// An empty track of `auto-fit`, which has no gap either.
    pub is_collapsed: bool,
    pub base_size: Px,
    /// None while it is infinite.
    pub growth_limit: Option<Px>,
    pub is_infinitely_growable: bool,
    /// The items that set those two.
    pub base_set_by: Option<Contribution>,
    pub limit_set_by: Option<Contribution>,
    /// Its size, from the end of §12.5 on.
    pub size: Steps,
}

/// What an item asks of the tracks that it spans. The sizes are outer ones.
#[derive(Clone, Debug, PartialEq)]
pub struct TrackRequest {
    pub item: Source,
    pub tracks: Range<usize>,
    pub minimum: Px,
    pub min_content: Px,
    pub max_content: Px,
}

/// The available grid space.
#[derive(Clone, Copy, Debug)]
pub enum Available {
    Definite(Px),
    MinContent,
    /// Indefinite, with the container's minimum size.
    MaxContent {
        min: Px,
    },
}

impl TrackRequest {
    pub fn contribution(&self, kind: ContributionKind) -> Contribution {
        let size = match kind {
            ContributionKind::Minimum => self.minimum,
            ContributionKind::MinContent => self.min_content,
            ContributionKind::MaxContent => self.max_content,
        };
        Contribution { item: self.item, kind, size, span: self.tracks.len() as u32 }
    }
}

impl Track {
    /// §12.4. A percentage is `auto` without a `base`.
    pub fn new(function: &TrackSize, base: Option<Px>) -> Track {
        let min = match &function.min {
            TrackBreadth::Length(length) => {
                length.definite(base).map_or(MinSizing::Auto, |size| MinSizing::Fixed(size.non_negative()))
            }
            TrackBreadth::MinContent => MinSizing::MinContent,
            TrackBreadth::MaxContent => MinSizing::MaxContent,
            _ => MinSizing::Auto,
        };
        let max = match &function.max {
            TrackBreadth::Length(length) => length.definite(base).map_or(MaxSizing::Auto, MaxSizing::Fixed),
            TrackBreadth::FitContent(length) => {
                length.definite(base).map_or(MaxSizing::MaxContent, MaxSizing::FitContent)
            }
            TrackBreadth::MinContent => MaxSizing::MinContent,
            TrackBreadth::MaxContent => MaxSizing::MaxContent,
            TrackBreadth::Fr(factor) => MaxSizing::Flex(factor.min(1e9)),
            TrackBreadth::Auto => MaxSizing::Auto,
        };
        Track::between(min, max)
    }

    pub fn collapsed() -> Track {
        Track { is_collapsed: true, ..Track::between(MinSizing::Fixed(Px::ZERO), MaxSizing::Fixed(Px::ZERO)) }
    }

    fn between(min: MinSizing, max: MaxSizing) -> Track {
        let base_size = if let MinSizing::Fixed(size) = min { size } else { Px::ZERO };
        Track {
            min,
            max,
            is_collapsed: false,
            base_size,
            growth_limit: if let MaxSizing::Fixed(size) = max { Some(size.max(base_size)) } else { None },
            is_infinitely_growable: false,
            base_set_by: None,
            limit_set_by: None,
            size: Steps::default(),
        }
    }

    pub fn has_intrinsic_min(&self) -> bool {
        !matches!(self.min, MinSizing::Fixed(_))
    }

    pub fn has_intrinsic_max(&self) -> bool {
        !matches!(self.max, MaxSizing::Fixed(_) | MaxSizing::Flex(_))
    }

    pub fn has_max_content_max(&self) -> bool {
        matches!(self.max, MaxSizing::Auto | MaxSizing::MaxContent | MaxSizing::FitContent(_))
    }

    pub fn is_flexible(&self) -> bool {
        matches!(self.max, MaxSizing::Flex(_))
    }

    pub fn flex_factor(&self) -> f64 {
        if let MaxSizing::Flex(factor) = self.max { factor } else { 0.0 }
    }
}

/// The gaps between some tracks.
pub fn gaps(tracks: &[Track], gap: Px) -> Px {
    gap * tracks.iter().filter(|track| !track.is_collapsed).count().saturating_sub(1) as i64
}

/// The size of some sized tracks with their gaps.
pub fn total_size(tracks: &[Track], gap: Px) -> Px {
    tracks.iter().map(|track| track.size.size()).sum::<Px>() + gaps(tracks, gap)
}

/// The size of some tracks with their gaps, if each has a fixed maximum.
pub fn fixed_size(tracks: &[Track], gap: Px) -> Option<Px> {
    let limit = |track: &Track| if let MaxSizing::Fixed(_) = track.max { track.growth_limit } else { None };
    Some(tracks.iter().map(limit).sum::<Option<Px>>()? + gaps(tracks, gap))
}

pub struct TrackSizing<'r> {
    pub requests: &'r [TrackRequest],
    pub available: Available,
    pub gap: Px,
    pub maximizes: bool,
    /// Whether content alignment is `normal` or `stretch`.
    pub stretches: bool,
}

impl TrackSizing<'_> {
    pub fn run(&self, tracks: &mut [Track]) {
        spanning::resolve_intrinsic_sizes(tracks, self.requests, self.gap);
        for track in &mut *tracks {
            let reason = if track.is_collapsed { Reason::Collapsed } else { Reason::TrackMinimum };
            track.size = Steps::starting(track.base_size, track.base_set_by.map_or(reason, Reason::Item));
        }
        if self.maximizes {
            self.maximize(tracks);
        }
        self.expand_flexible_tracks(tracks);
        self.stretch_auto_tracks(tracks);
    }

    /// §12.6.
    fn maximize(&self, tracks: &mut [Track]) {
        let free = match self.available {
            Available::Definite(size) => (size - total_size(tracks, self.gap)).non_negative(),
            Available::MinContent => return,
            Available::MaxContent { .. } => Px::MAX,
        };
        let limit = |track: &Track| track.growth_limit.unwrap_or(track.base_size);
        let potentials: Vec<Px> = tracks.iter().map(|track| limit(track) - track.base_size).collect();
        for (track, increase) in tracks.iter_mut().zip(spanning::share_equally(free, &potentials)) {
            track.size.grow(increase, Reason::Maximized { limit: limit(track), by: track.limit_set_by });
        }
    }

    /// §12.7.
    fn expand_flexible_tracks(&self, tracks: &mut [Track]) {
        if !tracks.iter().any(Track::is_flexible) {
            return;
        }
        let Fraction { size, by } = match self.available {
            Available::Definite(size) => Fraction { size: self.size_of_fr(tracks, size), by: None },
            Available::MinContent => return,
            Available::MaxContent { .. } => self.fraction_for_content(tracks),
        };
        // Rounding each track on its own would leave a little of the space over.
        let is_growing = |track: &Track| track.flex_factor() * size > track.size.size().to_f64();
        let total: f64 = tracks.iter().filter(|track| is_growing(track)).map(Track::flex_factor).sum();
        let mut shares = Shares::new(Px::new(total * size), total);
        for track in tracks.iter_mut().filter(|track| is_growing(track)) {
            let factor = track.flex_factor();
            track.size.record(shares.take(factor), Reason::Fraction { factor, size: Px::new(size), by });
        }
    }

    /// The least size of `1fr` at which the flexible tracks hold their items.
    fn fraction_for_content(&self, tracks: &[Track]) -> Fraction {
        let of_tracks = tracks.iter().filter(|track| track.is_flexible()).map(|track| Fraction {
            size: track.size.size().to_f64() / track.flex_factor().max(1.0),
            by: track.base_set_by.map(|contribution| contribution.item),
        });
        let of_items = self.requests.iter().map(|request| Fraction {
            size: self.size_of_fr(&tracks[request.tracks.clone()], request.max_content),
            by: Some(request.item),
        });
        let none = Fraction { size: 0.0, by: None };
        of_tracks.chain(of_items).fold(none, |largest, next| if next.size > largest.size { next } else { largest })
    }

    /// §12.7.1, in px.
    fn size_of_fr(&self, tracks: &[Track], space: Px) -> f64 {
        let (mut flexible, inflexible): (Vec<_>, Vec<_>) = tracks.iter().partition(|track| track.flex_factor() > 0.0);
        let mut leftover = space - gaps(tracks, self.gap) - inflexible.iter().map(|track| track.size.size()).sum();
        let mut factors: f64 = flexible.iter().map(|track| track.flex_factor()).sum();
        // The tracks that would be smaller than their base sizes drop out, the largest for its factor first.
        let needs = |track: &Track| track.size.size().to_f64() / track.flex_factor();
        flexible.sort_by(|a, b| needs(b).total_cmp(&needs(a)));
        for track in flexible {
            let size = leftover.to_f64() / factors.max(1.0);
            if size >= needs(track) {
                return size;
            }
            leftover -= track.size.size();
            factors -= track.flex_factor();
        }
        0.0
    }

    /// §12.8.
    fn stretch_auto_tracks(&self, tracks: &mut [Track]) {
        let (Available::Definite(size) | Available::MaxContent { min: size }) = self.available else { return };
        let free = size - total_size(tracks, self.gap);
        if self.stretches && free > Px::ZERO {
            let is_auto = |track: &Track| f64::from(track.max == MaxSizing::Auto);
            share(tracks, free, &[&is_auto], |track, part| track.size.grow(part, Reason::Stretched));
        }
    }
}

/// The size of `1fr` in px, and the item that set it.
struct Fraction {
    size: f64,
    by: Option<Source>,
}
