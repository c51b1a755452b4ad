//! What is ignored without a warning, because it means nothing on paper or is meant for one browser.

/// Each also stands for the names that continue it after a hyphen.
pub const QUIET_PROPERTIES: &[&str] = &[
    "accent-color",
    "anchor-name",
    "animation",
    "appearance",
    "azimuth",
    "backface-visibility",
    "behavior",
    "caret",
    "color-adjust",
    "color-scheme",
    "container",
    "content-visibility",
    "cue",
    "cursor",
    "elevation",
    "field-sizing",
    "font-display",
    "font-smooth",
    "font-smoothing",
    "forced-color-adjust",
    "image-resolution",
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

/// Values that ask nothing of a property.
const NEUTRAL: &[&str] = &["none", "auto", "normal", "initial", "inherit", "unset", "revert", "from-image", "0"];

pub fn is_quiet_property(name: &str, value: &str) -> bool {
    let (name, value) = (name.to_ascii_lowercase(), value.trim().to_ascii_lowercase());
    let continues = |stem: &&str| name.strip_prefix(stem).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'));
    name.starts_with(['-', '_'])
        || QUIET_PROPERTIES.iter().any(continues)
        || NEUTRAL.contains(&&*value)
        || (name == "zoom" && value == "1")
}

/// These mean nothing to a box. They are handed on, as written, to the elements of an inline `<svg>`.
pub fn is_svg_property(name: &str) -> bool {
    let others = ["text-anchor", "dominant-baseline", "alignment-baseline", "paint-order", "clip-rule"];
    others.contains(&name)
        || name != "stroke-width"
            && ["fill-", "stroke-", "stop-", "marker-start", "marker-mid", "marker-end"]
                .iter()
                .any(|start| name.starts_with(start))
}

pub fn is_quiet_value(value: &str) -> bool {
    ["-webkit-", "-moz-", "-ms-", "-o-", "\\9", "progid:", "alpha("].iter().any(|mark| value.contains(mark))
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
    "in-range",
    "indeterminate",
    "invalid",
    "modal",
    "muted",
    "out-of-range",
    "past",
    "paused",
    "picture-in-picture",
    "playing",
    "popover-open",
    "seeking",
    "stalled",
    "target",
    "target-within",
    "user-invalid",
    "user-valid",
    "valid",
    "visited",
    "-webkit-autofill",
];

/// Pseudo-elements that paper does not have.
pub const NEVER_MATCHING_ELEMENTS: &[&str] = &[
    "backdrop",
    "checkmark",
    "cue",
    "details-content",
    "file-selector-button",
    "grammar-error",
    "picker-icon",
    "placeholder",
    "selection",
    "spelling-error",
    "target-text",
    "view-transition",
];
