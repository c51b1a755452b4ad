//! Factur-X, which Germany calls ZUGFeRD: what a PDF says of the invoice that it carries.

use super::attachments::Attachment;
use super::metadata::{Date, XmpProperty, XmpSchema};
use crate::input::encoding;

#[derive(Clone, Debug, PartialEq)]
pub struct Invoice {
    profile: &'static str,
    /// Of Factur-X, or else of XRechnung.
    version: String,
    pub issued: Option<Date>,
}

impl Invoice {
    pub fn is_announced_by(file_name: &str) -> bool {
        matches!(file_name, "factur-x.xml" | "xrechnung.xml")
    }

    /// Whether a file of another name looks like one.
    pub fn is_in(file: &Attachment) -> bool {
        let start = &file.bytes[..file.bytes.len().min(16 << 10)];
        file.name.to_ascii_lowercase().ends_with(".xml") && memchr::memmem::find(start, b":CrossIndustry").is_some()
    }

    /// The error is why it is none.
    pub fn read(bytes: &[u8]) -> Result<Invoice, String> {
        let text = encoding::decode(bytes.into(), encoding::declared_in_markup(bytes)).text;
        let document =
            roxmltree::Document::parse(&text).map_err(|cause| format!("it is not well-formed XML: {cause}"))?;
        let root = document.root_element().tag_name().name();
        if root != "CrossIndustryInvoice" {
            return Err(format!("its root is <{root}>, and not <CrossIndustryInvoice>"));
        }
        let inside = |name: &str| {
            document.descendants().find(|node| node.tag_name().name() == name)?.first_element_child()?.text()
        };
        let guideline = inside("GuidelineSpecifiedDocumentContextParameter").ok_or("it names no guideline")?.trim();
        let (profile, version) =
            profile(guideline).ok_or_else(|| format!("its guideline \"{guideline}\" is of no known profile"))?;
        Ok(Invoice { profile, version: version.into(), issued: inside("IssueDateTime").and_then(Date::parse) })
    }

    pub fn file_name(&self) -> &'static str {
        if self.profile == "XRECHNUNG" { "xrechnung.xml" } else { "factur-x.xml" }
    }

    /// The two least profiles hold less than the page does.
    pub fn relationship(&self) -> &'static str {
        if matches!(self.profile, "MINIMUM" | "BASIC WL") { "Data" } else { "Alternative" }
    }

    pub fn schema(&self, file_name: &str) -> XmpSchema<'static> {
        let values = [
            ("DocumentFileName", file_name),
            ("DocumentType", "INVOICE"),
            ("Version", &self.version),
            ("ConformanceLevel", self.profile),
        ];
        XmpSchema {
            name: "Factur-X PDFA Extension Schema",
            prefix: "fx",
            namespace: "urn:factur-x:pdfa:CrossIndustryDocument:invoice:1p0#",
            category: "external",
            properties: values
                .map(|(name, value)| XmpProperty { name, value_type: "Text", value: value.to_owned() })
                .into(),
        }
    }
}

/// The profile and the version that a guideline's identifier names.
fn profile(guideline: &str) -> Option<(&'static str, &str)> {
    if let Some((_, rest)) = guideline.split_once(":xrechnung_") {
        let version = rest.split('#').next().filter(|version| version.starts_with(|c: char| c.is_ascii_digit()));
        return Some(("XRECHNUNG", version?));
    }
    let profile = match guideline.rsplit(':').next()? {
        "minimum" => "MINIMUM",
        "basicwl" => "BASIC WL",
        "basic" => "BASIC",
        last if last.starts_with("extended") => "EXTENDED",
        _ if guideline.starts_with("urn:cen.eu:en16931:2017") => "EN 16931",
        _ => return None,
    };
    Some((profile, "1.0"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guideline_names_the_profile_and_the_version() {
        let norm = "urn:cen.eu:en16931:2017";
        let xrechnung = "#compliant#urn:xeinkauf.de:kosit:xrechnung_3.0";
        for (guideline, expected) in [
            ("urn:factur-x.eu:1p0:minimum".to_owned(), ("MINIMUM", "1.0")),
            ("urn:factur-x.eu:1p0:basicwl".to_owned(), ("BASIC WL", "1.0")),
            (format!("{norm}#compliant#urn:factur-x.eu:1p0:basic"), ("BASIC", "1.0")),
            (norm.to_owned(), ("EN 16931", "1.0")),
            (format!("{norm}#conformant#urn:factur-x.eu:1p0:extended"), ("EXTENDED", "1.0")),
            (format!("{norm}#compliant#urn:xoev-de:kosit:standard:xrechnung_2.3"), ("XRECHNUNG", "2.3")),
            (
                format!("{norm}{xrechnung}#conformant#urn:xeinkauf.de:kosit:extension:xrechnung_3.0"),
                ("XRECHNUNG", "3.0"),
            ),
        ] {
            assert_eq!(profile(&guideline), Some(expected));
        }
        assert_eq!(profile("spec"), None);
    }

    #[test]
    fn an_invoice_in_latin_1_is_read_and_a_broken_one_is_not() {
        let xml = b"<?xml version='1.0' encoding='ISO-8859-1'?><CrossIndustryInvoice><Name>M\xfcller</Name>\
            <GuidelineSpecifiedDocumentContextParameter><ID> urn:cen.eu:en16931:2017 </ID></GuidelineSpecifiedDocumentContextParameter>\
            <IssueDateTime><DateTimeString format='102'>20240305</DateTimeString></IssueDateTime></CrossIndustryInvoice>";
        let expected = Invoice { profile: "EN 16931", version: "1.0".into(), issued: Date::parse("2024-03-05") };
        assert_eq!(Invoice::read(xml), Ok(expected));
        assert!(Invoice::read(&xml[..100]).unwrap_err().contains("not well-formed"));
    }
}
