//! Grows the language: adds a production for a text that has none.
//!
//! The text is cut into literals and phrases (`cuts`), each phrase gets a sort (`parts`), and the
//! whole is compared with the productions that its sort has (`draft`). One that works is then
//! ranked and reserved as its siblings are (`finishing`).

mod cuts;
mod draft;
mod finishing;
mod operators;
mod parts;
mod siblings;
mod spelling;
mod token;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::cuts::Cutter;
use self::draft::Draft;
use self::parts::Parts;
use self::siblings::Siblings;
use super::rewrite::{Idea, Reading};
use crate::grammar::{ProductionId, SymbolId};
use crate::repair::score::sort_by_weight;

pub(in crate::repair) use finishing::finishing;
pub(super) use spelling::Spelling;

/// Comparing a draft with all its siblings is slow, so only this many get that far.
const MOST_DRAFTS: usize = 400;
/// So that the variants of one idea do not crowd out all others, at most this many have the same
/// symbols, and the same sort and text.
const WITH_ONE_BODY: usize = 5;
const FOR_ONE_GAP: usize = 8;
const FOR_NAMED_GAP: usize = 32;

/// A text that would let the parse go on if it were a phrase of this sort.
pub(super) struct Gap {
    pub sort: SymbolId,
    pub span: Range<usize>,
    /// A production that needs the sort, in case it has none of its own to be written beside.
    pub user: Option<ProductionId>,
    /// The author has said so, and its variants deserve more trials.
    pub is_named: bool,
}

pub(super) fn ideas<'a>(reading: &Reading<'a>, gaps: &[Gap]) -> Vec<Idea<'a>> {
    let parts = Parts::new(reading);
    let mut cutter = Cutter::new(reading, &parts);
    let mut siblings = FxHashMap::default();
    for gap in gaps {
        siblings.entry(gap.sort).or_insert_with(|| Siblings::new(reading, gap.sort));
    }
    let mut drafts = Vec::new();
    for gap in gaps {
        if reading.budget.check().is_break() {
            return Vec::new();
        }
        let siblings = &siblings[&gap.sort];
        for cut in cutter.cuts(&gap.span) {
            for (symbols, features) in parts.bodies(cut, siblings) {
                drafts.push(Draft::new(reading, gap, siblings, symbols, features));
            }
        }
    }
    drafts.retain(|draft| !draft.takes_a_name());
    sort_by_weight(&mut drafts, |draft| draft.features.weight());
    drafts.truncate(MOST_DRAFTS);
    drafts.iter_mut().for_each(Draft::compare_with_siblings);
    sort_by_weight(&mut drafts, |draft| draft.features.weight());

    let mut ideas = Vec::new();
    let mut with_body = FxHashMap::<_, usize>::default();
    let mut for_gap = FxHashMap::<_, usize>::default();
    for draft in &drafts {
        let with_body = with_body.entry(&draft.symbols).or_default();
        let for_gap = for_gap.entry((draft.gap.sort, &draft.gap.span)).or_default();
        let most = if draft.gap.is_named { FOR_NAMED_GAP } else { FOR_ONE_GAP };
        if *with_body < WITH_ONE_BODY && *for_gap < most {
            *with_body += 1;
            *for_gap += 1;
            ideas.extend(draft.idea());
        }
    }
    ideas.extend(gaps.iter().filter_map(|gap| token::idea(reading, gap, &siblings[&gap.sort])));
    ideas
}
