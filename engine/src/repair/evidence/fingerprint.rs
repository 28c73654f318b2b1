//! Hashes of trees, by which the trees of two grammars can be compared.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHasher;

use crate::forest::{Child, Forest, NodeId, Phrase};
use crate::grammar::{Grammar, ProductionId, Role, Rule};

/// Leaves out lists, optionals and what is empty, so that `A` and `A?` give one tree.
pub(crate) fn loose(forest: &Forest, root: NodeId) -> u64 {
    fingerprint(forest, root, false)
}

/// Two trees have the same one if they have the same abstract syntax.
pub(crate) fn strict(forest: &Forest, root: NodeId) -> u64 {
    fingerprint(forest, root, true)
}

enum Step {
    Enter(Phrase),
    Leave,
}

fn fingerprint(forest: &Forest, root: NodeId, is_strict: bool) -> u64 {
    let grammar = forest.grammar();
    let mut hasher = FxHasher::default();
    let mut steps = vec![Step::Enter(root.into())];
    while let Some(step) = steps.pop() {
        let Step::Enter(phrase) = step else {
            hasher.write_u8(b')');
            continue;
        };
        let span = forest.span(phrase.node);
        match grammar.role(forest.symbol(phrase.node)) {
            _ if span.is_empty() && !is_strict => continue,
            Role::Phrase => {}
            Role::Token => {
                span.hash(&mut hasher);
                continue;
            }
            _ => continue,
        }
        let Some(reading) = forest.surviving(phrase).next() else { continue };
        if let Some(name) = name(grammar, forest.production(reading), is_strict) {
            name.hash(&mut hasher);
            steps.push(Step::Leave);
        }
        let first = steps.len();
        steps.extend(
            forest.children(phrase.node, reading).filter_map(Child::phrase).map(Step::Enter),
        );
        steps[first..].reverse();
    }
    hasher.finish()
}

/// What stands for a production in the tree, if anything does.
fn name(grammar: &Grammar, id: ProductionId, is_strict: bool) -> Option<&str> {
    let production = grammar.production(id);
    let children = production
        .symbols()
        .iter()
        .filter(|&&symbol| matches!(grammar.role(symbol), Role::Phrase | Role::Token))
        .count();
    match production.rule() {
        Rule::Written if production.constructor().is_some() => production.constructor(),
        Rule::Written | Rule::Operator if children != 1 => Some("tuple"),
        Rule::Optional if is_strict => Some("optional"),
        Rule::ListFirst if is_strict => Some("list"),
        Rule::Star if is_strict && production.symbols().is_empty() => Some("list"),
        _ => None,
    }
}
