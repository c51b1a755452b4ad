//! The styled letters and digits of Unicode's mathematical alphabets (MathML Core appendix C).

/// Where an alphabet's Latin letters, Greek letters and digits start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MathVariant {
    latin: u32,
    greek: Option<u32>,
    digits: Option<u32>,
}

/// In the order of the Greek alphabets, capitals first.
const GREEK: &str = "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡϴΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂ϵϑϰϕϱϖ";

/// Letters that Unicode had before the alphabets, which have holes for them: by the start of each alphabet.
const OLDER: [(u32, &str, &str); 4] = [
    (0x1d434, "hıȷ", "ℎ𝚤𝚥"),
    (0x1d49c, "BEFHILMRego", "ℬℰℱℋℐℒℳℛℯℊℴ"),
    (0x1d504, "CHIRZ", "ℭℌℑℜℨ"),
    (0x1d538, "CHNPQRZ", "ℂℍℕℙℚℝℤ"),
];

impl MathVariant {
    pub const ITALIC: MathVariant = MathVariant { latin: 0x1d434, greek: Some(0x1d6e2), digits: None };

    /// By its value of `mathvariant`. There is none for `normal`.
    pub fn named(name: &str) -> Option<MathVariant> {
        let (latin, greek, digits) = match name {
            "italic" => return Some(MathVariant::ITALIC),
            "bold" => (0x1d400, Some(0x1d6a8), Some(0x1d7ce)),
            "bold-italic" => (0x1d468, Some(0x1d71c), Some(0x1d7ce)),
            "script" => (0x1d49c, None, None),
            "bold-script" => (0x1d4d0, None, Some(0x1d7ce)),
            "fraktur" => (0x1d504, None, None),
            "double-struck" => (0x1d538, None, Some(0x1d7d8)),
            "bold-fraktur" => (0x1d56c, None, Some(0x1d7ce)),
            "sans-serif" => (0x1d5a0, None, Some(0x1d7e2)),
            "bold-sans-serif" => (0x1d5d4, Some(0x1d756), Some(0x1d7ec)),
            "sans-serif-italic" => (0x1d608, None, Some(0x1d7e2)),
            "sans-serif-bold-italic" => (0x1d63c, Some(0x1d790), Some(0x1d7ec)),
            "monospace" => (0x1d670, None, Some(0x1d7f6)),
            _ => return None,
        };
        Some(MathVariant { latin, greek, digits })
    }

    /// A character that the alphabet lacks stays as it is.
    pub fn apply(self, c: char) -> char {
        let older = OLDER.iter().find(|(start, ..)| *start == self.latin);
        if let Some((_, found)) = older.and_then(|(_, from, to)| from.chars().zip(to.chars()).find(|pair| pair.0 == c))
        {
            return found;
        }
        let code = match c {
            'A'..='Z' => Some(self.latin + (c as u32 - 'A' as u32)),
            'a'..='z' => Some(self.latin + 26 + (c as u32 - 'a' as u32)),
            '0'..='9' => self.digits.map(|start| start + (c as u32 - '0' as u32)),
            _ => {
                self.greek.zip(GREEK.chars().position(|letter| letter == c)).map(|(start, index)| start + index as u32)
            }
        };
        code.and_then(char::from_u32).unwrap_or(c)
    }
}

/// `text-transform: math-auto`: a text of one character is italic (MathML Core §4.2).
pub fn math_auto(text: &str) -> Option<String> {
    single_char(text).map(|c| MathVariant::ITALIC.apply(c).into())
}

/// None unless the text is exactly one character.
pub fn single_char(text: &str) -> Option<char> {
    text.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn letters_take_their_places_in_the_alphabets_or_outside_them() {
        let styled =
            |name, text: &str| text.chars().map(|c| MathVariant::named(name).unwrap().apply(c)).collect::<String>();
        assert_eq!(styled("italic", "Ahzαϖ2"), "𝐴ℎ𝑧𝛼𝜛2");
        assert_eq!(styled("double-struck", "RA1α"), "ℝ𝔸𝟙α");
        assert_eq!(styled("bold", "xΩ∇9"), "𝐱𝛀𝛁𝟗");
        assert_eq!(math_auto("sin"), None);
    }
}
