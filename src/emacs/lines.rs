//! Rows as the line fragments that CSS also gives.

use std::sync::Arc;

use unicode_bidi::BidiInfo;

use super::face::{FontExtent, space_width};
use super::height::Stacked;
use super::picture::BufferPicture;
use super::pieces::{BufferPiece, PieceKind};
use super::wrap::{PlacedPiece, ScreenRow};
use crate::font::Font;
use crate::fragment::{
    BoxKind, Extra, InlineKind, InlineRecord, LogicalBox, LogicalFragment, LogicalLine, LogicalText, RowRecord, Source,
};
use crate::geom::{LogicalPoint, LogicalRect, Px, Rect, WritingMode};
use crate::style::Style;
use crate::text::{GlyphRun, ShapedText};

pub fn px(pixels: i64) -> Px {
    Px::ONE * pixels
}

pub struct BufferLines<'a> {
    pub source: Source,
    pub default: &'a Style,
    pub shaped: &'a Arc<ShapedText>,
    pub width: i64,
}

impl BufferLines<'_> {
    pub fn line(&self, row: &ScreenRow, stacked: &Stacked, mut record: RowRecord) -> LogicalLine {
        let extent = stacked.extent();
        let (baseline, height) = (px(extent.ascent), px(extent.height()));
        let font = self.default.font().primary();
        let root = self.record(self.default, font, FontExtent::of(font), baseline);
        let mut line = LogicalLine {
            snapped: Px::ZERO,
            rect: LogicalRect::new(Px::ZERO, Px::ZERO, px(self.width), height),
            mode: WritingMode::HorizontalTb,
            baseline,
            records: [InlineRecord { kind: InlineKind::Root, inline_size: px(row.width), counts: false, ..root }]
                .into(),
            top: 0,
            bottom: 0,
            added: (px(stacked.above), px(stacked.below + stacked.spacing)),
            children: Vec::new(),
            portion: Default::default(),
            row: None,
        };
        let mut x = Px::ZERO;
        for index in BidiInfo::reorder_visual(&row.items.iter().map(|item| item.piece.level).collect::<Vec<_>>()) {
            let item = &row.items[index];
            self.add_record(item.piece, x, px(item.width), &mut line);
            let place = LogicalRect::new(x, Px::ZERO, px(item.width), height);
            line.children.extend(self.fragment(item, index as u32, place, baseline - px(item.piece.raise)));
            x += place.inline_size;
        }
        if let Some(BufferPiece { kind: PieceKind::Newline(newline), style, .. }) =
            row.newline.filter(|own| own.style.has_background())
        {
            let rest = (px(self.width) - x).non_negative();
            let width = if newline.extends { rest } else { rest.min(px(space_width(style))) };
            line.children.push(self.background(style, LogicalRect::new(x, Px::ZERO, width, height), None));
        }
        if let Some(newline) = row.newline
            && stacked.has_newline
        {
            let own = self.record(&newline.style, newline.style.font().primary(), newline.extent, baseline);
            record.newline = Some(line.records.len() as u32);
            line.records.push(InlineRecord { inline_offset: x, inline_size: px(space_width(&newline.style)), ..own });
            line.records[0].inline_size += px(space_width(&newline.style));
        }
        let counted = || (0..).zip(&line.records).filter(|(_, record)| record.counts);
        let top = counted().min_by_key(|(_, record)| record.box_top()).map_or(0, |found| found.0);
        let bottom = counted().min_by_key(|(_, record)| -record.box_bottom()).map_or(0, |found| found.0);
        LogicalLine { top, bottom, row: Some(Box::new(record)), ..line }
    }

    fn record(&self, style: &Style, font: &Font, extent: FontExtent, baseline: Px) -> InlineRecord {
        InlineRecord {
            kind: InlineKind::Inline,
            source: self.source,
            style: style.clone(),
            parent: 0,
            font: font.clone(),
            inline_offset: Px::ZERO,
            inline_size: Px::ZERO,
            baseline,
            shift: Px::ZERO,
            ascent: px(extent.ascent),
            descent: px(extent.descent),
            leading_above: Px::ZERO,
            leading_below: Px::ZERO,
            counts: true,
        }
    }

    /// Neighbours that differ only in colour share a record.
    fn add_record(&self, piece: &BufferPiece, x: Px, width: Px, line: &mut LogicalLine) {
        let primary = piece.style.font().primary();
        let (kind, font) = match &piece.kind {
            PieceKind::Glyphs(font, _) if font != primary => (InlineKind::Fallback, font),
            PieceKind::Picture(_) => (InlineKind::Replaced, primary),
            PieceKind::Stretch { .. } => (InlineKind::Atomic, primary),
            _ => (InlineKind::Inline, primary),
        };
        let shift = px(-piece.raise);
        let is_text = matches!(kind, InlineKind::Inline | InlineKind::Fallback);
        match line.records.last_mut() {
            Some(last) if is_text && (last.kind, &last.font, last.shift) == (kind, font, shift) => {
                last.inline_size += width
            }
            _ => line.records.push(InlineRecord {
                kind,
                inline_offset: x,
                inline_size: width,
                shift,
                leading_above: shift.non_negative(),
                leading_below: (-shift).non_negative(),
                ..self.record(&piece.style, font, piece.extent, line.baseline + shift)
            }),
        }
    }

    /// A face's background fills `place`, which is as tall as the row.
    fn fragment(&self, item: &PlacedPiece, order: u32, place: LogicalRect, baseline: Px) -> Option<LogicalFragment> {
        let piece = item.piece;
        let origin = LogicalPoint::new(Px::ZERO, baseline);
        let text = |font: &Font| {
            let run = GlyphRun {
                rtl: piece.level.is_rtl(),
                ..GlyphRun::left_to_right(font.clone(), self.shaped, item.glyphs.clone())
            };
            let source = self.source;
            let style = piece.style.clone();
            LogicalFragment::Text(LogicalText {
                source,
                style,
                mode: WritingMode::HorizontalTb,
                origin,
                advance: place.inline_size,
                order,
                run,
                inserted: None,
            })
        };
        let mut content = match &piece.kind {
            PieceKind::Glyphs(font, _) => Some(text(font)),
            PieceKind::Tab(_) => Some(text(piece.style.font().primary())),
            PieceKind::Picture(picture) => Some(self.picture(picture, item.width, baseline)),
            _ => None,
        };
        if !piece.style.has_background() {
            if let Some(content) = &mut content {
                content.translate(place.origin());
            }
            return content;
        }
        Some(self.background(&piece.style, place, content))
    }

    fn background(&self, style: &Style, place: LogicalRect, content: Option<LogicalFragment>) -> LogicalFragment {
        let mut background = LogicalBox::new(
            Source { anonymous: true, ..self.source },
            style.clone(),
            BoxKind::Inline,
            WritingMode::HorizontalTb,
        );
        background.rect = place;
        background.children = content.into_iter().collect();
        LogicalFragment::Box(background)
    }

    fn picture(&self, picture: &BufferPicture, width: i64, baseline: Px) -> LogicalFragment {
        let BufferPicture { size, slice: (corner, shown), margins: (before, _), .. } = *picture;
        let mut fragment =
            LogicalBox::new(self.source, self.default.clone(), BoxKind::Replaced, WritingMode::HorizontalTb);
        let top = baseline + px(before[1] - picture.extent.ascent);
        fragment.rect = LogicalRect::new(px(before[0]), top, px(shown[0].min(width - before[0]).max(0)), px(shown[1]));
        if let Some(image) = &picture.image {
            fragment.extra =
                Extra::Image(image.clone(), Rect::new(px(-corner[0]), px(-corner[1]), px(size[0]), px(size[1])));
        }
        LogicalFragment::Box(fragment)
    }
}
