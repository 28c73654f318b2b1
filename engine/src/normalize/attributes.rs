//! Gives attributes their meaning, and warns of those that Spoofax obeys and we do not.

use super::Normalizer;
use crate::diagnostic::{Diagnostic, LintKind};
use crate::grammar::{Meaning, Preference, ProductionId};
use crate::syntax::{self, Argument, Associativity, AstTemplate, Attribute, Symbol};

/// These change the parse or the tree in some parser of Spoofax, and have no effect here.
const UNSUPPORTED: [&str; 6] = [
    "shortest-match",
    "non-nested",
    "enforce-newline",
    "newline-enforced",
    "indentpadding",
    "flatten",
];

impl Normalizer {
    pub(super) fn attributes(&mut self, id: ProductionId, written: &syntax::Production) {
        for attribute in &written.attributes {
            let known = &self.productions[id.index()].attributes;
            // A module can be imported twice under renamings that leave this production as it is.
            if known.iter().any(|known| known.span == attribute.span) {
                continue;
            }
            let mut attribute = attribute.clone();
            if let Some(reason) = self.why_ignored(&attribute, written) {
                self.warn_of_ignored(&attribute, &reason);
                attribute.argument = None;
            } else {
                self.obey(id, &attribute, written);
            }
            self.productions[id.index()].attributes.push(attribute);
        }
    }

    /// One warning stands for all attributes that are ignored alike.
    fn warn_of_ignored(&mut self, attribute: &Attribute, reason: &str) {
        let message = format!("the attribute `{}` is ignored: {reason}", attribute.name);
        let mut known = self.warnings.iter_mut();
        let Some((_, first)) = known.find(|(_, known)| known.message == message) else {
            return self
                .warnings
                .push((LintKind::IgnoredAttribute, Diagnostic::at(&attribute.span, message)));
        };
        match first.notes.first_mut() {
            Some(note) => *note += &format!(", {}", attribute.span),
            None => first.notes.push(format!("it also stands at {}", attribute.span)),
        }
    }

    fn why_ignored(&self, attribute: &Attribute, written: &syntax::Production) -> Option<String> {
        match &attribute.argument {
            Some(Argument::Unreadable(error)) => Some(error.message.clone()),
            Some(Argument::Ast(template)) => {
                let children = written.symbols.iter().filter(|one| has_term(&one.symbol)).count();
                template.parts().into_iter().find_map(|part| match part {
                    AstTemplate::Child(index) if *index >= children => {
                        Some(format!("the production has no child <{}>", index + 1))
                    }
                    _ => None,
                })
            }
            _ => {
                let name = attribute.name.as_str();
                let is_known = self.language.is_some_and(|language| language.has_attribute(name));
                (UNSUPPORTED.contains(&name) && !is_known)
                    .then(|| "it is not supported, so Spoofax may give other trees".to_owned())
            }
        }
    }

    fn obey(&mut self, id: ProductionId, attribute: &Attribute, written: &syntax::Production) {
        if let Some(Argument::Ast(template)) = &attribute.argument {
            self.constants.extend(template.parts().into_iter().filter_map(constant).cloned());
        }
        let meaning = match attribute.name.as_str() {
            "reject" => {
                self.declare(Meaning::Reject(id), &written.span, &written.span);
                return;
            }
            "longest-match" => Meaning::LongestMatch(id),
            "prefer" => Meaning::Preference(id, Preference::Prefer),
            "avoid" => Meaning::Preference(id, Preference::Avoid),
            name => match Associativity::named(name) {
                Some(associativity) => {
                    Meaning::Associativity { associativity, pairs: vec![(id, id)] }
                }
                None => return,
            },
        };
        self.declare(meaning, &written.span, &attribute.span);
    }
}

fn has_term(symbol: &Symbol) -> bool {
    let is_literal = matches!(symbol, Symbol::Literal(_) | Symbol::CaseInsensitive(_));
    !is_literal && *symbol != Symbol::optional_layout() && *symbol.without_level() != Symbol::Layout
}

fn constant(template: &AstTemplate) -> Option<&String> {
    match template {
        AstTemplate::Application(text, _)
        | AstTemplate::String(text)
        | AstTemplate::Number(text) => Some(text),
        _ => None,
    }
}
