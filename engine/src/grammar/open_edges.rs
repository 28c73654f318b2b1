//! Rascal's priorities. They ban a child only at an edge where both productions have their own sort.

use indexmap::IndexSet;
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bans, Declaration, DeclarationId, Edge, Grammar, Item, Meaning, ProductionId};
use crate::diagnostic::Diagnostic;
use crate::syntax::Associativity;

type Declarations<'a> = &'a [(DeclarationId, &'a Declaration)];

const SIDES: [(Associativity, &[Edge]); 3] = [
    (Associativity::Left, &[Edge::Right]),
    (Associativity::Right, &[Edge::Left]),
    (Associativity::NonAssoc, &[Edge::Left, Edge::Right]),
];

/// Productions that associativities join, directly or through others.
struct Groups {
    sets: UnionFind<usize>,
    /// By the representative of a set. A production without an associativity has no entry.
    members: FxHashMap<usize, IndexSet<ProductionId>>,
}

impl Groups {
    fn new(grammar: &Grammar, pairs: &[(ProductionId, ProductionId)]) -> Self {
        let mut sets = UnionFind::new(grammar.productions().len());
        for (one, other) in pairs {
            sets.union(one.index(), other.index());
        }
        let mut members = FxHashMap::<_, IndexSet<_>>::default();
        for &(one, _) in pairs {
            members.entry(sets.find(one.index())).or_default().insert(one);
        }
        Self { sets, members }
    }

    /// These productions, and the others of their groups.
    fn around(&self, productions: &[ProductionId]) -> IndexSet<ProductionId> {
        let groups =
            productions.iter().filter_map(|id| self.members.get(&self.sets.find(id.index())));
        productions.iter().chain(groups.flatten()).copied().collect()
    }
}

/// One `>`, with the groups on its two sides.
struct Step {
    by: DeclarationId,
    higher: IndexSet<ProductionId>,
    lower: IndexSet<ProductionId>,
}

/// Returns the warnings of contradictions.
pub(super) fn add_bans(
    bans: &mut Bans,
    grammar: &Grammar,
    declarations: Declarations,
) -> Vec<Diagnostic> {
    let mut all_pairs = Vec::new();
    for (side, edges) in SIDES {
        let own = declarations.iter().filter_map(|&(by, declaration)| match &declaration.meaning {
            Meaning::Associativity { associativity, pairs } if *associativity == side => {
                Some((by, pairs))
            }
            _ => None,
        });
        let pairs: Vec<_> = own.clone().flat_map(|(_, pairs)| pairs).copied().collect();
        // The declared pairs go first, so that they are the ones blamed.
        for (by, pairs) in own.clone() {
            pairs.iter().for_each(|&(parent, child)| ban(bans, grammar, by, parent, child, edges));
        }
        let groups = Groups::new(grammar, &pairs);
        for (by, pairs) in own {
            for &(parent, _) in pairs.iter().filter(|(parent, child)| parent == child) {
                for child in groups.around(&[parent]) {
                    ban(bans, grammar, by, parent, child, edges);
                }
            }
        }
        all_pairs.extend(pairs);
    }
    for &(by, declaration) in declarations {
        if let Meaning::Except(excepted) = &declaration.meaning {
            for &(place, child) in excepted {
                bans.add(&grammar.form.productions, by, place, child);
            }
        }
    }
    add_priorities(bans, grammar, declarations, &Groups::new(grammar, &all_pairs))
}

fn add_priorities(
    bans: &mut Bans,
    grammar: &Grammar,
    declarations: Declarations,
    groups: &Groups,
) -> Vec<Diagnostic> {
    let mut steps = Vec::new();
    let mut steps_from = FxHashMap::<_, Vec<_>>::default();
    for &(by, declaration) in declarations {
        if let Meaning::Priority { higher, lower, .. } = &declaration.meaning {
            let higher = groups.around(higher);
            higher.iter().for_each(|&id| steps_from.entry(id).or_default().push(steps.len()));
            steps.push(Step { by, higher, lower: groups.around(lower) });
        }
    }
    let mut ban_all = |step: &Step, lower: &IndexSet<ProductionId>| {
        for &parent in &step.higher {
            for &child in lower {
                ban(bans, grammar, step.by, parent, child, &[Edge::Left, Edge::Right]);
            }
        }
    };
    steps.iter().for_each(|step| ban_all(step, &step.lower));
    let mut warnings = Vec::new();
    let mut contradictory = FxHashSet::default();
    for step in &steps {
        let mut below = step.lower.clone();
        let mut taken = FxHashSet::default();
        let mut next = 0;
        while let Some(id) = below.get_index(next) {
            next += 1;
            for &index in steps_from.get(id).into_iter().flatten() {
                if taken.insert(index) {
                    below.extend(&steps[index].lower);
                }
            }
        }
        ban_all(step, &below);
        if let Some(&own) = step.higher.iter().find(|id| below.contains(*id))
            && contradictory.insert(grammar.shape(own).result)
        {
            let message =
                format!("by this priority, `{}` is above itself", grammar.sides_text(own));
            let note =
                "the priorities form a cycle, or order the members of one group; all bans apply";
            warnings.push(Diagnostic::at(grammar.declaration(step.by).span(), message).note(note));
        }
    }
    warnings
}

fn ban(
    bans: &mut Bans,
    grammar: &Grammar,
    by: DeclarationId,
    parent: ProductionId,
    child: ProductionId,
    edges: &[Edge],
) {
    for &edge in edges {
        if let Some(place) = grammar.open_edge(parent, edge)
            && grammar.open_edge(child, edge.opposite()).is_some()
        {
            bans.add(&grammar.form.productions, by, place, child);
        }
    }
}

impl Grammar {
    /// Where a production has its own sort at an edge. Under conditions, that place is in their production.
    pub(crate) fn open_edge(&self, id: ProductionId, edge: Edge) -> Option<Item> {
        let production = self.production(id);
        let last = production.symbols.len().checked_sub(1)?;
        let place =
            self.through_conditions(Item::new(id, if edge == Edge::Left { 0 } else { last }));
        (self.next_symbol(place) == Some(production.result)).then_some(place)
    }

    /// The item that has the symbol after the dot without its conditions.
    pub(crate) fn through_conditions(&self, mut item: Item) -> Item {
        while let Some(symbol) = self.next_symbol(item)
            && !self.symbol(symbol).conditions().is_empty()
            && let Some((inner, _)) = self.definitions(symbol).next()
        {
            item = Item::new(inner, 0);
        }
        item
    }
}
