//! What the tree that a fix gives the input tells about the fix.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::report::PhraseTree;
use crate::diagnose::Trees;
use crate::forest::{Child, DerivationId, Forest, NodeId, Phrase};
use crate::grammar::{Grammar, Notation, ProductionId, Role, Rule};

pub(super) struct Summary {
    /// Two trees have the same one if they differ only in the names of new constructors.
    pub fingerprint: u64,
    /// The sum, over all phrases, of the logarithm of the number of productions to choose from. With
    /// `characters` it measures how long the tree takes to describe, and the shorter is the likelier.
    pub choices: f32,
    /// Those in tokens and layout, which no literal accounts for.
    pub characters: usize,
    /// The phrases that are built by productions which the fix brings.
    pub new_phrases: Vec<NodeId>,
    /// Of those the nearest to the error, or else the smallest construct around it.
    pub phrase: Option<PhraseTree>,
}

enum Step {
    Enter(Phrase),
    Leave,
}

impl Summary {
    /// `new` are the productions of the trees' grammar that `old` lacks.
    pub fn new(trees: &Trees, old: &Grammar, new: &[ProductionId], error: usize) -> Self {
        let Trees { forest, root } = trees;
        let grammar = forest.grammar();
        let old_names: FxHashSet<_> =
            old.productions().filter_map(|(_, production)| production.constructor()).collect();
        let mut hasher = FxHasher::default();
        let (mut choices, mut characters) = (0.0, 0);
        let mut new_phrases = Vec::new();
        let mut nearest = None;
        let mut steps = vec![Step::Enter((*root).into())];
        while let Some(step) = steps.pop() {
            let Step::Enter(phrase) = step else {
                hasher.write_u8(b')');
                continue;
            };
            let (symbol, span) = (forest.symbol(phrase.node), forest.span(phrase.node));
            let role = grammar.role(symbol);
            if role == Role::Token {
                span.hash(&mut hasher);
            }
            if matches!(role, Role::Token | Role::Layout) {
                characters += span.len();
            }
            let reading = forest.surviving(phrase).next().filter(|_| role == Role::Phrase);
            let Some(reading) = reading else { continue };
            let id = forest.production(reading);
            choices += (grammar.definitions(symbol).count().max(1) as f32).ln();
            let is_new = new.contains(&id);
            new_phrases.extend(is_new.then_some(phrase.node));
            if let Some(name) = name(grammar, id, &old_names) {
                (name, span.start).hash(&mut hasher);
                steps.push(Step::Leave);
            }
            let is_construct = grammar.production(id).rule() == Rule::Written
                && name(grammar, id, &old_names).is_some();
            if is_new || is_construct {
                let distance = span.start.saturating_sub(error) + error.saturating_sub(span.end);
                let rank = (!is_new, distance, span.len());
                if nearest.as_ref().is_none_or(|(best, _)| rank < *best) {
                    nearest = Some((rank, (phrase.node, reading)));
                }
            }
            let first = steps.len();
            let children = forest.children(phrase.node, reading).filter_map(Child::phrase);
            steps.extend(children.map(Step::Enter));
            steps[first..].reverse();
        }
        let phrase = nearest.map(|(_, (node, reading))| phrase_tree(forest, node, reading));
        Self { fingerprint: hasher.finish(), choices, characters, new_phrases, phrase }
    }
}

fn is_in_tree(role: Role) -> bool {
    matches!(role, Role::Phrase | Role::Token)
}

/// What stands for a production in the abstract tree, if anything does.
fn name<'a>(grammar: &'a Grammar, id: ProductionId, old: &FxHashSet<&str>) -> Option<&'a str> {
    let production = grammar.production(id);
    let children =
        production.symbols().iter().filter(|&&one| is_in_tree(grammar.role(one))).count();
    match production.rule() {
        Rule::Written if production.constructor().is_some_and(|name| old.contains(name)) => {
            production.constructor()
        }
        Rule::Written | Rule::Operator if children != 1 => Some("tuple"),
        Rule::Optional => Some("optional"),
        Rule::ListFirst => Some("list"),
        Rule::Star if production.symbols().is_empty() => Some("list"),
        _ => None,
    }
}

fn phrase_tree(forest: &Forest, node: NodeId, reading: DerivationId) -> PhraseTree {
    let grammar = forest.grammar();
    let text = |node| grammar.symbol(forest.symbol(node)).without_conditions().without_levels();
    let spelled = |node: NodeId| match grammar.symbol(forest.symbol(node)).conditions() {
        [] => grammar.symbol_text(forest.symbol(node), Notation::Written),
        _ => text(node).to_string(),
    };
    let is_shown = |&child: &NodeId| {
        let is_literal = text(child).text().is_some();
        is_in_tree(grammar.role(forest.symbol(child)))
            && !is_literal
            && !forest.span(child).is_empty()
    };
    let children = forest.children(node, reading).filter_map(Child::node).filter(is_shown);
    PhraseTree {
        span: forest.span(node),
        sort: spelled(node),
        constructor: grammar.production(forest.production(reading)).constructor().map(Into::into),
        children: children.map(|child| (spelled(child), forest.span(child))).collect(),
    }
}
