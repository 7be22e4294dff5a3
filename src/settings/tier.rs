//! Where a layer stands among the others that apply to a file.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::directive::Directive;
use super::layer::{Layer, LayerKind};

// Whether a closer file beats any selector, or selectors are compared first, as in Atom.
// This is no doc comment, because one would be copied into the protocol's schema.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Precedence {
    #[default]
    Closest,
    Atom,
}

/// How close a layer is to the file. Tiers are compared before selectors are.
///
/// Later variants win, as do greater fields. `section` counts `$files` sections.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Tier {
    Personal {
        section: u32,
    },
    /// What a formatter implies without stating it, such as its defaults.
    Implied,
    /// A project that holds the file under none of its directories.
    DistantProject {
        section: u32,
    },
    /// `file` is the place in the order within a directory.
    Directory {
        depth: u32,
        file: u8,
        section: u32,
    },
    /// What the code itself shows, and what its language needs. Each is added only where it wins.
    Detected,
    Client,
}

impl Tier {
    pub const PERSONAL: Self = Self::Personal { section: 0 };

    /// The tier of a `$files` section in a file of this tier.
    pub fn section(mut self, number: u32) -> Self {
        match &mut self {
            Self::Personal { section }
            | Self::DistantProject { section }
            | Self::Directory { section, .. } => *section = number,
            Self::Implied | Self::Detected | Self::Client => {}
        }
        self
    }

    /// The tier that counts under `precedence`. Atom's puts all files in one.
    pub(super) fn under(self, precedence: Precedence) -> Self {
        if precedence == Precedence::Atom && self < Self::Detected {
            Self::PERSONAL
        } else {
            self
        }
    }
}

/// A layer at its place in the cascade of one file.
///
/// Many files share a layer, so what differs between them is kept here.
#[derive(Clone, Debug)]
pub struct RankedLayer {
    pub layer: Arc<Layer>,
    pub kind: LayerKind,
    pub tier: Tier,
    /// The directive that led to it, such as `$files "*.js"`.
    pub via: Option<Arc<Directive>>,
    /// Why it counts for nothing, if only explanations show it.
    pub inactive: Option<Arc<str>>,
    /// It was chosen by the file's type, so its values are no blanket ones.
    pub names_type: bool,
    /// Why the file needs its values, if it stands in for blanket ones that would do harm.
    pub need: Option<&'static str>,
    /// What showed its values, if they were detected.
    pub evidence: Option<&'static str>,
}

impl RankedLayer {
    pub fn new(layer: Arc<Layer>, kind: LayerKind, tier: Tier) -> Self {
        Self {
            layer,
            kind,
            tier,
            via: None,
            inactive: None,
            names_type: false,
            need: None,
            evidence: None,
        }
    }

    /// Puts it into `layers` after the last one that does not outrank it.
    pub fn insert_into(self, layers: &mut Vec<Self>) {
        let below = layers.iter().rposition(|other| other.tier <= self.tier);
        layers.insert(below.map_or(0, |index| index + 1), self);
    }

    pub(super) fn is_active(&self) -> bool {
        self.inactive.is_none()
    }

    /// Whether it holds defaults that no language needs, which editors do not apply.
    pub(super) fn is_plain_default(&self) -> bool {
        self.kind == LayerKind::Default && self.need.is_none()
    }
}
