//! Brings the text of an ATerm into a form in which equal terms are equal strings.

use std::iter::Peekable;
use std::str::Chars;

/// Drops white space and the quotes of constructors, spells each string in one way, and sorts the
/// members of each `amb`.
pub fn canonical(term: &str) -> String {
    let mut text = String::new();
    // For each open bracket: where its members start in `text`.
    let mut open: Vec<Vec<usize>> = Vec::new();
    let mut chars = term.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            _ if c.is_whitespace() => continue,
            '"' => {
                let string = read_string(&mut chars);
                while chars.next_if(|c| c.is_whitespace()).is_some() {}
                let is_constructor = chars.peek() == Some(&'(') && !string.is_empty();
                text += &if is_constructor { string } else { format!("{string:?}") };
                continue;
            }
            '(' | '[' => open.push(vec![text.len() + 1]),
            ',' => {
                if let Some(starts) = open.last_mut() {
                    starts.push(text.len() + 1);
                }
            }
            ')' | ']' => {
                if let Some(starts) = open.pop()
                    && text[..starts[0]].ends_with("amb([")
                {
                    sort_members(&mut text, &starts);
                }
            }
            _ => {}
        }
        text.push(c);
    }
    text
}

/// The members run from `starts` to the end of the text, with commas between them.
fn sort_members(text: &mut String, starts: &[usize]) {
    let ends = starts[1..].iter().map(|next| next - 1).chain([text.len()]);
    let mut members: Vec<_> =
        starts.iter().zip(ends).map(|(&start, end)| &text[start..end]).collect();
    members.sort();
    let sorted = members.join(",");
    text.replace_range(starts[0].., &sorted);
}

/// Reads up to the closing quote. Stored tests may have `\f`, `\b` and octal escapes.
fn read_string(chars: &mut Peekable<Chars>) -> String {
    let mut string = String::new();
    while let Some(c) = chars.next() {
        match c {
            '"' => break,
            '\\' => string.extend(read_escape(chars)),
            _ => string.push(c),
        }
    }
    string
}

fn read_escape(chars: &mut Peekable<Chars>) -> Option<char> {
    let octal: String = (0..3).map_while(|_| chars.next_if(|c| c.is_digit(8))).collect();
    if let Ok(code) = u32::from_str_radix(&octal, 8) {
        return char::from_u32(code);
    }
    Some(match chars.next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'f' => '\x0c',
        'b' => '\x08',
        other => other,
    })
}

#[cfg(test)]
mod tests {
    use super::canonical;

    #[test]
    fn spellings_of_one_term_are_equal() {
        assert_eq!(canonical(r#"1st("\033\f1")"#), canonical("\"1st\" ( \"\x1b\x0c1\" )"));
        assert_eq!(canonical(r#"amb([B("a,b"), A()])"#), canonical(r#"amb([A(),B("a,b")])"#));
        assert_ne!(canonical(r#"["a b"]"#), canonical(r#"["ab"]"#));
        assert_ne!(canonical(r#""\\033""#), canonical(r#""\033""#));
        assert_ne!(canonical("[A(),B()]"), canonical("[B(),A()]"));
    }
}
