//! Random kernel grammars over the letters `a` and `b`.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;

pub const SORTS: usize = 4;

/// A set of letters: 1 is `a`, 2 is `b` and 3 is both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class(u8);

impl Class {
    pub fn contains(self, letter: Option<&u8>) -> bool {
        letter.is_some_and(|letter| self.0 & (1 << (letter - b'a')) != 0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Class(Class),
    Sort(usize),
}

#[derive(Clone, Debug)]
pub struct Production {
    pub symbols: Vec<Symbol>,
    pub result: usize,
    pub is_reject: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Above { position: Option<usize>, transitive: bool },
    Left,
    Right,
    NonAssoc,
}

/// The start symbol is sort 0.
#[derive(Clone)]
pub struct Model {
    pub productions: Vec<Production>,
    pub restrictions: Vec<(usize, Vec<Class>)>,
    /// Between indexes into `productions`.
    pub priorities: Vec<(usize, Relation, usize)>,
}

pub fn models() -> impl Strategy<Value = Model> {
    let class = || (1..4u8).prop_map(Class);
    let symbol =
        prop_oneof![2 => class().prop_map(Symbol::Class), 3 => (0..SORTS).prop_map(Symbol::Sort)];
    let symbols = prop_oneof![1 => Just(Vec::new()), 8 => vec(symbol, 1..4)];
    let production = (symbols, 0..SORTS, prop::bool::weighted(0.3))
        .prop_map(|(symbols, result, is_reject)| Production { symbols, result, is_reject });
    let above = (prop::option::weighted(0.3, 0..3usize), prop::bool::weighted(0.7))
        .prop_map(|(position, transitive)| Relation::Above { position, transitive });
    let relation = prop_oneof![3 => above, 1 => Just(Relation::Left), 1 => Just(Relation::Right), 1 => Just(Relation::NonAssoc)];
    let parts = (
        vec(class(), SORTS),
        vec(production, 3..10),
        vec((0..SORTS, vec(class(), 1..4)), 0..3),
        vec((0..64usize, relation, 0..64usize), 0..6),
    );
    parts.prop_map(|(letters, more, restrictions, priorities)| {
        // Every sort derives something, or most grammars would derive nothing.
        let base = |(result, class)| Production {
            symbols: vec![Symbol::Class(class)],
            result,
            is_reject: false,
        };
        let mut productions: Vec<_> = letters.into_iter().enumerate().map(base).collect();
        for production in more {
            if !productions.iter().any(|known| {
                (&known.symbols, known.result) == (&production.symbols, production.result)
            }) {
                productions.push(production);
            }
        }
        let plain: Vec<_> =
            (0..productions.len()).filter(|&index| !productions[index].is_reject).collect();
        // Long productions are the ones that have children to ban.
        let pick = |number: usize| plain[plain.len() - 1 - (number % plain.len()).min(number / 8)];
        let priorities = priorities
            .into_iter()
            .map(|(high, relation, low)| (pick(high), relation, pick(low)))
            .collect();
        Model { productions, restrictions, priorities }
    })
}

impl Model {
    /// With a reject that competes with the lower production of its first priority.
    pub fn with_rival_reject(mut self) -> Self {
        let Some(&(_, _, low)) = self.priorities.first() else { return self };
        let result = self.productions[low].result;
        let symbols = vec![Symbol::Class(Class(3)); self.productions[low].symbols.len().max(1)];
        if !self.productions.iter().any(|one| one.symbols == symbols && one.result == result) {
            self.productions.push(Production { symbols, result, is_reject: true });
        }
        self
    }
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(["[a]", "[b]", "[ab]"][usize::from(self.0) - 1])
    }
}

impl fmt::Display for Production {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for symbol in &self.symbols {
            match symbol {
                Symbol::Class(class) => write!(f, "{class} ")?,
                Symbol::Sort(sort) => write!(f, "S{sort} ")?,
            }
        }
        write!(f, "-> S{}{}", self.result, if self.is_reject { " {reject}" } else { "" })
    }
}

/// As an SDF2 module.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "module Main exports start-symbols S0\nsyntax")?;
        self.productions.iter().try_for_each(|production| writeln!(f, "  {production}"))?;
        for (sort, classes) in &self.restrictions {
            let classes: Vec<_> = classes.iter().map(Class::to_string).collect();
            writeln!(f, "restrictions S{sort} -/- {}", classes.join("."))?;
        }
        for &(high, relation, low) in &self.priorities {
            let operator = match relation {
                Relation::Above { position, transitive } => {
                    let position =
                        position.map(|position| format!("<{position}> ")).unwrap_or_default();
                    format!("{position}{}", if transitive { ">" } else { ".>" })
                }
                Relation::Left => "left".to_owned(),
                Relation::Right => "right".to_owned(),
                Relation::NonAssoc => "non-assoc".to_owned(),
            };
            writeln!(
                f,
                "priorities {{{}}} {operator} {{{}}}",
                self.productions[high], self.productions[low]
            )?;
        }
        Ok(())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}
