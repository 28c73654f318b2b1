//! Tells what kind of difference there is between two readings of one phrase.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::forest::{Child, DerivationId, Forest, NodeId, Phrase};
use crate::grammar::delimited::Delimited;
use crate::grammar::{Item, ProductionId, Role, Rule, SymbolId};
use crate::input::Input;
use crate::repair::loosen::edge_positions;
use crate::syntax::Symbol;

/// The walk over one reading stops after this many nodes.
const MOST_NODES: usize = 5_000;

/// The kinds of ambiguity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AmbiguityKind {
    /// The text is cut into tokens in different ways.
    TokenBoundaries,
    /// A string or a comment can end in more than one place.
    Overrun,
    /// A word is a literal in one reading and an identifier in the other.
    Keyword,
    /// The readings differ only in where the layout goes.
    LayoutPlacement,
    /// An operator nests in itself on either side.
    Associativity,
    /// Two operators nest in each other either way.
    Priority,
    /// A suffix, such as an `else`, can belong to an inner or an outer construct.
    DanglingSuffix,
    /// Different chains of injections lead to the same phrase.
    InjectionChains,
    /// The element of a list or an optional can be empty.
    NullableList,
    /// The input is a phrase of several start symbols.
    StartSymbols,
    /// A phrase derives itself.
    Cycle,
    /// None of these.
    Unknown,
}

pub(crate) type Token = (SymbolId, Range<usize>);

/// One tree of a reading, flattened.
pub(crate) struct Outline {
    /// The phrases in preorder, the reading itself first.
    pub phrases: Vec<(NodeId, DerivationId)>,
    /// The tokens and literals that are not empty.
    pub tokens: Vec<Token>,
    pub is_cyclic: bool,
}

impl Outline {
    pub fn new(forest: &Forest, node: NodeId, reading: DerivationId) -> Self {
        let grammar = forest.grammar();
        let mut outline = Self { phrases: Vec::new(), tokens: Vec::new(), is_cyclic: false };
        let mut seen = FxHashSet::from_iter([node]);
        let mut pending = Vec::new();
        let enter = |node, reading, outline: &mut Self, pending: &mut Vec<_>| {
            outline.phrases.push((node, reading));
            let symbols = grammar.production(forest.production(reading)).symbols().iter().copied();
            pending.extend(
                forest.children(node, reading).zip(symbols).collect::<Vec<_>>().into_iter().rev(),
            );
        };
        enter(node, reading, &mut outline, &mut pending);
        while let Some((child, symbol)) =
            pending.pop().filter(|_| outline.phrases.len() < MOST_NODES)
        {
            match (child, grammar.role(symbol)) {
                (Child::Char(at), _) => outline.tokens.push((symbol, at..at + 1)),
                (Child::Phrase(child), Role::Phrase) => {
                    outline.is_cyclic |= child.node == node;
                    if let Some(oldest) =
                        forest.surviving(child).next().filter(|_| seen.insert(child.node))
                    {
                        enter(child.node, oldest, &mut outline, &mut pending);
                    }
                }
                (Child::Phrase(child), role)
                    if role == Role::Layout || forest.span(child.node).is_empty() => {}
                (Child::Phrase(child), _) => outline.tokens.push((symbol, forest.span(child.node))),
            }
        }
        outline
    }

    /// The first phrase that is more than an injection of another phrase.
    pub fn top(&self, forest: &Forest) -> (NodeId, DerivationId) {
        let is_injection = |&&(node, reading): &&(NodeId, DerivationId)| {
            forest.injected(node, reading).is_some_and(|child| {
                forest.grammar().role(forest.symbol(child.node)) == Role::Phrase
            })
        };
        *self.phrases.iter().find(|phrase| !is_injection(phrase)).unwrap_or(&self.phrases[0])
    }

    /// The productions below the top whose phrases begin or end where it does.
    fn on_edge(&self, forest: &Forest, edge: fn(Range<usize>) -> usize) -> Vec<ProductionId> {
        let top = self.top(forest).0;
        let below = self.phrases.iter().skip_while(|(node, _)| *node != top).skip(1);
        below
            .filter(|(node, _)| edge(forest.span(*node)) == edge(forest.span(top)))
            .map(|&(_, reading)| forest.production(reading))
            .collect()
    }
}

/// Two readings side by side.
pub(crate) struct Comparison<'a> {
    pub forest: &'a Forest,
    pub input: &'a Input,
    pub phrase: Phrase,
    pub outlines: [&'a Outline; 2],
}

impl Comparison<'_> {
    pub fn tops(&self) -> [ProductionId; 2] {
        self.outlines.map(|outline| self.forest.production(outline.top(self.forest).1))
    }

    /// The first tokens that differ, the shorter first. One is missing where its reading has run out.
    pub fn parting_tokens(&self) -> Option<[Option<&Token>; 2]> {
        let [one, other] = self.outlines.map(|outline| &outline.tokens);
        let differs = |&at: &usize, whole: bool| {
            one.get(at).map(|t| (&t.1, whole.then_some(t.0)))
                != other.get(at).map(|t| (&t.1, whole.then_some(t.0)))
        };
        let all = || 0..one.len().max(other.len());
        let at =
            all().find(|at| differs(at, false)).or_else(|| all().find(|at| differs(at, true)))?;
        let mut tokens = [one.get(at), other.get(at)];
        let is_literal = |symbol| self.forest.grammar().role(symbol) == Role::Literal;
        tokens.sort_by_key(|token| {
            token.map_or((usize::MAX, 0, true), |(symbol, span)| {
                (span.start, span.end, !is_literal(*symbol))
            })
        });
        Some(tokens)
    }

    /// The operators to be ordered. Two that are ordered already nest wrongly only by way of a third.
    pub fn rivals(&self) -> [ProductionId; 2] {
        let (grammar, tops) = (self.forest.grammar(), self.tops());
        let bans = |parent: ProductionId, child| {
            (0..grammar.shape(parent).length as usize)
                .any(|dot| grammar.bans.reason(Item::new(parent, dot), child).is_some())
        };
        let are_ordered = |[one, other]: [ProductionId; 2]| bans(one, other) || bans(other, one);
        let inner = self
            .outlines
            .iter()
            .flat_map(|outline| &outline.phrases)
            .map(|&(_, reading)| self.forest.production(reading));
        let operators = inner.filter(|&id| {
            grammar.shape(id).result == grammar.shape(tops[0]).result
                && !edge_positions(grammar, id).is_empty()
        });
        let mut pairs = operators
            .flat_map(|third| tops.map(|top| [top, third]))
            .filter(|pair| pair[0] != pair[1] && are_ordered(tops));
        pairs.find(|&pair| !are_ordered(pair)).unwrap_or(tops)
    }

    /// The string that ends earlier in one reading, or the comment out of which one reading takes a token.
    pub fn overrun(&self) -> Option<Delimited<'_>> {
        let (grammar, [Some((symbol, span)), other]) =
            (self.forest.grammar(), self.parting_tokens()?)
        else {
            return None;
        };
        if other.is_some_and(|(_, other)| other.start == span.start) {
            let (name, text) = (grammar.symbol(*symbol).split().1, self.input.text(span.clone()));
            let defines = |one: &Delimited| {
                grammar.symbol(grammar.shape(one.production).result).split().1 == name
            };
            let encloses = |one: &Delimited| {
                !one.closing.is_empty()
                    && text.starts_with(one.opening)
                    && other.is_some_and(|other| other.0 == *symbol)
            };
            return Delimited::all(grammar).find(|one| defines(one) && encloses(one));
        }
        let ends =
            self.outlines.iter().flat_map(|outline| &outline.tokens).map(|(_, token)| token.end);
        let start = ends
            .filter(|&end| end <= span.start)
            .max()
            .unwrap_or(self.forest.span(self.phrase.node).start);
        Delimited::comment_in(grammar, self.input, start..span.start)
    }

    /// The element, if the phrase is a list or an optional and one reading has an empty one.
    pub fn empty_element(&self) -> Option<SymbolId> {
        let (forest, grammar) = (self.forest, self.forest.grammar());
        if !matches!(
            grammar.symbol(forest.symbol(self.phrase.node)).split().1,
            Symbol::List { .. } | Symbol::Optional(_)
        ) {
            return None;
        }
        let is_of_list = |&&(_, reading): &&(NodeId, DerivationId)| {
            matches!(
                grammar.production(forest.production(reading)).rule(),
                Rule::ListFirst | Rule::ListNext | Rule::Optional | Rule::Star
            )
        };
        let lists =
            self.outlines.iter().flat_map(|outline| outline.phrases.iter().take_while(is_of_list));
        let elements =
            lists.filter_map(|&(node, reading)| forest.children(node, reading).last()?.node());
        let is_element = |node: &NodeId| {
            !matches!(
                grammar.symbol(forest.symbol(*node)).split().1,
                Symbol::List { may_be_empty: false, .. }
            )
        };
        elements
            .filter(is_element)
            .find(|&node| forest.span(node).is_empty())
            .map(|node| forest.symbol(node))
    }

    pub fn kind(&self) -> AmbiguityKind {
        let (forest, grammar) = (self.forest, self.forest.grammar());
        let [first, second] = self.outlines.map(|outline| forest.production(outline.phrases[0].1));
        if first != second
            && [first, second].iter().all(|&id| grammar.production(id).rule() == Rule::Start)
        {
            return AmbiguityKind::StartSymbols;
        }
        if self.empty_element().is_some() {
            return AmbiguityKind::NullableList;
        }
        if self.outlines.iter().any(|outline| outline.is_cyclic) {
            return AmbiguityKind::Cycle;
        }
        match self.parting_tokens() {
            None => {}
            Some([Some(one), Some(other)]) if one.1 == other.1 => {
                let roles = [one.0, other.0].map(|symbol| grammar.role(symbol));
                return if roles == [Role::Literal, Role::Token] {
                    AmbiguityKind::Keyword
                } else {
                    AmbiguityKind::Unknown
                };
            }
            Some(_) if self.overrun().is_some() => return AmbiguityKind::Overrun,
            Some(_) => return AmbiguityKind::TokenBoundaries,
        }
        let [one, other] = self.outlines;
        let structure = |outline: &Outline| -> Vec<_> {
            let solid = |node: NodeId| {
                outline.tokens.iter().position(|(_, span)| span.end > forest.span(node).start)
            };
            outline
                .phrases
                .iter()
                .map(|&(node, reading)| (forest.production(reading), solid(node)))
                .collect()
        };
        if structure(one) == structure(other) {
            return AmbiguityKind::LayoutPlacement;
        }
        if forest.child_nodes(one.top(forest).1) == forest.child_nodes(other.top(forest).1)
            && self.outlines.iter().any(|o| o.top(forest) != o.phrases[0])
        {
            return AmbiguityKind::InjectionChains;
        }
        let tops = self.tops();
        let [starts, ends] = [|span: Range<usize>| span.start, |span: Range<usize>| span.end]
            .map(|edge| self.outlines.map(|o| o.on_edge(forest, edge)));
        let rotates =
            |a: usize, b: usize| starts[a].contains(&tops[b]) && ends[b].contains(&tops[a]);
        let symbols = tops.map(|top| grammar.production(top).symbols());
        let dangles = |short: usize, long: usize| {
            symbols[long].starts_with(symbols[short])
                && one
                    .phrases
                    .iter()
                    .chain(&other.phrases)
                    .filter(|(_, r)| forest.production(*r) == tops[long])
                    .count()
                    > 1
        };
        match () {
            () if (rotates(0, 1) || rotates(1, 0)) && self.rivals()[0] == self.rivals()[1] => {
                AmbiguityKind::Associativity
            }
            () if rotates(0, 1) || rotates(1, 0) => AmbiguityKind::Priority,
            () if tops[0] != tops[1] && (dangles(0, 1) || dangles(1, 0)) => {
                AmbiguityKind::DanglingSuffix
            }
            () if tops[0] == tops[1]
                && symbols[0].last().is_some_and(|&last| grammar.is_nullable(last))
                && self.has_itself_inside(tops[0]) =>
            {
                AmbiguityKind::DanglingSuffix
            }
            // Among three or more operators, one reading need not be a rotation of the other.
            () if tops[0] != tops[1]
                && (0..2).all(|side| {
                    edge_positions(grammar, tops[side]).len() == 2
                        && self.uses(1 - side, tops[side])
                }) =>
            {
                AmbiguityKind::Priority
            }
            () => AmbiguityKind::Unknown,
        }
    }

    fn uses(&self, side: usize, production: ProductionId) -> bool {
        self.outlines[side]
            .phrases
            .iter()
            .any(|&(_, reading)| self.forest.production(reading) == production)
    }

    fn has_itself_inside(&self, top: ProductionId) -> bool {
        self.outlines.iter().all(|outline| {
            outline
                .phrases
                .iter()
                .filter(|(_, reading)| self.forest.production(*reading) == top)
                .count()
                > 1
        })
    }
}
