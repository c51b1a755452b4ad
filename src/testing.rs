//! What the property tests share.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

/// Quick and the same every time, unless `PROPTEST_CASES` and `PROPTEST_RNG_SEED` ask for a long search.
pub fn seeded(cases: u32) -> ProptestConfig {
    let given = ProptestConfig::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() { given.cases } else { cases };
    let rng_seed = if given.rng_seed == RngSeed::Random { RngSeed::Fixed(1) } else { given.rng_seed };
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..given }
}

/// One of a text's pieces, and what takes its place: another piece, or a troublesome one.
pub type TextEdit = (Index, Result<Index, &'static str>);

pub fn edits() -> impl Strategy<Value = Vec<TextEdit>> {
    let troublesome = ["", "\n", " ", "\"", "\\", "0", "-1", "99999999999", "1e39", "é", "\0", "(", "{", "<", "&", ";"];
    let replacement =
        prop_oneof![any::<Index>().prop_map(Ok), prop::sample::select(troublesome.to_vec()).prop_map(Err)];
    prop::collection::vec((any::<Index>(), replacement), 1..5)
}

/// A piece is a number, a word or any other character.
pub fn edited(text: &str, edits: &[TextEdit]) -> String {
    let characters: Vec<char> = text.chars().collect();
    let is_joined = |a: &char, b: &char| a.is_alphabetic() && b.is_alphabetic() || a.is_numeric() && b.is_numeric();
    let mut pieces: Vec<String> = characters.chunk_by(is_joined).map(String::from_iter).collect();
    for (place, replacement) in edits {
        *place.get_mut(&mut pieces) = replacement.map_or_else(String::from, |other| other.get(&pieces).clone());
    }
    pieces.concat()
}
