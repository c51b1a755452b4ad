//! `reglet.toml`. Its keys are the long flags, so it is read by turning it into arguments.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command, CommandFactory, Parser};
use toml::de::{DeTable, DeValue};

use super::project::{self, Project};
use super::subjects::{Pairing, TemplateRows};
use crate::batch::file_extension;
use crate::diagnostic::SourceFile;
use crate::export::Format;
use crate::input::{encoding, position};
use crate::resource::describe;
use crate::specimen::is_font_file;

const FILE_NAME: &str = "reglet.toml";
const VERSION: &str = "1";
/// At the top of the file these keys are about documents, so `font` takes them only from its own section.
const ONLY_FOR_DOCUMENTS: [&str; 3] = ["output", "strict", "json"];

/// Parses `arguments`, and then again with what the configuration adds to them.
pub fn parse(mut cli: Command, mut arguments: Vec<OsString>) -> Result<(ArgMatches, Project), clap::Error> {
    let matches = cli.try_get_matches_from_mut(&arguments)?;
    let subcommand = matches.subcommand().and_then(|(name, given)| Some((cli.find_subcommand(name)?, given)));
    let Some((command, given, path)) = subcommand.and_then(|(command, given)| Some((command, given, find(given)?)))
    else {
        return Ok((matches, Project::default()));
    };
    let wrong = |message: String| clap::Error::raw(ErrorKind::ValueValidation, message + "\n");
    let bytes = std::fs::read(&path).map_err(|error| wrong(format!("{}: {}", path.display(), describe(&error))))?;
    let file = Arc::new(SourceFile { name: path.display().to_string(), text: encoding::decode(bytes, None).text });
    let config = Config { cli: &cli, command, given, folder: path.parent().unwrap_or(&path) };
    let (added, project) = config.read(&file).map_err(|(span, cause)| {
        let (line, _) = position(&file.text, span.start);
        wrong(format!("{}:{line}: {cause}", path.display()))
    })?;
    arguments.splice(2..2, added);
    let matches =
        cli.try_get_matches_from(arguments).map_err(|error| wrong(format!("{}: {}", path.display(), cause(&error))));
    Ok((matches?, project))
}

/// Without the advice on usage, which is about flags.
fn cause(error: &clap::Error) -> String {
    error.to_string().trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().into()
}

/// The file that was named, or the nearest one in the working folder or above.
fn find(given: &ArgMatches) -> Option<PathBuf> {
    if *given.try_get_one::<bool>("no_config").ok()?? {
        return None;
    }
    given.get_one::<PathBuf>("config").cloned().or_else(|| {
        let working = std::env::current_dir().ok()?;
        let steps = working.ancestors().position(|folder| folder.join(FILE_NAME).is_file())?;
        Some(std::iter::repeat_n("..", steps).chain([FILE_NAME]).collect())
    })
}

struct Config<'a> {
    cli: &'a Command,
    command: &'a Command,
    given: &'a ArgMatches,
    /// What its paths are relative to.
    folder: &'a Path,
}

pub type Fault = (Range<usize>, String);

fn flag<'a>(command: &'a Command, key: &str) -> Option<&'a Arg> {
    let key = key.replace('_', "-");
    command
        .get_arguments()
        .find(|arg| arg.get_long() == Some(&key) && !matches!(&*key, "config" | "no-config" | "help"))
}

fn reads_file(command: &Command) -> bool {
    command.get_arguments().any(|arg| arg.get_id() == "config")
}

fn names_format(output: &Path) -> bool {
    file_extension(output).and_then(Format::from_extension).is_some()
}

impl Config<'_> {
    /// The arguments that the file adds, and the rest of what it says.
    fn read(&self, file: &Arc<SourceFile>) -> Result<(Vec<OsString>, Project), Fault> {
        let mut project = Project { folder: Some(self.folder.into()), ..Project::default() };
        let table = DeTable::parse(&file.text)
            .map_err(|error| (error.span().unwrap_or_default(), error.message().to_owned()))?
            .into_inner();
        let (mut shared, mut own) = (Vec::new(), Vec::new());
        for (key, value) in &table {
            let name = &**key.get_ref();
            let span = key.span();
            match (value.get_ref(), self.cli.find_subcommand(name)) {
                (version, _) if name == "version" => {
                    if scalar(version).as_deref() != Some(VERSION) {
                        return Err((span, format!("this Reglet reads only version = {VERSION}")));
                    }
                }
                _ if name == "inputs" => {
                    project.inputs = Some(project::strings(value)?.iter().map(|path| self.folder.join(path)).collect());
                }
                _ if name == "expect" => {
                    for (entry, table) in project::entries(name, value)? {
                        project.expectations.push(project::expectation(entry, table, file, self.folder)?);
                    }
                }
                _ if name == "template" => {
                    for (entry, table) in project::entries(name, value)? {
                        project.templates.push(self.template(table, entry.span())?);
                    }
                }
                (DeValue::Table(_), Some(command)) if !reads_file(command) => {
                    return Err((span, format!("{name} reads no {FILE_NAME}")));
                }
                (DeValue::Table(section), Some(command)) => {
                    for (key, value) in section {
                        let arg = flag(command, key.get_ref())
                            .ok_or_else(|| (key.span(), format!("{name} has no option --{}", key.get_ref())))?;
                        if name == self.command.get_name() {
                            own.push((arg, value.get_ref(), key.span()));
                        }
                    }
                }
                (value, _)
                    if self
                        .cli
                        .get_subcommands()
                        .any(|command| reads_file(command) && flag(command, name).is_some()) =>
                {
                    let is_for_documents = self.command.get_name() == "font" && ONLY_FOR_DOCUMENTS.contains(&name);
                    if !is_for_documents && let Some(arg) = flag(self.command, name) {
                        shared.push((arg, value, span));
                    }
                }
                _ => return Err((span, format!("no command that reads this file has the option --{name}"))),
            }
        }
        shared.retain(|(arg, ..)| {
            arg.get_id() == "limit" || own.iter().all(|(other, ..)| other.get_id() != arg.get_id())
        });

        project.has_shared_data = shared.iter().any(|(arg, ..)| arg.get_id() == "data" && !self.is_given(arg));
        let mut arguments = Vec::new();
        for (arg, value, span) in shared.into_iter().chain(own) {
            // A flag replaces the file's value. Limits are replaced one by one.
            if !self.is_overridden(arg) || arg.get_id() == "limit" {
                let fault = || (span, format!("this is no value for --{}", arg.get_long().unwrap_or_default()));
                arguments.extend(self.words(arg, value).ok_or_else(fault)?);
            }
        }
        Ok((arguments, project))
    }

    fn is_given(&self, arg: &Arg) -> bool {
        self.given.value_source(arg.get_id().as_str()) == Some(ValueSource::CommandLine)
    }

    /// Whether the command line has this flag, one that excludes it, or for `format` an `-o` that names a format.
    fn is_overridden(&self, arg: &Arg) -> bool {
        let excludes =
            |a: &Arg, b: &Arg| self.command.get_arg_conflicts_with(a).iter().any(|other| other.get_id() == b.get_id());
        let overrides = |flag: &Arg| match (flag.get_id().as_str(), arg.get_id().as_str()) {
            ("output", "format") => self.given.get_one::<PathBuf>("output").is_some_and(|path| names_format(path)),
            (given, key) => given == key || excludes(flag, arg) || excludes(arg, flag),
        };
        self.command.get_arguments().filter(|flag| self.is_given(flag)).any(overrides)
    }

    /// A `[[template]]`: its path, and the options that fill it.
    fn template(&self, table: &DeTable, span: Range<usize>) -> Result<(PathBuf, TemplateRows), Fault> {
        let command = Pairing::command();
        let mut path = None;
        let mut words = Vec::new();
        for (key, value) in table {
            let name = &**key.get_ref();
            if name == "path" {
                path = Some(self.folder.join(project::string(value)?));
                continue;
            }
            let arg = flag(&command, name).ok_or_else(|| (key.span(), format!("a template has no key {name}")))?;
            words.extend(
                self.words(arg, value.get_ref()).ok_or_else(|| (key.span(), format!("this is no value for {name}")))?,
            );
        }
        let Pairing { filling } = Pairing::try_parse_from(words).map_err(|error| (span.clone(), cause(&error)))?;
        match path {
            Some(path) if filling.merging.data.is_some() => Ok((path, filling)),
            _ => Err((span, "a template needs path and data".into())),
        }
    }

    fn words(&self, arg: &Arg, value: &DeValue) -> Option<Vec<OsString>> {
        let name = format!("--{}", arg.get_long()?);
        let is_path = arg.get_value_parser().type_id() == clap::builder::ValueParser::path_buf().type_id();
        let with = |text: String| {
            let is_family = arg.get_id() == "fallback" && !is_font_file(Path::new(&text));
            let value = if is_path && text != "-" && !is_family {
                self.folder.join(text).into_os_string()
            } else {
                text.into()
            };
            [format!("{name}=").into(), value].into_iter().collect::<OsString>()
        };
        match value {
            DeValue::Boolean(true) if arg.get_num_args().is_some_and(|count| count.min_values() > 0) => None,
            DeValue::Boolean(is_set) => Some(is_set.then(|| name.clone().into()).into_iter().collect()),
            DeValue::Table(pairs) => pairs
                .iter()
                .map(|(key, value)| Some(with(format!("{}={}", key.get_ref(), scalar(value.get_ref())?))))
                .collect(),
            DeValue::Array(items) => {
                let items: Vec<String> = items.iter().map(|item| scalar(item.get_ref())).collect::<Option<_>>()?;
                Some(if matches!(arg.get_action(), ArgAction::Append) {
                    items.into_iter().map(with).collect()
                } else {
                    vec![with(items.join(","))]
                })
            }
            value => Some(vec![with(scalar(value)?)]),
        }
    }
}

pub fn scalar(value: &DeValue) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) => Some(number.to_string()),
        DeValue::Float(number) => Some(number.to_string()),
        _ => None,
    }
}
