//! A CID-keyed CFF program made from outlines alone (Adobe Technical Notes 5176 and 5177). It serves the fonts that
//! cannot be subset as they are, such as those that build accented letters with `seac`.

use tiny_skia::{PathSegment, Point};

use crate::font::Face;

const CHARSET: &[u8] = &[15];
const CHAR_STRINGS: &[u8] = &[17];
const PRIVATE: &[u8] = &[18];
const DEFAULT_WIDTH: &[u8] = &[20];
const ROS: &[u8] = &[12, 30];
const CID_COUNT: &[u8] = &[12, 34];
const FD_ARRAY: &[u8] = &[12, 36];
const FD_SELECT: &[u8] = &[12, 37];
/// The id of a font's own first string.
const FIRST_STRING: usize = 391;

/// Each glyph's place in `glyphs` is its CID. The first is `.notdef`.
pub fn from_outlines(face: &Face, glyphs: &[u16]) -> Vec<u8> {
    let count = glyphs.len() as u16;
    let [left_high, left_low] = count.saturating_sub(2).to_be_bytes();
    let [count_high, count_low] = count.to_be_bytes();
    // One range of CIDs from 1, and one range of glyphs for the only font dictionary.
    let charset = [2, 0, 1, left_high, left_low];
    let select = [3, 0, 1, 0, 0, 0, count_high, count_low];
    let char_strings = index(&glyphs.iter().map(|&glyph| char_string(face, glyph)).collect::<Vec<_>>());
    let private = entry(&[0], DEFAULT_WIDTH);
    // Every number has five bytes, so the head's length does not depend on the offsets in it.
    let head = |start: usize| {
        let top = [
            entry(&[FIRST_STRING, FIRST_STRING + 1, 0], ROS),
            entry(&[glyphs.len()], CID_COUNT),
            entry(&[start], CHARSET),
            entry(&[start + charset.len()], FD_SELECT),
            entry(&[start + charset.len() + select.len() + private.len()], CHAR_STRINGS),
            entry(&[start + charset.len() + select.len() + private.len() + char_strings.len()], FD_ARRAY),
        ];
        let strings = index(&[b"Adobe".into(), b"Identity".into()]);
        [vec![1, 0, 4, 4], index(&[b"Outlines".into()]), index(&[top.concat()]), strings, vec![0, 0]].concat()
    };
    let start = head(0).len();
    let fonts = index(&[entry(&[private.len(), start + charset.len() + select.len()], PRIVATE)]);
    [&head(start)[..], &charset, &select, &private, &char_strings, &fonts].concat()
}

fn entry(operands: &[usize], operator: &[u8]) -> Vec<u8> {
    let numbers = operands.iter().flat_map(|&number| [29].into_iter().chain((number as u32).to_be_bytes()));
    numbers.chain(operator.iter().copied()).collect()
}

fn index(items: &[Vec<u8>]) -> Vec<u8> {
    let mut out = [&(items.len() as u16).to_be_bytes()[..], &[4], &1u32.to_be_bytes()].concat();
    let mut end = 1;
    for item in items {
        end += item.len() as u32;
        out.extend(end.to_be_bytes());
    }
    out.extend(items.concat());
    out
}

/// In thousandths of an em, which is what the default font matrix expects.
fn char_string(face: &Face, glyph: u16) -> Vec<u8> {
    const FIXED: u8 = 255;
    const RLINETO: u8 = 5;
    const RRCURVETO: u8 = 8;
    const ENDCHAR: u8 = 14;
    const RMOVETO: u8 = 21;
    let scale = 1000.0 / face.units_per_em() as f32;
    let number = |units: f32| [FIXED].into_iter().chain(((units * scale * 65536.0).round() as i32).to_be_bytes());
    let (mut out, mut pen): (Vec<u8>, _) = (number(face.advance(glyph).into()).collect(), Point::zero());
    let toward = |from: Point, to: Point| Point::from_xy((from.x + 2.0 * to.x) / 3.0, (from.y + 2.0 * to.y) / 3.0);
    for segment in face.outline(glyph).iter().flat_map(|outline| outline.segments()) {
        let (operator, points): (u8, &[Point]) = match segment {
            PathSegment::MoveTo(to) => (RMOVETO, &[to]),
            PathSegment::LineTo(to) => (RLINETO, &[to]),
            PathSegment::QuadTo(via, to) => (RRCURVETO, &[toward(pen, via), toward(to, via), to]),
            PathSegment::CubicTo(first, second, to) => (RRCURVETO, &[first, second, to]),
            PathSegment::Close => continue,
        };
        for &point in points {
            out.extend(number(point.x - pen.x).chain(number(point.y - pen.y)));
            pen = point;
        }
        out.push(operator);
    }
    out.push(ENDCHAR);
    out
}
