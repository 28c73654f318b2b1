//! Layout constraints and the rest of SDF3: both parsers agree with each other, and with the
//! definition.

mod common;

use std::cell::Cell;
use std::sync::Arc;

use common::differential::compare;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sglr_engine::{Child, Forest, Loader, Outcome, Phrase, Role, Table, Timeline};

const LEXICON: &str = r"
lexical syntax  T = [a]+  U = [b]*  V = [ab]  LAYOUT = [\ \n]
context-free restrictions  LAYOUT? -/- [\ \n]
";

fn table(syntax: &str) -> Arc<Table> {
    let text =
        format!("module g\ncontext-free start-symbols A\ncontext-free syntax\n{syntax}{LEXICON}");
    common::table_of(&Loader::from_text("g.sdf3", &text))
}

/// Both parsers must give this many trees.
#[track_caller]
fn assert_count(syntax: &str, text: &str, wanted: &str) {
    let table = table(syntax);
    compare(&table, &[text.to_owned()]).unwrap();
    assert_eq!(common::count(&table, text), wanted);
}

#[test]
fn a_phrase_is_measured_by_each_of_its_trees() {
    let outer = r#"A.A = B {layout(single-line)}  X.X = "a""#;
    for inner in [
        r#"B.P = V "b" {ignore-layout}  B.Q = X "b""#,
        r#"B.Q = V "b"  B.P = X "b" {ignore-layout}"#,
    ] {
        assert_count(&format!("{outer} {inner}"), "a\nb", "1");
        assert_count(&format!("{outer} {inner}"), "a b", "2");
    }
}

#[test]
fn both_parsers_report_the_same_nesting() {
    let syntax = r#"
        A.T = T  B.U = U  A.C0 = "+" {right, layout(indent 0 0)}  B.C1 =
        A.C2 = B {ignore-layout, layout(offside 0 0)}
        A.C3 = T A {non-assoc}
        A.C4 = A T B? {non-assoc, layout(offside 0)}
        context-free priorities B.C1 > A.C3"#;
    assert_count(syntax, "a\nbaa", "0");
}

#[derive(Clone, Debug)]
struct Rule {
    sort: &'static str,
    symbols: Vec<&'static str>,
    attribute: &'static str,
    constraint: &'static str,
    /// The children for `X` and `Y` in the constraint, modulo their number.
    children: [usize; 2],
}

impl Rule {
    fn child(&self, which: usize) -> usize {
        self.children[which] % self.symbols.len()
    }

    fn text(&self, index: usize) -> String {
        let mut attributes = Vec::new();
        if !self.attribute.is_empty() {
            attributes.push(self.attribute.to_owned());
        }
        if !self.constraint.is_empty() && !self.symbols.is_empty() {
            let constraint = self.constraint.replace('X', &self.child(0).to_string());
            let constraint = constraint.replace('Y', &self.child(1).to_string());
            attributes.push(format!("layout({constraint})"));
        }
        let symbols = self.symbols.join(" ");
        format!("{}.C{index} = {symbols} {{{}}}\n", self.sort, attributes.join(", "))
    }
}

fn rules(
    symbols: &'static [&'static str],
    attributes: &'static [&'static str],
    constraints: &'static [&'static str],
) -> impl Strategy<Value = Vec<Rule>> {
    let symbols = prop_oneof![1 => Just(Vec::new()), 12 => vec(select(symbols), 1..4)];
    let sorts = select(&["A", "A", "B"][..]);
    let parts = (sorts, symbols, select(attributes), select(constraints), [0..6usize, 0..6usize]);
    let rule = parts.prop_map(|(sort, symbols, attribute, constraint, children)| Rule {
        sort,
        symbols,
        attribute,
        constraint,
        children,
    });
    vec(rule, 3..7).prop_map(|all| {
        // Productions with the same sides would be merged.
        let mut distinct: Vec<Rule> = Vec::new();
        for rule in all {
            if !distinct.iter().any(|one| one.sort == rule.sort && one.symbols == rule.symbols) {
                distinct.push(rule);
            }
        }
        distinct
    })
}

fn syntax(rules: &[Rule]) -> String {
    let written: String = rules.iter().enumerate().map(|(index, rule)| rule.text(index)).collect();
    format!("A.Leaf = 'a'  B.Leaf = 'b'\n{written}")
}

fn texts() -> impl Strategy<Value = Vec<String>> {
    vec("([ab]( |\n|\n |)){1,5}", 14)
}

fn any_sdf3() -> impl Strategy<Value = String> {
    let rules = rules(
        &["A", "A", "A", "B", "B", "T", "U", "V", "\"a\"", "\"b\"", "B?", "B*", "A+"],
        &[
            "",
            "",
            "left",
            "right",
            "non-assoc",
            "non-nested",
            "ignore-layout",
            "ignore-layout",
            "longest-match",
            "prefer",
            "reject",
        ],
        &[
            "",
            "",
            "",
            "single-line",
            "align X Y",
            "indent X Y",
            "newline-indent X Y",
            "offside X",
            "offside X Y",
            "X.right.col < Y.last.col",
            "!(X.right.line == Y.first.line)",
        ],
    );
    (rules, vec([0..6usize, 0..6usize], 0..3)).prop_map(|(rules, priorities)| {
        let name = |number: usize| {
            let index = number % rules.len();
            format!("{}.C{index}", rules[index].sort)
        };
        let mut text = syntax(&rules);
        for [high, low] in priorities {
            text += &format!("context-free priorities {} > {}\n", name(high), name(low));
        }
        text
    })
}

/// Whether the forest is infinite before the filters.
fn has_cycle(table: &Arc<Table>, text: &str) -> bool {
    let mut parser = common::parser(table, text);
    parser.run();
    let links = parser.accepting().into_iter().flat_map(|stack| parser.links(stack));
    let mut roots = links.filter_map(|link| parser.link(link).node);
    roots.any(|root| parser.forest().count(root).is_infinite())
}

#[test]
fn the_batch_parser_yields_the_forest_of_the_stepping_parser() {
    let accepted = Cell::new(0);
    let result = common::runner(900).run(&(any_sdf3(), texts()), |(syntax, texts)| {
        let table = table(&syntax);
        // A filter cuts a cycle where it meets it, so only finite forests must be the same.
        if !table
            .grammar()
            .check()
            .iter()
            .any(|lint| ["cycle", "nullable-element"].contains(&lint.code))
        {
            let texts: Vec<_> = texts.into_iter().filter(|text| !has_cycle(&table, text)).collect();
            accepted.set(accepted.get() + compare(&table, &texts)?);
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(accepted.get() > 1_500, "{accepted:?}");
}

#[test]
fn refused_reductions_are_replayed_alike() {
    let cases = (any_sdf3(), texts(), vec(0..10_000usize, 8));
    let result = common::runner(150).run(&cases, |(syntax, texts, jumps)| {
        let table = table(&syntax);
        let mut parser = common::parser(&table, &texts[0]);
        let mut timeline = Timeline::new(table, Arc::clone(parser.input())).with_spacing(5);
        let mut moments = vec![parser.clone()];
        while moments.len() < 600 && parser.step().is_some() {
            moments.push(parser.clone());
        }
        for step in jumps.into_iter().map(|jump| jump % moments.len()) {
            timeline.seek(step as u64);
            prop_assert!(*timeline.parser() == moments[step], "at step {}", step);
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// The offsets of the first and the last character of a tree that constraints can see.
type Ends = Option<(usize, usize)>;

/// Enumerates the trees of a forest that was built without constraints, and judges each on its own.
struct Definition<'a> {
    rules: &'a [Rule],
    forest: &'a Forest,
    input: &'a sglr_engine::Input,
}

impl Definition<'_> {
    /// One entry for each tree in which every constraint holds.
    fn trees(&self, child: Child) -> Vec<Ends> {
        let phrase = match child {
            Child::Char(at) => return vec![Some((at, at))],
            Child::Phrase(phrase) => phrase,
        };
        let span = self.forest.span(phrase.node);
        match self.forest.grammar().role(self.forest.symbol(phrase.node)) {
            Role::Phrase => self.trees_of_phrase(phrase),
            Role::Layout => vec![None],
            _ if span.is_empty() => vec![None],
            _ => vec![Some((span.start, span.end - 1))],
        }
    }

    fn trees_of_phrase(&self, phrase: Phrase) -> Vec<Ends> {
        let mut trees = Vec::new();
        for reading in self.forest.readings(phrase) {
            let mut rows = vec![Vec::new()];
            for child in self.forest.children(phrase.node, reading) {
                let options = self.trees(child);
                let extended = |row: &Vec<Ends>| {
                    options.iter().map(|&last| [&row[..], &[last]].concat()).collect::<Vec<_>>()
                };
                rows = rows.iter().flat_map(extended).collect();
            }
            let production = self.forest.grammar().production(self.forest.production(reading));
            let index = production.constructor().and_then(|name| name[1..].parse::<usize>().ok());
            let rule = index.map(|index| &self.rules[index]);
            for row in rows {
                match rule {
                    Some(rule) if !self.holds(rule, &row) => {}
                    Some(rule) if rule.attribute == "ignore-layout" => trees.push(None),
                    _ => trees.push(joined(&row)),
                }
            }
        }
        trees
    }

    fn holds(&self, rule: &Rule, row: &[Ends]) -> bool {
        if rule.symbols.is_empty() {
            return true;
        }
        let line = |offset| self.input.line_column(offset).0;
        let column = |offset| self.input.line_column(offset).1;
        // Layout stands between the children.
        let starts = row[2 * rule.child(0)].zip(row[2 * rule.child(1)]).map(|(x, y)| (x.0, y.0));
        match rule.constraint {
            "single-line" => joined(row).is_none_or(|(first, last)| line(first) == line(last)),
            "align X Y" => starts.is_none_or(|(x, y)| column(x) == column(y)),
            "indent X Y" => starts.is_none_or(|(x, y)| column(x) < column(y)),
            _ => true,
        }
    }
}

fn joined(row: &[Ends]) -> Ends {
    Some((row.iter().flatten().next()?.0, row.iter().flatten().next_back()?.1))
}

#[test]
fn the_trees_are_those_in_which_every_constraint_holds() {
    let rules = rules(
        &["A", "A", "B", "B", "T", "V", "\"a\"", "\"b\""],
        &["", "", "ignore-layout"],
        &["", "single-line", "align X Y", "indent X Y"],
    );
    let partly_removed = Cell::new(0);
    let result = common::runner(900).run(&(rules, texts()), |(rules, texts)| {
        let free: Vec<_> = rules.iter().map(|one| Rule { constraint: "", ..one.clone() }).collect();
        let (constrained, free) = (table(&syntax(&rules)), table(&syntax(&free)));
        for text in texts {
            let mut parser = common::parser(&free, &text);
            let Outcome::Accepted(root) = parser.run() else { continue };
            let forest = parser.forest();
            let Some(all @ ..300) = forest.count(root).to_u64() else { continue };
            let definition = Definition { rules: &rules, forest, input: parser.input() };
            let wanted = definition.trees_of_phrase(root.into()).len() as u64;
            prop_assert_eq!(common::count(&constrained, &text), wanted.to_string(), "{:?}", text);
            partly_removed.set(partly_removed.get() + usize::from(0 < wanted && wanted < all));
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(partly_removed.get() > 100, "{partly_removed:?}");
}
