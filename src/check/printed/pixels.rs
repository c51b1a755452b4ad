//! Where two pages differ by more than a move within the tolerance would explain.

use std::collections::BTreeMap;

use tiny_skia::Pixmap;

use crate::check::snapshot::PageRect;
use crate::display::Sheet;
use crate::export::rasterize;
use crate::geom::{Px, Rect};

/// Pixels to the px, unless the page is huge or the tolerance wide.
const SCALE: f64 = 2.0;
const MOST_PIXELS: f64 = 16e6;
/// The tolerance is at most so many pixels.
const MOST_REACH: f64 = 6.0;
/// What two programs' rounding of a colour may differ by, of 255.
const COLOR_NOISE: f64 = 2.0;
/// What smoothing one edge in two ways may differ by, as a share of its contrast.
const EDGE_NOISE: f64 = 0.04;
/// Differences are gathered in squares of so many pixels, and neighbouring squares are one patch.
const CELL: usize = 16;

pub struct Patch {
    pub frame: PageRect,
    /// Of the pixel that differs most, as in `#ff0000 where it was #000000`.
    pub colors: String,
}

/// Pixels that differ: their bounds, and the strongest with its strength.
#[derive(Clone, Copy)]
struct PixelCluster {
    from: (usize, usize),
    to: (usize, usize),
    strongest: (u32, (usize, usize)),
}

impl PixelCluster {
    fn include(&mut self, other: PixelCluster) {
        self.from = (self.from.0.min(other.from.0), self.from.1.min(other.from.1));
        self.to = (self.to.0.max(other.to.0), self.to.1.max(other.to.1));
        self.strongest = self.strongest.max(other.strongest);
    }
}

struct Pixels<'a> {
    rows: Vec<&'a [[u8; 4]]>,
}

impl Pixels<'_> {
    fn of(pixmap: &Pixmap) -> Pixels<'_> {
        Pixels { rows: pixmap.data().as_chunks().0.chunks(pixmap.width() as usize).collect() }
    }

    /// The least and the most of a channel within `reach` of a pixel.
    fn range(&self, (x, y): (usize, usize), reach: usize, channel: usize) -> (u8, u8) {
        let (mut least, mut most) = (u8::MAX, u8::MIN);
        for row in &self.rows[y.saturating_sub(reach)..self.rows.len().min(y + reach + 1)] {
            for pixel in &row[x.saturating_sub(reach)..row.len().min(x + reach + 1)] {
                (least, most) = (least.min(pixel[channel]), most.max(pixel[channel]));
            }
        }
        (least, most)
    }

    /// Whether no move of `other` by up to `shift` pixels gives this pixel its colour.
    fn stands_out(&self, other: &Pixels, at @ (x, y): (usize, usize), shift: f64) -> bool {
        let reach = if shift < 0.5 { 0 } else { shift.ceil() as usize };
        (0..3).any(|channel| {
            let value = self.rows[y][x][channel];
            let (least, most) = other.range(at, reach, channel);
            let excess = f64::from(least.saturating_sub(value).max(value.saturating_sub(most)));
            // A move by part of a pixel changes how an edge is smoothed.
            let contrast = |pixels: &Pixels| pixels.range(at, 1, channel);
            let edge = || [contrast(self), contrast(other)].map(|(least, most)| most - least).into_iter().max();
            excess > COLOR_NOISE
                && excess > COLOR_NOISE + f64::from(edge().unwrap_or(0)) * (EDGE_NOISE + 2.0 * shift.min(0.25))
        })
    }
}

pub fn differing(sheets: &[Sheet; 2], page: usize, tolerance: Px, ignored: &[PageRect]) -> Result<Vec<Patch>, String> {
    let paper = sheets[0].media.union(sheets[1].media);
    let fitting = (MOST_PIXELS / (paper.width.to_f64() * paper.height.to_f64())).sqrt();
    let scale = SCALE.min(fitting).min(MOST_REACH / tolerance.to_f64());
    let pixmaps = [rasterize(&sheets[0], 96.0 * scale, true)?, rasterize(&sheets[1], 96.0 * scale, true)?];
    let [old, new] = pixmaps.each_ref().map(Pixels::of);
    let shift = tolerance.to_f64() * scale;
    let on_page = |from: (usize, usize), to: (usize, usize)| {
        let [left, top, right, bottom] = [from.0, from.1, to.0 + 1, to.1 + 1].map(|at| Px::new(at as f64 / scale));
        PageRect::of(page, Rect::from_edges(left, top, right, bottom))
    };
    let ignored: Vec<_> = ignored.iter().filter(|frame| frame.page == page).collect();

    let mut cells: BTreeMap<(usize, usize), PixelCluster> = BTreeMap::new();
    for (y, (before, after)) in
        old.rows.iter().zip(&new.rows).enumerate().filter(|(_, (before, after))| before != after)
    {
        for (x, (was, is)) in before.iter().zip(*after).enumerate().filter(|(_, (was, is))| was != is) {
            let at = (x, y);
            if (new.stands_out(&old, at, shift) || old.stands_out(&new, at, shift))
                && !ignored.iter().any(|frame| super::touch(frame, &on_page(at, at)))
            {
                let strength = was.iter().zip(is).map(|(was, is)| u32::from(was.abs_diff(*is))).sum();
                let own = PixelCluster { from: at, to: at, strongest: (strength, at) };
                cells.entry((y / CELL, x / CELL)).or_insert(own).include(own);
            }
        }
    }
    let patch = |PixelCluster { from, to, strongest: (_, (x, y)) }| {
        let [was, is] = [old.rows[y][x], new.rows[y][x]].map(|[r, g, b, _]| format!("#{r:02x}{g:02x}{b:02x}"));
        Patch { frame: on_page(from, to), colors: format!("{is} where it was {was}") }
    };
    Ok(joined(cells).into_iter().map(patch).collect())
}

/// Joins cells that touch, or that have only a word's gap between them.
fn joined(mut cells: BTreeMap<(usize, usize), PixelCluster>) -> Vec<PixelCluster> {
    let mut clusters = Vec::new();
    while let Some((first, mut cluster)) = cells.pop_first() {
        let mut reached = vec![first];
        while let Some((row, column)) = reached.pop() {
            let columns = column.saturating_sub(2)..=column + 2;
            for near in
                (row.saturating_sub(2)..=row + 2).flat_map(|row| columns.clone().map(move |column| (row, column)))
            {
                if let Some(other) = cells.remove(&near) {
                    cluster.include(other);
                    reached.push(near);
                }
            }
        }
        clusters.push(cluster);
    }
    clusters
}
