//! Changes the symbols of a production, and keeps the author's spelling of what stays.

use std::ops::Range;

use super::Writer;
use crate::dialect::patch::{Change, Edit, Patch};
use crate::source::Span;
use crate::syntax::{Mention, Place, Production, Setting, Symbol, quoted};

/// Symbols as one file spells them. There a sort may be a parameter, or not yet renamed.
pub(super) type Spellings<'a> = Vec<(&'a Symbol, &'a str)>;

impl<'a> Writer<'a> {
    /// SDF2 names a production in a priority by repeating it, so each copy must change with it.
    pub(super) fn in_all_copies(
        &self,
        production: &Production,
        edit: impl Fn(&Writer, &Production) -> Option<Patch>,
    ) -> Option<Patch> {
        let mut patch = edit(self, production)?;
        let groups = self.definition.priorities().flat_map(|(_, chain)| &chain.groups);
        for copy in groups.flat_map(|group| &group.productions) {
            if copy.has_sides_of(production)
                && copy.span.file().path().extension() == self.file.path().extension()
            {
                let writer = Writer::new(self.definition, copy.span.file(), self.features);
                let edits = edit(&writer, copy)?.edits;
                patch = patch.and(&Patch { changes: Vec::new(), edits })?;
            }
        }
        Some(patch)
    }

    pub(super) fn spellings<'b>(&self, production: &'b Production) -> Spellings<'b>
    where
        'a: 'b,
    {
        let mentions = production.symbols.iter().chain([&production.result]);
        let is_spelled = |mention: &&Mention| {
            matches!(mention.place.setting, Setting::Plain | Setting::Placeholder(_))
        };
        let mut pending: Vec<_> =
            mentions.filter(is_spelled).map(|mention| (&mention.symbol, &mention.place)).collect();
        let mut spellings = Vec::new();
        while let Some((symbol, place)) = pending.pop() {
            // An operator is spelled anew, since it may need brackets where it had none.
            if symbol.operands().is_empty() || place.operands.is_empty() {
                spellings.push((symbol, &self.file.text()[place.bytes.clone()]));
            }
            pending.extend(symbol.operands().into_iter().zip(&place.operands));
        }
        spellings
    }

    pub(super) fn spell(&self, symbol: &Symbol, known: &Spellings) -> String {
        if let Some((_, text)) = known.iter().find(|(other, _)| *other == symbol) {
            return (*text).to_owned();
        }
        let operands: Vec<_> = symbol.operands().iter().map(|one| self.spell(one, known)).collect();
        match symbol {
            Symbol::Optional(_) => format!("{}?", operands[0]),
            Symbol::List { separator, may_be_empty, .. } => {
                let operator = if *may_be_empty { '*' } else { '+' };
                match separator {
                    Some(_) => format!("{{{}}}{operator}", operands.join(" ")),
                    None => format!("{}{operator}", operands[0]),
                }
            }
            Symbol::Sequence(_) => format!("({})", operands.join(" ")),
            Symbol::Alternative(_) => format!("({})", operands.join(" | ")),
            _ => self.language().normal_symbol(symbol),
        }
    }

    /// Spells a symbol for a template with these brackets, or for a plain production.
    pub(super) fn spell_in(
        &self,
        template: Option<[char; 2]>,
        symbol: &Symbol,
        known: &Spellings,
    ) -> String {
        let Some([open, close]) = template else { return self.spell(symbol, known) };
        // A template would cut other text at its white space and parentheses.
        let is_one_piece = |text: &str| {
            let is_cut = |c: char| c.is_whitespace() || c.is_control() || "()".contains(c);
            ["(", ")"].contains(&text) || !text.is_empty() && !text.contains(is_cut)
        };
        match symbol {
            Symbol::Literal(text) if is_one_piece(text) => {
                let mut escaped = String::new();
                for c in text.chars() {
                    if [open, close, '\\'].contains(&c) {
                        escaped.push('\\');
                    }
                    escaped.push(c);
                }
                escaped
            }
            _ => format!("{open}{}{close}", self.spell(symbol, known)),
        }
    }

    pub(super) fn replace_symbol(
        &self,
        production: &Production,
        index: usize,
        new: &Symbol,
    ) -> Option<Patch> {
        let Mention { symbol: old, place, .. } = &production.symbols[index];
        let known = self.spellings(production);
        let has_separator_option = place.operands.len() == 1 && old.operands().len() == 2;
        let whole = match &place.setting {
            Setting::Implied => return None,
            Setting::Text(_) => place.bytes.clone(),
            Setting::Placeholder(whole) if has_separator_option => whole.clone(),
            _ => return Some(self.replace_part(old, place, new, &known)),
        };
        // The attribute `case-insensitive` makes text what it is.
        let new = match (old, new) {
            (Symbol::CaseInsensitive(_), Symbol::CaseInsensitive(text)) => &Symbol::literal(text),
            _ => new,
        };
        let text = self.spell_in(production.template, new, &known);
        let change = Change::Replace(self.span(whole.clone()).compact_text(), text.clone());
        let (before, after) =
            self.gaps(production, &whole, |c| c.is_whitespace() || "<>[]".contains(c));
        Some(Patch::new(change, [Edit::at(self.file, whole, format!("{before}{text}{after}"))]))
    }

    /// Replaces the smallest part in which the two symbols differ.
    fn replace_part(&self, old: &Symbol, place: &Place, new: &Symbol, known: &Spellings) -> Patch {
        let span = self.span(place.bytes.clone());
        let (old_operands, new_operands) = (old.operands(), new.operands());
        if old_operands.len() == place.operands.len() {
            for (at, inner) in new_operands.iter().enumerate().take(old_operands.len()) {
                if old.with_operand(at, (*inner).clone()) == *new {
                    return self.replace_part(old_operands[at], &place.operands[at], inner, known);
                }
            }
        }
        match (old, new, place.operands.last()) {
            (Symbol::Class(old), Symbol::Class(new), _) => self.change_class(&span, old, new),
            (Symbol::Alternative(old), Symbol::Alternative(new), Some(last))
                if new.len() == old.len() + 1 && new.starts_with(old) =>
            {
                let choice = self.spell(&new[old.len()], known);
                let edit = Edit::after(&self.span(last.bytes.clone()), format!(" | {choice}"));
                Patch::new(Change::Insert(choice, span.compact_text()), [edit])
            }
            (_, Symbol::Literal(text), _) => super::replacement(&span, &quoted(text, '"')),
            _ => super::replacement(&span, &self.spell(new, known)),
        }
    }

    pub(super) fn insert_symbol(
        &self,
        production: &Production,
        index: usize,
        new: &Symbol,
    ) -> Option<Patch> {
        let text = self.spell_in(production.template, new, &self.spellings(production));
        let at = match (index.checked_sub(1), production.symbols.first()) {
            (Some(before), _) => whole(&production.symbols[before])?.end,
            (None, Some(first)) => whole(first)?.start,
            (None, None) => production.body.start,
        };
        let (before, after) = self.gaps(production, &(at..at), char::is_whitespace);
        let edit = Edit::at(self.file, at..at, format!("{before}{text}{after}"));
        let change = Change::Insert(self.spell(new, &Vec::new()), self.sides(production));
        Some(Patch::new(change, [edit]))
    }

    pub(super) fn remove_symbol(&self, production: &Production, index: usize) -> Option<Patch> {
        let mention = &production.symbols[index];
        let bytes = whole(mention)?;
        let edit = match self.gaps(production, &bytes, char::is_whitespace) {
            // Its neighbours must not become one.
            (" ", " ") => Edit::at(self.file, bytes, " "),
            (" ", _) => Edit::at(self.file, bytes, ""),
            _ => Edit::remove(&self.span(bytes)),
        };
        Some(Patch::new(Change::Remove(mention.span.compact_text()), [edit]))
    }

    pub(super) fn quote_text(&self, production: &Production, index: usize) -> Option<Patch> {
        let [open, close] = production.template?;
        let mention = &production.symbols[index];
        Some(super::replacement(&mention.span, &format!("{open}{}{close}", mention.symbol)))
    }

    /// The spaces that keep new text at `bytes` apart from what stands before and after it.
    fn gaps(
        &self,
        production: &Production,
        bytes: &Range<usize>,
        separates: fn(char) -> bool,
    ) -> (&'static str, &'static str) {
        let text = self.file.text();
        let is_template = production.template.is_some();
        let is_first = is_template && bytes.start == production.body.start;
        let is_last = is_template && bytes.end == production.body.end;
        let before = if is_first || text[..bytes.start].ends_with(separates) { "" } else { " " };
        let after = if is_last || text[bytes.end..].starts_with(separates) { "" } else { " " };
        (before, after)
    }
}

/// The bytes of a symbol with its label or its placeholder.
fn whole(mention: &Mention) -> Option<Range<usize>> {
    match &mention.place.setting {
        Setting::Plain | Setting::Text(_) => Some(mention.span.range()),
        Setting::Placeholder(bytes) => Some(bytes.clone()),
        Setting::Implied => None,
    }
}

/// A space in a template cuts a literal, and changes nothing else.
pub(super) fn cut_text(text: &Span, cuts: &[usize]) -> Patch {
    let file = text.file();
    let mut shown = text.range();
    for &cut in cuts {
        let before = file.text()[..cut].chars().next_back().map_or(0, char::len_utf8);
        let after = file.text()[cut..].chars().next().map_or(0, char::len_utf8);
        shown = shown.start.min(cut - before)..shown.end.max(cut + after);
    }
    let old = &file.text()[shown.clone()];
    let mut new = old.to_owned();
    for cut in cuts.iter().rev() {
        new.insert(cut - shown.start, ' ');
    }
    let spaces = cuts.iter().map(|&cut| Edit::at(file, cut..cut, " "));
    Patch::new(Change::Replace(old.to_owned(), new), spaces)
}
