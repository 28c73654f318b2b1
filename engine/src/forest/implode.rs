//! Builds the abstract syntax tree of a forest.

use super::ast::{Ast, ConstantId, Term, TermId, TermKind};
use super::walk::PhraseMap;
use super::{Child, DerivationId, Forest, NodeId, Phrase};
use crate::diagnostic::{Diagnostic, Remedy};
use crate::dialect::TextRule;
use crate::grammar::{ProductionId, Role, Rule, SymbolId};
use crate::limits::Limit;
use crate::syntax::{AstTemplate, Level};

/// With a short list of children.
const BYTES_PER_TERM: usize = size_of::<Term>() + 32;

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
        let is_class = |&symbol: &SymbolId| grammar.role(symbol) == Role::Class;
        let shape = &grammar.abilities().trees;
        let is_text = match shape.text {
            TextRule::Lexical => {
                production.level == Level::Lexical && production.rule() == Rule::Written
            }
            TextRule::OnlyClasses => !symbols.is_empty() && symbols.iter().all(is_class),
        };
        if is_text {
            return self.add(TermKind::Text, node, Vec::new());
        }
        let mut children = Vec::new();
        let drops_middle = shape.drops_separators && production.rule() == Rule::ListNext;
        for (at, (child, &symbol)) in self.forest.children(node, reading).zip(symbols).enumerate() {
            if drops_middle && at > 0 && at + 1 < symbols.len() {
                continue;
            }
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
        if production.constructor().is_none()
            && let Some(template) = production.ast_template()
        {
            return self.instance(template, node, id, &children);
        }
        let is_list = |term: &TermId| {
            matches!(self.terms[term.index()].kind, TermKind::List | TermKind::ContinuedList)
        };
        let kind = match production.rule() {
            _ if production.constructor().is_some() => TermKind::Constructor(id),
            Rule::Optional if shape.shows_optional_literals && !symbols.is_empty() => {
                TermKind::Some
            }
            Rule::Star if shape.shows_optional_literals && !symbols.is_empty() => {
                return children[0];
            }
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

    /// The term of an `ast` attribute, with these children in its placeholders.
    fn instance(
        &mut self,
        template: &AstTemplate,
        node: NodeId,
        production: ProductionId,
        children: &[TermId],
    ) -> TermId {
        let constants = &self.forest.grammar.form.constants;
        let constant = |text: &String| {
            ConstantId::new(constants.get_index_of(text).expect("the normalizer has numbered it"))
        };
        let (kind, members) = match template {
            AstTemplate::Child(index) => match children.get(*index) {
                Some(&child) => return child,
                None => (TermKind::List, &[][..]),
            },
            AstTemplate::String(text) => (TermKind::String(constant(text)), &[][..]),
            AstTemplate::Number(text) => (TermKind::Number(constant(text)), &[][..]),
            AstTemplate::Application(name, members) => {
                (TermKind::Application(constant(name)), &members[..])
            }
            AstTemplate::Tuple(members) => (TermKind::Tuple(production), &members[..]),
            AstTemplate::List(members) | AstTemplate::Concatenation(members) => {
                (TermKind::List, &members[..])
            }
        };
        let mut terms = Vec::new();
        for member in members {
            let term = self.instance(member, node, production, children);
            self.flatten(term.index());
            match (template, &self.terms[term.index()]) {
                (AstTemplate::Concatenation(_), Term { kind: TermKind::List, children, .. }) => {
                    terms.extend(children)
                }
                _ => terms.push(term),
            }
        }
        self.add(kind, node, terms)
    }

    fn child(&mut self, child: Child, symbol: SymbolId) -> Option<TermId> {
        match child {
            Child::Char(at) => Some(self.push(Term {
                kind: match self.forest.grammar().abilities().trees.characters_are_text {
                    true => TermKind::Text,
                    false => TermKind::Character,
                },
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
