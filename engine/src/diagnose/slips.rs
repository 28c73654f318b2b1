//! Finds the slips of a grammar that show in the difference between two readings.

use super::classify::Comparison;
use crate::forest::{DerivationId, NodeId};
use crate::grammar::delimited::Delimited;
use crate::grammar::{Production, ProductionId, Role, Rule, layout};

/// A word that is rejected as a sort, and is a phrase of it all the same, together with layout.
pub(crate) struct MissedReject {
    pub reject: ProductionId,
    /// The production that has the layout, between the word and an empty phrase.
    pub spaced: ProductionId,
}

impl Comparison<'_> {
    /// The productions of the two readings, if they have the same symbols.
    pub fn duplicates(&self) -> Option<[ProductionId; 2]> {
        let grammar = self.forest.grammar();
        let mut pair = self.outlines.map(|outline| self.forest.production(outline.phrases[0].1));
        pair.sort();
        // Two conditions are never equal, so the symbols are compared as they are spelled.
        let [one, other] = pair.map(|id| {
            let symbols = grammar.production(id).symbols().iter();
            symbols.map(|&symbol| grammar.symbol(symbol).to_string()).collect::<Vec<_>>()
        });
        let is_written = |id: &ProductionId| grammar.production(*id).rule() == Rule::Written;
        (pair[0] != pair[1] && one == other && pair.iter().all(is_written)).then_some(pair)
    }

    /// An empty production without a constructor that the readings have in different places, if it can be an operand,
    /// or if it is the only one without among several alternatives.
    pub fn stray_empty(&self) -> Option<ProductionId> {
        let grammar = self.forest.grammar();
        let places = |side: usize, id| {
            let phrases = self.outlines[side].phrases.iter();
            let own = phrases.filter(move |&&(_, reading)| self.forest.production(reading) == id);
            own.map(|&(node, _)| self.forest.span(node))
        };
        let is_stray = |&id: &ProductionId| {
            let production = grammar.production(id);
            if !production.is_bare_empty() || places(0, id).eq(places(1, id)) {
                return false;
            }
            let siblings = grammar.definitions(production.result()).filter(|&(own, _)| own != id);
            let siblings: Vec<_> = siblings.map(|(_, sibling)| sibling).collect();
            let has_labels = grammar.abilities().lists_alternatives
                && siblings.len() > 1
                && siblings.iter().all(|sibling| sibling.constructor().is_some());
            has_labels || siblings.into_iter().any(Production::is_infix)
        };
        self.outlines.iter().flat_map(|outline| outline.productions(self.forest)).find(is_stray)
    }

    /// The white space that one reading has as a token, and the other as layout.
    pub fn space_as_token(&self) -> Option<char> {
        let [Some((_, span)), other] = self.parting_tokens()? else { return None };
        let text = &self.input.chars()[span.clone()];
        let is_skipped = other.is_none_or(|(_, other)| other.start >= span.end);
        if !is_skipped || !text.iter().all(|c| c.is_whitespace()) {
            return None;
        }
        let shared = layout::shared_with_tokens(self.forest.grammar());
        shared.into_iter().map(|(space, _)| space).find(|space| text.contains(space))
    }

    /// Whether one reading has several tokens of one sort where the other has one of another,
    /// and those cannot be any longer.
    pub fn is_run_of_tokens(&self) -> bool {
        let grammar = self.forest.grammar();
        let Some([Some((short, span)), Some((long, whole))]) = self.parting_tokens() else {
            return false;
        };
        let mut tokens = self.outlines.iter().flat_map(|outline| &outline.tokens);
        span.start == whole.start
            && [short, long].iter().all(|&&token| grammar.role(token) == Role::Token)
            && grammar.symbol(*short).bare() != grammar.symbol(*long).bare()
            && !grammar.tail_class(*short).contains(self.input.get(span.end))
            && tokens.any(|(symbol, next)| symbol == short && next.start == span.end)
    }

    /// The string in which the ambiguity lies, if its escape character stands there and is plain text too.
    pub fn escape_in_token(&self) -> Option<ProductionId> {
        let (forest, grammar) = (self.forest, self.forest.grammar());
        let symbol = forest.symbol(self.phrase.node);
        if grammar.role(symbol) == Role::Phrase {
            return None;
        }
        let text = &self.input.chars()[forest.span(self.phrase.node)];
        let has_it = |one: &Delimited| {
            one.loose_escape(grammar).is_some_and(|escape| text.contains(&escape))
                && grammar.reachable_from(grammar.shape(one.production).result, |_| true)
                    [symbol.index()]
        };
        Delimited::all(grammar).find(has_it).map(|one| one.production)
    }

    pub fn missed_reject(&self) -> Option<MissedReject> {
        let (forest, grammar) = (self.forest, self.forest.grammar());
        let [Some((literal, word)), Some(name)] = self.parting_tokens()? else { return None };
        let text = grammar.symbol(*literal).text()?;
        let outline = self.outlines.iter().find(|outline| outline.tokens.contains(name))?;
        let next = outline.tokens.iter().map(|(_, span)| span.start).find(|&at| at >= word.end);
        let is_word_and_layout = |&&(node, _): &&(NodeId, DerivationId)| {
            let span = forest.span(node);
            span.start == word.start && span.end > word.end && next.is_none_or(|at| span.end <= at)
        };
        let around: Vec<_> = outline.phrases.iter().filter(is_word_and_layout).collect();
        let rejects_word = |&id: &ProductionId| {
            let production = grammar.production(id);
            let (true, &[only]) = (production.is_reject(), production.symbols()) else {
                return false;
            };
            let is_inside = grammar.reachable_from(only, |_| true);
            grammar
                .symbols()
                .any(|id| is_inside[id.index()] && grammar.symbol(id).text() == Some(text))
        };
        let of_sorts =
            around.iter().flat_map(|(node, _)| grammar.productions_of(forest.symbol(*node)));
        let reject = of_sorts.copied().find(rejects_word)?;
        Some(MissedReject { reject, spaced: forest.production(around.last()?.1) })
    }
}
