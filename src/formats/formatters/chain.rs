//! Works out what a formatter's nearest file, and those that it extends, choose for one path.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::choice::{Choice, Topic};
use super::config::{Config, Merge, Place, Rule};
use super::formatter::{Family, Formatter};
use crate::formats::section::relative_to;
use crate::syntax::Source;

/// One file of a chain.
pub struct Link<'a> {
    pub config: &'a Config,
    /// Stands in for the source of a file whose text must not be shown.
    pub masked_source: Option<Arc<Source>>,
}

impl Link<'_> {
    pub(super) fn source(&self) -> &Arc<Source> {
        self.masked_source.as_ref().unwrap_or(&self.config.source)
    }

    fn path_to<'p>(&self, path: &'p str) -> Option<&'p str> {
        relative_to(self.config.source.path()?.parent()?, path)
    }
}

/// A formatter's files for one path and one family of languages.
pub struct Chain<'a> {
    pub formatter: &'static Formatter,
    pub family: &'static Family,
    /// The languages in which its layers apply.
    pub language_ids: Arc<[&'static str]>,
    /// Lowest first, so the nearest file is the last.
    pub links: Vec<Link<'a>>,
    /// Every file that belongs in the chain could be read, so the defaults hold for the rest.
    pub is_complete: bool,
    /// Absolute, with a final `/` for a directory.
    pub path: &'a str,
}

/// A rule that reaches the path.
#[derive(Clone, Copy)]
pub(super) struct MatchingRule<'a> {
    pub link: &'a Link<'a>,
    pub rule: &'a Rule,
}

/// All that a chain says about its path.
pub struct Verdict<'a> {
    pub(super) chain: &'a Chain<'a>,
    /// Lowest first.
    pub(super) rules: Vec<MatchingRule<'a>>,
    /// For each topic that has a switch, whether the strongest one is on.
    switches: FxHashMap<Topic, bool>,
    /// The topics that a key switches off by listing the path, each with that key.
    excluded: Vec<(Topic, &'static str)>,
}

impl<'a> Chain<'a> {
    pub fn verdict(&'a self) -> Verdict<'a> {
        let rules = self.matching_rules();
        Verdict {
            chain: self,
            switches: strongest_switches(&rules),
            rules,
            excluded: self.excluded_topics(),
        }
    }

    fn place(&self, link: &Link<'_>) -> Place<'a> {
        let from_nearest = self.links.last().and_then(|last| last.path_to(self.path));
        Place {
            path: from_nearest.unwrap_or(""),
            path_from_holder: link.path_to(self.path),
        }
    }

    fn matching_rules(&'a self) -> Vec<MatchingRule<'a>> {
        let mut matching = Vec::new();
        for link in &self.links {
            let place = self.place(link);
            for rule in &link.config.rules {
                let is_for_family = rule.family.is_none_or(|name| name == self.family.name);
                if is_for_family && rule.paths.as_ref().is_none_or(|paths| paths(place)) {
                    matching.push(MatchingRule { link, rule });
                }
            }
        }

        matching.sort_by_key(|matching| matching.rule.stage);
        matching
    }

    fn excluded_topics(&self) -> Vec<(Topic, &'static str)> {
        let mut excluded = Vec::new();
        let mut built_in = Vec::new();
        let mut replaced = FxHashSet::default();

        for link in self.links.iter().rev() {
            let place = self.place(link);
            for exclusion in &link.config.exclusions {
                let slot = (exclusion.topic, exclusion.key);
                if !replaced.contains(&slot) && (exclusion.paths)(place) {
                    match exclusion.merge {
                        Merge::BuiltIn => built_in.push(slot),
                        Merge::Adds | Merge::Replaces => excluded.push(slot),
                    }
                }
                if exclusion.merge == Merge::Replaces {
                    replaced.insert(slot);
                }
            }
        }

        built_in.retain(|slot| !replaced.contains(slot));
        excluded.append(&mut built_in);
        excluded
    }
}

/// `rules` come lowest first, so each switch replaces the one before it.
fn strongest_switches(rules: &[MatchingRule<'_>]) -> FxHashMap<Topic, bool> {
    let mut switches = FxHashMap::default();
    for matching in rules {
        for written in &matching.rule.choices {
            if let Choice::Switch(topic, is_on) = written.choice {
                switches.insert(topic, is_on);
            }
        }
    }
    switches
}

impl Verdict<'_> {
    pub fn heeds_ignore_files(&self) -> bool {
        self.is_switched_on(Topic::IgnoreFiles)
    }

    /// Why the formatter leaves `topic` alone in this file, if it does.
    pub(super) fn why_off(&self, topic: Topic) -> Option<String> {
        let title = self.chain.formatter.title;
        if let Some((_, key)) = self.excluded.iter().find(|(off, _)| *off == topic) {
            return Some(format!("{title} leaves this file out, by `{key}`"));
        }
        if !self.is_switched_on(topic) {
            return Some(format!("{title} has this switched off for this file"));
        }
        None
    }

    fn is_switched_on(&self, topic: Topic) -> bool {
        self.switches.get(&topic).copied().unwrap_or(true)
    }
}
