//! One object of a call, laid out and drawn at the scale that makes it fit.

use std::path::PathBuf;

use super::bands::LaidBand;
use super::job::{Object, ObjectSource, PageOptions, WkhtmltopdfJob};
use super::{Opener, contents};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::display::{LinkTarget, Sheet, recolor};
use crate::engine::{Document, Engine, Painted};
use crate::export::Settings;
use crate::fragment::{BoxKind, Fragment};
use crate::geom::{Point, Px, Rect, Size};
use crate::image::ColorMatrix;
use crate::input::Input;
use crate::markup::css_string;
use crate::options::{Conventions, Media, Options};

/// A page is laid out this many times as wide as the paper, or up to the greater if its content needs that.
const LEAST_SHRINKING: f64 = 1.25;
const MOST_SHRINKING: f64 = 2.0;
/// Media queries see a screen of this width, and on it a window of none.
const SCREEN_WIDTH: f64 = 1366.0;
const DEFAULT_MARGIN_MM: f64 = 10.0;

pub struct JobPart<'a> {
    pub object: &'a Object,
    pub engine: Engine,
    /// The HTML of its header and of its footer.
    pub bands: [Option<Input>; 2],
    /// Where its content goes on the paper.
    pub area: Rect,
    pub painted: Painted,
}

impl PageOptions {
    pub(super) fn usual_scale(&self) -> f64 {
        if self.keeps_its_size { 1.0 } else { LEAST_SHRINKING.recip() }
    }

    fn engine_options(&self) -> Options {
        let mut options = crate::stand_in::options(Conventions {
            default_css: include_str!("defaults.css"),
            whole_pixels: true,
            device_width: Some(SCREEN_WIDTH),
            ..Conventions::default()
        });
        let conventions = &mut options.conventions;
        conventions.warns_of_scripts = !self.has_scripts_disabled;
        conventions.more_roots.extend(self.allowed_folders.iter().cloned());
        // A service often runs in the top folder, which would be all that there is.
        let working =
            std::env::current_dir().ok().filter(|folder| self.reads_working_folder && folder.parent().is_some());
        conventions.more_roots.extend(working);

        let mut css = String::from(include_str!("overrides.css"));
        css.extend(self.zoom.map(|zoom| format!("html {{ zoom: {zoom} !important }}")));
        css.extend(self.hides_backgrounds.then_some("*, ::before, ::after { background: none !important }"));
        css.extend(
            self.hides_images
                .then_some("img { visibility: hidden !important } * { background-image: none !important }"),
        );
        match &self.user_sheet {
            Some(url) if url.starts_with("http") && url.contains("://") || url.starts_with("data:") => {
                options.user_css.push(format!("@import {};", css_string(url)).into());
            }
            Some(file) => options.user_stylesheets.push(local_path(file)),
            None => {}
        }
        options.user_css.push(css.into());
        Options {
            round_metrics: true,
            media: if self.uses_print_media { Media::Print } else { Media::Screen },
            media_width: Some(self.viewport_width.unwrap_or_default()),
            ..options
        }
    }
}

/// A path, which may be written as a `file:` URL.
pub fn local_path(name: &str) -> PathBuf {
    let as_url = name
        .strip_prefix("file:")
        .map(|rest| format!("file:///{}", rest.trim_start_matches("//localhost").trim_start_matches('/')));
    as_url.and_then(|url| url::Url::parse(&url).ok()?.to_file_path().ok()).unwrap_or_else(|| name.into())
}

/// The rule for a page that has this size and this area once it is scaled.
pub fn page_rule(paper: Size, area: Rect, scale: f64) -> String {
    let [width, height, left, top] =
        [paper.width, paper.height, area.x, area.y].map(|length| length.scale(scale.recip()).round());
    let [inner_width, inner_height] = [area.width, area.height].map(|length| length.scale(scale.recip()).truncate());
    let (right, bottom) = (width - left - inner_width, height - top - inner_height);
    format!(
        "@page {{ size: {width} {height} !important; margin: {top} {right} {bottom} {left} !important; \
         padding: 0 !important; border: none !important; marks: none !important; bleed: 0 !important }}"
    )
}

/// How far right the content reaches, from the left of `children`'s parent.
fn reach(children: &[Fragment]) -> Px {
    let each = children.iter().map(|child| {
        let own = match child {
            Fragment::Box(fragment) if fragment.kind == BoxKind::Margin => return Px::ZERO,
            Fragment::Box(fragment) if fragment.clips_overflow() => fragment.rect.width,
            Fragment::Box(fragment) => fragment.rect.width.max(reach(&fragment.children)),
            Fragment::Line(line) => reach(&line.children),
            Fragment::Text(text) if text.run.text().trim().is_empty() => return Px::ZERO,
            Fragment::Text(text) => text.advance,
        };
        child.origin().x + own
    });
    each.max().unwrap_or_default()
}

fn lay_out(job: &WkhtmltopdfJob, page: &PageOptions, engine: &Engine, input: &Input, area: Rect) -> Result<Painted> {
    let at_scale = |scale: f64| -> Result<Document> {
        let sheet = page_rule(job.paper(), area, scale);
        engine.prepare_edited(input, Some(&sheet), |dom| dom.given_title = job.title.clone())?.into_document()
    };
    let mut scale = page.usual_scale();
    let mut document = at_scale(scale)?;
    let widest = document.pages.iter().map(|page| reach(&page.children) - page.area.x).max().unwrap_or_default();
    if !page.keeps_its_size && widest > area.width.scale(scale.recip()) + Px::ONE {
        scale = area.width.ratio(widest).max(MOST_SHRINKING.recip());
        document = at_scale(scale)?;
    }
    let settings = Settings {
        scale,
        forms: page.has_forms,
        image_dpi: Some(job.image_dpi * scale),
        jpeg_quality: job.image_quality,
        ..Settings::default()
    };
    document.paint(&settings)
}

impl<'a> JobPart<'a> {
    pub fn open(job: &WkhtmltopdfJob, object: &'a Object, open: Opener) -> Result<JobPart<'a>> {
        let page = &object.page;
        let paper = job.paper();
        let mut margin = job.margin.map(|given| given.unwrap_or(Px::from_mm(DEFAULT_MARGIN_MM)).round());
        let engine = Engine::new(page.engine_options())?;
        let read = |name: &str| {
            let input = open(name, &engine)?;
            page.encoding
                .map_or(Ok(input.clone()), |encoding| input.with_encoding(encoding, false, &engine.options().limits))
        };
        let [header, footer] = [&page.header, &page.footer].map(|band| band.html.as_deref().map(read).transpose());
        let bands = [header?, footer?];

        // With no margin given, there is just room for the HTML.
        let width = paper.width - margin.horizontal();
        let room = |html: &Input, spacing| Ok::<_, Error>(LaidBand::height(html, &engine, page, width)? + spacing);
        if let (None, Some(html)) = (job.margin.top, &bands[0]) {
            margin.top = room(html, page.header.spacing)?;
        }
        if let (None, Some(html)) = (job.margin.bottom, &bands[1]) {
            margin.bottom = room(html, page.footer.spacing)?;
        }
        let area = Rect::at(Point::ZERO, paper).inset(margin);
        let input = match &object.source {
            ObjectSource::Page(name) => read(name)?,
            ObjectSource::Contents => contents::document(&page.contents, &[]),
        };
        Ok(JobPart { painted: lay_out(job, page, &engine, &input, area)?, object, engine, bands, area })
    }

    pub fn replace_content(&mut self, job: &WkhtmltopdfJob, input: &Input) -> Result<()> {
        self.painted = lay_out(job, &self.object.page, &self.engine, input, self.area)?;
        Ok(())
    }

    /// Adds each page's header and footer, and does what the options ask of finished pages.
    pub fn finish(&mut self, job: &WkhtmltopdfJob, bands: Vec<Sheet>) {
        const GRAYSCALE: ColorMatrix = ColorMatrix([[0.2126, 0.7152, 0.0722, 0.0]; 3]);
        let page = &self.object.page;
        let paper = Rect::at(Point::ZERO, job.paper());
        let mut depths = contents::Depths::default();
        for (sheet, bands) in self.painted.sheets.iter_mut().zip(bands) {
            sheet.items.extend(bands.items);
            sheet.links.extend(bands.links);
            sheet.has_drawings |= bands.has_drawings;
            sheet.media = paper;
            sheet.bleed = paper;
            sheet.trim = paper;
            sheet.links.retain(|link| match link.target {
                LinkTarget::Url(_) => !page.drops_external_links,
                LinkTarget::Element(_) => !page.drops_internal_links,
                LinkTarget::Named(_) => true,
            });
            let is_listed = job.has_outline && !page.is_out_of_outline;
            sheet.bookmarks.retain(|bookmark| is_listed && depths.of(bookmark.level) <= job.outline_depth);
            if job.is_grayscale {
                recolor(&mut sheet.items, GRAYSCALE);
            }
        }
    }

    /// Fails if a file is missing that had to be there.
    pub fn report(&self, warnings: &mut Vec<Diagnostic>) -> Result<()> {
        for warning in self.painted.diagnostics() {
            if self.object.page.needs_all_media && warning.message.starts_with("cannot load") {
                return Err(Error(Box::new(warning)));
            }
            warnings.push(warning);
        }
        Ok(())
    }
}
