//! From text to glyphs: itemizing, then each item through the shaper that fits it.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use rustybuzz::Direction;
use unicode_script::Script;

use super::itemize::{TextItem, itemize};
use super::shaper::{Shaper, ShaperKey, ShaperOutput};
use super::{Glyph, GlyphOrientation, GlyphRun, ShapedText, TextSetting, vertical};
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
    pub setting: TextSetting,
}

#[derive(Clone, Debug)]
pub struct FontRun {
    pub font: Font,
    pub glyphs: Range<u32>,
    pub orientation: GlyphOrientation,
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
    itemize(request.chain, request.text, request.range.clone(), request.setting, missing, |item| {
        let start = glyphs.len() as u32;
        let face = item.font.face();
        SHAPERS.with_borrow_mut(|shapers| {
            let wanted = key(request, &item);
            let lang = &request.chain.request().lang;
            let found = shapers.iter().position(|shaper| shaper.key == wanted && shaper.lang == *lang);
            let index = found.unwrap_or_else(|| {
                shapers.truncate(MOST_SHAPERS - 1);
                shapers.insert(0, Shaper::new(wanted, lang.clone(), face));
                0
            });
            shapers[index].shape(
                face,
                request.text,
                item.range.clone(),
                &mut ShaperOutput::new(glyphs, item.font.scale()),
            );
        });
        if item.upright && !face.has_vertical_metrics() {
            vertical::stack_clusters(&mut glyphs[start as usize..], &item.font);
        }
        let end = glyphs.len() as u32;
        let orientation = if item.upright { GlyphOrientation::Upright } else { GlyphOrientation::Along };
        match runs[first_run..].last_mut() {
            Some(last) if last.font == item.font && last.orientation == orientation => last.glyphs.end = end,
            _ => runs.push(FontRun { font: item.font, glyphs: start..end, orientation }),
        }
    });
    if request.setting == TextSetting::Combined {
        vertical::combine(glyphs, &mut runs[first_run..], request.chain.size());
    }
}

/// A short text that runs left to right, as runs with their widths.
pub fn set_line(text: &str, chain: &FontChain, setting: TextSetting) -> Vec<(GlyphRun, Px)> {
    let (mut glyphs, mut runs) = (Vec::new(), Vec::new());
    let request = ShapeRequest { chain, text, range: 0..text.len(), rtl: false, ligatures: true, setting };
    shape(&request, &mut glyphs, &mut runs, &mut Vec::new());
    measured(text, glyphs, runs).collect()
}

/// The runs of a text that was shaped from left to right, with their widths.
pub fn measured(text: &str, glyphs: Vec<Glyph>, runs: Vec<FontRun>) -> impl Iterator<Item = (GlyphRun, Px)> + use<> {
    let shaped = Arc::new(ShapedText { text: text.to_owned(), glyphs });
    runs.into_iter().map(move |run| {
        let run = GlyphRun { orientation: run.orientation, ..GlyphRun::left_to_right(run.font, &shaped, run.glyphs) };
        let width = run.glyphs().iter().map(|glyph| glyph.advance()).sum();
        (run, width)
    })
}

fn key(request: &ShapeRequest, item: &TextItem) -> ShaperKey {
    let font = request.chain.request();
    let switches = [
        (!font.kerning, (*b"kern", 0)),
        (font.small_caps, (*b"smcp", 1)),
        (!request.ligatures, (*b"liga", 0)),
        (!request.ligatures, (*b"clig", 0)),
    ];
    let mut features = item.font.features().to_vec();
    features.extend(switches.into_iter().filter_map(|(applies, feature)| applies.then_some(feature)));
    let is_stacked = item.upright && !item.font.face().has_vertical_metrics();
    if is_stacked {
        features.extend([(*b"vert", 1), (*b"kern", 0), (*b"liga", 0), (*b"clig", 0)]);
    }
    if item.upright {
        // Upright letters do not join (CSS Writing Modes 4 §5.1.1).
        features.extend([(*b"init", 0), (*b"medi", 0), (*b"fina", 0)]);
    }
    if request.setting == TextSetting::Combined {
        features
            .extend(vertical::width_feature(request.text[request.range.clone()].chars().count()).map(|tag| (tag, 1)));
    }
    features.extend(&font.features);
    ShaperKey {
        face: item.font.face().id(),
        script: match item.script {
            Script::Common if !request.rtl => Script::Latin,
            script => script,
        },
        direction: match request.rtl {
            _ if item.upright && !is_stacked => Direction::TopToBottom,
            true if !item.upright => Direction::RightToLeft,
            _ => Direction::LeftToRight,
        },
        capitals: item.font.synthesis().small_caps,
        features,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::font::tests::{local, request, resolve};
    use crate::font::{DocumentFonts, FontFaceRule, FontLibrary, FontRequest};
    use crate::options::Options;

    fn shaped(chain: &FontChain, text: &str, rtl: bool) -> (Vec<Glyph>, Vec<FontRun>, Vec<char>) {
        let (mut glyphs, mut runs, mut missing) = Default::default();
        let request =
            ShapeRequest { chain, text, range: 0..text.len(), rtl, ligatures: true, setting: TextSetting::Horizontal };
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

    fn vertical(family: &str, text: &str, setting: TextSetting) -> Vec<(GlyphRun, Px)> {
        let options = Options { font_dirs: vec!["fonts".into()], system_fonts: false, ..Options::default() };
        let chain = DocumentFonts::plain(&FontLibrary::new(&options).unwrap())
            .resolve(&FontRequest { size: Px::whole(1000), ..request(&[family]) });
        let (mut glyphs, mut runs) = Default::default();
        let request = ShapeRequest { chain: &chain, text, range: 0..text.len(), rtl: false, ligatures: true, setting };
        shape(&request, &mut glyphs, &mut runs, &mut Vec::new());
        measured(text, glyphs, runs).collect()
    }

    #[test]
    fn mixed_text_has_kana_upright_and_latin_sideways() {
        let runs = vertical("Noto Serif CJK JP", "のa「", TextSetting::Mixed);
        let orientations: Vec<_> = runs.iter().map(|(run, _)| run.orientation).collect();
        assert_eq!(orientations, [GlyphOrientation::Upright, GlyphOrientation::Along, GlyphOrientation::Upright]);
        // The em box is 880 over the baseline and 1000 wide, and is centred on the central baseline.
        let (run, width) = &runs[0];
        let glyph = run.positioned().next().unwrap();
        assert_eq!([*width, glyph.x, glyph.y + run.font.metrics().central()], [1000, 880, 500].map(Px::whole));
        // The bracket has its vertical form, which lies across the line.
        let ink = runs[2].0.ink().unwrap();
        assert!(ink.height > ink.width);
    }

    #[test]
    fn a_font_without_vertical_metrics_stacks_its_content_areas() {
        let (run, width) = vertical("Times", "fi", TextSetting::Upright).remove(0);
        let metrics = run.font.metrics();
        assert_eq!(width, (metrics.ascent + metrics.descent) * 2);
        assert!((run.positioned().next().unwrap().x - metrics.ascent).abs() < Px::ONE);
    }

    #[test]
    fn hebrew_without_kerning_is_in_logical_order() {
        let chain = resolve(Vec::new(), &FontRequest { kerning: false, ..request(&["Times"]) });
        let clusters: Vec<_> = shaped(&chain, "אב גד", true).0.iter().map(|glyph| glyph.cluster).collect();
        assert_eq!(clusters, [0, 2, 4, 5, 7]);
    }

    #[test]
    fn upright_hebrew_runs_down_in_logical_order() {
        let (run, _) = vertical("Times", "אב גד", TextSetting::Upright).remove(0);
        assert_eq!(run.glyphs().iter().map(|glyph| glyph.cluster).collect::<Vec<_>>(), [0, 2, 4, 5, 7]);
    }

    #[test]
    fn combined_text_is_squeezed_into_one_em() {
        // Each digit of Times is half an em wide.
        for (text, squeeze) in [("12", 1000), ("2026", 500)] {
            let (run, width) = vertical("Times", text, TextSetting::Combined).remove(0);
            assert_eq!((run.orientation, width), (GlyphOrientation::Combined(squeeze), Px::whole(1000)));
            assert_eq!(run.positioned().next().unwrap().y + run.font.metrics().central(), Px::whole(500));
        }
    }

    #[test]
    fn characters_that_no_font_has_are_reported() {
        assert_eq!(shaped(&times(), "a日\u{200d}\n", false).2, ['日']);
    }
}
