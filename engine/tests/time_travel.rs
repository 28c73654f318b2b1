//! A timeline that has been moved about is the parser that a straight run gives.

mod common;

use std::sync::Arc;

use common::model::models;
use proptest::collection::vec;
use proptest::{prop_assert, prop_assert_eq};
use sglr_engine::{Input, Timeline};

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
