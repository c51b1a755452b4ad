//! The live inspector's answers. Each request carries the user's edits, so all that is kept here is a cache.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::lines::LineViewer;
use super::shell::{json_element, shell};
use super::view::{self, Viewing};
use crate::cache::lock;
use crate::diagnostic::{Error, Location, Result};
use crate::engine::{Document, Engine};
use crate::input::Input;
use crate::lint::lint;
use crate::options::{MetricSet, Options};
use crate::stack::safely;
use crate::work::{Message, Watcher};

const METRIC_SETS: [MetricSet; 4] = [MetricSet::Auto, MetricSet::Hhea, MetricSet::Typo, MetricSet::Win];

type Finder<'a> = Box<dyn Fn() -> Result<Vec<(String, Input)>> + Send + Sync + 'a>;

pub struct Setup<'a> {
    pub options: Options,
    pub viewing: Viewing,
    /// Gives the documents, each with its name. It is called again after a file has changed.
    pub find: Finder<'a>,
    /// The files that it reads.
    pub sources: Vec<PathBuf>,
}

/// What the user has chosen and changed.
#[derive(Clone, Default, PartialEq, Deserialize)]
#[serde(default)]
struct UserEdits {
    document: usize,
    css: String,
    metrics: Option<String>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Question {
    edits: UserEdits,
    page: usize,
    line: usize,
}

struct LaidOut {
    name: String,
    input: Input,
    engine: Arc<Engine>,
    document: Document,
}

/// What holds until a file changes.
struct Revision {
    number: u64,
    watcher: Watcher,
    documents: Result<Vec<(String, Input)>>,
    engines: FxHashMap<MetricSet, Arc<Engine>>,
    last: Option<(UserEdits, Arc<LaidOut>)>,
}

pub struct Session<'a> {
    setup: Setup<'a>,
    revision: Mutex<Revision>,
}

fn refusal(message: &str) -> Error {
    Error::new("request", Location::default(), message)
}

fn to_json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

impl Revision {
    fn new(number: u64, setup: &Setup) -> Revision {
        let mut watcher = Watcher::new(&setup.options);
        setup.sources.iter().for_each(|path| watcher.add(path.clone()));
        Revision { number, watcher, documents: (setup.find)(), engines: FxHashMap::default(), last: None }
    }

    fn engine(&mut self, metrics: MetricSet, options: &Options) -> Result<Arc<Engine>> {
        if let Some(engine) = self.engines.get(&metrics) {
            return Ok(engine.clone());
        }
        let engine = Arc::new(Engine::new(Options { metrics, ..options.clone() })?);
        self.engines.insert(metrics, engine.clone());
        Ok(engine)
    }

    fn lay_out(&mut self, edits: &UserEdits, options: &Options) -> Result<Arc<LaidOut>> {
        if let Some((_, laid_out)) = self.last.as_ref().filter(|(last, _)| last == edits) {
            return Ok(laid_out.clone());
        }
        let chosen = METRIC_SETS.into_iter().find(|set| edits.metrics.as_deref() == Some(set.name()));
        let engine = self.engine(chosen.unwrap_or(options.metrics), options)?;
        let documents = self.documents.as_ref().map_err(Error::clone)?;
        let (name, input) = documents.get(edits.document).ok_or_else(|| refusal("there is no such document"))?.clone();
        let sheet = Some(&*edits.css).filter(|css| !css.is_empty());
        let document = safely(&options.limits, &name, || engine.prepare_with(&input, sheet)?.into_document())?;
        let laid_out = Arc::new(LaidOut { name, input, engine, document });
        self.last = Some((edits.clone(), laid_out.clone()));
        Ok(laid_out)
    }
}

impl<'a> Session<'a> {
    pub fn new(setup: Setup<'a>) -> Session<'a> {
        Session { revision: Mutex::new(Revision::new(0, &setup)), setup }
    }

    pub fn page(&self) -> String {
        let options = &self.setup.options;
        let mut revision = lock(&self.revision);
        let fonts = revision.engine(options.metrics, options).map(|engine| engine.fonts.families()).unwrap_or_default();
        let names: Vec<_> = revision.documents.iter().flatten().map(|(name, _)| name).collect();
        let live = json!({
            "documents": names,
            "fonts": fonts,
            "metric_sets": METRIC_SETS.map(MetricSet::name),
            "metrics": options.metrics.name(),
            "revision": revision.number,
        });
        shell(names.first().map_or("Inspector", |name| name), &json_element("live", &live))
    }

    /// A number that grows whenever a source has changed.
    fn revision(&self) -> u64 {
        let mut revision = lock(&self.revision);
        // Painting reads files too, so this is asked as late as can be.
        let read = revision.last.as_ref().map(|(_, laid_out)| laid_out.document.prepared.files_read());
        read.into_iter().flatten().for_each(|path| revision.watcher.add(path));
        if revision.watcher.has_changed() {
            *revision = Revision::new(revision.number + 1, &self.setup);
        }
        revision.number
    }

    /// JSON. None if there is no such topic.
    pub fn answer(&self, topic: &str, question: &Question) -> Option<String> {
        let answer = match topic {
            "revision" => Ok(self.revision().to_string()),
            "summary" | "page" | "figure" | "findings" => self.about_document(topic, question),
            _ => return None,
        };
        Some(answer.unwrap_or_else(|error| to_json(&json!({ "error": Message::from(&error) }))))
    }

    fn about_document(&self, topic: &str, question: &Question) -> Result<String> {
        let Setup { options, viewing, .. } = &self.setup;
        let laid_out = lock(&self.revision).lay_out(&question.edits, options)?;
        let LaidOut { name, input, engine, document } = &*laid_out;
        // The document may have been laid out long ago.
        document.prepared.resources.deadline.restart();
        document.prepared.safely(|| {
            Ok(match topic {
                "summary" => to_json(&viewing.summary(name, document)),
                "page" => to_json(&viewing.page(document, question.page, &mut LineViewer::new(&document.prepared))),
                "figure" => {
                    let lines = view::lines_of(document, question.page);
                    let line = question.line.checked_sub(1).and_then(|index| lines.get(index));
                    to_json(&line.and_then(|line| view::figure(line, document)))
                }
                _ => to_json(&view::findings(
                    lint(engine, input, &viewing.rules, &question.edits.css)?.findings,
                    document,
                )),
            })
        })
    }
}
