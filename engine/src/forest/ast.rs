//! The abstract syntax tree: constructors, lists and token texts, without layout and literals.

use std::ops::Range;

use super::walk::PhraseMap;
use super::{Child, DerivationId, Forest, NodeId, Phrase};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::grammar::{Grammar, ProductionId, Role, Rule, SymbolId};
use crate::id::id_type;
use crate::limits::Limit;

/// With a short list of children.
const BYTES_PER_TERM: usize = size_of::<Term>() + 32;

id_type! {
    /// Names a term of an [`Ast`]. Children have lower ids than their parents.
    pub TermId
}

/// The kinds of [`Term`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TermKind {
    /// A token: the text of the span.
    Text,
    /// The code point of the one character in the span.
    Character,
    /// A production with a constructor.
    Constructor(ProductionId),
    /// A production without a constructor that does not have exactly one child.
    Tuple(ProductionId),
    /// An optional that is present.
    Some,
    /// An optional that is absent.
    None,
    /// A list of the children.
    List,
    /// A list whose first child stands for its beginning and is itself an ambiguity between lists.
    ContinuedList,
    /// Any one of the children.
    Ambiguity,
    /// An enclosing term, of which this is a part.
    Cycle,
}

impl TermKind {
    /// The name of its kind, such as `text`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Character => "character",
            Self::Constructor(_) | Self::Some | Self::None => "constructor",
            Self::Tuple(_) => "tuple",
            Self::List => "list",
            Self::ContinuedList => "continued-list",
            Self::Ambiguity => "ambiguity",
            Self::Cycle => "cycle",
        }
    }

    /// The name of a term of this kind in an ATerm, if it has one.
    pub fn constructor(self, grammar: &Grammar) -> Option<&str> {
        match self {
            Self::Constructor(production) => grammar.production(production).constructor(),
            Self::Some => Some("Some"),
            Self::None => Some("None"),
            _ => None,
        }
    }
}

/// A node of an [`Ast`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// What it is.
    pub kind: TermKind,
    /// The symbol that it was parsed as.
    pub symbol: SymbolId,
    /// The characters that it covers.
    pub span: Range<usize>,
    /// Its children.
    pub children: Vec<TermId>,
}

/// An abstract syntax tree. Under ambiguities, terms are shared.
#[derive(Clone, Debug)]
pub struct Ast {
    terms: Vec<Term>,
}

impl Ast {
    /// The top term.
    pub fn root(&self) -> TermId {
        TermId::new(self.terms.len() - 1)
    }

    /// Looks up a term.
    pub fn term(&self, id: TermId) -> &Term {
        &self.terms[id.index()]
    }

    /// All terms, children before parents.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (TermId, &Term)> {
        self.terms.iter().enumerate().map(|(index, term)| (TermId::new(index), term))
    }
}

impl Forest {
    /// The abstract syntax tree of `root`, after `prefer` and `avoid`. It fails only past [`Limit::Forest`].
    pub fn ast(&self, root: NodeId) -> Result<Ast, Diagnostic> {
        let limits = self.grammar.limits();
        let mut builder =
            Builder { forest: self, terms: Vec::new(), of_phrase: PhraseMap::new(self) };
        for phrase in self.bottom_up(root.into(), |_| true) {
            let mut readings: Vec<_> = self
                .surviving(phrase)
                .map(|reading| builder.reading(phrase.node, reading))
                .collect();
            let term = match readings.len() {
                1 => readings.remove(0),
                _ => builder.add(TermKind::Ambiguity, phrase.node, readings),
            };
            builder.of_phrase.set(phrase, term);
            if builder.terms.len() > limits.forest_bytes() / BYTES_PER_TERM {
                let message = format!(
                    "the abstract syntax tree grows past {} MB",
                    limits.most(Limit::Forest)
                );
                return Err(Limit::Forest.refusal(None, message).remedy(Remedy::OnlyCount));
            }
        }
        let root = builder.of_phrase.get(root.into()).expect("the walk ends at the root");
        Ok(builder.finish(root))
    }
}

struct Builder<'a> {
    forest: &'a Forest,
    /// Until `finish`, every longer list is a `ContinuedList` of its shorter self.
    terms: Vec<Term>,
    of_phrase: PhraseMap<TermId>,
}

impl Builder<'_> {
    fn push(&mut self, term: Term) -> TermId {
        self.terms.push(term);
        TermId::new(self.terms.len() - 1)
    }

    fn add(&mut self, kind: TermKind, node: NodeId, children: Vec<TermId>) -> TermId {
        self.push(Term {
            kind,
            symbol: self.forest.symbol(node),
            span: self.forest.span(node),
            children,
        })
    }

    fn reading(&mut self, node: NodeId, reading: DerivationId) -> TermId {
        let grammar = self.forest.grammar();
        let id = self.forest.production(reading);
        let production = grammar.production(id);
        let symbols = production.symbols();
        if !symbols.is_empty() && symbols.iter().all(|&symbol| grammar.role(symbol) == Role::Class)
        {
            return self.add(TermKind::Text, node, Vec::new());
        }
        let mut children = Vec::new();
        for (child, &symbol) in self.forest.children(node, reading).zip(symbols) {
            let Some(term) = self.child(child, symbol) else { continue };
            match &self.terms[term.index()] {
                Term { kind: TermKind::List, children: elements, .. }
                    if grammar.symbol(symbol).is_segment() =>
                {
                    children.extend(elements)
                }
                _ => children.push(term),
            }
        }
        let is_list = |term: &TermId| {
            matches!(self.terms[term.index()].kind, TermKind::List | TermKind::ContinuedList)
        };
        let kind = match production.rule() {
            _ if production.constructor().is_some() => TermKind::Constructor(id),
            Rule::Optional if children.is_empty() => TermKind::None,
            Rule::Optional => TermKind::Some,
            Rule::Star if children.first().is_some_and(is_list) => return children[0],
            Rule::Star | Rule::ListFirst => TermKind::List,
            _ if grammar.symbol(production.result()).is_segment() => TermKind::List,
            Rule::ListNext => TermKind::ContinuedList,
            _ if children.len() == 1 => return children.remove(0),
            _ => TermKind::Tuple(id),
        };
        self.add(kind, node, children)
    }

    fn child(&mut self, child: Child, symbol: SymbolId) -> Option<TermId> {
        match child {
            Child::Char(at) => Some(self.push(Term {
                kind: TermKind::Character,
                symbol,
                span: at..at + 1,
                children: Vec::new(),
            })),
            Child::Phrase(phrase @ Phrase { node, .. }) => match self.forest.grammar().role(symbol)
            {
                Role::Token => Some(self.add(TermKind::Text, node, Vec::new())),
                Role::Phrase => self
                    .of_phrase
                    .get(phrase)
                    .or_else(|| Some(self.add(TermKind::Cycle, node, Vec::new()))),
                _ => None,
            },
        }
    }

    /// Flattens the lists and drops the terms that are then out of reach.
    fn finish(mut self, root: TermId) -> Ast {
        let mut used = vec![false; root.index() + 1];
        used[root.index()] = true;
        for index in (0..used.len()).rev() {
            if used[index] {
                self.flatten(index);
                self.terms[index].children.iter().for_each(|child| used[child.index()] = true);
            }
        }
        let mut new_ids = Vec::new();
        let mut kept = 0;
        self.terms.truncate(used.len());
        self.terms.retain_mut(|term| {
            let is_used = used[new_ids.len()];
            term.children.iter_mut().for_each(|child| *child = new_ids[child.index()]);
            new_ids.push(TermId::new(kept));
            kept += usize::from(is_used);
            is_used
        });
        Ast { terms: self.terms }
    }

    fn flatten(&mut self, index: usize) {
        if self.terms[index].kind != TermKind::ContinuedList {
            return;
        }
        let mut backwards = Vec::new();
        let mut front = TermId::new(index);
        let kind = loop {
            let term = &self.terms[front.index()];
            match term.kind {
                TermKind::ContinuedList => {
                    backwards.extend(term.children[1..].iter().rev());
                    front = term.children[0];
                }
                TermKind::List => {
                    backwards.extend(term.children.iter().rev());
                    break TermKind::List;
                }
                other => {
                    backwards.push(front);
                    break if other == TermKind::Ambiguity {
                        TermKind::ContinuedList
                    } else {
                        TermKind::List
                    };
                }
            }
        };
        backwards.reverse();
        (self.terms[index].kind, self.terms[index].children) = (kind, backwards);
    }
}
