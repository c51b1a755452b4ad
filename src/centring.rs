//! Optical centring. CSS centres a font's content area, but the eye judges by the capitals.

use unicode_script::{Script, UnicodeScript};

use crate::fragment::{BoxFragment, BoxKind, Fragment, LineFragment, SituatedBox, SituatedLine, TextFragment};
use crate::geom::{Point, Px, Rect};

/// A box with more lines is no button, badge or label.
const MOST_LINES: usize = 3;
/// An image that is taller than so many em is no icon.
const TALLEST_ICON: f64 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Against {
    /// The padding box of the box that holds the text.
    Frame,
    /// An image beside the text.
    Icon,
}

/// How text lies between the top and the bottom of a box.
pub struct Centring<'a> {
    pub against: Against,
    pub fragment: &'a BoxFragment,
    /// The text that was measured: the largest of its line.
    pub text: &'a TextFragment,
    /// From the top down to the capitals.
    pub above: Px,
    /// From the baseline down to the bottom.
    pub below: Px,
    /// Whether the box holds one line, which layout has put in the middle of its padding box.
    pub is_meant_centred: bool,
}

impl Centring<'_> {
    /// How far the middle of the capitals lies below the middle of the box.
    pub fn offset(&self) -> Px {
        (self.above - self.below) / 2
    }

    /// Whether the text is of a script that has capitals, or is a number.
    pub fn has_capitals(&self) -> bool {
        let is_cased = |c: char| matches!(c.script(), Script::Latin | Script::Greek | Script::Cyrillic);
        self.text.run.text().chars().any(|c| c.is_ascii_digit() || is_cased(c))
    }

    /// Declarations that trim the box to its capitals, and give it back its height as even padding.
    pub fn trimming(&self) -> String {
        let style = &self.fragment.style;
        let room = self.in_em((self.above + self.below) / 2);
        let is_sized = !style.height().is_auto() && self.fragment.kind != BoxKind::Inline;
        format!(
            "text-box: trim-both cap alphabetic; padding-block: {room}{}",
            if is_sized { "; height: auto" } else { "" }
        )
    }

    /// A declaration that moves padding from one side to the other, if there is enough.
    pub fn shifting(&self) -> Option<String> {
        let padding = self.fragment.padding;
        let (top, bottom) = (padding.top - self.offset(), padding.bottom + self.offset());
        (top.min(bottom) >= Px::ZERO).then(|| format!("padding-block: {} {}", self.in_em(top), self.in_em(bottom)))
    }

    pub fn in_em(&self, length: Px) -> String {
        format!("{}em", (length.ratio(self.fragment.style.font_size()) * 1e3).round() / 1e3 + 0.0)
    }
}

/// A run of text with the height of its baseline on the page.
#[derive(Clone, Copy)]
struct Letters<'a> {
    text: &'a TextFragment,
    baseline: Px,
}

impl Letters<'_> {
    fn top(self) -> Px {
        self.baseline - self.text.run.font.metrics().cap_height
    }
}

/// The first of the largest texts among inline content.
fn largest_text(children: &[Fragment], parent: Point) -> Option<Letters<'_>> {
    let each = children.iter().filter_map(|child| match child {
        Fragment::Text(text) if !text.run.text().trim().is_empty() => {
            Some(Letters { text, baseline: parent.y + text.origin.y })
        }
        Fragment::Box(inline) if inline.kind == BoxKind::Inline => {
            largest_text(&inline.children, parent + inline.rect.origin())
        }
        _ => None,
    });
    each.reduce(|best, next| if next.text.run.font.size() > best.text.run.font.size() { next } else { best })
}

/// The lines of a box, without those nested in them. It stops when there are too many.
fn lines_within<'a>(children: &'a [Fragment], parent: Point, lines: &mut Vec<(&'a LineFragment, Point)>) {
    for child in children {
        match child {
            _ if lines.len() > MOST_LINES => return,
            Fragment::Line(line) => lines.push((line, parent + line.rect.origin())),
            Fragment::Box(inner) => lines_within(&inner.children, parent + inner.rect.origin(), lines),
            Fragment::Text(_) => {}
        }
    }
}

/// How a line's text lies in its button or cell, in the badges on it, and against its icons.
pub fn of_line<'a>(line: &SituatedLine<'a>) -> Vec<Centring<'a>> {
    let mut found = Vec::new();
    let Some(letters) = largest_text(&line.fragment.children, line.origin) else { return found };
    if line.fragment.mode.is_vertical() || line.fragment.row.is_some() {
        return found;
    }
    found.extend(line.around.frame.and_then(in_frame));
    inline_content(&line.fragment.children, line.origin, letters, &mut found);
    if let Some(SituatedBox { fragment: container, origin }) = line.around.container {
        for item in &container.children {
            let Fragment::Box(item) = item else { continue };
            found.extend(against_icon(item, origin + item.rect.origin(), letters));
        }
    }
    found
}

fn in_frame(SituatedBox { fragment, origin }: SituatedBox<'_>) -> Option<Centring<'_>> {
    let mut lines = Vec::new();
    lines_within(&fragment.children, origin, &mut lines);
    if lines.len() > MOST_LINES || fragment.continued_sides().top || fragment.continued_sides().bottom {
        return None;
    }
    let [first, last] = [lines.first()?, lines.last()?].map(|&(line, origin)| largest_text(&line.children, origin));
    let first = first?;
    let last = last?;
    let room = fragment.padding_box().translate(origin);
    let is_meant_centred = match lines[..] {
        [(line, at)] => {
            let (over, under) = (at.y - room.y, room.bottom() - at.y - line.height());
            (over - under).abs() < Px::new(0.3) && line.height() == line.records[0].box_height()
        }
        _ => false,
    };
    let (above, below) = (first.top() - room.y, room.bottom() - last.baseline);
    Some(Centring { against: Against::Frame, fragment, text: first.text, above, below, is_meant_centred })
}

fn inline_content<'a>(children: &'a [Fragment], parent: Point, beside: Letters<'a>, found: &mut Vec<Centring<'a>>) {
    for child in children {
        let Fragment::Box(fragment) = child else { continue };
        let origin = parent + fragment.rect.origin();
        if fragment.kind != BoxKind::Inline {
            found.extend(against_icon(fragment, origin, beside));
            continue;
        }
        let own = largest_text(&fragment.children, origin);
        if let Some(letters) = own
            && fragment.is_framed()
        {
            let room = fragment.padding_box().translate(origin);
            let padding = fragment.padding;
            found.push(Centring {
                against: Against::Frame,
                fragment,
                text: letters.text,
                above: letters.top() - room.y,
                below: room.bottom() - letters.baseline,
                is_meant_centred: padding.top == padding.bottom && padding.top > Px::ZERO,
            });
        }
        inline_content(&fragment.children, origin, own.unwrap_or(beside), found);
    }
}

fn against_icon<'a>(fragment: &'a BoxFragment, origin: Point, letters: Letters<'a>) -> Option<Centring<'a>> {
    let icon: Rect = fragment.content_box().translate(origin);
    let is_icon = fragment.kind == BoxKind::Replaced
        && !icon.is_empty()
        && icon.height <= letters.text.run.font.size().scale(TALLEST_ICON)
        && icon.y < letters.baseline
        && icon.bottom() > letters.top();
    is_icon.then(|| Centring {
        against: Against::Icon,
        fragment,
        text: letters.text,
        above: letters.top() - icon.y,
        below: icon.bottom() - letters.baseline,
        is_meant_centred: false,
    })
}
