//! The examples of the guide to leading, which the inspector opens when it is given no document.

use crate::input::Input;
use crate::resource::Loader;

macro_rules! guide {
    ($($name:literal),* $(,)?) => {
        [$((concat!($name, ".html"), include_str!(concat!("../../examples/leading/", $name, ".html")))),*]
    };
}

/// In the guide's order.
const PAGES: [(&str, &str); 13] = guide![
    "half-leading",
    "content-area",
    "strut",
    "mixed-fonts",
    "vertical-align",
    "image-gap",
    "fallback-font",
    "number-or-length",
    "negative-leading",
    "inline-borders",
    "trimming",
    "baseline-grid",
    "vertical-line",
];

const RESOURCES: [(&str, &[u8]); 4] = [
    ("/_figure.css", include_bytes!("../../examples/leading/_figure.css")),
    ("/_picture.svg", include_bytes!("../../examples/leading/_picture.svg")),
    ("/NotoSansJP-Subset.otf", include_bytes!("../../fonts/NotoSansJP-Subset.otf")),
    ("/NotoSerifJP-Subset.otf", include_bytes!("../../fonts/NotoSerifJP-Subset.otf")),
];

pub fn examples() -> Vec<(String, Input)> {
    PAGES.iter().map(|&(name, text)| (name.to_owned(), Input::from_text(name, text))).collect()
}

/// Serves what the examples refer to.
pub fn example_loader() -> Loader {
    Loader::new(|url| Ok(RESOURCES.iter().find(|(name, _)| url.ends_with(name)).map(|(_, bytes)| bytes.to_vec())))
}
