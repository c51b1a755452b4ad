//! Values that are one keyword. A variant's name is its keyword: `FlowRoot` is `flow-root`.

use crate::geom::WritingMode;

/// An enum that is read from its variants' names.
pub trait Keyword: Copy + 'static {
    const ALL: &[(&str, Self)];

    fn from_keyword(keyword: &str) -> Option<Self> {
        Self::ALL.iter().find(|(variant, _)| spells(variant, keyword)).map(|&(_, value)| value)
    }
}

fn spells(variant: &str, keyword: &str) -> bool {
    let mut keyword = keyword.bytes();
    variant.bytes().enumerate().all(|(index, letter)| {
        (index == 0 || !letter.is_ascii_uppercase() || keyword.next() == Some(b'-'))
            && keyword.next().is_some_and(|byte| byte.eq_ignore_ascii_case(&letter))
    }) && keyword.next().is_none()
}

macro_rules! keywords {
    ($($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident $(| $alias:ident)*),+ $(,)? })+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[allow(clippy::enum_variant_names, reason = "the names are CSS's")]
        pub enum $name { $($(#[$variant_doc])* $variant),+ }

        impl Keyword for $name {
            const ALL: &[(&str, Self)] =
                &[$((stringify!($variant), Self::$variant), $((stringify!($alias), Self::$variant),)*)+];
        }
    )+};
}

keywords! {
    Display {
        None, Contents, Inline, Block, FlowRoot, ListItem, InlineBlock, Table, InlineTable, TableRowGroup,
        TableHeaderGroup, TableFooterGroup, TableRow, TableColumnGroup, TableColumn, TableCell, TableCaption,
        Flex, InlineFlex, Grid, InlineGrid, Ruby, RubyBase, RubyBaseContainer, RubyText, RubyTextContainer,
        /// Only MathML elements keep these. `math` alone is inline.
        InlineMath | Math, BlockMath,
        /// As specified. They compute to `Inline` and `InlineBlock`, with a marker.
        InlineListItem, InlineBlockListItem,
    }
    /// `inline-start` and `inline-end` compute to a side.
    Float {
        None, Left, Right, Inside, Outside,
        /// From here on the box leaves the flow, and is inserted elsewhere in its page or column.
        Top | BlockStart | ColumnTop, Bottom | BlockEnd | ColumnBottom, Snap | SnapBlock | PrinceSnap, TopBottom,
        Footnote | InlineFootnote,
        Sidenote, Leftnote, Rightnote, Insidenote, Outsidenote,
        /// Prince's, as specified. They compute to one of the above and a `float-reference`.
        PageTop, PageBottom, PageSnap, PageTopBottom,
        ColumnFootnote | PrinceColumnFootnote | PrinceColumnInlineFootnote,
    }
    FloatReference { Inline, Column, Page }
    Clear { None, Left, Right, Both, Inside, Outside }
    ContainerType { Normal, Size, InlineSize }
    LineGridSource { MatchParent, Create }
    LineSnap { None, Baseline, Contain }
    BlockStepInsert { MarginBox | Margin, PaddingBox | Padding, ContentBox }
    BlockStepAlign { Auto, Center, Start, End }
    BlockStepRound { Up, Down, Nearest }
    BoxSizing { ContentBox, BorderBox }
    Overflow { Visible, Hidden, Clip, Scroll, Auto | Overlay }
    Visibility { Visible, Hidden, Collapse }
    ObjectFit { Fill, Contain, Cover, None, ScaleDown }
    /// From `Inset` on, in rising order of strength between collapsing borders (CSS 2.1 §17.6.2.1).
    BorderStyle { None, Hidden, Inset, Groove, Outset, Ridge, Dotted, Dashed, Solid, Double }
    BoxDecorationBreak { Slice, Clone }
    BreakBetween { Auto, Avoid, AvoidPage, AvoidColumn, Page | Always | All, Column, Left, Right, Recto, Verso }
    BreakInside { Auto, Avoid, AvoidPage, AvoidColumn }
    MarginBreak { Auto, Keep, Discard }

    TableLayout { Auto, Fixed }
    BorderCollapse { Separate, Collapse }
    CaptionSide { Top, Bottom }
    EmptyCells { Show, Hide }
    ListStylePosition { Outside, Inside }

    FlexDirection { Row, RowReverse, Column, ColumnReverse }
    FlexWrap { Nowrap, Wrap, WrapReverse }
    /// The keyword in a value of any of the `align-*` and `justify-*` properties.
    Align {
        Auto, Normal, Stretch, Start, End, SelfStart, SelfEnd, FlexStart, FlexEnd, Center, Left, Right, Baseline,
        LastBaseline, SpaceBetween, SpaceAround, SpaceEvenly,
    }
    ColumnFill { Balance, Auto }

    Direction { Ltr, Rtl }
    TextOrientation { Mixed | VerticalRight, Upright, Sideways | SidewaysRight }
    UnicodeBidi { Normal, Embed, Isolate, BidiOverride, IsolateOverride, Plaintext }
    /// The legacy values, which `<center>` and `align=` give, also align child blocks (HTML §15.2).
    TextAlign { Start, End, Left, Right, Center, Justify, LegacyLeft, LegacyRight, LegacyCenter }
    TextAlignLast { Auto, Start, End, Left, Right, Center, Justify }
    TextJustify { Auto, None, InterWord, InterCharacter | Distribute }
    LetterCase { Capitalize, Uppercase, Lowercase }
    TextSpacingTrim { Normal | Auto, SpaceAll }
    TextOverflow { Clip, Ellipsis }
    WhiteSpaceCollapse { Collapse, Preserve, PreserveBreaks, BreakSpaces }
    TextWrapMode { Wrap, Nowrap }
    TextWrapStyle { Auto | Stable, Balance, Pretty }
    WordBreak { Normal, BreakAll, KeepAll, BreakWord }
    OverflowWrap { Normal, BreakWord, Anywhere }
    LineBreak { Auto, Loose, Normal, Strict, Anywhere }
    Hyphens { None, Manual, Auto }
    HyphenateLimitLast { None, Always, Column, Page, Spread }
    TextBoxTrim { None, TrimStart, TrimEnd, TrimBoth }
    OverEdge { Text, Cap, Ex }
    UnderEdge { Text, Alphabetic }
    DecorationStyle { Solid, Double, Dotted, Dashed, Wavy }
    SkipInk { Auto, None }
    UnderlineLevel { Auto, FromFont, Under }
    /// A side of a vertical line. The right one is its over side.
    VerticalSide { Left, Right }
    /// Where ruby and emphasis marks go.
    LineSide { Over, Under }
    /// Under `alternate` the first annotation is over its base, and the next under it.
    RubyPosition { Alternate, Over | Before, Under | After }
    RubyAlign { SpaceAround, Start, Center, SpaceBetween }
    RubyOverhang { Auto, None }
    MathStyle { Normal, Compact }

    FontStyle { Normal, Italic, Oblique }
    FontKerning { Auto, Normal, None }
    FontVariantCaps { Normal, SmallCaps, AllSmallCaps, PetiteCaps, AllPetiteCaps, Unicase, TitlingCaps }
    /// A function of `font-variant-alternates`, and the block of `@font-feature-values` that defines its names.
    AlternateKind { Stylistic, Styleset, CharacterVariant, Swash, Ornaments, Annotation }
    FontOpticalSizing { Auto, None }
    GenericFamily {
        Serif | UiSerif | Cursive | Fantasy | Fangsong,
        SansSerif | SystemUi | UiSansSerif | UiRounded,
        Monospace | UiMonospace,
        Emoji,
        Math,
    }

    BackgroundBox { BorderBox, PaddingBox, ContentBox, Text }
    GeometryBox { MarginBox, BorderBox | StrokeBox | ViewBox, PaddingBox, ContentBox | FillBox }
    BlendMode {
        Normal, Multiply, Screen, Overlay, Darken, Lighten, ColorDodge, ColorBurn, HardLight, SoftLight, Difference,
        Exclusion, Hue, Saturation, Color, Luminosity,
    }
    FilterFunction { Brightness, Contrast, Grayscale, HueRotate, Invert, Opacity, Saturate, Sepia }
    BorderImageRepeat { Stretch, Repeat, Round, Space }
    BackgroundAttachment { Scroll | Local, Fixed }
    Repeat { Repeat, NoRepeat, Space, Round }
    RadialExtent { ClosestSide, FarthestSide, ClosestCorner, FarthestCorner }
    ImageRendering { Auto | Smooth | HighQuality | Optimizequality, Pixelated | CrispEdges | Optimizespeed }
    Isolation { Auto, Isolate }
    BackfaceVisibility { Visible, Hidden }
    /// The strongest effect that `will-change` asks for: a stacking context, or also a containing block.
    WillChange { Auto, Opacity, Transform }

    Quote { OpenQuote, CloseQuote, NoOpenQuote, NoCloseQuote }
    /// Which of a page's assignments `string()` and `element()` show.
    Occurrence { First, Start, Last, FirstExcept }
    /// Which text of an element `content()` and `target-text()` take.
    ContentPart { Text | Content, Before, After, FirstLetter, Marker }
    BookmarkState { Open, Closed }
    FootnoteDisplay { Block, Inline, Compact }
    FootnotePolicy { Auto, Line, Block }
    /// What every property takes.
    WideKeyword { Initial, Inherit, Unset, Revert, RevertLayer }
    Pseudo { Before, After, Marker, FirstLetter, FirstLine, FootnoteCall, FootnoteMarker, Placeholder, FileSelectorButton }
    Appearance {
        None,
        Auto | Base | Button | Checkbox | Listbox | Menulist | MenulistButton | Meter | ProgressBar | PushButton | Radio
            | Searchfield | SliderHorizontal | SquareButton | Textarea | Textfield,
    }
    MarginBox {
        TopLeftCorner, TopLeft, TopCenter, TopRight, TopRightCorner, RightTop, RightMiddle, RightBottom,
        BottomRightCorner, BottomRight, BottomCenter, BottomLeft, BottomLeftCorner, LeftBottom, LeftMiddle, LeftTop,
    }
}

/// With the values of SVG 1.1 (CSS Writing Modes 4 §3.2.1).
impl Keyword for WritingMode {
    const ALL: &[(&str, Self)] = &[
        ("HorizontalTb", Self::HorizontalTb),
        ("VerticalRl", Self::VerticalRl),
        ("VerticalLr", Self::VerticalLr),
        ("SidewaysRl", Self::SidewaysRl),
        ("SidewaysLr", Self::SidewaysLr),
        ("Lr", Self::HorizontalTb),
        ("LrTb", Self::HorizontalTb),
        ("Rl", Self::HorizontalTb),
        ("RlTb", Self::HorizontalTb),
        ("Tb", Self::VerticalRl),
        ("TbRl", Self::VerticalRl),
    ];
}

impl Float {
    pub fn is_page_float(self) -> bool {
        (Float::Top..=Float::TopBottom).contains(&self)
    }

    pub fn is_sidenote(self) -> bool {
        (Float::Sidenote..=Float::Outsidenote).contains(&self)
    }

    /// Whether it names the left side, on a left page or on a right one.
    pub fn is_left(self, on_left_page: bool) -> bool {
        match self {
            Float::Left | Float::Leftnote => true,
            Float::Outside | Float::Outsidenote | Float::Sidenote => on_left_page,
            Float::Inside | Float::Insidenote => !on_left_page,
            _ => false,
        }
    }
}

impl Display {
    /// The value for a box that floats, is absolutely positioned, is an item or is the root (CSS 2.1 §9.7).
    pub fn blockified(self) -> Display {
        use Display::*;
        match self {
            None | Contents | Block | FlowRoot | ListItem | Table | Flex | Grid => self,
            InlineListItem | InlineBlockListItem => ListItem,
            InlineTable => Table,
            InlineFlex => Flex,
            InlineGrid => Grid,
            InlineMath | BlockMath => BlockMath,
            _ => Block,
        }
    }

    pub fn is_inline_level(self) -> bool {
        use Display::*;
        matches!(
            self,
            Inline
                | InlineBlock
                | InlineTable
                | InlineFlex
                | InlineGrid
                | InlineMath
                | InlineListItem
                | InlineBlockListItem
        ) || self.is_ruby()
    }

    /// Whether it is a ruby container or one of the boxes inside one.
    pub fn is_ruby(self) -> bool {
        use Display::*;
        matches!(self, Ruby | RubyBase | RubyBaseContainer | RubyText | RubyTextContainer)
    }

    /// The value for a block inside ruby (CSS Display 3 §2.7).
    pub fn inlinified(self) -> Display {
        use Display::*;
        match self {
            Table => InlineTable,
            Flex => InlineFlex,
            Grid => InlineGrid,
            BlockMath => InlineMath,
            _ => InlineBlock,
        }
    }

    pub fn is_math(self) -> bool {
        matches!(self, Display::InlineMath | Display::BlockMath)
    }

    pub fn is_grid(self) -> bool {
        matches!(self, Display::Grid | Display::InlineGrid)
    }

    pub fn is_flex_or_grid(self) -> bool {
        matches!(self, Display::Flex | Display::InlineFlex | Display::Grid | Display::InlineGrid)
    }
}

impl Pseudo {
    /// As a selector has it, without the colons.
    pub fn name(self) -> &'static str {
        match self {
            Pseudo::Before => "before",
            Pseudo::After => "after",
            Pseudo::Marker => "marker",
            Pseudo::FirstLetter => "first-letter",
            Pseudo::FirstLine => "first-line",
            Pseudo::FootnoteCall => "footnote-call",
            Pseudo::FootnoteMarker => "footnote-marker",
            Pseudo::Placeholder => "placeholder",
            Pseudo::FileSelectorButton => "file-selector-button",
        }
    }
}

impl BorderStyle {
    pub fn is_drawn(self) -> bool {
        !matches!(self, BorderStyle::None | BorderStyle::Hidden)
    }
}

impl WhiteSpaceCollapse {
    pub fn collapses_spaces(self) -> bool {
        matches!(self, WhiteSpaceCollapse::Collapse | WhiteSpaceCollapse::PreserveBreaks)
    }

    pub fn keeps_newlines(self) -> bool {
        self != WhiteSpaceCollapse::Collapse
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_has_its_hyphens_where_the_variant_has_capitals() {
        assert_eq!(Display::from_keyword("Inline-BLOCK"), Some(Display::InlineBlock));
        assert_eq!(Display::from_keyword("inlineblock"), None);
        assert_eq!(Display::from_keyword("in-line"), None);
        assert_eq!(BreakBetween::from_keyword("always"), Some(BreakBetween::Page));
    }
}
