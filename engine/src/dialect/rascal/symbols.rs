//! Reads symbols with their conditions. The methods go from the loosest operator to the tightest.

use super::classes::complement;
use super::cursor::Cursor;
use crate::char_class::CharClass;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::{Condition, ConditionKind, Mention, Place, Symbol};

type ClassOperation = fn(&CharClass, &CharClass) -> CharClass;

/// The loosest first.
const CLASS_OPERATORS: [(&str, ClassOperation); 3] =
    [("||", CharClass::union), ("&&", CharClass::intersection), ("-", CharClass::difference)];

const LOOKING_AROUND: [ConditionKind; 4] = [
    ConditionKind::NotFollow,
    ConditionKind::Follow,
    ConditionKind::NotPrecede,
    ConditionKind::Precede,
];

fn is_lower_case_word(text: &str) -> bool {
    text.trim_start_matches('\\').starts_with(|c: char| c.is_ascii_lowercase())
}

impl Cursor<'_> {
    pub fn symbols(&mut self) -> Result<Vec<Mention>> {
        let mut symbols = Vec::new();
        while self.sees_symbol() {
            symbols.push(self.symbol()?);
        }
        Ok(symbols)
    }

    fn sees_symbol(&self) -> bool {
        let opens = |c: char| c.is_ascii_uppercase() || "\"'[({^&!".contains(c);
        self.rest().starts_with(opens) || self.sees_start_sort()
    }

    /// `start[S]`, and not a field label before a class.
    fn sees_start_sort(&self) -> bool {
        self.peek_word() == Some("start") && self.rest()["start".len()..].starts_with('[')
    }

    pub fn symbol(&mut self) -> Result<Mention> {
        self.nested(|cursor| {
            let mut subject = cursor.with_neighbours()?;
            loop {
                let operator = cursor.next_start();
                if !cursor.eat("\\") {
                    return Ok(subject);
                }
                let operand = cursor.with_neighbours()?;
                subject = cursor.conditioned(subject, ConditionKind::Differ, operator, operand);
            }
        })
    }

    /// A symbol with its `>>`, `!>>`, `<<` and `!<<`.
    fn with_neighbours(&mut self) -> Result<Mention> {
        let mut left = self.at_line_start()?;
        while let Some(kind) = LOOKING_AROUND.into_iter().find(|kind| self.sees(&kind.operator())) {
            let operator = self.next_start();
            self.eat(&kind.operator());
            let right = self.at_line_start()?;
            let (subject, operand) = if kind.is_prefix() { (right, left) } else { (left, right) };
            left = self.conditioned(subject, kind, operator, operand);
        }
        Ok(left)
    }

    /// Conditions that are written on the operand move to the subject.
    fn conditioned(
        &self,
        subject: Mention,
        kind: ConditionKind,
        operator: usize,
        operand: Mention,
    ) -> Mention {
        let start = subject.span.range().start.min(operand.span.range().start);
        let (operand, moved) = self.without_conditions(operand);
        let own = operand.span.range();
        let operator_end = operator + kind.operator().len();
        let span = Span::new(self.file, own.start.min(operator)..own.end.max(operator_end));
        let condition = Condition { kind, operand: Some(operand), span };
        self.with_conditions(subject, start, std::iter::once(condition).chain(moved))
    }

    fn without_conditions(&self, mention: Mention) -> (Mention, Vec<Condition>) {
        let Symbol::Conditional(symbol, conditions) = mention.symbol else {
            return (mention, Vec::new());
        };
        let place = mention.place.operands[0].clone();
        let span = Span::new(self.file, place.bytes.clone());
        (Mention { label: mention.label, symbol: *symbol, span, place }, conditions)
    }

    /// The result reaches from `start` to the last token.
    fn with_conditions(
        &self,
        subject: Mention,
        start: usize,
        added: impl IntoIterator<Item = Condition>,
    ) -> Mention {
        let (bare, mut conditions) = self.without_conditions(subject);
        conditions.extend(added);
        let operands = conditions.iter().filter_map(|condition| condition.operand.as_ref());
        let places = std::iter::once(bare.place).chain(operands.map(|one| one.place.clone()));
        let place = Place::new(start..self.at, places.collect());
        let symbol = Symbol::Conditional(Box::new(bare.symbol), conditions);
        Mention { label: bare.label, symbol, span: self.span_from(start), place }
    }

    fn at_line_start(&mut self) -> Result<Mention> {
        let start = self.next_start();
        if !self.eat("^") {
            return self.with_postfixes();
        }
        let condition = Condition::new(ConditionKind::StartOfLine, None, &self.span_from(start));
        let subject = self.nested(Self::at_line_start)?;
        Ok(self.with_conditions(subject, start, [condition]))
    }

    fn with_postfixes(&mut self) -> Result<Mention> {
        let start = self.next_start();
        let mut mention = self.class_expression(0)?;
        for wrappings in 0.. {
            self.check_depth(wrappings / 2)?;
            let operator = self.next_start();
            if let Some(kind) = self.postfix_condition()? {
                let condition = Condition::new(kind, None, &self.span_from(operator));
                mention = self.with_conditions(mention, start, [condition]);
            } else if self.eat("?") {
                mention = self.compound(start, mention.symbol.optional(), vec![mention.place]);
            } else if let Some(may_be_empty) = self.repetition() {
                let list = mention.symbol.list(None, may_be_empty);
                mention = self.compound(start, list, vec![mention.place]);
            } else if self.peek_word().is_some_and(is_lower_case_word) && !self.sees_start_sort() {
                mention.label = Some(self.name("a field label")?.to_owned());
                mention.span = self.span_from(start);
            } else {
                break;
            }
        }
        Ok(mention)
    }

    fn postfix_condition(&mut self) -> Result<Option<ConditionKind>> {
        let is_name = |c: char| c.is_ascii_alphabetic() || c == '\\';
        if self.eat("$") {
            Ok(Some(ConditionKind::EndOfLine))
        } else if self.behind("!").is_some_and(|rest| rest.starts_with(is_name)) {
            self.eat("!");
            Ok(Some(ConditionKind::Except(self.name("the name of an alternative")?.to_owned())))
        } else if self.eat("@") {
            let rest = self.rest();
            let digits = &rest[..rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len())];
            let column = digits.parse().map_err(|_| self.expected("the number of a column"))?;
            self.eat(digits);
            Ok(Some(ConditionKind::Column(column)))
        } else {
            Ok(None)
        }
    }

    /// Takes `*` or `+`, and tells whether the list may be empty.
    fn repetition(&mut self) -> Option<bool> {
        if self.eat("*") { Some(true) } else { self.eat("+").then_some(false) }
    }

    fn compound(&self, start: usize, symbol: Symbol, operands: Vec<Place>) -> Mention {
        let place = Place::new(start..self.at, operands);
        Mention { label: None, symbol, span: self.span_from(start), place }
    }

    /// A primary symbol; if it is a class, with the operators from this index on.
    fn class_expression(&mut self, loosest: usize) -> Result<Mention> {
        let Some(&(operator, apply)) = CLASS_OPERATORS.get(loosest) else { return self.primary() };
        let start = self.next_start();
        let mut left = self.class_expression(loosest + 1)?;
        while let Symbol::Class(class) = &left.symbol
            && self.behind(operator).is_some_and(|rest| rest.starts_with(['[', '(', '!']))
        {
            self.eat(operator);
            let right = self.class_expression(loosest + 1)?;
            let result = apply(class, class_of(&right, operator)?);
            left = self.compound(start, Symbol::Class(result), Vec::new());
        }
        Ok(left)
    }

    fn primary(&mut self) -> Result<Mention> {
        let start = self.next_start();
        let symbol = match self.rest().chars().next() {
            Some('"') => Symbol::Literal(self.literal('"')?),
            Some('\'') => Symbol::CaseInsensitive(self.literal('\'')?),
            Some('[') => {
                let members = self.class_members()?;
                let ranges = members.iter().flat_map(|member| member.class.ranges());
                Symbol::Class(CharClass::from_ranges(ranges.copied()))
            }
            Some('!') if self.behind("!").is_some_and(|it| it.starts_with(['[', '(', '!'])) => {
                self.eat("!");
                Symbol::Class(complement(class_of(&self.nested(Self::primary)?, "!")?))
            }
            Some('(') => return self.bracketed(),
            Some('{') => return self.separated_list(),
            Some('&') => {
                self.eat("&");
                Symbol::sort(&format!("&{}", self.name("the name of a parameter")?))
            }
            _ => return self.sort(),
        };
        Ok(self.compound(start, symbol, Vec::new()))
    }

    /// `P[` without a space opens arguments.
    pub fn sort(&mut self) -> Result<Mention> {
        let start = self.next_start();
        if !self.rest().starts_with(|c: char| c.is_ascii_uppercase()) && !self.sees_start_sort() {
            return Err(self.expected("a symbol"));
        }
        let name = self.name("a sort")?.to_owned();
        let mut arguments = Vec::new();
        if self.raw().starts_with('[') {
            self.eat("[");
            let note = format!("`{name}[` opens arguments; before a class, write a space");
            loop {
                arguments.push(self.symbol().map_err(|error| error.note(&note))?);
                if !self.eat(",") {
                    break;
                }
            }
            self.expect("]").map_err(|error| error.note(note))?;
        }
        let (parameters, places) = arguments.into_iter().map(|one| (one.symbol, one.place)).unzip();
        Ok(self.compound(start, Symbol::Sort { name, parameters }, places))
    }

    fn separated_list(&mut self) -> Result<Mention> {
        let start = self.next_start();
        self.expect("{")?;
        let element = self.symbol()?;
        let separator = self.symbol()?;
        self.expect("}")?;
        let may_be_empty = self.repetition().ok_or_else(|| self.expected("`*` or `+`"))?;
        let list = element.symbol.list(Some(separator.symbol), may_be_empty);
        Ok(self.compound(start, list, vec![element.place, separator.place]))
    }

    /// A sequence, a choice or `()`. Brackets around one symbol only group.
    fn bracketed(&mut self) -> Result<Mention> {
        let start = self.next_start();
        self.expect("(")?;
        let mut members = self.symbols()?;
        let is_choice = members.len() == 1 && self.sees("|");
        while is_choice && self.eat("|") {
            members.push(self.symbol()?);
        }
        if self.sees("|") || is_choice && self.sees_symbol() {
            let note = "a branch of a choice is one symbol, so a sequence there needs brackets";
            return Err(self.expected("`)`").note(note));
        }
        self.expect(")")?;
        if members.len() == 1 {
            let only = members.remove(0);
            return Ok(self.compound(start, only.symbol, only.place.operands));
        }
        let (mut symbols, mut places) = (Vec::new(), Vec::new());
        for Mention { symbol, place, .. } in members {
            match symbol {
                Symbol::Alternative(inner) if is_choice => symbols.extend(inner),
                Symbol::Sequence(inner) if !is_choice && !inner.is_empty() => symbols.extend(inner),
                _ => {
                    symbols.push(symbol);
                    places.push(place);
                    continue;
                }
            }
            places.extend(place.operands);
        }
        let symbol =
            if is_choice { Symbol::Alternative(symbols) } else { Symbol::Sequence(symbols) };
        Ok(self.compound(start, symbol, places))
    }
}

fn class_of<'a>(mention: &'a Mention, operator: &str) -> Result<&'a CharClass> {
    match &mention.symbol {
        Symbol::Class(class) => Ok(class),
        _ => Err(Diagnostic::at(&mention.span, format!("`{operator}` needs a character class"))),
    }
}
