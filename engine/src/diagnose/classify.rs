//! Tells what kind of difference there is between two readings of one phrase.

use std::cmp::Reverse;

use super::outline::{Outline, Token};
use crate::dialect::PriorityScope;
use crate::forest::{DerivationId, Forest, NodeId, Phrase};
use crate::grammar::delimited::Delimited;
use crate::grammar::{Item, ProductionId, Role, Rule, SymbolId, layout};
use crate::input::Input;
use crate::syntax::{Level, Symbol};

/// The kinds of ambiguity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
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
    /// None of the kinds that are known.
    Unknown,
    /// The elements of a list are lists themselves, so nothing tells where one ends.
    ListOfLists,
    /// Two phrases stand side by side without a separator, and text can belong to either.
    Neighbours,
    /// Two lexical sorts match one token.
    TokenSorts,
    /// A quotation is context-free, so white space at its edges can be layout or text.
    LayoutInQuotes,
    /// A separator, such as the comma between arguments, is an operator too.
    SeparatorOperator,
    /// A low prefix or postfix operator lies deeper in an operand than a priority reaches.
    DeepConflict,
    /// A sort has two productions with the same symbols.
    Duplicate,
    /// A sort has an empty alternative that looks like a slip, such as a `|` too many.
    EmptyAlternative,
    /// White space, such as a line end, is layout in one reading and a token in the other.
    LayoutOrToken,
    /// A reject misses its word, because the phrase takes in the layout behind it.
    MissedReject,
}

impl AmbiguityKind {
    /// A fixed name for it, such as `dangling-suffix`.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether one reading is a mistake of the tokens, such as a comment that is taken for code.
    /// A choice between phrases would not mend that, and might keep it.
    pub(crate) fn has_a_wrong_reading(self) -> bool {
        matches!(
            self,
            Self::Overrun
                | Self::LayoutInQuotes
                | Self::LayoutPlacement
                | Self::LayoutOrToken
                | Self::MissedReject
        )
    }

    /// Whether it is a gap in the precedence table of a sort.
    pub fn is_about_precedence(self) -> bool {
        matches!(self, Self::Priority | Self::Associativity)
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
            let places =
                (0..grammar.shape(parent).length as usize).map(|dot| Item::new(parent, dot));
            places
                .map(|place| grammar.through_conditions(place))
                .any(|place| grammar.bans.reason(place, child).is_some())
        };
        let are_ordered = |[one, other]: [ProductionId; 2]| bans(one, other) || bans(other, one);
        let inner = self
            .outlines
            .iter()
            .flat_map(|outline| &outline.phrases)
            .map(|&(_, reading)| self.forest.production(reading));
        let operators = inner.filter(|&id| {
            grammar.shape(id).result == grammar.shape(tops[0]).result
                && !grammar.production(id).recursive_edges().is_empty()
        });
        let mut pairs = operators
            .flat_map(|third| tops.map(|top| [top, third]))
            .filter(|pair| pair[0] != pair[1] && are_ordered(tops));
        pairs.find(|&pair| !are_ordered(pair)).unwrap_or(tops)
    }

    /// A prefix or postfix operator, and an operator that bans it as an operand. One reading has it
    /// at the edge of that operand all the same. Only priorities of open edges allow that.
    pub fn deep_conflict(&self) -> Option<[ProductionId; 2]> {
        if self.forest.grammar().abilities().priorities != PriorityScope::OpenEdges {
            return None;
        }
        (0..2).find_map(|side| {
            let conflicts = self.outlines[side].deep_conflicts(self.forest);
            let others = &self.outlines[1 - side].phrases;
            let mut own = conflicts.into_iter().filter(|(low, _)| !others.contains(low));
            own.next().map(|((_, low), high)| [self.forest.production(low), high])
        })
    }

    /// If one token has two readings, and only one of them is a literal: its productions, that one last.
    pub fn word_in_token(&self) -> Option<[ProductionId; 2]> {
        let grammar = self.forest.grammar();
        let [one, other] =
            self.outlines.map(|outline| self.forest.production(outline.phrases[0].1));
        let is_word = |id| matches!(*grammar.production(id).symbols(), [only] if grammar.symbol(only).text().is_some());
        let sort = grammar.shape(one).result;
        if grammar.role(sort) != Role::Token || !grammar.symbol(sort).is_sort() {
            return None;
        }
        [[one, other], [other, one]]
            .into_iter()
            .find(|&[name, word]| is_word(word) && !is_word(name))
    }

    /// The string that ends earlier in one reading, or the comment out of which one reading takes a token.
    pub fn overrun(&self) -> Option<ProductionId> {
        if let Some(string) = self.escape_in_token() {
            return Some(string);
        }
        let grammar = self.forest.grammar();
        let [Some((symbol, span)), other] = self.parting_tokens()? else { return None };
        if let Some((other_symbol, _)) = other.filter(|(_, other)| other.start == span.start) {
            let is_inside = grammar.reachable_from(*symbol, |_| true);
            let text = self.input.text(span.clone());
            let encloses = |one: &Delimited| {
                is_inside[grammar.shape(one.production).result.index()]
                    && !one.closing.is_empty()
                    && text.starts_with(one.opening)
                    && text.ends_with(one.closing)
                    && other_symbol == symbol
            };
            let all = Delimited::all(grammar).filter(encloses);
            return all.min_by_key(|one| Reverse(one.opening.len())).map(|one| one.production);
        }
        let ends =
            self.outlines.iter().flat_map(|outline| &outline.tokens).map(|(_, token)| token.end);
        let previous_end = ends.filter(|&end| end <= span.start).max();
        // Some of the comment may lie before the ambiguous phrase.
        let line_start = self.input.line_span(self.input.line_column(span.start).0).start;
        let start =
            previous_end.unwrap_or(self.forest.span(self.phrase.node).start.min(line_start));
        layout::first_comment(grammar, &self.input.text(start..span.end))
    }

    /// A context-free production between two quotes, at the top of both readings.
    pub fn quotation(&self) -> Option<ProductionId> {
        let grammar = self.forest.grammar();
        let [top, other] = self.tops();
        let production = grammar.production(top);
        let is_quote = |symbol: &SymbolId| {
            matches!(grammar.symbol(*symbol).text(), Some("\"" | "'" | "`" | "\"\"\""))
        };
        let [first, _, .., last] = production.symbols() else { return None };
        let is_quotation =
            production.level == Level::ContextFree && is_quote(first) && is_quote(last);
        (top == other && is_quotation).then_some(top)
    }

    /// An infix production in one reading, whose operator separates a list in the other. The list comes second.
    pub fn separator_operator(&self) -> Option<[ProductionId; 2]> {
        let grammar = self.forest.grammar();
        let all = || self.outlines.iter().flat_map(|outline| outline.productions(self.forest));
        let middle = |id: ProductionId| match grammar.production(id).symbols() {
            &[_, _, middle, _, _] if grammar.role(middle) == Role::Literal => Some(middle),
            _ => None,
        };
        let is_list = |id: &ProductionId| grammar.production(*id).rule() == Rule::ListNext;
        let list = self.tops().into_iter().find(is_list)?;
        let is_infix = |id: &ProductionId| !is_list(id) && grammar.production(*id).is_infix();
        let infix = all()
            .filter(is_infix)
            .find(|&id| middle(id).is_some() && middle(id) == middle(list))?;
        Some([infix, list])
    }

    fn is_list(&self, symbol: SymbolId) -> bool {
        matches!(self.forest.grammar().symbol(symbol).without_level(), Symbol::List { .. })
    }

    /// If the phrase is a list: a production in it that is nothing but a list.
    pub fn inner_list(&self) -> Option<ProductionId> {
        let grammar = self.forest.grammar();
        let is_only_list = |&id: &ProductionId| {
            let production = grammar.production(id);
            production.rule() == Rule::Written
                && matches!(production.symbols(), &[only] if self.is_list(only))
        };
        let uses = |side: usize, id| {
            self.outlines[side].productions(self.forest).filter(|&other| other == id).count()
        };
        let mut all = self.outlines.iter().flat_map(|outline| outline.productions(self.forest));
        let inner = all.find(|id| is_only_list(id) && uses(0, *id) != uses(1, *id));
        inner.filter(|_| self.is_list(self.forest.symbol(self.phrase.node)))
    }

    /// Whether the readings cut the text differently between phrases that no literal separates.
    fn has_neighbours(&self) -> bool {
        let grammar = self.forest.grammar();
        let [one, other] = self.tops();
        let is_bare_list = |id| {
            let production = grammar.production(id);
            production.rule() == Rule::ListNext
                && production.symbols().iter().all(|&symbol| grammar.role(symbol) != Role::Literal)
        };
        let is_phrase = |symbol| grammar.role(symbol) == Role::Phrase;
        let mut triples = grammar.production(one).symbols().windows(3);
        let has_pair = triples.any(|triple| is_phrase(triple[0]) && is_phrase(triple[2]));
        is_bare_list(one) || is_bare_list(other) || one == other && has_pair
    }

    /// The element, if the phrase is a list or an optional and one reading has an empty one.
    pub fn empty_element(&self) -> Option<SymbolId> {
        let (forest, grammar) = (self.forest, self.forest.grammar());
        if !matches!(
            grammar.symbol(forest.symbol(self.phrase.node)).without_level(),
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
                grammar.symbol(forest.symbol(*node)).without_level(),
                Symbol::List { may_be_empty: false, .. }
            )
        };
        elements
            .filter(is_element)
            .find(|&node| forest.span(node).is_empty())
            .map(|node| forest.symbol(node))
    }

    pub fn kind(&self) -> AmbiguityKind {
        let grammar = self.forest.grammar();
        let [first, second] =
            self.outlines.map(|outline| self.forest.production(outline.phrases[0].1));
        if first != second
            && [first, second].iter().all(|&id| grammar.production(id).rule() == Rule::Start)
        {
            AmbiguityKind::StartSymbols
        } else if self.empty_element().is_some() {
            AmbiguityKind::NullableList
        } else if self.duplicates().is_some() {
            AmbiguityKind::Duplicate
        } else if self.stray_empty().is_some() {
            AmbiguityKind::EmptyAlternative
        } else if self.outlines.iter().any(|outline| outline.is_cyclic) {
            AmbiguityKind::Cycle
        } else if self.escape_in_token().is_some() {
            AmbiguityKind::Overrun
        } else if self.word_in_token().is_some() {
            AmbiguityKind::Keyword
        } else if self.quotation().is_some() {
            AmbiguityKind::LayoutInQuotes
        } else {
            self.kind_by_tokens().unwrap_or_else(|| self.kind_by_phrases())
        }
    }

    /// `None` if both readings have the same tokens.
    fn kind_by_tokens(&self) -> Option<AmbiguityKind> {
        Some(match self.parting_tokens()? {
            [Some(one), Some(other)] if one.1 == other.1 => {
                match [one.0, other.0].map(|symbol| self.forest.grammar().role(symbol)) {
                    _ if self.missed_reject().is_some() => AmbiguityKind::MissedReject,
                    [Role::Literal, Role::Token] => AmbiguityKind::Keyword,
                    [Role::Token, Role::Token] => AmbiguityKind::TokenSorts,
                    _ => AmbiguityKind::Unknown,
                }
            }
            _ if self.space_as_token().is_some() => AmbiguityKind::LayoutOrToken,
            _ if self.overrun().is_some() => AmbiguityKind::Overrun,
            _ if self.is_run_of_tokens() => AmbiguityKind::TokenSorts,
            _ => AmbiguityKind::TokenBoundaries,
        })
    }

    fn kind_by_phrases(&self) -> AmbiguityKind {
        if self.differs_only_in_layout() {
            AmbiguityKind::LayoutPlacement
        } else if self.differs_only_in_injections() {
            AmbiguityKind::InjectionChains
        } else if self.separator_operator().is_some() {
            AmbiguityKind::SeparatorOperator
        } else if self.deep_conflict().is_some() {
            AmbiguityKind::DeepConflict
        } else if self.is_rotation() {
            let [one, other] = self.rivals();
            if one == other { AmbiguityKind::Associativity } else { AmbiguityKind::Priority }
        } else if self.has_dangling_suffix() {
            AmbiguityKind::DanglingSuffix
        } else if self.has_both_infixes_in_both() {
            AmbiguityKind::Priority
        } else if self.inner_list().is_some() {
            AmbiguityKind::ListOfLists
        } else if self.has_neighbours() {
            AmbiguityKind::Neighbours
        } else {
            AmbiguityKind::Unknown
        }
    }

    fn differs_only_in_layout(&self) -> bool {
        let forest = self.forest;
        let [one, other] = self.outlines.map(|outline| {
            let first_token = |node| {
                outline.tokens.partition_point(|(_, span)| span.end <= forest.span(node).start)
            };
            let phrases = outline.phrases.iter();
            phrases
                .map(|&(node, reading)| (forest.production(reading), first_token(node)))
                .collect::<Vec<_>>()
        });
        one == other
    }

    fn differs_only_in_injections(&self) -> bool {
        let [one, other] =
            self.outlines.map(|outline| self.forest.child_nodes(outline.top(self.forest).1));
        one == other
            && self.outlines.iter().any(|outline| outline.top(self.forest) != outline.phrases[0])
    }

    /// Whether each top is on an edge of the other, as in `[a + b] * c` and `a + [b * c]`.
    fn is_rotation(&self) -> bool {
        let tops = self.tops();
        let left = self.outlines.map(|outline| outline.on_edge(self.forest, |span| span.start));
        let right = self.outlines.map(|outline| outline.on_edge(self.forest, |span| span.end));
        let rotates =
            |a: usize, b: usize| left[a].contains(&tops[b]) && right[b].contains(&tops[a]);
        rotates(0, 1) || rotates(1, 0)
    }

    fn has_dangling_suffix(&self) -> bool {
        let grammar = self.forest.grammar();
        let tops = self.tops();
        let symbols = tops.map(|top| grammar.production(top).symbols());
        if tops[0] == tops[1] {
            return symbols[0].last().is_some_and(|&last| grammar.is_nullable(last))
                && self.has_itself_inside(tops[0]);
        }
        let dangles = |short: usize, long: usize| {
            symbols[long].starts_with(symbols[short]) && self.uses(short, tops[long])
        };
        dangles(0, 1) || dangles(1, 0)
    }

    /// Among three or more operators, one reading need not be a rotation of the other.
    fn has_both_infixes_in_both(&self) -> bool {
        let tops = self.tops();
        let is_infix = |id| self.forest.grammar().production(id).is_infix();
        tops[0] != tops[1]
            && (0..2).all(|side| is_infix(tops[side]) && self.uses(1 - side, tops[side]))
    }

    pub fn uses(&self, side: usize, production: ProductionId) -> bool {
        self.outlines[side].productions(self.forest).any(|used| used == production)
    }

    fn has_itself_inside(&self, top: ProductionId) -> bool {
        let uses = |outline: &Outline| {
            outline.productions(self.forest).filter(|&used| used == top).count()
        };
        self.outlines.iter().all(|outline| uses(outline) > 1)
    }
}
