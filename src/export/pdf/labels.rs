//! Page labels (ISO 32000-1 §12.4.2): what a reader's program calls each page.

use lopdf::{Dictionary, Object, dictionary};

use super::objects::text_string;
use crate::fragment::{Numbering, PageLabel};

#[derive(Default)]
pub struct PdfPageLabels {
    pages: i32,
    /// The index of the first page of each run that counts on in one style, with its label.
    ranges: Vec<(i32, PageLabel)>,
}

impl PdfPageLabels {
    /// A page with no label of its own is called by its place in the file.
    pub fn add_page(&mut self, own: Option<&PageLabel>) {
        let index = self.pages;
        self.pages = index.saturating_add(1);
        let label = own.cloned().unwrap_or(PageLabel { number: self.pages, numbering: Numbering::Decimal });
        let counts_on = self.ranges.last().is_some_and(|(start, first)| {
            first.numbering == label.numbering && first.number.checked_add(index - start) == Some(label.number)
        });
        if !counts_on {
            self.ranges.push((index, label));
        }
    }

    /// The number tree. None if every page is called by its place.
    pub fn finish(self) -> Option<Dictionary> {
        if let [(_, PageLabel { number: 1, numbering: Numbering::Decimal })] = self.ranges[..] {
            return None;
        }
        let range = |(index, PageLabel { number, numbering }): (i32, PageLabel)| {
            let label = match numbering {
                Numbering::Decimal => dictionary! { "S" => "D", "St" => number },
                Numbering::LowerRoman => dictionary! { "S" => "r", "St" => number },
                Numbering::UpperRoman => dictionary! { "S" => "R", "St" => number },
                Numbering::Text(text) => dictionary! { "P" => text_string(&text) },
            };
            [Object::from(index), label.into()]
        };
        Some(dictionary! { "Nums" => self.ranges.into_iter().flat_map(range).collect::<Vec<_>>() })
    }
}
