//! The usual culprits in plain words, each with a remedy.

use super::LineCause;
use super::names::Reading;
use crate::fragment::{InlineKind, InlineRecord};
use crate::geom::Px;
use crate::style::{LineHeight, VerticalAlign};

pub fn cause(code: &'static str, text: String, remedy: impl Into<String>) -> LineCause {
    LineCause { code, text, remedy: remedy.into() }
}

/// The bare number that gives a line height of `length`, rounded up to the next hundredth.
pub fn line_height_factor(length: Px, font_size: Px) -> f64 {
    (length.ratio(font_size) * 100.0 - 1e-6).ceil() / 100.0
}

impl Reading<'_> {
    pub(super) fn causes(&self) -> Vec<LineCause> {
        let edges = [Some(self.line.top), Some(self.line.bottom).filter(|&bottom| bottom != self.line.top)];
        let culprits =
            edges.into_iter().flatten().map(|index| if index == 0 { self.strut() } else { self.culprit(index) });
        let inherited = (0..self.line.records.len() as u32).find_map(|index| self.inherited_length(index));
        culprits
            .flatten()
            .chain(self.snap())
            .chain(self.ignored_fallback())
            .chain(inherited)
            .chain(self.bleed())
            .collect()
    }

    fn snap(&self) -> Option<LineCause> {
        (self.line.snapped != Px::ZERO).then(|| {
            let text = format!(
                "The line grid: line-snap moves the line on by {} to the next grid line, because what stands before its \
                 baseline is no whole number of steps.",
                self.line.snapped
            );
            cause("line-snap", text, "To win that room back, change the margins or the line-height before it.")
        })
    }

    fn block(&self) -> String {
        format!("<{}>", self.record(0).source.selector(&self.prepared.dom))
    }

    /// Whether the strut alone makes the line as tall as it is, with no text of its own size on it.
    pub fn is_held_open(&self) -> bool {
        let root = self.record(0);
        let mut others = self.line.records[1..].iter().filter(|record| record.counts);
        let mut texts = self.line.texts().into_iter().filter(|text| !text.run.text().trim().is_empty());
        root.counts
            && (self.line.top, self.line.bottom) == (0, 0)
            && others.all(|other| other.box_top() > root.box_top() || other.box_bottom() < root.box_bottom())
            && texts.all(|text| text.style.font_size() < root.style.font_size())
    }

    fn strut(&self) -> Option<LineCause> {
        let (root, block) = (self.record(0), self.block());
        if self.is_held_open() {
            let text = format!(
                "The strut holds the line open. Every line starts with an unseen box in the font and line-height of its block, \
                 here {} and {}, however small its contents are.",
                root.font.size(),
                root.box_height()
            );
            return Some(cause("strut", text, format!("Set font-size and line-height on {block} itself.")));
        }
        ((self.line.top, self.line.bottom) == (0, 0) && root.counts && self.line.snapped == Px::ZERO).then(|| {
            let text = format!("Nothing reaches past the strut, so the line-height of {block} is the height.");
            cause("line-height", text, format!("To change it, set line-height on {block}."))
        })
    }

    /// How far a box reaches past the strut.
    fn excess(&self, record: &InlineRecord) -> Px {
        let root = self.record(0);
        (root.box_top() - record.box_top()).non_negative() + (record.box_bottom() - root.box_bottom()).non_negative()
    }

    /// How to keep a box from making the line taller.
    fn containing(&self, index: u32) -> String {
        let record = self.record(index);
        let root = self.record(0);
        let name = self.name(index);
        if !record.is_atomic() {
            return format!("Give {name} `line-height: 0`.");
        }
        let surplus = record.box_height() - root.box_height();
        if surplus <= Px::ZERO {
            return format!("Give {name} `vertical-align: top`: it is no taller than the strut, and then fits.");
        }
        let above = (root.box_top() - record.box_top()).non_negative();
        let below = (record.box_bottom() - root.box_bottom()).non_negative();
        format!(
            "Make {name} {surplus} shorter, or take {above} off its top margin and {below} off its bottom margin, so that it \
             overlaps the leading."
        )
    }

    fn culprit(&self, index: u32) -> Option<LineCause> {
        let record = self.record(index);
        let root = self.record(0);
        let name = self.name(index);
        let block = self.block();
        let taller = format!("It reaches {} past the strut.", self.excess(record));
        let roomier = || {
            let needed = line_height_factor(root.box_height() + self.excess(record) * 2, root.style.font_size());
            format!("Give {block} `line-height: {needed}`, so that every line has that room.")
        };
        let shifted = self.chain(index).find(|&link| self.record(link).shift != Px::ZERO);
        let align = shifted.map(|link| self.record(link).style.vertical_align());
        Some(match (record.kind, align) {
            _ if !root.counts => cause(
                "quirks",
                "In quirks mode a box with no text of its own on the line has no strut.".into(),
                "Start the document with <!DOCTYPE html>.",
            ),
            (InlineKind::Fallback, _) => {
                let (wanted, used) = (self.record(record.parent).font.family(), record.font.family());
                let text = format!(
                    "A fallback font: {wanted} lacks some characters, which come from {used}. Under line-height: normal its \
                     own ascent, descent and gap count. {taller}"
                );
                cause("fallback-font", text, format!("Give {block} any other line-height, which ignores them."))
            }
            (InlineKind::Emphasis, _) => {
                cause("emphasis", format!("Emphasis marks need more room than the leading gives. {taller}"), roomier())
            }
            (InlineKind::Annotation, _) => {
                cause("ruby", format!("A ruby annotation needs more room than the leading gives. {taller}"), roomier())
            }
            (InlineKind::Replaced, None) if !self.is_central() => {
                let gap = root.box_bottom() - record.box_bottom();
                let text = format!(
                    "An image on the baseline: {name} stands on it by its bottom margin edge, which leaves a gap of {gap} below, \
                     where the strut's descenders would go."
                );
                cause("image-on-baseline", text, "`vertical-align: bottom` or `display: block` closes the gap.")
            }
            _ if record.style.display().is_math() => {
                let text = format!(
                    "A formula: {name} is as tall as its ink, {} above the baseline and {} below, and has no leading. {taller}",
                    record.ascent, record.descent
                );
                cause("formula", text, "Set it on a line of its own, or give it negative block margins.")
            }
            _ if record.is_atomic() => {
                let text =
                    format!("{name} counts with its whole margin box, which is {} tall. {taller}", record.box_height());
                cause("margin-box", text, self.containing(index))
            }
            (_, Some(align @ (VerticalAlign::Super | VerticalAlign::Sub))) => {
                let what = if *align == VerticalAlign::Super { "superscript" } else { "subscript" };
                let text = format!("A {what}: {name} takes its whole inline box along as it moves. {taller}");
                cause(what, text, self.containing(index))
            }
            (_, Some(align @ (VerticalAlign::Top | VerticalAlign::Bottom))) => {
                let (edge, way) = if *align == VerticalAlign::Top { ("top", "down") } else { ("bottom", "up") };
                let text = format!(
                    "{name} is {} tall and has vertical-align: {edge}, so the line grows {way}ward until it fits. {taller}",
                    record.box_height()
                );
                cause("vertical-align", text, format!("Give {name} a line-height of at most {}.", root.box_height()))
            }
            (_, Some(_)) => {
                let text = format!("vertical-align moves {}. {taller}", self.name(shifted?));
                cause("vertical-align", text, self.containing(index))
            }
            _ if record.box_height() > root.box_height()
                && (record.font.size() != root.font.size() || record.font.family() == root.font.family()) =>
            {
                let (own, struts) = (record.box_height(), root.box_height());
                let text = format!("{name} has a line-height of {own}, and the strut one of {struts}. {taller}");
                cause("taller-box", text, self.containing(index))
            }
            _ => {
                let what = if record.font.family() == root.font.family() { "another size" } else { "a second font" };
                let (own, struts) = (record.baseline - record.box_top(), root.baseline - root.box_top());
                let text = format!(
                    "{name} is in {what}, with another ascent: {own} of its inline box lies above the baseline, and {struts} of \
                     the strut's. They share the baseline. {taller}"
                );
                cause("another-ascent", text, self.containing(index))
            }
        })
    }

    /// Text in a fallback font that is too tall for the line, and has no say in its height.
    fn ignored_fallback(&self) -> Option<LineCause> {
        let (text, needed) = self.line.texts().into_iter().find_map(|text| {
            let (font, metrics) = (&text.run.font, text.run.font.metrics());
            let is_ignored =
                font.family() != text.style.font().primary().family() && text.style.line_height() != LineHeight::Normal;
            let needed = metrics.ascent + metrics.descent;
            (is_ignored && needed > self.line.height()).then_some((text, needed))
        })?;
        let (wanted, used) = (text.style.font().primary().family(), text.run.font.family());
        let sentence = format!(
            "A fallback font: {wanted} lacks some characters, which come from {used}. That font asks for {needed}, but under a \
             set line-height it has no say, so its marks may touch the next line."
        );
        let remedy = format!(
            "Put {used} first in font-family, and give {} `line-height: {}`.",
            self.block(),
            line_height_factor(needed, text.style.font_size())
        );
        Some(cause("fallback-font", sentence, remedy))
    }

    fn inherited_length(&self, index: u32) -> Option<LineCause> {
        let record = self.record(index);
        let prepared = self.prepared;
        let LineHeight::Length(length) = record.style.line_height() else { return None };
        if !matches!(record.kind, InlineKind::Root | InlineKind::Inline) || !record.counts {
            return None;
        }
        let declared =
            prepared.styles.declaration(&prepared.dom, record.source.node, record.source.pseudo, "line-height")?;
        let origin = prepared.styles.get(declared.node)?;
        let (size, there) = (record.style.font_size(), origin.font_size());
        if origin.line_height() != record.style.line_height() || size <= there {
            return None;
        }
        let own = record.source.selector(&prepared.dom);
        let from = prepared.dom.element(declared.node)?.name();
        let text = format!(
            "An inherited length: <{own}> has type of {size}, but inherits a line-height of {length} that was worked out \
             for the {there} of <{from}> (`{}` at {}).",
            declared.text, declared.location
        );
        let remedy = format!(
            "Write it as `line-height: {}`: a bare number grows with the type.",
            line_height_factor(length, there)
        );
        Some(cause("inherited-length", text, remedy))
    }

    fn bleed(&self) -> Option<LineCause> {
        let (above, below) = self.line.bleed();
        let root = self.record(0);
        (above + below > Px::ZERO).then(|| {
            let text = format!("Negative leading: content areas bleed {above} above the line box and {below} below it.");
            let enough = line_height_factor(root.box_height() + above.max(below) * 2, root.style.font_size());
            let remedy = format!(
                "That is harmless unless ink collides or is clipped, which `reglet lint` tells. From `line-height: {enough}` \
                 on {} nothing bleeds.",
                self.block()
            );
            cause("bleed", text, remedy)
        })
    }
}
