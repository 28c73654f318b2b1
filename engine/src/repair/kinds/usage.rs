//! How a grammar uses its sorts and words, which shows its loose ends and its habits.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::dialect::LayoutStyle;
use crate::generate::tokens;
use crate::grammar::{Grammar, Starts, SymbolId};
use crate::repair::customs::Custom;
use crate::repair::score::Clue;
use crate::syntax;
use crate::syntax::{Level, Sentence, Symbol};

pub(crate) struct Usage<'a> {
    grammar: &'a Grammar,
    /// How often each symbol, without its level, stands in a production of another sort.
    mentions: FxHashMap<&'a Symbol, usize>,
    /// Symbols that stand side by side in a context-free production. `None` is its edge.
    neighbours: FxHashSet<[Option<&'a Symbol>; 2]>,
    /// The number of productions of each sort.
    defined: FxHashMap<&'a Symbol, usize>,
    /// Each sort with those that it is injected into.
    wider: FxHashMap<&'a Symbol, Vec<&'a Symbol>>,
    /// The reverse.
    narrower: FxHashMap<&'a Symbol, Vec<&'a Symbol>>,
    /// The literals that a reject derives, each with whether it is written in the reject itself.
    reserved: FxHashMap<&'a str, bool>,
    /// The sorts whose only use is to be rejected.
    lists_of_reserved: FxHashSet<&'a Symbol>,
    restricted: FxHashSet<&'a str>,
    /// The literals of productions that a sentence can use.
    used: FxHashSet<&'a str>,
    unused_count: usize,
    pub undefined_count: usize,
}

/// Unlike [`Symbol::parts`], with the operands of conditions.
fn parts(symbol: &Symbol) -> Vec<&Symbol> {
    let mut all = vec![symbol];
    let mut next = 0;
    while let Some(part) = all.get(next) {
        all.extend(part.operands());
        next += 1;
    }
    all
}

impl<'a> Usage<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let mut usage = Self {
            grammar,
            mentions: FxHashMap::default(),
            neighbours: FxHashSet::default(),
            defined: FxHashMap::default(),
            wider: FxHashMap::default(),
            narrower: FxHashMap::default(),
            reserved: FxHashMap::default(),
            lists_of_reserved: FxHashSet::default(),
            restricted: FxHashSet::default(),
            used: FxHashSet::default(),
            unused_count: 1,
            undefined_count: 1,
        };
        for (level, production) in grammar.written_productions() {
            usage.add_production(level, production);
        }
        for sentence in &grammar.form.definition.sentences {
            match sentence {
                Sentence::Start(_, start) => *usage.mentions.entry(&start.symbol).or_default() += 1,
                Sentence::Restriction(_, one) => usage
                    .restricted
                    .extend(one.symbols.iter().filter_map(|mention| mention.symbol.text())),
                _ => {}
            }
        }
        usage.add_words();
        usage.unused_count =
            usage.defined.keys().filter(|sort| usage.unused(sort).is_some()).count();
        usage.undefined_count =
            usage.mentions.keys().filter(|sort| usage.undefined(sort).is_some()).count();
        usage
    }

    fn add_production(&mut self, level: Level, production: &'a syntax::Production) {
        let result = production.result.symbol.without_level();
        for part in production.symbols.iter().flat_map(|mention| parts(&mention.symbol)) {
            *self.mentions.entry(part).or_default() += usize::from(part != result);
        }
        if production.has("reject") {
            return;
        }
        *self.defined.entry(result).or_default() += 1;
        if let [only] = &production.symbols[..]
            && only.symbol.is_sort()
        {
            self.wider.entry(only.symbol.without_level()).or_default().push(result);
            self.narrower.entry(result).or_default().push(only.symbol.without_level());
        }
        if level == Level::ContextFree {
            let symbols = production.symbols.iter().map(|mention| Some(&mention.symbol));
            let framed: Vec<_> = [None].into_iter().chain(symbols).chain([None]).collect();
            self.neighbours.extend(framed.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }

    fn add_words(&mut self) {
        let grammar = self.grammar;
        let mut is_only_rejected = vec![false; grammar.symbol_count()];
        for (_, reject) in grammar.productions().filter(|(_, production)| production.is_reject()) {
            let &[only] = reject.symbols() else { continue };
            let mut pending = vec![only];
            while let Some(symbol) = pending.pop() {
                if let Some(word) = grammar.symbol(symbol).text() {
                    *self.reserved.entry(word).or_default() |= symbol == only;
                } else if !std::mem::replace(&mut is_only_rejected[symbol.index()], true) {
                    let chains =
                        grammar.definitions(symbol).filter(|(_, one)| one.symbols().len() == 1);
                    pending.extend(chains.map(|(_, one)| one.symbols()[0]));
                }
            }
        }
        for (_, production) in
            grammar.productions().filter(|(_, production)| !production.is_reject())
        {
            let is_list_of_words = is_only_rejected[production.result().index()]
                && !self.has_other_use(production.result());
            if is_list_of_words {
                self.lists_of_reserved.insert(grammar.symbol(production.result()).without_level());
            } else {
                self.used.extend(
                    production.symbols().iter().filter_map(|&symbol| grammar.symbol(symbol).text()),
                );
            }
        }
    }

    /// Whether a sort that is rejected also stands in phrases, as `"true" -> Bool` does.
    fn has_other_use(&self, symbol: SymbolId) -> bool {
        let name = self.grammar.symbol(symbol).without_level();
        name.is_sort() && self.neighbours.iter().any(|pair| pair[0] == Some(name))
    }

    pub fn count(&self, symbol: &Symbol) -> usize {
        self.mentions.get(symbol.without_level()).copied().unwrap_or(0)
    }

    pub fn unused(&self, sort: &Symbol) -> Option<Clue> {
        let sort = sort.without_level();
        let is_start = self.grammar.form.starts == Starts::Named(sort.to_string());
        (sort.is_sort() && self.count(sort) == 0 && !is_start)
            .then(|| Clue::UnusedSort(sort.to_string(), self.unused_count.max(1)))
    }

    pub fn undefined(&self, sort: &Symbol) -> Option<Clue> {
        let sort = sort.without_level();
        if *sort == Symbol::Layout && self.grammar.abilities().layout == LayoutStyle::Sort {
            let has_none = self.grammar.optional_layout().is_none();
            return has_none.then_some(Clue::NoLayout);
        }
        let is_undefined =
            (sort.is_sort() || *sort == Symbol::Layout) && !self.defined.contains_key(sort);
        is_undefined.then(|| Clue::UndefinedSort(sort.to_string(), self.undefined_count.max(1)))
    }

    /// Whether this is the only place that a sort is used in, so that it would be left over without it.
    pub fn is_last_use(&self, sort: &Symbol) -> bool {
        sort.is_sort() && self.count(sort) == 1 && self.undefined(sort).is_none()
    }

    pub fn are_neighbours(&self, left: Option<&Symbol>, right: Option<&Symbol>) -> bool {
        self.neighbours.contains(&[left, right])
    }

    /// How many injections lead from one sort to the other, if a few do.
    pub fn distance(&self, narrow: &Symbol, wide: &Symbol) -> Option<usize> {
        let mut level = vec![narrow.without_level()];
        for distance in 1..=6 {
            level = level
                .iter()
                .filter_map(|sort| self.wider.get(sort))
                .flatten()
                .copied()
                .take(64)
                .collect();
            if level.contains(&wide.without_level()) {
                return Some(distance);
            }
        }
        None
    }

    /// How many productions a sort has, with those of the sorts that are injected into it.
    pub fn alternatives(&self, sort: &Symbol) -> usize {
        let own = |sort: &Symbol| self.defined.get(sort).copied().unwrap_or(0);
        let injected = self.narrower.get(sort).into_iter().flatten();
        own(sort).max(1) + injected.map(|narrow| own(narrow).saturating_sub(1)).sum::<usize>()
    }

    /// How many sorts this one is injected into.
    pub fn wider_count(&self, sort: &Symbol) -> usize {
        self.wider.get(sort.without_level()).map_or(0, Vec::len)
    }

    pub fn reserved_count(&self) -> usize {
        self.reserved.len()
    }

    pub fn is_reserved(&self, word: &str) -> bool {
        self.reserved.contains_key(word)
    }

    pub fn is_list_of_reserved(&self, sort: &Symbol) -> bool {
        self.lists_of_reserved.contains(sort.without_level())
    }

    pub fn is_restricted(&self, literal: &str) -> bool {
        self.restricted.contains(literal)
    }

    pub fn is_used(&self, literal: &str) -> bool {
        self.used.contains(literal)
    }

    /// Whether a word is rejected together with others, through a sort.
    pub fn is_in_keyword_list(&self, word: &str) -> bool {
        self.reserved.get(word) == Some(&false)
    }

    /// Whether the grammar or custom treats a word as a keyword. A reject of its own says little.
    pub fn is_keyword(&self, word: &str) -> bool {
        self.is_in_keyword_list(word)
            || self.restricted.contains(word)
            || Custom::Keywords.has(word)
    }

    /// Whether a literal would surprise nobody.
    pub fn is_known(&self, literal: &str) -> bool {
        !tokens::is_word(literal) || self.is_used(literal) || self.is_keyword(literal)
    }

    pub fn unused_keyword(&self, word: &str) -> Option<Clue> {
        let is_declared =
            self.restricted.contains(word) || self.is_reserved(word) && self.is_keyword(word);
        (is_declared && !self.is_used(word)).then(|| Clue::UnusedKeyword(word.to_owned()))
    }
}
