//! `text-autospace`: an eighth of an em between ideographs and other letters or digits (CSS Text 4 §8.4).

use super::paragraph::{InlineEdge, ParagraphItem, ParagraphItemKind};
use crate::geom::Px;
use crate::style::{ComputedStyle, TextAutospace};
use crate::text::{AutospaceClass, Glyph, GlyphOrientation};

/// The last cluster so far.
struct Before<'a> {
    class: AutospaceClass,
    style: &'a ComputedStyle,
    glyph: u32,
}

/// Widens the glyphs that a thin space follows, and gives them with what each gained.
pub fn insert(items: &[ParagraphItem], text: &str, glyphs: &mut [Glyph]) -> Vec<(u32, Px)> {
    let mut inserted = Vec::new();
    let mut before = None::<Before>;
    for item in items {
        if item.kind != ParagraphItemKind::Text
            || item.style.text_autospace() == TextAutospace::default()
            || item.is_combined()
        {
            if !item.kind.is_transparent()
                || matches!(
                    item.kind,
                    ParagraphItemKind::Open(InlineEdge::Spaced) | ParagraphItemKind::Close(InlineEdge::Spaced)
                )
            {
                before = None;
            }
            continue;
        }
        for glyph in item.glyphs.clone() {
            let first = text.get(glyphs[glyph as usize].cluster as usize..).and_then(|rest| rest.chars().next());
            let class = match first.map_or(AutospaceClass::Other, AutospaceClass::of) {
                AutospaceClass::Letter | AutospaceClass::Numeral
                    if item.orientation == GlyphOrientation::Upright || item.level % 2 == 1 =>
                {
                    AutospaceClass::Other
                }
                class => class,
            };
            let own = Before { class, style: item.style, glyph };
            if let Some(before) = before.filter(|before| wants_space(before, &own) || wants_space(&own, before)) {
                let size = before.style.font_size().min(item.style.font_size()) / 8;
                let widened = &mut glyphs[before.glyph as usize];
                widened.set_advance(widened.advance() + size);
                inserted.push((before.glyph, size));
            }
            before = Some(own);
        }
    }
    inserted
}

fn wants_space(ideograph: &Before, other: &Before) -> bool {
    let styles = [ideograph.style.text_autospace(), other.style.text_autospace()];
    ideograph.class == AutospaceClass::Ideograph
        && styles.iter().all(|wanted| match other.class {
            AutospaceClass::Letter => wanted.letters,
            AutospaceClass::Numeral => wanted.numerals,
            _ => false,
        })
}
