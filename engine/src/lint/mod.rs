//! Faults that show in a grammar without any input. Each file has one family of findings.

mod ambiguous;
mod conditions;
mod declarations;
mod infer;
mod keywords;
mod lexical;
mod sorts;
mod typos;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::batch::BatchParser;
use crate::diagnostic::{Diagnostic, LintKind};
use crate::forest::TreeCount;
use crate::grammar::{Grammar, Notation, Production, ProductionId, Starts, SymbolId};
use crate::input::Input;
use crate::syntax::{Level, Symbol};

/// One finding of [`Grammar::check`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lint {
    /// A fixed name for its kind, such as `undefined-sort`.
    pub code: &'static str,
    /// What and where.
    pub diagnostic: Diagnostic,
    /// How much it matters.
    pub severity: Severity,
    pub(crate) kind: LintKind,
}

/// How much a [`Lint`] matters. Greater is graver.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// It is untidy, and grammars that work have it too.
    Note,
    /// Some input probably fails, or is ambiguous, against the author's will.
    Warning,
}

impl Severity {
    /// `note` or `warning`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Note => "note",
            Self::Warning => "warning",
        }
    }
}

impl Grammar {
    /// What is probably wrong with the grammar, the gravest kinds first.
    pub fn check(&self) -> Vec<Lint> {
        let mut checker = Checker::new(self);
        checker.find_hidden_faults();
        ambiguous::nullable_elements(&mut checker);
        ambiguous::lists_of_lists(&mut checker);
        ambiguous::cycles(&mut checker);
        ambiguous::merged_productions(&mut checker);
        declarations::warnings(&mut checker);
        declarations::repeated_in_priorities(&mut checker);
        keywords::unreserved(&mut checker);
        keywords::missed_rejects(&mut checker);
        keywords::unused(&mut checker);
        lexical::unrestricted_ends(&mut checker);
        lexical::comments_at_the_end(&mut checker);
        lexical::layout_in_quotes(&mut checker);
        lexical::layout_as_token(&mut checker);
        lexical::layout_restriction(&mut checker);
        if self.abilities().conditions {
            conditions::further_traps(&mut checker);
        }
        if self.abilities().rejects {
            declarations::rejects_across_states(&mut checker);
            declarations::idle(&mut checker);
        }
        sorts::unreachable(&mut checker);
        checker.into_lints()
    }

    /// Those that can hide behind a failure or an ambiguity, where no trial finds them.
    pub(crate) fn grave_lints(&self) -> Vec<Lint> {
        let mut checker = Checker::new(self);
        checker.find_hidden_faults();
        checker.into_lints()
    }
}

/// What the families share, and what they have found.
struct Checker<'a> {
    grammar: &'a Grammar,
    is_reachable: Vec<bool>,
    found: Vec<Lint>,
}

impl<'a> Checker<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        Self { grammar, is_reachable: grammar.reachable(|_| true), found: Vec::new() }
    }

    fn find_hidden_faults(&mut self) {
        sorts::undefined(self);
        sorts::unproductive(self);
        self.warn_of_all(LintKind::OnlyInPriority, typos::only_in_priorities(self.grammar));
        self.warn_of_all(LintKind::Overrun, typos::overruns(self.grammar));
        lexical::spaces_in_classes(self);
        conditions::ignored(self);
        conditions::unknown_names(self);
        conditions::required_layout(self);
        conditions::stray_bars(self);
        self.warn_of_all(LintKind::Slip, typos::in_productions(self.grammar));
    }

    fn report(&mut self, severity: Severity, kind: LintKind, diagnostic: Diagnostic) {
        self.found.push(Lint { code: kind.into(), kind, diagnostic, severity });
    }

    fn warn(&mut self, kind: LintKind, diagnostic: Diagnostic) {
        self.report(Severity::Warning, kind, diagnostic);
    }

    fn warn_of_all(&mut self, kind: LintKind, diagnostics: Vec<Diagnostic>) {
        for diagnostic in diagnostics {
            self.warn(kind, diagnostic);
        }
    }

    /// A module that is imported under several renamings would have each finding several times.
    fn into_lints(mut self) -> Vec<Lint> {
        let mut seen = FxHashSet::default();
        self.found.retain(|lint| {
            let start = lint.diagnostic.span.as_ref().map(|span| span.range().start);
            seen.insert((lint.diagnostic.to_string(), start))
        });
        self.found.sort_by_key(|lint| std::cmp::Reverse(lint.severity));
        self.found
    }

    fn name(&self, symbol: SymbolId) -> String {
        self.grammar.symbol_text(symbol, Notation::Written)
    }

    /// The productions that the start symbols lead to.
    fn reachable(&self) -> Vec<(ProductionId, &'a Production)> {
        let all = self.grammar.productions();
        all.filter(|(_, production)| self.is_reachable[production.result().index()]).collect()
    }

    /// For findings that are confirmed by a parse.
    fn parser_of(&self, symbol: SymbolId) -> Option<SymbolParser> {
        // A context-free sort may have only lexical productions, which its bare name finds.
        let name = match self.grammar.symbol(symbol).split() {
            _ if self.grammar.abilities().lists_alternatives => self.name(symbol),
            (Level::ContextFree, sort @ Symbol::Sort { .. }) => sort.to_string(),
            _ => self.grammar.symbol(symbol).to_string(),
        };
        let starts = Starts::Named(name);
        Some(SymbolParser(BatchParser::new(self.grammar.with_starts(starts).ok()?)))
    }
}

/// Parses texts as one symbol.
struct SymbolParser(BatchParser);

impl SymbolParser {
    /// `None` if the text does not parse.
    fn count(&mut self, text: &str) -> Option<TreeCount> {
        let (forest, root) = self.0.forest(&Arc::new(Input::new(text))).ok()??;
        Some(forest.count(root))
    }
}
