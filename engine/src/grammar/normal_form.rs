//! Writes the normal form as an SDF2 module in kernel syntax.

use std::fmt;

use super::declaration::Meaning;
use super::production::{ProductionId, Rule};
use super::{Grammar, Notation};
use crate::dialect::PriorityScope;
use crate::source::Span;
use crate::syntax::{lookaheads_text, priority_operator, quoted};

/// The normal form as an SDF2 module that can be loaded again. A comment on each line tells its origin.
/// SDF2 cannot say what conditions do, so a Rascal grammar is only listed, in its own notation.
impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.abilities().conditions {
            return self.write_listing(f);
        }
        writeln!(f, "module Main\nexports\n  syntax")?;
        for (id, production) in self.productions() {
            let is_foreign = self.abilities().priorities != PriorityScope::Everywhere;
            // SDF3's own attributes would mean something else in SDF2, so their effect is written as priorities.
            let is_kept = |attribute: &&str| {
                !is_foreign
                    || is_about_data(attribute)
                    || ["reject", "prefer", "avoid", "bracket"].contains(attribute)
            };
            let constructor = production
                .constructor()
                .filter(|_| is_foreign)
                .map(|name| format!("cons({})", quoted(name, '"')));
            let attributes: Vec<_> =
                production.attributes().filter(is_kept).chain(constructor.as_deref()).collect();
            let needs_labels = attributes.iter().any(|attribute| is_about_data(attribute));
            let mut text = if needs_labels { self.labelled_sides(id) } else { self.sides(id) };
            if !attributes.is_empty() {
                text += &format!(" {{{}}}", attributes.join(", "));
            }
            write_line(f, &text, &production.span, rule_note(production.rule))?;
        }
        let priorities = self.priority_lines();
        for (index, (text, span)) in priorities.iter().enumerate() {
            if index == 0 {
                writeln!(f, "  priorities")?;
            }
            write_line(
                f,
                &format!("{text}{}", if index + 1 < priorities.len() { "," } else { "" }),
                span,
                "",
            )?;
        }
        let mut heading = Some("  restrictions");
        for (_, declaration) in self.declarations() {
            if let Meaning::Restriction { symbol, lookaheads, .. } = &declaration.meaning {
                heading.take().map_or(Ok(()), |heading| writeln!(f, "{heading}"))?;
                let text = format!("{} -/- {}", self.symbol(*symbol), lookaheads_text(lookaheads));
                write_line(f, &text, &declaration.span, "")?;
            }
        }
        Ok(())
    }
}

impl Grammar {
    fn write_listing(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "// productions")?;
        for (id, production) in self.productions() {
            let text = self.production_text(id, Notation::Normal);
            writeln!(f, "{text:<60} // {}{}", production.span, rule_note(production.rule))?;
        }
        writeln!(f, "// declarations")?;
        for (id, declaration) in self.declarations() {
            let text = self.declaration_text(id, Notation::Normal);
            writeln!(f, "{text:<60} // {}, {}", declaration.span, declaration.kind().name())?;
        }
        Ok(())
    }

    fn sides(&self, production: ProductionId) -> String {
        let production = self.production(production);
        let symbols = production.symbols.iter().map(|&symbol| format!("{} ", self.symbol(symbol)));
        format!("{}-> {}", symbols.collect::<String>(), self.symbol(production.result))
    }

    /// With the labels by which its attributes name its children.
    fn labelled_sides(&self, id: ProductionId) -> String {
        let production = self.production(id);
        let mut words: Vec<_> =
            production.symbols.iter().map(|&symbol| format!("{} ", self.symbol(symbol))).collect();
        let mentions = self.written(id).into_iter().flat_map(|written| &written.symbols);
        for (index, mention) in mentions.enumerate() {
            if let Some(label) = &mention.label {
                words[production.position_of_written(index)].insert_str(0, &format!("{label}:"));
            }
        }
        format!("{}-> {}", words.concat(), self.symbol(production.result))
    }

    fn priority_lines(&self) -> Vec<(String, &Span)> {
        let mut lines = Vec::new();
        if self.abilities().priorities != PriorityScope::Everywhere {
            let mut bans: Vec<_> = self.bans.all().collect();
            bans.sort();
            let line = |(place, child, by): (super::Item, _, _)| {
                (
                    format!(
                        "{} <{}> .> {}",
                        self.sides(place.production),
                        place.dot(),
                        self.sides(child)
                    ),
                    &self.declaration(by).span,
                )
            };
            return bans.into_iter().map(line).collect();
        }
        for (_, declaration) in self.declarations() {
            let mut add = |&high: &ProductionId, operator: &str, &low: &ProductionId| {
                lines.push((
                    format!("{} {operator} {}", self.sides(high), self.sides(low)),
                    &declaration.span,
                ));
            };
            match &declaration.meaning {
                Meaning::Priority { higher, lower, positions, transitive } => {
                    for high in higher {
                        let with_layout =
                            |&written: &usize| self.production(*high).position_of_written(written);
                        let positions: Option<Vec<_>> =
                            positions.as_ref().map(|all| all.iter().map(with_layout).collect());
                        let operator = priority_operator(positions.as_deref(), *transitive);
                        lower.iter().for_each(|low| add(high, &operator, low));
                    }
                }
                Meaning::Associativity { associativity, pairs } => {
                    pairs
                        .iter()
                        .filter(|(a, b)| a <= b)
                        .for_each(|(a, b)| add(a, associativity.name(), b));
                }
                _ => {}
            }
        }
        lines
    }
}

fn is_about_data(attribute: &str) -> bool {
    matches!(attribute.split('(').next().map(str::trim), Some("where" | "pass"))
}

fn rule_note(rule: Rule) -> &'static str {
    match rule {
        Rule::Written => "",
        Rule::Literal => ", literal",
        Rule::Optional => ", optional",
        Rule::Star | Rule::ListFirst | Rule::ListNext => ", list",
        Rule::Operator => ", operator",
        Rule::Injection => ", injection",
        Rule::Layout => ", layout",
        Rule::Start => ", start",
        Rule::Placeholder => ", placeholder",
        Rule::Condition => ", condition",
    }
}

fn write_line(f: &mut fmt::Formatter<'_>, text: &str, span: &Span, note: &str) -> fmt::Result {
    let text: String = text.chars().map(visibly).collect();
    writeln!(f, "    {text:<60} %% {span}{note}")
}

/// A no-break space or a soft hyphen in a literal becomes a numeric escape, which has three digits.
fn visibly(character: char) -> String {
    match character {
        '\u{a0}' | '\u{ad}' => format!("\\{}", u32::from(character)),
        _ => character.to_string(),
    }
}
