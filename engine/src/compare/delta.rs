//! The facts that only one of two grammars has, gathered into the edits that an author would count.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::difference::{Origin, OriginKind};
use super::facts::{Fact, Key, Version};
use crate::char_class::CharClass;
use crate::grammar::{
    DeclarationKind, Grammar, Item, Notation, ProductionId, Role, Rule, SymbolId,
};
use crate::id::id_type;
use crate::source::Span;
use crate::syntax::Symbol;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Old,
    New,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Old, Self::New];

    pub fn other(self) -> Self {
        if self == Self::Old { Self::New } else { Self::Old }
    }
}

impl<T> Index<Side> for [T; 2] {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        &self[side as usize]
    }
}

impl<T> IndexMut<Side> for [T; 2] {
    fn index_mut(&mut self, side: Side) -> &mut T {
        &mut self[side as usize]
    }
}

id_type! {
    /// Names a fact that only one grammar has.
    pub(super) FactId
}

id_type! {
    /// Names an edit: some facts that have come and gone together.
    pub(super) EditId
}

/// A fact that only one grammar has.
pub(super) struct OwnFact {
    pub side: Side,
    pub fact: Fact,
    /// Of a production: its form in the other grammar.
    pub partner: Option<ProductionId>,
    /// `None` if it only follows from others, as the productions of a new list do.
    pub edit: Option<EditId>,
}

pub(super) struct Delta {
    pub versions: [Arc<Version>; 2],
    facts: Vec<OwnFact>,
}

/// Facts with one of these in common belong to one edit.
#[derive(PartialEq, Eq, Hash)]
enum Tie {
    Production(Side, ProductionId),
    Text(Side, Key),
    Operator(Key),
    Restricted(Key),
}

impl Delta {
    pub fn new(old: &Arc<Grammar>, new: &Arc<Grammar>) -> Self {
        let versions = [old, new].map(|grammar| Arc::new(Version::new(grammar)));
        let all = versions.each_ref().map(|version| version.facts());
        let mut facts = Vec::new();
        for side in Side::BOTH {
            let shared: FxHashSet<_> = all[side.other()].iter().map(|&(key, _)| key).collect();
            let own = all[side].iter().filter(|(key, _)| !shared.contains(key));
            facts.extend(own.map(|&(_, fact)| OwnFact { side, fact, partner: None, edit: None }));
        }
        let mut delta = Self { versions, facts };
        delta.pair_productions();
        delta.gather_edits();
        delta
    }

    pub fn is_empty(&self) -> bool {
        let [old, new] = &self.versions;
        self.facts.is_empty() && old.settings() == new.settings()
    }

    pub fn grammar(&self, side: Side) -> &Arc<Grammar> {
        &self.versions[side].grammar
    }

    pub fn facts(&self) -> impl Iterator<Item = (FactId, &OwnFact)> {
        self.facts.iter().enumerate().map(|(index, fact)| (FactId::new(index), fact))
    }

    pub fn fact(&self, id: FactId) -> &OwnFact {
        &self.facts[id.index()]
    }

    /// The production, if the fact is one that the author has written, or a start symbol.
    pub fn written(&self, own: &OwnFact) -> Option<ProductionId> {
        let Fact::Production(id) = own.fact else { return None };
        let rule = self.grammar(own.side).production(id).rule();
        matches!(rule, Rule::Written | Rule::Start).then_some(id)
    }

    /// Whether the other grammar has a production with the same symbols and result.
    pub fn shares_sides(&self, side: Side, production: ProductionId) -> bool {
        self.versions[side.other()].has(self.versions[side].sides_key(production))
    }

    fn shares_symbol(&self, side: Side, symbol: SymbolId) -> bool {
        self.versions[side.other()].has(self.versions[side].symbol_key(symbol))
    }

    /// Two productions are forms of one if they alone share something, the most telling thing first.
    fn pair_productions(&mut self) {
        fn result(version: &Version, id: ProductionId) -> Key {
            let production = version.grammar.production(id);
            Key::of((version.symbol_key(production.result()), production.is_reject()))
        }
        fn constructor(version: &Version, id: ProductionId) -> Option<Key> {
            version.grammar.production(id).constructor().map(Key::of)
        }
        self.pair_by(|version, id| Some(version.sides_key(id)));
        self.pair_by(|version, id| Some(Key::of((constructor(version, id)?, result(version, id)))));
        self.pair_by(constructor);
        self.pair_by(|version, id| constructor(version, id).is_none().then(|| result(version, id)));
    }

    fn pair_by(&mut self, key: impl Fn(&Version, ProductionId) -> Option<Key>) {
        let mut alike = FxHashMap::<Key, [Vec<(FactId, ProductionId)>; 2]>::default();
        for (id, own) in self.facts().filter(|(_, own)| own.partner.is_none()) {
            if let Some(production) = self.written(own)
                && let Some(key) = key(&self.versions[own.side], production)
            {
                alike.entry(key).or_default()[own.side].push((id, production));
            }
        }
        for [old, new] in alike.into_values() {
            if let ([(old_fact, old)], [(new_fact, new)]) = (&old[..], &new[..]) {
                self.facts[old_fact.index()].partner = Some(*new);
                self.facts[new_fact.index()].partner = Some(*old);
            }
        }
    }

    fn gather_edits(&mut self) {
        let ties: Vec<_> = self.facts.iter().map(|own| self.ties(own)).collect();
        let mut edits = UnionFind::new(ties.len());
        let mut first_with = FxHashMap::default();
        for (index, ties) in ties.iter().enumerate() {
            for tie in ties {
                edits.union(index, *first_with.entry(tie).or_insert(index));
            }
        }
        for (index, own) in self.facts.iter_mut().enumerate() {
            own.edit = (!ties[index].is_empty()).then(|| EditId::new(edits.find(index)));
        }
    }

    /// There are none for a fact that only follows from others.
    fn ties(&self, own: &OwnFact) -> Vec<Tie> {
        let (side, version) = (own.side, &self.versions[own.side]);
        let text = || {
            let span = self.span(own);
            Tie::Text(side, Key::of((span.file().path(), span.range())))
        };
        match own.fact {
            Fact::Production(_) => {
                let Some(id) = self.written(own) else { return Vec::new() };
                let partner = own.partner.map(|partner| Tie::Production(side.other(), partner));
                let neighbour = match self.bringer_of_rejected_word(side, id) {
                    Some(bringer) => Tie::Production(side, bringer),
                    None => text(),
                };
                [Tie::Production(side, id), neighbour].into_iter().chain(partner).collect()
            }
            Fact::Order { parent, child, .. }
            | Fact::Ban { place: Item { production: parent, .. }, child, .. }
                if self.shares_sides(side, parent) && self.shares_sides(side, child) =>
            {
                [parent, child].map(|id| Tie::Operator(version.sides_key(id))).into()
            }
            Fact::Restriction { symbol, .. } if self.shares_symbol(side, symbol) => {
                vec![Tie::Restricted(version.symbol_key(symbol)), text()]
            }
            Fact::Filter(_) => vec![text()],
            Fact::Order { .. } | Fact::Ban { .. } | Fact::Restriction { .. } => Vec::new(),
        }
    }

    /// Where all keywords are reserved, a production with a new one brings a reject along.
    fn bringer_of_rejected_word(&self, side: Side, reject: ProductionId) -> Option<ProductionId> {
        let grammar = self.grammar(side);
        let reject = grammar.production(reject);
        let &[word] = reject.symbols() else { return None };
        if !reject.is_reject()
            || grammar.role(word) != Role::Literal
            || self.shares_symbol(side, word)
        {
            return None;
        }
        let mut users = self.versions[side].places_of(word).iter().map(|place| place.production);
        users.find(|&user| !grammar.production(user).is_reject())
    }

    fn span(&self, own: &OwnFact) -> &Span {
        let grammar = self.grammar(own.side);
        match own.fact {
            Fact::Production(id) => grammar.production(id).span(),
            Fact::Order { by, .. }
            | Fact::Ban { by, .. }
            | Fact::Restriction { by, .. }
            | Fact::Filter(by) => &grammar.declaration(by).extent,
        }
    }

    /// The number of all edits, and of those that the start symbol does not lead to.
    pub fn count_edits(&self) -> (usize, usize) {
        let reachable = Side::BOTH.map(|side| self.grammar(side).reachable(|_| true));
        let mut is_reachable = FxHashMap::<EditId, bool>::default();
        for own in &self.facts {
            let Some(edit) = own.edit else { continue };
            let result = |id| self.grammar(own.side).production(id).result();
            let symbol = match own.fact {
                Fact::Production(id) | Fact::Order { parent: id, .. } => Some(result(id)),
                Fact::Ban { place, .. } => Some(result(place.production)),
                Fact::Restriction { symbol, .. } => Some(symbol),
                Fact::Filter(_) => None,
            };
            *is_reachable.entry(edit).or_default() |=
                symbol.is_none_or(|symbol| reachable[own.side][symbol.index()]);
        }
        (is_reachable.len(), is_reachable.values().filter(|&&is| !is).count())
    }

    /// A fact of the only edit, if there is just one.
    pub fn only_edit(&self) -> Option<FactId> {
        let mut with_edit = self.facts().filter(|(_, own)| own.edit.is_some());
        let (id, first) = with_edit.next()?;
        with_edit.all(|(_, own)| own.edit == first.edit).then_some(id)
    }

    /// The characters that the classes of a production and its partner differ in.
    pub fn differing_characters(&self, own: &OwnFact) -> CharClass {
        let (Fact::Production(id), Some(partner)) = (own.fact, own.partner) else {
            return CharClass::default();
        };
        let ones = classes(self.grammar(own.side), id);
        let others = classes(self.grammar(own.side.other()), partner);
        let mut differing = CharClass::default();
        if ones.len() == others.len() {
            for (one, other) in ones.into_iter().zip(others) {
                differing = differing.union(&one.difference(other)).union(&other.difference(one));
            }
        }
        differing
    }

    /// It is named after one fact, and has the places of all these edits.
    pub fn origin(&self, id: FactId, edits: &[EditId]) -> Origin {
        let own = self.fact(id);
        let is_meant = |edit: EditId| Some(edit) == own.edit || edits.contains(&edit);
        let of_edit = || self.facts.iter().filter(|other| other.edit.is_some_and(is_meant));
        // Bans come from all over a chain of priorities, but the edit is where its pairs differ.
        let has_order = of_edit().any(|other| matches!(other.fact, Fact::Order { .. }));
        let mut spans: [Vec<Span>; 2] = Default::default();
        for other in of_edit() {
            let is_wanted = !(has_order && matches!(other.fact, Fact::Ban { .. }));
            if is_wanted && !spans[other.side].contains(self.span(other)) {
                spans[other.side].push(self.span(other).clone());
            }
        }
        let is_on_both_sides = match own.fact {
            Fact::Restriction { .. } => spans.iter().all(|spans| !spans.is_empty()),
            _ => own.partner.is_some(),
        };
        let kind = match own.side {
            _ if is_on_both_sides => OriginKind::Changed,
            Side::Old => OriginKind::Removed,
            Side::New => OriginKind::Added,
        };
        let replaces_production = of_edit().any(|other| {
            let old = self.written(other).filter(|_| other.side == Side::Old);
            old.is_some_and(|id| !self.shares_sides(Side::Old, id))
        });
        let (text, declaration) = spell(self.grammar(own.side), own.fact);
        Origin { text, declaration, kind, spans, replaces_production }
    }
}

/// All classes in a production, those of lists and conditions included.
fn classes(grammar: &Grammar, id: ProductionId) -> Vec<&CharClass> {
    let symbols = grammar.production(id).symbols().iter();
    let mut pending: Vec<_> = symbols.map(|&symbol| grammar.symbol(symbol)).collect();
    let mut classes = Vec::new();
    while let Some(symbol) = pending.pop() {
        match symbol {
            Symbol::Class(class) => classes.push(class),
            _ => pending.extend(symbol.operands()),
        }
    }
    classes
}

fn spell(grammar: &Grammar, fact: Fact) -> (String, Option<DeclarationKind>) {
    let (by, pair) = match fact {
        Fact::Production(id) if grammar.production(id).is_reject() => {
            return (grammar.production_text(id, Notation::Written), Some(DeclarationKind::Reject));
        }
        Fact::Production(id) => return (grammar.reference_text(id), None),
        Fact::Order { parent, child, by } => (by, Some([parent, child])),
        Fact::Ban { place, child, by, .. } => (by, Some([place.production, child])),
        Fact::Restriction { by, .. } | Fact::Filter(by) => (by, None),
    };
    let kind = grammar.declaration(by).kind();
    let text = match pair.filter(|_| kind == DeclarationKind::Priority) {
        Some(pair) => pair.map(|id| grammar.reference_text(id)).join(" > "),
        None => grammar.declaration_text(by, Notation::Written),
    };
    (text, Some(kind))
}
