//! Operators whose priorities the input declares (Klint and Visser 1994, section 5.3).
//!
//! A tree goes if it conflicts with the declarations before it (definition 5.14), or if no further
//! declarations could make it right (5.15). Definition 5.15 ignores the order of the clauses, and a
//! declaration holds only from where it stands. So it is applied to each *stretch* of expressions
//! between two declarations, with the declarations in force there.

mod relations;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use self::relations::{Operator, Relations};
use super::{Candidate, Criterion, Reason};
use crate::forest::{Application, Forest, NodeId};
use crate::grammar::{DeclarationId, Grammar, Meaning, ProductionId, Role};
use crate::syntax::{OperatorRelation, OperatorRule, Pattern, Symbol};

/// A production that the pattern file names.
struct Use {
    by: DeclarationId,
    rule: OperatorRule,
    /// Where the operands and the operator stand among its children, or the two operators.
    positions: Vec<usize>,
}

pub(super) struct DeclaredOperators<'a> {
    input: &'a [char],
    uses: FxHashMap<ProductionId, Use>,
    /// Where each declaration of the input ends, in their order.
    ends: Vec<usize>,
    /// By stretch: what the declarations before it say.
    in_force: Vec<Relations<'a>>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Summary<'a> {
    /// The operator at the top, unless brackets hide it.
    top: Option<Operator<'a>>,
    /// By stretch: what the tree needs to hold, beyond what is declared. A stretch that lies wholly
    /// inside the tree has been judged, and is left out.
    needs: BTreeMap<usize, Relations<'a>>,
    fault: Option<String>,
}

impl<'a> DeclaredOperators<'a> {
    /// A declaration counts if some tree under `root` has it.
    pub fn new(forest: &Forest, root: NodeId, input: &'a [char]) -> Self {
        let uses = uses(forest.grammar());
        let mut filter =
            Self { input, uses, ends: Vec::new(), in_force: vec![Relations::default()] };
        let mut declared = BTreeMap::new();
        for phrase in forest.bottom_up(root.into(), |_| true) {
            for reading in forest.surviving(phrase) {
                let application = forest.application(reading);
                if let Some(Use { rule: OperatorRule::Declare(relation), positions, .. }) =
                    filter.uses.get(&application.production)
                {
                    let [one, other] =
                        [0, 1].map(|index| filter.operator(forest, application, positions[index]));
                    declared.insert(forest.span(phrase.node).end, (one, *relation, other));
                }
            }
        }
        filter.ends = declared.keys().copied().collect();
        // The latest for each pair, the newest first.
        let mut latest: Vec<(Operator, OperatorRelation, Operator)> = Vec::new();
        for new in declared.into_values() {
            latest
                .retain(|old| (old.0, old.2) != (new.0, new.2) && (old.2, old.0) != (new.0, new.2));
            latest.insert(0, new);
            filter.in_force.push(Relations::of_declarations(&latest));
        }
        filter
    }

    /// The line of the pattern file that stands for this filter in an error.
    pub fn declaration(&self) -> Option<DeclarationId> {
        self.uses.values().filter(|one| one.rule == OperatorRule::Apply).map(|one| one.by).min()
    }

    fn operator(&self, forest: &Forest, application: Application, position: usize) -> Operator<'a> {
        let (_, span) = application.child_roles_and_spans(forest).nth(position).expect("a child");
        Operator(&self.input[span])
    }

    fn stretch_at(&self, offset: usize) -> usize {
        self.ends.partition_point(|&end| end <= offset)
    }

    /// Adds what an application of an operator needs of the operators right under it.
    fn apply(
        &self,
        summary: &mut Summary<'a>,
        stretch: usize,
        operands: [Option<Operator<'a>>; 2],
    ) {
        let Some(parent) = summary.top else { return };
        let declared = &self.in_force[stretch];
        let sides = [OperatorRelation::Left, OperatorRelation::Right];
        for (child, side) in operands.into_iter().zip(sides) {
            let Some(child) = child else { continue };
            match declared.between(child, parent) {
                None => summary.needs.entry(stretch).or_default().need(child, side, parent),
                Some(relation) if relation.allows_child(child, side) => {}
                Some(relation) => summary.fault = Some(format!("the input declares `{relation}`")),
            }
        }
    }
}

impl<'a> Criterion for DeclaredOperators<'a> {
    type Summary = Summary<'a>;

    const SEES_ALL: bool = true;

    fn summarize(&self, tree: Candidate, children: &[&Summary<'a>]) -> Summary<'a> {
        let mut summary = Summary::default();
        for (&stretch, needs) in children.iter().flat_map(|child| &child.needs) {
            summary.needs.entry(stretch).or_default().add(needs);
        }
        let span = tree.forest.span(tree.node);
        let edges = [self.stretch_at(span.start), self.stretch_at(span.end)];
        match self.uses.get(&tree.production) {
            Some(Use { rule: OperatorRule::Apply, positions, .. }) => {
                summary.top = Some(self.operator(tree.forest, tree.application(), positions[1]));
                let operands = [children[positions[0]].top, children[positions[2]].top];
                self.apply(&mut summary, edges[0], operands);
            }
            _ if tree.is_injection() => summary.top = children[0].top,
            _ => {}
        }
        for (&stretch, needs) in &summary.needs {
            let mut all = self.in_force[stretch].clone();
            all.add(needs);
            if summary.fault.is_none() {
                summary.fault = all.contradiction();
            }
        }
        summary.needs.retain(|stretch, _| edges.contains(stretch));
        summary
    }

    fn excludes(&self, _: Candidate, _: &[&Summary<'a>], summary: &Summary<'a>) -> Option<Reason> {
        summary.fault.clone().map(Reason::Comparison)
    }
}

fn uses(grammar: &Grammar) -> FxHashMap<ProductionId, Use> {
    let mut uses = FxHashMap::default();
    for (by, declaration) in grammar.in_force() {
        let Meaning::Pattern(written) = &declaration.meaning else { continue };
        let (Some(rule), Pattern::Node { symbol, members, .. }) =
            (written.operators, &written.pattern)
        else {
            continue;
        };
        let wanted = || members.iter().filter_map(Pattern::symbol).map(|one| one.without_level());
        for (id, production) in grammar.productions() {
            let symbols = production.symbols();
            let name = |&position: &usize| -> &Symbol {
                grammar.symbol(symbols[position]).without_level()
            };
            let mut positions: Vec<_> = (0..symbols.len())
                .filter(|&at| grammar.role(symbols[at]) != Role::Layout)
                .collect();
            if grammar.symbol(production.result()).without_level() == symbol.without_level()
                && positions.iter().map(name).eq(wanted())
            {
                if rule != OperatorRule::Apply {
                    positions.retain(|&at| grammar.role(symbols[at]) != Role::Literal);
                }
                uses.insert(id, Use { by, rule, positions });
            }
        }
    }
    uses
}
