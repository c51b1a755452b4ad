//! Grid templates and placements (CSS Grid 2 §7, §8).

use std::sync::Arc;

use cssparser::Token;
use rustc_hash::FxHashMap;

use super::{OrKeyword, Parse, ValueInput, length, number};
use crate::css::values::*;

fn count(input: &mut ValueInput) -> Option<u16> {
    number::positive_integer(input).map(|count| count.min(MOST_TRACKS.into()) as u16)
}

fn inflexible_breadth(input: &mut ValueInput) -> Option<TrackBreadth> {
    use TrackBreadth::*;
    let keywords = [("auto", Auto), ("min-content", MinContent), ("max-content", MaxContent)];
    input.one_of(&keywords).or_else(|| length::non_negative_percentage(input).map(Length))
}

fn breadth(input: &mut ValueInput) -> Option<TrackBreadth> {
    let flex = |input: &mut ValueInput| {
        number::dimension(input).filter(|(n, unit)| *n >= 0.0 && unit.eq_ignore_ascii_case("fr")).map(|(n, _)| n)
    };
    input.attempt(flex).map(TrackBreadth::Fr).or_else(|| inflexible_breadth(input))
}

impl Parse for TrackSize {
    fn parse(input: &mut ValueInput) -> Option<TrackSize> {
        let up_to = |max| TrackSize { min: TrackBreadth::Auto, max };
        match breadth(input) {
            Some(max @ TrackBreadth::Fr(_)) => Some(up_to(max)),
            Some(both) => Some(TrackSize { min: both.clone(), max: both }),
            None => input.function(|name, input| match name {
                "minmax" => Some(TrackSize { min: input.before_comma(inflexible_breadth)?, max: breadth(input)? }),
                "fit-content" => length::non_negative_percentage(input).map(TrackBreadth::FitContent).map(up_to),
                _ => None,
            }),
        }
    }
}

fn bracketed_names(input: &mut ValueInput) -> Option<Vec<Name>> {
    input.block(Token::SquareBracketBlock, |input| Some(input.repeated(line_name).unwrap_or_default()))
}

fn line_names(input: &mut ValueInput) -> Vec<Name> {
    bracketed_names(input).unwrap_or_default()
}

fn line_name(input: &mut ValueInput) -> Option<Name> {
    input.attempt(|input| {
        input.custom_ident().filter(|name| !["span", "auto"].iter().any(|word| name.eq_ignore_ascii_case(word)))
    })
}

impl<T: Parse> Parse for NamedTracks<T> {
    fn parse(input: &mut ValueInput) -> Option<NamedTracks<T>> {
        let first = line_names(input);
        let rest = input.repeated(|input| Some((input.take()?, line_names(input))))?;
        let (tracks, mut line_names): (Vec<T>, Vec<_>) = rest.into_iter().unzip();
        line_names.insert(0, first);
        Some(NamedTracks { tracks, line_names })
    }
}

/// The first argument of `repeat()`, with its comma.
fn repeat_count(input: &mut ValueInput) -> Option<RepeatCount> {
    let automatic = input.one_of(&[("auto-fill", RepeatCount::AutoFill), ("auto-fit", RepeatCount::AutoFit)]);
    let times = automatic.or_else(|| count(input).map(RepeatCount::Count))?;
    input.comma().then_some(times)
}

impl Parse for TemplateTrack {
    fn parse(input: &mut ValueInput) -> Option<TemplateTrack> {
        let repeat = |input: &mut ValueInput| Some(TemplateTrack::Repeat(repeat_count(input)?, input.take()?));
        input.take().map(TemplateTrack::Single).or_else(|| input.call("repeat", repeat))
    }
}

impl Parse for SubgridLines {
    fn parse(input: &mut ValueInput) -> Option<SubgridLines> {
        if let Some(names) = bracketed_names(input) {
            return Some(SubgridLines { count: RepeatCount::Count(1), line_names: vec![names] });
        }
        input.call("repeat", |input| {
            let count = repeat_count(input).filter(|&count| count != RepeatCount::AutoFit)?;
            Some(SubgridLines { count, line_names: input.repeated(bracketed_names)? })
        })
    }
}

/// §7.2.3.1: a list has at most one automatic repetition, and then only fixed sizes.
fn is_valid(list: &NamedTracks<TemplateTrack>) -> bool {
    let mut length = 0;
    let mut automatic = 0;
    let mut is_fixed = true;
    for track in &list.tracks {
        let (count, sizes) = match track {
            TemplateTrack::Single(size) => (RepeatCount::Count(1), std::slice::from_ref(size)),
            TemplateTrack::Repeat(count, repeated) => (*count, &repeated.tracks[..]),
        };
        match count {
            RepeatCount::Count(times) => length += usize::from(times) * sizes.len(),
            _ => automatic += 1,
        }
        is_fixed &= sizes.iter().all(TrackSize::is_fixed);
    }
    length <= MOST_TRACKS.into() && (automatic == 0 || automatic == 1 && is_fixed)
}

impl Parse for GridTemplate {
    fn parse(input: &mut ValueInput) -> Option<GridTemplate> {
        if !input.word("subgrid") {
            return input.take().filter(is_valid).map(GridTemplate::Tracks);
        }
        let lines: Vec<SubgridLines> = input.repeated(ValueInput::take).unwrap_or_default();
        let automatic = lines.iter().filter(|lines| lines.count == RepeatCount::AutoFill).count();
        (automatic <= 1).then_some(GridTemplate::Subgrid(lines))
    }
}

pub fn template(input: &mut ValueInput) -> Option<OrKeyword<Arc<GridTemplate>>> {
    input.or_word("none", |input| input.take().map(Arc::new))
}

pub fn auto_tracks(input: &mut ValueInput) -> Option<List<TrackSize>> {
    input.repeated(ValueInput::take).map(List::from)
}

pub fn areas(input: &mut ValueInput) -> Option<OrKeyword<Arc<GridAreas>>> {
    input.or_word("none", |input| areas_of(&input.repeated(ValueInput::string)?))
}

/// `None` unless the rows are equally long and each name fills a rectangle.
fn areas_of(rows: &[Name]) -> Option<Arc<GridAreas>> {
    let line = |index: usize| u16::try_from(index).ok().filter(|&index| index <= MOST_TRACKS);
    let columns = line(rows.first()?.split_whitespace().count()).filter(|&columns| columns > 0)?;
    let mut grid = GridAreas { rows: line(rows.len())?, columns, areas: Vec::new() };
    let mut found: FxHashMap<&str, (usize, usize)> = FxHashMap::default();
    for (row, text) in (1..).zip(rows) {
        if text.split_whitespace().count() != usize::from(columns) {
            return None;
        }
        for (column, name) in (1..).zip(text.split_whitespace()).filter(|(_, name)| !name.starts_with('.')) {
            let (index, cells) = found.entry(name).or_insert_with(|| {
                grid.areas.push(GridArea { name: name.into(), rows: row..row, columns: column..column });
                (grid.areas.len() - 1, 0)
            });
            *cells += 1;
            let area = &mut grid.areas[*index];
            area.rows.end = row + 1;
            area.columns = area.columns.start.min(column)..area.columns.end.max(column + 1);
        }
    }
    let is_full =
        |&(index, cells): &(usize, usize)| grid.areas[index].rows.len() * grid.areas[index].columns.len() == cells;
    found.values().all(is_full).then(|| Arc::new(grid))
}

/// The rows of `grid-template` written as strings, each with its size.
pub fn drawn_rows(input: &mut ValueInput) -> Option<(Arc<GridAreas>, Arc<GridTemplate>)> {
    let mut rows = NamedTracks { tracks: Vec::new(), line_names: vec![Vec::new()] };
    let strings = input.repeated(|input| {
        let before = line_names(input);
        let string = input.string()?;
        rows.line_names.last_mut()?.extend(before);
        let size = input.take().unwrap_or(TrackSize::AUTO);
        rows.tracks.push(TemplateTrack::Single(size));
        rows.line_names.push(line_names(input));
        Some(string)
    })?;
    Some((areas_of(&strings)?, Arc::new(GridTemplate::Tracks(rows))))
}

impl Parse for GridAutoFlow {
    fn parse(input: &mut ValueInput) -> Option<GridAutoFlow> {
        let [row, column, dense] = input.flags(["row", "column", "dense"])?;
        (row != column || dense && !row).then_some(GridAutoFlow { column, dense })
    }
}

impl Parse for GridLine {
    fn parse(input: &mut ValueInput) -> Option<GridLine> {
        if input.word("auto") {
            return Some(GridLine::Auto);
        }
        let (mut span, mut number, mut name) = (None, None, None);
        while input.fill(&mut span, |input| input.word("span").then_some(()))
            || input.fill(&mut number, |input| input.take::<i32>().filter(|&number| number != 0))
            || input.fill(&mut name, line_name)
        {}
        let most = i32::from(MOST_TRACKS);
        let number = number.map(|number| number.clamp(-most, most) as i16);
        Some(match (span, name) {
            (Some(()), Some(name)) => GridLine::NamedSpan(name, number.unwrap_or(1).try_into().ok()?),
            (Some(()), None) => GridLine::Span(number?.try_into().ok()?),
            (None, Some(name)) => GridLine::NamedLine(name, number.unwrap_or(0)),
            (None, None) => GridLine::Line(number?),
        })
    }
}
