//! Colours as amounts of printing ink: the four process inks (CSS Color 5 §6), and spot colours.

use std::fmt;
use std::num::NonZeroU32;
use std::sync::{Arc, LazyLock, Mutex};

use rustc_hash::FxHashMap;

use super::Color;
use crate::cache::lock;

/// How much of an ink there is, in ten-thousandths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tint(u16);

impl Tint {
    pub const NONE: Tint = Tint(0);

    pub fn new(share: f64) -> Tint {
        Tint((share.clamp(0.0, 1.0) * 1e4).round() as u16)
    }

    pub fn share(self) -> f64 {
        f64::from(self.0) / 1e4
    }
}

/// An ink with a plate of its own, and what stands for all of it where there is no such plate.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Spot {
    pub name: Arc<str>,
    pub process: [Tint; 4],
    pub rgb: [u8; 3],
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Inks {
    /// Cyan, magenta, yellow and black.
    pub process: [Tint; 4],
    pub spots: Vec<(Spot, Tint)>,
}

/// Stands for [`Inks`], so that a colour stays small and is copied freely. Its number must reach no output.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct InksId(NonZeroU32);

#[derive(Default)]
struct KnownInks {
    all: Vec<Arc<Inks>>,
    ids: FxHashMap<Arc<Inks>, InksId>,
}

static KNOWN: LazyLock<Mutex<KnownInks>> = LazyLock::new(Mutex::default);

impl InksId {
    pub fn get(self) -> Arc<Inks> {
        lock(&KNOWN).all[self.0.get() as usize - 1].clone()
    }
}

impl fmt::Debug for InksId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.get().fmt(f)
    }
}

impl Inks {
    /// How coated paper looks under cyan, magenta and yellow, alone and over each other. Bit 0 of an index is cyan.
    const OVERPRINTS: [[u8; 3]; 8] = [
        [255, 255, 255],
        [0, 174, 239],
        [236, 0, 140],
        [46, 49, 146],
        [255, 242, 0],
        [0, 166, 81],
        [237, 28, 36],
        [54, 54, 57],
    ];
    const BLACK: [u8; 3] = [35, 31, 32];

    /// How each process ink looks alone.
    pub const PROCESS_RGB: [[u8; 3]; 4] = [Inks::OVERPRINTS[1], Inks::OVERPRINTS[2], Inks::OVERPRINTS[4], Inks::BLACK];

    /// A colour that was not given as inks is converted naively (CSS Color 5 §6.1), so a grey is black ink alone.
    pub fn of(color: Color) -> Arc<Inks> {
        color.inks.map_or_else(
            || {
                let rgb = [color.r, color.g, color.b].map(f64::from);
                let brightest = rgb.into_iter().fold(0.0, f64::max);
                let [c, m, y] = rgb.map(|channel| if brightest > 0.0 { 1.0 - channel / brightest } else { 0.0 });
                Arc::new(Inks { process: [c, m, y, 1.0 - brightest / 255.0].map(Tint::new), spots: Vec::new() })
            },
            InksId::get,
        )
    }

    pub fn tint_of(&self, name: &str) -> Tint {
        self.spots.iter().find(|(spot, _)| *spot.name == *name).map_or(Tint::NONE, |(_, tint)| *tint)
    }

    /// Each ink is interpolated by itself.
    pub fn mix(&self, other: &Inks, share: f64) -> Inks {
        let between = |from: Tint, to: Tint| Tint::new(from.share() * (1.0 - share) + to.share() * share);
        let mut spots: Vec<(Spot, Tint)> = Vec::new();
        for (spot, _) in self.spots.iter().chain(&other.spots) {
            if spots.iter().all(|(known, _)| known.name != spot.name) {
                spots.push((spot.clone(), between(self.tint_of(&spot.name), other.tint_of(&spot.name))));
            }
        }
        Inks { process: std::array::from_fn(|ink| between(self.process[ink], other.process[ink])), spots }
    }

    /// Neugebauer's model: each overprint counts by the area that it covers. Black and the spots then filter that.
    fn rgb(&self) -> [u8; 3] {
        let area = |overprint: usize| -> f64 {
            let covered = |ink: usize| self.process[ink].share();
            (0..3).map(|ink| if overprint >> ink & 1 == 1 { covered(ink) } else { 1.0 - covered(ink) }).product()
        };
        let filters =
            || self.spots.iter().map(|(spot, tint)| (spot.rgb, *tint)).chain([(Inks::BLACK, self.process[3])]);
        std::array::from_fn(|channel| {
            let light: f64 = (0..8).map(|index| area(index) * f64::from(Inks::OVERPRINTS[index][channel])).sum();
            let passed = filters().map(|(rgb, tint)| 1.0 - tint.share() * f64::from(!rgb[channel]) / 255.0);
            (light * passed.product::<f64>()).round() as u8
        })
    }

    pub fn into_color(self, a: u8) -> Color {
        let ([r, g, b], inks) = (self.rgb(), Arc::new(self));
        let KnownInks { all, ids } = &mut *lock(&KNOWN);
        let id = ids.entry(inks).or_insert_with_key(|inks| {
            all.push(inks.clone());
            InksId(NonZeroU32::MIN.saturating_add(all.len() as u32 - 1))
        });
        Color { r, g, b, a, inks: Some(*id) }
    }

    /// As CSS. Only a gradient mixes a spot with other inks, so one is written alone.
    pub fn css(&self, alpha: u8) -> String {
        let alpha = if alpha == u8::MAX { String::new() } else { format!(" / {:.3}", f64::from(alpha) / 255.0) };
        let cmyk =
            |tints: [Tint; 4]| format!("device-cmyk({}{alpha})", tints.map(|tint| tint.share().to_string()).join(" "));
        let Some((spot, tint)) = self.spots.first() else { return cmyk(self.process) };
        let mut name = String::new();
        let _ = cssparser::serialize_string(&spot.name, &mut name);
        format!("spot({name}, {}, {})", tint.share(), cmyk(spot.process))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_ink_is_paper_and_a_grey_is_black_ink_alone() {
        let Color { r, g, b, .. } = Inks::default().into_color(255);
        assert_eq!([r, g, b], [255; 3]);
        assert_eq!(Inks::of(Color::rgb(51, 51, 51)).process.map(Tint::share), [0.0, 0.0, 0.0, 0.8]);
    }

    #[test]
    fn half_way_from_a_spot_to_black_has_half_of_each() {
        let spot = Spot { name: "Gold".into(), process: [Tint::NONE; 4], rgb: [200, 160, 0] };
        let gold = Inks { spots: vec![(spot, Tint::new(1.0))], ..Inks::default() };
        assert_eq!(gold.clone().into_color(255), gold.clone().into_color(255));
        let mixed = gold.mix(&Inks::of(Color::BLACK), 0.5);
        assert_eq!([mixed.tint_of("Gold"), mixed.process[3], mixed.process[0]].map(Tint::share), [0.5, 0.5, 0.0]);
    }
}
