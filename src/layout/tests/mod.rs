//! A few lines of HTML each, and the geometry that the specification gives them.
//!
//! Pages are 240 by 100 px with no margin. The font is 20px with an ascent of 16 and a descent of 4, each letter is
//! 12px wide, and lines are 20px tall. So a page holds five lines of twenty letters.

mod audit;
mod breaks;
mod columns;
mod conditions;
mod flex;
mod floats;
mod formulas;
mod generated;
mod grid;
mod heights;
mod insertions;
mod japanese;
mod line_height;
mod paged_media;
mod positioned;
mod properties;
mod rhythm;
mod shapes;
mod sizing;
mod tables;
mod text;
mod widths;
mod writing_modes;
mod zoom;

use std::sync::LazyLock;

use crate::fragment::{BoxKind, Fragment, LineFragment, TextFragment};
use crate::geom::{Point, Rect};
use crate::{Document, Engine, Input, Options};

/// A unit of Liberation Mono is 1/2048 em and its letters are 1229 wide, so this spacing makes them 0.6em at 20px.
const SHEET: &str = "<style>
    @font-face { font-family: Test; src: local('Liberation Mono'); ascent-override: 80%; descent-override: 20%; line-gap-override: 0% }
    @page { size: 240px 100px; margin: 0 }
    html, table { font: 20px/20px Test; letter-spacing: -0.001953125px }
    body, p { margin: 0 } table { border-spacing: 0 } td, th { padding: 0 }
</style>";

/// An image of 40 by 20 px.
const IMAGE: &str = "src=\"data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' width='40' height='20'/>\"";

static ENGINE: LazyLock<Engine> =
    LazyLock::new(|| Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap());

struct Set(Document);

fn set_source(source: &str) -> Set {
    Set(ENGINE.lay_out(&Input::html(source.replace("<img", &format!("<img {IMAGE}")))).unwrap())
}

fn set_with_warnings(html: &str) -> Set {
    set_source(&format!("<!DOCTYPE html>{SHEET}{html}"))
}

/// Lays out a document that must give no warning.
#[track_caller]
fn set(html: &str) -> Set {
    let set = set_with_warnings(html);
    assert_eq!(set.warnings(), [] as [&str; 0]);
    set
}

/// The same, on a page that is tall enough for everything.
#[track_caller]
fn set_tall(html: &str) -> Set {
    set(&format!("<style>@page {{ size: 240px 2000px }}</style>{html}"))
}

fn rounded(rect: Rect) -> [f64; 4] {
    [rect.x, rect.y, rect.width, rect.height].map(|length| (length.to_f64() * 20.0).round() / 20.0)
}

impl Set {
    fn warnings(&self) -> Vec<String> {
        self.0.diagnostics().iter().map(|warning| warning.code().to_string()).collect()
    }

    fn walk<'a>(&'a self, mut visit: impl FnMut(usize, &'a Fragment, Point)) {
        for (index, page) in self.0.pages.iter().enumerate() {
            page.walk(|fragment, origin| visit(index + 1, fragment, origin));
        }
    }

    /// The page number and the border box of each fragment of the element with this id.
    fn fragments(&self, id: &str) -> Vec<(usize, [f64; 4])> {
        let (node, mut found) = (self.0.prepared.dom.by_id(id).unwrap(), Vec::new());
        self.walk(|page, fragment, origin| match fragment {
            Fragment::Box(own)
                if own.source.node == node
                    && !own.source.anonymous
                    && own.source.pseudo.is_none()
                    && own.kind != BoxKind::Table =>
            {
                found.push((page, rounded(Rect::at(origin, own.rect.size()))));
            }
            _ => {}
        });
        found
    }

    #[track_caller]
    fn rect(&self, id: &str) -> [f64; 4] {
        let [(_, rect)] = self.fragments(id)[..] else { panic!("#{id} has the fragments {:?}", self.fragments(id)) };
        rect
    }

    fn line_boxes(&self) -> Vec<&LineFragment> {
        let mut lines = Vec::new();
        self.walk(|_, fragment, _| {
            lines.extend(if let Fragment::Line(line) = fragment { Some(&**line) } else { None })
        });
        lines
    }

    fn lines(&self) -> Vec<String> {
        self.line_boxes().iter().map(|line| line.text()).collect()
    }

    /// The first line's height and baseline.
    fn line(&self) -> (f64, f64) {
        let line = self.line_boxes()[0];
        let [_, baseline, _, height] = rounded(Rect { y: line.baseline, ..line.rect });
        (height, baseline)
    }

    fn texts(&self) -> Vec<(usize, &TextFragment, Point)> {
        let mut texts = Vec::new();
        self.walk(|page, fragment, origin| {
            texts.extend(if let Fragment::Text(text) = fragment { Some((page, text, origin)) } else { None })
        });
        texts
    }

    /// The words of each page, in the order of the fragment tree.
    fn pages(&self) -> Vec<String> {
        let mut pages = vec![Vec::new(); self.0.page_count()];
        self.texts().into_iter().for_each(|(page, text, _)| pages[page - 1].extend(text.run.text().split_whitespace()));
        pages.iter().map(|words| words.join(" ")).collect()
    }

    /// The left end of the baseline of the first run that starts with `text`.
    #[track_caller]
    fn at(&self, text: &str) -> (f64, f64) {
        let (.., origin) = self.texts().into_iter().find(|(_, run, _)| run.run.text().starts_with(text)).unwrap();
        let [x, y, ..] = rounded(Rect::at(origin, Default::default()));
        (x, y)
    }
}

/// Lines that hold one number each.
fn numbered(numbers: std::ops::RangeInclusive<u32>) -> String {
    numbers.map(|number| number.to_string()).collect::<Vec<_>>().join("<br>")
}
