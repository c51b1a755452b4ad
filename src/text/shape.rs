//! From text to glyphs: itemizing, then each item through the shaper that fits it.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use unicode_script::Script;

use super::itemize::{Item, itemize};
use super::shaper::{Output, Shaper, ShaperKey};
use super::{Glyph, GlyphRun, ShapedText};
use crate::font::{Font, FontChain};
use crate::geom::Px;

const MOST_SHAPERS: usize = 48;

thread_local! {
    /// The shapers that this thread has used, the newest first. They outlive documents, and need no lock.
    static SHAPERS: RefCell<Vec<Shaper>> = const { RefCell::new(Vec::new()) };
}

pub struct ShapeRequest<'a> {
    pub chain: &'a FontChain,
    /// The whole paragraph.
    pub text: &'a str,
    pub range: Range<usize>,
    pub rtl: bool,
    /// False under `letter-spacing`, which turns optional ligatures off (CSS Text 3 §8.2).
    pub ligatures: bool,
}

#[derive(Clone, Debug)]
pub struct FontRun {
    pub font: Font,
    pub glyphs: Range<u32>,
}

/// Appends glyphs in logical order, the runs that they form, and the characters that no font has.
///
/// A tab gets the glyph of a space. Other controls and default ignorables get [`Glyph::INVISIBLE`] and no advance.
pub fn shape(request: &ShapeRequest, glyphs: &mut Vec<Glyph>, runs: &mut Vec<FontRun>, missing: &mut Vec<char>) {
    if request.text.get(request.range.clone()).is_none_or(str::is_empty) {
        return;
    }
    glyphs.reserve(request.range.len());
    let first_run = runs.len();
    itemize(request.chain, request.text, request.range.clone(), missing, |item| {
        let start = glyphs.len() as u32;
        let face = item.font.face();
        SHAPERS.with_borrow_mut(|shapers| {
            let (wanted, lang) = (key(request, &item), &request.chain.request().lang);
            let found = shapers.iter().position(|shaper| shaper.key == wanted && shaper.lang == *lang);
            let index = found.unwrap_or_else(|| {
                shapers.truncate(MOST_SHAPERS - 1);
                shapers.insert(0, Shaper::new(wanted, lang.clone(), face));
                0
            });
            shapers[index].shape(face, request.text, item.range.clone(), &mut Output::new(glyphs, item.font.scale()));
        });
        let end = glyphs.len() as u32;
        match runs[first_run..].last_mut() {
            Some(last) if last.font == item.font => last.glyphs.end = end,
            _ => runs.push(FontRun { font: item.font, glyphs: start..end }),
        }
    });
}

/// A short text that runs left to right, as runs with their widths.
pub fn set_line(text: &str, chain: &FontChain) -> Vec<(GlyphRun, Px)> {
    let (mut glyphs, mut runs) = (Vec::new(), Vec::new());
    let request = ShapeRequest { chain, text, range: 0..text.len(), rtl: false, ligatures: true };
    shape(&request, &mut glyphs, &mut runs, &mut Vec::new());
    measured(text, glyphs, runs).collect()
}

/// The runs of a text that was shaped from left to right, with their widths.
pub fn measured(text: &str, glyphs: Vec<Glyph>, runs: Vec<FontRun>) -> impl Iterator<Item = (GlyphRun, Px)> + use<> {
    let shaped = Arc::new(ShapedText { text: text.to_owned(), glyphs });
    runs.into_iter().map(move |run| {
        let run = GlyphRun::left_to_right(run.font, &shaped, run.glyphs);
        let width = run.glyphs().iter().map(|glyph| glyph.advance()).sum();
        (run, width)
    })
}

fn key(request: &ShapeRequest, item: &Item) -> ShaperKey {
    let font = request.chain.request();
    let switches = [
        (!font.kerning, (*b"kern", 0)),
        (font.small_caps, (*b"smcp", 1)),
        (!request.ligatures, (*b"liga", 0)),
        (!request.ligatures, (*b"clig", 0)),
    ];
    let mut features = item.font.features().to_vec();
    features.extend(switches.into_iter().filter_map(|(applies, feature)| applies.then_some(feature)));
    features.extend(&font.features);
    ShaperKey {
        face: item.font.face().id(),
        script: match item.script {
            Script::Common if !request.rtl => Script::Latin,
            script => script,
        },
        rtl: request.rtl,
        capitals: item.font.synthesis().small_caps,
        features,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::tests::{local, request, resolve};
    use crate::font::{FontFaceRule, FontRequest};
    use crate::geom::Px;

    fn shaped(chain: &FontChain, text: &str, rtl: bool) -> (Vec<Glyph>, Vec<FontRun>, Vec<char>) {
        let (mut glyphs, mut runs, mut missing) = Default::default();
        let request = ShapeRequest { chain, text, range: 0..text.len(), rtl, ligatures: true };
        shape(&request, &mut glyphs, &mut runs, &mut missing);
        (glyphs, runs, missing)
    }

    fn times() -> FontChain {
        resolve(Vec::new(), &request(&["Times"]))
    }

    #[test]
    fn a_space_kerns_against_the_next_word() {
        let space = |chain| shaped(&chain, "x A", false).0[1].advance();
        assert_eq!(space(resolve(Vec::new(), &FontRequest { kerning: false, ..request(&["Times"]) })), Px::whole(512));
        assert!(space(times()) < Px::whole(512));
    }

    #[test]
    fn right_to_left_glyphs_stay_in_logical_order() {
        let clusters: Vec<_> = shaped(&times(), "אב ג", true).0.iter().map(|glyph| glyph.cluster).collect();
        assert_eq!(clusters, [0, 2, 4, 5]);
    }

    #[test]
    fn a_soft_hyphen_draws_nothing() {
        let hyphen = shaped(&times(), "a\u{ad}b", false).0[1];
        assert_eq!((hyphen.id, hyphen.advance()), (Glyph::INVISIBLE, Px::ZERO));
    }

    #[test]
    fn unicode_range_divides_text_between_fonts() {
        let digits = FontFaceRule { unicode_range: vec![0x30..=0x39], ..local("Digits", "Liberation Mono") };
        let (_, runs, _) = shaped(&resolve(vec![digits], &request(&["Digits", "Arial"])), "a12b", false);
        let runs: Vec<_> = runs.iter().map(|run| (run.font.family(), run.glyphs.clone())).collect();
        assert_eq!(runs, [("Liberation Sans", 0..1), ("Digits", 1..3), ("Liberation Sans", 3..4)]);
    }

    #[test]
    fn small_capitals_are_capitals_in_a_smaller_font() {
        let chain = resolve(Vec::new(), &FontRequest { small_caps: true, ..request(&["Times"]) });
        let (glyphs, runs, _) = shaped(&chain, "Hh", false);
        assert_eq!(glyphs[0].id, glyphs[1].id);
        assert_eq!(runs[1].font.size(), chain.size().scale(0.7));
    }

    #[test]
    fn all_small_caps_makes_capitals_small_too() {
        let request = FontRequest { small_caps: true, features: vec![(*b"c2sc", 1)], ..request(&["Times"]) };
        let (_, runs, _) = shaped(&resolve(Vec::new(), &request), "Hh", false);
        assert_eq!(runs.iter().map(|run| run.font.synthesis().small_caps).collect::<Vec<_>>(), [true]);
    }

    #[test]
    fn the_features_of_a_rule_hold_until_a_style_overrides_them() {
        let width = |features| {
            let rule = FontFaceRule { features: [(*b"kern", 0)].into(), ..local("Web", "Liberation Serif") };
            shaped(&resolve(vec![rule], &FontRequest { features, ..request(&["Web"]) }), "AV", false).0[0].advance()
        };
        assert_eq!(width(Vec::new()), Px::whole(1479));
        assert!(width(vec![(*b"kern", 1)]) < Px::whole(1479));
    }

    #[test]
    fn characters_that_no_font_has_are_reported() {
        assert_eq!(shaped(&times(), "a日\u{200d}\n", false).2, ['日']);
    }
}
