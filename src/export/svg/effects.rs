//! Groups: clips, transforms, transparency, masks and blurs.

use svg::Node;
use svg::node::element::{ClipPath, Element, Filter, FilterEffectColorMatrix, FilterEffectGaussianBlur, Group, Mask};

use super::shapes::{placed, shape};
use super::{SvgWriter, reference, transform_value, with};
use crate::css::write::kebab;
use crate::display::{DisplayItem, Effect, MaskMode, bounds};
use crate::export::syntax::Milli;
use crate::geom::Rect;

impl SvgWriter {
    /// An empty group for the items.
    pub(super) fn effect(&mut self, effect: &Effect, items: &[DisplayItem]) -> Group {
        let group = Group::new();
        match effect {
            Effect::Clip(area) => {
                group.set("clip-path", reference(&self.define(ClipPath::new().add(shape(area, "clip-rule")))))
            }
            Effect::Transform(transform) => group.set("transform", transform_value(*transform)),
            Effect::Opacity(1.0) => group.set("style", "isolation:isolate"),
            Effect::Opacity(opacity) => group.set("opacity", Milli::from(*opacity)),
            Effect::Blend(mode) => group.set("style", format!("mix-blend-mode:{}", kebab(&format!("{mode:?}")))),
            Effect::Blur(deviation) => {
                let blur = FilterEffectGaussianBlur::new().set("stdDeviation", Milli::from(*deviation));
                group.set("filter", self.filter(blur.into(), effect.bounds(bounds(items).unwrap_or_default())))
            }
            Effect::Mask(mode, mask) => group.set("mask", self.mask(*mode, mask)),
            Effect::Layer(name) => group.set("class", format!("reglet-{name}")),
        }
    }

    /// Not all viewers know `mask-type`, so a mask of alpha is made white and counts by its luminance too.
    fn mask(&mut self, mode: MaskMode, items: &[DisplayItem]) -> String {
        let region = bounds(items).unwrap_or_default();
        let mut content = self.filled(Group::new(), items);
        if mode == MaskMode::Alpha {
            let white = FilterEffectColorMatrix::new().set("values", "0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0");
            content.assign("filter", self.filter(white.into(), region));
        }
        reference(&self.define(placed(Mask::new().set("maskUnits", "userSpaceOnUse").add(content), region)))
    }

    fn filter(&mut self, primitive: Element, region: Rect) -> String {
        let filter = Filter::new().set("filterUnits", "userSpaceOnUse").add(with(
            primitive,
            "color-interpolation-filters",
            "sRGB",
        ));
        reference(&self.define(placed(filter, region)))
    }
}
