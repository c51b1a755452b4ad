//! Sharing out a line's free room: `text-align` and justification (CSS Text 3 §6, §7), and leaders.

use super::fill::Span;
use super::paragraph::{Ending, Paragraph};
use super::pieces::{PieceContent, Pieces};
use crate::geom::Px;
use crate::style::{ComputedStyle, TextAlign, TextAlignLast, TextJustify};
use crate::text::{GlyphRun, beyond_ascii, is_justifiable_cjk};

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
pub fn align(line: &mut Pieces, paragraph: &Paragraph, span: Span, room: Px) -> Px {
    let align = alignment(paragraph.style, span.ending);
    stretch_leaders(line, room);
    if align == TextAlign::Justify && line.inline_size < room {
        justify(line, paragraph.style.text_justify(), room);
    }
    let (free, rtl) = (room - line.inline_size, paragraph.is_rtl_at(span.start));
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

/// The word separators in some text, and the characters after which Chinese and Japanese may be spread.
fn opportunities(text: &str, method: TextJustify) -> (i64, i64) {
    let spaces = text.bytes().filter(|&byte| byte == b' ').count() as i64;
    beyond_ascii(text).fold((spaces, 0), |(spaces, letters), c| {
        (
            spaces + i64::from(c == '\u{a0}'),
            letters + i64::from(method != TextJustify::InterWord && is_justifiable_cjk(c)),
        )
    })
}

fn own_text(content: &mut PieceContent) -> Option<&mut GlyphRun> {
    if let PieceContent::Text(run, None) = content { Some(run) } else { None }
}

fn justify(line: &mut Pieces, method: TextJustify, room: Px) {
    if method == TextJustify::None {
        return;
    }
    // What ends the line has no opportunity after it.
    let last = line.pieces.iter().rposition(|piece| piece.inline_size > Px::ZERO);
    let counts: smallvec::SmallVec<[(i64, i64, i64); 4]> = (line.pieces.iter_mut().enumerate())
        .map(|(index, piece)| {
            let text = own_text(&mut piece.content).map_or("", |run| run.text());
            let ((spaces, letters), is_last) = (opportunities(text, method), Some(index) == last);
            let hanging = text.len() - text.trim_end_matches(' ').len();
            let unused = hanging as i64 + i64::from(letters > 0 && text.ends_with(is_justifiable_cjk));
            (spaces, letters, if is_last { unused } else { 0 })
        })
        .collect();
    let gap = (room - line.inline_size)
        / counts.iter().map(|(spaces, letters, unused)| spaces + letters - unused).sum::<i64>();
    for (piece, (spaces, letters, unused)) in line.pieces.iter_mut().zip(counts) {
        if let Some(run) = own_text(&mut piece.content) {
            (run.word_gap, run.cluster_gap) = (gap, if letters > 0 { gap } else { Px::ZERO });
            piece.inline_size += gap * (spaces + letters - unused);
            line.inline_size += gap * (spaces + letters - unused);
        }
    }
}
