//! Derives longest match and reserved keywords from a grammar (Visser 1997, "automatic lexical disambiguation").

use std::sync::Arc;

use crate::batch::{Attempt, BatchParser};
use crate::char_class::CharClass;
use crate::grammar::delimited::comment_restrictions;
use crate::grammar::layout::{restrictable_openings, unrestricted_openings};
use crate::grammar::{Grammar, Meaning, Notation, ProductionId, Role, Rule, SymbolId};
use crate::input::Input;
use crate::syntax::{Level, Symbol, lookaheads_text};
use crate::table::{Columns, Lookaheads, Predictions};

impl Grammar {
    /// The restrictions and rejects that a scanner would imply and the grammar lacks, as sections to paste.
    ///
    /// A token may not be followed by a character that it can end with and that can begin what follows it.
    /// A literal that a token could spell is rejected as that token, and may not be followed by more of it.
    /// It is empty if the notation has no such declarations.
    pub fn inferred_lexical_rules(&self) -> String {
        self.lexical_rules(Self::last_characters, unrestricted_openings(self))
    }

    /// Those of [`Grammar::inferred_lexical_rules`] that only choose between readings. A token that
    /// cannot grow, such as one letter, gets no restriction; nor does layout before a token of white space.
    pub fn advised_lexical_rules(&self) -> String {
        self.lexical_rules(Self::tail_class, restrictable_openings(self))
    }

    /// `ending` gives the characters that must not follow a token.
    fn lexical_rules(
        &self,
        ending: fn(&Self, SymbolId) -> CharClass,
        layout_openings: Vec<Vec<CharClass>>,
    ) -> String {
        if !self.abilities().restrictions {
            return String::new();
        }
        let predictions = Predictions::new(self);
        let columns = Columns::new(self, predictions.reachable());
        let lookaheads = Lookaheads::new(self, &columns, &predictions, self.optional_layout());
        let productions = || predictions.reachable().iter().map(|&id| (id, self.production(id)));
        let used = productions()
            .filter(|(_, production)| production.level == Level::ContextFree)
            .flat_map(|(_, production)| production.symbols());
        let literals: crate::id::Interner<_> =
            used.filter(|&&symbol| self.role(symbol) == Role::Literal).copied().collect();
        let rejects: Vec<_> = self
            .declarations()
            .filter(|(_, declaration)| matches!(declaration.meaning, Meaning::Reject(_)))
            .map(|(id, _)| id)
            .collect();
        let (mut restrictions, mut reserved) =
            (indexmap::IndexMap::<SymbolId, CharClass>::new(), Vec::new());
        for (injection, production) in
            productions().filter(|(_, production)| production.rule() == Rule::Injection)
        {
            let (token, name) =
                (production.symbols()[0], self.symbol_text(production.result(), Notation::Written));
            if self.is_layout(token)
                || !matches!(self.symbol(token).split(), (Level::Lexical, Symbol::Sort { .. }))
            {
                continue;
            }
            let (last, follow) = (ending(self, token), &lookaheads.follow[injection.index()]);
            restrictions
                .insert(token, last.intersection(&columns.class(|column| follow[column.index()])));
            let Ok(alone) = self.starting_with(Some(&self.symbol(token).to_string())) else {
                continue;
            };
            let mut parsers = [alone.without(&rejects), alone].map(BatchParser::new);
            for &literal in &literals {
                let (Symbol::Literal(text) | Symbol::CaseInsensitive(text)) = self.symbol(literal)
                else {
                    continue;
                };
                let has_cases = matches!(self.symbol(literal), Symbol::CaseInsensitive(_));
                let forms = if has_cases {
                    vec![text.to_lowercase(), text.to_uppercase()]
                } else {
                    vec![text.clone()]
                };
                let spells = |parser: &mut BatchParser| {
                    let go_on = &mut |_| std::ops::ControlFlow::Continue(());
                    let mut attempts =
                        forms.iter().map(|form| parser.attempt(&Arc::new(Input::new(form)), go_on));
                    attempts.any(|attempt| matches!(attempt, Ok(Attempt::Accepted(..))))
                };
                if !text.is_empty() && text.trim() == text && spells(&mut parsers[0]) {
                    let known = restrictions.entry(literal).or_default();
                    *known = known.union(&last);
                    reserved.extend(spells(&mut parsers[1]).then(|| {
                        self.new_production_text(&self.symbol(literal).to_string(), &name)
                            + " {reject}"
                    }));
                }
            }
        }
        let missing = restrictions.into_iter().filter_map(|(symbol, class)| {
            let declared = self.lookaheads(symbol).filter(|(_, classes)| classes.len() == 1);
            let class = declared.fold(class, |class, (_, classes)| class.difference(&classes[0]));
            (class != CharClass::default())
                .then(|| format!("{} -/- {class}", self.symbol_text(symbol, Notation::Written)))
        });
        let layout = Some(layout_openings)
            .filter(|openings| !openings.is_empty())
            .map(|openings| format!("LAYOUT? -/- {}", lookaheads_text(&openings)));
        let sections = [
            ("lexical syntax", reserved),
            ("lexical restrictions", missing.chain(comment_restrictions(self)).collect()),
            ("context-free restrictions", layout.into_iter().collect()),
        ];
        let section = |(heading, lines): (&str, Vec<String>)| {
            (!lines.is_empty()).then(|| format!("  {heading}\n    {}\n", lines.join("\n    ")))
        };
        sections.into_iter().filter_map(section).collect()
    }

    /// Whether one of these characters can stand directly behind a phrase of a production.
    pub(super) fn can_be_followed_by(&self, production: ProductionId, class: &CharClass) -> bool {
        let predictions = Predictions::new(self);
        let columns = Columns::new(self, predictions.reachable());
        let lookaheads = Lookaheads::new(self, &columns, &predictions, None);
        let follow = &lookaheads.follow[production.index()];
        class.intersection(&columns.class(|column| follow[column.index()])) != CharClass::default()
    }

    fn last_characters(&self, token: SymbolId) -> CharClass {
        let (mut class, mut symbols, mut next) =
            (CharClass::default(), crate::id::Interner::from_iter([token]), 0);
        while let Some(&symbol) = symbols.get_index(next) {
            next += 1;
            class = self.class(symbol).map_or(class.clone(), |own| class.union(own));
            for (_, production) in self.definitions(symbol) {
                let solid =
                    production.symbols().iter().rposition(|&symbol| !self.is_nullable(symbol));
                symbols.extend(&production.symbols()[solid.unwrap_or(0)..]);
            }
        }
        class
    }
}
