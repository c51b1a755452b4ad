//! MathML's presentational attributes, written as declarations (MathML Core §2.1.3, MathML 3 §3.3.9, §3.5).

use std::iter::successors;

use selectors::Element as _;

use super::element::StyledElement;
use super::hints::Hints;

/// The width of the lines of tables and enclosures.
const RULE: &str = "0.05em";

/// Whether a value can be written into a declaration as it is.
fn is_plain(value: &&str) -> bool {
    value.chars().all(|c| c.is_ascii_alphanumeric() || "#.%+-(), /".contains(c))
}

fn attribute<'a>(subject: StyledElement<'a>, name: &str) -> Option<&'a str> {
    subject.element.attr(name).map(str::trim).filter(is_plain)
}

/// The entry of a list for the row or column at `index`. The last one stands for all after it.
fn entry(list: &str, index: impl Fn(usize) -> usize) -> Option<&str> {
    let entries = || list.split_ascii_whitespace();
    entries().nth(index(entries().count().checked_sub(1)?))
}

/// How many siblings come before it, counted no further than `most`.
fn place(subject: StyledElement, most: usize) -> usize {
    successors(subject.prev_sibling_element(), StyledElement::prev_sibling_element).take(most).count()
}

fn is_raised_prime(token: StyledElement) -> bool {
    let text = token.dom.first_child(token.node).and_then(|child| token.dom.text(child)).unwrap_or_default();
    let in_script = || {
        let mut around = successors(token.parent_element(), StyledElement::parent_element).take(2);
        around.any(|parent| matches!(parent.element.name(), "msup" | "msubsup" | "mmultiscripts"))
    };
    text.trim().starts_with(['′', '″', '‴', '⁗']) && in_script()
}

impl Hints<'_> {
    pub(super) fn mathml(&mut self, subject: StyledElement) {
        if !subject.element.attributes.is_empty() {
            self.global_attributes(subject);
        }
        match subject.element.name() {
            "menclose" => self.enclosure(subject.element.attr("notation").unwrap_or("longdiv")),
            "mtable" => self.set("border", line(attribute(subject, "frame"))),
            // A font's own prime is raised already, and the form for scripts is not.
            "mo" | "mi" if is_raised_prime(subject) => self.add("font-feature-settings:'ssty';"),
            "mtd" => drop(self.cell(subject)),
            _ => {}
        }
    }

    fn global_attributes(&mut self, subject: StyledElement) {
        let value = |name| attribute(subject, name);
        self.set("direction", value("dir"));
        if matches!(subject.element.name(), "mtable" | "mtd") {
            self.set("width", value("width"));
        }
        self.set("color", value("mathcolor"));
        self.set("background-color", value("mathbackground"));
        self.set(
            "font-size",
            value("mathsize").map(|size| match size {
                "small" => "smaller",
                "big" => "larger",
                size => size,
            }),
        );
        self.choose(
            "math-style",
            value("displaystyle").unwrap_or_default(),
            &[("true", "normal"), ("false", "compact")],
        );
        let depth = |level: &str| if level.starts_with(['+', '-']) { format!("add({level})") } else { level.into() };
        self.set("math-depth", value("scriptlevel").map(depth));
    }

    /// The notations that are borders. Strikes and the radical are drawn by layout.
    fn enclosure(&mut self, notations: &str) {
        for notation in notations.split_ascii_whitespace() {
            let (sides, shape): (&[&str], _) = match notation {
                "box" => (&["left", "right", "top", "bottom"], ""),
                "roundedbox" => (&["left", "right", "top", "bottom"], "border-radius:0.3em;"),
                "circle" => (&["left", "right", "top", "bottom"], "border-radius:50%;padding:0.3em 0.4em;"),
                "actuarial" => (&["top", "right"], ""),
                "madruwb" => (&["bottom", "right"], ""),
                "longdiv" => (&["top", "left"], ""),
                "left" | "right" | "top" | "bottom" => (&[notation], ""),
                _ => (&[], ""),
            };
            sides.iter().for_each(|side| self.set(&format!("border-{side}"), line(Some("solid"))));
            self.add(shape);
        }
    }

    fn cell(&mut self, cell: StyledElement) -> Option<()> {
        let row = cell.parent_element()?;
        let table = row.parent_element()?;
        let of_column = |list| entry(list, |most| place(cell, most));
        let of_row = |list| entry(list, |most| place(row, most));
        let across = attribute(cell, "columnalign")
            .or_else(|| of_column(attribute(row, "columnalign").or(attribute(table, "columnalign"))?));
        self.set("text-align", across);
        let down = attribute(cell, "rowalign")
            .or(attribute(row, "rowalign"))
            .or_else(|| of_row(attribute(table, "rowalign")?));
        self.set("vertical-align", down.map(|align| if matches!(align, "center" | "axis") { "middle" } else { align }));
        self.gaps(table, cell, "column", ["left", "right"]);
        self.gaps(table, row, "row", ["top", "bottom"]);
        Some(())
    }

    /// The spacing and the lines on both sides of a cell's column or row. Each gap is shared by the two beside it.
    fn gaps(&mut self, table: StyledElement, track: StyledElement, kind: &str, [before, after]: [&str; 2]) {
        let previous = track.prev_sibling_element();
        let has_next = track.next_sibling_element().is_some();
        if let Some(spacing) = attribute(table, &format!("{kind}spacing")) {
            let is_framed = line(attribute(table, "frame")).is_some();
            for (side, gap_after) in [(before, previous), (after, has_next.then_some(track))] {
                let gap = gap_after.and_then(|track| entry(spacing, |most| place(track, most)));
                let half = gap.map(|gap| if gap == "0" { gap.into() } else { format!("calc({gap} / 2)") });
                self.set(&format!("padding-{side}"), half.or((!is_framed).then(|| "0".into())));
            }
        }
        if has_next && let Some(lines) = attribute(table, &format!("{kind}lines")) {
            self.set(&format!("border-{after}"), line(entry(lines, |most| place(track, most))));
        }
    }
}

fn line(style: Option<&str>) -> Option<String> {
    style.filter(|style| matches!(*style, "solid" | "dashed")).map(|style| format!("{RULE} {style}"))
}
