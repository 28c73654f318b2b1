//! Breaks the text of an ATerm into lines, so that two terms can be compared line by line.

/// A term of at most this many characters stays on one line.
const WIDTH: usize = 50;
/// Deeper terms are indented no further, or the text would grow with the square of the depth.
const MOST_INDENTS: usize = 40;

/// `term` has no white space outside its strings.
pub fn indented(term: &str) -> String {
    let chars: Vec<char> = term.chars().collect();
    let marks = punctuation(&chars);
    let mut is_long = vec![false; chars.len()];
    let mut open = Vec::new();
    for &at in &marks {
        if matches!(chars[at], '(' | '[') {
            open.push(at);
        } else if chars[at] != ','
            && let Some(start) = open.pop()
        {
            is_long[start] = at - start > WIDTH;
        }
    }

    let mut text = String::new();
    let mut written = 0;
    // For each open bracket: whether its members get a line each.
    let mut open = Vec::new();
    for at in marks {
        text.extend(&chars[written..at]);
        written = at + 1;
        let is_closing = matches!(chars[at], ')' | ']');
        if matches!(chars[at], '(' | '[') {
            open.push(is_long[at]);
        }
        let is_broken = if is_closing { open.pop() } else { open.last().copied() } == Some(true);
        let line_break = if is_broken {
            format!("\n{}", "  ".repeat(open.len().min(MOST_INDENTS)))
        } else {
            String::new()
        };
        text += &if is_closing {
            format!("{line_break}{}", chars[at])
        } else {
            format!("{}{line_break}", chars[at])
        };
    }
    text.extend(&chars[written..]);
    text + "\n"
}

/// The offsets of the brackets and commas outside strings.
fn punctuation(chars: &[char]) -> Vec<usize> {
    let mut marks = Vec::new();
    let mut is_quoted = false;
    let mut at = 0;
    while let Some(&c) = chars.get(at) {
        match c {
            '"' => is_quoted = !is_quoted,
            '\\' if is_quoted => at += 1,
            '(' | '[' | ',' | ']' | ')' if !is_quoted => marks.push(at),
            _ => {}
        }
        at += 1;
    }
    marks
}
