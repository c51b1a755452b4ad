//! The names of colours.

use crate::style::Color;

/// X11's notation. Its numbered shades, such as `red3`, are worked out from the plain colour, and come close.
pub fn parse_color(name: &str) -> Option<Color> {
    if let Some(hex) = name.strip_prefix('#').filter(|hex| matches!(hex.len(), 3 | 6 | 9 | 12)) {
        let width = hex.len() / 3;
        let channel = |index: usize| {
            let value = u32::from_str_radix(hex.get(index * width..(index + 1) * width)?, 16).ok()?;
            Some((f64::from(value) * 255.0 / f64::from((1 << (4 * width)) - 1)).round() as u8)
        };
        return Some(Color::rgb(channel(0)?, channel(1)?, channel(2)?));
    }
    let name = name.to_ascii_lowercase().replace(' ', "").replace("grey", "gray");
    let (word, number) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
    // These four differ from the CSS colours of the same name.
    let [r, g, b] = match word {
        "gray" => [190, 190, 190],
        "green" => [0, 255, 0],
        "maroon" => [176, 48, 96],
        "purple" => [160, 32, 240],
        _ => {
            *::color::parse_color(word).ok()?.to_alpha_color::<color::Srgb>().to_rgba8().to_u8_array().first_chunk()?
        }
    };
    let brightest = match (word, number.parse::<usize>().ok()) {
        (_, None) => return Some(Color::rgb(r, g, b)),
        ("gray", Some(percent @ 0..=100)) => (percent as f64 * 2.55).round(),
        (_, Some(shade)) => *[255.0, 238.0, 205.0, 139.0].get(shade.checked_sub(1)?)?,
    };
    let [r, g, b] =
        [r, g, b].map(|channel| (f64::from(channel) * brightest / f64::from(r.max(g).max(b).max(1))).round() as u8);
    Some(Color::rgb(r, g, b))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_are_named_as_in_x11() {
        let colors = ["Dark Cyan", "grey20", "red3", "#ffff00008080", "#0f0"]
            .map(|name| parse_color(name).map(|c| [c.r, c.g, c.b]));
        assert_eq!(colors, [[0, 139, 139], [51, 51, 51], [205, 0, 0], [255, 0, 128], [0, 255, 0]].map(Some));
        assert_eq!(parse_color("red5"), None);
    }
}
