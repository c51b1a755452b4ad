//! Specimens as text: one in full, or many in a table.

use std::fmt::{self, Write};

use super::{FontSizing, GlyphReach, Specimen, Trim, VariationAxis};
use crate::markup::printable;

impl Specimen {
    /// How tightly it can be set, and what trimming takes, in sentences.
    pub(super) fn advice(&self) -> impl Iterator<Item = String> {
        let inks = [("ASCII text", self.ascii_ink), ("any glyph", self.ink)].into_iter().filter_map(|(what, reach)| {
            let GlyphReach { above, below, least_line_height: least } = reach?;
            Some(format!(
                "From a line-height of {least} on, no ink of {what} can collide ({above} above, {below} below)."
            ))
        });
        inks.chain(self.trim.iter().map(|Trim { over, under }| {
            format!("Trimming to cap height and baseline takes the half-leading, {over}em above and {under}em below.")
        }))
    }
}

impl fmt::Display for Specimen {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(
            f,
            "{} ({}), {} units to the em\n",
            printable(&self.family),
            printable(&self.name),
            self.units_per_em
        )?;
        writeln!(f, "  {:6}{:>8}{:>9}{:>10}{:>13}", "", "ascent", "descent", "line gap", "line height")?;
        for (name, set) in self.sets() {
            writeln!(
                f,
                "  {name:6}{:8}{:9}{:10}{:13.4}",
                set.ascent,
                set.descent,
                set.line_gap,
                self.em(set.line_height())
            )?;
        }
        match (self.installed, self.use_typo_metrics) {
            (false, _) => writeln!(f, "\n  It is not installed. By its published metrics, line-height: normal is")?,
            (true, true) => writeln!(f, "\n  USE_TYPO_METRICS is set, so line-height: normal is")?,
            (true, false) => writeln!(f, "\n  USE_TYPO_METRICS is not set, so line-height: normal is")?,
        }
        for on in &self.platforms {
            let is_more =
                self.sets().any(|(name, set)| name == on.metrics && self.em(set.line_height()) < on.normal_line_height);
            let gap = if is_more { ", with a gap that makes up the height of hhea" } else { "" };
            writeln!(f, "    {:.4} on {}, from {}{gap}", on.normal_line_height, on.name, on.metrics)?;
        }
        writeln!(f)?;
        for (name, key, height) in
            [("The x-height", "x_height", self.x_height), ("The cap height", "cap_height", self.cap_height)]
        {
            let how = if self.measured.contains(&key) { ", measured from the outline" } else { "" };
            match height {
                Some(height) => writeln!(f, "  {name} is {height} units or {}em{how}.", self.em(height))?,
                None => writeln!(f, "  {name} is not stated, and there is no letter to measure.")?,
            }
        }
        self.advice().try_for_each(|advice| writeln!(f, "  {advice}"))?;
        if !self.features.is_empty() {
            writeln!(f, "  Features: {}", printable(&self.features.iter().cloned().collect::<Vec<_>>().join(" ")))?;
        }
        for VariationAxis { tag, min, default, max } in &self.axes {
            writeln!(f, "  The axis {} goes from {min} to {max}; its default is {default}.", printable(tag))?;
        }
        if let Some(FontSizing { cap_height, line_gap, css, .. }) = &self.sizing {
            writeln!(f, "\nFor capitals of {cap_height}px, with {line_gap}px between the lines:\n\n{css}")?;
        }
        if let Some(fallback) = &self.fallback {
            writeln!(f, "\nWith this rule, {} takes the same space:\n\n{}", printable(&fallback.family), fallback.css)?;
        }
        if !self.findings.is_empty() {
            writeln!(f)?;
        }
        self.findings.iter().try_for_each(|finding| writeln!(f, "  {finding}"))
    }
}

/// Each set is its ascent, descent and line gap.
pub fn table(specimens: &[Specimen]) -> String {
    let header = ["font", "em", "hhea", "typo", "win", "normal", "x", "cap", "findings"].map(str::to_owned);
    let rows = specimens.iter().map(|font| {
        let [hhea, typo, win] = [font.hhea, font.typo, font.win]
            .map(|set| set.map_or("-".into(), |set| format!("{}/{}/{}", set.ascent, set.descent, set.line_gap)));
        let [x, cap] =
            [font.x_height, font.cap_height].map(|height| height.map_or("-".into(), |height| height.to_string()));
        let mut codes: Vec<_> = font.findings.iter().map(|finding| finding.code).collect();
        codes.dedup();
        let normal = format!("{:.3} {}", font.platforms[0].normal_line_height, font.platforms[0].metrics);
        [printable(&font.name), font.units_per_em.to_string(), hhea, typo, win, normal, x, cap, codes.join(", ")]
    });
    let rows: Vec<_> = [header].into_iter().chain(rows).collect();
    let widths: [usize; 9] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    rows.iter().fold(String::new(), |mut text, row| {
        let cells: Vec<_> = row.iter().zip(widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        let _ = writeln!(text, "{}", cells.join("  ").trim_end());
        text
    })
}
