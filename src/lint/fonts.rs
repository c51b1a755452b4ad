//! `missing-font` and `missing-glyph`.

use rustc_hash::FxHashSet;

use super::Finding;
use super::survey::{Line, Survey, rule};
use crate::diagnostic::Diagnostic;
use crate::fragment::Source;

#[derive(Default)]
pub struct Missing {
    /// The elements whose families have been looked at.
    seen: FxHashSet<Source>,
}

impl Survey<'_> {
    pub fn check_fonts(&mut self, line: &Line) {
        for &(text, _) in &line.texts {
            for (index, _) in text.run.glyphs().iter().enumerate().filter(|(_, glyph)| glyph.id == 0) {
                let letter = text.run.cluster(index).1;
                let codes: Vec<_> = letter.chars().map(|c| format!("U+{:04X}", u32::from(c))).collect();
                let message = format!(
                    "no font has {letter:?} ({}); add one that does with --font-dir or @font-face",
                    codes.join(" ")
                );
                self.report("missing-glyph", text.source, "", |_, _| (message, Vec::new()));
            }
            let (chain, dom) = (text.style.font(), &self.prepared.dom);
            if chain.missing_families().is_empty() || !self.missing.seen.insert(text.source) {
                continue;
            }
            let Some(message) = crate::style::missing_font(chain) else { continue };
            let declared = self.prepared.styles.declaration(dom, text.source.node, text.source.pseudo, "font-family");
            let source =
                declared.map_or(text.source, |declared| Source { node: declared.node, pseudo: None, anonymous: false });
            let used = format!("font-family: {:?}", chain.primary().family());
            self.report("missing-font", source, &chain.missing_families()[0], |_, selector| {
                (message, vec![rule(selector, &used)])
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
                code => self.findings.iter().any(|finding| finding.code == code),
            };
            if !is_told {
                let Diagnostic { code, location, message, count } = warning;
                let (id, element, fix, nodes, remedies) = Default::default();
                self.findings.push(Finding {
                    code,
                    location,
                    page: 1,
                    id,
                    element,
                    likeness: message.clone(),
                    message,
                    count,
                    fix,
                    nodes,
                    remedies,
                });
            }
        }
        warnings
    }
}
