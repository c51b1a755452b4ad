//! Coloured code blocks in Markdown. Tokens get the classes that pandoc gives them, so its style sheets apply.

use pulldown_cmark::{CodeBlockKind, Event, Tag};

use super::markdown::{Events, Warn};

/// Names that ask for no colours.
const PLAIN: [&str; 7] = ["", "text", "txt", "plain", "plaintext", "console", "none"];

/// Replaces the text of each fenced block that names its language.
pub fn colour(events: &mut Events, warn: Warn) {
    for index in 0..events.len() {
        let [(Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))), offset), rest @ ..] = &mut events[index..]
        else {
            continue;
        };
        let language =
            info.trim_start_matches(['{', '.']).split([' ', ',', '}']).next().unwrap_or_default().to_lowercase();
        let parts: Vec<_> = rest
            .iter()
            .map_while(|(event, _)| if let Event::Text(text) = event { Some(&**text) } else { None })
            .collect();
        let count = parts.len();
        if count == 0 || PLAIN.contains(&&*language) {
            continue;
        }
        match markup(&parts.concat(), &language) {
            Ok(markup) => {
                rest[..count].iter_mut().for_each(|(event, _)| *event = Event::Text("".into()));
                rest[0].0 = Event::InlineHtml(markup.into());
            }
            Err(cause) => warn("highlight", *offset, format!("the code is not coloured: {cause}")),
        }
    }
}

#[cfg(feature = "highlight")]
fn markup(code: &str, language: &str) -> Result<String, String> {
    use std::sync::LazyLock;

    use syntect::easy::ScopeRegionIterator;
    use syntect::parsing::{ParseState, Scope, ScopeStack, SyntaxSet};

    use crate::markup::Escaped;

    /// The first that fits a scope counts.
    const CLASSES: [(&str, &str); 16] = [
        ("comment", "co"),
        ("string", "st"),
        ("constant.numeric", "dv"),
        ("constant.character", "sc"),
        ("constant", "cn"),
        ("keyword.operator", "op"),
        ("keyword", "kw"),
        ("storage", "kw"),
        ("entity.name.tag", "kw"),
        ("entity.name.function", "fu"),
        ("entity.other.attribute-name", "at"),
        ("entity.name", "dt"),
        ("support.type", "dt"),
        ("support", "bu"),
        ("markup.inserted", "va"),
        ("markup.deleted", "er"),
    ];
    /// A longer line is minified or data, and grammars may take quadratic time on it.
    const LONGEST_LINE: usize = 2000;
    static SYNTAXES: LazyLock<SyntaxSet> = LazyLock::new(SyntaxSet::load_defaults_newlines);

    let token = match language {
        "shell" | "zsh" => "bash",
        "csharp" => "cs",
        "golang" => "go",
        "jsx" | "ts" | "typescript" => "js",
        "jsonc" => "json",
        other => other,
    };
    let syntax =
        SYNTAXES.find_syntax_by_token(token).ok_or_else(|| format!("the language \"{language}\" is not known"))?;
    let classes: Vec<_> = CLASSES.iter().filter_map(|&(name, class)| Some((Scope::new(name).ok()?, class))).collect();
    let class_of = |scope: &Scope| classes.iter().find(|(known, _)| known.is_prefix_of(*scope)).map(|found| found.1);
    let mut parser = ParseState::new(syntax);
    let mut scopes = ScopeStack::new();
    let mut tokens: Vec<(Option<&str>, String)> = Vec::new();
    for line in code.split_inclusive('\n') {
        if line.len() > LONGEST_LINE {
            return Err(format!("it has a line of more than {LONGEST_LINE} bytes"));
        }
        let changes = parser.parse_line(line, &SYNTAXES).map_err(|error| error.to_string())?;
        for (text, change) in ScopeRegionIterator::new(&changes, line) {
            scopes.apply(change).map_err(|error| error.to_string())?;
            let class = scopes.as_slice().iter().rev().find_map(class_of);
            match tokens.last_mut() {
                _ if text.is_empty() => {}
                Some(last) if last.0 == class => last.1 += text,
                _ => tokens.push((class, text.into())),
            }
        }
    }
    let span = |(class, text): &(Option<&str>, String)| match class {
        Some(class) => format!("<span class={class}>{}</span>", Escaped(text)),
        None => Escaped(text).to_string(),
    };
    Ok(tokens.iter().map(span).collect())
}

#[cfg(not(feature = "highlight"))]
fn markup(_code: &str, _language: &str) -> Result<String, String> {
    Err("this build lacks the feature `highlight`".into())
}
