//! Each filter against its definition, applied to the enumerated trees of small random forests.

mod common;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::sync::Arc;

use common::model::{Model, Relation, Symbol, models};
use common::oracle::{is_above, is_banned};
use proptest::prop_assert_eq;
use sglr_engine::{BatchParser, Child, Filter, Forest, Input, Loader, Parsed, Phrase, Rule};

/// A production of the model, by its index, with a child for each of its symbols. A letter is `None`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tree(usize, Vec<Option<Tree>>);

impl Tree {
    fn subtrees(&self) -> Vec<&Tree> {
        self.1.iter().flatten().flat_map(Tree::subtrees).chain([self]).collect()
    }

    fn count(&self, is_counted: impl Fn(&Tree) -> bool) -> usize {
        self.subtrees().into_iter().filter(|tree| is_counted(tree)).count()
    }

    fn is_chain(&self) -> bool {
        matches!(self.1[..], [Some(_)])
    }

    fn without_chains(&self) -> &Tree {
        if let [Some(only)] = &self.1[..] { only.without_chains() } else { self }
    }
}

fn enumerate(forest: &Forest, phrase: Phrase) -> Vec<Tree> {
    let mut trees = Vec::new();
    for reading in forest.surviving(phrase) {
        let mut rows = vec![Vec::new()];
        for child in forest.children(phrase.node, reading) {
            let is_tree = |child: &Phrase| {
                forest.grammar().role(forest.symbol(child.node)) == sglr_engine::Role::Phrase
            };
            let options = if let Child::Phrase(child) = child
                && is_tree(&child)
            {
                enumerate(forest, child).into_iter().map(Some).collect()
            } else {
                vec![None]
            };
            rows = rows
                .iter()
                .flat_map(|row| {
                    options.iter().map(move |option| [row.clone(), vec![option.clone()]].concat())
                })
                .collect();
        }
        let id = forest.production(reading);
        let is_start = forest.grammar().production(id).rule() == Rule::Start;
        trees.extend(
            rows.into_iter().map(|mut row| {
                if is_start { row.remove(0).unwrap() } else { Tree(id.index(), row) }
            }),
        );
    }
    trees
}

/// `None` if there are too many.
fn trees(loader: &Loader, text: &str) -> Option<BTreeSet<Tree>> {
    match BatchParser::new(loader.load().unwrap()).parse(&Arc::new(Input::new(text))).unwrap() {
        Parsed::Accepted(forest, root) => forest
            .count(root)
            .to_u64()
            .filter(|&count| count < 60)
            .map(|_| enumerate(&forest, root.into()).into_iter().collect()),
        Parsed::Failed(_) => Some(BTreeSet::new()),
    }
}

/// `setup` gives the text of the grammar and the patterns; `survives` is the definition.
fn check<P>(
    filter: Filter,
    setup: impl Fn(&Model, &BTreeSet<Tree>, usize) -> (String, String, P),
    survives: impl Fn(&Model, &P, &Tree, &BTreeSet<Tree>) -> bool,
) {
    let removed = Cell::new(0);
    let result = common::runner(900).run(
        &(models(), proptest::collection::vec("[ab]{2,5}", 4), 0..10_000usize),
        |(mut model, texts, seed)| {
            model.productions.iter_mut().for_each(|production| production.is_reject = false);
            for text in texts {
                let Some(plain) = trees(&Loader::from_text("g.sdf", &model.to_string()), &text)
                    .filter(|all| !all.is_empty())
                else {
                    continue;
                };
                let (grammar, patterns, data) = setup(&model, &plain, seed);
                let loader = Loader::from_text("g.sdf", &grammar).with_text("g.patterns", patterns);
                let Some(all) = trees(&loader, &text) else { continue };
                let wanted: BTreeSet<_> = all
                    .iter()
                    .filter(|tree| survives(&model, &data, tree, &all))
                    .cloned()
                    .collect();
                removed.set(removed.get() + usize::from(wanted != all));
                prop_assert_eq!(
                    trees(&loader.filter(filter.clone()), &text),
                    Some(wanted),
                    "on {:?}",
                    text
                );
            }
            Ok(())
        },
    );
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(removed.get() > 15, "only {removed:?} cases lost a tree");
}

fn as_it_is(model: &Model, _: &BTreeSet<Tree>, _: usize) -> (String, String, ()) {
    (model.to_string(), String::new(), ())
}

#[test]
fn chain_rules() {
    // Random priorities seldom meet across a chain, so one is added that does.
    let setup = |model: &Model, all: &BTreeSet<Tree>, seed: usize| {
        let mut model = model.clone();
        let parents = all.iter().flat_map(Tree::subtrees).filter(|parent| !parent.is_chain());
        let pairs: Vec<_> = parents
            .flat_map(|parent| {
                parent
                    .1
                    .iter()
                    .flatten()
                    .filter(|child| child.is_chain())
                    .map(|child| (parent.0, child.without_chains().0))
            })
            .collect();
        let relation =
            [Relation::Above { position: None, transitive: true }, Relation::Left, Relation::Right]
                [seed % 3];
        model.priorities.extend(
            pairs.get(seed / 3 % pairs.len().max(1)).map(|&(high, low)| (high, relation, low)),
        );
        (model.to_string(), String::new(), model)
    };
    check(Filter::ChainRules, setup, |_, model, tree, _| {
        let has_conflict = |parent: &Tree| {
            let mut children =
                parent.1.iter().enumerate().filter_map(|(position, child)| {
                    Some((position, child.as_ref()?.without_chains()))
                });
            !parent.is_chain()
                && children.any(|(position, child)| is_banned(model, parent.0, position, child.0))
        };
        tree.count(has_conflict) == 0
    });
}

#[test]
fn multiset() {
    // The definition wants a strict partial order.
    let setup = |model: &Model, _: &BTreeSet<Tree>, seed: usize| {
        let mut model = model.clone();
        let is_order = |&(high, relation, low): &_| {
            high > low && matches!(relation, Relation::Above { transitive: true, .. })
        };
        model.priorities.retain(is_order);
        // These order more productions, at a position where they ban nothing.
        let (above, highs) =
            (Relation::Above { position: Some(9), transitive: true }, 1..model.productions.len());
        model.priorities.extend(
            highs.filter(|high| (seed >> high) & 3 != 0).map(|high| (high, above, high - 1)),
        );
        (model.to_string(), String::new(), model)
    };
    check(Filter::Multiset, setup, |_, model, tree, all| {
        let (counts, ids) =
            (|tree: &Tree, id| tree.count(|part| part.0 == id), || 0..model.productions.len());
        let is_less = |m: &Tree, n: &Tree| {
            ids().any(|id| counts(m, id) != counts(n, id))
                && ids()
                    .filter(|&y| counts(m, y) > counts(n, y))
                    .all(|y| ids().any(|x| is_above(model, y, x) && counts(m, x) < counts(n, x)))
        };
        !all.iter().any(|other| is_less(other, tree))
    });
}

#[test]
fn count_injections() {
    check(Filter::CountInjections, as_it_is, |_, (), tree, all| {
        all.iter().all(|other| other.count(Tree::is_chain) >= tree.count(Tree::is_chain))
    });
}

#[test]
fn count_preferences() {
    let setup = |model: &Model, _: &BTreeSet<Tree>, seed: usize| {
        let [preferred, avoided] = [seed % 4, (seed + 1 + seed / 4 % 3) % 4];
        let more = format!(
            "syntax {} {{prefer}} {} {{avoid}}",
            model.productions[preferred], model.productions[avoided]
        );
        (format!("{model}{more}"), String::new(), (preferred, avoided))
    };
    check(Filter::CountPreferences, setup, |_, &(preferred, avoided), tree, all| {
        let score = |tree: &Tree| {
            (tree.count(|part| part.0 == preferred), tree.count(|part| part.0 == avoided))
        };
        !all.iter().map(score).any(|other| {
            other != score(tree) && other.0 >= score(tree).0 && other.1 <= score(tree).1
        })
    });
}

/// Every row of symbols that cuts through a tree below its root.
fn frontiers(model: &Model, tree: &Tree) -> BTreeSet<Vec<String>> {
    let mut rows = BTreeSet::from([Vec::new()]);
    for (child, symbol) in tree.1.iter().zip(&model.productions[tree.0].symbols) {
        let mut options = child.as_ref().map(|child| frontiers(model, child)).unwrap_or_default();
        options.insert(vec![name(symbol)]);
        rows = rows
            .iter()
            .flat_map(|row| options.iter().map(move |option| [&row[..], option].concat()))
            .collect();
    }
    rows
}

fn name(symbol: &Symbol) -> String {
    match symbol {
        Symbol::Class(class) => class.to_string(),
        Symbol::Sort(sort) => format!("S{sort}"),
    }
}

#[test]
fn exclusion_by_higher_order_patterns() {
    // A production whose first child that is a tree must end in a certain row.
    let setup = |model: &Model, all: &BTreeSet<Tree>, seed: usize| {
        let parts = all.iter().nth(seed % all.len()).unwrap().subtrees();
        let parent = parts[parts.len() - 1 - seed / 7 % 2 % parts.len()];
        let position = parent.1.iter().position(Option::is_some);
        let rows = position.map_or_else(BTreeSet::new, |position| {
            frontiers(model, parent.1[position].as_ref().unwrap())
        });
        let row = rows
            .iter()
            .nth(seed / 3 % rows.len().max(1))
            .map(|row| row[row.len().saturating_sub(2)..].to_vec())
            .unwrap_or_default();
        let production = &model.productions[parent.0];
        let member = |(at, symbol)| {
            if Some(at) == position {
                format!("[{} ->* ... {}]", name(symbol), row.join(" "))
            } else {
                name(symbol)
            }
        };
        let members: Vec<_> = production.symbols.iter().enumerate().map(member).collect();
        (
            model.to_string(),
            format!("exclude [S{} -> {}]", production.result, members.join(" ")),
            (parent.0, position, row),
        )
    };
    check(Filter::Exclude, setup, |model, (production, position, row), tree, _| {
        let ends_so = |part: &Tree| {
            position.is_none_or(|at| {
                frontiers(model, part.1[at].as_ref().unwrap()).iter().any(|cut| cut.ends_with(row))
            })
        };
        tree.count(|part| part.0 == *production && ends_so(part)) == 0
    });
}

#[test]
fn rewriting() {
    // Productions 0 and 1 are letters, 2 is `-` and 3 is `/`. A rule turns `x op (y op z)` into `(x op y) op z`.
    let grammar =
        r#"module g exports start-symbols E syntax [a] -> E  [b] -> E  E "-" E -> E  E "/" E -> E"#;
    fn steps(tree: &Tree, rules: &[(usize, usize)]) -> Vec<Tree> {
        let [Some(left), _, Some(right)] = &tree.1[..] else { return Vec::new() };
        let node = |operator, left: &Tree, right: &Tree| {
            Tree(operator, vec![Some(left.clone()), None, Some(right.clone())])
        };
        let mut all: Vec<_> = steps(left, rules)
            .iter()
            .map(|left| node(tree.0, left, right))
            .chain(steps(right, rules).iter().map(|right| node(tree.0, left, right)))
            .collect();
        if let [Some(y), _, Some(z)] = &right.1[..] {
            all.extend(
                rules
                    .contains(&(tree.0, right.0))
                    .then(|| node(right.0, &node(tree.0, left, y), z)),
            );
        }
        all
    }
    for chosen in 1..16 {
        let rules: Vec<_> = (0..4)
            .filter(|bit| chosen >> bit & 1 == 1)
            .map(|bit| (2 + bit / 2, 2 + bit % 2))
            .collect();
        let spell = |&(outer, inner): &(usize, usize)| {
            let [outer, inner] = [outer, inner].map(|id| ["\"-\"", "\"/\""][id - 2]);
            format!(
                "rewrite [E -> x:E {outer} [E -> y:E {inner} z:E]] => [E -> [E -> x:E {outer} y:E] {inner} z:E]\n"
            )
        };
        let loader = Loader::from_text("g.sdf", grammar)
            .with_text("g.patterns", rules.iter().map(spell).collect::<String>());
        for operators in common::texts("-/", 4) {
            let text: String = operators
                .chars()
                .flat_map(|operator| [operator, 'b'])
                .fold("a".to_owned(), |text, c| format!("{text}{c}"));
            // Every tree that one rewrites to has the same text, so it is among them.
            let wanted = trees(&loader, &text)
                .unwrap()
                .into_iter()
                .filter(|tree| steps(tree, &rules).is_empty())
                .collect();
            assert_eq!(
                trees(&loader.clone().filter(Filter::Rewrite), &text),
                Some(wanted),
                "{rules:?} on {text}"
            );
        }
    }
}
