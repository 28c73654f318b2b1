//! Priority conflicts: which production may not be a direct child of which, and where.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::GraphMap;
use petgraph::visit::Dfs;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Declaration, DeclarationId, Item, Meaning, Production, ProductionId};
use crate::Diagnostic;
use crate::id::{Interner, id_type};
use crate::syntax::Associativity;

id_type! {
    /// Names a set of productions that are banned at some position.
    pub(crate) BanSetId
}

impl BanSetId {
    pub const NONE: Self = Self::new(0);
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Bans {
    /// For each production and position; empty for a production that bans nothing.
    by_position: Vec<Vec<BanSetId>>,
    sets: Interner<Vec<ProductionId>>,
    reasons: FxHashMap<(Item, ProductionId), DeclarationId>,
}

type Above = GraphMap<ProductionId, DeclarationId, petgraph::Directed, FxBuildHasher>;

impl Bans {
    pub fn new(
        productions: &[Production],
        declarations: &[(DeclarationId, &Declaration)],
        warnings: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut bans = Self::default();
        let above = transitive_priorities(declarations);
        // Direct declarations go first, so that they are the ones blamed.
        for &(id, declaration) in declarations {
            match &declaration.meaning {
                Meaning::Priority { higher, lower, positions, .. } => {
                    bans.add_priority(productions, id, higher, lower, positions.as_deref());
                }
                Meaning::Associativity { associativity, pairs } => {
                    for &(parent, child) in pairs {
                        let last = productions[parent.index()].symbols.len().saturating_sub(1);
                        if *associativity != Associativity::Right {
                            bans.add(productions, id, Item::new(parent, last), child);
                        }
                        if *associativity != Associativity::Left {
                            bans.add(productions, id, Item::new(parent, 0), child);
                        }
                    }
                }
                _ => {}
            }
        }
        for &(id, declaration) in declarations {
            if let Meaning::Priority { higher, lower, positions, transitive: true } = &declaration.meaning {
                let mut walk = Dfs::empty(&above);
                walk.stack.extend(lower);
                let below: Vec<_> = std::iter::from_fn(|| walk.next(&above)).collect();
                bans.add_priority(productions, id, higher, &below, positions.as_deref());
            }
        }
        bans.number_sets(productions);
        warnings.extend(cycle_warnings(&above, declarations));
        bans
    }

    fn add_priority(
        &mut self,
        productions: &[Production],
        reason: DeclarationId,
        higher: &[ProductionId],
        lower: &[ProductionId],
        written_positions: Option<&[usize]>,
    ) {
        for &parent in higher {
            let production = &productions[parent.index()];
            for position in 0..production.symbols.len() {
                if written_positions
                    .is_none_or(|all| all.iter().any(|&p| production.position_of_written(p) == position))
                {
                    for &child in lower {
                        self.add(productions, reason, Item::new(parent, position), child);
                    }
                }
            }
        }
    }

    fn add(&mut self, productions: &[Production], reason: DeclarationId, place: Item, child: ProductionId) {
        let banned = &productions[child.index()];
        // A reject holds under every parent, so no priority may hide it.
        if !banned.is_reject && productions[place.production.index()].symbols.get(place.dot()) == Some(&banned.result) {
            self.reasons.entry((place, child)).or_insert(reason);
        }
    }

    fn number_sets(&mut self, productions: &[Production]) {
        self.sets.insert(Vec::new());
        self.by_position = vec![Vec::new(); productions.len()];
        let mut all: Vec<_> = self.reasons.keys().copied().collect();
        all.sort_unstable();
        for run in all.chunk_by(|a, b| a.0 == b.0) {
            let place = run[0].0;
            let (set, _) = self.sets.insert_full(run.iter().map(|&(_, child)| child).collect());
            let row = &mut self.by_position[place.production.index()];
            row.resize(place.dot() + 1, BanSetId::NONE);
            row[place.dot()] = BanSetId::new(set);
        }
    }

    /// What is banned as the child after the item's dot.
    #[inline]
    pub fn at(&self, item: Item) -> BanSetId {
        self.by_position[item.production.index()].get(item.dot()).copied().unwrap_or(BanSetId::NONE)
    }

    #[inline]
    pub fn allows(&self, set: BanSetId, child: ProductionId) -> bool {
        set == BanSetId::NONE || self.sets[set.index()].binary_search(&child).is_err()
    }

    pub fn members(&self, set: BanSetId) -> &[ProductionId] {
        &self.sets[set.index()]
    }

    /// Each ban: the place, the banned child and the reason.
    pub fn all(&self) -> impl ExactSizeIterator<Item = (Item, ProductionId, DeclarationId)> {
        self.reasons.iter().map(|(&(item, child), &reason)| (item, child, reason))
    }

    pub fn reason(&self, item: Item, child: ProductionId) -> Option<DeclarationId> {
        self.reasons.get(&(item, child)).copied()
    }
}

fn transitive_priorities(declarations: &[(DeclarationId, &Declaration)]) -> Above {
    let mut above = Above::default();
    for &(id, declaration) in declarations {
        if let Meaning::Priority { higher, lower, transitive: true, .. } = &declaration.meaning {
            for &low in lower {
                above.add_node(low);
                for &high in higher {
                    above.add_edge(high, low, id);
                }
            }
        }
    }
    above
}

fn cycle_warnings(above: &Above, declarations: &[(DeclarationId, &Declaration)]) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for component in tarjan_scc(above) {
        let edges = component.iter().flat_map(|&member| above.edges(member));
        let inside: Vec<_> = edges.filter(|(_, to, _)| component.contains(to)).map(|(_, _, &id)| id).collect();
        if inside.is_empty() {
            continue;
        }
        let mut links: Vec<_> = declarations.iter().filter(|(id, _)| inside.contains(id)).map(|(_, d)| *d).collect();
        // `p <0> > p` is a way to write an associativity.
        if component.len() == 1
            && links.iter().all(|d| matches!(d.meaning, Meaning::Priority { positions: Some(_), .. }))
        {
            continue;
        }
        let Some(last) = links.pop() else { continue };
        let mut warning = Diagnostic::at(&last.span, "these priorities form a cycle");
        for other in links {
            warning = warning.note(format!("the cycle also runs through {}", other.span));
        }
        warnings.push(warning.note("each production on it is banned under all of them, itself included"));
    }
    warnings
}
