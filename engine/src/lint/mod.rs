//! Faults that show in a grammar without any input.

mod infer;
mod typos;

use rustc_hash::FxHashSet;

use crate::char_class::CharClass;
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    DeclarationId, Grammar, Meaning, Notation, Production, ProductionId, Role, Rule, SymbolId,
    layout,
};
use crate::source::Span;
use crate::syntax::{Level, Mention, Sentence, Symbol, lookaheads_text};

/// One finding of [`Grammar::check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lint {
    /// A fixed name for its kind, such as `undefined-sort`.
    pub code: &'static str,
    /// What and where.
    pub diagnostic: Diagnostic,
}

impl Grammar {
    /// What is probably wrong with the grammar, the gravest kinds first.
    pub fn check(&self) -> Vec<Lint> {
        let checker = Checker { grammar: self, is_reachable: self.reachable(|_| true) };
        let lesser = [
            ("nullable-element", checker.nullable_elements()),
            ("cycle", checker.cycles()),
            ("declaration-cycle", self.warnings().to_vec()),
            ("layout-restriction", checker.layout_restriction().into_iter().collect()),
            ("idle-declaration", checker.idle_declarations()),
            ("unreachable-sort", checker.unreachable()),
        ];
        self.grave_lints().into_iter().chain(lints(lesser)).collect()
    }

    /// Those that can hide behind a failure or an ambiguity, where no trial finds them.
    pub(crate) fn grave_lints(&self) -> Vec<Lint> {
        let checker = Checker { grammar: self, is_reachable: self.reachable(|_| true) };
        lints([
            ("undefined-sort", checker.undefined()),
            ("unproductive-sort", checker.unproductive()),
            ("only-in-priority", typos::only_in_priorities(self)),
            ("overrun", typos::overruns(self)),
            ("space-in-class", checker.spaces_in_classes()),
            ("slip", typos::in_productions(self)),
        ])
    }
}

fn lints(kinds: impl IntoIterator<Item = (&'static str, Vec<Diagnostic>)>) -> Vec<Lint> {
    let mut seen = FxHashSet::default();
    let all = kinds
        .into_iter()
        .flat_map(|(code, all)| all.into_iter().map(move |diagnostic| Lint { code, diagnostic }));
    all.filter(|lint| seen.insert(lint.diagnostic.to_string())).collect()
}

struct Checker<'a> {
    grammar: &'a Grammar,
    is_reachable: Vec<bool>,
}

impl Checker<'_> {
    fn name(&self, symbol: SymbolId) -> String {
        self.grammar.symbol_text(symbol, Notation::Written)
    }

    fn is_sort(&self, symbol: SymbolId) -> bool {
        matches!(self.grammar.symbol(symbol).split().1, Symbol::Sort { .. })
            && !self.grammar.symbol(symbol).is_segment()
    }

    fn reachable(&self) -> impl Iterator<Item = (ProductionId, &Production)> {
        self.grammar
            .productions()
            .filter(|(_, production)| self.is_reachable[production.result().index()])
    }

    fn is_undefined(&self, symbol: SymbolId) -> bool {
        self.is_sort(symbol) && self.grammar.productions_of(symbol).is_empty()
    }

    /// Where `name` stands in a span, or else the span.
    fn within(span: &Span, name: &str) -> Span {
        let at = span.text().find(name).map(|at| span.range().start + at);
        at.map_or_else(|| span.clone(), |at| Span::new(span.file(), at..at + name.len()))
    }

    fn undefined(&self) -> Vec<Diagnostic> {
        let grammar = self.grammar;
        let defined: Vec<_> = grammar
            .symbols()
            .filter(|&symbol| self.is_sort(symbol) && !self.is_undefined(symbol))
            .map(|symbol| self.name(symbol))
            .collect();
        let mut seen = FxHashSet::default();
        let uses = self.reachable().flat_map(|(_, production)| {
            production.symbols().iter().map(move |&symbol| (symbol, production))
        });
        let report = |(symbol, production): (SymbolId, &Production)| {
            let (name, level) = (self.name(symbol), grammar.symbol(symbol).split().0);
            let span = Self::within(production.span(), &name);
            if !defined.contains(&name) {
                return Diagnostic::at(&span, format!("`{name}` has no production"))
                    .nearest(&name, defined.iter().map(String::as_str));
            }
            let kind = if level == Level::Kernel { "kernel " } else { level.prefix() };
            let error = Diagnostic::at(
                &span,
                format!("`{name}` is used as a {kind}sort here, but has no {kind}production"),
            );
            if level == Level::Kernel {
                error.note(format!("`<{name}-LEX>` or `<{name}-CF>` names the other one"))
            } else {
                error
            }
        };
        uses.filter(|&(symbol, production)| {
            production.rule() != Rule::Injection && self.is_undefined(symbol) && seen.insert(symbol)
        })
        .map(report)
        .collect()
    }

    fn unproductive(&self) -> Vec<Diagnostic> {
        let is_productive = self.grammar.derivable(|symbol| {
            self.grammar.role(symbol) == Role::Class
                || self.grammar.productions_of(symbol).is_empty()
        });
        let mut seen = FxHashSet::default();
        let is_first = |(_, production): &(_, &Production)| {
            let result = production.result();
            production.rule() == Rule::Written
                && !is_productive[result.index()]
                && seen.insert(self.name(result))
        };
        let report = |(_, production): (_, &Production)| {
            let (level, sort) = self.grammar.symbol(production.result()).split();
            Diagnostic::at(
                production.span(),
                format!("the {}sort `{sort}` derives no text", level.prefix()),
            )
            .note("each of its productions is a reject, or needs a sort that derives none")
        };
        self.reachable().filter(is_first).map(report).collect()
    }

    /// Only those that no other unreachable sort uses, which explain the rest.
    fn unreachable(&self) -> Vec<Diagnostic> {
        let grammar = self.grammar;
        let reached: FxHashSet<_> = grammar
            .symbols()
            .filter(|symbol| self.is_reachable[symbol.index()])
            .map(|symbol| self.name(symbol))
            .collect();
        let mut explained = vec![false; grammar.symbol_count()];
        let mut tops: Vec<&Production> = Vec::new();
        for (_, production) in
            grammar.productions().filter(|(_, production)| production.rule() == Rule::Written)
        {
            let result = production.result();
            if self.is_sort(result)
                && !explained[result.index()]
                && !reached.contains(&self.name(result))
            {
                let below = grammar.reachable_from(result, |_| true);
                tops.retain(|top| !below[top.result().index()]);
                tops.push(production);
                explained
                    .iter_mut()
                    .zip(below)
                    .for_each(|(explained, is_below)| *explained |= is_below);
            }
        }
        let report = |top: &Production| {
            Diagnostic::at(
                top.span(),
                format!("`{}` cannot be reached from the start symbols", self.name(top.result())),
            )
        };
        tops.into_iter().map(report).collect()
    }

    fn nullable_elements(&self) -> Vec<Diagnostic> {
        let grammar = self.grammar;
        let report =
            |(_, production): (_, &Production)| match (production.rule(), production.symbols()) {
                (Rule::ListFirst | Rule::Optional, &[element])
                    if grammar.is_nullable(element)
                        && grammar.role(production.result()) == Role::Phrase
                        && !grammar.is_layout(element) =>
                {
                    let is_separated = matches!(
                        grammar.symbol(production.result()).split().1,
                        Symbol::List { separator: Some(_), .. }
                    );
                    let message = format!(
                        "the element `{}` can be empty, so `{}` is ambiguous",
                        self.name(element),
                        production.span().text()
                    );
                    (!is_separated || production.span().text().ends_with('*'))
                        .then(|| Diagnostic::at(production.span(), message))
                }
                _ => None,
            };
        self.reachable().filter_map(report).collect()
    }

    fn cycles(&self) -> Vec<Diagnostic> {
        let (grammar, order, mut seen) =
            (self.grammar, self.grammar.span_order(), FxHashSet::default());
        let closes_a_cycle = |&(id, production): &(ProductionId, &Production)| {
            let place = order[production.result().index()];
            production.rule() == Rule::Written
                && !production.is_reject()
                && grammar.role(production.result()) == Role::Phrase
                && (0..production.symbols().len()).all(|dot| {
                    grammar.bans.at(crate::Item::new(id, dot)) == crate::grammar::BanSetId::NONE
                })
                && grammar.spanning_children(id).any(|child| order[child.index()] == place)
                && seen.insert(place)
        };
        let report = |(_, production): (_, &Production)| {
            Diagnostic::at(
                production.span(),
                format!(
                    "`{}` can derive itself through this production",
                    self.name(production.result())
                ),
            )
            .note("each such phrase has infinitely many trees")
        };
        self.reachable().filter(closes_a_cycle).map(report).collect()
    }

    fn layout_restriction(&self) -> Option<Diagnostic> {
        let openings = layout::unrestricted_openings(self.grammar);
        let span = layout::definition(self.grammar).filter(|_| !openings.is_empty())?;
        let warning = Diagnostic::at(
            &span,
            "layout can end early, which is slow and makes empty phrases ambiguous",
        );
        Some(warning.note(format!(
            "add the context-free restriction `LAYOUT? -/- {}`",
            lookaheads_text(&openings)
        )))
    }

    /// Spaces between the members of a class are common, so only one that looks meant as a member is reported.
    fn spaces_in_classes(&self) -> Vec<Diagnostic> {
        let spans =
            self.grammar.form.definition.sentences.iter().flat_map(|sentence| match sentence {
                Sentence::Production(_, production) if production.template.is_none() => {
                    production.symbols.iter().map(|Mention { span, .. }| span).collect()
                }
                Sentence::Restriction(_, restriction) => vec![&restriction.lookaheads_span],
                _ => Vec::new(),
            });
        let report = |span: &Span| {
            let (open, _) = span
                .text()
                .match_indices('[')
                .find(|&(at, _)| !span.text()[..at].contains(['"', '\'']))?;
            let members = &span.text()[open + 1..][..span.text()[open + 1..].find(']')?];
            let at = span.range().start
                + open
                + 1
                + members
                    .find(' ')
                    .filter(|_| !members.contains("\\ ") && !members.contains("\\32"))?;
            let is_padded = members.starts_with(' ') && members.ends_with(' ') && members.len() > 1;
            let only_white = members
                .split(' ')
                .flat_map(|part| part.split('\\'))
                .all(|part| ["", "t", "n", "r"].contains(&part));
            let warning = Diagnostic::at(
                &Span::new(span.file(), at..at + 1),
                "this space is not a member of the class",
            );
            (only_white || !is_padded && (members.starts_with(' ') || members.ends_with(' ')))
                .then(|| warning.note("write `\\ ` for a space"))
        };
        spans.filter_map(report).collect()
    }

    fn idle_declarations(&self) -> Vec<Diagnostic> {
        let grammar = self.grammar;
        let used: FxHashSet<_> = grammar
            .productions()
            .flat_map(|(_, production)| production.symbols())
            .copied()
            .collect();
        let banning: FxHashSet<_> = grammar
            .bans
            .all()
            .map(|(_, _, reason)| reason)
            .chain(grammar.bans.deep.iter().map(|ban| ban.3))
            .collect();
        let can_nest = |parent: &ProductionId, child: &ProductionId| {
            grammar.production(*parent).symbols().contains(&grammar.shape(*child).result)
        };
        // A link that bans nothing itself may still join a chain.
        let is_idle = |id: DeclarationId| {
            !banning.contains(&id)
                && grammar.without(&[id]).bans.all().len() == grammar.bans.all().len()
        };
        let reason = |id, meaning: &Meaning| match meaning {
            Meaning::Restriction { symbol, .. }
                if !used.contains(symbol)
                    && !self.is_reachable[symbol.index()]
                    && grammar.role(*symbol) != Role::Layout =>
            {
                let (level, written) = grammar.symbol(*symbol).split();
                let is_elsewhere =
                    used.iter().any(|&other| grammar.symbol(other).split().1 == written);
                Some(format!(
                    "no production uses `{written}`{}",
                    if is_elsewhere {
                        format!(" as a {}symbol", level.prefix())
                    } else {
                        String::new()
                    }
                ))
            }
            Meaning::Restriction { symbol, .. } if grammar.role(*symbol) == Role::Class => {
                Some("a character class is never reduced".to_owned())
            }
            Meaning::Restriction { lookaheads, .. }
                if lookaheads.iter().all(|classes| classes.contains(&CharClass::default())) =>
            {
                Some("its lookahead is empty".to_owned())
            }
            Meaning::Priority { higher, lower, positions, .. }
                if (positions.is_some()
                    || !higher.iter().any(|high| lower.iter().any(|low| can_nest(high, low))))
                    && is_idle(id) =>
            {
                Some(
                    "the lower production is never a direct child of the higher one there"
                        .to_owned(),
                )
            }
            _ => None,
        };
        let report = |(id, declaration): (_, &crate::Declaration)| {
            let reason = reason(id, &declaration.meaning)?;
            Some(Diagnostic::at(
                declaration.span(),
                format!("this {} can never apply: {reason}", declaration.kind().name()),
            ))
        };
        grammar.declarations().filter_map(report).collect()
    }
}
