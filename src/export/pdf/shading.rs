//! Gradients as shadings, with a soft mask where they are translucent (ISO 32000-1 §8.7.4, §11.6.5).

use lopdf::{Dictionary, Object, dictionary};

use super::Assets;
use super::colors::ColorSpace;
use super::content::ContentStream;
use super::objects::numbers;
use crate::display::{Color, Gradient, GradientShape, Shape};
use crate::export::syntax::matrix;
use crate::geom::Rect;

impl ContentStream<'_> {
    pub(super) fn gradient(&mut self, rect: Rect, gradient: &Gradient) {
        let Some(&(_, Color { a: alpha, .. })) = gradient.stops.first() else { return };
        let alpha_varies = gradient.stops.iter().any(|stop| stop.1.a != alpha);
        let Assets { palette, objects, .. } = &mut *self.assets;
        let space = palette.space(&gradient.stops.iter().map(|stop| stop.1).collect::<Vec<_>>(), objects);
        let colors = objects.add(shading(gradient, &space, |color| color));
        self.begin_graphics(None);
        self.set_alpha(if alpha_varies { u8::MAX } else { alpha });
        self.saved(|content| {
            content.clip(&Shape::Rect(rect));
            if alpha_varies {
                let shadings =
                    dictionary! { "S" => shading(gradient, &ColorSpace::Gray, |Color { a, .. }| Color::rgb(a, a, a)) };
                let form = dictionary! {
                    "Subtype" => "Form",
                    "BBox" => numbers([rect.x, rect.y, rect.right(), rect.bottom()].map(|edge| edge.to_f64())),
                    "Group" => dictionary! { "Type" => "Group", "S" => "Transparency", "CS" => "DeviceGray" },
                    "Resources" => dictionary! { "Shading" => shadings },
                };
                let objects = &mut content.assets.objects;
                let form = objects.add_compressed(form, format!("{} cm/S sh", matrix(gradient.transform)).as_bytes());
                let state = objects.add(dictionary! { "SMask" => dictionary! { "S" => "Luminosity", "G" => form } });
                content.set_parameters(state);
            }
            content.transform(gradient.transform);
            content.resource("Shading", colors);
            content.operator("sh");
        });
    }
}

fn shading(gradient: &Gradient, space: &ColorSpace, shown: impl Fn(Color) -> Color) -> Dictionary {
    let color = |color| numbers(space.components(shown(color)));
    let spans: Vec<_> = gradient.stops.windows(2).filter(|pair| pair[1].0 > pair[0].0).collect();
    let pieces = spans.iter().map(|span| {
        let (from, to) = (color(span[0].1), color(span[1].1));
        Object::from(
            dictionary! { "FunctionType" => 2, "Domain" => numbers([0, 1]), "C0" => from, "C1" => to, "N" => 1 },
        )
    });
    let function = dictionary! {
        "FunctionType" => 3,
        "Domain" => numbers([0, 1]),
        "Functions" => pieces.collect::<Vec<_>>(),
        "Bounds" => numbers(spans.iter().skip(1).map(|span| span[0].0)),
        "Encode" => numbers(spans.iter().flat_map(|_| [0, 1])),
    };
    let (kind, coordinates) = match gradient.shape {
        GradientShape::Linear => (2, numbers([0, 0, 1, 0])),
        GradientShape::Radial(focus) => (3, numbers([focus.x, focus.y, focus.radius, 0.0, 0.0, 1.0])),
    };
    dictionary! {
        "ShadingType" => kind, "ColorSpace" => space.object(), "Coords" => coordinates, "Function" => function,
        "Extend" => vec![true.into(), true.into()],
    }
}
