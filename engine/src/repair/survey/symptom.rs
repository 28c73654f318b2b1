//! What a trouble looks like before anything is known of its cause.

use std::ops::Range;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::TroubleKind;
use crate::batch::LastStack;
use crate::budget::Budget;
use crate::diagnose::Trials;
use crate::diagnose::ambiguity::Signature;
use crate::generate::tokens;
use crate::grammar::{Grammar, Item, Role};
use crate::input::Input;
use crate::parser::Parser;
use crate::repair::site::Site;
use crate::syntax::Symbol;
use crate::table::Table;

/// For one failure. It takes milliseconds, unless the grammar's table is huge.
const MOST_TIME: Duration = Duration::from_secs(3);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Symptom {
    /// A keyword where none is expected begins the same construct wherever it stands.
    Keyword(String),
    Token {
        /// `None` is any name, number or string.
        text: Option<String>,
        /// The construct that it interrupts, if that is known.
        within: Option<Item>,
    },
    Ambiguity(Signature),
}

impl Symptom {
    pub fn kind(&self) -> TroubleKind {
        match self {
            Self::Ambiguity(_) => TroubleKind::Ambiguity,
            Self::Keyword(_) | Self::Token { .. } => TroubleKind::Failure,
        }
    }
}

/// Finds the symptoms of failures under one grammar.
pub(super) struct Symptoms {
    grammar: Arc<Grammar>,
    /// `None` if it is too large.
    table: OnceLock<Option<Arc<Table>>>,
}

impl Symptoms {
    pub fn new(grammar: Arc<Grammar>) -> Self {
        Self { grammar, table: OnceLock::new() }
    }

    /// `token` is the unexpected one, and the batch parser has stopped at `reach`.
    pub fn of_failure(
        &self,
        input: &Arc<Input>,
        token: Range<usize>,
        reach: usize,
        last_stack: Option<LastStack>,
    ) -> Symptom {
        let grammar = &self.grammar;
        let text = input.text(token.clone());
        let is_literal = grammar.has_symbol(&Symbol::literal(&text));
        if is_literal && tokens::is_word(&text) {
            return Symptom::Keyword(text);
        }
        let is_name = !is_literal && text.starts_with(|c| tokens::is_word_character(c) || c == '"');
        let budget = Budget::new(MOST_TIME);
        let whole =
            Trials { grammar: Arc::clone(grammar), input: Arc::clone(input), budget: &budget };
        let site = Site::new(&whole, reach, last_stack);
        let within = self.interrupted(&site, site.excerpt.offset_of(token.start));
        Symptom::Token { text: (!is_name).then_some(text), within }
    }

    /// The innermost open construct that has had a literal and needs more. One without a literal may
    /// never have been meant, and one that needs nothing may have ended.
    fn interrupted(&self, site: &Site, offset: usize) -> Option<Item> {
        let Trials { grammar, input, budget } = &site.trials;
        let build = || Table::watched(Arc::clone(grammar), || budget.check()).ok().flatten();
        let table = self.table.get_or_init(build).clone()?;
        // The parser would follow the token as far as it is spelled like one that fits.
        let before = input.text(0..offset.min(input.char_count()));
        let mut parser = Parser::new(table, Arc::new(Input::new(&before)));
        parser.run_watched(&mut |_| budget.check())?;
        let is_under_way = |item: &Item| {
            let (read, rest) = grammar.production(item.production).symbols().split_at(item.dot());
            read.iter().any(|&symbol| grammar.role(symbol) == Role::Literal)
                && rest.iter().any(|&symbol| !grammar.is_nullable(symbol))
        };
        parser.open_constructs().into_iter().map(|open| open.item).find(is_under_way)
    }
}
