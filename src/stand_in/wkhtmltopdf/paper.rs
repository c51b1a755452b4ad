//! The names of papers, and lengths with units.

use crate::geom::{Px, Size};

/// 595pt by 842pt.
pub const A4: Size = Size::new(Px::from_units(Px::UNITS * 595 * 4 / 3), Px::from_units(Px::UNITS * 842 * 4 / 3));

/// In mm.
const OTHER_PAPERS: [(&str, f64, f64); 9] = [
    ("c5e", 163.0, 229.0),
    ("comm10e", 105.0, 241.0),
    ("dle", 110.0, 220.0),
    ("executive", 190.5, 254.0),
    ("folio", 210.0, 330.0),
    ("ledger", 431.8, 279.4),
    ("legal", 215.9, 355.6),
    ("letter", 215.9, 279.4),
    ("tabloid", 279.4, 431.8),
];

/// Its sides are whole points.
pub fn named(name: &str) -> Option<Size> {
    let name = name.to_ascii_lowercase();
    // Each size of a series is half of the one before (ISO 216).
    let halved = |largest: (f64, f64), number: &str| {
        let times = number.parse::<u8>().ok().filter(|&times| times <= 10)?;
        Some((0..times).fold(largest, |(width, height), _| ((height / 2.0).floor(), width)))
    };
    let (width, height) = match name.split_at_checked(1)? {
        ("a", number) => halved((841.0, 1189.0), number)?,
        ("b", number) => halved((1000.0, 1414.0), number)?,
        _ => OTHER_PAPERS.iter().find(|paper| paper.0 == name).map(|paper| (paper.1, paper.2))?,
    };
    let side = |mm: f64| Px::from_pt(Px::from_mm(mm).to_pt().round());
    Some(Size::new(side(width), side(height)))
}

/// Without a unit it is in mm.
pub fn length(text: &str) -> Option<Px> {
    let text = text.trim().to_ascii_lowercase();
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let in_px = match unit {
        "" | "mm" | "millimeter" => 96.0 / 25.4,
        "cm" | "centimeter" => 96.0 / 2.54,
        "m" | "meter" => 96.0 / 0.0254,
        "in" | "inch" => 96.0,
        "pt" | "point" => 96.0 / 72.0,
        "pc" | "pica" => 16.0,
        "px" | "pixel" => 1.0,
        "didot" => 0.376 * 96.0 / 25.4,
        "cicero" => 12.0 * 0.376 * 96.0 / 25.4,
        _ => return None,
    };
    number.trim().parse::<f64>().ok().filter(|number| number.is_finite()).map(|number| Px::new(number * in_px))
}
