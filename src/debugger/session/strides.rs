//! Steps by token, by line and by construct, and the sentence that sums up what they skipped.

use std::ops::Range;

use sglr_engine::{Event, LinkId, LinkStatus, Parser, ProductionId, Role, Rule};

use super::Session;
use super::travel::{Direction, Goal, Landmark};
use crate::terminal::english::{counted, listed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stride {
    Token,
    Line,
    Construct,
}

/// The parser's counters at one step.
#[derive(Clone, Copy)]
pub struct Counters {
    steps: u64,
    position: usize,
    rejections: usize,
    ambiguities: usize,
}

impl Counters {
    fn of(parser: &Parser) -> Self {
        Self {
            steps: parser.steps(),
            position: parser.position(),
            rejections: parser.rejections().len(),
            ambiguities: parser.ambiguities(),
        }
    }
}

/// The links by which a phrase has just taken a literal, a lexical sort or a character.
fn token_links(parser: &Parser) -> impl Iterator<Item = LinkId> {
    let grammar = parser.grammar();
    let is_token = move |&id: &LinkId| {
        let link = parser.link(id);
        let role = link.node.map(|node| grammar.role(parser.forest().symbol(node)));
        let kernel = parser.table().kernel(parser.stack(link.above).state);
        let mut results = kernel.iter().map(|item| grammar.production(item.production).result());
        matches!(role, None | Some(Role::Literal | Role::Token))
            && parser.link_status(id) == LinkStatus::Open
            && !parser.link_span(id).is_empty()
            && results
                .any(|result| grammar.role(result) == Role::Phrase && !grammar.is_layout(result))
    };
    parser.active().flat_map(|stack| parser.links(stack)).filter(is_token)
}

/// Whether a token ends here, and all that follows from it has been reduced.
pub fn ends_token(parser: &Parser) -> bool {
    parser.is_character_done() && token_links(parser).next().is_some()
}

/// Whether the author wrote it for a phrase, and it is more than an injection.
fn is_construct(parser: &Parser, id: ProductionId) -> bool {
    let grammar = parser.grammar();
    let production = grammar.production(id);
    production.rule() == Rule::Written
        && production.symbols().len() > 1
        && grammar.role(production.result()) == Role::Phrase
        && !grammar.is_layout(production.result())
}

/// The span of the construct that the last step has built.
fn construct_just_built(parser: &Parser) -> Option<Range<usize>> {
    match parser.event()? {
        Event::Reduce(reduction) if is_construct(parser, reduction.production) => {
            Some(parser.forest().span(reduction.node))
        }
        _ => None,
    }
}

pub fn ends_construct_across(parser: &Parser, offset: usize) -> bool {
    construct_just_built(parser).is_some_and(|span| span.start < offset && offset < span.end)
}

impl Session {
    pub(super) fn take_stride(&mut self, stride: Stride, direction: Direction) {
        let goal = match (stride, direction) {
            (_, Direction::Forward) if self.parser().outcome().is_some() => return,
            (Stride::Token, _) => Goal::Next(Landmark::TokenEnd, direction),
            (Stride::Line, Direction::Forward) => self.next_line(),
            (Stride::Line, Direction::Backward) => self.previous_line(),
            (Stride::Construct, Direction::Forward) => self.end_of_construct(),
            (Stride::Construct, Direction::Backward) => self.start_of_construct(),
        };
        let before = Counters::of(self.parser());
        self.go(goal);
        self.stride_from = Some((stride, before));
    }

    /// The stretch of layout that a character is in. Behind an error, only white space is known.
    fn layout_around(&self, offset: usize) -> Option<Range<usize>> {
        let known = self.around(offset).layout.clone();
        if known.is_some() || self.trees().is_some() {
            return known;
        }
        let is_space = |&at: &usize| self.input().get(at).is_some_and(char::is_whitespace);
        let length = (offset..).take_while(is_space).count();
        (length > 0).then_some(offset..offset + length)
    }

    /// Where the first token begins that does not begin before this line.
    pub(super) fn first_token_from(&self, line: usize) -> usize {
        let start = self.input().line_span(line).start;
        self.layout_around(start).map_or(start, |layout| layout.end)
    }

    fn next_line(&self) -> Goal {
        let input = self.input();
        let (line, _) = input.line_column(self.parser().position());
        if line == input.line_count() {
            return Goal::END;
        }
        match self.first_token_from(line + 1) {
            start if start < input.char_count() => Goal::Position(start),
            _ => Goal::END,
        }
    }

    fn previous_line(&self) -> Goal {
        let position = self.parser().position();
        let (mut line, _) = self.input().line_column(position);
        while line > 0 {
            let start = self.input().line_span(line).start;
            let layout = self.layout_around(start).unwrap_or(start..start);
            if layout.end < position {
                return Goal::Position(layout.end);
            }
            line = self.input().line_column(layout.start).0.min(line - 1);
        }
        Goal::Step(0)
    }

    fn end_of_construct(&self) -> Goal {
        let parser = self.parser();
        let position = self.parser().position();
        if self.trees().is_none() {
            return Goal::Next(Landmark::ConstructAcross(position), Direction::Forward);
        }
        let around = self.around(position);
        let mut constructs =
            around.constructs.iter().filter(|one| is_construct(parser, one.production));
        constructs
            .find(|one| one.name.start < position)
            .map_or(Goal::END, |one| Goal::Built(one.name))
    }

    fn start_of_construct(&self) -> Goal {
        let parser = self.parser();
        let position = self.parser().position();
        let mut starts: Vec<_> =
            construct_just_built(parser).map(|span| span.start).into_iter().collect();
        if self.trees().is_some() {
            let around = self.around(position);
            let constructs =
                around.constructs.iter().filter(|one| is_construct(parser, one.production));
            starts.extend(constructs.map(|one| one.name.start));
        } else {
            starts.extend(parser.open_constructs().iter().map(|open| open.start));
        }
        starts.into_iter().find(|&start| start < position).map_or(Goal::Step(0), Goal::Position)
    }

    /// "Over `x = 1;`, the end of Stm.Assign: 177 steps, with 2 rejections."
    pub(super) fn stride_sentence(&self, stride: Stride, before: Counters) -> Option<String> {
        let now = Counters::of(self.parser());
        let (verb, early, late) = if now.steps < before.steps {
            ("Back over", now, before)
        } else {
            ("Over", before, now)
        };
        if early.steps == late.steps {
            return None;
        }
        let skipped = self.input().text(early.position..late.position);
        let words: Vec<_> = skipped.split_whitespace().collect();
        let arrival = self.arrival(stride);
        let way = if words.is_empty() {
            let nothing = if skipped.is_empty() {
                "At the same character"
            } else {
                &format!("{verb} white space")
            };
            arrival.map_or(nothing.to_owned(), |place| format!("To {place}"))
        } else {
            let text = self.spelling.shortened(&words.join(" ").chars().collect::<Vec<_>>(), 36);
            format!(
                "{verb} \"{text}\"{}",
                arrival.map(|place| format!(", to {place}")).unwrap_or_default()
            )
        };
        let counts = [
            (late.rejections - early.rejections, "rejection"),
            (late.ambiguities - early.ambiguities, "second reading"),
        ];
        let events: Vec<_> = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|&(count, noun)| counted(count, noun))
            .collect();
        let with = if events.is_empty() {
            String::new()
        } else {
            format!(", with {}", listed(&events, "and", 2))
        };
        let steps = counted((late.steps - early.steps) as usize, "step");
        Some(format!("{way}: {steps}{with}."))
    }

    /// What has been completed where a stride ends.
    fn arrival(&self, stride: Stride) -> Option<String> {
        let parser = self.parser();
        let grammar = self.grammar();
        match (stride, parser.event()?) {
            (Stride::Construct, Event::Reduce(reduction)) => Some(format!(
                "the end of this {}",
                self.spelling.constructed(grammar, reduction.production)
            )),
            (Stride::Token, _) => {
                let nodes = token_links(parser).filter_map(|link| parser.link(link).node);
                let mut names: Vec<_> = nodes
                    .map(|node| self.spelling.symbol(grammar, parser.forest().symbol(node)))
                    .collect();
                names.sort();
                names.dedup();
                (!names.is_empty())
                    .then(|| format!("just after the token {}", listed(&names, "or", 2)))
            }
            _ => None,
        }
    }
}
