//! Emacs buffers: the body of an `.eld` document, or an `<object>` that names such a file.

use super::BoxContent;
use super::builder::{BoxBuilder, restyled};
use crate::diagnostic::Result;
use crate::emacs::{self, Buffer, EmacsEnvironment};
use crate::fragment::Source;
use crate::input::{Input, InputFormat};
use crate::resource::{ResourceKind, Url};
use crate::style::{Display, Style, WritingMode};

impl BoxBuilder<'_> {
    /// The style and the content of an element that shows a buffer.
    pub(super) fn buffer(&mut self, source: Source, style: &Style) -> Option<(Style, BoxContent)> {
        let sources = self.sources;
        let element = self.element_of(source)?;
        let linked;
        let (buffer, base) = match sources.buffer {
            Some(buffer) if element.is_html("body") => (buffer, sources.resources.base()),
            _ if element.is_html("object") => {
                let url = sources.resources.resolve(element.attr("data")?);
                let loaded = self.linked_buffer(source, &url).unwrap_or_else(|error| {
                    self.error = Some(error);
                    None
                });
                linked = (loaded?, url);
                (&linked.0, &linked.1)
            }
            _ => return None,
        };
        let environment = EmacsEnvironment {
            rules: sources.options.emacs_rules,
            limits: &sources.options.limits,
            source,
            parent: style,
            base,
            fonts: sources.styles.fonts(),
            images: sources.images,
            resources: sources.resources,
            diagnostics: sources.diagnostics,
        };
        let rows = emacs::rows(buffer, &environment).map_err(|error| self.error = Some(error)).ok()?;
        let style = restyled(style, |style| {
            style.set_display(if style.display().is_inline_level() { Display::InlineBlock } else { Display::Block });
            style.set_writing_mode(WritingMode::HorizontalTb);
            if let Some(color) = buffer.background() {
                style.set_background_color(color.into());
            }
        });
        Some((style, BoxContent::Rows(Box::new(rows))))
    }

    fn linked_buffer(&self, source: Source, url: &Url) -> Result<Option<Buffer>> {
        let sources = self.sources;
        let limits = &self.sources.options.limits;
        if !matches!(url, Url::File(path) if InputFormat::of_path(path) == Some(InputFormat::Buffer)) {
            return Ok(None);
        }
        let location = sources.dom.location(source.node);
        let Some(bytes) = sources.resources.load(url, ResourceKind::Image, &location, sources.diagnostics)? else {
            return Ok(None);
        };
        let file = Input::from_bytes(url.to_string(), bytes).source(limits, sources.diagnostics)?;
        Buffer::parse(file, limits, sources.diagnostics).map(Some)
    }
}
