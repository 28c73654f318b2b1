//! Turns the `>` and the associativities of a definition into declarations.

use super::Sorts;
use crate::grammar::{Meaning, ProductionId, SymbolId};
use crate::source::Span;
use crate::syntax::{Alternative, Associativity, SortDefinition};

impl Sorts<'_> {
    /// `ids` are those of the definition's productions, in the order of writing.
    pub(super) fn declare_priorities(
        &mut self,
        definition: &SortDefinition,
        sort: SymbolId,
        ids: Vec<ProductionId>,
    ) {
        let mut ids = ids.into_iter();
        let mut higher = Vec::new();
        let mut level = Vec::new();
        let mut first_of_level = 0;
        for (index, alternative) in definition.alternatives.iter().enumerate() {
            let members = self.members(alternative, sort, &mut ids);
            self.declare_associativity(definition, alternative, &members);
            level.extend(members);
            if !definition.ends_level(index) && index + 1 < definition.alternatives.len() {
                continue;
            }
            if first_of_level > 0 {
                self.declare_priority(definition, first_of_level - 1, &higher, &level);
            }
            // A level whose references name nothing does not cut the chain.
            if !level.is_empty() {
                higher = std::mem::take(&mut level);
            }
            first_of_level = index + 1;
        }
    }

    fn members(
        &self,
        alternative: &Alternative,
        sort: SymbolId,
        ids: &mut impl Iterator<Item = ProductionId>,
    ) -> Vec<ProductionId> {
        let mut members = Vec::new();
        for leaf in alternative.leaves() {
            match leaf {
                Alternative::Reference(label, _) => members.extend(self.labelled(sort, label)),
                _ => members.extend(ids.next()),
            }
        }
        members
    }

    pub(super) fn labelled(&self, sort: SymbolId, label: &str) -> Vec<ProductionId> {
        let all = self.normalizer.productions.iter().enumerate();
        all.filter(|(_, one)| one.result == sort && one.constructor() == Some(label))
            .map(|(index, _)| ProductionId::new(index))
            .collect()
    }

    /// The outermost group overrides the groups and modifiers in it.
    fn declare_associativity(
        &mut self,
        definition: &SortDefinition,
        alternative: &Alternative,
        members: &[ProductionId],
    ) {
        let short = alternative.short_text();
        let mut declare = |associativity, keyword: &Span, text: &str| {
            let pairs =
                members.iter().flat_map(|&one| members.iter().map(move |&other| (one, other)));
            let meaning = Meaning::Associativity { associativity, pairs: pairs.collect() };
            let spelling = format!("{} = {text}", definition.sort.span.text());
            self.declare(meaning, alternative.span(), keyword, spelling);
        };
        match alternative {
            Alternative::Group(group) => declare(group.associativity, &group.keyword, &short),
            Alternative::Production(production) => {
                for modifier in &production.attributes {
                    if let Some(associativity) = Associativity::named(&modifier.name) {
                        declare(
                            associativity,
                            &modifier.span,
                            &format!("{} {short}", modifier.name),
                        );
                    }
                }
            }
            Alternative::Reference(..) => {}
        }
    }

    /// For the `>` behind the alternative with this index.
    fn declare_priority(
        &mut self,
        definition: &SortDefinition,
        index: usize,
        higher: &[ProductionId],
        lower: &[ProductionId],
    ) {
        let [before, after] = [index, index + 1].map(|at| &definition.alternatives[at]);
        let name = definition.sort.span.text();
        let spelling = format!("{name} = {} > {}", before.short_text(), after.short_text());
        let (higher, lower) = (higher.to_vec(), lower.to_vec());
        let meaning = Meaning::Priority { higher, lower, positions: None, transitive: true };
        let extent = before.span().to(after.span());
        self.declare(meaning, &extent, &definition.separators[index], spelling);
    }
}
