//! The actor: finds the work that a stack has at the current character.

use super::frontier::{Frontier, Path, Phase, Task};
use super::stacks::StackGraph;
use super::{LinkId, Parser, StackId};
use crate::grammar::{DeclarationId, ProductionId};
use crate::table::Reduction;

impl Parser {
    pub(super) fn act(&mut self, stack: StackId) {
        let cell = self.table.cell(self.graph.stack(stack).state, self.column);
        let mut alive = cell.accept || cell.shift.is_some();
        self.frontier.path_links.clear();
        if cell.accept {
            self.frontier.accepting = Some(stack);
        }
        if let Some(target) = cell.shift {
            self.frontier.tasks.push_back(Task::NoteShift { stack, target });
        }
        for &reduction in &cell.reductions {
            let production = reduction.production;
            if let Some(by) = self.long_restriction(reduction) {
                self.frontier.tasks.push_back(Task::Withhold { stack, production, by });
                continue;
            }
            alive = true;
            let length = self.table.grammar().shape(production).length as usize;
            let search = Search {
                graph: &self.graph,
                most_bytes: self.most_bytes,
                top: stack,
                production,
                length,
                redone: false,
            };
            search.all_from(stack, &mut self.scratch.trail, &mut self.frontier);
        }
        self.frontier.of(stack).phase = if alive { Phase::Acted } else { Phase::Stuck };
    }

    fn long_restriction(&self, reduction: Reduction) -> Option<DeclarationId> {
        if !reduction.to_check || self.probing {
            return None;
        }
        let grammar = self.table.grammar();
        grammar.restriction_before(grammar.production(reduction.production).result(), self.rest())
    }

    /// Finds the reductions that stacks which have acted can now do through a newly opened link.
    pub(super) fn redo_through(&mut self, link: LinkId) {
        let above = self.graph.link(link).above;
        for index in 0..self.frontier.active.len() {
            let top = StackId::new(self.frontier.first_stack + index);
            let active = &self.frontier.active[index];
            let may_reach_link = top == above || !active.empty_links.is_empty();
            if active.phase != Phase::Acted || !may_reach_link {
                continue;
            }
            for &reduction in &self.table.cell(self.graph.stack(top).state, self.column).reductions
            {
                if self.long_restriction(reduction).is_none() {
                    let production = reduction.production;
                    let length = self.table.grammar().shape(production).length as usize;
                    let search = Search {
                        graph: &self.graph,
                        most_bytes: self.most_bytes,
                        top,
                        production,
                        length,
                        redone: true,
                    };
                    search.through(link, top, &mut self.scratch.trail, &mut self.frontier);
                }
            }
        }
    }
}

/// A search for the paths along which one stack reduces one production.
struct Search<'a> {
    graph: &'a StackGraph,
    /// The number of paths can be exponential in their length.
    most_bytes: usize,
    top: StackId,
    production: ProductionId,
    length: usize,
    redone: bool,
}

impl Search<'_> {
    fn all_from(&self, from: StackId, trail: &mut Vec<LinkId>, frontier: &mut Frontier) {
        let &Self { top, production, redone, .. } = self;
        self.graph.paths(from, self.length, trail, |path, bottom| {
            let links = frontier.store_links(path);
            frontier.tasks.push_back(Task::Reduce(Path { top, bottom, production, links, redone }));
            frontier.is_overfull |= frontier.bytes() > self.most_bytes;
            !frontier.is_overfull
        });
    }

    /// Each path is found once, at its first use of `link`.
    fn through(
        &self,
        link: LinkId,
        from: StackId,
        trail: &mut Vec<LinkId>,
        frontier: &mut Frontier,
    ) {
        if trail.len() == self.length || frontier.is_overfull {
            return;
        }
        if self.graph.link(link).above == from {
            trail.push(link);
            self.all_from(self.graph.link(link).below, trail, frontier);
            trail.pop();
        }
        for index in 0..frontier.of(from).empty_links.len() {
            let empty = frontier.of(from).empty_links[index];
            if empty != link {
                trail.push(empty);
                self.through(link, self.graph.link(empty).below, trail, frontier);
                trail.pop();
            }
        }
    }
}
