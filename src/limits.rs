//! Every limit on what one document may cost.

use std::time::Duration;

use crate::diagnostic::{Error, Location};

/// Past one of these, a document is refused. The defaults lie well above real use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of any one file.
    pub input_size: usize,
    /// Depth of elements, and of variables that refer to each other.
    pub nesting: usize,
    /// Pages of one document.
    pub pages: usize,
    /// Pixels of one image.
    pub image_pixels: u64,
    /// Bytes of one image's pixels. A JPEG, which a PDF takes as it is, does not count.
    pub image_memory: u64,
    /// Elements that one SVG image draws, with every copy that its references make.
    pub svg_elements: u64,
    /// Pixels that the filter primitives of one SVG image go through. Costly primitives count several times.
    pub filter_work: u64,
    /// Style sheets that one document imports.
    pub imports: usize,
    /// Bytes that `var()` puts into the values of one element. All elements together may have 16 times as many.
    pub variable_expansion: usize,
    /// Attributes of one tag.
    pub attributes: usize,
    /// Bytes that a document adds to itself beyond four times its own size, as generated content and as the copies of
    /// unclosed formatting elements.
    pub generated: usize,
    /// Rows times columns of one table.
    pub table_slots: usize,
    /// Steps that a template takes for one document. Each 64 bytes that it makes count as one.
    pub template_work: u64,
    /// Time for one request to a server.
    pub fetch_time: Duration,
    /// Time for one document.
    pub time: Duration,
    /// Bytes of memory. Only the command can hold a document to it, since that takes a second process.
    pub(crate) memory: usize,
}

impl Default for Limits {
    fn default() -> Limits {
        Limits {
            input_size: 256 << 20,
            nesting: 512,
            pages: 50_000,
            image_pixels: 200_000_000,
            image_memory: 256 << 20,
            svg_elements: 1_000_000,
            filter_work: 250_000_000,
            imports: 1_000,
            variable_expansion: 8 << 20,
            attributes: 5_000,
            generated: 4 << 20,
            template_work: 5_000_000,
            fetch_time: Duration::from_secs(20),
            table_slots: 20_000_000,
            time: Duration::from_secs(300),
            memory: usize::try_from(4u64 << 30).unwrap_or(usize::MAX),
        }
    }
}

impl Limits {
    pub(crate) const NAMES: &[&str] = &[
        "input-size",
        "nesting",
        "pages",
        "image-pixels",
        "image-memory",
        "svg-elements",
        "filter-work",
        "imports",
        "variable-expansion",
        "attributes",
        "generated",
        "table-slots",
        "template-work",
        "fetch-time",
        "time",
        "memory",
    ];

    /// How many bytes a document with a source of this size may add to itself.
    pub(crate) fn generated_for(&self, source_size: usize) -> usize {
        self.generated.saturating_add(source_size.saturating_mul(4))
    }

    /// Heeds `NAME=N`, where N may end in k, M or G, and times are in seconds.
    pub fn set(&mut self, setting: &str) -> Result<(), String> {
        let (name, text) = setting.split_once('=').ok_or("give NAME=N, as in pages=100000")?;
        let units = [
            ("KiB", 1024.0),
            ("MiB", 1_048_576.0),
            ("GiB", 1_073_741_824.0),
            ("k", 1e3),
            ("M", 1e6),
            ("G", 1e9),
            ("s", 1.0),
            ("", 1.0),
        ];
        let number =
            units.iter().find_map(|(unit, factor)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * factor));
        let number =
            number.filter(|number| (1e-9..=1e18).contains(number)).ok_or("give a number above 0, as in 500 or 2G")?;
        let time = Duration::from_secs_f64(number.min(1e9));
        match &*name.replace('_', "-") {
            "input-size" => self.input_size = number as usize,
            "nesting" => self.nesting = number as usize,
            "pages" => self.pages = number as usize,
            "image-pixels" => self.image_pixels = number as u64,
            "image-memory" => self.image_memory = number as u64,
            "svg-elements" => self.svg_elements = number as u64,
            "filter-work" => self.filter_work = number as u64,
            "imports" => self.imports = number as usize,
            "variable-expansion" => self.variable_expansion = number as usize,
            "attributes" => self.attributes = number as usize,
            "generated" => self.generated = number as usize,
            "table-slots" => self.table_slots = number as usize,
            "template-work" => self.template_work = number as u64,
            "fetch-time" => self.fetch_time = time,
            "time" => self.time = time,
            "memory" => self.memory = number as usize,
            _ => return Err(format!("the limits are {}", Limits::NAMES.join(", "))),
        }
        Ok(())
    }
}

/// The error for a document that passes the limit `name`, which stands at `value`.
pub fn exceeded(name: &str, value: impl std::fmt::Display, location: Location) -> Error {
    Error::new("limit", location, format!("the {name} limit of {value} is exceeded; raise it with --limit {name}=N"))
}
