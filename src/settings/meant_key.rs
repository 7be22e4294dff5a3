//! Guesses which known key an unknown one stands for.

use super::key;
use super::schema::Schema;
use super::spelling::closest;
use super::synonyms::{Vocabulary, synonym};

/// The first parts of the built-in keys.
pub const GROUPS: [&str; 6] = [
    "editor",
    "core",
    "whitespace",
    "wrap-guide",
    "line-ending-selector",
    key::STRATA,
];

/// The dotted key that somebody who typed `key` probably meant. `None` if `schema` knows `key`.
pub fn meant_key(schema: &Schema, key: &[String]) -> Option<String> {
    if schema.find(key).is_some() {
        return None;
    }

    let path: Vec<&str> = key.iter().map(String::as_str).collect();
    if let Some(parts) = respelt(schema, &path) {
        return Some(key::join(&parts));
    }
    match misplaced(schema, &path) {
        Some(parts) => Some(key::join(&parts)),
        None => renamed(&path).map(str::to_owned),
    }
}

/// `path` with each part replaced by the known one that it is nearest to.
fn respelt<'a>(mut schema: &'a Schema, path: &[&'a str]) -> Option<Vec<&'a str>> {
    let mut parts = Vec::new();
    for part in path {
        let meant = match schema.child(part) {
            Some(_) => part,
            None => closest(part, schema.properties.keys().map(String::as_str))?,
        };
        schema = schema.child(meant)?;
        parts.push(meant);
    }
    Some(parts)
}

/// Whether a built-in `name` is more than a word that any tool might use.
pub(super) fn is_distinctive(name: &str) -> bool {
    name.contains(|character: char| character.is_ascii_uppercase())
}

/// The group and the name of the built-in key that stands at `path`, where it does not belong.
pub(super) fn misplaced<'a>(schema: &'a Schema, path: &[&str]) -> Option<[&'a str; 2]> {
    // Below a block's first level a dotted key stays whole, which is one way to go wrong.
    let mut backwards = path.iter().rev().flat_map(|part| part.rsplit('.'));
    let written = backwards.next()?;
    let parent = backwards.next();
    let is_deep = backwards.next().is_some();

    let is_in_group = GROUPS.contains(path.first()?);
    if !is_in_group && parent.is_some_and(|parent| !GROUPS.contains(&parent)) {
        return None;
    }

    let [group, name] = built_in_named(schema, written)?;
    let is_under_its_group = parent == Some(group);
    let is_plausible = if name.starts_with("font") && is_deep {
        // Many tools have a font of their own, as in `chat.editor.fontSize`.
        is_in_group && is_under_its_group
    } else if is_distinctive(name) {
        true
    } else {
        name == written && (parent.is_none() || is_under_its_group)
    };
    is_plausible.then_some([group, name])
}

fn built_in_named<'a>(schema: &'a Schema, written: &str) -> Option<[&'a str; 2]> {
    for group in GROUPS {
        let Some(group_schema) = schema.child(group) else {
            continue;
        };
        let properties = &group_schema.properties;

        if let Some((name, _)) = properties.get_key_value(written) {
            return Some([group, name]);
        }
        if let Some(name) = closest(written, properties.keys().map(String::as_str)) {
            return Some([group, name]);
        }
    }
    None
}

/// strata's key for a `path` that is another tool's name for it.
pub(super) fn renamed(path: &[&str]) -> Option<&'static str> {
    match path {
        [name] | ["editor" | "core" | "whitespace" | "files", name] => {
            synonym(name, Vocabulary::Strata)
        }
        _ => None,
    }
}
