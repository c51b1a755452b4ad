//! What PDF and SVG spell alike: numbers, and names that depend on content alone.

use crate::geom::Px;

/// A number with three decimals, as a count of thousandths.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Milli(pub i64);

/// Viewers hold numbers in 32 bits.
const LARGEST: f64 = 2e9;

impl From<f64> for Milli {
    fn from(value: f64) -> Milli {
        Milli((value.clamp(-LARGEST, LARGEST) * 1000.0 + 0.5f64.copysign(value)) as i64)
    }
}

impl From<f32> for Milli {
    fn from(value: f32) -> Milli {
        f64::from(value).into()
    }
}

impl From<Px> for Milli {
    fn from(length: Px) -> Milli {
        length.to_f64().into()
    }
}

impl Milli {
    pub fn to_f64(self) -> f64 {
        self.0 as f64 / 1000.0
    }

    pub fn write(self, out: &mut Vec<u8>) {
        write_fixed(self.0, 3, out);
    }
}

impl std::fmt::Display for Milli {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let mut buffer = [0; 24];
        f.write_str(std::str::from_utf8(spell(self.0, 3, &mut buffer)).unwrap_or("0"))
    }
}

/// Writes `value` / 10^`decimals` in as few bytes as it takes.
#[inline]
pub fn write_fixed(value: i64, decimals: u32, out: &mut Vec<u8>) {
    match (value, decimals) {
        (0, _) | (1..=9, 0) => out.push(b'0' + value as u8),
        (_, 0) => out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes()),
        _ => out.extend_from_slice(spell(value, decimals, &mut [0; 24])),
    }
}

#[inline]
fn spell(value: i64, mut decimals: u32, buffer: &mut [u8; 24]) -> &[u8] {
    let mut rest = value.unsigned_abs();
    while decimals > 0 && rest.is_multiple_of(10) {
        (rest, decimals) = (rest / 10, decimals - 1);
    }
    let mut start = buffer.len();
    let mut push = |byte: u8| {
        start -= 1;
        buffer[start] = byte;
    };
    for _ in 0..decimals {
        push(b'0' + (rest % 10) as u8);
        rest /= 10;
    }
    if decimals > 0 {
        push(b'.');
    } else if rest == 0 {
        push(b'0');
    }
    while rest > 0 {
        push(b'0' + (rest % 10) as u8);
        rest /= 10;
    }
    if value < 0 {
        push(b'-');
    }
    &buffer[start..]
}

/// A term of a matrix, in which small errors grow.
pub fn precise(value: f32) -> String {
    let mut out = Vec::new();
    write_fixed((f64::from(value).clamp(-LARGEST, LARGEST) * 1e7).round() as i64, 7, &mut out);
    String::from_utf8(out).unwrap_or_default()
}

/// `a b c d e f`.
pub fn matrix(t: tiny_skia::Transform) -> String {
    let [a, b, c, d] = [t.sx, t.ky, t.kx, t.sy].map(precise);
    format!("{a} {b} {c} {d} {} {}", Milli::from(t.tx), Milli::from(t.ty))
}

/// A hash that is the same on every machine. It only names things, and guards nothing.
pub fn digest(seed: u64, bytes: &[u8]) -> u64 {
    let mix = |hash: u64, word: u64| ((hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)).rotate_left(29);
    let (words, rest) = bytes.as_chunks::<8>();
    let words = words.iter().map(|&word| u64::from_le_bytes(word)).chain(rest.iter().map(|&byte| byte.into()));
    mix(mix(words.fold(seed, mix), bytes.len() as u64), 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_always_finite() {
        let spelled = [0.0, 12.0, -0.5, 100.0504, 0.0004, f64::NAN, f64::INFINITY].map(|n| Milli::from(n).to_string());
        assert_eq!(spelled, ["0", "12", "-.5", "100.05", "0", "0", "2000000000"]);
    }
}
