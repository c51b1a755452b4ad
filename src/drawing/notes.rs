//! What `usvg` would forget about an element.
//!
//! It keeps no attribute that it does not know, and no `id` inside a `<use>` or a marker. It does keep every group with
//! its transform. So the element is put in a group whose skew, far too small to be seen, is the number of its note.

use crate::style::{self, Pair};

const SKEW_STEP: f64 = 1e-30;

pub enum Note {
    Link(String),
    /// The element is a rectangle that stands for a `<foreignObject>`.
    Object {
        node: usize,
        overflows: bool,
    },
    Stroke(StrokeNote),
    /// A transform whose lengths refer to the element's own box (`transform-box: fill-box`).
    BoxTransform {
        steps: Vec<style::Transform>,
        origin: Pair,
    },
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct StrokeNote {
    /// `vector-effect: non-scaling-stroke`.
    pub is_non_scaling: bool,
    /// `pathLength`.
    pub path_length: Option<f32>,
}

#[derive(Default)]
pub struct Notes(Vec<Note>);

impl Notes {
    /// Gives the `transform` of the group that carries the note.
    pub fn add(&mut self, note: Note) -> String {
        self.0.push(note);
        format!("matrix(1 {:e} 0 1 0 0)", self.0.len() as f64 * SKEW_STEP)
    }

    pub fn of(&self, group: &usvg::Group) -> Option<&Note> {
        let number = (f64::from(group.transform().ky) / SKEW_STEP).round() as usize;
        self.0.get(number.checked_sub(1)?)
    }
}
