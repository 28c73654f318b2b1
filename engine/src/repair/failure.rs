//! Finds edits with which an input that failed has one tree.

use std::sync::Arc;

use super::inquiry::{Fix, Inquiry};
use super::{loosen, template};
use crate::batch::Attempt;
use crate::diagnose::{Cause, Relief};
use crate::dialect::Proposal;
use crate::grammar::{Declaration, DeclarationKind, layout};
use crate::observe::Intervention;
use crate::parser::Parser;

const MOST_REPEATS: usize = 8;

impl Inquiry<'_> {
    pub(crate) fn mend(&self, causes: &[Cause], parser: &Parser) -> Vec<Fix> {
        let of_cause =
            |(index, cause)| self.proposals(cause, parser).into_iter().map(move |one| (index, one));
        let proposals: Vec<_> = causes.iter().enumerate().flat_map(of_cause).collect();
        self.budget.try_each(&proposals, |(cause, one)| {
            Some(self.prove(one, *cause, |_, trees| trees.is_one())?.0)
        })
    }

    fn proposals(&self, cause: &Cause, parser: &Parser) -> Vec<Proposal> {
        match cause {
            Cause::Declarations { culprits, relief: Relief::Parses(_) } => {
                let each = culprits.iter().map(|culprit| loosen::proposals(parser, culprit));
                let combine = |some: Vec<Proposal>, more: Vec<Proposal>| {
                    some.iter()
                        .flat_map(|one| more.iter().filter_map(|other| one.and(other)))
                        .collect()
                };
                let mut all = each.reduce(combine).unwrap_or_default();
                if let ([culprit], [narrowest, _, ..]) = (&culprits[..], &mut all[..])
                    && let Some(repeated) =
                        self.repeated(narrowest.clone(), culprit, parser.position())
                {
                    *narrowest = repeated;
                }
                all
            }
            Cause::StartSymbol { sorts, declared: Some(declared) } => {
                loosen::start_symbol(&self.grammar, declared, &sorts[0])
            }
            Cause::Template { literal, cuts, .. } => vec![template::cutting(literal, cuts)],
            Cause::Layout { character, .. } => layout::covering(&self.grammar, *character),
            _ => Vec::new(),
        }
    }

    /// A narrow edit frees one keyword or one character. This adds its like wherever the parse is stopped next.
    fn repeated(
        &self,
        mut so_far: Proposal,
        culprit: &Intervention,
        mut reach: usize,
    ) -> Option<Proposal> {
        let blamed = Some(self.grammar.declaration(culprit.by)).filter(|blamed| {
            matches!(blamed.kind(), DeclarationKind::Reject | DeclarationKind::FollowRestriction)
        })?;
        let is_blamed = |other: &Declaration| {
            let (own, span) = (blamed.span(), other.span());
            other.kind() == blamed.kind()
                && span.text() == own.text()
                && span.file().path() == own.file().path()
        };
        for _ in 0..=MOST_REPEATS {
            let edited = Arc::new(self.grammar.edited(&so_far.edits).ok()?);
            match self.attempt(Arc::clone(&edited), &self.input) {
                Attempt::Accepted(..) => return Some(so_far),
                Attempt::Failed(further) if further > reach => reach = further,
                _ => return None,
            }
            let (parser, interventions) = self.rerun(Arc::clone(&edited))?;
            let next = interventions
                .suspects()
                .into_iter()
                .find(|next| is_blamed(edited.declaration(next.by)))?;
            let proposals = loosen::proposals(&parser, next);
            let [narrowest, _, ..] = &proposals[..] else { return None };
            so_far = so_far.then(narrowest, &self.grammar)?;
        }
        None
    }
}
