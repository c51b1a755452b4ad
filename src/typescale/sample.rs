//! The words that show a style: some of the document's own, as they were shaped.

use crate::annotate::Lettering;
use crate::fragment::TextFragment;
use crate::geom::Px;
use crate::text::{GlyphRun, TextSetting, set_line};

/// A specimen has two lines, so that its leading shows.
const LINES: usize = 2;
/// Of lines that are this many em long, the first is as good as any.
const LONG_ENOUGH: i64 = 30;

#[derive(Clone)]
struct SampleLine {
    runs: Vec<GlyphRun>,
    width: Px,
    text: String,
}

/// The longest lines so far, the longest first.
#[derive(Clone)]
pub struct Sample(Vec<SampleLine>);

fn advance(run: &GlyphRun) -> Px {
    run.glyphs().iter().map(|glyph| glyph.advance()).sum()
}

impl Sample {
    /// `texts` are those of one line, in logical order. The longest unbroken stretch of them is taken.
    pub fn of(texts: &[&TextFragment]) -> Sample {
        let stretches = texts.chunk_by(|a, b| a.run.text.end == b.run.text.start && a.run.rtl == b.run.rtl);
        let line = |stretch: &[&TextFragment]| {
            let text: String = stretch.iter().map(|text| text.run.text()).collect();
            // Justification is no part of a style.
            let plain =
                |text: &&TextFragment| GlyphRun { word_gap: Px::ZERO, cluster_gap: Px::ZERO, ..text.run.clone() };
            let runs: Vec<_> = match stretch[0].mode.is_vertical() {
                true => set_line(&text, stretch[0].style.font(), TextSetting::Horizontal)
                    .into_iter()
                    .map(|run| run.0)
                    .collect(),
                false => stretch.iter().map(plain).collect(),
            };
            let enough = stretch[0].style.font_size() * LONG_ENOUGH;
            SampleLine { width: runs.iter().map(advance).sum::<Px>().min(enough), runs, text }
        };
        let words = stretches.filter(|stretch| stretch.iter().any(|text| !text.run.text().trim().is_empty()));
        Sample(words.map(line).max_by_key(|line| line.width).into_iter().collect())
    }

    pub fn merge(&mut self, other: Sample) {
        for line in other.0 {
            if self.0.iter().all(|known| known.text != line.text) {
                self.0.push(line);
            }
        }
        self.0.sort_by_key(|line| -line.width);
        self.0.truncate(LINES);
    }

    /// Its lines, each cut to `width`. A single one comes twice.
    pub fn lines(&self, width: Px) -> Vec<Lettering> {
        self.0.iter().cycle().take(LINES).map(|line| cut(&line.runs, width)).collect()
    }
}

/// Without spaces at its start, and up to the last whole word that fits, or else the last whole letter.
fn cut(runs: &[GlyphRun], mut room: Px) -> Lettering {
    let mut kept: Vec<(GlyphRun, Px)> = Vec::new();
    for run in runs {
        let count = run.glyphs().len();
        let is_space = |index: usize| run.cluster(index).1.trim().is_empty();
        let first = if kept.is_empty() { (0..count).find(|&index| !is_space(index)).unwrap_or(count) } else { 0 };
        let mut end = first;
        let mut width = Px::ZERO;
        while end < count {
            let cluster = run.cluster(end).0;
            width += run.glyphs()[cluster.clone()].iter().map(|glyph| glyph.advance()).sum();
            if width > room {
                break;
            }
            end = cluster.end;
        }
        let is_cut = end < count;
        if is_cut {
            end = (first + 1..=end).rfind(|&index| is_space(index)).unwrap_or(end);
        }
        if end > first {
            let offset = |index: usize| run.glyphs().get(index).map_or(run.text.end, |glyph| glyph.cluster);
            let glyphs = run.glyphs.start + first as u32..run.glyphs.start + end as u32;
            let part = GlyphRun { glyphs, text: offset(first)..offset(end), ..run.clone() };
            let width = advance(&part);
            room -= width;
            kept.push((part, width));
        }
        if is_cut {
            break;
        }
    }
    if runs.first().is_some_and(|run| run.rtl) {
        kept.reverse();
    }
    Lettering::of_runs(kept)
}
