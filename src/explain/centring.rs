//! The room above the capitals and below the baseline, in words.

use serde::Serialize;

use crate::annotate::px;
use crate::centring::{self, Against, Centring};
use crate::engine::Prepared;
use crate::export::Length;
use crate::fragment::SituatedLine;
use crate::geom::Px;

/// Nobody sees a smaller offset.
const VISIBLE: Px = Px::from_units(Px::UNITS / 4);

#[derive(Clone, Debug, Serialize)]
pub struct CentringRoom {
    kind: &'static str,
    id: Option<String>,
    element: String,
    name: String,
    above: Length,
    below: Length,
    /// How far the capitals lie below the middle.
    offset: Length,
    pub text: String,
    pub remedy: Option<String>,
}

pub fn rooms(line: &SituatedLine, prepared: &Prepared) -> Vec<CentringRoom> {
    let dom = &prepared.dom;
    let is_canvas = |node| node == dom.root() || Some(node) == dom.body();
    let found = centring::of_line(line).into_iter().filter(|found| !is_canvas(found.fragment.source.node));
    found.map(|found| CentringRoom::of(&found, prepared)).collect()
}

impl CentringRoom {
    fn of(centring: &Centring, prepared: &Prepared) -> CentringRoom {
        let source = centring.fragment.source;
        let offset = centring.offset();
        let name = source.selector(&prepared.dom);
        let element = prepared.dom.element(source.node);
        let above = px(centring.above);
        let below = px(centring.below);
        let is_off = offset.abs() >= VISIBLE;
        let verdict = |is_low: bool| match (is_off, is_low) {
            (false, _) => "is centred".to_owned(),
            (true, true) => format!("sits {} low", px(offset.abs())),
            (true, false) => format!("sits {} high", px(offset.abs())),
        };
        let (kind, text, remedy) = match centring.against {
            Against::Frame => {
                let verdict = verdict(offset > Px::ZERO);
                let text = format!(
                    "<{name}> has {above} above the capitals and {below} below the baseline: its text {verdict}."
                );
                let remedy = match centring.is_meant_centred {
                    true => Some(format!("Give it `{}`.", centring.trimming())),
                    false => centring.shifting().map(|padding| format!("To centre it, give it `{padding}`.")),
                };
                ("box", text, remedy)
            }
            Against::Icon => {
                let verdict = verdict(offset < Px::ZERO);
                let text = format!(
                    "<{name}> reaches {above} above the capitals and {below} below the baseline: beside them it {verdict}."
                );
                let remedy = format!("Give it `position: relative; top: {}`.", centring.in_em(offset));
                ("icon", text, Some(remedy))
            }
        };
        CentringRoom {
            kind,
            id: element.and_then(|element| element.id()).map(str::to_owned),
            element: element.map_or("", |element| element.name()).to_owned(),
            name,
            above: Length(centring.above),
            below: Length(centring.below),
            offset: Length(offset),
            text,
            remedy: if is_off { remedy } else { None },
        }
    }
}
