//! What a row of the Forest pane stands for, and which rows lie under it.

use std::ops::Range;

use sglr_engine::{Child, DerivationId, Forest, NodeId, Phrase, Production, Role, Rule};

use crate::debugger::session::Session;
use crate::debugger::session::survey::NodeName;

/// A longer list shows its beginning as one row.
const MOST_ELEMENTS: usize = 200;
const MOST_CHARACTERS: usize = 120;

/// A node with the derivation that is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Derived {
    pub node: NodeId,
    pub derivation: DerivationId,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// With more than one derivation it is an ambiguity node.
    Node {
        node: NodeId,
        derivations: Vec<DerivationId>,
        /// The injections that lead down to it and share its row, the outermost first.
        injections: Vec<Derived>,
    },
    Reading {
        of: Derived,
        number: usize,
        is_filtered: bool,
    },
    Chars(Range<usize>),
    /// The stack goes on below this offset.
    EarlierPieces(usize),
}

impl Content {
    pub fn node(&self) -> Option<NodeId> {
        match *self {
            Self::Node { node, .. } | Self::Reading { of: Derived { node, .. }, .. } => Some(node),
            _ => None,
        }
    }

    pub fn is_ambiguity(&self) -> bool {
        matches!(self, Self::Node { derivations, .. } if derivations.len() > 1)
    }

    /// The derivation whose children lie under the row, if there is just one.
    pub fn derived(&self) -> Option<Derived> {
        match *self {
            Self::Node { node, ref derivations, .. } if derivations.len() == 1 => {
                Some(Derived { node, derivation: derivations[0] })
            }
            Self::Reading { of, .. } => Some(of),
            _ => None,
        }
    }
}

/// A row that is still to be made. A phrase's derivations are looked up only when its turn comes.
pub enum Pending {
    Ready(Content),
    Phrase(Phrase),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// Every node, with a chain of injections in one row.
    #[default]
    Concrete,
    /// Every node in a row of its own, for a picture.
    Unabridged,
    /// Constructors, lists and the texts of tokens.
    Abstract,
}

/// One forest, seen in one form.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub session: &'a Session,
    pub forest: &'a Forest,
    pub form: Form,
}

impl<'a> View<'a> {
    /// Whether it is the forest of the stepping parser, and not the survey's.
    pub fn is_stepped(self) -> bool {
        std::ptr::eq(self.forest, self.session.parser().forest())
    }

    pub fn name(self, node: NodeId) -> NodeName {
        NodeName::of(self.forest, node)
    }

    pub fn role(self, node: NodeId) -> Role {
        self.forest.grammar().role(self.forest.symbol(node))
    }

    pub fn production(self, derivation: DerivationId) -> &'a Production {
        self.forest.grammar().production(self.forest.production(derivation))
    }

    pub fn span(self, content: &Content) -> Range<usize> {
        match *content {
            Content::Node { node, .. } | Content::Reading { of: Derived { node, .. }, .. } => {
                self.forest.span(node)
            }
            Content::Chars(ref span) => span.clone(),
            Content::EarlierPieces(offset) => 0..offset,
        }
    }

    pub fn span_of_pending(self, pending: &Pending) -> Range<usize> {
        match pending {
            Pending::Ready(content) => self.span(content),
            Pending::Phrase(phrase) => self.forest.span(phrase.node),
        }
    }

    pub fn is_filtered(self, reading: DerivationId) -> bool {
        self.is_stepped() && self.session.removal_of(reading).is_some()
    }

    pub fn shows_layout(self) -> bool {
        self.session.shows_layout && self.form != Form::Abstract
    }

    pub fn is_hidden_layout(self, node: NodeId) -> bool {
        !self.shows_layout() && self.forest.grammar().is_layout(self.forest.symbol(node))
    }

    pub fn resolve(self, pending: Pending) -> Content {
        match pending {
            Pending::Ready(content) => content,
            Pending::Phrase(phrase) => self.content(phrase.node, self.derivations(phrase)),
        }
    }

    /// Only the stepping parser tells which readings are filtered, so the others leave them out.
    fn derivations(self, phrase: Phrase) -> Vec<DerivationId> {
        let mut derivations: Vec<_> = if self.is_stepped() && self.form != Form::Abstract {
            self.forest.derivations(phrase).collect()
        } else {
            self.forest.surviving(phrase).collect()
        };
        derivations.sort();
        derivations
    }

    /// The row for a node, which takes in the injections under it.
    pub fn content(self, mut node: NodeId, mut derivations: Vec<DerivationId>) -> Content {
        let mut injections: Vec<Derived> = Vec::new();
        while let [derivation] = derivations[..]
            && let Some(child) = self.injected(Derived { node, derivation })
            && injections.iter().all(|outer| outer.node != child.node)
        {
            let below = self.derivations(child);
            // A token is shown once, not again as the context-free symbol that it is injected into.
            let rule = self.production(derivation).rule();
            let is_repeat = matches!(rule, Rule::Injection | Rule::Condition);
            if !is_repeat {
                if self.form == Form::Unabridged || self.form == Form::Concrete && below.len() > 1 {
                    break;
                }
                injections.push(Derived { node, derivation });
            }
            node = child.node;
            derivations = below;
        }
        Content::Node { node, derivations, injections }
    }

    /// The child of a derivation that adds nothing else.
    fn injected(self, of: Derived) -> Option<Phrase> {
        let production = self.production(of.derivation);
        let rule = production.rule();
        let is_list = matches!(rule, Rule::Star | Rule::ListFirst | Rule::ListNext);
        let is_term = production.constructor().is_some() || rule == Rule::Optional;
        if self.role(of.node) != Role::Phrase && !matches!(rule, Rule::Injection | Rule::Condition)
            || is_list
            || production.is_reject()
            || self.form == Form::Abstract && is_term
        {
            return None;
        }
        let mut children = self
            .forest
            .children(of.node, of.derivation)
            .filter(|&child| self.is_shown(child, of.node));
        match (children.next(), children.next()) {
            (Some(Child::Phrase(only)), None) => Some(only),
            _ => None,
        }
    }

    fn is_shown(self, child: Child, parent: NodeId) -> bool {
        let Child::Phrase(child) = child else { return true };
        match self.role(child.node) {
            Role::Layout => self.shows_layout() || self.is_hidden_layout(parent),
            Role::Literal => self.form != Form::Abstract,
            _ => true,
        }
    }

    /// Whether the abstract tree has only the text of this node.
    pub fn is_text(self, content: &Content) -> bool {
        let is_class = |&symbol| self.forest.grammar().role(symbol) == Role::Class;
        let is_all_classes = content.derived().is_some_and(|of| {
            let symbols = self.production(of.derivation).symbols();
            !symbols.is_empty() && symbols.iter().all(is_class)
        });
        is_all_classes || content.node().is_some_and(|node| self.role(node) != Role::Phrase)
    }

    /// The text that stands in the row of its constructor, in the abstract tree.
    pub fn inline_text(self, content: &Content) -> Option<Range<usize>> {
        let of = content.derived()?;
        self.production(of.derivation).constructor()?;
        let [only] = <[Pending; 1]>::try_from(self.parts(of)).ok()?;
        let only = self.resolve(only);
        self.is_text(&only).then(|| self.span(&only))
    }

    pub fn can_fold(self, content: &Content) -> bool {
        if self.form == Form::Abstract
            && (self.is_text(content) || self.inline_text(content).is_some())
        {
            return false;
        }
        match content.derived() {
            Some(of) if self.role(of.node) == Role::Literal => false,
            Some(of) => self
                .forest
                .children(of.node, of.derivation)
                .any(|child| self.is_shown(child, of.node)),
            None => content.is_ambiguity(),
        }
    }

    pub fn children(self, content: &Content) -> Vec<Pending> {
        if let Some(of) = content.derived() {
            return self.parts(of);
        }
        let Content::Node { node, ref derivations, .. } = *content else { return Vec::new() };
        let reading = |(&derivation, number)| {
            let is_filtered = self.is_filtered(derivation);
            Pending::Ready(Content::Reading {
                of: Derived { node, derivation },
                number,
                is_filtered,
            })
        };
        let mut readings = derivations.clone();
        if let Some(trees) = self.session.trees() {
            trees.sort_readings(self.forest, node, &mut readings);
        }
        readings.iter().zip(1..).map(reading).collect()
    }

    /// The list without its last element, if that has just one derivation.
    pub fn shorter_list(self, of: Derived) -> Option<Derived> {
        if !matches!(self.production(of.derivation).rule(), Rule::Star | Rule::ListNext) {
            return None;
        }
        let Child::Phrase(shorter) = self.forest.children(of.node, of.derivation).next()? else {
            return None;
        };
        let [derivation] = self.derivations(shorter)[..] else { return None };
        Some(Derived { node: shorter.node, derivation })
    }

    /// The children of a derivation. Those of a list are its elements.
    fn parts(self, whole: Derived) -> Vec<Pending> {
        let joins_characters = self.role(whole.node) != Role::Phrase;
        let mut backwards = Vec::new();
        let mut next = Some(whole);
        while let Some(of) = next {
            next = if backwards.len() < MOST_ELEMENTS { self.shorter_list(of) } else { None };
            let children =
                self.forest.children(of.node, of.derivation).skip(usize::from(next.is_some()));
            let shown: Vec<_> = children.filter(|&child| self.is_shown(child, of.node)).collect();
            for child in shown.into_iter().rev() {
                match (child, backwards.last_mut()) {
                    (Child::Char(at), Some(Pending::Ready(Content::Chars(run))))
                        if joins_characters
                            && run.start == at + 1
                            && run.len() < MOST_CHARACTERS =>
                    {
                        run.start = at
                    }
                    (Child::Char(at), _) => {
                        backwards.push(Pending::Ready(Content::Chars(at..at + 1)))
                    }
                    (Child::Phrase(phrase), _) => backwards.push(Pending::Phrase(phrase)),
                }
            }
        }
        backwards.reverse();
        backwards
    }
}
