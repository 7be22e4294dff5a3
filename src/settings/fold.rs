//! Folds the values of ranked blocks into one: objects merge, `$append` adds, all else replaces.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde_json::{Map, Value};

use super::cascade::Cascade;
use super::conform::{conformed_leaf, takes_objects};
use super::key;
use super::layer::LayerKind;
use super::matching::{Layers, MatchingBlock, Origin};
use super::schema::Schema;
use super::table::{Body, Setting, Table};
use crate::syntax::Node;

/// Whether the result keeps the parts that only defaults set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Defaults {
    Keep,
    Omit,
}

/// The result of a fold, with what it takes to name its origin.
pub(super) struct Folded {
    pub value: Option<Value>,
    /// For each matching block, whether part of it is in the value.
    pub used: Vec<bool>,
}

impl Folded {
    /// The index of the strongest block that is part of the value.
    pub fn winner(&self) -> Option<usize> {
        self.used.iter().position(|used| *used)
    }
}

impl<'a> Cascade<'a> {
    /// The value of `key`, and the origin of its strongest part.
    pub fn get(&self, key: &[String]) -> Option<(Value, Origin<'a>)> {
        let blocks = self.matching_blocks(key, Layers::Active);
        let folded = self.fold(key, &blocks, Defaults::Keep);
        let winner = folded.winner()?;
        Some((folded.value?, blocks[winner].origin))
    }

    /// The value of `key`, or `null`.
    pub fn value(&self, key: &[String]) -> Value {
        self.get(key).map(|(value, _)| value).unwrap_or_default()
    }

    /// The value of `key` without the parts that only defaults set.
    pub fn explicit(&self, key: &[String]) -> Option<Value> {
        let blocks = self.matching_blocks(key, Layers::Active);
        self.fold(key, &blocks, Defaults::Omit).value
    }

    /// `blocks` come strongest first.
    pub(super) fn fold(
        &self,
        key: &[String],
        blocks: &[MatchingBlock<'a>],
        defaults: Defaults,
    ) -> Folded {
        let mut inputs = Vec::with_capacity(blocks.len());
        for (index, matching) in blocks.iter().enumerate() {
            if matching.covers {
                break;
            }
            let origin = matching.origin;
            let shape = match origin.setting {
                Some(setting) => Shape::from(setting),
                None => Shape::Table(&origin.block.table),
            };
            inputs.push(MergeInput {
                block: index,
                kind: origin.ranked.kind,
                is_built_in: origin.ranked.is_plain_default(),
                shape,
            });
        }

        let level = if key.is_empty() {
            Level::Root
        } else {
            Level::Nested
        };
        let mut fold = Fold {
            used: vec![false; blocks.len()],
            defaults,
        };
        let value = fold.value(&inputs, self.schema.find(key), level);
        Folded {
            value,
            used: fold.used,
        }
    }
}

/// What one matching block says about the key that the fold has reached.
#[derive(Clone, Copy)]
struct MergeInput<'a> {
    /// Its index among the matching blocks.
    block: usize,
    kind: LayerKind,
    /// It is a default that nobody asked for. A need counts as set, as it replaces what was.
    is_built_in: bool,
    shape: Shape<'a>,
}

impl MergeInput<'_> {
    /// Whether it is a valid plain value that someone set.
    fn is_explicit_leaf(&self, schema: Option<&Schema>) -> bool {
        let (Shape::Leaf(node) | Shape::Append(node)) = self.shape else {
            return false;
        };
        !self.is_built_in && conformed_leaf(node, schema).is_some()
    }
}

/// A borrowed [`Body`]. It can also stand for a whole block, which has a table but no setting.
#[derive(Clone, Copy)]
enum Shape<'a> {
    Leaf(&'a Node),
    /// A list under `$append`.
    Append(&'a Node),
    Table(&'a Table),
}

impl<'a> From<&'a Setting> for Shape<'a> {
    fn from(setting: &'a Setting) -> Self {
        match &setting.body {
            Body::Leaf(node) if setting.is_append => Self::Append(node),
            Body::Leaf(node) => Self::Leaf(node),
            Body::Table(table) => Self::Table(table),
        }
    }
}

/// How deep the fold is. The name `strata` is reserved at the root only.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Level {
    Root,
    Nested,
}

/// The state that one fold carries down through nested keys.
struct Fold {
    used: Vec<bool>,
    defaults: Defaults,
}

impl Fold {
    /// The strongest valid input decides. A leaf stands alone, and a table merges with the tables
    /// below it, down to the first valid leaf. `inputs` come strongest first.
    fn value(
        &mut self,
        inputs: &[MergeInput<'_>],
        schema: Option<&Schema>,
        level: Level,
    ) -> Option<Value> {
        let mut tables = Vec::new();
        for (index, input) in inputs.iter().enumerate() {
            match input.shape {
                Shape::Table(table) => {
                    if takes_objects(schema) {
                        tables.push((input, table));
                    }
                }
                Shape::Leaf(node) | Shape::Append(node) => {
                    let Some(value) = conformed_leaf(node, schema) else {
                        continue;
                    };
                    if !tables.is_empty() {
                        break;
                    }
                    return self.leaf(value, input, &inputs[index + 1..], schema);
                }
            }
        }

        let (strongest, _) = tables.first()?;
        let object = self.merge(&tables, schema, level);
        if object.is_empty() {
            self.used[strongest.block] = true;
            if self.defaults == Defaults::Omit {
                return None;
            }
        }
        Some(Value::Object(object))
    }

    /// The result when `winner` is a leaf, whose conformed value is `value`.
    fn leaf(
        &mut self,
        mut value: Value,
        winner: &MergeInput<'_>,
        weaker: &[MergeInput<'_>],
        schema: Option<&Schema>,
    ) -> Option<Value> {
        self.used[winner.block] = true;

        if let (Shape::Append(_), Value::Array(items)) = (winner.shape, &mut value) {
            *items = self.joined(std::mem::take(items), weaker, schema);
        }

        // A default with a selector can beat a value that someone set. The key then counts as set.
        let is_omitted = self.defaults == Defaults::Omit
            && winner.is_built_in
            && !weaker.iter().any(|input| input.is_explicit_leaf(schema));
        if is_omitted { None } else { Some(value) }
    }

    /// `added` after the lists in `weaker`, down to the first that is no `$append`.
    fn joined(
        &mut self,
        added: Vec<Value>,
        weaker: &[MergeInput<'_>],
        schema: Option<&Schema>,
    ) -> Vec<Value> {
        let mut lists = vec![added];
        for input in weaker {
            let node = match input.shape {
                Shape::Leaf(node) | Shape::Append(node) => node,
                Shape::Table(_) if takes_objects(schema) => break,
                Shape::Table(_) => continue,
            };
            match conformed_leaf(node, schema) {
                Some(Value::Array(items)) => lists.push(items),
                Some(_) => break,
                None => continue,
            }

            self.used[input.block] = true;
            if matches!(input.shape, Shape::Leaf(_)) {
                break;
            }
        }
        lists.into_iter().rev().flatten().collect()
    }

    /// Folds each name in `tables`, which come strongest first.
    fn merge<'a>(
        &mut self,
        tables: &[(&MergeInput<'a>, &'a Table)],
        schema: Option<&Schema>,
        level: Level,
    ) -> Map<String, Value> {
        // The weakest goes first, so that overriding a key does not move it.
        let mut by_name: IndexMap<&String, Vec<MergeInput<'a>>, FxBuildHasher> =
            IndexMap::default();
        for (parent, table) in tables.iter().rev() {
            let skips_strata_keys = level == Level::Root && !parent.kind.may_set_strata_keys();
            for (name, setting) in table.iter() {
                let is_admitted = schema.is_none_or(|schema| schema.admits(name));
                if !is_admitted || (skips_strata_keys && name == key::STRATA) {
                    continue;
                }
                let inputs = by_name.entry(name).or_insert_with(|| Vec::with_capacity(1));
                inputs.push(MergeInput {
                    shape: Shape::from(setting),
                    ..**parent
                });
            }
        }

        let mut object = Map::with_capacity(by_name.len());
        for (name, mut inputs) in by_name {
            inputs.reverse();
            let child_schema = schema.and_then(|schema| schema.child(name));
            if let Some(value) = self.value(&inputs, child_schema, Level::Nested) {
                object.insert(name.clone(), value);
            }
        }
        object
    }
}
