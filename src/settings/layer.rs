//! The settings that one file, or one client's memory, contributes.

use std::ops::{Deref, DerefMut};
use std::slice;
use std::sync::Arc;

use serde::Serialize;

use super::scope::Scope;
use super::selector::{Selector, Strength};
use super::table::Table;
use crate::syntax::Source;

// Who a layer comes from. Queries filter by it, and it decides what the layer may set.
// This is no doc comment, because one would be copied into the protocol's schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum LayerKind {
    Default,
    Package,
    #[serde(rename = "layer")]
    Bundle,
    System,
    User,
    Directory,
    Project,
    Client,
    Detected,
}

impl LayerKind {
    pub const ALL: [Self; 9] = [
        Self::Default,
        Self::Package,
        Self::Bundle,
        Self::System,
        Self::User,
        Self::Directory,
        Self::Project,
        Self::Client,
        Self::Detected,
    ];

    /// The name that users read and write.
    pub fn name(self) -> &'static str {
        match self {
            Self::Default => "default",
            Self::Package => "package",
            Self::Bundle => "layer",
            Self::System => "system",
            Self::User => "user",
            Self::Directory => "directory",
            Self::Project => "project",
            Self::Client => "client",
            Self::Detected => "detected",
        }
    }

    /// Whether such a file can have come with a clone, rather than being the user's own.
    pub fn is_in_project(self) -> bool {
        matches!(self, Self::Directory | Self::Project)
    }

    /// Keys under `strata.` decide what is read, so only the user's own files may set them.
    pub fn may_set_strata_keys(self) -> bool {
        matches!(self, Self::Default | Self::System | Self::User)
    }
}

/// The blocks that one source contributes. Every format is read into these.
#[derive(Clone, Debug)]
pub struct Layer {
    pub source: Arc<Source>,
    /// Later blocks win ties.
    pub blocks: Blocks,
    /// The class bits that each block needs, side by side so that ruling most out is quick.
    needed_classes: Arc<[u64]>,
}

/// A layer's blocks. Its copies share them until one is changed, so a file's links cost little.
#[derive(Clone, Debug)]
pub struct Blocks(Arc<Vec<Block>>);

impl Deref for Blocks {
    type Target = Vec<Block>;

    fn deref(&self) -> &Vec<Block> {
        &self.0
    }
}

impl DerefMut for Blocks {
    fn deref_mut(&mut self) -> &mut Vec<Block> {
        Arc::make_mut(&mut self.0)
    }
}

impl<'a> IntoIterator for &'a Blocks {
    type Item = &'a Block;
    type IntoIter = slice::Iter<'a, Block>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a mut Blocks {
    type Item = &'a mut Block;
    type IntoIter = slice::IterMut<'a, Block>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter_mut()
    }
}

impl Layer {
    pub fn new(source: &Arc<Source>, blocks: Vec<Block>) -> Arc<Self> {
        let needed_classes = blocks.iter().map(Block::needed_classes).collect();
        Arc::new(Self {
            source: source.clone(),
            blocks: Blocks(Arc::new(blocks)),
            needed_classes,
        })
    }

    /// The blocks that may apply in `scope`, each with its index.
    pub(super) fn candidates(&self, scope: &Scope) -> impl Iterator<Item = (usize, &Block)> {
        let absent = !scope.all_classes();
        let mut start = 0;
        // Most blocks are passed over, and `position` does that in a tighter loop than `filter`.
        std::iter::from_fn(move || {
            let rest = &self.needed_classes[start..];
            let index = start + rest.iter().position(|needed| needed & absent == 0)?;
            start = index + 1;
            Some((index, &self.blocks[index]))
        })
    }

    /// A copy with what `map` makes of each block's table.
    pub fn map(&self, map: impl Fn(&Table) -> Table) -> Arc<Self> {
        let mut blocks = Vec::with_capacity(self.blocks.len());
        for block in &self.blocks {
            blocks.push(Block {
                condition: block.condition.clone(),
                label: block.label.clone(),
                table: map(&block.table),
            });
        }
        Self::new(&self.source, blocks)
    }
}

/// Settings that apply under one condition. The cascade ranks blocks, not single settings.
#[derive(Clone, Debug)]
pub struct Block {
    pub condition: Condition,
    /// The selector, language block or section as written.
    pub label: Option<String>,
    pub table: Table,
}

/// The scopes in which a block applies.
#[derive(Clone, Debug, PartialEq)]
pub enum Condition {
    Always,
    Selector(Selector),
    /// Exact language ids, as VS Code and Zed match them.
    Languages(Vec<String>),
    /// The whole of a file in one of these languages, as a formatter takes it. It ranks as
    /// unscoped.
    FileLanguages(Arc<[&'static str]>),
}

/// How well a block's condition fits a scope, which ranks the blocks of a tier. Greater wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Unscoped,
    Scoped(Strength),
}

impl Block {
    pub fn unscoped(table: Table) -> Self {
        Self {
            condition: Condition::Always,
            label: None,
            table,
        }
    }

    /// `None` if it does not apply in `scope`.
    pub(super) fn fit(&self, scope: &Scope) -> Option<Fit> {
        match &self.condition {
            Condition::Always => Some(Fit::Unscoped),
            Condition::Selector(selector) => selector.strength(scope).map(Fit::Scoped),
            Condition::FileLanguages(ids) => {
                ids.contains(&scope.language()?).then_some(Fit::Unscoped)
            }
            Condition::Languages(ids) => {
                // It ranks as a selector that spells out the language's root scope.
                let depth = scope.depth_of_language(ids)?;
                let classes = scope.names()[depth].split('.').count();
                Some(Fit::Scoped(Strength {
                    depth,
                    classes,
                    parts: 1,
                }))
            }
        }
    }

    fn needed_classes(&self) -> u64 {
        match &self.condition {
            Condition::Selector(selector) => selector.needed_classes(),
            Condition::Always | Condition::Languages(_) | Condition::FileLanguages(_) => 0,
        }
    }
}
