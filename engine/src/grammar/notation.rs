//! Spells symbols, productions, items and declarations.

use super::declaration::{DeclarationId, Meaning, Preference};
use super::production::{Item, ProductionId, Rule};
use super::{Grammar, SymbolId};
use crate::dialect::{Frame, LayoutStyle};
use crate::syntax::{Level, Symbol, lookaheads_text, priority_operator};

/// How to spell the parts of a grammar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// As the author would: `Exp "+" Exp -> Exp`.
    #[default]
    Written,
    /// As the parser sees it: `<Exp-CF> <LAYOUT?-CF> "+" …`.
    Normal,
}

/// An item in two halves, so that the caller can draw the dot.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ItemText {
    /// What stands before the dot.
    pub before: String,
    /// Whether the dot stands at layout that the notation leaves out.
    pub at_layout: bool,
    /// What stands after the dot.
    pub after: String,
}

impl Grammar {
    /// Spells a symbol. As the author would, an occurrence with conditions is spelled without them.
    pub fn symbol_text(&self, symbol: SymbolId, notation: Notation) -> String {
        if let Some(name) = self.start_text(symbol) {
            return name;
        }
        match (notation, self.symbol(symbol)) {
            (Notation::Normal, symbol) => self.language().normal_symbol(symbol),
            (Notation::Written, _) => {
                let named = self.form.stand_ins.get(&symbol).copied().unwrap_or(symbol);
                self.language().written_symbol(self.symbol(named).bare())
            }
        }
    }

    /// The notation's name for the start symbol, if this is that and it has one.
    fn start_text(&self, symbol: SymbolId) -> Option<String> {
        if *self.symbol(symbol) != Symbol::Start {
            return None;
        }
        // With several start sorts, or without layout, it is not named after a sort.
        let mut name = None;
        if let &[only] = self.productions_of(symbol)
            && let &[_, sort, _] = self.production(only).symbols()
        {
            name = Some(self.symbol_text(sort, Notation::Written));
        }
        self.language().start_symbol(name.as_deref())
    }

    /// What its notation calls the definition of layout.
    pub fn layout_keyword(&self) -> &'static str {
        match self.abilities().layout {
            LayoutStyle::Symbol => "LAYOUT",
            LayoutStyle::Sort => "`layout`",
        }
    }

    /// Spells a production, with those of its attributes that remove trees.
    pub fn production_text(&self, production: ProductionId, notation: Notation) -> String {
        let ItemText { before, after, .. } = self.item_text(Item::new(production, 0), notation);
        format!("{before} {after}").trim().to_owned()
    }

    /// Spells a production as the author would, without attributes.
    pub fn sides_text(&self, production: ProductionId) -> String {
        let text = self.production_text(production, Notation::Written);
        let bare = [" {reject}", " {prefer}", " {avoid}"]
            .iter()
            .find_map(|attribute| text.strip_suffix(attribute));
        bare.unwrap_or(&text).to_owned()
    }

    /// The same without conditions, so that it is the same in a grammar with other conditions.
    pub(crate) fn bare_text(&self, id: ProductionId) -> String {
        if !self.abilities().conditions {
            return self.sides_text(id);
        }
        let production = self.production(id);
        let mut text = format!("{:?}", production.constructor());
        for &symbol in [production.result].iter().chain(&production.symbols) {
            text += &format!(" {}", self.symbol(symbol).without_conditions());
        }
        text
    }

    /// The name by which priorities refer to a production, unless they spell it out.
    fn reference(&self, id: ProductionId) -> Option<String> {
        let production = self.production(id);
        let result = self.symbol_text(production.result, Notation::Written);
        self.language().reference(&result, production.constructor())
    }

    /// Spells a production as a priority would name it.
    pub(crate) fn reference_text(&self, id: ProductionId) -> String {
        self.reference(id).unwrap_or_else(|| self.sides_text(id))
    }

    /// Spells a new production in the grammar's language.
    pub(crate) fn new_production_text(&self, symbols: &str, result: &str) -> String {
        self.language().frame(result, None).around(symbols)
    }

    /// Spells an item.
    pub fn item_text(&self, item: Item, notation: Notation) -> ItemText {
        let production = self.production(item.production);
        let hidden =
            |position| notation == Notation::Written && production.is_inserted_layout(position);
        let spell = |position: usize| {
            let symbol = production.symbols[position];
            if self.abilities().conditions && production.rule != Rule::Condition {
                let excepts = self.form.excepts.get(&Item::new(item.production, position));
                return self.symbol_text(symbol, Notation::Normal)
                    + excepts.map_or("", String::as_str);
            }
            let text = self.symbol_text(symbol, notation);
            let lexical = production.rule == Rule::Injection
                && self.symbol(symbol).split().0 == Level::Lexical;
            if lexical && notation == Notation::Written { format!("lexical {text}") } else { text }
        };
        let words = |range: std::ops::Range<usize>| {
            range.filter(|&p| !hidden(p)).map(spell).collect::<Vec<_>>()
        };
        let mut after = words(item.dot()..production.symbols.len());
        let (mut before, result) =
            (words(0..item.dot()), self.symbol_text(production.result, notation));
        let whole = self.symbol(production.result);
        let frame = match production.rule {
            Rule::Condition if production.is_reject => {
                let word = self.symbol_text(production.result, Notation::Written);
                Frame { before: Some(format!("{word} \\")), after: None }
            }
            Rule::Condition => self.language().conditions(whole.conditions()),
            _ => self.language().frame(&result, production.constructor()),
        };
        before.splice(0..0, frame.before);
        after.extend(frame.after);
        match self.preference(item.production) {
            _ if !self.abilities().rejects => {}
            _ if production.is_reject => after.push("{reject}".to_owned()),
            Preference::Prefer => after.push("{prefer}".to_owned()),
            Preference::Avoid => after.push("{avoid}".to_owned()),
            Preference::Neutral => {}
        }
        let at_layout = item.dot() < production.symbols.len() && hidden(item.dot());
        ItemText { before: before.join(" "), at_layout, after: after.join(" ") }
    }

    /// Spells a declaration on one line. Long groups are cut short.
    pub fn declaration_text(&self, declaration: DeclarationId, notation: Notation) -> String {
        if let Some(spelling) = &self.declaration(declaration).spelling {
            return spelling.clone();
        }
        let spell = |&production: &ProductionId| self.production_text(production, notation);
        let name = |production: &ProductionId| match self.reference(*production) {
            Some(reference) if notation == Notation::Written => reference,
            _ => spell(production),
        };
        let group = |productions: &[ProductionId]| match productions {
            [] => "{}".to_owned(),
            [only] => name(only),
            [first, ..] => format!("{{{} ...}}", name(first)),
        };
        match &self.declaration(declaration).meaning {
            Meaning::Restriction { symbol, lookaheads, .. } => {
                format!(
                    "{} -/- {}",
                    self.symbol_text(*symbol, notation),
                    lookaheads_text(lookaheads)
                )
            }
            Meaning::Reject(production) | Meaning::Preference(production, _) => spell(production),
            Meaning::Scanner => self.declaration(declaration).span.text().to_owned(),
            Meaning::Pattern(rule) => rule.span.compact_text(),
            Meaning::LookBack(..) | Meaning::Except(_) => {
                self.declaration(declaration).span.compact_text()
            }
            Meaning::LongestMatch(production) => format!("{} {{longest-match}}", name(production)),
            Meaning::Layout(checks) => {
                format!(
                    "{} {{{}}}",
                    name(&checks[checks.len() - 1].0),
                    self.declaration(declaration).span.text()
                )
            }
            Meaning::Priority { higher, lower, positions, transitive } => {
                format!(
                    "{} {} {}",
                    group(higher),
                    priority_operator(positions.as_deref(), *transitive),
                    group(lower)
                )
            }
            Meaning::Associativity { associativity, pairs } => match pairs[..] {
                [(parent, child)] if parent == child => {
                    format!("{} {{{}}}", name(&parent), associativity.name())
                }
                _ => {
                    let first = pairs.first().map(|(parent, _)| name(parent)).unwrap_or_default();
                    format!("{{{}: {first} ...}}", associativity.name())
                }
            },
        }
    }
}
