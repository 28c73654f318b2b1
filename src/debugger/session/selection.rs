//! What the user has selected, and what the panes show when there is no selection.

use std::ops::Range;

use sglr_engine::{
    DeclarationId, Event, Filter, LinkId, LinkStatus, Notation, Role, Span, StackId,
};

use super::Session;
use super::survey::NodeName;
use crate::explain::question::Topic;
use crate::terminal::spelling::line_column;

/// What the user has picked in a pane. The other panes follow it until the next move.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub stack: Option<StackId>,
    pub link: Option<LinkId>,
    pub node: Option<NodeName>,
    pub span: Option<Range<usize>>,
    /// Whether the span was chosen in the input. The node is then the smallest around it.
    pub is_text: bool,
    /// The line of the grammar that is responsible for it.
    pub source: Option<Span>,
    pub description: String,
    /// Its effects are marked in the input.
    pub declaration: Option<DeclarationId>,
}

impl Session {
    /// The selected node, or else the one that the last step was about.
    pub fn current_node(&self) -> Option<NodeName> {
        match &self.selection {
            Some(selection) => selection.node,
            None => Some(NodeName::of(
                self.parser().forest(),
                self.parser().link(self.changed_link()?).node?,
            )),
        }
    }

    /// The text or the phrase that the user selected last, unless the parser has moved since.
    pub fn text_looked_at(&self) -> Option<Range<usize>> {
        let start = self.looked_at?;
        match self.selection.as_ref().and_then(|selection| selection.span.clone()) {
            Some(span) if span.start == start => Some(span),
            _ => Some(start..start),
        }
    }

    /// Asks why, about what is selected. Without a selection the question is about the whole parse,
    /// unless that has one tree and the last step has rejected something.
    pub fn ask_why(&mut self) {
        let has_one_tree = self.trees().is_some_and(|trees| trees.count.is_one());
        let is_about_node = match &self.selection {
            Some(_) => self.selected_word().is_none(),
            None => has_one_tree && self.has_just_rejected(),
        };
        let topic = match self.current_node() {
            Some(node) if is_about_node => self.topic_of(node),
            _ => Topic::Parse,
        };
        self.analyses.ask(self.timeline.parser(), topic);
    }

    /// The selected text or literal, or a phrase of the final tree that is only one token.
    pub(super) fn selected_word(&self) -> Option<Range<usize>> {
        let selection = self.selection.as_ref()?;
        let is_literal = |node: NodeName| self.grammar().role(node.symbol) == Role::Literal;
        let is_one_token = |node: NodeName| {
            let around = self.around(node.start);
            let is_in_tree =
                around.token == Some(node) || around.constructs.iter().any(|one| one.name == node);
            is_in_tree
                && !self.survives(node)
                && around.token.is_some_and(|token| token.span() == node.span())
        };
        if selection.is_text
            || selection.node.is_some_and(|node| is_literal(node) || is_one_token(node))
        {
            selection.span.clone()
        } else {
            None
        }
    }

    fn has_just_rejected(&self) -> bool {
        self.changed_link()
            .is_some_and(|link| self.parser().link_status(link) == LinkStatus::Rejected)
    }

    /// Only a sort can be asked about, so for a literal or a list it is the phrase around it.
    fn topic_of(&self, node: NodeName) -> Topic {
        let grammar = self.grammar();
        let is_picked = |filter: &Filter| matches!(filter, Filter::Pick(_));
        // The answer about the whole parse is the one that explains and settles ambiguities.
        if self.survives(node)
            || grammar.filters().iter().any(is_picked) && !self.has_just_rejected()
        {
            return Topic::Parse;
        }
        let around = self.around(node.start);
        let enclosing =
            around.constructs.iter().map(|one| one.name).filter(|name| node.end <= name.end);
        for name in std::iter::once(node).chain(enclosing) {
            let sort = grammar.symbol_text(name.symbol, Notation::Written);
            if sort.chars().all(|c| c.is_alphanumeric() || "-_'".contains(c)) {
                return Topic::Phrase(name.span(), sort);
            }
        }
        Topic::Parse
    }

    /// The link that the last step made, added to or released.
    pub fn changed_link(&self) -> Option<LinkId> {
        match self.parser().event()? {
            Event::Reduce(reduction) => Some(reduction.link),
            Event::Release { link, .. } => Some(link),
            _ => None,
        }
    }

    /// The stack whose items are shown: the selected one, else the one that the last step was
    /// about.
    pub fn subject(&self) -> StackId {
        let parser = self.parser();
        let asked_about = if self.is_asking { self.asked_about } else { None };
        let selected = self.selection.as_ref().and_then(|one| one.stack).or(asked_about);
        let of_step =
            || parser.acting().or(self.changed_link().map(|link| parser.link(link).above));
        let in_line =
            || parser.accepting().or(parser.for_actor().next()).or(parser.active().next_back());
        selected.or_else(of_step).or_else(in_line).expect("some stack is always active")
    }

    /// The stack whose pieces are shown, and the link by which to leave it if that matters.
    pub fn forest_stack(&self) -> (StackId, Option<LinkId>) {
        match (&self.selection, self.changed_link()) {
            (Some(Selection { stack: Some(stack), link, .. }), _) => (*stack, *link),
            (_, Some(link)) => (self.parser().link(link).above, Some(link)),
            _ => (self.subject(), None),
        }
    }

    /// The characters to mark in the input.
    pub fn marked_span(&self) -> Option<Range<usize>> {
        let selected = self.selection.as_ref().and_then(|selection| selection.span.clone());
        let refused = || {
            self.parser()
                .refusal()
                .map(|refusal| &refusal.span)
                .or(self.current_removal().map(|(_, removal)| &removal.span))
                .cloned()
        };
        selected
            .or_else(refused)
            .or_else(|| self.changed_link().map(|link| self.parser().link_span(link)))
    }

    /// `4..8` in an input of one line, `2:5..2:9` in a longer one.
    pub fn span_text(&self, span: Range<usize>) -> String {
        format!("{}..{}", self.offset_text(span.start), self.offset_text(span.end))
    }

    pub fn offset_text(&self, offset: usize) -> String {
        let input = self.input();
        if input.line_span(1).end == input.char_count() {
            offset.to_string()
        } else {
            line_column(input, offset)
        }
    }
}
