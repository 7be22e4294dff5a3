//! Reads the settings with which users give their files a language.

use std::path::Path;

use serde_json::Value;

use super::glob::Glob;
use super::table::Language;
use crate::settings::{Cascade, key};
use crate::syntax::slashed;

/// Most globs are settled by comparing texts. Of the others, only the best so many are tried.
const MAX_COMPILED: usize = 200;

/// Whose rules a glob follows.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    /// Case is ignored.
    VsCode,
    /// Case counts, and a glob may also stand for the suffix alone.
    Zed,
}

/// The language that VS Code's `files.associations`, or else Zed's `file_types`, gives `path`.
pub fn associated_language(path: &Path, settings: &Cascade<'_>) -> Option<Language> {
    let path = slashed(path);

    let vscode = settings.value(&key::parts("files.associations"));
    let globs = entries(&vscode).filter_map(|(glob, name)| Some((glob, name.as_str()?)));
    if let Some(name) = best_match(&path.to_lowercase(), globs, Dialect::VsCode) {
        return Some(Language::named(name));
    }

    let zed = settings.value(&key::parts("zed.file_types"));
    best_match(&path, listed_under(&zed), Dialect::Zed).map(Language::named)
}

/// Each string in an object of lists, with the key of its list.
pub(super) fn listed_under(object: &Value) -> impl Iterator<Item = (&str, &str)> {
    entries(object).flat_map(|(name, list)| strings(list).map(move |item| (item, name)))
}

fn entries(object: &Value) -> impl Iterator<Item = (&str, &Value)> {
    object
        .as_object()
        .into_iter()
        .flatten()
        .map(|(name, value)| (name.as_str(), value))
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array()
        .into_iter()
        .flatten()
        .filter_map(Value::as_str)
}

/// The language name beside the best of `globs` for `path`.
///
/// As in VS Code, a whole name beats the longest glob. For VS Code, `path` is in lower case.
fn best_match<'a>(
    path: &str,
    globs: impl Iterator<Item = (&'a str, &'a str)>,
    dialect: Dialect,
) -> Option<&'a str> {
    let file_name = path.rsplit('/').next()?;
    let mut ranked: Vec<(&str, &str)> = globs.collect();
    ranked.sort_by_key(|(glob, _)| (glob.eq_ignore_ascii_case(file_name), glob.len()));

    let mut trial = Trial {
        path,
        file_name,
        compiled: 0,
    };
    let (_, language) = ranked.into_iter().rfind(|(glob, _)| match dialect {
        Dialect::VsCode => trial.fits(&glob.to_lowercase(), dialect),
        Dialect::Zed => trial.fits(glob, dialect),
    })?;
    Some(language)
}

/// Tries globs on one path, with a bound on how many it compiles.
struct Trial<'a> {
    path: &'a str,
    file_name: &'a str,
    compiled: usize,
}

impl Trial<'_> {
    fn fits(&mut self, glob: &str, dialect: Dialect) -> bool {
        if !glob.contains('/') {
            return self.is_match(glob, self.file_name)
                || (dialect == Dialect::Zed
                    && self.is_match(&format!("*.{glob}"), self.file_name));
        }

        if glob.starts_with(['/', '*']) {
            self.is_match(glob, self.path)
        } else {
            self.is_match(&format!("**/{glob}"), self.path)
        }
    }

    fn is_match(&mut self, glob: &str, text: &str) -> bool {
        if Glob::needs_compiling(glob, text) {
            if self.compiled == MAX_COMPILED {
                return false;
            }
            self.compiled += 1;
        }
        Glob::could_match(glob, text) && Glob::new(glob).is_ok_and(|glob| glob.is_match(text))
    }
}
