//! Which file an `<img>` shows (HTML §4.8.4.3).

use crate::dom::{Dom, Element, NodeId};
use crate::style::Styles;

/// An image's address, and how many of its pixels go to one px.
pub struct ImageCandidate<'a> {
    pub url: &'a str,
    pub density: f64,
}

/// A `<source>` whose `media` holds for the paper comes first. Others only offer another format or resolution, and
/// their files are often not saved with a page, so `src` comes before them.
pub fn select<'a>(dom: &'a Dom, styles: &Styles, image: NodeId) -> Option<ImageCandidate<'a>> {
    let picture = dom.parent(image).filter(|&parent| dom.is_html(parent, "picture"));
    let before = picture.into_iter().flat_map(|picture| dom.children(picture)).take_while(|&node| node != image);
    let mut sources = before.filter_map(|node| dom.element(node)).filter(|element| element.is_html("source"));
    let is_for_paper = |source: &&Element| source.attr("media").is_some_and(|media| styles.media_matches(media));
    let own = dom.element(image)?;
    let source = || own.attr("src").map(|url| ImageCandidate { url, density: 1.0 });
    let for_paper = sources.clone().find(is_for_paper).and_then(finest);
    for_paper
        .or_else(source)
        .or_else(|| finest(own))
        .or_else(|| sources.find(|source| source.attr("media").is_none()).and_then(finest))
}

/// The candidate of a `srcset` that prints best. One that is described by its width keeps its own size.
fn finest(element: &Element) -> Option<ImageCandidate<'_>> {
    let mut rest = element.attr("srcset")?;
    let mut best = None;
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_ascii_whitespace() || c == ',');
        if rest.is_empty() {
            return best.map(|(_, candidate)| candidate);
        }
        let (url, after) = rest.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((rest, ""));
        let descriptor;
        (descriptor, rest) =
            if url.ends_with(',') { ("", after) } else { after.split_once(',').unwrap_or((after, "")) };
        let number = |unit| descriptor.trim().strip_suffix(unit)?.parse().ok().filter(|number: &f64| *number > 0.0);
        let rank = number('x').or(number('w')).unwrap_or(1.0);
        let density = number('x').unwrap_or(1.0);
        if best.as_ref().is_none_or(|&(most, _)| rank > most) {
            best = Some((rank, ImageCandidate { url: url.trim_end_matches(','), density }));
        }
    }
}
