//! Reads productions, priorities and restrictions.

use super::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::{
    Associativity, Group, Mention, Priority, Production, Relation, Restriction, Symbol,
};

impl Cursor<'_> {
    pub(crate) fn sees_production(&self) -> bool {
        self.sees_symbol() || self.sees("->") || self.clone().prefix_function().is_some()
    }

    pub(crate) fn production(&mut self) -> Result<Production> {
        if self.features.productive_rules && self.sees_head() {
            return self.productive_rule(None);
        }
        let start = self.offset();
        let mut ahead = self.clone();
        let symbols = match ahead.prefix_function() {
            Some(symbols) => {
                *self = ahead;
                symbols
            }
            None => self.mentions()?,
        };
        let body = self.span_from(start).range();
        if !self.eat("->") {
            return Err(self.missing_arrow());
        }
        let result = self.mention()?;
        let (attributes, braces) = self.attributes()?;
        let span = self.span_from(start);
        Ok(Production { symbols, result, attributes, template: None, body, braces, span })
    }

    /// Whether `symbols ->` starts this line. In SDF3 it then is no part of the production before it.
    pub(crate) fn sees_arrow_production(&self) -> bool {
        let line = self.rest().split(['\n', '\r']).next().unwrap_or_default();
        if !self.is_first_on_line() || !line.contains("->") {
            return false;
        }
        let mut ahead = self.clone();
        ahead.mentions().is_ok() && ahead.sees("->")
    }

    pub(crate) fn sees_braces(&self) -> bool {
        self.sees("{") && !self.sees_separated_list()
    }

    fn missing_arrow(&self) -> Diagnostic {
        if self.features.productive_rules {
            return self
                .hint_at_bare_word(self.expected("`=`"))
                .note("a production reads `Sort = symbols` or `Sort.Cons = symbols`");
        }
        let error = self.expected("a symbol or `->`");
        if self.sees("-/-") {
            error.note("a restriction belongs in a `restrictions` section")
        } else if self.sees("=") || self.sees("::=") {
            error.note("in SDF2 the sort comes last: `Exp \"+\" Exp -> Exp`")
        } else {
            self.hint_at_bare_word(error)
        }
    }

    /// Reads `f(A, B)` before an arrow, as the symbols of `"f" "(" A "," B ")"`.
    fn prefix_function(&mut self) -> Option<Vec<Mention>> {
        let start = self.offset();
        let name = match self.peek()? {
            '"' => self.string().ok()?,
            'a'..='z' if !self.sees_keyword() => {
                let name = self.word();
                self.advance(name.len());
                name.to_owned()
            }
            _ => return None,
        };
        let span = self.span_from(start);
        self.expect("(").ok()?;
        let arguments = self.separated(")", Self::mention).ok()?;
        // In `"f" (A | B)` the brackets group.
        if matches!(arguments[..], [Mention { symbol: Symbol::Alternative(_), .. }])
            && span.text().starts_with('"')
        {
            return None;
        }
        let literal = |text: &str| Mention::new(Symbol::literal(text), &span);
        let mut symbols = vec![literal(&name), literal("(")];
        for (index, argument) in arguments.into_iter().enumerate() {
            symbols.extend((index > 0).then(|| literal(",")));
            symbols.push(argument);
        }
        symbols.push(literal(")"));
        self.sees("->").then_some(symbols)
    }

    /// Tells `{A ","}*` from attributes and from a group of productions.
    fn sees_separated_list(&self) -> bool {
        let mut ahead = self.clone();
        ahead.eat("{") && ahead.symbol().is_ok() && ahead.symbol().is_ok() && ahead.sees("}")
    }

    pub(crate) fn priority(&mut self) -> Result<Priority> {
        let mut priority = Priority { groups: vec![self.group()?], relations: Vec::new() };
        while let Some(relation) = self.relation()? {
            priority.relations.push(relation);
            priority.groups.push(self.group()?);
        }
        Ok(priority)
    }

    fn relation(&mut self) -> Result<Option<(Relation, Span)>> {
        let start = self.offset();
        if let Some(associativity) = self.associativity() {
            return Ok(Some((Relation::Associates(associativity), self.span_from(start))));
        }
        let (mut positions, mut transitive) = (None, true);
        loop {
            if positions.is_none() && self.eat("<") {
                positions = Some(self.separated(">", Self::number)?);
            } else if transitive && self.eat(".") {
                transitive = false;
            } else {
                break;
            }
        }
        // The last group of a chain may carry `<0>` or `.` too, to no effect.
        Ok(self
            .eat(">")
            .then(|| (Relation::Above { positions, transitive }, self.span_from(start))))
    }

    fn associativity(&mut self) -> Option<Associativity> {
        let associativity = Associativity::named(self.word())?;
        self.advance(self.word().len());
        Some(associativity)
    }

    /// As the `Mul` of `Mul > Add`.
    fn sees_name_before_relation(&self) -> bool {
        let mut ahead = self.clone();
        let length = ahead.word().len();
        ahead.advance(length);
        length > 0 && ahead.sees(">")
    }

    fn group(&mut self) -> Result<Group> {
        let start = self.offset();
        let (mut productions, mut references) = (Vec::new(), Vec::new());
        let mut member = |cursor: &mut Self| match cursor.reference() {
            Some(reference) => {
                references.push(reference);
                Ok(())
            }
            None if cursor.features.templates && cursor.sees_name_before_relation() => Err(cursor
                .expected("a production")
                .note("a priority names one as `Sort.Constructor`")),
            None => cursor.production().map(|production| productions.push(production)),
        };
        let mut associativity = None;
        if self.sees_braces() {
            self.advance(1);
            let keyword = self.offset();
            if let Some(kind) = self.associativity() {
                associativity = Some((kind, self.span_from(keyword)));
                self.expect(":")?;
            }
            while self.sees_production() {
                member(self)?;
            }
            self.expect("}")?;
        } else {
            member(self)?;
        }
        Ok(Group { productions, references, associativity, span: self.span_from(start) })
    }

    pub(crate) fn restriction(&mut self) -> Result<Restriction> {
        let start = self.offset();
        let symbols = self.mentions()?;
        if self.sees("->") {
            return Err(self
                .expected("a symbol or `-/-`")
                .note("a production belongs in a `syntax` section"));
        }
        self.restriction_of(start, symbols)
    }

    pub(crate) fn restriction_of(
        &mut self,
        start: usize,
        symbols: Vec<Mention>,
    ) -> Result<Restriction> {
        self.expect("-/-")?;
        let lookaheads_start = self.offset();
        let lookaheads = self.lookaheads()?;
        let lookaheads_span = self.span_from(lookaheads_start);
        Ok(Restriction { symbols, lookaheads, lookaheads_span, span: self.span_from(start) })
    }
}
