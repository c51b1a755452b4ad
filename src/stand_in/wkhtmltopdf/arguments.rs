//! The grammar: `[options] OBJECT... OUT`, where an object is `[page] INPUT`, `cover INPUT` or `toc`, with its options.

use std::collections::BTreeSet;
use std::str::FromStr;

use encoding_rs::Encoding;

use super::job::{BandOptions, Object, ObjectSource, PageOptions, WkhtmltopdfJob};
use super::{ignored, paper};
use crate::diagnostic::Diagnostic;
use crate::geom::Px;

const SHORT_NAMES: [(char, &str); 15] = [
    ('B', "margin-bottom"),
    ('H', "extended-help"),
    ('L', "margin-left"),
    ('O', "orientation"),
    ('R', "margin-right"),
    ('T', "margin-top"),
    ('V', "version"),
    ('d', "dpi"),
    ('g', "grayscale"),
    ('h', "help"),
    ('l', "lowquality"),
    ('n', "disable-javascript"),
    ('p', "proxy"),
    ('q', "quiet"),
    ('s', "page-size"),
];

/// Options that ask for what happens anyway, or that change nothing on the page. Each has its number of values.
const HARMLESS: [(&str, usize); 22] = [
    ("cache-dir", 1),
    ("collate", 0),
    ("debug-javascript", 0),
    ("disable-plugins", 0),
    ("disable-toc-back-links", 0),
    ("dpi", 1),
    ("javascript-delay", 1),
    ("keep-relative-links", 0),
    ("lowquality", 0),
    ("no-custom-header-propagation", 0),
    ("no-debug-javascript", 0),
    ("no-stop-slow-scripts", 0),
    ("resolve-relative-links", 0),
    ("stop-slow-scripts", 0),
    ("use-xserver", 0),
    ("window-status", 1),
    ("bypass-proxy-for", 1),
    ("proxy-hostname-lookup", 0),
    ("custom-header-propagation", 0),
    ("enable-plugins", 0),
    ("no-pdf-compression", 0),
    ("redirect-delay", 1),
];

/// Options that cannot be honoured, likewise.
const UNSUPPORTED: [(&str, usize); 21] = [
    ("checkbox-checked-svg", 1),
    ("checkbox-svg", 1),
    ("cookie", 2),
    ("cookie-jar", 1),
    ("custom-header", 2),
    ("dump-outline", 1),
    ("enable-toc-back-links", 0),
    ("minimum-font-size", 1),
    ("no-collate", 0),
    ("password", 1),
    ("post", 2),
    ("post-file", 2),
    ("proxy", 1),
    ("radiobutton-checked-svg", 1),
    ("radiobutton-svg", 1),
    ("run-script", 1),
    ("ssl-crt-path", 1),
    ("ssl-key-password", 1),
    ("ssl-key-path", 1),
    ("username", 1),
    ("xsl-style-sheet", 1),
];

pub enum Call {
    Help,
    Version,
    /// With a warning for each option that is ignored.
    Convert(Box<WkhtmltopdfJob>, Vec<Diagnostic>),
}

struct Parser<'a> {
    words: std::slice::Iter<'a, String>,
    job: WkhtmltopdfJob,
    /// For the objects that follow.
    defaults: PageOptions,
    unsupported: BTreeSet<&'static str>,
    /// The long name of the option that is being read.
    option: String,
}

type ArgumentResult<T> = Result<T, String>;

pub fn parse(words: &[String]) -> ArgumentResult<Call> {
    let mut parser = Parser {
        words: words.iter(),
        job: WkhtmltopdfJob::default(),
        defaults: PageOptions::default(),
        unsupported: BTreeSet::new(),
        option: String::new(),
    };
    while let Some(word) = parser.words.next() {
        let Some(name) = word.strip_prefix('-').filter(|name| !name.is_empty()) else {
            parser.object(word)?;
            continue;
        };
        for option in long_names(name)? {
            match option {
                "help" | "extended-help" | "htmldoc" | "manpage" | "readme" | "license" => return Ok(Call::Help),
                "version" => return Ok(Call::Version),
                _ => parser.option(option)?,
            }
        }
    }
    let Parser { mut job, unsupported, .. } = parser;
    match job.objects.pop() {
        Some(Object { source: ObjectSource::Page(output), .. }) if !job.objects.is_empty() => {
            job.output = output.into()
        }
        _ => return Err("name at least one input and the output, as in `wkhtmltopdf page.html page.pdf`".into()),
    }
    let warnings = unsupported.into_iter().map(|name| ignored(format!("--{name} is not supported, and has no effect")));
    Ok(Call::Convert(Box::new(job), warnings.collect()))
}

/// `name` has lost its first dash. Short names may stand together.
fn long_names(name: &str) -> ArgumentResult<Vec<&str>> {
    let long = |letter| SHORT_NAMES.iter().find(|short| short.0 == letter).map(|short| short.1);
    match name.strip_prefix('-') {
        Some(name) => Ok(vec![name]),
        None => {
            name.chars().map(|letter| long(letter).ok_or_else(|| format!("there is no option -{letter}"))).collect()
        }
    }
}

impl Parser<'_> {
    fn object(&mut self, word: &str) -> ArgumentResult<()> {
        let mut page = self.defaults.clone();
        let source = match word {
            "toc" => ObjectSource::Contents,
            "page" | "cover" => {
                ObjectSource::Page(self.words.next().ok_or_else(|| format!("{word} needs an input"))?.clone())
            }
            input => ObjectSource::Page(input.into()),
        };
        if word == "cover" {
            page = PageOptions {
                header: BandOptions::default(),
                footer: BandOptions::default(),
                is_out_of_outline: true,
                ..page
            };
        }
        self.job.objects.push(Object { source, page });
        Ok(())
    }

    fn page(&mut self) -> &mut PageOptions {
        self.job.objects.last_mut().map_or(&mut self.defaults, |object| &mut object.page)
    }

    fn text(&mut self) -> ArgumentResult<String> {
        self.words.next().cloned().ok_or_else(|| format!("--{} needs a value", self.option))
    }

    fn value<T>(&mut self, read: impl FnOnce(&str) -> Option<T>) -> ArgumentResult<T> {
        let text = self.text()?;
        read(&text).ok_or_else(|| format!("\"{text}\" is no value for --{}", self.option))
    }

    fn number<T: FromStr>(&mut self) -> ArgumentResult<T> {
        self.value(|text| text.trim().parse().ok())
    }

    fn positive(&mut self) -> ArgumentResult<f64> {
        self.value(|text| text.trim().parse().ok().filter(|number: &f64| number.is_normal() && *number > 0.0))
    }

    fn length(&mut self) -> ArgumentResult<Option<Px>> {
        self.value(paper::length).map(Some)
    }

    /// Whether the handler is `abort`.
    fn aborts(&mut self) -> ArgumentResult<bool> {
        self.value(|handler| ["abort", "ignore", "skip"].iter().position(|known| known.eq_ignore_ascii_case(handler)))
            .map(|index| index == 0)
    }

    fn option(&mut self, name: &str) -> ArgumentResult<()> {
        self.option = name.into();
        if let Some(&(name, values)) = HARMLESS.iter().chain(&UNSUPPORTED).find(|known| known.0 == name) {
            self.unsupported.extend(UNSUPPORTED.contains(&(name, values)).then_some(name));
            return (0..values).try_for_each(|_| self.text().map(drop));
        }
        let is_known = self.global_option(name)? || self.page_option(name)? || self.band_option(name)?;
        if is_known { Ok(()) } else { Err(format!("there is no option --{name}")) }
    }

    fn global_option(&mut self, name: &str) -> ArgumentResult<bool> {
        match name {
            "quiet" => self.job.is_quiet = true,
            "log-level" => self.job.is_quiet = matches!(&*self.text()?, "none" | "error"),
            "page-size" => self.job.paper = self.value(paper::named)?,
            "page-width" => self.job.width = self.length()?,
            "page-height" => self.job.height = self.length()?,
            "orientation" => {
                let is = |text: &str, word: &str| text.eq_ignore_ascii_case(word);
                self.job.is_landscape =
                    self.value(|text| (is(text, "landscape") || is(text, "portrait")).then(|| is(text, "landscape")))?;
            }
            "margin-top" => self.job.margin.top = self.length()?,
            "margin-right" => self.job.margin.right = self.length()?,
            "margin-bottom" => self.job.margin.bottom = self.length()?,
            "margin-left" => self.job.margin.left = self.length()?,
            "title" => self.job.title = Some(self.text()?).filter(|title| !title.is_empty()),
            "grayscale" => self.job.is_grayscale = true,
            "outline" | "no-outline" => self.job.has_outline = name == "outline",
            "outline-depth" => self.job.outline_depth = self.number()?,
            "page-offset" => self.job.page_offset = self.number::<i32>()?.into(),
            "copies" => self.job.copies = self.number::<u16>()?.max(1).into(),
            "image-dpi" => self.job.image_dpi = self.positive()?,
            "image-quality" => self.job.image_quality = Some(self.number::<u8>()?.clamp(1, 100)),
            "read-args-from-stdin" | "dump-default-toc-xsl" => return Err(format!("--{name} is not supported")),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn page_option(&mut self, name: &str) -> ArgumentResult<bool> {
        let is_off = name.starts_with("no-") || name.starts_with("disable-");
        let feature = ["no-", "disable-", "enable-"].iter().find_map(|prefix| name.strip_prefix(prefix));
        match (name, feature.unwrap_or(name)) {
            ("allow", _) => {
                let folder = self.text()?.into();
                self.page().allowed_folders.push(folder);
            }
            ("replace", _) => {
                let replacement = (self.text()?, self.text()?);
                self.page().replacements.push(replacement);
            }
            ("encoding", _) => self.page().encoding = Some(self.value(|label| Encoding::for_label(label.as_bytes()))?),
            ("user-style-sheet", _) => self.page().user_sheet = Some(self.text()?),
            ("zoom", _) => self.page().zoom = Some(self.positive()?),
            ("viewport-size", _) => {
                self.page().viewport_width = Some(self.value(|size| size.split('x').next()?.trim().parse().ok())?);
            }
            ("load-error-handling", _) => self.page().skips_failures = !self.aborts()?,
            ("load-media-error-handling", _) => self.page().needs_all_media = self.aborts()?,
            ("exclude-from-outline" | "include-in-outline", _) => {
                self.page().is_out_of_outline = name.starts_with("ex")
            }
            ("toc-header-text", _) => self.page().contents.heading = Some(self.text()?),
            ("toc-level-indentation", _) => {
                let is_length = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '.' | '%'));
                self.page().contents.indentation = Some(self.value(|text| is_length(text).then(|| text.into()))?);
            }
            ("toc-text-size-shrink", _) => self.page().contents.shrink = Some(self.positive()?),
            ("default-header", _) => {
                let texts = ["[webpage]", "", "[page]/[topage]"].map(String::from);
                self.page().header = BandOptions { texts, has_line: true, ..BandOptions::default() };
                self.job.margin.top = Some(Px::from_mm(20.0));
            }
            (_, "dotted-lines") => self.page().contents.hides_lines = is_off,
            (_, "toc-links") => self.page().contents.has_no_links = is_off,
            (_, "local-file-access") => self.page().reads_working_folder = !is_off,
            (_, "print-media-type") => self.page().uses_print_media = !is_off,
            (_, "smart-shrinking") => self.page().keeps_its_size = is_off,
            (_, "background") => self.page().hides_backgrounds = is_off,
            (_, "images") => self.page().hides_images = is_off,
            (_, "external-links") => self.page().drops_external_links = is_off,
            (_, "internal-links") => self.page().drops_internal_links = is_off,
            (_, "forms") => self.page().has_forms = !is_off,
            (_, "javascript") => self.page().has_scripts_disabled = is_off,
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn band_option(&mut self, name: &str) -> ArgumentResult<bool> {
        let (mut band, setting) = match name.trim_start_matches("no-").split_once('-') {
            Some(("header", setting)) => (self.page().header.clone(), setting),
            Some(("footer", setting)) => (self.page().footer.clone(), setting),
            _ => return Ok(false),
        };
        match setting {
            "line" => band.has_line = !name.starts_with("no-"),
            "left" => band.texts[0] = self.text()?,
            "center" => band.texts[1] = self.text()?,
            "right" => band.texts[2] = self.text()?,
            "html" => band.html = Some(self.text()?).filter(|name| !name.is_empty()),
            "font-name" => band.font_name = Some(self.text()?),
            "font-size" => band.font_size = Some(self.positive()?),
            "spacing" => band.spacing = self.value(paper::length)?,
            _ => return Ok(false),
        }
        *if name.contains("header") { &mut self.page().header } else { &mut self.page().footer } = band;
        Ok(true)
    }
}
