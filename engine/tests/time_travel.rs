//! A timeline that has been moved about is the parser that a straight run gives.

mod common;

use std::collections::BTreeSet;
use std::sync::Arc;

use common::model::models;
use proptest::collection::vec;
use proptest::{prop_assert, prop_assert_eq};
use sglr_engine::{Event, Input, Parser, Timeline};

#[test]
fn every_step_is_the_same_however_it_is_reached() {
    let cases = (models(), "[ab]{0,7}", 1..40u64, vec(0..10_000usize, 30));
    let result = common::runner(400).run(&cases, |(model, text, spacing, jumps)| {
        let table = common::table(&model.to_string());
        let mut parser = common::parser(&table, &text);
        let mut moments = vec![parser.clone()];
        while moments.len() < 1_500 && parser.step().is_some() {
            moments.push(parser.clone());
        }
        let mut timeline = Timeline::new(table, Arc::new(Input::new(&text))).with_spacing(spacing);
        for jump in jumps {
            let step = jump % moments.len();
            timeline.seek(step as u64);
            prop_assert!(*timeline.parser() == moments[step], "after a jump to step {}", step);
            let back = step - (jump / 7 % 9).min(step);
            timeline.seek(back as u64);
            prop_assert!(*timeline.parser() == moments[back], "after going back to step {}", back);
            for moment in &moments[back + 1..=step] {
                prop_assert_eq!(timeline.step(), moment.event());
            }
            prop_assert!(
                *timeline.parser() == moments[step],
                "after going forward again to step {}",
                step
            );
        }
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

/// What a step did and left, without the ids of stacks and links.
fn summary(parser: &Parser) -> impl PartialEq + std::fmt::Debug + use<> {
    let place = |stack| (parser.stack(stack).state, parser.stack(stack).position());
    let links = |stack| -> Vec<_> {
        let links = parser.links(stack).map(|link| parser.link(link));
        links.map(|link| (place(link.below), link.node)).collect()
    };
    let active: Vec<_> = parser.active().map(|stack| (place(stack), links(stack))).collect();
    let shifts: Vec<_> = parser.for_shifter().iter().map(|&(from, to)| (place(from), to)).collect();
    (parser.event().map(Event::name), active, shifts, parser.rejections().len(), parser.outcome())
}

#[test]
fn forgetting_dead_stacks_changes_only_their_ids() {
    // The brackets keep so many stacks alive that some epochs cannot end, and are stored whole.
    let nested = format!("{}a{}", "(let x = f y in ".repeat(12), ")".repeat(12));
    let text = format!("{0} {nested} {0} {nested} let", "(let i = ab c in i)".repeat(8));
    let table = common::table(include_str!("../../grammars/let.sdf"));
    for spacing in [1, 2, 5] {
        let timeline = Timeline::new(Arc::clone(&table), Arc::new(Input::new(&text)));
        let mut timeline = timeline.with_spacing(spacing).forgetting_dead_stacks();
        let mut straight = timeline.clone();
        let mut plain = common::parser(&table, &text);
        let mut moments = vec![straight.parser().clone()];
        let mut epoch_starts = BTreeSet::new();
        while straight.step().is_some() {
            plain.step();
            assert_eq!(summary(straight.parser()), summary(&plain));
            epoch_starts.insert(straight.remembered_from());
            moments.push(straight.parser().clone());
        }
        assert!(straight.parser().forest() == plain.forest());
        assert!(epoch_starts.len() > 3, "{epoch_starts:?}");

        let scattered = (1..1_500).map(|jump: usize| jump * 2_654_435_761 % moments.len());
        let backward = (0..moments.len()).rev();
        for step in scattered.chain(backward).chain(0..moments.len()) {
            timeline.seek(step as u64);
            assert!(*timeline.parser() == moments[step], "step {step} at spacing {spacing}");
        }
        assert_eq!(timeline.syntax_error(), plain.syntax_error());
    }
}
