//! The steps to the height of an Emacs row.

use super::causes::cause;
use super::names::Reading;
use super::steps::step;
use super::{CitedDeclaration, HeightStep, LineCause};
use crate::fragment::{InlineKind, RowRecord, WrittenValue};
use crate::geom::Px;

const MANUAL: &str = "Emacs Lisp manual, Line Height";

fn declaration(property: &str, setting: &WrittenValue) -> CitedDeclaration {
    CitedDeclaration::at(format!("{property} {}", setting.value), &setting.location)
}

impl Reading<'_> {
    pub(super) fn row_steps(&self, row: &RowRecord) -> Vec<HeightStep> {
        let line = self.line;
        let line_height = || row.line_height.as_ref().map(|setting| declaration("line-height", setting));
        let asked = |what: &str, value: Option<Px>| {
            value.map(|value| format!(": the {what} comes to {value}")).unwrap_or_default()
        };
        let side = |index: u32, above: bool| {
            let (record, name) = (self.record(index), self.name(index));
            let (own, moved, what, how) = match above {
                true => (record.ascent, record.leading_below, "ascent", "raised"),
                false => (record.descent, record.leading_above, "descent", "lowered"),
            };
            let font =
                if record.kind == InlineKind::Replaced { String::new() } else { format!(", in {:?}", record.font) };
            let own = step(own, format!("the largest {what} is that of {name}{font}"), MANUAL, None);
            let moved = step(moved, format!("{name} is {how} by its display property"), MANUAL, None);
            if record.counts { vec![own, moved] } else { Vec::new() }
        };
        let below_text = match row.total {
            Some(_) => format!("line-height adds this below{}", asked("total", row.total)),
            None => "Emacs gives the newline the descent of the font that line-height measures by".into(),
        };
        let spacing = row.line_spacing.as_ref().map(|(setting, owner, value)| {
            let text = format!("{owner} line-spacing adds this below{}", asked("spacing", Some(*value)));
            step(row.spacing, text, MANUAL, Some(declaration("line-spacing", setting)))
        });
        let above = step(
            line.added.0,
            format!("line-height adds this above{}", asked("height", row.height)),
            MANUAL,
            line_height(),
        );
        let below = step(line.added.1 - row.spacing, below_text, MANUAL, line_height());
        let steps = [above]
            .into_iter()
            .chain(side(line.top, true))
            .chain(side(line.bottom, false))
            .chain([below])
            .chain(spacing);
        steps.filter(|step| step.value.0 != Px::ZERO).collect()
    }

    pub(super) fn row_causes(&self, row: &RowRecord) -> Vec<LineCause> {
        let fallback = [self.line.top, self.line.bottom]
            .map(|index| self.record(index))
            .into_iter()
            .find(|r| r.kind == InlineKind::Fallback);
        let is_t = row.line_height.as_ref().is_some_and(|setting| setting.value == "t");
        let causes = [
            row.terminal.then(|| {
                cause(
                    "terminal",
                    "On a text terminal every row has one height.".into(),
                    "Lay it out for a graphical frame to see the others.",
                )
            }),
            is_t.then(|| {
                cause(
                    "line-height-t",
                    "With line-height t, the visible contents alone set the height.".into(),
                    "Take the property off the newline to give the row its usual height.",
                )
            }),
            fallback.map(|record| {
                cause(
                    "fallback-font",
                    format!("A fallback font: some characters come from {}, which is taller.", record.font.family()),
                    "Scale that font down with face-font-rescale-alist, or choose one with smaller metrics.",
                )
            }),
            row.otherwise.map(|(height, baseline)| {
                let other = row.rules.other().name();
                cause(
                    "emacs-rules",
                    format!("Under --emacs-rules {other} it is {height} tall, with its baseline at {baseline}."),
                    "Use --emacs-rules observed to match what Emacs draws.",
                )
            }),
        ];
        causes.into_iter().flatten().collect()
    }
}
