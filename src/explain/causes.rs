//! The usual culprits, in plain words.

use super::Cause;
use super::names::Reading;
use crate::fragment::InlineKind;
use crate::geom::Px;
use crate::style::{LineHeight, VerticalAlign};

pub fn cause(code: &'static str, text: String) -> Cause {
    Cause { code, text }
}

impl Reading<'_> {
    pub fn causes(&self) -> Vec<Cause> {
        let edges = [Some(self.line.top), Some(self.line.bottom).filter(|&bottom| bottom != self.line.top)];
        let culprits =
            edges.into_iter().flatten().map(|index| if index == 0 { self.strut() } else { self.culprit(index) });
        let inherited = (0..self.line.records.len() as u32).find_map(|index| self.inherited_length(index));
        culprits.flatten().chain(self.snap()).chain(inherited).chain(self.bleed()).collect()
    }

    fn snap(&self) -> Option<Cause> {
        let text = format!(
            "The line grid: line-snap moves the line on by {} to the next grid line. What stands before its baseline is no \
             whole number of steps; change the margins or the line-height there to win that room back.",
            self.line.snapped
        );
        (self.line.snapped != Px::ZERO).then(|| cause("line-snap", text))
    }

    /// Whether the strut alone makes the line as tall as it is, with no text of its own size on it.
    pub fn is_held_open(&self) -> bool {
        let (root, mut others) = (self.record(0), self.line.records[1..].iter().filter(|record| record.counts));
        root.counts
            && (self.line.top, self.line.bottom) == (0, 0)
            && others.all(|other| other.box_top() > root.box_top() || other.box_bottom() < root.box_bottom())
            && self.own_text(0).is_none()
    }

    fn strut(&self) -> Option<Cause> {
        let (root, name) = (self.record(0), self.prepared.dom.element(self.record(0).source.node)?.name());
        let sets_both = (self.line.top, self.line.bottom) == (0, 0);
        if self.is_held_open() {
            let size = root.font.size();
            let text = format!(
                "The strut holds the line open. Every line starts with an unseen box in the font and line-height of its block, \
                 here {size} and {}, however small its contents are. Set those on the <{name}> itself.",
                root.box_height()
            );
            return Some(cause("strut", text));
        }
        (sets_both && root.counts && self.line.snapped == Px::ZERO).then(|| {
            cause(
                "line-height",
                format!("Nothing reaches past the strut, so the line-height of <{name}> is the height."),
            )
        })
    }

    fn culprit(&self, index: u32) -> Option<Cause> {
        let (record, root, name) = (self.record(index), self.record(0), self.name(index));
        let excess = (root.box_top() - record.box_top()).non_negative()
            + (record.box_bottom() - root.box_bottom()).non_negative();
        let taller = format!("It reaches {excess} past the strut.");
        let shifted =
            self.chain(index).find(|&link| self.record(link).shift != Px::ZERO).map(|link| (link, self.record(link)));
        let (code, text) = match (record.kind, shifted.map(|(_, record)| record.style.vertical_align())) {
            _ if !root.counts => {
                ("quirks", "In quirks mode a box with no text of its own on the line has no strut.".into())
            }
            (InlineKind::Fallback, _) => {
                let (wanted, used) = (self.record(record.parent).font.family(), record.font.family());
                let text = format!(
                    "A fallback font: {wanted} lacks some characters, which come from {used}. Under line-height: normal its \
                     own ascent, descent and gap count. {taller} Any other line-height ignores them."
                );
                ("fallback-font", text)
            }
            (InlineKind::Emphasis, _) => {
                ("emphasis", format!("Emphasis marks need more room than the leading gives. {taller}"))
            }
            (InlineKind::Annotation, _) => {
                ("ruby", format!("A ruby annotation needs more room than the leading gives. {taller}"))
            }
            (InlineKind::Replaced, None) if !self.is_central() => {
                let gap = root.box_bottom() - record.box_bottom();
                let text = format!(
                    "An image on the baseline: {name} stands on it by its bottom margin edge, which leaves a gap of {gap} below, \
                     where the strut's descenders would go. vertical-align: bottom or display: block closes the gap."
                );
                ("image-on-baseline", text)
            }
            _ if record.style.display().is_math() => {
                let text = format!(
                    "A formula: {name} is as tall as its ink, {} above the baseline and {} below, and has no leading. \
                     {taller} Set it on a line of its own, or give it negative block margins.",
                    record.ascent, record.descent
                );
                ("formula", text)
            }
            _ if record.is_atomic() => (
                "margin-box",
                format!("{name} counts with its whole margin box, which is {} tall. {taller}", record.box_height()),
            ),
            (_, Some(align @ (VerticalAlign::Super | VerticalAlign::Sub))) => {
                let what = if *align == VerticalAlign::Super { "superscript" } else { "subscript" };
                (
                    what,
                    format!(
                        "A {what}: {name} takes its whole inline box along as it moves. {taller} Give it line-height: 0."
                    ),
                )
            }
            (_, Some(align @ (VerticalAlign::Top | VerticalAlign::Bottom))) => {
                let (edge, way) = if *align == VerticalAlign::Top { ("top", "down") } else { ("bottom", "up") };
                let text = format!(
                    "{name} is {} tall and has vertical-align: {edge}, so the line grows {way}ward until it fits. {taller}",
                    record.box_height()
                );
                ("vertical-align", text)
            }
            (_, Some(_)) => ("vertical-align", format!("vertical-align moves {}. {taller}", self.name(shifted?.0))),
            _ if record.box_height() > root.box_height()
                && (record.font.size() != root.font.size() || record.font.family() == root.font.family()) =>
            {
                (
                    "taller-box",
                    format!(
                        "{name} has a line-height of {}, and the strut one of {}. {taller}",
                        record.box_height(),
                        root.box_height()
                    ),
                )
            }
            _ => {
                let what = if record.font.family() == root.font.family() { "another size" } else { "a second font" };
                let (own, struts) = (record.baseline - record.box_top(), root.baseline - root.box_top());
                let text = format!(
                    "{name} is in {what}, with another ascent: {own} of its inline box lies above the baseline, and {struts} of \
                     the strut's. They share the baseline. {taller} A smaller line-height on it ends that."
                );
                ("another-ascent", text)
            }
        };
        Some(cause(code, text))
    }

    fn inherited_length(&self, index: u32) -> Option<Cause> {
        let (record, prepared) = (self.record(index), self.prepared);
        let LineHeight::Length(length) = record.style.line_height() else { return None };
        let is_text = matches!(record.kind, InlineKind::Root | InlineKind::Inline) && record.counts;
        let declared = is_text.then(|| {
            prepared.styles.declaration(&prepared.dom, record.source.node, record.source.pseudo, "line-height")
        })??;
        let (size, there) = (
            record.style.font_size(),
            prepared
                .styles
                .get(declared.node)
                .filter(|style| style.line_height() == record.style.line_height())?
                .font_size(),
        );
        let (own, from) = (record.source.selector(&prepared.dom), prepared.dom.element(declared.node)?.name());
        (size > there).then(|| {
            let text = format!(
                "An inherited length: <{own}> has type of {size}, but inherits a line-height of {length} that was worked out \
                 for the {there} of <{from}> (`{}` at {}). A bare number would grow with the type.",
                declared.text, declared.location
            );
            cause("inherited-length", text)
        })
    }

    fn bleed(&self) -> Option<Cause> {
        let (above, below) = self.line.bleed();
        let text = format!("Negative leading: content areas bleed {above} above the line box and {below} below it.");
        (above + below > Px::ZERO).then(|| cause("bleed", text))
    }
}
