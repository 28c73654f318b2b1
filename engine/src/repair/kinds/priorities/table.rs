//! Completes the precedence table of a sort. What is declared stays, custom decides what it can,
//! and an operator that custom does not know comes just below the one written before it.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::chains;
use super::{customary_side, edge_positions};
use crate::dialect::{Change, GrammarEdit, NewGroup, NewLevel, Patch, TableRow};
use crate::grammar::{Bans, Grammar, Meaning, Notation, ProductionId, SymbolId};
use crate::repair::candidate::Candidate;
use crate::repair::customs;
use crate::repair::score::{Feature, Features};
use crate::syntax::{Associativity, Relation};

/// More make no table that a person would read.
const MOST_OPERATORS: usize = 60;

type Pair = (ProductionId, ProductionId);
type Row = Vec<ProductionId>;

/// The operators of a sort, with what the grammar says about them.
struct Operators<'a> {
    grammar: &'a Grammar,
    /// In the order of writing.
    all: Vec<ProductionId>,
    above: FxHashSet<Pair>,
    sides: FxHashMap<Pair, Associativity>,
}

/// `None` if the gaps of the table are all about one operator, which needs only its own place.
pub(in crate::repair) fn precedence_table(grammar: &Grammar, sort: SymbolId) -> Option<Candidate> {
    let operators = Operators::new(grammar, sort)?;
    let gaps = operators.gaps();
    let is_in_all_gaps = |&id: &ProductionId| gaps.iter().all(|&(a, b)| a == id || b == id);
    if operators.all.iter().any(is_in_all_gaps) {
        return None;
    }
    let rows = operators.ordered(operators.rows())?;
    let levels: Vec<_> = rows.iter().map(|row| operators.level(row)).collect::<Option<_>>()?;
    let is_plain = |(relation, _): &(Relation, _)| {
        matches!(relation, Relation::Above { positions: None, transitive: true })
    };
    let mut needless = Vec::new();
    for chain in chains(grammar, sort) {
        let has_only_operators = chain.groups.iter().all(|group| {
            group.members.len() == group.written.members().len()
                && group.members.iter().all(|id| operators.all.contains(id))
        });
        if has_only_operators && chain.written.relations.iter().all(is_plain) {
            needless.push(chain.written);
        }
    }
    let edits =
        grammar.patch(GrammarEdit::SetTable { levels: &levels, needless: &needless })?.edits;
    let shown = (0..rows.len()).map(|index| operators.shown(&rows, index)).collect();
    let change = Change::Table(grammar.symbol_text(sort, Notation::Written), shown);
    let candidate = Features::of(Feature::Order).propose(Some(Patch::new(change, edits)))?;
    Some(candidate.with_focus(operators.all))
}

impl<'a> Operators<'a> {
    fn new(grammar: &'a Grammar, sort: SymbolId) -> Option<Self> {
        let is_operator = |id: &ProductionId| {
            grammar.shape(*id).length > 1 && !grammar.production(*id).recursive_edges().is_empty()
        };
        let all: Vec<_> = grammar.definitions(sort).map(|(id, _)| id).filter(is_operator).collect();
        let mut sides = FxHashMap::default();
        for (_, declaration) in grammar.in_force() {
            if let Meaning::Associativity { associativity, pairs } = &declaration.meaning {
                sides.extend(pairs.iter().map(|&pair| (pair, *associativity)));
            }
        }
        let above = Bans::order(grammar).collect();
        (2..=MOST_OPERATORS).contains(&all.len()).then_some(Self { grammar, all, above, sides })
    }

    fn is_infix(&self, id: ProductionId) -> bool {
        self.grammar.production(id).is_infix()
    }

    /// Whether an operand between the two could belong to either.
    fn conflict(&self, (one, other): Pair) -> bool {
        let edges = |id| self.grammar.production(id).recursive_edges();
        let meet = |first, second| edges(first).last() > Some(&0) && edges(second)[0] == 0;
        meet(one, other) || meet(other, one)
    }

    fn is_declared(&self, (one, other): Pair) -> bool {
        self.sides.contains_key(&(one, other))
            || self.above.contains(&(one, other))
            || self.above.contains(&(other, one))
    }

    fn gaps(&self) -> Vec<Pair> {
        let all = pairs(&self.all, &self.all).filter(|(one, other)| one <= other);
        all.filter(|&pair| self.conflict(pair) && !self.is_declared(pair)).collect()
    }

    /// The declared groups, joined by those of the same customary rank where no declaration forbids it.
    fn rows(&self) -> Vec<Row> {
        let is_customary = |(one, other): Pair| {
            let rank = |id| customs::rank(self.grammar, id);
            rank(one).is_some()
                && rank(one) == rank(other)
                && self.side(&[one]) == self.side(&[other])
                && edge_positions(self.grammar, one) == edge_positions(self.grammar, other)
        };
        let all = || pairs(&self.all, &self.all).filter(|(one, other)| one < other);
        let declared = all().filter(|pair| self.sides.contains_key(pair));
        let mut rows: Vec<Row> = self.all.iter().map(|&id| vec![id]).collect();
        for (one, other) in declared.chain(all().filter(|&pair| is_customary(pair))) {
            let has_either = |row: &Row| row.contains(&one) || row.contains(&other);
            let (both, mut joined): (Vec<_>, Vec<_>) = rows.iter().cloned().partition(has_either);
            if both.len() > 1 {
                let mut row = both.concat();
                row.sort();
                joined.push(row);
                rows = self.ordered(joined).unwrap_or(rows);
            }
        }
        rows
    }

    /// The tightest first. `None` if the declarations allow no order.
    fn ordered(&self, mut rows: Vec<Row>) -> Option<Vec<Row>> {
        let rank = |row: &Row| {
            let own = row.iter().find_map(|&id| customs::rank(self.grammar, id));
            let mut earlier = self.all.iter().rev().filter(|&&id| id < row[0]);
            let inherited = || earlier.find_map(|&id| customs::rank(self.grammar, id));
            (own.or_else(inherited).unwrap_or(usize::MAX), own.is_some(), Reverse(row[0]))
        };
        rows.sort_by_cached_key(|row| Reverse(rank(row)));
        let mut ordered = Vec::new();
        while !rows.is_empty() {
            let left = rows.concat();
            let is_free = |row: &Row| !pairs(&left, row).any(|pair| self.above.contains(&pair));
            ordered.push(rows.remove(rows.iter().position(is_free)?));
        }
        Some(ordered)
    }

    /// `None` for a row without an infix operator.
    fn side(&self, row: &[ProductionId]) -> Option<Associativity> {
        let infix = *row.iter().find(|&&id| self.is_infix(id))?;
        let between = pairs(row, row).filter(|(one, other)| one != other);
        let declared = between.chain(pairs(row, &self.all)).find_map(|pair| self.sides.get(&pair));
        Some(declared.copied().unwrap_or(customary_side(self.grammar, infix)))
    }

    fn level(&self, row: &Row) -> Option<NewLevel<'a>> {
        let written = |id: &ProductionId| self.grammar.written(*id);
        let is_unmarked = |&&id: &&ProductionId| self.is_infix(id) && !self.is_declared((id, id));
        let positions = edge_positions(self.grammar, row[0]);
        let has_same_positions =
            row.iter().all(|&id| edge_positions(self.grammar, id) == positions);
        let members = row.iter().map(written).collect::<Option<_>>()?;
        Some(NewLevel {
            group: NewGroup { members, associativity: self.side(row) },
            positions: positions.filter(|_| has_same_positions),
            unmarked: row.iter().filter(is_unmarked).filter_map(written).collect(),
        })
    }

    fn shown(&self, rows: &[Row], index: usize) -> TableRow {
        let row = &rows[index];
        let grammar = self.grammar;
        let is_customary = |&(one, other): &Pair| {
            let place = |id| Reverse(rows.iter().position(|row| row.contains(&id)));
            let usual = customs::rank(grammar, one).cmp(&customs::rank(grammar, other));
            match one == other {
                true => customs::agree_on_side(grammar, one),
                false => {
                    usual == place(one).cmp(&place(other))
                        && customs::agree_on_order(grammar, one, other)
                }
            }
        };
        // A row answers for itself and for the row above. The first has none, and takes the next.
        let neighbour = rows.get(index.checked_sub(1).unwrap_or(1)).map_or(&[][..], Vec::as_slice);
        let mut chosen: Vec<_> = pairs(row, row).chain(pairs(neighbour, row)).collect();
        chosen.retain(|&pair| self.conflict(pair) && !self.is_declared(pair));
        let basis = match &chosen[..] {
            [] => "as declared",
            _ if chosen.iter().all(is_customary) => "as in most languages",
            _ => "a guess",
        };
        TableRow {
            operators: row.iter().map(|&id| self.outline(id)).collect(),
            associativity: self.side(row).map(Associativity::name),
            basis,
        }
    }

    /// `_ + _`
    fn outline(&self, id: ProductionId) -> String {
        let mentions = self.grammar.written(id).into_iter().flat_map(|written| &written.symbols);
        mentions.map(|mention| mention.symbol.text().unwrap_or("_")).collect::<Vec<_>>().join(" ")
    }
}

fn pairs<'a>(
    firsts: &'a [ProductionId],
    seconds: &'a [ProductionId],
) -> impl Iterator<Item = Pair> + 'a {
    firsts.iter().flat_map(move |&first| seconds.iter().map(move |&second| (first, second)))
}
