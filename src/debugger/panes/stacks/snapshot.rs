//! The part of the stack graph that is drawn during one character.
//!
//! It is taken when the work on that character is done. Drawing only what exists so far, each thing
//! at its final place, is what keeps the picture still from step to step.

use std::collections::{BTreeMap, BTreeSet};

use sglr_engine::{LinkId, Parser, Role, Rule, StackId, StateId, SymbolId, Timeline};

const MOST_STACKS: usize = 400;
const MOST_LINKS_PER_STACK: usize = 12;

pub struct Snapshot {
    pub position: usize,
    /// The last step for which it is complete.
    pub last_step: u64,
    pub stacks: BTreeMap<StackId, StackFacts>,
    pub links: BTreeMap<LinkId, LinkFacts>,
}

#[derive(Clone)]
pub struct StackFacts {
    pub state: StateId,
    pub position: usize,
    /// Those of its links that are in the snapshot, the oldest first.
    pub links: Vec<LinkId>,
    /// Whether it has links that are not.
    pub is_cut: bool,
}

#[derive(Clone)]
pub struct LinkFacts {
    pub below: StackId,
    pub above: StackId,
    /// `None` for a character.
    pub symbol: Option<SymbolId>,
    /// If that is only a part of a token: the token's sort.
    pub token: Option<SymbolId>,
    /// Whether its label will carry a mark: held, rejected or ambiguous.
    pub is_marked: bool,
}

impl Snapshot {
    /// Leaves the timeline where it was.
    pub fn take(timeline: &mut Timeline, wanted: &[LinkId], steps_ahead: u64) -> Self {
        let now = timeline.parser().steps();
        while !timeline.parser().is_character_done()
            && timeline.parser().steps() < now + steps_ahead
        {
            timeline.step();
        }
        let parser = timeline.parser();
        let last = if parser.is_character_done() { u64::MAX } else { parser.steps() };
        let mut snapshot = Self {
            position: parser.position(),
            last_step: last,
            stacks: BTreeMap::new(),
            links: BTreeMap::new(),
        };
        let mut pending: BTreeSet<_> = parser.active().collect();
        while snapshot.stacks.len() < MOST_STACKS
            && let Some(id) = pending.pop_last()
        {
            let stack = parser.stack(id);
            let mut links: Vec<_> = parser.links(id).collect();
            links.sort();
            let is_cut = links.len() > MOST_LINKS_PER_STACK;
            let mut kept = 0..MOST_LINKS_PER_STACK;
            links.retain(|link| kept.next().is_some() || wanted.contains(link));
            pending.extend(
                links
                    .iter()
                    .map(|&link| parser.link(link).below)
                    .filter(|&below| below != id && !snapshot.stacks.contains_key(&below)),
            );
            snapshot.stacks.insert(
                id,
                StackFacts { state: stack.state, position: stack.position(), links, is_cut },
            );
        }
        let included: BTreeSet<_> = snapshot.stacks.keys().copied().collect();
        for stack in snapshot.stacks.values_mut() {
            let count = stack.links.len();
            stack.links.retain(|&link| included.contains(&parser.link(link).below));
            stack.is_cut |= stack.links.len() < count;
            for &id in &stack.links {
                let link = parser.link(id);
                let symbol = link.node.map(|node| parser.forest().symbol(node));
                let is_marked = symbol
                    .is_some_and(|symbol| parser.grammar().rank(symbol).is_some())
                    && stack.position == parser.position()
                    || parser.count_link_derivations(id, 2) > 1
                    || link.node.is_some_and(|node| parser.forest().is_rejected(node));
                snapshot.links.insert(
                    id,
                    LinkFacts {
                        below: link.below,
                        above: link.above,
                        symbol,
                        token: token_around(parser, id),
                        is_marked,
                    },
                );
            }
        }
        timeline.seek(now);
        snapshot
    }

    /// Only these links and the stack `top`, each with one way to the bottom.
    pub fn narrowed_to(&self, top: StackId, wanted: &[LinkId]) -> Self {
        let mut narrow = Self { stacks: BTreeMap::new(), links: BTreeMap::new(), ..*self };
        let wanted_facts = wanted.iter().filter_map(|link| self.links.get(link));
        let mut pending: Vec<_> = wanted_facts.map(|link| link.above).chain([top]).collect();
        while let Some(id) = pending.pop() {
            let Some(stack) = self.stacks.get(&id).filter(|_| !narrow.stacks.contains_key(&id))
            else {
                continue;
            };
            let mut links: Vec<_> =
                stack.links.iter().copied().filter(|link| wanted.contains(link)).collect();
            if links.is_empty() {
                links.extend(stack.links.first());
            }
            for link in &links {
                pending.push(self.links[link].below);
                narrow.links.insert(*link, self.links[link].clone());
            }
            narrow.stacks.insert(id, StackFacts { links, ..stack.clone() });
        }
        narrow
    }
}

fn token_around(parser: &Parser, link: LinkId) -> Option<SymbolId> {
    let (grammar, forest) = (parser.grammar(), parser.forest());
    let production = forest.production(forest.readings(parser.link(link).node?.into()).next()?);
    let part = grammar.production(production);
    if grammar.role(part.result()) != Role::Token
        || matches!(part.rule(), Rule::Written | Rule::Injection)
    {
        return None;
    }
    let user = *parser.written_users_from(parser.link(link).below, production).first()?;
    Some(grammar.production(user).result()).filter(|&sort| grammar.role(sort) != Role::Phrase)
}
