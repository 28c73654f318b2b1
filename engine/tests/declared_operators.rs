//! The filter `declared-operators`: the paper's examples, and its definitions read by brute force.

mod common;

use std::sync::Arc;

use sglr_engine::{Filter, Loader, Table};

fn prolog() -> Arc<Table> {
    let loader = Loader::from_text("prolog.sdf", include_str!("../../grammars/prolog.sdf"))
        .with_text("prolog.patterns", include_str!("../../grammars/prolog.patterns"));
    common::table_of(&loader.filter(Filter::DeclaredOperators))
}

#[test]
fn a_declaration_holds_from_where_it_stands_until_it_is_overruled() {
    let table = prolog();
    let cases = [
        ("* > +. a + b * c.", "1"),
        ("a + b * c. * > +.", "2"),
        ("a + b * c + d.", "5"),
        ("* > +. (a + b) * c.", "1"),
        ("* > +. + > *. a + b * c + d.", "1"),
        ("* > +. ^ > *. a + b ^ c.", "1"),
        ("a + b * c. a + b * c.", "2"),
        ("a + b * c. - L -. a + b * c.", "4"),
        ("a + b + c + d.", "2"),
    ];
    for (text, trees) in cases {
        assert_eq!(common::count(&table, text), trees, "{text}");
    }
}

const OPERATORS: [char; 3] = ['+', '*', '^'];

/// By two operators: `>`, `<`, `L` or `R`.
type Model = [[char; 3]; 3];

/// All choices of relations that satisfy the axioms of definition 5.15.
fn models() -> Vec<Model> {
    let flipped = |relation| match relation {
        '>' => '<',
        '<' => '>',
        other => other,
    };
    let mut all = Vec::new();
    for pairs in common::texts("><LR", 3).iter().filter(|text| text.len() == 3) {
        for own in common::texts("LR", 3).iter().filter(|text| text.len() == 3) {
            let mut model = [[' '; 3]; 3];
            for (one, (pair, own)) in pairs.chars().zip(own.chars()).enumerate() {
                model[one][one] = own;
                model[one][(one + 1) % 3] = pair;
                model[(one + 1) % 3][one] = flipped(pair);
            }
            let is_transitive = (0..27)
                .map(|n| (n / 9, n / 3 % 3, n % 3))
                .all(|(a, b, c)| model[a][b] != '>' || model[b][c] != '>' || model[a][c] == '>');
            all.extend(is_transitive.then_some(model));
        }
    }
    all
}

/// A tree over a row of operators: its top, and each child's operator, side and parent.
type Tree = (Option<usize>, Vec<(usize, char, usize)>);

fn trees(row: &[usize]) -> Vec<Tree> {
    if row.is_empty() {
        return vec![(None, Vec::new())];
    }
    let mut all = Vec::new();
    for (at, &top) in row.iter().enumerate() {
        for (left, inside_left) in trees(&row[..at]) {
            for (right, inside_right) in trees(&row[at + 1..]) {
                let mut edges = [&inside_left[..], &inside_right].concat();
                edges.extend(left.map(|child| (child, 'L', top)));
                edges.extend(right.map(|child| (child, 'R', top)));
                all.push((Some(top), edges));
            }
        }
    }
    all
}

#[test]
fn a_tree_stays_if_some_priorities_extend_the_declarations_and_allow_it() {
    let (table, models) = (prolog(), models());
    let programs: [&[(usize, char, usize)]; 5] = [
        &[],
        &[(1, '>', 0)],
        &[(1, '>', 0), (2, '>', 1), (0, 'L', 0)],
        &[(0, 'L', 1), (2, 'R', 2)],
        &[(0, 'R', 1), (1, 'L', 2), (2, '>', 0)],
    ];
    for declarations in programs {
        let extends = |model: &&Model| declarations.iter().all(|&(a, is, b)| model[a][b] == is);
        let allows = |(_, edges): &&Tree| {
            models.iter().filter(extends).any(|model| {
                edges.iter().all(|&(child, side, top)| [side, '>'].contains(&model[child][top]))
            })
        };
        for digits in common::texts("012", 4) {
            let row: Vec<_> = digits.bytes().map(|digit| usize::from(digit - b'0')).collect();
            let mut text = String::new();
            for &(one, relation, other) in declarations {
                text += &format!("{} {relation} {}. ", OPERATORS[one], OPERATORS[other]);
            }
            text.extend(row.iter().flat_map(|&operator| ['a', OPERATORS[operator]]));
            text += "a.";
            let wanted = trees(&row).iter().filter(allows).count();
            assert_eq!(common::count(&table, &text), wanted.to_string(), "{text}");
        }
    }
}
