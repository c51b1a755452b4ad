//! What a document says of itself, and that as XMP (ISO 16684-1).

use std::fmt::Write;

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use super::Standard;
use crate::dom::Dom;
use crate::markup::Escaped;

pub const PRODUCER: &str = "Reglet";

#[derive(Default)]
pub struct Metadata {
    pub title: Option<String>,
    pub author: Option<String>,
    pub subject: Option<String>,
    pub keywords: Option<String>,
    pub creator: Option<String>,
    pub lang: Option<String>,
    pub created: Option<Date>,
    pub modified: Option<Date>,
    /// That of the file, once it is complete.
    pub id: Vec<u8>,
}

/// As BCP 47 writes it, which is also made of a locale's name such as `en_US.UTF-8`. None if it cannot be one.
pub fn language_tag(stated: &str) -> Option<String> {
    let parts: Vec<_> = stated.split(['.', '@']).next()?.trim().split(['-', '_', ' ']).collect();
    let is_subtag =
        |part: &&str| (1..=8).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_alphanumeric());
    (parts.iter().all(is_subtag) && parts[0].bytes().all(|byte| byte.is_ascii_alphabetic())).then(|| parts.join("-"))
}

/// A time as the document states it, and its offset from UTC.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Date(DateTime, Offset);

impl Date {
    /// ISO 8601, from a year alone to a time with its zone.
    pub fn parse(text: &str) -> Option<Date> {
        let whole = ["", "-01", "-01-01"].map(|rest| format!("{}{rest}", text.trim()));
        let pieces =
            whole.iter().find_map(|text| Pieces::parse(text).ok()).filter(|pieces| pieces.date().year() > 0)?;
        let time = pieces.date().to_datetime(pieces.time().unwrap_or_default());
        Some(Date(time, pieces.to_numeric_offset().unwrap_or(Offset::UTC)))
    }

    fn from_unix(seconds: i64) -> Option<Date> {
        Some(Date(Offset::UTC.to_datetime(Timestamp::from_second(seconds).ok()?), Offset::UTC))
    }

    fn zone(self, separator: char) -> String {
        let minutes = self.1.seconds().abs() / 60;
        format!("{}{:02}{separator}{:02}", if self.1.is_negative() { '-' } else { '+' }, minutes / 60, minutes % 60)
    }

    pub fn for_pdf(self) -> String {
        format!("D:{}{}'", self.0.strftime("%Y%m%d%H%M%S"), self.zone('\''))
    }

    fn for_xmp(self) -> String {
        format!("{}{}", self.0.strftime("%Y-%m-%dT%H:%M:%S"), self.zone(':'))
    }
}

/// The properties of a schema that PDF/A does not know, which it wants described.
pub struct XmpSchema<'a> {
    pub name: &'a str,
    pub prefix: &'a str,
    pub namespace: &'a str,
    /// `internal` if a program derives its values, else `external`.
    pub category: &'a str,
    pub properties: Vec<XmpProperty<'a>>,
}

pub struct XmpProperty<'a> {
    pub name: &'a str,
    pub value_type: &'a str,
    pub value: String,
}

impl Metadata {
    /// No clock is read: a date is the document's, or `SOURCE_DATE_EPOCH`, or absent. PDF/X needs a title and a
    /// date, so there the file's name and the start of 1970 stand in.
    pub fn of(dom: &Dom, standards: &[Standard]) -> Metadata {
        let is_for_press = standards.contains(&Standard::X4);
        let file_name = || dom.file().name.rsplit(['/', '\\']).next().map(str::to_owned);
        let meta = |name| dom.meta(name).map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned);
        let date = |name| Date::parse(dom.meta(name)?);
        let epoch = || Date::from_unix(std::env::var("SOURCE_DATE_EPOCH").ok()?.trim().parse().ok()?);
        let created = date("dcterms.created").or_else(|| date("date")).or_else(epoch).or(if is_for_press {
            Date::from_unix(0)
        } else {
            None
        });
        Metadata {
            title: if is_for_press { dom.title().or_else(file_name) } else { dom.title() },
            author: meta("author"),
            subject: meta("description"),
            keywords: meta("keywords"),
            creator: meta("generator"),
            lang: dom.lang(dom.root()).and_then(language_tag),
            created,
            modified: date("dcterms.modified").or(created),
            id: Vec::new(),
        }
    }

    pub fn xmp(&self, standards: &[Standard], schemas: &[XmpSchema]) -> String {
        let part = standards.iter().find_map(|standard| standard.archival_part());
        let level = if standards.iter().any(|standard| standard.is_level_a()) { "A" } else { "B" };
        let for_press = |value: String| standards.contains(&Standard::X4).then_some(value);
        let id = format!("xmp.did:{}", self.id.iter().map(|byte| format!("{byte:02x}")).collect::<String>());
        let alternative =
            |text: &String| format!(r#"<rdf:Alt><rdf:li xml:lang="x-default">{}</rdf:li></rdf:Alt>"#, Escaped(text));
        let sequence = |text: &String| format!("<rdf:Seq><rdf:li>{}</rdf:li></rdf:Seq>", Escaped(text));
        let properties = [
            ("dc:title", self.title.as_ref().map(alternative)),
            ("dc:creator", self.author.as_ref().map(sequence)),
            ("dc:description", self.subject.as_ref().map(alternative)),
            ("pdf:Keywords", self.keywords.as_deref().map(|text| Escaped(text).to_string())),
            ("pdf:Producer", Some(PRODUCER.to_owned())),
            ("xmp:CreatorTool", self.creator.as_deref().map(|text| Escaped(text).to_string())),
            ("xmp:CreateDate", self.created.map(Date::for_xmp)),
            ("xmp:ModifyDate", self.modified.map(Date::for_xmp)),
            ("xmp:MetadataDate", self.modified.map(Date::for_xmp).and_then(for_press)),
            ("xmpMM:DocumentID", for_press(id)),
            ("xmpMM:VersionID", for_press("1".into())),
            ("xmpMM:RenditionClass", for_press("default".into())),
            ("pdfaid:part", part.map(|part| part.to_string())),
            ("pdfaid:conformance", part.map(|_| level.to_owned())),
        ];
        let mut body: String =
            properties.into_iter().filter_map(|(name, value)| Some(element(name, &value?) + "\n")).collect();
        let mut namespaces = String::new();
        let further =
            schemas.iter().map(|schema| (schema.prefix, schema.namespace)).filter(|own| !NAMESPACES.contains(own));
        for (prefix, namespace) in NAMESPACES.into_iter().chain(further) {
            let _ = write!(namespaces, "\n xmlns:{prefix}=\"{namespace}\"");
        }
        for schema in schemas {
            for XmpProperty { name, value, .. } in &schema.properties {
                body += &element(&format!("{}:{name}", schema.prefix), &Escaped(value).to_string());
            }
        }
        if part.is_some() && !schemas.is_empty() {
            let described: String = schemas.iter().map(XmpSchema::description).collect();
            body += &element("pdfaExtension:schemas", &element("rdf:Bag", &described));
        }
        format!(
            "<?xpacket begin=\"\u{feff}\" id=\"W5M0MpCehiHzreSzNTczkc9d\"?>\n<x:xmpmeta xmlns:x=\"adobe:ns:meta/\">\n\
             <rdf:RDF xmlns:rdf=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\">\n\
             <rdf:Description rdf:about=\"\"{namespaces}>\n{body}\n</rdf:Description>\n</rdf:RDF>\n</x:xmpmeta>\n<?xpacket end=\"r\"?>"
        )
    }
}

const NAMESPACES: [(&str, &str); 8] = [
    ("dc", "http://purl.org/dc/elements/1.1/"),
    ("pdf", "http://ns.adobe.com/pdf/1.3/"),
    ("xmp", "http://ns.adobe.com/xap/1.0/"),
    ("xmpMM", "http://ns.adobe.com/xap/1.0/mm/"),
    ("pdfaid", "http://www.aiim.org/pdfa/ns/id/"),
    ("pdfaExtension", "http://www.aiim.org/pdfa/ns/extension/"),
    ("pdfaSchema", "http://www.aiim.org/pdfa/ns/schema#"),
    ("pdfaProperty", "http://www.aiim.org/pdfa/ns/property#"),
];

fn element(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

impl XmpSchema<'_> {
    fn description(&self) -> String {
        let resource = |prefix: &str, fields: [(&str, &str); 4]| {
            let fields = fields.map(|(name, value)| element(&format!("{prefix}:{name}"), value)).concat();
            format!(r#"<rdf:li rdf:parseType="Resource">{fields}</rdf:li>"#)
        };
        let properties = self.properties.iter().map(|&XmpProperty { name, value_type, .. }| {
            resource(
                "pdfaProperty",
                [("name", name), ("valueType", value_type), ("category", self.category), ("description", name)],
            )
        });
        let properties = element("rdf:Seq", &properties.collect::<String>());
        let XmpSchema { name, prefix, namespace, .. } = *self;
        resource(
            "pdfaSchema",
            [("schema", name), ("namespaceURI", namespace), ("prefix", prefix), ("property", &properties)],
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_language_tag_is_mended_where_its_meaning_is_plain() {
        let tags = ["en_US.UTF-8", "de DE", " zh-Hant-TW ", "de_DE@euro", "de, en", "日本語", "1-a", "en-"]
            .map(|own| language_tag(own).unwrap_or_default());
        assert_eq!(tags, ["en-US", "de-DE", "zh-Hant-TW", "de-DE", "", "", "", ""]);
    }

    #[test]
    fn dates_keep_their_zone_and_fill_in_what_is_left_out() {
        assert_eq!(Date::parse("2024-02-29T13:05:09.5-03:30").unwrap().for_pdf(), "D:20240229130509-03'30'");
        assert_eq!(Date::parse("2024-02").unwrap().for_xmp(), "2024-02-01T00:00:00+00:00");
        assert_eq!(Date::parse("2026-02-28T10:00+0100").unwrap().for_xmp(), "2026-02-28T10:00:00+01:00");
        assert_eq!([Date::parse("last week"), Date::parse("2026-02-31")], [None; 2]);
        assert_eq!(Date::from_unix(1_709_211_909), Date::parse("2024-02-29T13:05:09Z"));
    }
}
