//! Pairing the words of two PDFs. Programs draw a page's parts in different orders, so places count before order does.

use std::collections::BTreeSet;
use std::ops::Range;

use icu_normalizer::ComposingNormalizerBorrowed;
use rustc_hash::FxHashMap;

use super::{Difference, touch, with_ink};
use crate::check::align::differences;
use crate::check::causes::quote;
use crate::check::snapshot::PageRect;
use crate::diagnostic::count;
use crate::geom::Px;
use crate::pdf_input::Word;

/// A word this near its old place is the same word, wherever it comes in the file.
const NEARBY: Px = Px::whole(2);
/// Of the words with one text on one page.
const MOST_TRIED: usize = 2000;

pub struct PlacedWord {
    text: String,
    pub frame: PageRect,
}

impl PlacedWord {
    /// One program writes a ligature or a hyphen as its own character, and another does not.
    pub fn new(page: usize, word: &Word) -> Option<PlacedWord> {
        let text = ComposingNormalizerBorrowed::new_nfkc().normalize(&word.text);
        let text = text.replace(['\u{ad}', '\u{2010}'], "-").replace(['\u{200b}', '\u{feff}'], "");
        (!text.is_empty()).then(|| PlacedWord { text, frame: PageRect::of(page, word.rect) })
    }

    /// Whether it reaches into `area` at half its height.
    pub fn lies_in(&self, area: &PageRect) -> bool {
        touch(&PageRect { y: self.frame.y + self.frame.height / 2, height: Px::ONE, ..self.frame }, area)
    }

    /// How far the farthest of its edges lies from the other's.
    fn distance(&self, other: &PlacedWord) -> Px {
        let (a, b) = (self.frame.rect(), other.frame.rect());
        [a.x - b.x, a.y - b.y, a.right() - b.right(), a.bottom() - b.bottom()]
            .map(Px::abs)
            .into_iter()
            .max()
            .unwrap_or_default()
    }
}

pub struct Matching<'a> {
    /// The old and the new.
    words: &'a [Vec<PlacedWord>; 2],
    /// For each word of each version, its partner in the other.
    partners: [Vec<Option<usize>>; 2],
    /// The words that took the place of others, each stretch in the old and in the new version.
    changes: Vec<[Vec<usize>; 2]>,
    /// The new words that lie beyond the tolerance.
    moved: Vec<usize>,
    /// For each page: where changed words leave ink, and the top of the highest word that has moved.
    disturbed: FxHashMap<usize, (Vec<PageRect>, Option<Px>)>,
}

impl<'a> Matching<'a> {
    pub fn new(words: &'a [Vec<PlacedWord>; 2], tolerance: Px) -> Matching<'a> {
        let partners = words.each_ref().map(|words| vec![None; words.len()]);
        let mut matching =
            Matching { words, partners, changes: Vec::new(), moved: Vec::new(), disturbed: FxHashMap::default() };
        matching.pair_on_pages(tolerance.max(NEARBY));
        let stretches = matching.pair_in_order();
        matching.pair_on_pages(Px::MAX);
        for mut stretch in stretches {
            stretch
                .iter_mut()
                .zip(&matching.partners)
                .for_each(|(own, partners)| own.retain(|&word| partners[word].is_none()));
            matching.add_changes(stretch);
        }
        // Where only the gaps between words are read differently, the pixels decide.
        let letters =
            |side: usize, stretch: &[usize]| stretch.iter().map(|&word| &*words[side][word].text).collect::<String>();
        matching.changes.retain(|[old, new]| letters(0, old) != letters(1, new));
        for change in &matching.changes {
            for frame in
                change.iter().zip(words).flat_map(|(own, all)| own.iter().map(|&word| with_ink(all[word].frame)))
            {
                matching.disturbed.entry(frame.page).or_default().0.push(frame);
            }
        }
        for (new, old) in matching.partners[1].iter().enumerate().filter_map(|(new, old)| Some((new, (*old)?))) {
            let (before, after) = (&words[0][old], &words[1][new]);
            if before.frame.page != after.frame.page || before.distance(after) > tolerance {
                matching.moved.push(new);
                for frame in [before.frame, after.frame].map(with_ink) {
                    let top = &mut matching.disturbed.entry(frame.page).or_default().1;
                    *top = Some(top.map_or(frame.y, |top| top.min(frame.y)));
                }
            }
        }
        matching
    }

    fn pair(&mut self, old: usize, new: usize) {
        (self.partners[0][old], self.partners[1][new]) = (Some(new), Some(old));
    }

    fn unpaired(&self, side: usize) -> Vec<usize> {
        (0..self.words[side].len()).filter(|&word| self.partners[side][word].is_none()).collect()
    }

    /// Pairs each word with the nearest like it on its page.
    fn pair_on_pages(&mut self, reach: Px) {
        let [old, new] = self.words;
        let mut waiting: FxHashMap<(usize, &str), Vec<usize>> = FxHashMap::default();
        for word in self.unpaired(0) {
            waiting.entry((old[word].frame.page, &old[word].text)).or_default().push(word);
        }
        for word in self.unpaired(1) {
            let Some(like) = waiting.get_mut(&(new[word].frame.page, &*new[word].text)) else { continue };
            let distances = like.iter().take(MOST_TRIED).map(|&other| old[other].distance(&new[word])).zip(0..);
            if let Some((_, nearest)) = distances.min().filter(|&(distance, _)| distance <= reach) {
                self.pair(like.remove(nearest), word);
            }
        }
    }

    /// Pairs what is left by its order, across pages too. Returns the stretches that differ.
    fn pair_in_order(&mut self) -> Vec<[Vec<usize>; 2]> {
        let old = self.unpaired(0);
        let new = self.unpaired(1);
        let words = self.words;
        let hunks =
            differences(old.iter().map(|&word| &words[0][word].text), new.iter().map(|&word| &words[1][word].text));
        let (mut start, end) = ((0, 0), (old.len()..old.len(), new.len()..new.len()));
        for (removed, added) in hunks.iter().chain([&end]) {
            old[start.0..removed.start].iter().zip(&new[start.1..]).for_each(|(&old, &new)| self.pair(old, new));
            start = (removed.end, added.end);
        }
        let stretch = |(removed, added): (Range<usize>, Range<usize>)| [old[removed].to_vec(), new[added].to_vec()];
        hunks.into_iter().map(stretch).collect()
    }

    /// Words that stayed may lie between those of a stretch, and divide it.
    fn add_changes(&mut self, stretch: [Vec<usize>; 2]) {
        let [mut old, new] = stretch.each_ref().map(|words| words.chunk_by(|a, b| a + 1 == *b).collect::<Vec<_>>());
        let are_as_many = old.len() == new.len();
        for added in new {
            let is_on_its_line = |removed: &&[usize]| {
                let (was, is) = (self.words[0][removed[0]].frame, self.words[1][added[0]].frame);
                are_as_many || was.page == is.page && (was.y - is.y).abs() < is.height
            };
            let removed = old.iter().take(MOST_TRIED).position(is_on_its_line).map(|index| old.remove(index));
            self.changes.push([removed.unwrap_or_default().to_vec(), added.to_vec()]);
        }
        self.changes.extend(old.into_iter().map(|removed| [removed.to_vec(), Vec::new()]));
    }

    fn text(&self, side: usize, words: impl IntoIterator<Item = usize>) -> String {
        words.into_iter().take(40).map(|word| &*self.words[side][word].text).collect::<Vec<_>>().join(" ")
    }

    /// Changed words, and the first move unless a change before it explains it.
    pub fn differences(&self) -> Vec<Difference> {
        let frames =
            |side: usize, words: &[usize]| words.iter().map(|&word| self.words[side][word].frame).collect::<Vec<_>>();
        let mut found = Vec::new();
        for [old, new] in &self.changes {
            let (was, is) = (self.text(0, old.iter().copied()), self.text(1, new.iter().copied()));
            let what = match (&*was, &*is) {
                ("", is) => format!("{} inserted", quote(is)),
                (was, "") => format!("{} removed", quote(was)),
                (was, is) => format!("{}, was {}", quote(is), quote(was)),
            };
            let marks = [frames(0, old), frames(1, new)];
            let page = marks[1].first().or(marks[0].first()).map_or(0, |frame| frame.page);
            found.push(Difference { what: format!("page {}: {what}", page + 1), marks });
        }
        let first_move = self.moved.first().and_then(|&new| Some((self.partners[1][new]?, new)));
        if let Some((old, new)) = first_move {
            let (was, is) = (self.words[0][old].frame, self.words[1][new].frame);
            let comes_before = |frame: &PageRect| (frame.page, frame.y) < (is.page, is.y + is.height);
            if !found.iter().flat_map(|change| change.marks.iter().flatten()).any(comes_before) {
                let run =
                    self.moved.iter().zip(new..).take_while(|(moved, next)| **moved == *next).map(|(_, word)| word);
                let what = format!("page {}: {} {}", is.page + 1, quote(&self.text(1, run)), movement(was, is));
                found.insert(0, Difference { what, marks: [vec![was], vec![is]] });
            }
        }
        found
    }

    /// As in `41 words moved, by up to 2px`.
    pub fn moves(&self) -> Option<String> {
        let pairs =
            self.moved.iter().filter_map(|&new| Some((&self.words[0][self.partners[1][new]?], &self.words[1][new])));
        let (on_page, to_another): (Vec<_>, Vec<_>) = pairs.partition(|(old, new)| old.frame.page == new.frame.page);
        let farthest = on_page.iter().map(|(old, new)| old.distance(new)).max();
        let parts = [
            farthest.map(|farthest| format!("{} moved, by up to {farthest}", count(on_page.len(), "word"))),
            (!to_another.is_empty()).then(|| format!("{} went to another page", count(to_another.len(), "word"))),
        ];
        parts.into_iter().flatten().reduce(|a, b| format!("{a}; {b}"))
    }

    /// Those on which words have changed or moved.
    pub fn pages(&self) -> BTreeSet<usize> {
        self.disturbed.keys().copied().collect()
    }

    /// Whether pixels that differ there may follow from words: changed ones, or ones that moved and took all below along.
    pub fn explains(&self, patch: &PageRect) -> bool {
        self.disturbed.get(&patch.page).is_some_and(|(changed, top)| {
            top.is_some_and(|top| patch.y + patch.height > top) || changed.iter().any(|frame| touch(frame, patch))
        })
    }

    /// The new words in an area.
    pub fn text_in(&self, area: &PageRect) -> String {
        let new = &self.words[1];
        let on_page = new.partition_point(|word| word.frame.page < area.page)
            ..new.partition_point(|word| word.frame.page <= area.page);
        self.text(1, on_page.filter(|&word| new[word].lies_in(area)))
    }
}

fn movement(was: PageRect, is: PageRect) -> String {
    let across = is.x - was.x;
    let down = is.y + is.height - was.y - was.height;
    let growth = (is.width - was.width).abs().max((is.height - was.height).abs());
    if was.page != is.page {
        format!("has moved here from page {}", was.page + 1)
    } else if growth > across.abs().max(down.abs()) {
        format!("is set in another size or font: its first word is {} wide, was {}", is.width, was.width)
    } else if down.abs() >= across.abs() {
        format!("has moved {} {}", down.abs(), if down < Px::ZERO { "up" } else { "down" })
    } else {
        format!("has moved {} {}", across.abs(), if across < Px::ZERO { "left" } else { "right" })
    }
}
