//! Says what became of every value that had a say about a key.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::Value;

use super::cascade::Cascade;
use super::conform::is_valid;
use super::fold::Defaults;
use super::matching::{Layers, MatchingBlock, Origin};
use super::reasons::why_it_wins;
use super::schema::Schema;
use super::table::Body;

// What became of one candidate.
// This is no doc comment, because one would be copied into the protocol's schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Status {
    /// The value, or the strongest part of an object.
    Winner,
    /// An object of which some keys are in the value.
    Merged,
    Overridden,
    /// It breaks its schema.
    Invalid,
    /// It is for another system, or was cancelled.
    Inactive,
}

/// A value that had a say about a key, with what became of it. It is one row of an explanation.
pub struct Candidate<'a> {
    /// As written.
    pub value: Value,
    pub origin: Origin<'a>,
    pub status: Status,
    pub reason: String,
}

/// Hears of a key, its value and its candidates.
type OnLeaf<'a, 'b> = dyn FnMut(&[String], &Value, &[Candidate<'a>]) + 'b;

impl<'a> Cascade<'a> {
    /// The value of `key` and its candidates: the active ones strongest first, then the inactive.
    pub fn explain(&self, key: &[String]) -> (Value, Vec<Candidate<'a>>) {
        self.explain_blocks(key, self.matching_blocks(key, Layers::All))
    }

    /// Explains each leaf of `value`, which stands at `key`.
    pub fn explain_leaves(&self, key: &[String], value: &Value, visit: &mut OnLeaf<'a, '_>) {
        let blocks = self.matching_blocks(key, Layers::All);
        self.visit_leaves(&mut key.to_vec(), value, blocks, visit);
    }

    /// Each key hears only of the blocks that name it, so many blocks with a key each stay cheap.
    fn visit_leaves(
        &self,
        key: &mut Vec<String>,
        value: &Value,
        blocks: Vec<MatchingBlock<'a>>,
        visit: &mut OnLeaf<'a, '_>,
    ) {
        let Some(children) = value.as_object().filter(|map| !map.is_empty()) else {
            let (value, candidates) = self.explain_blocks(key, blocks);
            visit(key, &value, &candidates);
            return;
        };

        let mut by_name: HashMap<&String, Vec<MatchingBlock<'a>>> = HashMap::new();
        let mut covering = Vec::new();
        for matching in blocks {
            let table = match matching.origin.setting {
                None => &matching.origin.block.table,
                Some(setting) => match &setting.body {
                    Body::Table(table) => table,
                    Body::Leaf(_) => {
                        if matching.covers || is_valid(setting, self.schema.find(key)) {
                            covering.push(matching);
                        }
                        continue;
                    }
                },
            };
            for (name, _) in table.iter() {
                by_name.entry(name).or_default().push(matching);
            }
        }

        for (name, child) in children {
            let mut relevant = by_name.remove(name).unwrap_or_default();
            relevant.extend_from_slice(&covering);

            key.push(name.clone());
            let child_blocks = self.narrow(key, &relevant);
            self.visit_leaves(key, child, child_blocks, visit);
            key.pop();
        }
    }

    fn explain_blocks(
        &self,
        key: &[String],
        blocks: Vec<MatchingBlock<'a>>,
    ) -> (Value, Vec<Candidate<'a>>) {
        let (active, inactive): (Vec<_>, Vec<_>) = blocks
            .into_iter()
            .partition(|matching| matching.origin.ranked.is_active());

        let folded = self.fold(key, &active, Defaults::Keep);
        let outcome = Outcome {
            blocks: &active,
            schema: self.schema.find(key),
            winner: folded.winner(),
            cover: active.iter().position(|matching| matching.covers),
            used: folded.used,
            value: folded.value.unwrap_or_default(),
        };

        let is_needed = active
            .iter()
            .any(|matching| matching.origin.ranked.need.is_some());

        let mut candidates = Vec::new();
        for (index, MatchingBlock { origin, .. }) in active.iter().enumerate() {
            // Only the defaults lose to a need, and it is not they that it is there for.
            if is_needed && outcome.winner != Some(index) && origin.ranked.is_plain_default() {
                continue;
            }

            let value = written_value(origin);
            let (status, reason) = outcome.verdict(index, &value);
            candidates.push(Candidate {
                value,
                origin: *origin,
                status,
                reason,
            });
        }
        for MatchingBlock { origin, .. } in inactive {
            let reason = origin.ranked.inactive.as_deref().unwrap_or_default();
            candidates.push(Candidate {
                value: written_value(&origin),
                origin,
                status: Status::Inactive,
                reason: reason.to_owned(),
            });
        }
        (outcome.value, candidates)
    }
}

fn written_value(origin: &Origin<'_>) -> Value {
    match origin.setting {
        Some(setting) => setting.to_value(),
        None => origin.block.table.to_value(),
    }
}

/// A finished fold, against which each of its blocks is judged.
struct Outcome<'a> {
    blocks: &'a [MatchingBlock<'a>],
    schema: Option<&'a Schema>,
    value: Value,
    used: Vec<bool>,
    winner: Option<usize>,
    /// The strongest block that sets a parent of the key to a plain value.
    cover: Option<usize>,
}

impl Outcome<'_> {
    /// The status of the block at `index`, whose value is `written`, and the reason for it.
    fn verdict(&self, index: usize, written: &Value) -> (Status, String) {
        let matching = &self.blocks[index];
        if let Some(setting) = matching.origin.setting
            && !matching.covers
            && !is_valid(setting, self.schema)
        {
            let expected = self.schema.map(Schema::expectation).unwrap_or_default();
            return (Status::Invalid, format!("it must be {expected}"));
        }

        if self.winner == Some(index) {
            let ranked = matching.origin.ranked;
            if let Some(reason) = ranked.need.or(ranked.evidence) {
                return (Status::Winner, reason.to_owned());
            }
            if matching
                .origin
                .setting
                .is_some_and(|setting| setting.is_append)
            {
                return (
                    Status::Winner,
                    "`$append` adds it to the list below".to_owned(),
                );
            }
            if *written != self.value && !self.value.is_object() {
                return (
                    Status::Winner,
                    format!("its schema makes it {}", self.value),
                );
            }
            if ranked.is_plain_default() && !self.value.is_object() {
                return (
                    Status::Winner,
                    "only strata's default: an editor keeps its own value".to_owned(),
                );
            }
            return (Status::Winner, "it is the strongest".to_owned());
        }
        if self.used[index] && self.value.is_array() {
            return (Status::Merged, "a stronger `$append` adds to it".to_owned());
        }
        if self.used[index] {
            return (Status::Merged, "it fills in other keys".to_owned());
        }
        if let Some(winner) = self.winner
            && winner < index
        {
            return (
                Status::Overridden,
                why_it_wins(&self.blocks[winner], matching),
            );
        }

        let reason = if self.cover == Some(index) {
            "it is a parent of the key, and no object"
        } else if self.cover.is_some_and(|cover| cover < index) {
            "a stronger value replaces its parent"
        } else {
            "it sets none of the keys"
        };
        (Status::Overridden, reason.to_owned())
    }
}
