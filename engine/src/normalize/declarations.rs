//! Turns attributes, priorities and restrictions into declarations.

use super::Normalizer;
use crate::diagnostic::{Diagnostic, Result};
use crate::grammar::{Declaration, Meaning, Preference, ProductionId, SymbolId};
use crate::source::Span;
use crate::syntax::{
    self, Associativity, Group, Level, Mention, Pattern, Priority, Relation, Restriction, Symbol,
};

impl Normalizer {
    pub(super) fn declare(&mut self, meaning: Meaning, extent: &Span, span: &Span) {
        self.declarations.push(Declaration {
            meaning,
            span: span.clone(),
            extent: extent.clone(),
            generated: false,
        });
    }

    pub(super) fn attributes(&mut self, id: ProductionId, written: &syntax::Production) {
        for attribute in &written.attributes {
            let production = &mut self.productions[id.index()];
            // A module can be imported twice under renamings that leave this production as it is.
            if production.attributes.iter().any(|known| known.span == attribute.span) {
                continue;
            }
            production.attributes.push(attribute.clone());
            if !self.language.is_some_and(|language| language.has_attribute(&attribute.name)) {
                continue;
            }
            let (meaning, span) =
                match (attribute.name.as_str(), Associativity::named(&attribute.name)) {
                    ("reject", _) => (Meaning::Reject(id), &written.span),
                    ("longest-match", _) => (Meaning::LongestMatch(id), &attribute.span),

                    ("prefer", _) => (Meaning::Preference(id, Preference::Prefer), &attribute.span),
                    ("avoid", _) => (Meaning::Preference(id, Preference::Avoid), &attribute.span),
                    (_, Some(associativity)) => (
                        Meaning::Associativity { associativity, pairs: vec![(id, id)] },
                        &attribute.span,
                    ),
                    _ => continue,
                };
            self.declare(meaning, &written.span, span);
        }
    }

    pub(super) fn priority(&mut self, level: Level, priority: &Priority) -> Result<()> {
        let groups = priority
            .groups
            .iter()
            .map(|group| self.group(level, group))
            .collect::<Result<Vec<_>>>()?;
        for (index, (relation, operator)) in priority.relations.iter().enumerate() {
            let (higher, lower) = (groups[index].clone(), groups[index + 1].clone());
            let meaning = match relation.clone() {
                Relation::Above { positions, transitive } => {
                    Meaning::Priority { higher, lower, positions, transitive }
                }
                Relation::Associates(associativity) => {
                    let mut pairs: Vec<_> =
                        pairs(&higher, &lower).chain(pairs(&lower, &higher)).collect();
                    pairs.dedup();
                    Meaning::Associativity { associativity, pairs }
                }
            };
            self.declare(
                meaning,
                &priority.groups[index].span.to(&priority.groups[index + 1].span),
                operator,
            );
        }
        Ok(())
    }

    fn group(&mut self, level: Level, group: &Group) -> Result<Vec<ProductionId>> {
        let mut members: Vec<_> =
            group.productions.iter().map(|production| self.mentioned(level, production)).collect();
        for reference in &group.references {
            members.extend(self.referenced(level, reference)?);
        }
        if let Some((associativity, keyword)) = &group.associativity {
            let pairs =
                pairs(&members, &members).filter(|(a, b)| a != b || members.len() == 1).collect();
            self.declare(
                Meaning::Associativity { associativity: *associativity, pairs },
                &group.span,
                keyword,
            );
        }
        Ok(members)
    }

    /// The productions called `Sort.Cons`: those of the section's level, or else of any.
    fn referenced(&self, level: Level, reference: &Mention) -> Result<Vec<ProductionId>> {
        let constructors = |id: &ProductionId| {
            self.productions[id.index()]
                .attributes
                .iter()
                .filter(|a| a.name == "cons")
                .filter_map(|a| a.string.as_ref())
        };
        let sort = |id: &ProductionId| &self.symbols[self.productions[id.index()].result.index()];
        let all = || (0..self.productions.len()).map(ProductionId::new);
        let is_named = |id: &ProductionId| {
            constructors(id).any(|name| Some(name) == reference.label.as_ref())
                && sort(id).split().1 == reference.symbol.split().1
        };
        let (exact, others): (Vec<_>, Vec<_>) =
            all().filter(is_named).partition(|id| *sort(id) == reference.symbol.clone().at(level));
        Some(if exact.is_empty() { others } else { exact })
            .filter(|found| !found.is_empty())
            .ok_or_else(|| {
                let names: Vec<_> = all()
                    .flat_map(|id| {
                        constructors(&id)
                            .map(|name| format!("{}.{name}", sort(&id).split().1))
                            .collect::<Vec<_>>()
                    })
                    .collect();
                let error = Diagnostic::at(
                    &reference.span,
                    format!("there is no production `{}`", reference.span.text()),
                );
                error.nearest(reference.span.text(), names.iter().map(String::as_str))
            })
    }

    /// A production in a priority is part of the grammar. It may name a reject production without saying so.
    fn mentioned(&mut self, level: Level, production: &syntax::Production) -> ProductionId {
        let (symbols, result, _) = self.identity(level, production);
        let known = |is_reject| self.identities.get(&(symbols.clone(), result, is_reject)).copied();
        match (known(false), known(true)) {
            (None, Some(reject)) => reject,
            _ => self.written(level, production),
        }
    }

    pub(super) fn patterns(&mut self, definition: &syntax::Definition) -> Result<()> {
        for sentence in &definition.sentences {
            let syntax::Sentence::Pattern(rule) = sentence else { continue };
            for part in rule
                .pattern
                .parts()
                .into_iter()
                .chain(rule.replacement.iter().flat_map(Pattern::parts))
            {
                if let Pattern::Any(symbol, _) | Pattern::Node { symbol, .. } = part
                    && !self.symbols.iter().any(|known| known.split().1 == symbol.split().1)
                {
                    return Err(Diagnostic::at(
                        &rule.span,
                        format!("the grammar has no symbol `{symbol}`"),
                    ));
                }
                if let Pattern::Node { symbol, members, is_deep: false } = part
                    && !self.has_production(symbol, members)
                {
                    return Err(Diagnostic::at(
                        &rule.span,
                        format!(
                            "no production of `{symbol}` has the children that this pattern names"
                        ),
                    ));
                }
            }
            self.declare(Meaning::Pattern(rule.clone()), &rule.span, &rule.span);
        }
        Ok(())
    }

    /// A gap can stand for anything.
    fn has_production(&self, result: &Symbol, members: &[Pattern]) -> bool {
        let name = |id: &SymbolId| self.symbols[id.index()].split().1;
        let wanted = members.iter().map(|member| match member {
            Pattern::Any(symbol, _) | Pattern::Node { symbol, .. } => Some(symbol.split().1),
            Pattern::Gap => None,
        });
        let Some(wanted) = wanted.collect::<Option<Vec<_>>>() else { return true };
        let layout = Symbol::optional_layout();
        let mut own = self
            .productions
            .iter()
            .filter(|production| name(&production.result) == result.split().1);
        own.any(|production| {
            production
                .symbols
                .iter()
                .map(name)
                .filter(|&child| child != layout.split().1)
                .eq(wanted.iter().copied())
        })
    }

    pub(super) fn restriction(&mut self, level: Level, restriction: &Restriction) {
        let Restriction { symbols, lookaheads, lookaheads_span, span } = restriction;
        for mention in symbols {
            let symbol = self.intern(mention.symbol.clone().at(level), &mention.span);
            let (lookaheads, lookaheads_span) = (lookaheads.clone(), lookaheads_span.clone());
            self.declare(
                Meaning::Restriction { symbol, lookaheads, lookaheads_span },
                span,
                &mention.span,
            );
        }
    }
}

fn pairs(
    left: &[ProductionId],
    right: &[ProductionId],
) -> impl Iterator<Item = (ProductionId, ProductionId)> {
    left.iter().flat_map(move |&a| right.iter().map(move |&b| (a, b)))
}
