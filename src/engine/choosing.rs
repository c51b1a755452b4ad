//! From the pages of layout to those that are written: `--crop` and `--pages`.

use super::Prepared;
use crate::annotate::crop;
use crate::diagnostic::{Error, Result};
use crate::dom::NodeId;
use crate::export::Settings;
use crate::fragment::Page;

pub struct Chooser<'a> {
    prepared: &'a Prepared,
    settings: &'a Settings,
    seen: usize,
    chosen: usize,
}

pub struct ChosenPage<'a> {
    /// From 1.
    pub number: usize,
    pub page: &'a Page,
    pub cropped_to: Option<NodeId>,
}

impl<'a> Chooser<'a> {
    pub fn new(prepared: &'a Prepared, settings: &'a Settings) -> Chooser<'a> {
        let dom = &prepared.dom;
        if let Some(only) = &settings.annotate_only
            && !dom.elements().any(|(node, _)| only.matches(dom, node))
        {
            let message = "--annotate-only matches no element, so nothing is marked";
            prepared.diagnostics.warn("no-match", prepared.whole_file(), message);
        }
        Chooser { prepared, settings, seen: 0, chosen: 0 }
    }

    /// Gives `write` what is to be written of the next page.
    pub fn page(&mut self, page: &Page, mut write: impl FnMut(ChosenPage) -> Result<()>) -> Result<()> {
        let elements = match &self.settings.crop {
            Some(selection) => crop::elements(page, selection, &self.prepared.dom).into_iter().map(Some).collect(),
            None => vec![None],
        };
        for cropped_to in elements {
            self.seen += 1;
            if self.settings.chooses(self.seen) {
                self.chosen += 1;
                let isolated = cropped_to.map(|element| crop::isolate(page, element));
                write(ChosenPage { number: self.seen, page: isolated.as_ref().unwrap_or(page), cropped_to })?;
                self.prepared.check_limits()?;
            }
        }
        Ok(())
    }

    /// How many pages were chosen. None is an error.
    pub fn finish(self) -> Result<usize> {
        let message = match (self.chosen, self.seen) {
            (0, 0) => "--crop matches no element that has a box".into(),
            (0, seen) => format!("--pages chooses none of its pages, of which it has {seen}"),
            (chosen, _) => return Ok(chosen),
        };
        Err(Error::new("pages", self.prepared.whole_file(), message))
    }
}
