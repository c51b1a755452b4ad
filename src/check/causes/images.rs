//! Images that differ, called by their names.

use super::content::word_changes;
use super::{Cause, CauseFindings, MOST_DETAILS, Standing};
use crate::check::hashes::hashes_in;
use crate::check::snapshot::{ImageNote, PageRect, Snapshot, SnapshotBlock};

fn note(snapshot: &Snapshot, hash: &str) -> ImageNote {
    snapshot.images.get(hash).cloned().unwrap_or_default()
}

/// A computed value with the names of its images in place of their hashes.
fn with_names(snapshot: &Snapshot, value: &str) -> String {
    hashes_in(value).fold(value.to_owned(), |value, hash| match note(snapshot, hash).name {
        name if name.is_empty() => value.replace(hash, "an image"),
        name => value.replace(hash, &name),
    })
}

impl CauseFindings<'_> {
    /// The old and the new text of a value that has changed, for a reader.
    pub(super) fn named_values(&self, old: &str, new: &str) -> [String; 2] {
        let (before, after) = (with_names(self.gauge.old, old), with_names(self.gauge.new, new));
        if before == after && old != new { ["another picture".into(), after] } else { [before, after] }
    }

    /// Returns whether the two blocks show different images.
    pub fn image(&mut self, before: &SnapshotBlock, block: usize) -> bool {
        let after = &self.gauge.new.blocks[block];
        let (what, standing) = match (before.image.as_deref(), after.image.as_deref()) {
            (Some(old), Some(new)) if old.0 != new.0 => match self.standing_of_redrawn(old, new) {
                Some(standing) => (self.replacement(&old.0, &new.0), standing),
                None => return false,
            },
            (None, Some(_)) => ("it has an image, and had none".into(), Standing::Own),
            (Some(_), None) => ("its image is missing".into(), Standing::Own),
            _ => return false,
        };
        let label = self.gauge.new.label(block);
        let cause = self.about(&label, &what, after.origin.source);
        let cause = Cause { in_rows: Some(format!("`{label}`: its image has changed")), ..cause };
        self.add(standing, true, cause, [&before.frames, &after.frames]);
        true
    }

    /// A drawing has another hash at another size. `None` if that is all that has changed.
    fn standing_of_redrawn(&self, old: &(String, PageRect), new: &(String, PageRect)) -> Option<Standing> {
        let has_same_size = self.gauge.near(old.1.width, new.1.width) && self.gauge.near(old.1.height, new.1.height);
        let Some(document) = self.document else {
            return Some(if has_same_size { Standing::Own } else { Standing::Echo });
        };
        let is_resized = (old.1.width, old.1.height) != (new.1.width, new.1.height);
        let redrawn = is_resized.then(|| document.images.hash_at(document.prepared, &new.0, old.1.rect().size()));
        (redrawn.flatten().as_ref() != Some(&old.0)).then_some(Standing::Own)
    }

    fn replacement(&self, old: &str, new: &str) -> String {
        let (before, after) = (note(self.gauge.old, old), note(self.gauge.new, new));
        let image = if after.name.is_empty() { "its image".into() } else { format!("its image {}", after.name) };
        if !before.name.is_empty() && !after.name.is_empty() && before.name != after.name {
            return format!("its image is {}, was {}", after.name, before.name);
        }
        if before.words == after.words || self.gauge.old.is_format_1 {
            return format!("{image} has changed");
        }
        let changes = word_changes([&before.words, &after.words]).into_iter().take(MOST_DETAILS);
        format!("in {image}, {}", changes.map(|change| change.told).collect::<Vec<_>>().join("; "))
    }
}
