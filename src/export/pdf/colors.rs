//! Colour spaces: sRGB, the process inks and spot colours (ISO 32000-1 §8.6).

use std::fmt::Write;
use std::sync::Arc;

use lopdf::{Dictionary, Object, ObjectId, Stream, dictionary};
use rustc_hash::FxHashMap;

use super::content::ContentStream;
use super::intent::{OutputIntent, srgb_profile};
use super::objects::{PendingObjects, numbers};
use crate::display::Color;
use crate::export::syntax::write_fixed;
use crate::style::{Inks, Spot, Tint};

const PROCESS: [&str; 4] = ["Cyan", "Magenta", "Yellow", "Black"];

pub enum ColorSpace {
    Gray,
    Rgb,
    Cmyk,
    /// A `Separation` or a `DeviceN` space, and the names of its inks.
    Inks(ObjectId, Vec<Arc<str>>),
}

/// The colour spaces of one file.
#[derive(Default)]
pub struct Palette {
    /// Whether the output intent is a four-colour press.
    pub is_press: bool,
    /// sRGB, if `DeviceRGB` would not mean that under the output intent (§8.6.5.6).
    pub default_rgb: Option<ObjectId>,
    /// A standard allows `DeviceCMYK` only with a press's profile. Without one the inks are named, and look as in a PNG.
    bars_cmyk: bool,
    /// A plate has one definition in a file, which is the first.
    spots: FxHashMap<Arc<str>, Spot>,
    spaces: FxHashMap<Vec<Arc<str>>, ObjectId>,
}

impl ColorSpace {
    pub fn object(&self) -> Object {
        match self {
            ColorSpace::Gray => "DeviceGray".into(),
            ColorSpace::Rgb => "DeviceRGB".into(),
            ColorSpace::Cmyk => "DeviceCMYK".into(),
            ColorSpace::Inks(id, _) => (*id).into(),
        }
    }

    /// Each from 0 to 1.
    pub fn components(&self, color: Color) -> Vec<f64> {
        let share = |channel: u8| (f64::from(channel) / 0.255).round() / 1000.0;
        match self {
            ColorSpace::Gray => vec![share(color.r)],
            ColorSpace::Rgb => [color.r, color.g, color.b].map(share).into(),
            ColorSpace::Cmyk => Inks::of(color).process.map(Tint::share).into(),
            ColorSpace::Inks(_, names) => names.iter().map(|name| tint(&Inks::of(color), name)).collect(),
        }
    }
}

fn tint(inks: &Inks, name: &str) -> f64 {
    let process = PROCESS.iter().position(|&own| own == name).map_or(0.0, |ink| inks.process[ink].share());
    process.max(inks.tint_of(name).share())
}

fn process_ink(ink: usize) -> Spot {
    let process = std::array::from_fn(|other| Tint::new(f64::from(u8::from(other == ink))));
    Spot { name: PROCESS[ink].into(), process, rgb: Inks::PROCESS_RGB[ink] }
}

impl Palette {
    pub fn new(
        intent: Option<&OutputIntent>,
        has_colour_rules: bool,
        objects: &mut PendingObjects,
    ) -> Result<Palette, String> {
        let channels = intent.map(OutputIntent::channels);
        let mut default_rgb = None;
        if intent.is_some() {
            let profile = objects.add_compressed(dictionary! { "N" => 3 }, &srgb_profile()?);
            default_rgb = Some(objects.add(vec!["ICCBased".into(), profile.into()]));
        }
        let is_press = channels == Some(4);
        Ok(Palette { is_press, default_rgb, bars_cmyk: has_colour_rules && !is_press, ..Palette::default() })
    }

    /// The space in which all these colours can be given, with no ink that none of them has.
    pub fn space(&mut self, colors: &[Color], objects: &mut PendingObjects) -> ColorSpace {
        if colors.iter().all(|color| color.is_plain_gray()) {
            return if self.is_press { ColorSpace::Cmyk } else { ColorSpace::Gray };
        }
        if colors.iter().all(|color| color.inks.is_none()) {
            return ColorSpace::Rgb;
        }
        let all: Vec<_> = colors.iter().map(|&color| Inks::of(color)).collect();
        if !self.bars_cmyk && all.iter().all(|inks| inks.spots.is_empty()) {
            return ColorSpace::Cmyk;
        }
        let process = (0..4).filter(|&ink| all.iter().any(|inks| inks.process[ink] != Tint::NONE)).map(process_ink);
        let spots = all.iter().flat_map(|inks| &inks.spots).map(|(spot, _)| spot.clone());
        let mut names = Vec::new();
        for spot in process.chain(spots) {
            if !names.contains(&spot.name) {
                names.push(spot.name.clone());
                self.spots.entry(spot.name.clone()).or_insert(spot);
            }
        }
        if names.is_empty() { ColorSpace::Gray } else { ColorSpace::Inks(self.named(&names, objects), names) }
    }

    /// How much of each channel of the alternate space an ink takes, where there is no plate for it.
    fn stand_in(&self, name: &str) -> Vec<f64> {
        let spot = &self.spots[name];
        match self.bars_cmyk {
            true => spot.rgb.map(|channel| (f64::from(!channel) / 0.255).round() / 1000.0).into(),
            false => spot.process.map(Tint::share).into(),
        }
    }

    fn named(&mut self, names: &[Arc<str>], objects: &mut PendingObjects) -> ObjectId {
        if let Some(&known) = self.spaces.get(names) {
            return known;
        }
        let is_rgb = self.bars_cmyk;
        let alternate = Object::from(if is_rgb { "DeviceRGB" } else { "DeviceCMYK" });
        let stand_ins: Vec<_> = names.iter().map(|name| self.stand_in(name)).collect();
        let space = if let [name] = names {
            let at =
                |tint: f64| numbers(stand_ins[0].iter().map(|own| if is_rgb { 1.0 - own * tint } else { own * tint }));
            let function = dictionary! { "FunctionType" => 2, "Domain" => numbers([0, 1]), "C0" => at(0.0), "C1" => at(1.0), "N" => 1 };
            vec!["Separation".into(), (&**name).into(), alternate, function.into()]
        } else {
            let mut colorants = Dictionary::new();
            for name in names.iter().filter(|name| !PROCESS.contains(&&***name)) {
                colorants.set(&**name, self.named(std::slice::from_ref(name), objects));
            }
            let inks: Vec<Object> = names.iter().map(|name| (&**name).into()).collect();
            let function = objects.add(overprinting(&stand_ins, is_rgb));
            vec![
                "DeviceN".into(),
                inks.into(),
                alternate,
                function.into(),
                dictionary! { "Colorants" => colorants }.into(),
            ]
        };
        let id = objects.add(space);
        self.spaces.insert(names.into(), id);
        id
    }
}

/// The tint transform of several inks: in each channel, every ink takes its share of what the others leave (§7.10.5).
fn overprinting(stand_ins: &[Vec<f64>], is_rgb: bool) -> Stream {
    let inks = stand_ins.len();
    let channels = stand_ins[0].len();
    let mut program = String::from("{");
    for channel in 0..channels {
        program += "1 ";
        for (ink, stand_in) in stand_ins.iter().enumerate() {
            let _ = write!(program, "{} index {} mul 1 exch sub mul ", inks - ink + channel, stand_in[channel]);
        }
        program += if is_rgb { "" } else { "1 exch sub " };
    }
    let _ = write!(program, "{} {channels} roll{}}}", inks + channels, " pop".repeat(inks));
    let (domain, range) = (numbers([0, 1].repeat(inks)), numbers([0, 1].repeat(channels)));
    Stream::new(dictionary! { "FunctionType" => 4, "Domain" => domain, "Range" => range }, program.into_bytes())
}

impl ContentStream<'_> {
    pub(super) fn color(&mut self, color: Color, is_stroke: bool) {
        let space = self.assets.palette.space(&[color], &mut self.assets.objects);
        let operators = match space {
            ColorSpace::Gray => ["g", "G"],
            ColorSpace::Rgb => ["rg", "RG"],
            ColorSpace::Cmyk => ["k", "K"],
            ColorSpace::Inks(id, _) => {
                self.resource("ColorSpace", id);
                self.operator(if is_stroke { "CS" } else { "cs" });
                ["scn", "SCN"]
            }
        };
        for component in space.components(color) {
            write_fixed((component * 1e4).round() as i64, 4, &mut self.out);
            self.out.push(b' ');
        }
        self.operator(operators[usize::from(is_stroke)]);
    }
}
