//! Choosing among a family's faces (CSS Fonts 4 §5.2).

use super::{Face, FontRequest, Number, OpenTypeTag, Slant, Synthesis};

/// What a face offers. Weight and stretch are ranges, lowest first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct FaceTraits {
    pub weight: (f32, f32),
    pub style: Slant,
    pub stretch: (f32, f32),
}

impl FaceTraits {
    pub fn fixed(weight: f32, style: Slant, stretch: f32) -> FaceTraits {
        FaceTraits { weight: (weight, weight), style, stretch: (stretch, stretch) }
    }

    /// Lower is better: stretch counts first, then style, then weight.
    pub fn distance(&self, request: &FontRequest) -> impl Ord + Copy + use<> {
        let wanted = request.stretch.0;
        let stretch = nearest(wanted, self.stretch);
        let wrong_way = if wanted <= 100.0 { stretch > wanted } else { stretch < wanted };
        let stretch = (wrong_way, ((stretch - wanted).abs() * 10.0) as u32);

        let style = match (request.style, self.style) {
            (wanted, offered) if wanted == offered => 0,
            (Slant::Normal, Slant::Italic) | (_, Slant::Normal) => 2,
            _ => 1,
        };

        let wanted = f32::from(request.weight);
        let weight = nearest(wanted, self.weight);
        let round = match request.weight {
            400..=500 if (wanted..=500.0).contains(&weight) => 0,
            ..=500 => 1 + u8::from(weight > wanted),
            _ => u8::from(weight < wanted),
        };
        (stretch, style, round, (weight - wanted).abs() as u32)
    }

    /// The axis values that bring a variable face closest to the request (CSS Fonts 4 §7.2).
    pub fn variations(
        &self,
        face: &Face,
        request: &FontRequest,
        of_rule: &[(OpenTypeTag, f32)],
    ) -> Vec<(OpenTypeTag, Number)> {
        if !face.tables().is_variable() {
            return Vec::new();
        }
        let mut wanted = vec![
            (*b"wght", nearest(request.weight.into(), self.weight)),
            (*b"wdth", nearest(request.stretch.0, self.stretch)),
        ];
        if request.optical_sizing {
            wanted.push((*b"opsz", request.size.to_f32()));
        }
        if request.style != Slant::Normal {
            wanted.push(if face.axis(b"ital").is_some() { (*b"ital", 1.0) } else { (*b"slnt", -14.0) });
        }
        for (axis, value) in
            of_rule.iter().copied().chain(request.variations.iter().map(|&(axis, value)| (axis, value.0)))
        {
            wanted.retain(|(other, _)| *other != axis);
            wanted.push((axis, value));
        }
        wanted.into_iter().filter_map(|(axis, value)| Some((axis, Number(nearest(value, face.axis(&axis)?))))).collect()
    }

    pub fn synthesis(&self, face: &Face, request: &FontRequest) -> Synthesis {
        let is_bold = self.weight.1 >= 600.0 && face.axis(b"wght").is_some()
            || self.weight.0 >= 600.0
            || face.tables().weight().to_number() >= 600;
        let leans = self.style != Slant::Normal
            || face.tables().is_italic()
            || face.axis(b"ital").or(face.axis(b"slnt")).is_some();
        Synthesis {
            bold: request.synthesis.bold && request.weight >= 600 && !is_bold && !face.has_color(),
            oblique: request.synthesis.oblique && request.style != Slant::Normal && !leans,
            small_caps: false,
        }
    }
}

fn nearest(wanted: f32, (low, high): (f32, f32)) -> f32 {
    wanted.max(low).min(high)
}
