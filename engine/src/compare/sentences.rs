//! Derives texts around what differs between two grammars, from the grammar that has it.
//!
//! Each *aim* first gets its phrase in each place and with each child, as short as can be, and then
//! at random. Many of the texts are sentences of neither grammar; the parsers sort those out.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::blame::rejected_by;
use super::delta::{Delta, OwnFact, Side};
use super::facts::Fact;
use crate::char_class::CharClass;
use crate::generate::{Deriver, Nest, Style, Vocabulary};
use crate::grammar::{Grammar, Item, LookBack, Meaning, ProductionId, Role, Rule, SymbolId};
use crate::table::Columns;

/// The sizes of the first phrases of a production.
const SIZES: [usize; 8] = [0, 1, 1, 2, 2, 3, 3, 4];
/// One aim takes so many of the nestings that a priority bans.
const BANS_PER_AIM: usize = 24;
/// The most random levels around a phrase, and the most random choices at each.
const MOST_LEVELS: usize = 7;
const LARGEST_SIZE: usize = 4;
const MOST_CHARACTERS: usize = 8;

/// How hard to look. The same grammars and seed give the same sentences on every machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// A few hundred texts, spaced as people write. It is meant for each of many fixes.
    Quick,
    /// Some thousands, also with comments, odd characters and no spaces.
    Thorough,
}

impl Depth {
    /// How many texts there are for all aims together, and for each at least.
    fn quotas(self) -> (usize, usize) {
        match self {
            Self::Quick => (240, 1),
            Self::Thorough => (6_000, 40),
        }
    }
}

/// How to derive one text.
#[derive(Clone)]
struct Recipe {
    nest: Nest,
    size: usize,
    /// What stands in the place of the innermost phrase.
    filling: Option<String>,
}

struct Aim {
    side: Side,
    /// The shortest texts that show it. The random ones grow around these.
    cores: Vec<Recipe>,
    /// Whether it takes odd spacing to show it.
    is_about_spacing: bool,
    /// What is tried before the random texts, the next one last.
    planned: Vec<Recipe>,
}

impl Recipe {
    fn of(innermost: ProductionId) -> Self {
        Self { nest: Nest { places: Vec::new(), innermost }, size: 0, filling: None }
    }

    fn nested(places: Vec<Item>, innermost: ProductionId) -> Self {
        Self { nest: Nest { places, innermost }, ..Self::of(innermost) }
    }

    fn filled(innermost: ProductionId, filling: String) -> Self {
        Self { filling: Some(filling), ..Self::of(innermost) }
    }

    fn inside(mut self, place: Item) -> Self {
        self.nest.places.insert(0, place);
        self
    }
}

/// Derives from one of the grammars.
struct Source<'a> {
    delta: &'a Delta,
    side: Side,
    grammar: &'a Grammar,
    deriver: Deriver<'a>,
    usable: Vec<ProductionId>,
    vocabulary: Vocabulary,
}

/// The texts, one for each aim in turn, so that a search which ends early has tried all of them.
pub(super) struct Sentences<'a> {
    sources: [Source<'a>; 2],
    aims: Vec<Aim>,
    depth: Depth,
    random: fastrand::Rng,
    done: usize,
    planned: usize,
}

impl<'a> Sentences<'a> {
    /// `focus` are further productions to aim at, of the old grammar.
    pub fn new(delta: &'a Delta, focus: &[ProductionId], depth: Depth, seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut sources = Side::BOTH.map(|side| Source::new(delta, side, random.u64(..)));
        let mut aims = Vec::new();
        for (_, own) in delta.facts() {
            aims.extend(sources[own.side].aim_at(own));
        }
        let old = &sources[Side::Old];
        aims.extend(focus.iter().filter_map(|&id| old.aim(vec![Recipe::of(id)])));
        for source in &sources {
            aims.extend(source.aims_at_bans(&mut random));
        }
        // An edit can reach far beyond the productions that it names.
        aims.extend(old.aim_at_everything(&mut random));
        let (total, least) = depth.quotas();
        let quota = (total / aims.len().max(1)).max(least);
        let planned = total.max(quota * aims.len() * usize::from(depth == Depth::Thorough));
        for aim in &mut aims {
            aim.planned = sources[aim.side].plan(&aim.cores, quota - quota / 4);
        }
        let planned = if aims.is_empty() { 0 } else { planned };
        Self { sources, aims, depth, random, done: 0, planned }
    }

    /// How many texts have been derived, and how many will be.
    pub fn progress(&self) -> (usize, usize) {
        (self.done, self.planned)
    }
}

impl Iterator for Sentences<'_> {
    /// `None` where no text could be derived.
    type Item = Option<String>;

    fn next(&mut self) -> Option<Option<String>> {
        if self.done == self.planned {
            return None;
        }
        let turn = self.done % self.aims.len();
        self.done += 1;
        let aim = &mut self.aims[turn];
        let source = &mut self.sources[aim.side];
        let (recipe, style) = match aim.planned.pop() {
            Some(recipe) => (recipe, Style::USUAL),
            None => {
                let is_odd = aim.is_about_spacing || self.depth == Depth::Thorough;
                let style = if is_odd { Style::random(&mut self.random) } else { Style::USUAL };
                (source.grown(&aim.cores, &mut self.random), style)
            }
        };
        let Recipe { nest, size, filling } = &recipe;
        Some(source.deriver.filled(nest, filling.as_deref(), *size, style, &source.vocabulary))
    }
}

impl<'a> Source<'a> {
    fn new(delta: &'a Delta, side: Side, seed: u64) -> Self {
        let grammar = delta.grammar(side);
        let deriver = Deriver::new(grammar, seed);
        let ids = grammar.productions().map(|(id, _)| id);
        let usable: Vec<_> = ids.filter(|&id| deriver.is_usable(id)).collect();
        let vocabulary = Vocabulary::new(grammar, &Columns::new(grammar, &usable), &usable);
        Self { delta, side, grammar, deriver, usable, vocabulary }
    }

    fn is_usable(&self, production: ProductionId) -> bool {
        self.usable.binary_search(&production).is_ok()
    }

    fn usable_definitions(&self, symbol: SymbolId) -> impl Iterator<Item = ProductionId> {
        self.grammar.definitions(symbol).map(|(id, _)| id).filter(|&id| self.is_usable(id))
    }

    fn aim(&self, mut cores: Vec<Recipe>) -> Option<Aim> {
        cores.retain(|core| self.is_usable(core.nest.outermost()));
        let aim = Aim { side: self.side, cores, is_about_spacing: false, planned: Vec::new() };
        (!aim.cores.is_empty()).then_some(aim)
    }

    fn aim_at(&mut self, own: &OwnFact) -> Option<Aim> {
        match own.fact {
            Fact::Production(id) if self.grammar.production(id).is_reject() => {
                let cores = self.in_place_of(id, &[self.grammar.production(id).result()]);
                self.aim(cores)
            }
            Fact::Production(_) => {
                let id = self.delta.written(own)?;
                let mut cores = vec![Recipe::of(id)];
                cores.extend(self.with_characters(id, &self.delta.differing_characters(own)));
                let result = self.grammar.production(id).result();
                cores.extend(self.in_place_of(id, &rejected_by(self.delta, self.side, result)));
                self.aim(cores)
            }
            Fact::Restriction { symbol, by } => {
                let cores = self.beside(symbol, &self.grammar.declaration(by).meaning);
                Some(Aim { is_about_spacing: true, ..self.aim(cores)? })
            }
            Fact::Order { .. } | Fact::Ban { .. } | Fact::Filter(_) => None,
        }
    }

    /// Phrases of a production where these symbols can stand.
    fn in_place_of(&mut self, production: ProductionId, symbols: &[SymbolId]) -> Vec<Recipe> {
        let hosts = symbols.iter().filter_map(|&symbol| self.usable_definitions(symbol).next());
        let hosts: Vec<_> = hosts.collect();
        if hosts.is_empty() {
            return Vec::new();
        }
        let mut texts: Vec<_> =
            SIZES.iter().filter_map(|&size| self.deriver.phrase(production, size)).collect();
        texts.dedup();
        let in_host = |host| texts.iter().map(move |text| Recipe::filled(host, text.clone()));
        hosts.into_iter().flat_map(in_host).collect()
    }

    /// Phrases of a production with one of these characters put in, or in the place of another.
    fn with_characters(&mut self, production: ProductionId, class: &CharClass) -> Vec<Recipe> {
        let mut recipes = Vec::new();
        for character in members(class) {
            for size in [0, 3] {
                let Some(text) = self.deriver.phrase(production, size) else { continue };
                for (at, old) in text.char_indices().take(4).chain([(text.len(), '\0')]) {
                    let behind = text.get(at + old.len_utf8()..).unwrap_or_default();
                    for rest in [&text[at..], behind] {
                        let text = format!("{}{character}{rest}", &text[..at]);
                        recipes.push(Recipe::filled(production, text));
                    }
                }
            }
        }
        recipes
    }

    /// Phrases of a symbol, alone and with what a restriction forbids beside them.
    fn beside(&mut self, symbol: SymbolId, restriction: &Meaning) -> Vec<Recipe> {
        let (neighbours, is_behind) = match restriction {
            Meaning::Restriction { lookaheads, .. } => (&lookaheads[..], true),
            Meaning::LookBack(_, LookBack::All(texts) | LookBack::NoneOf(texts)) => {
                (&texts[..], false)
            }
            _ => (&[][..], false),
        };
        let hosts: Vec<_> = self.usable_definitions(symbol).collect();
        let mut recipes: Vec<_> = hosts.iter().map(|&host| Recipe::of(host)).collect();
        let Some((&host, own)) = hosts.first().zip(self.deriver.shortest_text(symbol)) else {
            return recipes;
        };
        for (first, rest) in neighbours.iter().filter_map(|classes| classes.split_first()) {
            let rest: String = rest.iter().filter_map(|class| members(class).next()).collect();
            for first in members(first) {
                let text = match is_behind {
                    true => format!("{own}{first}{rest}"),
                    false => format!("{first}{rest}{own}"),
                };
                recipes.push(Recipe::filled(host, text));
            }
        }
        recipes
    }

    fn aims_at_bans(&self, random: &mut fastrand::Rng) -> Vec<Aim> {
        let mut nestings = Vec::new();
        for (_, own) in self.delta.facts().filter(|(_, own)| own.side == self.side) {
            match own.fact {
                // The bans of a new production are met where that is aimed at.
                _ if own.edit.is_none() => {}
                Fact::Ban { place, child, .. } => nestings.push((place, child)),
                Fact::Order { parent, child, .. } => {
                    let result = self.grammar.production(child).result();
                    let places = self.delta.versions[self.side].places_of(result).iter();
                    let own = places.filter(|place| place.production == parent);
                    nestings.extend(own.map(|&place| (place, child)));
                }
                _ => {}
            }
        }
        nestings.sort();
        nestings.dedup();
        random.shuffle(&mut nestings);
        let recipe = |&(place, child): &(Item, ProductionId)| {
            let child_result = self.grammar.production(child).result();
            let fits = self.grammar.next_symbol(place) == Some(child_result);
            fits.then(|| Recipe::nested(vec![place], child))
        };
        let aim = |some: &[_]| self.aim(some.iter().filter_map(recipe).collect());
        nestings.chunks(BANS_PER_AIM).filter_map(aim).collect()
    }

    fn aim_at_everything(&self, random: &mut fastrand::Rng) -> Option<Aim> {
        let is_written = |&&id: &&ProductionId| self.grammar.production(id).rule() == Rule::Written;
        let mut cores: Vec<_> =
            self.usable.iter().filter(is_written).map(|&id| Recipe::of(id)).collect();
        random.shuffle(&mut cores);
        self.aim(cores)
    }

    /// At most `most` recipes, the first one last: the cores, and the first of them in other settings.
    fn plan(&self, cores: &[Recipe], most: usize) -> Vec<Recipe> {
        let first = &cores[0];
        let sized = SIZES[1..].iter().map(|&size| Recipe { size, ..first.clone() });
        let mut lists = [
            cores.iter().take(most).cloned().collect(),
            sized.filter(|_| first.filling.is_none()).collect(),
            self.in_each_place(first, most),
            self.with_each_child(first, most),
        ]
        .map(Vec::into_iter);
        let mut planned = Vec::new();
        while planned.len() < most && lists.iter().any(|list| list.len() > 0) {
            planned.extend(lists.iter_mut().filter_map(Iterator::next));
        }
        planned.truncate(most);
        planned.reverse();
        planned
    }

    /// The places in usable productions at which priorities let `production` stand.
    fn places_for(&self, production: ProductionId) -> Vec<Item> {
        let result = self.grammar.production(production).result();
        let mut places = self.delta.versions[self.side].places_of(result).to_vec();
        places.retain(|place| self.is_usable(place.production));
        // Operators go first, since that is where a phrase is read in another way.
        places.sort_by_key(|place| self.grammar.production(place.production).result() != result);
        places
    }

    /// Breadth first, from the phrase up.
    fn in_each_place(&self, core: &Recipe, most: usize) -> Vec<Recipe> {
        let mut recipes = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from([core.clone()]);
        while let Some(inner) = pending.pop_front().filter(|_| recipes.len() < most) {
            let outermost = inner.nest.outermost();
            if seen.insert(self.grammar.production(outermost).result()) {
                for place in self.places_for(outermost).into_iter().take(most) {
                    recipes.push(inner.clone().inside(place));
                    pending.push_back(inner.clone().inside(place));
                }
            }
        }
        recipes
    }

    /// Breadth first, from the phrase down through lists, optionals and injections.
    fn with_each_child(&self, core: &Recipe, most: usize) -> Vec<Recipe> {
        let mut recipes = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = VecDeque::from_iter(core.filling.is_none().then(|| core.nest.clone()));
        while let Some(outer) = pending.pop_front().filter(|_| recipes.len() < most) {
            let symbols = self.grammar.production(outer.innermost).symbols();
            for (dot, &symbol) in symbols.iter().enumerate() {
                if !matches!(self.grammar.role(symbol), Role::Phrase | Role::Token) {
                    continue;
                }
                let places = [&outer.places[..], &[Item::new(outer.innermost, dot)]].concat();
                for child in self.usable_definitions(symbol).take(most) {
                    let recipe = Recipe::nested(places.clone(), child);
                    let production = self.grammar.production(child);
                    let is_passed =
                        production.rule() != Rule::Written || production.symbols().len() == 1;
                    if is_passed && seen.insert(child) {
                        pending.push_back(recipe.nest.clone());
                    }
                    recipes.push(recipe);
                }
            }
        }
        recipes
    }

    /// One of the cores in random surroundings.
    fn grown(&self, cores: &[Recipe], random: &mut fastrand::Rng) -> Recipe {
        let mut recipe = cores[random.usize(..cores.len())].clone();
        let levels = random.usize(..=MOST_LEVELS);
        for _ in 0..levels {
            if let Some(place) = random.choice(self.places_for(recipe.nest.outermost())) {
                recipe = recipe.inside(place);
            }
        }
        // The size holds at each level.
        recipe.size = random.usize(..=LARGEST_SIZE + (MOST_LEVELS - levels) / 2);
        recipe
    }
}

/// A character from each range of a class, the visible ones first.
fn members(class: &CharClass) -> impl Iterator<Item = char> + use<> {
    let member = |&(low, high): &(u32, u32)| {
        let mut usual = ['x', 'X', '1'].into_iter().chain('!'..='~').chain([' ', '\n', '\t']);
        let any = || (low.max(1)..=high).find_map(char::from_u32);
        usual.find(|&c| (low..=high).contains(&c.into())).or_else(any)
    };
    let mut members: Vec<_> = class.ranges().iter().filter_map(member).collect();
    members.sort_by_key(|c| !c.is_ascii_graphic());
    members.into_iter().take(MOST_CHARACTERS)
}
