//! The table of longhand properties. Parsing, the cascade, `ComputedStyle` and `docs/writing/css.md` all come from it.

/// Hands the table to the macro `$generate`.
///
/// Properties that tend to be set together form a group, which styles share until one of them differs. A row is
/// `getter name: Type = initial value`, then `=> parser` unless the type has only one syntax. The getter is `copy`
/// or `refer`, or `color` to resolve `currentcolor`, or `size` for a font size's length.
macro_rules! property_table {
    ($generate:ident) => {
        $generate! {
            font (inherited: true) {
                refer font_family: List<FontFamily> = [FontFamily::Generic(GenericFamily::Serif)].into() => font::family;
                size font_size: FontSize = FontSize::MEDIUM;
                copy font_size_adjust: Option<FontSizeAdjust> = None => font::size_adjust;
                copy font_weight: u16 = 400 => font::weight;
                copy font_style: FontStyle = FontStyle::Normal => font::style;
                /// In percent.
                copy font_stretch: f32 = 100.0 => font::stretch;
                copy font_kerning: FontKerning = FontKerning::Auto;
                copy font_optical_sizing: FontOpticalSizing = FontOpticalSizing::Auto;
                copy font_synthesis: FontSynthesis = FontSynthesis { weight: true, style: true, small_caps: true };
                copy font_variant_caps: FontVariantCaps = FontVariantCaps::Normal;
                refer font_variant_ligatures: FontFeatures = List::default() => font::ligatures;
                refer font_variant_numeric: FontFeatures = List::default() => font::numeric;
                refer font_variant_east_asian: FontFeatures = List::default() => font::east_asian;
                refer font_variant_position: FontFeatures = List::default() => font::position;
                refer font_variant_alternates: List<Alternate> = List::default() => font::alternates;
                refer font_feature_settings: FontFeatures = List::default() => font::features;
                refer font_variation_settings: Variations = List::default() => font::variations;
            }
            text (inherited: true) {
                copy color: Color = Color::BLACK;
                copy direction: Direction = Direction::Ltr;
                copy line_height: LineHeight = LineHeight::Normal;
                copy text_align: TextAlign = TextAlign::Start => text::align;
                refer text_indent: TextIndent =
                    TextIndent { length: LengthPercentage::ZERO, hanging: false, each_line: false };
                copy text_transform: TextTransform = TextTransform::NONE;
                copy letter_spacing: Px = Px::ZERO => text::spacing;
                copy word_spacing: Px = Px::ZERO => text::spacing;
                copy white_space_collapse: WhiteSpaceCollapse = WhiteSpaceCollapse::Collapse;
                copy text_wrap_mode: TextWrapMode = TextWrapMode::Wrap;
                copy text_wrap_style: TextWrapStyle = TextWrapStyle::Auto;
                copy word_break: WordBreak = WordBreak::Normal;
                copy overflow_wrap: OverflowWrap = OverflowWrap::Normal;
                copy hyphens: Hyphens = Hyphens::Manual;
                copy visibility: Visibility = Visibility::Visible;
                copy orphans: u32 = 2 => number::positive_integer;
                copy widows: u32 = 2 => number::positive_integer;
            }
            fine_text (inherited: true) {
                copy writing_mode: WritingMode = WritingMode::HorizontalTb;
                copy text_orientation: TextOrientation = TextOrientation::Mixed;
                copy text_combine_upright: TextCombineUpright = TextCombineUpright::None;
                copy line_height_step: Px = Px::ZERO => length::non_negative;
                copy line_snap: LineSnap = LineSnap::None;
                copy text_align_last: TextAlignLast = TextAlignLast::Auto;
                copy text_justify: TextJustify = TextJustify::Auto;
                copy text_spacing_trim: TextSpacingTrim = TextSpacingTrim::Normal;
                copy text_autospace: TextAutospace = TextAutospace::default();
                copy tab_size: TabSize = TabSize::Spaces(8.0);
                copy line_break: LineBreak = LineBreak::Auto;
                refer hyphenate_character: Option<Name> = None => text::hyphenate_character;
                copy hyphenate_limit_chars: HyphenateLimits = HyphenateLimits::AUTO;
                copy hyphenate_limit_lines: Option<u32> = None => text::hyphenate_limit_lines;
                copy hyphenate_limit_last: HyphenateLimitLast = HyphenateLimitLast::None;
                refer hyphenate_limit_zone: LengthPercentage = LengthPercentage::ZERO;
                copy hanging_punctuation: HangingPunctuation = HangingPunctuation::default();
                copy text_box_edge: TextBoxEdge = TextBoxEdge { over: OverEdge::Text, under: UnderEdge::Text };
                refer text_shadow: List<Shadow> = List::default() => paint::text_shadows;
                color text_fill_color: ColorValue = ColorValue::Current;
                copy text_stroke_width: Px = Px::ZERO => length::line_width;
                color text_stroke_color: ColorValue = ColorValue::Current;
                /// The mark.
                refer text_emphasis_style: Option<Name> = None => text::emphasis_style;
                color text_emphasis_color: ColorValue = ColorValue::Current;
                copy text_emphasis_position: EmphasisPosition =
                    EmphasisPosition { horizontal: LineSide::Over, vertical: VerticalSide::Right };
                refer text_underline_offset: LengthOrAuto = LengthOrAuto::Auto;
                copy text_underline_position: UnderlinePosition = UnderlinePosition::AUTO;
                copy text_decoration_skip_ink: SkipInk = SkipInk::Auto;
                copy ruby_position: RubyPosition = RubyPosition::Alternate;
                copy ruby_align: RubyAlign = RubyAlign::SpaceAround;
                copy ruby_overhang: RubyOverhang = RubyOverhang::Auto;
                copy math_style: MathStyle = MathStyle::Normal;
                copy math_shift: MathStyle = MathStyle::Normal;
                copy math_depth: i32 = 0 => font::math_depth;
            }
            lists_and_tables (inherited: true) {
                refer list_style_type: ListStyleType = ListStyleType::Named("disc".into());
                copy list_style_position: ListStylePosition = ListStylePosition::Outside;
                refer list_style_image: Option<ImageValue> = None => image::optional;
                refer quotes: Quotes = Quotes::Auto;
                copy border_collapse: BorderCollapse = BorderCollapse::Separate;
                copy border_spacing: Size = Size::default() => layout::border_spacing;
                copy caption_side: CaptionSide = CaptionSide::Top;
                copy accent_color: Option<ColorValue> = None => paint::accent_color;
                copy empty_cells: EmptyCells = EmptyCells::Show;
                copy image_rendering: ImageRendering = ImageRendering::Auto;
                /// In dots for each px.
                copy image_resolution: f64 = 1.0 => image::resolution;
                /// For inline SVG, as written.
                refer fill: Option<Name> = None => paint::svg_paint;
                refer stroke: Option<Name> = None => paint::svg_paint;
                refer stroke_width: Option<Name> = None => paint::svg_paint;
            }
            flow (inherited: false) {
                copy display: Display = Display::Inline => layout::display;
                refer position: Position = Position::Static;
                copy float: Float = Float::None => layout::float;
                copy clear: Clear = Clear::None => layout::clear;
                refer vertical_align: VerticalAlign = VerticalAlign::Baseline;
                copy unicode_bidi: UnicodeBidi = UnicodeBidi::Normal;
                copy overflow_x: Overflow = Overflow::Visible;
                copy overflow_y: Overflow = Overflow::Visible;
                copy overflow_clip_margin: Px = Px::ZERO => length::non_negative;
                copy text_overflow: TextOverflow = TextOverflow::Clip;
                copy line_clamp: Option<LineClamp> = None => layout::line_clamp;
                copy text_box_trim: TextBoxTrim = TextBoxTrim::None;
                copy initial_letter: Option<InitialLetter> = None => text::initial_letter;
                copy contain: Containment = Containment::default();
                copy table_layout: TableLayout = TableLayout::Auto;
                copy break_before: BreakBetween = BreakBetween::Auto;
                copy break_after: BreakBetween = BreakBetween::Auto;
                copy break_inside: BreakInside = BreakInside::Auto;
                copy margin_break: MarginBreak = MarginBreak::Auto;
                copy box_decoration_break: BoxDecorationBreak = BoxDecorationBreak::Slice;
                /// `None` is `auto`, which takes the parent's page.
                refer page: Option<Name> = None => layout::page;
            }
            typesetting (inherited: false) {
                copy float_reference: FloatReference = FloatReference::Inline;
                /// `None` is `auto`, which leaves the side to `margin-left` or `margin-right`.
                refer margin_inside: Option<LengthPercentage> = None => layout::spread_margin;
                refer margin_outside: Option<LengthPercentage> = None => layout::spread_margin;
                refer shape_outside: Option<Arc<ShapeOutside>> = None => effects::shape_outside;
                refer shape_margin: LengthPercentage = LengthPercentage::ZERO => length::non_negative_percentage;
                copy shape_image_threshold: f32 = 0.0 => paint::opacity;
                copy container_type: ContainerType = ContainerType::Normal => layout::container_type;
                refer container_name: ContainerNames = ContainerNames::default();
                copy line_grid: LineGridSource = LineGridSource::MatchParent;
                copy block_step_size: Option<Px> = None => layout::block_step_size;
                copy block_step_insert: BlockStepInsert = BlockStepInsert::MarginBox;
                copy block_step_align: BlockStepAlign = BlockStepAlign::Auto;
                copy block_step_round: BlockStepRound = BlockStepRound::Up;
            }
            size (inherited: false) {
                refer width: SizeValue = SizeValue::Auto;
                refer height: SizeValue = SizeValue::Auto;
                refer min_width: SizeValue = SizeValue::Auto;
                refer min_height: SizeValue = SizeValue::Auto;
                refer max_width: SizeValue = SizeValue::Auto => length::maximum;
                refer max_height: SizeValue = SizeValue::Auto => length::maximum;
                copy box_sizing: BoxSizing = BoxSizing::ContentBox;
                copy aspect_ratio: AspectRatio = AspectRatio { auto: true, ratio: None };
                copy contain_intrinsic_width: Option<Px> = None => layout::intrinsic_size;
                copy contain_intrinsic_height: Option<Px> = None => layout::intrinsic_size;
                copy appearance: Appearance = Appearance::None;
                copy object_fit: ObjectFit = ObjectFit::Fill;
                refer object_position: Pair = Pair::CENTER => image::position;
            }
            spacing (inherited: false) {
                refer margin_top: LengthOrAuto = LengthOrAuto::ZERO;
                refer margin_right: LengthOrAuto = LengthOrAuto::ZERO;
                refer margin_bottom: LengthOrAuto = LengthOrAuto::ZERO;
                refer margin_left: LengthOrAuto = LengthOrAuto::ZERO;
                refer padding_top: LengthPercentage = LengthPercentage::ZERO => length::non_negative_percentage;
                refer padding_right: LengthPercentage = LengthPercentage::ZERO => length::non_negative_percentage;
                refer padding_bottom: LengthPercentage = LengthPercentage::ZERO => length::non_negative_percentage;
                refer padding_left: LengthPercentage = LengthPercentage::ZERO => length::non_negative_percentage;
            }
            offsets (inherited: false) {
                refer top: LengthOrAuto = LengthOrAuto::Auto;
                refer right: LengthOrAuto = LengthOrAuto::Auto;
                refer bottom: LengthOrAuto = LengthOrAuto::Auto;
                refer left: LengthOrAuto = LengthOrAuto::Auto;
                copy z_index: Option<i32> = None => layout::z_index;
                /// Offsets from the border box's top left corner. A side that is `None` is the box's own.
                copy clip: Option<Sides<Option<Px>>> = None => layout::clip;
            }
            border (inherited: false) {
                copy border_top_width: Px = Px::whole(3) => length::line_width;
                copy border_right_width: Px = Px::whole(3) => length::line_width;
                copy border_bottom_width: Px = Px::whole(3) => length::line_width;
                copy border_left_width: Px = Px::whole(3) => length::line_width;
                copy border_top_style: BorderStyle = BorderStyle::None;
                copy border_right_style: BorderStyle = BorderStyle::None;
                copy border_bottom_style: BorderStyle = BorderStyle::None;
                copy border_left_style: BorderStyle = BorderStyle::None;
                color border_top_color: ColorValue = ColorValue::Current;
                color border_right_color: ColorValue = ColorValue::Current;
                color border_bottom_color: ColorValue = ColorValue::Current;
                color border_left_color: ColorValue = ColorValue::Current;
                refer border_top_left_radius: Pair = Pair::ZERO => paint::radius;
                refer border_top_right_radius: Pair = Pair::ZERO => paint::radius;
                refer border_bottom_right_radius: Pair = Pair::ZERO => paint::radius;
                refer border_bottom_left_radius: Pair = Pair::ZERO => paint::radius;
            }
            background (inherited: false) {
                color background_color: ColorValue = Color::TRANSPARENT.into();
                refer background_image: List<Option<ImageValue>> = [None].into() => image::layers;
                refer background_position_x: List<LengthPercentage> = [LengthPercentage::ZERO].into() => image::positions_x;
                refer background_position_y: List<LengthPercentage> = [LengthPercentage::ZERO].into() => image::positions_y;
                refer background_size: List<BackgroundSize> = [BackgroundSize::AUTO].into() => comma_list;
                refer background_repeat: List<(Repeat, Repeat)> = [(Repeat::Repeat, Repeat::Repeat)].into() => comma_list;
                refer background_origin: List<BackgroundBox> = [BackgroundBox::PaddingBox].into() => comma_list;
                refer background_clip: List<BackgroundBox> = [BackgroundBox::BorderBox].into() => comma_list;
                refer background_attachment: List<BackgroundAttachment> = [BackgroundAttachment::Scroll].into() => comma_list;
                refer background_blend_mode: List<BlendMode> = [BlendMode::Normal].into() => comma_list;
            }
            compositing (inherited: false) {
                copy mix_blend_mode: BlendMode = BlendMode::Normal;
                refer filter: List<Filter> = List::default() => effects::filters;
                refer clip_path: Option<Arc<ClipPath>> = None => effects::clip_path;
                refer mask_image: List<Option<ImageValue>> = [None].into() => image::layers;
                refer mask_position: List<Pair> = [Pair::ZERO].into() => effects::mask_positions;
                refer mask_size: List<BackgroundSize> = [BackgroundSize::AUTO].into() => comma_list;
                refer mask_repeat: List<(Repeat, Repeat)> = [(Repeat::Repeat, Repeat::Repeat)].into() => comma_list;
                refer mask_origin: List<BackgroundBox> = [BackgroundBox::BorderBox].into() => comma_list;
                refer mask_clip: List<BackgroundBox> = [BackgroundBox::BorderBox].into() => comma_list;
                refer border_image_source: Option<ImageValue> = None => image::optional;
                refer border_image_slice: BorderImageSlice = BorderImageSlice::whole() => effects::border_image_slice;
                refer border_image_width: Sides<BorderImageSide> =
                    Sides::all(BorderImageSide::Number(1.0)) => effects::border_image_width;
                refer border_image_outset: Sides<BorderImageSide> =
                    Sides::all(BorderImageSide::Number(0.0)) => effects::border_image_outset;
                /// Across and down.
                copy border_image_repeat: [BorderImageRepeat; 2] = [BorderImageRepeat::Stretch; 2] => effects::border_image_repeat;
            }
            effects (inherited: false) {
                copy opacity: f32 = 1.0 => paint::opacity;
                copy zoom: f64 = 1.0 => layout::zoom;
                copy backface_visibility: BackfaceVisibility = BackfaceVisibility::Visible;
                copy isolation: Isolation = Isolation::Auto;
                copy will_change: WillChange = WillChange::Auto => effects::will_change;
                refer box_shadow: List<Shadow> = List::default() => paint::box_shadows;
                refer transform: List<Transform> = List::default() => paint::transforms;
                refer translate: Option<Transform> = None => paint::translate;
                refer rotate: Option<Transform> = None => paint::rotate;
                refer scale: Option<Transform> = None => paint::scale;
                refer transform_origin: Pair = Pair::CENTER => paint::transform_origin;
                copy perspective: Option<Px> = None => paint::perspective;
                refer perspective_origin: Pair = Pair::CENTER => image::position;
                copy outline_width: Px = Px::whole(3) => length::line_width;
                copy outline_style: BorderStyle = BorderStyle::None => paint::outline_style;
                color outline_color: ColorValue = ColorValue::Current => paint::outline_color;
                copy outline_offset: Px = Px::ZERO;
                copy text_decoration_line: DecorationLines = DecorationLines::default();
                copy text_decoration_style: DecorationStyle = DecorationStyle::Solid;
                color text_decoration_color: ColorValue = ColorValue::Current;
                refer text_decoration_thickness: LengthOrAuto = LengthOrAuto::Auto => text::thickness;
            }
            container (inherited: false) {
                copy flex_direction: FlexDirection = FlexDirection::Row;
                copy flex_wrap: FlexWrap = FlexWrap::Nowrap;
                copy justify_content: Alignment = Alignment::NORMAL => align::justify_content;
                copy align_content: Alignment = Alignment::NORMAL => align::align_content;
                copy justify_items: Alignment = Alignment::LEGACY => align::justify_items;
                copy align_items: Alignment = Alignment::NORMAL => align::align_items;
                /// `None` is `normal`: 1em between columns, else zero.
                refer row_gap: Option<LengthPercentage> = None => layout::gap;
                refer column_gap: Option<LengthPercentage> = None => layout::gap;
                refer grid_template_rows: Option<Arc<GridTemplate>> = None => grid::template;
                refer grid_template_columns: Option<Arc<GridTemplate>> = None => grid::template;
                refer grid_template_areas: Option<Arc<GridAreas>> = None => grid::areas;
                /// Empty for `auto`.
                refer grid_auto_rows: List<TrackSize> = List::default() => grid::auto_tracks;
                refer grid_auto_columns: List<TrackSize> = List::default() => grid::auto_tracks;
                copy grid_auto_flow: GridAutoFlow = GridAutoFlow::default();
                copy column_count: Option<u32> = None => layout::column_count;
                copy column_width: Option<Px> = None => length::non_negative_or_auto;
                copy column_fill: ColumnFill = ColumnFill::Balance;
                copy column_rule_width: Px = Px::whole(3) => length::line_width;
                copy column_rule_style: BorderStyle = BorderStyle::None;
                color column_rule_color: ColorValue = ColorValue::Current;
            }
            item (inherited: false) {
                copy order: i32 = 0;
                copy flex_grow: f32 = 0.0 => layout::flex_factor;
                copy flex_shrink: f32 = 1.0 => layout::flex_factor;
                /// `content` is `MaxContent`.
                refer flex_basis: SizeValue = SizeValue::Auto => layout::flex_basis;
                copy justify_self: Alignment = Alignment::AUTO => align::justify_self;
                copy align_self: Alignment = Alignment::AUTO => align::align_self;
                refer grid_row_start: GridLine = GridLine::Auto;
                refer grid_row_end: GridLine = GridLine::Auto;
                refer grid_column_start: GridLine = GridLine::Auto;
                refer grid_column_end: GridLine = GridLine::Auto;
                copy column_span: ColumnSpan = ColumnSpan::None;
            }
            generated (inherited: false) {
                refer content: ContentValue = ContentValue::Normal;
                refer counter_reset: List<CounterChange> = List::default() => content::counter_values;
                refer counter_increment: List<CounterChange> = List::default() => content::counter_steps;
                refer counter_set: List<CounterChange> = List::default() => content::counter_values;
                refer string_set: List<StringSet> = List::default() => content::string_sets;
                copy bookmark_level: Option<u32> = None => content::bookmark_level;
                refer bookmark_label: List<ContentItem> = [ContentItem::Content(ContentPart::Text)].into() => content::items;
                copy bookmark_state: BookmarkState = BookmarkState::Open;
                copy footnote_display: FootnoteDisplay = FootnoteDisplay::Block;
                copy footnote_policy: FootnotePolicy = FootnotePolicy::Auto;
            }
            sheet (inherited: false) {
                copy size: PageSize = PageSize::Auto;
                copy marks: PageMarks = PageMarks::default();
                /// `None` is `auto`: 6pt with crop marks, else zero.
                copy bleed: Option<Px> = None => length::non_negative_or_auto;
            }
        }
    };
}

pub(crate) use property_table;
