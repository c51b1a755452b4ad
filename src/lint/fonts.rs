//! `missing-font` and `missing-glyph`.

use rustc_hash::FxHashSet;

use super::Finding;
use super::remedy::Remedy;
use super::survey::{LintSurvey, SurveyedLine};
use crate::diagnostic::Diagnostic;
use crate::fragment::Source;
use crate::markup::{css_string, quoted};

#[derive(Default)]
pub struct Missing {
    /// The elements whose families have been looked at.
    seen: FxHashSet<Source>,
}

impl LintSurvey<'_> {
    pub fn check_fonts(&mut self, line: &SurveyedLine) {
        for &(text, _) in &line.texts {
            for (index, _) in text.run.glyphs().iter().enumerate().filter(|(_, glyph)| glyph.id == 0) {
                let cluster = text.run.cluster(index).1;
                let letter = quoted(cluster, 4);
                let codes: Vec<_> = cluster.chars().map(|c| format!("U+{:04X}", u32::from(c))).collect();
                let message = format!(
                    "no font has {letter} ({}); add one that does with --font-dir or @font-face",
                    codes.join(" ")
                );
                self.report("missing-glyph", text.source, "", || (message, Vec::new()));
            }
            let chain = text.style.font();
            let dom = &self.prepared.dom;
            if chain.missing_families().is_empty() || !self.missing.seen.insert(text.source) {
                continue;
            }
            let Some(message) = crate::style::missing_font(chain) else { continue };
            let declared = self.prepared.styles.declaration(dom, text.source.node, text.source.pseudo, "font-family");
            let source = declared.as_ref().map_or(text.source, |declared| Source::of(declared.node));
            let place = declared.map(|declared| format!(" (`{}` at {})", declared.text, declared.location));
            let used = format!("font-family: {}", css_string(chain.primary().family()));
            self.report("missing-font", source, &chain.missing_families()[0], || {
                (message + &place.unwrap_or_default(), vec![Remedy::own(used)])
            });
        }
    }

    /// Turns the warnings about fonts into findings, unless there is one already. Gives the others.
    pub fn take_warnings(&mut self) -> Vec<Diagnostic> {
        let mut warnings = self.prepared.diagnostics.to_vec();
        for warning in warnings
            .extract_if(.., |warning| warning.code.starts_with("missing-") && super::CODES.contains(&warning.code))
        {
            let is_told = match warning.code {
                // A family that no text uses is no fault, but a font file that cannot be read is.
                "missing-font" => warning.message.starts_with("no font has"),
                code => self.findings.iter().any(|finding| finding.diagnostic.code == code),
            };
            if !is_told {
                self.findings.push(Finding::of(warning));
            }
        }
        warnings
    }
}
