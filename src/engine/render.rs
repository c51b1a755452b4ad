//! Writing a document while it is laid out. No page is kept once it is written.

use std::io::Write;
use std::sync::mpsc;

use super::choosing::{Chooser, ChosenPage};
use super::{Document, Engine, Prepared};
use crate::diagnostic::{Diagnostic, Error, Result};
use crate::export::{Exporter, Format, Settings};
use crate::fragment::Page;
use crate::input::Input;
use crate::stack::{guarded, with_spare_thread};

/// Pages that layout may be ahead of writing.
const PAGES_AHEAD: usize = 8;

/// Some bytes of one file. The pieces of a file come in order, and an SVG or PNG file is one piece.
#[derive(Debug)]
#[non_exhaustive]
pub struct Piece {
    /// The file's format.
    pub format: Format,
    /// The page that the file shows, from 1. It is 1 for a file that holds all pages.
    pub page: usize,
    /// The bytes.
    pub bytes: Vec<u8>,
}

/// What [`Engine::render`] has to say of a document that it wrote.
#[derive(Debug)]
#[non_exhaustive]
pub struct Rendered {
    /// How many pages were written.
    pub pages: usize,
    /// The warnings.
    pub diagnostics: Vec<Diagnostic>,
}

impl Engine {
    /// Writes a document to `out` as one file, page by page. After an error `out` may hold a part of the file.
    ///
    /// An SVG or a PNG file shows one page, so of a longer document [`Settings::pages`] has to choose one.
    /// [`Prepared::render`] writes them all.
    pub fn render(
        &self,
        input: &Input,
        format: Format,
        settings: &Settings,
        mut out: impl Write + Send,
    ) -> Result<Rendered, Error> {
        let prepared = self.prepare(input)?;
        let mut only_page = None;
        let pages = prepared.render(&[format], settings, |piece| {
            if *only_page.get_or_insert(piece.page) != piece.page {
                return Err(Error::new(
                    "pages",
                    prepared.whole_file(),
                    "it has several pages, and such a file holds one",
                ));
            }
            Ok(out.write_all(&piece.bytes)?)
        })?;
        out.flush()?;
        Ok(Rendered { pages, diagnostics: prepared.diagnostics() })
    }
}

impl Prepared {
    /// Lays the document out once, and gives `sink` the files of each format as they grow. Returns how many pages were
    /// written.
    pub fn render(
        &self,
        formats: &[Format],
        settings: &Settings,
        sink: impl FnMut(Piece) -> Result<(), Error> + Send,
    ) -> Result<usize, Error> {
        self.safely(|| {
            let mut writing = Writing::new(self, formats, settings, sink)?;
            if settings.second_thread {
                self.paginate_ahead(|page| writing.page(page))?;
            } else {
                self.paginate(|page| writing.page(&page))?;
            }
            writing.finish()
        })
    }

    /// Lays pages out on this thread while another writes them.
    fn paginate_ahead(&self, mut write: impl FnMut(&Page) -> Result<()> + Send) -> Result<()> {
        let (sender, receiver) = mpsc::sync_channel::<Page>(PAGES_AHEAD);
        // Written pages come back to be dropped, as freeing them elsewhere contends for this thread's heap.
        let (give_back, given_back) = mpsc::channel::<Page>();
        let write_all = move || receiver.iter().try_for_each(|page| write(&page).map(|()| drop(give_back.send(page))));
        let send_all = move || {
            // The sender moves into the closure, so that the writer sees the end when layout has come to it.
            self.paginate(move |page| {
                given_back.try_iter().for_each(drop);
                sender
                    .send(page)
                    .map_err(|_| Error::new("internal", self.whole_file(), "its pages are not being written"))
            })
        };
        let mut written = Ok(());
        let laid_out = with_spare_thread(&self.options.limits, |thread| {
            thread.in_place_scope(|scope| {
                scope.spawn(|_| written = guarded(&self.dom.file().name, write_all));
                send_all()
            })
        });
        written.and(laid_out)
    }
}

impl Document {
    /// The files of one format: one for each page if the format is paged, else one.
    pub fn export(&self, format: Format, settings: &Settings) -> Result<Vec<Vec<u8>>, Error> {
        self.prepared.resources.deadline.restart();
        self.prepared.safely(|| {
            let mut files = Vec::<Vec<u8>>::new();
            let mut last_page = None;
            let mut writing = Writing::new(&self.prepared, &[format], settings, |mut piece: Piece| {
                let goes_on = last_page.replace(piece.page) == Some(piece.page);
                match files.last_mut() {
                    Some(file) if goes_on => file.append(&mut piece.bytes),
                    _ => files.push(piece.bytes),
                }
                Ok(())
            })?;
            self.pages.iter().try_for_each(|page| writing.page(page))?;
            writing.finish()?;
            Ok(files)
        })
    }
}

/// The files of one document, as its pages come.
struct Writing<'a, S> {
    prepared: &'a Prepared,
    settings: &'a Settings,
    chooser: Chooser<'a>,
    exporters: Vec<(Format, Exporter<'a>)>,
    sink: S,
}

impl<'a, S: FnMut(Piece) -> Result<()>> Writing<'a, S> {
    fn new(prepared: &'a Prepared, formats: &[Format], settings: &'a Settings, sink: S) -> Result<Writing<'a, S>> {
        let exporters =
            formats.iter().map(|&format| Ok((format, Exporter::new(format, settings, prepared.context())?)));
        let chooser = Chooser::new(prepared, settings);
        Ok(Writing { prepared, settings, chooser, exporters: exporters.collect::<Result<_>>()?, sink })
    }

    fn page(&mut self, page: &Page) -> Result<()> {
        self.chooser.page(page, |ChosenPage { number, page, cropped_to }| {
            for &mut (format, ref mut exporter) in &mut self.exporters {
                if let Some(bytes) = exporter.page(page, cropped_to)? {
                    (self.sink)(Piece { format, page: number, bytes })?;
                } else if let Some(bytes) = exporter.take_piece() {
                    (self.sink)(Piece { format, page: 1, bytes })?;
                }
            }
            Ok(())
        })
    }

    fn finish(mut self) -> Result<usize> {
        let mut written = self.chooser.finish()?;
        for (format, exporter) in self.exporters {
            written += if format == Format::Pdf { self.settings.appended_pages() } else { 0 };
            if let Some(bytes) = exporter.finish()? {
                (self.sink)(Piece { format, page: 1, bytes })?;
            }
        }
        self.prepared.images.warn_of_damaged_pixels();
        self.prepared.images.check_limits().map(|()| written)
    }
}
