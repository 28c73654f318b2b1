//! The ways in which the notations of SDF2 and SDF3 differ. Each dialect fills in one table.

use crate::dialect::comments::{first_line, slash_comment_length};

/// What the shared reader accepts.
pub(crate) struct Features {
    /// `//` and `/* */`, beside `%%`.
    pub slash_comments: bool,
    /// `Sort.Cons = symbols`, and `Sort.Cons` in priorities.
    pub productive_rules: bool,
    /// Templates, their options and their sections.
    pub templates: bool,
    /// Sections stand under `exports` or `hiddens`.
    pub export_blocks: bool,
    /// `A-LEX` and not `<A-LEX>`, which leaves `<` to templates.
    pub bare_levels: bool,
    /// Numbers in classes may be octal, hexadecimal or binary, and literals have no numeric escapes.
    pub radix_escapes: bool,
    /// A malformed `layout(…)` is an error and not just a warning.
    pub layout_constraints: bool,
}

impl Features {
    /// The length of the comment with which a text begins.
    pub fn comment_length(&self, text: &str) -> Option<usize> {
        if !text.starts_with('%') {
            return slash_comment_length(text).filter(|_| self.slash_comments);
        }
        let line = first_line(text);
        match line[1..].find('%')? {
            0 => Some(line.len()),
            length => Some(length + "%%".len()),
        }
    }
}
