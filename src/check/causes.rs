//! Differences told in the user's terms, with what merely follows from another left out.

use std::fmt;

use rustc_hash::FxHashMap;

use super::align::{Alignment, differences};
use super::geometry::Gauge;
use super::properties::{self, Effect};
use super::snapshot::{Block, Frame, NamedStyle, Role, Run};
use crate::css::LonghandId;
use crate::css::declaration::excerpt;
use crate::diagnostic::Location;
use crate::engine::Prepared;
use crate::fragment::Source;

/// Of one document. The rest are counted.
const MOST_CAUSES: usize = 20;
/// Of one rule, or of one paragraph.
const MOST_DETAILS: usize = 4;

#[derive(Clone, Debug)]
pub struct Cause {
    /// Causes of different documents that have the same key are one.
    pub key: String,
    /// As in "`p.note`: line-height 18px, was 16px".
    pub what: String,
    /// As in `print.css:12`.
    pub place: Option<String>,
}

impl Cause {
    pub fn plain(what: String) -> Cause {
        Cause { key: what.clone(), what, place: None }
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.what)?;
        self.place.iter().try_for_each(|place| write!(f, " ({place})"))
    }
}

/// When a finding counts as a cause.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    Seen,
    /// It is not seen itself, so it counts only if something has moved.
    IfMoved,
    /// It is seen, but an insertion or new page breaks would explain it, as they do a page number or a row's stripe.
    MayFollow,
    /// It is seen, but any other cause would explain it.
    Follows,
    /// An empty box that came or went.
    Spacer,
    /// Something moved, for no known reason.
    Moved,
}

pub struct StyleChange<'a> {
    pub property: LonghandId,
    /// The old style and the new.
    pub styles: (usize, usize),
    /// The new block, and its run if the styles are those of text.
    pub block: usize,
    pub run: Option<&'a Run>,
    /// Whether moves across the page are being ignored here.
    pub loose: bool,
}

struct Finding {
    weight: Weight,
    cause: Cause,
    marks: [Vec<Frame>; 2],
    /// Of a rule: what it was found on, and each property with its words.
    rule: Option<(String, Vec<(LonghandId, String)>)>,
}

pub struct Findings<'a> {
    gauge: Gauge<'a>,
    alignment: &'a Alignment,
    document: Option<&'a Prepared>,
    found: Vec<Finding>,
    by_key: FxHashMap<String, usize>,
    /// What a change between two styles was put down to, and whether it is seen.
    explained: FxHashMap<(LonghandId, (usize, usize), bool), Option<(usize, bool)>>,
    /// The side, the finding and the parent of the last block that came or went, where its subtree ends, and how many did.
    last_unpaired: Option<(usize, usize, Option<usize>, usize, usize)>,
    resized: Option<(usize, usize)>,
    has_move: bool,
}

fn value(style: &NamedStyle, property: LonghandId) -> &str {
    style.get(property).unwrap_or_else(|| properties::initial(property))
}

fn place(location: &Location) -> String {
    Location { column: 0, ..location.clone() }.to_string()
}

fn quote(text: &str) -> String {
    format!("\"{}\"", excerpt(text))
}

impl<'a> Findings<'a> {
    pub fn new(gauge: Gauge<'a>, alignment: &'a Alignment, document: Option<&'a Prepared>) -> Findings<'a> {
        let (found, by_key, explained, last_unpaired, resized, has_move) = Default::default();
        Findings { gauge, alignment, document, found, by_key, explained, last_unpaired, resized, has_move }
    }

    /// A cause that lies in the document's own markup.
    pub fn about(&self, label: &str, what: &str, source: Option<Source>) -> Cause {
        let place = self.document.zip(source).map(|(document, source)| place(&document.dom.location(source.node)));
        Cause { place, ..Cause::plain(format!("`{label}`: {what}")) }
    }

    pub fn add(&mut self, weight: Weight, cause: Cause, marks: [&[Frame]; 2]) -> usize {
        let index = *self.by_key.entry(cause.key.clone()).or_insert_with(|| {
            self.found.push(Finding { weight, cause, marks: Default::default(), rule: None });
            self.found.len() - 1
        });
        self.found[index].weight = self.found[index].weight.min(weight);
        self.mark(index, marks);
        index
    }

    fn mark(&mut self, finding: usize, marks: [&[Frame]; 2]) {
        for (known, frames) in
            self.found[finding].marks.iter_mut().zip(marks).filter(|(known, frames)| !known.ends_with(frames))
        {
            known.extend_from_slice(frames);
        }
    }

    fn values(&self, property: LonghandId, (old, new): (usize, usize)) -> (&'a str, &'a str) {
        (value(&self.gauge.old.styles[old], property), value(&self.gauge.new.styles[new], property))
    }

    /// The new value over the old, if both are lengths.
    fn ratio(&self, property: LonghandId, styles: (usize, usize)) -> Option<f64> {
        let (old, new) = self.values(property, styles);
        Some(new.strip_suffix("px")?.parse::<f64>().ok()? / old.strip_suffix("px")?.parse::<f64>().ok()?)
    }

    fn is_in_step(&self, own: (LonghandId, (usize, usize)), other: (LonghandId, (usize, usize))) -> bool {
        let scales = other.0 == LonghandId::FontSize
            && self.ratio(own.0, own.1).zip(self.ratio(other.0, other.1)).is_some_and(|(a, b)| (a - b).abs() < 5e-4);
        let (before, after) = self.values(other.0, other.1);
        before != after && (scales || self.values(own.0, own.1) == (before, after))
    }

    /// Returns whether the change is seen even if nothing moves.
    pub fn page_style(&mut self, property: LonghandId, styles: (usize, usize)) -> bool {
        let (old, new) = self.values(property, styles);
        let is_seen = properties::effect(property) == Effect::Paint && !self.gauge.same_value(old, new);
        // The canvas has the background of the root or the body, for which there is a finding already.
        let weight = if !is_seen {
            Weight::IfMoved
        } else if property.group() == "background" {
            Weight::Follows
        } else {
            Weight::Seen
        };
        let finding = self.add(weight, Cause::plain(format!("@page {}", property.group())), [&[], &[]]);
        self.detail(finding, "@page", "@page", property, styles);
        is_seen
    }

    /// Returns whether the change is seen even if nothing moves.
    pub fn style(&mut self, change: StyleChange, marks: [&[Frame]; 2]) -> bool {
        let key = (change.property, change.styles, change.run.is_some());
        let known = self.explained.get(&key).copied().unwrap_or_else(|| self.explain(&change));
        self.explained.insert(key, known);
        known.is_some_and(|(finding, is_seen)| {
            self.mark(finding, marks);
            is_seen
        })
    }

    fn explain(&mut self, &StyleChange { property, styles, block, run, loose }: &StyleChange) -> Option<(usize, bool)> {
        let Gauge { old, new, .. } = self.gauge;
        let (before, after) = self.values(property, styles);
        let is_seen = match properties::effect(property) {
            Effect::Ink => {
                run.is_some()
                    || property == LonghandId::Visibility
                        && (new.blocks[block].image.is_some() || properties::paints(&new.styles[styles.1]))
            }
            Effect::Paint => true,
            Effect::Layout => loose,
        } && !self.gauge.same_value(before, after);
        // Lengths in em follow the font size, and `currentcolor` follows the colour.
        let leaders = [LonghandId::FontSize, LonghandId::Color]
            .into_iter()
            .filter(|&leader| leader != property && property != LonghandId::BackgroundColor);
        let property = leaders
            .into_iter()
            .find(|&leader| self.is_in_step((property, styles), (leader, styles)))
            .unwrap_or(property);

        let (mut styles, mut label, mut source) = match run {
            Some(run) => (styles, new.styles[run.style].label.clone(), run.origin.source),
            None => (styles, new.label(block), new.blocks[block].origin.source),
        };
        for outer in
            new.ancestors(block).skip(usize::from(run.is_none())).take_while(|_| properties::reaches_text(property))
        {
            let Some(outer_styles) =
                self.alignment.of_new[outer].map(|partner| (old.blocks[partner].style, new.blocks[outer].style))
            else {
                continue;
            };
            if !self.is_in_step((property, styles), (property, outer_styles)) {
                break;
            }
            (styles, label, source) = (outer_styles, new.label(outer), new.blocks[outer].origin.source);
        }
        let declared = self.document.zip(source).filter(|_| !label.starts_with('@')).and_then(|(document, source)| {
            let declared = document.styles.declaration(&document.dom, source.node, source.pseudo, &property.name())?;
            if let Some(id) = document.dom.attr(source.node, "id").filter(|_| run.is_some() && !label.contains('#')) {
                label.insert_str(label.find(['.', ':']).unwrap_or(label.len()), &format!("#{id}"));
            }
            // An inherited value that the parent did not change comes from a declaration that is gone.
            Some(declared).filter(|declared| !declared.is_default && declared.node == source.node)
        });
        let (before, after) = self.values(property, styles);
        let (key, subject, place) = match declared {
            Some(declared) => {
                let subject = declared.selector.unwrap_or_else(|| label.clone());
                (format!("rule {subject}"), subject, Some(place(&declared.location)))
            }
            None if properties::reaches_text(property) => {
                (format!("{} {before} {after}", property.name()), label.clone(), None)
            }
            None => (format!("element {label}"), label.clone(), None),
        };
        let is_positional = place.is_none() || subject.contains([':', '+', '~']);
        let weight = match new.blocks[block].role {
            Role::Repeated if is_seen => Weight::Follows,
            Role::Repeated => return None,
            _ if !is_seen => Weight::IfMoved,
            Role::Margin => Weight::MayFollow,
            _ if is_positional => Weight::MayFollow,
            _ => Weight::Seen,
        };
        let finding = self.add(weight, Cause { key, what: String::new(), place }, [&[], &[]]);
        self.detail(finding, &label, &subject, property, styles);
        Some((finding, is_seen))
    }

    /// A rule that changes elements of several kinds is named by its selector, `subject`.
    fn detail(&mut self, finding: usize, label: &str, subject: &str, property: LonghandId, styles: (usize, usize)) {
        let (before, after) = self.values(property, styles);
        let (shown, details) = self.found[finding].rule.get_or_insert_with(|| (label.into(), Vec::new()));
        if shown != label && subject != label {
            *shown = excerpt(subject);
        }
        if details.iter().all(|(known, _)| *known != property) {
            details.push((property, format!("{}, was {}", excerpt(after), excerpt(before))));
        }
    }

    pub fn text(&mut self, old: usize, new: usize, texts: [&str; 2]) {
        let (before, after) = (&self.gauge.old.blocks[old], &self.gauge.new.blocks[new]);
        let words = texts.map(|text| text.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>());
        for (removed, added) in differences(words[0].iter(), words[1].iter()).into_iter().take(MOST_DETAILS) {
            let (was, is) = (words[0][removed.clone()].join(" "), words[1][added.clone()].join(" "));
            let context =
                added.start.checked_sub(1).map(|last| format!(" after {}", quote(words[1][last]))).unwrap_or_default();
            let what = match (was.is_empty(), is.is_empty()) {
                (true, _) => format!("{} inserted{context}", quote(&is)),
                (_, true) => format!("{} removed{context}", quote(&was)),
                _ => {
                    let (was, is) = without_common_start(&was, &is);
                    format!("{}, was {}", quote(is), quote(was))
                }
            };
            let [old_run, new_run] = [(before, &words[0], &removed), (after, &words[1], &added)]
                .map(|(block, words, range)| locate(block, words, range.start));
            let own = new_run.map(|(_, run)| run).filter(|run| !is.is_empty() && run.style != after.style);
            let style = &self.gauge.new.styles[own.map_or(after.style, |run| run.style)];
            let source = own.map_or(after.origin.source, |run| run.origin.source);
            let id = self.document.zip(source).and_then(|(document, source)| document.dom.attr(source.node, "id"));
            let label = match (
                own.filter(|_| style.label != self.gauge.new.styles[after.style].label.trim_matches(['(', ')'])),
                id,
            ) {
                (Some(_), Some(id)) => style.label.replacen(style.tag(), &format!("{}#{id}", style.tag()), 1),
                (Some(_), None) => format!("{} {}", self.gauge.new.label(new), style.label),
                (None, _) => self.gauge.new.label(new),
            };
            let weight = match after.role {
                Role::Repeated => Weight::Follows,
                _ if after.role == Role::Margin || style.is_generated() => Weight::MayFollow,
                _ => Weight::Seen,
            };
            let cause = Cause { key: format!("{} {was} → {is}", style.label), ..self.about(&label, &what, source) };
            self.add(
                weight,
                cause,
                [old_run.map(|(frame, _)| frame).as_slice(), new_run.map(|(frame, _)| frame).as_slice()],
            );
        }
    }

    /// `blocks` are the one at `index` and those inside it that came or went with it.
    pub fn unpaired(&mut self, side: usize, index: usize, blocks: &[Block], is_seen: bool) {
        let (snapshot, block) = ([self.gauge.old, self.gauge.new][side], &blocks[0]);
        let mut marks: [&[Frame]; 2] = [&[], &[]];
        marks[side] = &block.frames;
        let is_next = |&(last_side, _, parent, end, _): &_| {
            (last_side, parent, end) == (side, block.parent, index) && is_seen && block.role == Role::Flow
        };
        if let Some((_, finding, _, _, number)) = self.last_unpaired.filter(is_next) {
            let what = &mut self.found[finding].cause.what;
            what.truncate(what.rfind(", with ").filter(|_| number > 1).unwrap_or(what.len()));
            what.push_str(&format!(", with {number} more after it"));
            self.last_unpaired = Some((side, finding, block.parent, index + blocks.len(), number + 1));
            return self.mark(finding, marks);
        }
        let is_own = |block: &&Block| blocks.len() == 1 || !snapshot.styles[block.style].is_generated();
        let text = blocks
            .iter()
            .filter(is_own)
            .map(Block::text)
            .filter(|text| !text.is_empty())
            .take(8)
            .collect::<Vec<_>>()
            .join(" ");
        let what = match (block.role, side) {
            (Role::Inline, 0) => "no longer has a background or border".into(),
            (Role::Inline, _) => "has a new background or border".into(),
            _ => {
                ["removed", "inserted"][side].to_owned()
                    + &if text.is_empty() { text } else { format!(" {}", quote(&text)) }
            }
        };
        let weight = match block.role {
            _ if !is_seen => Weight::Spacer,
            Role::Flow if !snapshot.styles[block.style].is_generated() => Weight::Seen,
            Role::Flow | Role::Margin => Weight::MayFollow,
            Role::Inline | Role::Repeated => Weight::Follows,
        };
        let finding = self.add(
            weight,
            self.about(&snapshot.label(index), &what, block.origin.source.filter(|_| side == 1)),
            marks,
        );
        self.last_unpaired = (weight == Weight::Seen).then_some((side, finding, block.parent, index + blocks.len(), 1));
    }

    /// Notes the first box that moved, and the last that only changed its size, which is the innermost.
    pub fn moved(&mut self, old: usize, new: usize) {
        let (before, after) = (&self.gauge.old.blocks[old], &self.gauge.new.blocks[new]);
        if self.has_move {
            return;
        }
        match self.gauge.describe(before, after) {
            Some(what) => {
                self.has_move = true;
                self.add(
                    Weight::Moved,
                    self.about(&self.gauge.new.label(new), &what, after.origin.source),
                    [&before.frames, &after.frames],
                );
            }
            None => self.resized = Some((old, new)),
        }
    }

    fn last_resorts(&mut self, has_moved: bool) {
        let Gauge { old, new, .. } = self.gauge;
        if let Some((before, after)) = self.resized.filter(|_| !self.has_move) {
            let size = |block: &Block| {
                (
                    block.frames[0].rect().width,
                    block.frames.iter().map(|frame| frame.rect().height).sum::<crate::geom::Px>(),
                )
            };
            let (was, is) = (size(&old.blocks[before]), size(&new.blocks[after]));
            let cause = self.about(
                &new.label(after),
                &format!("{} by {}, was {} by {}", is.0, is.1, was.0, was.1),
                new.blocks[after].origin.source,
            );
            self.add(Weight::Moved, cause, [&old.blocks[before].frames, &new.blocks[after].frames]);
        }
        if has_moved && self.found.iter().all(|finding| finding.weight < Weight::Spacer) {
            self.add(Weight::Moved, Cause::plain("the layout has changed".into()), [&[], &[]]);
        }
        if let Some((name, _)) =
            new.fonts.iter().find(|(name, _)| !old.fonts.is_empty() && old.fonts.iter().all(|(known, _)| known != name))
        {
            let weight = if has_moved { Weight::Follows } else { Weight::Spacer };
            self.add(weight, Cause::plain(format!("some text is now set in {name}")), [&[], &[]]);
        }
    }

    /// The causes, and what they touch in each version.
    pub fn finish(
        mut self,
        has_moved: bool,
        is_repaginated: bool,
        is_restructured: bool,
    ) -> (Vec<Cause>, [Vec<Frame>; 2]) {
        self.last_resorts(has_moved);
        let mut found = self.found;
        found.retain(|finding| {
            has_moved || matches!(finding.weight, Weight::Seen | Weight::MayFollow | Weight::Follows)
        });
        let is_upheaval = is_repaginated || is_restructured;
        let rank = |finding: &Finding| match finding.weight {
            Weight::IfMoved
                if is_restructured
                    && finding.rule.is_some()
                    && finding.cause.key.contains([':', '+', '~']) | finding.cause.place.is_none() =>
            {
                Weight::MayFollow
            }
            Weight::IfMoved => Weight::Seen,
            Weight::MayFollow
                if !is_upheaval || finding.rule.is_some() && !is_restructured && !finding.cause.key.contains('@') =>
            {
                Weight::Seen
            }
            weight => weight,
        };
        let best = found.iter().map(rank).min();
        found.retain(|finding| Some(rank(finding)) == best);
        let marks = [0, 1].map(|side| found.iter().flat_map(|finding| &finding.marks[side]).copied().collect());
        let left = found.len().saturating_sub(MOST_CAUSES);
        let mut causes: Vec<_> = found.into_iter().take(MOST_CAUSES).map(Finding::into_cause).collect();
        causes.extend((left > 0).then(|| Cause::plain(format!("{left} more changes"))));
        let (was, is) = (&self.gauge.old.version, &self.gauge.new.version);
        if was != is && !causes.is_empty() && !was.is_empty() && !is.is_empty() {
            let position = if best > Some(Weight::Follows) { 0 } else { causes.len() };
            causes.insert(position, Cause::plain(format!("the version of Reglet is {is}, was {was}")));
        }
        (causes, marks)
    }
}

impl Finding {
    fn into_cause(self) -> Cause {
        let Some((label, mut details)) = self.rule else { return self.cause };
        details.sort();
        let mut said: Vec<(String, usize, &str)> = Vec::new();
        for (property, change) in &details {
            // Four sides with the same change are told as their shorthand.
            let name = property.name();
            let shorthand =
                ["-top", "-right", "-bottom", "-left"].iter().fold(name.clone(), |name, side| name.replace(side, ""));
            let sides = details
                .iter()
                .filter(|(other, text)| {
                    text == change
                        && other.group() == property.group()
                        && other.name().starts_with(shorthand.split('-').next().unwrap_or_default())
                })
                .count();
            let name = if sides % 4 == 0 { shorthand } else { name };
            if said.iter().all(|(known, ..)| *known != name) {
                said.push((name, sides, change));
            }
        }
        let mut parts: Vec<_> =
            said.iter().take(MOST_DETAILS).map(|(name, _, change)| format!("{name} {change}")).collect();
        parts.extend((said.len() > MOST_DETAILS).then(|| format!("and {} more", said.len() - MOST_DETAILS)));
        // A sheet that documents share is one cause, whatever the rule makes of each one's elements.
        let place = self.cause.place;
        let key = format!("{} {}", self.cause.key, parts.first().map_or("", String::as_str));
        Cause { key, what: format!("`{label}`: {}", parts.join("; ")), place }
    }
}

/// The line that holds the word at `index`, and the run in which that word starts.
fn locate<'a>(block: &'a Block, words: &[&str], index: usize) -> Option<(Frame, &'a Run)> {
    let seen = |text: &str| text.chars().filter(|&c| !c.is_ascii_whitespace() && c != '▒').count();
    let mut before: usize = words[..index].iter().map(|word| seen(word)).sum();
    let runs = || block.runs().filter(|(_, run)| !run.origin.is_ignored);
    let found = runs().find(|(_, run)| before.checked_sub(seen(&run.text)).map(|rest| before = rest).is_none());
    found.or_else(|| runs().next_back()).map(|(line, run)| (line.frame(), run))
}

/// Text without spaces is one long word, of which only the part from shortly before the change is worth quoting.
fn without_common_start<'a>(was: &'a str, is: &'a str) -> (&'a str, &'a str) {
    let common: Vec<_> =
        was.char_indices().zip(is.chars()).take_while(|((_, a), b)| a == b).map(|((at, _), _)| at).collect();
    let start = if common.len() > 40 { common[common.len() - 10] } else { 0 };
    (&was[start..], &is[start..])
}
