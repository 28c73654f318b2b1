//! The one check of a reduction, for all parsers: may this production be applied to these children?
//!
//! A child is a shared node, which can stand for several trees. The answer is yes if some choice of
//! those trees satisfies the production's constraints; a filter removes the other choices after
//! the parse. A child that ends at the current position can still get more trees, so a refusal is
//! kept, and is asked again if the forest has grown. A yes never turns into a no. So the reductions
//! that are done in the end do not depend on the order in which derivations were found.

use std::sync::Arc;

use smallvec::SmallVec;

use super::event::Refusal;
use super::scanner::TokenStream;
use crate::forest::{Application, Extents, Forest, NodeId, NodeIndex, Objection};
use crate::grammar::{DeclarationKind, Grammar, Notation, ProductionId};
use crate::input::Input;

/// Whether reductions of `production` have to be checked at all.
#[inline(always)]
pub(crate) fn needs_check(grammar: &Grammar, production: ProductionId) -> bool {
    let has_tokens = grammar
        .token_types()
        .is_some_and(|types| types.are_children_of(production) || types.is_spelled_by(production));
    has_tokens
        || grammar.looks_back(grammar.shape(production).result)
        || !grammar.constraints(production).is_empty()
}

/// `R` is what a parser needs in order to take up a refused reduction again.
#[derive(Clone, Debug)]
pub(crate) struct ReductionCheck<R> {
    extents: Extents,
    tokens: Option<Arc<TokenStream>>,
    /// The input, if the grammar has conditions that look back.
    chars: Arc<[char]>,
    /// The position of the reductions that it was last asked about, unless that has been left.
    position: Option<usize>,
    refused: Vec<Refused<R>>,
    /// `NodeIndex::alternatives` when the refusals were last reconsidered.
    alternatives: usize,
}

/// A reduction at the current position that has not been allowed so far.
#[derive(Clone, Debug)]
pub(crate) struct Refused<R> {
    pub resume: R,
    pub children: SmallVec<[Option<NodeId>; 5]>,
    production: ProductionId,
    start: usize,
    objection: Objection,
    kind: DeclarationKind,
}

impl<R> ReductionCheck<R> {
    pub fn new(grammar: &Grammar, input: &Input) -> Self {
        Self {
            extents: Extents::new(grammar, input),
            tokens: TokenStream::new(grammar, input).map(Arc::new),
            chars: if grammar.has_look_backs() { input.chars().into() } else { Arc::default() },
            position: None,
            refused: Vec::new(),
            alternatives: 0,
        }
    }

    /// A parser calls this whenever it starts on a position, also on the same one again.
    pub fn leave_position(&mut self) {
        if self.position.take().is_some() {
            self.refused.clear();
        }
    }

    /// For a parser that has gone back, and will give the same ids to other nodes.
    pub fn forget_nodes(&mut self) {
        self.extents.forget();
    }

    /// Whether a reduction that ends at `position` may be done. If not, `resume` is kept.
    pub fn allows(
        &mut self,
        forest: &Forest,
        application: Application,
        position: usize,
        resume: impl FnOnce() -> R,
    ) -> bool {
        if self.position.is_none() {
            self.position = Some(position);
            self.alternatives = 0;
            self.extents.refresh(position);
        }
        let Some(objection) =
            objection(&mut self.extents, &self.tokens, &self.chars, forest, application)
        else {
            return true;
        };
        self.refused.push(Refused {
            resume: resume(),
            children: application.children.into(),
            production: application.production,
            start: application.start,
            kind: forest.grammar().declaration(objection.by).kind(),
            objection,
        });
        false
    }

    pub fn has_refusals(&self) -> bool {
        !self.refused.is_empty()
    }

    /// The latest refusal at the current position that still stands.
    pub fn last_refusal(&self) -> Option<Refusal> {
        self.refusal(self.refused.last()?)
    }

    /// The one among them that starts first. Every parser finds the same.
    pub fn outermost_refusal(&self) -> Option<Refusal> {
        let outermost = self.refused.iter().min_by_key(|refused| {
            (refused.start, refused.objection.by, &refused.objection.comparison)
        });
        self.refusal(outermost?)
    }

    fn refusal(&self, refused: &Refused<R>) -> Option<Refusal> {
        let Objection { by, comparison } = refused.objection.clone();
        Some(Refusal { by, kind: refused.kind, span: refused.start..self.position?, comparison })
    }

    /// Hands back the refused reductions that are allowed now.
    ///
    /// A parser calls this when it has no reduction left to do. It must do so before it releases a
    /// held link, because one of them may reject that link.
    pub fn reconsider(&mut self, forest: &Forest, nodes: &NodeIndex) -> Vec<Refused<R>> {
        let Some(position) = self.position else { return Vec::new() };
        if nodes.alternatives() == self.alternatives {
            return Vec::new();
        }
        self.alternatives = nodes.alternatives();
        self.extents.refresh(position);
        let is_allowed = |refused: &mut Refused<R>| {
            let Refused { production, start, ref children, .. } = *refused;
            let application = Application { production, start, children };
            objection(&mut self.extents, &self.tokens, &self.chars, forest, application).is_none()
        };
        self.refused.extract_if(.., is_allowed).collect()
    }

    pub fn tokens(&self) -> Option<&TokenStream> {
        self.tokens.as_deref()
    }

    /// For the filter that finishes the work.
    pub fn extents(&mut self) -> &mut Extents {
        &mut self.extents
    }
}

fn objection(
    extents: &mut Extents,
    tokens: &Option<Arc<TokenStream>>,
    chars: &[char],
    forest: &Forest,
    application: Application,
) -> Option<Objection> {
    if let Some(objection) = tokens.as_ref().and_then(|all| all.objection(forest, application)) {
        return Some(objection);
    }
    let grammar = forest.grammar();
    let Application { production, start, .. } = application;
    let symbol = grammar.shape(production).result;
    if let Some((by, condition)) = grammar.condition_against_start(symbol, chars, start) {
        let subject = grammar.symbol_text(symbol, Notation::Written);
        return Some(Objection { by, comparison: condition.complaint(&subject, chars, start) });
    }
    if grammar.constraints(production).is_empty() {
        return None;
    }
    extents.objection_to_all_trees(forest, application)
}
