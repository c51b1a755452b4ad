//! The names of the layers, and sets of them.

use std::fmt;
use std::str::FromStr;

/// In the order in which they are drawn: tints first, then lines, then lettering.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Grid,
    BlockBoxes,
    ContentAreas,
    Leading,
    Bleed,
    Ink,
    LineBoxes,
    InlineBoxes,
    Struts,
    CapHeights,
    XHeights,
    Baselines,
    Labels,
}

const NAMED: [(Layer, &str); 13] = [
    (Layer::Grid, "grid"),
    (Layer::BlockBoxes, "block-boxes"),
    (Layer::ContentAreas, "content-areas"),
    (Layer::Leading, "leading"),
    (Layer::Bleed, "bleed"),
    (Layer::Ink, "ink"),
    (Layer::LineBoxes, "line-boxes"),
    (Layer::InlineBoxes, "inline-boxes"),
    (Layer::Struts, "struts"),
    (Layer::CapHeights, "cap-heights"),
    (Layer::XHeights, "x-heights"),
    (Layer::Baselines, "baselines"),
    (Layer::Labels, "labels"),
];

impl Layer {
    pub fn name(self) -> &'static str {
        NAMED[self as usize].1
    }
}

/// A set of annotation layers. It is read from their names with commas between, or from `all`. The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Layers(u16);

impl Layers {
    /// Baselines, content areas, line boxes, leading and bleed.
    pub const USUAL: Layers = Layers(0)
        .with(Layer::Baselines)
        .with(Layer::ContentAreas)
        .with(Layer::LineBoxes)
        .with(Layer::Leading)
        .with(Layer::Bleed);
    /// Every layer.
    pub const ALL: Layers = Layers((1 << NAMED.len()) - 1);

    pub(crate) const fn with(self, layer: Layer) -> Layers {
        Layers(self.0 | 1 << layer as u16)
    }

    pub(crate) const fn without(self, layer: Layer) -> Layers {
        Layers(self.0 & !(1 << layer as u16))
    }

    /// Whether nothing is drawn.
    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn contains(self, layer: Layer) -> bool {
        self.0 >> layer as u16 & 1 == 1
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Layer> {
        NAMED.into_iter().map(|named| named.0).filter(move |&layer| self.contains(layer))
    }

    pub(crate) fn names(self) -> impl Iterator<Item = &'static str> {
        self.iter().map(Layer::name)
    }
}

impl FromStr for Layers {
    type Err = String;
    fn from_str(names: &str) -> Result<Layers, String> {
        names.split(',').map(str::trim).filter(|name| !name.is_empty()).try_fold(Layers(0), |layers, name| {
            match (NAMED.iter().find(|named| named.1.eq_ignore_ascii_case(name)), name) {
                (Some(&(layer, _)), _) => Ok(layers.with(layer)),
                (None, "all") => Ok(Layers::ALL),
                (None, "usual") => Ok(Layers(layers.0 | Layers::USUAL.0)),
                (None, _) => Err(format!(
                    "\"{name}\" is no layer; there are usual, all, {}",
                    Layers::ALL.to_string().replace(',', ", ")
                )),
            }
        })
    }
}

impl fmt::Display for Layers {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.names().collect::<Vec<_>>().join(","))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layers_are_read_by_name() {
        assert_eq!("baselines, content-areas,line-boxes,leading,bleed".parse(), Ok(Layers::USUAL));
        assert_eq!(Layers::ALL.to_string().parse(), Ok(Layers::ALL));
        assert!("baseline".parse::<Layers>().unwrap_err().contains("baselines"));
    }
}
