//! Jinja's `urlize`: links for the addresses in a text.

use minijinja::value::{Kwargs, Rest, ValueOrKwargs, from_args};
use minijinja::{State, Value};

use super::{argument, defined};
use crate::merge::escape::{OutputPiece, mark, pieces};
use crate::merge::template::{TemplateResult, markup};

/// A host with one of these endings is a link even without `www.`.
const DOMAINS: [&str; 8] = [".com", ".net", ".int", ".edu", ".gov", ".org", ".info", ".mil"];

pub fn urlize(state: &mut State, value: &Value, arguments: Rest<ValueOrKwargs>) -> TemplateResult {
    let arguments = arguments.into_values();
    let (most_shown, nofollow, target, options): (Option<usize>, Option<bool>, Option<&str>, Kwargs) =
        from_args(&arguments)?;
    defined(state, value)?;
    let most_shown = argument(most_shown, &options, "trim_url_limit")?.unwrap_or(usize::MAX);
    let nofollow = argument(nofollow, &options, "nofollow")?.unwrap_or(false).then_some("nofollow");
    let relations: Vec<_> = [options.get("rel")?, nofollow, Some("noopener")].into_iter().flatten().collect();
    let mut attributes = format!(" rel=\"{}\"", mark(&relations.join(" ")));
    attributes.extend(argument(target, &options, "target")?.map(|target| format!(" target=\"{}\"", mark(target))));
    options.assert_all_used()?;

    let mut out = String::new();
    for piece in pieces(&markup::marked(state, value)?) {
        let text = match piece {
            OutputPiece::Value(text) => text,
            OutputPiece::Literal(markup) => {
                out += markup;
                continue;
            }
        };
        let (mut copied, mut end) = (0, 0);
        for word in text.split_inclusive(char::is_whitespace) {
            end += word.len();
            let from_address = word.trim_start_matches(['(', '<']);
            let start = end - from_address.len();
            let address = without_punctuation(from_address.trim_end());
            let Some(url) = url_of(address) else { continue };
            let mut shown: String = address.chars().take(most_shown).collect();
            shown.extend((shown.len() < address.len()).then_some("..."));
            let attributes = if url.starts_with("mailto:") { "" } else { &attributes };
            // Markdown drops the spaces at the ends of a value, and these have to stay.
            let before = &text[copied..start];
            out += &format!("{}<a href=\"{}\"{attributes}>{}</a>", spaced(before), mark(&url), mark(&shown));
            copied = start + address.len();
        }
        out += &spaced(&text[copied..]);
    }
    Ok(markup::from_marked(state, out))
}

/// The text as a value, with a space at either end outside it.
fn spaced(text: &str) -> String {
    let (start, rest) = text.split_at(usize::from(text.starts_with(' ')));
    let (middle, end) = rest.split_at(rest.len() - usize::from(rest.ends_with(' ')));
    [start, &mark(middle), end].concat()
}

/// A closing bracket stays if the address opens it.
fn without_punctuation(word: &str) -> &str {
    let bare = word.trim_end_matches([')', '>', '.', ',']);
    let is_open = bare.matches('(').count() > bare.matches(')').count() && word[bare.len()..].starts_with(')');
    &word[..bare.len() + usize::from(is_open)]
}

fn url_of(address: &str) -> Option<String> {
    let is_host = |host: &str| {
        let is_label = |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-');
        host.contains('.') && host.split('.').all(is_label)
    };
    let host_of = |rest: &str| rest.split(['/', '?', '#', ':']).next().unwrap_or_default().to_lowercase();
    if let Some(rest) = address.strip_prefix("https://").or(address.strip_prefix("http://")) {
        return is_host(&host_of(rest)).then(|| address.into());
    }
    let mailbox = address.strip_prefix("mailto:").unwrap_or(address);
    if let Some((name, host)) = mailbox.split_once('@') {
        return (!name.is_empty() && !name.contains(':') && is_host(host)).then(|| format!("mailto:{mailbox}"));
    }
    let host = host_of(address);
    let is_known = host.starts_with("www.") || DOMAINS.iter().any(|domain| host.ends_with(domain));
    (is_known && is_host(&host)).then(|| format!("https://{address}"))
}
