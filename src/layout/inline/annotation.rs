//! A line's ruby annotations (CSS Ruby 1 §3.6). Each touches the em box of its base, so it uses the line's leading
//! before it makes the line taller.

use std::ops::Range;

use super::align::{opportunities, spread};
use super::fill::LineSpan;
use super::line_box::LineSetting;
use super::paragraph::{Cursor, Ending, Paragraph, ParagraphItem};
use super::pieces::{PieceContent, Pieces};
use super::ruby::RubyShares;
use crate::boxes::{BoxContent, BoxId};
use crate::fragment::{BoxKind, InlineKind, InlineRecord, LogicalBox, LogicalFragment, LogicalLine, Portion};
use crate::geom::{LogicalPoint, LogicalRect, Px};
use crate::layout::Layout;
use crate::layout::frame::{ContainingBlock, Frame};
use crate::style::{LineSide, TextJustify};

#[derive(Default)]
pub struct Annotations {
    /// The bases that are open, innermost last.
    open: Vec<OpenBase>,
    /// In the order in which their bases end.
    set: Vec<SetAnnotation>,
}

struct OpenBase {
    /// How long the line was before its content.
    from: Px,
    /// Whether it starts on this line.
    is_first_part: bool,
    overhang: Px,
}

struct SetAnnotation {
    record: u32,
    /// Its place counts from the line-left end of its base's baseline.
    fragment: Box<LogicalBox>,
    /// The size that its base had before the line was justified.
    base_size: Px,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BaseEnd {
    Closed {
        ends_line: bool,
    },
    /// It goes on in the next line.
    Broken,
}

/// An annotation's part on one line.
struct AnnotationPart {
    fragment: Box<LogicalBox>,
    /// From its over edge.
    baseline: Px,
    em_box: Range<Px>,
}

/// How far some boxes reach from their baseline, with text counted by its em box.
fn reach(records: &[InlineRecord], is_central: bool) -> Range<Px> {
    let each = records.iter().map(|record| match record.kind {
        InlineKind::Root | InlineKind::Inline | InlineKind::Fallback => {
            let over = if is_central { record.font.size() / 2 } else { record.font.metrics().em_ascent };
            -over..record.font.size() - over
        }
        _ => -record.ascent..record.descent,
    });
    each.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
}

impl Pieces {
    /// Follows the opening of an inline box, which may be a base.
    pub(super) fn open_base(&mut self, paragraph: &Paragraph, item: &ParagraphItem, is_first_part: bool) {
        let Some(base) = paragraph.ruby.as_ref().and_then(|ruby| ruby.bases.get(&item.id)) else { return };
        let from = self.inline_size;
        let mut overhang = Px::ZERO;
        if is_first_part {
            overhang = if self.pieces.is_empty() { Px::ZERO } else { base.overhangs[0] };
            self.push_inset(item, base.insets[0] + base.overhangs[0] - overhang);
        }
        self.annotations.open.push(OpenBase { from, is_first_part, overhang });
    }

    fn push_inset(&mut self, item: &ParagraphItem, inset: Px) {
        if inset > Px::ZERO {
            self.push(self.owner(), item.level, inset, PieceContent::Nothing);
        }
    }
}

impl Layout<'_> {
    /// Precedes the closing of an inline box. If it is a base, this sets its annotations and makes room for them.
    pub(super) fn close_base(
        &mut self,
        line: &mut Pieces,
        paragraph: &Paragraph,
        item: &ParagraphItem,
        span: LineSpan,
        end: BaseEnd,
        within: &ContainingBlock,
    ) {
        let tree = self.context.tree;
        let base = paragraph.ruby.as_ref().and_then(|ruby| ruby.bases.get(&item.id));
        let (Some(base), BoxContent::Annotated(annotations)) = (base, &tree[item.id].content) else { return };
        let Some(open) = line.annotations.open.pop() else { return };
        let mut overhang = Px::ZERO;
        if let BaseEnd::Closed { ends_line } = end {
            overhang = if ends_line { Px::ZERO } else { base.overhangs[1] };
            line.push_inset(item, base.insets[1] + base.overhangs[1] - overhang);
        }
        let owner = line.owner();
        let base_size = line.inline_size - open.from;
        let line_left = if item.level.is_multiple_of(2) { -open.overhang } else { -overhang };
        for (level, annotation) in annotations.iter().enumerate() {
            let from = if open.is_first_part { Cursor::default() } else { base.cut(span.start, level) };
            let to = (end == BaseEnd::Broken).then(|| base.cut(span.end, level));
            let room = open.overhang + base_size + overhang;
            let Some(AnnotationPart { mut fragment, baseline, em_box }) =
                self.annotation_part(annotation.id, from, to, room, within)
            else {
                continue;
            };
            let taken = reach(&line.stack.records[owner as usize..], line.stack.is_central);
            let shift = match annotation.side {
                LineSide::Over => taken.start - em_box.end - fragment.margin.block_end,
                LineSide::Under => taken.end - em_box.start + fragment.margin.block_start,
            };
            fragment.rect = fragment
                .rect
                .translate(LogicalPoint::new(line_left, shift - baseline) + within.relative_offset(&fragment.style));
            let of = (fragment.source, &fragment.style);
            let record =
                line.stack.push(InlineKind::Annotation, owner, of, (-shift - em_box.start, shift + em_box.end));
            line.annotations.set.push(SetAnnotation { record, fragment, base_size });
            line.is_empty = false;
        }
    }

    /// The text from `start` up to `to` or to its end, aligned in `room`. None if there is none.
    fn annotation_part(
        &mut self,
        id: BoxId,
        start: Cursor,
        to: Option<Cursor>,
        room: Px,
        within: &ContainingBlock,
    ) -> Option<AnnotationPart> {
        let paragraph = self.paragraph(id, true)?;
        self.caches.paragraphs.finish(id);
        let end = to.unwrap_or(paragraph.end());
        if start >= end {
            return None;
        }
        let span = LineSpan {
            start,
            end,
            ending: Ending::Wrap,
            indent: Px::ZERO,
            inline_size: Px::ZERO,
            hang: Px::ZERO,
            is_clamped: false,
        };
        let mut pieces = self.pieces(id, &paragraph, span, (Px::MAX, None), within);
        let mut frame = Frame::new(paragraph.style, within);
        frame.margin = within.inline_margins(paragraph.style);
        let room = room - frame.margin.inline_sum() - frame.edges().inline_sum();
        frame.inline_size = room.max(pieces.inline_size);
        let counts = opportunities(&mut pieces, Some(TextJustify::Auto));
        let RubyShares { gap, before } =
            RubyShares::new(paragraph.style.ruby_align(), frame.inline_size - pieces.inline_size, counts.iter().sum());
        spread(&mut pieces, gap, &counts);
        let offset = if paragraph.style.is_rtl() { frame.inline_size - pieces.inline_size - before } else { before };

        let em_box = reach(&pieces.stack.records, pieces.stack.is_central);
        let is_empty = pieces.is_empty;
        let mut line = self.context.stack_line(&mut pieces, paragraph.style, within.mode, None);
        let line_relative = ContainingBlock { mode: within.mode.line_relative(), ..*within };
        self.context.fill_line_box(
            &mut line,
            pieces,
            &paragraph,
            offset,
            LineSetting { within: &line_relative, content_offset: Px::ZERO },
        );
        let mut fragment = self.context.fragment(id, &frame, BoxKind::Block);
        fragment.rect.block_size = line.rect.block_size + frame.edges().block_sum();
        line.rect = LogicalRect { inline_size: frame.inline_size, ..line.rect }.translate(frame.edges().start_corner());
        let placed = if start == Cursor::default() { 0 } else { paragraph.portion_before(start) };
        line.portion = Portion { paragraph: id.0, share: paragraph.portion_before(end).wrapping_sub(placed) };
        let size = fragment.rect.size();
        fragment.reorient(within.mode, line_relative.mode, size);
        fragment.rect.inline = fragment.margin.line_left + (room - frame.inline_size) / 2;
        let baseline = fragment.border.block_start + fragment.padding.block_start + line.baseline;
        fragment.children.push(LogicalFragment::Line(line));
        Some(AnnotationPart { fragment, baseline, em_box: if is_empty { Range::default() } else { em_box } })
    }
}

impl Annotations {
    /// Puts the annotations of the base with this `record` in its fragment, which is still relative to the line.
    pub fn attach(&mut self, record: u32, base: &mut LogicalBox, line: &mut LogicalLine) {
        if self.set.is_empty() {
            return;
        }
        let own: Vec<_> = self.set.extract_if(.., |set| line.records[set.record as usize].parent == record).collect();
        for SetAnnotation { record: index, mut fragment, base_size } in own {
            let of_base = &line.records[record as usize];
            let corner =
                LogicalPoint::new(of_base.inline_offset + (of_base.inline_size - base_size) / 2, of_base.baseline);
            fragment.rect = fragment.rect.translate(corner);
            let own = &mut line.records[index as usize];
            own.inline_offset = fragment.rect.inline;
            own.inline_size = fragment.rect.inline_size;
            fragment.rect = fragment.rect.translate(LogicalPoint::ZERO - base.rect.origin());
            base.children.push(LogicalFragment::Box(fragment));
        }
    }
}
