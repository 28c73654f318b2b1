//! Edits of productions before they are text. There are thousands, and only the likeliest get written.

use std::cell::OnceCell;
use std::ops::Range;

use super::growth::Spelling;
use super::usage::Usage;
use super::{Proposal, Reason};
use crate::budget::Budget;
use crate::char_class::CharClass;
use crate::diagnose::deviations::{Deviation, DeviationKind, Findings};
use crate::diagnose::{Cause, Mismatch, Trials};
use crate::dialect::{GrammarEdit, NewProduction};
use crate::generate::tokens::{self, Operators};
use crate::grammar::{Grammar, Item, ProductionId, Role, Rule, SymbolId};
use crate::repair::customs::Custom;
use crate::repair::score::{Feature, Features};
use crate::syntax;
use crate::syntax::{Level, Symbol};

pub(super) struct Idea<'a> {
    pub edits: Vec<GrammarEdit<'a>>,
    pub features: Features,
    pub cause: Cause,
}

impl Idea<'_> {
    /// It holds also of two that add one production at different places or under different names.
    pub fn has_effect_of(&self, other: &Self) -> bool {
        let mut pairs = self.edits.iter().zip(&other.edits);
        self.edits.len() == other.edits.len()
            && pairs.all(|(own, other)| is_same_effect(own, other))
    }

    pub fn written(&self, grammar: &Grammar) -> Option<Proposal> {
        let mut patches = self.edits.iter().map(|edit| grammar.form.definition.patch(edit));
        let first = patches.next()??;
        let patch = patches.try_fold(first, |all, next| all.and(&next?));
        let candidate = self.features.clone().propose(patch)?;
        Some(Proposal { candidate, cause: Reason::Own(self.cause.clone()) })
    }
}

fn is_same_effect(one: &GrammarEdit, other: &GrammarEdit) -> bool {
    use GrammarEdit::{AddProduction, AddRestriction, InsertSymbol, RemoveSymbol, ReplaceSymbol};
    match (one, other) {
        (
            ReplaceSymbol { production, index, symbol },
            ReplaceSymbol { production: p, index: i, symbol: s },
        )
        | (
            InsertSymbol { production, index, symbol },
            InsertSymbol { production: p, index: i, symbol: s },
        ) => std::ptr::eq(*production, *p) && index == i && symbol == s,
        (RemoveSymbol { production, index }, RemoveSymbol { production: p, index: i }) => {
            std::ptr::eq(*production, *p) && index == i
        }
        (AddProduction { new, .. }, AddProduction { new: n, .. }) => {
            (new.level, &new.symbols, &new.result) == (n.level, &n.symbols, &n.result)
        }
        (AddRestriction { symbol, near, .. }, AddRestriction { symbol: s, near: n, .. }) => {
            symbol == s && near == n
        }
        _ => false,
    }
}

/// What is needed to read a deviation as a fault of the grammar.
pub(super) struct Reading<'a> {
    pub grammar: &'a Grammar,
    pub usage: &'a Usage<'a>,
    pub chars: &'a [char],
    pub findings: &'a Findings,
    pub budget: &'a Budget,
    pub spelling: Spelling<'a>,
    pub operators: Operators,
    /// By production. Looking one up takes a pass over the grammar.
    written: Vec<OnceCell<Option<&'a syntax::Production>>>,
}

impl<'a> Reading<'a> {
    pub fn new(trials: &'a Trials, usage: &'a Usage<'a>, findings: &'a Findings) -> Self {
        let Trials { grammar, input, budget } = trials;
        let written = vec![OnceCell::new(); grammar.productions().len()];
        let spelling = Spelling::new(grammar);
        let (chars, operators) = (input.chars(), Operators::of(grammar));
        Self { grammar, usage, chars, findings, budget, spelling, operators, written }
    }

    pub fn written(&self, id: ProductionId) -> Option<&'a syntax::Production> {
        *self.written[id.index()].get_or_init(|| self.grammar.written(id))
    }

    pub fn is_in_token(&self, deviation: &Deviation) -> bool {
        let result = self.grammar.shape(deviation.item.production).result;
        self.grammar.role(result) != Role::Phrase || self.grammar.is_layout(result)
    }

    /// Whether a span begins or ends inside a word or an operator.
    pub fn cuts_a_token(&self, span: &Range<usize>) -> bool {
        [span.start, span.end].iter().any(|&at| self.operators.is_inside_token(self.chars, at))
    }

    pub fn next_token(&self, offset: usize) -> usize {
        self.findings.phrases.next_token(self.chars, offset)
    }

    /// A parse mostly fails where the fault is. The more tokens it has read since, the less likely is it.
    pub fn log_tokens_since(&self, start: usize) -> f32 {
        let tokens = self.findings.phrases.tokens_from(self.chars, start);
        (tokens.take_while(|token| token.start < self.findings.error).count() as f32).ln_1p()
    }

    /// A token as a literal, with what speaks for and against that. A name or a value is none.
    pub fn as_literal(&self, span: &Range<usize>) -> Option<(Symbol, Features)> {
        let text = self.text(span);
        let literal = self.spelling.literal(&text);
        let spelled = literal.text()?;
        let is_used = self.usage.is_used(spelled);
        let word = text.trim_start_matches(tokens::is_mark);
        let features = if tokens::is_word(word) {
            if !self.spelling.could_be_keyword(word) && (!is_used || self.is_plain_name(span)) {
                return None;
            }
            Features::of(if is_used { Feature::UsedWord } else { Feature::NewWord })
                .when(!is_used && self.has_word_before(span), Feature::WordIsNameEarlier)
                .with_clues(self.usage.unused_keyword(spelled))
        } else {
            let is_value = word.contains(tokens::is_word_character)
                || text.contains(char::is_whitespace)
                || text.contains(tokens::is_quote) && text.len() > 1;
            if text.starts_with(tokens::is_quote) && tokens::end(self.chars, span.start) > span.end
            {
                return None;
            }
            let has_separator =
                text.len() > 1 && text.contains(|c| Custom::Separators.has_character(c));
            if !is_used && (is_value || has_separator) {
                return None;
            }
            Features::of(if is_used { Feature::UsedMark } else { Feature::NewMark })
        };
        let longest = self.findings.phrases.starting_at(span.start).last();
        let begins_phrase = longest.is_some_and(|&(end, _)| end > self.next_token(span.end));
        let touches_mark = text.ends_with(tokens::is_mark)
            && self.chars.get(span.end).is_some_and(|&next| {
                tokens::is_mark(next) && !Custom::Separators.has_character(next)
            });
        let features = features
            .when(begins_phrase, Feature::LiteralBeginsPhrase)
            .when(touches_mark, Feature::MarkTouchesMark);
        Some((literal, features))
    }

    /// Whether the same word stands earlier in the input.
    fn has_word_before(&self, word: &Range<usize>) -> bool {
        let tokens = self.findings.phrases.tokens_from(self.chars, 0);
        let mut earlier = tokens.take_while(|token| token.end <= word.start);
        earlier.any(|token| self.chars[token] == self.chars[word.clone()])
    }

    /// The clue for putting an unused sort into a production, and what to take off it.
    /// Many a grammar has an unused sort that matches any name.
    pub fn unused(&self, features: Features, sort: &Symbol, user: ProductionId) -> Features {
        let Some(clue) = self.usage.unused(sort) else { return features };
        let production = self.grammar.production(user);
        let name = sort.without_level();
        let is_beside = |(_, written): (Level, &syntax::Production)| {
            written.result.symbol.without_level() == name
                && written.span.file().path() == production.span().file().path()
        };
        let result = self.grammar.symbol(production.result()).without_level().to_string();
        let shared =
            result.chars().zip(name.to_string().chars()).take_while(|(a, b)| a == b).count();
        let is_related = shared > 3 || self.grammar.written_productions().any(is_beside);
        features.with_clues([clue]).and(if is_related {
            Feature::UnusedSortIsRelated
        } else {
            Feature::UnusedSortIsUnrelated
        })
    }

    /// Whether a text is a name that a sort in use matches. An unused sort that matches it too says little.
    pub fn is_plain_name(&self, span: &Range<usize>) -> bool {
        let is_used = |symbol| {
            let symbol = self.grammar.symbol(symbol);
            symbol.is_sort() && self.usage.count(symbol) > 1
        };
        tokens::is_word(&self.text(span)) && self.symbols_over(span).any(is_used)
    }

    /// Whether it is a name that no production has as a literal, and introduces nothing, as `y` in `x y;`.
    pub fn is_trailing_name(&self, span: &Range<usize>) -> bool {
        let opens = |&c: &char| {
            tokens::is_word_character(c)
                || tokens::is_quote(c)
                || tokens::nesting(c) > 0
                || c == ':'
        };
        !self.usage.is_used(&self.text(span))
            && self.is_plain_name(span)
            && !self.chars.get(self.next_token(span.end)).is_some_and(opens)
    }

    /// Many sorts can match one text. The less the grammar uses one beside the others, the less likely is
    /// it that the author meant that one. A sort that nothing uses is a clue of its own.
    pub fn rarity(&self, sort: &Symbol, span: &Range<usize>) -> f32 {
        if self.usage.unused(sort).is_some() && !self.is_plain_name(span) {
            return 0.0;
        }
        let uses = |symbol: &Symbol| (self.usage.count(symbol) as f32).ln_1p();
        let all = self.symbols_over(span).map(|symbol| uses(self.grammar.symbol(symbol)));
        let own = uses(sort);
        all.fold(own, f32::max) - own
    }

    /// Whether a sort is only a part of tokens, so that no phrase would name it.
    pub fn is_part_of_token(&self, symbol: SymbolId) -> bool {
        self.grammar.role(symbol) == Role::Token
            && self.usage.count(self.grammar.symbol(symbol)) > 0
    }

    /// The symbols that a text can be in a phrase.
    pub fn symbols_over(&self, span: &Range<usize>) -> impl Iterator<Item = SymbolId> {
        self.findings.phrases.symbols_over(span).filter(|&symbol| !self.is_part_of_token(symbol))
    }

    pub fn text(&self, span: &Range<usize>) -> String {
        self.chars[span.clone()].iter().collect()
    }

    /// The sort of a production, without its level.
    pub fn result(&self, id: ProductionId) -> &'a Symbol {
        self.grammar.symbol(self.grammar.shape(id).result).without_level()
    }

    /// A symbol as a production of this level spells it.
    pub fn spelled_at(&self, level: Level, symbol: SymbolId) -> &'a Symbol {
        let whole = self.grammar.symbol(symbol);
        match whole.split() {
            (_, inner) if level != Level::Kernel => inner,
            _ => whole,
        }
    }

    /// The symbols of a production as they are written.
    pub fn symbols(&self, id: ProductionId) -> Vec<&'a Symbol> {
        let production = self.grammar.production(id);
        let own = production
            .symbols()
            .iter()
            .enumerate()
            .filter(|&(dot, _)| !production.is_inserted_layout(dot));
        own.map(|(_, &symbol)| self.spelled_at(production.level, symbol)).collect()
    }

    pub fn index(&self, item: Item) -> usize {
        self.grammar.production(item.production).written_index(item.dot())
    }

    pub fn next(&self, item: Item) -> Option<&'a Symbol> {
        Some(self.spelled_at(
            self.grammar.production(item.production).level,
            self.grammar.next_symbol(item)?,
        ))
    }

    pub fn is_written(&self, item: Item) -> bool {
        self.grammar.production(item.production).rule() == Rule::Written
    }

    /// The written productions of the same sort, without this one.
    pub fn siblings(&self, id: ProductionId) -> impl Iterator<Item = ProductionId> + use<'a> {
        let all = self.grammar.definitions(self.grammar.shape(id).result);
        all.filter(move |(other, production)| *other != id && production.rule() == Rule::Written)
            .map(|(other, _)| other)
    }

    /// `edit` gets the production of the item as it is written.
    pub fn idea(
        &self,
        deviation: &Deviation,
        item: Item,
        features: Features,
        edit: impl FnOnce(&'a syntax::Production) -> GrammarEdit<'a>,
    ) -> Option<Idea<'a>> {
        let mismatch = match deviation.kind {
            DeviationKind::Missing => Mismatch::Missing,
            DeviationKind::Extra => Mismatch::Extra,
            DeviationKind::Other | DeviationKind::Unknown => Mismatch::Other,
        };
        let cause = Cause::Production { item, span: deviation.span.clone(), mismatch };
        Some(Idea { edits: vec![edit(self.written(item.production)?)], features, cause })
    }

    /// Adds a production beside `near`, for the text in `span`.
    pub fn addition(
        &self,
        new: NewProduction,
        near: ProductionId,
        sort: SymbolId,
        span: Range<usize>,
        features: Features,
    ) -> Option<Idea<'a>> {
        let edits = vec![GrammarEdit::AddProduction { new, near: self.written(near)? }];
        Some(Idea { edits, features, cause: Cause::NoProduction { sort, span, nearest: near } })
    }

    /// A lexical restriction, to be written beside `near`.
    pub fn restriction(
        &self,
        symbol: Symbol,
        class: CharClass,
        near: ProductionId,
    ) -> GrammarEdit<'a> {
        let near = self.grammar.production(near).span();
        GrammarEdit::AddRestriction {
            level: Level::Lexical,
            symbol,
            lookaheads: vec![vec![class]],
            near,
        }
    }

    /// Puts `new` for `old` in the symbol that the deviation lies in, for each written production that has it.
    pub fn replacing(
        &self,
        deviation: &Deviation,
        old: &Symbol,
        new: &Symbol,
        features: &Features,
    ) -> Vec<Idea<'a>> {
        let idea =
            |&owner: &Item| {
                let whole = self.next(owner)?;
                let symbol = whole.replacing(old, new);
                if symbol == *whole {
                    return None;
                }
                let index = self.index(owner);
                self.idea(deviation, owner, features.clone(), |production| {
                    GrammarEdit::ReplaceSymbol { production, index, symbol }
                })
            };
        deviation.owners.iter().filter_map(idea).collect()
    }

    /// A new production beside the deviation's own, with these symbols.
    pub fn sibling(
        &self,
        deviation: &Deviation,
        symbols: Vec<Symbol>,
        features: Features,
    ) -> Option<Idea<'a>> {
        let near = deviation.item.production;
        let sort = self.grammar.shape(near).result;
        let start = self.findings.phrases.after_layout(deviation.origin).min(deviation.span.start);
        let phrases = &self.findings.phrases;
        let operand = phrases.starting_at(phrases.after_layout(deviation.span.end)).first();
        let goes_on = self.index(deviation.item) + 1 < symbols.len();
        let end = operand.filter(|_| goes_on).map_or(deviation.span.end, |&(end, _)| end);
        let first = |id| self.symbols(id).into_iter().find(|symbol| symbol.text().is_some());
        let variants =
            self.siblings(near).filter(|&id| first(id).is_some() && first(id) == first(near));
        let features = features.times((variants.count() as f32).ln_1p(), Feature::LogVariants);
        self.addition(self.new_production(near, symbols), near, sort, start..end, features)
    }

    /// For the sort of `near`. It gets a constructor if that has one.
    pub fn new_production(&self, near: ProductionId, symbols: Vec<Symbol>) -> NewProduction {
        let production = self.grammar.production(near);
        let result = self.spelled_at(production.level, production.result()).clone();
        let is_injection = matches!(&symbols[..], [only] if only.is_sort());
        let of_sibling =
            || self.siblings(near).find_map(|id| self.grammar.production(id).constructor());
        let constructor = production
            .constructor()
            .or_else(of_sibling)
            .filter(|_| !is_injection)
            .map(|own| self.fresh_name(near, own, &symbols));
        NewProduction { constructor, ..NewProduction::new(production.level, symbols, result) }
    }

    /// The first new keyword or the name of the operator. Or else, with a number, the name of the
    /// sibling if it has a literal of that, and otherwise of the sort.
    fn fresh_name<'b>(&self, near: ProductionId, own: &str, symbols: &'b [Symbol]) -> String {
        let old = self.symbols(near);
        let mut words =
            symbols.iter().filter(|symbol| !old.contains(symbol)).filter_map(Symbol::text);
        let unused = words.clone().find(|word| tokens::is_word(word) && !self.usage.is_used(word));
        let is_infix = symbols.len() == 3 && symbols[0] == symbols[2];
        let name = |word: &'b str| match word.chars().all(|c| c.is_ascii_alphabetic()) {
            true => Some(word),
            false if is_infix => Custom::InfixNames.name_of(word),
            false => Custom::PrefixNames.name_of(word).filter(|_| symbols.len() == 2),
        };
        let is_variant = symbols.iter().any(|one| one.text().is_some() && old.contains(&one));
        let sort = self.result(near).name().filter(|_| !is_variant);
        let mut stem = unused
            .and_then(name)
            .or_else(|| words.find_map(name))
            .or(sort)
            .unwrap_or(own)
            .to_owned();
        match stem.get_mut(..1) {
            Some(first) if own.starts_with(char::is_uppercase) => first.make_ascii_uppercase(),
            Some(first) => first.make_ascii_lowercase(),
            None => {}
        }
        let is_taken =
            |name: &str| self.grammar.productions().any(|(_, one)| one.constructor() == Some(name));
        let mut names =
            std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem}{number}")));
        names.find(|name| !is_taken(name)).unwrap_or(stem)
    }
}
