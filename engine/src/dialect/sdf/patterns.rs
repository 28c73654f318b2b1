//! Reads a file of tree patterns.

use std::sync::Arc;

use super::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Result};
use crate::dialect::sdf2::FEATURES;
use crate::source::SourceFile;
use crate::syntax::{Pattern, PatternRule};

/// A pattern's members are the states of an automaton, which are the bits of a word.
const MOST_MEMBERS: usize = 31;

pub(crate) fn read(file: &Arc<SourceFile>, limits: &crate::Limits) -> Result<Vec<PatternRule>> {
    let (mut cursor, mut rules) = (Cursor::new(file, limits, &FEATURES), Vec::new());
    if cursor.eat_word("version") && cursor.number()? != 1 {
        return Err(Diagnostic::at(
            &cursor.span_from(0),
            "this release reads version 1 of pattern files",
        ));
    }
    while cursor.peek().is_some() {
        let (start, rewrites) = (cursor.offset(), cursor.word() == "rewrite");
        if !cursor.eat_word("exclude") && !cursor.eat_word("rewrite") {
            return Err(cursor.expected("`exclude` or `rewrite`"));
        }
        let pattern = cursor.tree_pattern()?;
        let replacement = rewrites
            .then(|| cursor.expect("=>").and_then(|()| cursor.tree_pattern()))
            .transpose()?;
        let rule = PatternRule { pattern, replacement, span: cursor.span_from(start) };
        rule.replacement
            .as_ref()
            .map_or(Ok(()), |replacement| check_rewrite(&rule, replacement))?;
        rules.push(rule);
    }
    Ok(rules)
}

fn check_rewrite(rule: &PatternRule, replacement: &Pattern) -> Result<()> {
    let (left, right) = (rule.pattern.parts(), replacement.parts());
    if left
        .iter()
        .chain(&right)
        .any(|part| matches!(part, Pattern::Gap | Pattern::Node { is_deep: true, .. }))
    {
        return Err(Diagnostic::at(&rule.span, "`...` and `->*` can stand only in `exclude`"));
    }
    let uses = |name: &Option<String>| {
        left.iter().filter(|part| matches!(part, Pattern::Any(_, own) if own == name)).count()
    };
    for part in right {
        if let Pattern::Any(symbol, name) = part
            && !matches!(
                symbol,
                crate::syntax::Symbol::Literal(_) | crate::syntax::Symbol::CaseInsensitive(_)
            )
            && (name.is_none() || uses(name) != 1)
        {
            return Err(Diagnostic::at(
                &rule.span,
                format!(
                    "`{symbol}` on the right needs a name that stands once on the left, as in `x:{symbol}`"
                ),
            ));
        }
    }
    Ok(())
}

impl Cursor<'_> {
    /// A character class starts with a bracket too.
    fn sees_tree_pattern(&self) -> bool {
        let mut ahead = self.clone();
        ahead.eat("[") && ahead.symbol().is_ok() && ahead.sees("->")
    }

    fn tree_pattern(&mut self) -> Result<Pattern> {
        if !self.sees("[") {
            return Err(self.expected("a pattern such as `[Exp -> Exp \"+\" Exp]`"));
        }
        self.advance(1);
        let symbol = self.symbol()?;
        let is_deep = self.eat("->*");
        if !is_deep {
            self.expect("->")?;
        }
        let mut members = Vec::new();
        while !self.eat("]") {
            members.push(match () {
                () if members.len() == MOST_MEMBERS => {
                    return Err(self.error(format!("a pattern has at most {MOST_MEMBERS} members")));
                }
                () if self.eat("...") => Pattern::Gap,
                () if self.sees_tree_pattern() => self.nested(Self::tree_pattern)?,
                () if self.sees_symbol() => {
                    self.mention().map(|mention| Pattern::Any(mention.symbol, mention.label))?
                }
                () => return Err(self.expected("a symbol, a pattern, `...` or `]`")),
            });
        }
        Ok(Pattern::Node { symbol, members, is_deep })
    }
}
