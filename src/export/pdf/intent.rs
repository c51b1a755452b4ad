//! The output intent: the ICC profile of the device that a file's colours are meant for (ISO 32000-1 §14.11.5).

use std::fmt;
use std::sync::Arc;

use lopdf::{Object, ObjectId, dictionary};
use moxcms::{ColorProfile, ProfileText};

use super::objects::{PendingObjects, text_string};
use crate::diagnostic::{Error, Location};
use crate::digest::Digest;

/// The ICC profile of a press, or of another device that a PDF is meant for.
#[derive(Clone)]
pub struct OutputIntent {
    condition: String,
    profile: Arc<[u8]>,
}

impl fmt::Debug for OutputIntent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "OutputIntent({:?}, {})", self.condition, Digest::of(&self.profile))
    }
}

impl OutputIntent {
    /// Fails unless it is the profile of a printer or a display, in CMYK, RGB or grey. Messages call it `name`.
    pub fn new(name: &str, profile: impl Into<Arc<[u8]>>) -> Result<OutputIntent, Error> {
        let profile: Arc<[u8]> = profile.into();
        let fault =
            |cause: &str| Error::new("read", Location::of_file(name), format!("it is no output intent: {cause}"));
        let is_whole = profile
            .first_chunk()
            .is_some_and(|&size| (128..=profile.len()).contains(&(u32::from_be_bytes(size) as usize)));
        let parsed = match ColorProfile::new_from_slice(&profile) {
            Ok(parsed) if is_whole => parsed,
            _ => return Err(fault("it is not an ICC profile, or is damaged")),
        };
        if !matches!(&profile[12..16], b"prtr" | b"mntr") || !matches!(&profile[16..20], b"CMYK" | b"RGB " | b"GRAY") {
            return Err(fault("it describes no printer or display in CMYK, RGB or grey"));
        }
        if profile[8] > 4 {
            return Err(fault("PDF takes ICC profiles up to version 4"));
        }
        let description = match parsed.description {
            Some(ProfileText::PlainString(text)) => text,
            Some(ProfileText::Localizable(texts)) => {
                texts.into_iter().next().map(|text| text.value).unwrap_or_default()
            }
            Some(ProfileText::Description(text)) => text.ascii_string,
            None => String::new(),
        };
        let condition = Some(description.trim_matches(['\0', ' '])).filter(|text| !text.is_empty()).unwrap_or("Custom");
        Ok(OutputIntent { condition: condition.into(), profile })
    }

    pub(super) fn srgb() -> Result<OutputIntent, String> {
        Ok(OutputIntent { condition: "sRGB".into(), profile: srgb_profile()?.into() })
    }

    pub(super) fn channels(&self) -> i64 {
        match &self.profile[16..20] {
            b"CMYK" => 4,
            b"GRAY" => 1,
            _ => 3,
        }
    }

    pub(super) fn is_printer(&self) -> bool {
        &self.profile[12..16] == b"prtr"
    }

    /// Once for each of the subtypes, which share the profile.
    pub(super) fn add_to(&self, catalog: ObjectId, subtypes: &[&str], objects: &mut PendingObjects) {
        let profile = objects.add_compressed(dictionary! { "N" => self.channels() }, &self.profile);
        let intent = |&subtype: &&str| {
            Object::from(dictionary! {
                "Type" => "OutputIntent", "S" => subtype, "OutputConditionIdentifier" => text_string(&self.condition),
                "Info" => text_string(&self.condition), "DestOutputProfile" => profile,
            })
        };
        objects.set_key(catalog, "OutputIntents", subtypes.iter().map(intent).collect::<Vec<_>>());
    }
}

pub fn srgb_profile() -> Result<Vec<u8>, String> {
    let mut profile = ColorProfile::new_srgb();
    // Version 4.4 added this tag, and PDF 1.7 knows profiles up to 4.2.
    profile.cicp = None;
    let mut bytes = profile.encode().map_err(|cause| format!("cannot make the sRGB profile: {cause}"))?;
    bytes[8..12].copy_from_slice(&[4, 0x20, 0, 0]);
    // The date of its making would be today's.
    bytes[24..36].copy_from_slice([2000u16, 1, 1, 0, 0, 0].map(u16::to_be_bytes).as_flattened());
    Ok(bytes)
}
