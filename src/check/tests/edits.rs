//! One edit to a random document is reported whenever pixels or links differ, and is the first cause.

use super::*;
use crate::display::LinkTarget;
use crate::export::{Settings, draw, rasterize};
use crate::paint::NavigationTracker;

/// Each property with two values, of which the second may read a variable.
const PROPERTIES: [(&str, [&str; 2]); 14] = [
    ("color", ["#222222", "#c00000"]),
    ("background-color", ["#eeeeff", "#eeeef0"]),
    ("font-size", ["13px", "1.3em"]),
    ("font-weight", ["400", "700"]),
    ("font-style", ["normal", "italic"]),
    ("line-height", ["1.2", "22px"]),
    ("letter-spacing", ["0.1px", "0.05em"]),
    ("padding-left", ["3px", "1em"]),
    ("margin-top", ["1px", "40px"]),
    ("border-bottom-width", ["1px", "3px"]),
    ("text-align", ["left", "right"]),
    ("text-indent", ["1px", "2em"]),
    ("width", ["90%", "150px"]),
    ("opacity", ["0.9", "0.5"]),
];
const CLASSES: usize = 3;

#[derive(Clone, Debug)]
struct RandomDocument {
    /// For each declaration: its class, its property, which value it has, and whether it comes through a variable.
    declarations: Vec<(usize, usize, bool, bool)>,
    /// For each element: its kind, its class and its number of words.
    elements: Vec<(usize, usize, usize)>,
    /// The element whose word is changed, and the one whose link is.
    reworded: Option<usize>,
    relinked: Option<usize>,
}

impl RandomDocument {
    /// Declaration `n` and its variable stand on line `4 + n`.
    fn markup(&self) -> String {
        let mut text = String::from("<style>[class] { border-bottom: 2px solid #888 }");
        for (index, &(class, property, is_second, is_variable)) in self.declarations.iter().enumerate() {
            let (name, value) = (PROPERTIES[property].0, PROPERTIES[property].1[usize::from(is_second)]);
            text += &match is_variable {
                true => format!("\n:root {{ --v{index}: {value} }} .c{class} {{ {name}: var(--v{index}) }}"),
                false => format!("\n.c{class} {{ {name}: {value} }}"),
            };
        }
        text += "</style>";
        for (index, &(kind, class, words)) in self.elements.iter().enumerate() {
            let word = if self.reworded == Some(index) { "altered" } else { "plain" };
            let host = if self.relinked == Some(index) { "wrong" } else { "right" };
            let content = format!(
                "{word} <a href=https://{host}.example/{index}>link</a> {}<b>{index}</b>",
                "word ".repeat(words)
            );
            text += &[
                format!("<p class=c{class}>{content}</p>"),
                format!("<div class=c{class}><h3>Part {index}</h3><p>{content}</p></div>"),
                format!("<ol><li>first<li class=c{class}>{content}</ol>"),
                format!("<table><tr><td>cell<td class=c{class}>{content}</table>"),
                format!("<p>In <span class=c{class}>{content}</span> line</p>"),
                format!("<div style='display: flex'><i>item</i><div class=c{class}>{content}</div></div>"),
            ][kind];
        }
        text
    }
}

fn samples() -> impl Strategy<Value = RandomDocument> {
    let declarations = prop::collection::btree_map((0..CLASSES, 0..PROPERTIES.len()), any::<(bool, bool)>(), 1..8);
    (declarations, prop::collection::vec((0..6usize, 0..CLASSES, 0..25usize), 1..8)).prop_map(
        |(declarations, elements)| RandomDocument {
            declarations: declarations
                .into_iter()
                .map(|((class, property), (value, variable))| (class, property, value, variable))
                .collect(),
            elements,
            reworded: None,
            relinked: None,
        },
    )
}

/// The pixels and the link targets of each page.
fn appearance(body: &str) -> Vec<(Vec<u8>, Vec<LinkTarget>)> {
    let engine = Engine::new(Options { system_fonts: false, ..Options::default() }).unwrap();
    let document = engine.lay_out(&input(body)).unwrap();
    let context = document.prepared.context();
    let mut navigation = NavigationTracker::new(context);
    let sheets = document
        .pages
        .iter()
        .map(|page| draw(page, None, crate::Format::Png, &Settings::default(), context, &mut navigation));
    sheets
        .map(|sheet| {
            (rasterize(&sheet, 96.0, true).unwrap().take(), sheet.links.into_iter().map(|link| link.target).collect())
        })
        .collect()
}

proptest! {
    #![proptest_config(crate::testing::seeded(80))]

    #[test]
    fn an_edit_that_shows_is_the_first_cause(old in samples(), which: prop::sample::Index, kind in 0..4) {
        let mut new = old.clone();
        let (element, declaration) = (which.index(old.elements.len()), which.index(old.declarations.len()));
        let expected = match (kind, old.declarations[declaration]) {
            (0, _) => {
                new.reworded = Some(element);
                vec!["\"altered\", was \"plain\"".to_owned()]
            }
            (1, _) => {
                new.relinked = Some(element);
                vec![format!("leads to https://wrong.example/{element}, and led to https://right.example/{element}")]
            }
            (_, (_, property, _, is_variable)) => {
                new.declarations[declaration].2 ^= true;
                let name = if is_variable { format!("`--v{declaration}`") } else { PROPERTIES[property].0.into() };
                vec![name, format!("(a.html:{})", 4 + declaration)]
            }
        };
        let (old, new) = (old.markup(), new.markup());
        prop_assume!(appearance(&old) != appearance(&new));
        let causes = compare_under(&old, &new, &CheckRules::default()).causes;
        let first = causes.first().map(ToString::to_string).unwrap_or_default();
        prop_assert!(expected.iter().all(|part| first.contains(part)), "{expected:?} is not in {first:?}\n{old}\n{new}");
        prop_assert_eq!(causes.len(), 1, "{:?}\n{}\n{}", causes, old, new);
    }
}
