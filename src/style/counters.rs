//! Numbers written in a counter style (CSS Counter Styles 3 §2, §3.1).

use std::iter::successors;
use std::sync::{Arc, LazyLock};

use rustc_hash::FxHashMap;
use unicode_segmentation::UnicodeSegmentation;

use crate::css::at_rules::{CounterStyleRule, System};
use crate::css::parse::Mode;
use crate::css::sheet::{AtRule, StyleSheet};
use crate::css::values::{ListStyleType, Name};
use crate::diagnostic::SourceFile;

/// A longer representation is left to the fallback style, as §2 allows.
const MOST_SYMBOLS: u32 = 120;
/// Chains of `extends` and `fallback` may be circles.
const MOST_LINKS: usize = 16;

/// The decimal styles of §6.1, each with its zero.
const DIGITS: &[(&str, char)] = &[
    ("decimal", '0'),
    ("arabic-indic", '\u{660}'),
    ("bengali", '\u{9E6}'),
    ("cambodian", '\u{17E0}'),
    ("devanagari", '\u{966}'),
    ("gujarati", '\u{AE6}'),
    ("gurmukhi", '\u{A66}'),
    ("kannada", '\u{CE6}'),
    ("khmer", '\u{17E0}'),
    ("lao", '\u{ED0}'),
    ("malayalam", '\u{D66}'),
    ("mongolian", '\u{1810}'),
    ("myanmar", '\u{1040}'),
    ("oriya", '\u{B66}'),
    ("persian", '\u{6F0}'),
    ("tamil", '\u{BE6}'),
    ("telugu", '\u{C66}'),
    ("thai", '\u{E50}'),
    ("tibetan", '\u{F20}'),
];

/// Styles with a letter for each digit of each decimal place, from the ones up.
const LETTERS: &[(&str, &str)] = &[
    ("armenian", ARMENIAN),
    ("upper-armenian", ARMENIAN),
    ("lower-armenian", "աբգդեզէըթժիլխծկհձղճմյնշոչպջռսվտրցւփք"),
    ("georgian", "აბგდევზჱთიკლმნჲოპჟრსტჳფქღყშჩცძწჭხჴჯჰჵ"),
];
const ARMENIAN: &str = "ԱԲԳԴԵԶԷԸԹԺԻԼԽԾԿՀՁՂՃՄՅՆՇՈՉՊՋՌՍՎՏՐՑՒՓՔ";

/// The longhand East Asian styles of §7.1: the digits from zero, the marks for 10, 100 and 1,000, and the minus sign.
const LONGHAND: &[(&str, &str, &str, LonghandCounting)] = &[
    ("cjk-ideographic", "零一二三四五六七八九十百千", "負", LonghandCounting::ChineseInformal),
    ("japanese-formal", "零壱弐参四伍六七八九拾百阡", "マイナス", LonghandCounting::Formal),
    ("japanese-informal", "〇一二三四五六七八九十百千", "マイナス", LonghandCounting::Informal),
    ("korean-hangul-formal", "영일이삼사오육칠팔구십백천", "마이너스 ", LonghandCounting::Formal),
    ("korean-hanja-formal", "零壹貳參四五六七八九拾百仟", "마이너스 ", LonghandCounting::Formal),
    ("korean-hanja-informal", "零一二三四五六七八九十百千", "마이너스 ", LonghandCounting::Informal),
    ("simp-chinese-formal", "零壹贰叁肆伍陆柒捌玖拾佰仟", "负", LonghandCounting::ChineseFormal),
    ("simp-chinese-informal", "零一二三四五六七八九十百千", "负", LonghandCounting::ChineseInformal),
    ("trad-chinese-formal", "零壹貳參肆伍陸柒捌玖拾佰仟", "負", LonghandCounting::ChineseFormal),
    ("trad-chinese-informal", "零一二三四五六七八九十百千", "負", LonghandCounting::ChineseInformal),
];

/// Informal styles leave out a one before a mark, Chinese only in the teens. Chinese ones write a zero for a gap.
#[derive(Clone, Copy, PartialEq)]
enum LonghandCounting {
    Formal,
    Informal,
    ChineseFormal,
    ChineseInformal,
}

static PREDEFINED: LazyLock<CounterStyles> = LazyLock::new(|| {
    let mut styles = CounterStyles::default();
    let source = SourceFile { name: String::new(), text: include_str!("counters.css").into() };
    for (_, rule) in StyleSheet::parse(Arc::new(source), Mode::default()).at_rules {
        if let AtRule::CounterStyle(name, rule) = rule {
            styles.define(&name, &rule);
        }
    }
    let symbol = |c: char| Name::from(c.to_string());
    let mut define = |name: &str, rule| styles.define(&name.into(), &Arc::new(rule));
    for &(name, zero) in DIGITS {
        define(
            name,
            CounterStyleRule {
                system: System::Numeric,
                symbols: (zero..).take(10).map(symbol).collect(),
                ..Default::default()
            },
        );
    }
    for (name, letter) in
        [("disc", '•'), ("circle", '◦'), ("square", '▪'), ("disclosure-open", '▼'), ("disclosure-closed", '►')]
    {
        define(
            name,
            CounterStyleRule {
                system: System::Cyclic,
                symbols: vec![symbol(letter)],
                suffix: Some(" ".into()),
                ..Default::default()
            },
        );
    }
    for &(name, letters) in LETTERS {
        let weights = (0..).map(|index: u32| (index % 9 + 1) * 10u32.pow(index / 9));
        let mut additive_symbols: Vec<_> =
            letters.chars().zip(weights).map(|(letter, weight)| (weight, symbol(letter))).collect();
        additive_symbols.reverse();
        let range = Some(vec![1..=if name == "georgian" { 19_999 } else { 9_999 }]);
        define(name, CounterStyleRule { system: System::Additive, additive_symbols, range, ..Default::default() });
    }
    for &(name, symbols, minus, _) in LONGHAND {
        let rule = CounterStyleRule {
            symbols: symbols.chars().map(symbol).collect(),
            negative: Some((minus.into(), Name::default())),
            suffix: Some(if name.starts_with("korean") { ", " } else { "、" }.into()),
            range: Some(vec![-9_999..=9_999]),
            fallback: Some("cjk-decimal".into()),
            ..Default::default()
        };
        define(name, rule);
    }
    styles
});

#[derive(Default)]
pub struct CounterStyles(FxHashMap<Name, Arc<CounterStyleRule>>);

pub struct CounterFormat<'a> {
    styles: &'a CounterStyles,
    style: &'a ListStyleType,
}

impl CounterFormat<'_> {
    /// As `counter()` gives it.
    pub fn format(&self, value: i32) -> String {
        match self.style {
            ListStyleType::None => String::new(),
            ListStyleType::String(text) => text.to_string(),
            ListStyleType::Named(name) if &**name == "decimal" => value.to_string(),
            ListStyleType::Named(name) => {
                let mut fallbacks =
                    successors(Some(name), |name| self.styles.descriptor(name, |rule| rule.fallback.as_ref()))
                        .take(MOST_LINKS);
                fallbacks.find_map(|name| self.styles.represent(name, value)).unwrap_or_else(|| value.to_string())
            }
        }
    }

    /// With its prefix and suffix.
    pub fn marker(&self, value: i32) -> String {
        let ListStyleType::Named(name) = self.style else { return self.format(value) };
        let prefix = self.styles.descriptor(name, |rule| rule.prefix.as_deref()).unwrap_or("");
        let suffix = self.styles.descriptor(name, |rule| rule.suffix.as_deref()).unwrap_or(". ");
        [prefix, &self.format(value), suffix].concat()
    }
}

impl CounterStyles {
    pub fn define(&mut self, name: &Name, rule: &Arc<CounterStyleRule>) {
        self.0.insert(name.clone(), rule.clone());
    }

    pub fn get<'a>(&'a self, style: &'a ListStyleType) -> CounterFormat<'a> {
        CounterFormat { styles: self, style }
    }

    /// The named style, then those that it extends, down to one with a system of its own.
    fn lineage(&self, name: &str) -> impl Iterator<Item = (&Name, &Arc<CounterStyleRule>)> {
        let find =
            |name: &str| self.0.get_key_value(name).or_else(|| PREDEFINED.0.get_key_value(&*name.to_ascii_lowercase()));
        let chain = successors(
            find(name),
            move |(_, rule)| if let System::Extends(base) = &rule.system { find(base) } else { None },
        );
        chain.take(MOST_LINKS).chain(PREDEFINED.0.get_key_value("decimal"))
    }

    fn descriptor<'a, T>(&'a self, name: &str, get: impl Fn(&'a CounterStyleRule) -> Option<T>) -> Option<T> {
        self.lineage(name).find_map(|(_, rule)| get(rule))
    }

    /// `None` if the value is outside the style's range.
    fn represent(&self, name: &str, value: i32) -> Option<String> {
        let (base_name, base) = self.lineage(name).find(|(_, rule)| !matches!(rule.system, System::Extends(_)))?;
        let in_range = match self.descriptor(name, |rule| rule.range.as_deref()).unwrap_or_default() {
            [] => {
                value > 0
                    || !matches!(base.system, System::Alphabetic | System::Symbolic)
                        && (value == 0 || base.system != System::Additive)
            }
            ranges => ranges.iter().any(|range| range.contains(&value)),
        };
        if !in_range {
            return None;
        }
        let longhand = LONGHAND.iter().find(|(known, ..)| *known == &**base_name && !self.0.contains_key(base_name));
        let digits = match longhand {
            Some(&(.., kind)) => east_asian(&base.symbols, value.unsigned_abs(), kind)?,
            None => symbols(base, value)?,
        };
        let (before, after) = match self.descriptor(name, |rule| rule.negative.as_ref()) {
            _ if value >= 0 || matches!(base.system, System::Cyclic | System::Fixed(_)) => ("", ""),
            Some((before, after)) => (&**before, &**after),
            None => ("-", ""),
        };
        let padding = self.descriptor(name, |rule| rule.pad.as_ref()).map(|(width, symbol)| {
            let length = [before, &digits, after].iter().map(|part| part.graphemes(true).count()).sum();
            symbol.repeat((*width.min(&MOST_SYMBOLS) as usize).saturating_sub(length))
        });
        Some([before, &padding.unwrap_or_default(), &digits, after].concat())
    }
}

/// The value without its sign, if the rule's system can write it.
fn symbols(rule: &CounterStyleRule, value: i32) -> Option<String> {
    let count = rule.symbols.len() as u32;
    let size = value.unsigned_abs();
    let symbol = |index: u32| rule.symbols.get(index as usize).map(|symbol| &**symbol);
    let from_last = |indices: Vec<u32>| indices.into_iter().rev().map(symbol).collect();
    match rule.system {
        System::Cyclic => symbol((i64::from(value) - 1).checked_rem_euclid(count.into())? as u32).map(String::from),
        System::Fixed(first) => symbol(value.checked_sub(first)?.try_into().ok()?).map(String::from),
        System::Symbolic => Some(
            symbol(size.checked_sub(1)? % count)?
                .repeat(Some(size.div_ceil(count)).filter(|&times| times <= MOST_SYMBOLS)? as usize),
        ),
        System::Numeric => from_last(
            successors(Some(size), |rest| Some(rest / count).filter(|&rest| rest > 0))
                .map(|rest| rest % count)
                .collect(),
        ),
        System::Alphabetic => from_last(
            successors(Some(size.checked_sub(1)?), |rest| (rest / count).checked_sub(1))
                .map(|rest| rest % count)
                .collect(),
        ),
        System::Additive if size == 0 => {
            rule.additive_symbols.iter().find(|(weight, _)| *weight == 0).map(|(_, zero)| zero.to_string())
        }
        System::Additive => {
            let mut rest = size;
            let mut text = String::new();
            for (weight, symbol) in rule.additive_symbols.iter().filter(|(weight, _)| *weight > 0) {
                text += &symbol.repeat(Some(rest / weight).filter(|&times| times <= MOST_SYMBOLS)? as usize);
                rest %= weight;
            }
            (rest == 0).then_some(text)
        }
        System::Extends(_) => None,
    }
}

fn east_asian(symbols: &[Name], size: u32, kind: LonghandCounting) -> Option<String> {
    if size >= 10_000 {
        return None;
    }
    let mut text = String::new();
    let mut has_gap = false;
    for place in (0..4).rev() {
        let digit = (size / 10u32.pow(place) % 10) as usize;
        if digit == 0 && size > 0 || size == 0 && place > 0 {
            has_gap =
                !text.is_empty() && matches!(kind, LonghandCounting::ChineseFormal | LonghandCounting::ChineseInformal);
            continue;
        }
        let drops_one = place > 0
            && digit == 1
            && (kind == LonghandCounting::Informal || kind == LonghandCounting::ChineseInformal && size < 20);
        let parts = [
            std::mem::take(&mut has_gap).then_some(0),
            (!drops_one).then_some(digit),
            (place > 0).then_some(9 + place as usize),
        ];
        text.extend(parts.into_iter().flatten().map(|index| &*symbols[index]));
    }
    Some(text)
}
