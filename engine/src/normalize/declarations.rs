//! Turns attributes, priorities and restrictions into declarations.

use super::Normalizer;
use crate::grammar::{Declaration, Meaning, Preference};
use crate::syntax::{self, Associativity, Group, Level, Priority, Relation, Restriction};
use crate::{ProductionId, Span};

impl Normalizer {
    fn declare(&mut self, meaning: Meaning, extent: &Span, span: &Span) {
        self.declarations.push(Declaration { meaning, span: span.clone(), extent: extent.clone(), generated: false });
    }

    pub(super) fn attributes(&mut self, id: ProductionId, written: &syntax::Production) {
        for attribute in &written.attributes {
            let production = &mut self.productions[id.index()];
            // A module can be imported twice under renamings that leave this production as it is.
            if production.attributes.iter().any(|known| known.span == attribute.span) {
                continue;
            }
            production.attributes.push(attribute.clone());
            let (meaning, span) = match (attribute.name.as_str(), Associativity::named(&attribute.name)) {
                ("reject", _) => (Meaning::Reject(id), &written.span),
                ("prefer", _) => (Meaning::Preference(id, Preference::Prefer), &attribute.span),
                ("avoid", _) => (Meaning::Preference(id, Preference::Avoid), &attribute.span),
                (_, Some(associativity)) => {
                    (Meaning::Associativity { associativity, pairs: vec![(id, id)] }, &attribute.span)
                }
                _ => continue,
            };
            self.declare(meaning, &written.span, span);
        }
    }

    pub(super) fn priority(&mut self, level: Level, priority: &Priority) {
        let groups: Vec<_> = priority.groups.iter().map(|group| self.group(level, group)).collect();
        for (index, (relation, operator)) in priority.relations.iter().enumerate() {
            let (higher, lower) = (groups[index].clone(), groups[index + 1].clone());
            let meaning = match relation.clone() {
                Relation::Above { positions, transitive } => Meaning::Priority { higher, lower, positions, transitive },
                Relation::Associates(associativity) => {
                    let mut pairs: Vec<_> = pairs(&higher, &lower).chain(pairs(&lower, &higher)).collect();
                    pairs.dedup();
                    Meaning::Associativity { associativity, pairs }
                }
            };
            self.declare(meaning, &priority.groups[index].span.to(&priority.groups[index + 1].span), operator);
        }
    }

    fn group(&mut self, level: Level, group: &Group) -> Vec<ProductionId> {
        let members: Vec<_> = group.productions.iter().map(|production| self.mentioned(level, production)).collect();
        if let Some((associativity, keyword)) = &group.associativity {
            let pairs = pairs(&members, &members).filter(|(a, b)| a != b || members.len() == 1).collect();
            self.declare(Meaning::Associativity { associativity: *associativity, pairs }, &group.span, keyword);
        }
        members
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

    pub(super) fn restriction(&mut self, level: Level, restriction: &Restriction) {
        let Restriction { symbols, lookaheads, lookaheads_span, span } = restriction;
        for mention in symbols {
            let symbol = self.intern(mention.symbol.clone().at(level), &mention.span);
            let (lookaheads, lookaheads_span) = (lookaheads.clone(), lookaheads_span.clone());
            self.declare(Meaning::Restriction { symbol, lookaheads, lookaheads_span }, span, &mention.span);
        }
    }
}

fn pairs(left: &[ProductionId], right: &[ProductionId]) -> impl Iterator<Item = (ProductionId, ProductionId)> {
    left.iter().flat_map(move |&a| right.iter().map(move |&b| (a, b)))
}
