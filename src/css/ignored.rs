//! What is ignored without a warning, because it means nothing on paper or is meant for one browser.

/// Each also stands for the names that continue it after a hyphen.
pub const QUIET_PROPERTIES: &[&str] = &[
    "anchor-name",
    "animation",
    "azimuth",
    "behavior",
    "caret",
    "color-adjust",
    "color-scheme",
    "cue",
    "cursor",
    "elevation",
    "font-display",
    "font-smooth",
    "font-smoothing",
    "forced-color-adjust",
    "ime-mode",
    "interpolate-size",
    "layout-grid",
    "mso",
    "nav",
    "overflow-anchor",
    "overflow-scrolling",
    "overscroll-behavior",
    "panose-1",
    "pause",
    "pitch",
    "play-during",
    "pointer-events",
    "print-color-adjust",
    "punctuation-wrap",
    "resize",
    "richness",
    "scroll",
    "scrollbar",
    "shape-rendering",
    "speak",
    "speech-rate",
    "stress",
    "tab-interval",
    "tab-stops",
    "text-rendering",
    "text-size-adjust",
    "text-underline",
    "touch-action",
    "transition",
    "user-drag",
    "user-select",
    "view-transition",
    "voice",
    "volume",
];

/// The same for names after `-webkit-`. The `box-` ones repeat standard flex properties beside them.
const QUIET_WEBKIT_PROPERTIES: &[&str] = &[
    "app-region",
    "box-direction",
    "box-lines",
    "box-ordinal-group",
    "highlight",
    "line-box-contain",
    "locale",
    "margin-collapse",
    "nbsp-mode",
    "tap-highlight-color",
    "text-decoration-skip",
    "text-decorations-in-effect",
    "touch-callout",
    "user-modify",
];

/// The prefixes of programs that do not print as Chromium or a print engine does.
const FOREIGN_PREFIXES: &[&str] = &["-moz-", "-ms-", "-mso-", "-o-", "-khtml-", "-apple-", "-inkscape-", "_"];

/// Values that ask nothing of a property.
const NEUTRAL: &[&str] = &["none", "auto", "normal", "initial", "inherit", "unset", "revert", "0"];

/// Whether a property that is not supported would leave the page as it is.
pub fn is_quiet_property(name: &str, value: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let value = value.trim().to_ascii_lowercase();
    let is_among = |name: &str, stems: &[&str]| {
        stems.iter().any(|stem| name.strip_prefix(stem).is_some_and(|rest| rest.is_empty() || rest.starts_with('-')))
    };
    if name.strip_prefix("-webkit-").is_some_and(|name| is_among(name, QUIET_WEBKIT_PROPERTIES)) {
        return true;
    }
    match (name.trim_start_matches("-webkit-"), &*value) {
        // The last keyframe stays, and often shows what is otherwise hidden.
        ("animation" | "animation-fill-mode", _) => {
            !value.split([' ', ',']).any(|word| matches!(word, "forwards" | "both"))
        }
        ("image-orientation", "from-image") | ("content-visibility", "visible") | ("field-sizing", "fixed") => true,
        ("transform-style", "flat") | ("-prince-float-policy" | "float-policy", "in-order") => true,
        (name, "none") if name == "image-orientation" || name.starts_with("font-synthesis-") => false,
        (name, value) => {
            FOREIGN_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
                || is_among(name, QUIET_PROPERTIES)
                || NEUTRAL.contains(&value)
        }
    }
}

/// These mean nothing to a box. They are handed on, as written, to the elements of an `<svg>`.
pub fn is_svg_property(name: &str) -> bool {
    const OTHERS: [&str; 20] = [
        "text-anchor",
        "dominant-baseline",
        "alignment-baseline",
        "baseline-shift",
        "paint-order",
        "clip-rule",
        "marker",
        "lighting-color",
        "color-interpolation-filters",
        "vector-effect",
        "transform-box",
        "mask-type",
        "x",
        "y",
        "cx",
        "cy",
        "r",
        "rx",
        "ry",
        "d",
    ];
    const STEMS: [&str; 7] = ["fill-", "stroke-", "stop-", "flood-", "marker-start", "marker-mid", "marker-end"];
    OTHERS.contains(&name) || name != "stroke-width" && STEMS.iter().any(|stem| name.starts_with(stem))
}

/// Whether a declaration that a box cannot take is sound for an SVG element.
pub fn is_svg_value(name: &str, value: &str) -> bool {
    match name {
        "filter" | "clip-path" | "mask" => value.contains("url("),
        "font-size" | "letter-spacing" | "word-spacing" => value.trim().parse::<f32>().is_ok(),
        _ => false,
    }
}

pub fn is_quiet_value(value: &str) -> bool {
    ["-moz-", "-ms-", "-o-", "\\9", "progid:", "alpha("].iter().any(|mark| value.contains(mark))
}

pub fn is_quiet_rule(name: &str) -> bool {
    let quiet = ["charset", "keyframes", "starting-style", "view-transition", "viewport", "position-try", "list"];
    name.starts_with('-') || quiet.iter().any(|word| name.eq_ignore_ascii_case(word))
}

pub fn is_quiet_selector(selector: &str) -> bool {
    selector.contains(":-")
}

/// States that nothing on paper is in.
pub const NEVER_MATCHING_CLASSES: &[&str] = &[
    "active",
    "autofill",
    "buffering",
    "current",
    "focus",
    "focus-visible",
    "focus-within",
    "fullscreen",
    "future",
    "host",
    "hover",
    "indeterminate",
    "modal",
    "muted",
    "past",
    "paused",
    "picture-in-picture",
    "playing",
    "popover-open",
    "seeking",
    "stalled",
    "target-within",
    "user-invalid",
    "user-valid",
    "visited",
    "-webkit-autofill",
];

/// Pseudo-elements that paper does not have.
pub const NEVER_MATCHING_ELEMENTS: &[&str] = &[
    "backdrop",
    "checkmark",
    "cue",
    "details-content",
    "grammar-error",
    "picker-icon",
    "selection",
    "spelling-error",
    "target-text",
    "view-transition",
];
