//! Reads a file of tree patterns.

use std::sync::Arc;

use super::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Result};
use crate::dialect::sdf2::FEATURES;
use crate::limits::Limits;
use crate::source::SourceFile;
use crate::syntax::{OperatorRelation, OperatorRule, Pattern, PatternRule, Symbol};

/// A pattern's members are the states of an automaton, which are the bits of a word.
const MOST_MEMBERS: usize = 31;

const RELATIONS: [(&str, OperatorRelation); 3] = [
    ("above", OperatorRelation::Above),
    ("left", OperatorRelation::Left),
    ("right", OperatorRelation::Right),
];

pub(crate) fn read(file: &Arc<SourceFile>, limits: &Limits) -> Result<Vec<PatternRule>> {
    let (mut cursor, mut rules) = (Cursor::new(file, limits, &FEATURES), Vec::new());
    if cursor.eat_word("version") && cursor.number()? != 1 {
        return Err(Diagnostic::at(
            &cursor.span_from(0),
            "this release reads version 1 of pattern files",
        ));
    }
    while cursor.peek().is_some() {
        let (start, rewrites) = (cursor.offset(), cursor.word() == "rewrite");
        let operators = cursor.operator_rule()?;
        if operators.is_none() && !cursor.eat_word("exclude") && !cursor.eat_word("rewrite") {
            return Err(cursor.expected("`exclude`, `rewrite`, `apply` or `declare`"));
        }
        let pattern = cursor.tree_pattern()?;
        let replacement = rewrites
            .then(|| cursor.expect("=>").and_then(|()| cursor.tree_pattern()))
            .transpose()?;
        let rule = PatternRule { pattern, replacement, operators, span: cursor.span_from(start) };
        check_operator_rule(&rule)?;
        rule.replacement
            .as_ref()
            .map_or(Ok(()), |replacement| check_rewrite(&rule, replacement))?;
        rules.push(rule);
    }
    Ok(rules)
}

fn check_operator_rule(rule: &PatternRule) -> Result<()> {
    let (Some(operators), Pattern::Node { members, is_deep, .. }) = (rule.operators, &rule.pattern)
    else {
        return Ok(());
    };
    let is_literal = |member: &&Pattern| {
        matches!(member.symbol(), Some(Symbol::Literal(_) | Symbol::CaseInsensitive(_)))
    };
    let sorts = members.len() - members.iter().filter(is_literal).count();
    let is_production = !is_deep && members.iter().all(|member| matches!(member, Pattern::Any(..)));
    let message = match operators {
        OperatorRule::Apply if !is_production || members.len() != 3 => {
            "`apply` takes a production of an operator between two operands, as in `[E -> E O E]`"
        }
        OperatorRule::Declare(_) if !is_production || sorts != 2 => {
            "`declare` takes a production of two operators and literals, as in `[D -> O \">\" O]`"
        }
        _ => return Ok(()),
    };
    Err(Diagnostic::at(&rule.span, message))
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
            && !matches!(symbol, Symbol::Literal(_) | Symbol::CaseInsensitive(_))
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
    fn operator_rule(&mut self) -> Result<Option<OperatorRule>> {
        if self.eat_word("apply") {
            return Ok(Some(OperatorRule::Apply));
        }
        if !self.eat_word("declare") {
            return Ok(None);
        }
        let relation = self.eat_one_of(&RELATIONS);
        let relation = relation.ok_or_else(|| self.expected("`above`, `left` or `right`"))?;
        Ok(Some(OperatorRule::Declare(relation)))
    }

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
