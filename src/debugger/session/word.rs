//! All that the declarations did to one word of the input.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use sglr_engine::{
    Budget, DeclarationId, DeclarationKind, Grammar, Intervention, Loss, ProductionId, Role,
    Timeline, WithheldAction,
};

use super::Session;
use super::analyses::Pending;
use super::survey::{Construct, NodeName};
use crate::explain::background::Background;

/// Of the phrases that begin or end beside a word, so many are looked at, the innermost first.
const MOST_OPERANDS: usize = 8;

pub struct Word {
    pub span: Range<usize>,
    pub is_layout: bool,
    /// Its node, if the tree has it as one token or literal.
    pub token: Option<NodeName>,
    /// The innermost phrase of the author's that has more than the word.
    pub construct: Option<Construct>,
    operands: Vec<Operand>,
    /// Rejects first, then restrictions, then the rest.
    pub acts: Vec<Act>,
}

/// What one declaration did. It did nothing only if it is switched off.
pub struct Act {
    pub by: DeclarationId,
    /// In the order of their steps.
    pub interventions: Vec<Intervention>,
}

/// A phrase beside the word, or the word itself, over which two operators may have competed.
///
/// After any operator a priority bans a dozen others. It has decided something only if one of those
/// really comes next.
struct Operand {
    /// The layout before and behind it.
    gaps: [Range<usize>; 2],
    /// The production that the next token belongs to.
    next: ProductionId,
}

impl Operand {
    fn has_lost(&self, action: WithheldAction, offset: usize) -> bool {
        let [before, behind] = self.gaps.clone().map(|gap| gap.start..=gap.end);
        match action {
            WithheldAction::Predict(production) => {
                production == self.next && before.contains(&offset)
            }
            WithheldAction::Goto(item) => item.production == self.next && behind.contains(&offset),
            _ => offset == *behind.end(),
        }
    }
}

impl Word {
    fn is_concerned(&self, found: &Intervention, grammar: &Grammar) -> bool {
        let (own, span) = (&self.span, &found.span);
        let ends_inside = own.start < span.end && span.end <= own.end;
        match (&found.loss, grammar.declaration(found.by).kind()) {
            (
                &Loss::Withheld(WithheldAction::Reduce(production)),
                DeclarationKind::FollowRestriction,
            ) => {
                let is_layout = grammar.is_layout(grammar.production(production).result());
                ends_inside && (self.is_layout || !is_layout)
            }
            (&Loss::Withheld(action), _) => {
                self.operands.iter().any(|operand| operand.has_lost(action, span.end))
            }
            (Loss::Filtered(_) | Loss::Nested(..), _) => {
                let phrase = self.construct.map_or(own.clone(), |one| one.name.span());
                let has_word = span.start <= own.start && own.end <= span.end;
                ends_inside || has_word && (span.start == phrase.start || span.end == phrase.end)
            }
            _ => ends_inside || span.start == own.start,
        }
    }

    /// The positions at which a step can concern it.
    fn reach(&self) -> Range<usize> {
        let gaps = self.operands.iter().flat_map(|operand| &operand.gaps);
        let phrase_end = self.construct.map_or(self.span.end, |one| one.name.end);
        let start = gaps.clone().map(|gap| gap.start).fold(self.span.start, usize::min);
        start..gaps.map(|gap| gap.end).fold(phrase_end, usize::max) + 1
    }

    fn with_acts(mut self, mut timeline: Timeline, budget: &Budget) -> Self {
        let table = Arc::clone(timeline.parser().table());
        let grammar = table.grammar();
        let found =
            timeline.interventions_at(self.reach(), |one| self.is_concerned(one, grammar), budget);
        let mut declarations: Vec<_> = found.iter().map(|one| one.by).collect();
        declarations.extend(grammar.switched_off());
        declarations.sort_by_key(|&id| {
            let kind = grammar.declaration(id).kind();
            (kind != DeclarationKind::Reject, kind != DeclarationKind::FollowRestriction, id)
        });
        declarations.dedup();
        for by in declarations {
            let mut interventions: Vec<_> =
                found.iter().filter(|one| one.by == by).cloned().collect();
            interventions.dedup_by_key(|one| one.span.clone());
            self.acts.push(Act { by, interventions });
        }
        self
    }
}

impl Session {
    /// The text that `w` last asked about.
    pub fn word(&self) -> Option<Range<usize>> {
        self.word.clone()
    }

    /// Asks about the selected word. Tells whether there is one, and the parser gets to it.
    pub fn ask_about_word(&mut self) -> bool {
        let end = self.error_offset().unwrap_or(self.input().char_count());
        let Some(span) = self.selected_word().filter(|span| span.start < end) else { return false };
        self.word = Some(span);
        self.analyses.word = Pending::Unasked;
        self.examine_word();
        true
    }

    /// Starts on the word once the survey is done, and again after each change of the grammar.
    pub(super) fn examine_word(&mut self) {
        let is_due =
            matches!(self.analyses.word, Pending::Unasked) && !self.analyses.survey.is_running();
        let Some(selected) = self.word().filter(|_| is_due) else { return };
        let word = self.word_around(selected);
        self.word = Some(word.span.clone());
        let parser = self.parser();
        let timeline = Timeline::new(Arc::clone(parser.table()), Arc::clone(parser.input()))
            .forgetting_dead_stacks();
        let task = Background::start(Duration::MAX, move |budget| word.with_acts(timeline, budget));
        self.analyses.word = Pending::Running(task);
    }

    fn word_around(&self, selected: Range<usize>) -> Word {
        let last = selected.end.saturating_sub(1).max(selected.start);
        let span = self.token_span(selected.start).start..self.token_span(last).end;
        let around = self.around(span.start);
        let token = around.token.filter(|token| token.span() == span);
        let is_larger = |one: &Construct| {
            one.name.end >= span.end && self.has_tokens_beside(one.name.span(), &span)
        };
        let construct = around.constructs.iter().copied().find(is_larger);
        let is_literal =
            token.is_some_and(|token| self.grammar().role(token.symbol) == Role::Literal);
        let phrases = match construct {
            Some(construct) if is_literal => self.phrases_beside(&span, construct.name),
            _ => vec![span.clone()],
        };
        Word {
            is_layout: around.layout.is_some(),
            operands: phrases.into_iter().filter_map(|phrase| self.operand(phrase)).collect(),
            acts: Vec::new(),
            span,
            token,
            construct,
        }
    }

    /// By the tree, or where that has nothing, by letters and digits.
    fn token_span(&self, offset: usize) -> Range<usize> {
        let around = self.around(offset);
        if let Some(span) = around.token.map(NodeName::span).or(around.layout.clone()) {
            return span;
        }
        let is_in_word =
            |at: &usize| self.input().get(*at).is_some_and(|c| c.is_alphanumeric() || c == '_');
        let after = (offset..).take_while(is_in_word).count();
        let before = if after == 0 { 0 } else { (0..offset).rev().take_while(is_in_word).count() };
        offset - before..offset + after.max(1)
    }

    fn gap_at(&self, offset: usize) -> Range<usize> {
        self.colouring().map_or(offset..offset, |colouring| colouring.gap_at(offset))
    }

    /// A phrase that begins or ends with something empty takes in the layout there.
    fn has_tokens_beside(&self, phrase: Range<usize>, word: &Range<usize>) -> bool {
        phrase.start < self.gap_at(word.start).start || phrase.end > self.gap_at(word.end).end
    }

    /// The parts of `construct` that end just before its literal `word`, or begin just behind it.
    fn phrases_beside(&self, word: &Range<usize>, construct: NodeName) -> Vec<Range<usize>> {
        let (before, behind) = (self.gap_at(word.start).start, self.gap_at(word.end).end);
        let mut phrases = Vec::new();
        for offset in before.checked_sub(1).into_iter().chain([behind]) {
            let around = self.around(offset);
            let names =
                around.token.into_iter().chain(around.constructs.iter().map(|one| one.name));
            let mut beside: Vec<_> = names
                .filter(|name| construct.start <= name.start && name.end <= construct.end)
                .filter(|name| name.end <= word.start || name.start >= word.end)
                .map(NodeName::span)
                .collect();
            beside.dedup();
            phrases.extend(beside.into_iter().take(MOST_OPERANDS));
        }
        phrases
    }

    fn operand(&self, phrase: Range<usize>) -> Option<Operand> {
        let gaps = [self.gap_at(phrase.start), self.gap_at(phrase.end)];
        let around = self.around(gaps[1].end);
        let next = around.constructs.iter().find(|one| one.name.start < gaps[1].start)?;
        Some(Operand { next: next.production, gaps })
    }
}
