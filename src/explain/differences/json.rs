//! The field `changes`, as `diff` and the fixes have it.

use serde_json::{Value, json};
use sglr_engine::{Detail, Difference, Origin, OriginKind};

use super::effect;
use crate::terminal::json::located;
use crate::terminal::spelling::Spelling;

/// `names` are those of the inputs, by their numbers. Inputs that have none are left out of `files`.
pub fn changes_json(differences: &[Difference], names: &[String]) -> Value {
    differences.iter().map(|difference| change_json(difference, names)).collect()
}

fn change_json(difference: &Difference, names: &[String]) -> Value {
    let side = |index: usize| {
        let count = difference.counts[index].as_ref();
        json!({
            "count": count.map_or_else(|| "0".to_owned(), ToString::to_string),
            "readings": difference.readings[index],
        })
    };
    let files: Vec<_> = difference.inputs.iter().filter_map(|one| names.get(one.input)).collect();
    json!({
        "kind": difference.kind.name(),
        "detail": detail_name(&difference.detail),
        "message": effect(difference, Spelling::default()),
        "input": difference.sentence,
        "start": difference.start,
        "span": {"start": difference.phrase.start, "end": difference.phrase.end},
        "files": files,
        "sentences": difference.sentences,
        "before": side(0),
        "after": side(1),
        "cause": difference.origin.as_ref().map(origin_json),
    })
}

fn detail_name(detail: &Detail) -> Option<&'static str> {
    Some(match detail {
        Detail::GainedAmbiguous => "ambiguous",
        Detail::Restructured => "restructured",
        Detail::Renamed(..) => "renamed",
        Detail::NewChild(_) => "new-child",
        Detail::LostChild(_) => "lost-child",
        Detail::Wrapped(_) => "wrapped",
        Detail::Unwrapped(_) => "unwrapped",
        _ => return None,
    })
}

fn origin_json(origin: &Origin) -> Value {
    let [old, new] =
        origin.spans.each_ref().map(|spans| spans.first().map(|one| located(Some(one))));
    json!({
        "kind": origin.declaration.map_or("production", |kind| kind.code()),
        "edit": match origin.kind {
            OriginKind::Added => "added",
            OriginKind::Removed => "removed",
            OriginKind::Changed => "changed",
        },
        "text": origin.text,
        "before": old,
        "after": new,
    })
}
