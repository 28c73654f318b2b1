//! SDF3's priorities. They ban a child only where it could also be read the other way round.

use rustc_hash::FxHashSet;

use super::bans::Link;
use super::{
    Bans, Declaration, DeclarationId, Edge, Grammar, Item, Meaning, ProductionId, Rule, SymbolId,
};
use crate::syntax::{Associativity, Symbol};

struct Operators<'a> {
    grammar: &'a Grammar,
    /// By edge and symbol: its cycle of left or right recursion.
    cycles: [Vec<u32>; 2],
    /// Parent, child and declaration, with the edge of the parent at which the child is banned.
    conflicts: Vec<(ProductionId, Edge, ProductionId, DeclarationId)>,
}

impl Edge {
    const BOTH: [Edge; 2] = [Edge::Left, Edge::Right];

    pub(crate) fn opposite(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// The positions from one edge on, up to the first symbol that cannot be empty.
fn outermost(
    grammar: &Grammar,
    id: ProductionId,
    edge: Edge,
) -> impl Iterator<Item = (usize, SymbolId)> {
    let symbols = grammar.production(id).symbols();
    let inward = (0..symbols.len())
        .map(move |at| if edge == Edge::Left { at } else { symbols.len() - 1 - at })
        .map(|at| (at, symbols[at]));
    let solid = inward.clone().position(|(_, symbol)| !grammar.is_nullable(symbol));
    inward.take(solid.map_or(usize::MAX, |at| at + 1))
}

pub(super) fn add_bans(
    bans: &mut Bans,
    grammar: &Grammar,
    declarations: &[(DeclarationId, &Declaration)],
    links: &[Link],
) {
    let cycles = Edge::BOTH
        .map(|edge| grammar.order_by(|id| outermost(grammar, id, edge).map(|(_, symbol)| symbol)));
    let mut operators = Operators { grammar, cycles, conflicts: Vec::new() };
    for &(by, declaration) in declarations {
        match &declaration.meaning {
            Meaning::Associativity { associativity: Associativity::NonNested, .. } => {}
            Meaning::Associativity { associativity, pairs } => {
                let edge =
                    if *associativity == Associativity::Right { Edge::Left } else { Edge::Right };
                operators
                    .conflicts
                    .extend(pairs.iter().map(|&(parent, child)| (parent, edge, child, by)));
            }
            Meaning::LongestMatch(production) => operators.longest_match(bans, *production, by),
            _ => {}
        }
    }
    for link in links {
        if link.positions.is_some() {
            bans.add_link(&grammar.form.productions, link);
        } else {
            operators.priority(bans, link);
        }
    }
    operators.ban_conflicts(bans);
}

impl Operators<'_> {
    fn result(&self, id: ProductionId) -> SymbolId {
        self.grammar.shape(id).result
    }

    /// Where a production is recursive at one edge.
    fn position(&self, id: ProductionId, edge: Edge) -> Option<usize> {
        let cycle = &self.cycles[edge as usize];
        outermost(self.grammar, id, edge)
            .find(|(_, symbol)| cycle[symbol.index()] == cycle[self.result(id).index()])
            .map(|(at, _)| at)
    }

    fn priority(&mut self, bans: &mut Bans, &Link { by, higher, lower, .. }: &Link) {
        if self
            .cycles
            .iter()
            .all(|cycle| cycle[self.result(higher).index()] != cycle[self.result(lower).index()])
        {
            return;
        }
        let [high, low] = [higher, lower].map(|id| self.grammar.production(id).symbols());
        for edge in Edge::BOTH {
            if low.len() <= 1 || self.position(lower, edge.opposite()).is_some() {
                self.conflicts.push((higher, edge, lower, by));
            }
        }
        // The dangling else, and its mirror image: one right side is a part of the other.
        let shared = high.len().min(low.len());
        if shared == 0 || high.len() == low.len() {
            return;
        }
        let overlaps = [
            (Edge::Right, high[..shared] == low[..shared], [shared - 1; 2]),
            (
                Edge::Left,
                high.ends_with(low) || low.ends_with(high),
                [high.len() - shared, low.len() - shared],
            ),
        ];
        for (edge, overlaps, [in_high, in_low]) in overlaps {
            if overlaps
                && (self.position(higher, edge) == Some(in_high)
                    || self.position(lower, edge) == Some(in_low))
            {
                let place = Item::new(higher, in_high);
                bans.add(&self.grammar.form.productions, by, place, lower);
                bans.deep.extend(Edge::BOTH.map(|edge| (place, edge, lower, by)));
            }
        }
    }

    fn ban_conflicts(&self, bans: &mut Bans) {
        let all: FxHashSet<_> =
            self.conflicts.iter().map(|&(parent, edge, child, _)| (parent, edge, child)).collect();
        for &(parent, edge, child, by) in &self.conflicts {
            let Some(at) = self.position(parent, edge) else { continue };
            let (place, symbols) =
                (Item::new(parent, at), self.grammar.production(parent).symbols());
            bans.add(&self.grammar.form.productions, by, place, child);
            // A prefix operator at the far end of a left operand would take the rest as its own operand.
            let is_open_on_one_side = self.position(child, edge.opposite()).is_some()
                && self.position(child, edge).is_none();
            let is_operator_style = is_open_on_one_side
                && (at == 0 || at + 1 == symbols.len())
                && !all.contains(&(child, edge.opposite(), parent));
            if is_operator_style || symbols[at] != self.result(child) {
                bans.deep.push((place, edge.opposite(), child, by));
            }
        }
    }

    /// An element of the list at a production's edge may not be cut off from one of its own kind.
    fn longest_match(&self, bans: &mut Bans, id: ProductionId, by: DeclarationId) {
        let (grammar, symbols) = (self.grammar, self.grammar.production(id).symbols());
        let is_list = |symbol: &&SymbolId| {
            matches!(grammar.symbol(**symbol).without_level(), Symbol::List { .. })
        };
        let (list, edge) = match (symbols.last().filter(is_list), symbols.first().filter(is_list)) {
            (Some(&list), _) => (list, Edge::Right),
            (_, Some(&list)) => (list, Edge::Left),
            _ => return,
        };
        let lists = grammar
            .productions_of(list)
            .iter()
            .filter(|&&id| grammar.production(id).rule == Rule::Star)
            .flat_map(|&id| grammar.production(id).symbols());
        for &next in lists
            .chain([&list])
            .flat_map(|&list| grammar.productions_of(list))
            .filter(|&&id| grammar.production(id).rule == Rule::ListNext)
        {
            let at = if edge == Edge::Right { 0 } else { grammar.shape(next).length as usize - 1 };
            bans.deep.push((Item::new(next, at), edge, id, by));
        }
    }
}
