//! `zoom` (CSS Viewport 1 §4). Lengths are multiplied as they are computed, so layout knows nothing of it.

use super::computed::{ComputedStyle, ComputedValues, INITIAL};
use crate::css::Longhand;
use crate::css::values::*;
use crate::geom::{Px, Size};

impl ComputedStyle {
    /// The product of its own `zoom` and its ancestors'.
    pub fn effective_zoom(&self) -> f64 {
        self.effective_zoom
    }

    /// What the natural size of an image is multiplied by (CSS Images 4 §6.1).
    pub fn image_scale(&self, is_raster: bool) -> f64 {
        if is_raster { self.effective_zoom / self.image_resolution() } else { self.effective_zoom }
    }

    /// This style as a child with another effective zoom inherits it. Its font is still to be chosen.
    pub(super) fn at_zoom(&self, effective_zoom: f64) -> ComputedStyle {
        let factor = effective_zoom / self.effective_zoom;
        let mut style = ComputedStyle { effective_zoom, ..self.clone() };
        let FontSize { length, of_medium } = self.values.font.font_size;
        style.set_font_size(FontSize { length: length.scale(factor), of_medium: of_medium.map(|size| size * factor) });
        if let LineHeight::Length(height) = self.line_height() {
            style.set_line_height(LineHeight::Length(height.scale(factor)));
        }
        if let TabSize::Length(size) = self.tab_size() {
            style.set_tab_size(TabSize::Length(size.scale(factor)));
        }
        if let LengthOrAuto::Length(offset) = self.text_underline_offset() {
            style.set_text_underline_offset(LengthOrAuto::Length(zoomed(offset, factor)));
        }
        let indent = self.text_indent();
        let spacing = self.border_spacing();
        style.set_text_indent(TextIndent { length: zoomed(&indent.length, factor), ..*indent });
        style.set_border_spacing(Size::new(spacing.width.scale(factor), spacing.height.scale(factor)));
        style.set_letter_spacing(self.letter_spacing().scale(factor));
        style.set_word_spacing(self.word_spacing().scale(factor));
        style.set_line_height_step(self.line_height_step().scale(factor));
        style.set_text_stroke_width(self.text_stroke_width().scale(factor));
        style.set_hyphenate_limit_zone(zoomed(self.hyphenate_limit_zone(), factor));
        let shadows = self.text_shadow().iter().map(|shadow| {
            let [x, y, blur] = [shadow.x, shadow.y, shadow.blur].map(|length| length.scale(factor));
            Shadow { x, y, blur, ..*shadow }
        });
        style.set_text_shadow(shadows.collect());
        style
    }
}

/// The initial values that are lengths, at an effective zoom.
pub(super) fn initial_values(effective_zoom: f64) -> ComputedValues {
    use Longhand::*;
    let mut values = INITIAL.clone();
    let medium = Px::whole(3).scale(effective_zoom);
    let widths = [BorderTopWidth, BorderRightWidth, BorderBottomWidth, BorderLeftWidth, OutlineWidth, ColumnRuleWidth];
    for width in widths {
        values.set(width(medium));
    }
    let length = Px::whole(16).scale(effective_zoom);
    values.set(FontSize(crate::css::values::FontSize { length, of_medium: Some(effective_zoom) }));
    values
}

fn zoomed(length: &LengthPercentage, factor: f64) -> LengthPercentage {
    match length {
        LengthPercentage::Length(length) => LengthPercentage::Length(length.scale(factor)),
        LengthPercentage::Percentage(_) => length.clone(),
        LengthPercentage::Calc(calc) => LengthPercentage::Calc(zoomed_calc(calc, factor).into()),
    }
}

fn zoomed_calc(calc: &Calc, factor: f64) -> Calc {
    let each = |terms: &[Calc]| terms.iter().map(|term| zoomed_calc(term, factor)).collect();
    match calc {
        Calc::Linear(px, fraction) => Calc::Linear(px * factor, *fraction),
        Calc::Sum(terms) => Calc::Sum(each(terms)),
        Calc::Scaled(term, by) => Calc::Scaled(Box::new(zoomed_calc(term, factor)), *by),
        Calc::Min(terms) => Calc::Min(each(terms)),
        Calc::Max(terms) => Calc::Max(each(terms)),
    }
}
