//! Sharing out a line's free room: `text-align` and justification (CSS Text 3 §6, §7), and leaders.

use smallvec::SmallVec;

use super::fill::LineSpan;
use super::paragraph::{Ending, Paragraph};
use super::pieces::{LinePiece, PieceContent, Pieces};
use crate::geom::Px;
use crate::style::{ComputedStyle, TextAlign, TextAlignLast, TextJustify};
use crate::text::Spreading;

fn alignment(style: &ComputedStyle, ending: Ending) -> TextAlign {
    match (style.text_align_last(), style.text_align()) {
        (_, align) if ending != Ending::Forced => align,
        (TextAlignLast::Auto, TextAlign::Justify) | (TextAlignLast::Start, _) => TextAlign::Start,
        (TextAlignLast::Auto, align) => align,
        (TextAlignLast::End, _) => TextAlign::End,
        (TextAlignLast::Left, _) => TextAlign::Left,
        (TextAlignLast::Right, _) => TextAlign::Right,
        (TextAlignLast::Center, _) => TextAlign::Center,
        (TextAlignLast::Justify, _) => TextAlign::Justify,
    }
}

/// Widens the pieces that stretch. Gives the distance from the line box's left edge to its leftmost piece.
pub fn align(line: &mut Pieces, paragraph: &Paragraph, span: LineSpan, room: Px) -> Px {
    let align = alignment(paragraph.style, span.ending);
    stretch_leaders(line, room);
    if align == TextAlign::Justify && line.inline_size < room {
        let count = opportunities(line, None);
        spread(line, (room - line.inline_size) / count.iter().sum::<i64>(), &count);
    }
    let free = room - line.inline_size;
    let rtl = paragraph.is_rtl_at(span.start);
    let line_left = free_room_at_left(align, rtl, free);
    if rtl { line_left - line.hang } else { line_left + span.indent }
}

pub fn free_room_at_left(align: TextAlign, rtl: bool, free: Px) -> Px {
    match align {
        // A line that is too long overflows at its end.
        _ if free < Px::ZERO => {
            if rtl {
                free
            } else {
                Px::ZERO
            }
        }
        TextAlign::Left | TextAlign::LegacyLeft => Px::ZERO,
        TextAlign::Right | TextAlign::LegacyRight => free,
        TextAlign::Center | TextAlign::LegacyCenter => free / 2,
        TextAlign::Start | TextAlign::Justify => {
            if rtl {
                free
            } else {
                Px::ZERO
            }
        }
        TextAlign::End => {
            if rtl {
                Px::ZERO
            } else {
                free
            }
        }
    }
}

fn stretch_leaders(line: &mut Pieces, room: Px) {
    let count = line.pieces.iter().filter(|piece| matches!(piece.content, PieceContent::Leader(_))).count();
    let share = (room - line.inline_size).non_negative() / count as i64;
    for piece in line.pieces.iter_mut().filter(|piece| matches!(piece.content, PieceContent::Leader(_))) {
        piece.inline_size += share;
        line.inline_size += share;
    }
}

/// For each piece, the places in it where room may be added: by `method`, or else by its own `text-justify`.
pub fn opportunities(line: &mut Pieces, method: Option<TextJustify>) -> SmallVec<[i64; 4]> {
    // What ends the line has no opportunity after it.
    let shows = |piece: &LinePiece| piece.inline_size > Px::ZERO && !matches!(piece.content, PieceContent::Nothing);
    let last = line.pieces.iter().rposition(shows);
    let counts = line.pieces.iter_mut().enumerate().map(|(index, piece)| {
        let PieceContent::Text(run, None) = &mut piece.content else { return 0 };
        let found = run.opportunities(match method.unwrap_or(piece.justify) {
            TextJustify::None => return 0,
            TextJustify::InterWord => Spreading::Words,
            TextJustify::Auto => Spreading::Unspaced,
            TextJustify::InterCharacter => Spreading::Characters,
        });
        found.count - if Some(index) == last { found.trailing } else { 0 }
    });
    counts.collect()
}

/// Adds `gap` at each of those places.
pub fn spread(line: &mut Pieces, gap: Px, counts: &[i64]) {
    for (piece, &count) in line.pieces.iter_mut().zip(counts).filter(|(_, count)| **count > 0) {
        if let PieceContent::Text(run, _) = &mut piece.content {
            run.spread(gap);
            piece.inline_size += gap * count;
            line.inline_size += gap * count;
        }
    }
}
