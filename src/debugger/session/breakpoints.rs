//! Breakpoints. They are kept by name, not by id, so that they outlive a change of the grammar.

use rustc_hash::FxHashMap;
use sglr_engine::{
    DeclarationId, Effect, Event, Grammar, Growth, Input, InterventionFinder, LinkStatus, Loss,
    Notation, Parser, ProductionId, StackStatus, Table, WithheldAction,
};

use crate::terminal::places::line_and_column;
use crate::terminal::spelling::{Spelling, line_column};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breakpoint {
    Position(usize),
    Sort(String),
    Production(String),
    Declaration(String),
    State(usize),
    Rejection,
    Withheld,
    Ambiguity,
    MoreStacksThan(usize),
    WithheldPrediction,
    Shift,
    Split,
    Merge,
    Held,
    Release,
    Death,
    Refusal,
}

/// The breakpoints without an argument. The first name is the one that is shown.
const EVENTS: [(Breakpoint, &[&str]); 11] = [
    (Breakpoint::Rejection, &["rejected link", "reject", "rejection"]),
    (Breakpoint::Withheld, &["withheld reduction", "withheld"]),
    (Breakpoint::WithheldPrediction, &["withheld prediction"]),
    (Breakpoint::Ambiguity, &["new ambiguity", "ambiguity"]),
    (Breakpoint::Refusal, &["refusal"]),
    (Breakpoint::Shift, &["shift"]),
    (Breakpoint::Split, &["split"]),
    (Breakpoint::Merge, &["merge"]),
    (Breakpoint::Held, &["held link"]),
    (Breakpoint::Release, &["release"]),
    (Breakpoint::Death, &["dead stack"]),
];

impl Breakpoint {
    pub fn of_production(grammar: &Grammar, production: ProductionId) -> Self {
        Self::Production(grammar.sides_text(production))
    }

    pub fn of_declaration(grammar: &Grammar, declaration: DeclarationId) -> Self {
        Self::Declaration(grammar.declaration_text(declaration, Notation::Written))
    }

    /// Reads what follows `:break`.
    pub fn parse(text: &str, table: &Table, input: &Input) -> Result<Self, String> {
        let (grammar, parts) = (table.grammar(), text.split_whitespace().collect::<Vec<_>>());
        let number = |text: &str| text.parse().map_err(|_| format!("`{text}` is not a number."));
        let parts = parts
            .strip_prefix(&["reduction", "of"])
            .or(parts.strip_prefix(&["position"]))
            .unwrap_or(&parts);
        let text = parts.join(" ");
        if let Some((event, _)) =
            EVENTS.into_iter().find(|(_, names)| names.contains(&text.as_str()))
        {
            return Ok(event);
        }
        Ok(match parts[..] {
            ["stacks", count] => Self::MoreStacksThan(number(count)?),
            ["state", state] if number(state)? >= table.states().len() => {
                return Err(format!("The last state is {}.", table.states().len() - 1));
            }
            ["state", state] => Self::State(number(state)?),
            [place] if place.starts_with(|c: char| c.is_ascii_digit()) => {
                let offset =
                    line_and_column(place).and_then(|(line, column)| input.offset(line, column));
                Self::Position(offset.ok_or_else(|| format!("The input has no place {place}."))?)
            }
            _ if !grammar.symbols_named(&text).is_empty() => Self::Sort(text),
            _ => {
                let is_meant = |(id, production): &(ProductionId, &sglr_engine::Production)| {
                    let dotted = production.constructor().map(|name| {
                        format!(
                            "{}.{name}",
                            grammar.symbol_text(production.result(), Notation::Written)
                        )
                    });
                    [Some(grammar.sides_text(*id)), dotted].contains(&Some(text.clone()))
                        || production.rule() == sglr_engine::Rule::Written
                            && production.span().to_string() == text
                };
                let (id, _) = grammar
                    .productions()
                    .find(is_meant)
                    .ok_or_else(|| format!("The grammar has no sort or production `{text}`."))?;
                Self::of_production(grammar, id)
            }
        })
    }

    pub fn describe(&self, input: &Input, spelling: Spelling) -> String {
        spelling.text(&match self {
            Self::Position(offset) => {
                format!("at {}", line_column(input, (*offset).min(input.chars().len())))
            }
            Self::Sort(name) | Self::Production(name) => format!("on reducing {name}"),
            Self::Declaration(text) => format!("where {text} takes effect"),
            Self::State(state) => format!("where a stack in state {state} acts"),

            Self::MoreStacksThan(count) => format!("on more than {count} stacks"),
            _ => EVENTS
                .iter()
                .filter(|(event, _)| event == self)
                .map(|(_, names)| format!("at each {}", names[0]))
                .collect(),
        })
    }
}

pub struct Breakpoints {
    list: Vec<Breakpoint>,
    /// What the names in `list` mean in the current grammar.
    productions: FxHashMap<ProductionId, usize>,
    declarations: FxHashMap<DeclarationId, usize>,
    finder: InterventionFinder,
}

impl Breakpoints {
    pub fn new(list: Vec<Breakpoint>, table: &Table) -> Self {
        let grammar = table.grammar();
        let index_of = |wanted: Breakpoint| list.iter().position(|known| *known == wanted);
        let of_production = |(id, production): (_, &sglr_engine::Production)| {
            let sort = || {
                index_of(Breakpoint::Sort(
                    grammar.symbol_text(production.result(), Notation::Written),
                ))
            };
            let is_repeat = production.rule() == sglr_engine::Rule::Injection;
            Some((
                id,
                index_of(Breakpoint::of_production(grammar, id))
                    .or_else(|| sort().filter(|_| !is_repeat))?,
            ))
        };
        let productions =
            grammar.productions().filter(|_| !list.is_empty()).filter_map(of_production).collect();
        let declarations = grammar
            .declarations()
            .filter(|_| !list.is_empty())
            .filter_map(|(id, _)| Some((id, index_of(Breakpoint::of_declaration(grammar, id))?)))
            .collect();
        Self { productions, declarations, finder: InterventionFinder::new(table), list }
    }

    pub fn list(&self) -> &[Breakpoint] {
        &self.list
    }

    /// The number of one that names something which the grammar does not have.
    pub fn first_orphan(&self, grammar: &Grammar) -> Option<usize> {
        let is_orphan = |(index, breakpoint): &(usize, &Breakpoint)| match breakpoint {
            Breakpoint::Sort(name) => grammar.symbols_named(name).is_empty(),
            Breakpoint::Production(_) => !self.productions.values().any(|known| known == index),
            Breakpoint::Declaration(_) => !self.declarations.values().any(|known| known == index),
            _ => false,
        };
        self.list.iter().enumerate().find(is_orphan).map(|(index, _)| index + 1)
    }

    pub fn is_on_production(&self, production: ProductionId) -> bool {
        self.productions.contains_key(&production)
    }

    pub fn is_on_declaration(&self, declaration: DeclarationId) -> bool {
        self.declarations.contains_key(&declaration)
    }

    /// The index of a breakpoint that the last step meets.
    pub fn hit(&mut self, parser: &Parser) -> Option<usize> {
        let event = parser.event()?;
        let (mut hit, mut withholds, mut bans) = (None, false, false);
        if !self.declarations.is_empty()
            || self
                .list
                .iter()
                .any(|one| matches!(one, Breakpoint::Withheld | Breakpoint::WithheldPrediction))
        {
            self.finder.each(parser, |found| {
                hit = hit.or(self.declarations.get(&found.by).copied());
                let grammar = parser.grammar();
                bans |= matches!(found.loss, Loss::Withheld(WithheldAction::Predict(_)));
                if let Loss::Withheld(WithheldAction::Reduce(id)) = found.loss {
                    withholds |= !grammar.is_layout(grammar.production(id).result());
                }
            });
        }
        let meets = |breakpoint: &Breakpoint| match (breakpoint, event) {
            (Breakpoint::Withheld, _) => withholds,
            (Breakpoint::WithheldPrediction, _) => bans,
            (Breakpoint::Refusal, Event::Refuse { .. })
            | (Breakpoint::Shift, Event::Shift)
            | (Breakpoint::Release, Event::Release { .. }) => true,
            (Breakpoint::Split, Event::Act { stack, .. }) => {
                parser.table().actions(parser.stack(stack).state, parser.rest()).len() > 1
            }
            (Breakpoint::Death, Event::Act { stack, .. }) => {
                parser.status(stack) == Some(StackStatus::Dead)
            }
            (Breakpoint::Merge, Event::Shift) => parser.for_shifter().len() > parser.active().len(),
            (Breakpoint::Merge, Event::Reduce(reduction)) => reduction.growth == Growth::NewLink,
            (Breakpoint::Held, Event::Reduce(reduction)) => {
                parser.link_status(reduction.link) == LinkStatus::Held
            }
            (Breakpoint::Position(offset), Event::Shift) => parser.position() == *offset,
            (Breakpoint::State(state), Event::Act { stack, .. }) => {
                parser.stack(stack).state.index() == *state
            }
            (Breakpoint::Rejection, Event::Reduce(reduction)) => {
                reduction.effect == Effect::Rejection
            }
            (Breakpoint::Ambiguity, Event::Reduce(reduction)) => {
                reduction.effect == Effect::Ambiguity
            }
            (Breakpoint::MoreStacksThan(count), Event::Shift) => parser.active().len() > *count,
            (Breakpoint::MoreStacksThan(count), Event::Reduce(reduction)) => {
                reduction.growth == Growth::NewStack && parser.active().len() - 1 == *count
            }
            _ => false,
        };
        let reduced = if let Event::Reduce(reduction) = event {
            self.productions.get(&reduction.production).copied()
        } else {
            None
        };
        hit.or(reduced).or_else(|| self.list.iter().position(meets))
    }
}
