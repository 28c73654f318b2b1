//! Rascal's conditions, priorities and layout: the parsers against each other, and against a
//! count of the trees that is taken straight from the definitions.

mod common;

use std::cell::Cell;
use std::fmt;
use std::ops::Range;

use common::differential::compare;
use proptest::collection::vec;
use proptest::prelude::*;
use sglr_engine::Loader;

const SORTS: usize = 3;
/// The operands of conditions, each with the texts that it stands for. Rascal ignores the last two.
const OPERANDS: [(&str, &[&str]); 8] = [
    ("\"a\"", &["a"]),
    ("\"ab\"", &["ab"]),
    ("[b]", &["b"]),
    ("[\\n]", &["\n"]),
    ("'B'", &["b"]),
    ("K", &["a", "bb"]),
    ("S1", &[]),
    ("\"a\" label", &[]),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Base {
    Literal(&'static str),
    /// `[ab]`
    Letter,
    /// `[ab]+`, with layout between the letters in a `syntax` definition.
    Letters,
    Empty,
    Sort(usize),
}

#[derive(Clone, Copy, Debug)]
enum Condition {
    Follow(usize, bool),
    Precede(usize, bool),
    Differ(usize),
    Column(usize),
    EndOfLine,
    /// The index of an alternative.
    Except(usize),
}

#[derive(Clone, Debug)]
struct Occurrence {
    base: Base,
    conditions: Vec<Condition>,
}

#[derive(Clone, Debug)]
struct Alternative {
    symbols: Vec<Occurrence>,
    modifier: &'static str,
    /// Whether `>` stands before it.
    is_lower: bool,
}

#[derive(Clone, Debug)]
struct Model {
    /// For each sort: whether it is `syntax`, and its alternatives.
    sorts: Vec<(bool, Vec<Alternative>)>,
    /// `None` without layout; else whether it must be as long as it can be.
    greedy_layout: Option<bool>,
}

fn occurrences() -> impl Strategy<Value = Occurrence> {
    let operand = || 0..OPERANDS.len();
    let base = prop_oneof![
        3 => prop::sample::select(vec!["a", "b", "ab"]).prop_map(Base::Literal),
        2 => Just(Base::Letter),
        1 => Just(Base::Letters),
        1 => Just(Base::Empty),
        5 => prop::sample::select(vec![0, 0, 1, 2]).prop_map(Base::Sort),
    ];
    let is_positive = || prop::bool::weighted(0.3);
    let condition = prop_oneof![
        3 => (operand(), is_positive()).prop_map(|(c, wanted)| Condition::Follow(c, wanted)),
        3 => (operand(), is_positive()).prop_map(|(c, wanted)| Condition::Precede(c, wanted)),
        2 => operand().prop_map(Condition::Differ),
        1 => (0..2usize).prop_map(Condition::Column),
        1 => Just(Condition::EndOfLine),
        3 => (0..3usize).prop_map(Condition::Except),
    ];
    let conditions = prop_oneof![2 => Just(Vec::new()), 1 => vec(condition, 1..3)];
    (base, conditions).prop_map(|(base, conditions)| Occurrence { base, conditions })
}

fn models() -> impl Strategy<Value = Model> {
    let modifier = prop::sample::select(vec!["", "", "left", "right", "non-assoc"]);
    let alternative = (vec(occurrences(), 1..4), modifier, any::<bool>())
        .prop_map(|(symbols, modifier, is_lower)| Alternative { symbols, modifier, is_lower });
    let sorts = vec((any::<bool>(), vec(alternative, 2..5)), SORTS);
    (sorts, any::<Option<bool>>()).prop_map(|(mut sorts, greedy_layout)| {
        for (sort, (_, alternatives)) in sorts.iter_mut().enumerate() {
            alternatives[0].symbols =
                vec![Occurrence { base: Base::Letter, conditions: Vec::new() }];
            alternatives.iter_mut().for_each(|alternative| alternative.break_cycles(sort));
        }
        Model { sorts, greedy_layout }
    })
}

impl Alternative {
    fn has_text(&self) -> bool {
        self.symbols.iter().any(|one| !matches!(one.base, Base::Empty | Base::Sort(_)))
    }

    /// One without text of its own may use only later sorts.
    fn break_cycles(&mut self, sort: usize) {
        let goes_back =
            self.symbols.iter().any(|one| matches!(one.base, Base::Sort(it) if it <= sort));
        if goes_back && !self.has_text() {
            self.symbols.insert(1, Occurrence { base: Base::Literal("b"), conditions: Vec::new() });
        }
    }

    fn is_open(&self, sort: usize) -> [bool; 2] {
        [0, self.symbols.len() - 1].map(|at| self.symbols[at].base == Base::Sort(sort))
    }
}

impl fmt::Display for Occurrence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut before, mut after, mut last) = (String::new(), String::new(), String::new());
        let mut core = match self.base {
            Base::Literal(text) => format!("{text:?}"),
            Base::Letter => "[ab]".to_owned(),
            Base::Letters => "[ab]+".to_owned(),
            Base::Empty => "()".to_owned(),
            Base::Sort(sort) => format!("S{sort}"),
        };
        let sign = |wanted| if wanted { "" } else { "!" };
        for condition in &self.conditions {
            match *condition {
                Condition::Follow(c, wanted) => {
                    after += &format!(" {}>> {}", sign(wanted), OPERANDS[c].0)
                }
                Condition::Precede(c, wanted) => {
                    before += &format!("{} {}<< ", OPERANDS[c].0, sign(wanted))
                }
                Condition::Differ(c) => last += &format!(" \\ {}", OPERANDS[c].0),
                Condition::Column(0) => core.insert(0, '^'),
                Condition::Column(column) => core += &format!(" @{column}"),
                Condition::EndOfLine => core += " $",
                Condition::Except(index) => core += &format!("!p{index}"),
            }
        }
        write!(f, "{before}{core}{after}{last}")
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "module M\nkeyword K = \"a\" | Inner;\nkeyword Inner = \"bb\";")?;
        if let Some(is_greedy) = self.greedy_layout {
            writeln!(f, "layout L = [\\n]* {};", if is_greedy { "!>> [\\n]" } else { "" })?;
        }
        for (sort, (is_syntax, alternatives)) in self.sorts.iter().enumerate() {
            write!(f, "{} S{sort}", if *is_syntax { "syntax" } else { "lexical" })?;
            for (index, Alternative { symbols, modifier, is_lower }) in
                alternatives.iter().enumerate()
            {
                let separator = if *is_lower { '>' } else { '|' };
                write!(f, "\n  {} {modifier} p{index}:", if index == 0 { '=' } else { separator })?;
                symbols.iter().try_for_each(|symbol| write!(f, " {symbol}"))?;
            }
            writeln!(f, ";")?;
        }
        Ok(())
    }
}

/// Counts the trees of one text by trying every way to cut it.
struct Oracle<'a> {
    model: &'a Model,
    text: &'a str,
}

/// An alternative, over all of its text.
#[derive(Clone)]
struct Parent {
    sort: usize,
    index: usize,
    span: Range<usize>,
}

impl Oracle<'_> {
    fn holds(&self, condition: Condition, span: &Range<usize>) -> bool {
        let (before, after) = (&self.text[..span.start], &self.text[span.end..]);
        let words = |operand: usize| OPERANDS[operand].1.iter();
        match condition {
            Condition::Follow(c, wanted) => words(c).all(|word| after.starts_with(word) == wanted),
            Condition::Precede(c, wanted) => words(c).all(|word| before.ends_with(word) == wanted),
            Condition::Differ(c) => words(c).all(|word| self.text[span.clone()] != **word),
            Condition::Column(column) => before.rsplit('\n').next().unwrap().len() == column,
            Condition::EndOfLine => after.is_empty() || after.starts_with('\n'),
            Condition::Except(_) => true,
        }
    }

    /// Where the layout between two symbols of a sort can end.
    fn layout_ends(&self, sort: usize, start: usize) -> Range<usize> {
        let longest = self.text.len() - self.text[start..].trim_start_matches('\n').len();
        match self.model.greedy_layout.filter(|_| self.model.sorts[sort].0) {
            None => start..start + 1,
            Some(true) => longest..longest + 1,
            Some(false) => start..longest + 1,
        }
    }

    fn is_banned(&self, parent: &Parent, position: usize, child: usize) -> bool {
        let alternatives = &self.model.sorts[parent.sort].1;
        let own = &alternatives[parent.index];
        let is_above = (parent.index + 1..=child).any(|index| alternatives[index].is_lower);
        let side = if child == parent.index { own.modifier } else { "" };
        let [is_left_open, is_right_open] = alternatives[child].is_open(parent.sort);
        position == 0 && is_right_open && (is_above || ["right", "non-assoc"].contains(&side))
            || position + 1 == own.symbols.len()
                && is_left_open
                && (is_above || ["left", "non-assoc"].contains(&side))
    }

    fn of_sort(&self, sort: usize, span: Range<usize>, is_allowed: impl Fn(usize) -> bool) -> u64 {
        let indexes = (0..self.model.sorts[sort].1.len()).filter(|&index| is_allowed(index));
        indexes
            .map(|index| self.of_rest(&Parent { sort, index, span: span.clone() }, 0, span.start))
            .sum()
    }

    /// For the symbols of an alternative from `position` on.
    fn of_rest(&self, parent: &Parent, position: usize, start: usize) -> u64 {
        let count = self.model.sorts[parent.sort].1[parent.index].symbols.len();
        if position + 1 == count {
            return self.of_symbol(parent, position, start..parent.span.end);
        }
        let mut sum = 0;
        for end in start..=parent.span.end {
            let own = self.of_symbol(parent, position, start..end);
            for next in self
                .layout_ends(parent.sort, end)
                .filter(|&next| own > 0 && next <= parent.span.end)
            {
                sum += own * self.of_rest(parent, position + 1, next);
            }
        }
        sum
    }

    fn of_symbol(&self, parent: &Parent, position: usize, span: Range<usize>) -> u64 {
        let alternative = &self.model.sorts[parent.sort].1[parent.index];
        let Occurrence { base, conditions } = &alternative.symbols[position];
        if !conditions.iter().all(|&condition| self.holds(condition, &span)) {
            return 0;
        }
        let text = &self.text[span.clone()];
        match *base {
            Base::Literal(literal) => u64::from(text == literal),
            Base::Letter => u64::from(text == "a" || text == "b"),
            Base::Empty => u64::from(text.is_empty()),
            Base::Letters => {
                let is_spaced =
                    self.model.greedy_layout.is_some() && self.model.sorts[parent.sort].0;
                let is_trimmed = !text.is_empty() && text.trim() == text;
                u64::from(is_trimmed && (is_spaced || !text.contains('\n')))
            }
            Base::Sort(_) if span == parent.span && alternative.has_text() => 0,
            Base::Sort(sort) => self.of_sort(sort, span, |child| {
                let is_excepted =
                    |one: &Condition| matches!(*one, Condition::Except(it) if it == child);
                let is_banned = sort == parent.sort && self.is_banned(parent, position, child);
                !is_banned && !conditions.iter().any(is_excepted)
            }),
        }
    }
}

fn loader(model: &Model) -> Loader {
    Loader::from_text("M.rsc", &model.to_string()).start("S0")
}

#[test]
fn the_trees_are_those_that_the_definitions_allow() {
    let (texts, ambiguous) = (common::texts("ab\n", 4), Cell::new(0));
    let result = common::runner(400).run(&models(), |model| {
        let table = common::table_of(&loader(&model));
        for text in &texts {
            let wanted = Oracle { model: &model, text }.of_sort(0, 0..text.len(), |_| true);
            prop_assert_eq!(
                common::count(&table, text),
                wanted.to_string(),
                "{:?} in {}",
                text,
                model
            );
            ambiguous.set(ambiguous.get() + usize::from(wanted > 1));
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(ambiguous.get() > 500, "{ambiguous:?}");
}

#[test]
fn the_batch_parser_yields_the_forest_of_the_stepping_parser() {
    let (texts, accepted) = (common::texts("ab\n", 4), Cell::new(0));
    let result = common::runner(300).run(&models(), |model| {
        accepted.set(accepted.get() + compare(&common::table_of(&loader(&model)), &texts)?);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(accepted.get() > 2_000, "{accepted:?}");
}
