//! The reader of Lisp data. It evaluates nothing.

use rustc_hash::FxHashMap;

use super::lisp::{Datum, LispValue};

/// An offset in the text, and what is wrong there.
pub type SyntaxError = (usize, String);

type Read<T> = Result<T, SyntaxError>;

/// Reads the one object that `text` holds.
pub fn read(text: &str, nesting: usize) -> Read<LispValue> {
    let mut reader = LispReader { text, at: 0, depth: 0, nesting, labels: FxHashMap::default(), deepest: 0 };
    let value = reader.value()?;
    reader.skip_blank();
    if reader.at < text.len() {
        return Err((reader.at, "there is more after the buffer; a file holds one string or one list".into()));
    }
    Ok(value)
}

struct LispReader<'a> {
    text: &'a str,
    at: usize,
    depth: usize,
    nesting: usize,
    /// What `#N=` has named, with how deep that is.
    labels: FxHashMap<&'a str, (LispValue, usize)>,
    deepest: usize,
}

fn ends_atom(c: char) -> bool {
    c <= ' ' || matches!(c, '\u{a0}' | '(' | ')' | '[' | ']' | '"' | ';' | '\'' | '`' | ',' | '#')
}

impl<'a> LispReader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    /// At most `most` characters.
    fn take(&mut self, most: usize, accept: impl Fn(char) -> bool) -> &'a str {
        let (rest, start) = (self.rest(), self.at);
        self.at += rest.chars().take(most).take_while(|&c| accept(c)).map(char::len_utf8).sum::<usize>();
        &self.text[start..self.at]
    }

    fn skip_blank(&mut self) {
        self.take(usize::MAX, |c| c <= ' ' || c == '\u{a0}');
        while self.eat(";") {
            self.take(usize::MAX, |c| c != '\n');
            self.take(usize::MAX, |c| c <= ' ' || c == '\u{a0}');
        }
    }

    fn reach(&mut self, depth: usize) -> Read<()> {
        self.deepest = self.deepest.max(depth);
        let limit = self.nesting;
        if depth > limit {
            Err((self.at, format!("the nesting limit of {limit} is exceeded; raise it with --limit nesting=N")))
        } else {
            Ok(())
        }
    }

    fn value(&mut self) -> Read<LispValue> {
        self.skip_blank();
        self.depth += 1;
        self.reach(self.depth)?;
        let start = self.at;
        let value =
            if self.eat("#") { self.sharp(start) } else { self.datum(start).map(|datum| LispValue::new(datum, start)) };
        self.depth -= 1;
        value
    }

    fn datum(&mut self, start: usize) -> Read<Datum> {
        Ok(match self.next().ok_or((start, "the file ends where a value should stand".into()))? {
            '(' => self.list(start)?,
            '[' => Datum::Vector(self.items(start, "]")?),
            '"' => Datum::String(self.string(start)?, Vec::new()),
            '\'' | '`' | ',' => self.quoted(start)?,
            '?' => Datum::Integer(self.character(start)?.into()),
            c @ (')' | ']') => return Err((start, format!("this {c} closes nothing"))),
            _ => {
                self.at = start;
                self.atom()
            }
        })
    }

    fn quoted(&mut self, start: usize) -> Read<Datum> {
        Ok(Datum::List(vec![LispValue::new(Datum::Symbol("quote".into()), start), self.value()?], None))
    }

    fn atom(&mut self) -> Datum {
        let mut name = String::new();
        let mut escaped = false;
        while let Some(c) = self.rest().chars().next().filter(|&c| !ends_atom(c)) {
            self.next();
            escaped |= c == '\\';
            name.extend(if c == '\\' { self.next() } else { Some(c) });
        }
        let is_numeric = !escaped && name.bytes().all(|b| b.is_ascii_digit() || b"+-.eE".contains(&b));
        let whole = name.strip_suffix('.').unwrap_or(&name).parse().map(Datum::Integer).ok();
        match whole.or_else(|| name.parse().map(Datum::Float).ok()) {
            Some(number) if is_numeric => number,
            _ if name == "nil" => Datum::List(Vec::new(), None),
            _ => Datum::Symbol(name),
        }
    }

    /// Whether `close` comes next. It is passed.
    fn closes(&mut self, start: usize, close: &str) -> Read<bool> {
        self.skip_blank();
        if self.rest().is_empty() {
            Err((start, format!("what starts here has no closing {close}")))
        } else {
            Ok(self.eat(close))
        }
    }

    fn items(&mut self, start: usize, close: &str) -> Read<Vec<LispValue>> {
        let mut items = Vec::new();
        while !self.closes(start, close)? {
            items.push(self.value()?);
        }
        Ok(items)
    }

    fn list(&mut self, start: usize) -> Read<Datum> {
        let mut items = Vec::new();
        while !self.closes(start, ")")? {
            if !self.rest().strip_prefix('.').is_some_and(|after| after.starts_with(ends_atom)) {
                items.push(self.value()?);
                continue;
            }
            let dot = self.at;
            self.next();
            let tail = self.value()?;
            if items.is_empty() || !self.closes(start, ")")? {
                return Err((dot, "a dot goes between a list's items and its one tail".into()));
            }
            return Ok(match &*tail.datum {
                // Sharing could double a list with every few bytes.
                Datum::List(more, _) if more.len() > 4096 => return Err((dot, "this tail is too long".into())),
                Datum::List(more, tail) => Datum::List([items, more.clone()].concat(), tail.clone()),
                _ => Datum::List(items, Some(tail)),
            });
        }
        Ok(Datum::List(items, None))
    }

    fn sharp(&mut self, start: usize) -> Read<LispValue> {
        let label = self.take(usize::MAX, |c| c.is_ascii_digit());
        let datum = match (self.next(), label.is_empty()) {
            (Some('='), false) => {
                let outer = std::mem::replace(&mut self.deepest, self.depth);
                // What refers to itself finds this.
                self.labels.insert(label, (LispValue::new(Datum::Opaque, start), 0));
                let value = self.value()?;
                self.labels.insert(label, (value.clone(), self.deepest - self.depth));
                self.deepest = self.deepest.max(outer);
                return Ok(value);
            }
            (Some('#'), false) => {
                let (value, depth) =
                    self.labels.get(label).cloned().ok_or((start, format!("no #{label}= comes before this")))?;
                return self.reach(self.depth + depth).map(|()| value);
            }
            (Some('('), true) => self.propertized(start)?,
            (Some('\''), true) => self.quoted(start)?,
            (Some(':' | '_' | '#'), true) => self.atom(),
            (Some('['), true) => self.items(start, "]").map(|_| Datum::Opaque)?,
            (Some('s' | '^'), true) => self.value().map(|_| Datum::Opaque)?,
            (Some('&'), true) => self.value().and_then(|_| self.value()).map(|_| Datum::Opaque)?,
            (Some('<'), true) => {
                self.take(usize::MAX, |c| c != '>');
                self.closes(start, ">").map(|_| Datum::Opaque)?
            }
            (Some(letter @ ('x' | 'o' | 'b')), true) => {
                let radix = match letter {
                    'x' => 16,
                    'o' => 8,
                    _ => 2,
                };
                let digits = self.take(usize::MAX, |c| !ends_atom(c));
                Datum::Integer(
                    i64::from_str_radix(digits, radix)
                        .map_err(|_| (start, format!("this is no number in base {radix}")))?,
                )
            }
            _ => return Err((start, "this # starts nothing that Emacs prints".into())),
        };
        Ok(LispValue::new(datum, start))
    }

    fn propertized(&mut self, start: usize) -> Read<Datum> {
        let items = self.items(start, ")")?;
        let text = items.first().and_then(LispValue::string).ok_or((start, "a string has to follow #(".into()))?;
        let (triples, rest) = items[1..].as_chunks();
        if let Some(first) = rest.first() {
            return Err((first.offset, "an interval needs a start, an end and a property list".into()));
        }
        let length = text.chars().count();
        let position = |value: &LispValue| {
            let position =
                value.integer().and_then(|position| usize::try_from(position).ok()).filter(|&at| at <= length);
            position.ok_or_else(|| (value.offset, format!("{value} is no position in a string of {length} characters")))
        };
        let intervals = triples.iter().map(|[from, to, properties]| {
            let (from, to) = (position(from)?, position(to)?);
            match properties.list() {
                Some(list) if list.len().is_multiple_of(2) => Ok((from.min(to), from.max(to), properties.clone())),
                _ => Err((properties.offset, format!("{properties} is no list of properties and their values"))),
            }
        });
        Ok(Datum::String(text.to_owned(), intervals.collect::<Read<_>>()?))
    }

    fn string(&mut self, start: usize) -> Read<String> {
        let mut text = String::new();
        loop {
            match self.next().ok_or((start, "this string has no closing quote".into()))? {
                '"' => return Ok(text),
                '\\' if self.eat("\n") || self.eat("\r\n") || self.eat(" ") => {}
                '\\' => text.push(char::from_u32(self.escape()?).unwrap_or(char::REPLACEMENT_CHARACTER)),
                // Emacs reads a file with these line ends as if it had none.
                '\r' if self.rest().starts_with('\n') => {}
                c => text.push(c),
            }
        }
    }

    fn character(&mut self, start: usize) -> Read<u32> {
        match self.next().ok_or((start, "the file ends within a character".into()))? {
            '\\' => self.escape(),
            c => Ok(c.into()),
        }
    }

    /// What follows a backslash.
    fn escape(&mut self) -> Read<u32> {
        let start = self.at - 1;
        let mut control = false;
        while let Some(prefix) = ["^", "C-", "M-", "S-", "H-", "A-"].into_iter().find(|prefix| self.eat(prefix)) {
            control |= matches!(prefix, "^" | "C-");
            if !self.eat("\\") {
                let code = self.next().map_or(0, u32::from);
                return Ok(if !control {
                    code
                } else if code == u32::from('?') {
                    0x7f
                } else {
                    code & 0x1f
                });
            }
        }
        let is_named = self.eat("N{U+");
        let digits = |reader: &mut Self, most, radix| {
            let number = u32::from_str_radix(reader.take(most, |c| c.is_digit(radix)), radix);
            number.map_err(|_| (start, "this escape has no number of a character".to_owned()))
        };
        if is_named {
            return digits(self, 8, 16).inspect(|_| _ = self.eat("}"));
        } else if self.rest().starts_with(|c: char| c.is_digit(8)) {
            return digits(self, 3, 8);
        }
        Ok(match self.next().ok_or((start, "the file ends after a backslash".into()))? {
            'x' => digits(self, usize::MAX, 16)?,
            'u' => digits(self, 4, 16)?,
            'U' => digits(self, 8, 16)?,
            'N' => return Err((start, "characters cannot be named; write \\N{U+XXXX} or the character itself".into())),
            'a' => 7,
            'b' => 8,
            't' => 9,
            'n' => 10,
            'v' => 11,
            'f' => 12,
            'r' => 13,
            'e' => 27,
            's' => 32,
            'd' => 127,
            c => c.into(),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn again(text: &str) -> String {
        read(text, 20).map_or_else(|(offset, cause)| format!("{offset}: {cause}"), |value| value.to_string())
    }

    #[test]
    fn numbers_symbols_and_conses() {
        assert_eq!(
            again("(1. 1.5 -.5e1 ?a #x1f \\1 1+ nil ; note\n (a . (b . 2)))"),
            "(1 1.5 -5.0 97 31 1 1+ nil (a b . 2))"
        );
        assert_eq!(again("(big . nil)"), "(big)");
    }

    #[test]
    fn strings_have_escapes() {
        assert_eq!(read(r#""\t\101\x3042\ a\u00e9\^A\"""#, 9).unwrap().string(), Some("\tAあaé\u{1}\""));
    }

    #[test]
    fn a_label_names_one_object() {
        let value = read("(#1=(a) #1# (a))", 9).unwrap();
        let items = value.list().unwrap();
        assert!(items[0].is(&items[1]) && !items[0].is(&items[2]));
    }

    #[test]
    fn errors_point_at_their_cause() {
        assert_eq!(again("(a (b"), "3: what starts here has no closing )");
        assert_eq!(again(r#"#("ab" 0 3 nil)"#), "9: 3 is no position in a string of 2 characters");
        assert!(again(&"(".repeat(99)).contains("nesting limit"));
    }
}
