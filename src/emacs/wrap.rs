//! Breaks what a buffer displays into rows. Emacs wraps at any glyph, or under `word-wrap` before a word.

use std::ops::Range;

use super::buffer::Buffer;
use super::face::space_width;
use super::pieces::{BufferPiece, PieceKind};
use crate::geom::Px;
use crate::text::ShapedText;

/// A piece, or the part of it that is in one row.
pub struct PlacedPiece<'a> {
    pub piece: &'a BufferPiece,
    pub width: i64,
    pub glyphs: Range<u32>,
}

#[derive(Default)]
pub struct ScreenRow<'a> {
    pub items: Vec<PlacedPiece<'a>>,
    pub width: i64,
    pub newline: Option<&'a BufferPiece>,
    /// The line of the buffer that it is part of, from 1.
    pub line: u32,
}

struct Wrapper<'a> {
    rows: Vec<ScreenRow<'a>>,
    row: ScreenRow<'a>,
    width: i64,
    /// The width of the earlier rows of this line, from whose start tab stops count.
    continued: i64,
}

impl<'a> Wrapper<'a> {
    fn end_row(&mut self, newline: Option<&'a BufferPiece>) {
        self.continued = if newline.is_some() { 0 } else { self.continued + self.row.width };
        let next = ScreenRow { line: self.row.line + u32::from(newline.is_some()), ..ScreenRow::default() };
        self.rows.push(ScreenRow { newline, ..std::mem::replace(&mut self.row, next) });
    }

    fn room(&self) -> i64 {
        self.width - self.row.width
    }

    /// What does not fit moves down, unless it is the first.
    fn make_room(&mut self, width: i64) {
        if width > self.room().max(0) && !self.row.items.is_empty() {
            self.end_row(None);
        }
    }

    fn place(&mut self, piece: &'a BufferPiece, width: i64, glyphs: Range<u32>) {
        self.row.width += width;
        match self.row.items.last_mut() {
            Some(last) if std::ptr::eq(last.piece, piece) => {
                last.width += width;
                last.glyphs.end = glyphs.end;
            }
            _ => self.row.items.push(PlacedPiece { piece, width, glyphs }),
        }
    }

    /// A tab that does not fit fills its row and starts again on the next, unless it is the first.
    fn tab(&mut self, piece: &'a BufferPiece, glyph: &Range<u32>, tab_width: i64) {
        let space = space_width(&piece.style);
        let step = space * tab_width;
        let to_stop = |x: i64| Some(step - x % step).filter(|&width| width >= space).unwrap_or(2 * step - x % step);
        self.make_room(1);
        if to_stop(self.continued + self.row.width) > self.room() && !self.row.items.is_empty() {
            self.place(piece, self.room(), glyph.clone());
            self.end_row(None);
        }
        self.place(piece, to_stop(self.continued + self.row.width), glyph.clone());
    }
}

/// What cannot be divided: a cluster of glyphs, or any other piece.
struct Unit<'a> {
    piece: &'a BufferPiece,
    glyphs: Range<u32>,
    /// Unless it depends on the place in the row.
    width: i64,
    is_blank: bool,
}

fn units<'a>(piece: &'a BufferPiece, shaped: &ShapedText) -> impl Iterator<Item = Unit<'a>> {
    let (range, other) = match &piece.kind {
        PieceKind::Glyphs(_, range) => (range.clone(), None),
        PieceKind::Tab(glyph) => (0..0, Some((glyph.clone(), 0, true))),
        PieceKind::Picture(picture) => (0..0, Some((0..0, picture.width(), false))),
        PieceKind::Stretch { .. } | PieceKind::Newline(_) => (0..0, Some((0..0, 0, true))),
    };
    let clusters = shaped.glyphs[range.start as usize..range.end as usize].chunk_by(|a, b| a.cluster == b.cluster);
    let clusters = clusters.scan(range.start, |next, cluster| {
        let start = std::mem::replace(next, *next + cluster.len() as u32);
        let advance = cluster.iter().map(|glyph| glyph.advance()).sum::<Px>().units() / Px::UNITS;
        Some((start..*next, advance, shaped.text.as_bytes().get(cluster[0].cluster as usize) == Some(&b' ')))
    });
    clusters.chain(other).map(move |(glyphs, width, is_blank)| Unit { piece, glyphs, width, is_blank })
}

pub fn wrap<'a>(pieces: &'a [BufferPiece], shaped: &ShapedText, width: i64, buffer: &Buffer) -> Vec<ScreenRow<'a>> {
    let mut wrapper =
        Wrapper { rows: Vec::new(), row: ScreenRow { line: 1, ..ScreenRow::default() }, width, continued: 0 };
    let mut units = pieces.iter().flat_map(|piece| units(piece, shaped)).peekable();
    let mut word = Vec::new();
    while units.peek().is_some() {
        // A word takes the blanks after it along.
        word.extend(std::iter::from_fn(|| units.next_if(|unit| !unit.is_blank)));
        let blanks = |unit: &Unit| unit.is_blank && !matches!(unit.piece.kind, PieceKind::Newline(_));
        word.extend(std::iter::from_fn(|| units.next_if(blanks)));
        word.extend(units.next_if(|unit| unit.is_blank));
        if buffer.word_wrap {
            wrapper.make_room(word.iter().map(|unit| unit.width).sum());
        }
        word.drain(..).for_each(|unit| add(unit, buffer.tab_width, &mut wrapper));
    }
    if !wrapper.row.items.is_empty() {
        wrapper.end_row(None);
    }
    wrapper.rows
}

fn add<'a>(Unit { piece, glyphs, width, .. }: Unit<'a>, tab_width: i64, wrapper: &mut Wrapper<'a>) {
    match &piece.kind {
        PieceKind::Glyphs(..) => {
            wrapper.make_room(width);
            wrapper.place(piece, width, glyphs);
        }
        PieceKind::Tab(_) => wrapper.tab(piece, &glyphs, tab_width),
        PieceKind::Picture(_) => {
            let is_cropped = width > wrapper.width / 4;
            wrapper.make_room(if is_cropped { 1 } else { width });
            wrapper.place(piece, width.min(wrapper.room()), 0..0);
        }
        PieceKind::Stretch { length, aligns } => {
            wrapper.make_room(1);
            let wanted = if *aligns { length - wrapper.row.width } else { *length };
            wrapper.place(piece, wanted.clamp(0, wrapper.room()), 0..0);
        }
        PieceKind::Newline(_) => {
            // It fits at the end of a full row, but not after a glyph that is wider than the row.
            if wrapper.room() < 0 {
                wrapper.end_row(None);
            }
            wrapper.end_row(Some(piece));
        }
    }
}
