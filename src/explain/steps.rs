//! A line's height as a sum: down from the top of one box to its baseline, across to the baseline of another, and down
//! to the bottom of that (CSS 2.1 §10.8).

use super::names::Reading;
use super::{CitedDeclaration, HeightStep};
use crate::export::Length;
use crate::fragment::InlineKind;
use crate::geom::Px;
use crate::options::ContentArea;
use crate::style::{LineHeight, VerticalAlign};

const LEADING: &str = "CSS 2.1 §10.8.1";
const LINE_HEIGHT: &str = "CSS 2.1 §10.8";

pub fn step(value: Px, text: String, section: &'static str, declaration: Option<CitedDeclaration>) -> HeightStep {
    HeightStep { value: Length(value), text, section, declaration }
}

impl Reading<'_> {
    pub(super) fn steps(&self) -> Vec<HeightStep> {
        let line = self.line;
        let mut steps = Vec::new();
        let added = |value: Px, side: &str| {
            let is_stepped = self.record(0).style.line_height_step() > Px::ZERO;
            (value != Px::ZERO).then(|| match is_stepped {
                true => {
                    let text =
                        format!("added {side}, to reach a multiple of {}", self.record(0).style.line_height_step());
                    step(value, text, "CSS Rhythmic Sizing 1 §3", self.declaration(0, "line-height-step"))
                }
                false => step(value, format!("added {side}, for the list marker"), "CSS Lists 3 §3.5", None),
            })
        };
        let snapped = |value: Px, side: &str| {
            let text = format!("added {side}, to put the line on the line grid");
            (value != Px::ZERO).then(|| step(value, text, "CSS Line Grid 1 §3.1", self.declaration(0, "line-snap")))
        };
        let (above, below) =
            if line.mode.inverts_lines() { (Px::ZERO, line.snapped) } else { (line.snapped, Px::ZERO) };
        steps.extend(snapped(above, "above"));
        steps.extend(added(line.added.0 - above, "above"));
        if self.record(line.top).counts {
            steps.extend(self.carried_off(line.top, self.record(line.top).box_top() - line.added.0));
            steps.extend(self.half_leading(line.top, true));
            steps.push(self.half(line.top, true));
            let is_shared =
                |index: &u32| self.chain(line.top).any(|i| i == *index) && self.chain(line.bottom).any(|i| i == *index);
            let up = self.chain(line.top).map(|index| (index, -1));
            let down = self.chain(line.bottom).collect::<Vec<_>>().into_iter().rev().map(|index| (index, 1));
            steps.extend(
                up.chain(down).filter(|link| !is_shared(&link.0)).filter_map(|(index, sign)| self.shift(index, sign)),
            );
            steps.push(self.half(line.bottom, false));
            steps.extend(self.half_leading(line.bottom, false));
            let end = line.height() - line.added.1;
            steps.extend(self.carried_off(line.bottom, end - self.record(line.bottom).box_bottom()));
        }
        steps.extend(added(line.added.1 - below, "below"));
        steps.extend(snapped(below, "below"));
        steps
    }

    /// A browser sizes a line for a `top` or `bottom` box, and then moves that box along with its parent.
    fn carried_off(&self, index: u32, gap: Px) -> Option<HeightStep> {
        let is_apart = |&link: &u32| {
            matches!(self.record(link).style.vertical_align(), VerticalAlign::Top | VerticalAlign::Bottom)
        };
        if !self.prepared.options.round_metrics || gap == Px::ZERO {
            return None;
        }
        let apart = self.chain(index).find(is_apart)?;
        let text =
            format!("as in a browser, {} moves with its parent once the line has been sized for it", self.name(apart));
        Some(step(gap, text, "--round-metrics", None))
    }

    /// A or D.
    fn half(&self, index: u32, above: bool) -> HeightStep {
        let (record, name) = (self.record(index), self.name(index));
        let (value, letter, side) =
            if above { (record.ascent, "A, the ascent", "above") } else { (record.descent, "D, the descent", "below") };
        if record.kind == InlineKind::Annotation {
            let size = record.ascent + record.descent;
            let text = format!("{name}, {side} its base's baseline");
            let text = format!("{text}: {} of its own, and {} to clear the base", size, value - size);
            return step(value, text, "CSS Ruby 1 §3.6", self.declaration(index, "font-size"));
        }
        if record.kind == InlineKind::Emphasis {
            let text = format!("{name}, {side} its baseline");
            return step(value, text, "CSS Text Decoration 3 §3.4", self.declaration(index, "text-emphasis-style"));
        }
        if record.is_atomic() {
            let size = if self.line.mode.is_vertical() { "width" } else { "height" };
            let declaration = if above { self.declaration(index, size) } else { None };
            return step(value, format!("the margin box of {name}, {side} its baseline"), LINE_HEIGHT, declaration);
        }
        let font = &record.font;
        let metrics = record.font.metrics();
        let options = &self.prepared.options;
        if self.is_central() {
            let content = record.ascent + record.descent;
            let text = format!("half of A + D of {name}, {side} its central baseline: {content} / 2");
            return step(value, text, "CSS Writing Modes 4 §4.3", self.declaration(index, "font-size"));
        }
        let is_from_font = !metrics.overridden && options.content_area == ContentArea::Font;
        let raw = if is_from_font { font.face().raw_metrics(metrics.set) } else { None };
        let share = match raw {
            Some(raw) => format!("{}/{}", if above { raw.ascent } else { raw.descent }, font.face().units_per_em()),
            None => format!("{:.3}", value.ratio(font.size())),
        };
        let rounded = if options.round_metrics { ", rounded" } else { "" };
        step(
            value,
            format!("{letter} of {name}: {share} × {}{rounded}", font.size()),
            LEADING,
            self.declaration(index, "font-size"),
        )
    }

    fn half_leading(&self, index: u32, above: bool) -> Option<HeightStep> {
        let record = self.record(index);
        if record.is_atomic() || matches!(record.kind, InlineKind::Emphasis | InlineKind::Annotation) {
            return None;
        }
        let (value, side) = if above { (record.leading_above, "above") } else { (record.leading_below, "below") };
        let height = record.box_height();
        let content = record.ascent + record.descent;
        let stated = match record.style.line_height() {
            LineHeight::Normal => format!("normal = {height}"),
            LineHeight::Number(factor) => format!("{} × {} = {height}", factor as f32, record.style.font_size()),
            LineHeight::Length(_) => height.to_string(),
        };
        let mut text = format!("half-leading {side} {}", self.name(index));
        if above || self.line.top != index {
            text += &format!(": line-height {stated}, less A + D = {content}, is a leading of {}", height - content);
        }
        Some(step(value, text, LEADING, self.declaration(index, "line-height")))
    }

    /// The way from a box's baseline to its parent's if `sign` is -1, or back.
    fn shift(&self, index: u32, sign: i64) -> Option<HeightStep> {
        let record = self.record(index);
        if record.shift == Px::ZERO {
            return None;
        }
        let size = self.record(record.parent).style.font().size();
        let rule = match record.style.vertical_align() {
            VerticalAlign::Sub => format!("sub is {size} / 5 + 1px"),
            VerticalAlign::Super => format!("super is {size} / 3 + 1px"),
            VerticalAlign::TextTop => "text-top puts its top at the top of its parent's content area".into(),
            VerticalAlign::TextBottom => {
                "text-bottom puts its bottom at the bottom of its parent's content area".into()
            }
            VerticalAlign::Middle => {
                format!(
                    "middle centres it on half its parent's x-height of {}",
                    self.record(record.parent).font.metrics().x_height
                )
            }
            VerticalAlign::Top => "top puts it at the top of the line".into(),
            VerticalAlign::Bottom => "bottom puts it at the bottom of the line".into(),
            VerticalAlign::BaselineMiddle => "it is centred on the baseline".into(),
            VerticalAlign::Length(length) if length.has_percentage() => "a percentage is of its own line-height".into(),
            _ => "vertical-align gives that length".into(),
        };
        let way = if record.shift < Px::ZERO { "raised" } else { "lowered" };
        let text = format!("{} is {way} by {}: {rule}", self.name(index), record.shift.abs());
        Some(step(record.shift * sign, text, LEADING, self.declaration(index, "vertical-align")))
    }
}
