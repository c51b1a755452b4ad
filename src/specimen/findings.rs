//! What is wrong with a font's vertical metrics.

use std::fmt;

use serde::Serialize;

use super::Specimen;

#[derive(Serialize)]
pub struct FontFinding {
    pub code: &'static str,
    pub message: String,
}

impl fmt::Display for FontFinding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.code, self.message)
    }
}

/// In em. A smaller difference moves no line by a pixel, at the sizes of text.
const VISIBLE: f64 = 0.02;

pub fn judge(font: &Specimen) -> Vec<FontFinding> {
    let mut findings = Vec::new();
    let mut find = |code, message| findings.push(FontFinding { code, message });
    for (name, set) in font.sets() {
        let wrong = [("ascent", set.ascent < 0), ("descent", set.descent < 0), ("line gap", set.line_gap < 0)];
        for (field, _) in wrong.into_iter().filter(|field| field.1) {
            find(
                "wrong-sign",
                format!("the {name} {field} has the wrong sign, so it takes room away where it should add some"),
            );
        }
        if set.ascent == 0 && set.descent == 0 {
            find("empty-set", format!("the {name} ascent and descent are both zero"));
        }
    }
    if font.win.is_none() {
        find("empty-set", "there is no OS/2 table, so there are no typo and no win metrics".into());
    }
    // Only the sets that some platform uses can disagree in a way that shows.
    let by_height = |a: &&super::Platform, b: &&super::Platform| a.normal_line_height.total_cmp(&b.normal_line_height);
    let used = || font.sets().filter(|set| font.platforms.iter().any(|platform| platform.metrics == set.0));
    let lift = |set: &(&str, crate::font::RawMetrics)| set.1.ascent - set.1.descent;
    if let Some((least, most)) = font.platforms.iter().min_by(by_height).zip(font.platforms.iter().max_by(by_height)) {
        let moved = used()
            .min_by_key(lift)
            .zip(used().max_by_key(lift))
            .map(|(high, low)| (high.0, low.0, font.em(lift(&low) - lift(&high)) / 2.0));
        if most.normal_line_height - least.normal_line_height > VISIBLE {
            let [least, most] =
                [least, most].map(|on| format!("{} on {} ({})", on.normal_line_height, on.name, on.metrics));
            find("sets-disagree", format!("line-height: normal is {least}, but {most}"));
        } else if let Some((high, low, by)) = moved.filter(|moved| moved.2 > VISIBLE) {
            find(
                "sets-disagree",
                format!(
                    "in a line of a set height, the baseline lies {by}em lower by the {low} metrics than by {high}"
                ),
            );
        }
    }
    if let Some((ink, win)) = font.ink.zip(font.win) {
        for (side, reach, allowed) in [("above", ink.above, win.ascent), ("below", ink.below, win.descent)] {
            if reach > allowed {
                find(
                    "ink-beyond-win",
                    format!(
                        "ink reaches {reach} units {side} the baseline and the win box only {allowed}, so Windows programs may clip it"
                    ),
                );
            }
        }
    }
    findings
}
