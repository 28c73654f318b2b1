//! Why a parse fails: collects the suspects, and confirms each by parsing without it.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ambiguity::Ambiguity;
use super::trial::{Relief, Trees};
use crate::batch::Attempt;
use crate::diagnostic::Diagnostic;
use crate::forest::Phrase;
use crate::grammar::{Item, Meaning, Notation, ProductionId, Rule, Starts, layout};
use crate::input::Input;
use crate::observe::{Intervention, Interventions, Loss, open};
use crate::parser::Parser;
use crate::repair::{Inquiry, Report, loosen};
use crate::source::Span;
use crate::table::{Table, WithheldAction};

/// Pairs are many, so they are made of the suspects nearest to the error.
const SUSPECTS_FOR_PAIRS: usize = 10;
const MOST_OF_A_KIND: usize = 3;

/// A reason for a failure or an ambiguity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Cause {
    /// Without these declarations, one or two, the parse fares better.
    #[non_exhaustive]
    Declarations {
        /// Where each stood in the way.
        culprits: Vec<Intervention>,
        /// What happens without them.
        relief: Relief,
    },
    /// The input is a phrase of a sort that is not the start symbol.
    #[non_exhaustive]
    StartSymbol {
        /// Those sorts, the most specific first.
        sorts: Vec<String>,
        /// Where the start symbol is declared, unless the caller chose it.
        declared: Option<Span>,
    },
    /// Layout does not cover some white space, such as the CR of a CR LF.
    #[non_exhaustive]
    Layout {
        /// The character.
        character: char,
        /// Where layout is defined.
        defined: Option<Span>,
        /// What happens if it is covered.
        relief: Relief,
    },
    /// An SDF3 template made one literal of text that the input has layout in.
    #[non_exhaustive]
    Template {
        /// That text in the template.
        literal: Span,
        /// The bytes of the file at which the template should be cut.
        cuts: Vec<usize>,
        /// What happens if it is.
        relief: Relief,
    },
    /// A token or comment seems to lack its closing mark.
    #[non_exhaustive]
    Unclosed {
        /// Its production.
        production: ProductionId,
        /// What it took.
        span: Range<usize>,
        /// Whether a later mark ended it.
        has_ended: bool,
    },
    /// A phrase has several readings.
    Ambiguity(Ambiguity),
}

impl Inquiry<'_> {
    pub(crate) fn explain_failure(&self) -> Result<Option<Report>, Diagnostic> {
        let mut parser =
            Parser::new(Table::new(Arc::clone(&self.grammar))?, Arc::clone(&self.input));
        let Some(interventions) =
            Interventions::run(&mut parser, &mut |_| self.budget.check_stop())
        else {
            return Ok(None);
        };
        let error = parser.known_error()?;
        let mut causes: Vec<_> = self.uncovered_layout(error.offset).into_iter().collect();
        causes.extend(self.glued_template(&parser));
        let start_symbol = self.other_start_symbols();
        let is_enough = |cause: &Cause| match cause {
            Cause::Layout { relief, .. } | Cause::Template { relief, .. } => relief.parses(),
            _ => false,
        };
        let is_explained = start_symbol.is_some() || causes.iter().any(is_enough);
        causes.extend(self.blame(&interventions, error.offset, !is_explained));
        causes.extend(start_symbol.into_iter().chain(open::unclosed(&parser)));
        causes.sort_by_key(|cause| match cause {
            Cause::Layout { relief, .. } | Cause::Template { relief, .. } if relief.parses() => 0,
            Cause::Declarations { relief, culprits }
                if culprits.len() == 1 && self.is_clean(relief, culprits) =>
            {
                1
            }
            Cause::StartSymbol { .. } => 2,
            Cause::Declarations { relief: Relief::Parses(_), .. } => 3,
            Cause::Layout { .. } | Cause::Template { .. } => 4,
            Cause::Unclosed { .. } => 5,
            _ => 6,
        });
        let fixes = self.mend(&causes, &parser);
        Ok(Some(Report {
            open: open::constructs(&parser),
            verdict: Err(error),
            causes,
            fixes,
            hints: Vec::new(),
            vetoed: 0,
        }))
    }

    /// The declarations without which the parse gets past `offset`, the likeliest first.
    pub(crate) fn blame(
        &self,
        interventions: &Interventions,
        offset: usize,
        may_pair: bool,
    ) -> Vec<Cause> {
        let confirm = |suspects: &Vec<&Intervention>| {
            let off: Vec<_> = suspects.iter().map(|suspect| suspect.by).collect();
            let loosened = self.also_without(&off);
            // A link in a chain frees all that is ordered through it. What frees least is the likeliest.
            let freed = self.grammar.bans.all().len().saturating_sub(loosened.bans.all().len());
            let (relief, trees) = self.relief(loosened, offset)?;
            let decisive = |&suspect: &&Intervention| {
                trees
                    .as_ref()
                    .and_then(|trees| self.decisive(interventions.by(suspect.by), trees))
                    .filter(|&other| other == suspect || !self.is_enough_to_narrow(suspect))
                    .unwrap_or(suspect)
                    .clone()
            };
            Some((relief, suspects.iter().map(decisive).collect::<Vec<_>>(), freed))
        };
        let suspects = interventions.suspects();
        let mut found = self
            .budget
            .try_each(&suspects.iter().map(|&suspect| vec![suspect]).collect::<Vec<_>>(), confirm);
        found.sort_by_key(|(relief, culprits, freed)| self.likelihood(relief, culprits, *freed));
        if may_pair && !found.iter().any(|(relief, ..)| relief.parses()) {
            // One that gets further may run into a second, which had no chance to show before.
            let sequels: Vec<_> = found
                .iter()
                .take(2)
                .filter_map(|(_, culprits, _)| {
                    Some((&culprits[0], self.rerun(self.also_without(&[culprits[0].by]))?.1))
                })
                .collect();
            let mut pairs = Vec::new();
            for (first, sequel) in &sequels {
                pairs.extend(
                    sequel
                        .suspects()
                        .into_iter()
                        .take(SUSPECTS_FOR_PAIRS)
                        .map(|second| vec![*first, second]),
                );
            }
            let near = &suspects[..suspects.len().min(SUSPECTS_FOR_PAIRS)];
            pairs.extend(
                (0..near.len()).flat_map(|second| {
                    (0..second).map(move |first| vec![near[second], near[first]])
                }),
            );
            let mut seen = FxHashSet::default();
            pairs.retain(|pair| {
                seen.insert((pair[0].by.min(pair[1].by), pair[0].by.max(pair[1].by)))
            });
            let confirmed = self
                .budget
                .try_each(&pairs, |pair| confirm(pair).filter(|(relief, ..)| relief.parses()));
            found.extend(confirmed);
            found
                .sort_by_key(|(relief, culprits, freed)| self.likelihood(relief, culprits, *freed));
        }
        let (parsing, further): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|(relief, ..)| relief.parses());
        let kept = parsing
            .into_iter()
            .take(MOST_OF_A_KIND)
            .chain(further.into_iter().take(MOST_OF_A_KIND));
        kept.map(|(relief, culprits, _)| Cause::Declarations { culprits, relief }).collect()
    }

    /// Without the whole restriction a filter may choose a tree that breaks it elsewhere, and needlessly.
    fn is_enough_to_narrow(&self, suspect: &Intervention) -> bool {
        loosen::narrowing(&self.grammar, &self.input, suspect)
            .and_then(|proposal| self.grammar.edited(&proposal.edits).ok())
            .is_some_and(|narrowed| {
                matches!(self.attempt(narrowed, &self.input), Attempt::Accepted(..))
            })
    }

    /// Whether one tree is left. Without an associativity there are two, which is as it should be.
    fn is_clean(&self, relief: &Relief, culprits: &[Intervention]) -> bool {
        let is_side = |one: &Intervention| {
            matches!(self.grammar.declaration(one.by).meaning, Meaning::Associativity { .. })
        };
        matches!(relief, Relief::Parses(count) if count.is_one() || culprits.iter().all(is_side))
    }

    /// The least is the likeliest.
    fn likelihood(
        &self,
        relief: &Relief,
        culprits: &[Intervention],
        freed: usize,
    ) -> impl Ord + use<> {
        ((!self.is_clean(relief, culprits)).then(|| relief.order()), freed, relief.order())
    }

    /// Of a declaration's interventions, the last that the tree which breaks it least cannot do without.
    fn decisive<'i>(
        &self,
        interventions: &'i [Intervention],
        (forest, root): &Trees,
    ) -> Option<&'i Intervention> {
        let by = interventions.first()?.by;
        let by_span: FxHashMap<_, _> =
            interventions.iter().map(|one| (one.span.clone(), one)).collect();
        let is_about = |symbol| match self.grammar.declaration(by).meaning {
            Meaning::Restriction { symbol: restricted, .. } => symbol == restricted,
            Meaning::Reject(production) => symbol == self.grammar.shape(production).result,
            Meaning::Layout(ref checks) => checks
                .iter()
                .any(|(production, _)| symbol == self.grammar.shape(*production).result),
            _ => false,
        };
        let mut best: FxHashMap<Phrase, (usize, Option<&Intervention>)> = FxHashMap::default();
        for phrase in forest.bottom_up((*root).into(), |_| true) {
            let costs = forest.surviving(phrase).map(|reading| {
                let (mut cost, mut last) = (0, None);
                for (dot, child) in forest.children(phrase.node, reading).enumerate() {
                    let Some(child) = child.phrase() else { continue };
                    let (span, place) =
                        (forest.span(child.node), Item::new(forest.production(reading), dot));
                    let is_banned = forest.surviving(child).all(|inner| {
                        self.grammar.bans.reason(place, forest.production(inner)) == Some(by)
                    });
                    let own = match () {
                        () if is_banned => {
                            // What a priority withholds inside a token follows from that, and tells less.
                            let is_inside_token = |one: &Intervention| {
                                matches!(one.loss, Loss::Withheld(WithheldAction::Reduce(_)))
                            };
                            let within =
                                interventions.iter().filter(|one| one.span.start >= span.start);
                            within
                                .min_by_key(|one| (one.span.start > span.end, is_inside_token(one)))
                        }
                        () => by_span
                            .get(&span)
                            .copied()
                            .filter(|_| is_about(forest.symbol(child.node))),
                    };
                    let (inner_cost, inner) = best.get(&child).copied().unwrap_or_default();
                    (cost, last) =
                        (cost + inner_cost + usize::from(own.is_some()), own.or(inner).or(last));
                }
                (cost, last)
            });
            let least = costs
                .min_by_key(|&(cost, last)| {
                    (cost, Reverse(last.map(|one: &Intervention| one.step)))
                })
                .unwrap_or_default();
            best.insert(phrase, least);
        }
        best.get(&(*root).into())?.1
    }

    fn other_start_symbols(&self) -> Option<Cause> {
        let grammar = self.grammar.with_starts(Starts::EveryPhrase).ok()?;
        let Attempt::Accepted(forest, root) = self.attempt(grammar, &self.input) else {
            return None;
        };
        let mut phrases: Vec<_> = forest
            .readings(root.into())
            .filter_map(|reading| forest.injected(root, reading))
            .collect();
        phrases.retain(|phrase| !forest.span(phrase.node).is_empty());
        let order = forest.grammar().span_order();
        phrases.sort_by_key(|phrase| order[forest.symbol(phrase.node).index()]);
        let mut sorts: Vec<_> = phrases
            .iter()
            .map(|phrase| {
                forest.grammar().symbol_text(forest.symbol(phrase.node), Notation::Written)
            })
            .collect();
        sorts.dedup();
        let mut starts =
            self.grammar.productions().filter(|(_, production)| production.rule() == Rule::Start);
        let declared = starts
            .next()
            .filter(|_| self.grammar.form.starts == Starts::Declared)
            .map(|(_, first)| first.span().clone());
        (!sorts.is_empty()).then_some(Cause::StartSymbol { sorts, declared })
    }

    fn uncovered_layout(&self, offset: usize) -> Option<Cause> {
        let chars = self.input.chars();
        let after_return = offset.checked_sub(1).is_some_and(|before| chars[before] == '\r');
        let character = if after_return {
            '\r'
        } else {
            self.input.get(offset).filter(|c| c.is_whitespace())?
        };
        let covered = layout::covering(&self.grammar, character).into_iter().find_map(|proposal| {
            self.relief(self.grammar.edited(&proposal.edits).ok()?, offset + 1)
        });
        let without_returns = || {
            let kept: Vec<_> = (0..chars.len())
                .filter(|&at| chars[at..].first_chunk() != Some(&['\r', '\n']))
                .collect();
            let text: String = kept.iter().map(|&at| chars[at]).collect();
            match self.attempt(Arc::clone(&self.grammar), &Arc::new(Input::new(&text))) {
                Attempt::Accepted(forest, root) => Some(Relief::Parses(forest.count(root))),
                Attempt::Failed(reach) => Some(kept.get(reach).copied().unwrap_or(chars.len()))
                    .filter(|&at| at > offset + 1)
                    .map(Relief::Further),
                Attempt::Violated(_) | Attempt::Stopped => None,
            }
        };
        let reliefs = covered
            .map(|(relief, _)| relief)
            .into_iter()
            .chain((character == '\r').then(without_returns).flatten());
        Some(Cause::Layout {
            character,
            defined: layout::definition(&self.grammar),
            relief: reliefs.min_by_key(Relief::order)?,
        })
    }
}
