//! Reference tests: a document that names another which it must look like, or must not.
//!
//! The two are built differently on purpose, so it is their pixels that are compared.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashSet;
use tiny_skia::Pixmap;

use super::run::CheckRules;
use super::version::Version;
use crate::diagnostic::{Diagnostics, Error, Location, Result};
use crate::display::Sheet;
use crate::engine::Engine;
use crate::export::rasterize;
use crate::input::Input;
use crate::paint::paint;
use crate::resource::{Url, describe};

/// What smoothing the same edge in two ways may differ by, of 255.
const NOISE: f64 = 8.0;
/// How far into a file a reference is looked for.
const HEAD_BYTES: usize = 16 << 10;
const FINER: usize = 3;

pub struct ReferenceDocument {
    pub path: PathBuf,
    pub must_match: bool,
    /// Why it may not be read, if so.
    pub refusal: Option<Error>,
}

/// The references that a document's `<link>` elements name.
pub fn references(engine: &Engine, input: &Input) -> Vec<ReferenceDocument> {
    let options = engine.options();
    let may_have_some = |bytes: &[u8]| {
        let holds = |tag: &[u8], word: &[u8]| tag.windows(word.len()).any(|part| part.eq_ignore_ascii_case(word));
        let is_link = |tag: &[u8]| tag.get(..4).is_some_and(|name| name.eq_ignore_ascii_case(b"link"));
        let head = &bytes[..bytes.len().min(HEAD_BYTES)];
        // UTF-16 has to be decoded first.
        head.contains(&0) || head.split(|&byte| byte == b'<').any(|tag| is_link(tag) && holds(tag, b"match"))
    };
    let dom = input
        .bytes(&options.limits)
        .ok()
        .filter(|bytes| may_have_some(bytes))
        .and_then(|_| input.dom(&options.limits, &Diagnostics::default()).ok());
    let Some(dom) = dom else { return Vec::new() };
    let resources = input.resources(Some(&dom), options);
    let links = dom.elements().filter(|(_, element)| element.is_html("link")).filter_map(|(node, link)| {
        let mut relations = link.attr("rel")?.split_ascii_whitespace().map(str::to_ascii_lowercase);
        let must_match = relations.find(|relation| relation == "match" || relation == "mismatch")? == "match";
        let url = resources.resolve(link.attr("href")?);
        let (path, cause) = match &url {
            Url::File(path) => (path.to_path_buf(), resources.admit(path).err().map(|error| describe(&error))),
            _ => (PathBuf::new(), Some("it is not a file".into())),
        };
        let refusal = cause
            .map(|cause| Error::new("read", dom.location(node), format!("cannot read the reference {url}: {cause}")));
        Some(ReferenceDocument { path, must_match, refusal })
    });
    links.collect()
}

/// The pages on which two documents look different.
pub fn differing_pages(versions: [&Version; 2], rules: &CheckRules) -> Result<BTreeSet<usize>> {
    let pages = versions.iter().map(|version| version.snapshot.pages.len()).max().unwrap_or(0);
    let mut differing = BTreeSet::new();
    for page in 0..pages {
        let [old, new] = versions.map(|version| {
            version.document.as_ref().and_then(|laid| Some(paint(laid.pages.get(page)?, laid.prepared.context())))
        });
        let is_same = old.zip(new).map_or(Ok(false), |(old, new)| look_alike([&old, &new], rules));
        if !is_same.map_err(|cause| Error::new("export", Location::default(), cause))? {
            differing.insert(page);
        }
    }
    Ok(differing)
}

/// Smoothing leaves seams where shapes meet, so a pixel that differs is looked at again, finer and unsmoothed.
fn look_alike([old, new]: [&Sheet; 2], rules: &CheckRules) -> Result<bool, String> {
    let draw = |scale: usize| {
        Ok::<_, String>((
            rasterize(old, 96.0 * scale as f64, scale == 1)?,
            rasterize(new, 96.0 * scale as f64, scale == 1)?,
        ))
    };
    let threshold = NOISE + 255.0 * rules.tolerance.to_f64();
    let differing = |(old, new): &(Pixmap, Pixmap)| {
        let width = old.width() as usize;
        let pixels = old.data().chunks(4).zip(new.data().chunks(4)).enumerate();
        let differs =
            |(a, b): &(&[u8], &[u8])| a != b && a.iter().zip(*b).any(|(a, b)| f64::from(a.abs_diff(*b)) > threshold);
        pixels
            .filter(|(_, pair)| differs(pair))
            .map(|(index, _)| (index % width, index / width))
            .collect::<FxHashSet<_>>()
    };
    let smooth = draw(1)?;
    if (smooth.0.width(), smooth.0.height()) != (smooth.1.width(), smooth.1.height()) {
        return Ok(false);
    }
    let suspects = differing(&smooth);
    Ok(suspects.is_empty() || !differing(&draw(FINER)?).iter().any(|(x, y)| suspects.contains(&(x / FINER, y / FINER))))
}
