//! Gives the regular operators their productions.

use super::{Context, Part, Sorts};
use crate::grammar::{Rule, SymbolId};
use crate::source::Span;
use crate::syntax::{Level, Symbol};

impl Sorts<'_> {
    pub(super) fn define_operator(&mut self, id: SymbolId, whole: &Symbol, span: &Span) {
        let (level, symbol) = whole.split();
        let layout = match whole {
            Symbol::Spaced(_, layout) => layout.as_deref().cloned(),
            _ if level == Level::ContextFree => self.main_layout.cloned(),
            _ => None,
        };
        let context = Context { level, layout };
        for (rule, parts) in self.rows(symbol, span) {
            self.add(&parts, id, rule, &context, span);
        }
    }

    fn rows<'s>(&self, symbol: &Symbol, span: &'s Span) -> Vec<(Rule, Vec<Part<'s>>)> {
        let part = |symbol: &Symbol| Part { symbol: symbol.clone(), is_layout: false, span };
        match symbol {
            Symbol::Sequence(members) if members.is_empty() => vec![(Rule::Literal, Vec::new())],
            Symbol::Sequence(members) => {
                let member = |one| Part { is_layout: self.is_layout(one), ..part(one) };
                vec![(Rule::Operator, members.iter().map(member).collect())]
            }
            Symbol::Alternative(choices) => {
                let distinct: indexmap::IndexSet<_> = choices.iter().collect();
                distinct.into_iter().map(|choice| (Rule::Operator, vec![part(choice)])).collect()
            }
            Symbol::Optional(inner) => {
                vec![(Rule::Optional, Vec::new()), (Rule::Optional, vec![part(inner)])]
            }
            Symbol::List { element, separator, may_be_empty: true } => {
                let plus = (**element).clone().list(separator.as_deref().cloned(), false);
                vec![(Rule::Star, Vec::new()), (Rule::Star, vec![part(&plus)])]
            }
            Symbol::List { element, separator, .. } => {
                let mark = |one| Part { is_layout: self.has_own_layout(one), ..part(one) };
                let mut longer = vec![part(symbol)];
                longer.extend(separator.as_deref().map(mark));
                longer.push(part(element));
                vec![(Rule::ListFirst, vec![part(element)]), (Rule::ListNext, longer)]
            }
            _ => Vec::new(),
        }
    }

    /// Whether a separator is layout, or a symbol between layout.
    fn has_own_layout(&self, separator: &Symbol) -> bool {
        match separator {
            Symbol::Sequence(members) if members.len() == 3 => {
                self.is_layout(&members[0]) && self.is_layout(&members[2])
            }
            _ => self.is_layout(separator),
        }
    }
}
