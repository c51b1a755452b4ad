//! Finding where a template computes with a table's cell. Cells are strings, so `"3" * 2` would be `33`, in silence.

/// A word, a number, a string or an operator, with its offset in the template.
type Token<'a> = (usize, &'a str);

/// The offset and the name of each variable that `is_cell` accepts, and that is treated as a number.
pub fn used_as_numbers<'a>(template: &'a str, is_cell: impl Fn(&str) -> bool) -> Vec<Token<'a>> {
    let tokens = tokens(template);
    let word = |index: Option<usize>| index.and_then(|index| tokens.get(index)).map_or("", |token| token.1);
    let is_assigned =
        |name| tokens.windows(2).any(|pair| ["set", "with", "for"].contains(&pair[0].1) && pair[1].1 == name);
    let is_bare_cell = |index: usize| {
        let (before, name, after) = (word(index.checked_sub(1)), word(Some(index)), word(Some(index + 1)));
        is_cell(name) && ![".", "|"].contains(&before) && ![".", "|", "[", "("].contains(&after) && !is_assigned(name)
    };
    let computes = |operator: Option<usize>, other: Option<usize>| {
        let is_number = word(other).starts_with(|c: char| c.is_ascii_digit());
        match word(operator) {
            "*" => true,
            "+" => is_number || other.is_some_and(is_bare_cell),
            operator => is_number && ["<", ">", "<=", ">=", "==", "!="].contains(&operator),
        }
    };
    let is_operand = |&index: &usize| {
        is_bare_cell(index)
            && (computes(index.checked_sub(1), index.checked_sub(2)) || computes(Some(index + 1), Some(index + 2)))
    };
    (0..tokens.len()).filter(is_operand).map(|index| tokens[index]).collect()
}

/// Those between `{{ }}` and `{% %}`.
fn tokens(template: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut at, mut is_inside) = (Vec::new(), 0, false);
    while let Some(first) = template[at..].chars().next() {
        let (rest, is_word) = (&template[at..], |c: char| c.is_alphanumeric() || c == '_');
        let pair = ["{{", "{%", "}}", "%}", "<=", ">=", "==", "!="].into_iter().find(|pair| rest.starts_with(pair));
        let length = match first {
            _ if pair.is_some() => 2,
            '"' | '\'' if is_inside => rest[1..].find(first).map_or(rest.len(), |end| end + 2),
            _ if is_word(first) => rest.find(|c| !is_word(c)).unwrap_or(rest.len()),
            _ => first.len_utf8(),
        };
        tokens.extend((is_inside && !first.is_whitespace()).then(|| (at, &rest[..length])));
        is_inside = pair.map_or(is_inside, |pair| pair.starts_with('{') || is_inside && !pair.ends_with('}'));
        at += length;
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_bare_cells_beside_arithmetic_are_found() {
        let count = |template| used_as_numbers(template, |name| name == "a" || name == "b").len();
        assert_eq!(["{{ a * b }}", "{{ a + b }}", "{% if a >= 5 %}", "{{ 1 == a }}"].map(count), [2, 2, 1, 1]);
        let harmless = [
            "a * 2 {{ a }} * 2",
            "{{ a | int * 2 }}",
            "{{ a + ' * b' }} {% if a > '2026' %}",
            "{{ item.a * 2 }}",
            "{% set a = a | int %}{{ a * 2 }}",
        ];
        assert_eq!(harmless.map(count), [0; 5]);
    }
}
