//! The Compare pane: two readings of an ambiguity side by side, with what they share folded.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use similar::Algorithm;

use super::ForestPane;
use super::content::{Content, Form, Pending, View};
use super::folds::Folds;
use super::label::Label;
use super::pieces::{Piece, Scope};
use super::rows::{Defaults, Occurrence, Rows};
use super::selecting;
use super::walks::{self, Target};
use crate::debugger::panes::list::{ListState, Row};
use crate::debugger::panes::{Motion, Pane, Response, key_legend};
use crate::debugger::session::Session;
use crate::debugger::session::survey::NodeName;
use crate::terminal::theme::FAINT;

#[derive(Default)]
pub struct ComparePane {
    /// `None` until an ambiguity has been chosen, or the step has made one.
    comparison: Option<Comparison>,
    form: Form,
    folds: Folds,
    list: ListState,
}

struct Comparison {
    scope: Scope,
    readings: Vec<Content>,
    /// The indexes of the left and the right reading.
    shown: [usize; 2],
    sides: [Rows; 2],
    /// For each line of the pane: the row of each side. Shared rows stand on one line.
    lines: Vec<[Option<usize>; 2]>,
}

impl Comparison {
    fn new(view: View, ambiguity: &Content) -> Self {
        let scope = if view.is_stepped() { Scope::Stack } else { Scope::Whole };
        let readings = view.children(ambiguity).into_iter().map(|row| view.resolve(row)).collect();
        Self { scope, readings, shown: [0, 1], sides: Default::default(), lines: Vec::new() }
    }

    fn build(&mut self, view: View, folds: &Folds) {
        let pair = self.shown.map(|index| &self.readings[index]);
        let common = walks::common_nodes(view, pair);
        let defaults = Defaults {
            near: 0..0,
            prominent_depth: 0,
            opens_readings: true,
            opens_within_readings: true,
            common: Some(&common),
        };
        self.sides = pair.map(|reading| {
            Rows::build(
                view,
                vec![Piece { content: reading.clone(), link: None }],
                folds,
                &defaults,
            )
        });
        for row in self.sides.iter_mut().flat_map(|side| &mut side.all) {
            if row.depth > 0
                && row.fold.is_some()
                && row.content.node().is_some_and(|node| common.contains(&node))
            {
                row.occurrence = Occurrence::Shared;
            }
        }
        let [left, right] = self.sides.each_ref().map(|side| {
            let key = |content: &Content| (content.node(), view.span(content).start);
            side.all.iter().map(|row| key(&row.content)).collect::<Vec<_>>()
        });
        self.lines.clear();
        for operation in similar::capture_diff_slices(Algorithm::Myers, &left, &right) {
            let mut left = operation.old_range();
            let mut right = operation.new_range();
            for _ in 0..left.len().max(right.len()) {
                self.lines.push([left.next(), right.next()]);
            }
        }
    }

    /// Moves one side on to its next reading, past the one that the other side shows.
    fn turn(&mut self, side: usize) {
        let count = self.readings.len();
        let mut later = (1..count).map(|step| (self.shown[side] + step) % count);
        self.shown[side] =
            later.find(|&index| index != self.shown[1 - side]).unwrap_or(self.shown[side]);
    }
}

impl ComparePane {
    /// Takes the ambiguity that the Forest pane is at, or else the first of the whole input.
    /// Tells whether there is one.
    pub fn open(&mut self, session: &Session, forest: &mut ForestPane) -> bool {
        forest.build(session);
        *self = Self { form: forest.form, ..Self::default() };
        let view = forest.view(session);
        let first = || {
            session
                .trees()?
                .ambiguities
                .iter()
                .find(|name| name.end >= session.parser().position())
                .or(session.trees()?.ambiguities.first())
                .copied()
        };
        match forest.ambiguity(session) {
            Some(content) if forest.list.cursor.is_some() || session.new_ambiguity().is_none() => {
                let mut comparison = Comparison::new(view, content);
                if let Some(&Content::Reading { number: number @ 3.., .. }) =
                    forest.cursor_row().map(|row| &row.content)
                {
                    comparison.shown[1] = (number - 1).min(comparison.readings.len() - 1);
                }
                self.show(session, comparison);
            }
            _ if session.new_ambiguity().is_some() => self.follow_step(session),
            _ => {
                if let Some(name) = first() {
                    self.show_surviving(session, name);
                }
            }
        }
        self.comparison.is_some()
    }

    fn show(&mut self, session: &Session, mut comparison: Comparison) {
        comparison.build(View::new(session, comparison.scope, self.form), &self.folds);
        self.comparison = Some(comparison);
    }

    /// The whole input has all of its readings, while the parser may so far have only two.
    fn show_surviving(&mut self, session: &Session, name: NodeName) {
        let view = View::new(session, Scope::Whole, self.form);
        let roots = view.pieces().into_iter().map(|piece| piece.content).collect();
        if let Some(content) =
            walks::way_to(view, roots, &Target::Node(name)).pop().filter(Content::is_ambiguity)
        {
            self.show(session, Comparison::new(view, &content));
        }
    }

    fn follow_step(&mut self, session: &Session) {
        let Some(node) = session.new_ambiguity() else { return };
        let view = View::new(session, Scope::Stack, self.form);
        if session.survives(view.name(node)) {
            self.show_surviving(session, view.name(node));
        }
        let content = View { form: Form::Concrete, ..view }.resolve(Pending::Phrase(node.into()));
        if !content.is_ambiguity() {
            return;
        }
        // If the parser has all readings already, they keep the numbers that the Forest pane gives them.
        let own = Comparison::new(view, &content);
        if self.comparison.as_ref().is_none_or(|all| all.readings.len() <= own.readings.len()) {
            self.show(session, own);
        }
    }

    /// The side and the row that the cursor stands for: the left one, if the line has one.
    fn cursor(&self) -> Option<(&Rows, usize)> {
        let comparison = self.comparison.as_ref()?;
        let line = comparison.lines.get(self.list.cursor?)?;
        comparison.sides.iter().zip(line).find_map(|(side, row)| Some((side, (*row)?)))
    }

    fn selected(&self, session: &Session) -> Response {
        let (Some(comparison), Some((rows, index))) = (&self.comparison, self.cursor()) else {
            return Response::Nothing;
        };
        Response::Select(selecting::selection(
            View::new(session, comparison.scope, self.form),
            rows,
            index,
        ))
    }
}

impl Pane for ComparePane {
    fn draw(&mut self, session: &Session, area: Rect, buffer: &mut Buffer) {
        if self.comparison.is_none() {
            self.follow_step(session);
        }
        let Some(comparison) = &self.comparison else {
            let text = "This step makes no ambiguity. a goes to the next.";
            buffer.set_stringn(area.x, area.y, text, area.width.into(), FAINT);
            return;
        };
        let view = View::new(session, comparison.scope, self.form);
        let width = area.width.saturating_sub(3) / 2;
        let half = |side: usize, index: Option<usize>| {
            let Some(row) = index.map(|index| &comparison.sides[side].all[index]) else {
                return Row::default().fitted(width);
            };
            Label { view, row, width: width.into() }
                .spell(row.depth.min(usize::from(width) / 4))
                .fitted(width)
        };
        self.list.draw(area, buffer, comparison.lines.len(), |index| {
            let [left, right] = comparison.lines[index];
            let mut line = half(0, left);
            line.push_span(Span::styled(" ┃ ", FAINT));
            line.extend(half(1, right));
            line
        });
    }

    fn detail(&self, _session: &Session) -> Option<String> {
        let Comparison { shown: [left, right], readings, .. } = self.comparison.as_ref()?;
        Some(format!("readings {} and {} of {}", left + 1, right + 1, readings.len()))
    }

    fn legend(&self) -> Option<Line<'static>> {
        let has_more = self.comparison.as_ref().is_some_and(|one| one.readings.len() > 2);
        let first = if has_more { ("← →", "other readings") } else { ("Enter", "fold") };
        Some(key_legend(&[first, ("Esc", "close")]))
    }

    fn navigate(&mut self, session: &Session, motion: Motion) -> Response {
        if !matches!(motion, Motion::Left | Motion::Right) {
            self.list.apply(motion, 0);
            return self.selected(session);
        }
        if let Some(mut comparison) = self.comparison.take() {
            comparison.turn(usize::from(motion == Motion::Right));
            self.list.reset();
            self.show(session, comparison);
        }
        Response::Nothing
    }

    fn activate(&mut self, session: &Session) -> Response {
        if let Some(fold) = self.cursor().and_then(|(rows, index)| rows.all[index].fold)
            && let Some(comparison) = self.comparison.take()
        {
            self.folds.set(fold.key, !fold.is_open);
            self.show(session, comparison);
        }
        self.selected(session)
    }

    fn click(&mut self, session: &Session, position: Position) -> Response {
        if self.list.click(position.y) { self.activate(session) } else { self.selected(session) }
    }

    fn scroll(&mut self, down: isize, _right: isize) {
        self.list.scroll(down);
    }

    fn drop_cursor(&mut self) {
        *self = Self { form: self.form, ..Self::default() };
    }
}
