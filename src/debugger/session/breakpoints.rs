//! Breakpoints. They are kept by name, not by id, so that they outlive a change of the grammar.

use rustc_hash::FxHashMap;
use sglr_engine::{
    DeclarationId, Effect, Event, Grammar, Growth, Input, InterventionFinder, LinkStatus, Loss,
    Notation, Parser, Production, ProductionId, Rule, StackStatus, Table, WithheldAction,
};

use crate::terminal::places::{line_and_column, offset_of};
use crate::terminal::spelling::{Spelling, line_column};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breakpoint {
    Position(usize),
    Sort(String),
    Production(String),
    /// `Sort.Constructor`, which several productions may share.
    Constructor(String),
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

/// The words that can follow `:break`, apart from the grammar's names.
pub fn keywords() -> impl Iterator<Item = &'static str> {
    let events = EVENTS.into_iter().flat_map(|(_, names)| names.iter().copied());
    events.chain(["state ", "stacks "])
}

impl Breakpoint {
    pub fn of_production(grammar: &Grammar, production: ProductionId) -> Self {
        Self::Production(grammar.sides_text(production))
    }

    pub fn of_declaration(grammar: &Grammar, declaration: DeclarationId) -> Self {
        Self::Declaration(grammar.declaration_text(declaration, Notation::Written))
    }

    /// Reads what follows `:break`.
    pub fn parse(text: &str, table: &Table, input: &Input) -> Result<Self, String> {
        let grammar = table.grammar();
        let parts = text.split_whitespace().collect::<Vec<_>>();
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
                let (line, column) = line_and_column(place)
                    .ok_or_else(|| format!("The input has no place {place}."))?;
                Self::Position(offset_of(input, line, column).map_err(|error| error.to_string())?)
            }
            _ if !grammar.symbols_named(&text).is_empty() => Self::Sort(text),
            _ if grammar
                .productions()
                .any(|(id, _)| constructor_name(grammar, id).as_ref() == Some(&text)) =>
            {
                Self::Constructor(text)
            }
            _ => {
                let is_meant = |(id, production): &(ProductionId, &Production)| {
                    grammar.sides_text(*id) == text
                        || production.rule() == Rule::Written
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
                format!("at {}", line_column(input, (*offset).min(input.char_count())))
            }
            Self::Sort(name) | Self::Production(name) | Self::Constructor(name) => {
                format!("on reducing {name}")
            }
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

/// `Exp.Add`, if the production has a constructor.
pub fn constructor_name(grammar: &Grammar, id: ProductionId) -> Option<String> {
    let production = grammar.production(id);
    let constructor = production.constructor()?;
    Some(format!("{}.{constructor}", grammar.symbol_text(production.result(), Notation::Written)))
}

/// What declarations have done in the last step.
#[derive(Default)]
struct Effects {
    /// The index of a breakpoint on one of them.
    hit: Option<usize>,
    /// Outside layout.
    withholds_reduction: bool,
    withholds_prediction: bool,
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
        let mut productions = FxHashMap::default();
        let mut declarations = FxHashMap::default();
        if !list.is_empty() {
            for (id, production) in grammar.productions() {
                let mut names = vec![Breakpoint::of_production(grammar, id)];
                names.extend(constructor_name(grammar, id).map(Breakpoint::Constructor));
                // A lexical sort is reduced once more, to its context-free self.
                let is_repeat = matches!(production.rule(), Rule::Injection | Rule::Condition);
                if !is_repeat || production.is_reject() {
                    names.push(Breakpoint::Sort(
                        grammar.symbol_text(production.result(), Notation::Written),
                    ));
                }
                if let Some(index) = names.into_iter().find_map(index_of) {
                    productions.insert(id, index);
                }
            }
            for (id, _) in grammar.declarations() {
                if let Some(index) = index_of(Breakpoint::of_declaration(grammar, id)) {
                    declarations.insert(id, index);
                }
            }
        }
        Self { productions, declarations, finder: InterventionFinder::new(table), list }
    }

    pub fn list(&self) -> &[Breakpoint] {
        &self.list
    }

    /// The number of one that names something which the grammar does not have.
    pub fn first_orphan(&self, grammar: &Grammar) -> Option<usize> {
        let is_orphan = |(index, breakpoint): &(usize, &Breakpoint)| match breakpoint {
            Breakpoint::Sort(name) => grammar.symbols_named(name).is_empty(),
            Breakpoint::Production(_) | Breakpoint::Constructor(_) => {
                !self.productions.values().any(|known| known == index)
            }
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
        let effects = self.effects_of_declarations(parser);
        let meets = |breakpoint: &Breakpoint| match (breakpoint, event) {
            (Breakpoint::Withheld, _) => effects.withholds_reduction,
            (Breakpoint::WithheldPrediction, _) => effects.withholds_prediction,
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
        effects.hit.or(reduced).or_else(|| self.list.iter().position(meets))
    }

    /// Finding these is slow, so it is done only if some breakpoint needs them.
    fn effects_of_declarations(&mut self, parser: &Parser) -> Effects {
        let mut effects = Effects::default();
        let is_about_withholding =
            |one: &Breakpoint| matches!(one, Breakpoint::Withheld | Breakpoint::WithheldPrediction);
        if self.declarations.is_empty() && !self.list.iter().any(is_about_withholding) {
            return effects;
        }
        let grammar = parser.grammar();
        self.finder.each(parser, |found| {
            effects.hit = effects.hit.or(self.declarations.get(&found.by).copied());
            match found.loss {
                Loss::Withheld(WithheldAction::Predict(_)) => effects.withholds_prediction = true,
                Loss::Withheld(WithheldAction::Reduce(id)) => {
                    effects.withholds_reduction |=
                        !grammar.is_layout(grammar.production(id).result())
                }
                _ => {}
            }
        });
        effects
    }
}
