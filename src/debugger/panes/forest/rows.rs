//! Unfolds the pieces under a stack into rows. The forest is shared, cyclic and deep, so the work is bounded.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sglr_engine::{
    Child, DerivationId, Forest, LinkId, LinkStatus, NodeId, Phrase, Role, Rule, SymbolId,
};

use crate::debugger::session::Session;

const MOST_PIECES: usize = 200;
const MOST_ELEMENTS: usize = 200;
/// Past this many rows, only what the user has unfolded is open; past ten times as many, nothing is.
const ROW_BUDGET: usize = 1_500;
/// A longer phrase starts folded, unless it is near the top of the last piece.
const SHORT_PHRASE: usize = 120;
const FEW_READINGS: usize = 4;

/// Names something that folds, in a way that holds at every step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FoldKey {
    symbol: SymbolId,
    span: (usize, usize),
    part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Part {
    Node { is_repeat: bool },
    Ambiguity { is_repeat: bool },
    Reading(usize),
}

#[derive(Default)]
pub struct Folds {
    chosen: FxHashMap<FoldKey, bool>,
    /// The last choice for all ambiguity nodes at once.
    all_ambiguities: Option<bool>,
}

impl Folds {
    pub fn set(&mut self, key: FoldKey, open: bool) {
        self.chosen.insert(key, open);
    }

    pub fn set_ambiguities(&mut self, open: bool) {
        self.chosen.retain(|key, _| matches!(key.part, Part::Node { .. }));
        self.all_ambiguities = Some(open);
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Content {
    /// With more than one derivation it is an ambiguity node.
    Node {
        node: NodeId,
        derivations: Vec<DerivationId>,
    },
    Reading {
        node: NodeId,
        derivation: DerivationId,
        number: usize,
        is_filtered: bool,
    },
    Chars(Range<usize>),
    /// The stack goes on below this offset.
    EarlierPieces(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occurrence {
    Only,
    Shared,
    Cycle,
}

#[derive(Clone, Debug)]
pub struct ForestRow {
    pub content: Content,
    pub depth: usize,
    /// For a row that can fold: its key, and whether it is open.
    pub fold: Option<(FoldKey, bool)>,
    pub occurrence: Occurrence,
}

/// The rows, and where those of the last piece begin.
/// Without room, readings start folded, so that all of them are in sight.
pub fn build(session: &Session, folds: &Folds, has_room: bool) -> (Vec<ForestRow>, usize) {
    let pieces = pieces(session);
    let mut builder = Builder {
        session,
        forest: session.parser().forest(),
        folds,
        has_room,
        seen: FxHashMap::default(),
        total: 0,
    };
    // The last piece gets the budget first.
    let mut blocks: Vec<_> = pieces
        .into_iter()
        .enumerate()
        .map(|(from_top, piece)| builder.unfold(piece, from_top == 0))
        .collect();
    let last_length = blocks.first().map_or(0, Vec::len);
    blocks.reverse();
    let mut rows = blocks.concat();
    for row in &mut rows {
        if let Content::Node { node, .. } = row.content
            && row.occurrence == Occurrence::Only
            && builder.seen.get(&node).is_some_and(|&times| times > 1)
        {
            row.occurrence = Occurrence::Shared;
        }
    }
    let last_piece = rows.len() - last_length;
    (rows, last_piece)
}

/// What lies on one path from the chosen stack to the bottom, the top piece first.
fn pieces(session: &Session) -> Vec<Content> {
    let parser = session.parser();
    if let Some((_, removal)) = session.current_removal() {
        return vec![phrase_content(parser.forest(), removal.node.into())];
    }
    let (mut stack, mut chosen) = session.forest_stack();
    let mut pieces = Vec::new();
    // A link to an older stack always gets nearer to the bottom.
    let way_down = |stack| {
        let is_open = |&link: &LinkId| {
            parser.link_status(link) == LinkStatus::Open && parser.link(link).below < stack
        };
        parser.links(stack).find(is_open).or(parser.links(stack).next())
    };
    while let Some(id) = chosen.take().or_else(|| way_down(stack)) {
        let (link, span) = (parser.link(id), parser.link_span(id));
        match (link.node, pieces.last_mut()) {
            (None, Some(Content::Chars(run))) => run.start = span.start,
            (None, _) => pieces.push(Content::Chars(span)),
            (Some(node), _) => {
                let derivations = parser.link_derivations(id);
                let is_news = derivations.len() > 1 && session.changed_link() == Some(id);
                if is_news || !is_hidden(session, node) {
                    pieces.push(node_content(parser.forest(), node, derivations));
                }
            }
        }
        stack = link.below;
        if pieces.len() >= MOST_PIECES {
            pieces.push(Content::EarlierPieces(parser.stack(stack).position()));
            break;
        }
    }
    pieces
}

fn is_hidden(session: &Session, node: NodeId) -> bool {
    !session.shows_layout && session.grammar().is_layout(session.parser().forest().symbol(node))
}

/// A token is shown once, not again as the context-free symbol that it is injected into.
fn node_content(forest: &Forest, node: NodeId, derivations: Vec<DerivationId>) -> Content {
    if let [only] = derivations[..]
        && forest.grammar().production(forest.production(only)).rule() == Rule::Injection
        && let Some(Child::Phrase(token)) = forest.children(node, only).next()
    {
        return phrase_content(forest, token);
    }
    Content::Node { node, derivations }
}

fn phrase_content(forest: &Forest, phrase: Phrase) -> Content {
    let mut derivations: Vec<_> = forest.derivations(phrase).collect();
    derivations.sort_unstable();
    node_content(forest, phrase.node, derivations)
}

struct Builder<'a> {
    session: &'a Session,
    forest: &'a Forest,
    folds: &'a Folds,
    has_room: bool,
    seen: FxHashMap<NodeId, usize>,
    total: usize,
}

/// A row that is still to be made. A phrase's derivations are looked up only when its turn comes.
enum Pending {
    Ready(Content),
    Phrase(Phrase),
}

impl Builder<'_> {
    fn unfold(&mut self, piece: Content, is_last_piece: bool) -> Vec<ForestRow> {
        let mut rows = Vec::new();
        let mut ancestors: Vec<Option<NodeId>> = Vec::new();
        let mut enclosing = FxHashSet::default();
        let mut pending = vec![(Pending::Ready(piece), 0, true)];
        while let Some((next, depth, among_few)) = pending.pop() {
            let content = match next {
                Pending::Ready(content) => content,
                Pending::Phrase(phrase) => phrase_content(self.forest, phrase),
            };
            ancestors.drain(depth..).flatten().for_each(|node| _ = enclosing.remove(&node));
            let node = if let Content::Node { node, .. } = content { Some(node) } else { None };
            let mut row = ForestRow { content, depth, fold: None, occurrence: Occurrence::Only };
            self.total += 1;
            if node.is_some_and(|node| !enclosing.insert(node)) {
                row.occurrence = Occurrence::Cycle;
                rows.push(row);
                continue;
            }
            ancestors.push(node);
            row.fold = self.fold(&row.content, is_last_piece && depth < 4, among_few);
            if matches!(row.fold, Some((_, true))) {
                let children = self.children(&row.content);
                let are_few = children.len() <= FEW_READINGS;
                pending.extend(children.into_iter().rev().map(|child| (child, depth + 1, are_few)));
            }
            rows.push(row);
        }
        rows
    }

    fn fold(
        &mut self,
        content: &Content,
        is_prominent: bool,
        among_few: bool,
    ) -> Option<(FoldKey, bool)> {
        let grammar = self.forest.grammar();
        let is_empty = |derivation| {
            grammar.production(self.forest.production(derivation)).symbols().is_empty()
        };
        let (node, part, by_default) = match content {
            Content::Node { node, derivations } => {
                let role = grammar.role(self.forest.symbol(*node));
                if matches!(derivations[..], [only] if is_empty(only) || role == Role::Literal) {
                    return None;
                }
                let times = self.seen.entry(*node).or_default();
                *times += 1;
                let is_repeat = *times > 1;
                if derivations.len() > 1 {
                    (
                        *node,
                        Part::Ambiguity { is_repeat },
                        !is_repeat && self.folds.all_ambiguities.unwrap_or(true),
                    )
                } else {
                    let is_short = self.forest.span(*node).len() <= SHORT_PHRASE;
                    (
                        *node,
                        Part::Node { is_repeat },
                        !is_repeat && role == Role::Phrase && (is_short || is_prominent),
                    )
                }
            }
            &Content::Reading { node, derivation, number, is_filtered }
                if !is_empty(derivation) =>
            {
                let is_phrase = grammar.role(self.forest.symbol(node)) == Role::Phrase;
                (
                    node,
                    Part::Reading(number),
                    self.folds.all_ambiguities == Some(true)
                        || among_few && is_phrase && self.has_room && !is_filtered,
                )
            }
            _ => return None,
        };
        let span = self.forest.span(node);
        let key = FoldKey { symbol: self.forest.symbol(node), span: (span.start, span.end), part };
        let open =
            self.folds.chosen.get(&key).copied().unwrap_or(by_default && self.total < ROW_BUDGET);
        Some((key, open && self.total < ROW_BUDGET * 10))
    }

    fn children(&self, content: &Content) -> Vec<Pending> {
        match *content {
            Content::Node { node, ref derivations } if derivations.len() > 1 => {
                let reading = |(index, &derivation)| {
                    let is_filtered = self.session.removal_of(derivation).is_some();
                    Pending::Ready(Content::Reading {
                        node,
                        derivation,
                        number: index + 1,
                        is_filtered,
                    })
                };
                derivations.iter().enumerate().map(reading).collect()
            }
            Content::Node { node, ref derivations } => {
                derivations.first().map_or(Vec::new(), |&only| self.parts(node, only))
            }
            Content::Reading { node, derivation, .. } => self.parts(node, derivation),
            _ => Vec::new(),
        }
    }

    /// The children of a derivation. A list shows its elements side by side, and its beginning as one row if it is long.
    fn parts(&self, mut node: NodeId, mut derivation: DerivationId) -> Vec<Pending> {
        let mut backwards = Vec::new();
        loop {
            let mut children: Vec<_> = self.forest.children(node, derivation).collect();
            let rule = self.forest.grammar().production(self.forest.production(derivation)).rule();
            let mut front = None;
            if let (Rule::Star | Rule::ListNext, Some(&Child::Phrase(shorter))) =
                (rule, children.first())
                && let [only] = self.forest.derivations(shorter).take(2).collect::<Vec<_>>()[..]
                && backwards.len() < MOST_ELEMENTS
            {
                children.remove(0);
                front = Some((shorter.node, only));
            }
            for child in children.into_iter().rev() {
                match (child, backwards.last_mut()) {
                    (Child::Char(at), Some(Pending::Ready(Content::Chars(run))))
                        if run.start == at + 1 && run.len() < SHORT_PHRASE =>
                    {
                        run.start = at
                    }
                    (Child::Char(at), _) => {
                        backwards.push(Pending::Ready(Content::Chars(at..at + 1)))
                    }
                    (Child::Phrase(phrase), _) => {
                        let is_outer_layout =
                            self.forest.grammar().role(self.forest.symbol(phrase.node))
                                == Role::Layout
                                && !is_hidden(self.session, node);
                        backwards.extend(
                            (self.session.shows_layout || !is_outer_layout)
                                .then_some(Pending::Phrase(phrase)),
                        );
                    }
                }
            }
            match front {
                Some(shorter) => (node, derivation) = shorter,
                None => break,
            }
        }
        backwards.reverse();
        backwards
    }
}
