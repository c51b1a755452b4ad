//! A ruby base with its annotation (CSS Ruby 1 §3). The pair stands in its line as an atomic inline.

use super::marks::em_box;
use crate::boxes::BoxId;
use crate::fragment::{BoxKind, LogicalFragment};
use crate::geom::{LogicalPoint, Px};
use crate::layout::frame::{AutoSize, ContainingBlock, Frame};
use crate::layout::{Baselines, Laid, Layout};
use crate::style::{LineSide, RubyAlign};

impl Layout<'_> {
    pub(in crate::layout) fn ruby(&mut self, id: BoxId, (base, annotation): (BoxId, BoxId), frame: &Frame) -> Laid {
        let [mut base, mut annotation] = [base, annotation].map(|part| {
            let own = self.frame(part, &ContainingBlock::new(frame.mode, frame.inline_size), AutoSize::Fit(Px::MAX));
            let mut laid = self.unbroken(part, &own);
            spread(&mut laid, frame.inline_size);
            laid
        });
        // The two em boxes touch, so the annotation uses the line's leading before it makes the line taller (§3.6).
        let baseline = |laid: &Laid| laid.baselines.first.unwrap_or(laid.fragment.rect.block_size);
        let (of_base, of_annotation) = (em_box(&base.fragment.style), em_box(&annotation.fragment.style));
        let distance = match annotation.fragment.style.ruby_position() {
            LineSide::Over => -of_base.0 - of_annotation.1,
            LineSide::Under => of_base.1 + of_annotation.0,
        };
        let annotation_baseline = baseline(&base) + distance;
        let block_start = (annotation_baseline - of_annotation.0).min(Px::ZERO);
        let block_end = (annotation_baseline + of_annotation.1).max(base.fragment.rect.block_size);
        base.fragment.rect.block = -block_start;
        annotation.fragment.rect.block = annotation_baseline - baseline(&annotation) - block_start;

        let mut fragment = self.context.fragment(id, frame, BoxKind::Block);
        fragment.rect.block_size = block_end - block_start;
        let baselines = Baselines::both(baseline(&base) - block_start);
        fragment.children = vec![LogicalFragment::Box(base.fragment), LogicalFragment::Box(annotation.fragment)];
        Laid { fragment, baselines, token: None }
    }
}

/// `ruby-align` (§4.3): spreads a single run of Chinese or Japanese over the pair's width, and centres anything else.
fn spread(laid: &mut Laid, inline_size: Px) {
    let (free, align) = (inline_size - laid.fragment.rect.inline_size, laid.fragment.style.ruby_align());
    let mut added = Px::ZERO;
    if let [LogicalFragment::Line(line)] = &mut laid.fragment.children[..]
        && let [LogicalFragment::Text(text)] = &mut line.children[..]
        && text.run.text().chars().all(crate::text::is_justifiable_cjk)
        && matches!(align, RubyAlign::SpaceAround | RubyAlign::SpaceBetween)
    {
        let gaps = text.run.text().chars().count() as i64 - 1;
        text.run.cluster_gap = free / (gaps + i64::from(align == RubyAlign::SpaceAround));
        added = text.run.cluster_gap * gaps;
        text.advance += added;
        line.rect.inline_size += added;
    }
    laid.fragment.rect.inline_size += added;
    let inline_offset = if align == RubyAlign::Start { Px::ZERO } else { (free - added) / 2 };
    laid.fragment.rect = laid.fragment.rect.translate(LogicalPoint::new(inline_offset, Px::ZERO));
}
