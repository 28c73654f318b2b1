//! Writes edits in Rascal. Every position comes from the reader.

mod alternatives;
mod conditions;
mod symbols;
mod table;

use std::ops::Range;
use std::sync::Arc;

use super::{print, standard};
use crate::dialect::edit::GrammarEdit;
use crate::dialect::patch::{Change, Edit, Patch, indentation};
use crate::source::{SourceFile, Span};
use crate::syntax::{Definition, ModuleHeader, SortDefinition, SortKind, Symbol};

pub(super) struct Writer<'a> {
    pub definition: &'a Definition,
    pub file: &'a Arc<SourceFile>,
}

impl<'a> Writer<'a> {
    /// `None` for what only SDF can say, and for a change to a built-in module.
    pub fn write(&self, edit: &GrammarEdit) -> Option<Patch> {
        let patch = match edit {
            GrammarEdit::ReplaceSymbol { production, index, symbol } => {
                self.replace_symbol(production.symbols.get(*index)?, symbol)
            }
            GrammarEdit::InsertSymbol { production, index, symbol } => {
                symbols::insert(production, *index, symbol)
            }
            GrammarEdit::RemoveSymbol { production, index } => {
                Some(removal(&production.symbols.get(*index)?.span))
            }
            GrammarEdit::AddProduction { new, near } => self.add_production(new, near),
            GrammarEdit::RemoveProduction(production) => self.remove_production(production),
            GrammarEdit::AddAttribute { production, name } => {
                alternatives::add_modifier(production, name)
            }
            GrammarEdit::RemoveAttribute { attribute, .. } => Some(removal(attribute)),
            GrammarEdit::SetAssociativity { keyword, associativity } => {
                Some(replacement(keyword, associativity.name()))
            }
            GrammarEdit::AddRestriction { symbol, lookaheads, near, .. } => {
                self.add_restriction(symbol, lookaheads, near)
            }
            GrammarEdit::AddCondition { symbol, condition } => conditions::add(symbol, condition),
            GrammarEdit::Close { operand, excepts, end } => {
                conditions::close(operand, excepts, end)
            }
            GrammarEdit::RemoveCondition(condition) => Some(removal(&condition.span)),
            GrammarEdit::SetOperand { condition, operand } => self.set_operand(condition, operand),
            GrammarEdit::Reserve { production, words } => conditions::reserve(production, words),
            GrammarEdit::ExtendCondition { production, condition } => {
                conditions::extend(production, condition)
            }
            GrammarEdit::SetSortKind { definition, kind } => Some(set_kind(definition, *kind)),
            GrammarEdit::AddKeywords { name, words, after } => {
                let words = print::Printer::default().joined(words, " | ");
                Some(self.add_definition(&format!("keyword {name} = {words};"), after))
            }
            GrammarEdit::AddManualLayout { sort, symbol, lookaheads, after } => {
                let [sort, symbol] = [sort, symbol].map(print::symbol);
                let conditions = conditions::not_followed_by(lookaheads)?;
                let text = format!("layout {sort} = @manual {symbol} {conditions};");
                Some(self.add_definition(&text, after))
            }
            GrammarEdit::SplitLevel { definition, index } => {
                Some(alternatives::split_level(definition, *index))
            }
            GrammarEdit::MergeLevels { definition, index } => {
                Some(alternatives::merge_levels(definition, *index))
            }
            GrammarEdit::GroupAlternatives { members, associativity } => {
                alternatives::group(members, *associativity)
            }
            GrammarEdit::MoveBelow { definition, index, below } => {
                self.move_below(definition, *index, *below)
            }
            GrammarEdit::SetTable { levels, .. } => self.set_table(levels),
            GrammarEdit::RankByName { first, second, associativity } => {
                self.rank_by_name(first, second, *associativity)
            }
            GrammarEdit::AddImport { into, name } => Some(add_import(into, name)),
            GrammarEdit::AddStart { sort, .. } => self.add_start(sort),
            _ => None,
        }?;
        let is_built_in = |edit: &Edit| standard::is_built_in(edit.span.file());
        (!patch.edits.iter().any(is_built_in)).then_some(patch)
    }

    /// The definition that a span lies in.
    fn around(&self, span: &Span) -> Option<&'a SortDefinition> {
        self.definition.sort_definitions().find(|definition| definition.span.contains(span))
    }

    /// Behind the definition around `near`, or in the top module if that is built in.
    fn add_definition(&self, text: &str, near: &Span) -> Patch {
        let own = self.around(near).filter(|_| !standard::is_built_in(near.file()));
        let last = own.map_or(&self.definition.top, |definition| &definition.span);
        let file = last.file();
        let indent = own.map_or("", |_| indentation(file, last.range().start));
        let end = file.line_end();
        let at = behind_comment(last);
        Patch::new(
            Change::Add(text.to_owned()),
            [Edit::at(file, at..at, format!("{end}{end}{indent}{text}"))],
        )
    }

    fn add_start(&self, sort: &str) -> Option<Patch> {
        let name = sort.strip_prefix("start[").and_then(|rest| rest.strip_suffix(']'));
        let sort = Symbol::sort(name.unwrap_or(sort));
        let mut definitions = self.definition.definitions_of(&sort);
        let first = definitions.find(|one| one.kind == SortKind::Syntax && !one.is_start)?;
        Some(Patch::new(Change::Start(first.name().to_owned()), [before(&first.keyword, "start ")]))
    }
}

fn set_kind(definition: &SortDefinition, kind: SortKind) -> Patch {
    let heading = |kind: SortKind| format!("{} {}", kind.name(), definition.sort.span.text());
    let change = Change::Replace(heading(definition.kind), heading(kind));
    Patch::new(change, [Edit::replace(&definition.keyword, kind.name())])
}

/// It is `extend` if the module has more of those, since only that reaches the module's importers.
fn add_import(into: &ModuleHeader, name: &str) -> Patch {
    let extensions = into.imports.iter().filter(|import| import.text().starts_with("extend"));
    let word = if extensions.count() > 0 || into.imports.is_empty() { "extend" } else { "import" };
    let name: Vec<_> = name.split("::").map(print::name).collect();
    let line = format!("{word} {};", name.join("::"));
    let file = into.span.file();
    let header = Span::new(file, into.header_end..into.header_end);
    let at = behind_comment(into.imports.last().unwrap_or(&header));
    let text =
        format!("{}{line}", file.line_end().repeat(1 + usize::from(into.imports.is_empty())));
    Patch::new(Change::Add(line), [Edit::at(file, at..at, text)])
}

/// The end of a span, or of its line if only a comment follows there.
fn behind_comment(span: &Span) -> usize {
    let (file, end) = (span.file(), span.range().end);
    let line_end = file.line_range(file.line_of(end)).end.max(end);
    if file.text()[end..line_end].trim_start().starts_with("//") { line_end } else { end }
}

fn before(span: &Span, text: impl Into<String>) -> Edit {
    Edit::at(span.file(), span.range().start..span.range().start, text)
}

fn replacement(old: &Span, new: &str) -> Patch {
    Patch::new(Change::Replace(old.compact_text(), new.to_owned()), [Edit::replace(old, new)])
}

fn removal(old: &Span) -> Patch {
    Patch::new(Change::Remove(old.compact_text()), [removing(old)])
}

/// Takes out a span with the blanks on one side of it.
fn removing(old: &Span) -> Edit {
    let (file, Range { start, end }) = (old.file(), old.range());
    let line = file.line_range(old.line());
    let front = file.text()[line.start..start].trim_end();
    let back = &file.text()[end..];
    if front.is_empty() || front.ends_with('(') {
        return Edit::remove(old);
    }
    if back.starts_with(|c: char| c.is_whitespace() || ";)}".contains(c)) {
        return Edit::at(file, line.start + front.len()..end, "");
    }
    Edit::at(file, start..end, "")
}

/// What some edits inside a span do to it, as one change.
fn rewriting(span: &Span, edits: Vec<Edit>) -> Patch {
    let mut sorted: Vec<_> = edits.iter().collect();
    sorted.sort_by_key(|edit| edit.order());
    let mut text = span.text().to_owned();
    let start = span.range().start;
    for edit in sorted.into_iter().rev() {
        let range = edit.span.range();
        text.replace_range(range.start - start..range.end - start, &edit.text);
    }
    let new = text.split_whitespace().collect::<Vec<_>>().join(" ");
    Patch::new(Change::Replace(span.compact_text(), new), edits)
}
