//! The values of the `align-*` and `justify-*` properties (CSS Align 3 §4).

use super::Align;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alignment {
    pub keyword: Align,
    pub qualifier: Option<AlignQualifier>,
}

/// The word before a positional keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlignQualifier {
    /// What is too large overflows at its end only (§4.4).
    Safe,
    Unsafe,
    /// Descendants inherit this `justify-items` (§7.1).
    Legacy,
}

impl Alignment {
    pub const AUTO: Alignment = Alignment::of(Align::Auto);
    pub const NORMAL: Alignment = Alignment::of(Align::Normal);
    /// `legacy` alone, the initial `justify-items`. It acts as `normal` unless the parent has a legacy value.
    pub const LEGACY: Alignment = Alignment { keyword: Align::Normal, qualifier: Some(AlignQualifier::Legacy) };

    pub const fn of(keyword: Align) -> Alignment {
        Alignment { keyword, qualifier: None }
    }

    /// A `*-self` value, with `auto` standing for the parent's `*-items`.
    pub fn or(self, items: Alignment) -> Alignment {
        if self.keyword == Align::Auto { items } else { self }
    }

    pub fn is_safe(self) -> bool {
        self.qualifier == Some(AlignQualifier::Safe)
    }

    pub fn is_baseline(self) -> bool {
        matches!(self.keyword, Align::Baseline | Align::LastBaseline)
    }
}
