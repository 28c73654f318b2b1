//! Spoofax's completion placeholders: `$Exp` stands for any `Exp`, and gives `Exp-Plhdr()`.

use super::Normalizer;
use crate::char_class::CharClass;
use crate::grammar::{Declaration, Meaning, Rule, SymbolId};
use crate::syntax::{Attribute, Definition, Level, Placeholders, Symbol};

impl Normalizer {
    pub(super) fn placeholders(&mut self, definition: &Definition) {
        let Some(Placeholders { prefix, suffix }) = &definition.request.placeholders else {
            return;
        };
        for sort in (0..self.symbols.len()).map(SymbolId::new) {
            let symbol = &self.symbols[sort.index()];
            let (Level::ContextFree, Symbol::Sort { name, parameters }) = symbol.split() else {
                continue;
            };
            if !parameters.is_empty() {
                continue;
            }
            let literal = Symbol::Literal(format!("{prefix}{name}{suffix}"));
            let constructor = format!("{name}-Plhdr");
            let span = self.first_uses[sort.index()].clone();
            let id = self.generate(Rule::Placeholder, Level::Kernel, &[&literal], sort, &span);
            let production = &mut self.productions[id.index()];
            if production.rule != Rule::Placeholder {
                continue;
            }
            let attribute =
                Attribute { string: Some(constructor), ..Attribute::new("cons", &span) };
            production.attributes.push(attribute);
            if suffix.is_empty() {
                // `$Exps` is not `$Exp` and a name.
                let letters = CharClass::of(('a'..='z').chain('A'..='Z').chain('0'..='9'));
                let meaning = Meaning::Restriction {
                    symbol: production.symbols[0],
                    lookaheads: vec![vec![letters]],
                };
                let extent = span.clone();
                self.declarations.push(Declaration {
                    meaning,
                    span,
                    extent,
                    generated: true,
                    spelling: None,
                });
            }
        }
    }
}
