//! Counting a tag's attributes before the tokenizer has, which compares each name with all before it.

/// In the tag that `markup` starts in or before, up to its end or to that of `markup` (HTML §13.2.5.32 to §13.2.5.39).
pub fn count_in_first_tag(markup: &[u8]) -> usize {
    let opens = |&at: &usize| {
        let name = &markup[at + 1..];
        name.strip_prefix(b"/").unwrap_or(name).first().is_some_and(u8::is_ascii_alphabetic) || name.starts_with(b"!")
    };
    let start = memchr::memchr_iter(b'<', markup).find(opens).unwrap_or(markup.len());
    let tag = match markup.get(start + 2..) {
        Some(tag) if markup[start + 1] != b'!' => tag,
        _ => return 0,
    };
    let ends_name = |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b'/' | b'>');
    let mut rest = skip_until(tag, ends_name);
    let mut count = 0;
    loop {
        rest = skip_until(rest, |byte| !byte.is_ascii_whitespace() && byte != b'/');
        if matches!(rest, [] | [b'>', ..]) {
            return count;
        }
        count += 1;
        rest = skip_until(&rest[1..], |byte| ends_name(byte) || byte == b'=').trim_ascii_start();
        let Some(value) = rest.strip_prefix(b"=") else { continue };
        rest = match value.trim_ascii_start() {
            [quote @ (b'"' | b'\''), quoted @ ..] => {
                memchr::memchr(*quote, quoted).map_or(&[], |end| &quoted[end + 1..])
            }
            bare => skip_until(bare, |byte| byte.is_ascii_whitespace() || byte == b'>'),
        };
    }
}

fn skip_until(bytes: &[u8], stops: impl Fn(u8) -> bool) -> &[u8] {
    &bytes[bytes.iter().position(|&byte| stops(byte)).unwrap_or(bytes.len())..]
}

#[test]
fn quoted_values_and_comments_hold_no_attributes() {
    assert_eq!(count_in_first_tag(b"1 < 2 <p a b = 'c > d' e=f/g / h=\"i\"j> k l"), 5);
    assert_eq!(count_in_first_tag(b"<img src='a b c"), 1);
    assert_eq!(count_in_first_tag(b"<!-- <p a b"), 0);
}
