//! The states of HTML's tokenizer (HTML §13.2.5), as far as they decide what a value would become.

/// Where the next character stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Text,
    /// Right after `<`.
    TagOpen,
    /// In the name of a tag or of an attribute.
    Name,
    Attribute {
        quoting: Quoting,
        is_style: bool,
    },
    Style,
    /// In an element that shows its text and knows no references, such as `<xmp>`.
    Verbatim,
    Cdata,
    Comment,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quoting {
    /// Right after `=`.
    Undecided,
    Unquoted,
    Quoted(u8),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum State {
    #[default]
    Data,
    TagOpen,
    EndTagOpen,
    TagName,
    BeforeAttribute,
    AttributeName,
    AfterAttributeName,
    AttributeValue(Quoting),
    /// After `<!`.
    Declaration,
    Comment,
    BogusComment,
    Cdata,
    /// In an element that only its end tag ends.
    Raw(Script),
}

/// `<!--` and then `<script` in a script keep the next `</script>` from ending it.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Script {
    Plain,
    Escaped,
    DoubleEscaped,
}

#[derive(Default)]
pub struct Tokenizer {
    state: State,
    is_xml: bool,
    /// Names are in lower case.
    tag: Vec<u8>,
    attribute: Vec<u8>,
    is_end_tag: bool,
    previous: u8,
    /// The text of a comment or of a raw element so far.
    seen: Vec<u8>,
    /// For each open `<svg>`, `<math>` and `<foreignObject>`, whether its content is foreign.
    islands: Vec<bool>,
    /// Whether this is the text of a `<style>` that is parsed as other elements are.
    in_foreign_style: bool,
}

impl Tokenizer {
    pub fn new(is_xml: bool) -> Tokenizer {
        Tokenizer { is_xml, ..Tokenizer::default() }
    }

    pub fn place(&self) -> Place {
        match self.state {
            State::Data | State::Cdata if self.in_foreign_style => Place::Style,
            State::Data => Place::Text,
            State::TagOpen => Place::TagOpen,
            State::Cdata => Place::Cdata,
            State::AttributeValue(quoting) => Place::Attribute { quoting, is_style: self.attribute == b"style" },
            State::Declaration | State::Comment | State::BogusComment => Place::Comment,
            State::Raw(_) => match &self.tag[..] {
                b"style" => Place::Style,
                b"xmp" | b"plaintext" => Place::Verbatim,
                _ => Place::Text,
            },
            _ => Place::Name,
        }
    }

    pub fn read(&mut self, text: &str) {
        let mut rest = text.as_bytes();
        while let [byte, after @ ..] = &rest[self.idle_bytes(rest)..] {
            self.state = self.after(byte.to_ascii_lowercase());
            (self.previous, rest) = (*byte, after);
        }
    }

    /// How many of the next bytes change nothing.
    fn idle_bytes(&self, bytes: &[u8]) -> usize {
        let is_near_end_tag = || self.seen.iter().rev().take("</style".len()).any(|&byte| byte == b'<');
        let waits_for_tag = match self.state {
            State::Raw(_) => self.tag == b"style" && !is_near_end_tag(),
            state => state == State::Data,
        };
        if waits_for_tag { memchr::memchr(b'<', bytes).unwrap_or(bytes.len()) } else { 0 }
    }

    fn is_foreign(&self) -> bool {
        self.is_xml || self.islands.last() == Some(&true)
    }

    fn after(&mut self, byte: u8) -> State {
        let is_space = byte.is_ascii_whitespace();
        match (self.state, byte) {
            (State::Data | State::TagOpen, b'<') => State::TagOpen,
            (State::TagOpen, b'!') => self.begin(State::Declaration),
            (State::TagOpen, b'/') => State::EndTagOpen,
            (State::TagOpen, b'?') => State::BogusComment,
            (State::TagOpen | State::EndTagOpen, b'a'..=b'z') => {
                self.is_end_tag = self.state == State::EndTagOpen;
                self.tag.splice(.., [byte]);
                State::TagName
            }
            (State::Data | State::TagOpen, _) | (State::EndTagOpen | State::BogusComment, b'>') => State::Data,
            (State::EndTagOpen | State::BogusComment, _) => State::BogusComment,
            (State::Declaration | State::Comment | State::Cdata, _) => self.in_declaration(byte),
            (State::Raw(script), _) => self.in_raw_text(script, byte),

            (State::AttributeValue(Quoting::Quoted(quote)), _) if byte == quote => State::BeforeAttribute,
            (State::AttributeValue(Quoting::Quoted(_)), _) => self.state,
            (_, b'>') => self.end_tag(),
            (State::AttributeValue(Quoting::Undecided), b'"' | b'\'') => State::AttributeValue(Quoting::Quoted(byte)),
            (State::AttributeValue(Quoting::Undecided), _) if is_space => self.state,
            (State::AttributeValue(_), _) if !is_space => State::AttributeValue(Quoting::Unquoted),
            (State::AttributeName | State::AfterAttributeName, b'=') => State::AttributeValue(Quoting::Undecided),
            (State::AttributeName | State::AfterAttributeName, _) if is_space => State::AfterAttributeName,
            _ if is_space || byte == b'/' => State::BeforeAttribute,
            (State::TagName, _) => {
                self.tag.push(byte);
                State::TagName
            }
            (state, _) => {
                if state != State::AttributeName {
                    self.attribute.clear();
                }
                self.attribute.push(byte);
                State::AttributeName
            }
        }
    }

    fn begin(&mut self, state: State) -> State {
        self.seen.clear();
        state
    }

    /// The state after a tag's `>`, which the tree builder chooses (§13.2.6.2 and §13.2.6.5).
    fn end_tag(&mut self) -> State {
        let is_empty = self.previous == b'/' && self.state == State::BeforeAttribute;
        let is_island = matches!(&self.tag[..], b"svg" | b"math" | b"foreignobject");
        self.in_foreign_style = self.is_foreign() && self.tag == b"style" && !self.is_end_tag && !is_empty;
        if self.is_end_tag {
            self.islands.pop_if(|_| is_island);
            return State::Data;
        }
        match &self.tag[..] {
            tag if is_island && !is_empty => self.islands.push(tag != b"foreignobject"),
            _ if self.is_foreign() => {}
            b"title" | b"textarea" | b"style" | b"script" | b"xmp" | b"iframe" | b"noembed" | b"noframes"
            | b"plaintext" => return self.begin(State::Raw(Script::Plain)),
            _ => {}
        }
        State::Data
    }

    fn in_declaration(&mut self, byte: u8) -> State {
        self.seen.push(byte);
        match (self.state, &self.seen[..]) {
            (State::Declaration, b"--") => State::Comment,
            (State::Declaration, b"[cdata[") if self.is_foreign() => State::Cdata,
            (State::Declaration, [.., b'>']) => State::Data,
            // The hyphens that open a comment may also close it, as in `<!-->`.
            (State::Comment, [.., b'-', b'-', b'>'] | [_, _, .., b'-', b'-', b'!', b'>']) => State::Data,
            (State::Cdata, [.., b']', b']', b'>']) => State::Data,
            (state, _) => state,
        }
    }

    fn in_raw_text(&mut self, script: Script, byte: u8) -> State {
        let ends_name = byte.is_ascii_whitespace() || byte == b'/' || byte == b'>';
        let before_name = if ends_name { self.seen.strip_suffix(&self.tag[..]) } else { None };
        let (opens, closes) = before_name.map_or((false, false), |rest| (rest.ends_with(b"<"), rest.ends_with(b"</")));
        self.seen.push(byte);
        State::Raw(match script {
            Script::DoubleEscaped if closes => Script::Escaped,
            _ if closes && self.tag != b"plaintext" => {
                self.is_end_tag = true;
                return if byte == b'>' { State::Data } else { State::BeforeAttribute };
            }
            Script::Plain if self.tag == b"script" && self.seen.ends_with(b"<!--") => Script::Escaped,
            Script::Escaped if opens => Script::DoubleEscaped,
            _ if self.seen.ends_with(b"-->") => Script::Plain,
            _ => script,
        })
    }
}
