//! What is known of the priorities between operators, and whether that is consistent.
//!
//! By the axioms of definition 5.15, two operators have at most one of four relations: one is above
//! the other, either way round, or they are `L`, or `R`. Only "above" is transitive.

use std::collections::BTreeMap;
use std::fmt;

use petgraph::algo::has_path_connecting;
use petgraph::graphmap::GraphMap;
use rustc_hash::FxBuildHasher;

use crate::syntax::OperatorRelation::{self, Above, Left, Right};

/// An operator is its text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Operator<'a>(pub &'a [char]);

/// `one > other`, `one L other` or `one R other`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Relation<'a> {
    one: Operator<'a>,
    kind: OperatorRelation,
    other: Operator<'a>,
}

/// For some pairs of operators, the relations that they can still have.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Relations<'a>(BTreeMap<[Operator<'a>; 2], Vec<Relation<'a>>>);

fn pair<'a>(one: Operator<'a>, other: Operator<'a>) -> [Operator<'a>; 2] {
    [one.min(other), one.max(other)]
}

impl<'a> Relation<'a> {
    /// `L` and `R` are symmetric, so each gets one spelling.
    fn new(one: Operator<'a>, kind: OperatorRelation, other: Operator<'a>) -> Self {
        let [one, other] = if kind == Above { [one, other] } else { pair(one, other) };
        Self { one, kind, other }
    }

    /// Whether `child` may be an operand of the other operator, on that side.
    pub fn allows_child(self, child: Operator, side: OperatorRelation) -> bool {
        self.kind == side || self.kind == Above && self.one == child
    }
}

impl<'a> Relations<'a> {
    /// A declaration that contradicts newer ones is overruled.
    pub fn of_declarations(
        newest_first: &[(Operator<'a>, OperatorRelation, Operator<'a>)],
    ) -> Self {
        let mut relations = Self::default();
        for &(one, kind, other) in newest_first {
            relations.0.insert(pair(one, other), vec![Relation::new(one, kind, other)]);
            if relations.contradiction().is_some() {
                relations.0.remove(&pair(one, other));
            }
        }
        relations
    }

    /// The relation of two operators, if it is settled.
    pub fn between(&self, one: Operator<'a>, other: Operator<'a>) -> Option<Relation<'a>> {
        match self.0.get(&pair(one, other))?[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// An operand's operator must be above its parent, or associate with it to its own side.
    pub fn need(&mut self, child: Operator<'a>, side: OperatorRelation, parent: Operator<'a>) {
        let mut choices = vec![Relation::new(child, side, parent)];
        if child != parent {
            choices.push(Relation::new(child, Above, parent));
        }
        self.narrow(pair(child, parent), &choices);
    }

    pub fn add(&mut self, more: &Self) {
        for (&pair, choices) in &more.0 {
            self.narrow(pair, choices);
        }
    }

    fn narrow(&mut self, pair: [Operator<'a>; 2], choices: &[Relation<'a>]) {
        let known = self.0.entry(pair).or_insert_with(|| choices.to_vec());
        known.retain(|choice| choices.contains(choice));
    }

    /// Says why no choice of relations satisfies the axioms, if none does.
    ///
    /// A pair that can be `L` or `R` takes that, which implies nothing for other pairs. So only the
    /// pairs that must be "above" imply anything, by transitivity.
    pub fn contradiction(&self) -> Option<String> {
        let mut above = GraphMap::<_, (), petgraph::Directed, FxBuildHasher>::default();
        for (&[one, other], choices) in &self.0 {
            match choices[..] {
                [] if one == other => return Some(format!("`{one}` would nest to both sides")),
                [] => return Some(format!("no priority of `{one}` and `{other}` allows it")),
                [only] if only.kind == Above && one == other => {
                    return Some(format!("`{one}` cannot be above itself"));
                }
                [only] if only.kind == Above => _ = above.add_edge(only.one, only.other, ()),
                _ => {}
            }
        }
        for (&[one, other], choices) in &self.0 {
            if one == other || !above.contains_node(one) || !above.contains_node(other) {
                continue;
            }
            for (high, low) in [(one, other), (other, one)] {
                let implied = Relation::new(high, Above, low);
                if !choices.contains(&implied) && has_path_connecting(&above, high, low, None) {
                    return Some(format!("`{implied}` follows, and does not allow it"));
                }
            }
        }
        None
    }
}

impl fmt::Display for Operator<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().collect::<String>())
    }
}

impl fmt::Display for Relation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = match self.kind {
            Above => ">",
            Left => "L",
            Right => "R",
        };
        write!(f, "{} {kind} {}", self.one, self.other)
    }
}
