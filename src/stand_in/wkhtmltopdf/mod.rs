//! What wkhtmltopdf makes of its arguments: several documents in one PDF, shrunk to fit, with headers, footers and
//! contents. `job` says what is asked for, and `arguments` reads that from the command line.

mod arguments;
mod bands;
mod contents;
mod job;
mod paper;
mod part;
#[cfg(test)]
mod tests;

pub use arguments::{Call, parse};
use bands::{BandVariables, Bands};
use job::ObjectSource;
pub use job::WkhtmltopdfJob;
use part::JobPart;
pub use part::local_path;

use crate::diagnostic::{Diagnostic, Error, Location, Result};
use crate::engine::{Combiner, Engine};
use crate::export::Settings;
use crate::input::Input;
use crate::options::Options;

/// Gives the input that an argument names.
pub type Opener<'a> = &'a dyn Fn(&str, &Engine) -> Result<Input>;

/// The PDF. The warnings are added to `warnings`, also if it fails.
pub fn convert(job: &WkhtmltopdfJob, open: Opener, warnings: &mut Vec<Diagnostic>) -> Result<Vec<u8>> {
    let mut parts = Vec::new();
    for object in &job.objects {
        match JobPart::open(job, object, open) {
            Ok(part) => parts.push(part),
            Err(Error(fault)) if object.page.skips_failures && fault.code == "read" => warnings.push(*fault),
            Err(error) => return Err(error),
        }
    }
    contents::fill(job, &mut parts)?;

    let plain = Engine::new(Options::default())?;
    let mut variables = BandVariables::new(job, &parts);
    for part in &mut parts {
        let bands = Bands::of(part, &plain);
        variables.begin(part);
        let mut drawn = Vec::new();
        for sheet in &part.painted.sheets {
            variables.turn_to(sheet);
            drawn.push(bands.draw(&variables, warnings)?);
        }
        part.finish(job, drawn);
        part.report(warnings)?;
    }
    let mut combiner = Combiner::new(Vec::new(), &Settings::default());
    for part in std::iter::repeat_n(&parts, job.copies).flatten() {
        combiner.add(&part.painted)?;
    }
    combiner.finish()
}

/// For an option that is left without effect.
fn ignored(message: String) -> Diagnostic {
    Diagnostic::new("unsupported-option", Location::default(), message)
}

impl ObjectSource {
    fn is_contents(&self) -> bool {
        matches!(self, ObjectSource::Contents)
    }
}
