//! `off-centre`: the capitals of a button or a badge are not in its middle, though its line is.

use super::remedy::Remedy;
use super::survey::LintSurvey;
use crate::annotate::px;
use crate::centring::{self, Centring};
use crate::fragment::Page;
use crate::geom::Px;
use crate::style::Visibility;

/// An offset is seen from so many em on, if it is also so many px.
const VISIBLE_EM: f64 = 0.06;
const VISIBLE: Px = Px::from_units(Px::UNITS * 3 / 4);
/// In a box that is taller than so many em, an offset is lost.
const TALLEST: f64 = 3.5;
/// These are mostly in lower case, and their fonts are drawn for that.
const CODE: [&str; 5] = ["code", "kbd", "pre", "samp", "tt"];

impl LintSurvey<'_> {
    pub fn check_centring(&mut self, page: &Page) {
        for centring in page.lines().iter().flat_map(centring::of_line) {
            if self.is_off_centre(&centring) {
                self.report("off-centre", centring.fragment.source, "", || describe(&centring));
            }
        }
    }

    fn is_off_centre(&self, centring: &Centring) -> bool {
        let dom = &self.prepared.dom;
        let Centring { fragment, text, .. } = centring;
        let size = text.run.font.size();
        let node = fragment.source.node;
        let is_code = |node| CODE.iter().any(|name| dom.is_html(node, name));
        centring.is_meant_centred
            && centring.offset().abs() >= VISIBLE.max(size.scale(VISIBLE_EM))
            && centring.has_capitals()
            && (fragment.style.has_background() || fragment.border.top > Px::ZERO)
            && fragment.rect.height <= size.scale(TALLEST)
            && text.style.visibility() == Visibility::Visible
            && node != dom.root()
            && Some(node) != dom.body()
            && !dom.ancestors(text.source.node).any(is_code)
    }
}

fn describe(centring: &Centring) -> (String, Vec<Remedy>) {
    let way = if centring.offset() > Px::ZERO { "low" } else { "high" };
    let message = format!(
        "its text sits {} {way}, with {} above the capitals and {} below the baseline",
        px(centring.offset().abs()),
        px(centring.above),
        px(centring.below)
    );
    (message, [centring.trimming()].into_iter().chain(centring.shifting()).map(Remedy::own).collect())
}
