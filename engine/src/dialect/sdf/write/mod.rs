//! Writes edits in SDF2 and SDF3. Every position comes from the reader.

mod classes;
mod priorities;
mod productions;
mod restrictions;
mod sections;
mod symbols;
mod table;

use std::ops::Range;
use std::sync::Arc;

use super::cursor::Cursor;
use super::features::Features;
use crate::dialect::edit::GrammarEdit;
use crate::dialect::language::Language;
use crate::dialect::patch::{Change, Edit, Patch};
use crate::source::{SourceFile, Span};
use crate::syntax::{Definition, Level, priority_operator};

pub(crate) struct Writer<'a> {
    definition: &'a Definition,
    file: &'a Arc<SourceFile>,
    features: &'static Features,
}

impl<'a> Writer<'a> {
    pub fn new(
        definition: &'a Definition,
        file: &'a Arc<SourceFile>,
        features: &'static Features,
    ) -> Self {
        Self { definition, file, features }
    }

    pub fn write(&self, edit: &GrammarEdit) -> Option<Patch> {
        match edit {
            GrammarEdit::ReplaceSymbol { production, index, symbol } => self
                .in_all_copies(production, |writer, copy| {
                    writer.replace_symbol(copy, *index, symbol)
                }),
            GrammarEdit::InsertSymbol { production, index, symbol } => self
                .in_all_copies(production, |writer, copy| {
                    writer.insert_symbol(copy, *index, symbol)
                }),
            GrammarEdit::RemoveSymbol { production, index } => {
                self.in_all_copies(production, |writer, copy| writer.remove_symbol(copy, *index))
            }
            GrammarEdit::CutText { text, cuts } => Some(symbols::cut_text(text, cuts)),
            GrammarEdit::QuoteText { production, index } => self.quote_text(production, *index),
            GrammarEdit::AddProduction { new, near } => self.add_production(new, near),
            GrammarEdit::RemoveProduction(production) => Some(removal(&production.span)),
            GrammarEdit::AddAttribute { production, name } => self.add_attribute(production, name),
            GrammarEdit::RemoveAttribute { production, attribute } => {
                self.remove_attribute(production, attribute)
            }
            GrammarEdit::SetAssociativity { keyword, associativity } => {
                Some(replacement(keyword, associativity.name()))
            }
            GrammarEdit::AddRestriction { level, symbol, lookaheads, near } => {
                self.add_restriction(*level, std::slice::from_ref(symbol), lookaheads, near)
            }
            GrammarEdit::RestrictAll { symbols, class, near } => {
                self.add_restriction(Level::Lexical, symbols, &[vec![class.clone()]], near)
            }
            GrammarEdit::ExtendRestriction { restriction, symbol } => {
                self.extend_restriction(restriction, symbol)
            }
            GrammarEdit::RemoveRestricted { restriction, index } => {
                self.remove_restricted(restriction, *index)
            }
            GrammarEdit::SetLookaheads { restriction, lookaheads } => {
                Some(self.set_lookaheads(restriction, lookaheads))
            }
            GrammarEdit::RestrictKeywords { class, near } => {
                self.add_template_option(format!("keyword -/- {class}"), near)
            }
            GrammarEdit::RejectKeywords { sort, near } => {
                self.add_template_option(format!("{sort} = keyword {{reject}}"), near)
            }
            GrammarEdit::AddPriority { level, higher, positions, transitive, lower } => {
                let operator = priority_operator(positions.as_deref(), *transitive);
                self.add_priority(*level, higher, &operator, lower)
            }
            GrammarEdit::SetTable { levels, needless } => self.set_table(levels, needless),
            GrammarEdit::InsertLevel { chain, index, member, positions } => {
                Some(self.insert_level(chain, *index, member, positions.as_deref()))
            }
            GrammarEdit::JoinGroup { group, member, associativity } => {
                self.join_group(group, member, *associativity)
            }
            GrammarEdit::ReplaceMember { old, member } => {
                Some(replacement(old, &self.member(member, old)))
            }
            GrammarEdit::RemoveMember { chain, index, member } => {
                self.remove_member(chain, *index, member)
            }
            GrammarEdit::SetGroupAssociativity { group, associativity } => {
                self.set_group_associativity(group, *associativity)
            }
            GrammarEdit::SetPositions { operator, positions, transitive } => {
                Some(priorities::set_positions(operator, positions.as_deref(), *transitive))
            }
            GrammarEdit::Unlink(operator) => Some(self.unlink(operator)),
            GrammarEdit::AddImport { into, name } => Some(self.add_import(into, name)),
            GrammarEdit::AddStart { after, sort } => Some(Patch::new(
                Change::Start((*sort).to_owned()),
                [Edit::after(after, format!(" {sort}"))],
            )),
            GrammarEdit::AddCondition { .. }
            | GrammarEdit::RemoveCondition(_)
            | GrammarEdit::Close { .. }
            | GrammarEdit::SetOperand { .. }
            | GrammarEdit::Reserve { .. }
            | GrammarEdit::ExtendCondition { .. }
            | GrammarEdit::AddKeywords { .. }
            | GrammarEdit::AddManualLayout { .. }
            | GrammarEdit::SetSortKind { .. }
            | GrammarEdit::SplitLevel { .. }
            | GrammarEdit::MergeLevels { .. }
            | GrammarEdit::GroupAlternatives { .. }
            | GrammarEdit::MoveBelow { .. }
            | GrammarEdit::RankByName { .. } => None,
        }
    }

    fn language(&self) -> &'static dyn Language {
        self.file.language()
    }

    fn span(&self, bytes: Range<usize>) -> Span {
        Span::new(self.file, bytes)
    }

    /// The reader, at the first token from this byte on.
    fn cursor_at(&self, byte: usize) -> Cursor<'a> {
        let mut cursor = Cursor::new(self.file, &self.definition.request.limits, self.features);
        cursor.jump(byte);
        cursor.advance(0);
        cursor
    }
}

fn replacement(old: &Span, new: &str) -> Patch {
    Patch::new(Change::Replace(old.compact_text(), new.to_owned()), [Edit::replace(old, new)])
}

fn removal(old: &Span) -> Patch {
    Patch::new(Change::Remove(old.compact_text()), [Edit::remove(old)])
}
