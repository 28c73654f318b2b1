//! Priority conflicts: which production may not be a direct child of which, and where.

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::GraphMap;
use petgraph::visit::Dfs;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Grammar;
use super::declaration::{Declaration, DeclarationId, Meaning};
use super::production::{Item, Production, ProductionId};
use crate::diagnostic::Diagnostic;
use crate::dialect::PriorityScope;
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
    /// Whether a ban is kept where the child is not of the sort that stands there.
    ignores_sorts: bool,
    reasons: FxHashMap<(Item, ProductionId), DeclarationId>,
    /// Bans all along one edge of a child. They are applied to the forest, after parsing.
    pub deep: Vec<(Item, Edge, ProductionId, DeclarationId)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Edge {
    Left,
    Right,
}

/// One production above another.
pub(super) struct Link<'a> {
    pub by: DeclarationId,
    pub higher: ProductionId,
    pub lower: ProductionId,
    pub positions: Option<&'a [usize]>,
}

type Above = GraphMap<ProductionId, DeclarationId, petgraph::Directed, FxBuildHasher>;

impl Bans {
    /// With the warnings. The grammar has everything but its bans.
    pub fn new(
        grammar: &Grammar,
        declarations: &[(DeclarationId, &Declaration)],
    ) -> (Self, Vec<Diagnostic>) {
        let mut bans = Self::default();
        let scope = grammar.abilities().priorities;
        let warnings = if scope == PriorityScope::OpenEdges {
            super::open_edges::add_bans(&mut bans, grammar, declarations)
        } else {
            let above = transitive_priorities(declarations);
            let links = links(declarations, &above);
            if scope == PriorityScope::Everywhere {
                bans.add_plain(&grammar.form.productions, declarations, &links);
            } else {
                super::operators::add_bans(&mut bans, grammar, declarations, &links);
            }
            cycle_warnings(&above, declarations)
        };
        bans.number_sets(&grammar.form.productions);
        (bans, warnings)
    }

    /// The conflicts of the 1994 paper, between productions of any sorts. Only `reason` and `all` work on them.
    pub fn between_any_sorts(grammar: &Grammar) -> Self {
        let (declarations, mut bans) = (
            grammar.in_force().collect::<Vec<_>>(),
            Self { ignores_sorts: true, ..Self::default() },
        );
        bans.add_plain(
            &grammar.form.productions,
            &declarations,
            &links(&declarations, &transitive_priorities(&declarations)),
        );
        bans
    }

    /// Each production with each that is below it.
    pub fn order(grammar: &Grammar) -> impl Iterator<Item = (ProductionId, ProductionId)> {
        let declarations: Vec<_> = grammar.in_force().collect();
        links(&declarations, &transitive_priorities(&declarations))
            .into_iter()
            .map(|link| (link.higher, link.lower))
    }

    /// In SDF2 a priority holds at every position.
    fn add_plain(
        &mut self,
        productions: &[Production],
        declarations: &[(DeclarationId, &Declaration)],
        links: &[Link],
    ) {
        for &(id, declaration) in declarations {
            let Meaning::Associativity { associativity, pairs } = &declaration.meaning else {
                continue;
            };
            for &(parent, child) in pairs {
                let last = productions[parent.index()].symbols.len().saturating_sub(1);
                if *associativity != Associativity::Right {
                    self.add(productions, id, Item::new(parent, last), child);
                }
                if matches!(associativity, Associativity::Right | Associativity::NonAssoc) {
                    self.add(productions, id, Item::new(parent, 0), child);
                }
            }
        }
        links.iter().for_each(|link| self.add_link(productions, link));
    }

    pub(super) fn add_link(&mut self, productions: &[Production], link: &Link) {
        let production = &productions[link.higher.index()];
        for position in 0..production.symbols.len() {
            if link.positions.is_none_or(|all| {
                all.iter().any(|&written| production.position_of_written(written) == position)
            }) {
                self.add(productions, link.by, Item::new(link.higher, position), link.lower);
            }
        }
    }

    pub(super) fn add(
        &mut self,
        productions: &[Production],
        reason: DeclarationId,
        place: Item,
        child: ProductionId,
    ) {
        let banned = &productions[child.index()];
        // A reject holds under every parent, so no priority may hide it.
        if !banned.is_reject
            && (self.ignores_sorts
                || productions[place.production.index()].symbols.get(place.dot())
                    == Some(&banned.result))
        {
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
    pub fn at(&self, item: Item) -> BanSetId {
        self.by_position[item.production.index()].get(item.dot()).copied().unwrap_or(BanSetId::NONE)
    }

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

/// The declared pairs go first, so that they are the ones blamed. A derived pair has the positions of its first link.
fn links<'a>(declarations: &[(DeclarationId, &'a Declaration)], above: &Above) -> Vec<Link<'a>> {
    let (mut declared, mut derived) = (Vec::new(), Vec::new());
    for &(by, declaration) in declarations {
        let Meaning::Priority { higher, lower, positions, transitive } = &declaration.meaning
        else {
            continue;
        };
        let pairs = |lower: ProductionId| {
            higher.iter().map(move |&higher| Link {
                by,
                higher,
                lower,
                positions: positions.as_deref(),
            })
        };
        declared.extend(lower.iter().copied().flat_map(pairs));
        if *transitive {
            let mut walk = Dfs::empty(above);
            walk.stack.extend(lower);
            derived.extend(
                std::iter::from_fn(|| walk.next(above))
                    .filter(|below| !lower.contains(below))
                    .flat_map(pairs),
            );
        }
    }
    declared.extend(derived);
    declared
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

fn cycle_warnings(
    above: &Above,
    declarations: &[(DeclarationId, &Declaration)],
) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for component in tarjan_scc(above) {
        let edges = component.iter().flat_map(|&member| above.edges(member));
        let inside: Vec<_> =
            edges.filter(|(_, to, _)| component.contains(to)).map(|(_, _, &id)| id).collect();
        if inside.is_empty() {
            continue;
        }
        let mut links: Vec<_> =
            declarations.iter().filter(|(id, _)| inside.contains(id)).map(|(_, d)| *d).collect();
        // `p <0> > p` is a way to write an associativity.
        if component.len() == 1
            && links
                .iter()
                .all(|d| matches!(d.meaning, Meaning::Priority { positions: Some(_), .. }))
        {
            continue;
        }
        let Some(last) = links.pop() else { continue };
        let mut warning = Diagnostic::at(&last.span, "these priorities form a cycle");
        for other in links {
            warning = warning.note(format!("the cycle also runs through {}", other.span));
        }
        warnings.push(
            warning.note("each production on it is banned under all of them, itself included"),
        );
    }
    warnings
}
