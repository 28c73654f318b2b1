//! Turns priorities, restrictions and patterns into declarations.

use super::Normalizer;
use crate::diagnostic::{Diagnostic, Result};
use crate::grammar::{Declaration, Meaning, ProductionId, Rule, SymbolId};
use crate::source::{SourceFile, Span};
use crate::syntax::{
    self, Group, Level, Mention, Pattern, Priority, Relation, Restriction, Scanner, Symbol,
};

impl Normalizer {
    pub(super) fn declare(
        &mut self,
        meaning: Meaning,
        extent: &Span,
        span: &Span,
    ) -> &mut Declaration {
        self.declarations.push(Declaration {
            meaning,
            span: span.clone(),
            extent: extent.clone(),
            generated: false,
            spelling: None,
        });
        self.declarations.last_mut().expect("one has just been added")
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
        let mut members: Vec<_> = group
            .productions
            .iter()
            .filter_map(|production| self.mentioned(level, production))
            .collect();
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
                && sort(id).without_level() == reference.symbol.without_level()
        };
        let (exact, others): (Vec<_>, Vec<_>) =
            all().filter(is_named).partition(|id| *sort(id) == reference.symbol.clone().at(level));
        let found = if exact.is_empty() { others } else { exact };
        let is_left_out = self.left_out.iter().any(|production| {
            production.result.symbol == reference.symbol
                && production.attributes.iter().any(|attribute| attribute.string == reference.label)
        });
        if !found.is_empty() || is_left_out {
            return Ok(found);
        }
        let mut names = Vec::new();
        for id in all() {
            names.extend(
                constructors(&id).map(|name| format!("{}.{name}", sort(&id).without_level())),
            );
        }
        let written = reference.span.text();
        let error = Diagnostic::at(&reference.span, format!("there is no production `{written}`"));
        Err(error.nearest(written, names.iter().map(String::as_str)))
    }

    /// The production that a priority spells out. Unless it is there already, it is added to the
    /// grammar. A priority may name a reject production without saying so.
    fn mentioned(&mut self, level: Level, production: &syntax::Production) -> Option<ProductionId> {
        let is_declared = |declared: &syntax::Production| declared.has_sides_of(production);
        if production.is_left_out() || self.left_out.iter().any(is_declared) {
            return self.existing(level, &production.symbols, &production.result);
        }
        if let Some(generated) = self.generated(level, production) {
            return Some(generated);
        }
        let (symbols, result, _) = self.identity(level, production);
        let known = |is_reject| self.identities.get(&(symbols.clone(), result, is_reject)).copied();
        Some(match (known(false), known(true)) {
            (None, Some(reject)) => reject,
            _ => self.written(level, production),
        })
    }

    /// The production of a list or another operator that is spelled like this, as in `{E ","}+ = E`.
    fn generated(&mut self, level: Level, production: &syntax::Production) -> Option<ProductionId> {
        let result = &production.result;
        let mut symbols = production.symbols.clone();
        match result.symbol.without_level() {
            Symbol::List { element, .. } => {
                // SDF2 joins two lists where we add one element: `A+ A+ -> A+`.
                if let [first, .., last] = &mut symbols[..]
                    && first.symbol == result.symbol
                    && last.symbol == result.symbol
                {
                    last.symbol = (**element).clone().at(result.symbol.split().0);
                }
            }
            Symbol::Optional(_) | Symbol::Alternative(_) | Symbol::Sequence(_) => {}
            _ => return None,
        }
        self.intern(result.symbol.clone().at(level), &result.span);
        self.define_new_symbols();
        let id = self.existing(level, &symbols, result)?;
        (self.productions[id.index()].rule != Rule::Written).then_some(id)
    }

    fn existing(
        &mut self,
        level: Level,
        symbols: &[Mention],
        result: &Mention,
    ) -> Option<ProductionId> {
        let result = SymbolId::new(self.symbols.get_index_of(&result.symbol.clone().at(level))?);
        let symbols = self.spaced(level, symbols.iter().map(|one| (&one.symbol, &one.span)));
        self.identities.get(&(symbols, result, false)).copied()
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
                    && !self
                        .symbols
                        .iter()
                        .any(|known| known.without_level() == symbol.without_level())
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

    /// As a declaration, a scanner can refuse a reduction and be switched off like any other.
    pub(super) fn scanner(&mut self, scanner: Scanner) {
        if scanner == Scanner::None {
            return;
        }
        let file = SourceFile::new("scanner".into(), format!("{} scanner", scanner.name()), None);
        let span = Span::new(&file, 0..file.text().len());
        self.declare(Meaning::Scanner, &span, &span).generated = true;
    }

    /// A gap can stand for anything.
    fn has_production(&self, result: &Symbol, members: &[Pattern]) -> bool {
        let name = |id: &SymbolId| self.symbols[id.index()].without_level();
        let wanted = members.iter().map(|member| match member {
            Pattern::Any(symbol, _) | Pattern::Node { symbol, .. } => Some(symbol.without_level()),
            Pattern::Gap => None,
        });
        let Some(wanted) = wanted.collect::<Option<Vec<_>>>() else { return true };
        let layout = Symbol::optional_layout();
        let mut own = self
            .productions
            .iter()
            .filter(|production| name(&production.result) == result.without_level());
        own.any(|production| {
            production
                .symbols
                .iter()
                .map(name)
                .filter(|&child| child != layout.without_level())
                .eq(wanted.iter().copied())
        })
    }

    pub(super) fn restriction(&mut self, level: Level, restriction: &Restriction) {
        let Restriction { symbols, lookaheads, span, .. } = restriction;
        for mention in symbols {
            let symbol = self.intern(mention.symbol.clone().at(level), &mention.span);

            self.declare(
                Meaning::Restriction { symbol, lookaheads: lookaheads.clone() },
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
