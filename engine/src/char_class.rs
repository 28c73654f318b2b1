//! Sets of characters.

use std::fmt;

/// The highest code point.
pub(crate) const TOP: u32 = char::MAX as u32;
/// Stands for the end of the input. No complement contains it.
pub(crate) const EOF: u32 = TOP + 1;

/// A set of code points. It displays in SDF's notation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CharClass {
    /// Inclusive, sorted, and neither overlapping nor adjacent, so equal sets compare equal.
    ranges: Vec<(u32, u32)>,
}

impl CharClass {
    pub(crate) fn from_ranges(ranges: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut ranges: Vec<_> = ranges.into_iter().filter(|(low, high)| low <= high).collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { ranges }
    }

    pub(crate) fn of(chars: impl IntoIterator<Item = char>) -> Self {
        Self::from_ranges(chars.into_iter().map(|c| (c as u32, c as u32)))
    }

    pub(crate) fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    /// Whether a character, or with `None` the end of the input, is a member.
    pub fn contains(&self, character: Option<char>) -> bool {
        self.contains_code(character.map_or(EOF, u32::from))
    }

    /// Whether some character is in both.
    pub fn overlaps(&self, other: &Self) -> bool {
        !self.intersection(other).ranges().is_empty()
    }

    pub(crate) fn contains_code(&self, code: u32) -> bool {
        let after = self.ranges.partition_point(|&(low, _)| low <= code);
        after > 0 && code <= self.ranges[after - 1].1
    }

    pub(crate) fn union(&self, other: &Self) -> Self {
        Self::from_ranges(self.ranges.iter().chain(&other.ranges).copied())
    }

    pub(crate) fn complement(&self) -> Self {
        self.complement_below(EOF)
    }

    pub(crate) fn difference(&self, other: &Self) -> Self {
        self.complement_below(EOF + 1).union(other).complement_below(EOF + 1)
    }

    pub(crate) fn intersection(&self, other: &Self) -> Self {
        self.difference(&self.difference(other))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.ranges.is_empty()
    }

    /// Whether it has letters in general, and not only those of hexadecimal numbers or exponents.
    pub(crate) fn has_letters(&self) -> bool {
        ['q', 'Q'].into_iter().any(|rare| self.contains(Some(rare)))
    }

    pub(crate) fn is_single(&self) -> bool {
        matches!(self.ranges[..], [(low, high)] if low == high)
    }

    pub(crate) fn includes(&self, other: &Self) -> bool {
        other.difference(self).is_empty()
    }

    /// What stands between the brackets.
    pub(crate) fn members_text(&self) -> String {
        let mut text = String::new();
        let mut after_number = false;
        for &(low, high) in &self.ranges {
            after_number = write_member(&mut text, low, after_number);
            if high > low + 1 {
                text.push('-');
                after_number = false;
            }
            if high > low {
                after_number = write_member(&mut text, high, after_number);
            }
        }
        text
    }

    fn complement_below(&self, limit: u32) -> Self {
        let mut gaps = Vec::new();
        let mut next = 0;
        for &(low, high) in self.ranges.iter().chain(&[(limit, limit)]) {
            if next < low.min(limit) {
                gaps.push((next, low.min(limit) - 1));
            }
            next = high + 1;
        }
        Self { ranges: gaps }
    }
}

impl fmt::Display for CharClass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.contains(Some(char::MAX)) && !self.contains(None) {
            return write!(f, "~{}", self.complement());
        }
        write!(f, "[{}]", self.members_text())
    }
}

/// Returns whether it wrote a numeric escape, which would swallow a following digit.
fn write_member(text: &mut String, code: u32, after_number: bool) -> bool {
    match char::from_u32(code) {
        Some(c) if c.is_ascii_digit() && after_number => text.extend([' ', c]),
        Some(c) if c.is_alphanumeric() => text.push(c),
        Some('\n') => text.push_str("\\n"),
        Some('\t') => text.push_str("\\t"),
        Some('\r') => text.push_str("\\r"),
        Some(c @ ' '..='~') => text.extend(['\\', c]),
        _ if code == EOF => text.push_str("\\EOF"),
        _ => {
            *text += &format!("\\{code}");
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class(low: char, high: char) -> CharClass {
        CharClass::from_ranges([(low as u32, high as u32)])
    }

    #[test]
    fn algebra_agrees_with_membership() {
        let classes = [
            class('a', 'f'),
            class('d', 'k'),
            class('\0', 'e'),
            class('c', char::MAX),
            class('z', 'a'),
        ];
        for a in &classes {
            for b in &classes {
                for c in ('\0'..='z').chain([char::MAX]).map(Some) {
                    let (in_a, in_b) = (a.contains(c), b.contains(c));
                    assert_eq!(a.union(b).contains(c), in_a || in_b);
                    assert_eq!(a.intersection(b).contains(c), in_a && in_b);
                    assert_eq!(a.difference(b).contains(c), in_a && !in_b);
                    assert_eq!(a.complement().contains(c), !in_a);
                }
            }
            assert!(!a.complement().contains(None));
        }
    }

    #[test]
    fn displays_as_sdf() {
        assert_eq!(class('a', 'z').union(&CharClass::of(['_', '\n'])).to_string(), r"[\n\_a-z]");
        assert_eq!(CharClass::of(['"']).complement().to_string(), r#"~[\"]"#);
        assert_eq!(CharClass::of(['\u{1}', '5']).to_string(), r"[\1 5]");
    }
}
