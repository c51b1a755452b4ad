//! The states of HTML's tokenizer (HTML §13.2.5), as far as they decide what a value would become.

/// Where the next character stands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MarkupPlace {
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
enum TokenizerState {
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
    state: TokenizerState,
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

    pub fn place(&self) -> MarkupPlace {
        match self.state {
            TokenizerState::Data | TokenizerState::Cdata if self.in_foreign_style => MarkupPlace::Style,
            TokenizerState::Data => MarkupPlace::Text,
            TokenizerState::TagOpen => MarkupPlace::TagOpen,
            TokenizerState::Cdata => MarkupPlace::Cdata,
            TokenizerState::AttributeValue(quoting) => {
                MarkupPlace::Attribute { quoting, is_style: self.attribute == b"style" }
            }
            TokenizerState::Declaration | TokenizerState::Comment | TokenizerState::BogusComment => {
                MarkupPlace::Comment
            }
            TokenizerState::Raw(_) => match &self.tag[..] {
                b"style" => MarkupPlace::Style,
                b"xmp" | b"plaintext" => MarkupPlace::Verbatim,
                _ => MarkupPlace::Text,
            },
            _ => MarkupPlace::Name,
        }
    }

    pub fn read(&mut self, text: &str) {
        let mut rest = text.as_bytes();
        while let [byte, after @ ..] = &rest[self.idle_bytes(rest)..] {
            self.state = self.after(byte.to_ascii_lowercase());
            self.previous = *byte;
            rest = after;
        }
    }

    /// How many of the next bytes change nothing.
    fn idle_bytes(&self, bytes: &[u8]) -> usize {
        let is_near_end_tag = || self.seen.iter().rev().take("</style".len()).any(|&byte| byte == b'<');
        let waits_for_tag = match self.state {
            TokenizerState::Raw(_) => self.tag == b"style" && !is_near_end_tag(),
            state => state == TokenizerState::Data,
        };
        if waits_for_tag { memchr::memchr(b'<', bytes).unwrap_or(bytes.len()) } else { 0 }
    }

    fn is_foreign(&self) -> bool {
        self.is_xml || self.islands.last() == Some(&true)
    }

    fn after(&mut self, byte: u8) -> TokenizerState {
        let is_space = byte.is_ascii_whitespace();
        match (self.state, byte) {
            (TokenizerState::Data | TokenizerState::TagOpen, b'<') => TokenizerState::TagOpen,
            (TokenizerState::TagOpen, b'!') => self.begin(TokenizerState::Declaration),
            (TokenizerState::TagOpen, b'/') => TokenizerState::EndTagOpen,
            (TokenizerState::TagOpen, b'?') => TokenizerState::BogusComment,
            (TokenizerState::TagOpen | TokenizerState::EndTagOpen, b'a'..=b'z') => {
                self.is_end_tag = self.state == TokenizerState::EndTagOpen;
                self.tag.splice(.., [byte]);
                TokenizerState::TagName
            }
            (TokenizerState::Data | TokenizerState::TagOpen, _)
            | (TokenizerState::EndTagOpen | TokenizerState::BogusComment, b'>') => TokenizerState::Data,
            (TokenizerState::EndTagOpen | TokenizerState::BogusComment, _) => TokenizerState::BogusComment,
            (TokenizerState::Declaration | TokenizerState::Comment | TokenizerState::Cdata, _) => {
                self.in_declaration(byte)
            }
            (TokenizerState::Raw(script), _) => self.in_raw_text(script, byte),

            (TokenizerState::AttributeValue(Quoting::Quoted(quote)), _) if byte == quote => {
                TokenizerState::BeforeAttribute
            }
            (TokenizerState::AttributeValue(Quoting::Quoted(_)), _) => self.state,
            (_, b'>') => self.end_tag(),
            (TokenizerState::AttributeValue(Quoting::Undecided), b'"' | b'\'') => {
                TokenizerState::AttributeValue(Quoting::Quoted(byte))
            }
            (TokenizerState::AttributeValue(Quoting::Undecided), _) if is_space => self.state,
            (TokenizerState::AttributeValue(_), _) if !is_space => TokenizerState::AttributeValue(Quoting::Unquoted),
            (TokenizerState::AttributeName | TokenizerState::AfterAttributeName, b'=') => {
                TokenizerState::AttributeValue(Quoting::Undecided)
            }
            (TokenizerState::AttributeName | TokenizerState::AfterAttributeName, _) if is_space => {
                TokenizerState::AfterAttributeName
            }
            _ if is_space || byte == b'/' => TokenizerState::BeforeAttribute,
            (TokenizerState::TagName, _) => {
                self.tag.push(byte);
                TokenizerState::TagName
            }
            (state, _) => {
                if state != TokenizerState::AttributeName {
                    self.attribute.clear();
                }
                self.attribute.push(byte);
                TokenizerState::AttributeName
            }
        }
    }

    fn begin(&mut self, state: TokenizerState) -> TokenizerState {
        self.seen.clear();
        state
    }

    /// The state after a tag's `>`, which the tree builder chooses (§13.2.6.2 and §13.2.6.5).
    fn end_tag(&mut self) -> TokenizerState {
        let is_empty = self.previous == b'/' && self.state == TokenizerState::BeforeAttribute;
        let is_island = matches!(&self.tag[..], b"svg" | b"math" | b"foreignobject");
        self.in_foreign_style = self.is_foreign() && self.tag == b"style" && !self.is_end_tag && !is_empty;
        if self.is_end_tag {
            if is_island {
                self.islands.pop();
            }
            return TokenizerState::Data;
        }
        match &self.tag[..] {
            tag if is_island && !is_empty => self.islands.push(tag != b"foreignobject"),
            _ if self.is_foreign() => {}
            b"title" | b"textarea" | b"style" | b"script" | b"xmp" | b"iframe" | b"noembed" | b"noframes"
            | b"plaintext" => return self.begin(TokenizerState::Raw(Script::Plain)),
            _ => {}
        }
        TokenizerState::Data
    }

    fn in_declaration(&mut self, byte: u8) -> TokenizerState {
        self.seen.push(byte);
        match (self.state, &self.seen[..]) {
            (TokenizerState::Declaration, b"--") => TokenizerState::Comment,
            (TokenizerState::Declaration, b"[cdata[") if self.is_foreign() => TokenizerState::Cdata,
            (TokenizerState::Declaration, [.., b'>']) => TokenizerState::Data,
            // The hyphens that open a comment may also close it, as in `<!-->`.
            (TokenizerState::Comment, [.., b'-', b'-', b'>'] | [_, _, .., b'-', b'-', b'!', b'>']) => {
                TokenizerState::Data
            }
            (TokenizerState::Cdata, [.., b']', b']', b'>']) => TokenizerState::Data,
            (state, _) => state,
        }
    }

    fn in_raw_text(&mut self, script: Script, byte: u8) -> TokenizerState {
        let ends_name = byte.is_ascii_whitespace() || byte == b'/' || byte == b'>';
        let before_name = if ends_name { self.seen.strip_suffix(&self.tag[..]) } else { None };
        let (opens, closes) = before_name.map_or((false, false), |rest| (rest.ends_with(b"<"), rest.ends_with(b"</")));
        self.seen.push(byte);
        TokenizerState::Raw(match script {
            Script::DoubleEscaped if closes => Script::Escaped,
            _ if closes && self.tag != b"plaintext" => {
                self.is_end_tag = true;
                return if byte == b'>' { TokenizerState::Data } else { TokenizerState::BeforeAttribute };
            }
            Script::Plain if self.tag == b"script" && self.seen.ends_with(b"<!--") => Script::Escaped,
            Script::Escaped if opens => Script::DoubleEscaped,
            _ if self.seen.ends_with(b"-->") => Script::Plain,
            _ => script,
        })
    }
}
