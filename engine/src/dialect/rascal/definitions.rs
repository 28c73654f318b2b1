//! Reads one syntax definition: its alternatives, groups and modifiers.

use super::cursor::Cursor;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use crate::syntax::{
    Alternative, Associativity, AssociativityGroup, Attribute, Mention, Production, SortDefinition,
    SortKind,
};

pub(super) const MODIFIERS: [&str; 5] = ["left", "right", "assoc", "non-assoc", "bracket"];

impl Cursor<'_> {
    /// `None`, without taking anything, if what comes next is no syntax definition.
    pub fn definition(&mut self) -> Result<Option<SortDefinition>> {
        let before = self.at;
        let start = self.next_start();
        let is_start = self.eat_word("start");
        let has_visibility = !is_start && (self.eat_word("public") || self.eat_word("private"));
        let keyword = self.next_start();
        let fits = |kind: SortKind| {
            (!is_start || kind == SortKind::Syntax) && (!has_visibility || kind == SortKind::Layout)
        };
        let kind = SortKind::ALL.into_iter().find(|&kind| fits(kind) && self.eat_word(kind.name()));
        // `syntax[…]` is a type, with which a function can begin.
        let Some(kind) = kind.filter(|_| !self.sees("[")) else {
            self.at = before;
            return Ok(None);
        };
        let keyword = self.span_from(keyword);
        let sort = self.defined_sort()?;
        self.expect("=")?;
        let (alternatives, separators) = self.alternatives(&sort)?;
        if !self.eat(";") {
            return Err(self.missing_end(&alternatives));
        }
        let span = self.span_from(start);
        let layout = None;
        Ok(Some(SortDefinition {
            kind,
            keyword,
            is_start,
            sort,
            alternatives,
            separators,
            layout,
            span,
        }))
    }

    fn defined_sort(&mut self) -> Result<Mention> {
        if !self.rest().starts_with(|c: char| c.is_ascii_uppercase()) {
            return Err(self.expected("a sort, which begins with a capital"));
        }
        let sort = self.sort()?;
        let parameters = sort.symbol.operands();
        if parameters.iter().all(|one| one.name().is_some_and(|name| name.starts_with('&'))) {
            return Ok(sort);
        }
        Err(Diagnostic::at(&sort.span, "the parameters of a definition are written `&Name`"))
    }

    /// Without a `;`, the start of the next definition passes for a field label and a sort.
    fn missing_end(&self, alternatives: &[Alternative]) -> Diagnostic {
        let next_keyword = |mention: &&Mention| {
            let label = mention.label.as_deref().unwrap_or_default();
            SortKind::ALL.iter().any(|kind| kind.name() == label)
        };
        if let Some(Alternative::Production(last)) = alternatives.last()
            && self.sees("=")
            && let Some(mention) = last.symbols.iter().rfind(next_keyword)
        {
            let span = Span::new(self.file, mention.place.bytes.clone());
            return Diagnostic::at(
                &span,
                "a `;` is missing after this, before the next definition",
            );
        }
        self.expected("a symbol, `|`, `>` or `;`")
    }

    fn alternatives(&mut self, sort: &Mention) -> Result<(Vec<Alternative>, Vec<Span>)> {
        let mut alternatives = vec![self.alternative(sort)?];
        let mut separators = Vec::new();
        loop {
            let start = self.next_start();
            if !self.eat("|") && !self.eat(">") {
                return Ok((alternatives, separators));
            }
            separators.push(self.span_from(start));
            alternatives.push(self.alternative(sort)?);
        }
    }

    fn alternative(&mut self, sort: &Mention) -> Result<Alternative> {
        let start = self.next_start();
        if self.eat("...") {
            let message = "`...` for all other alternatives is no longer part of Rascal";
            return Err(Diagnostic::at(&self.span_from(start), message).note("name them: `:name`"));
        }
        if self.eat(":") {
            let label = self.name("the name of an alternative")?.to_owned();
            return Ok(Alternative::Reference(label, self.span_from(start)));
        }
        let word = self.peek_word().filter(|word| MODIFIERS.contains(word)).unwrap_or_default();
        let is_bracketed = self.behind(word).is_some_and(|rest| rest.starts_with('('));
        let Some(associativity) = Associativity::named(word).filter(|_| is_bracketed) else {
            return self.production(sort).map(Alternative::Production);
        };
        // `left (A B) C` is a production that begins with a sequence.
        let mut other = self.clone();
        let group = self.nested(|cursor| cursor.group(associativity, word, sort));
        if group.is_ok() && self.sees_end_of_alternative() {
            return group;
        }
        match other.production(sort) {
            Ok(production) if other.sees_end_of_alternative() => {
                *self = other;
                Ok(Alternative::Production(production))
            }
            _ => group,
        }
    }

    fn sees_end_of_alternative(&self) -> bool {
        self.rest().starts_with(['|', '>', ';', ')']) && !self.sees(">>")
    }

    fn group(
        &mut self,
        associativity: Associativity,
        word: &str,
        sort: &Mention,
    ) -> Result<Alternative> {
        let start = self.next_start();
        self.eat(word);
        let keyword = self.span_from(start);
        self.expect("(")?;
        let (members, separators) = self.alternatives(sort)?;
        self.expect(")")?;
        let span = self.span_from(start);
        Ok(Alternative::Group(AssociativityGroup {
            associativity,
            keyword,
            members,
            separators,
            span,
        }))
    }

    fn production(&mut self, sort: &Mention) -> Result<Production> {
        let start = self.next_start();
        let mut attributes = Vec::new();
        loop {
            let start = self.next_start();
            if self.sees("@") {
                let name = self.tag()?;
                attributes.push(Attribute::new(&format!("@{name}"), &self.span_from(start)));
                continue;
            }
            let Some(word) = self.peek_word() else { break };
            if self.behind(word).is_some_and(|rest| rest.starts_with(':')) {
                let string = Some(self.name("a name")?.to_owned());
                attributes
                    .push(Attribute { string, ..Attribute::new("cons", &self.span_from(start)) });
                self.eat(":");
                break;
            }
            if !MODIFIERS.contains(&word) {
                break;
            }
            self.eat(word);
            attributes.push(Attribute::new(word, &self.span_from(start)));
        }
        let body = self.next_start();
        let symbols = self.symbols()?;
        Ok(Production {
            symbols,
            result: sort.clone(),
            attributes,
            template: None,
            body: self.span_from(body).range(),
            braces: None,
            span: self.span_from(start),
        })
    }
}
