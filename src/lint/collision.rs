//! `ink-collision`: the outline of a glyph touches that of a glyph on another line.

use super::ink::{overlap, rect};
use super::remedy::Remedy;
use super::survey::{LintSurvey, SurveyedLine};
use crate::display::outline;
use crate::explain::line_height_factor;
use crate::fragment::TextFragment;
use crate::geom::{Point, Px, Rect};
use crate::markup::quoted;
use crate::text::PositionedGlyph;

/// A line is held against so many of those that start below it. Only lines on top of each other have more within reach.
const MOST_NEIGHBOURS: usize = 64;
/// Glyphs that are made to join, such as those that draw boxes, overlap by design.
const JOINING: std::ops::RangeInclusive<char> = '\u{2500}'..='\u{259f}';

struct Inked<'a> {
    text: &'a TextFragment,
    origin: Point,
    glyph: PositionedGlyph,
    ink: Rect,
}

impl Inked<'_> {
    fn letter(&self) -> &str {
        self.text.run.cluster(self.glyph.index).1
    }
}

pub fn check(survey: &mut LintSurvey, lines: &[SurveyedLine]) {
    let mut inked: Vec<_> = lines.iter().filter_map(|line| Some((line, line.ink?))).collect();
    let group = |line: &SurveyedLine| (line.around.layer, line.fragment.mode);
    inked.sort_by_key(|(line, ink)| (group(line), ink.y));
    for (index, &(upper, upper_ink)) in inked.iter().enumerate() {
        let near = inked[index + 1..]
            .iter()
            .take_while(|(line, ink)| group(line) == group(upper) && ink.y < upper_ink.bottom());
        let collision = near.take(MOST_NEIGHBOURS).find_map(|&(lower, lower_ink)| {
            // The boxes within one line may touch as its letters do.
            let over_edge = |line: &SurveyedLine| line.axes.line_rect(line.rect).y;
            let is_beside = lower.around.is_nested != upper.around.is_nested || over_edge(lower) == over_edge(upper);
            let shared = Some(upper_ink.intersection(lower_ink))
                .filter(|shared| !shared.is_empty() && (!is_beside || is_stacked(upper, lower)))?;
            Some((first_collision(survey, upper, lower, shared)?, lower))
        });
        let Some(([above, below], lower)) = collision else { continue };
        let (blamed, line) = if above.text.run.font.size() > below.text.run.font.size() {
            (above.text, upper)
        } else {
            (below.text, lower)
        };
        let block = line.fragment.records[0].source;
        let source = if blamed.source.node == block.node { block } else { blamed.source };
        survey.report("ink-collision", source, "", || {
            let depth = above.ink.intersection(below.ink).height;
            let [first, next] = if upper.fragment.mode.inverts_lines() { [&below, &above] } else { [&above, &below] };
            let message = format!(
                "{} runs into {} on the next line; their ink overlaps by up to {depth}",
                quoted(first.letter(), 4),
                quoted(next.letter(), 4)
            );
            let size = blamed.style.font_size();
            let ratios = [1.0, 1.1, 1.2, 1.4, 1.7].into_iter().filter(|&factor| {
                blamed.style.fixed_line_height().is_none_or(|now| factor > line_height_factor(now, size))
            });
            let own = ratios.map(|factor| Remedy::own(format!("line-height: {factor}")));
            let whole = Remedy::on(block, format!("line-height: {}", size.scale(1.2)));
            (message, own.chain((source != block).then_some(whole)).collect())
        });
    }
}

/// Lines of one block that have no height are at the same place, and yet one after the other.
fn is_stacked(upper: &SurveyedLine, lower: &SurveyedLine) -> bool {
    upper.fragment.records[0].source == lower.fragment.records[0].source
        && upper.around.is_nested == lower.around.is_nested
}

fn first_collision<'a>(
    survey: &mut LintSurvey,
    upper: &SurveyedLine<'a>,
    lower: &SurveyedLine<'a>,
    shared: Rect,
) -> Option<[Inked<'a>; 2]> {
    let [mut above, mut below] = [upper, lower].map(|line| {
        let mut glyphs = Vec::new();
        for &(text, origin) in &line.texts {
            let all = survey.inks.glyphs(&text.run).map(|(glyph, ink)| Inked {
                text,
                origin,
                glyph,
                ink: rect(ink).translate(origin),
            });
            glyphs.extend(all.filter(|glyph| {
                !glyph.ink.intersection(shared).is_empty() && !glyph.letter().starts_with(|c| JOINING.contains(&c))
            }));
        }
        glyphs.sort_by_key(|glyph| glyph.ink.x);
        glyphs
    });
    let widest = below.iter().map(|glyph| glyph.ink.width).max().unwrap_or(Px::ZERO);
    let (first, second) = above.iter().enumerate().find_map(|(first, a)| {
        let start = below.partition_point(|b| b.ink.x + widest < a.ink.x);
        let mut near = below.iter().enumerate().skip(start).take_while(|(_, b)| b.ink.x < a.ink.right());
        let touches = |b: &Inked| {
            let area = Some(a.ink.intersection(b.ink)).filter(|area| !area.is_empty())?;
            Some(overlap([outline(&a.text.run, a.glyph, a.origin)?, outline(&b.text.run, b.glyph, b.origin)?], area))
        };
        near.find(|(_, b)| touches(b) == Some(true)).map(|(second, _)| (first, second))
    })?;
    Some([above.swap_remove(first), below.swap_remove(second)])
}
