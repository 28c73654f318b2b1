//! A normal form as a set of facts, which does not depend on where and in what order they are written.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::{DeclarationId, Grammar, Item, Meaning, ProductionId, Rule, SymbolId};
use crate::syntax::{Associativity, Scanner};

/// Stands for a thing in both grammars, where its ids differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key(u64);

impl Key {
    pub fn of(value: impl Hash) -> Self {
        let mut hasher = DefaultHasher::new();
        value.hash(&mut hasher);
        Self(hasher.finish())
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Fact {
    /// With its attributes. It may be a reject.
    Production(ProductionId),
    /// A pair that a priority or an associativity names.
    Order { parent: ProductionId, child: ProductionId, by: DeclarationId },
    /// What follows from those, or from an except. If it `is_deep`, it holds all along an edge.
    Ban { place: Item, child: ProductionId, is_deep: bool, by: DeclarationId },
    /// On what stands before or behind a symbol.
    Restriction { symbol: SymbolId, by: DeclarationId },
    /// A tree pattern or a scanner.
    Filter(DeclarationId),
}

/// One of the two grammars.
pub(super) struct Version {
    pub grammar: Arc<Grammar>,
    symbol_keys: Vec<Key>,
    /// By production: of its symbols and its result.
    sides_keys: Vec<Key>,
    all_keys: FxHashSet<Key>,
    /// By symbol: where it stands.
    places: Vec<Vec<Item>>,
}

impl Version {
    pub fn new(grammar: &Arc<Grammar>) -> Self {
        let symbol_key = |id| match grammar.symbol(id) {
            // A condition is otherwise known by its place, which an edit shifts.
            symbol if grammar.abilities().conditions => {
                Key::of((symbol.without_conditions(), symbol.to_string()))
            }
            symbol => Key::of(symbol),
        };
        let symbol_keys: Vec<_> = grammar.symbols().map(symbol_key).collect();
        let mut places = vec![Vec::new(); symbol_keys.len()];
        let mut sides_keys = Vec::new();
        let mut copies = FxHashMap::<Key, usize>::default();
        for (id, production) in grammar.productions() {
            for (dot, symbol) in production.symbols().iter().enumerate() {
                places[symbol.index()].push(Item::new(id, dot));
            }
            let symbols = production.symbols().iter().map(|symbol| symbol_keys[symbol.index()]);
            let result = symbol_keys[production.result().index()];
            let sides = Key::of((symbols.collect::<Vec<_>>(), result, production.is_reject()));
            let copy = copies.entry(sides).or_default();
            *copy += usize::from(production.rule() == Rule::Written);
            sides_keys.push(Key::of((sides, *copy)));
        }
        let all_keys = symbol_keys.iter().chain(&sides_keys).copied().collect();
        Self { grammar: Arc::clone(grammar), symbol_keys, sides_keys, all_keys, places }
    }

    pub fn symbol_key(&self, symbol: SymbolId) -> Key {
        self.symbol_keys[symbol.index()]
    }

    pub fn sides_key(&self, production: ProductionId) -> Key {
        self.sides_keys[production.index()]
    }

    /// Whether it has a symbol, or a production with these sides.
    pub fn has(&self, key: Key) -> bool {
        self.all_keys.contains(&key)
    }

    pub fn places_of(&self, symbol: SymbolId) -> &[Item] {
        &self.places[symbol.index()]
    }

    /// What holds for the whole grammar, and is written in none of its files.
    pub fn settings(&self) -> impl PartialEq {
        let grammar = &self.grammar;
        (grammar.dialect(), grammar.filters(), grammar.rejects())
    }

    pub fn facts(&self) -> Vec<(Key, Fact)> {
        let mut facts = self.productions();
        self.add_declarations(&mut facts);
        self.add_bans(&mut facts);
        facts
    }

    fn productions(&self) -> Vec<(Key, Fact)> {
        let grammar = &self.grammar;
        // An attribute may be switched off, so the declarations count as well.
        let mut declared = FxHashMap::<ProductionId, Vec<String>>::default();
        for (_, declaration) in grammar.in_force() {
            let mut declare = |id, text| declared.entry(id).or_default().push(text);
            match &declaration.meaning {
                Meaning::Preference(id, preference) => declare(*id, format!("{preference:?}")),
                Meaning::LongestMatch(id) => declare(*id, "longest-match".to_owned()),
                Meaning::Layout(checks) => {
                    checks.iter().for_each(|(id, check)| declare(*id, format!("{check:?}")))
                }
                _ => {}
            }
        }
        let order_matters = grammar.form.definition.request.scanner == Scanner::Classic;
        let mut facts = Vec::new();
        for (id, production) in grammar.productions() {
            if production.is_reject() && !grammar.productions_of(production.result()).contains(&id)
            {
                continue;
            }
            let mut marks = declared.remove(&id).unwrap_or_default();
            for attribute in &production.attributes {
                if Associativity::named(&attribute.name).is_none() {
                    let argument = attribute.argument.as_ref().map(|_| attribute.span.text());
                    let argument = attribute.string.as_deref().or(argument).unwrap_or_default();
                    marks.push(format!("{}({argument})", attribute.name));
                }
            }
            marks.sort();
            marks.dedup();
            let form = (production.level, grammar.role(production.result()) as u8);
            let key = Key::of((self.sides_key(id), marks, form, order_matters.then_some(id)));
            facts.push((key, Fact::Production(id)));
        }
        facts
    }

    fn add_declarations(&self, facts: &mut Vec<(Key, Fact)>) {
        for (by, declaration) in self.grammar.in_force() {
            let order = |parent, child, relation: Key| {
                let key = Key::of((self.sides_key(parent), self.sides_key(child), relation));
                (key, Fact::Order { parent, child, by })
            };
            let restriction = |symbol, what: Key| {
                (Key::of((self.symbol_key(symbol), what)), Fact::Restriction { symbol, by })
            };
            match &declaration.meaning {
                Meaning::Priority { higher, lower, positions, transitive } => {
                    let relation = Key::of((positions, transitive));
                    for &parent in higher {
                        facts.extend(lower.iter().map(|&child| order(parent, child, relation)));
                    }
                }
                Meaning::Associativity { associativity, pairs } => {
                    let relation = Key::of(associativity);
                    facts.extend(pairs.iter().map(|&(one, other)| order(one, other, relation)));
                }
                Meaning::Restriction { symbol, lookaheads } => {
                    facts.push(restriction(*symbol, Key::of(lookaheads)))
                }
                Meaning::LookBack(symbol, look_back) => {
                    facts.push(restriction(*symbol, Key::of(format!("{look_back:?}"))))
                }
                Meaning::Pattern(_) | Meaning::Scanner => {
                    facts.push((Key::of(declaration.span.compact_text()), Fact::Filter(by)))
                }
                // These are part of a production, or they are bans.
                Meaning::Reject(_)
                | Meaning::Preference(..)
                | Meaning::LongestMatch(_)
                | Meaning::Layout(_)
                | Meaning::Except(_) => {}
            }
        }
    }

    fn add_bans(&self, facts: &mut Vec<(Key, Fact)>) {
        let bans = &self.grammar.bans;
        let mut direct: Vec<_> = bans.all().collect();
        direct.sort_unstable();
        let direct = direct.into_iter().map(|(place, child, by)| (place, None, child, by));
        let deep = bans.deep.iter().map(|&(place, edge, child, by)| (place, Some(edge), child, by));
        for (place, edge, child, by) in direct.chain(deep) {
            let key = Key::of((self.nesting_key(place, child), edge));
            facts.push((key, Fact::Ban { place, child, is_deep: edge.is_some(), by }));
        }
    }

    pub fn nesting_key(&self, place: Item, child: ProductionId) -> (Key, usize, Key) {
        (self.sides_key(place.production), place.dot(), self.sides_key(child))
    }
}
