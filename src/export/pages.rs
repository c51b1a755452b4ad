//! A choice of pages, as in `1-3,7,9-`.

use std::ops::RangeInclusive;
use std::str::FromStr;

/// A choice of pages. Parse it from text such as `1-3,7,9-`.
#[derive(Clone, Debug)]
pub struct PageRanges(Vec<RangeInclusive<usize>>);

impl PageRanges {
    /// Pages count from 1.
    pub(super) fn contains(&self, page: usize) -> bool {
        self.0.iter().any(|range| range.contains(&page))
    }
}

impl FromStr for PageRanges {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<PageRanges, Self::Err> {
        let range = |part: &str| {
            let bound = |text: &str, open| {
                if text.trim().is_empty() && part.contains('-') { Some(open) } else { text.trim().parse().ok() }
            };
            let (first, last) = part.split_once('-').unwrap_or((part, part));
            Some(bound(first, 1)?..=bound(last, usize::MAX)?).filter(|range| *range.start() > 0 && !range.is_empty())
        };
        text.split(',').map(range).collect::<Option<_>>().map(PageRanges).ok_or("give pages from 1, as in 1-3,7,9-")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_may_be_open_but_not_backward() {
        let ranges: PageRanges = "-2, 4,6-".parse().unwrap();
        assert_eq!((1..=7).filter(|&page| ranges.contains(page)).collect::<Vec<_>>(), [1, 2, 4, 6, 7]);
        ["0", "3-1", "", "1,,2", "a"].iter().for_each(|text| assert!(text.parse::<PageRanges>().is_err(), "{text}"));
    }
}
